"""Typesetting with Typst."""

import re
import threading
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, cast

import typst

from quizgen.errors import QuizgenError
from quizgen.question.blocks import Figure
from quizgen.question.spans import spans
from quizgen.question.template import Template
from quizgen.question.text import GAP, Text
from quizgen.question.variant import Variant
from quizgen.render.contents import contents
from quizgen.render.documents import Document, preview_document
from quizgen.render.markup import bad_formula, printable
from quizgen.render.typst.markup import TypstMarkup
from quizgen.render.typst.maths import string
from quizgen.render.typst.source import Source, fragment, typst_source

_HERE = Path(__file__).parents[1]
_own = threading.local()


def preview_pdf(template: Template, variant: Variant) -> bytes:
    """One question, then its crib, then its data sheet."""
    return document_pdf(preview_document(template, variant))


def figure_png(figure: Figure, ppi: int = 144) -> bytes:
    """A figure on a white ground."""
    return _cropped(_picture(figure), "white", format="png", ppi=ppi)


def figure_pdf(figure: Figure) -> bytes:
    return _cropped(_picture(figure), "none")


def words_pdf(words: str) -> bytes:
    """One line of text, 1.1 em above its baseline and 0.45 em below."""
    return _cropped(f"#text(font: fonts, top-edge: 1.1em, bottom-edge: -0.45em, {string(words)})", "none")


def logo_pdf(logo: Path) -> bytes:
    return _cropped(f"#image({string(logo.name)}, height: 70pt)", "none", file=logo)


def document_pdf(document: Document) -> bytes:
    try:
        return compile_source(typst_source(document), document.cover_file)
    except typst.TypstError as error:
        _blame_a_formula(document)
        raise QuizgenError(f"'{document.title}' cannot be typeset: {error.message}.") from error


def compile_source(source: Source, file: Path | None = None, **options: Any) -> bytes:
    """The bare compile, on this thread's own compiler. Typst lets other threads run meanwhile."""
    # Only text can be handed to Typst; a logo or a cover it must read from its folder.
    root = file.absolute().parent if file else _HERE / "typst"
    if getattr(_own, "root", None) != root:
        _own.compiler = typst.Compiler(root=root, font_paths=_fonts(), ignore_system_fonts=True)
        _own.root = root
    # What Typst reads from its folder it parses once; what it is handed, every time.
    if file:
        source = {**_templates(), **source}
    return cast(bytes, _own.compiler.compile(source, **options))


def missing_characters(text: str) -> list[str]:
    """The characters of ``text`` that no font has."""
    unusual = dict.fromkeys(re.findall(r"[^\s -~¡-ž]", printable(text)))
    if not unusual or _can_show("".join(unusual)):
        return []
    return [character for character in unusual if not _can_show(character)]


@lru_cache(maxsize=4096)
def _can_show(characters: str) -> bool:
    # Some fonts are inside Typst, where only it can look; for an archival PDF it refuses a missing glyph.
    try:
        source = fragment(f"#text(font: fonts, {string(characters)})")
        compile_source(source, pdf_standards="a-2b", timestamp=0)
    except typst.TypstError:
        return False
    return True


@cache
def _templates() -> Source:
    return {path.name: path.read_bytes() for path in (_HERE / "typst").glob("*.typ")}


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts(include_system_fonts=False, font_paths=[_HERE / "fonts"])


def _picture(figure: Figure) -> str:
    return f"#svg({string(figure.svg)}, {string(printable(figure.alt))}, {figure.width}pt)"


def _cropped(markup: str, fill: str, **options: Any) -> bytes:
    page = f"#set document(date: none)\n#set page(width: auto, height: auto, margin: 0pt, fill: {fill})\n"
    try:
        return compile_source(fragment(page + markup), pdf_tags=False, **options)
    except typst.TypstError as error:
        raise QuizgenError(f"A picture cannot be drawn: {error.message}.") from error


def _blame_a_formula(document: Document) -> None:
    """Raise for the first formula that Typst refuses, if one is the cause."""
    markup = TypstMarkup(document.sheet)
    texts = (content for content in contents(document) if isinstance(content, Text))
    for kind, opening, body, closing in dict.fromkeys(span for text in texts for span in spans(text.source)):
        if kind in ("formula", "display"):
            try:
                compile_source(fragment(markup.text(Text(opening + GAP.sub("{1}", body) + closing))))
            except typst.TypstError as error:
                raise bad_formula(body, "its parts cannot be laid out. Write it more simply.") from error
