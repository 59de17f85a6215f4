"""The long jobs that have been asked for. They are on the disk, to outlast a tab or a restart."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from quizgen.files.database import Database, Tables
from quizgen.store.events import actor

Action = Literal[
    "make", "class", "cribs", "sheets", "answers", "without", "scans", "feedback", "regrade", "preview",
    "homework", "admit", "vet", "erase",
]  # fmt: skip
MOVING_MARKS: frozenset[Action] = frozenset({"answers", "without", "scans", "regrade"})
State = Literal["waiting", "running", "done", "failed"]
TITLES: dict[Action, str] = {
    "make": "Making the papers",
    "class": "Bringing the papers into line with the class",
    "admit": "Making a late paper",
    "vet": "Making the vetting pack",
    "erase": "Erasing a student",
    "cribs": "Making the cribs",
    "sheets": "Making the answer sheets",
    "answers": "Marking the spreadsheet",
    "without": "Leaving out the earlier answers",
    "scans": "Reading the scans",
    "feedback": "Writing the feedback",
    "regrade": "Marking again",
    "preview": "Working out what would move",
    "homework": "Drawing the attempts",
}
_TABLES = Tables(
    "jobs",
    (
        """CREATE TABLE jobs (
            number INTEGER PRIMARY KEY AUTOINCREMENT, assessment TEXT NOT NULL, action TEXT NOT NULL,
            options TEXT NOT NULL, state TEXT NOT NULL DEFAULT 'waiting', task TEXT NOT NULL DEFAULT '',
            done INTEGER NOT NULL DEFAULT 0, steps INTEGER NOT NULL DEFAULT 0,
            said TEXT NOT NULL DEFAULT '[]', error TEXT NOT NULL DEFAULT '')""",
        "ALTER TABLE jobs ADD COLUMN asked_by TEXT NOT NULL DEFAULT ''",
        "ALTER TABLE jobs ADD COLUMN why TEXT NOT NULL DEFAULT ''",
    ),
)


@dataclass(frozen=True, slots=True)
class Job:
    number: int
    assessment: str
    """Empty for a job on the whole course."""
    action: Action
    options: dict[str, Any]
    state: State
    task: str
    done: int
    steps: int
    said: list[str]
    """What the command would have printed."""
    error: str
    asked_by: str
    why: str = ""
    """The reason for it, if it changes marks that have been signed off."""

    @property
    def title(self) -> str:
        return TITLES[self.action]

    @property
    def is_active(self) -> bool:
        return self.state in ("waiting", "running")


def enqueue(
    database: Database, action: Action, assessment: str = "", why: str = "", /, **options: object
) -> None:
    """Add a job to the list, unless the same job is still waiting, as after a second click."""
    row = (assessment, action, json.dumps(options))
    with database.writing():
        if not _jobs(database, "assessment = ? AND action = ? AND options = ? AND state = 'waiting'", *row):
            insert = "INSERT INTO jobs (assessment, action, options, asked_by, why) VALUES (?, ?, ?, ?, ?)"
            database.using(_TABLES).execute(insert, (*row, actor(), why))


def active_jobs(database: Database) -> list[Job]:
    """Return the waiting and running jobs, in the order in which they are done."""
    return _jobs(database, "state IN ('waiting', 'running') ORDER BY number")


def jobs_of(database: Database, assessment: str) -> list[Job]:
    """Return an assessment's jobs that are under way or, if none is, its last one."""
    active = [job for job in active_jobs(database) if job.assessment == assessment]
    return active or _jobs(database, "assessment = ? ORDER BY number DESC LIMIT 1", assessment)


def last_done(database: Database, assessment: str, action: Action) -> Job | None:
    where = "assessment = ? AND action = ? AND state = 'done' ORDER BY number DESC LIMIT 1"
    return next(iter(_jobs(database, where, assessment, action)), None)


def find_job(database: Database, number: int) -> Job | None:
    return next(iter(_jobs(database, "number = ?", number)), None)


def note_progress(database: Database, job: Job, task: str, done: int, steps: int) -> None:
    change = "UPDATE jobs SET state = 'running', task = ?, done = ?, steps = ? WHERE number = ?"
    database.using(_TABLES).execute(change, (task, done, steps, job.number))


def finish(database: Database, job: Job, said: Sequence[str] = (), error: str = "") -> None:
    change = "UPDATE jobs SET state = ?, said = ?, error = ? WHERE number = ?"
    row = ("failed" if error else "done", json.dumps(list(said)), error, job.number)
    database.using(_TABLES).execute(change, row)


def forget_jobs(database: Database) -> None:
    """Forget what the jobs that have ended said, and which candidates they were about."""
    database.using(_TABLES).execute(
        "UPDATE jobs SET said = '[]', options = json_replace(options, '$.candidates', json('[]')) "
        "WHERE state IN ('done', 'failed')"
    )


def _jobs(database: Database, where: str, *values: object) -> list[Job]:
    rows = database.using(_TABLES).execute(f"SELECT * FROM jobs WHERE {where}", values)
    return [
        Job(
            number,
            name,
            action,
            json.loads(options),
            state,
            task,
            done,
            steps,
            json.loads(said),
            error,
            *rest,
        )
        for number, name, action, options, state, task, done, steps, said, error, *rest in rows
    ]
