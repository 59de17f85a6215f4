"""Marking again under other rules or a corrected template: the same inputs, and a list of what moved."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import astuple, dataclass, fields, replace
from decimal import Decimal
from itertools import count, zip_longest
from pathlib import Path

from quizgen.assessment.exam import RULES, Exam
from quizgen.assessment.paper import Paper
from quizgen.assessment.placing import check_broad_tolerance, check_references, place
from quizgen.errors import QuizgenError, listed
from quizgen.files.tables.spreadsheets import write_table
from quizgen.items import Item, Keyed, Number
from quizgen.marking.attempts import by_student
from quizgen.marking.results import ItemMark, Marks
from quizgen.operations.generate import Wanted
from quizgen.progress import Notify, Progress, ignore
from quizgen.question.loading.bank import Bank
from quizgen.question.runs.dependence import as_marked
from quizgen.question.template import rework
from quizgen.question.variant import Variant
from quizgen.render.terminal.plain import band_text
from quizgen.store.freezing import freeze, thaw
from quizgen.store.key_sheets import write_key
from quizgen.store.marks_db import Issued
from quizgen.store.open_exam import OpenExam, open_exam
from quizgen.store.rescaling import Rescaled, note_worth, rescaled, store_rescaled
from quizgen.store.trust import trust
from quizgen.store.unfrozen import for_regrade, unfrozen_names


@dataclass(frozen=True, slots=True)
class Move:
    candidate: str
    item: str
    typed: str
    old_verdict: str
    old_marks: float
    new_verdict: str
    new_marks: float
    why: str


@dataclass(frozen=True, slots=True)
class Regraded:
    marks: Marks
    moves: tuple[Move, ...]
    listing: Path | None


def regrade(
    path: Path,
    amend: Callable[[Exam, Bank], Paper],
    *,
    banks: Sequence[Path] = (),
    latest: bool = False,
    notify: Notify = ignore,
    progress: Progress = ignore,
) -> Regraded:
    """Apply the lecturer's templates as they are today, and the rules of the paper that ``amend`` gives.

    Bundled templates stay at the exam's edition, unless ``latest`` asks for today's.
    """
    with open_exam(path, banks, notify) as opened:
        old = opened.exam
        bank = for_regrade(old, opened.bank, path, banks, latest=latest, notify=notify)
        new = _reworked(old, amend(old, opened.bank), bank)
        opened.take_reviews()
        new = replace(new, snapshots=freeze(new, bank, bank.templates, path, notify))
        for own in bank.folders:
            trust(own, notify)
        if not unfrozen_names(new):
            bank = thaw(new, path)
        after = replace(opened, exam=new, bank=bank)
        note_worth(opened.marks_db, old, new)
        scripts, by_hand = opened.marks_db.scripts(), rescaled(opened.marks_db, new)
        for (who, label), decision in by_hand.items():
            scripts[who].decisions[label] = decision
        marks = after.mark(progress, scripts)
        moves = tuple(_moves(opened, after, opened.mark(progress), marks, opened.marks_db.issued()))
        reworded = {each.digest for each in new.snapshots} != {each.digest for each in old.snapshots}
        changed = [entry for who, entry in new.entries.items() if reworded or entry != old.entries[who]]
        # The exam is stored after its cribs and the list, so that a second run does what a killed one did
        # not.
        if changed and new.engine:
            from quizgen.operations.printing import print_documents

            cribs: Wanted = [("cribs", entry) for entry in changed]
            print_documents(opened.folder, new, bank, cribs, new.engine, notify=notify, progress=progress)
        listing = _write_moves(path, moves) if moves else None
        opened.folder.save(new)
        store_rescaled(opened.marks_db, new)
        write_key(opened.folder, new, bank, notify)
        after.publish(marks)
    notices = (*_notices(old, new, opened.bank, by_hand), *marks.notices)
    marks = replace(by_student(new, marks)[1], notices=notices)
    for notice in marks.notices:
        notify(notice)
    return Regraded(marks, moves, listing)


def _reworked(exam: Exam, paper: Paper, bank: Bank) -> Exam:
    entries = {}
    for who, entry in exam.everyone().items():
        questions = []
        for number, variant in enumerate(entry.questions, 1):
            fresh = place(rework(bank.template(variant.template), variant), paper, number)
            fresh = fresh.as_in_format_1() if exam.made_in == 1 else fresh
            _expect_same_boxes(variant, fresh)
            questions.append(
                replace(
                    fresh,
                    inputs={**variant.inputs, **fresh.inputs},
                    printed={**variant.printed, **fresh.printed},
                )
            )
        entries[who] = replace(entry, questions=tuple(questions))
    for number, slot in enumerate(paper.question, 1):
        variants = [entry.questions[number - 1] for entry in entries.values()]
        check_references(paper, number, variants)
        check_broad_tolerance(slot.tolerance, f"question {number}", variants)
    check_broad_tolerance(
        paper.tolerance, "the paper", [each for entry in entries.values() for each in entry.questions]
    )
    withdrawn = {who: entries.pop(who) for who in exam.withdrawn}
    folders = [str(folder) for folder in bank.folders] or paper.bank
    return replace(
        exam,
        paper=paper.model_copy(update={"bank": folders}),
        entries=entries,
        rules=RULES,
        withdrawn=withdrawn,
    )


def _expect_same_boxes(printed: Variant, fresh: Variant) -> None:
    """Answers were written in the printed boxes, in the printed units, and cannot be moved to others."""
    before, after = ([(i.label, i.name, i.box()) for i in each.items] for each in (printed, fresh))
    if before != after:
        label, name, _ = next(was or now for was, now in zip_longest(before, after) if was != now)
        raise QuizgenError(
            f"The template '{printed.template}' no longer has the items that were printed (see {label}, "
            f"'{name}'). A regrade can change values, bands and marks, but not the names, order, labels, "
            "units or options of items. Put those back, and use --drop to take an item out."
        )


def _notices(old: Exam, new: Exam, frozen: Bank, by_hand: Rescaled) -> Iterator[str]:
    if by_hand:
        yield (
            f"A person's marks were rescaled to what the item is now worth, for "
            f"{listed(f'{label} of {who}' for who, label in by_hand)}. `quizgen override` changes them."
        )
    if old.rules != new.rules:
        yield "This exam was made with an earlier quizgen. Today's marking rules now apply to it."
    for name in frozen.missing:
        if any(
            now.printed and not was.printed
            for was, now in zip(old.variants(name), new.variants(name), strict=True)
        ):
            yield (
                f"The exam had no record of the results that '{name}' printed, so they were worked out "
                "again. If the correction changed them, mark by hand those who used the printed ones."
            )


def _moves(
    old: OpenExam, new: OpenExam, before: Marks, after: Marks, issued: Mapping[str, Issued]
) -> Iterator[Move]:
    for earlier, later in zip(before.scripts, after.scripts, strict=True):
        who = later.candidate
        for n, (was, now) in enumerate(zip(earlier.items, later.items, strict=True)):
            verdict, marks = _as_given(was, issued.get(who, {}))
            if (verdict, marks, was.max) != (now.verdict, now.marks, now.max):
                why = _why(_shown(old, who, n), _shown(new, who, n), old.exam, new.exam, now)
                yield Move(who, now.item, now.typed, verdict, marks, now.verdict, now.marks, why)


def _shown(opened: OpenExam, who: str, place: int) -> Item:
    variant, item = [(each, item) for each in opened.exam.entries[who].questions for item in each.items][
        place
    ]
    return as_marked(opened.bank.templates.get(variant.template), variant).item(item.name)


def _as_given(mark: ItemMark, issued: Issued) -> tuple[str, float]:
    """Once a template has changed, only the record can say what was carried before."""
    if mark.verdict == "review" and (given := issued.get(mark.item)) and given[0] == mark.typed:
        return given[1], given[2]
    return mark.verdict, mark.marks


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
    elif before.look_at_working != after.look_at_working and (mark.pending or not after.look_at_working):
        cause = "The paper's rule for looking at working changed."
    elif was.rules != now.rules:
        cause = "Today's marking rules now apply."
    else:
        cause = "An earlier item that it depends on is now marked differently."
    return f"{cause} {mark.reason}".strip()


def _write_moves(folder: Path, moves: Sequence[Move]) -> Path:
    path = next(path for number in count(1) if not (path := folder / f"regrade-{number}.csv").exists())
    write_table(path, [field.name.replace("_", " ") for field in fields(Move)], map(astuple, moves))
    return path
