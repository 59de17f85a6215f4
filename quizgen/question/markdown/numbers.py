"""The directives that compute a number: ``@let``, ``@printed`` and ``@answer``."""

import re
from collections.abc import Callable
from typing import Any

from quizgen.question.markdown.directive import Directive, Option, literal, share_in
from quizgen.question.markdown.pieces import LineError, Piece
from quizgen.question.markdown.running import Run, Statement
from quizgen.question.question import Bounds, Slip
from quizgen.question.text import GAP

_FLAGS = ("chart", "constant", "step", "either sign", "unit required", "direction")
_ANSWER_KEYS = (
    "marks",
    "ask",
    "working",
    "symbol",
    "slip",
    "also",
    "when",
    "tolerance",
    "bounds",
    "accept",
    *_FLAGS,
)
_WITHIN = re.compile(r",? ?within (.+)\)$")


def read_let(piece: Piece) -> tuple[str, Statement]:
    said = Directive(piece, "@let A [mm^2] = pi*d^2/4", ("symbol", "when"))
    value, symbol = _value(said), _symbol(said)

    def statement(run: Run) -> None:
        run.q.let(said.name, value(run), said.unit, symbol=symbol)

    return said.name, statement


def read_printed(piece: Piece) -> tuple[str, Statement]:
    said = Directive(piece, "@printed W [kN] = gamma*V", ("symbol", "when", "figures"))
    value, symbol, figures = _value(said), _symbol(said), said.whole("figures") or 3

    def statement(run: Run) -> None:
        run.q.printed(said.name, value(run), said.unit, figures=figures, symbol=symbol)

    return said.name, statement


def read_answer(piece: Piece) -> tuple[str, Statement]:
    said = Directive(piece, "@answer stress [MPa] = F/A (2 marks)", _ANSWER_KEYS)
    value = _value(said)
    slips: dict[str, Slip] = {}
    for option in said.each("slip"):
        formula, feedback = _route(option, "slip (50%): F/d^2: The area is not the square of the diameter.")
        if feedback in slips:
            raise LineError(option.line, "two slips of one answer have the same feedback. Reword one.")
        band = _WITHIN.search(option.detail)
        share = _WITHIN.sub(")", option.detail).removeprefix("()")
        slips[feedback] = Slip(
            formula, share_in(share, option.line) if share else 0.0, band[1] if band else ""
        )
    methods = (_route(option, "also: E*strain: From the strain") for option in said.each("also"))
    options: dict[str, Any] = {
        "marks": said.marks(),
        "ask": said.text("ask"),
        "working": said.text("working"),
        "symbol": _symbol(said),
        "slips": slips,
        "also": {name: formula for formula, name in methods},
        "tolerance": said.text("tolerance") or None,
        "bounds": _bounds(said),
        "accept": said.text("accept") if said.each("accept") else None,
        **{flag.replace(" ", "_"): said.flag(flag) for flag in _FLAGS},
    }
    options["constant"] |= literal(said.value) is not None and not said.each("when")

    routes = (*(slip.value for slip in slips.values()), *options["also"].values(), options["tolerance"])
    routes += tuple(slip.within for slip in slips.values())
    has_gaps = any(isinstance(route, str) and GAP.fullmatch(route) for route in routes)

    def statement(run: Run) -> None:
        filled = _filled(options, said.unit, run) if has_gaps else options
        run.q.answer(said.name, run.stated(value(run)), said.unit, **filled)

    return said.name, statement


def _filled(options: dict[str, Any], unit: str, run: Run) -> dict[str, Any]:
    """The options, with a number for each slip, method or tolerance that is a gap."""
    slips = {
        text: Slip(run.stated(slip.value), slip.share, _band(slip.within, unit, run))
        for text, slip in options["slips"].items()
    }
    also = {name: run.stated(route) for name, route in options["also"].items()}
    tolerance = _band(options["tolerance"] or "", unit, run)
    return options | {"slips": slips, "also": also, "tolerance": tolerance or None}


def _band(tolerance: str, unit: str, run: Run) -> str:
    """Return a tolerance as text, in which a gap gives a distance in the answer's unit."""
    reach = run.stated(tolerance)
    return reach if isinstance(reach, str) else f"{abs(reach):.12g} {'points' if unit == '%' else unit}"


def _symbol(said: Directive) -> str:
    return said.text("symbol").strip("$")


def _value(said: Directive) -> Callable[[Run], float | str]:
    """The formula of the first ``when`` that holds, or else the directive's own."""
    said.expect_no_list()
    cases = []
    for option in said.each("when"):
        if not (option.detail and option.value):
            raise LineError(option.line, "'when' takes a condition and a formula, as in 'when L > 2*B: 9*c'.")
        cases.append((option.detail, _computed(option.value)))
    otherwise = _computed(said.formula())
    return lambda run: next((value for condition, value in cases if run.holds(condition)), otherwise)


def _computed(text: str) -> float | str:
    """Return a formula as it is, or a bare number as a value in the answer's own unit."""
    return text if (number := literal(text)) is None else number


def _route(option: Option, example: str) -> tuple[float | str, str]:
    formula, _, words = (part.strip() for part in option.value.partition(":"))
    if not (formula and words) or (option.key == "also" and option.detail):
        raise LineError(option.line, f"'{option.key}' takes a formula, a colon and words, as in '{example}'")
    return _computed(formula), " ".join(words.split())


def _bounds(said: Directive) -> Bounds | None:
    if not (text := said.text("bounds")):
        return None
    forms = r"(?P<low>\S+) to (?P<high>\S+)", r"at least (?P<low>\S+)", r"at most (?P<high>\S+)"
    for form in forms:
        if found := re.fullmatch(form, text):
            ends = {key: literal(end) for key, end in found.groupdict().items()}
            if None not in ends.values():
                return ends.get("low"), ends.get("high")
    raise LineError(said.each("bounds")[0].line, "write bounds as '0 to 1', 'at least 1' or 'at most 100'.")
