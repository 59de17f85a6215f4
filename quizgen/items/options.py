"""What the kinds with options share: their letters, and which option a typed answer names."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import field
from decimal import Decimal
from functools import lru_cache
from string import ascii_uppercase

from quizgen.errors import UnreadableAnswer
from quizgen.items.base import KeyedItem
from quizgen.items.number.reading import read_answer
from quizgen.items.typed_text import is_blank, plain
from quizgen.records import record

LETTERS = ascii_uppercase
_SYNONYMS = {
    frozenset({"yes", "no"}): {"y": "yes", "true": "yes", "n": "no", "false": "no"},
    frozenset({"true", "false"}): dict.fromkeys(("t", "y", "yes"), "true")
    | dict.fromkeys(("f", "n", "no"), "false"),
}
_MARKUP = re.compile(r"\\(?:text|mathrm)\b|\\[,;! ]|\\(?=[\W_])|(?<!\\)(?:[`{}]|\*\*)")
_PLAIN_WORDS = re.compile(r"[^\W\d_](?:[^\W_]|[ '’+/.-]){0,59}|-?(?:0|[1-9][0-9]{0,8})(?:\.[0-9]{1,6})?")
"""What can be typed as it stands, and comes back from a spreadsheet with its meaning."""
_LETTER_FIRST = re.compile(r"(?:option )?[(\[]?([a-z])(?:[)\].:]+ ?| |$)(?:[-:] )?(.*)", re.IGNORECASE)


@record()
class WithOptions(KeyedItem):
    options: tuple[str, ...] = ()
    """Markdown, in the order printed."""
    lettered: bool = False
    slips: tuple[tuple[str, str], ...] = field(default=(), kw_only=True)
    """Options, each with the Markdown for a student who chose it wrongly, or missed it."""

    def slips_of(self, misjudged: Collection[str]) -> tuple[tuple[str, str], ...]:
        """The feedback of these options, each after its letter, or after itself where there are none."""
        return tuple(
            (f"({self.letter(option)})" if self.lettered else f"{quoted(option)}:", feedback)
            for option, feedback in self.slips
            if option in misjudged
        )

    def letter(self, option: str) -> str:
        """Return an option's letter, which is empty where there are no letters."""
        return LETTERS[self.options.index(option)] if self.lettered else ""

    def option_spelling(self, option: str) -> str:
        """What to type for the option: its own words where they are plain, and otherwise its letter."""
        if _PLAIN_WORDS.fullmatch(option):
            return option
        return self.letter(option) or (quoted(option) if option[0] in "+-=@" or is_blank(option) else option)

    def named(self, typed: str) -> str | None:
        """The one option that ``typed`` names, by its text, its letter or both."""
        if (option := option_named(typed, self.options)) is not None or not self.lettered:
            return option
        found = _LETTER_FIRST.fullmatch(plain(typed))
        if not found or (place := LETTERS.find(found[1].upper())) not in range(len(self.options)):
            return None
        option = self.options[place]
        return option if not found[2] or option_named(found[2], self.options) == option else None

    def offered(self) -> str:
        """The options, for a message that says what to type."""
        if self.lettered and not all(map(_PLAIN_WORDS.fullmatch, self.options)):
            return ", ".join(LETTERS[: len(self.options)])
        return ", ".join(f"{self.letter(option)} {bare(option)}".strip() for option in self.options)

    def is_blank(self, typed: str) -> bool:
        return is_blank(typed) and option_named(typed, self.options) is None


def quoted(sign: str) -> str:
    """An option such as a dash, in a form that is not taken for a blank or for a spreadsheet's formula."""
    return f"“{sign}”"


def takes_letters(options: Sequence[str]) -> bool:
    """Say whether options can be lettered, which would confuse if they were letters themselves."""
    return len(options) <= len(LETTERS) and not any(
        re.fullmatch(r"[(\[*_]*[A-Za-z][)\]*_.:]*", bare(option)) for option in options
    )


def bare(option: str) -> str:
    """An option's Markdown as it would be typed."""
    return plain(_MARKUP.sub("", re.sub(r"(?<!\\)\$(.+?)(?<!\\)\$", r"\1", option)))


def option_named(typed: str, options: Sequence[str]) -> str | None:
    """The option whose text is ``typed``. Case counts only where it tells two options apart.

    >>> [option_named(typed, ["Rh+", "Rh-", "Co", "CO"]) for typed in ("rh −", "Rh", "CO.", "co")]
    ['Rh-', None, 'CO', None]
    """
    if typed in options:
        return typed
    if (inner := typed.removeprefix("“").removesuffix("”")) in options:
        return inner
    text = bare(typed)
    # Brackets around a word are dressing; around a pair of numbers they are part of the answer.
    for each in dict.fromkeys([text, re.sub(r"^[(\[]([^,;]*)[)\]]$", r"\1", text)]):
        for form in (_unspaced, _essence, _folded):
            forms = _forms(tuple(options), form)
            key = form(each)
            key = _SYNONYMS.get(frozenset(forms), {}).get(key, key)
            if key and key in forms:
                return options[forms.index(key)] if forms.count(key) == 1 else None
    return _same_number(text, options)


@lru_cache(maxsize=4096)
def _forms(options: tuple[str, ...], form: Callable[[str], str]) -> tuple[str, ...]:
    return tuple(form(bare(option)) for option in options)


def _unspaced(text: str) -> str:
    return re.sub(r"(?<![0-9]) | (?![0-9])", "", text)


def _essence(text: str) -> str:
    """Return text without the punctuation of words.

    Signs, primes, and brackets around anything but words, are kept.
    """
    text = re.sub(r"""^['"“”]+(.*?)['"“”]+$""", r"\1", text)
    text = re.sub(r"(?<=.)[.!,;:]+$", "", text)
    text = re.sub(r"\(([^\W\d_]{2}(?:[^\W\d_]| )*)\)", r"\1", text)
    text = re.sub(r"(?<=\w\w)-(?=\w)|(?<=\w)-(?=\w\w)|_|(?<=[^\W\d])[.,:;](?![0-9])", " ", text)
    return _unspaced(" ".join(re.sub(r"""["“”]|(?<=\w\w)'(?=[st]\b)""", "", text).split()))


def _folded(text: str) -> str:
    return _essence(text).casefold()


def _same_number(typed: str, options: Sequence[str]) -> str | None:
    """Return the one option that equals the typed number, since a spreadsheet hands 0.50 back as 0.5."""
    if (value := _number(typed)) is None:
        return None
    equal = [option for option in options if _number(bare(option)) == value]
    return equal[0] if len(equal) == 1 else None


def _number(text: str) -> Decimal | None:
    try:
        return read_answer(text, "") if re.fullmatch(r"[-+0-9.,eEx×^*% ]+", text) else None
    except UnreadableAnswer:
        return None
