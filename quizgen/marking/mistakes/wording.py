"""A change, as a reason in the question's own symbols."""

from collections.abc import Mapping, Sequence

from quizgen.algebra.latex import latex, symbol_piece
from quizgen.algebra.symbols import stated_symbol, symbol_of
from quizgen.algebra.tree import Node
from quizgen.language.reasons import Reason, Value
from quizgen.marking.mistakes.changes import Change
from quizgen.units.conversion import pretty


class Wording:
    """``symbols`` gives those that the template states, by name."""

    def __init__(self, symbols: Mapping[str, str]) -> None:
        self._symbols = symbols

    def maths(self, node: Node) -> str:
        return latex(node, lambda leaf: symbol_piece(self.symbol(leaf.name)))

    def symbol(self, name: str) -> str:
        return stated_symbol(self._symbols[name]) if name in self._symbols else symbol_of(name)

    def reason(self, change: Change) -> Reason:
        parts = [self.maths(part) for part in change.parts]
        if len(set(parts)) < len(parts):
            # Two names have one symbol, so only the names can tell them apart.
            parts = [latex(part) for part in change.parts]
        values: list[tuple[str, Value]] = [
            (place, f"${part}$") for place, part in zip(("part", "other"), parts, strict=False)
        ]
        if change.unit:
            values.append(("unit", pretty(change.unit).replace("$", r"\$")))
        return Reason(change.code, tuple(values))

    def working(self, formulas: Sequence[tuple[str, Node]]) -> str:
        """Markdown: each changed formula on a line of its own, after the name that it gives a value to."""
        return "\n\n".join(f"$${self.symbol(name)} = {self.maths(tree)}$$" for name, tree in formulas)
