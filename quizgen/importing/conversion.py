"""From a draft to Markdown that is known to run, and to give the source's keys."""

import math
import re
from copy import deepcopy
from pathlib import Path

from quizgen.authoring.check import check
from quizgen.errors import QuizgenError
from quizgen.files.atomic import write_whole
from quizgen.importing.bands import band_in, settle_responses
from quizgen.importing.draft import BOX_SLOT, GAP_SLOT, Block, ChoiceBox, Draft, NumberBox, described
from quizgen.importing.losses import LeftOut, Reason
from quizgen.importing.markup import plain_text
from quizgen.importing.surroundings import unit_after
from quizgen.importing.terms import Case, Cell, evaluate, inputs_of, number_in, written
from quizgen.importing.writer import markdown_of
from quizgen.items import Number
from quizgen.question.markdown.reader import markdown_template
from quizgen.question.runs.sampling import draw
from quizgen.question.template import lay_out

_SAME = 1e-9
_MOST_ROWS = 100
"""Moodle stores no more."""
_SPREAD = 20
_CHECKED_SEEDS, _SCREENING_SEEDS = 10, 2


def prepare(draft: Draft) -> None:
    """Drop the rows that the source could not set, and settle each numeric box's answers and unit."""
    if len(draft.tables) == 1 and len(draft.tables[0]) <= 2000:
        _drop_rows(draft)
    for box in draft.boxes:
        if isinstance(box, NumberBox):
            settle_responses(draft, box, draft.cases())
    if len(draft.boxes) == 1:
        # Reading a box's answers puts their feedback in the crib before the box is placed.
        draft.blocks.sort(key=lambda block: block.kind == "crib")
    for place, block in enumerate(draft.blocks):
        text = block.text
        for slot in reversed(list(BOX_SLOT.finditer(text))):
            box = draft.box_at(slot[0])
            if isinstance(box, NumberBox) and not (box.unit or box.accept or draft.tables):
                # A box prints its own unit, and can then read an answer that has one.
                box.unit, length = unit_after(text[slot.end() :])
                text = text[: slot.end()] + text[slot.end() + length :]
        draft.blocks[place] = Block(block.kind, text)


def converted(draft: Draft, title: str, scratch: Path) -> tuple[Draft, str]:
    """The draft as it was written, and its Markdown. ``scratch`` is a folder for trying it in."""
    for path, content in draft.pictures.items():
        if not (scratch / path).exists():
            write_whole(scratch / path, content, durable=False)
    united = [place for place, box in enumerate(draft.boxes) if isinstance(box, NumberBox) and box.unit]
    spare = deepcopy(draft) if united and draft.tables else None
    try:
        return draft, _verified(draft, title, scratch)
    except LeftOut:
        if spare is None:
            raise
    # quizgen refuses some formulas for what their unit implies, though the source only had bare numbers.
    for box in spare.boxes:
        if isinstance(box, NumberBox) and box.unit:
            spare.lose(Reason.UNIT_DROPPED, box.unit)
            spare.add([f"Give the answer in {box.unit}, as a bare number."])
            box.unit, box.unit_required = "", False
    return spare, _verified(spare, title, scratch)


def _verified(draft: Draft, title: str, scratch: Path) -> str:
    """The Markdown, once quizgen has run it on the source's values and found the source's keys and bands."""
    markdown, file = markdown_of(draft, title), str(scratch / "question.md")
    try:
        template = markdown_template(markdown, file)
        lay_out(template, first := draw(template, 0).variant)
        # A table's first column picks its row, so the rest of the row is tried as a student would get it.
        picks = [next((name for name in table.columns if name in first.inputs), "") for table in draft.tables]
        cases = draft.cases()
        # Stored rows are all tried. Of values that are drawn from ranges, a spread is enough.
        is_stored = draft.examples or (len(draft.tables) == 1 and len(cases) <= _MOST_ROWS)
        for case in cases if is_stored else cases[:: len(cases) // _SPREAD or 1]:
            fixed = {name: _as_input(case[name], first.inputs[name].value) for name in picks if name}
            drawn = draw(template, 0, fixed)
            if drawn.warnings:
                raise LeftOut(Reason.DOES_NOT_RUN, drawn.warnings[0])
            for box in draft.boxes:
                if isinstance(box, NumberBox):
                    _compare(drawn.variant.number(box.name), box, case)
    except QuizgenError as error:
        raise LeftOut(Reason.DOES_NOT_RUN, _without_place(str(error), file)) from None
    return markdown


def faults_of(markdown: str, scratch: Path, *, thorough: bool) -> list[str]:
    """What ``check`` fails a converted question for. Unless ``thorough``, it is screened, with no PDF."""
    template = markdown_template(markdown, file := str(scratch / "question.md"))
    if not thorough and check(template, 1 if template.fixed else _SCREENING_SEEDS, typeset=False).passed:
        return []
    survey = check(template, 1 if template.fixed else _CHECKED_SEEDS, typeset=thorough)
    return [_without_place(finding.message, file) for finding in survey.findings if finding.fault]


def _without_place(message: str, file: str) -> str:
    return re.sub(rf"{re.escape(file)}(?:, line \d+)?(?:, seed \d+)?: ", "", message)


def _as_input(cell: Cell, like: object) -> Cell:
    return plain_text(written(cell)) if isinstance(like, str) else cell


def _compare(item: Number, box: NumberBox, case: Case) -> None:
    source = band_in(box.responses[0], case)
    pairs = [(source.centre, item.value)]
    if not item.condition:
        pairs += zip(source[1:], item.band(), strict=True)
    inputs = [abs(value) for value in case.values() if not isinstance(value, str) and value]
    # A key that is zero but for rounding differs with the order of the arithmetic.
    noise = max(max(map(abs, source)) * _SAME, max(inputs, default=0) * 1e-14 * (not item.value))
    for theirs, ours in pairs:
        if not math.isclose(theirs, ours, rel_tol=_SAME, abs_tol=noise):
            raise LeftOut(Reason.OTHER_KEY, written(float(ours)), written(theirs), described(case))


def _drop_rows(draft: Draft) -> None:
    table = draft.tables[0]
    keys = [
        next((response.value for response in box.responses if response.share > 0.99), None)
        for box in draft.boxes
        if isinstance(box, NumberBox)
    ]
    choices = [box for box in draft.boxes if isinstance(box, ChoiceBox)]
    causes: dict[str, list[int]] = {}
    for place, row in enumerate(table.rows()):
        if any(key and inputs_of(key) and number_in(key, row) is None for key in keys):
            causes.setdefault("the answer has no value in them", []).append(place)
        elif any(
            len({_shown(draft, "".join(one.layout) or one.text, row) for one in box.options})
            < len(box.options)
            for box in choices
        ):
            causes.setdefault("two options are the same in them", []).append(place)
    dropped = {place for places in causes.values() for place in places}
    if len(dropped) == len(table):
        raise LeftOut(Reason.NO_ROWS, next(iter(causes)))
    for cause, places in causes.items():
        draft.lose(Reason.ROWS_DROPPED, cause, ", ".join(str(place + 1) for place in places))
    for name, cells in table.columns.items():
        table.columns[name] = [cell for place, cell in enumerate(cells) if place not in dropped]
    draft.examples = [answers for place, answers in enumerate(draft.examples) if place not in dropped]


def _shown(draft: Draft, text: str, row: Case) -> str:
    def value(slot: re.Match[str]) -> str:
        gap = draft.gap_at(slot[0])
        found = evaluate(gap.term, row)
        return found if isinstance(found, str) else f"{found:.{gap.figures or 6}g}"

    return GAP_SLOT.sub(value, text)
