"""A paper's sections, and the one rule for which questions count towards a total.

Each section counts its own best questions, or all of them if it is compulsory. A paper that declares no
sections is one section with no name.
"""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from quizgen.language import say

_LETTER_OR_NUMBER = re.compile(r"(?:[^\W\d_]|\d+|[IVX]+)(?:$|\s*[:.)–—-])")


@dataclass(frozen=True, slots=True)
class Section:
    name: str
    places: range
    """Its questions' places on the paper, counted from 0."""
    choose: int | None = None
    instructions: tuple[str, ...] = ()

    @property
    def required(self) -> int:
        """How many of its questions count."""
        return self.choose or len(self.places)

    @property
    def has_choice(self) -> bool:
        return self.required < len(self.places)

    @property
    def title(self) -> str:
        """Its heading. A name that is already one, such as "Short questions", stands alone."""
        return say("Section {name}", name=self.name) if _LETTER_OR_NUMBER.match(self.name) else self.name

    @property
    def rubric(self) -> str:
        """What candidates are told to answer, in Markdown."""
        count = len(self.places)
        if count == 1:
            return say("Answer the question.")
        if count == self.required == 2:
            return say("Answer **both** questions.")
        if not self.has_choice:
            return say("Answer **all {count}** questions.", count=count)
        which = say("Answer **{choose}** of the {count} questions.", choose=self.required, count=count)
        if self.required == 1:
            return f"{which} {say('If you answer more, only your best answer counts.')}"
        return f"{which} {say('If you answer more, only your best {choose} count.', choose=self.required)}"

    def counted(self, marks: Sequence[float], attempted: Sequence[bool] = ()) -> list[int]:
        """Return the places of its questions that count, given the marks of every question on the paper.

        Of two with equal marks, one that was attempted comes first, and then the earlier.
        """
        if not self.has_choice:
            return list(self.places)
        ranked = sorted(self.places, key=lambda n: (-marks[n], bool(attempted) and not attempted[n]))
        return sorted(ranked[: self.required])

    def unfairness(self, marks: Collection[float]) -> str:
        """Return a warning if there is a choice between questions that carry these different marks."""
        if not self.has_choice or len(set(marks)) < 2:
            return ""
        where = f" in {self.title}" if self.name else ""
        return (
            f"The questions to choose from{where} carry from {min(marks):g} to {max(marks):g} marks, so "
            "a candidate’s choice can put full marks out of reach."
        )

    def total(self, marks: Sequence[float]) -> float:
        """Return its share of a total, given the marks of every question on the paper."""
        return round(sum(marks[place] for place in self.counted(marks)), 4)


def counted(sections: Iterable[Section], marks: Sequence[float], attempted: Sequence[bool] = ()) -> list[int]:
    """Return the places of the questions that count."""
    return [place for section in sections for place in section.counted(marks, attempted)]


def total_of(sections: Iterable[Section], marks: Sequence[float]) -> float:
    """Return a paper's total, from each question's marks.

    >>> total_of([Section("A", range(2)), Section("B", range(2, 5), choose=1)], [1, 2, 9, 30, 8])
    33
    """
    return round(sum(marks[place] for place in counted(sections, marks)), 4)
