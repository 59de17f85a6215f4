"""Checking scripts against the papers, to catch a row that is shifted or is under the wrong name.

Both checks need answers that are right for some other place, so a weak script passes them. They compare
floats roughly, and decide no mark.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import chain, takewhile

from quizgen.assessment.exam import CandidatePaper
from quizgen.items import Measured, Number

_LEADING = re.compile(r"[-+]?[0-9]*[.,]?[0-9]+(?:[eE][-+]?[0-9]+)?")
_CLOSE = 0.01
_ENOUGH = 3
"""Answers that must fit another place before it is more than chance."""
_SMALL_CLASS = 50
_CROWD = 30
"""Papers that share three values, beyond which those values point to nobody."""

Values = dict[str, float]
_Signature = tuple[str, int, int, int]


def misfits(
    scripts: Mapping[str, Mapping[str, str]], papers: Mapping[str, CandidatePaper]
) -> Iterator[tuple[str, list[str], str]]:
    """Each candidate whose script does not fit their paper, the labels that are in doubt, and why."""
    keys = {who: key_of(paper) for who, paper in papers.items()}
    index: dict[_Signature, list[str]] | None = None
    for who, script in scripts.items():
        if (key := keys.get(who)) is None:
            continue
        given = values_of(script)
        # Spelt out, since this runs for every answer of a year group.
        wrong = {
            label: value
            for label, value in given.items()
            if (right := key.get(label)) is None or not abs(value - right) <= _CLOSE * abs(right)
        }
        if len(wrong) < _ENOUGH:
            continue
        if shift := _shift(papers[who], key, given, wrong):
            labels, why = shift
            yield (
                who,
                [label for label in labels if label in script and (label in wrong or label not in given)],
                why,
            )
        elif 2 * len(wrong) > len(given):
            index = _index(keys) if index is None else index
            for other in _likely_owners(who, key, given, index):
                if _fits(papers[who], papers[other], keys[other], given, wrong, len(papers)):
                    why = (
                        f"These answers fit the paper of {other}, and not the candidate's own. Check the ID."
                    )
                    yield who, list(script), why
                    break


def fitted_papers(
    scripts: Mapping[str, Mapping[str, str]], papers: Mapping[str, CandidatePaper]
) -> dict[str, str]:
    """Return, for each script that is the answers to another candidate's paper, who that is."""
    keys: dict[str, Values] = {}
    index: dict[_Signature, list[str]] = {}
    found = {}
    for who, script in scripts.items():
        key, given = key_of(papers[who]), values_of(script)
        wrong = {label: value for label, value in given.items() if not _close(value, key.get(label))}
        if len(wrong) < _ENOUGH or 2 * len(wrong) <= len(given):
            continue
        if not keys:
            keys = {other: key_of(paper) for other, paper in papers.items()}
            index = _index(keys)
        # Misread digits can hide a script from the index, so a small class is searched whole.
        for other in keys if len(keys) <= _SMALL_CLASS else _likely_owners(who, key, given, index):
            if other != who and _fits(papers[who], papers[other], keys[other], given, wrong, len(papers)):
                found[who] = other
                break
    return found


def are_marks(scripts: Mapping[str, Mapping[str, str]], papers: Mapping[str, CandidatePaper]) -> bool:
    """Whether a class's answers look like the marks that someone gave for them."""
    count = right = 0
    for who in scripts.keys() & papers.keys():
        given = values_of(scripts[who])
        worth = {item.label: item.marks for item in papers[who].items()}
        if any(not 0 <= value <= worth.get(label, 0) or value % 0.25 for label, value in given.items()):
            return False
        count, right = count + len(given), right + count_right(scripts[who], key_of(papers[who]))
    return count >= _ENOUGH * _ENOUGH and 4 * right < count


def key_of(paper: CandidatePaper) -> Values:
    """The numeric keys. From a reading or a design on, a question's keys are only samples."""
    return {
        item.label: float(item.value)
        for question in paper.questions
        for item in takewhile(
            lambda item: not (isinstance(item, Measured) or item.condition), question.numbers()
        )
    }


def values_of(script: Mapping[str, str]) -> Values:
    """The number that each answer starts with."""
    values = {}
    for label, typed in script.items():
        try:
            values[label] = float(typed)
        except ValueError:
            if found := _LEADING.match(typed[:40]):
                values[label] = float(found[0].replace(",", "."))
    return values


def count_right(script: Mapping[str, str], key: Values) -> int:
    return sum(_close(value, key.get(label)) for label, value in values_of(script).items())


def _close(value: float, key: float | None) -> bool:
    return key is not None and abs(value - key) <= _CLOSE * abs(key)


def _shift(paper: CandidatePaper, key: Values, given: Values, wrong: Values) -> tuple[list[str], str] | None:
    """The labels from where a run of wrong answers are the right ones to their neighbours."""
    labels = [item.label for question in paper.questions for item in question.items]
    # Three places past either end hold no key, as does any item that is not a number.
    keys = [key.get(label, math.nan) for label in labels] + [math.nan] * 3
    bands = [_CLOSE * abs(key) for key in keys]
    misses = [(place, value) for place, label in enumerate(labels) if (value := wrong.get(label))]
    for step in (1, -1, 2, -2, 3, -3):
        hits = [(at, value) for at, value in misses if abs(value - keys[at - step]) <= bands[at - step]]
        # The same number in every box proves nothing.
        if len(hits) < _ENOUGH or len({value for _, value in hits}) < _ENOUGH:
            continue
        for (first, _), (last, _) in zip(hits, hits[_ENOUGH - 1 :], strict=False):
            if sum(label in given for label in labels[first : last + 1]) <= _ENOUGH + 1:
                start = hits[0][0]
                return labels[max(0, start - abs(step) - 1) :], (
                    f"From {labels[start]} on, the answers fit the items {abs(step)} "
                    f"{'before' if step > 0 else 'after'} their own, so the row may be shifted."
                )
    return None


def _signatures(values: Values) -> Iterator[_Signature]:
    """Each three neighbouring values, to about 4%, with the first one's label."""
    rough = [int(25 * math.log(abs(value))) if 0 < abs(value) < math.inf else 0 for value in values.values()]
    return zip(values, rough, rough[1:], rough[2:], strict=False)


def _index(keys: Mapping[str, Values]) -> dict[_Signature, list[str]]:
    index: dict[_Signature, list[str]] = defaultdict(list)
    for who, key in keys.items():
        for signature in _signatures(key):
            index[signature].append(who)
    return index


def _likely_owners(who: str, key: Values, given: Values, index: Mapping[_Signature, list[str]]) -> list[str]:
    """The few candidates worth comparing a script with, by a look-up, so that the whole check is linear."""
    in_order = {label: given[label] for label in key if label in given} | given
    found = [each for each in map(index.get, _signatures(in_order)) if each and len(each) <= _CROWD]
    votes = Counter(chain.from_iterable(found))
    return [other for other, _ in votes.most_common(3) if other != who]


def _fits(
    own: CandidatePaper, other: CandidatePaper, theirs: Values, given: Values, wrong: Values, class_size: int
) -> bool:
    """Whether a script is the answers to the ``other`` paper, whose key is ``theirs``."""
    fits = {label for label, value in given.items() if _close(value, theirs.get(label))}
    telling = fits & wrong.keys()
    only_own = len(given.keys() - wrong.keys() - fits)
    if len(telling) < _ENOUGH + 3 * only_own or 2 * len(fits) <= len(given):
        return False
    for item in own.items():
        if isinstance(item, Number) and item.label in telling:
            routes = (*item.methods, *item.slips)
            if any(_close(given[item.label], float(route.value)) for route in routes):
                telling.remove(item.label)
    # In a large class, one misread input can give someone else's numbers for a whole question.
    questions = sum(any(item.label in telling for item in question.items) for question in other.questions)
    is_spread = class_size <= _SMALL_CLASS or questions >= min(2, len(other.questions))
    return len(telling) >= _ENOUGH and is_spread
