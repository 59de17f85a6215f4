"""Taking in what people have entered on review sheets."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from quizgen.assessment.exam import Exam
from quizgen.cures import cure
from quizgen.errors import QuizgenError, agreeing, listed
from quizgen.files.tables.reading import heading, overflow, read_tables
from quizgen.intake.answer import Answer
from quizgen.intake.class_index import ClassIndex
from quizgen.items import Item
from quizgen.marking.decisions import check_reading, checked_marks, find_item
from quizgen.marking.scripts import Decision, Script
from quizgen.store.marks_db import MarksDb
from quizgen.store.review_sheet import COLUMNS, row_ref
from quizgen.store.stored_marks import stored_marks

Unread = dict[Path, list[str]]
"""For each sheet, what it holds that was not taken in."""

_NEEDED = {"candidate", "item", "marks"}
_ENTRIES = ("marks", "read as", "reason")
_ROUNDING = 0.01


def take_review(paths: Sequence[Path], exam: Exam, marks_db: MarksDb) -> Unread:
    """Store the entries on every tab of the sheets. One bad entry refuses them all."""
    unread: Unread = {path: [] for path in paths}
    entered = [(path, place, row) for path in unread for place, row in _rows(path, unread[path])]
    if not entered:
        return unread
    class_index = ClassIndex([entry.candidate for entry in exam.everyone().values()])
    scripts, verdicts = marks_db.scripts(), _last_verdicts(marks_db, exam)
    found: dict[tuple[str, str], tuple[str, Decision]] = {}
    for path, place, row in entered:
        if _is_retyped(row, scripts):
            unread[path].append(f"{place}: 'typed' was changed, and is not read. Use the column 'read as'.")
        if not _is_entered(row):
            if _is_marked_in_max(row, exam):
                unread[path].append(
                    f"{place}: 'max' is not what the item is worth. Enter marks under 'marks'."
                )
            continue
        named = exam.current_id(row["candidate"].strip())
        who = class_index.find(named) or named
        if who in exam.withdrawn:
            unread[path].append(f"{place}: {who} is withdrawn, so this entry was not stored.")
            continue
        if who not in exam.entries and not row["item"].strip():
            unread[path].append(f"{place}: is for no candidate or item, like a total, and was not read.")
            continue
        try:
            item = find_item(exam.entry(who), row["item"])
            if item.dropped and not row.get("read as", "").strip():
                unread[path].append(f"{place}: {item.label} carries no marks, so this entry was not stored.")
                continue
            script = scripts.get(who, Script())
            verdict = verdicts.get((who, item.label), "review")
            settled = item.automatic and verdict not in ("review", "unreadable")
            decision = _decision(row, who, item, script, exam, path.name, settled=settled)
        except QuizgenError as error:
            raise QuizgenError(f"{place}: {error} Nothing was stored.") from error
        first, other = found.setdefault((who, item.label), (place, decision))
        if (other.marks, other.read_as) != (decision.marks, decision.read_as):
            raise QuizgenError(f"{place}: disagrees with {first} on {who}'s {item.label}. Clear one of them.")
        reason = row.get("reason", "").strip()
        if not other.reason and other is not script.decisions.get(item.label):
            found[who, item.label] = first, replace(other, reason=reason)
        elif reason not in ("", other.reason):
            unread[path].append(
                f"{place}: {who}'s {item.label} already has that mark, with another reason, which stands. "
                + cure("change_marks")
            )
    with marks_db.writing():
        for (who, label), (_, decision) in found.items():
            if scripts.get(who, Script()).decisions.get(label) != decision:
                marks_db.decide(who, label, decision)
    return unread


def _last_verdicts(marks_db: MarksDb, exam: Exam) -> dict[tuple[str, str], str]:
    """Return the verdict that each answer was last given, by candidate and label."""
    issued = marks_db.issued().items()
    verdicts = {(who, label): given[1] for who, script in issued for label, given in script.items()}
    stored = stored_marks(marks_db, exam.entries).items()
    return verdicts | {(who, mark.item): mark.verdict for who, script in stored for mark in script.items}


def has_entries(path: Path) -> bool:
    """Say whether a review sheet has entries, as one that cannot be read is taken to have."""
    try:
        return any(_is_entered(row) for _, row in _rows(path, []))
    except QuizgenError:
        return True


def has_new_entries(path: Path, marks_db: MarksDb, exam: Exam) -> bool:
    """Whether a copy of the sheet has an entry for an item on which nobody has decided."""
    class_index = ClassIndex([entry.candidate for entry in exam.entries.values()])
    decisions = marks_db.decisions()
    try:
        return any(
            (who := class_index.find(exam.current_id(row["candidate"])))
            and any(item.label == row["item"] and not item.dropped for item in exam.entries[who].items())
            and row["item"] not in decisions.get(who, {})
            for _, row in _rows(path, [])
            if _is_entered(row)
        )
    except QuizgenError:
        return False


def _is_entered(row: Mapping[str, str]) -> bool:
    return any(row.get(column, "").strip() for column in _ENTRIES)


def _rows(path: Path, unread: list[str]) -> Iterator[tuple[str, dict[str, str]]]:
    """Each row, and its place. What is passed over is described in ``unread``."""
    tables = read_tables(path, lambda row: set(map(heading, row)) >= _NEEDED)
    if not any(table.header for table in tables):
        raise QuizgenError(f"{path}: has no header row with the columns candidate, item, marks. Put it back.")
    for table in tables:
        if table.grid.hidden or not table.header:
            why = "is hidden" if table.header else "has no columns 'candidate', 'item' and 'marks'"
            unread.append(f"{table.place}: {why}, and was not read.")
            continue
        names = list(map(heading, table.header))
        # Of two columns with one heading, the first is the sheet's own.
        known = {name: names.index(name) for name in COLUMNS if name in names}
        others: set[int] = set()
        for number, cells in table.rows():
            if table.grid.separator and any(cells[len(names) :]):
                raise overflow(table, number)
            others.update(place for place, cell in enumerate(cells) if cell and place not in known.values())
            yield f"{table.place}, row {number}", {name: cells[place] for name, place in known.items()}
        if others:
            titles = dict(enumerate(table.header))
            columns = listed(f"'{titles[n]}'" if titles.get(n) else str(n + 1) for n in sorted(others))
            said = agreeing(len(others), f"column {columns} was", f"columns {columns} were")
            unread.append(f"{table.place}: {said} not read.")


def _is_retyped(row: Mapping[str, str], scripts: Mapping[str, Script]) -> bool:
    """Whether a row that was written for the present answer now shows other words or figures."""
    who, label = row["candidate"], row["item"]
    answer = scripts.get(who, Script()).answers.get(label, Answer())
    if "typed" not in row or row.get("ref") != row_ref(who, label, answer):
        return False
    return heading(row["typed"]) != heading(answer.typed)


def _other_max(row: Mapping[str, str], item: Item) -> str:
    """What the row says that the item is out of, unless that is right."""
    said = row.get("max", "").strip()
    with suppress(ValueError):
        if abs(float(said.replace(",", ".")) - item.marks) > _ROUNDING:
            return said
    return ""


def _is_marked_in_max(row: Mapping[str, str], exam: Exam) -> bool:
    entry = exam.entries.get(row["candidate"])
    return any(
        _other_max(row, item) for item in (entry.items() if entry else ()) if item.label == row["item"]
    )


def _decision(
    row: Mapping[str, str], who: str, item: Item, script: Script, exam: Exam, sheet: str, *, settled: bool
) -> Decision:
    """Return the decision that a row holds.

    ``settled`` says that quizgen has marked the item, so that the entry is an override.
    """
    marks, reading, reason = (row.get(column, "").strip() for column in _ENTRIES)
    if not (marks or reading):
        raise QuizgenError("it has a reason but no marks. Fill in 'marks', or clear the reason.")
    if marks and (out_of := _other_max(row, item)):
        raise QuizgenError(
            f"{item.label} is worth {item.marks:g}, but this row is out of {out_of}, as if written before a "
            f"regrade. Give marks out of {item.marks:g}, and put that under 'max'."
        )
    answer = script.answers.get(item.label, Answer())
    decision = Decision(checked_marks(marks, item) if marks else None, reading, reason, by=sheet).about(
        answer
    )
    ref = row.get("ref", "").strip()
    current = ref in (row_ref(name, item.label, answer) for name in (who, row["candidate"].strip()))
    stored = script.decisions.get(item.label)
    if stored and current and not stored.is_about(answer):
        # The row shows the answer as it now is, so its entry confirms or replaces the stale one.
        stored = None
    if stored and stored.marks == decision.marks and reading in ("", stored.read_as):
        return stored
    if ref:
        if not current or (stored and stored.marks is not None):
            since = "changed"
            if stored and stored.marks is not None:
                since = f"given {stored.marks:g}{f' (by {stored.by})' if stored.by else ''}"
            raise QuizgenError(
                f"{who}'s {item.label} has been {since} since this sheet was written. "
                "Clear the entry; or, to store it all the same, clear the row's 'ref'."
            )
    elif settled and not (reason or item.label in script.decisions):
        raise QuizgenError(
            f"{item.label} already has a mark, so changing it needs a reason. Fill in 'reason'."
        )
    if reading:
        check_reading(reading, item, exam.paper.decimal_mark)
    return decision
