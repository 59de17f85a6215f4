"""Querying a mark from the feedback on an exam or on homework."""

from collections.abc import Mapping
from dataclasses import dataclass

from flask import Blueprint, abort, get_template_attribute, redirect, request, url_for
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from quizgen.errors import QuizgenError
from quizgen.marking.results import ItemMark
from quizgen.operations.visibility import OpenWork, VisibleMarks, visible_marks
from quizgen.store.appeals import LONGEST, Appeal, appeals, make_appeal, withdraw_appeal
from quizgen.store.results import attempts_of
from quizgen.web.attempt_context import AttemptContext, visiting
from quizgen.web.context import context
from quizgen.web.site import open_work

blueprint = Blueprint("appeals", __name__)
_TEMPLATE = "feedback/appeals.html"


@dataclass(frozen=True, slots=True)
class OwnAppeals:
    """What a student's feedback shows of appeals. As HTML, it is the notice for the top of the page."""

    visit: AttemptContext
    shown: Mapping[str, ItemMark]
    """By label, the marks that are not held back. A reply could give one away, so it waits with its mark."""
    made: Mapping[str, Appeal]

    @classmethod
    def of(cls, visit: AttemptContext, marks: VisibleMarks) -> "OwnAppeals":
        shown = {
            item.label: marks.marks[item.label]
            for variant, visibility in zip(visit.entry.questions, marks.visibilities, strict=True)
            for item in variant.items
            if not visibility.hides(item)
        }
        made = appeals(visit.work.marks_db, visit.work.candidate)
        return cls(visit, shown, {appeal.item: appeal for appeal in made if appeal.item in shown})

    def can_query(self, label: str) -> bool:
        mark = self.shown.get(label)
        return self.visit.policy.takes_appeals() and mark is not None and mark.max > 0 and not mark.pending

    def has_news(self, label: str) -> bool:
        return label in self.made or label == request.args.get("withdrawn")

    def control(self, label: str) -> Markup:
        """Return what stands under one item: the form, or the query and its reply."""
        if label not in self.made and self.has_news(label) and label in self.shown:
            return Markup(get_template_attribute(_TEMPLATE, "withdrawn")(label))
        if not (label in self.made or self.can_query(label)):
            return Markup()
        macro = get_template_attribute(_TEMPLATE, "control")
        return Markup(macro(self.visit, self.shown[label], self.made.get(label), LONGEST))

    def __html__(self) -> str:
        return str(get_template_attribute(_TEMPLATE, "notice")(self))


@blueprint.post("/appeal")
def send(token: str) -> ResponseReturnValue:
    label, others = request.form.get("item", ""), open_work()
    with visiting(token, writing=True) as visit:
        own = OwnAppeals.of(visit, _visible(visit, others))
        marks_db, who, text = visit.work.marks_db, visit.work.candidate, request.form.get("text", "")
        try:
            if "withdraw" in request.form:
                withdraw_appeal(marks_db, who, label)
            elif not visit.policy.takes_appeals():
                raise QuizgenError("Marks cannot be queried now. Speak to your lecturer.")
            elif not own.can_query(label):
                raise QuizgenError("That part has no mark to query just now. Open your feedback again.")
            else:
                mark = own.shown[label]
                make_appeal(marks_db, who, label, text, mark.marks, mark.mistake.id if mark.mistake else "")
        except QuizgenError as error:
            abort(409, f"Nothing was sent. {error}" + (f" You wrote: “{text}”" if text.strip() else ""))
    feedback = "student.attempt.paper" if context().attempt else "candidate.paper"
    withdrawn = label if "withdraw" in request.form else None
    return redirect(url_for(feedback, token=token, withdrawn=withdrawn, _anchor=f"appeal-{label}"), 303)


def _visible(visit: AttemptContext, others: OpenWork) -> VisibleMarks:
    """Return the marks as the student's feedback shows them, or refuse if it shows none."""
    marks_db, label = visit.work.marks_db, visit.work.candidate
    script = visit.loaded.marks(marks_db, label).get(label)
    attempts = attempts_of(marks_db, visit.policy, visit.who)
    submitted = next((attempt for attempt in attempts if attempt.id == label and attempt.receipt), None)
    visible = script and visible_marks(others, visit.loaded, visit.policy, submitted, script)
    return visible or abort(409, "Your marks are not shown just now, so nothing was sent.")
