from contextlib import contextmanager

import pytest
from cryptography.hazmat.primitives import serialization as forms

from quizgen.assessment.candidate import Candidate
from quizgen.files.database import Database, connect
from quizgen.lti.course import Offer, Score
from quizgen.lti.platform import Refused, read_platform
from quizgen.lti.registry import Registry
from quizgen.lti.sender import Sender
from quizgen.lti.tool import Tool
from tests.course.conftest import axe, browser, live_course, new_page  # noqa: F401
from tests.lti.platform import Lms, key, person


class PlainCourse:
    """A course whose class and marks a test sets directly."""

    def __init__(self, path):
        self.path = path
        self.people = [Candidate("a1", "Ada Sample", "ada@example.org"), Candidate("b2", "Ben Sample")]
        self.scores = {}

    @contextmanager
    def database(self):
        with connect(self.path) as connection:
            connection.execute("PRAGMA synchronous = OFF")
            yield Database(connection)

    def candidates(self):
        return self.people

    def enrol(self, newcomers):
        self.people = [*self.people, *newcomers]

    def offers(self):
        return [Offer("week-1", "Week 1", 10), Offer("exam", "Exam", 80)]

    def final_scores(self, assessment):
        return self.scores.get(assessment, {})


class Link:
    """A course that is registered with a platform, and connected to its course c1."""

    def __init__(self, lms, path):
        self.lms, self.course = lms, PlainCourse(path)
        pem = key("tool").private_bytes(forms.Encoding.PEM, forms.PrivateFormat.PKCS8, forms.NoEncryption())
        with self.course.database() as database:
            Registry(database).register(read_platform(lms.registration))
            Registry(database).private_key(pem.decode)
        self.restart()
        lms.tool_key = self.tool.public_key
        with pytest.raises(Refused, match="Connect it"):
            self.launch("t", picking=True)
        with self.course.database() as database:
            Registry(database).connect("c1")

    def restart(self):
        self.tool = Tool(self.course)
        self.sender = Sender(self.tool)

    def login(self, user, **wanted):
        return self.tool.login_url(self.lms.login(user, **wanted), "https://tool.invalid/lti/launch")

    def launch(self, user, **wanted):
        return self.tool.admit(self.lms.answer(self.login(user, **wanted)))


@pytest.fixture
def new_lms():
    started = []

    def start():
        started.append(Lms())
        return started[-1]

    yield start
    for each in started:
        each.served.close()


@pytest.fixture
def lms(new_lms):
    lms = new_lms()
    lms.enrol(
        person("1", "Ada Sample", "ADA@example.org"), person("2", "Ben Sample", "ben@example.org", "b2")
    )
    return lms


@pytest.fixture
def link(lms, tmp_path):
    return Link(lms, tmp_path / "course.db")


@pytest.fixture
def marked(link, lms):
    """Two final marks, in a column that nobody has launched."""
    lms.add_column("exam")
    link.tool.fetch_class()
    link.course.scores["exam"] = {"a1": Score(62.5, 80), "b2": Score(0, 80)}
    return link
