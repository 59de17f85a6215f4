"""What the sources' kinds of answer have in common: numbers as text, options, and accepted words."""

import math
import re
from dataclasses import replace
from zlib import crc32

from quizgen.importing.draft import Block, ChoiceBox, Draft, Option, WordBox
from quizgen.importing.losses import LeftOut, Reason
from quizgen.importing.markup import escaped
from quizgen.question.spans import PICTURE

FULL = 0.9999
"""Moodle keeps a third as 0.3333333, so shares that reach this are full marks."""

_PLAIN_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?")


def read_number(text: str, decimal_mark: str | None = ".") -> float:
    """A number from a source. A comma that could be either mark needs a ``decimal_mark``.

    >>> read_number("1.5*10^3"), read_number("2,65", ","), read_number("1,234.5", None)
    (1500.0, 2.65, 1234.5)
    """
    plain = re.sub(r"[x*×]10(?:\^|\*\*)", "e", "".join(text.split()).replace("−", "-"))
    if plain.count(",") == 1 and "." not in plain:
        if decimal_mark is None:
            raise LeftOut(Reason.COMMA, text)
        plain = plain.replace(",", "." if decimal_mark == "," else "")
    elif re.fullmatch(r"[-+]?\d{1,3}(?:,\d{3})+(?:\.\d*)?", plain):
        plain = plain.replace(",", "")
    if not _PLAIN_NUMBER.fullmatch(plain) or not math.isfinite(value := float(plain)):
        raise LeftOut(Reason.BAD_NUMBER, text)
    return value


def marks_of(draft: Draft, written: str) -> float:
    """The marks that a source states, which are 1 if it states none."""
    if (marks := read_number(written or "1", ",")) > 0:
        return marks
    draft.lose(Reason.NO_MARKS)
    return 1


def choice_box(
    draft: Draft, marks: float, options: list[Option], *, several: bool = False, shuffle: bool = False
) -> ChoiceBox:
    """A box for these options, with a note of each way in which it is marked otherwise than the source."""
    options = _on_one_line(draft, [option for option in options if option.text], shuffle)
    options = _different(draft, _without_pictures(draft, options), several)
    if len(options) < 2:
        raise LeftOut(Reason.INCOMPLETE, "options")
    if several:
        options = _ticks(draft, options)
    elif not any(option.share >= FULL for option in options):
        raise LeftOut(Reason.NO_RIGHT_ANSWER)
    elif any(option.share < 0 for option in options):
        draft.lose(Reason.NEGATIVE)
    # Options that are numbered in the text are offered in that order.
    return ChoiceBox(marks, options, several, shuffle and not options[0].layout)


def _on_one_line(draft: Draft, options: list[Option], shuffle: bool) -> list[Option]:
    """Return the options, each on one line.

    An option has one line. If any needs more, all move into the text, so that none stands out.
    """
    layouts = list(dict.fromkeys(option.layout for option in options))
    differ_by_layout = len({option.text for option in options}) < len(layouts)
    if not all(layouts) or not (differ_by_layout or any(option.needs_lines for option in options)):
        return [replace(option, layout=()) for option in options]
    if shuffle:
        # An author who relies on shuffling often lists the right option first.
        layouts.sort(key=lambda layout: crc32("".join(layout).encode()))
    draft.lose(Reason.OPTIONS_IN_TEXT)
    for number, layout in enumerate(layouts, 1):
        draft.add([f"Option {number}:", *layout])
    options = sorted(options, key=lambda option: layouts.index(option.layout))
    return [replace(option, text=f"Option {layouts.index(option.layout) + 1}") for option in options]


def _without_pictures(draft: Draft, options: list[Option]) -> list[Option]:
    """Move the options' pictures into the text, numbered, since an option cannot hold one."""
    numbers: dict[str, int] = {}

    def moved(picture: re.Match[str]) -> str:
        if picture[0] not in numbers:
            numbers[picture[0]] = len(numbers) + 1
            draft.add([f"Picture {len(numbers)}: {picture[0]}"])
        return f"Picture {numbers[picture[0]]}"

    return [replace(option, text=PICTURE.sub(moved, option.text)) for option in options]


def _different(draft: Draft, options: list[Option], several: bool) -> list[Option]:
    """Each option once. Where several are ticked, it earns what its copies did together."""
    kept: dict[str, Option] = {}
    for option in options:
        if max(kept.setdefault(option.text, option).share, 0) != max(option.share, 0):
            raise LeftOut(Reason.SAME_OPTIONS, option.text)
    if several:
        for text, option in kept.items():
            if len(shares := [copy.share for copy in options if copy.text == text]) > 1:
                draft.lose(Reason.OPTION_REPEATED, text)
                kept[text] = replace(option, share=sum(shares))
    return list(kept.values())


def _ticks(draft: Draft, options: list[Option]) -> list[Option]:
    right = [option.share for option in options if option.share > 0]
    wrong = [option.share for option in options if option.share <= 0]
    if sum(right) < 0.985:
        raise LeftOut(Reason.NO_RIGHT_ANSWER)
    cheapest_error = min(map(abs, right + wrong))
    equal_gains = all(math.isclose(share, 1 / len(right), abs_tol=1e-4) for share in right)
    equal_losses = all(math.isclose(share, -1 / len(wrong), abs_tol=1e-4) for share in wrong)
    if sum(right) - cheapest_error >= FULL:
        draft.lose(Reason.FREE_TICKS)
    if not (equal_gains and equal_losses):
        draft.lose(Reason.TICKS)
    if not wrong:
        draft.lose(Reason.ALL_RIGHT)
        return [*options, Option("None of these", 0)]
    return options


def word_box(
    draft: Draft, marks: float, answers: list[Option], *, cased: bool = False, patterns: bool = True
) -> WordBox:
    """A box for the ``answers``, which are plain text. With ``patterns``, a star matches anything."""
    accepted: list[str] = []
    slips: list[Option] = []
    earlier: list[list[str]] = []
    for answer in answers:
        pieces = re.split(r"(?<!\\)\*", answer.text.strip()) if patterns else [answer.text.strip()]
        pieces = [piece.replace(r"\*", "*") for piece in pieces]
        word = " ".join("*".join(pieces).split() if all(pieces) else " ".join(pieces).split())
        # The first answer that matches is the one that counts.
        is_hidden = any(_matches(pattern, word, cased) for pattern in earlier)
        if answer.share < FULL:
            earlier.append(pieces)
        if answer.share < 0:
            draft.lose(Reason.NEGATIVE)
        if not word and answer.share > 0:
            draft.lose(Reason.ANY_ANSWER, answer.share)
        if not word or answer.share >= FULL:
            lead = "" if word else "For any other answer: "
            if Block("crib", told := answer.feedback and lead + answer.feedback) not in draft.blocks:
                draft.add([told], crib=True)
        if is_hidden or not word:
            continue
        if answer.share >= FULL:
            accepted.append(word)
        elif ":" in word:
            if answer.share > 0:
                draft.lose(Reason.PART_MARKS, word, answer.share)
            draft.add([answer.feedback and f"For {escaped(word)}: {answer.feedback}"], crib=True)
        elif answer.share > 0 or answer.feedback:
            slips.append(Option(word, max(answer.share, 0), answer.feedback))
        if len(pieces) > 1 and answer.share > 0:
            draft.lose(Reason.PATTERN, answer.text, word)
    if not accepted:
        raise LeftOut(Reason.NO_RIGHT_ANSWER)
    return WordBox(marks, list(dict.fromkeys(accepted)), cased, slips)


def _matches(pieces: list[str], word: str, cased: bool) -> bool:
    """Whether ``word`` is these pieces with anything between them."""
    if not cased:
        pieces, word = [piece.lower() for piece in pieces], word.lower()
    if len(pieces) == 1:
        return word == pieces[0]
    first, *middle, last = pieces
    place = len(first) if word.startswith(first) else -1
    for piece in middle:
        if place >= 0 and (place := word.find(piece, place)) >= 0:
            place += len(piece)
    return place >= 0 and word[place:].endswith(last)
