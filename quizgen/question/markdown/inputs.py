"""``@input``: a range, a list of values, a constant, or a row of a table; and ``@table``."""

import re
from collections.abc import Set
from dataclasses import dataclass

from quizgen.algebra.symbols import symbol_of
from quizgen.algebra.tree import without_noise
from quizgen.question.draws import Draw, as_draw, between, one_of
from quizgen.question.markdown.directive import NAMED, NUMBER, Directive, alternatives, literal
from quizgen.question.markdown.pieces import Line, LineError, Piece
from quizgen.question.markdown.running import Run, Statement, placed
from quizgen.units.conversion import pretty

_EXAMPLE = "@input L [m] = 3 to 6 step 0.25"
_RANGE = re.compile(r"(?:from )?(.+?) to (.+?)(?:,? (?:by |(?:in )?steps? (?:of )?)(.+))?")
_WITH_UNIT = re.compile(rf"({NUMBER}) ?(?:\[([^\[\]]+)\]|([^\d\s.,*+\-/^(].*))", re.ASCII)
_POWER_OF_TEN = re.compile(r"(?<=\d) ?[x×*] ?10\^[({]?([-+]?\d{1,3})[)}]?")
_RULE = re.compile(r"[\s|:-]+")


@dataclass(frozen=True, slots=True)
class Inputs:
    statement: Statement
    names: dict[str, tuple[str, ...]]
    """Each input, with the values that it can take if they are words."""


def read_input(piece: Piece, numbers: Set[str]) -> Inputs:
    """Read an ``@input``. ``numbers`` are the earlier names that a formula can use."""
    if any(line.text.startswith("|") for line in piece.below):
        return _row(piece)
    said = Directive(piece, _EXAMPLE, ("hidden", "look up", "symbol"))
    said.expect_no_list()
    if not said.value:
        raise said.error("needs an = sign, and then its values")
    said.value = _POWER_OF_TEN.sub(r"e\1", _with_plain_dashes(said.value))
    hidden, symbol = said.flag("hidden"), said.text("symbol").strip("$")
    look_up = said.flag("look up")
    span = _RANGE.fullmatch(said.value)
    if span and (span[3] or re.match(NUMBER, span[1]) or _is_formula(span[1], numbers)):
        alternatives(said.value, said.line)
        ends, unit = _without_units([group for group in span.groups() if group], said)
        no_step = said.error("needs a step, unless both ends are whole numbers")
        if len(ends) < 3 and any(isinstance(literal(end), float) for end in ends):
            raise no_step
        low, high, step = (*ends, "1")[:3]

        def draw(run: Run) -> Draw:
            least, most, gap = (_number(bound, unit, run) for bound in (low, high, step))
            if len(ends) == 3:
                return between(least, most, step=gap)
            if without_noise(least) % 1 or without_noise(most) % 1:
                raise ValueError(str(no_step))
            return between(round(least), round(most), step=1)

        words: tuple[str, ...] = ()
    else:
        written, unit = _without_units(alternatives(said.value, said.line), said)
        values = _values(written, said.line)
        words = tuple(value for value in values if isinstance(value, str))
        computed = len(words) == 1 and bool(re.search(r"[*/^]|\d ?(?:[-–.]+|to|and) ?\D?\d", words[0]))
        computed = computed or any(
            re.search("[-+*/^]", word) and _is_formula(word, numbers) for word in words
        )
        if words and (unit or computed):
            raise said.error("takes numbers, a range or words; for a value that is computed, use @let")
        fixed = one_of(*values)

        def draw(run: Run) -> Draw:
            return fixed

    def statement(run: Run) -> None:
        run.inputs[said.name] = run.q.given(
            said.name, draw(run), unit, hidden=hidden, look_up=look_up, symbol=symbol
        )

    return Inputs(statement, {said.name: words})


def _with_plain_dashes(text: str) -> str:
    """Replace a word processor's dash with a minus before a number, and with "to" between two.

    >>> [_with_plain_dashes(text) for text in ("–5 to 5", "10–20 step 1e–1", "10 – 20", "Mohr–Coulomb")]
    ['-5 to 5', '10 to 20 step 1e-1', '10 to 20', 'Mohr–Coulomb']
    """
    text = re.sub(r"(?<![^\s,(eE^])[–—‑‒](?=[.\d])", "-", text.replace("−", "-"))
    if " to " in text:
        return re.sub("[–—]", "-", text)
    return re.sub(rf"^({NUMBER}) ?[–—] ?(?={NUMBER}(?:$| ?[^\s\d,.]))(?!.*(?:,| or ))", r"\1 to ", text)


def _is_formula(text: str, numbers: Set[str]) -> bool:
    names = {*re.findall(r"[^\W\d]\w*\b(?!\()", re.sub(r"\[.*?\]", "", text))}
    return bool(names) and names <= numbers


def _number(text: str, unit: str, run: Run) -> float:
    return number if (number := literal(text)) is not None else run.scope.number(text, text, unit)


def _without_units(written: list[str], said: Directive) -> tuple[list[str], str]:
    """Return the bare values and their unit, which can stand after the numbers or after the name."""
    bare, units = [], {said.unit} - {""}
    for text in written:
        if literal(text) is None and (found := _WITH_UNIT.fullmatch(text)):
            text = found[1]
            units.add((found[2] or found[3]).strip())
        bare.append(text)
    if len(units) > 1:
        raise said.error(f"has more than one unit ({', '.join(sorted(units))}). Give all its values in one")
    return bare, next(iter(units), "")


def _values(written: list[str], line: int) -> list[float | str]:
    numbers = [number for text in written if (number := literal(text)) is not None]
    if 0 < len(numbers) < len(written):
        odd = next(text for text in written if literal(text) is None)
        raise LineError(line, f"'{odd[:40]}' is not a number, and the values beside it are. Use one kind.")
    if not numbers:
        return [text.strip('"“”') for text in written]
    whole = all(isinstance(number, int) for number in numbers)
    return [number if whole else float(number) for number in numbers]


def read_table(piece: Piece) -> Inputs:
    """``@table``: columns of numbers for ``interp``. It is printed where it stands, unless it is hidden."""
    is_hidden = any(line.text.strip() == "hidden" for line in piece.below)
    lines = [line for line in piece.below if line.text.strip() != "hidden"]
    named, rows = _grid(piece, lines)
    columns = [_values(list(column), piece.line) for column in zip(*rows, strict=True)]
    if word := next((cell for column in columns for cell in column if isinstance(cell, str)), None):
        raise LineError(piece.line, f"'{word[:40]}' is not a number, and @table holds numbers alone.")
    header = [f"${symbol_of(name)}$" + (f" ({pretty(unit)})" if unit else "") for name, unit in named]
    printed = [[cell.replace("-", "−") for cell in row] for row in rows]

    def statement(run: Run) -> None:
        for (name, unit), column in zip(named, columns, strict=True):
            run.q.given(name, [float(cell) for cell in column], unit, hidden=is_hidden)
        if not is_hidden:
            run.q.table(header, printed, piece.text)

    return Inputs(statement, {name: () for name, _ in named})


def _grid(piece: Piece, lines: list[Line]) -> tuple[list[tuple[str, str]], list[list[str]]]:
    """A table's names with their units, and its rows."""
    lines = [line for line in lines if line.text and not _RULE.fullmatch(line.text)]
    if len(lines) < 2:
        raise LineError(piece.line, "the table of inputs needs a heading and a row under it.")
    head, *rows = map(_cells, lines)
    for line, row in zip(lines[1:], rows, strict=True):
        if len(row) != len(head) or not all(row):
            raise LineError(line.number, f"this row needs {len(head)} values, as the heading has.")
    named = []
    for cell in head:
        if not (found := NAMED.fullmatch(cell)):
            raise LineError(lines[0].number, f"'{cell[:40]}' cannot name an input. Write one like 'E [GPa]'.")
        named.append((found["name"], (found["unit"] or "").strip()))
    return named, rows


def _row(piece: Piece) -> Inputs:
    """Read an ``@input`` that is a table. The first column is drawn, and the rest of its row goes with it."""
    lines = [line for line in piece.below if line.text]
    keys, looked_up = _named_under(lines, "keys:"), _named_under(lines, "look up:")
    hidden = keys | looked_up | _named_under(lines, "hidden:")
    lines = [line for line in lines if not line.text.startswith(("hidden:", "keys:", "look up:"))]
    named, rows = _grid(piece, lines)
    if unknown := hidden - {name for name, _ in named}:
        raise LineError(piece.line, f"'{min(unknown)}' is hidden, but is not a column of the table.")
    columns = [_values(list(column), lines[0].number) for column in zip(*rows, strict=True)]
    if len(set(columns[0])) < len(rows):
        raise LineError(lines[0].number, "the first column picks the row, so its values must all differ.")
    first = one_of(*columns[0])

    stay_in_row: Statement = placed(
        lambda run: run.q.require(False, "a stored key is right only for its own row"), "", piece.line
    )

    def statement(run: Run) -> None:
        place = 0
        for count, ((name, unit), column) in enumerate(zip(named, columns, strict=True)):
            value = run.q.given(
                name,
                column[place] if count else first,
                unit,
                hidden=name in hidden,
                look_up=name in looked_up,
            )
            run.inputs[name] = value
            if not count:
                if value not in column:
                    raise ValueError(f"no row of the table has {value!r} for '{name}'.")
                place = column.index(value)
            elif keys and value not in (column[place], *as_draw(column[place]).values):
                stay_in_row(run)

    words = (tuple(cell for cell in column if isinstance(cell, str)) for column in columns)
    return Inputs(statement, dict(zip((name for name, _ in named), words, strict=True)))


def _named_under(lines: list[Line], option: str) -> set[str]:
    listed = (line.text.removeprefix(option) for line in lines if line.text.startswith(option))
    return set(re.findall(r"\w+", " ".join(listed)))


def _cells(line: Line) -> list[str]:
    return [cell.strip() for cell in line.text.strip().removeprefix("|").removesuffix("|").split("|")]
