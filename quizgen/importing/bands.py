"""A source's numeric answers as one ``@answer``: its key, its band, and its part marks as slips."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from quizgen.importing.answers import FULL
from quizgen.importing.draft import GAP_SLOT, Draft, NumberBox, Response, answer_input, described
from quizgen.importing.formula_text import Formulas
from quizgen.importing.losses import LeftOut, Reason
from quizgen.importing.terms import Case, Term, apply, constant, number, number_in, variable, written

_NOISE = 1e-13
"""Of an answer's greatest size: anything smaller is a zero that binary arithmetic has missed."""
_SHOWN_ROUNDED = 5e-4
"""A key that is given again to four figures, so that the source shows it neatly, is this near."""
_MOODLES_EXACT = "1e-12%"
"""What Moodle allows a key with no tolerance. A tolerance of 0 would hold it to twelve figures."""
_LIKE_A_NEIGHBOUR = 0.35
"""Beyond this chance that another row's answer passes, ``check`` may ask whether that is meant."""


class Band(NamedTuple):
    centre: float
    low: float
    high: float

    def holds(self, other: "Band") -> bool:
        slack = max(abs(self.low), abs(self.high)) * 1e-11
        return self.low - slack <= other.low and other.high <= self.high + slack


def band_in(response: Response, case: Case) -> Band:
    value = number_in(response.value or number(0), case)
    if value is None or (reach := number_in(response.tolerance, case)) is None:
        raise LeftOut(Reason.NO_VALUE, described(case))
    reach = abs(reach)
    if response.kind == "geometric":
        return Band(value, *sorted((value / (1 + reach), value * (1 + reach))))
    reach *= abs(value) if response.kind == "relative" else 1
    return Band(value, value - reach, value + reach)


def settle_responses(draft: Draft, box: NumberBox, cases: Sequence[Case]) -> None:
    """Leave the box with the responses that can count, the key first and then any others that are right."""
    responses = []
    for response in box.responses:
        if response.value is None:
            if response.share > 0:
                draft.lose(Reason.ANY_ANSWER, response.share)
            draft.add([f"For any other answer: {response.feedback}" if response.feedback else ""], crib=True)
            break
        responses.append(response)
    if not (right := [response for response in responses if response.share >= FULL]):
        raise LeftOut(Reason.NO_RIGHT_ANSWER)
    keys = [band_in(right[0], case) for case in cases]
    for earlier in responses[: responses.index(right[0])]:
        pairs = [(band_in(earlier, case), key) for case, key in zip(cases, keys, strict=True)]
        if all(band.low <= key.centre <= band.high for band, key in pairs):
            raise LeftOut(Reason.HIDDEN_KEY)
        if any(band.low <= key.high and key.low <= band.high for band, key in pairs):
            draft.lose(Reason.OVERLAP)
    for response in [*right]:
        others = (other for other in right if other is not response)
        if any(_makes_needless(other, response, response is right[0], cases) for other in others):
            right.pop(next(place for place, kept in enumerate(right) if kept is response))
    if any(response.share < 0 for response in responses):
        draft.lose(Reason.NEGATIVE)
    slips = [one for one in responses if one.share < FULL and (one.share > 0 or one.feedback)]
    box.responses = right + slips


def _makes_needless(outer: Response, inner: Response, is_key: bool, cases: Sequence[Case]) -> bool:
    for case in cases:
        wide, narrow = band_in(outer, case), band_in(inner, case)
        same_key = math.isclose(wide.centre, narrow.centre, rel_tol=_SHOWN_ROUNDED)
        if not wide.holds(narrow) or (is_key and not same_key):
            return False
    return True


class AnswerLines:
    """Writes the directives of a draft's numeric boxes.

    ``told`` holds the slips' feedback so far. Two slips with the same words would be charged only once.
    """

    def __init__(self, draft: Draft, formulas: Formulas, cases: Sequence[Case], told: set[str]) -> None:
        self._draft, self._formulas, self._cases, self._told = draft, formulas, cases, told

    def lines(self, box: NumberBox, marks: str, printed: Sequence[set[float]]) -> list[str]:
        """Return the lines of one box's ``@answer``.

        ``printed`` has, for each case, the numbers that the question shows, to three figures.
        """
        formulas, key = self._formulas, box.responses[0]
        term = key.value or number(0)
        bands = [band_in(key, case) for case in self._cases]
        formula, cases = formulas.with_cases(formulas.carried(_unwrapped(term)), box.unit)
        place = next(place for place, other in enumerate(self._draft.boxes) if other is box)
        formulas.renamed[answer_input(place)] = box.name
        lines = [f"@answer {box.name}{f' [{box.unit}]' if box.unit else ''} = {formula} {marks}", *cases]
        lines += self._right(box, variable(answer_input(place)), bands)
        lines += self._slips(box, bands)
        if term.op != "number" and _varies_little(bands, printed):
            lines.append("  constant")
        if min(band.centre for band in bands) < 0 < max(band.centre for band in bands):
            lines.append("  either sign")
        if box.unit_required:
            lines.append("  unit required")
        formulas.units[box.name] = box.unit
        formulas.add_answer(box.name, term)
        return lines

    def _right(self, box: NumberBox, typed: Term, bands: list[Band]) -> Iterator[str]:
        key, *others = right = [response for response in box.responses if response.share >= FULL]
        is_plain = all((other.kind, other.tolerance) == (key.kind, key.tolerance) for other in others)
        if box.accept or not is_plain or key.kind == "geometric":
            test = box.accept or apply("or", *(_within(typed, response) for response in right))
            self._expect_accepted(test)
            self._formulas.units[box.name] = box.unit
            yield f"  accept: {self._formulas.condition(test)}"
            if any(not band.centre for band in bands):
                yield f"  tolerance: {_distance(0, box.unit)}"
            return
        yield f"  tolerance: {self._tolerance(key, box, bands)}"
        for count, other in enumerate(others, 1):
            name = "Another accepted answer" + (f" ({count})" if len(others) > 1 else "")
            yield f"  also: {self._route(other, box)}: {name}"

    def _expect_accepted(self, test: Term) -> None:
        for case in self._cases:
            keys = {
                answer_input(place): number_in(box.responses[0].value or number(0), case) or 0.0
                for place, box in enumerate(self._draft.boxes)
                if isinstance(box, NumberBox)
            }
            if not number_in(test, {**case, **keys}):
                raise LeftOut(Reason.KEY_FAILS, described(case))

    def _tolerance(self, response: Response, box: NumberBox, bands: list[Band]) -> str:
        """Return a response's tolerance as text.

        A percentage is no band for a key of zero, so where there can be one the band is worked out.
        """
        reach, sizes = constant(response.tolerance), [abs(band.centre) for band in bands]
        if any(
            0 < abs(band.centre) < max(sizes) * _NOISE and not band.low <= 0 <= band.high for band in bands
        ):
            self._draft.lose(Reason.NOISE)
        is_sampled = len(bands) < math.prod(map(len, self._draft.tables))
        crosses_zero = min(band.centre for band in bands) < 0 < max(band.centre for band in bands)
        can_be_zero = min(sizes) <= max(sizes) * _NOISE or (is_sampled and crosses_zero)
        if (
            reach == 0
            and any(float(f"{size:.12g}") != float(f"{size:.14g}") for size in sizes)
            and not can_be_zero
        ):
            self._draft.lose(Reason.NO_TOLERANCE)
            return _MOODLES_EXACT
        if response.kind == "absolute" or reach == 0:
            distance = response.tolerance
        elif reach is not None and abs(reach) < 1 and not can_be_zero:
            return f"{written(abs(reach) * 100)}%"
        else:
            distance = apply("*", response.tolerance, apply("abs", response.value or number(0)))
        if (known := constant(distance)) is not None:
            return _distance(abs(known), box.unit)
        return f"{{{{ {self._formulas.name_of(distance, f'{box.name}_band')} }}}}"

    def _route(self, response: Response, box: NumberBox) -> str:
        term = self._formulas.carried(response.value or number(0))
        return self._formulas.in_unit(term, box.unit)

    def _slips(self, box: NumberBox, keys: list[Band]) -> Iterator[str]:
        key = box.responses[0]
        for slip in (response for response in box.responses if response.share < FULL):
            try:
                bands = [band_in(slip, case) for case in self._cases]
            except LeftOut:
                self._draft.lose(Reason.PART_MARKS, "that has no value in some rows", slip.share)
                continue
            pairs = list(zip(bands, keys, strict=True))
            if all(right.holds(band) for band, right in pairs):
                continue
            details = [f"{written(round(slip.share * 100, 4))}%"] if slip.share > 0 else []
            is_hidden = sum(right.low <= band.centre <= right.high for band, right in pairs) > 0.7 * len(
                pairs
            )
            # quizgen narrows the band of a slip that is much smaller than the key, unless it has its own.
            is_small = slip.kind == "absolute" and any(
                abs(3 * one.centre) < abs(k.centre) for one, k in pairs
            )
            if (
                is_hidden
                or (is_small and slip.share > 0)
                or (slip.kind, slip.tolerance) != (key.kind, key.tolerance)
            ):
                details.append(f"within {self._tolerance(slip, box, bands)}")
            head = f"slip ({', '.join(details)})" if details else "slip"
            yield f"  {head}: {self._route(slip, box)}: {self._feedback(slip, is_hidden)}"

    def _feedback(self, slip: Response, is_near: bool) -> str:
        """Return a slip's feedback.

        A slip's feedback has no gaps and no pictures, so feedback with them goes in the crib.
        """
        text = slip.feedback
        if GAP_SLOT.search(text) or "![" in text:
            self._draft.add([text], crib=True)
            self._draft.lose(Reason.WORD_FEEDBACK)
            text = ""
        text = text or ("This is close, but not close enough." if is_near else "This is a known mistake.")
        return distinct(text, self._told)


def distinct(text: str, taken: set[str]) -> str:
    """``text``, numbered if it has been used before."""
    own = next(
        own for count in range(1, len(taken) + 2) if (own := text + f" ({count})" * (count > 1)) not in taken
    )
    taken.add(own)
    return own


def three_figures(value: float) -> float:
    return float(f"{abs(value):.3g}")


def _unwrapped(term: Term) -> Term:
    return term.args[0] if term.op == "named" else term


def _distance(reach: float, unit: str) -> str:
    return f"{reach:.10g} {'points' if unit == '%' else unit}".strip()


def _within(typed: Term, response: Response) -> Term:
    value, reach = response.value or number(0), response.tolerance
    if response.kind == "geometric":
        ratio = _folded(apply("+", 1, reach))
        ends = apply("/", value, ratio), apply("*", value, ratio)
        low, high = apply("min", *ends), apply("max", *ends)
    else:
        reach = apply("*", reach, apply("abs", value)) if response.kind == "relative" else reach
        low, high = apply("-", value, reach), apply("+", value, reach)
    return apply("and", apply("<=", _folded(low), typed), apply("<=", typed, _folded(high)))


def _folded(term: Term) -> Term:
    return term if (known := constant(term)) is None else number(float(written(known)))


def _varies_little(bands: list[Band], printed: Sequence[set[float]]) -> bool:
    """Whether neighbours often share the answer, or the question nearly always prints it."""
    values = sorted(band.centre for band in bands)
    passes = sum(bisect_right(values, band.high) - bisect_left(values, band.low) for band in bands)
    shown = sum(three_figures(band.centre) in numbers for band, numbers in zip(bands, printed, strict=True))
    return passes / len(bands) ** 2 > _LIKE_A_NEIGHBOUR or shown > 0.7 * len(bands)
