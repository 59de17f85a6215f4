"""The marks that the LMS's gradebook should hold, and whether each has arrived."""

from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass

from quizgen.files.database import Database
from quizgen.lti.course import Score
from quizgen.lti.registry import TABLES

_FIRST_WAIT, _LONGEST_WAIT = 30, 3600
"""Seconds. The wait doubles after each failure."""
_SELECT = """SELECT url, user, assessment, mark, out_of, arrived, failures, due, fault, comment, submitted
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
    submitted: float | None = None


def _path(url: str) -> str:
    return url.split("/", 3)[-1]


class Outbox:
    def __init__(self, database: Database) -> None:
        self._writing = database.writing
        self._run = database.using(TABLES).execute

    def columns(self) -> dict[str, str]:
        """Return the assessment of each column, by the column's address."""
        return dict(self._run("SELECT url, assessment FROM lti_columns"))

    def add_column(self, url: str, assessment: str) -> None:
        """Have the column hold this assessment's marks. Any that it holds of another are taken back."""
        url = self.known_as(url)
        if self.columns().get(url) == assessment:
            return
        with self._writing():
            self._run(
                """INSERT INTO lti_columns (url, assessment) VALUES (?, ?)
                    ON CONFLICT (url) DO UPDATE SET assessment = excluded.assessment""",
                (url, assessment),
            )
            self._run(
                """UPDATE lti_marks SET mark = NULL, comment = '', submitted = NULL, arrived = NULL,
                    failures = 0, due = 0, fault = '' WHERE url = ?""",
                (url,),
            )

    def follow(self, listed: Mapping[str, str], offered: Container[str]) -> None:
        """Take from the gradebook's own list which assessment each column is for.

        Moodle rewrites that when a teacher selects other content. Only a change in the list is followed, so
        what a later launch said stands on a platform that does not rewrite it.
        """
        before = dict(self._run("SELECT url, listed_for FROM lti_columns"))
        for name, assessment in listed.items():
            url = self.known_as(name)
            is_rewritten = url in before and before[url] != assessment
            if is_rewritten or (url not in before and assessment in offered):
                with self._writing():
                    self.add_column(url, assessment)
                    self._run("UPDATE lti_columns SET listed_for = ? WHERE url = ?", (assessment, url))

    def known_as(self, url: str) -> str:
        """Return the address under which a column is kept, as a platform can give it under two host names."""
        return next((known for known in self.columns() if _path(known) == _path(url)), url)

    def remove_columns(self, urls: Iterable[str]) -> None:
        with self._writing():
            for url in urls:
                self._run("DELETE FROM lti_columns WHERE url = ?", (url,))
                self._run("DELETE FROM lti_marks WHERE url = ?", (url,))

    def want(self, column: str, scores: Mapping[str, Score]) -> None:
        """Store the scores that a column should hold.

        ``scores`` is by user. Whatever differs from what was wanted before is to be sent.
        """
        rows = self._run("SELECT user, mark, out_of, comment FROM lti_marks WHERE url = ?", (column,))
        before = {user: (mark, out_of, comment) for user, mark, out_of, comment in rows}
        wanted: dict[str, tuple[float | None, float, str]] = {
            user: (None, old[1], "") for user, old in before.items()
        }
        for user, score in scores.items():
            if not score.held or before.get(user) == (score.mark, score.out_of, score.comment):
                wanted[user] = score.mark, score.out_of, score.comment
        if changed := {user: score for user, score in wanted.items() if before.get(user) != score}:
            with self._writing():
                for user, row in changed.items():
                    self._run(
                        """REPLACE INTO lti_marks (url, user, mark, out_of, comment, submitted)
                            VALUES (?, ?, ?, ?, ?, ?)""",
                        (column, user, *row, scores[user].submitted if user in scores else None),
                    )

    def parcels(self) -> list[Parcel]:
        return [Parcel(*row) for row in self._run(_SELECT)]

    def due(self, now: float) -> list[Parcel]:
        query = f"{_SELECT} WHERE arrived IS NULL AND due <= ? ORDER BY failures, lti_marks.rowid"
        return [Parcel(*row) for row in self._run(query, (now,))]

    def arrived(self, parcel: Parcel, now: float) -> None:
        """Record the arrival, unless the mark was taken back while it was on its way."""
        self._run(
            "UPDATE lti_marks SET arrived = ?, fault = '' WHERE url = ? AND user = ? AND mark IS ?",
            (now, parcel.column, parcel.user, parcel.mark),
        )

    def failed(self, parcels: Iterable[Parcel], fault: str, now: float, *, tried: bool = True) -> None:
        """Record that these marks did not arrive, and when to try again.

        A mark that was not ``tried`` waits as long, but goes ahead of the one that failed next time.
        """
        with self._writing():
            for parcel in parcels:
                wait = min(_FIRST_WAIT * 2 ** min(parcel.failures, 20), _LONGEST_WAIT)
                self._run(
                    "UPDATE lti_marks SET failures = failures + ?, due = ?, fault = ? "
                    "WHERE url = ? AND user = ?",
                    (tried, now + wait, fault, parcel.column, parcel.user),
                )
