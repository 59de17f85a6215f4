"""What each template is worth, without the cost of drawing the bundled ones."""

import tomllib

from quizgen.question.loading.bank import Bank
from quizgen.question.loading.importing import Tree
from quizgen.question.runs.sampling import draw


def listed_totals(tree: Tree) -> dict[str, float]:
    """Return each template's marks from a bank's ``totals.toml``.

    The list only saves time, so a bank without one has its templates drawn.
    """
    try:
        return tomllib.loads(tree.read("totals.toml").decode())
    except FileNotFoundError:
        return {}


def totals(bank: Bank) -> dict[str, float]:
    """Each template's marks. The bundled bank lists its own in ``totals.toml``."""
    bundled = {name: source.tree for name, source in bank.sources.items() if source.bundled}
    listed: dict[str, float] = {}
    for tree in set(bundled.values()):
        listed |= listed_totals(tree)
    return {
        name: listed[name] if name in bundled and name in listed else draw(each, 0).variant.marks
        for name, each in bank.templates.items()
    }
