"""What Moodle and Canvas do beyond the standard, acted out by the test platform."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from flask import request

from quizgen.lti.course import Score
from quizgen.lti.outbox import Outbox
from quizgen.lti.platform import PlatformError, Refused, read_platform
from quizgen.lti.registry import Registry
from tests.lti.platform import CLAIM, ROLE, person, refusal
from tests.lti.test_services import SCORES, linked, parcels

KEYS = "/mod/lti/certs.php"


def register(link, **changed):
    with link.course.database() as database:
        Registry(database).register(read_platform(link.lms.registration | changed))


def test_canvas_takes_no_score_for_a_late_or_second_attempt(marked, lms):
    lms.canvas = True
    for mark in (60, 64):
        marked.course.scores["exam"]["a1"] = Score(mark, 80, submitted=1_700_000_000)
        marked.course.scores["exam"]["b2"] = Score(0, 80, submitted=time.time() + 9999)
        marked.sender.send_marks()
        assert lms.marks() == {"1": mark, "2": 0}
    scores = lms.columns[1][1]
    assert lms.submissions == {}
    assert scores["1"]["submission"] == {"submittedAt": "2023-11-14T22:13:20.000+00:00"}
    assert scores["2"]["submission"]["submittedAt"] <= scores["2"]["timestamp"]


def test_a_keyset_that_hangs_holds_up_no_launch(link, lms, monkeypatch):
    for name, seconds in {"_LAST": 0, "_REST": 0, "_WAIT": 0.05}.items():
        monkeypatch.setattr(f"quizgen.lti.keys.{name}", seconds)
    answer, fetches = threading.Event(), lms.calls.count(KEYS)
    lms.intercept = lambda: answer.wait(30) and None
    known = [lms.answer(link.login("1")) for _ in range(20)]
    lms.key_name = "second"
    try:
        with ThreadPoolExecutor(16) as threads:
            assert {admitted.candidate for admitted in threads.map(link.tool.admit, known)} == {"a1"}
        with pytest.raises(PlatformError, match="slow to give its public keys"):
            link.launch("1")
        assert lms.calls.count(KEYS) == fetches + 1
    finally:
        monkeypatch.setattr("quizgen.lti.keys._WAIT", 60)
        answer.set()
    assert link.launch("1").candidate == "a1"


def test_a_keyset_that_fails_costs_no_known_key(link, lms, monkeypatch):
    monkeypatch.setattr("quizgen.lti.keys._REST", 0)
    lms.intercept = lambda: ("Down", 503)
    lms.key_name = "second"
    with pytest.raises(PlatformError, match="HTTP 503"):
        link.launch("1")
    lms.key_name = "first"
    assert link.launch("1").candidate == "a1"


def test_a_column_follows_the_content_that_is_selected_again(marked, lms):
    scores, gradebook = marked.course.scores, lms.columns[1][1]
    marked.sender.send_marks()
    scores |= {"week-1": {"a1": Score(7, 10), "b2": Score(0, 80, held=True)}}
    scores["exam"]["a1"] = Score(70, 80)
    lms.columns[1] = "week-1", gradebook
    marked.sender.send_marks()
    assert lms.marks() == {"1": 7, "2": None}
    lms.columns[1] = "", gradebook
    marked.sender.send_marks(at_once=True)
    assert lms.marks() == {"1": None, "2": None}


def test_a_launch_outweighs_a_list_that_is_never_rewritten(marked, lms):
    marked.sender.send_marks()
    marked.course.scores["week-1"] = {"a1": Score(7, 10)}
    marked.launch("1", column=1, assessment="week-1")
    marked.sender.send_marks(at_once=True)
    assert lms.marks() == {"1": 7, "2": None}


def test_a_variable_with_no_value_is_nobodys_id(link, lms):
    lms.enrol(
        person("3", "Cy Sample", "cy@example.org", "$Person.sourcedId"),
        person("4", "Di Sample", "$Person.email.primary", "$Person.sourcedId"),
    )
    assert link.launch("3").candidate == "cy@example.org"
    link.tool.fetch_class()
    assert linked(link)["4"] == "lms-4"


def test_a_preview_makes_no_candidate(link, lms):
    roles = [ROLE + "Learner", "http://purl.imsglobal.org/vocab/lti/system/person#TestUser"]
    lms.enrol(person("9", "Test Student", roles=roles))
    assert (link.launch("9").candidate, link.tool.fetch_class(), len(link.course.people)) == (None, 2, 2)
    with pytest.raises(Refused, match="Your role"):
        link.launch("9", picking=True)


def test_a_mistyped_registration_is_named_as_the_cause(link, lms):
    register(link, deployment_id="77")
    with pytest.raises(Refused, match="sent the deployment ID '7', but '77' is registered"):
        link.launch("1")
    unsigned = lms.answer(link.login("1"), algorithm="none", changed={f"{CLAIM}deployment_id": "8"})
    with pytest.raises(Refused, match="not one that the LMS signed"):
        link.tool.admit(unsigned)
    register(link, client_id="other")
    with pytest.raises(Refused, match="its client ID is another"):
        link.launch("1")


@pytest.mark.parametrize("status", [400, 422])
def test_the_platforms_own_reason_is_given(marked, lms, status):
    lms.intercept = lambda: (refusal("It is unpublished"), status) if request.path == SCORES else None
    marked.sender.send_marks()
    assert parcels(marked)["1"].fault == f"The LMS refused (HTTP {status}). It said: “It is unpublished”."


def test_services_under_the_other_name_are_called_and_a_column_is_one_under_both(marked, lms):
    own, other = lms.url, lms.url.replace("127.0.0.1", "localhost")
    listed = [{"id": f"{other}/columns/1?type_id=1", "resourceId": "exam"}]
    lms.intercept = lambda: listed if request.path == "/columns" else None
    marked.sender.send_marks()
    assert "register it as the LMS's other address" in parcels(marked)["1"].fault
    register(marked, other_address=other)
    assert marked.launch("1", column=1).launch.column.startswith(own)
    marked.sender.send_marks(at_once=True)
    assert (lms.marks(), lms.calls.count(SCORES)) == ({"1": 62.5, "2": 0}, 2)
    with marked.course.database() as database:
        assert len(Outbox(database).columns()) == 1
