"""A Formulas part's grading criterion, shared out among its boxes as bands or conditions."""

import math
from dataclasses import replace

from quizgen.importing.answers import FULL
from quizgen.importing.dialects import is_condition, total
from quizgen.importing.draft import Draft, NumberBox, Response, answer_input
from quizgen.importing.losses import LeftOut, Reason
from quizgen.importing.terms import Term, apply, constant, inputs_of, number, number_in, replaced, variable

ERROR, RELATIVE_ERROR = variable("@err"), variable("@relerr")
_JUST_UNDER = 0.99999
"""A band's ends count in quizgen, and ``<`` leaves them out."""

_Test = tuple[float, Term]
"""A share of the marks, and the condition that earns it."""


class Criterion:
    """``boxes`` start with their keys alone. The first of them will be the draft's box number ``first``."""

    def __init__(self, draft: Draft, boxes: list[NumberBox], first: int, written: str) -> None:
        self._draft, self._boxes, self._written = draft, boxes, written
        self._typed = [answer_input(first + place) for place in range(len(boxes))]
        self._keys = [box.responses[0].value or number(0) for box in boxes]

    def apply(self, criterion: Term) -> None:
        criterion = _inner(criterion)
        if criterion.op == "max":
            tiers = sorted(map(self._weighted, criterion.args), key=lambda test: -test[0])
        elif criterion.op == "if":
            tiers = self._tiers(criterion)
        else:
            self._share_out(self._summed(criterion))
            return
        if not (full := [test for share, test in tiers if share >= FULL]):
            raise self._refusal()
        self._share_out([(1, full[0] if len(full) == 1 else apply("or", *full))])
        for share, test in tiers[len(full) :]:
            band = self._band(test, 0) if len(self._boxes) == 1 and not self._boxes[0].accept else None
            if band:
                self._boxes[0].responses.append(replace(band, share=share))
            else:
                self._draft.lose(Reason.CRITERION_PARTS)

    def _refusal(self) -> LeftOut:
        return LeftOut(Reason.CRITERION, self._written)

    def _tiers(self, term: Term) -> list[_Test]:
        """``a ? 1 : b ? 0.5 : 0``, whose shares must fall."""
        if (term := _inner(term)).op != "if":
            return [] if constant(term) == 0 else [self._weighted(term)]
        share, rest = constant(term.args[1]), self._tiers(term.args[2])
        if share is None or any(later > share for later, _ in rest):
            raise self._refusal()
        return [(share, _inner(term.args[0])), *rest]

    def _weighted(self, term: Term) -> _Test:
        if len(tests := self._summed(term)) != 1:
            raise self._refusal()
        return tests[0]

    def _summed(self, term: Term) -> list[_Test]:
        """The criterion as a sum of weighted conditions."""
        term = _inner(term)
        if is_condition(term):
            return [(1, term)]
        if term.op == "+":
            return [test for arg in term.args for test in self._summed(arg)]
        if term.op in ("*", "/"):
            left, right = term.args
            if scale := constant(right):
                scale = scale if term.op == "*" else 1 / scale
                return [(share * scale, test) for share, test in self._summed(left)]
            if term.op == "*" and (scale := constant(left)):
                return [(share * scale, test) for share, test in self._summed(right)]
            if term.op == "*":
                (one, first), (other, second) = self._weighted(left), self._weighted(right)
                return [(one * other, apply("and", first, second))]
        raise self._refusal()

    def _share_out(self, tests: list[_Test]) -> None:
        """Each condition goes to the last box that it names, and takes its share of the marks there."""
        if min(share for share, _ in tests) <= 0 or not math.isclose(
            sum(s for s, _ in tests), 1, abs_tol=0.02
        ):
            raise self._refusal()
        marks, places = sum(box.marks for box in self._boxes), range(len(self._boxes))
        own: list[list[_Test]] = [[] for _ in places]
        for share, test in tests:
            judged = [(place, part) for part in _conjuncts(test) for place in self._judged(part)]
            if len({place for place, _ in judged}) > 1:
                self._draft.lose(Reason.BOXES_APART)
            for place, part in judged:
                own[place].append((share / len(judged), part))
        if not all(own):
            raise self._refusal()
        if len(tests) > len(own):
            self._draft.lose(Reason.CRITERION_PARTS)
        for place, (box, conditions) in enumerate(zip(self._boxes, own, strict=True)):
            box.marks = marks * sum(share for share, _ in conditions) / sum(share for share, _ in tests)
            parts = [part for _, part in conditions]
            if len(parts) == 1 and (band := self._band(parts[0], place)):
                box.responses = [band]
            else:
                box.accept = self._in_boxes(parts[0] if len(parts) == 1 else apply("and", *parts))

    def _judged(self, test: Term) -> list[int]:
        used = inputs_of(test)
        if used & {ERROR.value, RELATIVE_ERROR.value}:
            return list(range(len(self._boxes)))
        return [place for place, name in enumerate(self._typed) if name in used][-1:]

    def _in_boxes(self, test: Term) -> Term:
        """``test``, with the errors written in terms of what was typed."""
        test = _without_lets(test)
        if not inputs_of(test) & {ERROR.value, RELATIVE_ERROR.value}:
            return test
        if len(self._boxes) > 1:
            raise self._refusal()
        error = apply("abs", apply("-", variable(self._typed[0]), self._keys[0]))
        relative = apply("/", error, apply("abs", self._keys[0]))
        return replaced(test, {ERROR.value: error, RELATIVE_ERROR.value: relative})

    def _band(self, test: Term, place: int) -> Response | None:
        """The band that ``test`` states for one box, if it is a plain one."""
        if test.op not in ("<", "<=", "=="):
            return None
        (left, limit), key = map(_inner, test.args), self._keys[place]
        typed = variable(self._typed[place])
        if test.op == "==" and left == typed:
            return self._about(test.args[1], number(0), place)
        if any(name.startswith("@") for name in inputs_of(limit)) or (
            test.op == "==" and constant(limit) != 0
        ):
            return None
        if test.op == "<":
            known = constant(limit)
            limit = apply("*", limit, _JUST_UNDER) if known is None else number(known * _JUST_UNDER)
        if left == ERROR:
            return Response(key, 1, limit)
        if left == RELATIVE_ERROR and len(self._keys) == 1:
            return Response(key, 1, limit, "relative")
        if left == RELATIVE_ERROR:
            # The plug-in measures the error of all the boxes against the length of their vector.
            length = apply("sqrt", total([apply("^", value, 2) for value in self._keys]))
            return Response(key, 1, apply("*", limit, length))
        if left.op == "abs" and (distance := _inner(left.args[0])).op == "-" and typed in distance.args:
            return self._about(distance.args[distance.args[0] == typed], limit, place)
        return None

    def _about(self, centre: Term, reach: Term, place: int) -> Response | None:
        """A band about ``centre``, if that is the key whenever the earlier boxes are right."""
        earlier = dict(zip(self._typed[:place], self._keys, strict=False))
        centre = replaced(centre, earlier)
        if any(name.startswith("@") for name in inputs_of(centre)):
            return None
        for case in self._draft.cases():
            ours, key = number_in(centre, case), number_in(self._keys[place], case)
            if ours is None or key is None or not math.isclose(ours, key, rel_tol=1e-9):
                return None
        return Response(centre, 1, reach)


def _inner(term: Term) -> Term:
    return _inner(term.args[0]) if term.op == "named" else term


def _without_lets(term: Term) -> Term:
    """``term`` with no name for anything that depends on what was typed, since no ``@let`` can give that."""
    if not any(name.startswith("@") for name in inputs_of(term)):
        return term
    term = _inner(term)
    args = tuple(map(_without_lets, term.args))
    if term.op == "trunc":
        return apply("+", apply("floor", apply("max", *args, 0)), apply("ceil", apply("min", *args, 0)))
    if term.op == "==" and args[0].op == "rem" and constant(args[1]) == 0:
        # Whether a remainder is zero does not depend on its sign.
        return apply("==", apply("mod", *args[0].args), 0)
    return term._replace(args=args)


def _conjuncts(test: Term) -> list[Term]:
    test = _inner(test)
    return [part for arg in test.args for part in _conjuncts(arg)] if test.op == "and" else [test]
