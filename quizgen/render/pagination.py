"""Where a paper turns its pages, so that a candidate sees a question's data beside its boxes.

A paper is printed on both sides, with its cover on the right, so each even page faces the next.
The engines are given only breaks, which cannot hide or clip anything if an estimate is out.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from quizgen.language import say
from quizgen.question.text import Text
from quizgen.render.fitting import Sheet
from quizgen.render.flow import Call, call
from quizgen.render.heights import SHORT_ROW, Row, page_height, row_of

_LOOSE, _TIGHT = 1.07, 0.985
"""The most and the least that a page may hold, as shares of the estimate. A choice must suit both."""
_MOST_HELD, _LEAST_CARRIED = 0.45, 0.17
"""In pages: the tallest part that is kept whole, and the least of a question that goes on to another page."""
_HALF_EMPTY = 0.42
_HAVE_KEEP = ("passage", "numberbox", "choicebox", *SHORT_ROW, "pair", "drawing", "tabulation")
_KEEP, _MARKS, _WORDS = 3, 4, 5
"""Places among a row's arguments."""

# What each fault costs, in pages of paper.
_ANY_BOX_OVERLEAF = 4.0
_EACH_ITEM_OVERLEAF = 0.15
_OPENS_WITH_NO_ITEM = 1.0
_SPLIT = 0.35
_BLANK = 0.5
_SPLIT_SECTION = 0.12


class _Place(NamedTuple):
    page: int
    used: float


def running_on(question: Sequence[Call]) -> list[Call]:
    """Return a question of a compact paper, which may break after a box or before a figure."""
    calls = list(question)
    for n, (row, after) in enumerate(pairwise(question)):
        if _is_box(row) or (after.name == "drawing" and _has_words(row)):
            calls[n] = _keeping(row, False)
    if calls[-1].name == "finish":
        calls[-2] = _keeping(calls[-2], True)
    return calls


def with_breaks(
    questions: Sequence[Sequence[Call]],
    sheet: Sheet,
    first_page: int,
    above: Sequence[Call],
    *,
    is_open: bool,
) -> list[list[Call]]:
    """Each question, after no break, a new page or a new left-hand page, whichever costs least.

    The first question can start on ``first_page``, below the rows ``above``. An open paper is worked in the
    answer booklet, so its few boxes may go overleaf if that saves a page.
    """
    held = [_held_together(question, sheet) for question in questions]
    rooms = [page_height(sheet) * share for share in (_LOOSE, _TIGHT)]
    start, taken = _Place(first_page, 0), [row_of(row, sheet) for row in above]
    starts = [[start, *_flowed(taken, start, room)][-1] for room in rooms]
    openings = [[], [call("turn")], [call("spread", say("This page is intentionally left blank."))]]

    def plan(box_overleaf: float) -> tuple[int, list[list[Call]]]:
        """Return the last page, and the questions with their breaks, if a box overleaf costs this much."""
        places, broken = starts, []
        for calls, rows in held:
            tried = [
                [
                    _tried(calls, rows, place, move, room, box_overleaf)
                    for place, room in zip(places, rooms, strict=True)
                ]
                for move in range(len(openings))
            ]
            best = min(range(len(openings)), key=lambda move: sum(cost for cost, _ in tried[move]))
            places = [end for _, end in tried[best]]
            broken.append([*openings[best], *calls])
        return places[-1].page, broken

    plans = [plan(_ANY_BOX_OVERLEAF), plan(0)] if is_open else [plan(_ANY_BOX_OVERLEAF)]
    return min(plans, key=lambda pages_and_calls: pages_and_calls[0])[1]


def _held_together(calls: Sequence[Call], sheet: Sheet) -> tuple[list[Call], list[Row]]:
    """A question with its parts kept whole, or as few rows set free as will save it a page."""
    rows, room = [row_of(call, sheet) for call in calls], page_height(sheet) * _TIGHT
    if calls[-1].name == "finish":
        rows[-2] = rows[-2]._replace(keep=True)
    free = [
        row._replace(keep=False) if _is_box(each) and after.name != "finish" else row
        for row, each, after in zip(rows, calls, [*calls[1:], calls[-1]], strict=True)
    ]
    opens = [n for n, each in enumerate(calls) if _opens_part(each)]
    parts = [range(*pair) for pair in pairwise([*opens, len(rows)])]
    tails = [range(n, len(rows)) for n in reversed(opens)]
    tail = [run for run in tails if _height(rows, run) > _LEAST_CARRIED * room][:1]
    ways = [_holding(rows, [*parts, *tail], room), _holding(rows, tail, room), rows, free]
    held = min(ways, key=lambda way: _flowed(way, _Place(0, 0), room)[-1].page)
    return [_keeping(each, row.keep) for each, row in zip(calls, held, strict=True)], held


def _keeping(row: Call, keep: bool) -> Call:
    if row.name not in _HAVE_KEEP:
        return row
    return call(row.name, *row.arguments[:_KEEP], int(keep), *row.arguments[_KEEP + 1 :])


def _holding(rows: Sequence[Row], runs: Sequence[range], room: float) -> list[Row]:
    """``rows`` with no break inside any of these runs that is short enough."""
    held = {n for run in runs if _height(rows, run) < _MOST_HELD * room for n in run[:-1]}
    return [row._replace(keep=True) if n in held else row for n, row in enumerate(rows)]


def _tried(
    calls: Sequence[Call], rows: Sequence[Row], place: _Place, move: int, room: float, box_overleaf: float
) -> tuple[float, _Place]:
    """The cost of a question after this opening, and where it ends."""
    cost = 0.0
    if move and place.used:
        cost, place = max(0, 1 - place.used / room), _Place(place.page + 1, 0)
    if move == 2 and place.page % 2:
        cost, place = cost + 1 + _BLANK, _Place(place.page + 1, 0)
    ends = _flowed(rows, place, room)
    first = ends[0].page
    if first > place.page:
        # A break that is likely is better made certain.
        cost += max(0, 1 - place.used / room) + _SPLIT
    items = [(end.page, each) for end, each in zip(ends, calls, strict=True) if _is_item(each)]
    overleaf = [each for page, each in items if page // 2 > first // 2]
    cost += _EACH_ITEM_OVERLEAF * len(overleaf)
    cost += box_overleaf * any(map(_is_box, overleaf))
    cost += _OPENS_WITH_NO_ITEM * all(page > first for page, _ in items)
    return cost + _SPLIT * (ends[-1].page - first), ends[-1]


def _is_item(each: Call) -> bool:
    return _is_box(each) or (each.name == "passage" and bool(each.arguments[_MARKS]))


def _has_words(row: Call) -> bool:
    return row.name == "passage" and row.arguments[_WORDS] != Text("")


def _is_box(each: Call) -> bool:
    return each.name in ("numberbox", "choicebox", *SHORT_ROW, "pair")


def _opens_part(each: Call) -> bool:
    """Whether the row bears a marker such as (b): it has as many markers as it has depth."""
    if each.name == "pair" and isinstance(left := each.arguments[2], list):
        return _opens_part(left[0])
    return (_is_box(each) or each.name == "passage") and each.arguments[0] == each.arguments[1] != 0


def _runs(rows: Sequence[Row]) -> list[range]:
    """The rows that stay together."""
    ends = [n for n, row in enumerate(rows, 1) if not row.keep or n == len(rows)]
    return [range(*pair) for pair in pairwise([0, *ends])]


def _height(rows: Sequence[Row], run: range) -> float:
    """Return the height of a run of rows at the top of a page."""
    return sum(rows[n].above + rows[n].height for n in run) - rows[run.start].above


def _flowed(rows: Sequence[Row], place: _Place, room: float) -> list[_Place]:
    """Where each row ends, if the engine is left to fill its pages."""
    (page, used), ends = place, []
    for run in _runs(rows):
        if used and used + rows[run.start].above + _height(rows, run) > room:
            page, used = page + 1, 0
        for n in run:
            used += (rows[n].above if used else 0) + rows[n].height
            while used > room:
                page, used = page + 1, used - room
            ends.append(_Place(page, used))
    return ends


def evenly_filled(calls: Sequence[Call], sheet: Sheet) -> list[Call]:
    """A data sheet with breaks that share it evenly among its fewest pages, between sections if they can."""
    rows, room = [row_of(call, sheet) for call in calls], page_height(sheet)
    starts = [run.start for run in _runs(rows)]
    # By the row that would open the next page: the fewest pages so far, their cost, and their first rows.
    best: dict[int, tuple[int, float, tuple[int, ...]]] = {0: (0, 0, ())}
    for n, stop in enumerate([*starts[1:], len(rows)], 1):
        split = _SPLIT_SECTION * (stop < len(rows) and calls[stop].name != "topic")
        ways = []
        for start in reversed(starts[:n]):
            if (spare := _TIGHT - _height(rows, range(start, stop)) / room) < 0:
                break
            pages, cost, firsts = best[start]
            ways.append((pages + 1, cost + split + spare**2 + (spare > _HALF_EMPTY), (*firsts, start)))
        if not ways:
            return list(calls)
        best[stop] = min(ways)
    pages, _, firsts = best[len(rows)]
    if pages > _flowed(rows, _Place(1, 0), room)[-1].page:
        return list(calls)
    return [one for n, each in enumerate(calls) for one in (*[call("turn")] * (n in firsts[1:]), each)]
