import time

import pytest

from quizgen.errors import QuizgenError
from quizgen.lti.course import Offer
from quizgen.lti.platform import Refused, read_platform
from quizgen.lti.registry import Registry
from tests.lti.platform import CLAIM, CLIENT, PICKING, ROLE, key, person


def test_a_teacher_places_an_assessment_and_a_student_opens_it(link, lms):
    picking = link.launch("t", picking=True)
    placed, column = lms.place(picking.launch.placement(link.course.offers()[1], "https://tool.invalid/go"))
    assert (placed["title"], placed["url"], placed["custom"]) == (
        "Exam",
        "https://tool.invalid/go",
        {"assessment": "exam"},
    )
    assert placed["lineItem"]["scoreMaximum"] == 80
    opened = [link.launch(user, column=column) for user in ("1", "2", "t")]
    assert [(each.offer.name, each.candidate) for each in opened] == [
        ("exam", "a1"),
        ("exam", "b2"),
        ("exam", None),
    ]
    assert link.launch("1").offer is None


def test_a_token_that_is_not_the_platforms_own_for_this_tool_opens_nothing(link, lms):
    now = time.time()
    for spoilt in (
        {"signer": key("somebody else")},
        {"algorithm": "none"},
        {"algorithm": "HS256", "signer": "a shared word, of a length that the library accepts"},
        {"changed": {"exp": now - 5}},
        {"changed": {"exp": None}},
        {"changed": {"nonce": "another"}},
        {"changed": {"iss": "https://other.invalid"}},
        {"changed": {"aud": "another-tool"}},
        {"changed": {"aud": [CLIENT, "another-tool"]}},
        {"changed": {"azp": "another-tool"}},
        {"changed": {"sub": None}},
        {"changed": {f"{CLAIM}version": "1.1"}},
        {"changed": {f"{CLAIM}context": None}},
        {"changed": {f"{CLAIM}context": "c1"}},
        {"changed": {f"{CLAIM}message_type": "DataPrivacyLaunchRequest"}},
    ):
        with pytest.raises(Refused, match="not one that the LMS signed"):
            link.tool.admit(lms.answer(link.login("1"), **spoilt))
    for token in ("", "a.b.c", "W10.W10.W10", "é.é.é"):
        with pytest.raises(Refused):
            link.tool.admit(lms.answer(link.login("1")) | {"id_token": token})
    for harmless in ({"aud": [CLIENT], "azp": CLIENT}, {"iat": now + 5}):
        assert link.tool.admit(lms.answer(link.login("1"), changed=harmless)).candidate == "a1"


def test_a_launch_works_once_even_across_a_restart(link, lms):
    posted = lms.answer(link.login("1"))
    link.restart()
    assert link.tool.admit(posted).candidate == "a1"
    link.restart()
    with pytest.raises(Refused, match="has been used"):
        link.tool.admit(posted)
    fresh = lms.answer(link.login("1"))["state"]
    for state in (fresh, posted["state"].upper(), " " + posted["state"], "1.2.3", "é", ""):
        with pytest.raises(Refused):
            link.tool.admit(posted | {"state": state})


def test_an_old_login_has_expired(link, lms, monkeypatch):
    then = time.time() - 700
    with monkeypatch.context() as patch:
        patch.setattr("quizgen.lti.launch.time.time", lambda: then)
        location = link.login("1")
    with pytest.raises(Refused, match=r"has expired\."):
        link.tool.admit(lms.answer(location))


def test_a_login_from_another_platform_or_tool_goes_nowhere(link, lms):
    for wrong in ({"iss": "https://other.invalid"}, {"client_id": "another"}, {"login_hint": ""}):
        with pytest.raises(Refused, match="did not come from the LMS"):
            link.tool.login_url(lms.login("1") | wrong, "https://tool.invalid/")


def test_another_course_opens_nothing_and_only_a_teacher_can_ask_for_it(link, lms):
    lms.enrol(person("9", "New Comer", "new@example.org"))
    for user, course in (("9", "c2"), ("t", "c3")):
        with pytest.raises(Refused, match="is not connected"):
            link.launch(user, course=course, column=lms.add_column("exam"))
    with link.course.database() as database:
        assert [(each.id, each.teacher) for each in Registry(database).asking()] == [("c3", "Tess Teacher")]
        assert Registry(database).connected().id == "c1"
    assert len(link.course.people) == 2


def test_another_role_opens_nothing(link, lms):
    institution = "http://purl.imsglobal.org/vocab/lis/v2/institution/person#"
    for roles in ([], [ROLE + "Mentor"], [institution + "Student"], [institution + "Instructor"], "Learner"):
        with pytest.raises(Refused, match="Your role"):
            link.tool.admit(lms.answer(link.login("1"), changed={f"{CLAIM}roles": roles}))
    with pytest.raises(Refused, match="Your role"):
        link.launch("1", picking=True)


def test_a_choice_is_returned_to_the_registered_platform_alone(link, lms):
    settings = lms.claims("t", picking=True)[f"{PICKING}deep_linking_settings"]
    for url in ("https://other.invalid/", "javascript:void(0)"):
        changed = {f"{PICKING}deep_linking_settings": settings | {"deep_link_return_url": url}}
        with pytest.raises(Refused, match="not the registered one"):
            link.tool.admit(lms.answer(link.login("t", picking=True), changed=changed))


def test_a_removed_assessment_or_candidate_opens_nothing(link):
    with pytest.raises(Refused, match="no longer in the course"):
        link.launch("1", assessment="../exam")
    link.launch("1")
    del link.course.people[0]
    with pytest.raises(Refused, match="class list"):
        link.launch("1")


def test_the_platforms_keys_are_kept_and_followed_when_they_change(link, lms, monkeypatch):
    link.launch("1")
    lms.key_name = "second"
    with pytest.raises(Refused):
        link.launch("1")
    assert lms.calls.count("/mod/lti/certs.php") == 1
    monkeypatch.setattr("quizgen.lti.keys._REST", 0)
    assert link.launch("1").candidate == "a1"


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({"address": "lms.invalid"}, "Give it whole"),
        ({"address": "http://lms.invalid"}, "unencrypted"),
        ({"address": "https://me@lms.invalid"}, "Give it whole"),
        ({"address": "https://lms.invalid:99999"}, "Give it whole"),
        ({"token_url": "file:///token"}, "the token page"),
        ({"client_id": " "}, "client ID is missing"),
        ({"issuer": "x" * 501}, "over 500"),
    ],
)
def test_a_mistyped_registration_is_refused(typed, cause):
    with pytest.raises(QuizgenError, match=cause):
        read_platform({"address": "https://lms.invalid/", "client_id": "a", "deployment_id": "1"} | typed)


def test_a_column_is_out_of_a_whole_number(link, lms):
    signed = link.launch("t", picking=True).launch.placement(
        Offer("week-1", "Week 1", 17.25), "https://t.invalid"
    )
    assert lms.place(signed)[0]["lineItem"]["scoreMaximum"] == 18
