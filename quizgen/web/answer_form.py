"""A candidate's paper as a form: showing it, and storing what comes back, by script or without one."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from flask import abort, get_template_attribute, request

from quizgen import limits
from quizgen.items import Item
from quizgen.items.options import quoted
from quizgen.items.typed_text import is_blank
from quizgen.question.blocks import Box
from quizgen.store.upload_kinds import RefusedUpload
from quizgen.store.work import Draft, fingerprint
from quizgen.web.attempt_context import AttemptContext
from quizgen.web.questions import data_sheet
from quizgen.web.read_as import echo
from quizgen.web.terms import number_rules, time_allowed


@dataclass(frozen=True, slots=True)
class Received:
    """What became of a post, by item label."""

    drafts: dict[str, Draft] = field(default_factory=dict)
    """What each posted box now holds."""
    clashes: dict[str, str] = field(default_factory=dict)
    """Text that was not stored, because the box has changed since the page last saw it."""
    files: dict[str, str] = field(default_factory=dict)
    """For each item whose files were to change, why they did not, or nothing."""


def posted_text(name: str) -> str:
    typed = request.form.get(name, "").replace("\r\n", "\n").replace("\r", "\n")
    if len(typed) > limits.ANSWER_LENGTH:
        abort(
            400, f"An answer is over {limits.ANSWER_LENGTH:,} characters, so nothing was saved. Shorten it."
        )
    return typed


def receive(visit: AttemptContext, *, whole: bool) -> Received:
    """Store the post. The ``whole`` form holds every box; a script sends only those that were edited."""
    posted, changes = set(request.form) | set(request.files), {}
    files: dict[str, str] = {}
    for item in visit.entry.items():
        label = item.label
        if f"answer-{label}" in posted:
            typed, seen = posted_text(f"answer-{label}"), request.form.get(f"seen-{label}", "")
            if not (whole and seen.endswith(fingerprint(typed))):
                names_a_dash = is_blank(typed) and not item.is_blank(typed)
                changes[label] = quoted(typed) if names_a_dash else typed, seen
        if not item.automatic and posted & _file_fields(label):
            _receive_files(visit, label, files)
    for question in visit.entry.questions:
        if (place := visit.working_place(question)) and posted & _file_fields(place):
            _receive_files(visit, place, files, [item.label for item in question.items])
    drafts = visit.work.save(changes)
    clashes = {label: typed for label, (typed, _) in changes.items() if drafts[label].typed != typed}
    return Received(drafts, clashes, files)


def _file_fields(label: str) -> set[str]:
    return {f"file-{label}", f"remove-{label}", f"restore-{label}"}


def _receive_files(
    visit: AttemptContext, label: str, outcomes: dict[str, str], serves: Sequence[str] = ()
) -> None:
    if name := request.form.get(f"remove-{label}"):
        visit.work.detach(name)
        outcomes[label] = ""
    if name := request.form.get(f"restore-{label}"):
        outcomes[label] = ""
        try:
            visit.work.restore(label, name, serves)
        except RefusedUpload as refusal:
            outcomes[label] = f"The file was not put back. {refusal}"
    for file in request.files.getlist(f"file-{label}"):
        if file.filename:
            outcomes.setdefault(label, "")
            try:
                visit.work.attach(label, file.read(limits.UPLOAD_BYTES + 1), serves, file.filename)
            except RefusedUpload as refusal:
                outcomes[label] = f"“{file.filename[:80]}” was not saved. {refusal}"


def unreadable(visit: AttemptContext) -> dict[str, str]:
    """Why the reader refuses an entry, by item label."""
    drafts, mark = visit.work.drafts(), visit.loaded.exam.paper.decimal_mark
    said = {
        item.label: echo(item, drafts[item.label].typed, mark)
        for item in visit.entry.items()
        if item.label in drafts
    }
    return {label: each.message for label, each in said.items() if not each.readable}


def file_list(visit: AttemptContext, label: str, refusal: str) -> str:
    macro = get_template_attribute("exam/parts.html", "file_list")
    return str(
        macro(visit.token, label, visit.work.uploads(label), refusal, removed=visit.work.last_removed(label))
    )


def paper_page(visit: AttemptContext, received: Received, problems: dict[str, str]) -> str:
    """The form. ``problems`` are listed at its head, by item label."""
    drafts, uploads = visit.work.drafts(), visit.work.uploads()
    macro = get_template_attribute("exam/parts.html", "answer_box")

    def box(item: Item, block: Box) -> str:
        label = item.label
        own = [upload for upload in uploads if upload.item == label]
        return str(
            macro(
                visit,
                item,
                drafts.get(label, Draft()),
                received.clashes.get(label),
                own,
                received.files.get(label, ""),
                block,
            )
        )

    bank, layouts = visit.loaded.bank, visit.layouts
    sheet = data_sheet(bank, visit.entry)
    return visit.page(
        "paper",
        layouts=layouts,
        box=box,
        data_sheet=sheet,
        allowed=time_allowed(visit),
        rules=number_rules(visit.loaded.exam.paper, visit.entry.items()),
        problems=problems,
        refusals=received.files,
    )
