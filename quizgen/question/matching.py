"""Matching, as a table of ordinary choices that share one shuffled list of options."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from quizgen.question.arguments import expect_marks
from quizgen.question.draws import shuffled


class Row(NamedTuple):
    name: str
    prompt: str
    right: str
    marks: float


def matching(
    name: str, pairs: Mapping[str, str], others: Sequence[str], marks: float, seed: int
) -> tuple[list[Row], list[str]]:
    """Return the rows, and the options in this variant's order. The last row takes what rounding leaves.

    >>> rows, options = matching("m", {"Clay": "fine", "Silt": "fine", "Sand": "coarse"}, ["peat"], 1, 0)
    >>> [(row.name, row.marks) for row in rows], sorted(options)
    ([('m_1', 0.3333), ('m_2', 0.3333), ('m_3', 0.3334)], ['coarse', 'fine', 'peat'])
    """
    if not (isinstance(pairs, Mapping) and pairs):
        raise ValueError(f"'{name}' needs prompts with their options, as in {{'Clay': 'fine'}}.")
    expect_marks(name, marks)
    options = dict.fromkeys(map(str, [*pairs.values(), *([others] if isinstance(others, str) else others)]))
    if len(options) < 2:
        raise ValueError(f"'{name}' needs two or more different options.")
    shares = [round(marks / len(pairs), 4)] * (len(pairs) - 1)
    shares.append(round(marks - sum(shares), 4))
    rows = [
        Row(f"{name}_{number}", str(prompt), str(right), share)
        for number, ((prompt, right), share) in enumerate(zip(pairs.items(), shares, strict=True), 1)
    ]
    return rows, shuffled(options, f"{seed}/{name}")
