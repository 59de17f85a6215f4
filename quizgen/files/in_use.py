"""Files that another program has open, which Windows lets nobody replace, move or delete.

A virus scanner, a search index or a download holds a file for a moment, and Excel for as long as it shows it.
"""

import time
from collections.abc import Callable
from pathlib import Path

from quizgen.errors import QuizgenError, agreeing, listed

PAUSES: tuple[float, ...] = (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.3)
"""Seconds between tries."""
_IN_USE = (5, 32, 33)
"""Windows' codes: access denied, which is what replacing an open file gives, and its two violations."""


class FileInUse(QuizgenError):
    """Another program has a file open, and nothing was done to it."""


def _is_refused(error: OSError) -> bool:
    """Say whether this is how Windows refuses a file that is open."""
    return getattr(error, "winerror", None) in _IN_USE


def is_in_use(path: Path) -> bool:
    """Say whether a file cannot be replaced just now. Giving it its own name changes nothing."""
    try:
        path.rename(path)
    except OSError as error:
        return _is_refused(error)
    return False


def move(source: Path, target: Path, before_each_try: Callable[[], None] = lambda: None) -> Path:
    """Rename a file or a whole folder in one step, and wait a second for any program that has it open."""
    pauses = list(PAUSES)
    while True:
        before_each_try()
        try:
            return source.replace(target)
        except OSError as error:
            if not _is_refused(error):
                raise
            if not pauses:
                if refusal := _refusal(source, target):
                    raise refusal from error
                raise
        time.sleep(pauses.pop(0))


def _refusal(source: Path, target: Path) -> FileInUse | None:
    """Return the error that names what to close, or None if it seems that permission is lacking."""
    files = sorted(filter(Path.is_file, [source, target, *source.rglob("*")]))
    if held := [str(path) for path in files if is_in_use(path)]:
        are, them = agreeing(len(held), "is", "are"), agreeing(len(held), "it", "them")
        return FileInUse(f"{listed(held, 3)} {are} open in another program. Close {them}, and try again.")
    if source.is_dir():
        return FileInUse(f"{source} is in use. Close any window or terminal that shows it, and try again.")
    return None
