"""Searching a folder's files for a student, and taking them out of each kind of file."""

import csv
import email.policy
import html
import io
import re
import zlib
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from quizgen.course.personal_data.spreadsheets import csv_without, their_rows, xlsx_without
from quizgen.course.personal_data.traces import Traces
from quizgen.errors import QuizgenError
from quizgen.files.atomic import write_whole
from quizgen.files.tables.cells import BadTable
from quizgen.files.tables.decoding import decode
from quizgen.files.tables.reading import read_tables
from quizgen.store.folder import Folder
from quizgen.store.outputs import is_changed, replace_output

_PICTURES = (b"\xff\xd8\xff", b"\x89PNG", b"II*\0", b"MM\0*", b"RIFF")
_EDITED = {".csv": csv_without, ".tsv": csv_without, ".xlsx": xlsx_without, ".xlsm": xlsx_without}
_TEXTS = (".txt", ".md", ".json", ".log", ".html", ".htm")
_WORKBOOKS = (".xls", ".xlsb", ".ods")
_UNREADABLE = (BadTable, BadZipFile, csv.Error, zlib.error, ValueError, IndexError, RuntimeError, EOFError)
_DEEPEST = 3
"""Zips within zips."""


@dataclass
class Search:
    """A search for one student. It remembers each file's text by its state, so the last pass is quick."""

    traces: Traces
    others: Collection[str]
    """The rest of the class's labels, made plain."""
    _found: dict[tuple[Path, int, int], bool] = field(default_factory=dict)

    def is_in(self, path: Path) -> bool:
        """Say whether a file's bytes, cells, pages or members name the student."""
        status = path.stat()
        if (state := (path, status.st_size, status.st_mtime_ns)) not in self._found:
            texts = texts_of(path.read_bytes())
            self._found[state] = any(self.traces.mentioned_in(text, surely=True) for text in texts)
        return self._found[state]

    def without(self, path: Path, labelled: Traces) -> bytes | None:
        """Return what a file should hold, or None if it has to go. ``labelled`` has the folder's labels."""
        content, suffix = path.read_bytes(), path.suffix.lower()
        with suppress(*_UNREADABLE, QuizgenError):
            if suffix in _EDITED:
                new = _EDITED[suffix](content, labelled, self.others)
                return (
                    None if any(labelled.mentioned_in(text, surely=True) for text in texts_of(new)) else new
                )
            if suffix in _WORKBOOKS:
                sheets = (table.grid.rows for table in read_tables(path, lambda _: 0))
                if any(their_rows(rows, labelled, self.others) for rows in sheets):
                    return None
            # JSON is full of numbers, among which only a long ID can be known.
            surely = suffix == ".json"
            if suffix in _TEXTS and self.traces.mentioned_in(text := decode(content)[0], surely=surely):
                new = self.traces.redacted(text, surely=surely).encode()
                return (
                    None if any(labelled.mentioned_in(text, surely=True) for text in texts_of(new)) else new
                )
        return None if self.is_in(path) else content

    def take_out(self, path: Path, labelled: Traces) -> None:
        if (new := self.without(path, labelled)) is None:
            path.unlink()
        elif new != path.read_bytes():
            private, folder = not path.stat().st_mode & 0o007, Folder(path.parent)
            # A table that quizgen wrote must not come to look as if a person had changed it.
            if is_changed(folder, path):
                write_whole(path, new, private=private)
            else:
                replace_output(folder, path, new, private=private)


def files_in(folder: Path) -> list[Path]:
    """Return the files at every depth. A link may lead out of the folder, and is left alone."""
    return sorted(path for path in folder.rglob("*") if path.is_file() and not path.is_symlink())


def texts_of(content: bytes, depth: int = 0) -> Iterator[str]:
    """Yield the text that a file holds, in each way that it might be read. A picture has none."""
    if content.startswith(_PICTURES):
        return
    if content.startswith(b"%PDF"):
        yield _pdf_text(content)
    elif content.startswith(b"PK") and depth < _DEEPEST:
        with suppress(*_UNREADABLE), ZipFile(io.BytesIO(content)) as archive:
            for name in archive.namelist():
                yield name
                yield from texts_of(archive.read(name), depth + 1)
    elif content.startswith(b"X-Unsent:") and depth < _DEEPEST:
        # A draft of mail has its names, text and attachment encoded.
        for part in email.message_from_bytes(content, policy=email.policy.default).walk():
            yield "\n".join(map(str, part.values()))
            if isinstance(payload := part.get_payload(decode=True), bytes):
                yield from texts_of(payload, depth + 1)
    elif b"\0" in content:
        # Only runs of letters are read, since a short ID would turn up by chance among random bytes.
        for encoding, start in (("utf-8", 0), ("utf-16-le", 0), ("utf-16-le", 1)):
            text = content[start:].decode(encoding, "replace")
            yield "\n".join(re.findall(r"[^\x00-\x08\x0e-\x1f\x7f\ufffd]{8,}", text))
    else:
        yield (text := _decoded(content))
        if "\\" in text:
            # JSON escapes line ends and accents, and does so twice where it holds more JSON.
            text = re.sub(r"\\+[nrt]", " ", text)
            yield re.sub(r"\\+u([0-9a-f]{4})", lambda code: chr(int(code[1], 16)), text)
        if text.lstrip().startswith("<"):
            # Word splits a name wherever its style changes.
            yield html.unescape(re.sub("<[^>]*>", "", re.sub(r"</(\w+:)?(p|si|c|td)>", "\n", text)))


def _decoded(content: bytes) -> str:
    try:
        return decode(content)[0]
    except BadTable:
        return content.decode(errors="replace")


def _pdf_text(content: bytes) -> str:
    import pypdfium2 as pdfium

    from quizgen.figures.pictures import PDFIUM_LOCK

    try:
        with PDFIUM_LOCK, pdfium.PdfDocument(content) as pdf:
            pages = [page.get_textpage().get_text_range() for page in pdf]
            return "\n".join([*pdf.get_metadata_dict().values(), *pages])
    except pdfium.PdfiumError:
        return content.decode(errors="replace")
