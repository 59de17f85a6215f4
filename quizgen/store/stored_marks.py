"""Each script's marks, which ``marks.db`` keeps with a digest of what they came from.

A script is marked again only when it is stale: its answers or decisions have been revised, its paper has
changed, or another release of quizgen gave the marks. ``marking/standing_marks.py`` says which of its marks
stand even then.
"""

import json
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import cast

from quizgen.assessment.exam import Exam
from quizgen.assessment.stored import digest, paper_digests
from quizgen.files.database import Tables
from quizgen.marking import standing_marks
from quizgen.marking.results import ItemMark, ScriptMarks, Verdict
from quizgen.marking.scripts import Script
from quizgen.marking.standing_marks import Correction, Earlier, with_standing_marks
from quizgen.marking.whole_class import mark_exam
from quizgen.progress import Progress, ignore
from quizgen.question.loading.bank import Bank
from quizgen.store import events, marks_json
from quizgen.store.marks_db import Issued, MarksDb
from quizgen.store.policy import load_policy

TABLES = Tables(
    "marks",
    (
        # `version` is the digest of `items`, `source` that of the script, and `paper` that of its paper.
        # `event` is the last one before these marks. `unfollowed` and `proposed` are lists in JSON.
        """CREATE TABLE marks (
            candidate TEXT PRIMARY KEY, version TEXT NOT NULL, source TEXT NOT NULL,
            paper TEXT NOT NULL, marker INTEGER NOT NULL, event INTEGER NOT NULL, total REAL NOT NULL,
            out_of REAL NOT NULL, unmarked REAL NOT NULL, holds TEXT NOT NULL, waiting INTEGER NOT NULL,
            unseen INTEGER NOT NULL, unfollowed TEXT NOT NULL, proposed TEXT NOT NULL, saved TEXT,
            slips TEXT NOT NULL, items TEXT NOT NULL)""",
        # Marks that were stored as a JSON object, and not as `marks_json` writes them, are worked out again.
        """UPDATE revisions SET marked = 0
            WHERE candidate IN (SELECT candidate FROM marks WHERE items LIKE '{%')""",
        "DELETE FROM marks WHERE items LIKE '{%'",
    ),
)
Decoded = dict[str, tuple[str, ScriptMarks]]
"""Marks that have been read before, with their row's version. A server keeps them between requests."""

_STALE = """FROM revisions r JOIN attempts a USING (candidate) JOIN candidates c USING (key)
    LEFT JOIN marks m ON m.candidate = r.candidate
    WHERE NOT c.withdrawn AND (r.revision != r.marked OR m.paper != a.paper OR m.marker != ?)"""
_READ_SINGLY = 20
"""Up to this many scripts are read one by one, and more in a single pass."""


@dataclass(frozen=True, slots=True)
class _Row:
    """The part of a stored row that marking again needs."""

    source: str
    paper: str
    marker: int
    event: int
    total: float
    unfollowed: list[str]
    proposed: list[str]


def stale_scripts(marks_db: MarksDb, candidate: str | None = None) -> set[str]:
    """Return the attempts whose stored marks are missing or out of date, of them all or of one."""
    marks_db.using(TABLES)
    where, only = ("", ()) if candidate is None else (" AND r.candidate = ?", (candidate,))
    return {
        who for (who,) in marks_db.rows("r.candidate", _STALE + where, standing_marks.MARKER_VERSION, *only)
    }


def unfollowed_templates(marks_db: MarksDb) -> dict[str, list[str]]:
    """Return, by attempt, the templates that could not be run when its marks were stored."""
    marks_db.using(TABLES)
    return dict(marks_db.rows("candidate, json(unfollowed)", "FROM marks WHERE unfollowed != '[]'"))


def proposed_corrections(marks_db: MarksDb) -> dict[str, list[str]]:
    """Return, by attempt, the items whose released marks stand although this release would correct them."""
    marks_db.using(TABLES)
    return dict(marks_db.rows("candidate, json(proposed)", "FROM marks WHERE proposed != '[]'"))


def stored_marks(
    marks_db: MarksDb, candidates: Collection[str], decoded: Decoded | None = None
) -> dict[str, ScriptMarks]:
    """Return these attempts' marks as they were last stored."""
    run, known = marks_db.using(TABLES).execute, {} if decoded is None else decoded
    where, only = ("WHERE candidate = ?", list(candidates)) if len(candidates) == 1 else ("", [])
    found = {}
    for who, version in marks_db.rows("candidate, version", f"FROM marks {where}", *only):
        if who not in candidates:
            continue
        if known.get(who, ("",))[0] != version:
            row = run("SELECT version, items FROM marks WHERE candidate = ?", (who,)).fetchone()
            if row is None:
                continue
            known[who] = row[0], replace(marks_json.decoded(row[1]), candidate=who)
        found[who] = known[who][1]
    return found


def current_marks(
    marks_db: MarksDb,
    exam: Exam,
    bank: Bank,
    candidate: str | None = None,
    progress: Progress = ignore,
    decoded: Decoded | None = None,
) -> dict[str, ScriptMarks]:
    """Return the marks of every script, or of one, in the exam's order. Stale ones are marked first."""
    wanted = exam.entries.keys() if candidate is None else exam.entries.keys() & {candidate}
    fresh = mark_again(marks_db, exam, bank, wanted & stale_scripts(marks_db, candidate), progress)
    marks = stored_marks(marks_db, wanted - fresh.keys(), decoded) | fresh
    return {who: marks[who] for who in wanted if who in marks}


def mark_again(
    marks_db: MarksDb,
    exam: Exam,
    bank: Bank,
    candidates: Collection[str],
    progress: Progress = ignore,
) -> dict[str, ScriptMarks]:
    """Mark and store these scripts, and return the marks of those that had to be worked out."""
    if not (candidates := [who for who in exam.entries if who in candidates]):
        return {}
    revisions, rows = _revisions(marks_db), _rows(marks_db)
    scripts, papers = _scripts(marks_db, candidates), paper_digests(exam, candidates)
    sources = {who: digest(repr(script)) for who, script in scripts.items()}
    changed = {
        who: script
        for who, script in scripts.items()
        if not _is_current(rows.get(who), sources[who], papers[who])
    }
    fresh = {script.candidate: script for script in mark_exam(exam, bank, changed, progress).scripts}
    released, issued = load_policy(marks_db).released or events.is_locked(marks_db), marks_db.issued()
    corrections: dict[str, list[Correction]] = {}
    for who, marks in fresh.items():
        if earlier := _earlier(marks_db, marks, rows.get(who), papers[who], issued.get(who)):
            fresh[who], corrections[who] = with_standing_marks(
                exam.entries[who], exam.paper, scripts[who], marks, earlier, released=released
            )
    with marks_db.writing():
        writer = _Writer(marks_db, exam, bank)
        for who in writer.still_as_read(candidates, revisions, papers):
            if who in fresh:
                writer.put(fresh[who], sources[who], papers[who], corrections.get(who, []))
            elif who not in scripts:
                marks_db.connection.execute("DELETE FROM marks WHERE candidate = ?", (who,))
            marks_db.connection.execute("UPDATE revisions SET marked = revision WHERE candidate = ?", (who,))
    return fresh


def replace_marks(
    marks_db: MarksDb, exam: Exam, bank: Bank, scripts: Mapping[str, Script], marks: Collection[ScriptMarks]
) -> None:
    """Store what a regrade gave for these ``scripts``, once its exam is saved. No earlier mark stands."""
    papers = paper_digests(exam, [script.candidate for script in marks])
    with marks_db.writing():
        writer, now = _Writer(marks_db, exam, bank), marks_db.scripts()
        for script in marks:
            who = script.candidate
            writer.put(script, digest(repr(scripts[who])), papers[who], [])
            if now.get(who) == scripts[who]:
                marks_db.connection.execute(
                    "UPDATE revisions SET marked = revision WHERE candidate = ?", (who,)
                )


class _Writer:
    """Writes rows of marks, and the events that go with them, within one transaction."""

    def __init__(self, marks_db: MarksDb, exam: Exam, bank: Bank) -> None:
        self._marks_db, self._exam, self._bank = marks_db, exam, bank
        self._run = marks_db.using(TABLES).execute
        self._rows = _rows(marks_db)
        marks_db.using(events.TABLES)
        self._last_events = dict(marks_db.rows("candidate, number", _LAST_EVENTS))

    def still_as_read(
        self, candidates: Collection[str], revisions: Mapping[str, int], papers: Mapping[str, str]
    ) -> Iterator[str]:
        """Yield those whose script and paper have not changed while they were being marked."""
        now, listed = (
            _revisions(self._marks_db),
            dict(self._marks_db.rows("candidate, paper", "FROM attempts")),
        )
        return (
            who for who in candidates if (now.get(who), listed.get(who)) == (revisions.get(who), papers[who])
        )

    def put(self, marks: ScriptMarks, source: str, paper: str, corrections: Collection[Correction]) -> None:
        who, items = marks.candidate, list(marks.items)
        old = self._rows.get(who)
        proposed = [new.item for _, new in corrections if new not in items]
        for was, new in corrections:
            if not (old and new.item in old.proposed):
                kind: events.EventKind = "proposal" if new.item in proposed else "correction"
                self._record(kind, who, was.marks, None if new.pending else new.marks, new.item, new.reason)
        event = max(self._last_events.get(who, 0), self._last_events.get("", 0))
        # A student's own typing moves their total all the time, and is no event.
        if old and old.total != marks.total and (event > old.event or corrections):
            self._record("total", who, old.total, marks.total)
        pairs = list(zip(self._exam.entries[who].questions, marks.questions, strict=True))
        unfollowed = [variant.template for variant, question in pairs if not question.followed]
        slips = [
            (self._title(variant.template), slip)
            for variant, question in pairs
            for mark in question.items
            for slip in mark.slips
        ]
        (saved,) = self._run("SELECT max(time) FROM answers WHERE candidate = ?", (who,)).fetchone()
        encoded = marks_json.encoded(marks)
        row = (
            who, digest(encoded), source, paper, standing_marks.MARKER_VERSION, event, marks.total,
            marks.max, marks.unmarked, json.dumps(marks.holds), sum(mark.pending for mark in items),
            sum(mark.pending and mark.unseen for mark in items), json.dumps(unfollowed), json.dumps(proposed),
            saved, json.dumps(slips), encoded,
        )  # fmt: skip
        self._run(f"INSERT OR REPLACE INTO marks VALUES ({', '.join('?' * len(row))})", row)
        self._run("DELETE FROM issued WHERE candidate = ?", (who,))

    def _record(
        self, kind: events.EventKind, who: str, old: float, new: float | None, item: str = "", why: str = ""
    ) -> None:
        events.record(
            self._marks_db, kind, candidate=who, item=item, old=old, new=new, reason=why, by=events.QUIZGEN
        )

    def _title(self, name: str) -> str:
        template = self._bank.templates.get(name)
        return template.title if template else name


_LAST_EVENTS = """FROM (SELECT candidate, max(number) AS number FROM events
    WHERE kind IN ('answers', 'decision', 'page', 'price', 'regrade') GROUP BY candidate)"""
"""The latest event that can move a script's total, for each candidate and for the class."""


def _is_current(row: _Row | None, source: str, paper: str) -> bool:
    if row is None or row.unfollowed:
        return False
    return (row.source, row.paper, row.marker) == (source, paper, standing_marks.MARKER_VERSION)


def _earlier(
    marks_db: MarksDb, fresh: ScriptMarks, row: _Row | None, paper: str, issued: Issued | None
) -> Earlier | None:
    """Return the marks last given on this same paper, if any of them might have to stand."""
    if row is None:
        return Earlier(dict(_as_issued(fresh, issued)), by_earlier_release=True) if issued else None
    upgraded = row.marker != standing_marks.MARKER_VERSION
    followed = all(question.followed for question in fresh.questions)
    if row.paper != paper or (followed and not upgraded and not row.proposed):
        return None
    stored = stored_marks(marks_db, [fresh.candidate]).get(fresh.candidate, fresh)
    return Earlier({mark.item: mark for mark in stored.items}, upgraded, row.proposed)


def _as_issued(fresh: ScriptMarks, issued: Issued) -> Iterator[tuple[str, ItemMark]]:
    """Yield the marks that an earlier format kept, which were only a verdict and a number for each item."""
    for mark in fresh.items:
        if given := issued.get(mark.item):
            typed, verdict, marks, most = given
            if (verdict, marks) != (mark.verdict, mark.marks):
                mark = replace(mark, verdict=cast(Verdict, verdict), marks=marks, reasons=(), mistake=None)
            yield mark.item, replace(mark, typed=typed, max=most)


def _revisions(marks_db: MarksDb) -> dict[str, int]:
    return dict(marks_db.rows("candidate, revision", "FROM revisions"))


def _rows(marks_db: MarksDb) -> dict[str, _Row]:
    marks_db.using(TABLES)
    columns = "candidate, source, paper, marker, event, total, json(unfollowed), json(proposed)"
    return {who: _Row(*row) for who, *row in marks_db.rows(columns, "FROM marks")}


def _scripts(marks_db: MarksDb, candidates: Collection[str]) -> dict[str, Script]:
    if len(candidates) > _READ_SINGLY:
        every = marks_db.scripts()
        return {who: every[who] for who in candidates if who in every}
    return {who: script for name in candidates for who, script in marks_db.scripts(name).items()}
