"""A paper as Moodle questions: a cloze question for each copy, and an essay for each prose item.

Moodle draws every random question separately. So an essay holds no numbers: it is the answer box for a
part of the question above it, whichever copy of that the candidate drew.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from html import escape
from typing import Literal

from quizgen.items import Expression, Item, Keyed, Number, Prose
from quizgen.lms.copies import Copy, Papers, marked_items
from quizgen.lms.gaps import Gap, gap, weights, without_gaps
from quizgen.lms.pages import FIELD, Pages, folded, marks_label
from quizgen.lms.typed_forms import HOW_TO_TYPE_A_FORMULA
from quizgen.render.solution import marks_text, unit_text

FILES = "@@PLUGINFILE@@"
ESSAY_SETTINGS = {"responseformat": "editor", "responserequired": "0", "attachments": "3"}
"""A sketch or a derivation is handed in as a picture, with perhaps nothing typed."""

_HOW_TO_TYPE = "<p><em>Type each number without its unit, as in 0.0125 or 1.25e-2.</em></p>"
_IN_NAMES = str.maketrans("/<>", "∕‹›")
"""Moodle splits a category's name at a slash, and strips what looks like a tag."""


@dataclass(frozen=True, slots=True)
class MoodleQuestion:
    kind: Literal["cloze", "essay", "description"]
    name: str
    text: str
    """With ``FIELD`` where each gap goes."""
    marks: float = 0
    solution: str = ""
    for_markers: str = ""
    gaps: Sequence[Gap] = ()

    def filled(self, fillings: Sequence[str]) -> str:
        first, *pieces = self.text.split(FIELD)
        return first + "".join(each + piece for each, piece in zip(fillings, pieces, strict=True))

    def written_gaps(self) -> list[str]:
        return list(map(Gap.written, self.gaps, weights([gap.marks for gap in self.gaps])))


@dataclass(frozen=True, slots=True)
class Category:
    """Questions of equal marks, of which a quiz picks one at random."""

    name: str
    questions: Sequence[MoodleQuestion]

    @property
    def marks(self) -> float:
        return self.questions[0].marks

    @property
    def title(self) -> str:
        return self.name + (f" ({marks_text(self.marks)})" if self.marks else "")


def safe_name(name: str) -> str:
    return " ".join(name.translate(_IN_NAMES).split())[:200] or "Paper"


def gapped(copy: Copy) -> list[Keyed]:
    return [item for item in copy.marked() if not isinstance(item, Prose)]


def sets(copies: Sequence[Copy]) -> list[list[Copy]]:
    """Copies whose cloze and essay questions can be mixed, and still make one whole question."""
    found: dict[Hashable, list[Copy]] = {}
    for copy in copies:
        essays = tuple((copy.template.name, item.name, item.label, item.marks) for item in _prose(copy))
        found.setdefault((_total(gapped(copy)), essays), []).append(copy)
    return [alike for alike in found.values() if alike[0].marked()]


def categories(
    copies: Sequence[Copy], pages: Pages, *, whole_weights: bool, data: str | None = None
) -> Iterator[Category]:
    """One of ``sets``, in the order of the quiz. ``data`` stands in place of each copy's data sheet."""
    sheets = {copy: pages.data_sheet(copy) if data is None else data for copy in copies}
    essays = _prose(copies[0])
    if gapped(copies[0]):
        yield Category("calculations", [_cloze(c, sheets[c], pages, whole_weights) for c in copies])
    elif essays:
        first = essays.pop(0)
        yield Category(first.label, [_opening_essay(c, first, sheets[c], pages) for c in copies])
    for item in essays:
        yield Category(item.label, [_essay(copies, item, pages)])


def bank_limits(papers: Papers) -> Iterator[str]:
    if any(copy.keys[item.name].slips for copy, item in marked_items(papers) if isinstance(item, Number)):
        yield "Find a slip made on top of an earlier error. It knows each from the model values alone."


def _prose(copy: Copy) -> list[Item]:
    return [item for item in copy.marked() if isinstance(item, Prose)]


def _total(items: Sequence[Item]) -> float:
    return round(sum(item.marks for item in items), 4)


def _name(copy: Copy, label: str) -> str:
    return safe_name(f"{label} {copy.template.title}, copy {copy.number}")


def _whole_solution(copy: Copy, pages: Pages) -> str:
    return pages.solution(copy, [item.name for item in copy.variant.items])


def _cloze(copy: Copy, data: str, pages: Pages, whole_weights: bool) -> MoodleQuestion:
    items = gapped(copy)
    weight = dict(zip((i.name for i in items), weights([item.marks for item in items]), strict=True))
    gaps = {item.name: gap(item, copy.keys[item.name]) for item in items}
    scaled = whole_weights and any(item.marks % 1 for item in items)
    in_text_order: list[Gap] = []

    def field(item: Item) -> str:
        in_text_order.append(gaps[item.name])
        label = marks_label(item, f", weight {weight[item.name]}" if scaled else "")
        if gaps[item.name].has_own_lines:
            return f"{label} {FIELD}"
        return f"{FIELD}&nbsp;{escape(unit_text(item))} {label}"

    hint = _HOW_TO_TYPE if any(isinstance(item, Number) for item in items) else ""
    if any(isinstance(item, Expression) for item in items):
        hint += f"<p><em>{HOW_TO_TYPE_A_FORMULA}</em></p>"
    if scaled:
        hint += "<p><em>Moodle scores each box out of its weight, and the question out of its marks.</em></p>"
    return MoodleQuestion(
        "cloze",
        _name(copy, f"{copy.question}."),
        without_gaps(pages.whole(copy, field) + hint + data),
        _total(items),
        _whole_solution(copy, pages),
        gaps=in_text_order,
    )


def _opening_essay(copy: Copy, item: Item, data: str, pages: Pages) -> MoodleQuestion:
    """Return the first essay of a question with no calculations, which sets out the whole question."""
    text = f"{pages.whole(copy, marks_label)}{data}<p><strong>Answer {item.label} here.</strong></p>"
    crib = pages.solution(copy, [item.name])
    return MoodleQuestion(
        "essay", _name(copy, item.label), text, item.marks, _whole_solution(copy, pages), crib
    )


def _essay(copies: Sequence[Copy], item: Item, pages: Pages) -> MoodleQuestion:
    first = copies[0]
    text = (
        f"<p><strong>Answer {item.label} here.</strong> It is part of question {first.question}, above.</p>"
    )
    text += _in_common([pages.own_words(copy, item) for copy in copies])
    whole = _in_common([pages.up_to(copy, item) + pages.after(copy, item) for copy in copies])
    cribs = [pages.solution(copy, [item.name]) for copy in copies]
    for_markers = _in_common(cribs) or (
        "<p><strong>Candidates have different numbers.</strong> This is the answer to one copy. The "
        f"candidate's own is in their attempt, under question {first.question}.</p>{cribs[0]}"
    )
    return MoodleQuestion(
        "essay",
        safe_name(f"{item.label} {first.template.title}"),
        text + folded("The whole question", whole),
        item.marks,
        _in_common(cribs) or f"<p>The model answer is under question {first.question}, above.</p>",
        for_markers,
    )


def _in_common(versions: Sequence[str]) -> str:
    """What every copy says, or nothing if they differ."""
    return versions[0] if len(set(versions)) == 1 else ""
