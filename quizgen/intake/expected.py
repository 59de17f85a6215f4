"""What an exam expects of a file of answers."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from quizgen.assessment.exam import CandidatePaper
from quizgen.intake.class_index import ClassIndex
from quizgen.items.typed_text import is_blank


@dataclass(frozen=True)
class Expected:
    class_index: ClassIndex
    labels: Sequence[str]
    units: Mapping[str, str]
    decimal_mark: str | None
    papers: Mapping[str, CandidatePaper] = field(default_factory=dict)
    id_column: str | None = None
    encoding: str | None = None
    withdrawn: Collection[str] = ()

    def is_blank(self, candidate: str, label: str, typed: str) -> bool:
        """Whether a cell holds no answer. A lone dash is none, unless it is one of the item's options."""
        if not is_blank(typed):
            return False
        items = self.papers[candidate].items() if typed and candidate in self.papers else ()
        return all(item.is_blank(typed) for item in items if item.label == label)
