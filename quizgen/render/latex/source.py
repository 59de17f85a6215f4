"""A document as LaTeX that a department can edit, and compiling it with pdflatex."""

import re
import shutil
import subprocess
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, partial
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory

import pylatex

from quizgen.cures import cure
from quizgen.errors import QuizgenError
from quizgen.question.blocks import Figure, Table
from quizgen.question.text import Text
from quizgen.render.documents import FOLIO, Document, data_calls
from quizgen.render.fitting import MARGIN, Sheet, columns
from quizgen.render.flow import Argument, Call
from quizgen.render.latex.markup import LatexMarkup, for_pdflatex, picture_name
from quizgen.render.markup import convert
from quizgen.render.typst.pdf import figure_pdf, logo_pdf, words_pdf

PICTURES = "figures"
"""The folder of pictures, beside the folder that holds the ``.tex`` file."""
PACKAGES = "texlive-latex-base texlive-latex-recommended texlive-fonts-recommended lmodern"
_PASSES = 4
_PATIENCE = 120
"""Seconds for one pass."""
_HEAD_AND_FOOT = {"top": "64bp", "bottom": "72bp", "headheight": "20bp", "headsep": "16bp"}


@dataclass(frozen=True, slots=True)
class LatexSource:
    tex: str
    pictures: dict[str, Callable[[], bytes]]
    """How to make each PDF that it includes, by a file name that changes with the content."""


def latex_source(document: Document) -> LatexSource:
    sheet = document.sheet
    writer = _Writer(sheet)
    tex = pylatex.Document(
        documentclass="article" if sheet.size <= 12 else "extarticle",
        document_options=[f"{sheet.size}pt", f"{sheet.page}paper"],
        geometry_options=_margins(sheet),
        page_numbers=False,
    )
    tex.preamble.append(pylatex.NoEscape(_page_template()))
    tex.preamble.append(pylatex.Command("graphicspath", pylatex.NoEscape(f"{{../{PICTURES}/}}")))
    counters = {"{page}": Call("thepage", ("",)), "{pages}": Call("lastpage", ("",))}
    words = re.split(r"(\{pages?\})", sheet.language.wording(FOLIO))
    folio = [counters.get(word) or Call("mbox", (word,)) for word in words if word]
    opening = Call("pages", (document.footer, document.banner, folio))
    for calls in ([opening], *document.parts, data_calls(document.data, sheet)):
        tex.append(pylatex.NoEscape(writer.calls(calls)))
    return LatexSource(tex.dumps(), writer.pictures)


def _margins(sheet: Sheet) -> dict[str, str]:
    if not sheet.margin:
        return {"hmargin": f"{MARGIN}bp", **_HEAD_AND_FOOT}
    return {"margin": f"{sheet.margin}bp", "headheight": "20bp", "headsep": "8bp", "footskip": "22bp"}


def compile_latex(path: Path, pictures: Iterable[str], pdflatex: str) -> bytes:
    """Compile a copy of the file at ``path``, as many times as its page count and tables need."""
    try:
        with TemporaryDirectory(prefix="quizgen-") as scratch:
            work, copies = Path(scratch, "work"), Path(scratch, PICTURES)
            work.mkdir()
            copies.mkdir()
            shutil.copyfile(path, work / "main.tex")
            for name in pictures:
                shutil.copyfile(path.parent.parent / PICTURES / name, copies / name)
            for _ in range(_PASSES):
                if "Rerun" not in _one_pass(pdflatex, work, path):
                    break
            return (work / "main.pdf").read_bytes()
    except (OSError, subprocess.TimeoutExpired) as error:
        raise QuizgenError(
            f"{path}: pdflatex could not be run on it ({error}).{cure('other_engine')}"
        ) from error


def _one_pass(pdflatex: str, work: Path, path: Path) -> str:
    command = [pdflatex, "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", "main.tex"]
    done = subprocess.run(command, cwd=work, stdin=subprocess.DEVNULL, capture_output=True, timeout=_PATIENCE)
    log = done.stdout.decode("utf-8", "replace")
    if done.returncode == 0:
        return log
    cause = re.search(r"^! (.*)", log, re.MULTILINE)
    place = re.search(r"^l\.(\d+) (.*)", log, re.MULTILINE)
    if cause and "not found" in cause[1]:
        raise QuizgenError(f"{path}: {cause[1]} Install it (on Debian: {PACKAGES}).{cure('other_engine')}")
    where = f", line {place[1]}, at '{place[2]}'" if place else ""
    raise QuizgenError(
        f"{path}{where}: pdflatex stopped ({cause[1] if cause else f'status {done.returncode}'}). "
        f"Correct the template's LaTeX.{cure('other_engine')}"
    )


@cache
def _page_template() -> str:
    folder = files("quizgen.render.latex")
    return "".join((folder / name).read_text(encoding="utf-8") for name in ("page.tex", "maths.tex"))


class _Writer:
    def __init__(self, sheet: Sheet) -> None:
        self.pictures: dict[str, Callable[[], bytes]] = {}
        self._sheet = sheet
        self._markup = LatexMarkup(sheet)

    def calls(self, calls: Iterable[Call]) -> str:
        return for_pdflatex("\n".join(map(self._call, calls)) + "\n", self._foreign)

    def _call(self, call: Call) -> str:
        return f"\\{call.name}" + "".join(f"{{{self._argument(argument)}}}" for argument in call.arguments)

    def _argument(self, value: Argument) -> str:
        if isinstance(value, str):
            return self._markup.words(value)
        if isinstance(value, Text):
            return self._text(value)
        if isinstance(value, list):
            return "".join(map(self._call, value))
        if isinstance(value, Figure):
            self._keep(value)
            return self._markup.picture(value)
        if isinstance(value, Path):
            return self._picture(
                value.read_bytes(), value.read_bytes if value.suffix == ".pdf" else partial(logo_pdf, value)
            )
        return self._table(value) if isinstance(value, Table) else str(value)

    def _text(self, text: Text, inline: bool = False) -> str:
        for picture in text.pictures:
            self._keep(picture)
        return convert(text, self._markup, inline=inline)

    def _keep(self, figure: Figure) -> None:
        figure = self._sheet.lettered(figure)
        self._picture(figure.svg.encode(), partial(figure_pdf, figure))

    def _foreign(self, words: str) -> str:
        return rf"\foreign{{{self._picture(words.encode(), partial(words_pdf, words))}}}"

    def _picture(self, content: bytes, make: Callable[[], bytes]) -> str:
        name = picture_name(content)
        self.pictures[name] = make
        return name

    def _table(self, table: Table) -> str:
        rows = [[self._text(cell, inline=True) for cell in row] for row in (table.header, *table.rows)]
        return self._markup.cells(*columns(table, self._sheet), rows, len(table.rows) >= 12)
