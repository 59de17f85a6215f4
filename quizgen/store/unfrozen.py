"""Templates from outside an exam's folder: for an exam that has no copy of them, and for a regrade."""

import tomllib
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from quizgen.assessment.exam import Exam
from quizgen.assessment.paper import Paper, check_paper
from quizgen.cures import cure
from quizgen.errors import QuizgenError, listed
from quizgen.progress import Notify
from quizgen.question.loading.bank import Bank, installed_packages, load_bank, load_folders
from quizgen.question.loading.editions import first_bank, first_edition
from quizgen.question.loading.importing import Tree
from quizgen.question.runs.reproduces_key import faithful_follower, pays_for_more
from quizgen.store.freezing import own_folders, share_data_sections


def unfrozen_names(exam: Exam) -> set[str]:
    return exam.template_names() - {name for snapshot in exam.snapshots for name in snapshot.templates}


def first_paper(name: str) -> Paper | None:
    """The bundled paper of this name, as it was in the first edition."""
    for tree in first_edition():
        if tree.has(file := f"papers/{name}.toml"):
            return check_paper(tomllib.loads(tree.read(file).decode()), name)
    return None


def recover(exam: Exam, bank: Bank, folder: Path, given: Sequence[Path]) -> tuple[Exam, list[str]]:
    """Add to ``bank`` each template that the exam has no copy of, if it still gives the stored key.

    Returns their names, and the exam with the results that those templates printed.
    """
    wanted = unfrozen_names(exam)
    fault = ""
    try:
        own = _own(given or own_folders(exam, folder), [first_edition()] if exam.made_in == 1 else [])
        for broken in own.broken:
            if broken.names & wanted or not broken.names:
                raise broken.error
    except QuizgenError as error:
        if given:
            raise
        own, fault = Bank(), f" {error}"
    places = [own, first_bank()] if exam.made_in == 1 else [own]
    # A late candidate can draw a template of the topic that nobody has drawn yet.
    topics = {slot.topic for slot in exam.paper.question}
    pooled = {name for place in places for name, each in place.templates.items() if each.topic in topics}
    if wanted.difference(*(place.templates for place in places)):
        places.append(load_bank())
    recovered = []
    for name in sorted(wanted | (pooled - bank.templates.keys() - bank.missing.keys())):
        place = next((place for place in places if name in place.templates), None)
        if place is None:
            bank.missing[name] = (
                f"The template '{name}' was not found, and the exam has no copy of it.{fault} "
                + cure("give_template")
            )
        elif (completed := _with_printed(exam, place, name)) is None:
            advice = cure("apply_change" if place is own else "give_own_template")
            bank.missing[name] = (
                f"The template '{name}' has changed, and no longer gives the stored answers. {advice}"
            )
        else:
            exam = completed
            bank.take(place, [name])
            recovered.append(name)
    if recovered:
        bank.again = None
        share_data_sections(bank)
    return exam, recovered


def _with_printed(exam: Exam, bank: Bank, name: str) -> Exam | None:
    """Return the exam with what a template printed, or None if it does not give the stored keys.

    Every candidate's key must agree, with its other methods and slips.
    """
    template, editable = bank.templates[name], not bank.sources[name].bundled
    entries = {}
    for who, entry in exam.everyone().items():
        questions = list(entry.questions)
        for number, variant in enumerate(questions):
            if variant.template == name:
                follower = faithful_follower(template, variant)
                if follower is None or (editable and pays_for_more(template, variant)):
                    return None
                questions[number] = replace(variant, printed=dict(follower.stated))
        entries[who] = replace(entry, questions=tuple(questions))
    withdrawn = {who: entries.pop(who) for who in exam.withdrawn}
    return replace(exam, entries=entries, withdrawn=withdrawn)


def for_regrade(
    exam: Exam, frozen: Bank, folder: Path, given: Sequence[Path], *, latest: bool, notify: Notify
) -> Bank:
    """Today's version of the lecturer's templates. Bundled ones stay as they are, unless ``latest``."""
    names = frozen.templates.keys() | frozen.missing.keys()
    bank = Bank(missing=dict(frozen.missing))
    bank.take(frozen, frozen.templates)
    helpers = dict.fromkeys(source.library for source in frozen.sources.values() if source.tree.is_own)
    earlier = [*filter(None, helpers), *([first_edition()] if exam.made_in == 1 else [])]
    own = _own(given or own_folders(exam, folder), [] if latest else earlier)
    files = {source.file for source in frozen.sources.values() if source.tree.is_own}
    for broken in own.broken:
        if broken.names & names or (broken.file in files and not broken.names):
            raise broken.error
    others = names - own.templates.keys()
    theirs = {name for name in others if name not in frozen.sources or not frozen.sources[name].bundled}
    if latest or theirs:
        installed = load_bank()
        taken = [
            name
            for name in others & installed.templates.keys() - frozen.own
            if latest or not installed.sources[name].bundled
        ]
        bank.take(installed, taken)
        theirs.difference_update(taken)
    bank.take(own, names & own.templates.keys())
    if kept := sorted(theirs & bank.templates.keys()):
        notify(f"The exam's own copy of {listed(map(repr, kept))} is used. {cure('give_corrected_template')}")
    bank.folders = own.folders
    share_data_sections(bank)
    return bank


def _own(folders: Sequence[Path], earlier: Iterable[tuple[Tree, ...]]) -> Bank:
    """The lecturer's templates, with an ``earlier`` edition of any bundled helpers if they load with one."""
    tried = []
    for library in (*earlier, tuple(package.tree for package in installed_packages())):
        if not (bank := load_folders(folders, library, strict=False)).broken:
            return bank
        tried.append(bank)
    return min(tried, key=lambda bank: len(bank.broken))
