"""How often the marker finds a mistake that it is not told of, and how often it pays for an accident.

``python -m benchmarks.mistakes [FIRST_SEED]`` hides every named slip of the bundled questions, and answers
each item in turn with each slip's value, with arbitrary wrong numbers, and with the numbers on the page.
"""

import random
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from quizgen.intake.answer import Answer
from quizgen.items import Number
from quizgen.marking.judge import mark_question
from quizgen.question.loading.bank import load_bank
from quizgen.question.runs.follower import Follower
from quizgen.question.runs.sampling import draw
from quizgen.question.variant import Variant

_SEEDS = 3
_GUESSES = 5


class _WithoutSlips(Follower):
    def answer(self, *arguments: Any, **options: Any) -> float:
        return super().answer(*arguments, **{**options, "slips": None})


def _answers(variant: Variant, item: Number, chance: random.Random) -> Iterator[tuple[str, float]]:
    key = float(item.value)
    yield from (("named slips", float(slip.value)) for slip in item.live_slips())
    for _ in range(_GUESSES):
        yield "arbitrary, out by 1.1 to 2 times", key * chance.uniform(1.1, 2) ** chance.choice((1, -1))
        yield "arbitrary, out by up to 10 times", key * 10 ** chance.uniform(-1, 1)
    inputs = (given.value for given in variant.inputs.values() if not given.hidden)
    yield from (("copied from the page", value) for value in inputs if isinstance(value, int | float))


def main(first_seed: int) -> None:
    counts: dict[str, Counter[str]] = {}
    chance = random.Random(first_seed)
    for template in load_bank().templates.values():
        for seed in range(first_seed, first_seed + _SEEDS):
            variant = draw(template, seed).variant
            bare = (replace(item, slips=()) if isinstance(item, Number) else item for item in variant.items)
            hidden = replace(variant, items=tuple(bare))
            follower, earlier = _WithoutSlips(template, hidden), dict[str, Answer]()
            for item in variant.numbers():
                for kind, value in _answers(variant, item, chance):
                    typed = f"{value:.12g}" if kind.startswith("copied") else f"{value:#.3g}"
                    marks = mark_question(hidden, follower, {**earlier, item.label: Answer(typed)})
                    mark = marks[variant.items.index(item)]
                    if mark.verdict != "correct":
                        found = {"recognised": mark.verdict == "slip", "paid": mark.marks > 0, "all": True}
                        counts.setdefault(kind, Counter()).update(name for name in found if found[name])
                earlier[item.label] = Answer(f"{item.precision().rounded(item.value)}")
    for kind, count in counts.items():
        shares = (f"{count[name] / count['all']:.1%} {name}" for name in ("recognised", "paid"))
        print(f"{kind}: {count['all']:,} answers, {', '.join(shares)}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 200)
