"""Scans as they really come."""

import subprocess
import sys
import time

import numpy as np
import pypdfium2 as pdfium
import pytest
from PIL import Image, ImageChops, ImageDraw, ImageOps

from quizgen import limits
from quizgen.scanning.simulation import copied, write_pdf
from tests.samples.tools import BOX, RIGHT, graded, ok, refused
from tests.scanning.scripts import AREA, LIGHT, VOLUME, WEIGHT, WHY, ScanDriver

ROW = 74
"""Pixels from one row to the next, at 200 dpi."""


def scaled_onto_letter_paper(picture):
    sheet = Image.new("L", (1700, 2200), 255)
    sheet.paste(picture.resize((1455, 2058), Image.Resampling.BILINEAR), (90, 60))
    return sheet


def photographed(picture):
    """From an angle, on a dark desk, with the paper curled and a shadow across it."""
    y, x = np.indices(picture.size[::-1], np.int32)
    curled = np.asarray(picture)[
        (y + 11 * np.sin(x / 1654 * np.pi)).astype(int).clip(0, picture.height - 1), x
    ]
    lit = Image.fromarray((30 + curled * (0.8 - 0.35 * x / 1654)).astype(np.uint8))
    corners = (-130, -130, -30, 2400, 1720, 2430, 1800, -60)
    return lit.transform((1500, 2000), Image.Transform.QUAD, corners, Image.Resampling.BILINEAR, fillcolor=50)


def torn(picture):
    ImageDraw.Draw(picture).polygon([(1654, 2339), (1250, 2339), (1654, 1950)], 0)
    return picture.rotate(1.5, Image.Resampling.BILINEAR, fillcolor=255)


def streaked(picture):
    """Down the fifth cell of every comb, where it would add a 1 to the weight."""
    ImageDraw.Draw(picture).line((570, 0, 570, picture.height), 90, 2)
    return picture


def back_of(picture, share):
    return ImageOps.mirror(picture).point(lambda grey: 255 - share * (255 - grey))


FAULTS = {
    "scaled onto the other paper size": scaled_onto_letter_paper,
    "cut short by the other paper size": lambda picture: picture.crop((0, 0, 1654, 2190)),
    "upside down and skewed": lambda picture: picture.rotate(
        177, Image.Resampling.BILINEAR, True, fillcolor=255
    ),
    "pale": lambda picture: picture.point(lambda grey: 175 + grey * 0.3),
    "dithered": lambda picture: picture.point(lambda grey: 25 + grey * 0.86).convert("1"),
    "black and white": lambda picture: picture.point(lambda grey: 255 * (grey > 150)).convert("1"),
    "black and white, with its lines black": lambda picture: picture.point(lambda grey: 255 * (grey > 200)),
    "mirrored": ImageOps.mirror,
    "streaked by the feeder": streaked,
    "torn at a corner": torn,
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_page_is_read_although_it_is(pile, fault):
    pile.scan(FAULTS[fault](pile.page().picture))
    assert pile.accepted() == RIGHT


def test_a_full_page_is_read_from_a_bowed_photo_or_with_its_back_showing_through(tmp_path):
    pile = ScanDriver(tmp_path, *[BOX] * 6, copies=2)
    answers = {f"{n}{label[1:]}": typed for n in range(1, 7) for label, typed in RIGHT.items()}
    del answers["6(c)"]  # It is on the next page.
    thin = pile.page(answers, "002").picture
    pile.scan(photographed(pile.page(answers).picture), ImageChops.multiply(thin, back_of(thin, 0.13)))
    assert pile.accepted() == pile.accepted("002") == answers


def test_an_empty_back_is_not_taken_for_its_front_and_a_black_page_is_named(pile):
    said = pile.scan(back_of(pile.page().picture, 0.07), Image.new("L", (800, 1100)))
    assert (said["read"], said["blank"], len(said["unreadable"])) == (0, 1, 1)
    assert pile.scan("--dismiss", "scan2.bmp")["unreadable"] == []


def test_a_streak_that_is_askew_is_never_a_digit(pile):
    pile.scan(streaked(pile.page().picture).rotate(1, Image.Resampling.BILINEAR, fillcolor=255))
    assert "other ink" in pile.items()[WEIGHT]["reason"]


def test_a_fax_is_read_and_what_quizgen_printed_is_no_scan(pile):
    fax = pile.page().picture.resize((1728, 1145), Image.Resampling.BILINEAR)
    fax.save(pile.exam / "fax.tif", dpi=(204, 98))
    assert pile.scan(pile.exam)["new"] == 1
    assert pile.accepted() == RIGHT


def test_a_spare_copy_that_nobody_wrote_on_hides_nothing(pile):
    pile.scan(pile.page({}), pile.page(who="002"))
    pile.scan(pile.page(), pile.page({}, "002"))
    assert pile.accepted() == pile.accepted("002") == RIGHT


def without_codes(picture):
    for x in (95, 1465):
        for y in (125, 2115):
            ImageDraw.Draw(picture).rectangle((x, y, x + 100, y + 90), 255)
    return picture


def test_a_sideways_photo_is_turned_and_a_page_with_no_code_is_assigned_by_hand(pile):
    picture = without_codes(pile.page().picture)
    exif = Image.Exif()
    exif[0x0112] = 6
    said = pile.scan(pile.save(picture.rotate(90, expand=True), ".jpg", exif=exif))
    (page,) = said["unreadable"]
    assert (page["place"], said["unscanned"], graded(pile.exam)) == ("scan1.jpg", ["001", "002"], {})
    with Image.open(pile.exam / "scans" / f"{page['id']}.jpg") as kept:
        assert kept.size == picture.size
    assert "has pages 1 to 1" in refused("scan", pile.exam, "--assign", page["id"], "002", 2)
    assert pile.scan("--assign", page["id"], "002", 1)["unreadable"] == []
    assert pile.accepted("002") == RIGHT
    # Nothing on the page says for certain where its prose is, so the marker is shown all of it.
    assert pile.items("002")[WHY]["working"] == [f"scan-{page['id']}-0-0-1050-1485.jpg"]


def test_a_page_that_was_assigned_to_the_wrong_candidate_can_be_taken_back(pile):
    (page,) = pile.scan(without_codes(pile.page(RIGHT | {WEIGHT: "5000"}).picture))["unreadable"]
    pile.scan("--assign", "scan1.bmp", "001", 1)
    said = pile.scan("--assign", page["id"], "002", 1)
    assert said["assigned"] == [{"id": page["id"], "candidate": "002", "page": 1}]
    assert (said["unscanned"], list(graded(pile.exam))) == (["001"], ["002"])
    assert len(pile.scan(pile.page(who="002"))["repeated"]) == 1
    assert WEIGHT not in pile.accepted("002")
    said = pile.scan("--dismiss", page["id"])
    assert (said["read"], said["repeated"], said["assigned"]) == (1, [], [])
    assert pile.accepted("002") == RIGHT
    assert page["id"] not in str(pile.items("002"))
    assert "has been read already, from scan2.bmp" in refused(
        "scan", pile.exam, "--assign", page["id"], "002", 1
    )


def test_an_answer_is_not_given_to_the_next_row(pile):
    """The feeder slips by a whole row, so that what was written for the volume lies where the area should."""
    picture = pile.page({VOLUME: "40", WEIGHT: "200"}).picture
    picture.paste(picture.crop((0, 360 + ROW, 1654, 2000)), (0, 360))
    pile.scan(picture)
    assert pile.accepted() == {}
    assert "could not be found" in pile.items()[AREA]["reason"]


def test_each_odd_page_is_named_and_a_second_scan_drops_nothing(pile, tmp_path):
    (tmp_path / "other").mkdir()
    other = ScanDriver(tmp_path / "other", BOX, copies=3)
    noise, page = np.random.default_rng(3), pile.page().picture
    blank = Image.new("L", page.size, 255)
    pages = [page, blank, other.page(who="003").picture, page.crop((220, 0, 1300, 2000))]
    write_pdf(batch := tmp_path / "batch.pdf", [copied(each, noise) for each in pages])
    said = pile.scan(batch)
    assert (said["read"], said["blank"]) == (1, 1)
    assert [each["place"] for each in said["foreign"] + said["unreadable"]] == [
        "batch.pdf, page 3",
        "batch.pdf, page 4",
    ]
    before = pile.items()
    assert pile.scan(batch)["known"] == 3
    again = pile.save(page, ".tif", save_all=True, append_images=[pile.page(who="002").picture])
    said = ok("scan", pile.exam, again).stdout
    assert "Repeated: 001, page 1, in scan1.tif, page 1; it is also in batch.pdf, page 1." in said
    assert pile.accepted() == pile.accepted("002") == RIGHT
    assert pile.items()[AREA] == before[AREA]


def test_two_copies_of_a_page_that_differ_go_to_a_person(pile):
    pile.scan(pile.page(), pile.page(RIGHT | {WEIGHT: "5000"}))
    assert set(pile.accepted()) == {AREA, VOLUME}
    assert "scanned twice" in pile.items()[WEIGHT]["reason"]
    assert pile.items()[LIGHT]["pending"]


def test_ink_that_was_added_to_a_scanned_pdf_is_seen(pile):
    write_pdf(path := pile.path / "plain.pdf", [copied(pile.page().picture, np.random.default_rng(1))])
    with pdfium.PdfDocument(path) as document:
        page = document[0]
        stroke = pdfium.raw.FPDFPageObj_CreateNewRect(470, 620, 3, 70)
        pdfium.raw.FPDFPath_SetDrawMode(stroke, pdfium.raw.FPDF_FILLMODE_WINDING, False)
        pdfium.raw.FPDFPageObj_SetFillColor(stroke, 0, 0, 0, 255)
        pdfium.raw.FPDFPage_InsertObject(page, stroke)
        page.gen_content()
        document.save(marked := pile.path / "marked.pdf")
    pile.scan(marked)
    assert "other ink" in pile.items()[VOLUME]["reason"]


def test_jbig2_is_warned_of(pile):
    write_pdf(path := pile.path / "small.pdf", [copied(Image.new("L", (80, 80)), np.random.default_rng(0))])
    assert pile.scan(path)["notices"] == []
    path.write_bytes(path.read_bytes().replace(b"/DCTDecode", b"/JBIG2Decode"))
    assert "can swap 6 and 8" in pile.scan(path)["notices"][0]


def test_a_bad_file_or_one_past_a_limit_is_refused_before_any_is_read(pile, monkeypatch):
    good = pile.save(pile.page())
    (bad := pile.path / "notes.pdf").write_bytes(b"%PDF-1.4 and no more")
    assert "notes.pdf: not a PDF, TIFF, JPEG or PNG file, or it is damaged" in refused(
        "scan", pile.exam, good, bad
    )
    assert "cannot be read" in refused("scan", pile.exam, good, pile.path / "none.jpg")
    monkeypatch.setattr(limits, "SCAN_PAGES", 1)
    assert "hold 2 pages" in refused("scan", pile.exam, good, good)
    monkeypatch.setattr(limits, "SCAN_PIXELS", 1000)
    assert "over 1,000 pixels" in refused("scan", pile.exam, good)
    assert graded(pile.exam) == {}


def test_a_kill_in_mid_scan_loses_nothing(tmp_path):
    pile = ScanDriver(tmp_path, copies=6)
    files = [pile.save(pile.page(who=who)) for who in pile.layouts]
    # Two threads, on any machine, so that some pages are done while others are still to come.
    program = "import quizgen.parallel as p; p.cores = lambda: 2; from quizgen.cli import main; main()"
    with subprocess.Popen([sys.executable, "-c", program, "scan", pile.exam, *files]) as process:
        while len(list(pile.exam.glob("scans/*.jpg"))) < 3 and process.poll() is None:
            time.sleep(0.005)
        process.kill()
    begun = graded(pile.exam)
    assert 0 < len(begun) < len(files)
    said = pile.scan(*files)
    assert (said["known"], said["read"], said["repeated"]) == (len(begun), len(files), [])
    assert [script["total"] for script in graded(pile.exam).values()] == [7] * len(files)


def test_the_demo_goes_from_made_up_handwriting_to_marks(tmp_path, monkeypatch):
    from quizgen.operations import demo_scan

    # Two of its twelve candidates, and the absentee.
    roster = tmp_path / "class.csv"
    roster.write_bytes(b"\n".join(demo_scan.ROSTER.read_bytes().splitlines()[:4]))
    monkeypatch.setattr(demo_scan, "ROSTER", roster)
    said = ok("demo", "--scan", "--out", tmp_path / "demo").stdout
    for each in ("Missing: ", "Repeated: ", "No page yet", " correct", "Scans page"):
        assert each in said
