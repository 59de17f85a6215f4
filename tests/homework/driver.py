"""A course with one homework, on a question with parts that survive a redraw and parts that do not."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

import lxml.html

from quizgen.operations.homework import draw_attempts
from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db
from quizgen.store.policy import load_policy, save_policy
from quizgen.web.lti.linked import Linked
from tests.course.driver import CLASS, Browser, CourseDriver, words

BEAM = r"""
from quizgen import Slip, between, template


@template("beam", title="A beam", topic="beams")
def beam(q):
    q.given("w", between(2, 90, step=0.1), "kN/m")
    q.given("L", between(3, 30, step=0.1), "m")
    q.text("A simply supported beam of span {{ L }} carries {{ w }}.")
    slips = {"There are two supports.": Slip("w*L", 0.5)}
    q.answer("R", "w*L/2", "kN", marks=2, ask="The reaction.", slips=slips)
    q.answer("M", "R*L/4", "kN m", marks=3, ask="The greatest moment.")
    q.expression("formula", "w*L^2/8", {"w": (1, 9), "L": (1, 9)}, marks=2, ask="The same in symbols.")
    q.choice("sense", "sagging", ["hogging", "sagging"], marks=1, ask="Its sense.", working="It smiles.")
"""
REACTION, MOMENT, FORMULA, SENSE = "1(a)", "1(b)", "1(c)", "1(d)"


def in_days(days):
    return f"{datetime.now(UTC) + timedelta(days=days):%Y-%m-%dT%H:%M}"


class HomeworkDriver:
    def __init__(self, path, people=CLASS):
        self.campus = CourseDriver(path, people)
        (self.campus.course.questions / "beam.py").write_text(BEAM)
        self.lecturer, self.student = self.campus.lecturer, Browser(self.campus.app)
        self.campus.make("Week 1", "homework", "beam", published=False)

    def set(self, name="week-1", *, days=7, **terms):
        usual = {"due": in_days(days), "zone": "UTC", "attempts": 2, "counts": "best", "verdicts": "at once"}
        meant = {"end": "on"} if days < 0 else {}
        return self.lecturer.post(f"/assessments/{name}/homework", usual | meant | terms)

    def extend(self, who, days, **more):
        fields = {"candidate": who, "until": in_days(days), **more}
        return self.lecturer.post("/assessments/week-1/homework/extension", fields)

    def url(self, who, attempt=""):
        return f"{self.campus.link(who)}/homework/week-1/{attempt}".rstrip("/")

    def key(self, attempt, label, times=1):
        return f"{float(self.campus.key('week-1')[attempt, label]) * times:.6g}"

    def write(self, who, attempt, answers):
        """Save answers, as a browser with no scripts would."""
        url = self.url(who, attempt)
        form = lxml.html.fromstring(self.student.get(url).text).get_element_by_id("paper")
        seen = {name: value for name, value in form.form_values() if name.startswith("seen-")}
        return self.student.post(url, seen | {f"answer-{label}": typed for label, typed in answers.items()})

    def submit(self, who, attempt, answers):
        """Gives the words of the page that follows."""
        self.write(who, attempt, answers)
        url = f"{self.url(who, attempt)}/submit"
        digest = lxml.html.fromstring(self.student.get(url).text).xpath("//input[@name='digest']/@value")
        return words(self.student.post(url, {"digest": digest}, follow_redirects=True))

    def result(self, who="s1"):
        """Return a student's mark, what it is out of, and whether it is final."""
        result = self.campus.site.results(self.campus.assessment("week-1")).students[who]
        return result.mark, result.out_of, result.final

    def is_seen(self, who="s1"):
        """Say whether the student sees all of a final mark, so that it may go to an LMS."""
        score = Linked(self.campus.site).final_scores("week-1").get(who)
        return score is not None and not score.held


def set_homework(path, attempts=3, counts="best"):
    """Make a lone exam folder homework whose due date has passed."""
    with open_marks_db(Folder(path)) as marks_db:
        rules = {"kind": "homework", "attempts": attempts, "counts": counts, "closed": True}
        save_policy(marks_db, replace(load_policy(marks_db), **rules))
    draw_attempts(path)
