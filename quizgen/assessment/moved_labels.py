"""Paper files that name an item of a bundled template by a label that it had in the first edition."""

from collections.abc import Mapping

from quizgen.assessment.paper import Paper, Slot
from quizgen.errors import QuizgenError, listed
from quizgen.question.loading.bank import Bank
from quizgen.question.loading.editions import first_bank
from quizgen.question.runs.sampling import draw, input_names
from quizgen.question.template import Template

_SAMPLES = 12


def with_labels_settled(paper: Paper, bank: Bank) -> Paper:
    """The paper, with an item's name for each label that has moved. Raises where it could mean two items."""
    slots = []
    for number, slot in enumerate(paper.question, 1):
        labels = [key for key in (*slot.drop, *slot.tolerances) if key[:1].isdigit()]
        meant: dict[str, str] = {}
        for name in _bundled(slot, bank) if labels else ():
            then, now = (_names(edition.templates[name], slot, number) for edition in (first_bank(), bank))
            for label in labels:
                if label in then and then[label] != now.get(label):
                    meant[label] = _meant(label, name, then[label], now, slot, number)
        drop = [meant.get(key, key) for key in slot.drop]
        tolerances = {meant.get(key, key): text for key, text in slot.tolerances.items()}
        slots.append(slot.model_copy(update={"drop": drop, "tolerances": tolerances}))
    return paper.model_copy(update={"question": slots})


def _bundled(slot: Slot, bank: Bank) -> list[str]:
    return [
        name
        for name, each in bank.templates.items()
        if (name in (slot.template, *(slot.pool or ())) or each.topic == slot.topic)
        and name in bank.sources
        and bank.sources[name].bundled
        and name in first_bank().templates
    ]


def _names(template: Template, slot: Slot, number: int) -> dict[str, set[str]]:
    """The items that each label stands for; it can differ between variants."""
    fixed = {name: value for name, value in slot.set.items() if name in input_names(template)}
    names: dict[str, set[str]] = {}
    for seed in range(_SAMPLES):
        for item in draw(template, seed, fixed).variant.items:
            names.setdefault(f"{number}{item.label}", set()).add(item.name)
    return names


def _meant(
    label: str, template: str, was: set[str], now: Mapping[str, set[str]], slot: Slot, number: int
) -> str:
    if slot.template and len(was) == 1 and label not in now:
        return min(was)
    today = f"is now {listed(map(repr, sorted(now[label])))}" if label in now else "is no longer there"
    raise QuizgenError(
        f"question {number}: in '{template}', {label} used to be {listed(map(repr, sorted(was)))}, and "
        f"{today}. Write the name of the item that you mean in place of the label."
    )
