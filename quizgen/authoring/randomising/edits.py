"""The edits that make a number an input and a part an answer. The old numbers go into the ``@example``."""

import re
from dataclasses import dataclass
from decimal import Decimal

from quizgen.authoring.randomising.quantities import Quantity, quantities
from quizgen.authoring.randomising.suggestions import written
from quizgen.errors import QuizgenError, UnreadableAnswer
from quizgen.items.number.reading import read_answer
from quizgen.question.markdown.directive import literal
from quizgen.units.conversion import convert

NUMBERS = ("input", "let", "printed", "answer", "measured")
"""The directives whose names a formula can use."""
_OPTIONS = r"(?:\n+[ \t]+\S.*|\n[-*+|] .*)*"
_DECLARED = re.compile(
    r"^ {0,3}@(input|let|printed|answer|measured|choice|select|word|prose|match|expression) +(\w+)", re.M
)
_INPUT = re.compile(rf"^@input\b.*{_OPTIONS}", re.MULTILINE)
_HEAD = re.compile(r"\A\s*(?:(?:# .*|@(?:topic|format|source|fixed)\b.*|<!--(?s:.*?)-->)\s*(?:\n|\Z))*")
_EXAMPLE = re.compile(r"^@example\b(.*(?:\n[ \t]+\S.*)*)", re.MULTILINE)
_PART = re.compile(r"^(?:#{2,3} +|(?=\(?(?:[a-z]|[ivx]{2,5})\)(?: |$)))(.*)|^(@data\b)", re.MULTILINE)
_UNMARKED = re.compile(
    r"^@prose +\w+ *\((?P<marks>[\d.]+) marks?\)\n +- A complete and correct answer\..*\n?", re.MULTILINE
)
"""What stands for a part's answer in the skeleton of a past paper."""
_MARKS_IN_TEXT = re.compile(r" *(?:[(\[](\d{1,2}(?:\.5)?) marks?[)\]]|\[(\d{1,2})\])[ \t]*$", re.M | re.I)
_CRIB = re.compile(r"^@crib\b.*(?:\n[^@\s].*)*(?:\n+[ \t]+\S.*)*", re.MULTILINE)
_OLD = "<!-- The paper's solution, which fits its old numbers alone."


@dataclass(frozen=True, slots=True)
class Part:
    words: str
    start: int
    end: int
    marks: str
    """What the paper gave it, if the text says."""


def declared(source: str) -> dict[str, str]:
    """Each name, with the directive that declares it."""
    return {found[2]: found[1] for found in _DECLARED.finditer(source)}


def selected(source: str, start: int, end: int) -> Quantity | None:
    """The first number that the selection touches, with its unit."""
    return next((found for found in quantities(source) if found.start <= end and start <= found.reach), None)


def is_in_solution(source: str, quantity: Quantity) -> bool:
    """Whether the number stands in a crib or a comment, and so is likely to be an answer."""
    solutions = (*_CRIB.finditer(source), *re.finditer(r"(?s)<!--.*?-->", source))
    return any(found.start() <= quantity.start < found.end() for found in solutions)


def repeats(source: str, quantity: Quantity) -> list[Quantity]:
    """The other places that have the same number and unit."""
    wanted = quantity.value, quantity.unit
    return [
        other for other in quantities(source) if (other.value, other.unit) == wanted and other != quantity
    ]


def parts(source: str) -> list[Part]:
    """The question's parts, or the whole of it if it has none."""
    open_text = re.sub(r"(?s)<!--.*?-->", lambda comment: re.sub(".", " ", comment[0]), source)
    found = list(_PART.finditer(open_text))
    last = next((mark.start() for mark in found if mark[2]), len(source))
    opened = [(mark[1], mark.start()) for mark in found if mark.start() < last] or [("The question", 0)]
    ends = [*(start for _, start in opened[1:]), last]
    return [
        Part(words[:60], start, end, _marks(open_text[start:end]))
        for (words, start), end in zip(opened, ends, strict=True)
    ]


def with_input(
    source: str, quantity: Quantity, name: str, unit: str, values: str, *, everywhere: bool
) -> str:
    """Return ``source`` with a gap in place of the number, and an ``@input`` for it.

    If ``name`` is already the input for this very number, the number only becomes another gap for it.
    """
    known = declared(source).get(_checked(name))
    if known not in (None, "input"):
        raise QuizgenError(f"'{name}' is already the name of an @{known}. Choose another.")
    if known and not _stands_for(source, name, quantity):
        raise QuizgenError(
            f"'{name}' already stands for another number in this question. Choose another name."
        )
    if not (known or values):
        raise QuizgenError(
            "Give the values to draw from, such as 3 to 6 step 0.25, or one number to keep it fixed."
        )
    places = [quantity, *(repeats(source, quantity) if everywhere else ())]
    for place in sorted(places, key=lambda place: -place.start):
        if unit != quantity.unit and place.end < place.reach:
            raise QuizgenError(f"The formula prints {quantity.unit} after this number, so keep that unit.")
        # A unit that was not recognised is still in the text, and the gap will print it.
        after = source[place.end :]
        after = (
            re.sub(rf"^ ?{re.escape(unit)}(?!\w)", "", after)
            if unit and not place.unit and _in_words(source, place)
            else after
        )
        source = f"{source[: place.start]}{{{{ {name} }}}}{after}"
    if known:
        return source
    source = _with_declaration(source, f"@input {_named(name, unit)} = {values}")
    if literal(values) is not None:
        return source
    source = re.sub(r"(?m)^@fixed[ \t]*\n", "", source)
    return _with_example(source, given=f"{name} = {written(_in_unit(quantity, unit))}")


def with_answer(
    source: str, part: int, name: str, unit: str, formula: str, *, marks: str | None, ask: str, old: str
) -> str:
    """Return ``source`` with an ``@answer`` in that part, or with no ``marks`` a ``@let``.

    ``old`` is the paper's own answer. For a name that is already worked out, only that is added.
    """
    known = declared(source).get(_checked(name))
    if known not in (None, "answer", "let", "printed") or (known and (formula or not old)):
        raise QuizgenError(f"'{name}' is already a name in this question. Choose another.")
    if old:
        try:
            old = written(read_answer(old, unit)) if not known else old
        except UnreadableAnswer as error:
            raise QuizgenError(f"The paper's answer cannot be read. {error}") from None
    if not known:
        if not formula:
            raise QuizgenError("Give the formula, in terms of the inputs and the earlier answers, as in F/A.")
        if marks is not None and (literal(marks) or 0) <= 0:
            raise QuizgenError("Give the marks as a number above zero, or tick that this is only a step.")
        if part not in range(len(every := parts(source))):
            raise QuizgenError("Choose the part that this answers.")
        line = f"{_named(name, unit)} = {re.sub(r'^ *[^=<>]+=(?!=)', '', formula).strip()}"
        line = f"@answer {line} ({marks} mark{'' if marks == '1' else 's'})" if marks else f"@let {line}"
        source = _in_part(
            source, every[part], line + (f"\n  ask: {ask}" if ask and marks else ""), bool(marks)
        )
    return _with_example(source, gives=f"{name} = {old}") if old else source


def previewable(source: str) -> str:
    """Return ``source`` with a note in place of its items if it has none yet, so that it can be shown."""
    if (
        any(word not in ("input", "let", "printed") for word in declared(source).values())
        or not source.strip()
    ):
        return source
    end = parts(source)[-1].end
    note = "@prose no_answer_yet\n  ask: *No answers yet: press “Add an answer”.*\n  - None (1 mark)"
    return f"{source[:end].rstrip()}\n\n{note}\n\n{source[end:]}"


def likely_part(source: str, place: int) -> int:
    """The part that holds ``place``. From a solution at the end for them all, it is the first unanswered."""
    every = parts(source)
    holder = max((number for number, part in enumerate(every) if part.start <= place), default=0)
    texts = [source[part.start : part.end] for part in every]
    if any("@crib" in text or _OLD in text for text in texts[:-1]) or not re.search(
        f"@crib|{_OLD}", texts[holder]
    ):
        return holder
    return next((number for number, text in enumerate(texts) if "@answer" not in text), holder)


def _stands_for(source: str, name: str, quantity: Quantity) -> bool:
    """Whether the input's old value, which is in the example or is its one value, is this quantity."""
    declaration = re.search(rf"(?m)^ {{0,3}}@input +{name}\b *(?:\[(.*?)\])? *=(.*)", source)
    example = _EXAMPLE.search(source)
    in_example = example and re.search(rf"(?<!\w){name} *= *([^,\s]+)", example[1])
    if not declaration or (old := literal(in_example[1] if in_example else declaration[2])) is None:
        return False
    try:
        return convert(
            quantity.value, quantity.unit or declaration[1] or "", declaration[1] or ""
        ) == Decimal(str(old))
    except ValueError:
        return False


def _checked(name: str) -> str:
    if not re.fullmatch(r"[A-Za-z]\w{0,30}", name, re.ASCII):
        raise QuizgenError(
            "A name starts with a letter, and has only letters, digits and _, as in c_u or phi."
        )
    return name


def _named(name: str, unit: str) -> str:
    return f"{name} [{unit}]" if unit else name


def _in_words(source: str, place: Quantity) -> bool:
    return source[source.rfind("\n", 0, place.start) + 1 : place.start].count("$") % 2 == 0


def _in_unit(quantity: Quantity, unit: str) -> Decimal:
    try:
        return convert(quantity.value, quantity.unit, unit) if quantity.unit and unit else quantity.value
    except ValueError:
        # The author has corrected a unit that was misread.
        return quantity.value


def _marks(text: str) -> str:
    if (unmarked := _UNMARKED.search(text)) and unmarked["marks"]:
        return unmarked["marks"]
    stated = _MARKS_IN_TEXT.search(_words_of(text))
    return (stated[1] or stated[2]) if stated else ""


def _words_of(part: str) -> str:
    """A part's text as far as its first directive."""
    return re.split(r"(?m)^(?:@|<!--)", part)[0]


def _with_declaration(source: str, line: str) -> str:
    """Insert a declaration after the inputs that open the question, or else after its title."""
    head = len(found[0].rstrip()) if (found := _HEAD.match(source)) else 0
    place = head
    for declaration in _INPUT.finditer(source, head):
        if not re.fullmatch(r"(?s)(?:\s|<!--.*?-->)*", source[place : declaration.start()]):
            break
        place = declaration.end()
    before, after = source[:place], source[place:].lstrip("\n")
    gap = "\n" if place > head else "\n\n" if head else ""
    return (
        before + gap + line + ("\n" if after.startswith(("@example", "@require", "@let")) else "\n\n") + after
    )


def _with_example(source: str, given: str = "", gives: str = "") -> str:
    if not (found := _EXAMPLE.search(source)):
        return _with_declaration(source, f"@example {given or f'gives {gives}'}")
    old_given, *old_gives = re.split(r"(?:^|,?\s)gives\b:?", found[1], maxsplit=1)
    sides = []
    for old, new in ((old_given, given), ("".join(old_gives), gives)):
        if new:
            old = re.sub(rf"(?<!\w){new.split()[0]} *=[^,]*,?", "", old)
        sides.append(", ".join(filter(None, [old.strip(" ,\n"), new])))
    line = " ".join(filter(None, ["@example", sides[0], sides[1] and f"gives {sides[1]}"]))
    return source[: found.start()] + line + source[found.end() :]


def _in_part(source: str, part: Part, line: str, has_box: bool) -> str:
    """Insert a line in a part, before its solution.

    A box takes the place of what stood for it, and its marks.
    """
    text = source[part.start : part.end]
    stops = [found.start() for pattern in (_UNMARKED, _CRIB) if (found := pattern.search(text))]
    place = min([*stops, text.find(_OLD) if _OLD in text else len(text)])
    before, after = text[:place].rstrip("\n"), text[place:]
    if has_box:
        words = _words_of(before)
        before = _MARKS_IN_TEXT.sub("", words) + before[len(words) :]
        after = _UNMARKED.sub("", after, count=1)
        after = _CRIB.sub(lambda crib: _as_comment(crib) if re.search(r"\d", crib[0]) else crib[0], after)
    after = after.strip("\n")
    text = "\n\n".join(filter(None, [f"{before}\n{line}", after]))
    return source[: part.start] + text + ("\n\n" if part.end < len(source) else "\n") + source[part.end :]


def _as_comment(crib: re.Match[str]) -> str:
    """Turn a crib into a comment.

    A formula writes its own working, with each student's numbers. Sentences that have none are kept.
    """
    words = crib[0].removeprefix("@crib").strip().replace("-->", "->")
    kept = "".join(f"\n  {sentence}" for sentence in re.findall(r"(?m)^ *([A-Z][^\d$\n]*\.) *$", words))
    return f"{_OLD}\n  {words}\n-->" + (kept and f"\n\n@crib{kept}")
