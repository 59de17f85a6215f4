"""Which pages an assessment has."""

from quizgen.course.assessments import Assessment
from quizgen.web.authorisation import audience, is_mounted
from quizgen.web.context import this_member

_OWN = "course.assessment.page"
_HOMEWORK = "course.homework.page"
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
    pages = {first_page(assessment): "Overview"}
    pages |= {endpoint: words for endpoint, words in _OF_AN_EXAM.items() if is_mounted(endpoint, assessment)}
    pages.setdefault(_OWN, "Paper")
    if assessment.kind == "online" and not (assessment.folder.path / "scans").is_dir():
        del pages["lecturer.scans.page"]
    return [
        pair
        for pair in pages.items()
        if this_member().role == "lecturer" or audience(pair[0], assessment) == "marker"
    ]
