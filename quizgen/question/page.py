"""Writing text, tables and figures: the part that questions and the data sheet share."""

import inspect
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from os import PathLike
from typing import Protocol
from urllib.parse import unquote

from quizgen import limits
from quizgen.question.blocks import Block, Paragraph, Table
from quizgen.question.pictures import drawn_figure, file_figure
from quizgen.question.spans import PICTURE, spans, stated_width
from quizgen.question.text import GAP, Named, Text, bind, number

_dedented = lru_cache(maxsize=8192)(inspect.cleandoc)


class Drawing(Protocol):
    """A ``Sketch``, a ``Plot``, or anything else that can give an SVG picture."""

    alt: str

    def size(self) -> tuple[float, float]: ...

    def svg(self) -> str: ...


class MatplotlibFigure(Protocol):
    def savefig(self, fname: str) -> None: ...


class Page:
    """Collects blocks. Text is Markdown with LaTeX maths and ``{{ name }}`` gaps."""

    def __init__(self, *, writing: bool = True) -> None:
        # Drawing a key and marking a script need numbers alone, and skip the cost of words.
        self._writing = writing
        self._writing_crib = writing
        self._names: dict[str, Named] = {}
        self._blocks: list[Block] = []

    def let(self, **values: float | str) -> None:
        """Name intermediate values for the text that follows. A name can be used again."""
        for name, value in values.items():
            self._names[name] = Named(value)

    def text(self, markdown: str, *, crib: bool = False) -> None:
        """Add text. With ``crib``, it stands in the crib alone."""
        if self._writing:
            self._add(Paragraph(self._bind(markdown, crib), crib))

    def table(
        self,
        header: Sequence[str | float],
        rows: Iterable[Sequence[str | float]],
        caption: str = "",
        *,
        crib: bool = False,
    ) -> None:
        """Add a table whose cells are numbers or text."""
        if not self._writing:
            return
        head, *body = (tuple(self._cell(cell, crib) for cell in row) for row in (header, *rows))
        if any(len(row) != len(head) for row in body):
            raise ValueError(f"each row of the table needs {len(head)} cells, as its header has.")
        self._add(Table(head, tuple(body), self._bind(caption, crib), crib))

    def figure(
        self,
        draw: Callable[[], Drawing | MatplotlibFigure] | str | PathLike[str],
        caption: str = "",
        *,
        alt: str = "",
        width: float | None = None,
        crib: bool = False,
    ) -> None:
        """Add a PNG, JPEG, SVG or PDF file from the template's folder, or what the function ``draw`` gives.

        ``draw`` is called only when a page is made, never while marking. ``width`` is in points.
        """
        if not (callable(draw) or isinstance(draw, str | PathLike)):
            raise TypeError("a figure is given as a function or a file's name: write figure(lambda: ...).")
        if width is not None and not (isinstance(width, int | float) and 10 <= width <= 1000):
            raise ValueError("a figure's width is in points, from 10 to 1000. A page is 440 wide.")
        if self._writing_crib if crib else self._writing:
            alt = self._filled(alt, crib)
            figure = drawn_figure(draw, alt, width) if callable(draw) else file_figure(draw, alt, width)
            self._add(replace(figure, caption=self._bind(caption, crib), crib_only=crib))

    def _add(self, block: Block) -> None:
        self._blocks.append(block)

    def _bind(self, markdown: str, crib: bool) -> Text:
        text = bind(_dedented(markdown), self._names, crib=crib)
        if "![" not in text.source:
            return text
        images = [PICTURE.fullmatch(span.body) for span in spans(text.source) if span.kind == "picture"]
        if not images:
            return text
        if len(images) > limits.PICTURES:
            raise ValueError(f"a text can have {limits.PICTURES} pictures at the most. Split it.")
        pictures = (
            file_figure(
                self._filled(unquote(image["path"].strip("<> ")), crib),
                self._filled(image["alt"], crib),
                stated_width(image),
            )
            for image in filter(None, images)
        )
        return replace(text, pictures=tuple(pictures))

    def _filled(self, words: str, crib: bool) -> str:
        """Plain words, with their gaps filled."""
        values = iter(bind(words, self._names, crib=crib).values)
        return GAP.sub(lambda _: next(values).plain(), words)

    def _cell(self, cell: str | float, crib: bool) -> Text:
        return self._bind(cell, crib) if isinstance(cell, str) else Text("{{ cell }}", (number(cell),))
