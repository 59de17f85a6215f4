"""A paper as the builder's form holds it. No path and no code is ever taken from the form."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from string import ascii_uppercase
from typing import Any

from flask import abort, request
from pydantic import ValidationError

from quizgen import limits
from quizgen.assessment.assemble import pool_of
from quizgen.assessment.paper import Paper, Slot, check_paper
from quizgen.assessment.placing import question_marks
from quizgen.assessment.sections import Section, total_of
from quizgen.course.folder import Course
from quizgen.course.papers import add_cover, covers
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
_COVER = (*COVER_LINES, "instructions", "logo", "cover", "page", "layout", "data_sheet")
_CHOICES = ("title", "style", "language", "choose", "look_at_working", "mark_step")
_USUAL_STEP = 0.5
_TICKS = ("answer_sheets", "large_print", "same_paper", "anonymous", "unnamed")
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
    section: int = 0
    """Its section's place among the form's."""

    @property
    def carried(self) -> str:
        """What the form keeps of the question, which includes any keys that were written by hand."""
        return self.slot.model_dump_json(exclude_defaults=True, exclude={"marks", "section"})

    @property
    def marks(self) -> float | None:
        return _number(self.typed) if self.typed else self.own_marks


@dataclass(frozen=True, slots=True)
class SectionBoxes:
    """One section of the paper, as it was typed."""

    name: str
    choose: str = ""
    instructions: str = ""

    def table(self) -> dict[str, Any]:
        """Return it as a ``[[section]]``."""
        if not self.name:
            raise QuizgenError("Give each section a name, such as A.")
        if self.choose and not _count(self.choose):
            raise QuizgenError(
                f"Give the number of questions that count in section '{self.name}' as a whole number, "
                "or leave it empty."
            )
        return {"name": self.name, "choose": _count(self.choose), "instructions": _lines(self.instructions)}


@dataclass(slots=True)
class PaperForm:
    fields: dict[str, Any]
    """The boxes, as they were typed or ticked."""
    picks: list[Pick] = field(default_factory=list)
    rules: dict[str, Any] = field(default_factory=dict)
    """The keys of a paper file that have no box."""
    sections: list[SectionBoxes] = field(default_factory=list)

    @property
    def total(self) -> float | None:
        """The most that a student can earn."""
        marks = [pick.marks for pick in self.picks if pick.marks is not None]
        if len(marks) < len(self.picks):
            return None
        return total_of(self._as_sections(), marks)

    @property
    def warnings(self) -> list[str]:
        """What is unfair in the choice of questions, as it stands."""
        sections = self._as_sections()
        marks = ([mark for n in section.places if (mark := self.picks[n].marks)] for section in sections)
        return list(filter(None, map(Section.unfairness, sections, marks)))

    def _as_sections(self) -> list[Section]:
        choices = [(section.name, section.choose) for section in self.sections] or [
            ("", self.fields["choose"])
        ]
        return [Section(name, self.places_in(n), _count(typed)) for n, (name, typed) in enumerate(choices)]

    def places_in(self, section: int) -> range:
        """Return the places of a section's questions."""
        start = sum(pick.section < section for pick in self.picks)
        return range(start, start + sum(pick.section == section for pick in self.picks))

    def take_house_style(self, other: Paper) -> None:
        """Copy another paper's institution, page size, language and layout, to save setting them again."""
        self.fields |= {"institution": other.institution, "page": other.page, "language": other.language}
        self.fields |= {"layout": other.layout}

    def take_uploaded_cover(self, course: Course) -> None:
        """Store the cover that came with the form, if one did, and choose it."""
        if (file := request.files.get("cover_file")) and file.filename:
            content = file.read(limits.COVER_BYTES + 1)
            self.fields["cover"] = add_cover(course, file.filename, content, self.fields["page"])

    def rearrange(self, bank: Bank) -> None:
        """Do what the button that was pressed says."""
        if (name := request.form.get("add")) and len(self.picks) < limits.QUESTIONS:
            self.picks.append(_pick(Slot(template=name), "", bank, _number(self.fields["mark_step"])))
            self.picks[-1] = replace(self.picks[-1], section=max(0, len(self.sections) - 1))
        for button, step in (("up", -1), ("down", 1), ("remove", None)):
            if 0 <= (place := request.form.get(button, -1, int)) < len(self.picks):
                if step:
                    self._move(place, step)
                else:
                    del self.picks[place]
        if "add_section" in request.form:
            self._add_section()
        if 0 <= (place := request.form.get("remove_section", -1, int)) < len(self.sections):
            self._remove_section(place)

    def _move(self, place: int, step: int) -> None:
        """Swap a question with its neighbour or, at the end of its section, move it to the next section."""
        pick = self.picks[place]
        if place + step in self.places_in(pick.section):
            self.picks[place], self.picks[place + step] = self.picks[place + step], pick
        elif 0 <= pick.section + step < len(self.sections):
            self.picks[place] = replace(pick, section=pick.section + step)

    def _add_section(self) -> None:
        """Add an empty section at the end. The first time, the questions so far become section A."""
        if not self.sections:
            self.sections.append(SectionBoxes("A", self.fields["choose"]))
        taken = {section.name for section in self.sections}
        self.sections += [SectionBoxes(name) for name in ascii_uppercase if name not in taken][:1]

    def _remove_section(self, place: int) -> None:
        """Take out a section's heading. Its questions join the section before it, or else the one after."""
        del self.sections[place]
        self.picks = [
            replace(pick, section=max(0, pick.section - 1)) if pick.section >= place else pick
            for pick in self.picks
        ]
        if not self.sections:
            self.fields["choose"] = ""

    def paper(self, course: Course, before: Paper | None) -> Paper:
        """Return the paper that the form describes.

        ``before`` is the draft as it was saved, whose own folders, logo and cover are kept.
        """
        if not self.fields["title"]:
            raise QuizgenError("Give it a title.")
        if not self.picks:
            raise QuizgenError("Add at least one question from the bank.")
        for number, pick in enumerate(self.picks, 1):
            if pick.typed and not pick.marks:
                raise QuizgenError(
                    f"Give question {number} marks above 0 and up to 1000, or leave its box empty."
                )
        choose = "" if self.sections else self.fields["choose"]
        if choose not in ("", *map(str, range(1, len(self.picks) + 1))):
            raise QuizgenError(f"The number of questions that count must be from 1 to {len(self.picks)}.")
        if (look := self.fields["look_at_working"]) and not _number(look):
            raise QuizgenError(
                "Give the marks from which working is looked at as a number, or leave it empty."
            )
        if (step := self.fields["mark_step"]) and not _number(step):
            raise QuizgenError("Give the mark step as a number such as 0.5, or leave it empty.")
        slots = [pick.slot.model_dump() | {"marks": _number(pick.typed)} for pick in self.picks]
        for slot, pick in zip(slots, self.picks, strict=True):
            slot["section"] = self.sections[pick.section].name if self.sections else None
        banks = list(dict.fromkeys([str(course.questions), *(before.bank if before else ())]))
        numbers = {"look_at_working": _number(look), "mark_step": _number(step)}
        content = self.rules | self.fields | self.cover(course, before) | numbers
        content["section"] = [section.table() for section in self.sections]
        return check_paper(
            content | {"choose": int(choose) if choose else None, "question": slots, "bank": banks},
            "The paper",
        )

    def cover(self, course: Course, before: Paper | None) -> dict[str, Any]:
        """What can still be changed once the papers are made."""
        logo = self.fields["logo"]
        logos = {name: str(course.questions / name) for name in pictures(course)}
        logos |= {Path(before.logo).name: before.logo} if before and before.logo else {}
        own = {name: str(path) for name, path in covers(course).items()}
        own |= {Path(before.cover).name: before.cover} if before and before.cover else {}
        cover = {name: self.fields[name] for name in _COVER} | {"cover": own.get(self.fields["cover"])}
        return cover | {"logo": logos.get(logo), "instructions": _lines(self.fields["instructions"])}


def form_of(paper: Paper | None, bank: Bank, **fields: str) -> PaperForm:
    content = (paper or Paper(title="-", mark_step=_USUAL_STEP, question=[Slot(template="-")])).model_dump()
    boxes = {name: content[name] or "" for name in (*_COVER, *_CHOICES)} | {
        name: content[name] for name in _TICKS
    }
    boxes |= {"instructions": "\n".join(content["instructions"])}
    boxes |= {name: Path(boxes[name]).name for name in ("logo", "cover")}
    boxes |= {
        name: f"{boxes[name]:g}" for name in ("choose", "look_at_working", "mark_step") if boxes[name]
    } | fields
    slots = paper.question if paper else []
    picks = [
        _pick(slot, f"{slot.marks:g}" if slot.marks else "", bank, content["mark_step"]) for slot in slots
    ]
    form = PaperForm(boxes, picks, _rules(paper.model_dump(exclude_defaults=True)) if paper else {})
    for number, section in enumerate(paper.sections() if paper and paper.section else ()):
        form.sections.append(
            SectionBoxes(section.name, str(section.choose or ""), "\n".join(section.instructions))
        )
        for place in section.places:
            picks[place] = replace(picks[place], section=number)
    return form


def posted_form(bank: Bank) -> PaperForm:
    form = request.form
    boxes: dict[str, Any] = {name: form.get(name, "").strip() for name in (*_COVER, *_CHOICES)}
    boxes |= {
        name: boxes[name] or Paper.model_fields[name].default
        for name in ("style", "language", "page", "layout", "data_sheet")
    }
    try:
        slots = [Slot.model_validate_json(slot) for slot in form.getlist("slot")[: limits.QUESTIONS]]
        rules = _rules(dict(json.loads(form.get("rules") or "{}")))
        pairs = list(zip(slots, form.getlist("marks"), strict=True))
        sections, homes = _posted_sections(len(slots))
    except (ValidationError, ValueError, TypeError, RecursionError):
        abort(400, "The form was damaged. Open the page again.")
    picks = [_pick(slot, typed.strip(), bank, _number(boxes["mark_step"])) for slot, typed in pairs]
    picks = [replace(pick, section=home) for pick, home in zip(picks, homes, strict=True)]
    return PaperForm(boxes | {name: name in form for name in _TICKS}, picks, rules, sections)


def _posted_sections(questions: int) -> tuple[list[SectionBoxes], list[int]]:
    """Return the sections, and each question's place among them. Raises ``ValueError`` if they disagree."""
    columns = (request.form.getlist(f"section_{box}") for box in ("name", "choose", "instructions"))
    sections = [SectionBoxes(*map(str.strip, row)) for row in zip(*columns, strict=True)]
    homes = list(map(int, request.form.getlist("in_section"))) if sections else [0] * questions
    if len(homes) != questions or homes != sorted(homes) or not set(homes) <= set(range(len(sections) or 1)):
        raise ValueError("a question is outside the sections")
    return sections, homes


def worth(template: Template, bank: Bank) -> float | None:
    """Return a question's marks, or None if it cannot be drawn. Its preview then says why."""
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
    others = (*_COVER, *_CHOICES, *_TICKS, *_PATHS, "section", "question")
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


def _lines(typed: str) -> list[str]:
    return list(filter(None, map(str.strip, typed.splitlines())))


def _count(typed: str) -> int | None:
    number = _number(typed)
    return int(number) if number and number.is_integer() else None


def _number(typed: str) -> float | None:
    try:
        number = float(typed.replace(",", "."))
    except ValueError:
        return None
    return number if 0 < number <= 1000 else None
