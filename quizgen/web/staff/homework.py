"""The lecturer's page for one homework: its dates and rules, extensions, and every attempt."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from statistics import fmean

from flask import Blueprint, abort, get_template_attribute, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from pydantic import TypeAdapter

from quizgen.assessment.exam import Exam
from quizgen.assessment.homework import MOST_ATTEMPTS, Homework
from quizgen.course.assessments import save_assessment
from quizgen.course.homework.attempts import Attempt, attempts_of, rules_of
from quizgen.course.homework.dates import extensions, with_dates, with_extension
from quizgen.course.job_queue import Job, jobs_of
from quizgen.errors import QuizgenError
from quizgen.items import Item
from quizgen.marking.attempts import counting
from quizgen.operations.homework import expect_room
from quizgen.question.blocks import Box
from quizgen.render.html.question import solution_html
from quizgen.store.policy import Policy, find_zone, load_policy, read_time, save_policy
from quizgen.store.work import OnlineWork, working_place
from quizgen.web.context import served_exam, this_assessment
from quizgen.web.course.homework.secrecy import withheld
from quizgen.web.course.homework.standing import dates_in_words
from quizgen.web.served_exam import ServedExam
from quizgen.web.site import course_site
from quizgen.web.staff.exam.attendance import named_entry
from quizgen.web.staff.exam.queue import handle

blueprint = Blueprint("homework", __name__, url_prefix="/assessments/<assessment>/homework")
_RULES = TypeAdapter(Homework)


@dataclass(frozen=True, slots=True)
class _Question:
    title: str
    marks: float
    held: list[Item]
    twins: int
    """The count of attempts whose numbers another has too."""


@blueprint.before_request
def _expect_homework() -> None:
    if not (this_assessment().kind == "homework" and this_assessment().is_made):
        abort(404)


@blueprint.get("")
def page(error: str = "", ends: bool = False) -> str:
    """With ``ends``, the form asks whether a due date in the past was meant."""
    served = served_exam()
    loaded, jobs = served.loaded(), _jobs()
    exam = loaded.exam
    with served.reading() as marks_db:
        policy = load_policy(marks_db)
        marks = loaded.marks(marks_db)
        attempts = {who: attempts_of(marks_db, exam, policy, who) for who in exam.students()}
    counted, until = counting(exam, marks.values()), extensions(policy)
    return render_template(
        "course/homework/page.html",
        exam=exam,
        rules=_wanted(exam, jobs) or Homework(),
        most=MOST_ATTEMPTS,
        policy=policy,
        dates=dates_in_words(policy),
        extensions=until,
        spent={who for who in until if who in attempts and _has_none_left(attempts[who], exam)},
        questions=_held_back(served),
        mean=fmean(each.total for each in counted.values()) if counted else None,
        attempts={who: [one for one in each if one.id in marks] for who, each in attempts.items()},
        marks=marks,
        counted=counted,
        jobs=jobs,
        error=error,
        ends=ends,
    )


@blueprint.post("")
def set_terms() -> ResponseReturnValue:
    site, served, form = course_site(), served_exam(), request.form
    exam, zone = served.loaded().exam, form.get("zone", "").strip()
    try:
        rules = _posted_rules()
        find_zone(zone)
        opens, due = (read_time(form.get(name, ""), zone) for name in ("opens", "due"))
        with served.reading() as marks_db:
            expect_room(marks_db, exam, rules.attempts)
            before = load_policy(marks_db)
        after = with_dates(before, opens, due, zone)
        had_ended = this_assessment().published and before.phase("") == "closed"
        # Answers that the class has seen cannot be taken back, so a slip in the date must not show them.
        if due and after.phase("") == "closed" and not had_ended and "end" not in form:
            return page(f"{after.shown(due)} has passed. Correct the date, or tick the box.", ends=True), 422
        _change(lambda policy: with_dates(policy, opens, due, zone))
    except QuizgenError as error:
        return page(str(error)), 422
    if rules != _wanted(exam, _jobs()):
        site.start("homework", this_assessment().name, **asdict(rules))
    _publish(True)
    return redirect(url_for(".page", saved=1), 303)


@blueprint.post("/hide")
def hide() -> ResponseReturnValue:
    _publish(False)
    return redirect(url_for(".page"), 303)


@blueprint.post("/extension")
def extend() -> ResponseReturnValue:
    exam = served_exam().loaded().exam
    who, until = request.form.get("candidate", "").strip(), request.form.get("until", "")

    def change(policy: Policy) -> Policy:
        if "remove" in request.form:
            return with_extension(policy, who, None)
        if (time := read_time(until, policy.zone or "UTC")) is None:
            raise QuizgenError("Give the date and time at which the extension ends.")
        return with_extension(policy, exam.student_of(exam.entry(who).candidate.id), time)

    try:
        _change(change)
    except QuizgenError as error:
        return page(str(error)), 422
    return redirect(url_for(".page", _anchor="extensions"), 303)


@blueprint.get("/attempt")
def attempt() -> str:
    served = served_exam()
    loaded = served.loaded()
    exam = loaded.exam
    entry = named_entry(exam)
    name = entry.candidate.id
    student = exam.entries[exam.student_of(name)].candidate
    with served.reading() as marks_db:
        policy = load_policy(marks_db)
        marks = loaded.marks(marks_db, name).get(name)
        begun = [each for each in attempts_of(marks_db, exam, policy, student.id) if each.begun]
        uploads = OnlineWork(marks_db, name).uploads()
    script = handle(exam, name)
    places = [working_place(each.items[0].label) if each.items else "" for each in entry.questions]
    by_label = {mark.item: mark for mark in marks.items} if marks else {}
    macro = get_template_attribute("course/homework/parts.html", "marked_item")

    def box(item: Item, block: Box) -> str:
        if not marks:
            return solution_html(item, block)
        change = url_for("lecturer.queue.item", label=item.label, script=script)
        return str(macro(by_label[item.label], change, script, uploads)) + solution_html(item, block)

    return render_template(
        "course/homework/attempt.html",
        student=student,
        number=name.removeprefix(student.id).lstrip("#") or "1",
        marks=marks,
        begun=begun,
        this=next((each for each in begun if each.id == name), None),
        policy=policy,
        questions=[layout.html(box, crib=True) for layout in loaded.layouts(entry)],
        script=script,
        working=[[each for each in uploads if each.item == place] for place in places],
    )


def _has_none_left(attempts: list[Attempt], exam: Exam) -> bool:
    return sum(bool(each.receipt) for each in attempts) >= rules_of(exam).attempts


def _held_back(served: ServedExam) -> list[_Question]:
    """As on the first student's paper."""
    loaded, held = served.loaded(), withheld(served)
    papers = [entry.questions for entry in loaded.exam.entries.values()]
    questions = []
    for variants in zip(*papers, strict=True):
        first, template = variants[0], loaded.bank.templates.get(variants[0].template)
        items = [item for item in first.items if item.name not in held.usually_fresh(first.template)]
        title = template.title if template else first.template
        questions.append(_Question(title, first.marks, items, sum(map(held.has_twin, variants))))
    return questions


def _posted_rules() -> Homework:
    try:
        return _RULES.validate_python({name: request.form.get(name) for name in asdict(Homework())})
    except ValueError:
        raise QuizgenError(
            f"Allow from 1 to {MOST_ATTEMPTS} attempts, and say which counts and when verdicts are shown."
        ) from None


def _jobs() -> list[Job]:
    with course_site().course.database() as database:
        return jobs_of(database, this_assessment().name)


def _wanted(exam: Exam, jobs: list[Job]) -> Homework | None:
    """The rules, as they will be when the jobs in hand are done."""
    asked = [job.options for job in jobs if job.action == "homework" and job.is_active]
    return Homework(**asked[-1]) if asked else exam.homework


def _change(change: Callable[[Policy], Policy]) -> None:
    with served_exam().writing() as marks_db:
        save_policy(marks_db, change(load_policy(marks_db)))


def _publish(published: bool) -> None:
    with course_site().writing() as database:
        save_assessment(database, replace(this_assessment(), published=published))
