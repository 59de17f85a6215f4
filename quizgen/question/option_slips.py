"""The feedback for options and words, from the ``slips`` that a template gives them."""

from collections.abc import Callable, Mapping, Sequence

from quizgen.items.word import WordSlip
from quizgen.question import keys
from quizgen.question.arguments import expect_table
from quizgen.question.keys import Option, Options
from quizgen.question.question import OptionSlips, Slip

_EXAMPLE = "{'That is the whole load.': '$wL$'}"


def option_slips(
    name: str, slips: OptionSlips | None, every: Options, shown: Sequence[str], fill: Callable[[str], str]
) -> tuple[tuple[str, str], ...]:
    """The ``shown`` options that have feedback, each with it. ``fill`` puts in the values of gaps."""
    expect_table("slips", slips, _EXAMPLE)
    if not slips:
        return ()
    written = keys.written_options(name, every, fill)
    found: dict[str, str] = {}
    for feedback, options in slips.items():
        if not feedback.strip():
            raise ValueError(f"a slip of '{name}' has no feedback. Write some, or remove the slip.")
        if isinstance(options, Slip):
            raise ValueError(f"the slips of '{name}' earn no marks. Give the option alone, with no Slip().")
        for each in keys.one_or_more(name, options) if not isinstance(options, bool) else [options]:
            option = written[_place(name, each, every, slips)]
            # Two computed options can print alike if one is not shown. Either's feedback could mislead.
            if written.count(option) > 1:
                continue
            if option in found:
                raise ValueError(f"the option '{option}' of '{name}' has two slips. Join their feedback.")
            found[option] = " ".join(fill(feedback).split())
    return tuple((option, found[option]) for option in shown if option in found)


def option_shares(
    name: str, slips: OptionSlips | None, every: Options, fill: Callable[[str], str]
) -> tuple[OptionSlips | None, dict[str, float]]:
    """A choice's slips with each ``Slip`` as its bare option, and the share that each such option keeps."""
    expect_table("slips", slips, _EXAMPLE)
    bare, shares = dict(slips or {}), {}
    for feedback, slip in bare.items():
        if isinstance(slip, Slip):
            if callable(slip.value) or not 0 <= slip.share <= 1:
                raise ValueError(f"a Slip of '{name}' takes one option, and a share from 0 to 1.")
            option = every[_place(name, slip.value, every, bare)]
            bare[feedback] = option
            shares[keys.written_options(name, [option], fill)[0]] = slip.share
    return bare, shares


def word_slips(name: str, slips: Mapping[str, str | Slip] | None) -> tuple[WordSlip, ...]:
    """The wrong words that a template names for a word item."""
    expect_table("slips", slips, "{'That is the mineral.': Slip('quartz', 0.5)}")
    found = []
    for feedback, given in (slips or {}).items():
        slip = given if isinstance(given, Slip) else Slip(given)
        if not (isinstance(slip.value, str) and 0 <= slip.share < 1):
            raise ValueError(f"a slip of '{name}' takes one word, and a share of less than all the marks.")
        found.append(WordSlip(slip.value, feedback, slip.share))
    return tuple(found)


def _place(name: str, option: Option, every: Options, slips: Mapping[str, object]) -> int:
    if isinstance(option, bool):
        raise ValueError(f"a slip of '{name}' names the option itself, such as {every[0]!r}, not {option}.")
    try:
        return keys.place_of(name, option, every)
    except ValueError:
        if any(feedback in every for feedback in slips):
            cure = f"The feedback comes first, as in slips={_EXAMPLE}."
        else:
            cure = f"Give it as it stands among the options, such as {every[0]!r}."
        raise ValueError(f"a slip of '{name}' names {option!r}, which is not an option. {cure}") from None
