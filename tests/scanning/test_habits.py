"""A reading is confident only if it accounts for all the ink in and round its row."""

from io import BytesIO

import numpy as np
import pypdfium2 as pdfium
import pytest
from PIL import Image

from quizgen.language import ENGLISH
from quizgen.scanning.answer_sheet import Heading, sheet_pdf
from quizgen.scanning.codes import PageName, code_svgs, find_codes
from quizgen.scanning.flattening import flatten
from quizgen.scanning.reading import read_page
from quizgen.scanning.sheet_layout import Field, Layout, paged
from quizgen.scanning.simulation import Page, copied
from tests.scanning.habits import LOOKS_LIKE, line, thousands_comma, tick_scribbled_out
from tests.scanning.scripts import tidy


def read(sheet_format, rows, seed=1):
    """Each of ``rows`` writes in one field of a page, which then goes through a copier."""
    fields = (
        Field("tick one", f"{n}(a)", options=("yes", "no"))
        if write is tick_scribbled_out
        else Field("number", f"{n}(a)", unit="kN")
        for n, write in enumerate(rows, 1)
    )
    layout, random = paged(Layout("a4", 8, tuple(fields), sheet_format)), np.random.default_rng(seed)
    pdf = sheet_pdf(Heading("Habits", ""), ENGLISH, layout, [code_svgs(PageName("A" * 6, "B" * 9, 1))])
    with pdfium.PdfDocument(pdf) as document:
        page = Page(document[0].render(200 / 72, grayscale=True).to_pil().copy(), random, tidy)
    for write, field in zip(rows, layout.fields, strict=True):
        write(page, layout, field, random)
    picture = Image.open(BytesIO(copied(page.picture, random)))
    (corners,) = find_codes(picture).values()
    readings = read_page(flatten(picture, layout, 1, corners), 1, ENGLISH).readings
    return [None if reading.doubt else reading.text for reading in readings]


def plain(text, sign=""):
    def write(page, layout, field, random):
        page.write(text, layout.comb(field))
        page.write(sign, [layout.sign(field)])

    return write


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("sheet_format", [1, 2])
def test_no_habit_is_read_with_confidence_as_what_it_looks_like(sheet_format, seed):
    habits = [*LOOKS_LIKE, *LOOKS_LIKE]
    *readings, control = read(sheet_format, [*habits, plain("625")], seed)
    assert [
        habit.__name__ for habit, text in zip(habits, readings, strict=True) if text == LOOKS_LIKE[habit]
    ] == []
    assert control == "625"


def test_a_minus_is_read_in_its_own_cell_or_in_the_comb_and_so_is_a_digit():
    rows = [plain("62.5", "-"), plain("   62.5", "-"), plain("-62.5"), plain("2.5", "6"), plain("-62.5", "-")]
    assert read(2, rows) == ["-62.5", "-62.5", "-62.5", "62.5", None]


def test_a_small_comma_is_not_taken_for_one_of_the_writers_points():
    def marked(text, tail):
        def write(page, layout, field, random):
            page.write(text, comb := layout.comb(field))
            x, y = comb[text.index(" ")].left + 16, comb[0].bottom - 9
            page.nib = 4
            line(page, (x, y), (x - tail / 3, y + tail))

        return write

    rows = [marked("83 810", 3.5), marked("83 810", 0.2), marked("6 2", 0.2), marked("7 5", 0.2)]
    assert read(2, rows) == [None, "83.810", "6.2", "7.5"]


def test_a_comma_before_three_digits_is_a_point_only_for_a_writer_who_uses_it_so():
    def comma_in(text):
        def write(page, layout, field, random):
            thousands_comma(page, layout, field, random)
            page.write(text, layout.comb(field))

        return write

    assert read(2, [thousands_comma, plain("9.260"), plain("6.2"), plain("7.5")]) == [
        None,
        "9.260",
        "6.2",
        "7.5",
    ]
    assert read(2, [thousands_comma, comma_in("     1"), comma_in("     2")]) == ["9.260", "9.2601", "9.2602"]
