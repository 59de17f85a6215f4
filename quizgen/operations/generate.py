"""From a paper and a class list to an exam folder."""

import secrets
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from quizgen import limits
from quizgen.assessment.amendments import dropped_labels
from quizgen.assessment.assemble import is_paper_file, open_paper, pool_of
from quizgen.assessment.candidate import Candidate
from quizgen.assessment.exam import CandidatePaper, Cribs, Engine, Exam, Kind
from quizgen.assessment.later_attempts import with_attempts, without_attempts
from quizgen.assessment.paper import Paper, read_paper
from quizgen.assessment.policy import Policy
from quizgen.cures import cure
from quizgen.errors import QuizgenError, some
from quizgen.files.atomic import write_whole
from quizgen.files.names import Stems
from quizgen.intake.roster import open_roster
from quizgen.operations.covers import take_cover_file
from quizgen.operations.enrolment import Intake, enrol
from quizgen.progress import Notify, Progress, ignore
from quizgen.question.loading.bank import Bank
from quizgen.question.runs.reproduces_key import faithful_follower
from quizgen.store.file_names import rename_files
from quizgen.store.folder import FOR_THE_CLASS, Folder
from quizgen.store.freezing import freeze
from quizgen.store.key_sheets import write_answer_sheets, write_key
from quizgen.store.marks_db import open_marks_db, save_exam
from quizgen.store.opening import edit_notices, open_templates, read_exam
from quizgen.store.people import Person, keep_people, people_of
from quizgen.store.policy import load_policy
from quizgen.store.register import Register
from quizgen.store.trust import trust
from quizgen.store.unfrozen import first_paper

Wanted = list[tuple[Kind, CandidatePaper]]


class _Plan(NamedTuple):
    before: Exam | None
    exam: Exam
    people: list[Person]
    bank: Bank
    cover_file: bytes | None


def generate(
    paper: str | PathLike[str],
    *,
    roster: str | PathLike[str] | list[Candidate] | None = None,
    copies: int | None = None,
    seed: int | str | None = None,
    out: str | PathLike[str] | None = None,
    engine: Engine | None = None,
    cribs: Cribs | None = None,
    pdf: bool = True,
    join: bool = False,
    add: bool = False,
    spares: int = 0,
    large_print: Sequence[str] = (),
    bank: Sequence[str | PathLike[str]] = (),
    id_column: str | None = None,
    encoding: str | None = None,
    dry_run: bool = False,
    describe: Notify = ignore,
    notify: Notify = ignore,
    progress: Progress = ignore,
) -> Path:
    """Make an exam folder for a paper file, a bundled paper or one template, and return its path.

    Candidates come from ``roster``, or are numbered 001 to ``copies``. Run again on the same folder, it
    finishes what is missing and adds any new candidates; with ``add``, the roster need list only those.
    ``join`` also writes ``all-papers.pdf``. Bad input raises ``QuizgenError`` and changes nothing.
    With ``cribs="short"``, each candidate has a key, and the class has one worked crib; with
    ``"none"``, only papers are printed. The exam is given as many unnamed ``spares`` as it lacks, and the
    candidates with the IDs in ``large_print`` have that.

    ``id_column`` and ``encoding`` settle how the roster is read, and ``describe`` hears how it was. A
    ``dry_run`` writes nothing, and also describes what would change.
    """
    if join and not pdf:
        raise QuizgenError("--join needs the PDFs. Leave out --no-pdf.")
    if engine not in (None, "typst", "latex"):
        raise QuizgenError(f"There is no engine '{engine}'. Choose typst or latex.")
    if cribs not in (None, "full", "short", "none"):
        raise QuizgenError(f"Cribs cannot be '{cribs}'. Choose full, short or none.")
    if not 0 <= spares <= limits.SPARES:
        raise QuizgenError(f"The number of spares must be from 0 to {limits.SPARES:,}.")
    if cribs not in (None, "none") and not pdf:
        raise QuizgenError("--cribs needs the PDFs. Leave out --no-pdf.")
    source, banks = Path(paper), [Path(folder) for folder in bank]
    if roster is not None and copies is not None:
        raise QuizgenError("Give --roster or --copies, not both.")
    if roster is None and (id_column or encoding):
        raise QuizgenError("--id-column and --encoding say how to read a roster. Give it with --roster.")
    folder = Folder(Path(out) if out else Path("output", Stems().claim(source.stem)))

    def intake(paper: Paper, known: Sequence[Person] = ()) -> Intake:
        asked = Intake([], add, spares=spares, large_print=tuple(large_print))
        if isinstance(roster, list):
            return replace(asked, listed=roster)
        if roster is not None:
            enrolled = [person.details for person in known]
            read = open_roster(Path(roster), id_column=id_column, encoding=encoding, enrolled=enrolled)
            describe(read.summary())
            for notice in read.notices:
                notify(notice)
            return replace(asked, listed=read.candidates)
        if copies is None and (spares or large_print or cribs) and folder.holds_exam():
            return replace(asked, add=True)
        numbered = _numbered(1 if copies is None else copies)
        if paper.unnamed:
            return replace(asked, copies=len(numbered), add=folder.holds_exam())
        return replace(asked, listed=numbered)

    def resume() -> _Plan:
        before, loaded, wanted, cover_file = _reopen(folder, source, banks, notify, dry_run=dry_run)
        known = people_of(folder, before)
        asked = intake(wanted, known)
        exam = without_attempts(_resume(before, wanted, seed, folder, notify))
        exam, everyone = enrol(exam, known, asked, loaded, folder.path, notify)
        exam = with_attempts(exam, loaded, before.everyone(), _allowed(folder, before))
        return _Plan(before, exam, everyone, loaded, cover_file)

    def plan() -> _Plan:
        wanted, loaded = open_paper(source, banks)
        asked = intake(wanted)
        wanted, cover_file = take_cover_file(wanted)
        start = Exam(wanted, _seed(seed), {}, origin="" if is_paper_file(source) else source.name)
        return _Plan(None, *enrol(start, (), asked, loaded, folder.path, notify), loaded, cover_file)

    # A new exam is drawn before its folder is made, so that a fault leaves nothing behind.
    fresh = None if folder.holds_exam() else plan()
    if dry_run:
        describe(_changes(folder, *(fresh or resume())[:2]))
        return folder.path
    with folder.locked(notify, create=True):
        if folder.holds_exam():
            rename_files(folder)
            before, exam, everyone, loaded, cover_file = resume()
        else:
            before, exam, everyone, loaded, cover_file = fresh or plan()
            names = {template.name for slot in exam.paper.question for template in pool_of(slot, loaded)}
            exam = replace(exam, snapshots=freeze(exam, loaded, names, folder.path, notify))
            for own in loaded.folders:
                trust(own, notify)
        if pdf and not exam.engine:
            exam = replace(exam, printed_drops=tuple(dropped_labels(exam)))
        if pdf:
            exam = replace(exam, engine=engine or exam.engine or "typst", cribs=cribs or exam.cribs)
        _write(
            folder,
            _Plan(before, exam, everyone, loaded, cover_file),
            pdf=pdf,
            notify=notify,
            progress=progress,
        )
        has_rooms = any(person.details.room or person.details.seat for person in everyone)
        if join or (pdf and (has_rooms or (folder.path / "all-papers.pdf").exists())):
            from quizgen.operations.printing import join_papers

            join_papers(folder, exam)
        if pdf and (exam.paper.answer_sheets or (folder.path / "all-sheets.pdf").exists()):
            from quizgen.operations.sheets import print_sheets

            print_sheets(folder, exam, loaded, progress)
        if pdf and any(entry.candidate.participant_number for entry in exam.entries.values()):
            from quizgen.lms.assignment import UPLOAD, pack_papers

            describe(f"{pack_papers(folder, exam, notify)} holds the papers for Moodle. {UPLOAD}")
        if (pdf or not exam.engine) and folder.has_database():
            with open_marks_db(folder) as marks_db:
                Register(marks_db).set_documents_stale(False)
    return folder.path


def _allowed(folder: Folder, exam: Exam) -> Callable[[str], int]:
    """Return a function that gives each student's number of attempts."""
    if not exam.homework:
        return Policy().attempts_for
    with open_marks_db(folder) as marks_db:
        return load_policy(marks_db).attempts_for


def _seed(seed: int | str | None) -> str:
    return secrets.token_hex(16) if seed is None else str(seed)


def _numbered(count: int) -> list[Candidate]:
    if not 1 <= count <= limits.CANDIDATES:
        raise QuizgenError(f"--copies must be from 1 to {limits.CANDIDATES:,}.")
    return [Candidate(f"{number:03}") for number in range(1, count + 1)]


def _changes(folder: Folder, before: Exam | None, exam: Exam) -> str:
    def shown(entries: Iterable[CandidatePaper]) -> str:
        return some([entry.candidate.described() for entry in entries])

    if before is None:
        return f"Would make {folder.path} for {shown(exam.entries.values())}."
    old = {who: entry.candidate for who, entry in before.entries.items()}
    late = shown(each for who, each in exam.entries.items() if who not in old)
    changed = shown(
        each for who, each in exam.entries.items() if old.get(who, each.candidate) != each.candidate
    )
    changes = [f"add {late}"] * bool(late) + [f"update the details of {changed}"] * bool(changed)
    changes += ["change the cover"] * (before.paper != exam.paper)
    return f"In {folder.path}, would {'; '.join(changes) or 'change no candidate'}."


def _reopen(
    folder: Folder, source: Path, banks: list[Path], notify: Notify, *, dry_run: bool
) -> tuple[Exam, Bank, Paper, bytes | None]:
    """The stored exam and its frozen templates, then the paper and the cover that are now asked for."""
    wanted = read_paper(source) if is_paper_file(source) else None
    given = [*filter(Path.exists, map(Path, wanted.bank if wanted else [])), *banks]
    before, frozen = read_exam(folder, given) if dry_run else open_templates(folder, given, notify)
    for notice in edit_notices(before, frozen):
        notify(notice)
    if wanted is None:
        # A bundled paper can have changed since, like its templates.
        if before.origin == source.name:
            return before, frozen, before.paper, None
        wanted = (first_paper(str(source)) if before.made_in == 1 else None) or open_paper(source, banks)[0]
    wanted = wanted.model_copy(update={"bank": before.paper.bank})
    if wanted.cover and before.paper.cover and not Path(wanted.cover).exists():
        notify(f"{wanted.cover} is not there, so the exam keeps its own copy of the cover.")
        return before, frozen, wanted.model_copy(update={"cover": before.paper.cover, "logo": None}), None
    return before, frozen, *take_cover_file(wanted)


def _resume(before: Exam, paper: Paper, seed: int | str | None, folder: Folder, notify: Notify) -> Exam:
    """The stored exam with the cover that is now asked for, provided that it is the same exam."""
    if paper.identity() != before.paper.identity() or (seed is not None and _seed(seed) != before.seed):
        what = "another seed" if paper.identity() == before.paper.identity() else "another paper"
        raise QuizgenError(
            f"{folder.path}: already holds the exam '{before.paper.title}', made with {what}. "
            + cure("choose_folder")
        )
    kept = paper.marked_as(before.paper)
    if kept != paper:
        notify(f"The exam keeps its stored marking rules. {cure('apply_paper_file')}")
    if before.sheets_added:
        kept = kept.model_copy(update={"answer_sheets": True})
    return replace(before, paper=kept)


def _save(folder: Folder, exam: Exam, everyone: Sequence[Person]) -> None:
    """Store the exam, what its roster has brought up to date, and the people whom its papers do not name."""
    if not folder.has_database():
        folder.save(exam)
        if not exam.is_anonymous and all(person.paper for person in everyone):
            return
    with open_marks_db(folder) as marks_db, marks_db.writing():
        save_exam(folder, marks_db, exam)
        register, entries = Register(marks_db), exam.everyone()
        register.relabel(
            [replace(row, candidate=entries[row.candidate.id].candidate) for row in register.everyone()]
        )
        keep_people(marks_db, everyone)


def _write(
    folder: Folder,
    plan: _Plan,
    *,
    pdf: bool,
    notify: Notify,
    progress: Progress,
) -> None:
    """Store the exam and print its stale PDFs.

    New candidates are stored first and a new cover last, so a second run knows what is left to print.
    """
    before, exam, everyone, bank, cover_file = plan
    stale = _stale(folder, before, exam, bank) if pdf else []
    if before:
        _expect_unchanged_templates(folder, before, stale, bank)
    first = exam
    if before and before.engine:
        first = replace(before, entries={**exam.entries, **before.entries})
    if cover_file and exam.paper.cover_file:
        write_whole(folder.path / exam.paper.cover_file, cover_file)
    if first != before or exam.paper.anonymous or exam.paper.unnamed:
        _save(folder, first, everyone)
    write_key(folder, exam, bank, notify)
    write_answer_sheets(folder, exam, notify)
    if stale:
        from quizgen.operations.printing import print_documents

        print_documents(folder, exam, bank, stale, exam.engine or "typst", notify=notify, progress=progress)
    if pdf and first != exam:
        _save(folder, exam, everyone)


def _stale(folder: Folder, before: Exam | None, exam: Exam, bank: Bank) -> Wanted:
    """The PDFs that are missing, or that no longer show the right cover or name."""
    same_look = before and before.engine == exam.engine and before.paper == exam.paper
    from quizgen.operations.printing import booklet_sections

    has_one = {"papers": bool(booklet_sections(exam, bank)), "cribs": exam.cribs == "short"}
    lost = {
        kind for kind, name in FOR_THE_CLASS.items() if has_one[kind] and not (folder.path / name).exists()
    }
    stale: Wanted = []
    for who, entry in exam.entries.items():
        old = before.entries.get(who) if before and same_look else None
        for kind in exam.printed_kinds():
            if (
                old is None
                or old.candidate.as_printed() != entry.candidate.as_printed()
                or not folder.document(kind, entry).exists()
                or (kind == "cribs" and before and before.cribs != exam.cribs)
                or kind in lost
            ):
                stale.append((kind, entry))
                lost.discard(kind)
    return stale


def _expect_unchanged_templates(folder: Folder, before: Exam, stale: Wanted, bank: Bank) -> None:
    """Refuse a changed template, since a crib printed from it would disagree with the stored key."""
    entries = {entry.candidate.id: entry for _, entry in stale if entry.candidate.id in before.entries}
    for entry in entries.values() or (list(before.entries.values())[:1] if stale else []):
        for variant in entry.questions:
            if faithful_follower(bank.template(variant.template), variant) is None:
                raise QuizgenError(
                    f"{folder.path}: the template '{variant.template}' no longer gives this exam's "
                    f"stored answers. {cure('apply_change_first')}"
                )
