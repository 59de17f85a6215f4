"""Homework's pages, as a browser with no scripts uses them."""

import io
import re
from dataclasses import replace

from quizgen.store.policy import load_policy, save_policy
from tests.course.driver import words
from tests.homework.driver import FORMULA, MOMENT, REACTION, SENSE, in_days
from tests.web.driver import picture


def test_nothing_shows_whether_a_part_that_survives_a_redraw_is_right_until_the_last_extension_ends(week):
    week.set()
    week.extend("s2", 9)
    week.submit("s1", 1, {REACTION: week.key("s1", REACTION, 2), FORMULA: "w*L^2/2", SENSE: "hogging"})
    week.submit("s1", 2, {REACTION: week.key("s1#2", REACTION, 2), FORMULA: "L*w*L/8", SENSE: "sagging"})

    def verdicts(attempt):
        page = week.student.get(week.url("s1", attempt)).text
        return re.findall(r'class="badge.*|class="total.*', page), "model-answer" in page or "smiles" in page

    for days in (7, -1):
        week.set(days=days)
        assert verdicts(1) == verdicts(2)
        assert "1 of 8 so far" in (said := week.student.words(week.url("s1", 2)))
        assert ("There are two supports." in said, verdicts(2)[1]) == (True, False)
        assert "This counts" not in week.student.words(week.url("s1"))
        assert "1 of 8 so far (3 held back)" in week.student.words(week.campus.link("s1"))
        assert (week.result(), week.is_seen()) == ((4, 8, True), False)

    week.extend("s2", 0, remove=1)
    assert ("4 of 8" in week.student.words(week.campus.link("s1")), verdicts(2)[1]) == (True, True)
    assert "Attempt 2 This counts" in week.student.words(week.url("s1"))
    assert week.is_seen()
    assert "There are two supports. 1 student" in week.lecturer.words("/")

    # The same question, set again, can earn marks again.
    week.campus.make("Week 2", "homework", "beam", published=False)
    said = week.student.words(week.url("s1", 2))
    assert (said.count("Held back for now"), "smiles" in said) == (2, False)
    assert not week.is_seen()
    # Both were drawn from one seed, so the first attempts even have the same numbers.
    assert week.student.words(week.url("s1", 1)).count("Held back for now") == 4


def test_attempts_come_in_turn_and_stop_at_each_students_own_date(week):
    def saves(who, attempt):
        return week.student.post(f"{week.url(who, attempt)}/save").status_code == 200

    assert week.student.get(week.url("s1")).status_code == 404
    week.set(opens=in_days(1))
    assert (saves("s1", 1), "spans" in week.student.words(week.url("s1", 1))) == (False, False)
    week.set(counts="last", verdicts="after the date")
    assert [saves("s1", attempt) for attempt in (1, 2, 3)] == [True, False, False]
    assert "simply supported" not in week.student.words(week.url("s1", 2))
    said = week.submit("s1", 1, {REACTION: week.key("s1", REACTION), MOMENT: week.key("s1", MOMENT)})
    assert ("after the due date" in said, "Correct" in said, "takes the place" in said) == (True, False, True)
    assert [saves("s1", attempt) for attempt in (1, 2, 3)] == [False, True, False]
    assert (week.result(), week.is_seen()) == ((5, 8, False), False)

    week.write("s1", 2, {REACTION: week.key("s1#2", REACTION)})
    week.extend("s2", 8)
    week.set(days=-1, counts="last", verdicts="after the date")
    assert (saves("s1", 2), saves("s2", 1)) == (False, True)
    assert "Not submitted, but saved in time. 2 of 8 so far" in week.student.words(week.url("s1"))
    assert (week.result(), week.is_seen()) == ((2, 8, True), False)
    week.submit("s2", 1, {REACTION: "1"})
    assert (saves("s2", 2), "with your extension" in week.student.words(week.url("s2"))) == (True, True)


def test_an_attempt_whose_answers_have_been_seen_is_never_reopened(week):
    week.set()
    for who in ("s1", "s2"):
        week.write(who, 1, {REACTION: "1"})
    week.student.post(f"{week.url('s1', 1)}/close")
    assert week.student.post(f"{week.url('s1', 1)}/save").status_code == 200

    week.set(days=-1)
    page = week.student.get(week.url("s1", 1)).text
    assert ("model-answer" in page, "Wrong" in page, "ask first" in page) == (False, False, True)
    page = week.student.post(f"{week.url('s1', 1)}/close", follow_redirects=True).text
    assert ("model-answer" in page, "Wrong" in page, "saved in time" in page) == (True, True, True)

    for who in ("s1", "s2"):
        week.extend(who, 2)
    saves = [
        week.student.post(f"{week.url(who, n)}/save").status_code for who in ("s1", "s2") for n in (1, 2)
    ]
    assert saves == [409, 200, 200, 409]
    assert "model-answer" not in week.student.get(week.url("s1", 1)).text


def test_an_exams_feedback_keeps_what_homework_holds_back(week):
    week.set()
    exam, url = week.campus.make("Test", "online", "box", "beam"), week.campus.link("s1") + "/exam/test"
    week.student.save(url, "2(d)", "sagging")
    with week.campus.site.served(exam).writing() as marks_db:
        save_policy(marks_db, replace(load_policy(marks_db), released=True))
    said = week.student.words(url)
    assert ("smiles" in said, "Correct" in said, said.count("Held back for now")) == (False, False, 2)
    assert ("Your feedback Test 1 of" in said, "Question 2 Held back" in said) == (True, True)
    assert week.student.get(f"{url}/feedback.pdf").status_code == 403
    week.set(days=-1)
    assert all(each in week.student.words(url) for each in ("smiles", "Correct", "as a PDF"))


def test_a_replaced_link_stops_working_and_the_new_one_has_the_work(week):
    week.set()
    week.write("s1", 1, {REACTION: "123.4"})
    old = week.url("s1", 1)
    week.lecturer.post("/class/new-link", {"candidate": "s1"})
    gone = week.student.get(old)
    assert (gone.status_code, "use the new one" in gone.text, "Sample" in gone.text) == (404, True, False)
    assert week.student.post(f"{old}/save").status_code == 404
    assert 'value="123.4"' in week.student.get(week.url("s1", 1)).text


def test_a_slip_in_the_due_date_does_not_show_the_class_the_answers(week):
    assert "has passed" in words(week.set(due=in_days(-365)))
    assert not week.campus.assessment("week-1").policy().published
    week.set()
    week.submit("s1", 1, {SENSE: "sagging"})
    assert "end it now" in words(week.set(due=in_days(-1)))
    assert "It smiles" not in week.student.words(week.url("s1", 1))
    week.set(due=in_days(-1), end="on")
    assert "It smiles" in week.student.words(week.url("s1", 1))
    assert week.set(due=in_days(-1), counts="last").status_code == 303


def test_an_attempts_page_lists_the_working_for_a_whole_question(week):
    week.campus.make("Open", "homework", "beam", settings="look_at_working = 2")
    week.set("open")
    photo = {"file-Q1": (io.BytesIO(picture()), "working.png")}
    week.student.post(f"{week.campus.link('s1')}/homework/open/1", photo)
    page = week.lecturer.get("/assessments/open/homework/attempt?candidate=s1")
    assert "Their working for question 1 File 1" in words(page)
    (address,) = re.findall(r'href="([^"]+/files/[^"]+)"', page.text)
    assert week.lecturer.get(address).data == picture()


def test_a_regrade_reaches_every_attempt_and_can_change_which_counts(week):
    week.set()
    week.submit("s1", 1, {REACTION: week.key("s1", REACTION), MOMENT: week.key("s1", MOMENT, 1.08)})
    week.submit("s1", 2, {MOMENT: week.key("s1#2", MOMENT)})
    week.set(days=-1)
    assert "Attempt 2 This counts" in week.student.words(week.url("s1"))
    week.lecturer.post("/assessments/week-1/regrade", {"item": MOMENT, "band": "10%", "change": "band"})
    assert "Attempt 1 This counts" in week.student.words(week.url("s1"))
    assert week.result()[0] == 5
    assert "Held back: 1(c), 1(d), worth 3." in week.lecturer.words("/assessments/week-1/homework")


def test_where_everybody_has_the_same_numbers_no_verdict_is_given(week):
    made = week.campus.assessment("week-1")
    made.folder.exam_file.unlink()
    for name in ("key.csv", "marks.db", ".has-marks"):
        (made.folder.path / name).unlink(missing_ok=True)
    made.paper_file.write_text("same_paper = true\n" + made.paper_file.read_text())
    week.campus.site.start("make", "week-1")
    week.set()
    said = week.submit("s1", 1, {REACTION: week.key("s1", REACTION)})
    assert ("Correct" in said, said.count("Held back for now")) == (False, 4)
    assert week.key("s1", REACTION) == week.key("s2", REACTION) != week.key("s1#2", REACTION)


def test_bad_terms_change_nothing(week):
    for terms, why in (
        ({"due": ""}, "Give a due date"),
        ({"attempts": "11"}, "from 1 to 10"),
        ({"counts": "mean"}, "which counts"),
        ({"zone": "Mars"}, "not a time zone"),
        ({"opens": in_days(30)}, "due before it opens"),
    ):
        refused = week.set(**terms)
        assert (refused.status_code, why in words(refused)) == (422, True), terms
    made = week.campus.assessment("week-1")
    with week.campus.site.served(made).reading() as marks_db:
        assert load_policy(marks_db).closes is None
    assert (made.policy().published, made.folder.load().homework) == (False, False)


def test_a_written_part_is_marked_in_the_queue_and_its_photo_is_its_owners(week):
    week.campus.make("Essay", "homework", "box")
    week.set("essay")
    week.url = lambda who, attempt: f"{week.campus.link(who)}/homework/essay/{attempt}"
    week.submit("s1", 1, {"1(d)": "First thoughts."})
    week.student.post(week.url("s1", 2), {"file-1(d)": (io.BytesIO(picture()), "sketch.png")})
    name = re.search(r"/files/[\w.]+", week.student.get(week.url("s1", 2)).text)[0]
    found = [
        week.student.get(week.url(*each) + name).status_code for each in (("s1", 2), ("s1", 1), ("s2", 1))
    ]
    assert found == [200, 404, 404]
    assert "s1 has begun attempt 2" in words(week.set("essay", attempts=1))

    page = week.lecturer.get("/assessments/essay/homework/attempt?candidate=s1%232").text
    marker, task = week.campus.marker(), re.search(r'href="([^"]+)">Mark<', page)[1]
    assert name.removeprefix("/files") in page
    assert "Students with answers to mark: 1." in marker.words("/")
    seen = re.search(r'name="seen" value="(\w+)"', marker.get(task).text)[1]
    assert marker.post(task, {"seen": seen, "point": "0"}).status_code == 303
    assert "Attempt 2: 2 , not submitted" in week.lecturer.words("/assessments/essay/homework")
    assert "Bearing" not in week.student.words(week.url("s1", 1))
