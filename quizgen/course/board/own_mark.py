"""How much of the make-up of their own course mark a student may see.

An assessment's mark is shown only where its own page shows all of it. Scaling, marks made elsewhere and every
total wait until the lecturer shows the course marks, and a total also waits for each mark that is in it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from quizgen.assessment.policy import Policy
from quizgen.course.board.board import Board, exam_board
from quizgen.course.board.course_mark import CourseMark, Sitting
from quizgen.course.board.signing import are_course_marks_shown, scheme_in_force
from quizgen.course.homework import progress
from quizgen.course.site import CourseSite
from quizgen.course.students import Student
from quizgen.operations.visibility import OpenWork, SetWork


@dataclass(frozen=True, slots=True)
class OwnMark:
    board: Board
    """It has this student's row alone."""
    known: frozenset[str]
    """The names of the assessments and columns that they may know of."""
    seen: frozenset[str]
    """The names of those whose mark, or lack of one, they may see."""
    is_shown: bool
    """The lecturer has shown the course marks."""

    @property
    def mark(self) -> CourseMark:
        return self.board.rows[0].mark

    def shows_total(self, sittings: Sequence[Sitting]) -> bool:
        """Say whether a figure that is made from these sittings would give none of them away."""
        return self.is_shown and all(self._gives_nothing_away(sitting) for sitting in sittings)

    def _gives_nothing_away(self, sitting: Sitting) -> bool:
        is_unsat_resit = sitting.name in self.board.scheme.resits and sitting.work.mark is None
        return sitting.name in self.seen or is_unsat_resit or sitting.status in ("excused", "deferred")


def own_mark(site: CourseSite, student: Student) -> OwnMark | None:
    """Return a student's mark with what they may see of it, or None if the course has no scheme."""
    if (scheme := scheme_in_force(site)) is None:
        return None
    with site.course.database() as database:
        is_shown = are_course_marks_shown(database)
    open_work = site.open_work()
    board = exam_board(site, scheme if is_shown else replace(scheme, scalings={}), student)
    marked = {sitting.name for sitting in board.rows[0].mark.sittings if sitting.work.mark is not None}
    published = [
        work for work in open_work.assessments if work.policy.is_shown() and work.name in board.titles
    ]
    seen = {work.name for work in published if _is_seen(work, open_work, student, work.name in marked)}
    # A student knows of an exam that they have sat, or have circumstances in, before it is released.
    their_own = {one.name for one in board.rows[0].mark.sittings if one.work.circumstances} | marked
    known = {*scheme.columns, *their_own, *(work.name for work in published)}
    return OwnMark(
        board, frozenset(known), frozenset(seen.union(scheme.columns if is_shown else ())), is_shown
    )


def unreleased(open_work: OpenWork, board: Board) -> list[str]:
    """Return the titles of the assessments whose marks students cannot see, which keep their totals back."""

    def is_out(policy: Policy) -> bool:
        return policy.published and policy.is_over() if policy.kind == "homework" else policy.released

    def is_sat(name: str) -> bool:
        return name not in board.scheme.resits or any(
            one.work.mark is not None for one in board.sittings(name)
        )

    out = {work.name for work in open_work.assessments if is_out(work.policy)}.union(board.scheme.columns)
    return [title for name, title in board.titles.items() if name not in out and is_sat(name)]


def _is_seen(work: SetWork, open_work: OpenWork, student: Student, has_mark: bool) -> bool:
    if work.policy.kind != "homework":
        return work.policy.released
    if not has_mark:
        return True
    with work.served.reading() as marks_db:
        loaded = work.served.loaded()
        who = loaded.candidates.get(student.key)
        return who is not None and progress(loaded, marks_db, who, open_work).counts is not None
