"""Which pages an assessment has."""

from contextlib import suppress

from quizgen.course.assessments import Assessment
from quizgen.errors import QuizgenError
from quizgen.store.marks_db import open_marks_db
from quizgen.store.policy import load_policy
from quizgen.store.register import Register
from quizgen.store.second_marks import sample
from quizgen.web.authorisation import audience, is_marking_blind, is_mounted
from quizgen.web.context import this_member

_OWN = "course.assessment.page"
_HOMEWORK = "course.homework.page"
_BLIND = "course.blind_marking.page"
_OF_AN_EXAM = {
    "lecturer.times.page": "Times",
    "lecturer.overview.page": "Candidates",
    "lecturer.announcing.page": "Announce",
    "lecturer.keying.page": "Key in",
    "lecturer.scans.page": "Scans",
    "lecturer.queue.page": "Marking",
    "lecturer.mistakes.page": "Mistakes",
    "lecturer.results.page": "Results",
    "lecturer.history.page": "History",
}


def first_page(assessment: Assessment) -> str:
    is_set = assessment.kind == "homework" and assessment.is_made
    return _HOMEWORK if is_set else _OWN


def tabs(assessment: Assessment) -> list[tuple[str, str]]:
    """The endpoints and names of those that whoever is signed in may open."""
    if is_marking_blind(assessment):
        return [(_BLIND, "Second marking")]
    pages = {first_page(assessment): "Overview"}
    pages |= {endpoint: words for endpoint, words in _OF_AN_EXAM.items() if is_mounted(endpoint, assessment)}
    pages |= _begun(assessment)
    pages.setdefault(_OWN, "Paper")
    if assessment.kind == "online" and not (assessment.folder.path / "scans").is_dir():
        del pages["lecturer.scans.page"]
    return [
        pair
        for pair in pages.items()
        if this_member().role == "lecturer" or audience(pair[0], assessment) == "marker"
    ]


def _begun(assessment: Assessment) -> dict[str, str]:
    """Return the pages that get a tab only once they are in use. Marking and Results lead to them before."""
    pages: dict[str, str] = {}
    if not assessment.is_made:
        return pages
    with suppress(QuizgenError), open_marks_db(assessment.folder) as marks_db:
        if Register(marks_db).is_elaborate():
            pages["lecturer.register.page"] = "Register"
        member, markers = this_member(), {script.marker for script in sample(marks_db).values()}
        if member.role == "lecturer" and markers:
            pages["course.second_marking.page"] = "Second marking"
        elif member.name in markers:
            pages[_BLIND] = "Second marking"
        if load_policy(marks_db).appeals_until:
            pages["lecturer.appeals.page"] = "Appeals"
    return pages
