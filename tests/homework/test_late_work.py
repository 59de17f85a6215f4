"""The late window: what it costs, which attempt then counts, and what stays hidden until it ends."""

from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest

from quizgen.assessment.policy import Policy
from tests.course.driver import words
from tests.homework.driver import MOMENT, REACTION, SENSE, in_days

DUE = datetime(2030, 3, 2, 9, tzinfo=UTC)
LATE = {"late": 2, "late-penalty": "25"}


@pytest.mark.parametrize(
    ("after", "once", "daily"),
    [
        (-1, 0, 0),
        (0, 10, 10),
        (86_399, 10, 10),
        (86_400, 10, 20),
        (3 * 86_400 - 1, 10, 30),
        (9 * 86_400, 10, 30),
    ],
)
def test_the_penalty_by_the_seconds_after_the_due_date(after, once, daily):
    terms = {"kind": "homework", "closes": DUE, "late_window": 3 * 1440, "late_penalty": Decimal(10)}
    saved = DUE + timedelta(seconds=after)
    assert [Policy(**terms, late_daily=each_day).penalty_at("s1", saved) for each_day in (False, True)] == [
        once,
        daily,
    ]
    extended = Policy(**terms, extensions={"s1": DUE + timedelta(days=20)})
    assert (extended.penalty_at("s1", saved), extended.deadline("s1")) == (0, DUE + timedelta(days=23))


def backdate(week, attempt, days):
    with week.campus.site.served(week.campus.assessment("week-1")).writing() as marks_db:
        time = (datetime.now(UTC) - timedelta(days=days)).isoformat(timespec="seconds")
        marks_db.connection.execute("UPDATE answers SET time = ? WHERE candidate = ?", (time, attempt))


def test_a_late_attempt_is_taken_at_its_penalty_and_the_answers_wait_for_the_window(week):
    week.set(days=-1, **LATE)
    assert "An attempt that you change now loses 25%" in week.student.words(week.url("s1"))
    assert "Any change now makes this attempt late" in week.student.words(week.url("s1", 1))
    page = week.submit(
        "s1", 1, {REACTION: week.key("s1", REACTION), MOMENT: week.key("s1", MOMENT), SENSE: "sagging"}
    )
    assert "so it is worth 3 so far" in page
    assert "Late, which costs 25% of the marks available" in week.student.words(week.campus.link("s1"))
    week.write("s2", 1, {REACTION: "1"})
    assert "this attempt loses 25%" in week.student.words(f"{week.url('s2', 1)}/submit")
    assert "It smiles" not in page
    assert week.result() == (4, 8, False)
    assert not week.is_seen()
    week.set(days=-3, **LATE)
    assert "It smiles" in week.student.words(week.url("s1", 1))
    assert (week.result(), week.is_seen()) == ((4, 8, True), True)
    assert week.student.save(week.url("s2", 1), MOMENT, "1").status_code == 409


def test_the_best_attempt_is_the_best_after_its_penalty_and_submitting_late_costs_nothing(week):
    week.set(days=-1, late=2, **{"late-penalty": "50"})
    week.write("s1", 1, {REACTION: week.key("s1", REACTION)})
    backdate(week, "s1", 2)
    week.submit("s1", 1, {REACTION: week.key("s1", REACTION)})
    week.submit("s1", 2, {REACTION: week.key("s1#2", REACTION), MOMENT: week.key("s1#2", MOMENT)})
    assert week.result() == (2, 8, True)
    week.set(days=-3, late=2, **{"late-penalty": "50"})
    backdate(week, "s1", 4)
    assert "Attempt 1 This counts" in week.student.words(week.url("s1"))
    asked = week.extend("s1", 1, ask=1)
    assert "It moves the mark of 1 student, from 2 to 5." in words(asked)


def test_the_form_refuses_half_a_rule_and_an_older_form_keeps_the_rule(week):
    assert "needs a late window" in words(week.set(late="", **{"late-penalty": "10"}))
    assert "Give the late penalty" in words(week.set(late="2", **{"late-penalty": "ten"}))
    week.set(late=6, **{"late-unit": "hours", "late-penalty": "2,5"})
    week.set(due=in_days(9))
    policy = week.campus.assessment("week-1").policy()
    assert (policy.late_window, policy.late_penalty) == (360, Decimal("2.5"))
    assert "The late window was set to 6 hours" in week.lecturer.words("/assessments/week-1/exam/history")
