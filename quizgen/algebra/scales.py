"""What a formula means by its angles, turns, fractions and constants.

Each term is compared with its target: the result's unit, the term that it is added to, or the radians that a
sine takes. Their difference is the conversion that quizgen makes. Three things can be wrong with it:

1. A bare number stands beside degrees or a percentage, and would be taken for radians or a fraction.
2. The term's constants come to that same conversion, so the author has made it already.
3. Turns or cycles are left over. They are 2π radians only beside a torque or a radius.

A formula that can only be a mistake is refused. One that could be meant either way is left in doubt.
"""

import math
import re
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import combinations

from quizgen.algebra.conversions import Doubt
from quizgen.algebra.dimensions import constant_value, dimension_of
from quizgen.algebra.evaluation import function_of, value_of
from quizgen.algebra.linear import linear
from quizgen.algebra.measures import PURE, measure
from quizgen.algebra.products import PI, Kind, Product, factors_of, plainest_of, terms_of
from quizgen.algebra.tree import (
    CIRCULAR,
    INVERSE,
    ROUNDING,
    Binary,
    Call,
    FormulaError,
    Literal,
    Name,
    Node,
    children,
    names_in,
    rewritten,
    walk,
)
from quizgen.units.grammar import without_kind

_ANGLES: tuple[Kind, ...] = ("turns", "degrees", "radians")
_NEAR = 0.004
"""A constant is a conversion if it is this near to one, as 57.3 and 0.0175 are."""
_CONVERSIONS_ALONE = (PI, *map(Literal, ("60", "90", "100", "180", "360")))
"""Beside an angle, a speed of rotation or a percentage, these numbers can be nothing but its conversion."""
_RADIUS = re.compile(r"^[rR](?:\d*|[a-z]|_\w+)$|radius|(?:^|_)(?:arm|crank|throw)|eccentricity")
_DIAMETER = re.compile(r"^[dD](?:\d*|[a-z]|_\w+)$|diam")
_NO_NEED = "Units are converted for you, so leave out"
_CYCLES = "Hz counts cycles, and a cycle is 2π radians. Put 2*pi or 1[rev] in the formula."


class Scales:
    """One formula's reading. ``unit`` is that of its result, or ``None`` for a condition."""

    def __init__(self, tree: Node, units: Mapping[str, str], unit: str | None, *, empirical: bool) -> None:
        self._units = units
        self.doubts: list[Doubt] = []
        self.factor = 1.0
        """What the formula's value in SI is divided by."""
        self.in_radians: dict[Node, None] = {}
        """The quantities in degrees or turns that stand as radians."""
        self.from_radians = False
        """The formula comes to radians, and its result is in degrees or turns."""
        self.rounds = any(isinstance(node, Call) and node.function in ROUNDING for node in walk(tree))
        self._tree = tree
        self._within(tree)
        if unit is not None:
            self._result(tree, unit, empirical)

    def _product(self, node: Node) -> Product:
        return Product(node, self._units)

    def _terms(self, node: Node) -> list[Product]:
        return [self._product(term) for term in terms_of(node) if term != Literal("0")]

    def _object(self, message: str, *, certain: bool) -> None:
        """Refuse what is certainly a mistake. Rounding hides what its argument stands for."""
        if certain and not self.rounds:
            raise FormulaError(message)
        self.doubts.append(Doubt(message))

    def _within(self, node: Node, *, is_root: bool = True) -> None:
        """Compare the terms of each sum with one another, and each argument with what its function takes."""
        if len(terms_of(node)) > 1:
            terms = self._terms(node)
            self._bare_numbers(terms, certain=not (isinstance(node, Call) and node.function == "mod"))
            is_condition = isinstance(node, Binary) and node.sign not in "+-"
            for term in terms:
                if (others := [other for other in terms if other is not term]) and (
                    is_condition or not is_root
                ):
                    self._compare(term, plainest_of(others))
            inner = terms_of(node)
        elif (factors := [factor for factor, _ in factors_of(node)]) != [node]:
            inner = tuple(factors)
        else:
            inner = children(node)
            self._arguments(node)
        for child in inner:
            self._within(child, is_root=False)

    def _arguments(self, node: Node) -> None:
        if isinstance(node, Call) and node.function in CIRCULAR:
            self._bare_angle(node.arguments[0])
            for term in self._terms(node.arguments[0]):
                self._compare(term, self._product(Literal("1", "rad")))
        elif isinstance(node, Call) and node.function in ("interp", "atan2"):
            one, other = map(self._product, node.arguments[:2])
            self._compare(one, other)
            self._converted_by_hand(other, one)
        elif isinstance(node, Call) or (isinstance(node, Binary) and node.sign == "^"):
            for argument in children(node):
                if dimension_of(argument, self._units) == PURE:
                    for term in self._terms(argument):
                        self._compare(term, self._product(Literal("1")))

    def _bare_angle(self, angle: Node) -> None:
        if not self._product(angle).is_bare:
            return
        if constant_value(angle):
            raise FormulaError(_which_angle(angle))
        if len(names := names_in(angle)) == 1:
            function = function_of(angle, self._units)

            def looks_like_degrees(values: Mapping[str, float]) -> bool:
                return abs(value_of(function, values) or 0) > math.tau and not values[names[0]] * 2 % 1

            self.doubts.append(Doubt(_which_angle(Name(names[0])), looks_like_degrees))

    def _bare_numbers(self, terms: list[Product], *, certain: bool) -> None:
        in_radians = any(term.power_of_pi and not term.quantities for term in terms)
        shown = {
            measure(term.shown_in).symbols if term.shown_in else None for term in terms if not term.is_bare
        }
        certain = certain and len(shown) == 1
        for bare in (term for term in terms if term.is_bare):
            value = constant_value(bare.node)
            for other in terms:
                if _is_angle(other) and value != 0 and not in_radians:
                    self._object(_which_angle(bare.node), certain=certain and bool(other.shown_in))
                elif other.power("fraction") == 1 and _is_pure(other) and value and abs(value) > 1:
                    self._object(
                        f"'{linear(bare.node)}' stands beside a percentage. Write {value:g}% if it is one "
                        f"too, and {100 * value:g}% if it is not.",
                        certain=certain and measure(other.shown_in).symbols == {"%"},
                    )

    def _result(self, tree: Node, unit: str, empirical: bool) -> None:
        wanted, terms = measure(unit), self._terms(tree)
        target = self._product(Literal("1", unit))
        if empirical and self._is_relabelled(tree, terms, target):
            target = self._product(Literal("1"))
        elif target.power("degrees") == 1 and terms and all(_makes_degrees(term) for term in terms):
            # The author's 180/π and quizgen's are the same conversion, which is made once.
            self.factor = wanted.factor / target.factor("degrees")
            for term in terms:
                self._converted_by_hand(term, self._product(Literal("1")))
                if term.power("cycles") and sum(node == PI for node in walk(term.node)) < 2:
                    self.doubts.append(Doubt(_CYCLES))
            return
        else:
            self.factor = wanted.factor
            if wanted.is_angular and "rad" not in wanted.symbols:
                self.from_radians = not any(
                    term.power("degrees", "turns", "cycles") or _is_angle(term) for term in terms
                )
                if terms and not any(term.quantities or term.power_of_pi for term in terms):
                    cure = f"Multiply by 1[{unit}] or 1[rad]."
                    is_bare = self._product(tree).is_bare
                    self._object(f"It comes to a pure number, not an angle. {cure}", certain=is_bare)
            if len(terms) > 1 and not self.doubts:
                numbers = [term for term in terms if term.is_bare and constant_value(term.node)]
                in_radians = [term for term in terms if term.power_of_pi and not term.quantities]
                self._bare_numbers([*numbers, *in_radians, target], certain=False)
        is_number = wanted.dimension == PURE and not wanted.is_angular
        if is_number and terms and all(_is_angle(term) and term.shown_in for term in terms):
            self._object(
                "It comes to an angle. Give the answer the unit 'deg' or 'rad'.", certain=not empirical
            )
        per_turn = {self._compare(term, target, is_result=True) for term in terms}
        if len(per_turn) > 1:
            self.doubts.append(Doubt(f"It adds turns to cycles. {_count_or_radians(1)}"))
        elif per_turn:
            self.factor *= per_turn.pop()

    def _is_relabelled(self, tree: Node, terms: list[Product], target: Product) -> bool:
        """Whether an empirical formula's number is already in the answer's unit.

        It is, unless that unit is an angle or a fraction and the formula itself comes to one.
        """
        if not _is_pure(target) or target.factor() == 1:
            return True
        kinds: tuple[Kind, ...] = _ANGLES if target.power(*_ANGLES) else ("fraction",)
        if all(_constants_for(term, 1 / target.factor()) for term in terms):
            return True
        carried = [term.power(*kinds) == 1 for term in terms]
        if all(carried):
            return False
        unit = target.shown_in
        plain = "1[rad]" if kinds == _ANGLES else "100%"
        message = (
            f"Its number could be in {unit} already, or be "
            f"{'in radians' if kinds == _ANGLES else 'a fraction'}. Multiply it by 1[{unit}] or by {plain}."
        )
        if any(carried) or _is_ratio(tree, self._units):
            self.doubts.append(Doubt(message))
        elif kinds != _ANGLES and not any(
            isinstance(node, Name) and node.taken_in == unit for node in walk(tree)
        ):
            function = function_of(tree, self._units)
            self.doubts.append(
                Doubt(message, lambda values: 0.05 < abs(value_of(function, values) or 0) <= 1)
            )
        return True

    def _compare(self, term: Product, target: Product, *, is_result: bool = False) -> float:
        """Check the conversion from a term to its target, and return any 2π between turns and cycles."""
        self._converted_by_hand(term, target, is_result=is_result)
        if not target.power("degrees", "turns", "cycles") and term.power("degrees", "turns"):
            is_sine = target.node == Literal("1", "rad") and not is_result
            self.in_radians |= {
                node: None
                for node, unit, _ in term.quantities
                if (own := self._product(Literal("1", unit))).power("turns")
                or (own.power("degrees") and not is_sine and not _is_angle(target))
                or (own.power("degrees") and is_result)
            }
        return self._turns(term, target, is_result)

    def _converted_by_hand(self, term: Product, target: Product, *, is_result: bool = False) -> None:
        for conversion, is_own in _conversions(term, target, is_result):
            if constants := _constants_for(term, conversion):
                named = [node for node in constants if node in _CONVERSIONS_ALONE]
                is_product = isinstance(term.node, Binary) and term.node.sign in ("*", "/")
                # One term of several may hold a 100 of its own.
                is_whole = bool(term.power("degrees", "turns", "fraction")) or len(terms_of(self._tree)) == 1
                is_certain = is_own and bool(named) and is_product and is_whole
                message = _made_twice(term, target, constants)
                self._object(
                    message if is_certain else f"{message} {self._other_cures()}", certain=is_certain
                )
                return

    def _other_cures(self) -> str:
        """For a number that looks like a conversion: keep a textbook's formula, or say that it is none."""

        def in_its_unit(node: Node) -> Node:
            if isinstance(node, Name) and not node.taken_in:
                return Name(node.name, without_kind(self._units[node.name]))
            return node

        sentences = []
        has_units = any(isinstance(node, Literal) and node.unit for node in walk(self._tree))
        if not has_units and not any(isinstance(node, Call) for node in walk(self._tree)):
            empirical = linear(rewritten(self._tree, in_its_unit))
            sentences.append(
                f"To keep a textbook's number, take each name in the unit that the book needs, "
                f"as in {empirical}."
            )
        return " ".join(
            [*sentences, "Only if the number has nothing to do with units, name it with q.let()."]
        )

    def _turns(self, term: Product, target: Product, is_result: bool) -> float:
        turns, cycles = (term.power(kind) - target.power(kind) for kind in ("turns", "cycles"))
        angles = term.power("degrees", "radians") - target.power("degrees", "radians")
        pi = term.power_of_pi - target.power_of_pi
        if cycles and not pi and turns == -cycles and not angles and is_result:
            return math.pow(math.tau, turns)
        if cycles and turns * pi <= 0 and (pi or not (turns or angles or _is_rotation(term, target, cycles))):
            return 1
        if cycles and turns != cycles and not pi:
            self._object(_CYCLES, certain=is_result and not turns and bool(target.power("cycles", *_ANGLES)))
        elif turns * pi > 0:
            message = f"It has a π beside turns, and a turn is already 2π radians. {_count_or_radians(turns)}"
            self._object(message, certain=turns > 0 and PI in walk(term.node) and term.power("turns") > 0)
        elif turns and turns + angles and turns != -pi and not _is_rotation(term, target, turns):
            self.doubts.append(
                Doubt(f"A turn could count as 1, or as 2π radians. {_count_or_radians(turns)}")
            )
        elif not turns and not pi and _is_displacement(term, target):
            message = (
                "The volume could be for each turn, or for each radian. Give it a unit like L/rev or L/rad."
            )
            self.doubts.append(Doubt(message))
        return 1


def _fraction(power: float) -> Fraction:
    return Fraction(power).limit_denominator(10_000)


def _is_pure(term: Product) -> bool:
    dimension = PURE
    for _, unit, power in term.quantities:
        dimension *= measure(unit).dimension ** _fraction(power)
    return dimension == PURE


def _is_angle(term: Product) -> bool:
    """Whether it is an angle that its author thinks of in degrees."""
    from_inverse = any(isinstance(node, Call) and node.function in INVERSE for node, *_ in term.quantities)
    in_degrees = term.power("degrees") == 1 or (from_inverse and bool(term.shown_in))
    return in_degrees and term.power(*_ANGLES) == 1 and _is_pure(term) and not term.power_of_pi


def _makes_degrees(term: Product) -> bool:
    return not term.power("degrees", "turns") and bool(_constants_for(term, 180 / math.pi))


def _is_ratio(tree: Node, units: Mapping[str, str]) -> bool:
    """Whether an empirical formula is a mere ratio of like quantities, whose units would cancel anyway."""
    dimension, has_size = PURE, False
    for factor, power in factors_of(tree):
        if not isinstance(factor, Name | Literal):
            return False
        own = measure(units[factor.name] if isinstance(factor, Name) else factor.unit).dimension
        dimension, has_size = dimension * own ** _fraction(power), has_size or own != PURE
    return has_size and dimension == PURE


def _conversions(term: Product, target: Product, is_result: bool) -> Iterator[tuple[float, bool]]:
    """Each factor that an author might write by hand, and whether an angle or a percentage calls for it."""
    has_angle = any(measure(unit).symbols == {"°"} and power == 1 for _, unit, power in term.quantities)
    if degrees := term.power("degrees"):
        # An angle is also divided by a right angle, a half turn or a whole one.
        yield from ((whole**-degrees, has_angle) for whole in (180 / math.pi, 90, 180, 360))
    if degrees := target.power("degrees"):
        yield from ((whole**degrees, has_angle) for whole in (180 / math.pi, 180, 360))
    elif term.power("degrees", "radians") == 1 and target.node != Literal("1"):
        yield 180 / math.pi, False
    yield term.factor("fraction"), term.power("fraction") == 1
    yield 1 / target.factor("fraction"), target.node == Literal("1", "%")
    minutes = term.factor("time") / target.factor("time")
    if term.power("turns") or target.power("turns"):
        yield term.factor("time"), term.power("turns") == 1
        yield from ((minutes * times, False) for times in (1, 2, 0.5) if minutes != 1)
        yield term.factor("turns") / target.factor("turns"), False
    yield minutes, False
    yield (whole := term.factor() / target.factor()), False
    if len(term.quantities) > 1 and not math.isclose(whole, 1):
        yield 1 / target.factor("size"), False
    # As a whole result, L/1000 is a share of a span and 1000*c_u a modulus.
    if len(term.quantities) > 1 or not is_result:
        yield from ((measure(unit).factor ** power, False) for _, unit, power in term.quantities)


def _constants_for(term: Product, conversion: float) -> list[Node]:
    """The fewest of the term's constants that fold to ``conversion``. A small whole ratio is no evidence."""
    ratio = max(conversion, 1 / conversion)
    if ratio < 1.7 or (ratio < 10.01 and math.isclose(ratio, round(ratio))):
        return []
    for count in (1, 2, 3):
        for chosen in combinations(term.constants[:12], count):
            if math.isclose(math.prod(value for _, value in chosen), conversion, rel_tol=_NEAR):
                return [node for node, _ in chosen]
    return []


def _made_twice(term: Product, target: Product, constants: list[Node]) -> str:
    """The cure for ``constants`` that make a conversion which quizgen makes too."""
    written = list(dict.fromkeys(map(linear, constants)))
    numbers = " and the ".join(written)
    turns = term.power("turns") - target.power("turns")
    if term.power("turns") or target.power("turns"):
        halves = {"120": "write 2 for the 120", "30": "write 0.5 for the 30"}
        cure = (
            f"Units are converted for you, so {halves[numbers]}"
            if numbers in halves
            else f"{_NO_NEED} the {numbers}"
        )
        more = f" {_count_or_radians(turns)}" if turns * term.power_of_pi > 0 else ""
        return f"A revolution is already 2π radians, and a minute 60 seconds. {cure}.{more}"
    if term.power("degrees") and (whole := re.search("90|180|360", numbers)):
        return f"{_NO_NEED} the {whole[0]}, or write it as {whole[0]}°."
    if any(measure(unit).zero is not None for _, unit, _ in (*term.quantities, *target.quantities)):
        return (
            f"{_NO_NEED} the {numbers}. To change a temperature's scale, declare it a level and write its "
            "name alone."
        )
    return f"{_NO_NEED} the {numbers}."


def _count_or_radians(turns: float) -> str:
    """The two cures for a term that has this power of turns left over."""
    if turns < 0:
        return (
            "If the formula gives a count of turns, multiply it by 1[rev], or put rev in the unit of what "
            "each turn gives, as in L/rev. If it gives radians, first name it in rad/s with q.let()."
        )
    return (
        "If the formula counts turns, divide the speed by 1[rev], as in pi*D*N/1[rev], or put rev in the "
        "unit of what each turn gives, as in L/rev or mm/rev. If it takes radians, first name the speed in "
        "rad/s with q.let()."
    )


def _is_rotation(term: Product, target: Product, speed: float) -> bool:
    """Whether a torque, a moment of inertia or a radius shows that a speed stands in radians."""
    halved = any(math.isclose(value, 0.5**speed) or value == 0.5 for _, value in term.constants)
    radii, has_torque = 0.0, False
    for side, sign in ((term, 1), (target, -1)):
        for node, unit, power in side.quantities:
            own, name = measure(unit), node.name if isinstance(node, Name) else ""
            is_moment = own.dimension == measure("N m").dimension and len(own.symbols) > 1
            has_torque |= is_moment or own.dimension == measure("kg m^2").dimension
            is_radius = _RADIUS.search(name) or (halved and _DIAMETER.search(name))
            if is_radius and own.dimension == measure("m").dimension:
                radii += sign * power
    # A stroke is 2r, and a piston goes there and back: 2rN and 4rN count turns, and so does a flow.
    is_stroke = abs(speed) == 1 and any(value in (2**speed, 4**speed) for _, value in term.constants)
    is_flow = any(measure(unit).dimension == measure("L/s").dimension for _, unit, _ in target.quantities)
    if not has_torque and (is_stroke or is_flow):
        return False
    return radii == speed or ((has_torque or bool(radii)) and not _is_pure(target))


def _is_displacement(term: Product, target: Product) -> bool:
    """Whether a volume stands between a speed in radians and a flow, as a pump's displacement does."""
    radians = term.power("radians") - target.power("radians")
    quantities = (*term.quantities, *target.quantities)
    has_speed = any(measure(unit).is_angular and measure(unit).dimension != PURE for _, unit, _ in quantities)
    return has_speed and any(
        measure(unit).dimension == measure("L").dimension
        and not measure(unit).is_angular
        and power == radians
        for _, unit, power in term.quantities
    )


def _which_angle(node: Node) -> str:
    text = linear(node)
    cure = f"Write {text}° or {text}[rad]" if isinstance(node, Literal) else "Give it the unit deg or rad"
    return f"'{text}' could be in degrees or in radians. {cure}."
