"""A variant keyed on a student's own readings and designs, in place of the crib's samples and examples.

A reading takes the place of its hidden input, and a design that meets its condition takes the place of the
example in all that follows. The result is an ordinary variant, which is marked and shown like any other.
"""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

from quizgen.errors import TemplateError
from quizgen.items import Choice, Item, Number, Prose
from quizgen.items.number.item import Route
from quizgen.items.number.tolerance import exact
from quizgen.question.runs.follower import Follower
from quizgen.question.runs.reproduces_key import faithful_follower
from quizgen.question.template import Template, lay_out
from quizgen.question.variant import Variant


def takes_own_values(variant: Variant) -> bool:
    """Whether the variant has a reading or a design."""
    return any(item.condition for item in variant.numbers()) or bool(variant.readings())


def on_own_values(follower: Follower, written: Mapping[str, float]) -> Follower | None:
    """Return a follower of the variant as keyed on the ``written`` numbers, which are by name.

    There is none if the template cannot get through on those readings.
    """
    variant, inputs = follower.variant, dict(follower.variant.inputs)
    for item in variant.readings():
        if item.name in written:
            inputs[item.name] = replace(inputs[item.name], value=written[item.name], hidden=False)
    variant = replace(variant, inputs=inputs)
    own = Follower(follower.template, variant)
    if not _gets_through(own):
        return None
    for design in variant.numbers():
        if design.condition and design.name in written:
            chosen = {design.name: written[design.name]}
            step = own.follow(chosen).get(design.name)
            further = Follower(own.template, replace(own.variant, designs={**own.variant.designs, **chosen}))
            if step and step.accepted and _gets_through(further):
                own = further
    items = tuple(_keyed(item, own) for item in variant.items)
    return Follower(own.template, replace(own.variant, items=items))


def as_worked(
    template: Template | None, variant: Variant, read: Mapping[str, Decimal | str | None]
) -> Variant:
    """For showing beside a script: the variant on the values that were ``read``, which are by label."""
    if not (template and takes_own_values(variant) and (follower := faithful_follower(template, variant))):
        return variant
    numbers = ((item.name, read.get(item.label)) for item in variant.numbers())
    own = on_own_values(
        follower, {name: float(value) for name, value in numbers if isinstance(value, Decimal)}
    )
    if own is None:
        return variant
    try:
        lay_out(template, own.variant)
    except TemplateError:
        return variant
    return own.variant


def _gets_through(follower: Follower) -> bool:
    """Whether the run gives every item a key. A choice has none if no option is right."""
    steps = (follower.model.get(item.name) for item in follower.variant.keyed_with_steps())
    return all(step is not None and step.value != "" for step in steps)


def _keyed(item: Item, follower: Follower) -> Item:
    if isinstance(item, Prose):
        return item
    if isinstance(item, Number):
        return _keyed_number(item, follower)
    step = follower.model[item.name]
    return replace(item, choice=str(step.value)) if isinstance(item, Choice) else item.with_keys(step.keys)


def _keyed_number(item: Number, follower: Follower) -> Number:
    step, bands = follower.model[item.name], item.tolerances
    # If a method fails on these values, those after it keep their values but take the wrong names.
    methods = (
        replace(method, value=exact(value, bands))
        for method, value in zip(item.methods, step.methods, strict=False)
    )
    own_bands = {slip.text: slip.within for slip in item.slips}
    slips = (
        Route(slip.feedback, exact(slip.value, bands), slip.share, own_bands.get(slip.feedback))
        for slip in follower.slips(item.name, step, {})
    )
    return replace(
        item,
        value=exact(float(step.value), bands),
        methods=tuple(methods),
        slips=tuple(slips),
        steps=tuple(_keyed_number(unboxed, follower) for unboxed in item.steps),
    )
