"""Finding the pictures that a question names, and making figures of them."""

import inspect
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from quizgen.errors import suggest
from quizgen.figures.pictures import Picture, matplotlib_picture, read_picture
from quizgen.question.blocks import Figure
from quizgen.question.text import Text

_LARGEST = 400, 300
"""Points: a picture is scaled down to this width and height unless its own width is given."""
_SUFFIXES = (".png", ".jpg", ".jpeg", ".svg", ".pdf")
_folder: ContextVar[Path | None] = ContextVar("folder", default=None)
_drawing = threading.RLock()
"""Papers are laid out on several threads, and matplotlib can work on only one."""


@contextmanager
def pictures_from(folder: Path) -> Iterator[None]:
    """Within this, pictures are found in ``folder``, and not beside the Python file that is running."""
    before = _folder.set(folder)
    try:
        yield
    finally:
        _folder.reset(before)


def file_figure(name: str | os.PathLike[str], alt: str, width: float | None = None) -> Figure:
    """The picture at ``name``, which must be in the template's folder or below it."""
    if "://" in str(name) or str(name).startswith("data:"):
        raise ValueError(f"the picture '{str(name)[:80]}' is not fetched. Save it beside the question.")
    folder = (_folder.get() or _template_folder()).resolve()
    path = (folder / str(name).replace("\\", "/")).resolve()
    if not path.is_relative_to(folder):
        raise ValueError(f"the picture '{name}' is outside the question's folder. Move it there, or below.")
    if not path.is_file():
        near = sorted(file.name for file in path.parent.glob("*") if file.suffix.lower() in _SUFFIXES)
        raise ValueError(f"there is no picture '{name}' beside the question. {suggest(path.name, near)}")
    try:
        return _fitted(read_picture(path), alt, width, as_saved=True)
    except ValueError as error:
        raise ValueError(f"the picture '{name}' {error}") from error


def drawn_figure(draw: Callable[[], Any], alt: str, width: float | None) -> Figure:
    """What ``draw`` gives: a sketch, a plot, or a matplotlib figure or its axes."""
    with _drawing:
        _keep_off_the_screen()
        try:
            drawing = draw()
        except ModuleNotFoundError as error:
            if error.name != "matplotlib":
                raise
            raise ValueError("this figure needs matplotlib. Run: pip install 'quizgen[plots]'") from error
        if hasattr(drawing, "svg"):
            across, down = drawing.size()
            return Figure(
                drawing.svg(),
                alt or drawing.alt,
                width or across,
                down * (width or across) / across,
                Text(""),
            )
        if not hasattr(figure := getattr(drawing, "figure", drawing), "savefig"):
            raise ValueError("a figure's function must return a Sketch, a Plot or a matplotlib figure.")
        try:
            return _fitted(matplotlib_picture(figure), alt, width, as_saved=False)
        except ValueError as error:
            raise ValueError(f"the figure cannot be drawn: {error}") from error


def _keep_off_the_screen() -> None:
    """Have matplotlib draw without a window, off the main thread.

    pyplot would open a window, which on a worker's thread stops the program.
    """
    if threading.current_thread() is not threading.main_thread():
        os.environ.setdefault("MPLBACKEND", "agg")
        if matplotlib := sys.modules.get("matplotlib"):
            matplotlib.use("agg")


def _fitted(picture: Picture, alt: str, width: float | None, as_saved: bool) -> Figure:
    scale = (
        width / picture.width if width else min(1, _LARGEST[0] / picture.width, _LARGEST[1] / picture.height)
    )
    size = (max(0.1, round(side * scale, 1)) for side in (picture.width, picture.height))
    return Figure(picture.svg, alt, next(size), next(size), Text(""), False, picture.address, as_saved)


def _template_folder() -> Path:
    """Return the folder of the author's function which we called, whichever helpers it has called since."""
    frame, file = inspect.currentframe(), ""
    while frame:
        if frame.f_globals.get("__package__") not in (__package__, f"{__package__}.runs"):
            file = frame.f_code.co_filename
        elif file:
            break
        frame = frame.f_back
    return Path(file).parent
