"""The file that a paper's cover is printed from, a logo or the institution's own PDF, and freezing it."""

from collections.abc import Iterator
from contextlib import contextmanager
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory

from quizgen import limits
from quizgen.assessment.paper import Paper
from quizgen.errors import QuizgenError

_LOGO_BYTES = 10_000_000
_LOGO_SUFFIXES = (".png", ".jpg", ".jpeg", ".svg")


def take_cover_file(paper: Paper) -> tuple[Paper, bytes | None]:
    """Return the paper as an exam stores it, and the file to copy there under a name for its content."""
    if not paper.cover_file:
        return paper, None
    source = Path(paper.cover_file)
    content = checked_cover_file(paper, source)
    # A cover is saved afresh each time, and so is known by its source.
    mark = sha256(source.read_bytes()).hexdigest()[:8]
    if paper.cover:
        return paper.model_copy(update={"cover": f"cover-{mark}.pdf", "logo": None}), content
    return paper.model_copy(update={"logo": f"logo-{mark}{source.suffix.lower()}"}), content


@contextmanager
def borrowed_cover_file(paper: Paper) -> Iterator[Path | None]:
    """Yield the file to print a paper's cover from, where there is no exam's folder to keep it in."""
    stored, content = take_cover_file(paper)
    if not (stored.cover_file and content):
        yield None
        return
    with TemporaryDirectory(prefix="quizgen-") as scratch:
        (path := Path(scratch, stored.cover_file)).write_bytes(content)
        yield path


def checked_cover_file(paper: Paper, path: Path) -> bytes:
    """Return the paper's cover or logo, at ``path``, ready to print. One that cannot be is refused."""
    from quizgen.render.own_cover import printable_cover

    if paper.cover:
        return printable_cover(_read(path, "cover", limits.COVER_BYTES), str(path), paper.page)
    return checked_logo(path)


def checked_logo(path: Path) -> bytes:
    from quizgen.render.typst.pdf import logo_pdf

    if path.suffix.lower() not in _LOGO_SUFFIXES:
        raise QuizgenError(f"{path}: a logo must be a PNG, JPEG or SVG file. Save it as one of those.")
    if len(content := _read(path, "logo", _LOGO_BYTES)) > _LOGO_BYTES:
        raise QuizgenError(f"{path}: the logo is over {_LOGO_BYTES:,} bytes. Save a smaller copy.")
    try:
        logo_pdf(path.resolve())
    except QuizgenError as error:
        raise QuizgenError(
            f"{path}: the logo cannot be printed ({error.__cause__}). Save it again as PNG, JPEG or SVG."
        ) from error
    return content


def _read(path: Path, noun: str, most: int) -> bytes:
    """Return the file, or enough of it to show that it is too large."""
    try:
        with path.open("rb") as file:
            return file.read(most + 1)
    except OSError as error:
        raise QuizgenError(
            f"{path}: the {noun} cannot be read ({error.strerror}). Check the path."
        ) from error
