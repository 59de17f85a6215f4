"""The tables that quizgen writes in an exam folder. One that a person has changed is never overwritten.

``.written.json`` holds a digest of each as it was last written.
"""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from hashlib import sha256
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from quizgen.files.atomic import write_whole
from quizgen.progress import Notify
from quizgen.store.folder import Folder

FORMAT = 1
_RECORD = ".written.json"


def is_changed(folder: Folder, path: Path) -> bool:
    """Whether there is a file at ``path`` that is not known to be as quizgen wrote it."""
    return path.is_file() and _digest(path.read_bytes()) not in _written(folder).get(path.name, [])


def write_output(
    folder: Folder, path: Path, content: bytes, notify: Notify, *, advice: str = "", private: bool = False
) -> None:
    """Write a file of the folder's. One that a person has changed is first copied to another name."""
    if path.is_file() and path.read_bytes() != content and is_changed(folder, path):
        how = "has been changed" if path.name in _written(folder) else "may have been changed"
        notify(f"{path} {how} by hand, so it is kept as {keep(path, path.parent)}. {advice}".strip())
    replace_output(folder, path, content, private=private)


def replace_output(folder: Folder, path: Path, content: bytes, *, private: bool = False) -> None:
    """Write a file of the folder's, in place of one that holds nothing more to save."""
    written = _written(folder)
    # The record goes first and knows both states, since a command can be killed between the two.
    ours = [_digest(path.read_bytes())] if path.is_file() and not is_changed(folder, path) else []
    written[path.name] = list(dict.fromkeys([*ours, _digest(content)]))
    record = json.dumps({"format": FORMAT, "files": written}, sort_keys=True)
    write_whole(folder.path / _RECORD, record, durable=False)
    write_whole(path, content, private=private)


@contextmanager
def writing_output(folder: Folder, path: Path, notify: Notify, *, private: bool = False) -> Iterator[Path]:
    """Yield where to write ``path``. If it lies in the folder, it is written by ``write_output``."""
    if path.resolve().parent != folder.path.resolve() or path.suffix.lower() not in (".csv", ".xlsx"):
        yield path
        return
    with TemporaryDirectory() as scratch:
        yield (draft := Path(scratch, path.name))
        write_output(folder, path, draft.read_bytes(), notify, private=private)


def keep(path: Path, place: Path) -> Path:
    """Copy a file to the first free name in ``place``, unless a copy is there already."""
    content = path.read_bytes()
    copies = (place / f"{path.stem}-kept-{number}{path.suffix}" for number in count(1))
    copy = next(copy for copy in copies if not copy.exists() or copy.read_bytes() == content)
    write_whole(copy, content, private=not path.stat().st_mode & 0o007)
    return copy


def _digest(content: bytes) -> str:
    return sha256(content).hexdigest()[:32]


def _written(folder: Folder) -> dict[str, list[str]]:
    """Without a record that can be read, every file counts as changed, and nothing is lost."""
    try:
        record = json.loads((folder.path / _RECORD).read_bytes())
        return {name: list(each) for name, each in record["files"].items() if record["format"] == FORMAT}
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return {}
