"""The tables that quizgen writes in an exam folder. One that a person has changed is never overwritten.

``.written.json`` holds a digest of each as it was last written, and lists those that are behind the record
because another program had them open.
"""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from hashlib import sha256
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from quizgen.cures import cure
from quizgen.files.atomic import write_whole
from quizgen.files.in_use import FileInUse
from quizgen.progress import Notify
from quizgen.store.folder import Folder

FORMAT = 1
_RECORD = ".written.json"


class _Written(NamedTuple):
    files: dict[str, list[str]]
    behind: set[str]


def is_changed(folder: Folder, path: Path) -> bool:
    """Whether there is a file at ``path`` that is not known to be as quizgen wrote it."""
    return path.is_file() and _digest(path.read_bytes()) not in _written(folder).files.get(path.name, [])


def behind(folder: Folder) -> list[str]:
    """Return the names of the files that could not be brought up to date, and have not been edited since."""
    return [name for name in sorted(_written(folder).behind) if not is_changed(folder, folder.path / name)]


def write_output(
    folder: Folder, path: Path, content: bytes, notify: Notify, *, advice: str = "", private: bool = False
) -> None:
    """Bring a file of the folder's up to date. One that a person has changed is first copied to another name.

    It only shows what is stored elsewhere, so if another program has it open, it is left ``behind``.
    """
    _keep_if_changed(folder, path, content, notify, advice)
    with unless_open(folder, path, notify):
        replace_output(folder, path, content, private=private)


@contextmanager
def unless_open(folder: Folder, path: Path, notify: Notify) -> Iterator[None]:
    """Turn a failure to replace a file that another program has open into a notice."""
    try:
        yield
    except FileInUse:
        files, late = _written(folder)
        _save(folder, _Written(files, late | {path.name}))
        notify(
            f"{path} is open in another program, so it is out of date. Every change is stored all the same. "
            + cure("close_output", folder=folder.path)
        )


def replace_output(folder: Folder, path: Path, content: bytes, *, private: bool = False) -> None:
    """Write a file of the folder's, in place of one that holds nothing more to save."""
    files, late = _written(folder)
    # The record goes first and knows both states, since the file may be open or the command killed.
    # So a review sheet that stays as it is, once its entries are stored, is not taken in again.
    present = [_digest(path.read_bytes())] if path.is_file() else []
    files[path.name] = list(dict.fromkeys([*present, _digest(content)]))
    _save(folder, _Written(files, late))
    write_whole(path, content, private=private)
    if path.name in late:
        _save(folder, _Written(files, late - {path.name}))


@contextmanager
def writing_output(folder: Folder, path: Path, notify: Notify, *, private: bool = False) -> Iterator[Path]:
    """Yield where to write a table that was asked for. In the folder, a person's changes to it are kept."""
    if path.resolve().parent != folder.path.resolve() or path.suffix.lower() not in (".csv", ".xlsx"):
        yield path
        return
    with TemporaryDirectory() as scratch:
        yield (draft := Path(scratch, path.name))
        _keep_if_changed(folder, path, content := draft.read_bytes(), notify)
        replace_output(folder, path, content, private=private)


def keep(path: Path, place: Path) -> Path:
    """Copy a file to the first free name in ``place``, unless a copy is there already."""
    content = path.read_bytes()
    copies = (place / f"{path.stem}-kept-{number}{path.suffix}" for number in count(1))
    copy = next(copy for copy in copies if not copy.exists() or copy.read_bytes() == content)
    write_whole(copy, content, private=not path.stat().st_mode & 0o007)
    return copy


def _digest(content: bytes) -> str:
    return sha256(content).hexdigest()[:32]


def _keep_if_changed(folder: Folder, path: Path, content: bytes, notify: Notify, advice: str = "") -> None:
    if path.is_file() and path.read_bytes() != content and is_changed(folder, path):
        how = "has been changed" if path.name in _written(folder).files else "may have been changed"
        notify(f"{path} {how} by hand, so it is kept as {keep(path, path.parent)}. {advice}".strip())


def _written(folder: Folder) -> _Written:
    """Return the record of the files that quizgen wrote.

    Without a record that can be read, every file counts as changed, and nothing is lost.
    """
    try:
        record = json.loads((folder.path / _RECORD).read_bytes())
        files = {name: list(known) for name, known in record["files"].items() if record["format"] == FORMAT}
        return _Written(files, files.keys() & record.get("behind", ()))
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return _Written({}, set())


def _save(folder: Folder, written: _Written) -> None:
    record: dict[str, object] = {"format": FORMAT, "files": written.files}
    if written.behind:
        record["behind"] = sorted(written.behind)
    write_whole(folder.path / _RECORD, json.dumps(record, sort_keys=True), durable=False)
