"""Scripts that are odd as a whole, and moving or withdrawing their pages."""

import json
import zipfile

import numpy as np
import pytest
from PIL import Image

from quizgen import limits
from quizgen.scanning.simulation import copied, write_pdf
from tests.samples.tools import BOX, RIGHT, graded, ok, refused
from tests.scanning.scripts import AREA, WHY, ScanDriver


def odd(said):
    return {one["candidate"]: one["codes"] for one in said["odd"]}


def undo_last(pile, words):
    events = json.loads(ok("history", pile.exam, "--json").stdout)["events"]
    ok("history", pile.exam, "--undo", [one for one in events if words in one["text"]][-1]["number"])


def give_nothing(pile, who="001"):
    """Be a marker who passes every blank, and gives the written part nothing."""
    for label in [*RIGHT, WHY]:
        ok("override", pile.exam, who, label, 0, "--reason", "blank")


@pytest.fixture(scope="module")
def varied(tmp_path_factory):
    return ScanDriver(tmp_path_factory.mktemp("varied"), *['template = "box"'] * 2, copies=3)


def test_swapped_sheets_are_noticed_and_can_be_swapped_back_and_that_undone(varied, tmp_path):
    pile = varied.copy_to(tmp_path)
    first, second = pile.key("001"), pile.key("002")
    said = pile.scan(pile.page(second, "001"), pile.page(first, "002"), pile.page(pile.key("003"), "003"))
    assert odd(said) == {"001": ["fits"], "002": ["fits"]}
    assert "fit another paper, 002’s" in said["odd"][0]["why"]
    assert graded(pile.exam)["001"]["holds"] == ["A person will look at the whole answer sheet."]
    assert odd(pile.scan("--swap", "001", "002")) == {}
    assert [set(pile.accepted(who)) for who in ("001", "002")] == [set(first), set(second)]
    assert graded(pile.exam)["001"]["holds"] == []
    undo_last(pile, "moved out of this script")
    assert odd(pile.scan()) == {"001": ["fits"], "002": ["fits"]}


def test_a_page_that_was_read_can_be_moved_and_put_back(varied, tmp_path):
    pile = varied.copy_to(tmp_path)
    (page,) = pile.scan(saved := pile.save(pile.page(pile.key("002"), "001")))["pages"]
    assert "say that it is page 1" in refused("scan", pile.exam, "--assign", page["id"], "002", 2)
    said = pile.scan("--assign", page["id"], "002", 1)
    assert (odd(said), list(graded(pile.exam))) == ({}, ["002"])
    assert set(pile.accepted("002")) == set(pile.key("002"))
    assert pile.scan(saved)["pages"][0]["candidate"] == "002"
    assert odd(pile.scan("--restore", page["id"])) == {"001": ["fits"]}
    assert list(graded(pile.exam)) == ["001"]


def test_an_unused_sheet_is_no_final_zero_and_is_withdrawn_with_its_marks(pile):
    assert odd(pile.scan(pile.page({}))) == {"001": ["blank"]}
    give_nothing(pile)
    assert graded(pile.exam)["001"]["final"] is False
    said = pile.scan("--dismiss", "001")
    assert (said["odd"], said["unscanned"], graded(pile.exam)) == ([], ["001", "002"], {})
    undo_last(pile, "was withdrawn")
    assert odd(pile.scan()) == {"001": ["blank"]}
    give_nothing(pile)
    assert pile.scan("--accept", "001")["odd"] == []
    assert graded(pile.exam)["001"]["final"] is True
    undo_last(pile, "passed as it stands")
    assert graded(pile.exam)["001"]["final"] is False
    assert "not among the odd ones" in refused("scan", pile.exam, "--accept", "002")


def test_a_sheet_marked_absent_is_withdrawn_unless_it_is_written_on(tmp_path):
    pile = ScanDriver(tmp_path, BOX, BOX, head="look_at_working = 2", copies=2)
    (front, *backs), (written, *_) = pile.pages({}), pile.pages(who="002")
    for page in (front, written):
        page.tick(pile.layout.absent())
    pile.scan(front, written)
    said = pile.scan(*backs)
    assert (odd(said), said["unscanned"]) == ({"002": ["absent"]}, ["001"])
    assert len(said["withdrawn"]) == pile.layout.pages > 1
    assert odd(pile.scan("--restore", "001"))["001"] == ["blank"]


def test_a_pale_pen_that_black_and_white_loses_is_no_final_zero_and_a_grey_scan_mends_it(pile):
    page = pile.page({})
    page.shade = 150
    for label, typed in RIGHT.items():
        page.answer(pile.layout, pile.field(label), typed)
    assert odd(pile.scan(page.picture.point(lambda grey: 255 * (grey > 128)).convert("1"))) == {
        "001": ["blank"]
    }
    assert odd(pile.scan(page)) == {}
    assert pile.accepted() == RIGHT


def test_a_page_of_faint_writing_is_odd(pile):
    page = pile.page({})
    page.shade = 195
    for label, typed in RIGHT.items():
        page.answer(pile.layout, pile.field(label), typed)
    assert "pale" in odd(pile.scan(page))["001"]
    assert pile.accepted() == {}


def test_answers_at_the_foot_of_the_sheet_are_pointed_out(pile):
    page = pile.page({AREA: "40"})
    page.write("200", [pile.layout.line(20, 300 + 26 * n, 26) for n in range(3)])
    assert odd(pile.scan(page)) == {"001": ["outside"]}


@pytest.fixture(scope="module")
def full(tmp_path_factory):
    return ScanDriver(tmp_path_factory.mktemp("full"), *[BOX] * 6, copies=1)


ALL_RIGHT = {f"{n}{label[1:]}": typed for n in range(1, 7) for label, typed in RIGHT.items()}


@pytest.mark.parametrize(("rows", "grows"), [(2, False), (4, False), (4, True)])
def test_a_feeder_that_stalls_gives_no_answer_to_another_item(full, tmp_path, rows, grows):
    pile = full.copy_to(tmp_path)
    # Only the first two questions are answered, and four rows on, their answers would be right again.
    picture = pile.page({label: typed for label, typed in ALL_RIGHT.items() if label < "3"}).picture
    stall, start, end = 74 * rows, 656, picture.height if grows else 2060 - 74 * rows
    stalled = picture.crop((0, 0, picture.width, picture.height + stall * grows))
    stalled.paste(picture.crop((0, start, picture.width, end)), (0, start + stall))
    assert "lost" in odd(pile.scan(stalled))["001"]
    assert [label for label in pile.accepted() if label >= "3"] == []


def test_a_photo_that_bows_badly_is_to_be_taken_again(full, tmp_path):
    pile = full.copy_to(tmp_path)
    flat = pile.page(ALL_RIGHT).picture
    y, x = np.indices(flat.size[::-1], np.int32)
    bowed = np.asarray(flat)[(y + 47 * np.sin(x / 1654 * np.pi)).astype(int).clip(0, flat.height - 1), x]
    (script,) = pile.scan(Image.fromarray(bowed))["odd"]
    assert "photograph it again, lying flat" in script["why"]
    assert pile.scan(flat)["odd"] == []
    assert set(pile.accepted()) == {field.label for field in pile.layout.on(1)}


@pytest.mark.parametrize("top", [0, 69, 139])
def test_a4_is_read_when_it_was_printed_at_full_size_on_letter(full, tmp_path, top):
    """From the top, the middle or the foot of the page, with a margin of 4 mm that a printer cannot reach."""
    pile = full.copy_to(tmp_path)
    letter = Image.new("L", (1700, 2200), 255)
    letter.paste(pile.page(ALL_RIGHT).picture.crop((0, top + 32, 1654, top + 2168)), (23, 32))
    pile.scan(letter)
    assert set(pile.accepted()) == {field.label for field in pile.layout.on(1)}


@pytest.mark.parametrize("turn", [0, 90])
def test_both_pages_of_an_a3_spread_are_read_once(pile, turn):
    spread = Image.new("L", (3308, 2339), 255)
    spread.paste(pile.page().picture, (0, 0))
    spread.paste(pile.page(who="002").picture, (1654, 0))
    write_pdf(
        path := pile.path / "a3.pdf", [copied(spread.rotate(turn, expand=True), np.random.default_rng(4))]
    )
    assert [page["place"][:-2] for page in pile.scan(path)["pages"]] == ["a3.pdf, page 1, part"] * 2
    assert pile.accepted() == pile.accepted("002") == RIGHT
    assert (pile.scan(path)["known"], pile.scan()["repeated"]) == (1, [])


def test_a_zip_of_scans_is_read_and_a_bad_one_refused(pile, monkeypatch):
    with zipfile.ZipFile(path := pile.path / "scans.zip", "w") as archive:
        archive.write(saved := pile.save(pile.page(), ".png"), "../day 1/front.png")
        archive.writestr("__MACOSX/._front.png", "litter")
        archive.writestr("log.txt", "1 page")
    assert [page["place"] for page in pile.scan(path)["pages"]] == ["scans.zip: ../day 1/front.png"]
    assert (pile.accepted(), pile.scan(saved)["known"]) == (RIGHT, 1)
    with zipfile.ZipFile(bad := pile.path / "bad.zip", "w") as archive:
        archive.writestr("notes.txt", "none")
    assert "holds no PDFs or pictures" in refused("scan", pile.exam, bad)
    with zipfile.ZipFile(bad, "a") as archive:
        archive.writestr("torn.pdf", "%PDF-1.4")
    assert "bad.zip: torn.pdf: not a PDF" in refused("scan", pile.exam, bad)
    bad.write_bytes(path.read_bytes()[:5000])
    assert "damaged zip" in refused("scan", pile.exam, bad)
    monkeypatch.setattr(limits, "DROPPED_BYTES", 1000)
    assert "which is the limit" in refused("scan", pile.exam, path)
