"""One drawing of a template: its inputs and its items. This is data alone, and is what an exam stores."""

from collections.abc import Container, Hashable, Mapping
from dataclasses import field, replace

from quizgen.algebra.formula import EDITION
from quizgen.items import Item, Keyed, Measured, Number, Prose
from quizgen.items.options import WithOptions
from quizgen.question.text import InputValue
from quizgen.records import record


@record()
class Input:
    value: InputValue
    unit: str = ""
    hidden: bool = False
    """Not printed as a number: it shapes a plot, a table, or which parts are asked."""
    looked_up: bool = field(default=False, compare=False)
    """Students find it in a table. Only ``check`` asks, so it is not stored."""


def unused_name(name: str, used: Container[str]) -> str:
    """The name under which a printed result is stored, since a loop can print several with one name.

    >>> unused_name("load", {}), unused_name("load", {"load"})
    ('load', "load'")
    """
    while name in used:
        name += "'"
    return name


@record()
class Variant:
    template: str
    seed: int
    inputs: Mapping[str, Input]
    items: tuple[Item, ...]
    printed: Mapping[str, float] = field(default_factory=dict)
    """The results that the paper states, by name. They stand whatever the template later computes."""
    open: bool = False
    """It is asked in the open style."""
    designs: Mapping[str, float] = field(default_factory=dict)
    """A student's own accepted designs by name, on which the later keys are worked. They are never stored."""
    edition: int = field(default=EDITION, kw_only=True)
    """How its formulas were read when it was drawn, and so are read until it is regraded."""

    @property
    def marks(self) -> float:
        return round(sum(item.marks for item in self.items), 4)

    def drawn(self) -> Hashable:
        """What two variants share if they have the very same numbers."""
        return self.template, frozenset((name, given.value) for name, given in self.inputs.items())

    def numbers(self) -> list[Number]:
        return [item for item in self.items if isinstance(item, Number)]

    def readings(self) -> list[Measured]:
        """The boxes for the student's own measurements."""
        return [item for item in self.items if isinstance(item, Measured)]

    def leads(self) -> dict[str, str]:
        """The result that carries the marks of each step that has no box, by name."""
        return {step.name: item.name for item in self.numbers() for step in item.steps}

    def keyed(self) -> list[Keyed]:
        """The items that are marked automatically."""
        return [item for item in self.items if not isinstance(item, Prose)]

    def as_in_format_1(self) -> "Variant":
        """Return the variant as format 1 printed it: no letters beside options, no precision beside boxes."""

        def plain(item: Item) -> Item:
            if isinstance(item, Number):
                return replace(item, states_precision=False)
            return replace(item, lettered=False) if isinstance(item, WithOptions) else item

        return replace(self, items=tuple(map(plain, self.items)))

    def keyed_with_steps(self) -> list[Keyed]:
        """The items that are marked automatically, each after the steps that it carries on an open paper."""
        return [
            each
            for item in self.keyed()
            for each in (*(item.steps if isinstance(item, Number) else ()), item)
        ]

    def number(self, name: str) -> Number:
        if isinstance(item := self.item(name), Number):
            return item
        raise KeyError(name)

    def item(self, name: str) -> Item:
        for item in self.items:
            if item.name == name:
                return item
        raise KeyError(name)
