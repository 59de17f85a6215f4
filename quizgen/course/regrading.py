"""The two jobs behind the page "Mark again": working out what a change would move, and making it.

Both take the same options: those of ``amended``, or ``undo`` with a regrade's number. ``expect`` is the basis
of the preview that the lecturer confirmed.
"""

from dataclasses import replace
from functools import partial

from quizgen.assessment.amendments import amended
from quizgen.course.assessments import Assessment
from quizgen.course.folder import Course
from quizgen.course.job_queue import Job
from quizgen.course.papers import paper_of, write_paper
from quizgen.operations.regrade import Outdated, regrade, undo_regrade
from quizgen.progress import Notify, Progress
from quizgen.store.marks_db import open_marks_db
from quizgen.store.regrades import Regrade, save_preview


def mark_again(course: Course, assessment: Assessment, job: Job, notify: Notify, progress: Progress) -> None:
    folder, is_preview = assessment.folder, job.action == "preview"
    request = {name: value for name, value in job.options.items() if name not in ("expect", "reason")}

    def show(preview: Regrade) -> None:
        with open_marks_db(folder) as marks_db:
            save_preview(marks_db, replace(preview, request=request))

    if "undo" in request:
        run = partial(undo_regrade, folder.path, number=request["undo"])
    else:
        run = partial(regrade, folder.path, lambda exam, _: amended(exam.paper, exam, **request))
    try:
        result = run(
            banks=[course.questions], dry_run=is_preview, expect=job.options.get("expect", ""),
            reason=job.options.get("reason", ""), notify=notify, progress=progress,
        )  # fmt: skip
    except Outdated as outdated:
        show(replace(outdated.preview, state="outdated"))
        raise
    if is_preview:
        show(result.regrade)
        return
    # The paper file takes the new rules, so that it goes on describing the exam.
    write_paper(assessment, paper_of(assessment).marked_as(folder.load().paper))
    totals = sum(total.old != total.new for total in result.regrade.totals)
    notify(f"Marks that moved: {len(result.moves)}. Totals that moved: {totals}.")
