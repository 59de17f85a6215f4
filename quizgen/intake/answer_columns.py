"""Working out from its header what each column of an answer sheet holds."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from quizgen.files.tables.reading import bare
from quizgen.intake import answer_headings as headings
from quizgen.intake.labels import split_label
from quizgen.intake.people_columns import PeopleColumns, people_columns
from quizgen.intake.people_headings import FORM_END, FORM_START

_KEY = {"template", "value", "low", "high"}
_CANVAS_QUESTION = re.compile(r"[0-9]{3,}: (.*)", re.DOTALL)
_BRACKETED = re.compile(r"(.*?) ?\[([^\[\]]*)\]", re.DOTALL)


@dataclass(frozen=True)
class ItemColumn:
    """A wide sheet's column of answers to one item."""

    column: int
    label: str
    wording: str
    """The header's words after the label, which may give a unit."""
    unit_column: int | None


@dataclass(frozen=True)
class Layout:
    """What each column of an answer sheet holds, by its number from 0.

    A long sheet has ``item`` and ``answer``; a wide one has ``wide``.
    """

    people: PeopleColumns
    item: tuple[int, ...] = ()
    """The label's column, or a question's and a part's."""
    answer: int | None = None
    unit: int | None = None
    time: int | None = None
    wide: tuple[ItemColumn, ...] = ()
    unknown: tuple[int, ...] = ()
    is_key: bool = False
    marks: tuple[ItemColumn, ...] = ()
    """The columns in which a marker gives marks to written parts."""

    @property
    def rating(self) -> int:
        """How much the row that this came from looks like a header."""
        if self.answer is not None:
            return 3 + len(self.people.all)
        labels = len({place.label for place in self.wide})
        # In a row of answers, a 2 or a 3 can pass for a label.
        is_header = (
            self.people.all
            or labels > 1
            or any(
                not place.label.isdigit() and place.column == 1 == len(self.unknown) for place in self.wide
            )
        )
        return labels + len(self.people.all) if labels and is_header else 0

    @property
    def of_items(self) -> set[int]:
        """The columns that hold labels, answers and units."""
        wide = (column for place in self.wide + self.marks for column in (place.column, place.unit_column))
        return {column for column in (*self.item, self.answer, self.unit, *wide) if column is not None}


def find_layout(header: Sequence[str], labels: Sequence[str], *, item: int | None = None) -> Layout:
    """What the columns of ``header`` hold. ``item`` is the labels' column, if their cells have shown it."""
    names = [bare(cell) for cell in header]
    people = people_columns(header)

    def first(*patterns: re.Pattern[str]) -> int | None:
        return next(
            (at for pattern in patterns for at, name in enumerate(names) if pattern.fullmatch(name)), None
        )

    is_long = item is not None
    item = first(*headings.ITEM) if item is None else item
    answer = None if item is None else first(*headings.ANSWER)
    time = first(FORM_END, *headings.TIME)
    known = {*people.all, time, first(FORM_START)}
    known |= {place for place, name in enumerate(names) if headings.BOOKKEEPING.fullmatch(name)}
    if item is None or (answer is None and not is_long):
        wide, used = _item_columns(header, labels)
        known |= used
        marks = tuple(column for column in wide if headings.MARKERS_MARKS.fullmatch(bare(column.wording)))
        wide = tuple(column for column in wide if column not in marks)
        unknown = tuple(sorted(set(range(len(header))) - known))
        return Layout(people, time=time, wide=wide, unknown=unknown, marks=marks)
    part = None if headings.ITEM[0].fullmatch(names[item]) else first(headings.PART)
    items = (item,) if part is None or part == item else (item, part)
    unit = first(headings.UNIT)
    if set(names) >= _KEY:
        # A key's "name" is the item's, not the candidate's.
        return Layout(PeopleColumns(people.ids), items, answer, unit, is_key=True)
    unknown = tuple(sorted(set(range(len(header))) - known - {*items, answer, unit}))
    return Layout(people, items, answer, unit, time, unknown=unknown)


def _item_columns(header: Sequence[str], labels: Sequence[str]) -> tuple[tuple[ItemColumn, ...], set[int]]:
    """The columns of answers, and all those that belong to an item: its unit, score and feedback too."""
    header, used = list(header), set()
    for column, cell in enumerate(header):
        # Canvas puts its own number before a question, and the question's points in the next heading.
        if question := _CANVAS_QUESTION.fullmatch(cell):
            header[column] = question[1]
            if column + 1 < len(header) and re.fullmatch("[0-9.,]+", header[column + 1]):
                header[column + 1] = ""
                used.add(column + 1)
    labelled = {column: found for column, cell in enumerate(header) if (found := split_label(cell, labels))}
    titles = {header[column] for column in labelled}
    units = {
        label: column
        for column, (label, wording) in labelled.items()
        if headings.UNIT.fullmatch(bare(wording))
    }
    # Gradescope has "1(a) Response" beside "1(a) Weight" and "1(a) Graded?".
    responses = {label for label, wording in labelled.values() if bare(wording) == "response"}
    columns = []
    for column, (label, wording) in labelled.items():
        if label in responses and bare(wording) in ("weight", "graded", "submitted at"):
            continue
        if units.get(label) == column or _is_about_an_item(header[column], wording, titles):
            continue
        if column + 1 < len(header) and headings.UNIT.fullmatch(bare(header[column + 1])):
            units[label] = column + 1
        columns.append(ItemColumn(column, label, wording, units.get(label)))
    # Microsoft Forms, in any language: "Points - 1(a)".
    used |= {
        at for at, cell in enumerate(header) if titles and re.split(" [-–] ", cell, maxsplit=1)[-1] in titles
    }
    return tuple(columns), {*used, *labelled, *units.values()}


def _is_about_an_item(title: str, wording: str, titles: set[str]) -> bool:
    if headings.ABOUT_AN_ITEM.fullmatch(bare(wording)):
        return True
    # Google Forms, in any language: "1(a) [Score]" beside "1(a)".
    found = _BRACKETED.fullmatch(title) if title.endswith("]") else None
    return bool(
        found
        and (
            found[2].lower() in ("score", "feedback")
            or (found[1] in titles and len(found[2]) > 4 and found[2].replace(" ", "").isalpha())
        )
    )
