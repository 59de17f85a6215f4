"""Marking a mistake once for the whole class: what a price would move, and keeping it as a named slip."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from quizgen import limits
from quizgen.assessment.exam import Exam
from quizgen.authoring.slip_writing import as_markdown, scaled_formula, slip_line, with_slip
from quizgen.errors import QuizgenError, suggest
from quizgen.files.atomic import write_whole
from quizgen.files.authored import authored_text
from quizgen.items import Number
from quizgen.marking.mistakes.groups import Group
from quizgen.marking.mistakes.prices import Price
from quizgen.marking.results import ScriptMarks, item_id
from quizgen.marking.whole_class import mark_exam
from quizgen.operations.regrade_list import totals_between
from quizgen.question.loading.bank import Bank, folder_trees, template_files
from quizgen.question.markdown.reader import markdown_template
from quizgen.question.template import rework
from quizgen.render.terminal.plain import text_plain
from quizgen.store.marks_db import MarksDb
from quizgen.store.prices import load_prices, save_price
from quizgen.store.regrades import Total
from quizgen.store.stored_marks import stale_scripts, stored_marks

_TRIED = 5
"""Of a group's papers, those on which a new slip is tried."""
_CLOSE = Decimal("0.02")


def find_group(groups: Sequence[Group], name: str) -> Group:
    for group in groups:
        if group.id == name:
            return group
    hint = suggest(name, [group.id for group in groups])
    raise QuizgenError(f"Nobody in this class has made a mistake with the ID '{name[:60]}'. {hint}")


def read_share(typed: str, *, per_cent: bool = False) -> float:
    """Return a share typed as ``0.5`` or ``50%``. With ``per_cent``, a bare number is a percentage."""
    found = re.fullmatch(r"([0-9]{1,3}(?:[.,][0-9]{0,6})?|[.,][0-9]{1,6}) ?(%?)", typed.strip())
    share = float(found[1].replace(",", ".")) / (100 if per_cent or found[2] else 1) if found else -1
    if not 0 <= share <= 1:
        wanted = "a percentage from 0 to 100" if per_cent else "a share from 0 to 1, such as 0.5 or 50%"
        raise QuizgenError(f"“{typed[:20]}” is not a share of the marks. Give {wanted}.")
    if per_cent and found and not found[2] and 0 < share < 0.01:
        raise QuizgenError(f"“{typed[:20]}” would be under one per cent. For three quarters, give 75.")
    return round(share, 6)


def new_price(group: Group, share: float, comment: str | None) -> Price:
    """Return the group's price at this share. With no ``comment``, any that it has stays."""
    if comment is None:
        comment = group.price.comment if group.price else ""
    comment = " ".join(comment.encode(errors="replace").decode().split())
    if len(comment) > limits.ANSWER_LENGTH:
        raise QuizgenError(
            f"The comment has {len(comment):,} characters. Cut it to {limits.ANSWER_LENGTH:,}."
        )
    return Price(share, comment, group.ratio)


def set_price(marks_db: MarksDb, exam: Exam, group: Group, price: Price | None) -> None:
    """Store the group's price, or remove it. Only the scripts that it could touch are marked again."""
    with marks_db.writing():
        if save_price(marks_db, group.id, price, item=group.label, words=text_plain(group.text)):
            current = stored_marks(marks_db, exam.entries.keys() - stale_scripts(marks_db))
            marks_db.revise_all(
                [who for who, script in current.items() if not _may_move(exam, script, group)]
            )


def marks_at_price(
    marks_db: MarksDb,
    exam: Exam,
    bank: Bank,
    marks: Mapping[str, ScriptMarks],
    group: Group,
    price: Price | None,
) -> dict[str, ScriptMarks]:
    """Return the class's ``marks`` as they would be at this price. Nothing is stored."""
    prices = {name: old for name, old in load_prices(marks_db).items() if name != group.id}
    if price:
        prices[group.id] = price
    scripts = {
        who: replace(script, prices=prices)
        for who, script in marks_db.scripts().items()
        if who in marks and _may_move(exam, marks[who], group)
    }
    return {**marks, **{script.candidate: script for script in mark_exam(exam, bank, scripts).scripts}}


def moved_totals(
    marks_db: MarksDb, before: Iterable[ScriptMarks], after: Iterable[ScriptMarks]
) -> list[Total]:
    """Return the students' totals that move, or that become final or cease to be."""
    totals = totals_between(marks_db, list(before), list(after))
    return [total for total in totals if total.moves or total.old_final != total.new_final]


def _may_move(exam: Exam, script: ScriptMarks, group: Group) -> bool:
    """Whether the script has the group's item wrong, and so may show its mistake."""
    wanted = item_id(group.members[0].item)
    return any(
        mark.read is not None and (mark.mistake or mark.marks < mark.max) and item_id(item) == wanted
        for item, mark in zip(exam.entries[script.candidate].items(), script.items, strict=True)
    )


def can_be_named(group: Group) -> bool:
    """Whether the mistake has a formula, or a ratio, that a question could name as a slip."""
    has_formula = bool(group.mistake.formula) or group.ratio is not None
    return isinstance(group.members[0].item, Number) and has_formula


def own_question(folders: Sequence[Path], template: str) -> Path | None:
    """Return the Markdown file of one of the lecturer's own questions. Nothing in the folders is run."""
    for tree in reversed(folder_trees([folder for folder in folders if folder.exists()])):
        for file in map(Path, template_files(tree)):
            if file.suffix == ".md" and re.sub(r"[\s_]+", "-", file.stem.strip().lower()) == template:
                return tree.path / file
    return None


def write_slip(folders: Sequence[Path], group: Group) -> tuple[Path, str]:
    """Name a priced mistake as a slip in its question, and return the file and its new line.

    No mark moves, since an exam keeps its own copy of each question until it is regraded.
    """
    first = group.members[0]
    if not can_be_named(group):
        raise QuizgenError("Only a number's mistake with a formula or a ratio can be written as a slip.")
    if group.price is None:
        raise QuizgenError("Give the mistake its share first, since the slip will keep that share.")
    if group.price.share == 1:
        raise QuizgenError(
            "An answer that earns all the marks is no slip. Correct the key, or add an also: line."
        )
    if not (group.price.comment or group.is_explained):
        raise QuizgenError("Give the mistake a comment first, since that will be the slip's feedback.")
    if (path := own_question(folders, first.variant.template)) is None:
        raise QuizgenError(
            f"'{first.variant.template}' is not a Markdown question of yours, so it cannot be changed."
        )
    source = authored_text(path.read_bytes(), path)
    formula = _formula(source, group)
    if is_written(source, group):
        raise QuizgenError(f"{path.name} names this slip already.")
    feedback = as_markdown(group.price.comment) or group.text
    line = slip_line(formula, group.price.share, feedback)
    source = with_slip(source, first.item.name, line)
    _expect_slip_to_fit(source, path, group)
    write_whole(path, source)
    return path, line


def is_written(source: str, group: Group) -> bool:
    """Whether the question has a slip with the mistake's formula."""
    return f": {_formula(source, group)}: " in source


def _formula(source: str, group: Group) -> str:
    if group.ratio is None:
        return group.mistake.formula
    return scaled_formula(source, group.members[0].item.name, group.ratio)


def _expect_slip_to_fit(source: str, path: Path, group: Group) -> None:
    """Refuse a new slip unless it gives the answers of those who made the mistake on the key's values."""
    template = markdown_template(source, str(path))
    direct = [member for member in group.members if member.mark.own_value is None][:_TRIED]
    fits = []
    for member in direct or group.members[:1]:
        items = rework(template, member.variant).keyed_with_steps()
        slips = next(
            item.slips for item in items if isinstance(item, Number) and item.name == member.item.name
        )
        answer = Decimal(member.mark.read or 0)
        fits.append(bool(slips) and abs(slips[-1].value - answer) <= abs(answer) * _CLOSE)
    if direct and not any(fits):
        raise QuizgenError(
            f"In {path.name} as it now stands, this slip would not give the answers that were written. "
            "Nothing was changed: add the slip by hand."
        )
