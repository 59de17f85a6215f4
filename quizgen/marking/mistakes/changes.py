"""The small changes that a student may make to a formula, one at a time.

Each change has a rank, which says how often people make it. A rarer change needs better evidence, since
every change that is tried is one more chance for a wrong number to match by accident.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

from quizgen.algebra.linear import linear
from quizgen.algebra.tree import (
    Binary,
    Call,
    Constant,
    Literal,
    Name,
    Negative,
    Node,
    children,
    names_in,
    rewritten,
    walk,
)

ONE, TWO, THREE = Literal("1"), Literal("2"), Literal("3")
OF_THE_RESULT = ("result_doubled", "result_halved")
"""The codes that say only how far out a result is, and not where the factor came from."""


class Rank(IntEnum):
    COMMON = 0
    USUAL = 1
    RARE = 2


class Change(NamedTuple):
    code: str
    """Of the reason that words it."""
    parts: tuple[Node, ...]
    """What the words name: the part that is changed, and then what takes its place."""
    tree: Node
    """The formula once it is changed."""
    rank: Rank = Rank.COMMON
    unit: str = ""
    """The unit that the words name."""


_Signed = tuple[Node, bool]
"""A factor and whether it multiplies, or a term and whether it is added."""

_CONFUSED = {
    "sin": (("cos", Rank.COMMON), ("tan", Rank.USUAL)),
    "cos": (("sin", Rank.COMMON), ("tan", Rank.RARE)),
    "tan": (("sin", Rank.USUAL), ("cos", Rank.RARE), ("cot", Rank.USUAL)),
    "asin": (("acos", Rank.COMMON), ("atan", Rank.USUAL)),
    "acos": (("asin", Rank.COMMON),),
    "atan": (("asin", Rank.USUAL),),
    "ln": (("log10", Rank.COMMON),),
    "log10": (("ln", Rank.COMMON),),
    "log2": (("ln", Rank.COMMON), ("log10", Rank.COMMON)),
    "tanh": (("tan", Rank.USUAL),),
    "sinh": (("sin", Rank.USUAL),),
    "cosh": (("cos", Rank.USUAL),),
    "cbrt": (("sqrt", Rank.COMMON),),
    "floor": (("ceil", Rank.COMMON),),
    "ceil": (("floor", Rank.COMMON),),
}


def changes_of(tree: Node) -> Iterator[Change]:
    """Every change to the formula's form. ``name_changes`` gives those to one of its names."""
    yield from _within(tree, "")
    yield from _throughout(tree)


def result_changes(tree: Node, *, is_fraction: bool = False) -> Iterator[Change]:
    """The changes that can be made to any result, whatever its formula."""
    yield Change("result_doubled", (), Binary("*", TWO, tree), Rank.USUAL)
    yield Change("result_halved", (), Binary("/", tree, TWO), Rank.USUAL)
    if is_fraction:
        yield Change("result_complement", (), Binary("-", ONE, tree), Rank.USUAL)


def name_changes(name: Name, peers: Mapping[str, Rank]) -> Iterator[Change]:
    """What may be put in for a name. Each change's tree stands for that name alone."""
    yield Change("doubled", (name,), Binary("*", TWO, name), Rank.USUAL)
    yield Change("halved", (name,), Binary("/", name, TWO), Rank.USUAL)
    for peer, rank in peers.items():
        yield Change("replaced", (name, Name(peer)), Name(peer), rank)


def mix_ups(tree: Node, first: Name, second: Name) -> Iterator[Change]:
    """Two names of a formula, each in the other's place; or one for the other at just one of its places."""
    yield Change(
        "exchanged", (first, second), substituted(tree, {first.name: second, second.name: first}), Rank.USUAL
    )
    for name, other in ((first, second), (second, first)):
        forms = list(_replaced_once(tree, name, other))
        for form in forms if len(forms) > 1 else ():
            yield Change("replaced_once", (name, other), form, Rank.USUAL)


def _replaced_once(node: Node, name: Name, other: Name) -> Iterator[Node]:
    if node == name:
        yield other
    inner = children(node)
    for place, child in enumerate(inner):
        for changed in _replaced_once(child, name, other):
            yield _with_children(node, [*inner[:place], changed, *inner[place + 1 :]])


class Causes:
    """Tells a formula's changes apart, in words that are the same whatever the candidate's numbers."""

    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()

    def of(self, change: Change, home: str = "") -> str:
        # A template can write a candidate's own number into a formula.
        cause = re.sub(r"\b[0-9.]+", "#", "/".join((home, change.code, *map(linear, change.parts))))
        self._counts[cause] += 1
        return f"{cause}/{self._counts[cause]}"


def substituted(tree: Node, instead: dict[str, Node]) -> Node:
    """The tree with some names replaced. A name that is taken in a unit passes that unit on."""

    def rewrite(node: Node) -> Node:
        if not (isinstance(node, Name) and node.name in instead):
            return node
        if node.taken_in:
            return rewritten(instead[node.name], lambda leaf: _taken_in(leaf, node.taken_in))
        return instead[node.name]

    return rewritten(tree, rewrite)


def _taken_in(node: Node, unit: str) -> Node:
    return replace(node, taken_in=unit) if isinstance(node, Name) and not node.taken_in else node


def _with_children(node: Node, inner: Sequence[Node]) -> Node:
    match node:
        case Negative():
            return Negative(inner[0])
        case Binary():
            return Binary(node.sign, inner[0], inner[1])
        case Call():
            return replace(node, arguments=tuple(inner))
        case _:
            return node


def _family(node: Node) -> str:
    """``*`` for a product or a quotient, ``+`` for a sum or a difference, and otherwise nothing."""
    sign = node.sign if isinstance(node, Binary) else ""
    return {"*": "*", "/": "*", "+": "+", "-": "+"}.get(sign, "")


def _within(node: Node, family_above: str) -> Iterator[Change]:
    """The changes to this node and to those below it. A run of factors or terms is changed at its top."""
    family = _family(node)
    if family == "*" and family_above != "*":
        yield from _of_a_product(node)
    elif family == "+" and family_above != "+":
        yield from _of_a_sum(node)
    if isinstance(node, Binary) and node.sign == "^":
        yield from _of_a_power(node)
    elif isinstance(node, Binary):
        yield from _of_brackets(node)
    elif isinstance(node, Call):
        yield from _of_a_call(node)
    elif isinstance(node, Negative):
        yield Change("minus_left_out", (node,), node.operand)
    inner = children(node)
    # The last arguments of solve are only the bracket in which it looks.
    for place, child in enumerate(
        inner[:2] if isinstance(node, Call) and node.function == "solve" else inner
    ):
        # A sum to the right of a sign is in brackets, and so is a run of its own.
        for change in _within(child, family if place == 0 or family == "*" else ""):
            changed = [*inner[:place], change.tree, *inner[place + 1 :]]
            yield change._replace(tree=_with_children(node, changed))


def _run(node: Node, family: str) -> list[_Signed]:
    """The factors of a product or the terms of a sum, as they are written, with brackets kept whole."""
    if not (isinstance(node, Binary) and _family(node) == family):
        return [(node, True)]
    return [*_run(node.left, family), (node.right, node.sign == family)]


def _product(factors: Sequence[_Signed]) -> Node:
    def multiplied(nodes: list[Node]) -> Node:
        whole, *others = [node for node in nodes if node != ONE] or [ONE]
        for node in others:
            whole = Binary("*", whole, node)
        return whole

    above = multiplied([node for node, multiplies in factors if multiplies])
    below = multiplied([node for node, multiplies in factors if not multiplies])
    return above if below == ONE else Binary("/", above, below)


def _sum(terms: Sequence[_Signed]) -> Node:
    (first, is_added), *others = terms
    whole = first if is_added else Negative(first)
    for node, is_added in others:
        whole = Binary("+" if is_added else "-", whole, node)
    return whole


def _factors(node: Node, multiplies: bool) -> list[_Signed]:
    """Every factor of a product, with those in a bracket below the line as divisors."""
    if not (isinstance(node, Binary) and _family(node) == "*"):
        return [(node, multiplies)]
    return [*_factors(node.left, multiplies), *_factors(node.right, multiplies == (node.sign == "*"))]


def _left_out(factor: Node, multiplies: bool, others: list[_Signed]) -> Change:
    return Change("factor_left_out" if multiplies else "divisor_left_out", (factor,), _product(others))


def _of_a_product(node: Node) -> Iterator[Change]:
    written = _run(node, "*")
    for place, (factor, multiplies) in enumerate(written):
        if _family(factor) == "*":
            yield _left_out(factor, multiplies, [*written[:place], *written[place + 1 :]])
    factors = _factors(node, True)
    for place, (factor, multiplies) in enumerate(factors):
        if isinstance(factor, Literal) and float(factor.digits) == 1:
            continue
        others = [*factors[:place], *factors[place + 1 :]]
        yield _left_out(factor, multiplies, others)
        if others == [(ONE, True)] and not multiplies:
            yield Change("no_reciprocal", (factor,), factor)
        moved = _product([*others, (factor, not multiplies)])
        rank = Rank.RARE if multiplies else Rank.USUAL
        yield Change("divided" if multiplies else "multiplied", (factor,), moved, rank)
        if isinstance(factor, Name):
            squared = _product([*others, (Binary("^", factor, TWO), multiplies)])
            yield Change("squared", (factor,), squared, Rank.RARE)
        if isinstance(factor, Binary) and _family(factor) == "+" and factor.left == ONE:
            # Dividing by 1 − x is not multiplying by 1 + x.
            opposite = Binary("+" if factor.sign == "-" else "-", ONE, factor.right)
            code = "divided_by_other" if multiplies else "multiplied_by_other"
            yield Change(
                code, (factor, opposite), _product([*others, (opposite, not multiplies)]), Rank.USUAL
            )
    numbers = [factor for factor in factors if not names_in(factor[0]) and factor[0] != ONE]
    if len(numbers) > 1:
        whole, rest = _product(numbers), [factor for factor in factors if factor not in numbers]
        yield Change("factor_left_out", (whole,), _product(rest), Rank.USUAL)
    yield from _inversions(node, factors)
    for factor, _ in written:
        if _family(factor) == "*" and isinstance(factor, Binary) and factor.sign == "/":
            turned = Binary("/", factor.right, factor.left)
            others = [(turned if other is factor else other, multiplies) for other, multiplies in written]
            yield Change("inverted", (factor,), _product(others))
    yield from _other_fractions(factors)


def _other_fractions(factors: list[_Signed]) -> Iterator[Change]:
    """A half, a third and two thirds are taken for each other, as for the centroid of a triangle."""
    numbers = [factor for factor in factors if factor[0] in (TWO, THREE)]
    others = [factor for factor in factors if factor not in numbers]
    fractions: list[list[_Signed]] = [[(TWO, False)], [(THREE, False)], [(TWO, True), (THREE, False)]]
    for fraction in fractions if numbers in fractions else ():
        if fraction != numbers:
            rank = Rank.RARE if numbers == fractions[0] else Rank.USUAL
            yield Change(
                "replaced", (_product(numbers), _product(fraction)), _product([*fraction, *others]), rank
            )


def _inversions(node: Node, factors: list[_Signed]) -> Iterator[Change]:
    if not any(names_in(factor) for factor, multiplies in factors if not multiplies):
        return
    yield Change("inverted", (node,), _product([(factor, not multiplies) for factor, multiplies in factors]))
    for place in range(1, len(factors) if len(factors) > 2 else 0):
        (above, multiplies), (below, also_multiplies) = factors[place - 1 : place + 1]
        if multiplies and not also_multiplies and names_in(above) and names_in(below):
            turned = [*factors[: place - 1], (below, True), (above, False), *factors[place + 1 :]]
            yield Change("inverted", (Binary("/", above, below),), _product(turned), Rank.USUAL)


def _of_a_sum(node: Node) -> Iterator[Change]:
    terms = _run(node, "+")
    if len(terms) == 2 and (bases := _bases_of_squares(terms)):
        together = Binary("^", _sum(bases), TWO)
        yield Change("replaced", (node, together), together, Rank.USUAL)
    for place, (term, is_added) in enumerate(terms):
        before, after = terms[:place], terms[place + 1 :]
        rest = [*before, *after]
        if any(is_added for _, is_added in rest):
            # A bare number means little by itself, so the words name the whole sum.
            if isinstance(term, Literal):
                yield Change("replaced", (node, _sum(rest)), _sum(rest))
            else:
                yield Change("term_left_out", (term,), _sum(rest))
            flipped = _sum(
                [*rest, (term, not is_added)] if place == 0 else [*before, (term, not is_added), *after]
            )
            rank = Rank.RARE if place == 0 else Rank.USUAL if is_added else Rank.COMMON
            yield Change("subtracted" if is_added else "added", (term,), flipped, rank)
            if len(terms) > 2 and is_added:
                yield Change("replaced", (node, term), term, Rank.RARE)
        elif len(terms) == 2:
            # Of a − b, what is left is b, and nobody writes −b.
            yield Change("replaced", (node, rest[0][0]), rest[0][0], Rank.USUAL)
            yield Change("reversed", (node,), _sum([(rest[0][0], True), (term, False)]))


def _bases_of_squares(terms: list[_Signed]) -> list[_Signed]:
    """The terms without their powers, if every one is a square."""
    bases = [
        (term.left, is_added) for term, is_added in terms if _is_square(term) and isinstance(term, Binary)
    ]
    return bases if len(bases) == len(terms) else []


def _is_square(node: Node) -> bool:
    return isinstance(node, Binary) and node.sign == "^" and node.right == TWO


def _of_brackets(node: Binary) -> Iterator[Change]:
    """The calculation as a calculator makes it when a pair of brackets is not keyed."""
    sign, left, right = node.sign, node.left, node.right
    if isinstance(right, Binary) and _family(right) == "+" and sign in ("*", "/", "-"):
        (first, _), *others = _run(right, "+")
        yield Change(
            "brackets_left_out", (right,), _sum([(Binary(sign, left, first), True), *others]), Rank.USUAL
        )
    if isinstance(left, Binary) and _family(left) == "+" and sign in ("*", "/"):
        last = Binary(sign, left.right, right)
        yield Change("brackets_left_out", (left,), Binary(left.sign, left.left, last), Rank.USUAL)
    if isinstance(right, Binary) and right.sign == "*" and sign == "/":
        (first, _), *others = _run(right, "*")
        keyed = _product([(left, True), (first, False), *others])
        yield Change("brackets_left_out", (right,), keyed, Rank.USUAL)


def _of_a_power(node: Binary) -> Iterator[Change]:
    base, power = node.left, node.right
    yield Change("not_squared" if power == TWO else "power_left_out", (base if power == TWO else node,), base)
    if isinstance(power, Literal) and power.digits.isdecimal():
        whole = int(power.digits)
        for other, rank in ((whole - 1, Rank.COMMON), (whole + 1, Rank.USUAL)):
            if other > 1:
                raised = Binary("^", base, Literal(str(other)))
                yield Change("replaced", (node, raised), raised, rank)
    if isinstance(power, Name):
        fewer = Binary("^", base, Binary("-", power, ONE))
        yield Change("replaced", (node, fewer), fewer, Rank.RARE)
    if not isinstance(base, Literal | Constant):
        times = Binary("*", power, base)
        yield Change("replaced", (node, times), times, Rank.USUAL)
    if isinstance(base, Binary) and _family(base) == "+":
        apart = Binary(base.sign, Binary("^", base.left, power), Binary("^", base.right, power))
        yield Change("replaced", (node, apart), apart, Rank.RARE)
    if base == Constant("e"):
        tens = Binary("^", Literal("10"), power)
        yield Change("replaced", (node, tens), tens, Rank.USUAL)


def _of_a_call(node: Call) -> Iterator[Change]:
    function, arguments = node.function, node.arguments
    for other, rank in _CONFUSED.get(function, ()):
        confused = Call(other, arguments)
        yield Change("replaced", (node, confused), confused, rank)
    if function in ("sqrt", "cbrt"):
        yield Change("root_left_out", arguments, arguments[0])
        if bases := _bases_of_squares(_run(arguments[0], "+")):
            yield Change("replaced", (node, _sum(bases)), _sum(bases))
    elif function in ("asin", "acos", "atan"):
        # The ratio is written in the box as it stands, in degrees or in radians.
        for ratio in (Binary("*", arguments[0], Literal("1", "°")), arguments[0]):
            yield Change("replaced", (node, arguments[0]), ratio, Rank.USUAL)
    elif function in ("ln", "log10", "exp", "abs"):
        yield Change("replaced", (node, arguments[0]), arguments[0], Rank.USUAL)
    elif function in ("min", "max"):
        yield from (Change("replaced", (node, argument), argument) for argument in arguments)
    if function == "exp":
        tens = Binary("^", Literal("10"), arguments[0])
        yield Change("replaced", (node, tens), tens, Rank.USUAL)


def _throughout(tree: Node) -> Iterator[Change]:
    """The habits that show at every place in a formula where they can."""

    def unsquared(node: Node) -> Node:
        return node.left if isinstance(node, Binary) and node.sign == "^" and node.right == TWO else node

    def exchanged(node: Node) -> Node:
        if isinstance(node, Call) and node.function in ("sin", "cos"):
            return Call("cos" if node.function == "sin" else "sin", node.arguments)
        return node

    if sum(unsquared(node) is not node for node in walk(tree)) > 1:
        yield Change("nothing_squared", (), rewritten(tree, unsquared))
    if sum(exchanged(node) is not node for node in walk(tree)) > 1:
        yield Change("sin_for_cos", (), rewritten(tree, exchanged))
