import csv
import io
import zipfile
from datetime import UTC, datetime

import lxml.html
import pytest

from quizgen.assessment.paper import read_paper
from quizgen.assessment.policy import Policy
from quizgen.operations.grade import grade
from quizgen.operations.regrade import regrade
from quizgen.store.marks_db import open_marks_db
from quizgen.store.policy import load_policy
from quizgen.web.app import create_app
from tests.web.driver import AREA, PRESSURE, SAFE, SKETCH, Visitor, minutes_from_now, picture, text_of


def policy(driver):
    with open_marks_db(driver.folder) as marks_db:
        return load_policy(marks_db)


def test_times_are_typed_in_a_named_zone(driver):
    lecturer = driver.lecturer()
    times = {"opens": "2090-07-01T09:00", "closes": "2090-07-01T12:00", "zone": "Europe/London"}
    page = lecturer.send(lecturer.get("/lecturer/times"), times)
    page = lecturer.send(page, {"candidate": "a/b", "minutes": "45"}, form=1)
    lecturer.send(page)
    assert policy(driver).opens == datetime(2090, 7, 1, 8, tzinfo=UTC)
    assert "1 Jul 2090, 12:45 BST" in text_of(driver.student("a/b").open())
    assert "1 Jul 2090, 12:00 BST" in text_of(driver.student().open())


@pytest.mark.parametrize(
    ("form", "fields", "message"),
    [
        (0, {"closes": "2030-05-14T09:00"}, "needs a time zone"),
        (0, {"closes": "2030-05-14", "zone": "UTC"}, "not a date and time"),
        (0, {"closes": "9999-12-31T23:59", "zone": "UTC"}, "not a date and time"),
        (0, {"zone": "../London"}, "not a time zone"),
        (0, {"zone": "Europe"}, "not a time zone"),
        (0, {"closes": "2030-10-27T01:30", "zone": "Europe/London"}, "clocks change"),
        (0, {"closes": "2030-03-31T01:30", "zone": "Europe/London"}, "clocks change"),
        (0, {"opens": "2030-05-14T09:00", "closes": "2030-05-14T08:00", "zone": "UTC"}, "no later than"),
        (1, {"candidate": "7", "minutes": "5"}, "no candidate '7'"),
        (1, {"candidate": "007", "minutes": "-5"}, "whole minutes"),
    ],
)
def test_a_bad_time_changes_nothing(driver, form, fields, message):
    lecturer = driver.lecturer()
    assert message in text_of(lecturer.send(lecturer.get("/lecturer/times"), fields, form=form))
    assert policy(driver) == Policy()


def test_closing_by_hand_overrides_extra_time_and_can_be_undone(driver):
    lecturer, student = driver.lecturer(), driver.student()
    driver.set(closes=minutes_from_now(5), extra={"007": 30})
    lecturer.post("/lecturer/close")
    assert "has closed" in student.open().text
    lecturer.post("/lecturer/close", {"undo": "1"})
    assert "square pad" in student.open().text


def test_the_links_sheet_holds_each_candidates_own_link(driver):
    sheet = driver.lecturer().post("/lecturer/links", {"url": "https://exams.example.org/"})
    rows = list(csv.DictReader(io.StringIO(sheet.text)))
    assert [(row["candidate"], row["link"]) for row in rows] == [
        (who, f"https://exams.example.org{driver.link(who)}") for who in ("007", "a/b", "x3")
    ]


def test_a_keyed_script_is_graded_and_settles_an_online_answer(driver):
    driver.student("a/b").write({AREA: "1", PRESSURE: driver.key("a/b")[PRESSURE]})
    lecturer = driver.lecturer()
    fields = {f"answer-{AREA}": driver.key("a/b")[AREA], f"answer-{SKETCH}": "2,5"}
    page = lecturer.send(lecturer.script("a/b"), fields)
    assert "Saved a/b: 7.5 of 10" in text_of(page)
    assert lxml.html.fromstring(page.text).get_element_by_id("candidate").value == "x3"
    assert [mark.marks for mark in driver.graded("a/b").values()] == [2, 3, 0, 2.5]
    lecturer.send(lecturer.script("a/b"), {f"answer-{SKETCH}": ""})
    assert driver.graded("a/b")[SKETCH].pending


def test_two_people_can_key_one_script(driver):
    lecturer = driver.lecturer()
    page = lecturer.script("007")
    lecturer.send(page, {f"answer-{AREA}": "4"})
    lecturer.send(page, {f"answer-{SAFE}": "yes"})
    assert driver.stored() == {AREA: "4", SAFE: "yes"}


@pytest.mark.parametrize("marks", ["4.5", "-1", "nan", "1e0", "two"])
def test_impossible_marks_are_refused(driver, marks):
    lecturer = driver.lecturer()
    page = lecturer.send(lecturer.script("007"), {f"answer-{AREA}": "4", f"answer-{SKETCH}": marks})
    assert "from 0 to 4" in page.text
    assert driver.stored() == {}
    lecturer.send(page, {f"answer-{SKETCH}": ""})
    assert driver.stored() == {AREA: "4"}
    assert lecturer.send(lecturer.queue(SKETCH), {"marks": marks}).status_code == 422
    assert driver.graded()[SKETCH].pending


def test_the_queue_goes_through_every_script_with_no_names(driver):
    points = {"007": ["0", "1"], "a/b": [], "x3": ["0", "1", "2", "9"]}
    for number, who in enumerate(points):
        driver.student(who).write({SKETCH: f"words {number}"})
    lecturer = driver.lecturer()
    page = lecturer.queue(SKETCH)
    for _ in points:
        assert not any(name in text_of(page) for name in ("Sample", "a/b", "x3", "example.org"))
        who = next(who for number, who in enumerate(points) if f"words {number}" in page.text)
        assert f"candidate {who}" in text_of(lecturer.get(f"{page.request.path}?reveal=1"))
        page = lecturer.send(page, {"point": points[who]} if points[who] else {"marks": "0"})
    assert "Nothing is waiting" in page.text
    assert [driver.graded(who)[SKETCH].marks for who in points] == [3, 0, 4]


def test_reading_a_number_lets_what_depends_on_it_be_marked(driver):
    driver.student().write(
        {AREA: "8,000", PRESSURE: str(float(driver.key()[AREA]) * float(driver.key()[PRESSURE]) / 8)}
    )
    lecturer = driver.lecturer()
    assert driver.graded()[PRESSURE].pending
    for refused in ("", "8,000", "8 kN"):
        assert lecturer.send(lecturer.queue(AREA), {"read_as": refused}).status_code == 422
    lecturer.send(lecturer.queue(AREA), {"read_as": "8"})
    assert [driver.graded()[label].verdict for label in (AREA, PRESSURE)] == ["wrong", "carried"]
    lecturer.send(lecturer.queue(AREA), {"clear": "1"})
    assert driver.graded()[PRESSURE].pending


def test_marks_are_given_only_to_the_answer_that_was_seen(driver):
    student, lecturer = driver.student(), driver.lecturer()
    student.write({SKETCH: "first"})
    page = lecturer.queue(SKETCH)
    student.upload(picture())
    again = lecturer.send(page, {"point": "1"})
    assert "has changed since this page" in again.text
    assert "Nothing is waiting" in lecturer.send(again).text
    student.write({SKETCH: "second"})
    assert "1 to mark" in text_of(lecturer.get("/lecturer/marking"))
    assert "has changed since it was given 2" in text_of(lecturer.queue(SKETCH))


def test_an_automatic_mark_can_be_overridden_from_the_script(driver):
    driver.student().write({AREA: "1"})
    lecturer = driver.lecturer()
    address = lxml.html.fromstring(lecturer.script("007").text).xpath("//a[@class='standing']/@href")[0]
    lecturer.send(lecturer.get(address), {"marks": "1.5", "reason": "Sound method."})
    assert (driver.graded()[AREA].marks, driver.graded()[AREA].reason) == (1.5, "Sound method.")


def test_release_waits_until_nobody_can_write(driver):
    student, slower, lecturer = driver.student(), driver.student("a/b"), driver.lecturer()
    student.write(driver.key())
    driver.set(closes=minutes_from_now(-1), extra={"a/b": 30})
    paper = slower.open()
    assert "a/b can still write" in text_of(lecturer.post("/lecturer/release"))
    assert "Your feedback" not in student.open().text
    lecturer.post("/lecturer/release", {"close": "on"})
    assert "6 of 10" in text_of(student.open())
    lecturer.post("/lecturer/close", {"undo": "1"})
    assert slower.send(paper, {f"answer-{AREA}": "1"}).status_code == 409
    lecturer.post("/lecturer/withdraw")
    assert "Your feedback" not in student.open().text


def test_a_regrade_lists_and_shows_what_moved_after_release(driver):
    student, lecturer = driver.student(), driver.lecturer()
    student.write({AREA: str(float(driver.key()[AREA]) * 1.04)})
    lecturer.send(lecturer.queue(SKETCH), {"point": "1"})
    lecturer.post("/lecturer/release", {"close": "on"})
    assert "2 of 10" in text_of(student.open())
    driver.paper.write_text('tolerance = "5%"\n' + driver.paper.read_text(encoding="utf-8"), encoding="utf-8")
    moves = regrade(driver.path, lambda *_: read_paper(driver.paper)).moves
    assert [(move.item, move.old_marks, move.new_marks) for move in moves] == [(AREA, 0, 2)]
    assert "4 of 10" in text_of(student.open())


def test_the_report_and_every_download(driver):
    lecturer = driver.lecturer()
    assert lecturer.get("/lecturer/report").status_code == 409
    driver.student().write(driver.key())
    lecturer.send(lecturer.queue(SKETCH), {"point": "0"})
    addresses = lxml.html.fromstring(lecturer.get("/lecturer/results").text).xpath(
        "//a[@class='button' or .='Report as a PDF']/@href"
    )
    files = {address.rpartition("/")[2]: lecturer.get(address) for address in addresses}
    assert files.pop("appeals").status_code == 200
    assert [(file.status_code, file.headers["Cache-Control"]) for file in files.values()] == [
        (200, "no-store")
    ] * 7
    assert files["report.pdf"].data.startswith(b"%PDF")
    assert PRESSURE in text_of(files["report"])
    assert next(csv.DictReader(io.StringIO(files["gradebook-plain.csv"].text)))["total"] == "7"


def test_a_backup_taken_during_the_exam_marks_the_same(driver, tmp_path):
    # An open connection keeps the latest saves in SQLite's log, as a running server does.
    with open_marks_db(driver.folder):
        driver.student().write(driver.key())
        backup = driver.lecturer().get("/lecturer/backup.zip").data
    zipfile.ZipFile(io.BytesIO(backup)).extractall(tmp_path / "restored")
    assert grade(tmp_path / "restored").scripts[0].total == 6
    assert Visitor(create_app(tmp_path / "restored")).get(driver.link()).status_code == 200
