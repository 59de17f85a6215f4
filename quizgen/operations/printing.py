"""Printing a class's papers and cribs, on every core."""

import shutil
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

from quizgen.assessment.candidate import Candidate
from quizgen.assessment.exam import CandidatePaper, Exam, Kind
from quizgen.assessment.seating import needs_attendance_list, rooms
from quizgen.cures import cure
from quizgen.errors import QuizgenError
from quizgen.files.atomic import replacing, write_whole
from quizgen.files.names import Stems
from quizgen.operations.covers import checked_cover_file
from quizgen.operations.typesetters import typesetters
from quizgen.parallel import cores, in_parallel
from quizgen.progress import Notify, Progress, ignore
from quizgen.question.datasheet import DataSection
from quizgen.question.loading.bank import Bank
from quizgen.render.attendance import attendance_document
from quizgen.render.candidate import documents_for
from quizgen.render.documents import Document, booklet_document
from quizgen.render.short_cribs import worked_document
from quizgen.render.typst.pdf import document_pdf, missing_characters
from quizgen.store.folder import ATTENDANCE, FOR_THE_CLASS, ROOMS, Folder
from quizgen.store.people import people_of
from quizgen.store.unfrozen import unfrozen_names

_ITEMS_A_PROCESS = 2000


def print_documents(
    folder: Folder,
    exam: Exam,
    bank: Bank,
    wanted: Sequence[tuple[Kind, CandidatePaper]],
    engine: Literal["typst", "latex"],
    *,
    notify: Notify = ignore,
    progress: Progress = ignore,
) -> None:
    """Write each wanted PDF. With the ``latex`` engine, its ``.tex`` file is kept beside it."""
    cover_file = folder.path / exam.paper.cover_file if exam.paper.cover_file else None
    if cover_file:
        checked_cover_file(exam.paper, cover_file)
    pdflatex = shutil.which("pdflatex") if engine == "latex" else None
    # A candidate's paper and crib are one job, so that their questions are laid out once.
    jobs: dict[str, tuple[CandidatePaper, list[Kind]]] = {}
    for kind, entry in wanted:
        jobs.setdefault(entry.candidate.id, (entry, []))[1].append(kind)
    entries = [entry for entry, _ in jobs.values()]
    _warn_of_missing_characters(exam, entries, notify)

    def print_for(job: tuple[CandidatePaper, list[Kind]]) -> None:
        entry, kinds = job
        if pdfs := elsewhere(entry, kinds):
            for kind, pdf in pdfs.items():
                write_whole(folder.document(kind, entry), pdf, durable=False)
            return
        for kind, document in documents_for(exam, bank, entry, cover_file, kinds).items():
            path = folder.document(kind, entry)
            write(document, path, path.with_suffix(".tex"))

    def write(document: Document, path: Path, tex: Path) -> None:
        if engine == "typst":
            write_whole(path, document_pdf(document), durable=False)
        else:
            _print_with_latex(document, path, tex, pdflatex)

    count = _processes(exam, entries) if engine == "typst" else 0
    with typesetters(count, exam, folder.path, cover_file) as elsewhere:
        # The class's documents come first, so that a second run after a kill finds candidates' still to do.
        for kind in {kind for kind, _ in wanted}:
            path = folder.path / FOR_THE_CLASS[kind]
            if document := _for_the_class(exam, bank, kind):
                write(document, path, folder.path / "latex" / f"{path.stem}.tex")
            else:
                path.unlink(missing_ok=True)
        in_parallel(print_for, jobs.values(), "Typesetting", progress)
    if engine == "latex" and jobs and not pdflatex:
        from quizgen.render.latex.source import PACKAGES

        raise QuizgenError(
            f"pdflatex was not found, so the .tex files in {folder.path} are not compiled. Install TeX Live "
            f"or MiKTeX (on Debian: apt install {PACKAGES}) and try again.{cure('other_engine')}"
        )


def candidate_pdf(folder: Folder, exam: Exam, bank: Bank, kind: Kind, entry: CandidatePaper) -> bytes:
    """Typeset one candidate's paper or crib from the record. It needs no lock, and writes no file."""
    cover_file = folder.path / exam.paper.cover_file if exam.paper.cover_file else None
    return typeset(documents_for(exam, bank, entry, cover_file, [kind])[kind], exam.engine or "typst")


def typeset(document: Document, engine: Literal["typst", "latex"]) -> bytes:
    """Return the PDF of a document that has no folder to keep its source in."""
    if engine == "typst":
        return document_pdf(document)
    if not (pdflatex := shutil.which("pdflatex")):
        raise QuizgenError(f"pdflatex was not found. Install TeX Live or MiKTeX.{cure('other_engine')}")
    with TemporaryDirectory(prefix="quizgen-") as scratch:
        path = Path(scratch, "latex", "document.pdf")
        _print_with_latex(document, path, path.with_suffix(".tex"), pdflatex)
        return path.read_bytes()


def _processes(exam: Exam, entries: Sequence[CandidatePaper]) -> int:
    """Return how many typesetting processes would repay their start.

    They print from the exam's frozen templates.
    """
    items = sum(len(variant.items) for entry in entries for variant in entry.questions)
    count = min(cores(), items // _ITEMS_A_PROCESS)
    return count if count > 1 and not unfrozen_names(exam) else 0


def _for_the_class(exam: Exam, bank: Bank, kind: Kind) -> Document | None:
    if kind == "cribs":
        return worked_document(exam, bank) if exam.cribs == "short" else None
    sections = booklet_sections(exam, bank)
    return booklet_document(exam.paper, sections) if sections else None


def booklet_sections(exam: Exam, bank: Bank) -> tuple[DataSection, ...]:
    """All that any candidate needs, if the data sheet is a booklet."""
    if exam.paper.data_sheet != "booklet":
        return ()
    slots = zip(*(entry.questions for entry in exam.entries.values()), strict=True)
    names = dict.fromkeys(variant.template for slot in slots for variant in slot)
    return tuple(dict.fromkeys(section for name in names for section in bank.template(name).data))


def join_papers(folder: Folder, exam: Exam, kind: Literal["papers", "sheets"] = "papers") -> Path:
    """Put every paper, or every answer sheet, in one file in seat order, and return that file.

    Each room also gets a file of its own, in which the papers follow the room's attendance list.
    """
    seating = rooms(exam, _without_papers(folder, exam))
    target = folder.path / f"all-{kind}.pdf"
    _join(target, [folder.document(kind, entry) for room in seating for entry in room.papers])
    if kind == "papers" and needs_attendance_list(exam):
        write_whole(folder.path / ATTENDANCE, document_pdf(attendance_document(exam, seating)), durable=False)
    stems, written = Stems(), set()
    for room in seating if any(room.name for room in seating) else ():
        stem = stems.claim("-".join(room.name.split()) or "no-room")
        written.add(path := folder.path / ROOMS / f"{stem}-{kind}.pdf")
        first = [document_pdf(attendance_document(exam, [room]))] if kind == "papers" else []
        _join(path, [*first, *(folder.document(kind, entry) for entry in room.papers)])
    for path in set((folder.path / ROOMS).glob(f"*-{kind}.pdf")) - written:
        path.unlink()
    return target


def _without_papers(folder: Folder, exam: Exam) -> list[Candidate]:
    """Return those who are to be handed an unnamed paper."""
    waiting = (one for one in people_of(folder, exam) if not (one.paper or one.withdrawn))
    return [person.label(exam.is_anonymous) for person in waiting] if exam.paper.unnamed else []


def _join(target: Path, documents: Sequence[Path | bytes]) -> None:
    """Write PDFs as one, to print double-sided, each on new paper."""
    import pypdfium2 as pdfium

    from quizgen.figures.pictures import PDFIUM_LOCK

    with PDFIUM_LOCK, pdfium.PdfDocument.new() as joined:
        for source in documents:
            try:
                with pdfium.PdfDocument(source.read_bytes() if isinstance(source, Path) else source) as paper:
                    joined.import_pages(paper)
                    if len(paper) % 2:
                        joined.new_page(*paper.get_page_size(0)).close()
            except (OSError, pdfium.PdfiumError) as error:
                raise QuizgenError(
                    f"{source if isinstance(source, Path) else target}: missing or damaged. Delete it if it "
                    f"is there, and {cure('typeset_again')}"
                ) from error
        with replacing(target, durable=False) as scratch, scratch.open("wb") as file:
            joined.save(file)


def _warn_of_missing_characters(exam: Exam, entries: Sequence[CandidatePaper], notify: Notify) -> None:
    paper = exam.paper
    cover = (
        paper.title,
        paper.institution,
        paper.subtitle,
        paper.date,
        paper.time_allowed,
        *paper.instructions,
    )
    texts = {"The cover": " ".join(cover)} if entries else {}
    for entry in entries:
        texts[f"Candidate {entry.candidate.id}"] = f"{entry.candidate.id} {entry.candidate.name}"
    for whose, text in texts.items():
        if missing := missing_characters(text):
            named = ", ".join(f"'{character}' (U+{ord(character):04X})" for character in missing)
            notify(
                f"{whose}: no font has {named}, so an empty box is printed instead. Respell it to avoid that."
            )


def _print_with_latex(document: Document, path: Path, tex: Path, pdflatex: str | None) -> None:
    from quizgen.render.latex.source import PICTURES, compile_latex, latex_source

    source = latex_source(document)
    for name, make in source.pictures.items():
        if not (picture := tex.parent.parent / PICTURES / name).is_file():
            write_whole(picture, make(), durable=False)
    write_whole(tex, source.tex, durable=False)
    if pdflatex:
        write_whole(path, compile_latex(tex, source.pictures, pdflatex), durable=False)
