"""What to do about a fault, worded for whoever will read it.

A message names its cure by a code. At the command line that becomes a command or a flag, and on the pages it
becomes the place where the same thing is done. A request, the server's own threads and a course's worker all
speak for the pages.
"""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, NamedTuple

Reader = Literal["command", "exam", "course"]
"""The pages of a lone ``exam`` offer less than a ``course``'s, and their lecturer has a terminal."""


class Cure(NamedTuple):
    command: str
    pages: str
    in_lone_exam: bool = False
    """The pages of ``quizgen serve`` offer it too."""


_MARK_AGAIN = "“Mark again”, on the assessment’s page,"
CURES = {
    # Marks and answers
    "change_marks": Cure("To change a mark, use `quizgen override`.", "Change a mark under Marking.", True),
    "confirm_mark": Cure(
        "`quizgen override` confirms, changes or clears it", "it is looked at again under Marking", True
    ),
    "read_history": Cure("`quizgen history {folder}` gives the reasons.", "History gives the reasons.", True),
    "hand_in_first": Cure("Run `quizgen grade {folder} ANSWERS` first.", "Drop some in first."),
    "settle_left_out": Cure(
        "To count them, grade the earlier file again with --add. If they were a mistake, say so with "
        "--without {candidate}.",
        "The exam’s Overview says how to settle that.",
    ),
    "take_review": Cure(
        "To store them, run: quizgen grade {folder} --review {file}", "Enter them under Marking.", True
    ),
    "take_review_again": Cure(
        "`quizgen grade DIR --review FILE` reads it again.", "enter the rest under Marking.", True
    ),
    "list_unreadable": Cure(
        "`quizgen scan DIR` lists the unreadable ones.", "Scans lists the unreadable ones.", True
    ),
    "list_matches": Cure(
        "`quizgen report --json` gives the matching answers of the other scripts.",
        "Compare the other scripts on their own pages, under Results.",
    ),
    "search": Cure(
        "`quizgen regrade --method-share 0.5` has it searched.",
        "To have it searched, give a share for recognised mistakes under “Mark again”.",
    ),
    "give_reason": Cure(
        "Give one with --reason.", "Make the change again on its own page, which asks for one.", True
    ),
    "give_review_reason": Cure(
        "Give each a reason on the sheet, or run `quizgen grade DIR --reason TEXT`.",
        "Give each a reason on the sheet.",
        True,
    ),
    # The exam board
    "accept_scheme": Cure(
        "Put the file back as it was, or run `quizgen board` with --reason.",
        "Put the file back as it was, or open the scheme and save it.",
    ),
    "give_circumstance": Cure("use `quizgen circumstances`.", "record it under Circumstances."),
    "choose_marks_column": Cure("Choose one with --heading.", "Choose one."),
    # Marking again
    "apply_change": Cure("`quizgen regrade` applies the change.", f"{_MARK_AGAIN} applies the change."),
    "preview_change": Cure(
        "`quizgen regrade {folder} --dry-run` shows what would move.", f"{_MARK_AGAIN} shows what would move."
    ),
    "apply_paper_file": Cure(
        "`quizgen regrade DIR --paper FILE` applies the file's.", f"{_MARK_AGAIN} changes them."
    ),
    "apply_change_first": Cure(
        "Run `quizgen regrade` to apply the change first, or choose another folder with --out.",
        f"{_MARK_AGAIN} applies the change. Do that first.",
    ),
    "drop_item": Cure("Use --drop to take an item out.", "To take an item out, drop it under “Mark again”."),
    # Papers
    "change_page": Cure('set page = "{page}" in the paper file', "change the paper size"),
    # Templates
    "find_template": Cure(
        "`quizgen list` shows them all; --bank DIR adds your own.", "Take it out of the paper."
    ),
    "give_template": Cure("--bank DIR says where it is.", "Put it among the course’s questions."),
    "give_own_template": Cure("--bank DIR says where yours is.", "Put yours among the course’s questions."),
    "give_corrected_template": Cure(
        "To apply a corrected version, give its folder with --bank DIR.",
        "To apply a corrected version, put it among the course’s questions.",
    ),
    "replace_own_copy": Cure(
        "Restore it from a backup, or apply today's templates: `quizgen regrade {folder} --bank DIR`.",
        "Restore it from a backup, or apply today’s questions with “Mark again”.",
    ),
    "replace_bundled_copy": Cure(
        "Restore it from a backup, or apply today's templates: `quizgen regrade {folder} --latest-bank`.",
        "Restore it from a backup.",
    ),
    "trust": Cure("run the command once with --trust.", "trust it on the assessment’s page."),
    "trust_each_time": Cure("Give --trust whenever it asks.", "Trust them again whenever a page asks."),
    # Folders and documents
    "choose_folder": Cure("Choose another folder with --out.", "Start a new assessment from a copy."),
    "give_exam_folder": Cure(
        "Give the folder that `quizgen generate` made or, in a course, one of those in its assessments/.",
        "Restore that file from a backup.",
    ),
    "restore_copy": Cure(
        "`quizgen backup {folder} --list` gives its automatic copies, and --restore puts one back.",
        "Its automatic copies are under Settings, Backups.",
    ),
    "choose_copy": Cure("--list gives those that there are.", "Choose one from the list."),
    "typeset_again": Cure("run `quizgen generate` again.", "typeset the papers again."),
    "close_output": Cure(
        "Close it, then run `quizgen grade {folder}`.", "Download it to see it as it is now."
    ),
    "other_engine": Cure(" Or use --engine typst.", ""),
    # The class and its files
    "reinstate": Cure("`quizgen candidates --reinstate` undoes that.", "Bring them back under Class."),
    "name_exam_folder": Cure("Name its folder with --out.", "Make it first."),
    "change_exam_number": Cure(
        "To correct it, use `quizgen candidates --rename {old}=NEW`. If nothing has been sat, you can also "
        "start again in another folder.",
        "Correct it under Class.",
    ),
    "add_candidate": Cure(
        "add them first, with `quizgen generate --add` or to the course.", "add them to the class first."
    ),
    "take_back": Cure(
        "If that is wrong, take it back first: `quizgen candidates DIR --take-back {paper}`.",
        "If that is wrong, take paper {paper} back first, in the register’s list of papers.",
        True,
    ),
    "undo_match": Cure("`quizgen history --undo` takes it back.", "undo it under History.", True),
    "lift": Cure("`quizgen candidates DIR --lift` lifts that.", "Lift that under Results.", True),
    "choose_id_column": Cure("Choose one with --id-column.", "Say on this page which it is."),
    "choose_other_id_column": Cure("--id-column chooses another.", "You can choose another on this page."),
    "id_column_place": Cure("with --id-column", "on this page"),
    "id_column": Cure("--id-column", "the ID column"),
    "give_encoding": Cure("give --encoding, or save it as CSV UTF-8.", "save it as CSV UTF-8.", True),
    "give_other_encoding": Cure("Give another --encoding, or none.", "Save it as CSV UTF-8.", True),
}
_reader = ContextVar[Reader]("reader", default="command")


def cure(code: str, **values: object) -> str:
    """Return the words of a cure. Keep them out of what is stored, since the next reader may be another.

    >>> with speaking_for("course"):
    ...     cure("change_marks")
    'Change a mark under Marking.'
    """
    words, reader = CURES[code], _reader.get()
    on_pages = reader == "course" or (reader == "exam" and words.in_lone_exam)
    if on_pages:
        return words.pages.format(**values)
    return words.command.format(**{name: quoted(value) for name, value in values.items()})


def quoted(*words: object) -> str:
    """Return words of a command as this system's shell needs them, with spaces between."""
    if sys.platform != "win32":
        import shlex

        return shlex.join(map(str, words))
    return " ".join(_for_windows(str(word)) for word in words)


def _for_windows(word: str) -> str:
    """Quote for both cmd.exe and PowerShell. Backslashes are doubled only before a quotation mark."""
    if re.fullmatch(r"[\w+=:./\\-]+", word):
        return word
    return '"' + re.sub(r'(\\*)("|$)', r"\1\1\2\2", word) + '"'


@contextmanager
def speaking_for(reader: Reader) -> Iterator[None]:
    """Word cures for this reader within the block, or within the function that this decorates."""
    before = _reader.set(reader)
    try:
        yield
    finally:
        _reader.reset(before)
