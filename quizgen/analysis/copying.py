"""Scripts whose wrong answers are right for another candidate's paper, or are what another typed.

Papers are drawn independently, so another candidate's numbers owe nothing to an honest script. For a pair,
the odds are how much likelier their matches are by copying than by chance. By chance the odds average at
most one, so odds of k arise at most once in k tries (Markov's inequality), whichever items happen to match.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

from quizgen.analysis.class_values import ClassValues, three_figures
from quizgen.assessment.exam import Exam
from quizgen.items import Number
from quizgen.marking.results import ItemMark, Marks, QuestionMarks, ScriptMarks
from quizgen.question.question import to_figures
from quizgen.question.variant import Variant

LISTED_BELOW = 0.05
"""A script is listed if an honest class would give so strong a match less often than this."""
_EXACT, _NEAR, _MISSED = 0.8, 0.1, 0.1
"""How the answers of a copied question are taken to fall: to three figures, in the band, or elsewhere."""
_LOOKUPS = 1500
"""Index entries read for one script, rarest first. This is what keeps the search linear."""
_SHORTLIST = 4
_FEWEST_VOTES = 6
_SURE = 1e-300


@dataclass(frozen=True, slots=True)
class Match:
    item: str
    answer: float
    own_key: float
    their_key: float
    their_answer: float | None
    exact: bool
    """To three figures, and not only within the band."""
    with_key: bool
    """Right for the other's paper, and not only what the other typed."""


@dataclass(frozen=True, slots=True)
class Likeness:
    """Something for a person to look at. It is no proof, and changes no mark."""

    candidate: str
    other: str
    chance: float
    """The most often that a class of this size with no copying would give any match this strong."""
    matches: tuple[Match, ...]


class _Stray(NamedTuple):
    """An answer that its own paper does not explain."""

    item: Number
    value: float
    low: float
    high: float


class _Attempt(NamedTuple):
    template: str
    strays: list[_Stray]
    weight: float
    """Its share of the suspicion before any other paper is seen."""


def find_copying(exam: Exam, marks: Marks) -> tuple[Likeness, ...] | None:
    """The scripts to look at, the strongest first; None if everyone had the same paper."""
    if exam.paper.same_paper:
        return None
    search = _Search(exam, marks)
    found: dict[str, list[Likeness]] = defaultdict(list)
    for who, other in search.likely_pairs():
        forward = search.compare(who, other)
        if forward.chance < LISTED_BELOW:
            # A source's own errors match the copy too. The paper that the numbers fit tells them apart.
            backward = search.compare(other, who)
            taken = min(forward, backward, key=_rank)
            found[taken.candidate].append(replace(taken, chance=min(forward.chance, backward.chance)))
    listed = (min(matches, key=_rank) for matches in found.values())
    return tuple(sorted(listed, key=lambda likeness: (likeness.chance, likeness.candidate)))


def _rank(likeness: Likeness) -> tuple[int, float, str]:
    return -sum(match.with_key for match in likeness.matches), likeness.chance, likeness.candidate


class _Search:
    def __init__(self, exam: Exam, marks: Marks) -> None:
        scripts = {script.candidate: script for script in marks.scripts}
        papers: dict[str, dict[str, tuple[Variant, QuestionMarks | None]]] = defaultdict(dict)
        for who, entry in exam.entries.items():
            for n, variant in enumerate(entry.questions):
                question = scripts[who].questions[n] if who in scripts else None
                papers[_place(entry.questions, n)][who] = variant, question
        self._values = {template: ClassValues(each) for template, each in papers.items()}
        self._attempts = {
            who: list(_attempts(exam.entries[who].questions, script)) for who, script in scripts.items()
        }
        # Every script, every set of its questions and every other candidate is a chance to be unlucky.
        weights = (math.prod(1 + match.weight for match in own) - 1 for own in self._attempts.values())
        self._tries = sum(weights) * (len(exam.entries) - 1)

    def likely_pairs(self) -> Iterator[tuple[str, str]]:
        """Each script with the few candidates who hold most of its stray answers."""
        for who, attempts in self._attempts.items():
            votes = self._votes(attempts)
            del votes[who]
            shortlist = sorted((-count, other) for other, count in votes.items() if count >= _FEWEST_VOTES)
            for _, other in shortlist[:_SHORTLIST]:
                if self.compare(who, other, roughly=True).chance < LISTED_BELOW:
                    yield who, other

    def _votes(self, attempts: Sequence[_Attempt]) -> Counter[str]:
        """Count each candidate's votes: two for holding an answer to three figures, one within the band."""
        lookups: list[tuple[Sequence[str], range, int]] = []
        for attempt in attempts:
            for stray in attempt.strays:
                column = self._values[attempt.template].columns[stray.item.name]
                alike = column.alike(stray.value)
                lookups += [(alike, range(len(alike)), 2), (column.in_order, column.between(*stray[2:]), 1)]
        votes: Counter[str] = Counter()
        left = _LOOKUPS
        for holders, places, weight in sorted(lookups, key=lambda lookup: len(lookup[1])):
            if (left := left - len(places)) < 0:
                break
            votes.update(list(holders[places.start : places.stop]) * weight)
        return votes

    def compare(self, who: str, other: str, *, roughly: bool = False) -> Likeness:
        """Return how like another candidate's paper a script is.

        ``roughly`` takes items as independent, which is quick and can only overstate the case.
        """
        log_odds = 0.0
        matches: list[Match] = []
        for attempt in self._attempts.get(who, ()):
            odds, matched = _question_odds(self._values[attempt.template], attempt.strays, other, roughly)
            log_odds += math.log1p(attempt.weight * odds)
            if odds > 1:
                matches += matched
        odds = math.expm1(min(log_odds, -math.log(_SURE)))
        return Likeness(who, other, min(1.0, self._tries / odds) if odds else 1.0, tuple(matches))


def _place(variants: Sequence[Variant], n: int) -> str:
    """The template's name, numbered so that its second use on a paper is kept apart from its first."""
    return (
        f"{variants[n].template} {sum(variant.template == variants[n].template for variant in variants[:n])}"
    )


def _attempts(variants: Sequence[Variant], script: ScriptMarks) -> Iterator[_Attempt]:
    seen = set()
    for n, (variant, question) in enumerate(zip(variants, script.questions, strict=True)):
        strays = []
        for item, mark in zip(variant.items, question.items, strict=True):
            if isinstance(item, Number) and isinstance(mark.read, Decimal) and _unexplained(mark):
                value = float(mark.read)
                # Two people may both guess 1 or 50, or fill every box with 999.
                if to_figures(value, 1) != value and value not in seen:
                    seen.add(value)
                    low, high = item.band(mark.read)
                    strays.append(_Stray(item, value, float(low), float(high)))
        if strays:
            # Most of a copied question is stray, and little of an honest one. Any weight is sound, so
            # long as it comes from this script alone; a good one only finds more.
            share = len(strays) / len(variant.numbers())
            yield _Attempt(_place(variants, n), strays, min(share / 0.6, 1) ** 6 / (2 * len(variants)))


def _unexplained(mark: ItemMark) -> bool:
    """Say whether an answer's own paper fails to explain it.

    A named slip, or a value carried from an earlier one, comes from the candidate's own paper.
    """
    return mark.unexplained


def _question_odds(
    values: ClassValues, strays: Sequence[_Stray], other: str, roughly: bool
) -> tuple[float, list[Match]]:
    matched: dict[str, Match] = {}
    odds = {True: 1.0, False: 1.0}
    for stray in strays:
        name = stray.item.name
        column = values.columns[name]
        if other not in column.keys or not (
            match := _match(stray, column.keys[other], column.typed.get(other))
        ):
            odds[False] *= _MISSED
            continue
        # The candidate holds their own answer, and is not counted.
        holders = len(column.alike(stray.value) if match.exact else column.between(stray.low, stray.high)) - 1
        chances = [max(holders, 1) / (len(column.keys) - 1)]
        if not roughly:
            # The other's keys say nothing of the errors that they went on to make.
            linked = (earlier for earlier, each in matched.items() if each.with_key == match.with_key)
            chances += [values.follows(earlier, name, match.exact) for earlier in linked]
        odds[match.with_key] *= (_EXACT if match.exact else _NEAR) / max(chances)
        matched[name] = match
    if not roughly and (keys := tuple(name for name, match in matched.items() if match.with_key)):
        # One misread input can turn a paper into another's, and then every key matches at once.
        odds[True] = min(odds[True], 1 / max(values.coincide(keys), values.same_inputs(other), _SURE))
    return odds[True] * odds[False], list(matched.values())


def _match(stray: _Stray, key: float, typed: float | None) -> Match | None:
    held = [key] if typed is None else [key, typed]
    exact = three_figures(stray.value) in map(three_figures, held)
    if not (exact or any(stray.low <= value <= stray.high for value in held)):
        return None
    with_key = stray.low <= key <= stray.high or three_figures(key) == three_figures(stray.value)
    return Match(stray.item.label, stray.value, float(stray.item.value), key, typed, exact, with_key)
