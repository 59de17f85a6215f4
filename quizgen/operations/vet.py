"""The external examiner's pack, from a paper before it is made or from an exam's own class."""

import io
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import asdict
from pathlib import Path

import pypdfium2 as pdfium

from quizgen.analysis.ranges import QuestionRanges, class_ranges
from quizgen.assessment.assemble import assemble, open_paper
from quizgen.assessment.candidate import Candidate
from quizgen.assessment.exam import MISTAKE_RULES, Engine, Exam
from quizgen.authoring.check import check
from quizgen.errors import QuizgenError
from quizgen.figures.pictures import PDFIUM_LOCK
from quizgen.files.atomic import write_whole
from quizgen.marking.judge import METHOD_SHARE
from quizgen.operations.covers import borrowed_cover_file
from quizgen.operations.printing import typeset
from quizgen.progress import Notify, Progress, ignore
from quizgen.question.loading.bank import Bank
from quizgen.render.vetting import Vetting, vetting_documents
from quizgen.store.folder import Folder
from quizgen.store.opening import read_exam

SAMPLE = 1000
"""Papers. One candidate in 500 then has a given value outside its range."""
_CHECKED_SEEDS, _BATCH = 200, 50


def vet(
    source: str | Path,
    out: Path,
    *,
    copies: int = SAMPLE,
    seed: str | None = None,
    engine: Engine | None = None,
    bank: Sequence[Path] = (),
    notify: Notify = ignore,
    progress: Progress = ignore,
) -> Vetting:
    """Write the pack to ``out``. ``source`` is what ``generate`` takes, or else an exam's folder.

    A paper is drawn for ``copies`` numbered candidates, as ``generate`` would draw it from ``seed``.
    """
    if out.is_dir() or (out.exists() and out.suffix.lower() != ".pdf"):
        raise QuizgenError(
            f"{out}: is already there, and is not a PDF. Give the pack a name such as vetting.pdf."
        )
    folder, notes = Folder(Path(source)), list[str]()
    is_sample = not folder.exam_file.is_file()
    if is_sample:
        paper, loaded = open_paper(source, bank)
        exam = Exam(paper, seed or "vetting", {})
    else:
        exam, loaded = read_exam(folder, bank)
        paper = exam.paper.with_files_in(folder.path)
    if paper.cover and Path(paper.cover) == out.resolve():
        raise QuizgenError(f"{out}: is the paper's cover. Give the pack another name.")
    with borrowed_cover_file(paper) as cover_file:
        if is_sample:
            exam = _sample_class(exam, loaded, copies, notes, progress, is_seeded=seed is not None)
        if not exam.entries:
            raise QuizgenError(f"{source}: the exam has no candidates, so there are no papers to vet.")
        questions = class_ranges(exam.entries.values())
        notes = list(dict.fromkeys([*notes, *_unequal_choices(exam, questions)]))
        findings = _findings(questions, loaded, progress)
        vetting = Vetting(exam, loaded, is_sample, questions, findings, notes, _method_share(exam))
        documents, parts = vetting_documents(vetting, cover_file), list[bytes]()
        for document in documents:
            progress("Typesetting", len(parts), len(documents))
            parts.append(typeset(document, engine or exam.engine or "typst"))
    write_whole(out, _joined(parts))
    for note in notes:
        notify(note)
    for template, found in findings.items():
        for finding in found:
            notify(f"{template}: {finding}")
    return vetting


def _sample_class(
    exam: Exam, bank: Bank, copies: int, notes: list[str], progress: Progress, *, is_seeded: bool
) -> Exam:
    """Return the exam with a class drawn for it, and add to ``notes`` what that warned of."""
    paper, entries = exam.paper, {}
    if paper.same_paper and not is_seeded:
        paper = paper.model_copy(update={"same_paper": False})
        notes.append(
            "The whole class gets one paper, whose numbers are not drawn until the exam is made. "
            "This pack shows what they could be. Vet the exam once it is made to see that paper."
        )
    for start in range(0, copies, _BATCH):
        progress("Drawing papers", start, copies)
        candidates = [Candidate(f"{n + 1:03}") for n in range(start, min(start + _BATCH, copies))]
        for entry in assemble(paper, bank, exam.seed, candidates, notify=notes.append):
            entries[entry.candidate.id] = entry
    return Exam(exam.paper, exam.seed, entries)


def _method_share(exam: Exam) -> float:
    if exam.rules < MISTAKE_RULES:
        return 0
    return METHOD_SHARE if exam.paper.method_share is None else exam.paper.method_share


def _unequal_choices(exam: Exam, questions: Sequence[QuestionRanges]) -> Iterator[str]:
    for section in exam.paper.sections():
        marks = {
            question.variants[0].marks for question in questions if question.number - 1 in section.places
        }
        if warning := section.unfairness(marks):
            yield warning


def _findings(questions: Sequence[QuestionRanges], bank: Bank, progress: Progress) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    names = list(dict.fromkeys(question.template for question in questions))
    for name in names:
        progress("Checking", len(found), len(names))
        findings = check(bank.template(name), _CHECKED_SEEDS).findings
        found[name] = [
            f"{'Fault' if finding.fault else 'Warning'}: {finding.message}" for finding in findings
        ]
    return found


def _joined(parts: Sequence[bytes]) -> bytes:
    saved = io.BytesIO()
    with PDFIUM_LOCK, ExitStack() as stack:
        pack = stack.enter_context(pdfium.PdfDocument.new())
        for part in parts:
            pack.import_pages(stack.enter_context(pdfium.PdfDocument(part)))
        pack.save(saved)
    return saved.getvalue()


def as_data(vetting: Vetting) -> dict[str, object]:
    """Return the pack's figures as ``vet --json`` gives them."""
    return {
        "papers": len(vetting.exam.entries),
        "notes": list(vetting.notes),
        "questions": [
            {
                "number": question.number,
                "template": question.template,
                "share": question.share,
                "inputs": {name: asdict(found) for name, found in question.inputs.items()}
                | {
                    name: {"low": min(shares), "high": max(shares), "shares": shares}
                    for name, shares in question.cases.items()
                },
                "answers": {name: asdict(found) for name, found in question.answers.items()},
                "verdicts": question.verdicts,
                "findings": list(vetting.findings[question.template]),
            }
            for question in vetting.questions
        ],
    }
