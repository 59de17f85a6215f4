"""From the builder to the gradebook, through the pages."""

import csv
import io
import json
import re
import shutil
import tomllib
import zipfile
from datetime import UTC, datetime, timedelta
from html import unescape

import pytest

from quizgen import generate, grade
from quizgen.assessment.paper import read_paper
from quizgen.course.gradebook import commonest_slips
from quizgen.course.job_queue import active_jobs, note_progress
from quizgen.course.worker import work
from quizgen.lti.course import Offer, Score
from quizgen.store.marks_db import open_marks_db
from quizgen.web.app import create_course_app
from quizgen.web.lti.linked import Linked
from tests.course.driver import Browser, pdf_text, words
from tests.homework.driver import set_homework

JSON = {"Accept": "application/json"}


def mark_prose(browser, name, marks):
    """Give the next waiting answer these marks."""
    queue = browser.get(f"/assessments/{name}/exam/marking").text
    item = browser.get(re.search(r'href="([^"]*deal=1)"', queue)[1]).location
    seen = re.search(r'name="seen" value="(\w+)"', browser.get(item).text)[1]
    assert browser.post(item, {"seen": seen, "marks": marks}).status_code == 303
    return item


def test_the_builder_orders_adds_up_and_writes_an_ordinary_paper_file(campus):
    form = {"slot": ['{"template": "box"}', '{"template": "chart"}'], "marks": ["", "12,5"]}
    said = campus.lecturer.post("/new", form | {"up": "1"}, headers=JSON).json
    assert re.findall(r'data-template="(\w+)"', said["picked"]) == ["chart", "box"]
    assert said["total"].strip() == "2 questions, 22.5 marks"
    said = campus.lecturer.post("/new", form | {"add": "value", "choose": "2"}, headers=JSON).json
    assert said["total"].strip() == "3 questions, 22.5 marks"
    assert list(campus.course.assessments.iterdir()) == []

    cover = {"title": 'Soils "I" / ../é', "instructions": "No notes.\r\n\r\nNo phones.", "style": "open"}
    campus.lecturer.post("/new", form | cover | {"look_at_working": "2,5", "make": "draft"})
    assert html_value(campus.lecturer.get("/assessments/soils-i-e/paper").text, "look_at_working") == "2.5"
    assert tomllib.loads(campus.assessment("soils-i-e").paper_file.read_text(encoding="utf-8")) == {
        "format": 1,
        "title": 'Soils "I" / ../é',
        "instructions": ["No notes.", "No phones."],
        "style": "open",
        "look_at_working": 2.5,
        "bank": ["../../questions"],
        "question": [{"template": "box"}, {"template": "chart", "marks": 12.5}],
    }


def test_a_paper_can_be_seen_as_a_pdf_before_anything_is_stored(campus):
    page = campus.build("Trial", "", "box", specimen="1", institution="Sample College")
    text = pdf_text(page.data).lower()
    assert [each for each in ("trial", "sample college", "specimen", "area") if each not in text] == []
    assert "at least one question" in words(campus.build("Trial", "", specimen="1"))
    assert list(campus.course.assessments.iterdir()) == []
    campus.build("Trial", "draft", "box", institution="Sample College", date="1 May")
    following = campus.lecturer.get("/new").text
    assert (html_value(following, "institution"), html_value(following, "date")) == ("Sample College", "")


def test_a_draft_keeps_what_was_written_in_its_file_by_hand(campus):
    campus.build("Draft", "draft", "box")
    file = campus.assessment("draft").paper_file
    file.write_text('tolerance = "3%"\n' + file.read_text() + 'set = { width = 4 }\ndrop = "light"\n')
    before, page = read_paper(file), campus.lecturer.get("/assessments/draft/paper").text
    form = {name: html_value(page, name) for name in ("slot", "rules", "marks", "title")}
    assert campus.lecturer.post("/assessments/draft/paper", form | {"make": "draft"}).status_code == 303
    assert read_paper(file) == before


def html_value(page, name):
    return unescape(re.search(f'name="{name}" value="([^"]*)"', page)[1])


def test_the_form_names_no_folder_of_code_and_no_file(campus, tmp_path):
    rules = json.dumps({"bank": str(tmp_path), "logo": str(tmp_path / "private.png")})
    campus.build("Test", "draft", "box", rules=rules, logo="../../private.png", bank=str(tmp_path))
    paper = read_paper(campus.assessment("test").paper_file)
    assert (paper.bank, paper.logo) == ([str(campus.course.questions)], None)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"title": ""}, "Give it a title"),
        ({"slot": [], "marks": []}, "at least one question"),
        ({"marks": ["nan"]}, "question 1 marks above 0"),
        ({"look_at_working": "yes"}, "as a number"),
        ({"choose": "2"}, "from 1 to 1"),
        ({"slot": ['{"template": "gone"}']}, "no template"),
    ],
)
def test_a_faulty_paper_comes_back_with_the_cause(campus, fields, message):
    page = campus.lecturer.post(
        "/new", {"title": "T", "slot": '{"template": "box"}', "marks": "", "make": "printed"} | fields
    )
    assert page.status_code == 422
    assert message in words(page)
    assert list(campus.course.assessments.iterdir()) == []


def test_a_printed_exam_from_its_papers_to_its_gradebook(campus):
    lecturer, student, page = campus.lecturer, Browser(campus.app), "/assessments/final"
    assert campus.build("Final", "printed", "box", date="1 May").location == page
    assert "1 May" in pdf_text(lecturer.get(f"{page}/files/all-papers.pdf").data)
    assert zipfile.ZipFile(io.BytesIO(lecturer.get(f"{page}/cribs.zip").data)).namelist() == [
        "s1.pdf",
        "s2.pdf",
    ]
    assert lecturer.get(f"{page}/files/exam.json").status_code == 404
    key = campus.key("final")
    lecturer.post(f"{page}/cover", {"date": "2 May"})
    assert "2 May" in pdf_text(lecturer.get(f"{page}/files/all-papers.pdf").data)
    assert campus.key("final") == key
    assert "Print, then drop in the answers" in lecturer.words("/")

    half = float(key["s2", "1(a)"]) / 2
    campus.hand_in("final", {"s1": {"1(a)": "key", "1(d)": "Bearing"}, "s2": {"1(a)": half, "1(d)": "Sinks"}})
    home = lecturer.words("/")
    assert "Answers to mark: 2" in home
    assert re.search(r"A box That is a triangle.{1,6}s\. 1 student Sample Two", home)
    later = datetime.now(UTC) + timedelta(minutes=1)
    assert commonest_slips(campus.site, [campus.assessment("final")], campus.students(), later) == []
    assert "s1,Sample One,one@example.org,2,2,Final" in lecturer.get("/gradebook.csv").text

    item = mark_prose(campus.marker("Sample Marker"), "final", "2")
    assert "Marked by Sample Marker" in lecturer.words(item)
    mark_prose(lecturer, "final", "2")
    with open_marks_db(campus.assessment("final").folder) as marks_db:
        assert {each["1(d)"].by for each in marks_db.decisions().values()} == {
            "Sample Marker",
            "The lecturer",
        }
    assert "Release feedback" in lecturer.words("/")
    assert student.get(campus.link("s1") + "/exam/final").status_code == 404
    assert Linked(campus.site).final_scores("final") == {}

    lecturer.post(f"{page}/exam/release")
    assert "4 of 10" in student.words(campus.link("s1") + "/exam/final")
    assert student.save(campus.link("s1") + "/exam/final", "1(a)", "1").status_code == 409
    assert Linked(campus.site).offers() == [Offer("final", "Final", 10)]
    assert Linked(campus.site).final_scores("final") == {"s1": Score(4, 10), "s2": Score(3, 10)}
    rows = list(csv.reader(io.StringIO(lecturer.get("/gradebook.csv").text)))
    assert [row[3:] for row in rows[1:]] == [["4", "4", ""], ["3", "3", ""]]
    assert [each.total for each in grade(campus.assessment("final").folder.path).scripts] == [4, 3]

    lecturer.post(f"{page}/regrade", {"change": "drop", "item": "1(a)"})
    assert "Marks that moved: 2. Totals that moved: 2." in lecturer.words(page)
    lecturer.post(f"{page}/feedback")
    assert len(zipfile.ZipFile(io.BytesIO(lecturer.get(f"{page}/feedback.zip").data)).namelist()) == 2
    assert "Download the feedback" in lecturer.words(page)
    lecturer.post(f"{page}/feedback", {"working": "none"})
    assert "The feedback PDFs have no model answers." in lecturer.words(page)
    bundle = zipfile.ZipFile(io.BytesIO(lecturer.get(f"{page}/feedback.zip").data))
    assert "no model answers" in pdf_text(bundle.read(bundle.namelist()[0]))

    lecturer.post(f"{page}/exam/scripts", {"candidate": "s1", "answer-1(b)(i)": key["s1", "1(b)(i)"]})
    assert "Download the feedback" not in lecturer.words(page)
    assert "Marks have changed" in words(lecturer.get(f"{page}/feedback.zip"))

    lecturer.post(f"{page}/cribs/short")
    assert "A box" in pdf_text(lecturer.get(f"{page}/files/worked-crib.pdf").data)
    assert "The worked crib" in lecturer.words(page)


def test_an_online_exam_is_hidden_until_it_is_published_and_then_keeps_its_times(campus):
    campus.build("Quiz", "online", "value")
    lecturer, student, link = campus.lecturer, Browser(campus.app), campus.link("s1") + "/exam/quiz"
    assert student.get(link).status_code == 404
    assert "Set the times and publish" in lecturer.words("/")
    lecturer.post("/assessments/quiz/exam/times", {"opens": "2999-01-01 09:00", "closes": "", "zone": "UTC"})
    lecturer.post("/assessments/quiz/publish")
    assert "Quiz" in student.words(campus.link("s1"))
    assert student.save(link, "1", "5").status_code == 409
    lecturer.post("/assessments/quiz/exam/times", {"opens": "", "closes": "", "zone": "UTC"})
    assert student.save(link, "1", campus.key("quiz")["s1", "1"]).status_code == 200
    assert "one@example.org,1,1,Quiz" in lecturer.get("/gradebook.csv").text
    lecturer.post("/assessments/quiz/exam/close")
    assert "one@example.org,1,1,\r" in lecturer.get("/gradebook.csv").text


def test_homework_goes_straight_on_to_its_due_date(campus):
    assert "Dates and attempts" in campus.lecturer.words(campus.build("Sheet", "homework", "value").location)


def test_a_job_that_was_killed_is_taken_up_and_one_that_fails_says_why(campus):
    wake, campus.site.runner.wake = campus.site.runner.wake, lambda: None
    campus.build("Quiz", "online", "value")
    with campus.course.database() as database:
        note_progress(database, *active_jobs(database), "Typesetting", 1, 2)
    assert "Typesetting: 1 of 2" in campus.lecturer.words("/assessments/quiz")
    assert campus.lecturer.post("/assessments/quiz/remove").status_code == 409
    work(campus.course)
    assert campus.lecturer.get("/jobs?of=quiz").json["active"] is False
    assert len(list(campus.assessment("quiz").folder.path.glob("papers/*.pdf"))) == 2

    campus.site.runner.wake = wake
    campus.lecturer.post("/assessments/quiz/answers", {"files": (io.BytesIO(b"not a scan"), "copier.pdf")})
    shown = campus.lecturer.words("/assessments/quiz")
    assert "Reading the scans did not finish. copier.pdf" in shown


def test_a_worker_that_dies_fails_its_job_and_is_not_started_for_ever(campus):
    runner = type(campus.site.runner)(campus.course)
    campus.site.runner.wake = lambda: None
    campus.build("Quiz", "online", "value")
    runner.wake()
    worker = runner._worker
    worker.kill()
    while runner._worker is worker:
        worker.wait()
    with runner._turn:
        assert "It stopped unexpectedly" in campus.lecturer.words("/assessments/quiz")


def test_uploads_come_in_parts_and_stay_where_they_belong(campus, tmp_path):
    def send(name, content, **more):
        form = {"number": 0, "start": 0, "name": name, "part": (io.BytesIO(content), "blob")} | more
        return campus.lecturer.post("/uploads", form, headers=JSON)

    batch = send("..\\..\\../questions/a b.CSV", b"id\n").json["batch"]
    for _ in range(2):
        send("a b.csv", b"s9\n", batch=batch, start=3)
    assert (campus.course.incoming / batch / "00000" / "a-b.csv").read_bytes() == b"id\ns9\n"
    refused = [
        send("a b.csv", b"x", batch=batch, start=99),
        send("a.csv", b"x", batch="../questions"),
        send("a.csv", b"x", number=-1),
        send("template.py", b"x"),
        send("question.md", b"x"),
    ]
    assert [each.status_code for each in refused] == [422] * 5
    assert [each.name for each in tmp_path.rglob("*.csv") if each.name != "class.csv"] == ["a-b.csv"]
    assert [each.name for each in campus.course.questions.iterdir()] == ["shapes.py"]


def test_a_course_can_be_moved_and_takes_in_an_exam_made_by_the_command(campus, tmp_path):
    campus.build("Draft", "draft", "box")
    folder = campus.course.assessments / "resit"
    generate("value", roster=campus.course.class_list, out=folder, pdf=False, bank=[campus.course.questions])
    set_homework(shutil.copytree(folder, folder.with_name("sheet")))
    shutil.move(campus.course.path, tmp_path / "moved")
    lecturer = Browser(create_course_app(tmp_path / "moved"))
    assert "One value Printed exam" in lecturer.words(campus.lecturer.link)
    assert "One value Homework" in lecturer.words("/")
    assert "1 question, 1 mark" in lecturer.words("/assessments/resit")
    assert read_paper(tmp_path / "moved/assessments/draft/paper.toml").bank == [
        str(tmp_path / "moved/questions")
    ]


def test_a_damaged_exam_spoils_no_other_and_is_not_left_out_in_silence(campus):
    campus.make("Good", "online", "value")
    campus.make("Bad", "printed", "value").folder.exam_file.write_text("{")
    assert "Bad cannot be read" in campus.lecturer.words("/gradebook")
    assert campus.lecturer.get("/gradebook.csv").status_code == 409
    assert "Good" in Browser(campus.app).words(campus.link("s1"))
    campus.lecturer.post("/assessments/bad/remove")
    assert (campus.course.path / "removed" / "bad-1" / "key.csv").exists()
    assert campus.lecturer.get("/gradebook.csv").status_code == 200


def test_a_marker_can_be_shut_out_and_two_cannot_share_a_name(campus):
    def invite(name):
        return campus.lecturer.post("/markers", {"marker": name}, follow_redirects=True)

    link = re.search(r"/sign-in/\w+", invite("Sample Marker").text)[0]
    assert invite("sample  marker").status_code == 422
    assert "This link is for Sample Marker" in campus.lecturer.words(link)
    marker = Browser(campus.app)
    assert "Marking as Sample Marker" in marker.words(link)
    assert campus.lecturer.post("/markers/1", {"remove": "1"}).status_code == 404
    campus.lecturer.post("/markers/2")
    assert (marker.get("/").status_code, marker.get(link).status_code) == (403, 403)
    marker.get(re.search(r"/sign-in/\w+", campus.lecturer.get("/settings").text)[0])
    assert marker.get("/").status_code == 200
    campus.lecturer.post("/markers/2", {"remove": "1"})
    assert marker.get("/").status_code == 403


def test_mail_is_offered_once_there_is_news(campus):
    campus.make("Quiz", "online", "value", published=False)
    overview, results = "/assessments/quiz", "/assessments/quiz/exam/results"
    campus.hand_in("quiz", {"s1": {"1": "key"}})
    assert "by mail" not in campus.lecturer.words(overview) + campus.lecturer.words(results)
    campus.lecturer.post(f"{overview}/publish")
    assert "Tell them by mail" in campus.lecturer.words(overview)
    campus.lecturer.post(f"{overview}/exam/release", {"close": 1})
    assert "Tell them by mail" in campus.lecturer.words(results)
