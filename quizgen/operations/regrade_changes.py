"""What a regrade changes in the paper, as codes with values, and the words for them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal

from quizgen.assessment.amendments import Change
from quizgen.assessment.exam import Exam
from quizgen.assessment.paper import Paper
from quizgen.errors import plural
from quizgen.items import Item, Keyed, Number
from quizgen.items.number.tolerance import DEFAULT, Tolerance
from quizgen.render.terminal.plain import band_text
from quizgen.units.conversion import pretty

_WORDS = {
    "dropped": "{item} is dropped from the total. It was worth {old:g}.",
    "restored": "{item} is put back, and is worth {new:g}.",
    "worth": "{item} is worth {new:g}, not {old:g}. A person's marks for it are rescaled.",
    "key": "The model answer to {item} changes on {papers}: on one, from {old} to {new}.",
    "band": "The band of {item} is {band}. For a key of {key} it accepts {new}, in place of {old}.",
    "wide_band": "The band of {item} is so wide that it accepts zero. For a percentage, write the % sign.",
    "routes": "The other methods or the slips of {item} change.",
    "rule": "The paper's {name} changes from {old} to {new}.",
    "rule_entry": "The paper's {name} change for {key}.",
    "rules": "This exam was made with an earlier quizgen. Today's marking rules now apply to it.",
    "template": "The question '{name}' is replaced by {version}.",
    "constant": "In question {question}, {name} is {new}, not {old}. The papers did not show it.",
    "unit": "In question {question}, {name} is converted to its new unit, so that {old} becomes {new}.",
    "printed": (
        "In question {question}, {name} stays {old} and does not become {new}, because the paper showed it "
        "and candidates worked from it."
    ),
    "unrecorded": (
        "The exam had no record of the results that '{name}' printed, so they were worked out again. If the "
        "correction changed them, mark by hand those who used the printed ones."
    ),
}
_WARNINGS = ("wide_band", "printed", "rules", "unrecorded")
_SHOWN_BY_ITEM = {"question", "bank", "tolerance"}


def worded(change: Change) -> str:
    return _WORDS[change.code].format(**change.values)


def is_warning(change: Change) -> bool:
    """Say whether the change may not be what the lecturer meant."""
    return change.code in _WARNINGS


def paper_changes(old: Exam, new: Exam) -> list[Change]:
    """Return what differs in the rules and in each item, with one candidate's numbers for an example."""
    found: dict[tuple[str, str], Change] = {}
    papers: Counter[tuple[str, str]] = Counter()
    for who, entry in new.entries.items():
        for was, now in zip(old.entries[who].items(), entry.items(), strict=True):
            for code, values in _item_changes(was, now) if was != now else ():
                found.setdefault((now.label, code), Change(code, {"item": now.label, **values}))
                papers[now.label, code] += 1
    for key, change in found.items():
        change.values["papers"] = plural(papers[key], "paper")
    rules = [Change("rules", {})] if old.rules < new.rules else []
    return [*rules, *_rule_changes(old.paper, new.paper), *found.values()]


def _item_changes(old: Item, new: Item) -> Iterator[Change]:
    if old.marks != new.marks:
        code = "dropped" if new.dropped else "restored" if old.dropped else "worth"
        yield Change(code, {"old": old.marks, "new": new.marks})
    if isinstance(old, Keyed) and isinstance(new, Keyed) and _key(old) != _key(new):
        yield Change("key", {"old": _key(old), "new": _key(new)})
    if not (isinstance(old, Number) and isinstance(new, Number)):
        return
    if (old.band(new.value), old.condition) != (new.band(), new.condition):
        band = "a condition" if new.condition else _band(new.tolerances or (DEFAULT,), new.unit)
        yield Change("band", {"band": band, "key": _key(new), "old": band_text(old), "new": band_text(new)})
        if new.value and new.matches(Decimal(0)):
            yield Change("wide_band", {})
    if old.key() == new.key() and (old.methods, old.slips) != (new.methods, new.slips):
        yield Change("routes", {})


def _rule_changes(old: Paper, new: Paper) -> Iterator[Change]:
    before, after = (paper.model_dump(mode="json", exclude=_SHOWN_BY_ITEM) for paper in (old, new))
    for key, now in after.items():
        was, name = before[key], key.replace("_", " ")
        if isinstance(now, dict) and isinstance(was, dict):
            changed = (entry for entry in {**was, **now} if was.get(entry) != now.get(entry))
            yield from (Change("rule_entry", {"name": name, "key": entry}) for entry in changed)
        elif was != now:
            yield Change("rule", {"name": name, "old": _setting(was), "new": _setting(now)})


def _setting(value: object) -> str:
    return "the default" if value is None else f"{value:g}" if isinstance(value, float) else repr(value)


def _band(tolerances: Sequence[Tolerance], unit: str) -> str:
    def one(tolerance: Tolerance) -> str:
        if tolerance.kind == "relative":
            return f"±{(tolerance.amount * 100).normalize():f}%"
        if tolerance.kind == "absolute":
            return f"±{tolerance.amount:f} {'points' if unit == '%' else pretty(unit)}".strip()
        return f"{tolerance.amount} {tolerance.kind}"

    return " or ".join(map(one, tolerances))


def _key(item: Keyed) -> str:
    key = item.key()
    return f"{float(key):.6g}" if isinstance(key, Decimal) else key
