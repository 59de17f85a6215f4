"""Reading the class list, correcting it, and the exam folders following."""

import csv
import io
import re

import pytest

from quizgen.course.folder import open_course
from quizgen.course.students import students
from quizgen.errors import QuizgenError
from quizgen.intake.roster import read_roster
from quizgen.web.app import create_course_app
from tests.course.driver import Browser, CourseDriver


def drop(campus, text, name="class.csv"):
    return campus.lecturer.post("/class/list", {"files": (io.BytesIO(text.encode()), name)})


def people(campus):
    with campus.course.database() as database:
        return {who: each.name for who, each in students(database).items()}


def test_a_list_is_shown_before_it_is_stored_and_can_be_read_by_another_column(tmp_path):
    campus = CourseDriver(tmp_path, people=[])
    page = drop(
        campus, "Seat,Student ID,Name\nA1,007,<b>Sample</b> One\nA2,008,=1+1\n", "My list.csv"
    ).location
    assert "Read My-list.csv: 2 candidates; IDs from column &#39;Student ID&#39;" in campus.lecturer.words(
        page
    )
    assert "<b>" not in campus.lecturer.get(page).text
    assert people(campus) == {}
    campus.lecturer.post(page + "?id_column=Seat", {"zone": "Europe/Paris"})
    assert people(campus) == {"A1": "<b>Sample</b> One", "A2": "=1+1"}
    assert [each.id for each in read_roster(campus.course.class_list)] == ["A1", "A2"]
    assert "'=1+1" in campus.lecturer.get("/class/links.csv").text
    assert "Europe/Paris" in campus.lecturer.get("/settings").text
    assert list(campus.course.incoming.iterdir()) == []


def test_a_list_that_cannot_be_read_says_why_and_offers_its_columns(campus):
    page = campus.lecturer.get(drop(campus, "id,seat\n1,a\n1,b\n").location)
    assert page.status_code == 422
    assert "class.csv, rows 2 and 3: the ID &#39;1&#39; is repeated" in page.text
    assert '<option value="seat"' in page.text
    assert str(campus.course.path) not in page.text


def test_a_newer_list_corrects_adds_and_withdraws_in_every_assessment(campus):
    exam = campus.make("Test", "online", "box")
    campus.hand_in("test", {"s1": {"1(a)": "key"}})
    key, link, other = campus.key("test"), campus.link("s1"), campus.link("s2")
    page = drop(
        campus, "id,name,email\ns01,Sample Uno,ONE@example.org\ns3,Sample Three,three@example.org\n"
    ).location
    shown = campus.lecturer.words(page)
    assert "as s01 in place of s1" in shown
    assert "Withdraw s2" in shown
    campus.lecturer.post(page, {"rename": "s1", "withdraw": "s2"})

    assert people(campus) == {"s01": "Sample Uno", "s3": "Sample Three"}
    stored = exam.folder.load()
    assert (list(stored.entries), list(stored.withdrawn)) == (["s01", "s3"], ["s2"])
    assert campus.key("test")["s01", "1(a)"] == key["s1", "1(a)"]
    assert "s01 · Sample Uno" in Browser(campus.app).words(link + "/exam/test")
    assert Browser(campus.app).get(other).status_code == 404
    rows = list(csv.reader(io.StringIO(campus.lecturer.get("/gradebook.csv").text)))
    assert [row[:1] + row[3:4] for row in rows[1:]] == [["s01", "2"], ["s3", ""]]

    campus.lecturer.post("/class/withdraw", {"candidate": "s2", "undo": "1"})
    assert campus.key("test")["s2", "1(a)"] == key["s2", "1(a)"]
    assert Browser(campus.app).get(other + "/exam/test").status_code == 200


def test_a_corrected_id_can_pass_to_another_student_at_once(campus):
    campus.make("Test", "online", "box")
    wake, campus.site.runner.wake = campus.site.runner.wake, lambda: None
    assert campus.lecturer.post("/class/student", {"candidate": "s1", "id": "s2"}).status_code == 422
    assert campus.lecturer.post("/class/student", {"candidate": "s1", "id": "s9"}).status_code == 303
    key = campus.key("test")
    assert campus.lecturer.post("/class/student", {"candidate": "s2", "id": "s1"}).status_code == 303
    wake()
    now = campus.key("test")
    assert (now["s9", "1(a)"], now["s1", "1(a)"]) == (key["s1", "1(a)"], key["s2", "1(a)"])


def test_a_replaced_link_stops_working_and_the_work_is_kept(campus):
    campus.make("Test", "online", "box")
    student, old = Browser(campus.app), campus.link("s1")
    student.save(old + "/exam/test", "1(d)", "My own words")
    campus.lecturer.post("/class/new-link", {"candidate": "s1"})
    assert student.save(old + "/exam/test", "1(d)", "Spoilt").status_code == 404
    assert "My own words" in student.words(campus.link("s1") + "/exam/test")
    assert campus.link("s1") in campus.lecturer.get("/class/links.csv").text


def test_a_class_file_changed_by_hand_is_offered_and_never_lost(campus):
    campus.course.class_list.write_text(edited := "id,name\ns1,Sample One\ns7,Sample Seven\n")
    assert "has not been read" in campus.lecturer.words("/class")
    campus.lecturer.post(campus.lecturer.post("/class/list", {"copy": "1"}).location)
    assert list(people(campus)) == ["s1", "s2", "s7"]
    assert (campus.course.path / "class-kept-1.csv").read_text() == edited


@pytest.mark.parametrize("who", ["../../x", "CON", "<i>é</i>"])
def test_an_awkward_id_stays_an_id(campus, tmp_path, who):
    exam = campus.make("Test", "online", "value")
    page = campus.lecturer.post("/class/add", {"id": who}, follow_redirects=True)
    assert page.status_code == 200
    assert "<i>" not in page.text
    assert who in exam.folder.load().entries
    assert [each.name for each in tmp_path.iterdir()] == ["soils"]


def test_links_use_the_public_address(campus):
    app = create_course_app(campus.course.path, url="https://example.org/soils")
    lecturer = Browser(app)
    lecturer.get(campus.lecturer.link)
    assert f"https://example.org/soils{campus.link('s1')}" in lecturer.get("/class/links.csv").text
    assert "this computer alone" not in lecturer.words("/class")
    assert "this computer alone" in campus.lecturer.words("/class")
    proxied = {"Origin": "https://example.org"}
    assert lecturer.post("/class/add", {"id": "s3"}, headers=proxied).status_code == 303
    assert Browser(app).get(campus.link("s1"), headers={"Host": "example.org"}).status_code == 200


def test_a_folder_that_is_not_this_versions_course_is_left_alone(tmp_path):
    (tmp_path / "exam.json").write_text("{}")
    with pytest.raises(QuizgenError, match="is an exam folder"):
        open_course(tmp_path)
    (tmp_path / "course.json").write_text('{"format": 3}')
    with pytest.raises(QuizgenError, match="newer quizgen"):
        open_course(tmp_path)
    assert sorted(each.name for each in tmp_path.iterdir()) == ["course.json", "exam.json"]


def test_a_latecomer_with_a_classmates_name_is_not_taken_for_them(campus):
    def ticked(row):
        sheet = io.BytesIO(f"id,name,email\ns2,Sample Two,two@example.org\n{row}\n".encode())
        page = campus.lecturer.post("/class/list", {"files": (sheet, "class.csv")}, follow_redirects=True)
        return "checked" in re.search(r'<input[^>]*name="rename"[^>]*>', page.text)[0]

    assert not ticked("s9,Sample One,")
    assert ticked("s9,Sample One,one@example.org")


def test_going_back_to_a_list_that_was_stored_says_that_it_was_used(campus):
    reading = drop(campus, "id,name\nzz9,Sample Nine\n").location
    campus.lecturer.post(reading)
    assert "has been used already" in campus.lecturer.get(reading).text
