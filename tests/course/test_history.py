"""Every change to a mark can be seen, on a page and at the command line, and can be undone."""

import re

import lxml.html
import pytest

from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db
from tests.course.driver import Browser, pdf_text, words
from tests.samples.tools import ok, refused

EXAM = "/assessments/final/exam"
SCRIPT = f"{EXAM}/script?candidate=s1"


@pytest.fixture
def folder(campus):
    """A printed exam in which s1 has one right answer and one wrong."""
    campus.make("Final", "printed", "box")
    campus.hand_in("final", {"s1": {"1(a)": "key", "1(b)(i)": "98765"}})
    return campus.folder("final")


def total(campus):
    return campus.site.results(campus.assessment("final")).students["s1"].mark


def test_the_page_and_the_command_tell_the_same_history_and_the_note_stays_private(campus, folder):
    ok("override", folder, "s1", "1(b)(i)", "1.5", "--reason", "Right method.", "--note", "Appeal by email.")
    page, printed = campus.lecturer.words(SCRIPT), " ".join(ok("history", folder, "s1").stdout.split())
    for said in (
        "1(b)(i) was given 1.5.",
        "The total moved from 2 to 3.5.",
        "Right method.",
        "Appeal by email.",
    ):
        assert (said in page, said in printed) == (True, True), said
    assert "98765" in page
    assert "98765" in printed

    campus.lecturer.post(f"{EXAM}/release")
    paper = f"{campus.link('s1')}/exam/final"
    student = Browser(campus.app)
    for seen in (student.words(paper), pdf_text(student.get(f"{paper}/feedback.pdf").data)):
        assert ("Right method." in seen, "Appeal by email." in seen) == (True, False)


def test_a_change_is_undone_once_and_only_while_nothing_has_replaced_it(campus, folder):
    for marks in ("1", "2"):
        ok("override", folder, "s1", "1(b)(i)", marks, "--reason", "Sample.")
    (latest,) = re.findall(r'name="event" value="(\d+)"', campus.lecturer.get(SCRIPT).text)[:1]
    asked = campus.lecturer.post(f"{EXAM}/undo", {"event": latest, "ask": "1"})
    assert ("It moves the mark of 1 student, from 4 to 3." in words(asked), total(campus)) == (True, 4)
    campus.lecturer.post(f"{EXAM}/undo", {"event": latest})
    assert total(campus) == 3
    assert "cannot be undone" in refused("history", folder, "--undo", latest)
    assert f"Change {latest} was undone." in campus.lecturer.words(SCRIPT)


def test_answers_from_a_later_spreadsheet_can_be_undone(campus, folder):
    campus.hand_in("final", {"s1": {"1(a)": "1", "1(b)(i)": "98765"}})
    assert total(campus) == 0
    (latest,) = re.findall(r'name="event" value="(\d+)"', campus.lecturer.get(SCRIPT).text)[:1]
    ok("history", folder, "--undo", latest)
    assert total(campus) == 2


def test_a_marker_sees_no_history_and_undoes_nobody_elses_change(campus, folder):
    ok("override", folder, "s1", "1(b)(i)", "1", "--reason", "Sample.")
    (latest,) = re.findall(r'name="event" value="(\d+)"', campus.lecturer.get(SCRIPT).text)[:1]
    marker = campus.marker()
    assert marker.get(SCRIPT).status_code == 403
    assert marker.post(f"{EXAM}/undo", {"event": latest}).status_code >= 400
    assert total(campus) == 3


@pytest.mark.parametrize(("released", "mark", "said"), [(False, 2, "That was applied"), (True, 1, "stands")])
def test_a_newer_marker_corrects_a_mark_only_until_it_is_released(campus, folder, released, mark, said):
    if released:
        campus.lecturer.post(f"{EXAM}/release")
    with open_marks_db(Folder(folder)) as marks_db, marks_db.writing():
        # The marker that stored this script gave its right answer 1 of 2.
        change = "total = 1, version = 'earlier', items = replace(items, 'correct\",2.0', 'correct\",1.0')"
        marks_db.connection.execute(f"UPDATE marks SET {change}, marker = marker - 1")
    campus.start(campus.course.path)
    assert total(campus) == mark
    assert re.search(
        f"An earlier quizgen gave 1\\(a\\) 1, and this one gives it 2.*{said}", campus.lecturer.words(SCRIPT)
    )


def test_a_copied_cookie_stops_working_at_sign_out(campus, folder):
    marker, copy = campus.marker(), Browser(campus.app)
    for cookie in marker.client._cookies.values():
        copy.client.set_cookie(cookie.key, cookie.value)
    assert copy.get(f"{EXAM}/marking").status_code == 200
    marker.post("/sign-out")
    assert copy.get(f"{EXAM}/marking").status_code != 200


def test_a_mark_that_is_changed_from_a_scripts_page_leads_back_to_it(campus, folder):
    link = re.search(r'href="([^"]*/marking/1\(b\)\(i\)/[^"]*)"', campus.lecturer.get(SCRIPT).text)[1]
    form = lxml.html.fromstring(campus.lecturer.get(link).text).get_element_by_id("decision")
    assert campus.lecturer.post(form.action, dict(form.form_values()) | {"marks": "2"}).location == SCRIPT
    assert total(campus) == 4


def test_a_students_own_typing_is_no_event_even_after_their_id_is_corrected(campus):
    campus.make("Quiz", "online", "box")
    paper, key = f"{campus.link('s1')}/exam/quiz", campus.key("quiz")
    for label, who in (("1(a)", "s1"), ("1(b)(i)", "t1")):
        Browser(campus.app).save(paper, label, key["s1", label])
        campus.lecturer.get("/gradebook")
        campus.lecturer.post("/class/student", {"candidate": who, "id": "t1"})
    shown = campus.lecturer.words("/assessments/quiz/exam/script?candidate=t1")
    assert ("4 of 10" in shown, "total moved" in shown) == (True, False)
