"""The marks and totals that a regrade moves, and why."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from hashlib import sha256

from quizgen.assessment.amendments import Change
from quizgen.assessment.exam import MISTAKE_RULES, Exam
from quizgen.cures import cure
from quizgen.errors import listed
from quizgen.items import Item, Keyed, Number
from quizgen.marking.results import ItemMark, Marks, ScriptMarks
from quizgen.marking.scripts import Script, marking_notices
from quizgen.marking.whole_class import mark_exam
from quizgen.operations.regrade_changes import is_warning, paper_changes, worded
from quizgen.progress import Progress, ignore
from quizgen.question.loading.bank import Bank
from quizgen.question.runs.dependence import as_marked
from quizgen.render.terminal.plain import band_text
from quizgen.store.marks_db import MarksDb
from quizgen.store.open_exam import OpenExam
from quizgen.store.policy import load_policy
from quizgen.store.regrades import Move, Regrade, Total, regrades
from quizgen.store.rescaling import note_worth, rescaled
from quizgen.store.results import results
from quizgen.store.stored_marks import current_marks, replace_marks, stale_scripts

WAITING = ("review", "unreadable")
"""The verdicts of an item that has no marks yet."""


class _Side:
    """An exam with its templates and its scripts' marks, on one side of a regrade."""

    def __init__(self, exam: Exam, bank: Bank) -> None:
        self.exam, self.bank = exam, bank
        self.marks: dict[str, ScriptMarks] = {}
        self.notices: dict[str, None] = {}
        self._seen: Mapping[str, Script] = {}

    def mark(self, scripts: Mapping[str, Script], progress: Progress) -> int:
        """Mark the scripts that differ from those last given, and return how many do."""
        gone = self._seen.keys() - scripts.keys()
        changed = {who: script for who, script in scripts.items() if script != self._seen.get(who)}
        marks = mark_exam(self.exam, self.bank, changed, progress)
        self.marks = {who: script for who, script in self.marks.items() if who not in gone}
        self.marks |= {script.candidate: script for script in marks.scripts}
        answered = {who: script.answers for who, script in changed.items()}
        self.notices |= dict.fromkeys(
            marking_notices(self.exam, self.bank.templates, answered, marks.scripts)
        )
        self._seen = scripts
        return len(changed) + len(gone)

    def take_stored(self, marks_db: MarksDb, progress: Progress) -> bool:
        """Take the marks that are in force, and say whether they differ from those last taken."""
        before, self.marks = self.marks, current_marks(marks_db, self.exam, self.bank, progress=progress)
        return self.marks != before

    def store(self, marks_db: MarksDb) -> None:
        replace_marks(marks_db, self.exam, self.bank, self._seen, self.in_order())

    def in_order(self) -> list[ScriptMarks]:
        return [self.marks[who] for who in self.exam.entries if who in self.marks]


class Comparison:
    """A class's marks before and after a regrade. ``replaced`` has each new template's digest."""

    def __init__(
        self,
        old: OpenExam,
        new: OpenExam,
        replaced: Mapping[str, str],
        changes: Sequence[Change],
        undoes: int | None,
    ) -> None:
        self._old, self._new, self._replaced = old, new, replaced
        version = "the earlier version" if undoes else "today's version"
        templates = (Change("template", {"name": name, "version": version}) for name in replaced)
        self._found = Regrade("", (*templates, *changes, *paper_changes(old.exam, new.exam)), undoes=undoes)
        self._before, self._after = _Side(old.exam, old.bank), _Side(new.exam, new.bank)
        self.notices: list[str] = []

    @property
    def marks(self) -> Marks:
        """The marks afterwards."""
        absent = tuple(who for who in self._new.exam.entries if who not in self._after.marks)
        return Marks(tuple(self._after.in_order()), absent, tuple(self._after.notices))

    def up_to_date(self, progress: Progress = ignore) -> Regrade:
        """Return the list for the scripts as they now stand. Only those that have changed are marked."""
        marks_db = self._old.marks_db
        # Stale scripts are marked first, so that the pages do not wait for that.
        moved = self._before.take_stored(marks_db, progress)
        with marks_db.writing():
            moved |= bool(stale_scripts(marks_db)) and self._before.take_stored(marks_db, progress)
            note_worth(marks_db, self._old.exam, self._new.exam)
            by_hand = rescaled(marks_db, self._new.exam)
            scripts = marks_db.scripts()
        for (who, label), decision in by_hand.items():
            scripts[who].decisions[label] = decision
        if self._after.mark(scripts, progress) or moved:
            moves = tuple(_moves(self._before, self._after))
            self._found = replace(
                self._found,
                totals=tuple(totals_between(marks_db, self._before.in_order(), self._after.in_order())),
                moves=moves,
            )
        self.notices = [worded(change) for change in self._found.changes if is_warning(change)]
        if by_hand:
            whose = listed(f"{label} of {who}" for who, label in by_hand)
            rescaling = f"A person's marks were rescaled to what the item is now worth, for {whose}."
            self.notices.append(f"{rescaling} {cure('change_marks')}")
        return replace(self._found, basis=self._basis())

    def store(self) -> None:
        """Store the marks afterwards, once the exam that they are for has been saved."""
        self._after.store(self._old.marks_db)

    def _basis(self) -> str:
        """Return a digest of all that a person is shown, and of the marks and questions behind it."""
        marks_db, sides = self._old.marks_db, (self._before, self._after)
        marks = [[mark.marks for mark in script.items] for side in sides for script in side.in_order()]
        papers = [side.exam.paper.model_dump_json() for side in sides]
        state = (len(regrades(marks_db)), load_policy(marks_db).released)
        return sha256(repr((self._found, marks, papers, self._replaced, state)).encode()).hexdigest()


def totals_between(
    marks_db: MarksDb, before: Sequence[ScriptMarks], after: Sequence[ScriptMarks]
) -> Iterator[Total]:
    """Yield each student's old and new total. In homework, it is that of the attempt that counts."""
    earlier, later = (results(marks_db, side).students for side in (before, after))
    for who, now in later.items():
        was = earlier.get(who, now)
        yield Total(who, was.mark, was.out_of, was.final, now.mark, now.out_of, now.final)


def _moves(before: _Side, after: _Side) -> Iterator[Move]:
    """Yield the items whose marks move. Another verdict for the same marks is no move."""
    for later in after.in_order():
        who = later.candidate
        for place, (was, now) in enumerate(zip(before.marks.get(who, later).items, later.items, strict=True)):
            if was.marks != now.marks or was.pending != now.pending:
                items = (_shown(before, who, place), _shown(after, who, place))
                why = _why(*items, before.exam, after.exam, now)
                yield Move(who, now.item, now.typed, was.verdict, was.marks, now.verdict, now.marks, why)


def _shown(side: _Side, who: str, place: int) -> Item:
    questions = side.exam.entries[who].questions
    variant, item = [(variant, item) for variant in questions for item in variant.items][place]
    return as_marked(side.bank.templates.get(variant.template), variant).item(item.name)


def _why(old: Item, new: Item, was: Exam, now: Exam, mark: ItemMark) -> str:
    before, after = was.paper, now.paper
    if new.dropped:
        return "The item was dropped."
    if old.dropped:
        cause = f"The item was restored, and is worth {new.marks:g}."
    elif old.marks != new.marks:
        cause = f"The item is now worth {new.marks:g}, not {old.marks:g}."
    elif isinstance(old, Keyed) and isinstance(new, Keyed) and old.key() != new.key():
        keys = (f"{key:.5g}" if isinstance(key, Decimal) else key for key in (new.key(), old.key()))
        cause = "The model answer is now {}, not {}.".format(*keys)
    elif (
        isinstance(old, Number)
        and isinstance(new, Number)
        and (old.tolerances, old.lent) != (new.tolerances, new.lent)
    ):
        cause = f"The accepted band is now {band_text(new)}, not {band_text(old)}."
    elif (
        isinstance(old, Number)
        and isinstance(new, Number)
        and (old.methods, old.slips) != (new.methods, new.slips)
    ):
        cause = "The template's other methods or slips changed."
    elif before.decimal_mark != after.decimal_mark:
        cause = "The paper's decimal mark changed."
    elif before.mark_step != after.mark_step:
        cause = "The paper's mark step changed."
    elif before.carried_share != after.carried_share and mark.verdict in ("carried", "slip"):
        cause = f"A carried answer now earns {after.carried_share:.0%} of its marks."
    elif was.rules >= MISTAKE_RULES and before.method_share != after.method_share and mark.mistake:
        cause = "The share that a recognised mistake keeps has changed."
    elif before.look_at_working != after.look_at_working and (mark.pending or not after.look_at_working):
        cause = "The paper's rule for looking at working changed."
    elif was.rules != now.rules:
        cause = "Today's marking rules now apply."
    else:
        cause = "An earlier item that it depends on is now marked differently."
    return f"{cause} {mark.reason}".strip()
