"""Marking again under other rules or a corrected template, with a list of what moves, and undoing it."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import astuple, dataclass, fields, replace
from itertools import count
from pathlib import Path

from quizgen.assessment.amendments import Change, rules_after
from quizgen.assessment.exam import CandidatePaper, Exam
from quizgen.assessment.paper import Paper
from quizgen.assessment.snapshot import digest_of
from quizgen.errors import QuizgenError
from quizgen.files.tables.spreadsheets import write_table
from quizgen.marking.results import Marks
from quizgen.operations.regrade_list import Comparison
from quizgen.operations.reworking import Reworker
from quizgen.progress import Notify, Progress, ignore
from quizgen.question.loading.bank import Bank
from quizgen.question.loading.required_files import needed_files
from quizgen.store import regrades as record
from quizgen.store.freezing import freeze, thaw
from quizgen.store.key_sheets import write_key
from quizgen.store.open_exam import OpenExam, open_exam
from quizgen.store.regrades import Move, Regrade
from quizgen.store.trust import trust
from quizgen.store.unfrozen import for_regrade, unfrozen_names


@dataclass(frozen=True, slots=True)
class Regraded:
    marks: Marks
    """As they are afterwards, or as they would be."""
    regrade: Regrade
    names: Mapping[str, str]
    """The students' names, by ID."""
    listing: Path | None = None

    @property
    def moves(self) -> tuple[Move, ...]:
        return self.regrade.moves


class Outdated(QuizgenError):
    """The preview that was confirmed is no longer true. ``preview`` is today's."""

    def __init__(self, preview: Regrade) -> None:
        super().__init__("The marks or the questions have changed since the preview, so nothing was changed.")
        self.preview = preview


@dataclass(frozen=True, slots=True)
class _Proposal:
    exam: Exam
    bank: Bank
    changes: Sequence[Change] = ()
    """Those that the two exams do not show by themselves."""
    undoes: int | None = None
    """The regrade that it takes back. The exam's folder then has its templates already."""


def regrade(
    path: Path,
    amend: Callable[[Exam, Bank], Paper],
    *,
    banks: Sequence[Path] = (),
    latest: bool = False,
    dry_run: bool = False,
    expect: str = "",
    reason: str = "",
    notify: Notify = ignore,
    progress: Progress = ignore,
) -> Regraded:
    """Apply the rules of the paper that ``amend`` gives, and the lecturer's templates as they are today.

    Bundled templates stay at the exam's edition, unless ``latest`` asks for today's.

    A ``dry_run`` gives the same list and changes nothing. Pass its ``basis`` as ``expect``, and ``Outdated``
    is raised unless that list is still true.
    """

    def propose(opened: OpenExam) -> _Proposal:
        old, frozen = opened.exam, opened.bank
        bank = for_regrade(old, frozen, path, banks, latest=latest, notify=notify)
        folders = [str(folder) for folder in bank.folders] or old.paper.bank
        reworker = Reworker(old, amend(old, frozen).model_copy(update={"bank": folders}), frozen, bank)
        new = reworker.whole_exam()
        new = replace(new, rules=rules_after(old, new.paper))
        changes = [*reworker.changes, *_unrecorded_results(old, new, frozen)]
        return _Proposal(new, bank, changes)

    with open_exam(path, banks, notify, trial=dry_run) as opened:
        return _carry_out(opened, propose, progress, dry_run=dry_run, expect=expect, reason=reason)


def undo_regrade(
    path: Path,
    *,
    number: int | None = None,
    banks: Sequence[Path] = (),
    dry_run: bool = False,
    expect: str = "",
    reason: str = "",
    notify: Notify = ignore,
    progress: Progress = ignore,
) -> Regraded:
    """Go back to the templates, keys and rules from before the latest regrade, which ``number`` may name.

    Answers, people's marks, latecomers and the cover stay as they are now.
    """

    def propose(opened: OpenExam) -> _Proposal:
        latest = record.next_to_undo(record.regrades(opened.marks_db))
        if latest is None:
            raise QuizgenError(f"{path}: there is no regrade to undo.")
        if number not in (None, latest.number):
            raise QuizgenError("Only the latest regrade that is in force can be undone.")
        now, earlier = opened.exam, record.exam_before(opened.folder, latest.number)
        bank = thaw(earlier, path, banks)
        paper = now.paper.marked_as(earlier.paper)
        reworker = Reworker(now, paper, opened.bank, bank)
        known = {_draws(entry): entry.questions for entry in earlier.everyone().values()}

        def as_before(entry: CandidatePaper) -> CandidatePaper:
            questions = known.get(_draws(entry))
            return replace(entry, questions=questions) if questions else reworker.entry(entry)

        entries = {who: as_before(entry) for who, entry in now.everyone().items()}
        withdrawn = {who: entries.pop(who) for who in now.withdrawn}
        exam = replace(now, paper=paper, entries=entries, withdrawn=withdrawn)
        exam = replace(exam, rules=earlier.rules, snapshots=earlier.snapshots)
        return _Proposal(exam, bank, reworker.changes, undoes=latest.number)

    with open_exam(path, banks, notify, trial=dry_run) as opened:
        return _carry_out(opened, propose, progress, dry_run=dry_run, expect=expect, reason=reason)


def _carry_out(
    opened: OpenExam,
    propose: Callable[[OpenExam], _Proposal],
    progress: Progress,
    *,
    dry_run: bool,
    expect: str,
    reason: str,
) -> Regraded:
    marks_db = opened.marks_db
    last = next(iter(record.regrades(marks_db)), None)
    unfinished = last if last and last.state == "applied" and not dry_run else None
    if last and last.basis == expect:
        # This is a second click, or a job that was killed after it had applied the regrade.
        return _finish(opened, last.number, opened.exam.entries if unfinished else (), progress)
    proposal = propose(opened)
    opened.take_reviews()
    replaced = _replaced_templates(opened.bank, proposal.bank)
    if not proposal.undoes:
        from quizgen.authoring.seen import expect_showable

        for name in replaced:
            expect_showable(proposal.bank.template(name), proposal.exam.variants(name))
    after = replace(opened, exam=proposal.exam, bank=proposal.bank)
    if not (dry_run or proposal.undoes):
        after = _with_frozen_templates(after)
    comparison = Comparison(opened, after, replaced, proposal.changes, proposal.undoes)
    found = comparison.up_to_date(progress)
    if dry_run:
        return _result(after, comparison.marks, found, comparison.notices)
    # With the same paper, marks can still move, where a later release corrects them.
    is_new = after.exam != opened.exam or proposal.undoes is not None or bool(found.moves)
    if unfinished:
        finished = _finish(opened, unfinished.number, opened.exam.entries, progress)
        if not is_new:
            return finished
    with marks_db.writing():
        # The pages go on taking answers and marks while a class is marked.
        found = comparison.up_to_date()
        if expect and found.basis != expect:
            raise Outdated(found)
        record.save_preview(marks_db, None)
        if is_new:
            listing = _free_listing(opened.folder.path) if found.moves else ""
            found = record.begin(
                opened.folder, marks_db, replace(found, listing=listing, reason=reason), after.exam
            )
    if not is_new:
        comparison.store()
        write_key(after.folder, after.exam, after.bank, after.notify)
        after.publish(comparison.marks)
        return _result(after, comparison.marks, found, comparison.notices)
    with marks_db.writing():
        record.apply(opened.folder, marks_db, found.number, after.exam)
        comparison.store()
    stale = [
        who for who, entry in after.exam.entries.items() if replaced or entry != opened.exam.entries[who]
    ]
    return _finish(after, found.number, stale, progress, comparison)


def _with_frozen_templates(opened: OpenExam) -> OpenExam:
    bank, path = opened.bank, opened.folder.path
    exam = replace(opened.exam, snapshots=freeze(opened.exam, bank, bank.templates, path, opened.notify))
    for own in bank.folders:
        trust(own, opened.notify)
    return replace(opened, exam=exam, bank=bank if unfrozen_names(exam) else thaw(exam, path))


def _replaced_templates(frozen: Bank, today: Bank) -> dict[str, str]:
    """Return the digest of each template whose files are not those that the exam has."""

    def digest(bank: Bank, name: str) -> str:
        if name not in bank.sources:
            return ""
        # A lecturer's folder is known by its place in the list of folders, which is no part of a question.
        return digest_of(
            {key.partition("/")[2]: each for key, each in needed_files([bank.sources[name]]).items()}
        )

    taken = [name for name, source in today.sources.items() if source is not frozen.sources.get(name)]
    digests = {name: digest(today, name) for name in sorted(taken)}
    return {name: new for name, new in digests.items() if new != digest(frozen, name)}


def _finish(
    opened: OpenExam,
    number: int,
    stale: Iterable[str],
    progress: Progress,
    comparison: Comparison | None = None,
) -> Regraded:
    """Write the list, the key, the marks and the ``stale`` cribs of a regrade that has been applied."""
    exam, folder, notify = opened.exam, opened.folder, opened.notify
    made = record.find_regrade(opened.marks_db, number)
    assert made is not None
    listing = folder.path / made.listing if made.listing else None
    if listing and not listing.exists():
        write_moves(listing, made, exam)
    write_key(folder, exam, opened.bank, notify)
    marks = comparison.marks if comparison else opened.mark(progress)
    opened.publish(marks)
    entries = [exam.entries[who] for who in stale]
    if exam.cribs == "none":
        # Any crib that was printed before the exam went without them would show the old key.
        for entry in entries:
            folder.document("cribs", entry).unlink(missing_ok=True)
    elif exam.engine and entries:
        from quizgen.operations.printing import print_documents

        try:
            print_documents(
                folder, exam, opened.bank, [("cribs", entry) for entry in entries], exam.engine,
                notify=notify, progress=progress,
            )  # fmt: skip
        except QuizgenError as error:
            raise QuizgenError(
                f"The marks have been changed, but the cribs are out of date. {error}"
            ) from error
    record.finish(opened.marks_db, number)
    return replace(_result(opened, marks, made, comparison.notices if comparison else ()), listing=listing)


def _result(opened: OpenExam, marks: Marks, found: Regrade, notices: Sequence[str]) -> Regraded:
    marks = replace(opened.results(marks)[1], notices=(*notices, *marks.notices))
    for notice in marks.notices:
        opened.notify(notice)
    return Regraded(
        marks, found, {who: entry.candidate.name for who, entry in opened.exam.everyone().items()}
    )


def _draws(entry: CandidatePaper) -> tuple[tuple[str, int], ...]:
    """Return what tells a paper from all others, even after its candidate's ID has been corrected."""
    return tuple((variant.template, variant.seed) for variant in entry.questions)


def _unrecorded_results(old: Exam, new: Exam, frozen: Bank) -> Iterator[Change]:
    for name in frozen.missing:
        pairs = zip(old.variants(name), new.variants(name), strict=True)
        if any(now.printed and not was.printed for was, now in pairs):
            yield Change("unrecorded", {"name": name})


def _free_listing(folder: Path) -> str:
    return next(name for number in count(1) if not (folder / (name := f"regrade-{number}.csv")).exists())


def write_moves(path: Path, made: Regrade, exam: Exam) -> None:
    """Write each mark that moved, with its student's name and totals, as a table."""
    people, by_id = exam.everyone(), {total.candidate: total for total in made.totals}

    def row(move: Move) -> tuple[str | float, ...]:
        entry, total = people.get(move.candidate), by_id.get(exam.student_of(move.candidate))
        return (
            *astuple(move),
            entry.candidate.name if entry else "",
            *((total.old, total.new) if total else ("", "")),
        )

    headings = [*(field.name.replace("_", " ") for field in fields(Move)), "name", "old total", "new total"]
    write_table(path, headings, map(row, made.moves))
