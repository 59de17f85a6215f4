"""Where a course keeps each thing, and its settings."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from quizgen.errors import QuizgenError
from quizgen.files.atomic import write_whole
from quizgen.files.database import Database, Tables, connect, copies_cure
from quizgen.files.location import conflict_notices, location_notices
from quizgen.store.folder import HAS_MARKS

FORMAT = 2
ERASING = ".erasing-*.json"
"""Each such file names a student whose erasing has begun and is not finished."""
_LONGEST_TITLE = 100
_TABLES = Tables("course", ("CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL)",))


@dataclass(frozen=True, slots=True)
class Course:
    path: Path

    @property
    def class_list(self) -> Path:
        """A copy of the class, for the commands."""
        return self.path / "class.csv"

    @property
    def questions(self) -> Path:
        return self.path / "questions"

    @property
    def assessments(self) -> Path:
        return self.path / "assessments"

    @property
    def incoming(self) -> Path:
        """Uploads, under names of our own. No code is loaded from here."""
        return self.path / "incoming"

    @contextmanager
    def database(self) -> Iterator[Database]:
        """``course.db``. Use it from one thread."""
        with connect(self.path / "course.db", create=False) as connection:
            yield Database(connection)

    @contextmanager
    def writing(self) -> Iterator[Database]:
        """One transaction, which is on the disk when the block ends."""
        with self.database() as database, database.writing():
            yield database


def open_course(path: Path) -> Course:
    """Return the course at ``path``, which is made if there is none, and upgraded if it is in format 1."""
    course, label, database_file = Course(path.resolve()), path / "course.json", path / "course.db"
    version = _format(label) if label.exists() else 0
    if version and not (database_file.is_file() and database_file.stat().st_size):
        raise QuizgenError(
            f"{database_file}: is missing or empty, and it held the class, their links and the list of "
            f"assessments. Put it back, or restore it from a backup.{copies_cure(database_file)} To start "
            "again with no class, move course.json out of the folder."
        )
    if not version and (path / "exam.json").exists():
        raise QuizgenError(
            f"{path}: is an exam folder. Serve it with `quizgen serve`, or start a course in another folder "
            "and move this one into its assessments/."
        )
    if path.is_file():
        raise QuizgenError(f"{path}: is a file. Give a folder for the course, new or old.")
    for folder in (course.questions, course.assessments):
        folder.mkdir(parents=True, exist_ok=True)
    with connect(database_file) as connection:
        if 0 < version < FORMAT:
            Database(connection).copy_before_migrating()
        connection.execute("PRAGMA journal_mode = WAL")
        if not setting(database := Database(connection), "title"):
            save_setting(database, "title", course.path.name or "Course")
    if version == 1:
        # Format 1 gave every exam its marks.db at once, so one that is missing has been lost.
        for exam_file in course.assessments.glob("*/exam.json"):
            if exam_file.with_name("paper.toml").exists():
                exam_file.with_name(HAS_MARKS).touch()
    if version < FORMAT:
        write_whole(label, json.dumps({"format": FORMAT}) + "\n")
    return course


def folder_notices(course: Course) -> list[str]:
    """Return any warnings about where the course is kept, and about rivals of its databases."""
    databases = [course.path / "course.db", *sorted(course.assessments.glob("*/marks.db"))]
    return location_notices(course.path) + conflict_notices(databases)


def course_around(exam_folder: Path) -> Course | None:
    """Return the course among whose assessments an exam folder lies, if it does."""
    parent = exam_folder.resolve().parent
    is_inside = parent.name == "assessments" and (parent.parent / "course.json").is_file()
    return open_course(parent.parent) if is_inside else None


def setting(database: Database, name: str) -> str:
    """Return a setting's value, which is empty if it has never been set."""
    row = database.using(_TABLES).execute("SELECT value FROM settings WHERE name = ?", (name,)).fetchone()
    return str(row[0]) if row else ""


def save_setting(database: Database, name: str, value: str) -> None:
    database.using(_TABLES).execute("INSERT OR REPLACE INTO settings VALUES (?, ?)", (name, value))


def save_title(database: Database, title: str) -> None:
    if not 0 < len(title := " ".join(title.split())) <= _LONGEST_TITLE:
        raise QuizgenError(f"Give the course a name of 1 to {_LONGEST_TITLE} characters.")
    save_setting(database, "title", title)


def _format(label: Path) -> int:
    try:
        version = json.loads(label.read_bytes())["format"]
        newer = version > FORMAT
    except (ValueError, LookupError, TypeError) as error:
        raise QuizgenError(f"{label}: is damaged. Restore it from a backup.") from error
    if newer:
        raise QuizgenError(f"{label}: made by a newer quizgen (format {version}). Upgrade quizgen.")
    return int(version)
