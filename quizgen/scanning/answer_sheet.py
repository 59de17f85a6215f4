"""A candidate's answer sheet as a PDF, and its bare rows, with which a scan is compared."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from quizgen.items import Number
from quizgen.language import Language, decimals, say, speaking
from quizgen.question.blocks import Figure
from quizgen.render.fitting import Sheet
from quizgen.render.markup import printable
from quizgen.render.solution import unit_text
from quizgen.render.typst.markup import TypstMarkup
from quizgen.render.typst.maths import string
from quizgen.render.typst.pdf import compile_source
from quizgen.render.typst.source import fragment
from quizgen.scanning.handwriting import CELL
from quizgen.scanning.sheet_layout import ANCHOR, CODE, NUMBER_ROW, PITCH, POINTS, RIGHT, Box, Field, Layout

_GAP = 24
"""Between a code and the words beside it."""
_FOR_PRINT, _FOR_COMPARING = "luma(175), luma(70)", "rgb(255, 0, 0), black"
"""The colours of lines and of quiet words. A black-and-white scan turns grey words black."""
_USUAL_TYPE, _LARGE_TYPE = 10, 12
"""Points, before a large-print sheet is enlarged."""


@dataclass(frozen=True, slots=True)
class Heading:
    """What stands at the top of each page."""

    title: str
    whose: str
    name: str = ""
    signed: bool = True
    """It has a place for a signature, which an anonymous script must not have."""
    by_exam_number: bool = False
    """On an unnamed sheet, it is their exam number that candidates write."""
    advice: str = ""
    """In place of what a candidate is told."""


def sheet_pdf(
    heading: Heading,
    language: Language,
    layout: Layout,
    codes: Sequence[Sequence[str]],
    figures: Mapping[str, Figure] | None = None,
) -> bytes:
    """Return a whole sheet. ``codes`` are the SVG pictures for the four corners of each page.

    ``figures`` are those to be drawn on, by the label of their written part.
    """
    with speaking(language):
        writer = _Writer(layout, language, figures)
        pages = [list(writer.page(heading, number, svgs)) for number, svgs in enumerate(codes, 1)]
    return _compiled(heading.title, language, layout, pages, _FOR_PRINT)


def rows_pdf(language: Language, layout: Layout, number: int) -> bytes:
    """Return the anchored rows of one page alone, with their words in black and their lines in red."""
    with speaking(language):
        calls = list(_Writer(layout, language).rows(number, aligned_only=True))
    return _compiled("", language, layout, [calls], _FOR_COMPARING)


def _compiled(title: str, language: Language, layout: Layout, pages: list[list[str]], colours: str) -> bytes:
    size = layout.scale * (_LARGE_TYPE if layout.large else _USUAL_TYPE)
    settings = (*layout.size, string(printable(title)), string(language.code[:2]), size)
    main = f'#import "answer_sheet.typ": *\n#show: sheet.with({", ".join(map(str, settings))})\n'
    body = "\npagebreak()\n".join("\n".join(calls) for calls in pages)
    own = {
        "answer_sheet.typ": _template(),
        "settings.typ": f"#let zoom = {layout.scale}\n#let (lines, quiet) = ({colours})".encode(),
    }
    return compile_source(fragment(main + "#{\n" + body + "\n}") | own, pdf_tags=False)


@cache
def _template() -> bytes:
    return (files(__package__) / "answer_sheet.typ").read_bytes()


def _place(box: Box) -> str:
    return f"{box.left}, {box.top}, {box.right - box.left}, {box.bottom - box.top}"


def _cells(cells: Sequence[Box]) -> str:
    return f"at({cells[0].left}, {cells[0].top}, cells({len(cells)}, {CELL[0]}, {CELL[1]}))"


class _Writer:
    def __init__(
        self, layout: Layout, language: Language, figures: Mapping[str, Figure] | None = None
    ) -> None:
        self._figures = figures or {}
        self._layout = layout
        self._sheet = Sheet(layout.paper, language=language)
        self._markup = TypstMarkup(self._sheet)

    def _words(self, *texts: str) -> str:
        return ", ".join(f"[{self._markup.text(text)}]" for text in texts)

    def _two_lines(self, first: str, second: str) -> str:
        """Break the line here, since a word that is too long to wrap would run on into the cells."""
        return f"{self._words(first)} + linebreak() + {self._words(second)}"

    def page(self, heading: Heading, number: int, codes: Sequence[str]) -> Iterator[str]:
        layout, fields = self._layout, self._layout.on(number)
        corners = layout.codes()
        for corner, svg in zip(corners, codes, strict=True):
            yield f"picture({corner.left}, {corner.top}, {CODE}, {string(svg)})"
        head = Box(corners[0].right + _GAP, corners[0].top, corners[1].left - _GAP, corners[0].bottom)
        yield from self._head(heading, number, head)
        first = fields[0].row if fields else 0
        if number == 1 and layout.asks_number:
            yield from self._asking_for_number(heading)
        if number == 1 and layout.example_row is not None:
            first = layout.example_row
            yield from self._example(Field("number", "", row=first))
        if any(field.aligned for field in fields[:1]):
            yield from self._columns(fields, first)
        yield from self.rows(number)
        foot = head._replace(top=corners[3].top + 2, bottom=corners[3].bottom)
        yield f"advice({_place(foot)}, {self._words(heading.advice or self._advice(fields))})"

    def _head(self, heading: Heading, number: int, box: Box) -> Iterator[str]:
        page = say("Answer sheet, page {page} of {pages}", page=number, pages=self._layout.pages)
        yield f"head({box.left}, {box.top}, {box.right - box.left}, {self._words(heading.title, page)})"
        absent = self._layout.absent() if number == 1 and not heading.advice else None
        signature = Box(box.right - 400, box.top + 30, box.right - 150, box.bottom)
        right = box.right if not absent else signature.left - 12 if heading.signed else signature.right
        words = self._words(heading.whose, heading.name)
        yield f"whose({box.left}, {box.top + 26}, {right - box.left}, {words})"
        if not absent:
            return
        if heading.signed:
            yield f"frame({_place(signature)})"
            yield f"note({signature.left + 5}, {signature.top + 1}, 200, 18, {self._words(say('Signature'))})"
        yield f"frame({_place(absent)})"
        beside = Box(signature.right + 8, absent.top - 4, absent.left - 8, absent.bottom + 4)
        yield f"note({_place(beside)}, {self._words(say('Invigilator: tick if absent'))}, side: right)"

    def _asking_for_number(self, heading: Heading) -> Iterator[str]:
        layout = self._layout
        label = layout.label(NUMBER_ROW)._replace(right=layout.measures.comb - 10)
        asked = say("Your exam number") if heading.by_exam_number else say("Your candidate number")
        first, _, last = asked.rpartition(" ")
        yield f"words({_place(label)}, strong({self._two_lines(first, last)}))"
        beside = layout.correction(NUMBER_ROW)._replace(left=layout.anchors()[1] + 16)
        advice = say("Write it clearly, one character in each cell, from the left.")
        yield f"note({_place(beside)}, {self._words(advice)})"

    def _example(self, field: Field) -> Iterator[str]:
        layout = self._layout
        row = layout.label(field.row)._replace(right=RIGHT)
        yield f"shade({_place(row.grown(6, 3))})"
        yield f"words({_place(layout.label(field.row))}, emph({self._words(say('Example'))}))"
        yield from self._number(field)
        cells = [layout.sign(field), *layout.comb(field)[:4], *layout.power(field)[:2]]
        for character, cell in zip(decimals("−1.25") + "−3", filter(None, cells), strict=True):
            yield f"sample({_place(cell)}, {self._words(character)})"
        means = say("This means {number}.", number=decimals("−0.00125"))
        yield f"words({_place(row._replace(left=layout.anchors()[1] + 12))}, emph({self._words(means)}))"

    def _columns(self, fields: list[Field], row: int) -> Iterator[str]:
        layout, measures = self._layout, self._layout.measures
        columns = [(measures.left, 200, say("Answer"))]
        if number := next((field for field in fields if field.kind == "number"), None):
            columns = [(measures.left + 10, 26, "±"), (measures.comb, 200, say("Answer"))]
            columns.append((layout.power(number)[0].left - 40, 240, say("Power of ten, if needed")))
        left = layout.correction(0).left
        last = say("Copy this") if fields[0].prompt else say("Correction")
        for x, width, words in (*columns, (left, RIGHT - left, last)):
            yield f"note({x}, {layout.top + row * PITCH - 19}, {width}, 18, {self._words(words)})"

    def _advice(self, fields: list[Field]) -> str:
        kinds = {field.kind for field in fields}
        advice = [say("Give your answers on this sheet, in its boxes, and in dark ink.")]
        if "number" in kinds:
            advice.append(
                say("Put one character in each cell. The minus sign and the decimal mark each take a cell.")
            )
            advice.append(say("Use the unit that is printed, and no mark between thousands."))
        if any(field.aligned for field in fields):
            advice.append(
                say("To change an answer, strike it out and write the new one in the correction box.")
            )
        if "prose" in kinds:
            advice.append(say("If you need more room, say so in the box and go on in the answer booklet."))
        return " ".join(advice)

    def rows(self, number: int, *, aligned_only: bool = False) -> Iterator[str]:
        layout, fields = self._layout, self._layout.on(number)
        half = ANCHOR // 2
        for row in layout.anchored_rows(number):
            for x in (*layout.anchors(), *[layout.measures.odd_mark] * (row % 2)):
                yield f"mark({x - half}, {layout.middle(row) - half}, {ANCHOR})"
        if number == 1 and layout.asks_number:
            yield _cells(layout.number())
        for before, field in zip([None, *fields], fields, strict=False):
            if (
                before
                and not field.prompt
                and before.label.partition("(")[0] != field.label.partition("(")[0]
            ):
                yield f"rule({layout.measures.label[0]}, {layout.middle(field.row) - PITCH / 2}, 80)"
            if field.aligned or not aligned_only:
                yield from self._field(field)

    def _field(self, field: Field) -> Iterator[str]:
        layout, label = self._layout, self._words(field.label)
        if field.kind == "working":
            label = self._two_lines(*say("Working for {number}", number=field.label).partition(" ")[::2])
        yield f"words({_place(layout.label(field.row))}, {label})"
        if not field.aligned:
            yield f"frame({_place(layout.space(field))})"
            if figure := self._figures.get(field.label) if field.has_figure else None:
                yield from self._figure(figure, layout.space(field).grown(-10, -10))
            return
        correction = layout.correction(field.row)._replace(bottom=layout.correction(field.lines[-1]).bottom)
        if field.prompt:
            yield f"words({_place(correction)}, text(1.3em, {self._words(field.prompt)}))"
        else:
            yield f"frame({_place(correction)})"
        if field.kind == "number":
            yield from self._number(field)
            return
        for option, (box, name) in zip(field.options, layout.ticks(field), strict=True):
            yield f"frame({_place(box)})"
            yield f"words({_place(name)}, {self._words(option)}, wraps: {str(len(option) > 24).lower()})"

    def _figure(self, figure: Figure, room: Box) -> Iterator[str]:
        """Draw a figure at the size that it has on the paper, if there is room."""
        widest = min(room.right - room.left, (room.bottom - room.top) * figure.width / figure.height)
        width = min(widest, figure.width / POINTS)
        yield f"picture({room.left}, {room.top}, {width:.1f}, {string(self._sheet.lettered(figure).svg)})"

    def _number(self, field: Field) -> Iterator[str]:
        comb, power = self._layout.comb(field), self._layout.power(field)
        yield from map(_cells, (comb, power))
        if sign := self._layout.sign(field):
            yield _cells([sign])
        between = power[0]._replace(left=comb[-1].right + 6, right=power[0].left - 6)
        yield f"words({_place(between)}, text(0.9em, fill: quiet)[×10], side: center)"
        if field.unit:
            unit = unit_text(Number("", "", 0, unit=field.unit))
            yield f"words({_place(self._layout.unit(field))}, {self._words(unit)})"
