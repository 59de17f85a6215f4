"""A candidate's answer sheet as a PDF."""

from collections.abc import Iterator, Sequence
from functools import cache
from importlib.resources import files

from quizgen.assessment.candidate import Candidate
from quizgen.assessment.paper import Paper
from quizgen.items import Number
from quizgen.language import decimals, say, speaking
from quizgen.render.fitting import Sheet
from quizgen.render.markup import printable
from quizgen.render.solution import unit_text
from quizgen.render.typst.markup import TypstMarkup
from quizgen.render.typst.maths import string
from quizgen.render.typst.pdf import compile_source
from quizgen.render.typst.source import fragment
from quizgen.scanning import sheet_layout as measures
from quizgen.scanning.handwriting import CELL
from quizgen.scanning.sheet_layout import Box, Field, Layout, middle

_GAP = 24
"""Between a code and the words beside it."""


def sheet_pdf(paper: Paper, who: Candidate, layout: Layout, codes: Sequence[Sequence[str]]) -> bytes:
    """``codes`` are the SVG pictures for the four corners of each page."""
    with speaking(paper.spoken()):
        writer = _Writer(paper, layout)
        pages = ["\n".join(writer.page(who, number, each)) for number, each in enumerate(codes, 1)]
    width, height = layout.size
    title, language = string(printable(paper.title)), string(paper.spoken().code[:2])
    main = f'#import "answer_sheet.typ": *\n#show: sheet.with({width}, {height}, {title}, {language})\n'
    source = fragment(main + "#{\n" + "\npagebreak()\n".join(pages) + "\n}")
    return compile_source(source | {"answer_sheet.typ": _template()}, pdf_tags=False)


@cache
def _template() -> bytes:
    return (files(__package__) / "answer_sheet.typ").read_bytes()


def _place(box: Box) -> str:
    return f"{box.left}, {box.top}, {box.right - box.left}, {box.bottom - box.top}"


class _Writer:
    def __init__(self, paper: Paper, layout: Layout) -> None:
        self._title = paper.title
        self._layout = layout
        self._markup = TypstMarkup(Sheet.of(paper))

    def _words(self, *texts: str) -> str:
        return ", ".join(f"[{self._markup.text(text)}]" for text in texts)

    def page(self, who: Candidate, number: int, codes: Sequence[str]) -> Iterator[str]:
        layout, fields = self._layout, self._layout.on(number)
        corners = layout.codes()
        for corner, svg in zip(corners, codes, strict=True):
            yield f"code({corner.left}, {corner.top}, {measures.CODE}, {string(svg)})"
        left, right = corners[0].right + _GAP, corners[1].left - _GAP
        page = say("Answer sheet, page {page} of {pages}", page=number, pages=layout.pages)
        whose = say("Candidate {id}", id=who.id)
        words = self._words(self._title, page, whose, who.name)
        yield f"head({left}, {corners[0].top}, {right - left}, {words})"
        if any(field.aligned for field in fields[:1]):
            yield from self._columns(fields, right)
        yield from self._advice(fields, Box(left, corners[3].top + 2, right, corners[3].bottom))
        for before, field in zip([None, *fields], fields, strict=False):
            if before and before.label.partition("(")[0] != field.label.partition("(")[0]:
                yield f"rule({measures.LABEL}, {middle(field.row) - measures.PITCH / 2}, 80)"
            yield from self._field(field)

    def _columns(self, fields: list[Field], right: int) -> Iterator[str]:
        columns = [(measures.COMB, 200, say("Answer"))]
        if number := next((field for field in fields if field.kind == "number"), None):
            columns.append((self._layout.power(number)[0].left - 40, 240, say("Power of ten, if needed")))
        left = self._layout.correction(0).left
        for x, width, words in (*columns, (left, right - left, say("Correction"))):
            yield f"column({x}, {measures.TOP - 16}, {width}, {self._words(words)})"

    def _advice(self, fields: list[Field], box: Box) -> Iterator[str]:
        kinds = {field.kind for field in fields}
        advice = [say("Write in dark ink, and keep the corners clean.")]
        if "number" in kinds:
            advice.append(
                say("Put one character in each cell. The minus sign and the decimal mark each take a cell.")
            )
            digits = ", ".join(map(string, decimals("−1.25") + " "))
            name, means = self._words(say("Example")), f"[{self._markup.text(decimals('−0.00125'))}]"
            place = _place(box._replace(left=box.right - 240))
            yield f'example({place}, {name}, ({digits}), ("−", "3", " "), {means})'
            box = box._replace(right=box.right - 260)
        if any(field.aligned for field in fields):
            advice.append(
                say("To change an answer, strike it out and write the new one in the correction box.")
            )
        if "prose" in kinds:
            advice.append(say("If you need more room, say so in the box and go on in the answer booklet."))
        yield f"advice({_place(box)}, {self._words(' '.join(advice))})"

    def _field(self, field: Field) -> Iterator[str]:
        layout, y = self._layout, middle(field.row)
        label = say("Working for {number}", number=field.label) if field.kind == "working" else field.label
        place = _place(Box(measures.LABEL, y - 19, measures.COMB - 30, y + 19))
        yield f"words({place}, {self._words(label)}, wraps: {str(field.kind == 'working').lower()})"
        if not field.aligned:
            yield f"frame({_place(layout.space(field))})"
            return
        half = measures.ANCHOR // 2
        for row in field.lines:
            for x in (*layout.anchors(), *[measures.ODD_MARK] * (row % 2)):
                yield f"mark({x - half}, {middle(row) - half}, {measures.ANCHOR})"
        last = layout.correction(field.lines[-1])
        yield f"frame({_place(layout.correction(field.row)._replace(bottom=last.bottom))})"
        if field.kind == "number":
            yield from self._number(field)
        for option, (box, name) in zip(
            field.options, layout.ticks(field) if field.options else (), strict=True
        ):
            yield f"frame({_place(box)})"
            yield f"words({_place(name)}, {self._words(option)}, wraps: {str(len(option) > 24).lower()})"

    def _number(self, field: Field) -> Iterator[str]:
        comb, power = self._layout.comb(field), self._layout.power(field)
        for cells in (comb, power):
            yield f"at({cells[0].left}, {cells[0].top}, cells({len(cells)}, {CELL[0]}, {CELL[1]}))"
        between = power[0]._replace(left=comb[-1].right + 6, right=power[0].left - 6)
        yield f"words({_place(between)}, text(0.9em, fill: quiet)[×10], side: center)"
        if field.unit:
            unit = unit_text(Number("", "", 0, unit=field.unit))
            yield f"words({_place(self._layout.unit(field))}, {self._words(unit)})"
