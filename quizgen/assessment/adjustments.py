"""Adjustments to a mark after marking: a late penalty, a student's circumstances, and rounding.

All of them are worked in exact fractions and in per cent of the marks available, so a penalty of 10 takes 65%
to 55%. None changes a script's own marks.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import floor
from typing import Literal

from quizgen.errors import QuizgenError

SetAside = Literal["excused", "deferred"]
CircumstanceKind = Literal["excused", "deferred", "penalised", "capped"]
StepKind = Literal["scaled", "late", "penalised", "capped", "resit cap"]


@dataclass(frozen=True, slots=True)
class Circumstance:
    kind: CircumstanceKind
    reason: str
    amount: Decimal = Decimal(0)
    """A penalty's percentage points, or a cap's percentage."""

    def replaces(self, other: "Circumstance") -> bool:
        """Say whether a student cannot have both: they have one of each kind, and are excused or deferred."""
        return self.kind == other.kind or {self.kind, other.kind} == {"excused", "deferred"}


@dataclass(frozen=True, slots=True)
class Step:
    """One adjustment, with the percentage before and after it."""

    kind: StepKind
    amount: Decimal
    before: Fraction
    after: Fraction
    reason: str = ""


def exact(number: float | Decimal) -> Fraction:
    """Return a number as it is written, and not as a float holds it.

    >>> exact(0.1)
    Fraction(1, 10)
    """
    return Fraction(Decimal(str(number)))


def percentage(mark: float | Decimal, out_of: float | Decimal) -> Fraction:
    return 100 * exact(mark) / exact(out_of) if out_of else Fraction(0)


def marks_of(percent: Fraction, out_of: float) -> float:
    """Return a percentage as marks, to the four decimals to which all marks are kept."""
    return float(rounded(percent * exact(out_of) / 100, 4))


def rounded(number: Fraction, decimals: int) -> Decimal:
    """Return a number to so many decimal places. A half goes up.

    >>> rounded(Fraction(139, 2), 0), rounded(Fraction(2, 3), 2)
    (Decimal('70'), Decimal('0.67'))
    """
    return Decimal(floor(number * 10**decimals + Fraction(1, 2))).scaleb(-decimals)


def figure(number: Fraction | Decimal, decimals: int = 2) -> str:
    """Return a number for people to read, with no zeros after its last decimal."""
    return f"{rounded(Fraction(number), decimals).normalize():f}"


def cut_short(percent: Fraction) -> Decimal:
    """Return a mark before rounding to four decimals. It is cut, so that it never seems to round wrongly."""
    return Decimal(floor(percent * 10_000)).scaleb(-4)


def in_full(percent: Fraction) -> str:
    """Return a percentage for a sum that somebody may check.

    >>> in_full(Fraction(200, 3)), in_full(Fraction(135, 2))
    ('66.6666…', '67.5')
    """
    short = cut_short(percent)
    return figure(short, 4) if Fraction(short) == percent else f"{short}…"


def read_percentage(text: str, what: str) -> Decimal:
    typed = text.strip().removesuffix("%").strip().replace(",", ".")
    if not re.fullmatch(r"[0-9]{1,3}(\.[0-9]{1,2})?", typed) or Decimal(typed) > 100:
        raise QuizgenError(f"Give {what} as a number from 0 to 100, with at most two decimals.")
    return Decimal(typed)


def set_aside(circumstances: Iterable[Circumstance]) -> SetAside | None:
    """Say whether the work is excused or deferred, so that it has no mark whatever was handed in."""
    for circumstance in circumstances:
        if circumstance.kind in ("excused", "deferred"):
            return circumstance.kind
    return None


def deductions(percent: Fraction, late: Decimal, circumstances: Sequence[Circumstance]) -> list[Step]:
    """Return the steps that apply to a percentage: the late penalty, a penalty of their own, then a cap."""
    steps = []
    if late:
        steps.append(Step("late", late, percent, _less(percent, late)))
    for penalty in (found for found in circumstances if found.kind == "penalised"):
        before = outcome(percent, steps)
        steps.append(Step("penalised", penalty.amount, before, _less(before, penalty.amount), penalty.reason))
    for cap in (found for found in circumstances if found.kind == "capped"):
        before = outcome(percent, steps)
        steps.append(Step("capped", cap.amount, before, min(before, Fraction(cap.amount)), cap.reason))
    return steps


def outcome(percent: Fraction, steps: Sequence[Step]) -> Fraction:
    """Return the percentage that is left after the steps."""
    return steps[-1].after if steps else percent


def _less(percent: Fraction, points: Decimal) -> Fraction:
    return max(percent - Fraction(points), Fraction(0))


def step_words(step: Step) -> str:
    """Return a step as a sentence, without its reason."""
    amount = figure(step.amount)
    points = f"{amount} percentage point{'' if step.amount == 1 else 's'}"
    what = {
        "scaled": "Scaled",
        "late": f"Late, less {points}",
        "penalised": f"Penalised by {points}",
        "capped": f"Capped at {amount}%",
        "resit cap": f"Capped at {amount}% as a resit",
    }[step.kind]
    if step.before == step.after:
        return f"{what}, which changes nothing."
    return f"{what}: {figure(step.before)}% to {figure(step.after)}%."


def circumstance_words(circumstance: Circumstance) -> str:
    """Return a circumstance in a few words, without its reason."""
    amount = figure(circumstance.amount)
    return {
        "excused": "Excused",
        "deferred": "Deferred",
        "penalised": f"Penalised by {amount} percentage point{'' if circumstance.amount == 1 else 's'}",
        "capped": f"Capped at {amount}%",
    }[circumstance.kind]
