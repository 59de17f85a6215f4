"""Homework in a real browser, on a real server."""

from tests.homework.driver import FORMULA, MOMENT, REACTION, in_days

PHONE = {"width": 360, "height": 740}


def test_homework_goes_through_two_attempts_a_kill_a_deadline_and_the_gradebook(
    week, live_course, new_page, axe
):
    from playwright.sync_api import expect

    server = live_course(week.campus.course.path)
    lecturer, student = new_page(), new_page(viewport=PHONE)
    lecturer.goto(server.link)
    lecturer.get_by_role("link", name="Set the due date").click()
    axe(lecturer)
    lecturer.get_by_label("Due", exact=True).fill(in_days(7))
    lecturer.get_by_label("Attempts", exact=True).fill("2")
    lecturer.get_by_role("button", name="Publish to students").click()
    expect(lecturer.get_by_role("progressbar")).to_have_count(0, timeout=60_000)

    def answer(answers):
        for label, typed in answers.items():
            student.get_by_label(f"Answer to {label}").fill(typed)
        expect(student.locator("#status")).to_have_text("All answers saved.")

    def submit():
        student.get_by_role("button", name="Review and submit").click()
        student.get_by_role("button", name="Submit my answers").click()

    student.goto(server.url + week.campus.link("s1"))
    axe(student)
    student.get_by_role("link", name="Open Week 1").click()
    student.get_by_role("link", name="Start attempt 1 of 2").click()
    numbers = student.get_by_text("A simply supported beam").inner_text()
    answer({REACTION: week.key("s1", REACTION, 2), MOMENT: week.key("s1", MOMENT, 2)})
    axe(student)
    submit()
    expect(student.get_by_role("region", name="Total")).to_contain_text("4 of 8 so far")
    expect(student.locator(".outcome").first).to_contain_text("There are two supports.")
    axe(student)

    student.get_by_role("link", name="Start attempt 2 of 2").click()
    expect(student.get_by_text("A simply supported beam")).not_to_have_text(numbers)
    answer({REACTION: week.key("s1#2", REACTION), MOMENT: week.key("s1#2", MOMENT), FORMULA: "wL²/8"})
    server.process.kill()
    server = live_course(week.campus.course.path)
    student = new_page(viewport=PHONE)
    student.goto(server.url + week.url("s1", 2))
    expect(student.get_by_label(f"Answer to {FORMULA}")).to_have_value("wL²/8")
    submit()
    expect(student.get_by_role("region", name="Total")).to_contain_text("5 of 8 so far")
    expect(student.locator(".model-answer")).to_have_count(0)
    student.get_by_role("link", name="All my attempts").click()
    expect(student.get_by_role("link", name="Start attempt")).to_have_count(0)
    axe(student)

    lecturer.goto(server.url + "/assessments/week-1/homework")
    lecturer.get_by_label("Due", exact=True).fill(in_days(-1))
    lecturer.get_by_role("button", name="Save").click()
    expect(lecturer.locator("main")).to_contain_text("It shows the answers to all 2 students")
    lecturer.get_by_role("button", name="Save them").click()
    expect(lecturer.get_by_role("row", name="s1")).to_contain_text(
        "Attempt 1: 4 Attempt 2: 7 7 of 8", use_inner_text=True
    )
    axe(lecturer)
    student.reload()
    expect(student.get_by_role("listitem").filter(has_text="This counts")).to_contain_text("7 of 8")
    student.get_by_role("link", name="See attempt 2").click()
    expect(student.locator(".model-answer")).to_have_count(4)
    axe(student)
    student.goto(server.url + week.url("s2", 1))
    expect(student.get_by_text("You handed nothing in")).to_be_visible()

    lecturer.get_by_role("link", name="Gradebook").click()
    expect(lecturer.get_by_role("row", name="s1").get_by_role("cell").first).to_have_text("7")
    expect(lecturer.get_by_role("row", name="s2")).to_contain_text("Nothing handed in")
    axe(lecturer)
