"""The class list coming across, and marks going back."""

import time

import pytest
from flask import redirect, request

from quizgen.assessment.candidate import Candidate
from quizgen.errors import QuizgenError
from quizgen.lti.course import Score
from quizgen.lti.members import Member, Members, match
from quizgen.lti.outbox import Outbox
from quizgen.lti.platform import PlatformError
from tests.lti.platform import person

SCORES = "/columns/1/scores"


def parcels(link):
    with link.course.database() as database:
        return {each.user: each for each in Outbox(database).parcels()}


def linked(link):
    with link.course.database() as database:
        return Members(database).candidates()


def test_a_paged_roster_comes_across_without_staff_or_leavers(link, lms):
    lms.enrol(
        person("3", "Ada Sample", "other.ada@example.org", "0073"),
        person("4", given_name="明", family_name="李\n", email="ming@example.org"),
        person("5", "Gone Away", status="Inactive"),
        person("6", "An Observer", role="Mentor"),
        person("7", "No Address"),
    )
    link.launch("1")
    assert [link.tool.fetch_class(), link.tool.fetch_class()] == [5, 5]
    assert lms.calls.count("/members") == 8
    assert linked(link) == {"1": "a1", "2": "b2", "3": "0073", "4": "ming@example.org", "7": "lms-7"}
    assert sorted(each.name for each in link.course.people[2:]) == ["Ada Sample", "No Address", "明 李"]


def test_whoever_is_in_doubt_is_matched_with_nobody():
    known = [
        Candidate("a1", "Ada Sample", "ada@example.org"),
        Candidate("b2", "Sample, Ben"),
        Candidate("c3", "Cy"),
    ]
    for doubtful in (
        [Member("1", "Eve", "eve@example.org", "a1")],
        [Member("1", "Eve", "eve@example.org", "b2")],
        [Member("1", "Ada Sample", "ada@example.org", "b2")],
        [Member("1", "Ben Sample", "ben@example.org", "")],
        [Member("1", "Ben Sample", "", "b2"), Member("2", "Ben Sample", "", "B2")],
        [Member("1", "New One", "", "n1"), Member("2", "New Two", "", "n1")],
        [Member("1", "Cy", "", "c3")],
        [Member("1", "", "", "")],
    ):
        assert match(doubtful, known, ["c3"]) == {}, doubtful
    assert match([Member("1", "Ben Sample", "ben@example.org", "B2")], known, []) == {"1": known[1]}


def test_the_lecturer_settles_a_doubt_and_can_correct_it(link, lms):
    lms.enrol(person("2", "Ben Sample", "ben@example.org"), person("3", "Eve", "eve@example.org", "a1"))
    link.launch("1")
    for user in "23":
        with pytest.raises(QuizgenError, match="yet to find you"):
            link.launch(user)
    link.tool.settle("3", "b2")
    link.tool.settle("2", "b2")
    link.tool.settle("3", None)
    assert [link.launch(user).candidate for user in "123"] == ["a1", "b2", "eve@example.org"]
    with pytest.raises(QuizgenError, match="Choose again"):
        link.tool.settle("3", "nobody")


def test_marks_go_once_follow_a_regrade_and_are_taken_back_when_no_longer_final(marked, lms):
    marked.sender.send_marks()
    marked.sender.send_marks()
    assert (lms.marks(), lms.calls.count(SCORES)) == ({"1": 62.5, "2": 0}, 2)
    assert lms.columns[1][1]["1"]["scoreMaximum"] == 80
    assert all(each.arrived for each in parcels(marked).values())
    marked.course.scores["exam"]["a1"] = Score(64, 78)
    marked.sender.send_marks()
    assert (lms.marks(), lms.calls.count(SCORES)) == ({"1": 64, "2": 0}, 3)
    del marked.course.scores["exam"]["b2"]
    marked.sender.send_marks()
    assert lms.marks() == {"1": 64, "2": None}


def test_a_failure_is_kept_across_a_restart_and_tried_again_later(marked, lms, monkeypatch):
    lms.intercept = lambda: ("Down", 503) if request.path == SCORES else None
    marked.sender.send_marks()
    marked.sender.send_marks()
    assert lms.calls.count(SCORES) == 1
    assert {(each.arrived, each.fault) for each in parcels(marked).values()} == {
        (None, "The LMS refused (HTTP 503).")
    }
    lms.intercept = lambda: None
    marked.restart()
    later = time.time() + 31
    monkeypatch.setattr(
        "quizgen.lti.sender.time", type("Clock", (), {"time": lambda: later, "monotonic": time.monotonic})
    )
    marked.sender.send_marks()
    assert lms.marks() == {"1": 62.5, "2": 0}
    assert {each.fault for each in parcels(marked).values()} == {""}


def test_one_refused_mark_holds_up_no_other(marked, lms):
    del lms.people["1"]
    marked.sender.send_marks()
    assert lms.marks() == {"2": 0}
    assert "may have left the course" in parcels(marked)["1"].fault


def test_an_expired_token_is_replaced(marked, lms):
    marked.sender.send_marks()
    lms.tokens.clear()
    marked.course.scores["exam"]["a1"] = Score(1, 80)
    marked.sender.send_marks()
    assert (lms.marks()["1"], marked.tool.fetch_class()) == (1, 2)


def test_a_deleted_column_is_forgotten_and_a_new_one_filled(marked, lms):
    lms.add_column("another tool's")
    lms.add_column("week-1")
    marked.sender.send_marks()
    del lms.columns[1]
    marked.course.scores["exam"]["a1"] = Score(1, 80)
    marked.sender.send_marks()
    assert "may have been deleted" in parcels(marked)["1"].fault
    again = lms.add_column("exam")
    marked.sender.send_marks(at_once=True)
    assert [lms.marks(2), lms.marks(3), lms.marks(again)] == [{}, {}, {"1": 1, "2": 0}]
    assert all(each.arrived for each in parcels(marked).values())


def test_the_background_sender_needs_no_prompting(marked, lms):
    marked.sender.start()
    for _ in range(500):
        if len(lms.marks()) == 2:
            break
        time.sleep(0.02)
    marked.sender.stop()
    assert lms.marks() == {"1": 62.5, "2": 0}


@pytest.mark.parametrize(
    ("path", "answer", "cause"),
    [
        ("/mod/lti/token.php", ("No", 401), "no access token"),
        ("/mod/lti/token.php", {}, "not what LTI describes"),
        ("/members", "<html>Sign in</html>", "not what LTI describes"),
        ("/members", {"members": [7]}, "not what LTI describes"),
        ("/members", ("No", 403), "services are switched on"),
        ("/members", ("No", 401), "HTTP 401"),
    ],
)
def test_a_platforms_error_is_explained_and_enrols_nobody(link, lms, path, answer, cause):
    lms.intercept = lambda: answer if request.path == path else None
    with pytest.raises(PlatformError, match=cause):
        link.tool.fetch_class()
    assert linked(link) == {}


def test_a_list_without_an_end_or_a_platform_that_is_down_is_given_up(link, lms):
    endless = {"members": []}, {"Link": f'<{lms.url}/members?from=2>; rel="next"'}
    lms.intercept = lambda: endless if request.path == "/members" else None
    with pytest.raises(PlatformError, match="no last page"):
        link.tool.fetch_class()
    lms.intercept = lambda: time.sleep(0.3)
    with pytest.MonkeyPatch.context() as patch, pytest.raises(PlatformError, match="could not be reached"):
        patch.setattr("quizgen.lti.calls._PATIENCE", 0.05)
        link.tool.fetch_class()


def test_nothing_but_the_registered_platform_is_called(marked, lms, new_lms, monkeypatch):
    other = new_lms()
    for name in ("http_proxy", "HTTP_PROXY"):
        monkeypatch.setenv(name, other.url)
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    host = other.url.removeprefix("http://")
    for url in (f"{other.url}/members", f"{lms.url}@{host}/members", f"{other.url}\\@{lms.url[7:]}/"):
        page = {"members": []}, {"Link": f'<{url}>; rel="next"'}
        lms.intercept = lambda page=page: page if request.path == "/members" else None
        with pytest.raises(PlatformError, match="not the address that you registered"):
            marked.tool.fetch_class()
    for path in ("/members", "/mod/lti/token.php"):
        lms.intercept = lambda path=path: redirect(other.url, 307) if request.path == path else None
        marked.restart()
        with pytest.raises(PlatformError, match="redirect"):
            marked.tool.fetch_class()
    elsewhere = [{"id": f"{other.url}/columns/1", "resourceId": "exam"}]
    lms.intercept = lambda: elsewhere if request.path == "/columns" else None
    marked.sender.send_marks()
    assert "not the address that you registered" in parcels(marked)["1"].fault
    assert other.calls == []
