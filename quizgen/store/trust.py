"""Which code this user has agreed to run. It is kept with the user's data, where no exam folder can reach."""

from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from platformdirs import user_data_path

from quizgen.cures import cure
from quizgen.progress import Notify

_unsaved: set[Path] = set()
"""What could not be written down is still trusted until this command ends."""


def trust(what: str | Path, notify: Notify) -> None:
    """Trust a frozen copy, by its digest, or a folder of templates that the user has named."""
    token = _token(what)
    try:
        token.parent.mkdir(parents=True, exist_ok=True)
        token.touch()
    except OSError as error:
        if not _unsaved:
            notify(
                f"{token.parent}: cannot be written to ({error.strerror}), so quizgen will not remember that "
                f"you trust these templates. {cure('trust_each_time')}"
            )
        _unsaved.add(token)


def is_trusted(what: str | Path) -> bool:
    token = _token(what)
    with suppress(OSError):
        if token.is_file():
            return True
    return token in _unsaved


def _token(what: str | Path) -> Path:
    """Return the path of the empty file that marks a thing as trusted.

    With a file for each, commands need no lock. The 1 is the version of this layout.
    """
    name = what if isinstance(what, str) else f"folder-{sha256(bytes(what)).hexdigest()}"
    return user_data_path("quizgen", appauthor=False) / "trusted-1" / name
