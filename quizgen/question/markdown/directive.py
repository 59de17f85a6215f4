"""The parts of one directive: its name, unit, value and marks, and the options and list under it."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from textwrap import dedent

from quizgen.errors import suggest
from quizgen.question.markdown.pieces import Line, LineError, Piece

NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d{1,3})?"
NAMED = re.compile(r"(?P<name>[^\W\d_]\w*)\s*(?:\[(?P<unit>[^\[\]]*)\])?")

_MARKS = re.compile(
    r"[(\[] ?(\d{1,4}(?:[.,]\d{1,4})?) ?marks? ?[)\]]\.?$|, ?(\d{1,4}(?:\.\d{1,4})?) marks?$", re.I
)
_OPTION = re.compile(
    r"(?P<key>[^\W\d_]\w*(?: sign| required| case| up| to a constant)?)"
    r"(?P<detail> [^:]*|[(\[][^:]*)?(?::\s*(?P<value>.*))?",
    re.S,
)
_SHARE = re.compile(r"\( ?(\d{1,3}(?:\.\d{1,4})?) ?% ?\)")
_BULLET = re.compile(r"[-*+] +")
_YES = {"": True, "yes": True, "true": True, "no": False, "false": False}


@dataclass(frozen=True, slots=True)
class Option:
    """Such as ``slip (50%): …``, whose ``detail`` is ``(50%)``."""

    line: int
    key: str
    detail: str
    value: str


class Directive:
    """One directive, split into its parts.

    ``keys`` are the options that it takes, and ``example`` shows it in messages.
    """

    def __init__(self, piece: Piece, example: str, keys: Collection[str] | None = ()) -> None:
        self.line, self.word, self.example = piece.line, piece.word, example
        head, marks = split_marks(piece.text)
        left, _, self.value = (part.strip() for part in head.partition("="))
        if not (named := NAMED.fullmatch(left)):
            raise self.error(
                "needs a name of letters, digits and underscores, with any unit in square brackets"
            )
        self.name, self.unit = named["name"], (named["unit"] or "").strip()
        self.entries: list[Line] = []
        self.options: list[Option] = []
        for line in _joined(piece.below):
            if bullet := _BULLET.match(line.text):
                self.entries.append(replace(line, text=line.text[bullet.end() :]))
            else:
                self.options.append(self._option(line, keys))
        self._marks = marks

    def error(self, cause: str, line: int | None = None) -> LineError:
        return LineError(line or self.line, f"@{self.word} {cause}. Write it like: {self.example}")

    def marks(self) -> float:
        if (marks := self._marks) is None and (written := self.text("marks")):
            marks = split_marks(f"({written} marks)")[1]
        if marks is None:
            raise self.error("needs its marks at the end of the line")
        return marks

    def stated_marks(self) -> float | None:
        return self._marks

    def formula(self) -> str:
        if not self.value:
            raise self.error("needs an = sign, and then its value")
        if not self.unit and (late := re.search(r"\s\[([^\[\]]+)\]$", self.value)):
            raise LineError(
                self.line,
                f"the unit of '{self.name}' goes after its name, as in {self.name} [{late[1]}] = …. "
                "If the unit belongs to the last term, leave out the space before the bracket.",
            )
        return self.value

    def each(self, key: str) -> list[Option]:
        return [option for option in self.options if option.key == key]

    def text(self, key: str) -> str:
        found = self.each(key)
        if len(found) > 1:
            raise LineError(found[1].line, f"'{key}' is given twice. Keep one.")
        if found and found[0].detail:
            raise LineError(found[0].line, f"'{key}' needs a colon straight after it, as in '{key}: …'.")
        return found[0].value if found else ""

    def flag(self, key: str) -> bool:
        if (said := _YES.get(self.text(key).lower())) is None:
            raise LineError(self.each(key)[0].line, f"'{key}' stands alone, or takes yes or no.")
        return said and bool(self.each(key))

    def whole(self, key: str) -> int | None:
        if not self.each(key):
            return None
        if not re.fullmatch("[0-9]{1,3}", written := self.text(key)):
            raise LineError(self.each(key)[0].line, f"'{key}' takes a whole number, as in '{key}: 3'.")
        return int(written)

    def expect_no_list(self) -> None:
        if self.entries:
            raise LineError(
                self.entries[0].number,
                f"@{self.word} takes no list. If it is part of the question, put an empty line above it.",
            )

    def _option(self, line: Line, keys: Collection[str] | None) -> Option:
        found = _OPTION.fullmatch(line.text.strip())
        key = found["key"] if found else line.text.split()[0]
        if found and keys is None:
            return Option(line.number, key, (found["detail"] or "").strip(), (found["value"] or "").strip())
        if found and keys and key.lower() in keys:
            return Option(
                line.number, key.lower(), (found["detail"] or "").strip(), (found["value"] or "").strip()
            )
        cure = f"{suggest(key, keys)} " if keys else ""
        raise LineError(
            line.number,
            f"'{key[:40]}' is not an option of @{self.word}. {cure}"
            "If this line is part of the question, start it at the margin, after an empty line.",
        )


def split_marks(text: str) -> tuple[str, float | None]:
    """
    >>> split_marks("F/A (2 marks)"), split_marks("F/A")
    (('F/A', 2.0), ('F/A', None))
    """
    if found := _MARKS.search(text := text.strip()):
        return text[: found.start()].strip(), float((found[1] or found[2]).replace(",", "."))
    return text, None


def share_in(detail: str, line: int) -> float:
    """The share of the marks that a slip's ``(50%)`` states."""
    if not (found := _SHARE.fullmatch(detail)) or float(found[1]) > 100:
        raise LineError(line, "give the share of the marks that a slip keeps as in 'slip (50%): …'.")
    return float(found[1]) / 100


def literal(text: str) -> float | None:
    """The number that ``text`` is, whole if it is written so."""
    text = re.sub("[−–]", "-", text.strip())
    if len(text) > 40 or not re.fullmatch(NUMBER, text, re.ASCII):
        return None
    return int(text) if text.lstrip("+-").isdigit() else float(text)


def alternatives(text: str, line: int) -> list[str]:
    """
    >>> alternatives("50, 63 or 75", 1)
    ['50', '63', '75']
    """
    if tight := re.search(r"\d+,\d+", text):
        raise LineError(
            line,
            f"'{tight[0]}' could be one number or two. Use a decimal point, or a space after the comma.",
        )
    found = [part.strip() for part in re.split(r",? or |,", text)]
    if not all(found):
        raise LineError(line, f"one of the values in {text[:60]!r} is missing. Remove the spare comma.")
    return found


def _joined(lines: Collection[Line]) -> Iterator[Line]:
    """Each option or entry, with the more deeply indented lines that go on from it."""
    groups: list[list[Line]] = []
    for line in lines:
        starts = line.text and not line.text.startswith(" ")
        # A list may be indented further than the options beside it.
        nested_entry = bool(groups) and _BULLET.match(line.text.lstrip()) and not _is_prose(groups[-1][0])
        if starts or nested_entry or (line.text and not groups):
            groups.append([replace(line, text=line.text.lstrip())])
        elif groups:
            groups[-1].append(line)
    for first, *rest in groups:
        more = dedent("\n".join(line.text for line in rest)).rstrip()
        yield replace(first, text=f"{first.text}\n{more}" if more else first.text)


def _is_prose(line: Line) -> bool:
    return line.text.lower().startswith(("ask:", "working:"))
