"""The terms on which a paper is written online: the time that the policy allows, and how numbers are marked.

A paper file's ``time_allowed`` and its answer booklet belong to the exam hall, so no page repeats them.
"""

import threading
from collections.abc import Iterable
from datetime import timedelta

from flask import abort

from quizgen.assessment.paper import Paper
from quizgen.items import Item, Number
from quizgen.items.number.precision import USUAL
from quizgen.web.attempt_context import AttemptContext
from quizgen.web.context import context, served_exam

_LONGEST_SITTING = timedelta(hours=12)
_typesetting = threading.Semaphore(4)
"""The rest of the server's threads stay free for saving answers."""


def time_allowed(visit: AttemptContext) -> int:
    """Return the candidate's minutes: their duration, or a window that is one sitting long, or else 0."""
    opens, ends = visit.policy.opens, visit.deadline
    if visit.policy.duration:
        return visit.policy.allowed(visit.who)
    if visit.noun == "exam" and opens and ends and ends - opens <= _LONGEST_SITTING:
        return round((ends - opens) / timedelta(minutes=1))
    return 0


def number_rules(paper: Paper, items: Iterable[Item]) -> list[str]:
    """Return, in Markdown, what a student must know about typing numbers."""
    if not (numbers := [item for item in items if isinstance(item, Number)]):
        return []
    figures = "Give each number to at least **three significant figures**"
    if any(item.precision() != USUAL for item in numbers):
        figures = (
            "Give each number to **the precision stated beside it**, or else to three significant figures"
        )
    units = "A number alone is taken to be in the unit beside its box. You can also type a unit of your own"
    if any(item.unit_required for item in numbers):
        units += ", and must where it says “give the unit”"
    rules = [f"{figures}.", f"{units}."]
    if paper.carried_share:
        rules.append(
            "An error is carried forward: later answers that follow correctly from it still earn marks."
        )
    return rules


def paper_on_these_terms(visit: AttemptContext) -> bytes:
    """Return the candidate's paper as a PDF whose cover agrees with the page. Call it with no lock held.

    The printed paper is sent if nothing says that the exam is online, or if a template cannot run.
    """
    from quizgen.render.documents import lay_out_entry, paper_document
    from quizgen.render.typst.pdf import document_pdf

    printed, paper = visit.printed_paper or abort(404), visit.loaded.exam.paper
    assessment, minutes = context().assessment, time_allowed(visit)
    is_online = assessment.kind == "online" if assessment else bool(visit.policy.duration or visit.deadline)
    if not (is_online and all(layout.worded for layout in visit.layouts)) and printed.is_file():
        return printed.read_bytes()
    terms = {
        "time_allowed": f"{minutes} minutes" if minutes > 1 else "1 minute" if minutes else "",
        "instructions": [*paper.instructions, "Give your answers on the exam’s web page."],
        "answer_sheets": False,
        "data_sheet": "attached",
    }
    cover_file = served_exam().folder.path / paper.cover_file if paper.cover_file else None
    if not _typesetting.acquire(blocking=False):
        abort(503, "Many papers are being made into PDFs just now. Reload this page in a moment.")
    try:
        questions = lay_out_entry(visit.entry, visit.loaded.bank, crib=False)
        stated = paper.model_copy(update=terms) if is_online else paper
        return document_pdf(paper_document(stated, visit.entry, questions, cover_file, online=is_online))
    finally:
        _typesetting.release()
