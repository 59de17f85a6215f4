"""What the report calls a paper's questions and items: the paper's own words, which suit the whole class."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from quizgen.analysis.statistics import ItemFigures, QuestionFigures
from quizgen.assessment.exam import Exam
from quizgen.question.runs.reproduces_key import faithful_blocks
from quizgen.question.template import Template
from quizgen.question.text import Text, Value
from quizgen.question.variant import Variant
from quizgen.render.item_words import item_words, shortened
from quizgen.render.markup import literal

_COMPARED = 4
"""Variants whose words are compared, to find the numbers that differ between candidates."""
_LONGEST = 90
_VARIES = Value("…", is_number=False)


@dataclass(frozen=True, slots=True)
class Names:
    """The titles of a paper's questions and the words of their items, by the template's name."""

    titles: Mapping[str, str]
    words: Mapping[str, Mapping[str, Text]]
    pooled: frozenset[int]
    """The numbers of the questions that are drawn from more than one template."""

    @classmethod
    def of(cls, exam: Exam, templates: Mapping[str, Template]) -> "Names":
        variants: dict[str, list[Variant]] = {}
        for entry in exam.entries.values():
            for variant in entry.questions:
                variants.setdefault(variant.template, []).append(variant)
        titles = {name: templates[name].title if name in templates else in_words(name) for name in variants}
        words = {name: _class_words(templates.get(name), drawn) for name, drawn in variants.items()}
        places = zip(*(entry.questions for entry in exam.entries.values()), strict=True)
        pooled = (number for number, drawn in enumerate(places, 1) if len({v.template for v in drawn}) > 1)
        return cls(titles, words, frozenset(pooled))

    def asked(self, question: QuestionFigures, item: ItemFigures) -> Text:
        """What the item asks for. One with no words at all has only its name."""
        words = self.words[question.template].get(item.name)
        return words if words and words.source else literal(in_words(item.name))

    def label(self, question: QuestionFigures, item: ItemFigures) -> str:
        """The item's label, with its question's title where the label is not enough."""
        where = f" of “{self.titles[question.template]}”" if question.number in self.pooled else ""
        return " or ".join(item.labels) + where


def in_words(name: str) -> str:
    words = name.replace("_", " ").replace("-", " ")
    return words[:1].upper() + words[1:]


def _class_words(template: Template | None, variants: Sequence[Variant]) -> dict[str, Text]:
    """Each item's words, with dots for the values that are one candidate's own."""
    found: dict[str, Text] = {}
    for place, variant in enumerate(variants):
        if place >= _COMPARED and all(item.name in found for item in variant.items):
            continue
        blocks = faithful_blocks(template, variant)
        own = item_words(blocks) if blocks else {item.name: Text(item.ask) for item in variant.items}
        for name, words in own.items():
            first = found.setdefault(name, words)
            if first.source == words.source:
                pairs = zip(first.values, words.values, strict=True)
                found[name] = replace(first, values=tuple(a if a == b else _VARIES for a, b in pairs))
    return {name: shortened(words, _LONGEST) for name, words in found.items()}
