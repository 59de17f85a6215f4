"""One script with its answers, marks, total and history; the whole exam's history; and undoing a change."""

from dataclasses import replace

from flask import (
    Blueprint,
    Response,
    abort,
    get_template_attribute,
    redirect,
    render_template,
    request,
    url_for,
)
from flask.typing import ResponseReturnValue

from quizgen.course.students import students
from quizgen.errors import QuizgenError, plural
from quizgen.items import Item
from quizgen.operations.history import find_undoable, history
from quizgen.operations.history import undo as undo_event
from quizgen.question.blocks import Box
from quizgen.render.html.question import solution_html
from quizgen.store.policy import load_policy
from quizgen.store.served_exam import LoadedExam
from quizgen.store.work import OnlineWork, working_place
from quizgen.web.authorisation import viewing_token
from quizgen.web.confirming import confirm
from quizgen.web.context import context, served_exam, this_member
from quizgen.web.handwriting import scanned
from quizgen.web.questions import layouts
from quizgen.web.sending import send_bytes
from quizgen.web.site import course_site
from quizgen.web.staff.exam.page_moves import asking_about_pages
from quizgen.web.staff.exam.policy_changes import with_consequences
from quizgen.web.staff.exam.register import relabelling
from quizgen.web.staff.exam.tasks import handle

blueprint = Blueprint("history", __name__)
_LINES_SHOWN = 200


@blueprint.get("/history")
def page() -> str:
    with served_exam().reading() as marks_db:
        policy = load_policy(marks_db)
        lines = history(marks_db, zone=policy.zone)
    before = request.args.get("before", 0, int)
    earlier = [line for line in lines if not before or line.event.number < before]
    return render_template(
        "lecturer/history.html",
        lines=earlier[-_LINES_SHOWN:],
        more=len(earlier) > _LINES_SHOWN,
        policy=policy,
    )


@blueprint.get("/script")
def script() -> str:
    served = served_exam()
    with served.reading() as marks_db:
        found, loaded = served.results(marks_db), served.loaded()
        exam = loaded.exam
        label = exam.current_id(request.args.get("candidate", ""))
        entry = exam.entries.get(label) or abort(404)
        student, number = exam.attempt_of(label)
        marks, decisions = loaded.marks(marks_db, label).get(label), marks_db.decisions(label).get(label, {})
        lines = history(marks_db, *dict.fromkeys([student, label]), zone=found.policy.zone)
        uploads = OnlineWork(marks_db, label).uploads()
    by_label = {mark.item: mark for mark in marks.items} if marks else {}
    pictures = scanned(name for mark in by_label.values() for name in mark.handwriting)
    macro, code = get_template_attribute("lecturer/parts.html", "marked_item"), handle(exam, label)

    def box(item: Item, block: Box) -> str:
        if (mark := by_label.get(item.label)) is None:
            return solution_html(item, block)
        crops = [pictures[name] for name in mark.handwriting if name in pictures]
        return str(macro(mark, decisions.get(item.label), code, uploads, crops)) + solution_html(item, block)

    places = [working_place(variant.items[0].label) if variant.items else "" for variant in entry.questions]
    return render_template(
        "lecturer/marked_script.html",
        student=exam.entries[student].candidate,
        number=number,
        label=label,
        attempt=next((one for one in found.attempts.get(student, ()) if one.number == number), None),
        result=found.students.get(student),
        aside=found.set_aside(student),
        policy=found.policy,
        marks=marks,
        # Of a student's first attempt, only what concerns the student belongs to their later ones.
        lines=[
            line
            for line in lines
            if line.event.candidate in ("", label) or line.event.kind in ("policy", "student")
        ],
        questions=[
            layout.as_worked(by_label.values()).html(box, crib=True) for layout in layouts(loaded, entry)
        ],
        script=code,
        working=[[upload for upload in uploads if upload.item == place] for place in places],
        view=_students_own_page(loaded, student, number),
    )


@blueprint.get("/script/<any(crib, feedback):kind>.pdf")
def pdf(kind: str) -> Response:
    """Typeset one script's crib or feedback as it stands now, so that it is never stale."""
    from quizgen.operations.feedback import feedback_pdf, usual_working
    from quizgen.operations.printing import candidate_pdf

    served = served_exam()
    loaded = served.loaded()
    label = loaded.exam.current_id(request.args.get("candidate", ""))
    entry = loaded.exam.entries.get(label) or abort(404)
    if kind == "crib":
        content = candidate_pdf(
            served.folder, replace(loaded.exam, cribs="full"), loaded.bank, "cribs", entry
        )
    else:
        with served.reading() as marks_db:
            marks = loaded.marks(marks_db, label).get(label) or abort(404)
            working, decisions = usual_working(marks_db), marks_db.decisions(label).get(label)
        content = feedback_pdf(
            loaded.exam, loaded.bank, marks, served.folder, working=working, decisions=decisions
        )
    return send_bytes(content, f"{entry.stem}-{kind}.pdf")


@blueprint.post("/undo")
def undo() -> ResponseReturnValue:
    """Undo one change. A marker can undo only a mark that they gave themselves."""
    number, member = request.form.get("event", 0, int) % 10**12, this_member()
    with served_exam().reading() as marks_db:
        event = find_undoable(marks_db, number)
    if member.role != "lecturer" and (event.kind, event.by) != ("decision", member.name):
        raise QuizgenError("Only the lecturer can undo somebody else's change.")
    if member.role != "lecturer":
        back = url_for("lecturer.queue.page")
    elif event.candidate in served_exam().loaded().exam.entries:
        back = url_for(".script", candidate=event.candidate, _anchor="history")
    else:
        back = url_for(".page")
    if event.kind == "match":
        # The script will be under another label.
        back = url_for(".page")
        with relabelling() as marks_db:
            undo_event(marks_db, number)
            said = (
                f"It puts back {plural(event.new['count'], 'paper')}. Answers and marks go with each paper."
            )
            confirm(f"Undo change {number}?", [said], "Undo it", back)
        return redirect(back, 303)
    if event.kind == "pages":
        question = f"Undo change {number}?"
        with served_exam().writing() as marks_db, asking_about_pages(marks_db, question, "Undo it", back):
            undo_event(marks_db, number)
        return redirect(back, 303)
    with_consequences(
        lambda marks_db: undo_event(marks_db, number), f"Undo change {number}?", "Undo it", back
    )
    return redirect(back, 303)


def _students_own_page(loaded: LoadedExam, candidate: str, number: int) -> str:
    """Return the address at which the lecturer views this script as its student does, if they can see it."""
    if (assessment := context().assessment) is None or not assessment.is_shown():
        return ""
    with course_site().course.database() as database:
        people = [
            student
            for student in students(database).values()
            if loaded.candidates.get(student.key) == candidate
        ]
    if not people:
        return ""
    token = viewing_token(this_member(), people[0])
    if assessment.kind == "homework":
        return url_for("student.attempt.paper", token=token, attempt=number)
    return url_for("candidate.paper", token=token)
