"""From first marks to the exam board in a real browser: second marking, release, an appeal and sign-off."""

import json

from playwright.sync_api import expect

from quizgen.assessment.candidate import Candidate
from tests.course.driver import CourseDriver
from tests.samples.tools import ok, run

SCHEME = """boundaries = { First = 85, Pass = 75 }

[[component]]
name = "Exam"
weight = 100
assessments = ["final"]
"""
NUMBERS = {"1(a)": "2", "1(b)(i)": "2", "1(b)(ii)": "2", "1(c)": "1"}


def press(page, name, role="button"):
    page.get_by_role(role, name=name).first.click()


def test_second_marking_release_an_appeal_and_sign_off(tmp_path, live_course, new_page, axe):
    campus = CourseDriver(tmp_path, [Candidate(f"s{n}", f"Sample {n}") for n in (1, 2)])
    campus.make("Final", "printed", "box")
    script = dict.fromkeys(NUMBERS, "key") | {"1(d)": "The ground must bear it."}
    campus.hand_in("final", {"s1": script, "s2": script})
    for who, marks in (("s1", 0), ("s2", 2)):
        ok("override", campus.folder("final"), who, "1(d)", marks, "--reason", "A first comment")
    (campus.course.path / "scheme.toml").write_text(SCHEME)
    course, lecturer, marker = live_course(campus.course.path), new_page(), new_page()
    student = new_page(viewport={"width": 360, "height": 740})

    lecturer.goto(course.link)
    press(lecturer, "Release feedback", "link")
    press(lecturer, "Second marking", "link")
    expect(lecturer.locator("#boundaries")).to_have_value("75, 85")
    lecturer.get_by_label("second marker’s name").fill("Sample Second")
    axe(lecturer)
    lecturer.get_by_role("button", name="Draw the sample").dblclick()
    marker.goto(lecturer.get_by_label("Send them this link").input_value())
    press(marker, "Second mark them", "link")
    press(marker, "Start marking", "link")
    for number in (1, 2):
        expect(marker.get_by_role("heading", name=f"Script {number} of 2")).to_be_visible()
        assert "A first comment" not in marker.content()
        for marks in (*NUMBERS.values(), "2"):
            marker.keyboard.type(marks)
            if marks == "1" and number == 1:
                axe(marker)
            marker.keyboard.press("Enter")
    marker.wait_for_url("**/blind-marking")
    marker.goto(f"{course.url}/assessments/final/exam/marking")
    press(marker, "Hand in my marks")
    press(marker, "Hand them in")
    expect(marker.get_by_text("first 0, yours 2")).to_be_visible()

    lecturer.reload()
    axe(lecturer)
    press(lecturer, "Agree the differences", "link")
    lecturer.get_by_label("The agreed mark for 1(d)").fill("1")
    axe(lecturer)
    press(lecturer, "Record the agreed marks")
    expect(lecturer.get_by_text("total goes from 7 to 8")).to_be_visible()
    press(lecturer, "Record them")
    expect(lecturer.get_by_text("first 0, second 2, agreed 1")).to_be_visible()

    press(lecturer, "Results", "link")
    press(lecturer, "Release feedback")
    press(lecturer, "Release it")
    press(lecturer, "Appeals", "link")
    press(lecturer, "Take appeals")
    expect(lecturer.get_by_text("Students can query their marks until")).to_be_visible()
    student.goto(f"{course.url}{campus.link('s1')}/exam/final")
    student.get_by_text("Query this mark for 1(d)").click()
    student.get_by_label("mark for 1(d) is wrong").fill("Bearing is worth <b>two</b>.")
    axe(student)
    student.get_by_role("button", name="Send the query on 1(d)").dblclick()
    expect(student.get_by_text("the reply will appear here")).to_be_in_viewport()

    lecturer.goto(course.url)
    press(lecturer, "Answer them", "link")
    axe(lecturer)
    press(lecturer, "Start with the oldest", "link")
    expect(lecturer.get_by_text("The agreed mark is 1.")).to_be_visible()
    lecturer.get_by_label("Your reply").fill("It is.")
    lecturer.get_by_label("A new mark").fill("2")
    axe(lecturer)
    press(lecturer, "Send the reply")
    press(lecturer, "Change it and reply")
    expect(lecturer.get_by_text("Every appeal has a reply")).to_be_visible()
    student.reload()
    expect(student.get_by_text("The mark has gone from 1 to 2.")).to_be_visible()
    axe(student)

    press(lecturer, "Board", "link")
    press(lecturer, "Sign off the marks")
    press(lecturer, "Sign them off")
    lecturer.wait_for_url("**/board*")
    signed = json.loads(ok("board", campus.course.path, "--json").stdout)["students"]
    assert [(one["mark"], one["grade"]) for one in signed] == [(90, "First")] * 2
    assert "needs a reason" in run("grade", campus.folder("final"), "--without", "s2").stderr

    press(lecturer, "Class", "link")
    press(lecturer, "s1", "link")
    lecturer.get_by_text("Export or erase their data").click()
    axe(lecturer)
    press(lecturer, "Erase this student")
    axe(lecturer)
    press(lecturer, "Erase them for good")
    expect(lecturer.get_by_text("found nothing of theirs left")).to_be_visible(timeout=120_000)
    axe(lecturer)
    assert student.reload().status == 404
