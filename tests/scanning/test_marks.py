"""Read blind, then check: what a reading may earn, and what waits for a person."""

from pathlib import Path

import numpy as np
import pytest

from tests.samples.tools import BOX, RIGHT, graded, ok, write_rows
from tests.scanning.scripts import AREA, LIGHT, VOLUME, WEIGHT, WHY, ScanDriver


def test_right_and_carried_answers_pass_and_every_loss_waits_for_a_person(pile):
    pile.scan(pile.page({AREA: "28", VOLUME: "140", WEIGHT: "3500"}), pile.page(who="002"))
    items = pile.items()
    assert [(each["typed"], each["verdict"]) for each in list(items.values())[:4]] == [
        ("28", "review"),
        ("140", "carried"),
        ("3500", "review"),
        ("", "review"),
    ]
    assert "perimeter" not in items[AREA]["reason"]
    assert pile.accepted("002") == RIGHT
    write_rows(pile.path / "read.csv", [["candidate", "item", "marks", "read as"], ["001", AREA, "", "28"]])
    area = graded(pile.exam, None, "--review", pile.path / "read.csv")["001"]["items"][AREA]
    assert (area["verdict"], area["pending"]) == ("slip", False)


def test_a_power_of_ten_and_a_decimal_comma_are_read_on_a_paper_that_uses_commas(tmp_path):
    pile = ScanDriver(tmp_path, head='decimal_mark = ","', copies=1)
    page = pile.page({AREA: "40.00"})
    for label, digits, power in ((VOLUME, "2000", "-1"), (WEIGHT, "  4,0", "3")):
        page.write(digits, pile.layout.comb(pile.field(label)))
        page.write(power, pile.layout.power(pile.field(label)))
    pile.scan(page)
    assert pile.accepted() == {AREA: "40,00", VOLUME: "2000e-1", WEIGHT: "4,0e3"}


def test_every_kind_of_item_has_its_place(tmp_path):
    pile = ScanDriver(
        tmp_path, 'template = "every-kind"', bank=Path(__file__).parents[1] / "items" / "bank", copies=1
    )
    items = list(pile.folder.load().entries["001"].items())
    keys = {item.label: item.key_to_type() for item in items if item.kind in ("choice", "select")}
    for item in items:
        if item.kind == "choice":
            keys[item.label] = pile.field(item.label).options[item.options.index(item.choice)]
    written = [item.label for item in items if item.kind in ("word", "expression")]
    pile.scan(*pile.pages(keys | dict.fromkeys(written, "words")))
    assert pile.accepted() == keys
    assert {pile.items()[label]["reason"] for label in written} == {
        "A person reads this answer from the answer sheet."
    }


def spoil(pile, page, how):
    layout, field = pile.layout, pile.field(VOLUME)
    comb = layout.comb(field)
    if how == "struck out":
        page.draw([np.array([(-2, 0.1), (2, -0.1)])], comb[1].grown(40, 0))
    elif how == "overwritten":
        page.write("7", comb)
    elif how == "corrected":
        page.write("1", [layout.correction(field.row)])
    elif how == "inked after its unit":
        page.write("3", [layout.unit(field)._replace(left=680, right=710)])
    else:
        turn = np.linspace(0, 2 * np.pi, 40)
        page.draw([np.column_stack([3.4 * np.cos(turn), 0.95 * np.sin(turn)])], comb[1].grown(90, 0))


@pytest.mark.parametrize("how", ["struck out", "overwritten", "corrected", "inked after its unit", "ringed"])
def test_a_right_answer_goes_to_a_person_if_it_is(pile, how):
    spoil(pile, page := pile.page(), how)
    pile.scan(page)
    items = pile.items()
    assert (items[VOLUME]["pending"], items[AREA]["verdict"]) == (True, "correct")


@pytest.mark.parametrize(("marks", "earned"), [("thick cross", 1), ("blacked out", 0), ("both", 0)])
def test_a_thick_cross_is_a_tick_and_a_doubtful_tick_waits(pile, marks, earned):
    page = pile.page(RIGHT | {LIGHT: "yes, no" if marks == "both" else ""})
    (yes, _), _ = pile.layout.ticks(pile.field(LIGHT))
    page.nib = {"thick cross": 7, "blacked out": 24}.get(marks)
    if page.nib:
        page.draw([np.array([(-0.4, -0.4), (0.4, 0.4)]) * (side, 1) for side in (1, -1)], yes)
    pile.scan(page)
    light = pile.items()[LIGHT]
    assert (light["marks"], light["pending"]) == (earned, not earned)


def test_a_missing_page_is_named_and_is_no_zero_even_in_an_optional_question(tmp_path):
    pile = ScanDriver(tmp_path, *[BOX] * 8, head="choose = 1", copies=2)
    first, second, *_ = pile.pages()
    said = ok("scan", pile.exam, pile.save(first)).stdout
    assert "Missing: 001, page 2." in said
    assert "No page yet, and so no mark: 002." in said
    marks = graded(pile.exam)
    assert list(marks) == ["001"]
    last = marks["001"]["items"]["8(a)"]
    assert (last["pending"], last["reason"]) == (True, "Page 2 of the answer sheet has not been scanned.")
    assert {"candidate": "001", "page": 2} not in pile.scan("--not-handed-in", "001", 2)["missing"]
    assert pile.items()["8(a)"]["verdict"] == "blank"
    pile.scan(second)
    assert pile.items()["8(a)"]["pending"]


def test_working_goes_with_its_question_and_the_total_waits_for_it(tmp_path):
    pile = ScanDriver(tmp_path, BOX, BOX, head="look_at_working = 2", copies=1)
    answers, working = pile.pages(RIGHT | {"1": "working", WHY: "prose"})
    pile.scan(answers)
    assert graded(pile.exam)["001"]["holds"] == ["Page 2 of the answer sheet has not been scanned."]
    pile.scan(working)
    script = graded(pile.exam)["001"]
    assert script["holds"] == []
    assert [len(script["items"][label]["working"]) for label in (AREA, WHY, "2(a)")] == [1, 1, 0]


def test_a_sheet_follows_its_candidate_through_a_rename(pile):
    page = pile.page()
    ok("candidates", pile.exam, "--rename", "001=002", "--rename", "002=001")
    ok("sheets", pile.exam)
    assert pile.scan(page)["unscanned"] == ["001"]
    assert pile.accepted("002") == RIGHT
