"""A source's formulas in quizgen's own notation, rewritten so that errors are carried.

Where a formula contains an earlier answer's, it uses that answer's name instead. The key stays the same, and
a student's own earlier value is then followed through.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator
from functools import reduce
from itertools import product

from quizgen import limits
from quizgen.importing.dialects import is_condition, is_words
from quizgen.importing.draft import Draft, Table
from quizgen.importing.losses import LeftOut, Reason
from quizgen.importing.terms import (
    COMPARISONS,
    Term,
    apply,
    constant,
    evaluate,
    inputs_of,
    number,
    unnamed,
    variable,
    walk,
    written,
)

_SUM, _PRODUCT, _SIGNED, _POWER, _ATOM = range(5)
_RANKS = {"+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT, "^": _POWER, "neg": _SIGNED}
_INVERSE = ("asin", "acos", "atan", "atan2")
_MOST_ROWS = 500
_MOST_ALTERNATIVES = 16
_LONGEST_OPERAND = limits.FORMULA_TOKENS // 2 - 10
_Members = list[tuple[Term, bool]]
"""The factors of a product or the terms of a sum, each with whether it multiplies or adds."""


class Formulas:
    """Writes one draft's formulas, and the ``@let`` lines that they need first."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._lines: list[str] = []
        self._lets: dict[Term, str] = {}
        self._answers: dict[Term, str] = {}
        """Each earlier answer's formula, without names."""
        self._too_long: set[Term] = set()
        """The operands that became steps of their own, to keep a formula within its limit."""
        self.units = dict(draft.units)
        self.renamed: dict[str, str] = {}
        """The name of the box that each ``answer_input`` stands for."""

    def take_lets(self) -> list[str]:
        """The lines that must stand before whatever was last written."""
        lines, self._lines = self._lines, []
        return lines

    def add_answer(self, name: str, term: Term) -> None:
        if (plain := unnamed(term)).args and inputs_of(plain):
            self._answers.setdefault(plain, name)

    def carried(self, term: Term, *, whole: bool = False) -> Term:
        """``term`` in terms of earlier answers. Unless ``whole``, it does not merely become one of them."""
        plain = unnamed(term)
        if whole and plain in self._answers:
            return variable(self._answers[plain])
        if term.op == "named":
            inner = self.carried(term.args[0], whole=whole)
            return term._replace(args=(inner,))
        for signs in ("*/", "+-"):
            if term.op in tuple(signs) and (shorter := self._regrouped(term, signs)):
                return self.carried(shorter, whole=whole)
        return term._replace(args=tuple(self.carried(arg, whole=True) for arg in term.args))

    def _regrouped(self, term: Term, signs: str) -> Term | None:
        """``2*a*b*h`` as ``2*A*h``, where an earlier answer is ``a*b``."""
        members = list(_members(term, signs))
        plain = [(unnamed(member), forward) for member, forward in members]
        for earlier, name in reversed(self._answers.items()):
            parts = list(_members(earlier, signs))
            for same_way in (True, False) if 1 < len(parts) < len(members) else ():
                wanted = Counter((part, forward == same_way) for part, forward in parts)
                if wanted <= Counter(plain):
                    kept: _Members = []
                    for member, key in zip(members, plain, strict=True):
                        if wanted[key]:
                            wanted[key] -= 1
                            kept += [] if wanted.total() else [(variable(name), same_way)]
                        else:
                            kept.append(member)
                    return _joined(kept, signs)
        return None

    def name_of(self, term: Term, wanted: str = "value") -> str:
        """A name that has the term's value: an input's, or a ``@let``'s."""
        if term.op == "input":
            return self.renamed.get(term.value, term.value)
        if term.op == "named":
            wanted, term = term.value, term.args[0]
        if term not in self._lets:
            is_angle = term.op in _INVERSE
            formula, cases = (self._call(term), []) if is_angle else self.with_cases(term, "")
            self._lets[term] = name = self._draft.claim(wanted)
            if is_angle:
                self.units[name] = "rad"
            self._lines += [f"@let {name}{' [rad]' if is_angle else ''} = {formula}", *cases]
        return self._lets[term]

    def with_cases(self, term: Term, unit: str) -> tuple[str, list[str]]:
        """A directive's formula, and its ``when`` lines."""
        cases = []
        while (term := _rewritten(term)).op == "if":
            test, yes, term = term.args
            cases.append(f"  when {self.condition(test)}: {self.in_unit(yes, unit)}")
        return self.in_unit(term, unit), cases

    def in_unit(self, term: Term, unit: str) -> str:
        """A formula whose bare number is in ``unit``."""
        if term.op == "number":
            return written(term.value)
        if term.op == "input" and any(term.value in table.keys for table in self._draft.tables):
            return f"{{{{ {term.value} }}}}"
        text = self._text(term)
        if not unit or any(f"{name}[" in text for name, own in self.units.items() if own):
            return text
        if any(part.op == "number" and part.value in (90, 100, 180, 360, 60) for part in walk(term)):
            # Beside a unit, such a number looks like a conversion that is made twice.
            name = self.name_of(term)
            return f"{name}[rad]" if self.units.get(name) else f"{name}*1[{unit}]"
        return f"{self._within(term, _PRODUCT)}*1[{unit}]"

    def condition(self, test: Term) -> str:
        """Write a test as a choice of cases, each a list of comparisons.

        quizgen's conditions have no brackets.
        """
        return " or ".join(" and ".join(case) for case in self._alternatives(test, holds=True))

    def _alternatives(self, test: Term, *, holds: bool) -> list[list[str]]:
        if test.op == "named" and is_condition(unnamed(test)):
            return self._alternatives(test.args[0], holds=holds)
        if test.op == "not":
            return self._alternatives(test.args[0], holds=not holds)
        if test.op in ("and", "or"):
            sides = [self._alternatives(arg, holds=holds) for arg in test.args]
            if (test.op == "or") == holds:
                return [case for side in sides for case in side]
            if math.prod(map(len, sides)) > _MOST_ALTERNATIVES:
                raise LeftOut(Reason.TOO_LARGE, "cases in a condition")
            return [[part for case in cases for part in case] for cases in product(*sides)]
        if test.op not in COMPARISONS:
            test = apply("!=", test, 0)
        if any(map(self.gives_words, test.args)):
            test = apply("==", self.tabulated(test, "case", hidden=True), 1)
        sign = test.op if holds else COMPARISONS[test.op]
        return [[f"{self._text(test.args[0])} {sign} {self._text(test.args[1])}"]]

    def gives_words(self, term: Term) -> bool:
        columns = {name: cells for table in self._draft.tables for name, cells in table.columns.items()}
        while term.op in ("named", "if"):
            term = term.args[-1] if not is_words(term) else Term("words")
        return is_words(term) or (term.op == "input" and isinstance(columns.get(term.value, [0])[0], str))

    def tabulated(self, term: Term, wanted: str, *, hidden: bool = False) -> Term:
        """A new column with the term's value in each row. The tables that it draws on become one."""
        draft, used = self._draft, inputs_of(term)
        tables = [table for table in draft.tables if used & table.columns.keys()]
        if not tables or math.prod(map(len, tables)) > _MOST_ROWS:
            raise LeftOut(Reason.UNTRANSLATABLE, "words that are put together from many random values")
        rows = [
            {name: cell for row in mix for name, cell in row.items()}
            for mix in product(*(table.rows() for table in tables))
        ]
        name = draft.claim(term.value if term.op == "named" else wanted)
        merged = Table({column: [row[column] for row in rows] for column in rows[0]})
        merged.columns[name] = [evaluate(term, row) for row in rows]
        merged.hidden = {column for table in tables for column in table.hidden} | (
            {name} if hidden else set()
        )
        draft.tables = [*(table for table in draft.tables if table not in tables), merged]
        return variable(name)

    def _within(self, term: Term, least: int) -> str:
        term = _rewritten(term)
        rank = _SIGNED if term.op == "number" and term.value < 0 else _RANKS.get(term.op, _ATOM)
        if term in self._too_long:
            return self.name_of(term)
        text = self._text(term)
        # A step is worked out before anything is typed, so it can hold no symbol and no box.
        if len(re.findall(r"[\w.]+|\S", text)) > _LONGEST_OPERAND and not (
            inputs_of(term) & self.renamed.keys() or any(part.op == "symbol" for part in walk(term))
        ):
            self._too_long.add(term)
            return self.name_of(term)
        return text if rank >= least else f"({text})"

    def _text(self, term: Term) -> str:
        op, args, value = term = _rewritten(term)
        if op == "number":
            return written(value) if float(written(value)) == value else repr(value)
        if op in ("pi", "symbol"):
            return str(value or op)
        if self.gives_words(term):
            raise LeftOut(Reason.UNTRANSLATABLE, "words in place of a number")
        if op in ("input", "named", "if", *_INVERSE):
            name = self.name_of(term, "angle" if op in _INVERSE else "value")
            return f"{name}[{self.units[name]}]" if self.units.get(name) else name
        if op == "neg":
            return "-" + self._within(args[0], _POWER)
        if op == "^":
            return f"{self._within(args[0], _ATOM)}^{self._within(args[1], _ATOM + (args[1] == number(1)))}"
        if op in ("*", "/"):
            return self._within(args[0], _PRODUCT) + op + self._within(args[1], _POWER)
        if op in ("+", "-"):
            right = self._within(args[1], _PRODUCT)
            return f"{self._within(args[0], _SUM)} {op} {f'({right})' if right[0] == '-' else right}"
        return self._call(term)

    def _call(self, term: Term) -> str:
        arguments = list(map(self._text, term.args))
        leaves = [part.op for part in walk(term)]
        if term.op in ("sin", "cos", "tan") and not {"pi", "symbol", *_INVERSE} & set(leaves):
            # Every source's angles are in radians, and quizgen asks to be told so.
            arguments = [f"{self._within(term.args[0], _PRODUCT)}*1[rad]"]
        return f"{term.op}({', '.join(arguments)})"


def _rewritten(term: Term) -> Term:
    """An operation that quizgen lacks, by those that it has."""
    if is_condition(term):
        return apply("if", term, 1, 0)
    if term.op == "trunc":
        if (known := constant(term)) is not None:
            return number(known)
        return apply("if", apply("<", term.args[0], 0), apply("ceil", *term.args), apply("floor", *term.args))
    if term.op == "rem":
        left, right = term.args
        size = apply("abs", right) if (known := constant(right)) is None else number(abs(known))
        below_zero = apply("neg", apply("mod", apply("neg", left), size))
        return apply("if", apply("<", left, 0), below_zero, apply("mod", left, size))
    return term


def _members(term: Term, signs: str, forward: bool = True) -> Iterator[tuple[Term, bool]]:
    if term.op in tuple(signs):
        yield from _members(term.args[0], signs, forward)
        yield from _members(term.args[1], signs, forward == (term.op == signs[0]))
    else:
        yield term, forward


def _joined(members: _Members, signs: str) -> Term:
    ordered = sorted(members, key=lambda member: not member[1])
    first = ordered.pop(0)[0] if ordered[0][1] else number(signs == "*/")
    return reduce(lambda left, member: apply(signs[not member[1]], left, member[0]), ordered, first)
