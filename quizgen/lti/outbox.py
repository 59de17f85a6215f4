"""The marks that the LMS's gradebook should hold, and whether each has arrived."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from quizgen.files.database import Database
from quizgen.lti.course import Score
from quizgen.lti.registry import TABLES

_FIRST_WAIT, _LONGEST_WAIT = 30, 3600
"""Seconds. The wait doubles after each failure."""
_SELECT = """SELECT url, user, assessment, mark, out_of, arrived, failures, due, fault, comment
    FROM lti_marks JOIN lti_columns USING (url)"""


@dataclass(frozen=True, slots=True)
class Parcel:
    column: str
    """The address of a column of the gradebook, which LTI calls a line item."""
    user: str
    assessment: str
    mark: float | None
    """``None`` takes back a mark that is no longer final."""
    out_of: float
    arrived: float | None
    failures: int
    due: float
    fault: str
    comment: str = ""


class Outbox:
    def __init__(self, database: Database) -> None:
        self._writing = database.writing
        self._run = database.using(TABLES).execute

    def columns(self) -> dict[str, str]:
        """The assessment of each."""
        return dict(self._run("SELECT url, assessment FROM lti_columns"))

    def add_column(self, url: str, assessment: str) -> None:
        if self.columns().get(url) != assessment:
            self._run("REPLACE INTO lti_columns VALUES (?, ?)", (url, assessment))

    def remove_columns(self, urls: Iterable[str]) -> None:
        with self._writing():
            for url in urls:
                self._run("DELETE FROM lti_columns WHERE url = ?", (url,))
                self._run("DELETE FROM lti_marks WHERE url = ?", (url,))

    def want(self, column: str, scores: Mapping[str, Score]) -> None:
        """``scores`` is by user. Whatever differs from what was wanted before is to be sent."""
        rows = self._run("SELECT user, mark, out_of, comment FROM lti_marks WHERE url = ?", (column,))
        before = {user: (mark, out_of, comment) for user, mark, out_of, comment in rows}
        wanted: dict[str, tuple[float | None, float, str]] = {
            user: (None, old[1], "") for user, old in before.items()
        }
        for user, score in scores.items():
            if not score.held or before.get(user) == (score.mark, score.out_of, score.comment):
                wanted[user] = score.mark, score.out_of, score.comment
        if changed := [(column, user, *score) for user, score in wanted.items() if before.get(user) != score]:
            with self._writing():
                for row in changed:
                    self._run(
                        "REPLACE INTO lti_marks (url, user, mark, out_of, comment) VALUES (?, ?, ?, ?, ?)",
                        row,
                    )

    def parcels(self) -> list[Parcel]:
        return [Parcel(*row) for row in self._run(_SELECT)]

    def due(self, now: float) -> list[Parcel]:
        query = f"{_SELECT} WHERE arrived IS NULL AND due <= ? ORDER BY failures, lti_marks.rowid"
        return [Parcel(*row) for row in self._run(query, (now,))]

    def arrived(self, parcel: Parcel, now: float) -> None:
        self._run(
            "UPDATE lti_marks SET arrived = ?, fault = '' WHERE url = ? AND user = ?",
            (now, parcel.column, parcel.user),
        )

    def failed(self, parcels: Iterable[Parcel], fault: str, now: float, *, tried: bool = True) -> None:
        """A mark that was not ``tried`` waits as long, but goes ahead of the one that failed next time."""
        with self._writing():
            for parcel in parcels:
                wait = min(_FIRST_WAIT * 2 ** min(parcel.failures, 20), _LONGEST_WAIT)
                self._run(
                    "UPDATE lti_marks SET failures = failures + ?, due = ?, fault = ? "
                    "WHERE url = ? AND user = ?",
                    (tried, now + wait, fault, parcel.column, parcel.user),
                )
