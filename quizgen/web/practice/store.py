"""What there is to practise on, and where a student's progress is kept."""

from collections.abc import Callable, Sequence
from urllib.parse import quote, unquote

from flask import Response, abort, after_this_request, request

from quizgen.practice.mock import Mock
from quizgen.practice.record import Record, loads
from quizgen.practice.visibility import Visibility
from quizgen.question.loading.bank import Bank
from quizgen.question.template import Template
from quizgen.question.variant import Variant
from quizgen.web.context import context
from quizgen.web.csrf import set_cookie
from quizgen.web.site import current_site

Scores = Sequence[tuple[str, float]]
"""A topic, and the share of its marks that an answer earned."""

_PROGRESS, _MOCK = "quizgen_progress", "quizgen_mock"
_YEAR = 365 * 24 * 3600


class PracticeStore:
    """This one keeps nothing on the server: progress lives in the student's own cookies."""

    on_server = False
    owner = ""
    """Tells apart what a shared browser keeps for different students."""

    def bank(self) -> Bank:
        return current_site().bank

    def template(self, name: str) -> Template:
        return self.bank().templates.get(name) or abort(404)

    def visibility(self, variant: Variant) -> Visibility:
        return Visibility()

    def record(self) -> Record:
        try:
            return loads(unquote(request.cookies.get(_PROGRESS, "")))
        except ValueError:
            return Record()

    def remember(self, scores: Scores) -> None:
        record = self.record()
        for topic, score in scores:
            record.add(topic, score)
        _send(_PROGRESS, record.dumps())

    def mock(self) -> Mock | None:
        try:
            return Mock.model_validate_json(unquote(request.cookies.get(_MOCK, "")))
        except ValueError:
            return None

    def change_mock(self, change: Callable[[Mock | None], Mock]) -> Mock:
        """A cookie has no room for the answers, which the page's script keeps."""
        mock = change(self.mock())
        _send(_MOCK, mock.model_dump_json(exclude={"typed"}))
        return mock


def practice_store() -> PracticeStore:
    """Return the course's store under a student's link, and otherwise the browser's."""
    return context().practice_store or PracticeStore()


def _send(name: str, content: str) -> None:
    @after_this_request
    def _(response: Response) -> Response:
        set_cookie(response, name, quote(content), seconds=_YEAR)
        return response
