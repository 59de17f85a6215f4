"""A source's formula as a tree, in operations that mean the same whichever source it came from.

The trees are valued here, apart from quizgen's own algebra, so that a translation can be checked.
"""

import math
import operator
from collections.abc import Callable, Iterator, Mapping
from statistics import NormalDist
from typing import Any, NamedTuple

from quizgen.importing.losses import LeftOut, Reason

Cell = float | str
Case = Mapping[str, Cell]
"""A value for each input."""

COMPARISONS = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}
"""Each with its opposite."""
_MOST_TERMS = 3000


class Term(NamedTuple):
    """``number``, ``words`` and ``input`` are leaves. ``named`` gives its one argument a source's name."""

    op: str
    args: tuple["Term", ...] = ()
    value: Any = None


def number(value: float) -> Term:
    return Term("number", (), float(value))


def variable(name: str) -> Term:
    return Term("input", (), name)


def apply(op: str, *args: Term | float) -> Term:
    return Term(op, tuple(arg if isinstance(arg, Term) else number(arg) for arg in args))


def named(name: str, term: Term) -> Term:
    """``term`` under the source's name. Names that build on each other cannot grow it without limit."""
    if any(count > _MOST_TERMS for count, _ in enumerate(walk(term))):
        raise LeftOut(Reason.TOO_LARGE, "steps in a formula")
    return Term("named", (term,), name)


def rounded(term: Term, places: Term) -> Term:
    """``term`` to a count of decimal places."""
    if (count := constant(places)) == 0:
        return apply("round", term)
    scale = apply("^", 10, places) if count is None or abs(count) > 15 else number(10.0 ** int(count))
    return apply("/", apply("round", apply("*", term, scale)), scale)


def walk(term: Term) -> Iterator[Term]:
    waiting = [term]
    while waiting:
        yield (term := waiting.pop())
        waiting += reversed(term.args)


def inputs_of(term: Term) -> set[str]:
    return {part.value for part in walk(term) if part.op == "input"}


def unnamed(term: Term) -> Term:
    """``term`` with every name replaced by what it stands for."""
    if term.op == "named":
        return unnamed(term.args[0])
    return Term(term.op, tuple(map(unnamed, term.args))) if term.args else term


def replaced(term: Term, instead: Mapping[str, Term]) -> Term:
    """``term`` with other terms in place of some inputs."""
    if term.op == "input":
        return instead.get(term.value, term)
    return term._replace(args=tuple(replaced(arg, instead) for arg in term.args))


def constant(term: Term) -> float | None:
    """The number that ``term`` always is, if it uses no input."""
    return None if inputs_of(term) else number_in(term, {})


def number_in(term: Term, case: Case) -> float | None:
    """The term's value, or ``None`` where that is not a finite number."""
    try:
        value = evaluate(term, case)
    except (ArithmeticError, ValueError, TypeError):
        return None
    return float(value) if isinstance(value, int | float) and math.isfinite(value) else None


def evaluate(term: Term, case: Case) -> Any:
    op, args, value = term
    if op in ("number", "words"):
        return value
    if op == "input":
        return case[value]
    if op == "named":
        return evaluate(args[0], case)
    if op == "if":
        return evaluate(args[1] if evaluate(args[0], case) else args[2], case)
    if op in ("and", "or"):
        return float((all if op == "and" else any)(evaluate(arg, case) for arg in args))
    return _OPERATIONS[op](*(evaluate(arg, case) for arg in args))


def written(value: Cell) -> str:
    """A value as it is typed in a question, without binary noise.

    >>> written(0.1 + 0.2), written(12.0), written(1.5e-7), written(2.0**50)
    ('0.3', '12', '1.5e-07', '1125899906842624')
    """
    if isinstance(value, str):
        return value
    return str(int(value)) if value == int(value) and abs(value) < 1e16 else f"{value:.14g}"


def _round(value: float) -> float:
    """Round as PHP does: halves go away from zero, once noise is dropped."""
    return math.copysign(math.floor(float(f"{abs(value):.15g}") + 0.5), value)


def _numeric(function: Callable[..., float]) -> Callable[..., float]:
    """Return the function for numbers alone.

    Python would repeat or join words where the source refuses them.
    """
    return lambda *values: function(*map(float, values))


_SAME_NAMES = "sin cos tan asin acos atan atan2 sinh cosh tanh exp log10 log2 sqrt floor ceil trunc"
_OPERATIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(math, name) for name in _SAME_NAMES.split()},
    "+": _numeric(operator.add),
    "-": _numeric(operator.sub),
    "*": _numeric(operator.mul),
    "/": _numeric(operator.truediv),
    "^": math.pow,
    "neg": operator.neg,
    "not": operator.not_,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "pi": lambda: math.pi,
    "ln": math.log,
    "abs": abs,
    "min": min,
    "max": max,
    "round": _round,
    "mod": _numeric(operator.mod),
    "rem": math.fmod,
    "factorial": lambda count: math.gamma(int(count) + 1),
    "binomial": lambda count, chosen: float(math.comb(min(int(count), 10_000), int(chosen))),
    "normal_cdf": NormalDist().cdf,
    "join": lambda *values: "".join(map(written, values)),
}
