"""Assessments. Each is a folder with a paper file, which becomes an exam folder when it is made."""

import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import Literal

from quizgen.assessment.policy import Policy
from quizgen.course.folder import Course
from quizgen.errors import QuizgenError
from quizgen.files.connections import close_idle
from quizgen.files.database import Database, Tables
from quizgen.files.in_use import move
from quizgen.files.names import Stems
from quizgen.store.events import is_locked, record
from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db
from quizgen.store.policy import load_policy

Kind = Literal["draft", "printed", "online", "homework"]
KINDS: dict[Kind, str] = {
    "draft": "Draft",
    "printed": "Printed exam",
    "online": "Online exam",
    "homework": "Homework",
}
_TABLES = Tables(
    "assessments",
    (
        """CREATE TABLE assessments (
            name TEXT PRIMARY KEY, title TEXT NOT NULL, kind TEXT NOT NULL, published INTEGER NOT NULL)""",
    ),
)


@dataclass(frozen=True, slots=True)
class Assessment:
    name: str
    """Its folder's name, and its part of an address. It never changes."""
    title: str
    kind: Kind
    """What it is to be made as. Once it is made, its policy says the same."""
    folder: Folder

    def policy(self) -> Policy:
        """Return the policy of an assessment that has been made."""
        with open_marks_db(self.folder) as marks_db:
            return load_policy(marks_db)

    def is_signed(self) -> bool:
        """Say whether its marks have been signed off."""
        if not self.is_made:
            return False
        with open_marks_db(self.folder) as marks_db:
            return is_locked(marks_db)

    def is_shown(self) -> bool:
        """Say whether students may know of it."""
        return self.is_made and self.policy().is_shown()

    @property
    def paper_file(self) -> Path:
        return self.folder.path / "paper.toml"

    @property
    def is_made(self) -> bool:
        """Whether the papers are drawn and the templates frozen, even if a file has since been lost."""
        return self.folder.exam_file.is_file() or self.folder.database.is_file()

    @property
    def is_exam(self) -> bool:
        return self.kind in ("printed", "online") and self.is_made


def assessments(course: Course, database: Database) -> dict[str, Assessment]:
    """Return the assessments by name, oldest first. One whose folder has been moved away is left out."""
    rows = database.using(_TABLES).execute("SELECT name, title, kind FROM assessments ORDER BY rowid")
    found = (Assessment(name, title, kind, Folder(course.assessments / name)) for name, title, kind in rows)
    return {assessment.name: assessment for assessment in found if assessment.folder.path.is_dir()}


def was_published(database: Database, assessment: Assessment) -> bool:
    """Return what a course in format 1 held here, before it moved to the assessment's policy."""
    query = "SELECT published FROM assessments WHERE name = ?"
    return any(published for (published,) in database.using(_TABLES).execute(query, (assessment.name,)))


def save_assessment(database: Database, assessment: Assessment) -> None:
    database.using(_TABLES).execute(
        """INSERT INTO assessments VALUES (?, ?, ?, 0) ON CONFLICT (name)
        DO UPDATE SET title = excluded.title, kind = excluded.kind, published = 0""",
        (assessment.name, assessment.title, assessment.kind),
    )


def new_assessment(course: Course, database: Database, title: str) -> Assessment:
    """An empty draft, in a folder that is named after its title. No name is ever used twice."""
    plain = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode().lower()
    stem = "-".join(re.findall("[a-z0-9]+", plain))[:40].strip("-")
    if Stems().claim(stem) != stem or not stem:
        stem = "assessment"
    with database.writing():
        used = {name for (name,) in database.using(_TABLES).execute("SELECT name FROM assessments")}
        names = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
        name = next(name for name in names if name not in used and not (course.assessments / name).exists())
        draft = Assessment(name, title, "draft", Folder(course.assessments / name))
        save_assessment(database, draft)
        draft.folder.path.mkdir(parents=True)
    return draft


def adopt_folders(course: Course, database: Database) -> None:
    """Take in the exam folders that were put among the assessments by hand."""
    known = assessments(course, database)
    for file in sorted(course.assessments.glob("*/exam.json")):
        if (name := file.parent.name) not in known:
            found = Assessment(name, name, "printed", Folder(file.parent))
            with suppress(QuizgenError):
                exam, policy = found.folder.load(), found.policy()
                kind = policy.kind or ("homework" if exam.homework else "printed")
                found = replace(found, title=exam.paper.title, kind=kind)
            with database.writing():
                save_assessment(database, found)
                record(database, "assessment", item=name, new="added")


def discard(course: Course, assessment: Assessment) -> Path:
    """Move an assessment out of the course, whole or not at all, and return where it is now."""
    places = (course.path / "removed" / f"{assessment.name}-{number}" for number in count(1))
    place = next(place for place in places if not place.exists())
    place.parent.mkdir(exist_ok=True)
    # A request that is under way leaves one more connection idle when it ends.
    return move(assessment.folder.path, place, lambda: close_idle(assessment.folder.path))
