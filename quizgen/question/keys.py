"""The options and keys of the kinds that are not numbers, from what a template gives for them."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from typing import Any

from quizgen import limits
from quizgen.errors import suggest
from quizgen.items import Choice
from quizgen.items.options import WithOptions
from quizgen.question.draws import shuffled
from quizgen.question.formulas import as_number
from quizgen.question.text import number

Option = str | float
Options = Sequence[Option]
_CLOSING = re.compile(
    r"^[\s*_]*(?:(?:all|none|both|neither|any|either)(?: \w+)?(?: of)? (?:the )?"
    r"(?:above|these|them|those|preceding|foregoing|others?)(?: (?:answers|options|choices|statements))?"
    r"(?: (?:is|are) (?:correct|true|right))?[\s.*_]*$"
    r"|(?:alle|keine[rs]?) (?:der )?(?:oben )?(?:genannten|obigen)"
    r"|(?:toutes|aucune) (?:les|des|de ces) réponses|(?:todas|ninguna de) las anteriores)",
    re.IGNORECASE,
)


def listed_options(name: str, options: Any) -> list[Option]:
    is_plain = type(options) in (tuple, list)
    if not is_plain and (isinstance(options, str | Set | Mapping) or not isinstance(options, Iterable)):
        raise ValueError(f"the options of '{name}' must be a list, as in ['short', 'long'].")
    return [
        option if isinstance(option, str) else as_number(option, f"an option of '{name}'")
        for option in options
    ]


def place_of(name: str, value: Any, options: Options) -> int:
    """Which of a choice's options is right. ``True`` is the first, and ``False`` the second."""
    if len(options) < 2:
        raise ValueError(f"the choice '{name}' needs two or more options, all different.")
    if getattr(value, "size", None) == 1:
        value = value.item()
    if isinstance(value, bool):
        return 0 if value else 1
    if isinstance(value, str):
        if value in options:
            return options.index(value)
        words = [str(option) for option in options]
        if value in words:
            return words.index(value)
        raise ValueError(f"'{value}' is not an option of '{name}'. {suggest(value, words)}")
    if isinstance(value, Iterable):
        raise ValueError(f"the choice '{name}' takes one right option. For several, use q.select().")
    if value is not None:
        value = as_number(value, f"the value of '{name}'")
        for place, each in enumerate(options):
            if each == str(value) if isinstance(each, str) else math.isclose(each, value, rel_tol=1e-9):
                return place
    raise ValueError(
        f"{value!r} is not an option of '{name}'. Give the right option itself, such as {options[0]!r}, "
        "and not its place; or True for the first and False for the second."
    )


def was_taken_as_truth(name: str, value: Any, options: Options, stored: Iterable[object]) -> bool:
    """Whether a value that is no option keyed this choice in a format-1 exam, where ``1`` meant ``True``."""
    item = next((item for item in stored if isinstance(item, Choice) and item.name == name), None)
    if item is None or item.lettered or isinstance(value, str | bool):
        return False
    try:
        place_of(name, value, options)
    except ValueError:
        return item.choice == options[0 if value else 1]
    return False


def written_options(name: str, options: Options, fill: Callable[[str], str]) -> tuple[str, ...]:
    """The options as Markdown. ``fill`` puts in the values of their gaps."""
    written = tuple(fill(option) if isinstance(option, str) else _numeral(option) for option in options)
    if not all(option.strip() for option in written):
        raise ValueError(f"an option of '{name}' is empty.")
    return written


def repeated(written: Sequence[str]) -> str | None:
    texts = [" ".join(option.split()) for option in written]
    return next((each for n, each in enumerate(texts) if each in texts[:n]), None)


def expect_different(name: str, written: Sequence[str]) -> None:
    if twice := repeated(written):
        raise ValueError(f"'{name}' needs two or more options, all different, but '{twice}' stands twice.")


def is_literal(option: Option) -> bool:
    """Whether it is printed as it was written, with nothing put in."""
    return isinstance(option, str) and "{{" not in option


def _numeral(value: float) -> str:
    if not math.isfinite(value):
        raise ValueError(f"an option is {value}, not a finite number.")
    if isinstance(value, int):
        return str(value)
    shown = number(value)
    return shown.plain() if shown.exponent else shown.text


def choice_order(name: str, count: int, right: int, seed: int, shuffle: bool, show: int | None) -> list[int]:
    """The places of the options that are shown, in the order in which they are."""
    places = list(range(count))
    if show is not None:
        _expect_enough(name, count, show)
        others = shuffled((place for place in places if place != right), f"{seed}/{name}/others")
        places = sorted([right, *others[: show - 1]])
    return shuffled(places, f"{seed}/{name}") if shuffle else places


def closing_last(order: Sequence[int], options: Options, stored: Sequence[str] = ()) -> list[int]:
    """``order`` with any option such as "All of the above" at its end, as written.

    A paper that was printed with one elsewhere keeps its order; ``stored`` are the options as printed.

    >>> closing_last([2, 0, 1], ["Sand", "Clay", "None of these"])
    [0, 1, 2]
    """
    closing = sorted(place for place in order if _closes(options[place]))
    if not closing or (stored and [_closes(option) for option in stored] != sorted(map(_closes, stored))):
        return list(order)
    if stored and all(map(is_literal, options)):
        closing.sort(key=lambda place: stored.index(options[place]) if options[place] in stored else 0)
    return [*(place for place in order if place not in closing), *closing]


def _closes(option: Option) -> bool:
    return isinstance(option, str) and bool(_CLOSING.search(option))


def printed_options(name: str, items: Iterable[object]) -> tuple[str, ...]:
    """The options of the stored item of this name, if there is one."""
    return next((item.options for item in items if isinstance(item, WithOptions) and item.name == name), ())


def _expect_enough(name: str, count: int, show: object) -> None:
    if not (isinstance(show, int) and 2 <= show <= count):
        raise ValueError(f"'{name}' has {count} options, so show is from 2 to {count}.")


def one_or_more(name: str, options: Any) -> list[Option]:
    return listed_options(name, [options] if isinstance(options, str | int | float) else options)


def selected(name: str, right: Options, wrong: Options, seed: int, show: int | None) -> list[Option]:
    """The options that are shown, shuffled. One is right and one is wrong, at the least."""
    if not (right and wrong):
        raise ValueError(
            f"'{name}' needs a right option and a wrong one, since ticking none is a blank and ticking all "
            "earns nothing."
        )
    every = [*right, *wrong]
    if len(set(every)) < len(every):
        twice = next(option for option in every if every.count(option) > 1)
        raise ValueError(f"the options of '{name}' must all differ, but '{twice}' stands twice.")
    if show is not None:
        _expect_enough(name, len(every), show)
        sure = [shuffled(options, f"{seed}/{name}/sure")[0] for options in (right, wrong)]
        others = shuffled((option for option in every if option not in sure), f"{seed}/{name}/others")
        every = sure + others[: show - 2]
    return shuffled(every, f"{seed}/{name}")


def accepted_words(name: str, accepted: Any) -> tuple[str, ...]:
    words = [accepted] if isinstance(accepted, str) or not isinstance(accepted, Iterable) else accepted
    words = sorted(words, key=str) if isinstance(words, Set) else list(words)
    if not words or not all(isinstance(word, str) and word.strip(". ") for word in words):
        raise ValueError(f"'{name}' accepts a word or a list of words. For a number, use q.answer().")
    if max(map(len, words)) > limits.NUMBER_LENGTH // 2:
        raise ValueError(f"'{name}' accepts a word or a short phrase. For more, use q.prose().")
    return tuple(" ".join(word.split()) for word in words)
