"""A shortcut that starts a course with a click: writing it for each system, and what it runs.

The shortcut opens a window, and closing that stops the course. A second click only opens the browser.
"""

import os
import re
import shlex
import string
import sys
import webbrowser
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from hashlib import sha256
from pathlib import Path
from urllib.parse import quote, unquote_to_bytes

import click
import platformdirs
from filelock import FileLock, Timeout

from quizgen.errors import QuizgenError
from quizgen.files.atomic import write_whole


def write_shortcut(folder: Path, host: str, port: int, url: str) -> Path:
    """Write the shortcut that starts a course with these options, and return its path."""
    # The folder's name is kept to ASCII, so that it does not depend on a console's code page.
    place = quote(bytes(folder), safe=" " + string.punctuation.replace("%", ""))
    # -P keeps the working folder's own files from being imported.
    words = [sys.executable, "-P", "-m", __name__, place, host, str(port), url]
    name = "quizgen " + re.sub(r"[^\w .-]", "_", folder.name)
    if sys.platform == "win32":
        path, text = platformdirs.user_desktop_path() / f"{name}.cmd", batch_file(words)
    elif sys.platform == "darwin":
        path, text = platformdirs.user_desktop_path() / f"{name}.command", shell_script(words)
    else:
        path = platformdirs.user_data_path("applications") / f"quizgen-{_digest(folder)}.desktop"
        text = desktop_entry(name, words)
    path.parent.mkdir(parents=True, exist_ok=True)
    write_whole(path, text.encode())
    path.chmod(0o755)
    return path


def batch_file(words: Sequence[str]) -> str:
    """Return a script for cmd.exe, which reads the lines after ``chcp 65001`` as UTF-8."""
    command = " ".join(f'"{word.replace("%", "%%")}"' for word in words)
    return f"@echo off\r\nchcp 65001 >nul\r\n{command}\r\n"


def shell_script(words: Sequence[str]) -> str:
    return f"#!/bin/sh\nexec {shlex.join(words)}\n"


def desktop_entry(name: str, words: Sequence[str]) -> str:
    """Return an entry for the menu of applications. Its command is quoted, and then escaped as any value."""
    command = " ".join('"' + re.sub(r'["`$\\]', r"\\\g<0>", word) + '"' for word in words)
    value = command.replace("\\", "\\\\").replace("%", "%%").replace("\n", "\\n")
    keys = ["Type=Application", f"Name={name}", f"Exec={value}", "Terminal=true", "Categories=Education;"]
    return "\n".join(["[Desktop Entry]", *keys, ""])


@contextmanager
def running_at(folder: Path, address: str) -> Iterator[None]:
    """Tell the course's shortcut, for as long as the block lasts, where the course is being served."""
    with ExitStack() as held:
        # A service's account may have no home folder, and has no shortcut either.
        with suppress(OSError):
            held.enter_context(_lock(folder))
            write_whole(_address_file(folder), address)
            held.callback(_address_file(folder).unlink, missing_ok=True)
        yield


def _address_file(folder: Path) -> Path:
    return platformdirs.user_data_path("quizgen", appauthor=False) / "running" / f"{_digest(folder)}.address"


def _lock(folder: Path) -> FileLock:
    """Return the lock that shows the address to be true. A kill leaves the file, but not the lock."""
    return FileLock(_address_file(folder).with_suffix(".lock"), timeout=0)


def _digest(folder: Path) -> str:
    return sha256(bytes(folder)).hexdigest()[:12]


def _start(folder: Path, host: str, port: str, url: str) -> None:
    from quizgen.cli import cli
    from quizgen.course.folder import Course
    from quizgen.course.staff import lecturer

    # `quizgen course` would make an empty course in its place.
    if not (folder / "course.json").is_file():
        raise QuizgenError(
            f"{folder}: no course is there now. Put its folder back, or make a new shortcut with "
            "`quizgen course DIR --shortcut`."
        )
    try:
        with _lock(folder):
            pass
    except Timeout:
        with Course(folder).writing() as database:
            secret = lecturer(database).token
        webbrowser.open(f"{_address_file(folder).read_text(encoding='utf-8')}/sign-in/{secret}")
    else:
        cli(["course", str(folder), "--host", host, "--port", port, "--url", url], standalone_mode=False)


def _main(folder: str, host: str, port: str, url: str) -> None:
    try:
        with suppress(click.Abort):
            _start(Path(os.fsdecode(unquote_to_bytes(folder))), host, port, url)
    except (QuizgenError, OSError, click.ClickException) as error:
        click.echo(f"Error: {error}", err=True)
        # The window would close before the message could be read.
        click.pause("Press any key to close this window.")
        sys.exit(1)


if __name__ == "__main__":
    _main(*sys.argv[1:])
