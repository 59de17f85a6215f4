"""Whether a template still gives a stored variant."""

import math
from collections.abc import Iterable
from decimal import Decimal
from functools import partial
from itertools import islice
from numbers import Real

from quizgen.algebra.formula import EDITION
from quizgen.cures import cure
from quizgen.errors import TemplateError
from quizgen.items import Number
from quizgen.question.blocks import Block
from quizgen.question.runs.follower import Follower
from quizgen.question.runs.recorder import Recorder
from quizgen.question.template import Template, lay_out, rework, stored_input
from quizgen.question.variant import Variant

_SAMPLED = 8
"""This many variants are enough to meet each of a template's formulas."""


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
    """Say whether the template still has the variant's items, under the same labels.

    A template can gain a prose part, or have two items swapped, and still give every stored answer.
    """
    today, stored = (
        [(item.name, item.label.lstrip("0123456789")) for item in each.items]
        for each in (rework(template, variant, variant.edition), variant)
    )
    return today == stored


def pays_for_more(template: Template, variant: Variant) -> bool:
    """Whether the template now gives marks for a method or a slip that the stored variant does not."""
    try:
        today = {item.name: item for item in rework(template, variant, variant.edition).numbers()}
    except TemplateError:
        return False
    for stored in variant.numbers():
        item, known = today.get(stored.name, stored), (*stored.methods, *stored.slips)
        for route in (*item.methods, *item.slips):
            if route.share and not any(route.share <= k.share and _same(route.value, k.value) for k in known):
                return True
    return False


def key_warnings(template: Template, variants: Iterable[Variant]) -> list[str]:
    """What whoever marks these variants should know of their keys: any that is wrong, or may be.

    A key that was drawn under an earlier edition of formulas stands until the exam is regraded.
    """
    warnings: dict[str, str] = {}
    for variant in islice(variants, _SAMPLED):
        doubts: list[str] = []
        recorder = Recorder(
            partial(stored_input, variant.inputs), lambda _: None, writing=False, printed=variant.printed,
            open_style=variant.open, seed=variant.seed, stored=variant.items, doubted=doubts.append,
        )  # fmt: skip
        try:
            template.write(recorder)
            today = {item.name: item for item in recorder.finish()[0]}
        except Exception as error:
            today = {}
            if variant.edition < EDITION and faithful_follower(template, variant):
                doubts.append(str(error))
        for doubt in doubts:
            warnings[doubt] = (
                f"A key of '{template.name}' may be wrong: {template.in_its_terms(doubt)} "
                f"Correct the question, and {cure('apply_change')}"
            )
        for item in variant.keyed_with_steps() if variant.edition < EDITION else ():
            if not (isinstance(item, Number) and isinstance(now := today.get(item.name), Number)):
                continue
            if not _same(now.value, item.value) and faithful_follower(template, variant):
                warnings.setdefault(
                    item.name,
                    f"An earlier quizgen gave '{item.name}' of '{template.name}' a wrong key, such as "
                    f"{item.key():.4g} for {now.value:.4g}. The exam keeps it until it is regraded: "
                    + cure("apply_change"),
                )
    return list(warnings.values())


def _same(value: object, key: object) -> bool:
    if isinstance(key, Decimal) and isinstance(value, float | Real | Decimal):
        # The slack is for another machine's arithmetic, and is far inside any band.
        return math.isclose(value, key, rel_tol=1e-7)
    return value == key
