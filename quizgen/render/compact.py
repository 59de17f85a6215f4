"""Short boxes two to a line, for a compact paper."""

from collections.abc import Iterable, Iterator

from quizgen.question.text import Text
from quizgen.render.fitting import Sheet
from quizgen.render.flow import Call, call
from quizgen.render.heights import SHORT_ROW, fits_beside, half_widths, option_width

_LONGEST_UNIT = 7
"""Characters."""
_OPTIONS_WIDTH = 9.4
"""Ems, inside a short box."""
_SHORT = {"numberbox": "shortnumber", "choicebox": "shortchoice"}


def two_to_a_line(calls: Iterable[Call], sheet: Sheet) -> Iterator[Call]:
    """Yield the rows with each box made short if it can be, and neighbours of one part side by side."""
    waiting: Call | None = None
    for row in map(_shortened, calls):
        if waiting and _go_together(waiting, row, sheet):
            depth, _, markers, *rest = row.arguments
            keep = rest[0]
            right = call(row.name, 1, 1, markers, *rest)
            yield call("pair", depth, 0, [waiting], keep, [right])
            waiting = None
            continue
        if waiting:
            yield waiting
        waiting = row if row.name in SHORT_ROW else None
        if not waiting:
            yield row
    if waiting:
        yield waiting


def _shortened(row: Call) -> Call:
    match row.name, row.arguments[-1:]:
        case "numberbox", (str(unit),):
            is_short = len(unit) <= _LONGEST_UNIT
        case "choicebox", (list(options),):
            is_short = all(map(_fits_its_column, options))
        case _:
            is_short = False
    return Call(_SHORT[row.name], row.arguments) if is_short else row


def _fits_its_column(option: Call) -> bool:
    match option.name, option.arguments:
        case "tick", (int(across), _):
            return option_width(option) <= _OPTIONS_WIDTH / across
    return False


def _go_together(first: Call, second: Call, sheet: Sheet) -> bool:
    """Say whether two short boxes belong to one part, and each has room for its words in half a line."""
    match second.name in SHORT_ROW, first.arguments[:6], second.arguments[:6]:
        case True, (int(depth), _, _, _, _, Text() as left), (int(same), 1, _, _, _, Text() as right):
            widths = half_widths(depth, sheet)
            return depth == same and all(map(fits_beside, (left, right), widths, (sheet, sheet)))
    return False
