"""Finding the example's numbers where they still stand as typed, and so would not follow a student's own."""

from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal

from quizgen.authoring.findings import Finding
from quizgen.authoring.randomising.quantities import Quantity, quantities
from quizgen.errors import UnreadableAnswer
from quizgen.items.number.reading import read_answer
from quizgen.question.blocks import Paragraph, in_order
from quizgen.question.template import Template, lay_out
from quizgen.question.variant import Variant
from quizgen.units.conversion import pretty

_ROUNDING = Decimal("0.015")


def leftovers(template: Template, variants: list[Variant]) -> Iterator[Finding]:
    """A warning for each input or answer of the first example that the text or the crib spells out."""
    if not template.examples or template.fixed:
        return
    example, first = template.examples[0], variants[0]
    blocks = (block for _, block in in_order(lay_out(template, first)) if isinstance(block, Paragraph))
    typed = [(found, block.crib_only) for block in blocks for found in quantities(block.text.source)]
    for name, given in first.inputs.items():
        varies = any(variant.inputs.get(name) != given for variant in variants)
        old = _number(example.given.get(name), given.unit)
        if (
            varies
            and given.unit
            and any(found.value == old and _is_in(found, given.unit) for found, _ in typed)
        ):
            message = (
                f"The text still says {old} {pretty(given.unit)}, the example's '{name}'. If that is the "
                f"same quantity, write {{{{ {name} }}}}."
            )
            yield Finding("leftover", message, fault=False)
    for item in first.numbers():
        old = None if item.constant else _number(example.gives.get(item.name), item.unit)
        if old and any(in_crib and _is_answer(found, old, item.unit) for found, in_crib in typed):
            message = (
                f"The crib still says {old}, the example's '{item.name}', which is wrong for other numbers. "
                f"Write {{{{ {item.name} }}}}, or take that working out."
            )
            yield Finding("leftover", message, fault=False)


def _number(stated: object, unit: str) -> Decimal | None:
    with suppress(UnreadableAnswer):
        return read_answer(str(stated), unit)
    return None


def _is_in(found: Quantity, unit: str) -> bool:
    return pretty(found.unit) == pretty(unit)


def _is_answer(found: Quantity, old: Decimal, unit: str) -> bool:
    is_telling = (bool(unit) and _is_in(found, unit)) or len(found.value.as_tuple().digits) > 2
    return is_telling and abs(found.value - old) <= abs(old) * _ROUNDING
