"""Writing each candidate's feedback."""

import re
from collections.abc import Mapping
from pathlib import Path

from quizgen.assessment.exam import Exam
from quizgen.errors import QuizgenError, some
from quizgen.files.atomic import write_whole
from quizgen.marking.results import Marks, ScriptMarks
from quizgen.marking.scripts import Decision
from quizgen.parallel import in_parallel
from quizgen.progress import Notify, Progress
from quizgen.question.loading.bank import Bank
from quizgen.render.feedback.document import MOST_PAGES, feedback_documents
from quizgen.render.feedback.outcome import Working
from quizgen.render.feedback.section import Extras
from quizgen.render.typst.pdf import document_pdf, missing_characters
from quizgen.scanning.pictures import crops
from quizgen.store.folder import Folder
from quizgen.store.marks_db import MarksDb
from quizgen.store.open_exam import OpenExam
from quizgen.store.policy import load_policy

_PAGE = re.compile(rb"/Type\s*/Page\b")
"""How Typst starts a page. PDFium would count them, but cannot be used from several threads."""


def feedback_pdf(
    exam: Exam,
    bank: Bank,
    script_marks: ScriptMarks,
    folder: Folder | None = None,
    *,
    working: Working = "lost",
    decisions: Mapping[str, Decision] | None = None,
) -> bytes:
    """One candidate's feedback. Scans come from ``folder``, and a rubric's ticks from ``decisions``."""
    names = [name for mark in script_marks.items for name in (*mark.handwriting, *mark.working)]
    scanned = crops(folder, names) if folder else {}
    points = {label: decision.points for label, decision in (decisions or {}).items()}
    for document in feedback_documents(exam, bank.templates, script_marks, Extras(scanned, points), working):
        content = document_pdf(document)
        if len(_PAGE.findall(content)) <= MOST_PAGES:
            break
    return content


def usual_working(marks_db: MarksDb) -> Working:
    """Return the form to write if none is asked for. An exam released with no model answers keeps them."""
    return "lost" if load_policy(marks_db).model_answers else "none"


def write_feedback(
    opened: OpenExam,
    marks: Marks,
    candidate: str | None,
    notify: Notify,
    progress: Progress,
    working: Working,
) -> list[Path]:
    """Write every script's feedback, or one candidate's, and return the files."""
    exam = opened.exam
    scripts = [script for script in marks.scripts if candidate in (None, script.candidate)]
    if candidate is not None and not scripts:
        who = exam.entry(candidate).candidate.id
        raise QuizgenError(f"Candidate '{who}' handed in no answers, so there is no feedback to write.")

    decisions = opened.marks_db.decisions(candidate)

    def path(who: str) -> Path:
        return opened.folder.document("feedback", exam.entries[who])

    def write(script: ScriptMarks) -> None:
        who = script.candidate
        content = feedback_pdf(
            exam, opened.bank, script, opened.folder, working=working, decisions=decisions.get(who)
        )
        write_whole(path(who), content, durable=False)

    in_parallel(write, scripts, "Writing feedback", progress)
    if waiting := [script.candidate for script in scripts if script.unmarked]:
        notify(f"Marking is not finished for {some(waiting)}. Their feedback says so.")
    if held := [script for script in scripts if script.holds and not script.unmarked]:
        whose = some([script.candidate for script in held])
        notify(f"The total is not final for {whose}, and their feedback says so. {held[0].holds[0]}")
    if boxed := [each.candidate for each in scripts if missing_characters(_own_words(exam, each))]:
        notify(
            f"The feedback of {some(boxed)} has characters that the fonts lack. They print as empty boxes."
        )
    if stale := [who for who in marks.absent if path(who).exists()]:
        notify(
            f"There is now no script for {some(stale)}, but their earlier feedback is still in the folder."
        )
    return [path(script.candidate) for script in scripts]


def _own_words(exam: Exam, script: ScriptMarks) -> str:
    who = exam.entries[script.candidate].candidate
    return "".join([who.id, who.name, *(mark.typed + mark.reason for mark in script.items)])
