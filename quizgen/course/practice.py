"""The lecturer's switches for practice in a course."""

from dataclasses import dataclass

from quizgen.course.folder import save_setting, setting
from quizgen.files.database import Database


@dataclass(frozen=True, slots=True)
class Switches:
    own_questions: bool
    """The course's own questions are offered too."""
    paused: bool


def switches(database: Database) -> Switches:
    return Switches(bool(setting(database, "practice own")), bool(setting(database, "practice paused")))


def save_switches(database: Database, chosen: Switches) -> None:
    save_setting(database, "practice own", "yes" * chosen.own_questions)
    save_setting(database, "practice paused", "yes" * chosen.paused)
