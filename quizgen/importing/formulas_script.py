"""The variables of Moodle's Formulas plug-in. Its little programs are unrolled into formulas, never run."""

import math
import re
from dataclasses import replace
from itertools import permutations

from quizgen.importing.dialects import (
    PHP,
    PI,
    Dialect,
    Function,
    Parser,
    Value,
    chosen,
    element,
    fixed,
    scalar,
    total,
)
from quizgen.importing.draft import Draft, Table
from quizgen.importing.losses import LeftOut, Reason
from quizgen.importing.terms import Cell, Term, apply, evaluate, inputs_of, named, number, rounded, variable

_MOST_STEPS = 5000
_LONGEST_LIST = 1000
_LONGEST_SHUFFLE = 5
_COMMENT = re.compile(r"""("(?:[^"\\]|\\.)*"|'(?:[^'\\\n]|\\.)*')|#[^\n]*""")


def _listed(value: Value) -> list[Value]:
    if not isinstance(value, list):
        raise LeftOut(Reason.UNTRANSLATABLE, "a number in place of a list")
    return value


def _short(values: list[Value]) -> list[Value]:
    if len(_flat(values)) > _LONGEST_LIST:
        raise LeftOut(Reason.TOO_LARGE, "values in a list")
    return values


def _pick(index: Value, first: Value, *others: Value) -> Value:
    """An index beyond the list picks its first member."""
    options = [first, *others] if others else _listed(first)
    found = options[0]
    for place in range(len(_short(options)) - 1, 0, -1):
        found = chosen(apply("==", scalar(index), place), options[place], found)
    return found


def _map(function: Value, first: Value, second: Value | None = None) -> Value:
    name = str(scalar(function).value)
    sides = [side for side in (first, second) if side is not None]
    count = max((len(side) for side in sides if isinstance(side, list)), default=0)
    text = f"{name}({', '.join('ab'[: len(sides)])})" if name.isalnum() else f"a {name} b"
    results = []
    for place in range(count):
        members = (side[place] if isinstance(side, list) else side for side in sides)
        results.append(Parser(text, FORMULAS, dict(zip("ab", members, strict=False))).value())
    return results


def _sigfig(value: Term, figures: Term) -> Term:
    size = apply("if", apply("==", value, 0), 0, apply("floor", apply("log10", apply("abs", value))))
    return rounded(value, apply("-", fixed(figures) - 1, size))


_OF_LISTS: dict[str, Function] = {
    "len": lambda values: number(len(_listed(values))),
    "sum": lambda values: total(list(map(scalar, _listed(values)))),
    "fill": lambda count, value: _short([value] * min(int(fixed(count)), _LONGEST_LIST + 1)),
    "concat": lambda *lists: _short([member for values in lists for member in _listed(values)]),
    "sublist": lambda values, places: [element(values, scalar(place)) for place in _listed(places)],
    "pick": _pick,
    "map": _map,
    "join": lambda between, *values: apply(
        "join", *[part for member in _flat(list(values)) for part in (scalar(between), member)][1:]
    ),
}
_OF_NUMBERS: dict[str, Function] = {
    "ln": lambda x: apply("ln", x),
    "lg": lambda x: apply("log10", x),
    "lb": lambda x: apply("log2", x),
    "fmod": lambda x, y: apply("mod", x, y),
    "fact": lambda x: apply("factorial", x),
    "ncr": lambda n, r: apply("binomial", n, r),
    "npr": lambda n, r: apply("*", apply("binomial", n, r), apply("factorial", r)),
    "stdnormcdf": lambda z: apply("normal_cdf", z),
    "normcdf": lambda x, mean, spread: apply("normal_cdf", apply("/", apply("-", x, mean), spread)),
    "sigfig": _sigfig,
    "str": lambda x: x,
}
FORMULAS = Dialect(PHP | _OF_LISTS | _OF_NUMBERS, {"pi": PI, "π": PI}, list_functions=frozenset(_OF_LISTS))
ALGEBRA = replace(FORMULAS, caret_is_power=True, side_by_side_multiplies=True)
"""An algebraic answer."""


class Script:
    """The variables as they stand. A part's script starts as a copy of the question's."""

    def __init__(self, draft: Draft, outer: "Script | None" = None) -> None:
        self._draft = draft
        self.names: dict[str, Value] = dict(outer.names) if outer else {}
        self.symbols: dict[str, tuple[float, float]] = dict(outer.symbols) if outer else {}
        """The algebraic variables, each with its least and greatest value."""
        self._steps = 0

    def value(self, text: str) -> Value:
        parser = self._parser(text)
        value = parser.value()
        parser.take(";")
        parser.expect("")
        return value

    def draw(self, text: str) -> None:
        """Give the draft an input, or a table of them, for each random variable."""
        parser = self._parser(text)
        while parser.next:
            if parser.take(";"):
                continue
            name = self._name(parser)
            parser.expect("=")
            if parser.take("shuffle"):
                if len(members := _listed(parser.value())) > _LONGEST_SHUFFLE:
                    raise LeftOut(Reason.TOO_LARGE, "values to shuffle")
                options: list[Value] = [list(order) for order in permutations(members)]
            else:
                parser.expect("{")
                options = parser.members("}")
            self.names[name] = self._drawn(name, options)

    def run(self, text: str) -> None:
        parser = self._parser(text)
        while parser.next:
            self._statement(parser)

    def _parser(self, text: str) -> Parser:
        return Parser(_COMMENT.sub(lambda found: found[1] or "", text), FORMULAS, self.names)

    def _name(self, parser: Parser) -> str:
        kind, name = parser.tokens[parser.place]
        if kind != "name":
            raise parser.unexpected()
        parser.place += 1
        return name

    def _drawn(self, name: str, options: list[Value]) -> Value:
        rows = [[_cell(term) for term in _flat(option)] for option in options]
        if len(set(map(len, rows))) != 1:
            raise LeftOut(Reason.UNTRANSLATABLE, "random lists of different lengths")
        is_list = isinstance(options[0], list)
        names = [self._draft.claim(f"{name}_{place}" if is_list else name) for place in range(len(rows[0]))]
        self._draft.tables.append(Table(dict(zip(names, map(list, zip(*rows, strict=True)), strict=True))))
        waiting = iter(names)

        def shaped(value: Value) -> Value:
            return list(map(shaped, value)) if isinstance(value, list) else variable(next(waiting))

        return shaped(options[0])

    def _statement(self, parser: Parser) -> None:
        self._steps += 1
        if self._steps > _MOST_STEPS:
            raise LeftOut(Reason.TOO_LARGE, "steps in its loops")
        if parser.take(";"):
            return
        if parser.take("{"):
            while not parser.take("}"):
                self._statement(parser)
        elif parser.take("for"):
            self._loop(parser)
        else:
            self._assignment(parser)
            if parser.next not in ("", "}"):
                parser.expect(";")

    def _loop(self, parser: Parser) -> None:
        parser.expect("(")
        name = self._name(parser)
        parser.expect(":")
        members = _listed(parser.value())
        parser.expect(")")
        if not members:
            raise LeftOut(Reason.UNTRANSLATABLE, "a loop over nothing")
        body = parser.place
        for self.names[name] in members:
            parser.place = body
            self._statement(parser)

    def _assignment(self, parser: Parser) -> None:
        name = self._name(parser)
        if parser.take("["):
            place = int(fixed(parser.value()))
            parser.expect("]")
            parser.expect("=")
            members = list(_listed(self.names.get(name, PI)))
            members[place] = _labelled(f"{name}_{place}", parser.value())
            self.names[name] = _short(members)
            return
        parser.expect("=")
        if parser.take("{"):
            values = list(map(fixed, parser.members("}")))
            self.symbols[name] = min(values), max(values)
            self.names.pop(name, None)
        else:
            value = parser.value()
            self.names[name] = (
                _labelled(name, _short(value)) if isinstance(value, list) else self._kept(name, value)
            )

    def _kept(self, name: str, term: Term) -> Value:
        """``E = row[1]`` gives a column of the drawn row a better name than its place."""
        for table in self._draft.tables:
            if term.op == "input" and re.search(r"_\d+$", term.value) and term.value in table.columns:
                table.columns[own := self._draft.claim(name)] = table.columns[term.value]
                return variable(own)
        return _labelled(name, term)


def _labelled(name: str, value: Value) -> Value:
    if isinstance(value, list):
        if all(isinstance(member, Term) and member.op == "number" for member in value):
            return value
        return [_labelled(f"{name}_{place}", member) for place, member in enumerate(value)]
    return value if value.op in ("input", "words", "named") else named(name, value)


def _flat(value: Value) -> list[Term]:
    return [term for member in value for term in _flat(member)] if isinstance(value, list) else [value]


def _cell(term: Term) -> Cell:
    if inputs_of(term):
        raise LeftOut(Reason.UNTRANSLATABLE, "a random value that depends on another")
    value: Cell = evaluate(term, {})
    if not isinstance(value, str) and not math.isfinite(value):
        raise LeftOut(Reason.BAD_NUMBER, str(value))
    return value
