"""Markdown with maths and gaps, converted once to a back end's markup and then only filled in."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby
from typing import TYPE_CHECKING

from quizgen.errors import QuizgenError
from quizgen.language import ENGLISH, Language, speaking
from quizgen.language.decimals import with_comma
from quizgen.language.money import is_money
from quizgen.question.blanks import Blank
from quizgen.question.blocks import Figure
from quizgen.question.spans import PICTURE, Span, stated_width
from quizgen.question.text import Text, Value
from quizgen.render.markdown import Parsed, parse
from quizgen.render.maths.standard import standard
from quizgen.render.maths.tokens import GAP, STAND_IN
from quizgen.units.conversion import pretty

if TYPE_CHECKING:
    from markdown_it.tree import SyntaxTreeNode

_PLACES = re.compile(rf"({STAND_IN}|70714\d{{4}}41707)")
"""Of gaps, and of pictures."""
_UNPRINTABLE = re.compile("[\x00-\t\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_LONG_WORD = re.compile("[!-~]{33,}")
_STARTS_A_TERM = re.compile(
    r"(?:^|[=<>(\[{|,;:&^_]|\\(?:\\|[lg]eq?|neq?|approx|sim|to|Rightarrow|q?quad|sqrt|[dt]?frac))$"
)
_TAKES_AN_ARGUMENT = re.compile(r"(?:[\^_}]|\\[dt]?frac|\\sqrt)\s*\{\s*$")
_AFTER_DIVISION = re.compile(r"(?:/|\\div)$")
_BEFORE_POWER = re.compile(r"\s*\^(?!\s*\{?\s*\\circ)")


@dataclass(frozen=True, slots=True)
class Grid:
    """A Markdown table, header first."""

    rows: Sequence[Sequence[str]]
    """In the back end's markup."""
    typed: Sequence[Sequence[str]]
    """About as long as each cell will print."""
    sides: Sequence[str]
    """For each column: ``left``, ``center``, ``right``, or empty if the author does not say."""


class Dialect(ABC):
    """How one back end writes each construct. Arguments named ``inner`` are already in its markup."""

    @property
    def language(self) -> Language:
        """The language, which sets the decimal mark and how money is written."""
        return ENGLISH

    @abstractmethod
    def words(self, text: str) -> str:
        """Any text, escaped so that it stays text."""

    @abstractmethod
    def maths(self, tex: str, display: bool) -> str:
        """A formula whose stand-ins are left bare. Raises ``ValueError`` if it will not convert."""

    @abstractmethod
    def value_in_maths(self, value: Value, bracketed: bool) -> str: ...

    @abstractmethod
    def wrap(self, tag: str, inner: str) -> str:
        """The markup for the meaning of p, em, strong, u, sup, sub, code, pre, blockquote, br, hr, h1 or h2.

        A ``picture`` is a paragraph of pictures alone.
        """

    @abstractmethod
    def picture(self, figure: Figure) -> str: ...

    @abstractmethod
    def table(self, grid: Grid) -> str: ...

    def link(self, address: str, inner: str) -> str | None:
        """Return a link, or None where one cannot be followed; its address is then printed after it."""
        return None

    def blank(self, blank: Blank, inside: Sequence[str]) -> str:
        """A box in a line or a table. As plain words it is about as long as it prints."""
        line = "_" * max(3, round(2 * blank.width) - len(blank.text) - 3)
        label = f"{blank.text}\xa0" if blank.text else ""
        unit = f"\xa0{blank.unit}" if blank.unit else ""
        return (
            self.words(f"[{label}") + ("\xa0/\xa0".join(inside) or self.words(line)) + self.words(f"]{unit}")
        )

    def finish(self, markup: str) -> str:
        """A whole text, once its gaps are filled."""
        return markup

    @abstractmethod
    def listing(self, entries: Sequence[str], start: int | None) -> str:
        """A list, numbered from ``start`` or bulleted."""

    @abstractmethod
    def stack(self, blocks: Sequence[str], inline: bool) -> str:
        """Blocks one below another."""


@dataclass(frozen=True, slots=True)
class _Slot:
    index: int
    in_maths: bool = False
    bracket_negative: bool = False
    """As in 5 − (−3) and (−3)²."""
    bracket_power: bool = False
    """As in 1/(2 × 10⁻⁵)."""

    def fill(self, text: Text, dialect: Dialect) -> str:
        value = text.values[self.index]
        if isinstance(value, Blank):
            return _blank(value, dialect)
        if dialect.language.comma and (value.is_number or value.authored):
            value = replace(value, text=with_comma(value.text))
        if not self.in_maths:
            if not is_money(value.unit and pretty(value.unit)):
                return dialect.words(value.plain())
            with speaking(dialect.language):
                return dialect.words(value.plain())
        bracketed = (self.bracket_negative and value.text[:1] == "-") or (
            self.bracket_power and value.exponent != 0
        )
        return dialect.value_in_maths(value, bracketed and value.is_number)


def _blank(blank: Blank, dialect: Dialect) -> str:
    inside = [convert(text, dialect, inline=True) for text in blank.inside]
    if blank.framed:
        return dialect.blank(blank, inside)
    offered = dialect.words(" / ").join(inside) or (blank.unit and dialect.words(blank.unit))
    pointer = dialect.words("→\xa0") + dialect.wrap("em", dialect.words(blank.text))
    if offered:
        pointer += dialect.words("\xa0(") + offered + dialect.words(")")
    return pointer + (blank.marks and dialect.words(f"\xa0{blank.marks}"))


@dataclass(frozen=True, slots=True)
class _PictureSlot:
    index: int

    def fill(self, text: Text, dialect: Dialect) -> str:
        return dialect.picture(text.pictures[self.index])


def convert(text: Text | str, dialect: Dialect, *, inline: bool = False) -> str:
    """``text`` in a back end's markup. With ``inline``, paragraphs are left unwrapped."""
    text = Text(text) if isinstance(text, str) else text
    stencil = _stencil(text.source, bool(text.values), bool(text.pictures), dialect, inline)
    return dialect.finish(
        "".join([piece if isinstance(piece, str) else piece.fill(text, dialect) for piece in stencil])
    )


def literal(words: str) -> Text:
    """Words from a paper file or a roster, which are never read as Markdown."""
    return Text("{{ words }}", (Value(words, is_number=False),))


def printable(text: str) -> str:
    """``text`` without control characters, and with places to break a word too long for any line."""
    text = _UNPRINTABLE.sub(" ", text)
    return _LONG_WORD.sub(lambda word: "\u200b".join(re.findall(".{1,12}", word[0])), text)


def bad_formula(tex: str, cause: object) -> QuizgenError:
    quoted = " ".join(GAP.sub("{{ … }}", tex).split())
    quoted = quoted if len(quoted) <= 300 else f"{quoted[:300]}…"
    why, _, cure = GAP.sub("{{ … }}", str(cause)).strip().partition(". ")
    return QuizgenError(
        f"The formula ${quoted}$ cannot be typeset ({why.rstrip('.')}). {cure or 'Correct its LaTeX.'}"
    )


@lru_cache(maxsize=8192)
def _stencil(
    source: str, has_gaps: bool, has_pictures: bool, dialect: Dialect, inline: bool
) -> tuple[str | _Slot | _PictureSlot, ...]:
    try:
        parsed = parse(source, has_gaps)
    except ValueError as error:
        raise QuizgenError(f"The text that starts '{source[:40]}' is too long: {error}") from error
    writer = _Writer(dialect, parsed, has_pictures)
    markup = writer.blocks(parsed.tree, inline)
    if not (has_gaps or has_pictures):
        return (markup,)
    return tuple(writer.slot(piece) if n % 2 else piece for n, piece in enumerate(_PLACES.split(markup)))


def _index(stand_in: str) -> int:
    return int(stand_in[5:9])


def _slot_in_maths(stand_in: str, before: str, after: str) -> _Slot:
    # Braces that merely surround the gap show nothing, so what lies outside them decides.
    while before.rstrip().endswith("{") and after.lstrip().startswith("}"):
        if _TAKES_AN_ARGUMENT.search(before) and not _BEFORE_POWER.match(after.lstrip()[1:]):
            break
        before, after = before.rstrip()[:-1], after.lstrip()[1:]
    before = re.sub(r"(?:\s|\\[,;:!])+$", "", before)
    raised = bool(_BEFORE_POWER.match(after))
    return _Slot(
        _index(stand_in),
        in_maths=True,
        bracket_negative=raised or not _STARTS_A_TERM.search(before),
        bracket_power=raised or bool(_AFTER_DIVISION.search(before)),
    )


class _Writer:
    """One walk over one source, which notes how each gap in a formula is placed."""

    def __init__(self, dialect: Dialect, parsed: Parsed, has_pictures: bool) -> None:
        self._slots: dict[str, _Slot | _PictureSlot] = {}
        self._dialect = dialect
        self._parsed = parsed
        self._has_pictures = has_pictures

    def slot(self, stand_in: str) -> str | _Slot | _PictureSlot:
        """Return what fills a stand-in's place, or its own digits if the author happened to write them."""
        is_gap = GAP.fullmatch(stand_in) and _index(stand_in) < self._parsed.gaps
        return self._slots.get(stand_in, _Slot(_index(stand_in)) if is_gap else stand_in)

    def blocks(self, parent: "SyntaxTreeNode", inline: bool) -> str:
        written = [block for node in parent.children for block in self._block(node, inline)]
        return self._dialect.stack(written, inline)

    def _block(self, node: "SyntaxTreeNode", inline: bool) -> Iterator[str]:
        dialect = self._dialect
        if node.type == "paragraph":
            yield from self._paragraph(node.children[0].children, inline or node.hidden)
        elif node.type == "heading":
            tag = "strong" if inline else min(node.tag, "h2")
            yield dialect.wrap(tag, self._spans(node.children[0].children))
        elif node.type in ("bullet_list", "ordered_list"):
            start = int(node.attrs.get("start", 1)) if node.type == "ordered_list" else None
            yield dialect.listing([self.blocks(entry, False) for entry in node.children], start)
        elif node.type == "fence":
            lines = self._parsed.as_written(node.content).rstrip("\n").split("\n")
            kept = (self._words(re.sub("(?<![^ ]) ", "\xa0", line)) for line in lines)
            yield dialect.wrap("pre", dialect.wrap("br", "").join(kept))
        elif node.type == "table":
            yield dialect.table(self._grid(node))
        else:
            yield dialect.wrap(node.tag, self.blocks(node, False))

    def _grid(self, table: "SyntaxTreeNode") -> Grid:
        rows = [row.children for section in table.children for row in section.children]
        lines = [[cell.children[0] for cell in row] for row in rows]
        return Grid(
            [[self._spans(line.children) for line in row] for row in lines],
            [[_roughly(self._parsed.as_written(line.content)) for line in row] for row in lines],
            [str(cell.attrs.get("style", "")).removeprefix("text-align:") for cell in rows[0]],
        )

    def _kind(self, node: "SyntaxTreeNode") -> str:
        return self._parsed.aside(node).kind if node.type == "aside" else node.type

    def _paragraph(self, nodes: Sequence["SyntaxTreeNode"], bare: bool) -> Iterator[str]:
        kinds = {
            self._kind(node)
            for node in nodes
            if node.type == "aside" or node.children or node.content.strip()
        }
        if kinds == {"picture"} and self._has_pictures and not bare:
            yield self._dialect.wrap("picture", self._spans(nodes))
            return
        for displayed, run in groupby(nodes, lambda node: self._kind(node) == "display"):
            if displayed:
                yield from (self._formula(self._parsed.aside(node).body, True) for node in run)
            elif inner := self._spans(list(run), trim=True):
                yield inner if bare else self._dialect.wrap("p", inner)

    def _spans(self, nodes: Sequence["SyntaxTreeNode"], trim: bool = False) -> str:
        written = []
        runs = [
            (is_words, list(run))
            for is_words, run in groupby(nodes, lambda node: node.type in ("text", "softbreak"))
        ]
        for n, (is_words, run) in enumerate(runs):
            if not is_words:
                written += [self._span(node) for node in run]
                continue
            words = "".join(" " if node.type == "softbreak" else node.content for node in run)
            words = words.lstrip(" ") if trim and n == 0 else words
            words = words.rstrip(" ") if trim and n == len(runs) - 1 else words
            if words:
                words = words.replace(" = ", "\xa0=\xa0")
                words = with_comma(words) if self._dialect.language.comma else words
                written.append(self._words(_curled(words, opens=n == 0)))
        return "".join(written)

    def _words(self, text: str) -> str:
        """Escape words, but not the stand-ins among them, whose values are escaped by themselves."""
        pieces = enumerate(GAP.split(text))
        return "".join(piece if n % 2 else self._dialect.words(piece) for n, piece in pieces if piece)

    def _span(self, node: "SyntaxTreeNode") -> str:
        if node.type == "aside":
            aside = self._parsed.aside(node)
            return self._picture(aside) if aside.kind == "picture" else self._formula(aside.body, False)
        if node.type == "code_inline":
            return self._dialect.wrap("code", self._words(self._parsed.as_written(node.content)))
        if node.type != "link":
            inner = self._spans(node.children)
            return inner if node.tag == "span" else self._dialect.wrap(node.tag, inner)
        address = str(node.attrs["href"])
        if node.markup == "autolink":
            inner = self._words(node.children[0].content)
            return self._dialect.link(address, inner) or inner
        inner = self._spans(node.children)
        return self._dialect.link(address, inner) or inner + self._words(
            f" ({address.removeprefix('mailto:')})"
        )

    def _picture(self, aside: Span) -> str:
        if not self._has_pictures:
            return self._words(f"[{image['alt']}]" if (image := PICTURE.match(aside.body)) else aside.body)
        index = [aside for aside in self._parsed.asides if aside.kind == "picture"].index(aside)
        self._slots[stand_in := f"70714{index:04d}41707"] = _PictureSlot(index)
        return stand_in

    def _formula(self, source: str, display: bool) -> str:
        try:
            tex = standard(source, self._dialect.language.comma)
            for gap in GAP.finditer(tex):
                if _index(gap[0]) < self._parsed.gaps:
                    self._slots[gap[0]] = _slot_in_maths(gap[0], tex[: gap.start()], tex[gap.end() :])
            return self._dialect.maths(GAP.sub(r"{\1}", tex), display)
        except ValueError as error:
            raise bad_formula(source, error) from error


def _roughly(markdown: str) -> str:
    """Markdown with about as many characters as it prints."""
    words = PICTURE.sub(_as_wide, GAP.sub("0000", markdown))
    return re.sub(r"[$*`{}^_]", "", re.sub(r"\\[a-zA-Z]+", "x", words))


def _as_wide(picture: re.Match[str]) -> str:
    try:
        return "x" * round((stated_width(picture) or 176) / 5.5)
    except ValueError:
        return picture[0]


def _curled(words: str, opens: bool) -> str:
    """Typographer's quotation marks. ``opens`` says that nothing stands before these words."""
    start = r"(?:^|(?<=[\s(\[]))" if opens else r"(?<=[\s(\[])"
    words = re.sub(start + "'", "‘", re.sub(start + '"', "“", words))
    return words.replace('"', "”").replace("'", "’")
