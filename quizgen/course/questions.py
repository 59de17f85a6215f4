"""The course's own Markdown questions and their pictures. Nothing here writes a file that can be run."""

import re
import unicodedata
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import quote

from quizgen import limits
from quizgen.course.folder import Course
from quizgen.course.uploads import PICTURES, safe_name
from quizgen.errors import QuizgenError, listed
from quizgen.files.atomic import write_whole
from quizgen.files.authored import authored_text
from quizgen.files.names import Stems
from quizgen.question.loading.bank import Bank, template_files
from quizgen.question.loading.importing import OWN, Tree
from quizgen.question.markdown.pieces import name_of
from quizgen.question.markdown.reader import markdown_template
from quizgen.question.template import Template
from quizgen.store.outputs import keep

_FIGURES = (*PICTURES, ".pdf")


def question_files(course: Course) -> dict[str, Path]:
    """Return the course's question files by name, whether or not they can be read just now."""
    files = (course.questions / file for file in template_files(Tree(OWN, course.questions)))
    return {name_of(file.name): file for file in files if file.suffix == ".md"}


def question_text(path: Path) -> str:
    return authored_text(path.read_bytes(), path)


def new_file(course: Course, bank: Bank, title: str) -> Path:
    """A place that is named after the title, and that takes no other question's name."""
    plain = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode().lower()
    stem = "-".join(re.findall("[a-z0-9]+", plain))[:50].strip("-")
    stem = stem if stem and Stems().claim(stem) == stem and stem != "new" else "question"
    taken = bank.templates.keys() | question_files(course)
    names = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    paths = (course.questions / f"{name}.md" for name in names if name not in taken)
    return next(path for path in paths if not path.exists())


def working_template(source: str, path: Path) -> Template:
    """The question, provided that papers can be drawn from it, shown and printed."""
    from quizgen.authoring.seen import expect_showable

    template = markdown_template(source, str(path))
    expect_showable(template)
    return template


def put_aside(course: Course, path: Path) -> None:
    """Move a file to ``removed``. Assessments that have been made keep their own copies."""
    keep(path, course.path / "removed")
    path.unlink()


def pictures(course: Course) -> list[str]:
    return sorted(path.name for path in course.questions.glob("*") if path.suffix.lower() in _FIGURES)


def remove_picture(course: Course, name: str) -> None:
    """Put a picture aside, unless a question or a paper names it."""
    if name not in pictures(course):
        raise QuizgenError(f"There is no picture called {name[:100]}.")
    named = re.compile(rf"(?<![\w.-])(?:{re.escape(name)}|{re.escape(quote(name))})".encode())
    sources = [path for path in course.questions.rglob("*") if path.suffix in (".md", ".py")]
    users = [path.name for path in sources if path.is_file() and named.search(path.read_bytes())]
    users += [
        path.parent.name for path in course.assessments.glob("*/*.toml") if named.search(path.read_bytes())
    ]
    if users:
        raise QuizgenError(
            f"{name} is used by {listed(sorted(users))}, so it was not removed. Take it out there first."
        )
    put_aside(course, course.questions / name)


def add_picture(course: Course, given_name: str, content: bytes) -> str:
    """Store a picture beside the questions, over no other, and return the name that it has there."""
    from quizgen.figures.pictures import read_picture

    name = Path(safe_name(given_name, _FIGURES))
    with TemporaryDirectory() as scratch:
        (trial := Path(scratch, name)).write_bytes(content[: limits.PICTURE_BYTES + 1])
        try:
            read_picture(trial)
        except ValueError as error:
            raise QuizgenError(f"The picture {name} {error}") from error
    names = (name if number == 1 else name.with_stem(f"{name.stem}-{number}") for number in count(1))
    paths = (course.questions / name for name in names)
    path = next(path for path in paths if not path.exists() or path.read_bytes() == content)
    write_whole(path, content)
    return path.name
