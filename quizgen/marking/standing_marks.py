"""Which marks that were given before still stand when a script is marked again on the same paper.

A mark changes only when its answers, a person's decisions or its paper do. Marking again can give something
else for two other reasons, and neither may move a mark unseen:

- The question's template cannot be run just now. The earlier mark stands.
- A later release of quizgen judges the same answer differently. That is a correction. It is applied and
  listed, unless feedback has been released: then it is only proposed, and the earlier mark stands.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from quizgen.assessment.exam import CandidatePaper
from quizgen.assessment.paper import Paper
from quizgen.items import Item
from quizgen.marking.results import ItemMark, QuestionMarks, ScriptMarks
from quizgen.marking.scripts import Script, script_marks

MARKER_VERSION = 1
"""Raise this in a release whose marking can differ, so that stored marks are looked at again."""


class Correction(NamedTuple):
    old: ItemMark
    new: ItemMark


@dataclass(frozen=True, slots=True)
class Earlier:
    """The marks that a script was last given."""

    items: Mapping[str, ItemMark]
    by_earlier_release: bool
    proposed: Collection[str] = ()
    """The items that stand although a correction has been proposed."""


def with_standing_marks(
    entry: CandidatePaper,
    paper: Paper,
    script: Script,
    fresh: ScriptMarks,
    earlier: Earlier,
    *,
    released: bool,
) -> tuple[ScriptMarks, list[Correction]]:
    """Return the script's marks with those that stand put back, and the corrections made or proposed."""
    questions, corrections = [], []
    for variant, question in zip(entry.questions, fresh.questions, strict=True):
        items = list(question.items)
        if _is_unchanged(variant.items, question, script, earlier):
            for place, new in enumerate(question.items):
                old = earlier.items[new.item]
                if old.pending or old.by_person or new.item in script.decisions:
                    continue
                differs = new.pending or new.marks != old.marks
                if not question.followed:
                    items[place] = old
                elif differs and (earlier.by_earlier_release or new.item in earlier.proposed):
                    corrections.append(Correction(old, new))
                    if released or new.item in earlier.proposed:
                        items[place] = old
        questions.append(replace(question, items=tuple(items)))
    return script_marks(entry, paper, questions, script.holds), corrections


def _is_unchanged(items: tuple[Item, ...], question: QuestionMarks, script: Script, earlier: Earlier) -> bool:
    """Say whether the question's answers are as they were, and no decision has changed what carries on."""
    for item, new in zip(items, question.items, strict=True):
        old = earlier.items.get(new.item)
        if old is None or (old.typed, old.max) != (new.typed, new.max):
            return False
        decided = item.automatic and (old.by_person or new.item in script.decisions)
        if decided and question.followed and (old.verdict, old.marks) != (new.verdict, new.marks):
            return False
    return True
