"""Whether a template still gives a stored variant."""

import math
from decimal import Decimal
from numbers import Real

from quizgen.errors import TemplateError
from quizgen.question.blocks import Block
from quizgen.question.runs.follower import Follower
from quizgen.question.template import Template, lay_out, rework
from quizgen.question.variant import Variant


def faithful_follower(template: Template | None, variant: Variant) -> Follower | None:
    """A follower for the variant, unless the template is missing or no longer gives the stored answers."""
    if template is None:
        return None
    follower = Follower(template, variant)
    for item in variant.keyed():
        if (step := follower.model.get(item.name)) is None or not _same(step.value, item.key()):
            return None
    return follower


def faithful_blocks(template: Template | None, variant: Variant) -> tuple[Block, ...] | None:
    """The question laid out, unless its template is missing or no longer gives the stored items."""
    if template is None or faithful_follower(template, variant) is None:
        return None
    return lay_out(template, variant) if has_same_items(template, variant) else None


def has_same_items(template: Template, variant: Variant) -> bool:
    """A template can gain a prose part, or have two items swapped, and still give every stored answer."""
    today, stored = (
        [(item.name, item.label.lstrip("0123456789")) for item in each.items]
        for each in (rework(template, variant), variant)
    )
    return today == stored


def pays_for_more(template: Template, variant: Variant) -> bool:
    """Whether the template now gives marks for a method or a slip that the stored variant does not."""
    try:
        today = {item.name: item for item in rework(template, variant).numbers()}
    except TemplateError:
        return False
    for stored in variant.numbers():
        item, known = today.get(stored.name, stored), (*stored.methods, *stored.slips)
        for route in (*item.methods, *item.slips):
            if route.share and not any(route.share <= k.share and _same(route.value, k.value) for k in known):
                return True
    return False


def _same(value: object, key: object) -> bool:
    if isinstance(value, Real | Decimal) and isinstance(key, Decimal):
        # The slack is for another machine's arithmetic, and is far inside any band.
        return math.isclose(value, key, rel_tol=1e-7)
    return value == key
