"""Checks on a template's answers, bands and slips."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator

from quizgen.algebra.agreement import samples
from quizgen.algebra.linear import linear
from quizgen.algebra.measures import measure
from quizgen.algebra.parser import parse
from quizgen.algebra.small_terms import small_terms
from quizgen.algebra.tree import Call, Column
from quizgen.authoring.findings import Finding, Spread
from quizgen.intake.answer import Answer
from quizgen.items import Choice, Expression, Matched, Number
from quizgen.items.number.tolerance import exact
from quizgen.marking.judge import mark_question
from quizgen.marking.simulation import as_asked, work_through
from quizgen.question.question import scope_of
from quizgen.question.runs.follower import Follower
from quizgen.question.template import Template
from quizgen.question.variant import Variant

_INTERPOLATED = 20
"""This many variants show whether a band reaches the rows of a table."""


def numbers(variants: list[Variant]) -> Iterator[Number]:
    return (item for variant in variants for item in variant.numbers())


def spreads(variants: list[Variant]) -> list[Spread]:
    by_name: dict[str, list[Number]] = {}
    for item in numbers(variants):
        by_name.setdefault(item.name, []).append(item)
    found = []
    for name, items in by_name.items():
        values = sorted(item.value for item in items)
        bands = (item.band() for item in items)
        others_inside = sum(bisect_right(values, high) - bisect_left(values, low) - 1 for low, high in bands)
        passes = others_inside / max(len(items) * (len(items) - 1), 1)
        low, median, high = (float(values[place]) for place in (0, len(values) // 2, -1))
        found.append(Spread(name, items[0].unit, low, median, high, passes))
    return found


def constants(found: list[Spread], variants: list[Variant]) -> Iterator[Finding]:
    declared = {item.name for item in numbers(variants) if item.constant}
    for spread in found:
        if spread.neighbour_passes > 0.5 and spread.name not in declared:
            yield Finding(
                "constant",
                f"A neighbour's '{spread.name}' would pass {spread.neighbour_passes:.0%} of the time. "
                "Widen the inputs' ranges, or declare it constant=True.",
            )


def rounding(template: Template, variants: list[Variant]) -> Iterator[Finding]:
    """Find the answers that lose marks by rounding.

    Writing what each box asks for, and working on from that or from the full values, must lose nothing.
    """
    seeds: dict[str, list[int]] = {}
    for variant in variants:
        follower = Follower(template, variant)
        script = work_through(variant, follower, lambda item, step: as_asked(item, float(step.value)))
        for keeps_full_values in (False, True):
            if keeps_full_values:
                script |= {item.name: str(item.precision().rounded(item.value)) for item in variant.numbers()}
                script |= {
                    item.name: item.key() for item in variant.items if isinstance(item, Choice | Matched)
                }
            units = {item.name: f" {item.unit}" for item in variant.numbers() if item.unit_required}
            answers = {
                variant.item(name).label: Answer(f"{value}{units.get(name, '')}")
                for name, value in script.items()
            }
            for item, mark in zip(variant.items, mark_question(variant, follower, answers), strict=True):
                if item.automatic and mark.verdict != "correct":
                    seeds.setdefault(item.name, []).append(variant.seed)
    for name, failed in seeds.items():
        yield Finding(
            "rounding",
            f"Honest rounding to what the boxes ask for loses '{name}' for {len(set(failed))} of "
            f"{len(variants)} seeds, "
            f"such as {failed[0]}. Widen its tolerance, and compute it from what q.answer() returned.",
        )


def hidden_slips(variants: list[Variant]) -> Iterator[Finding]:
    drawn: Counter[tuple[str, str]] = Counter()
    inside: Counter[tuple[str, str]] = Counter()
    for item in numbers(variants):
        drawn.update((item.name, slip.text) for slip in item.slips)
        inside.update((item.name, slip.text) for slip in item.slips if slip not in item.live_slips())
    for (name, text), count in inside.items():
        if (share := count / drawn[name, text]) >= 0.9 and count >= len(variants) / 10:
            yield Finding(
                "slip",
                f"The slip '{text[:60]}' is inside the band of '{name}' for {share:.0%} of seeds, so "
                "it earns full "
                "marks. Choose inputs that tell them apart, or remove it.",
            )


def unseen_terms(variants: list[Variant]) -> Iterator[Finding]:
    """Find the terms of an expression's key that matter nowhere in its symbols' ranges."""
    items = {item: None for variant in variants for item in variant.items if isinstance(item, Expression)}
    found: dict[str, str] = {}
    for item in items:
        for formula in (item.formula, *item.others):
            key = parse(formula, item.symbols, typed=True)
            points = [point for point, _ in samples(key, item.ranges, item.whole)]
            for term, (probe, *_) in small_terms(key, points):
                name = next(name for name in probe if all(point[name] != probe[name] for point in points[:2]))
                found.setdefault(
                    item.name,
                    f"The term {linear(term)} of '{item.name}' is too small to see anywhere in the symbols' "
                    f"ranges, so it cannot be marked. Change them: it shows at {name} = {probe[name]:.1g}.",
                )
    yield from (Finding("term", message) for message in found.values())


def wide_interpolations(template: Template, variants: list[Variant]) -> Iterator[Finding]:
    """Find the answers, read between two rows, that can be earned by copying one of them."""
    tried = (
        variants[:_INTERPOLATED]
        if any(isinstance(own.value, tuple) for own in variants[0].inputs.values())
        else []
    )
    copied: Counter[str] = Counter()
    for variant in tried:
        definitions = scope_of(Follower(template, variant)).definitions
        for item in variant.numbers():
            match definitions[item.name].tree if item.name in definitions else None:
                case Call("interp", (_, _, Column(values=rows, unit=unit))):
                    scale = measure(unit).factor / measure(item.unit).factor
                    near = [row for row in (exact(value * scale) for value in rows) if item.accepts(row)]
                    copied[item.name] += bool(near) and item.value not in near
    for name, count in copied.items():
        if count > len(tried) / 2:
            message = f"Copying a row of the table would usually earn '{name}'. Give it a narrower tolerance."
            yield Finding("band", message, fault=False)
