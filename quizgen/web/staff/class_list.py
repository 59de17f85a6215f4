"""The class: reading a list, correcting one student, and their links."""

from contextlib import suppress

from flask import Blueprint, Response, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.assessment.candidate import Candidate
from quizgen.assessment.policy import Policy
from quizgen.assessment.times import find_zone
from quizgen.course import sample_class
from quizgen.course.assessments import assessments
from quizgen.course.class_list import (
    add_student,
    arrange,
    catch_up_copy,
    copy_is_edited,
    correct_student,
    difference,
    take_list,
)
from quizgen.course.exam_numbers import write_exam_numbers
from quizgen.course.folder import save_setting, save_title
from quizgen.course.following import without_papers
from quizgen.course.job_queue import jobs_of
from quizgen.course.sitters import sitters
from quizgen.course.students import (
    Student,
    everyone,
    link_tokens,
    replace_link,
    sample_students,
    set_withdrawn,
    students,
)
from quizgen.course.uploads import batch_files, clear_batch, new_batch, store_part
from quizgen.errors import QuizgenError, listed
from quizgen.files.tables.reading import read_tables
from quizgen.files.tables.spreadsheets import write_table
from quizgen.intake.roster import Roster, open_roster
from quizgen.intake.sitting_columns import expect_per_cent
from quizgen.operations.history import history
from quizgen.web.authorisation import viewing_token
from quizgen.web.confirming import confirm
from quizgen.web.context import context, this_member
from quizgen.web.sending import send_written
from quizgen.web.site import course_site, public_link
from quizgen.web.staff.exam.policy_changes import withdrawal_consequences
from quizgen.web.staff.status import statuses
from quizgen.web.staff.uploads import posted_batch

blueprint = Blueprint("class", __name__, url_prefix="/class")


@blueprint.get("")
def page(error: str = "") -> str:
    course = course_site().course
    with course.database() as database:
        with course_site().lock:
            notices = catch_up_copy(course, database)
        return render_template(
            "course/class.html",
            notices=notices,
            people=students(database),
            samples=sample_students(database),
            left=students(database, withdrawn=True),
            jobs=jobs_of(database, ""),
            edited=copy_is_edited(course),
            error=error,
        )


@blueprint.post("/list")
def upload() -> ResponseReturnValue:
    course = course_site().course
    if "copy" in request.form and course.class_list.is_file():
        with course.class_list.open("rb") as file:
            store_part(course, batch := new_batch(course), 0, course.class_list.name, 0, file)
    else:
        batch = posted_batch()
    return redirect(url_for(".reading", batch=batch), 303)


@blueprint.get("/list/<batch>")
def reading(batch: str) -> ResponseReturnValue:
    """How the list is read, and what it would change. Nothing is changed yet."""
    try:
        roster = _roster(batch)
    except QuizgenError as error:
        return render_template("course/reading.html", error=str(error), headings=_headings(batch)), 422
    with course_site().course.database() as database:
        change, present = difference(database, roster.candidates), students(database)
    return render_template(
        "course/reading.html",
        error="",
        roster=roster,
        headings=roster.headings,
        change=change,
        present=present,
    )


@blueprint.post("/list/<batch>")
def take(batch: str) -> ResponseReturnValue:
    site, candidates = course_site(), _roster(batch).candidates
    ticked = {name: request.form.getlist(name) for name in ("rename", "withdraw", "reinstate")}
    consequences = list(withdrawal_consequences(ticked["withdraw"], ticked["reinstate"]))
    confirm("Use this list?", consequences, "Use it", url_for(".reading", batch=batch))
    with site.changing_class() as database:
        first = not students(database)
        take_list(database, candidates, **ticked)
        if first and (title := request.form.get("title", "").strip()):
            save_title(database, title)
        with suppress(QuizgenError):
            find_zone(zone := context().zone or request.form.get("zone", ""))
            save_setting(database, "zone", zone)
    clear_batch(site.course, batch)
    return redirect(url_for("home") if first else url_for(".page", saved=1), 303)


@blueprint.post("/add")
def add() -> ResponseReturnValue:
    try:
        with course_site().changing_class() as database:
            add_student(database, person := _posted_person())
    except QuizgenError as error:
        return page(str(error)), 422
    return redirect(url_for(".student", candidate=person.id, saved=1), 303)


@blueprint.post("/sample")
def add_samples() -> ResponseReturnValue:
    site = course_site()
    with site.changing_class() as database:
        sample_class.add_samples(site.course, database)
    return redirect(url_for("home"), 303)


@blueprint.post("/sample/remove")
def remove_samples() -> ResponseReturnValue:
    site = course_site()
    with site.course.database() as database:
        samples = sample_students(database)
    if samples:
        sample_class.expect_removable(site.course)
        said = ["The sample students go, with their links and their practice. Your own questions stay."]
        if tried := sample_class.tried_assessments(site.course):
            titles = listed([assessment.title for assessment in tried], None)
            said.append(f"What you made for them becomes a draft again, with no answers or marks: {titles}.")
            said.append("Their papers and answers are kept in the course’s folder, under removed.")
        if sample_class.is_in_scheme(site, tried):
            said.append("The scheme counts that work, so it is moved there too.")
        confirm("Remove the sample class?", said, "Remove it", url_for("home"))
        sample_class.remove_samples(site)
    return redirect(url_for("home"), 303)


@blueprint.get("/student")
def student(error: str = "") -> str:
    site, person = course_site(), _named()
    with site.course.database() as database:
        jobs, changes = jobs_of(database, ""), history(database, person.id)
        chosen = {name: sitters(database, name) for name in assessments(site.course, database)}
    made = [(assessment, now) for assessment, now in statuses(site) if assessment.is_made]
    return render_template(
        "course/person.html",
        person=person,
        link=public_link("student.home", token=person.token),
        view=url_for("student.home", token=viewing_token(this_member(), person)),
        statuses=made,
        not_sitting={name for name, keys in chosen.items() if keys is not None and person.key not in keys},
        waiting={
            assessment.name
            for assessment, now in made
            if now.results
            and person.id not in now.results.attempts
            and person.key not in {student.key for student in without_papers(site.course, assessment)}
        },
        changes=[line for line in changes if line.event.candidate],
        when=Policy(zone=context().zone).shown,
        jobs=jobs,
        error=error,
    )


@blueprint.post("/student")
def correct() -> ResponseReturnValue:
    who = _named().id
    try:
        with course_site().changing_class() as database:
            correct_student(database, who, person := _posted_person())
    except QuizgenError as error:
        return student(str(error)), 422
    return redirect(url_for(".student", candidate=person.id, saved=1), 303)


@blueprint.post("/arrangements")
def set_arrangements() -> ResponseReturnValue:
    who, form = _named().id, request.form
    try:
        extra_time, number = expect_per_cent(form.get("extra_time", "")), form.get("exam_number", "").strip()
        with course_site().changing_class() as database:
            arrange(
                database, who, large_print="large_print" in form, extra_time=extra_time, exam_number=number
            )
    except QuizgenError as error:
        return student(str(error)), 422
    return redirect(url_for(".student", candidate=who, saved=1), 303)


@blueprint.post("/exam-numbers")
def exam_numbers() -> Response:
    """Send the list that tells each student their number."""
    said = [
        "It says whose every anonymous script is, so give it to whoever tells the students, and no marker.",
        "The course’s history records that it was downloaded.",
    ]
    confirm("Download the exam numbers?", said, "Download them", url_for(".page"))
    with course_site().writing() as database:
        return send_written("exam-numbers.csv", lambda path: write_exam_numbers(database, path))


@blueprint.post("/withdraw")
def withdraw() -> ResponseReturnValue:
    who = _named().id
    back = url_for(".student", candidate=who)
    if "undo" in request.form:
        confirm(f"Bring {who} back?", list(withdrawal_consequences((), [who])), "Bring them back", back)
    else:
        stops = f"The link of {who} stops working at once, even in a paper that they are writing."
        kept = "Their marks leave the gradebook. Their work is kept, and you can bring them back."
        confirm(f"Withdraw {who}?", [stops, kept, *withdrawal_consequences([who])], "Withdraw them", back)
    with course_site().changing_class() as database:
        set_withdrawn(database, [who], "undo" not in request.form)
        if not students(database):
            raise QuizgenError("A class needs a student, so the last one cannot be withdrawn.")
    return redirect(url_for(".student", candidate=who, saved=1), 303)


@blueprint.post("/late-paper")
def late_paper() -> ResponseReturnValue:
    """Give a paper to a student who joined after an exam's feedback was released."""
    site, person = course_site(), _named()
    with site.course.database() as database:
        assessment = assessments(site.course, database).get(request.form.get("of", "")) or abort(404)
    site.start("admit", assessment.name, student=person.key)
    return redirect(url_for("course.assessment.page", assessment=assessment.name), 303)


@blueprint.post("/new-link")
def new_link() -> ResponseReturnValue:
    who = _named().id
    with course_site().writing() as database:
        replace_link(database, who)
    return redirect(url_for(".student", candidate=who, replaced=1), 303)


@blueprint.get("/links.<any(csv, xlsx):suffix>")
def links(suffix: str) -> Response:
    """A sheet for a mail merge."""
    with course_site().writing() as database:
        people, tokens = students(database), link_tokens(database)
    rows = [
        (who, one.name, one.email, public_link("student.home", token=tokens[who]))
        for who, one in people.items()
    ]
    header = ("candidate", "name", "email", "link")
    return send_written(f"links.{suffix}", lambda path: write_table(path, header, rows))


def _roster(batch: str) -> Roster:
    course = course_site().course
    with course.database() as database:
        enrolled = [student.as_candidate() for student in everyone(database).values()]
    column = request.values.get("id_column") or None
    return open_roster(batch_files(course, batch)[0], id_column=column, enrolled=enrolled)


def _headings(batch: str) -> list[str]:
    """What can be offered as the ID column of a list that was refused."""
    with suppress(QuizgenError):
        tables = read_tables(batch_files(course_site().course, batch)[0], lambda row: sum(map(bool, row)))
        return [heading for table in tables[:1] for heading in table.header if heading]
    return []


def _named() -> Student:
    """Return the student whom the query or the form names.

    An ID is any text, so it is never part of a path.
    """
    with course_site().course.database() as database:
        student = everyone(database).get(request.values.get("candidate", ""))
    return student or abort(404, "No student has that ID. It may have been corrected, or the student erased.")


def _posted_person() -> Candidate:
    who, name, email = (request.form.get(field, "").strip() for field in ("id", "name", "email"))
    return Candidate(who, " ".join(name.split()), "".join(email.split()))
