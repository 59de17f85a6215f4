"""Every kind of item, answered in a browser."""

from pathlib import Path

from playwright.sync_api import expect

from quizgen.store.access import link_tokens
from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db
from tests.samples.tools import graded, make_exam


def test_ticks_and_formulas_are_saved_and_marked(tmp_path, live_server, page):
    exam = make_exam(
        tmp_path, 'template = "every-kind"', bank=Path(__file__).parents[1] / "items/bank", copies=1
    )
    with open_marks_db(folder := Folder(exam)) as marks_db:
        token = link_tokens(marks_db, folder.load())["001"]
    page.goto(f"{live_server(exam).url}/exam/{token}")
    page.get_by_role("radio", name="sixteen times").check()
    for option in ("a deeper section", "a longer span", "fixed ends"):
        page.get_by_role("checkbox", name=option).check()
    page.get_by_role("checkbox", name="a longer span").uncheck()
    page.fill('[name="answer-1(j)"]', "Sagging")
    page.fill('[name="answer-1(k)"]', "M = -wL²/8")
    expect(page.locator('[data-field="answer-1(k)"] mfrac')).to_be_visible()
    page.get_by_role("button", name="Review and submit").click()
    page.wait_for_url("**/submit")
    marks = {label: each["marks"] for label, each in graded(exam)["001"]["items"].items() if each["typed"]}
    assert marks == {"1(d)": 2, "1(h)": 2, "1(j)": 1, "1(k)": 2}
