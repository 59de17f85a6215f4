"""Sections of the data sheet. A paper ends with those that its templates name, and no others."""

from collections.abc import Callable
from dataclasses import dataclass

from quizgen.question.blocks import Block
from quizgen.question.page import Page
from quizgen.records import cached_property


@dataclass(frozen=True, eq=False)
class DataSection:
    title: str
    write: Callable[[Page], None]

    @cached_property
    def blocks(self) -> tuple[Block, ...]:
        """The section's blocks, which are written once however many papers print it."""
        page = Page()
        self.write(page)
        return tuple(page._blocks)


def data_section(title: str) -> Callable[[Callable[[Page], None]], DataSection]:
    """Make a data-sheet section of a function that writes on a ``Page``."""
    return lambda write: DataSection(title, write)
