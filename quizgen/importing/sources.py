"""Opening what a lecturer hands over: a file, a folder or a zip, which is read in memory."""

import io
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from html.entities import name2codepoint
from itertools import islice
from pathlib import Path, PurePosixPath
from xml.etree.ElementTree import Element, ParseError, fromstring
from zipfile import BadZipFile, ZipFile, ZipInfo

from quizgen import limits
from quizgen.errors import QuizgenError
from quizgen.files.tables.cells import BadTable
from quizgen.files.tables.decoding import decode
from quizgen.importing.draft import Draft
from quizgen.importing.losses import LeftOut, Loss, Reason
from quizgen.importing.pictures import leaves_folder

_ZIP_DAMAGE = (BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, ValueError, OSError)
_NOT_TEXT = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufdd0-\ufdef\ufffe\uffff\U000f0000-\U0010ffff]")
_PICTURE_SUFFIXES = ("", ".png", ".pdf", ".jpg", ".jpeg", ".svg", ".PNG", ".JPG", ".eps")


@dataclass(frozen=True)
class Package:
    """The files of a zip or a folder, each by its path within it."""

    name: str
    files: dict[str, Callable[[], bytes]]
    folder: Path | None = None
    """For a lone file, the folder in which its pictures are sought."""
    loose: tuple[Path, ...] = ()
    """Pictures that were handed over with it. Each is known by its name alone."""

    def find(self, path: str, beside: str = "") -> bytes | None:
        """The file at ``path``, from the file ``beside`` or from a folder of the package's resources."""
        if leaves_folder(path):
            return None
        for suffix in _PICTURE_SUFFIXES:
            wanted = str(PurePosixPath(path + suffix))
            near = str(PurePosixPath(beside).parent / wanted)
            if near in self.files:
                return self.files[near]()
            if len(found := [name for name in self.files if f"/{name}".endswith(f"/{wanted}")]) == 1:
                return self.files[found[0]]()
            if self.folder and _is_inside(file := self.folder / wanted, self.folder):
                return _file_bytes(file)
        alike = [file for file in self.loose if _bare_name(file.name) == _bare_name(path)]
        return _file_bytes(alike[0]) if len(alike) == 1 else None


def open_package(path: Path) -> Package:
    if path.is_dir():
        paths = sorted(islice(path.rglob("*"), limits.BUNDLED_FILES + 1))
        _expect_few(path.name, len(paths))
        inside = (file for file in paths if _is_inside(file, path))
        return Package(
            path.name, {file.relative_to(path).as_posix(): partial(_file_bytes, file) for file in inside}
        )
    try:
        with path.open("rb") as file:
            is_zip = file.read(2) == b"PK"
    except OSError as error:
        raise QuizgenError(f"{path}: cannot be opened ({error.strerror}). Check the file's name.") from error
    if is_zip and "word/document.xml" not in (package := open_zip(path.name, path)).files:
        return package
    return Package(path.name, {path.name: partial(_file_bytes, path)}, path.parent)


def open_zip(name: str, source: Path | bytes) -> Package:
    try:
        archive = ZipFile(io.BytesIO(source) if isinstance(source, bytes) else source)
    except _ZIP_DAMAGE as error:
        raise QuizgenError(f"{name}: is a damaged zip. Download it again.") from error
    entries = [entry for entry in archive.infolist() if not entry.is_dir()]
    _expect_few(name, len(entries))
    if sum(entry.file_size for entry in entries) > limits.UNPACKED_BYTES:
        raise QuizgenError(
            f"{name}: unpacks to more than {limits.UNPACKED_BYTES // 10**6} MB, which is the limit. "
            "Export the quizzes alone, or unpack it and give the folder."
        )
    for entry in entries:
        if leaves_folder(entry.filename):
            raise QuizgenError(
                f"{name}: holds the path {entry.filename[:80]!r}, which leaves the folder. Nothing in it "
                "was read. Export it again."
            )
    files = {entry.filename.replace("\\", "/"): partial(_unpacked, name, archive, entry) for entry in entries}
    return Package(name, dict(sorted(files.items())))


def text_of(name: str, content: bytes) -> tuple[str, bool]:
    """A file's text, and whether its code page had to be guessed."""
    try:
        text, caution = decode(content)
    except BadTable as error:
        raise QuizgenError(f"{name}: is not text that can be read. Export or save it again.") from error
    is_declared = re.match(rb"\s*<\?xml[^>]*encoding=.(?!utf)", content, re.I)
    return _NOT_TEXT.sub("", re.sub("\r\n?", "\n", text)), bool(caution) and not is_declared


def xml_of(name: str, text: str) -> Element:
    """The root of an XML file, without namespaces. An entity could grow without end, or read a file."""
    if "<!DOCTYPE" in text and re.search(r"<!ENTITY\s", text):
        raise QuizgenError(
            f"{name}: declares XML entities, which are not expanded. No export has them, so export it again."
        )
    # The text has been decoded, so its declaration has done its work, and may be out of place or mistyped.
    text = re.sub(r"<\?xml\s[^<>]*>", lambda found: re.sub(".", " ", found[0]), text, count=1)
    # Banks that are written by hand use HTML's entities, which XML lacks.
    text = re.sub(r"<!\[CDATA\[.*?(?:\]\]>|\Z)|&(\w+);", _known_entity, text, flags=re.S)
    try:
        root = fromstring(text)
    except ParseError as error:
        line, column = error.position
        raise QuizgenError(
            f"{name}, line {line}, column {column + 1}: the XML is damaged "
            f"({str(error).partition(':')[0]}). Mend it there, or export it again."
        ) from error
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


@contextmanager
def reading(draft: Draft) -> Iterator[None]:
    """Within this, whatever is wrong with one question leaves that question out, and stops no other."""
    try:
        yield
    except LeftOut as error:
        draft.left_out = error.loss
    except RecursionError:
        draft.left_out = Loss(Reason.TOO_LARGE, ("levels in a formula or a text",))
    except (ValueError, LookupError, ArithmeticError, TypeError) as error:
        draft.left_out = Loss(Reason.DAMAGED, (str(error),))


def _bare_name(path: str) -> str:
    """Return the letters and digits of a file's name, which are all that an upload's name keeps."""
    name = re.sub(r"\.(?:png|jpe?g|svg|pdf|eps)$", "", PurePosixPath(path).name.lower())
    return re.sub(r"[\W_]", "", name)


def _known_entity(found: re.Match[str]) -> str:
    return f"&#{name2codepoint[found[1]]};" if found[1] in name2codepoint else found[0]


def _is_inside(file: Path, folder: Path) -> bool:
    """Say whether a file is in the folder, and is no link that leads out of it."""
    try:
        return file.is_file() and file.resolve().is_relative_to(folder.resolve())
    except (OSError, ValueError):
        return False


def _expect_few(name: str, count: int) -> None:
    if count > limits.BUNDLED_FILES:
        raise QuizgenError(f"{name}: holds more than {limits.BUNDLED_FILES:,} files. Give the quizzes alone.")


def _expect_small(name: str, size: int) -> None:
    if size > limits.FILE_BYTES:
        raise QuizgenError(
            f"{name}: is larger than {limits.FILE_BYTES // 10**6} MB, which is the limit. "
            "Export one category at a time."
        )


def _file_bytes(path: Path) -> bytes:
    _expect_small(path.name, path.stat().st_size)
    return path.read_bytes()


def _unpacked(name: str, archive: ZipFile, entry: ZipInfo) -> bytes:
    _expect_small(f"{name}, {entry.filename}", entry.file_size)
    try:
        with archive.open(entry) as file:
            return file.read(entry.file_size + 1)
    except _ZIP_DAMAGE as error:
        raise QuizgenError(f"{name}: is damaged, or has a password. Download it again.") from error
