"""Keeping each candidate's files under their label, when that is corrected or their paper changes hands."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from quizgen.files.in_use import move
from quizgen.store.folder import Folder
from quizgen.store.outputs import keep

_PRINTED = ("papers", "cribs", "sheets")


def put_away(folder: Folder, stem: str, kinds: tuple[str, ...] = (*_PRINTED, "feedback")) -> None:
    """Move a candidate's files aside, so that none passes for that of whoever takes their ID next."""
    for path in _files(folder, stem, kinds):
        keep(path, folder.path / "renamed" / path.parent.name)
        path.unlink()


def rename_files(folder: Folder) -> bool:
    """Name each printed paper after whoever now has it, and say whether any was renamed. Hold the lock.

    The files wait aside while the register changes. A kill can so lose some, which are printed again, but
    never leaves one under another candidate's name.
    """
    with folder.register() as register:
        if register is None or not (stems := register.misnamed_files()):
            return False
        with TemporaryDirectory(dir=folder.path, prefix=".renaming-") as aside:
            waiting: dict[Path, Path] = {}
            for old, new in stems.items():
                put_away(folder, old, ("feedback",))
                for path in _files(folder, old, _PRINTED):
                    waiting[path.with_name(new + path.suffix)] = move(path, Path(aside, str(len(waiting))))
            register.rename_files(stems)
            for target, path in waiting.items():
                move(path, target)
    return True


def _files(folder: Folder, stem: str, kinds: tuple[str, ...]) -> Iterator[Path]:
    paths = (folder.path / kind / f"{stem}{suffix}" for kind in kinds for suffix in (".pdf", ".tex"))
    return filter(Path.exists, paths)
