"""An exam: a paper, a secret seed, and the variants that each candidate was given."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal

from quizgen.assessment.attempt import parse_attempt_id
from quizgen.assessment.candidate import Candidate
from quizgen.assessment.paper import Paper
from quizgen.assessment.sections import total_of
from quizgen.assessment.snapshot import Snapshot
from quizgen.cures import cure
from quizgen.errors import QuizgenError, suggest
from quizgen.items import Item, Number
from quizgen.question.markers import label_order
from quizgen.question.variant import Variant

Cribs = Literal["full", "short", "none"]
Engine = Literal["typst", "latex"]

RULES = 3
"""The marking rules of a new exam."""
MISTAKE_RULES = 3
"""From these rules on, the marker looks for the mistakes that no template names."""

Kind = Literal["papers", "cribs"]


@dataclass(frozen=True, slots=True)
class CandidatePaper:
    """One candidate's paper. Its items carry their full labels, and the paper's marks and bands."""

    candidate: Candidate
    stem: str
    """The name of this candidate's files, safe on any system and unique in the exam."""
    questions: tuple[Variant, ...]

    def items(self) -> Iterator[Item]:
        return (item for question in self.questions for item in question.items)

    def out_of(self, paper: Paper) -> float:
        """The most that can be earned, when each section counts its own best questions."""
        return total_of(paper.sections(), [question.marks for question in self.questions])


@dataclass(frozen=True, slots=True)
class Exam:
    paper: Paper
    seed: str
    entries: Mapping[str, CandidatePaper]
    """By candidate ID, in the roster's order."""
    engine: Engine | None = None
    """What typeset its PDFs, if anything did."""
    rules: int = RULES
    """Which marking rules apply. An exam made in format 1 keeps rules 1 until it is regraded."""
    withdrawn: Mapping[str, CandidatePaper] = field(default_factory=dict)
    """Those who have left the class. Their papers are kept, and their IDs stay taken."""
    renames: tuple[Mapping[str, str], ...] = ()
    """Each correction of IDs, from old to new, in the order in which they were made."""

    def current_id(self, candidate: str) -> str:
        """The ID that has replaced ``candidate``, unless somebody has that ID now."""
        if candidate in self.entries or candidate in self.withdrawn:
            return candidate
        last = max((n for n, renaming in enumerate(self.renames) if candidate in renaming), default=0)
        for renaming in self.renames[last:]:
            candidate = renaming.get(candidate, candidate)
        return candidate

    made_in: int = 2
    """The format in which it was made, and so how its papers look. A regrade leaves this alone."""
    snapshots: tuple[Snapshot, ...] = ()
    """Its frozen templates."""
    origin: str = ""
    """The bundled paper or the lone template that it was made from; empty for a paper file."""
    cribs: Cribs = "full"
    """If they are short, each candidate has a key, and the class has one worked crib."""
    printed_drops: tuple[str, ...] = ()
    """The labels of the items that were out of the total when its first papers were printed."""
    sheets_added: bool = False
    """Answer sheets were made after its papers, which point to them whatever the paper file says."""
    homework: bool = False
    """With this, ``entries`` also holds each student's later attempts, just after their first."""
    lifted: bool = False
    """Its paper is anonymous, and the lecturer has since had the candidates named."""

    @property
    def is_anonymous(self) -> bool:
        return self.paper.anonymous and not self.lifted

    def printed_kinds(self) -> tuple[Kind, ...]:
        return ("papers",) if self.cribs == "none" else ("papers", "cribs")

    def paper_for(self, entry: CandidatePaper) -> Paper:
        """Return the paper as it is set for one candidate, who may have large print."""
        if entry.candidate.large_print and not self.paper.large_print:
            return self.paper.model_copy(update={"large_print": True})
        return self.paper

    def attempt_of(self, candidate: str) -> tuple[str, int]:
        """Return whose attempt this is, and its number. In an exam, everyone has only their first."""
        return parse_attempt_id(candidate) if self.homework else (candidate, 1)

    def student_of(self, candidate: str) -> str:
        return self.attempt_of(candidate)[0]

    def earlier_holders(self, candidate: str) -> int:
        """Count those who were given a paper under this ID, and have since had it corrected."""
        return sum(candidate in renaming for renaming in self.renames)

    def key_for(self, candidate: str) -> str:
        """Return a permanent key for a newcomer: their ID, unless somebody has had that before."""
        earlier = self.earlier_holders(candidate)
        return f"{candidate}\n{earlier + 1}" if earlier else candidate

    def seed_for(self, candidate: str) -> str:
        """Return the seed to draw from, so that whoever takes over an ID does not get its numbers too."""
        earlier = 0 if self.paper.same_paper else self.earlier_holders(candidate)
        return f"{self.seed}/holder {earlier + 1}" if earlier else self.seed

    def students(self) -> dict[str, CandidatePaper]:
        """The class, without homework's later attempts."""
        return {who: entry for who, entry in self.entries.items() if self.student_of(who) == who}

    def entry(self, candidate: str) -> CandidatePaper:
        if candidate in self.withdrawn:
            raise QuizgenError(f"{candidate} is withdrawn. {cure('reinstate')}")
        if candidate not in self.entries:
            raise QuizgenError(
                f"There is no candidate '{candidate}' in this exam. {suggest(candidate, self.entries)}"
            )
        return self.entries[candidate]

    def everyone(self) -> dict[str, CandidatePaper]:
        """The class, and those who have withdrawn from it."""
        return {**self.entries, **self.withdrawn}

    def variants(self, template: str) -> Iterator[Variant]:
        every = (question for entry in self.everyone().values() for question in entry.questions)
        return (question for question in every if question.template == template)

    def template_names(self) -> set[str]:
        """Those that the paper names, and those that were drawn from a topic."""
        named = {name for slot in self.paper.question for name in (slot.template, *(slot.pool or ())) if name}
        return named | {variant.template for entry in self.everyone().values() for variant in entry.questions}

    def labels(self) -> dict[str, str]:
        """Every item label, in order, with its unit; the unit is empty where candidates' papers differ."""
        columns: list[dict[str, str]] = [{} for _ in self.paper.question]
        for entry in self.entries.values():
            for units, question in zip(columns, entry.questions, strict=True):
                for item in question.items:
                    unit = item.printed_unit if isinstance(item, Number) else ""
                    if units.setdefault(item.label, unit) != unit:
                        units[item.label] = ""
        return {label: units[label] for units in columns for label in sorted(units, key=label_order)}
