"""From a paper to a file that Moodle or Canvas imports."""

import secrets
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal

from quizgen import limits
from quizgen.assessment.assemble import assemble, open_paper
from quizgen.assessment.candidate import Candidate
from quizgen.assessment.exam import CandidatePaper
from quizgen.errors import QuizgenError
from quizgen.files.atomic import write_whole
from quizgen.items import Choice, Select
from quizgen.lms.copies import Copy, Export, Papers, by_question, marked_items, named
from quizgen.lms.losses import losses
from quizgen.lms.mbz import mbz_export
from quizgen.lms.moodle import moodle_export
from quizgen.lms.qti import qti_export
from quizgen.lms.quiz import Quiz, minutes_in
from quizgen.progress import Notify, Progress, ignore
from quizgen.question.loading.bank import Bank

Format = Literal["mbz", "moodle", "qti"]

_FORMATS = {"mbz": (mbz_export, ".mbz"), "moodle": (moodle_export, ".xml"), "qti": (qti_export, ".zip")}
_LARGE_BYTES = 20_000_000


def export(
    paper: str,
    form: Format,
    out: Path,
    *,
    copies: int,
    seed: str | None = None,
    practice: bool = False,
    minutes: int | None = None,
    bank: Sequence[Path] = (),
    notify: Notify = ignore,
    progress: Progress = ignore,
) -> Export:
    """Write ``copies`` variants of each question to ``out``. Bad input changes nothing on disk.

    ``minutes`` is the time limit, or 0 for none. An exam otherwise has the paper's, and practice has none.
    """
    write, suffix = _FORMATS[form]
    if not 1 <= copies <= limits.EXPORTED_COPIES:
        raise QuizgenError(f"--copies must be from 1 to {limits.EXPORTED_COPIES}.")
    if out.is_dir():
        raise QuizgenError(f"{out}: is a folder. Give --out a file's name, such as quiz{suffix}.")
    if out.suffix.lower() != suffix:
        # An earlier export can be made again; a paper file or a template named by mistake cannot.
        if out.suffix.lower() in (".toml", ".py"):
            raise QuizgenError(f"{out}: is named like a paper or a template. End --out with {suffix}.")
        notify(f"{out}: the importer expects a name that ends with {suffix}.")
    wanted, loaded = open_paper(paper, bank)
    if minutes is None and not practice:
        minutes = minutes_in(wanted.time_allowed)
        if wanted.time_allowed and not minutes:
            notify(f"'{wanted.time_allowed}' is not a plain length of time. Set a time limit with --minutes.")
    candidates = [Candidate(f"{number:03}") for number in range(1, copies + 1)]
    secret = secrets.token_hex(16) if seed is None else seed
    papers = _papers(assemble(wanted, loaded, secret, candidates, notify=notify), loaded, progress)
    if not any(marked_items(papers)):
        raise QuizgenError(f"{paper}: every item is dropped, so there is nothing to export. Keep one.")
    if few := [column[0].question for column in by_question(papers) if len(column) < copies]:
        why = "the paper sets same_paper" if wanted.same_paper else "the same numbers were drawn again"
        notify(f"There are fewer than {copies} different copies of {named(few)}: {why}.")
    result = write(Quiz(wanted.title, wanted.instructions, minutes, practice), papers)
    write_whole(out, result.content, private=True)
    if practice and seed is not None:
        notify(
            "Practice shows its answers. An exam made with this seed has the same numbers, so use another."
        )
    if len(result.content) > _LARGE_BYTES:
        notify("The file is large. If the site refuses it, export fewer copies, or a question at a time.")
    return replace(result, limits=(*losses(wanted, papers), *result.limits))


def _papers(entries: Sequence[CandidatePaper], bank: Bank, progress: Progress) -> Papers:
    """Return the papers to export. A variant that is drawn twice is exported once."""
    drawn: list[dict[str, Copy]] = [{} for _ in entries[0].questions]
    papers = []
    for done, entry in enumerate(entries, 1):
        paper = []
        for question, (variant, seen) in enumerate(zip(entry.questions, drawn, strict=True), 1):
            options = [item.options for item in variant.items if isinstance(item, Choice | Select)]
            inputs = repr((variant.template, variant.inputs, options))
            if inputs not in seen:
                seen[inputs] = Copy.of(question, len(seen) + 1, bank.template(variant.template), variant)
            paper.append(seen[inputs])
        papers.append(tuple(paper))
        progress("Laying out", done, len(entries))
    return papers
