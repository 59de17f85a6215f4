"""A paper as the builder's form holds it. No path and no code is ever taken from the form."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any

from flask import abort, request
from pydantic import ValidationError

from quizgen import limits
from quizgen.assessment.assemble import pool_of
from quizgen.assessment.paper import Paper, Slot, check_paper
from quizgen.assessment.placing import question_marks
from quizgen.course.folder import Course
from quizgen.course.questions import pictures
from quizgen.errors import QuizgenError
from quizgen.question.loading.bank import Bank
from quizgen.question.loading.totals import listed_totals
from quizgen.question.runs.sampling import draw
from quizgen.question.template import Template

COVER_LINES = {
    "subtitle": "Subtitle",
    "institution": "Institution",
    "date": "Date",
    "time_allowed": "Time allowed",
}
_COVER = (*COVER_LINES, "instructions", "logo", "page", "data_sheet")
_CHOICES = ("title", "style", "language", "choose", "look_at_working", "mark_step")
_USUAL_STEP = 0.5
_TICKS = ("answer_sheets", "large_print", "same_paper")
_PATHS = ("bank", "logo")


@dataclass(frozen=True, slots=True)
class Pick:
    """One question of the paper."""

    slot: Slot
    typed: str
    """The marks, as they stand in their box."""
    title: str
    own_marks: float | None
    """What it is worth if that box is empty. None if it cannot be drawn."""

    @property
    def carried(self) -> str:
        """What the form keeps of it, which includes any keys that were written by hand."""
        return self.slot.model_dump_json(exclude_defaults=True, exclude={"marks"})

    @property
    def marks(self) -> float | None:
        return _number(self.typed) if self.typed else self.own_marks


@dataclass(slots=True)
class PaperForm:
    fields: dict[str, Any]
    """The boxes, as they were typed or ticked."""
    picks: list[Pick] = field(default_factory=list)
    rules: dict[str, Any] = field(default_factory=dict)
    """The keys of a paper file that have no box."""

    @property
    def total(self) -> float | None:
        """The most that a student can earn."""
        marks, choose = [pick.marks for pick in self.picks], _number(self.fields["choose"])
        if None in marks:
            return None
        return round(sum(sorted(filter(None, marks), reverse=True)[: int(choose) if choose else None]), 4)

    def take_house_style(self, other: Paper) -> None:
        """What a lecturer would otherwise set again for every paper."""
        self.fields |= {"institution": other.institution, "page": other.page, "language": other.language}

    def rearrange(self, bank: Bank) -> None:
        """Do what the button that was pressed says."""
        if (name := request.form.get("add")) and len(self.picks) < limits.QUESTIONS:
            self.picks.append(_pick(Slot(template=name), "", bank, _number(self.fields["mark_step"])))
        for button, step in (("up", -1), ("down", 1), ("remove", None)):
            if 0 <= (place := request.form.get(button, -1, int)) < len(self.picks):
                pick = self.picks.pop(place)
                if step:
                    self.picks.insert(max(0, place + step), pick)

    def paper(self, course: Course, before: Paper | None) -> Paper:
        """``before`` is the draft as it was saved, whose own folders and logo are kept."""
        if not self.fields["title"]:
            raise QuizgenError("Give it a title.")
        if not self.picks:
            raise QuizgenError("Add at least one question from the bank.")
        for number, pick in enumerate(self.picks, 1):
            if pick.typed and not pick.marks:
                raise QuizgenError(
                    f"Give question {number} marks above 0 and up to 1000, or leave its box empty."
                )
        choose = self.fields["choose"]
        if choose not in ("", *map(str, range(1, len(self.picks) + 1))):
            raise QuizgenError(f"The number of questions that count must be from 1 to {len(self.picks)}.")
        if (look := self.fields["look_at_working"]) and not _number(look):
            raise QuizgenError(
                "Give the marks from which working is looked at as a number, or leave it empty."
            )
        if (step := self.fields["mark_step"]) and not _number(step):
            raise QuizgenError("Give the mark step as a number such as 0.5, or leave it empty.")
        slots = [pick.slot.model_dump() | {"marks": _number(pick.typed)} for pick in self.picks]
        banks = list(dict.fromkeys([str(course.questions), *(before.bank if before else ())]))
        numbers = {"look_at_working": _number(look), "mark_step": _number(step)}
        content = self.rules | self.fields | self.cover(course, before) | numbers
        return check_paper(
            content | {"choose": int(choose) if choose else None, "question": slots, "bank": banks},
            "The paper",
        )

    def cover(self, course: Course, before: Paper | None) -> dict[str, Any]:
        """What can still be changed once the papers are made."""
        logo, lines = self.fields["logo"], self.fields["instructions"].splitlines()
        logos = {name: str(course.questions / name) for name in pictures(course)}
        logos |= {Path(before.logo).name: before.logo} if before and before.logo else {}
        cover = {name: self.fields[name] for name in _COVER}
        return cover | {"logo": logos.get(logo), "instructions": list(filter(None, map(str.strip, lines)))}


def form_of(paper: Paper | None, bank: Bank, **fields: str) -> PaperForm:
    content = (paper or Paper(title="-", mark_step=_USUAL_STEP, question=[Slot(template="-")])).model_dump()
    boxes = {name: content[name] or "" for name in (*_COVER, *_CHOICES)} | {
        name: content[name] for name in _TICKS
    }
    boxes |= {"instructions": "\n".join(content["instructions"]), "logo": Path(boxes["logo"]).name}
    boxes |= {
        name: f"{boxes[name]:g}" for name in ("choose", "look_at_working", "mark_step") if boxes[name]
    } | fields
    slots = paper.question if paper else []
    picks = [
        _pick(slot, f"{slot.marks:g}" if slot.marks else "", bank, content["mark_step"]) for slot in slots
    ]
    return PaperForm(boxes, picks, _rules(paper.model_dump(exclude_defaults=True)) if paper else {})


def posted_form(bank: Bank) -> PaperForm:
    form = request.form
    boxes: dict[str, Any] = {name: form.get(name, "").strip() for name in (*_COVER, *_CHOICES)}
    boxes |= {
        name: boxes[name] or Paper.model_fields[name].default
        for name in ("style", "language", "page", "data_sheet")
    }
    try:
        slots = [Slot.model_validate_json(slot) for slot in form.getlist("slot")[: limits.QUESTIONS]]
        rules = _rules(dict(json.loads(form.get("rules") or "{}")))
        pairs = list(zip(slots, form.getlist("marks"), strict=True))
    except (ValidationError, ValueError, TypeError, RecursionError):
        abort(400, "The form was damaged. Open the page again.")
    picks = [_pick(slot, typed.strip(), bank, _number(boxes["mark_step"])) for slot, typed in pairs]
    return PaperForm(boxes | {name: name in form for name in _TICKS}, picks, rules)


def worth(template: Template, bank: Bank) -> float | None:
    """Its marks, or None if it cannot be drawn. Its preview then says why."""
    source = bank.sources.get(template.name)
    listed = _listed(source.tree) if source and source.bundled else {}
    return listed.get(template.name) or _drawn(template)


_listed = lru_cache(maxsize=4)(listed_totals)


@lru_cache(maxsize=1024)
def _drawn(template: Template, step: float = 0) -> float | None:
    try:
        return question_marks(draw(template, 0).variant, Slot(template=template.name), step)
    except QuizgenError:
        return None


def _rules(content: Mapping[str, Any]) -> dict[str, Any]:
    others = (*_COVER, *_CHOICES, *_TICKS, *_PATHS, "question")
    return {name: value for name, value in content.items() if name not in others}


def _pick(slot: Slot, typed: str, bank: Bank, step: float | None) -> Pick:
    try:
        pool = pool_of(slot, bank)
    except QuizgenError:
        return Pick(slot, typed, f"{slot.template or slot.topic or 'A pool'} (no longer in the bank)", None)
    title = (
        f"Any question on {slot.topic}" if slot.topic else ", or ".join(template.title for template in pool)
    )
    marks = {_drawn(template, step) if step else worth(template, bank) for template in pool}
    return Pick(slot, typed, title, marks.pop() if len(marks) == 1 else None)


def _number(typed: str) -> float | None:
    try:
        number = float(typed.replace(",", "."))
    except ValueError:
        return None
    return number if 0 < number <= 1000 else None
