"""What to do about a fault, worded for whoever will read it.

A message names its cure by a code. At the command line that becomes a command or a flag, and on a course's
pages it becomes the place where the same thing is done.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple


class Cure(NamedTuple):
    command: str
    pages: str


CURES = {
    "change_marks": Cure("`quizgen override` changes a mark.", "A mark can be changed under Marking."),
    "search": Cure(
        "`quizgen regrade --method-share 0.5` has it searched.",
        "To have it searched, give a share for recognised mistakes under “Mark again”.",
    ),
    "drop_item": Cure("Use --drop to take an item out.", "To take an item out, drop it under “Mark again”."),
    "apply_change": Cure(
        "`quizgen regrade` applies the change.", "“Mark again”, on the assessment’s page, applies the change."
    ),
    "give_corrected_template": Cure(
        "To apply a corrected version, give its folder with --bank DIR.",
        "To apply a corrected version, put it among the course’s questions.",
    ),
    "find_template": Cure(
        "`quizgen list` shows them all; --bank DIR adds your own.", "Take it out of the paper."
    ),
    "give_template": Cure("--bank DIR says where it is.", "Put it among the course’s questions."),
    "give_own_template": Cure(
        "--bank DIR says where yours is.", "Put your own version among the course’s questions."
    ),
}
_on_pages = ContextVar("on_pages", default=False)


def cure(code: str, **values: object) -> str:
    """Return the words of a cure. Never store them: store the code, and word it when it is shown.

    >>> with speaking_for_pages():
    ...     cure("change_marks")
    'A mark can be changed under Marking.'
    """
    words = CURES[code]
    return (words.pages if _on_pages.get() else words.command).format(**values)


@contextmanager
def speaking_for_pages() -> Iterator[None]:
    """Word cures for the pages within this block, as a request and the course's worker do."""
    before = _on_pages.set(True)
    try:
        yield
    finally:
        _on_pages.reset(before)
