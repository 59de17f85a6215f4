"""Browsing the bank, and building a paper from it."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from flask import (
    Blueprint,
    abort,
    get_template_attribute,
    jsonify,
    redirect,
    render_template,
    request,
    url_for,
)
from flask.typing import ResponseReturnValue

from quizgen.assessment.assemble import check_questions, pool_of, refuse_doubts
from quizgen.assessment.paper import Paper, read_paper
from quizgen.course.assessments import KINDS, Assessment, Kind, assessments, new_assessment, save_assessment
from quizgen.course.job_queue import enqueue, jobs_of
from quizgen.course.papers import covers, paper_of, write_paper
from quizgen.course.questions import pictures
from quizgen.course.sitters import choose_sitters, expect_somebody
from quizgen.course.students import students
from quizgen.course.vetting import pack_file
from quizgen.errors import QuizgenError
from quizgen.files.database import Database
from quizgen.operations.covers import take_cover_file
from quizgen.question.loading.bank import load_bank
from quizgen.web.context import context, this_assessment
from quizgen.web.sending import send_bytes
from quizgen.web.site import course_site
from quizgen.web.staff.exam.register import posted_spares
from quizgen.web.staff.paper_form import COVER_LINES, PaperForm, form_of, posted_form, worth
from quizgen.web.staff.previews import preview
from quizgen.web.staff.sitters import choice_of, posted_sitters

blueprint = Blueprint("builder", __name__)


@blueprint.get("/new")
def new() -> str:
    """An empty paper, a bundled one to start from, or a copy of an assessment's."""
    site = course_site()
    bank = site.bank()
    with site.course.database() as database:
        every = assessments(site.course, database)
    if copied := every.get(request.args.get("copy", "")):
        return _page(form_of(paper_of(copied), bank, title=f"{copied.title} (copy)"))
    if bundled := bank.papers.get(request.args.get("start", "")):
        return _page(form_of(read_paper(bundled), bank))
    form = form_of(None, bank, title=f"Assessment {len(every) + 1}")
    for last in list(every.values())[-1:]:
        with suppress(QuizgenError):
            form.take_house_style(paper_of(last))
    return _page(form)


@blueprint.get("/assessments/<assessment>/paper")
def edit() -> ResponseReturnValue:
    draft = this_assessment()
    with course_site().course.database() as database:
        if not _is_draft(database, draft):
            return redirect(url_for("course.assessment.page"))
        jobs = jobs_of(database, draft.name)
    form = form_of(_saved(draft), course_site().bank(), title=draft.title)
    return _page(form, "".join(job.error for job in jobs if job.action != "vet"))


@blueprint.post("/new", endpoint="save_new")
@blueprint.post("/assessments/<assessment>/paper")
def save() -> ResponseReturnValue:
    """Handle every button of the builder's form. Only ``make`` and ``vet`` store the paper."""
    bank = course_site().bank()
    form = posted_form(bank)
    form.rearrange(bank)
    try:
        form.take_uploaded_cover(course_site().course)
    except QuizgenError as error:
        return _page(form, str(error)), 422
    if "specimen" in request.form:
        return _specimen(form)
    if "vet" in request.form:
        return _vet(form)
    if (kind := request.form.get("make")) not in KINDS:
        if request.accept_mimetypes.best == "application/json":
            picked, total = (
                get_template_attribute("course/paper_parts.html", name) for name in ("picked", "total")
            )
            return jsonify(picked=str(picked(form)), total=str(total(form)), warnings=" ".join(form.warnings))
        return _page(form)
    try:
        stored = _store(form, kind, context().assessment)
    except QuizgenError as error:
        return _page(form, str(error)), 422
    if kind == "draft":
        return redirect(url_for(".edit", assessment=stored.name, saved=1), 303)
    onward = 1 if kind == "homework" else None
    return redirect(url_for("course.assessment.page", assessment=stored.name, onward=onward), 303)


@blueprint.get("/bank/<name>")
def sample(name: str) -> ResponseReturnValue:
    template = course_site().bank().templates.get(name) or abort(404)
    seed = request.args.get("seed", 0, int) % 10**9
    body = preview(template, seed)
    if request.accept_mimetypes.best == "application/json":
        return jsonify(html=str(body))
    return render_template("course/sample.html", template=template, seed=seed, body=body)


def _vet(form: PaperForm) -> ResponseReturnValue:
    """Save the draft, and have its pack made for the external examiner."""
    site, draft = course_site(), context().assessment
    try:
        _check(form.paper(site.course, _saved(draft)))
        stored = _store(form, "draft", draft)
    except QuizgenError as error:
        return _page(form, str(error)), 422
    site.start("vet", stored.name)
    return redirect(url_for("course.assessment.vetting.page", assessment=stored.name), 303)


def _specimen(form: PaperForm) -> ResponseReturnValue:
    from quizgen.course.specimen import specimen_pdf

    site = course_site()
    _check(paper := form.paper(site.course, _saved(context().assessment)))
    bank = site.bank() if len(paper.bank) == 1 else load_bank(list(map(Path, paper.bank)), strict=False)
    return send_bytes(specimen_pdf(paper, bank), "specimen.pdf")


def _page(form: PaperForm, error: str = "") -> str:
    site = course_site()
    bank = site.bank()
    with site.course.database() as database:
        size = len(students(database))
    own, draft = bank.own, context().assessment
    return render_template(
        "course/builder.html",
        form=form,
        topics=sorted(
            bank.topics().items(), key=lambda pair: own.isdisjoint(template.name for template in pair[1])
        ),
        bank=bank,
        worth=worth,
        bundled={name: read_paper(path).title for name, path in bank.papers.items()},
        cover_lines=COVER_LINES,
        pictures=pictures(site.course),
        covers=list(covers(site.course)),
        size=size,
        **choice_of(context().assessment),
        has_pack=draft is not None and pack_file(draft).is_file(),
        fault=site.bank_fault,
        error=error,
    )


def _store(form: PaperForm, kind: Kind, draft: Assessment | None) -> Assessment:
    site = course_site()
    paper = form.paper(site.course, _saved(draft))
    if kind != "draft":
        paper = paper.model_copy(
            update={} if kind == "printed" else {"answer_sheets": False, "unnamed": False}
        )
        _check(paper)
    spares = posted_spares() if kind == "printed" else 0
    with site.writing() as database:
        if (chosen := posted_sitters()) is not None:
            expect_somebody(database, chosen)
        if draft and not _is_draft(database, draft):
            raise QuizgenError("Its papers have been made meanwhile, so it can no longer be changed.")
        if kind != "draft" and not students(database):
            raise QuizgenError("There is nobody to make papers for. Save a draft, and add the class list.")
        stored = replace(
            draft or new_assessment(site.course, database, paper.title), title=paper.title, kind=kind
        )
        write_paper(stored, paper)
        save_assessment(database, stored)
        choose_sitters(database, stored.name, chosen)
        if kind != "draft":
            enqueue(database, "make", stored.name, cribs="none", **({"spares": spares} if spares else {}))
    site.runner.wake()
    return stored


def _check(paper: Paper) -> None:
    from quizgen.authoring.seen import expect_showable

    bank = course_site().bank()
    take_cover_file(paper)
    # The job checks a paper whose file names further folders.
    if len(paper.bank) == 1:
        check_questions(paper, bank)
        refuse_doubts(paper, bank)
        for template in {template for slot in paper.question for template in pool_of(slot, bank)}:
            if template.name in bank.own:
                expect_showable(template)


def _saved(draft: Assessment | None) -> Paper | None:
    return read_paper(draft.paper_file) if draft and draft.paper_file.exists() else None


def _is_draft(database: Database, assessment: Assessment) -> bool:
    being_made = any(job.is_active and job.action != "vet" for job in jobs_of(database, assessment.name))
    return not (assessment.is_made or being_made)
