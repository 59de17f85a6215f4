"""Choosing a ten-minute set by spaced repetition.

A set takes, in turn: the mistakes that have waited longest, one part of the topic that has gone longest
unseen, and parts of methods that are drawn by how much the student needs them.
"""

import math
import random
from collections.abc import Callable, Iterable, Sequence
from statistics import fmean

from quizgen.practice.catalogue import SinglePart, method_of, parts_of
from quizgen.practice.progress import Progress
from quizgen.practice.record import Record
from quizgen.question.template import Template

MINUTES = 10
_FOR_MISTAKES, _ENOUGH, _LONGEST = 7, 9, 12
"""Minutes: the most that mistakes take, when a set is full, and what it may run to."""
_MOST_PARTS, _MOST_OF_A_QUESTION = 6, 2
_NEGLECTED = 3 * 86400
"""A topic that has not been met for this many seconds is owed a part."""
_LATEST = 8
"""A method's weakness is the share of the marks that this many of its latest tries lost."""
_KNOWN, _UNTRIED, _DUE, _WEAK = 0.02, 1.0, 0.15, 20.0
"""What a method's weight starts from, and what is added if it is new, due again, or wholly wrong."""


def choose_set(
    templates: Iterable[Template],
    progress: Progress,
    record: Record,
    now: float,
    chance: random.Random,
    is_offered: Callable[[SinglePart], bool] = lambda _: True,
) -> list[SinglePart]:
    """Return about ten minutes of parts. ``is_offered`` is asked only about the parts that come up."""
    chooser = _Chooser(list(templates), progress, now, chance, is_offered)
    chooser.take_mistakes()
    chooser.take_neglected_topic()
    chooser.fill(record)
    return chooser.chosen


class _Chooser:
    def __init__(
        self,
        templates: Sequence[Template],
        progress: Progress,
        now: float,
        chance: random.Random,
        is_offered: Callable[[SinglePart], bool],
    ) -> None:
        self._templates = {template.name: template for template in templates}
        self._progress, self._now, self._chance, self._is_offered = progress, now, chance, is_offered
        self.chosen: list[SinglePart] = []
        self._lost: dict[str, list[float]] = {}
        """The share of its marks that each try lost, by method."""
        for attempt in progress.tries:
            if template := self._templates.get(attempt.template):
                self._lost.setdefault(method_of(template), []).append(attempt.lost / attempt.out_of)

    @property
    def _minutes(self) -> float:
        return sum(part.minutes for part in self.chosen)

    def take_mistakes(self) -> None:
        waiting = ((part.due, key) for key, part in self._progress.parts.items() if part.is_open_mistake)
        for _, (name, item) in sorted(waiting):
            template = self._templates.get(name)
            if template and (part := parts_of(template).get(item)) and self._is_offered(part):
                if self.chosen and self._minutes + part.minutes > _FOR_MISTAKES:
                    return
                if self._is_new(part) and self._count(template) < _MOST_OF_A_QUESTION:
                    self.chosen.append(part)

    def take_neglected_topic(self) -> None:
        last_seen = {template.topic: -math.inf for template in self._templates.values()}
        for attempt in self._progress.tries:
            if template := self._templates.get(attempt.template):
                last_seen[template.topic] = attempt.time
        for part in self.chosen:
            last_seen[part.template.topic] = self._now
        for topic in sorted(last_seen, key=lambda topic: (last_seen[topic], self._chance.random())):
            if self._now - last_seen[topic] < _NEGLECTED:
                return
            if self._take_one([own for own in self._templates.values() if own.topic == topic]):
                return

    def fill(self, record: Record) -> None:
        methods: dict[str, list[Template]] = {}
        for template in self._templates.values():
            methods.setdefault(method_of(template), []).append(template)
        weights = self._weights(methods, record)
        # A course with few questions must fill its set from them.
        most_of_one = max(_MOST_OF_A_QUESTION, _MOST_PARTS // max(1, len(self._templates)))
        while weights and self._minutes < _ENOUGH and len(self.chosen) < _MOST_PARTS:
            (method,) = self._chance.choices(list(weights), list(weights.values()))
            if not self._take_one(methods[method], most_of_one):
                del weights[method]

    def _weights(self, methods: dict[str, list[Template]], record: Record) -> dict[str, float]:
        due = {name for (name, _), part in self._progress.parts.items() if part.due <= self._now}
        weights = {}
        for method, templates in methods.items():
            if method in self._lost:
                weight = _WEAK * fmean(self._lost[method][-_LATEST:]) ** 2
            else:
                # The topic's score is all that is known, and may be from before tries were kept.
                _, score = record.topics.get(templates[0].topic, (0, 1.0))
                weight = _UNTRIED * (2 - score)
            is_due = any(template.name in due for template in templates)
            weights[method] = _KNOWN + weight + (_DUE if is_due else 0)
        return weights

    def _take_one(self, templates: Sequence[Template], most_of_one: int = _MOST_OF_A_QUESTION) -> bool:
        """Add the most pressing part of these questions that fits, and say whether there was one."""
        fitting = [
            part
            for template in templates
            if self._count(template) < most_of_one
            for part in parts_of(template).values()
            if self._is_worth_asking(part)
            and self._is_new(part)
            and self._is_offered(part)
            and (not self.chosen or self._minutes + part.minutes <= _LONGEST)
        ]
        if fitting:
            self.chosen.append(min(fitting, key=self._urgency))
        return bool(fitting)

    def _is_worth_asking(self, part: SinglePart) -> bool:
        """Say whether it is a result that takes some work, or else has gone wrong before."""
        known = self._progress.parts.get(part.key)
        return (part.is_result and not part.is_verdict) or bool(known and known.mistakes)

    def _urgency(self, part: SinglePart) -> tuple[int, float]:
        """Rank in turn a mistake, a new method, what is due again, what is untried, and the rest."""
        known = self._progress.parts.get(part.key)
        if known is None:
            return (3 if method_of(part.template) in self._lost else 1), self._chance.random()
        if known.due <= self._now:
            return (0 if known.is_open_mistake else 2), known.due
        return 4, known.last

    def _count(self, template: Template) -> int:
        return sum(part.template is template for part in self.chosen)

    def _is_new(self, part: SinglePart) -> bool:
        """Say whether none of its boxes is in the set already."""
        boxes = {part.name, *part.steps}
        same = (other for other in self.chosen if other.template is part.template)
        return all(boxes.isdisjoint({other.name, *other.steps}) for other in same)
