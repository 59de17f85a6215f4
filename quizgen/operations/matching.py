"""Giving papers to the people who sat them. A file, a page and the scanner all do it through ``give_papers``.

Answers and marks belong to a paper, and go with it. Only its label changes, so nothing is marked again.
"""

import re
import secrets
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from quizgen import limits
from quizgen.assessment.candidate import Candidate
from quizgen.cures import cure
from quizgen.errors import QuizgenError, some, suggest
from quizgen.intake.class_index import ClassIndex
from quizgen.intake.sitting_columns import read_matches
from quizgen.progress import Notify, ignore
from quizgen.store.events import Event, events, last_event, record
from quizgen.store.marks_db import MarksDb
from quizgen.store.people import Person, keep_people, labels_for, people
from quizgen.store.register import Register


class Clash(QuizgenError):
    """A paper cannot be given as asked, and a person must settle whose it is."""


@dataclass(frozen=True, slots=True)
class Given:
    """One paper that changed hands."""

    paper: str
    """The name that is printed on it."""
    holder: str
    """Its candidate's label, or nothing if it is now nobody's."""
    label: str
    """What the exam now knows the paper by."""


def person_finder(everyone: Sequence[Person]) -> Callable[[str], Person | None]:
    """Return a function that finds a person by exam number, or in any way that an answer sheet may."""
    by_number = {person.details.number: person for person in everyone}
    by_id = {person.details.id: person for person in everyone}
    numbers = ClassIndex([Candidate(number) for number in by_number])
    ids = ClassIndex([person.details for person in everyone])

    def find(text: str) -> Person | None:
        if exact := by_number.get(text) or by_id.get(text):
            return exact
        found = {by_number.get(numbers.find(text) or ""), by_id.get(ids.find(text) or "")} - {None}
        return found.pop() if len(found) == 1 else None

    return find


def numbered_copies(keys: Iterable[str]) -> set[str]:
    """Return those of an exam's papers, in their order, that were made as copies 001 to N."""
    return {key for place, key in enumerate(keys, 1) if key == f"{place:03}"}


def is_placeholder(person: Person, numbered: Collection[str]) -> bool:
    """Say whether this is one of the ``numbered`` copies, and no person at all."""
    details = person.details
    return details.id in numbered and not (details.name or details.email or details.exam_number)


def give_papers(
    marks_db: MarksDb, wanted: Mapping[str, str], *, joining: Sequence[Person] = ()
) -> list[Given]:
    """Give each paper, named by its present label, to a person; or, for an empty one, take it back.

    It is all done in one transaction, so two papers can change places, and a clash changes nothing. Those
    ``joining`` the class may be named too. Hold the folder's lock, and load the exam again afterwards.
    """
    with marks_db.writing():
        standing = _Standing(marks_db, joining)
        moves: dict[str, Person | None] = {}
        for label, who in wanted.items():
            if label not in standing.by_label:
                raise Clash(f"There is no paper '{label}' in this exam. {suggest(label, standing.by_label)}")
            moves[standing.by_label[label].key] = standing.person(who) if who else None
        moves = {key: person for key, person in moves.items() if standing.holders.get(key) != person}
        standing.expect_no_clash(moves)
        return standing.apply(moves)


def match_from_file(
    marks_db: MarksDb, path: Path, *, course_class: Sequence[Person] | None = None, notify: Notify = ignore
) -> list[Given]:
    """Give papers to people as a file of two columns says.

    In a course a candidate must be in the ``course_class``. Elsewhere one who is not known joins the exam,
    unless its papers were printed unnamed for a class list, when they are more likely to be a misreading.
    """
    matches = read_matches(path)
    with marks_db.writing():
        standing = _Standing(marks_db, ())
        listed = [person for person in standing.everyone if not standing.is_placeholder(person)]
        is_closed = course_class is not None or (bool(listed) and standing.has_unnamed_series)
        find_other = person_finder(course_class or ())
        wanted: dict[str, str] = {}
        joining: dict[str, Person] = {}
        for match in matches:
            label = standing.printed_as(match.paper, match.place)
            if not (person := standing.find(match.candidate)):
                if not (person := find_other(match.candidate)) and is_closed:
                    raise Clash(
                        f"{match.place}: '{match.candidate[:60]}' is nobody in the class. Correct it, or "
                        f"{cure('add_candidate')} Nothing was changed."
                    )
                person = person or _newcomer(match.candidate, match.name, match.place)
                joining.setdefault(person.details.id, person)
            if wanted.setdefault(label, person.details.id) != person.details.id:
                raise Clash(f"{match.place}: gives paper {match.paper} to a second candidate. Choose one.")
        try:
            given = give_papers(marks_db, wanted, joining=list(joining.values()))
        except Clash as error:
            raise Clash(f"{path}: {error} Nothing was changed.") from error
    if joining and listed and course_class is None:
        notify(
            f"The class list did not have {some(list(joining))}, who joined the exam. If that is a slip of "
            f"the pen, {cure('undo_match')}"
        )
    return given


def undo_match(marks_db: MarksDb, event: Event) -> None:
    """Put back every paper that changed hands together with this one."""
    with marks_db.writing():
        standing = _Standing(marks_db, ())
        moves: dict[str, Person | None] = {}
        leaving: list[Person] = []
        for step in events(marks_db, kind="match", after=event.new["batch"]):
            if step.new["batch"] == event.new["batch"]:
                key = standing.by_label[standing.printed_as(step.new["paper"], "The history")].key
                was, now = (standing.find(side["holder"]) for side in (step.old, step.new))
                if standing.holders.get(key) != now or (step.old["holder"] and not was):
                    raise Clash(f"Paper {step.new['paper']} has changed hands since. Give it again instead.")
                moves[key] = was
                if now and step.new["joined"]:
                    leaving.append(now)
        for person in moves.values():
            if person and person.paper and person.paper not in moves:
                raise Clash(f"{standing.called(person)} has had another paper since. Take that back first.")
        standing.apply(moves, undoes=event.number, leaving=leaving)


class _Standing:
    """Who has which paper, before a change."""

    def __init__(self, marks_db: MarksDb, joining: Sequence[Person]) -> None:
        self._marks_db, self._register = marks_db, Register(marks_db)
        self._anonymous, self._joining = self._register.is_anonymous(), joining
        rows = self._register.everyone()
        self._papers = {row.candidate.key: row.candidate for row in rows}
        self._numbered = numbered_copies(self._papers)
        self._printed: dict[str, list[Candidate]] = {}
        for paper in self._papers.values():
            self._printed.setdefault(_plain(_name(paper)), []).append(paper)
        self.by_label = {paper.id: paper for paper in self._papers.values()}
        self.everyone = [*people(marks_db), *joining]
        self.holders = {person.paper: person for person in self.everyone if person.paper}
        self.find = person_finder(self.everyone)
        self.has_unnamed_series = any(re.fullmatch("P[0-9]+", paper.paper) for paper in self._papers.values())

    def called(self, person: Person) -> str:
        return person.label(self._anonymous).id

    def is_placeholder(self, person: Person) -> bool:
        return is_placeholder(person, self._numbered)

    def person(self, who: str) -> Person:
        if (person := self.find(who)) is None:
            raise Clash(f"'{who[:60]}' is nobody in the class.")
        if person.withdrawn:
            raise Clash(f"{self.called(person)} is withdrawn from this exam. {cure('reinstate')}")
        return person

    def printed_as(self, name: str, place: str) -> str:
        """Return the label of the paper that has this printed on it, however a spreadsheet has spelt that."""
        alike = self._printed.get(_plain(name)) or self._printed.get(_plain(f"P{name}"), [])
        found = [paper for paper in alike if _name(paper) == name] or alike
        if len(found) == 1:
            return found[0].id
        if name in self.by_label:
            return name
        names = sorted(self._papers.values(), key=lambda paper: not paper.unnamed)
        raise Clash(f"{place}: there is no paper {str(name)[:60]!r}. {suggest(name[:60], map(_name, names))}")

    def expect_no_clash(self, moves: Mapping[str, Person | None]) -> None:
        """Refuse to take a paper from anybody unasked, or to leave anybody with two."""
        receiving: dict[Person, str] = {}
        for key, person in moves.items():
            if person and receiving.setdefault(person, key) != key:
                first, second = (_name(self._papers[paper]) for paper in (receiving[person], key))
                raise Clash(f"{self.called(person)} cannot have both paper {first} and paper {second}.")
        answered = self._marks_db.answered_items().keys() | self._marks_db.decisions().keys()
        for person, key in receiving.items():
            paper, holder = self._papers[key], self.holders.get(key)
            if holder and holder not in receiving and not self.is_placeholder(holder):
                raise Clash(
                    f"Paper {_name(paper)} is {self.called(holder)}'s, so {self.called(person)} cannot "
                    f"have it. {cure('take_back', paper=_name(paper))}"
                )
            own = self._papers.get(person.paper)
            if own and own.key not in moves and (own.paper or own.id in answered):
                which = f"paper {own.paper}" if own.paper else "answers to their own paper"
                raise Clash(
                    f"{own.id} already has {which}, so they cannot have paper {_name(paper)} too. "
                    + cure("take_back", paper=_name(own))
                )

    def apply(
        self, moves: Mapping[str, Person | None], *, undoes: int | None = None, leaving: Iterable[Person] = ()
    ) -> list[Given]:
        """Move the papers, and record each. A paper that its owner leaves unused becomes nobody's."""
        new_papers, gone = {person: key for key, person in moves.items() if person}, set(leaving)
        after = [
            replace(person, paper=new_papers.get(person, "" if person.paper in moves else person.paper))
            for person in self.everyone
            if person not in gone
        ]
        moved = [*moves, *(one.paper for one in new_papers if one.paper and one.paper not in moves)]
        holders = {person.paper: person for person in after}
        rows = {row.candidate.key: row for row in labels_for(self._register, after)}
        for key in filter(holders.__contains__, moved):
            name, details = _name(self._papers[key]), holders[key].details
            label = replace(rows[key].candidate, paper="" if name in (details.id, details.number) else name)
            rows[key] = replace(rows[key], candidate=label)
        # Answers that come under a paper's printed name follow it, unless that name is a person's.
        persons = {
            name
            for one in after
            if not self.is_placeholder(one)
            for name in (one.details.id, one.details.number)
        }
        printed = {_name(self._papers[key]): rows[key].candidate.id for key in moved}
        aliases = {name: label for name, label in printed.items() if name not in persons}
        self._register.relabel(list(rows.values()), as_printed=True, aliases=aliases)
        keep_people(self._marks_db, after)
        together = {"batch": last_event(self._marks_db), "count": len(moved)}
        given = []
        for key in moved:
            name, was, now = _name(self._papers[key]), self.holders.get(key), holders.get(key)
            old, new = ({"paper": name, "holder": self.called(one) if one else ""} for one in (was, now))
            joined = bool(now and any(now.student == one.student for one in self._joining))
            said = new | together | {"joined": joined}
            record(
                self._marks_db, "match", candidate=rows[key].candidate.id, old=old, new=said, undoes=undoes
            )
            given.append(Given(name, new["holder"], rows[key].candidate.id))
        return given


def _newcomer(who: str, name: str, place: str) -> Person:
    if len(who) > limits.ID_LENGTH or len(name) > limits.NAME_LENGTH or not who.isprintable():
        raise QuizgenError(f"{place}: an ID must be one line of at most {limits.ID_LENGTH} characters.")
    if re.fullmatch(r"[0-9][.,][0-9]+[eE]\+[0-9]+", who):
        raise QuizgenError(f"{place}: a spreadsheet has rounded the ID. Format the column as text.")
    return Person(secrets.token_hex(8), Candidate(str(who), name))


def _name(paper: Candidate) -> str:
    return paper.paper or paper.id


def _plain(name: str) -> str:
    """Return a paper's name without its case, punctuation and leading zeros.

    >>> _plain("Spare 01"), _plain("P007"), _plain("7.0")
    ('spare1', 'p7', '7')
    """
    runs = re.findall(r"[0-9]+|[^\W\d_]+", re.sub(r"[.,]0+$", "", name.casefold()))
    return "".join(run.lstrip("0") or "0" for run in runs)
