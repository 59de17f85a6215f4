"""Marking a mistake once for the whole class, at the command line and on the Mistakes page."""

import json
import math

import lxml.html
import pytest

from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db
from quizgen.store.stored_marks import stale_scripts
from tests.samples.tools import make_exam, ok, refused, write_rows
from tests.web.driver import ExamDriver, text_of

BAR = """# A bar
@input F [kN] = 21 to 89 step 1
@input d [mm] = 13.1 to 39.9 step 0.2

A bar of diameter {{ d }} carries {{ F }}.

(a) Find its area.
@answer A [mm^2] = pi*d^2/4 (2 marks)
    ask: The area

(b) Find the stress.
@answer sigma [MPa] = F/A (4 marks)
"""
AREAS = {
    "right": lambda d: math.pi * d * d / 4,
    "not squared": lambda d: math.pi * d / 4,
    "out by 1.37": lambda d: 1.37 * math.pi * d * d / 4,
}
CLASS = ["right"] * 5 + ["not squared"] * 4 + ["out by 1.37"] * 3


def hand_in(exam, kinds):
    rows = [["candidate", "1(a)", "1(b)"]]
    for (who, entry), kind in zip(Folder(exam).load().entries.items(), kinds, strict=False):
        force, diameter = (given.value for given in entry.questions[0].inputs.values())
        area = f"{AREAS[kind](diameter):#.3g}"
        rows.append([who, area, f"{1000 * force / float(area):#.3g}"])
    ok("grade", exam, write_rows(exam.parent / "answers.csv", rows))


@pytest.fixture
def exam(tmp_path):
    (bank := tmp_path / "bank").mkdir()
    (bank / "bar.md").write_text(BAR, encoding="utf-8")
    made = make_exam(tmp_path, 'template = "bar"', copies=13, bank=bank)
    hand_in(made, CLASS)
    return made


def listed(exam, *options):
    return json.loads(ok("mistakes", exam, *options, "--json").stdout)["mistakes"]


def scripts(exam):
    return json.loads(ok("grade", exam, "--json").stdout)["candidates"]


def totals(exam):
    return [script["total"] for script in scripts(exam)]


def test_the_class_is_grouped_by_cause_and_by_ratio_commonest_first(exam):
    squared, ratio = listed(exam)
    assert (squared["count"], squared["item"], squared["explained"], squared["lost"]) == (4, "1(a)", True, 4)
    assert (ratio["count"], ratio["ratio"], ratio["explained"], ratio["check_key"]) == (3, 1.37, False, False)
    told = {"id": squared["id"], "text": "This is what you get if d is not squared.", "inferred": True}
    assert [script["items"][0]["mistake"] for script in scripts(exam)] == [None] * 5 + [told] * 4 + [None] * 3
    assert f"{squared['id']}   1(a), 4 of 12" in ok("mistakes", exam).stdout


def test_a_price_holds_for_everybody_and_for_later_scripts_and_can_be_taken_back(exam):
    squared, ratio = (group["id"] for group in listed(exam))
    before = totals(exam)
    assert "4 totals would move" in ok("mistakes", exam, "--give", f"{squared}=0.75", "--dry-run").stdout
    assert totals(exam) == before == [6] * 5 + [5] * 4 + [4] * 3

    ok("mistakes", exam, "--give", f"{squared}=75%", "--give", f"{ratio}=0.25", "--comment", "See the notes.")
    hand_in(exam, [*CLASS, "out by 1.37"])
    assert totals(exam) == [6] * 5 + [5.5] * 4 + [4.5] * 4
    assert [(group["share"], group["comment"]) for group in listed(exam)].count((0.25, "See the notes.")) == 1
    assert "was given 75% for the whole class" in ok("history", exam).stdout

    ok("regrade", exam)
    ok("mistakes", exam, "--give", f"{ratio}=clear")
    assert totals(exam) == [6] * 5 + [5.5] * 4 + [4] * 4


def test_a_persons_mark_stands(exam):
    squared = listed(exam)[0]
    ok("override", exam, squared["candidates"][0], "1(a)", 2, "--reason", "A slip of the pen")
    ok("mistakes", exam, "--give", f"{squared['id']}=0")
    assert totals(exam)[5:9] == [6, 4, 4, 4]


@pytest.mark.parametrize(
    ("option", "words"),
    [("{}=2", "from 0 to 1"), ("{}=nan", "from 0 to 1"), ("{}", "has no share"), ("{}x=1", "Did you mean")],
)
def test_a_bad_price_changes_nothing(exam, option, words):
    squared, ratio = (group["id"] for group in listed(exam))
    assert words in refused("mistakes", exam, "--give", f"{ratio}=1", "--give", option.format(squared))
    assert [group["share"] for group in listed(exam)] == [None, None]


def test_a_mistake_as_common_as_the_key_puts_the_key_in_doubt(exam):
    hand_in(exam, ["right"] * 2 + ["out by 1.37"] * 10)
    assert "Check the key" in ok("mistakes", exam).stdout
    (group,) = listed(exam)
    ok("mistakes", exam, "--give", f"{group['id']}=1")
    assert {item["verdict"] for script in scripts(exam) for item in script["items"]} == {"correct"}
    assert "Correct the key" in refused("mistakes", exam, "--write", group["id"])


def test_a_priced_mistake_becomes_a_named_slip_with_the_same_marks(exam):
    question = exam.parent / "bank" / "bar.md"
    squared, ratio = (group["id"] for group in listed(exam))
    assert "share first" in refused("mistakes", exam, "--write", squared)
    ok("mistakes", exam, "--give", f"{squared}=0.75", "--give", f"{ratio}=0.25")
    assert "comment first" in refused("mistakes", exam, "--write", ratio)
    ok("mistakes", exam, "--give", f"{ratio}=0.25", "--comment", "It costs $5 * 2.", "--write", ratio)
    ok("mistakes", exam, "--write", squared)
    assert "already" in refused("mistakes", exam, "--write", squared)
    assert question.read_text(encoding="utf-8").count("\n    slip (") == 2

    before = totals(exam)
    ok("regrade", exam)
    assert totals(exam) == before
    assert [(group["inferred"], group["text"]) for group in listed(exam)] == [
        (False, "This is what you get if d is not squared."),
        (False, "It costs $5 * 2."),
    ]


def test_an_older_exam_keeps_its_marks_until_a_method_share_is_stated(exam):
    content = json.loads((exam / "exam.json").read_text(encoding="utf-8"))
    (exam / "exam.json").write_text(json.dumps(content | {"rules": 2}), encoding="utf-8")
    ok("regrade", exam)
    assert all(script["items"][0]["marks"] == 0 for script in scripts(exam)[5:])
    assert "--method-share" in ok("mistakes", exam).stderr
    ok("regrade", exam, "--method-share", 0.25)
    assert totals(exam)[5:9] == [4.5] * 4
    ok("regrade", exam)
    assert totals(exam)[5:9] == [4.5] * 4


def test_the_page_shows_what_will_move_and_applies_undoes_and_writes_it(tmp_path):
    driver = ExamDriver(tmp_path, questions={"bar": BAR})
    hand_in(driver.path, ["not squared", "not squared", "right"])
    lecturer = driver.lecturer()
    (link,) = lxml.html.fromstring(lecturer.get("/lecturer/mistakes").text).xpath("//ol//a/@href")
    page = lecturer.get(link)
    assert "Made by 2 of the 3" in text_of(page)
    assert "is not a share" in text_of(lecturer.send(page, {"share": "150"}))

    asking = lecturer.send(page, {"share": "75", "comment": "<b>Square it.</b>"})
    assert "2 totals go up" in text_of(asking) and "007: from 5 to 5.5" in text_of(asking)
    assert driver.graded()["1(a)"].marks == 1
    page = lecturer.send(asking)
    assert "This mistake earns 75%" in text_of(page) and "<b>Square" not in page.text
    with open_marks_db(driver.folder) as marks_db:
        assert stale_scripts(marks_db) == set()
    assert (driver.graded()["1(a)"].marks, driver.graded()["1(a)"].mistake.comment) == (
        1.5,
        "<b>Square it.</b>",
    )

    page = lecturer.send(page, form=2)
    assert "has been written into bar.md" in text_of(page)
    asking = lecturer.send(page, form=1)
    assert "2 totals go down" in text_of(asking)
    assert "taken back" in text_of(lecturer.send(asking))
    assert driver.graded()["1(a)"].marks == 1
    assert "was undone" in text_of(lecturer.get("/lecturer/history"))
