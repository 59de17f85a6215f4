"""Joining a cell that a comma has split, where the row's length does not give that away."""

import re

from quizgen.intake.answer_columns import Layout
from quizgen.intake.expected import Expected
from quizgen.intake.key_fit import count_right, key_of

_WHOLE = re.compile(r"[-+−]?[0-9]+")
_PROOF = 3
"""Further answers that a join must bring into line with the key."""


def join_name(row: list[str], layout: Layout, expected: Expected) -> list[str] | None:
    """The row with "Lee, Ann" in one cell, if that is a candidate's name and "Lee" alone is not."""
    for column, *rest in layout.people.names:
        if not rest and column + 1 < len(row) and row[column + 1][:1].isalpha() and row[column]:
            find = expected.class_index.is_name
            if not find(row[column]) and find(name := f"{row[column]}, {row[column + 1]}"):
                return [*row[:column], name, *row[column + 2 :], ""]
    return None


def join_number(row: list[str], candidate: str, layout: Layout, expected: Expected) -> list[str] | None:
    """The row with "45,8" in one cell, if just one such join puts the later answers under their items."""
    if not any(map(str.isdigit, row[layout.wide[0].column + 1 :])):
        return None
    places = [
        place.column
        for place in layout.wide
        if place.column + 1 < len(row)
        and row[place.column + 1].isdigit()
        and _WHOLE.fullmatch(row[place.column])
    ]
    if not places or candidate not in expected.papers:
        return None
    key = key_of(expected.papers[candidate])

    def right(cells: list[str]) -> int:
        return count_right({place.label: cells[place.column] for place in layout.wide}, key)

    if (before := right(row)) + _PROOF > len(key):
        return None
    joins = [[*row[:at], f"{row[at]},{row[at + 1]}", *row[at + 2 :], ""] for at in places[:10]]
    counts = list(map(right, joins))
    is_proved = max(counts) >= before + _PROOF and counts.count(max(counts)) == 1
    if not is_proved:
        return None
    # An answer typed twice shifts a row too. Then the joined number is not the item's answer.
    at, best = places[counts.index(max(counts))], joins[counts.index(max(counts))]
    label = next(place.label for place in layout.wide if place.column == at)
    return best if count_right({label: best[at]}, key) else None
