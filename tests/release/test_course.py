"""A course that was made with release 58c4559 opens with the same marks, and its open work goes on."""

import csv
import io
import json
import re
from urllib.parse import urlsplit

import pytest

from quizgen.web.lti.link import lms_link
from tests.course.driver import Browser, words
from tests.lti.conftest import lms, new_lms  # noqa: F401
from tests.lti.platform import person
from tests.release import surface
from tests.release.samples import ReleasedCourse


@pytest.fixture
def course(tmp_path, lms):  # noqa: F811
    return ReleasedCourse(tmp_path, lms)


def gradebook(course):
    return list(csv.reader(io.StringIO(course.lecturer.get("/gradebook.csv").data.decode("utf-8-sig"))))


def marks(graded):
    return {
        (script["candidate"], item["item"]): (
            item["typed"],
            item["marks"],
            item["pending"],
            item["by_person"],
        )
        for script in graded["candidates"]
        for item in script["items"]
    }


def submit(student, url):
    digest = re.search(r'name="digest" value="([^"]*)"', student.get(f"{url}/submit").text)[1]
    return words(student.post(f"{url}/submit", {"digest": digest}, follow_redirects=True))


def test_the_gradebook_the_keys_and_every_mark_are_the_same(course):
    assert gradebook(course) == course.given["gradebook"]
    for name, graded in course.given["marks"].items():
        assert marks(json.loads(surface.run("grade", course.folder(name), "--json"))) == marks(graded)
        assert {" ".join(cell): value for cell, value in course.key(name).items()} == course.given["keys"][
            name
        ]
    assert gradebook(course) == course.given["gradebook"]


def test_a_marker_signs_in_and_their_decision_has_their_name(course):
    marker = Browser(course.app)
    assert "Final" in words(marker.get(course.given["marker"], follow_redirects=True))
    history = course.lecturer.words("/assessments/final/exam/history")
    assert re.search(r"Sample Marker.*1\(d\) was given 1|1\(d\) was given 1.*Sample Marker", history)


def test_open_homework_goes_on_with_its_saved_answers_and_its_extension(course):
    student, work = Browser(course.app), course.given["homework"]
    url = f"{course.given['links']['s1']}/homework/week-2"
    assert 'value="4321"' in student.get(f"{url}/2").text
    assert student.save(f"{url}/2", work["first"], work["right"]).status_code == 200
    submit(student, f"{url}/2")
    totals = course.site.results(course.assessment("week-2")).students["s1"].totals
    assert [total.mark for total in totals.values()] == [2, 2]
    assert "12 Jan 2090" in student.words(f"{course.given['links']['s2']}/homework/week-2")
    assert "10 Jan 2090" in student.words(f"{course.given['links']['t3']}/homework/week-2")


def test_the_online_exam_is_still_open_and_then_practice_has_its_progress_and_its_mock(course):
    student, links = Browser(course.app), course.given["links"]
    assert "Receipt" in student.words(f"{links['s1']}/exam/midterm")
    paper = student.get(f"{links['s2']}/exam/midterm").text
    assert f'value="{course.key("midterm")["s2", "1(a)"]}"' in paper
    assert "Sample announcement." in paper
    assert "Receipt" in submit(student, f"{links['s2']}/exam/midterm")
    assert student.get(f"{links['s1']}/practice/").status_code == 403
    course.lecturer.post("/assessments/midterm/exam/close")
    assert "50% lately, 1 answer" in student.words(f"{links['s1']}/practice/")
    assert "98765" in student.get(f"{links['s1']}/practice/mock/paper", follow_redirects=True).text


def test_a_sheet_that_the_release_printed_for_an_earlier_id_is_read(course):
    scan = (io.BytesIO((course.root / "late-scan.png").read_bytes()), "late.png")
    course.lecturer.post("/assessments/final/answers", {"files": scan})
    assert gradebook(course)[3][::5] == ["t3", "2"]


def test_the_lms_still_opens_work_and_is_sent_only_what_changes(course, lms):  # noqa: F811
    sender, framed = lms_link(course.app).sender, course.app.test_client(use_cookies=False)
    lms.enrol(person("1", "Sample One", "one@example.org"))
    signed = lms.answer(framed.post("/lti/login", data=lms.login("1", column=1)).location)
    opened = urlsplit(framed.post("/lti/launch", data=signed).location).path
    assert opened.startswith(course.given["links"]["s1"])
    sender.send_marks(at_once=True)
    assert lms.marks() == {}
    surface.run("override", course.folder("week-1"), "s1", "1(a)", "1", "--reason", "Sample appeal.")
    sender.send_marks(at_once=True)
    assert lms.marks() == {"1": course.given["sent"]["1"] + 1}
