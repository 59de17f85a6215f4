"""Fixed bands for a marker that cannot follow a candidate's own values.

quizgen calls a value correct if it follows from an accepted chart reading or an accepted method. An LMS
sees each answer alone, so every such value has to be listed beforehand.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from itertools import pairwise

from quizgen.items import Choice, Number
from quizgen.items.number.item import Route
from quizgen.marking.carry import Carry
from quizgen.marking.step_values import right_values
from quizgen.question.runs.follower import Follower, Step
from quizgen.question.template import Template
from quizgen.question.variant import Variant

_MOST_RUNS = 243
"""Beyond this many runs of a template, a further reading or method is varied on its own."""

_Run = Mapping[str, float]
"""The values that stand in for earlier answers."""
_Route = list[_Run]
"""One choice of methods, with a run for each mix of chart readings. The first has the model's readings."""


@dataclass(frozen=True, slots=True)
class Band:
    low: Decimal
    high: Decimal

    def holds(self, value: Decimal) -> bool:
        return self.low <= value <= self.high


@dataclass(frozen=True, slots=True)
class SlipBand:
    band: Band
    share: float
    feedback: str
    """Markdown."""


@dataclass(frozen=True, slots=True)
class Key:
    """How one numeric or choice item is marked."""

    rests_on: tuple[str, ...]
    """The names of the earlier items that it is worked from."""
    bands: tuple[Band, ...] = ()
    """Those that earn full marks. They do not overlap, and the first holds the model value."""
    slips: tuple[SlipBand, ...] = ()
    """To be tried after ``bands``."""
    widened: bool = False
    """It rests on a chart reading."""
    can_turn: bool = False
    """A verdict that an accepted reading or method would reverse."""


def keys(template: Template, variant: Variant) -> dict[str, Key]:
    """The key of each numeric and choice item, by name."""
    follower = Follower(template, variant)
    carry = Carry(follower, {})
    routes: list[_Route] = [[{}]]
    earlier: list[Number] = []
    found = {}
    unboxed = variant.leads()
    for item in variant.keyed_with_steps():
        judged = item.judges if isinstance(item, Choice) else ()
        sources = [other for other in earlier if other.name in judged or carry.depends(item.name, other.name)]
        rests_on = tuple(source.name for source in sources if source.name not in unboxed)
        steps = [[follower.follow(run).get(item.name) for run in route] for route in routes]
        if not isinstance(item, Number):
            turns = any(step and step.value != item.key() for route in steps for step in route)
            found[item.name] = Key(rests_on, can_turn=turns)
            continue
        # An LMS cannot see a chart reading, so the item is treated as if that had been left blank.
        lent = carry.with_lent_bands(item, sources)
        bands = _merged([*_own_bands(lent), *(band for route in steps for band in _spans(item, route))], item)
        found[item.name] = Key(rests_on, bands, _slips(lent, bands), widened=lent is not item)
        routes = _branched(routes, steps, item)
        earlier.append(item)
    return {name: key for name, key in found.items() if name not in unboxed}


def _own_bands(item: Number) -> list[Band]:
    return [Band(*item.band(value)) for value in (item.value, *(method.value for method in item.methods))]


def _spans(item: Number, steps: Sequence[Step | None]) -> list[Band]:
    """For each of the item's methods, all that one route gives over its chart readings."""
    rows = [right_values(step) for step in steps if step]
    # A method that fails on some readings would put the others out of line.
    if len({len(row) for row in rows}) > 1:
        own = _spans(item, [step._replace(methods=()) for step in steps if step])
        return own + [Band(*item.band(value)) for row in rows for value in row[1:]]
    spans = []
    for values in zip(*rows, strict=True):
        lows, highs = zip(*map(item.band, values), strict=True)
        spans.append(Band(min(lows), max(highs)))
    return spans


def _branched(routes: list[_Route], steps: list[list[Step | None]], item: Number) -> list[_Route]:
    """The routes from here on: a new one for each other method, and new runs for a reading's ends."""
    room = sum(map(len, routes)) < _MOST_RUNS
    kept: list[_Route] = []
    added: list[_Route] = []
    for number, (route, own) in enumerate(zip(routes, steps, strict=True)):
        rows = [(run, right_values(step)) for run, step in zip(route, own, strict=True) if step]
        varied = rows if room else rows[: number == 0]
        kept.append(route + [end for run, row in varied for end in _ends(run, item, row[0])])
        for method in range(1, max((len(row) for _, row in varied), default=0)):
            others = [(run, row[method]) for run, row in varied if method < len(row)]
            runs = [{**run, item.name: float(value)} for run, value in others]
            added.append(runs + [end for run, value in others for end in _ends(run, item, value)])
    return kept + added


def _ends(run: _Run, item: Number, value: Decimal) -> list[_Run]:
    return [{**run, item.name: float(end)} for end in item.band(value)] if item.chart else []


def _merged(bands: Iterable[Band], item: Number) -> tuple[Band, ...]:
    merged: list[Band] = []
    for band in sorted(map(_storable, bands), key=lambda band: band.low):
        if merged and band.low <= merged[-1].high:
            merged[-1] = Band(merged[-1].low, max(band.high, merged[-1].high))
        else:
            merged.append(band)
    return tuple(sorted(merged, key=lambda band: not band.holds(item.value)))


def _storable(band: Band) -> Band:
    """Round a band outwards, so that its centre survives the 14 figures that PHP keeps of a float."""
    if not (size := max(-band.low, band.high)):
        return band
    last = Decimal(1).scaleb(size.adjusted() - 12)
    return Band(
        Context(rounding=ROUND_FLOOR).quantize(band.low, last),
        Context(rounding=ROUND_CEILING).quantize(band.high, last),
    )


def _slips(item: Number, accepted: Sequence[Band]) -> tuple[SlipBand, ...]:
    """Return the bands of an item's slips.

    Where two slips' bands overlap, each keeps the answers that are nearer to it.
    """
    live = {
        slip.value: slip for slip in item.slips[::-1] if not any(band.holds(slip.value) for band in accepted)
    }
    values = sorted(live)
    fences = [Decimal("-Infinity"), *((a + b) / 2 for a, b in pairwise(values)), Decimal("Infinity")]
    slips = []
    for value, (least, most) in zip(values, pairwise(fences), strict=False):
        low, high = item.band(value)
        band = _storable(Band(max(low, least), min(high, most)))
        slips.append(_slip_band(item, live[value], band))
    wide = (
        _slip_band(item, slip, _storable(Band(*slip.within.band(slip.value))))
        for slip in item.slips
        if slip.within
    )
    return (*slips, *wide)


def _slip_band(item: Number, slip: Route, band: Band) -> SlipBand:
    share = item.award(slip.share) / item.marks if item.mark_step and item.marks else slip.share
    return SlipBand(band, share, slip.words)
