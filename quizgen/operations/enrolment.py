"""Bringing a class list into an exam: who is new, and which papers have to be drawn for them."""

import re
import secrets
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count, groupby, islice
from pathlib import Path

from quizgen import limits
from quizgen.assessment.assemble import assemble
from quizgen.assessment.candidate import Candidate
from quizgen.assessment.class_changes import expect_same_class
from quizgen.assessment.exam import CandidatePaper, Exam
from quizgen.assessment.seating import SPARE, is_spare
from quizgen.cures import cure
from quizgen.errors import QuizgenError, some, suggest
from quizgen.progress import Notify
from quizgen.question.loading.bank import Bank
from quizgen.question.template import lay_out
from quizgen.store.people import Person

_TRIED_PAPERS = 100


@dataclass(frozen=True, slots=True)
class Intake:
    """What is asked of an exam's class."""

    listed: Sequence[Candidate]
    add: bool = False
    """The list may leave out some of those who are in the exam already."""
    copies: int = 0
    """How many unnamed papers there are to be, where there is no class list to say."""
    spares: int = 0
    large_print: Sequence[str] = ()


def enrol(
    exam: Exam, known: Sequence[Person], intake: Intake, bank: Bank, place: Path, notify: Notify
) -> tuple[Exam, list[Person]]:
    """Return the exam and its people once the list is taken in. No paper that was drawn changes."""
    if intake.add and not exam.entries:
        raise QuizgenError(f"{place}: there is no exam here to add to. {cure('name_exam_folder')}")
    if exam.is_anonymous:
        known = _with_identities(known, intake.listed)
    # A course gives its students keys, and has already settled who is who.
    if not any(candidate.key for candidate in intake.listed):
        expect_same_class(_as_class(exam, known), intake.listed, place, add=intake.add)
    kept, late = _brought_up_to_date(exam, known, intake.listed, place, notify)
    everyone = [_in_large_print(person, intake.large_print) for person in (*kept, *late)]
    _check_numbers(exam, everyone, len(late), place, notify)

    by_key = {entry.candidate.key: who for who, entry in exam.entries.items()}
    keys = {entry.candidate.key for entry in exam.everyone().values()}
    entries, wanted = dict(exam.entries), []
    for number, person in enumerate(everyone):
        label = person.label(exam.is_anonymous)
        if who := by_key.get(person.paper):
            was = entries[who].candidate
            entries[who] = replace(entries[who], candidate=replace(label, key=was.key, paper=was.paper))
        elif _needs_own_paper(exam, person, is_late=number >= len(kept)):
            key = _paper_key(exam, person, label, keys)
            everyone[number] = replace(person, paper=key, student=person.student or _own_key(exam, key))
            wanted.append(replace(label, key=key))
        elif not person.student:
            everyone[number] = replace(person, student=secrets.token_hex(8))
    if exam.is_anonymous:
        # In the list's order, a script's place would say whose it is.
        wanted.sort(key=lambda label: label.id)
    wanted += _unnamed_papers(exam, everyone, intake, has_newcomers=bool(late))
    entries |= _drawn(exam, bank, wanted, place, notify)
    for section in () if exam.entries else exam.paper.sections():
        marks = {entry.questions[number].marks for entry in entries.values() for number in section.places}
        if warning := section.unfairness(marks):
            notify(warning)
    for who in intake.large_print:
        if who in entries and entries[who].candidate.unnamed:
            entries[who] = replace(entries[who], candidate=replace(entries[who].candidate, large_print=True))
        elif not any(who in (person.details.id, person.details.exam_number) for person in everyone):
            ids = (person.details.id for person in everyone)
            raise QuizgenError(f"There is no candidate '{who}' to have large print. {suggest(who, ids)}")
    return replace(exam, entries=entries), everyone


def _as_class(exam: Exam, known: Sequence[Person]) -> Exam:
    """Return the exam with its people in place of its papers, to be compared with a class list."""
    present, left = (
        {one.details.id: CandidatePaper(one.details, "", ()) for one in known if one.withdrawn == withdrawn}
        for withdrawn in (False, True)
    )
    return replace(exam, entries=present, withdrawn=left)


def _with_identities(known: Sequence[Person], listed: Sequence[Candidate]) -> list[Person]:
    """Name those who were known by their exam numbers alone, as they are after an interrupted run."""
    ids = {candidate.exam_number: candidate.id for candidate in listed if candidate.exam_number}
    named = []
    for person in known:
        if not person.details.exam_number and (number := person.details.id) in ids:
            person = replace(person, details=replace(person.details, id=ids[number], exam_number=number))
        named.append(person)
    return named


def _brought_up_to_date(
    exam: Exam, known: Sequence[Person], listed: Sequence[Candidate], place: Path, notify: Notify
) -> tuple[list[Person], list[Person]]:
    """Return those who were known, with what the list now says of them, and then the newcomers."""
    by_id = {candidate.id: candidate for candidate in listed}
    if back := [one.details.id for one in known if one.withdrawn and one.details.id in by_id]:
        notify(f"The roster lists {some(back)}, withdrawn earlier. {cure('reinstate')}")
    kept = []
    for person in known:
        newer = by_id.get(person.details.id)
        if newer and not (newer.key or person.withdrawn):
            was, person = person.details.number, replace(person, details=person.details.updated(newer))
            if exam.is_anonymous and person.paper and person.details.number != was:
                raise QuizgenError(
                    f"{place}: the roster gives another exam number to the candidate whose paper bears "
                    f"{was}. Nothing was changed. {cure('change_exam_number', old=was)}"
                )
        kept.append(person)
    ids = {person.details.id for person in known}
    return kept, [Person(one.key, replace(one, key="")) for one in listed if one.id not in ids]


def _in_large_print(person: Person, asked_for: Sequence[str]) -> Person:
    if person.details.id in asked_for or person.details.number in asked_for:
        return replace(person, details=replace(person.details, large_print=True))
    return person


def _check_numbers(exam: Exam, everyone: Sequence[Person], late: int, place: Path, notify: Notify) -> None:
    """Refuse an exam number that names two people, or an anonymous class in which only some have one."""
    owners = {person.details.id: person for person in everyone}
    for person in everyone:
        if owners.setdefault(person.details.number, person) is not person:
            raise QuizgenError(
                f"{place}: the exam number {person.details.number} is already another candidate's number or "
                "ID. Give each candidate their own."
            )
    if not (exam.is_anonymous and late):
        return
    lacking = [person.details.id for person in everyone[-late:] if not person.details.exam_number]
    if lacking and any(person.details.exam_number for person in everyone):
        raise QuizgenError(
            f"The paper is anonymous, and the roster has no exam number for {some(lacking)}. Give them one."
        )
    if any("@" in who for who in lacking):
        raise QuizgenError(
            "The paper is anonymous, but its candidates are known by their email addresses. Add a column "
            "headed 'exam number' to the roster."
        )
    if lacking and any(person.details.name for person in everyone):
        notify("The roster has no column 'exam number', so the anonymous papers bear the candidates' IDs.")


def _needs_own_paper(exam: Exam, person: Person, *, is_late: bool) -> bool:
    """Say whether a paper is drawn for them. One with arrangements must reach them, so it is named."""
    if person.paper or person.withdrawn:
        return False
    return person.details.has_arrangements if exam.paper.unnamed else is_late


def _paper_key(exam: Exam, person: Person, label: Candidate, taken: Container[str]) -> str:
    """Return the key of a new paper. That of an anonymous one says nothing of who the student is."""
    key = exam.key_for(label.id) if exam.is_anonymous else person.student or exam.key_for(label.id)
    return f"{key}\n{secrets.token_hex(4)}" if key in taken else key


def _own_key(exam: Exam, paper_key: str) -> str:
    return secrets.token_hex(8) if exam.is_anonymous else paper_key


def _unnamed_papers(
    exam: Exam, everyone: Sequence[Person], intake: Intake, *, has_newcomers: bool
) -> list[Candidate]:
    """Return the unnamed papers to draw: one for each person who has none, and then the spares."""
    papers = [entry.candidate for entry in exam.everyone().values()]
    taken = {name for paper in papers for name in (paper.id, paper.paper)}
    taken |= {name for person in everyone for name in (person.details.id, person.details.number)}
    ordinary = [paper for paper in papers if re.fullmatch("P[0-9]+", paper.paper)]
    short = intake.copies - len(ordinary)
    if exam.paper.unnamed and has_newcomers:
        waiting = sum(not (person.paper or person.withdrawn) for person in everyone)
        short = waiting - sum(paper.unnamed for paper in ordinary)

    def fresh(pattern: str, how_many: int) -> Iterator[Candidate]:
        names = (name for name in map(pattern.format, count(1)) if name not in taken)
        for name in islice(names, max(how_many, 0)):
            yield Candidate(name, key=exam.key_for(name), paper=name, unnamed=True)

    return [*fresh("P{:03}", short), *fresh(SPARE + "{}", intake.spares - sum(map(is_spare, papers)))]


def _drawn(
    exam: Exam, bank: Bank, labels: Sequence[Candidate], place: Path, notify: Notify
) -> dict[str, CandidatePaper]:
    """Draw these papers. One who takes over a corrected ID gets numbers of their own."""
    if len(exam.entries) + len(labels) > limits.CANDIDATES:
        raise QuizgenError(
            f"{place}: an exam holds {limits.CANDIDATES:,} candidates at the most. Split the class."
        )
    if not labels:
        return {}
    for why in bank.missing.values():
        raise QuizgenError(why)
    papers = exam.everyone()
    if clashes := [label.id for label in labels if label.id in papers]:
        raise QuizgenError(
            f"{place}: already has a paper called {some(clashes)}. Give the candidate another ID."
        )
    drawn: dict[str, CandidatePaper] = {}
    for seed, group in groupby(labels, lambda label: exam.seed_for(label.id)):
        stems = [entry.stem for entry in (*papers.values(), *drawn.values())]
        for entry in assemble(exam.paper, bank, seed, list(group), taken=stems, notify=notify):
            if exam.made_in == 1:
                entry = replace(
                    entry, questions=tuple(variant.as_in_format_1() for variant in entry.questions)
                )
            drawn[entry.candidate.id] = entry
    _expect_showable(list(drawn.values()), bank)
    return drawn


def _expect_showable(entries: list[CandidatePaper], bank: Bank) -> None:
    """Find a fault in the questions' words before the exam is stored. Bundled ones have been checked."""
    for variant in entries[0].questions:
        lay_out(bank.template(variant.template), variant)
    variants = [variant for entry in entries[:_TRIED_PAPERS] for variant in entry.questions]
    for name in dict.fromkeys(variant.template for variant in variants):
        if name in bank.sources and not bank.sources[name].bundled:
            from quizgen.authoring.seen import expect_showable

            expect_showable(
                bank.template(name), (variant for variant in variants if variant.template == name), pdf=False
            )
