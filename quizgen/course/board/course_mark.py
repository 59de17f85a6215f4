"""One student's mark for the course, worked out from their work by the scheme. It reads and stores nothing.

The steps are, in order: each assessment as a percentage; its scaling; its late penalty, penalty and cap; a
resit in place of its first sitting; each component's mean; the weighted mean of those; a penalty or cap on
the whole course; and one rounding. All before the rounding is in exact fractions.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from quizgen.assessment.adjustments import (
    Circumstance,
    Step,
    deductions,
    outcome,
    percentage,
    rounded,
    set_aside,
)
from quizgen.course.board.scheme import Component, Resit, Scheme

Status = Literal["marked", "absent", "excused", "deferred", "awaited"]
"""Work is awaited until it has a mark or can no longer get one. Only then is a student absent."""


@dataclass(frozen=True, slots=True)
class Work:
    """What is on record for one student in one assessment or column."""

    status: Status
    mark: Decimal | None = None
    out_of: Decimal = Decimal(0)
    final: bool = True
    late: Decimal = Decimal(0)
    circumstances: tuple[Circumstance, ...] = ()
    can_write: bool = False
    """They have handed nothing in, and still could."""


@dataclass(frozen=True, slots=True)
class Sitting:
    """One student's work in one assessment, with its adjustments."""

    name: str
    work: Work
    status: Status
    steps: tuple[Step, ...] = ()
    counts: bool = False
    """It is the sitting that stands, and is among the best if only those count."""

    @property
    def raw(self) -> Fraction | None:
        """The percentage before any adjustment. Work that is set aside can have one, which does not count."""
        return None if self.work.mark is None else percentage(self.work.mark, self.work.out_of)

    @property
    def percent(self) -> Fraction | None:
        return outcome(self.raw or Fraction(0), self.steps) if self.status == "marked" else None

    @property
    def is_final(self) -> bool:
        return self.status == "excused" or (self.work.final and self.status not in ("deferred", "awaited"))


@dataclass(frozen=True, slots=True)
class ComponentMark:
    name: str
    weight: Fraction
    """In per cent. It is more than the scheme's where another component is wholly excused."""
    percent: Fraction | None
    """It is None if all its work is excused."""
    sittings: tuple[Sitting, ...]
    waits_for: tuple[str, ...]
    """The assessments that keep it from being final, other than by a deferral."""
    is_deferred: bool

    @property
    def status(self) -> Status:
        if self.percent is None or self.is_deferred:
            return "deferred" if self.is_deferred else "excused"
        if any(sitting.counts and sitting.status == "marked" for sitting in self.sittings):
            return "marked"
        return "awaited" if self.waits_for else "absent"


@dataclass(frozen=True, slots=True)
class CourseMark:
    status: Status
    components: tuple[ComponentMark, ...]
    raw: Fraction | None
    """What the first sittings would give with no scaling, penalty or cap."""
    weighted: Fraction | None
    circumstances: tuple[Circumstance, ...]
    """Those that concern the whole course."""
    steps: tuple[Step, ...]
    mark: Decimal | None
    """Only a student who is excused from everything has none. Absent or deferred work adds nothing to it."""
    grade: str
    borderline: str
    """The grade that the mark just misses."""

    @property
    def unrounded(self) -> Fraction | None:
        return None if self.weighted is None else outcome(self.weighted, self.steps)

    @property
    def sittings(self) -> list[Sitting]:
        return [sitting for component in self.components for sitting in component.sittings]

    @property
    def waits_for(self) -> list[str]:
        if set_aside(self.circumstances):
            return []
        return [name for component in self.components if component.weight for name in component.waits_for]

    @property
    def final(self) -> bool:
        return self.status != "deferred" and not self.waits_for


def course_mark(
    scheme: Scheme, work: Mapping[str, Work], circumstances: Sequence[Circumstance] = ()
) -> CourseMark:
    """Return a student's mark, from their ``work`` by name and their circumstances in the whole course."""
    components = _reweighted([_component(scheme, component, work) for component in scheme.components])
    status = set_aside(circumstances) or _status(components)
    if status == "excused":
        return CourseMark(status, components, None, None, tuple(circumstances), (), None, "Excused", "")
    weighted = _weighted_mean([(component.weight, component.percent) for component in components])
    raw = _weighted_mean(
        [(mark.weight, _raw(rule, mark)) for rule, mark in zip(scheme.components, components, strict=True)]
    )
    steps = tuple(deductions(weighted, Decimal(0), circumstances)) if status != "absent" else ()
    mark = rounded(outcome(weighted, steps), scheme.decimals)
    if status == "marked":
        grade, borderline = scheme.grade(mark), scheme.borderline(mark)
    else:
        grade, borderline = "" if status == "awaited" else status.capitalize(), ""
    return CourseMark(status, components, raw, weighted, tuple(circumstances), steps, mark, grade, borderline)


def with_circumstances(
    scheme: Scheme, mark: CourseMark, name: str, wanted: Sequence[Circumstance]
) -> CourseMark:
    """Return what a mark would be with other circumstances in one assessment or, with no name, the course."""
    work = {sitting.name: sitting.work for sitting in mark.sittings}
    if name in work:
        work[name] = replace(work[name], circumstances=tuple(wanted))
    return course_mark(scheme, work, mark.circumstances if name else wanted)


def _sitting(scheme: Scheme, name: str, work: Work) -> Sitting:
    """Return a sitting with its scaling and its deductions. Work with no mark has neither."""
    sitting = Sitting(name, work, set_aside(work.circumstances) or work.status)
    if (raw := sitting.percent) is None:
        return sitting
    steps = []
    if scaling := scheme.scalings.get(name):
        steps.append(Step("scaled", scaling.multiply, raw, scaling.applied(raw)))
    steps += deductions(outcome(raw, steps), work.late, work.circumstances)
    return replace(sitting, steps=tuple(steps))


def _with_resits(
    scheme: Scheme, name: str, work: Mapping[str, Work]
) -> tuple[list[Sitting], Sitting, list[str]]:
    """Return an assessment's sittings, the one that stands, and the names of those that are not settled."""
    first = standing = _sitting(scheme, name, work[name])
    sittings, deferred = [first], None
    unsettled = [] if first.is_final or first.status == "deferred" else [name]
    for resit_name, rule in scheme.resits_of(name).items():
        resit = _sitting(scheme, resit_name, work[resit_name])
        is_first_try = standing.status in ("excused", "deferred")
        sittings.append(resit := resit if is_first_try else _capped(resit, rule))
        if resit.status == "deferred":
            deferred = resit
        elif resit.status == "marked":
            deferred = None
            if rule.counts == "last" or _is_better(resit, standing):
                standing = resit
        if _could_move(resit, rule, standing):
            unsettled.append(resit_name)
    return sittings, deferred or standing, unsettled


def _capped(resit: Sitting, rule: Resit) -> Sitting:
    if rule.cap is None or resit.percent is None:
        return resit
    step = Step("resit cap", rule.cap, resit.percent, min(resit.percent, Fraction(rule.cap)))
    return replace(resit, steps=(*resit.steps, step))


def _is_better(resit: Sitting, standing: Sitting) -> bool:
    return standing.percent is None or (resit.percent or 0) > standing.percent


def _could_move(resit: Sitting, rule: Resit, standing: Sitting) -> bool:
    """Say whether a resit that is being marked, or that they can still write, could move their mark."""
    if resit.status == "marked":
        return not resit.is_final
    if resit.status != "awaited" or not resit.work.can_write:
        return False
    ceiling = Fraction(100 if rule.cap is None else rule.cap)
    return rule.counts == "last" or standing.percent is None or standing.percent < ceiling


def _component(scheme: Scheme, component: Component, work: Mapping[str, Work]) -> ComponentMark:
    found = [_with_resits(scheme, name, work) for name in component.assessments]
    required = [standing for _, standing, _ in found if standing.status != "excused"]
    ranked = sorted(required, key=lambda sitting: (sitting.percent is None, -(sitting.percent or 0)))
    counted = ranked[: component.best]
    names = {sitting.name for sitting in counted}
    return ComponentMark(
        component.name,
        Fraction(component.weight),
        _mean([sitting.percent for sitting in counted]),
        tuple(replace(one, counts=one.name in names) for sittings, _, _ in found for one in sittings),
        tuple(name for _, _, unsettled in found for name in unsettled),
        any(sitting.status == "deferred" for sitting in required),
    )


def _raw(rule: Component, component: ComponentMark) -> Fraction | None:
    firsts = [one for one in component.sittings if one.name in rule.assessments and one.status != "excused"]
    marks = [(one.raw if one.status == "marked" else None) or Fraction(0) for one in firsts]
    return _mean(sorted(marks, reverse=True)[: rule.best])


def _mean(percents: Sequence[Fraction | None]) -> Fraction | None:
    """Return the mean, in which work with no mark counts as nothing."""
    return Fraction(sum(percent or 0 for percent in percents), len(percents)) if percents else None


def _reweighted(components: Sequence[ComponentMark]) -> tuple[ComponentMark, ...]:
    """Share out the weight of any component that is wholly excused among the rest, in proportion."""
    left = sum(component.weight for component in components if component.percent is not None)
    return tuple(
        replace(one, weight=one.weight * 100 / left if left and one.percent is not None else Fraction(0))
        for one in components
    )


def _weighted_mean(pairs: Sequence[tuple[Fraction, Fraction | None]]) -> Fraction:
    return sum((weight * (percent or 0) for weight, percent in pairs), Fraction(0)) / 100


def _status(components: Sequence[ComponentMark]) -> Status:
    weighed = [component for component in components if component.weight]
    if not weighed:
        return "excused"
    if any(component.is_deferred for component in weighed):
        return "deferred"
    if any(sitting.status == "marked" for component in weighed for sitting in component.sittings):
        return "marked"
    return "awaited" if any(component.waits_for for component in weighed) else "absent"
