"""Which result each step leads to. On an open paper, that result's box carries the step's marks."""

from quizgen.items import Choice, Item, Number
from quizgen.question.runs.follower import Follower
from quizgen.question.variant import Variant

_PROBES = (1.07, 0.5, 2.0, 0.02, 50.0)
"""Factors that show whether a result depends on a step, even where the lesser of two values governs."""


def find_leads(follower: Follower, variant: Variant) -> dict[str, str]:
    """The first result that depends on each step, by name.

    A step that nothing depends on goes to the next result in its part. Any other keeps its box.
    """
    leads, model = {}, follower.model
    for place, step in enumerate(variant.items):
        if not (isinstance(step, Number) and step.step):
            continue
        later = variant.items[place + 1 :]
        results = [item for item in later if isinstance(item, Number) and not item.step]
        if not results:
            continue
        moved: set[str] = set()
        for factor in _PROBES:
            run = follower.follow({step.name: follower.moved(step.name, factor)})
            moved.update(name for name, each in model.items() if run.get(name, each).right != each.right)
            if results[0].name in moved:
                break
        if first := next((item for item in results if item.name in moved), None):
            leads[step.name] = first.name
        elif _part(results[0]) == _part(step) and not any(_decided_by(item, step, moved) for item in later):
            leads[step.name] = results[0].name
    return leads


def _decided_by(item: Item, step: Number, moved: set[str]) -> bool:
    """Whether the step leads to this item, which is no number and so cannot carry its marks."""
    judged = isinstance(item, Choice) and step.name in item.judges
    return judged or (item.name in moved and not isinstance(item, Number))


def _part(item: Number) -> str:
    return item.label.rpartition("(")[0] if item.label.count("(") > 1 else item.label
