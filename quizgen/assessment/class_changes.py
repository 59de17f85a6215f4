"""Checking a change to an exam's class, whether it is asked for by name or by a newer roster."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from quizgen.assessment.attempt import expect_plain_id
from quizgen.assessment.candidate import Candidate
from quizgen.assessment.exam import CandidatePaper, Exam
from quizgen.cures import quoted
from quizgen.errors import QuizgenError, some, suggest

_LONGEST_ID = 200
_MOST_OFFERED = 20


def expect_possible(
    exam: Exam, rename: Mapping[str, str], withdraw: Sequence[str], reinstate: Sequence[str]
) -> dict[str, str]:
    """Refuse changes that cannot be made to this class, and return the renames that are still to be done."""
    everyone = {**exam.entries, **exam.withdrawn}
    rename = {old: new for old, new in rename.items() if exam.current_id(old) != new}
    for who in (*rename, *(who for who in (*withdraw, *reinstate) if who not in rename.values())):
        if who not in everyone:
            raise QuizgenError(f"There is no candidate '{who}' in this exam. {suggest(who, everyone)}")
    for old, new in rename.items():
        _check_free(old, new, rename, everyone)
    if both := set(withdraw) & set(reinstate):
        raise QuizgenError(f"{min(both)} cannot be both withdrawn and reinstated. Choose one.")
    if exam.homework:
        for who in (*rename, *rename.values(), *withdraw, *reinstate):
            expect_plain_id(who)
    return rename


def _check_free(
    old: str, new: str, rename: Mapping[str, str], everyone: Mapping[str, CandidatePaper]
) -> None:
    if not (0 < len(new) <= _LONGEST_ID and new.isprintable()):
        raise QuizgenError(f"The new ID for {old} must be 1 to {_LONGEST_ID} characters, on one line.")
    if list(rename.values()).count(new) > 1:
        raise QuizgenError(f"Two candidates cannot both be renamed {new}.")
    if new in everyone and new not in rename:
        spare = f"{new}-unused"
        options = quoted("--rename", f"{new}={spare}", "--withdraw", spare)
        raise QuizgenError(
            f"{new} already has a paper, so {old} cannot take that ID. "
            f"If nobody sat that paper, add: {options}"
        )


def expect_same_class(exam: Exam, roster: Sequence[Candidate], folder: Path, *, add: bool) -> None:
    """Refuse a roster that corrects an ID or, without ``add``, leaves someone out; and offer the cure."""
    listed = {candidate.id for candidate in roster}
    missing = [entry.candidate for who, entry in exam.entries.items() if who not in listed]
    new = [
        candidate
        for candidate in roster
        if candidate.id not in exam.entries and candidate.id not in exam.withdrawn
    ]
    everyone = [entry.candidate for entry in exam.entries.values()]
    renames = _paired(missing, new, everyone, lambda each: each.email)
    overlaps = not listed.isdisjoint(exam.entries)
    if overlaps or not add:
        # A late candidate in a list of their own may well be a namesake.
        old, other = (
            [candidate for candidate in some_of if not candidate.email] for some_of in (missing, new)
        )
        by_name = _paired(old, new, everyone, _name) | _paired(missing, other, everyone, _name)
        renames = {old: new for old, new in by_name.items() if new not in renames.values()} | renames
    left_out = [] if add else [person.id for person in missing if person.id not in renames]
    options = [word for old, new in renames.items() for word in ("--rename", f"{old}={new}")]
    command = ["quizgen", "candidates", str(folder)]
    for each in new:
        if (now := exam.current_id(each.id)) in renames and renames[now] == each.id:
            raise QuizgenError(
                f"{folder}: the roster still has {each.id}, which was renamed {now}. Nothing was changed. "
                f"Correct the roster; or, to undo the rename, run:\n"
                f"  {quoted(*command, '--rename', f'{now}={each.id}')}"
            )
    if renames:
        old_id, new_id = next(iter(renames.items()))
        options += (word for who in left_out[:_MOST_OFFERED] for word in ("--withdraw", who))
        raise QuizgenError(
            f"{folder}: the roster's {new_id} seems to be this exam's {old_id}, and a new ID would get other "
            f"numbers. Nothing was changed. To keep the paper under the new ID, run:\n"
            f"  {quoted(*command, *options)}\n"
            "If they are two people, give each their own email address in the roster."
        )
    if left_out:
        options = [word for who in left_out[:_MOST_OFFERED] for word in ("--withdraw", who)]
        if overlaps:
            raise QuizgenError(
                f"{folder}: already holds an exam with {some(left_out)}, whom this class list leaves out. "
                f"Use --add to keep them. To withdraw them, run:\n  {quoted(*command, *options)}"
            )
        raise QuizgenError(
            f"{folder}: already holds an exam for other candidates ({some(left_out)}). "
            "Use --add to keep them and add these, or choose another folder with --out."
        )


def _name(candidate: Candidate) -> str:
    return candidate.name


def _paired(
    old: Sequence[Candidate],
    new: Sequence[Candidate],
    everyone: Sequence[Candidate],
    key: Callable[[Candidate], str],
) -> dict[str, str]:
    """Old IDs to new, where one person on each side has the same ``key``."""
    before, after = (Counter(key(candidate).casefold() for candidate in side) for side in (everyone, new))
    ids = {
        text: candidate.id
        for candidate in new
        if (text := key(candidate).casefold()) and before[text] == after[text] == 1
    }
    return {
        candidate.id: ids[key(candidate).casefold()] for candidate in old if key(candidate).casefold() in ids
    }
