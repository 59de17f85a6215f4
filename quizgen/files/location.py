"""Warnings about where a folder is kept: synchronised, on a network share, or too deep for Windows."""

import re
import sys
from collections.abc import Iterable
from pathlib import Path, PurePath

_SERVICES = {
    "OneDrive": r"OneDrive( ?- ?.+)?",
    "Dropbox": r"(.+ )?Dropbox( \(.+\)|-.+)?",
    "Google Drive": r"Google ?Drive(-.+)?|My Drive|Shared drives",
    "iCloud": r"iCloud ?Drive|Mobile Documents",
    "Box": r"Box( Sync|-Box)",
    "Nextcloud": r"Nextcloud",
}
"""The names that each gives its folder, on any system."""
LONGEST_PATH = 110
"""Windows allows 260 characters, and a course's deepest files add about 150 to its own path."""


def location_notices(folder: PurePath) -> list[str]:
    """Return what is wrong with keeping a course or an exam at this absolute path."""
    notices = []
    for service, pattern in _SERVICES.items():
        if any(re.fullmatch(pattern, part) for part in folder.parts):
            notices.append(
                f"This folder seems to be in {service}, which can damage its databases or lose marks by "
                f"copying them while they are in use. Stop quizgen, move the folder out of {service}, and "
                "keep only backups there."
            )
    if re.match(r"\\\\(?!\?\\[A-Za-z]:)", folder.drive):
        notices.append(
            "This folder is on a network share, where its databases are not safe. Stop quizgen, move the "
            "folder to this computer's own disk, and keep only backups on the share."
        )
    if len(str(folder)) > LONGEST_PATH and _limits_paths():
        notices.append(
            f"This folder's path has {len(str(folder))} characters, so Windows may refuse the files within "
            f"it. Stop quizgen, and move the folder to a path of up to {LONGEST_PATH} characters."
        )
    return notices


def conflict_notices(files: Iterable[Path]) -> list[str]:
    """Return a warning for each rival of these files, such as ``marks-LAPTOP.db`` or ``marks (1).db``."""
    return [
        f"{copy} may be a copy that a synchronising service made after a conflict. Only {path.name} is read, "
        "so anything that is in the copy alone does not count. Keep the right one under that name, and move "
        "the other out of the folder."
        for path in files
        for copy in sorted(path.parent.glob(f"{path.stem}[- ._(]*{path.suffix}"))
    ]


def _limits_paths() -> bool:
    """Say whether this is Windows, without the setting that allows long paths."""
    if sys.platform != "win32":
        return False
    import ctypes

    ask = getattr(ctypes.windll.ntdll, "RtlAreLongPathsEnabled", None)
    return not (ask and ask() & 0xFF)
