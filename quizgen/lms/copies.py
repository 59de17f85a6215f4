"""What is exported: copies of each question, laid out and keyed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from quizgen.errors import QuizgenError, listed
from quizgen.items import Item, Number
from quizgen.lms.bands import Key, keys
from quizgen.question.blocks import Block
from quizgen.question.template import Template, lay_out
from quizgen.question.variant import Variant


@dataclass(frozen=True, slots=True, eq=False)
class Copy:
    """One variant of one of the paper's questions."""

    question: int
    number: int
    """Among the different variants of this question, from 1."""
    template: Template
    variant: Variant
    blocks: tuple[Block, ...]
    keys: Mapping[str, Key]

    @classmethod
    def of(cls, question: int, number: int, template: Template, variant: Variant) -> "Copy":
        if variant.readings():
            raise QuizgenError(
                f"{template.name}: an LMS cannot mark answers on a student's own readings. Take the question "
                "out of this paper, and set it as homework in a course."
            )
        # An LMS reads no units, so its students are told them.
        items = (
            replace(item, unit_required=False) if isinstance(item, Number) else item for item in variant.items
        )
        variant = replace(variant, items=tuple(items))
        return cls(question, number, template, variant, lay_out(template, variant), keys(template, variant))

    def marked(self) -> list[Item]:
        """The items that have not been dropped."""
        return [item for item in self.variant.items if item.marks]


Papers = Sequence[tuple[Copy, ...]]
"""Each is a copy of every question. Papers that were drawn with the same variant share its copy."""


@dataclass(frozen=True, slots=True)
class Export:
    content: bytes
    steps: tuple[str, ...]
    """What the lecturer does with the file, ending with what keeps its answers safe."""
    limits: tuple[str, ...]
    """What the LMS cannot do with this paper."""


def by_question(papers: Papers) -> list[list[Copy]]:
    """The different copies of each question."""
    return [list(dict.fromkeys(column)) for column in zip(*papers, strict=True)]


def marked_items(papers: Papers) -> Iterator[tuple[Copy, Item]]:
    return ((copy, item) for copies in by_question(papers) for copy in copies for item in copy.marked())


def named(questions: Sequence[int]) -> str:
    """
    >>> named([2, 2]), named([1, 3])
    ('question 2', 'questions 1 and 3')
    """
    return f"question{'s' if len(set(questions)) > 1 else ''} {listed(map(str, questions))}"
