"""Doing the jobs on a course's list, one after another. Each can be run again after a kill."""

import os
import sys
import time
from pathlib import Path

from filelock import FileLock

from quizgen.course.folder import ERASING, Course
from quizgen.course.job_queue import Job, active_jobs, finish, note_progress
from quizgen.course.uploads import clear_batch
from quizgen.cures import speaking_for
from quizgen.errors import QuizgenError
from quizgen.log import start_log, without_secrets
from quizgen.progress import Notify
from quizgen.store.events import reasons_from, set_actor

_BETWEEN_NOTES = 0.5
"""Seconds."""
_MOST_SAID = 200


def jobs_lock(course: Course) -> FileLock:
    """Return the lock that is held by whoever is doing the course's jobs."""
    return FileLock(course.path / ".jobs.lock")


def finish_erasing(course: Course, notify: Notify) -> None:
    """Finish the erasing that a kill cut short, if there is any, before the course is served."""
    if any(course.path.glob(ERASING)):
        from quizgen.course.personal_data.erasing import finish

        try:
            with jobs_lock(course):
                said = ["An erasing that was cut short has been finished.", *finish(course.path)]
        except QuizgenError as error:
            said = [str(error)]
        notify(" ".join(said))


def work(course: Course) -> None:
    # A worker can outlive a server that was killed, and then finishes before the next one starts.
    with jobs_lock(course):
        while True:
            with course.database() as database:
                jobs = active_jobs(database)
            if not jobs:
                return
            _do(course, jobs[0])


@speaking_for("course")
def _do(course: Course, job: Job) -> None:
    from quizgen.course.actions import perform

    said: list[str] = []
    noted, error = 0.0, ""

    def progress(task: str, done: int, steps: int) -> None:
        nonlocal noted
        if time.monotonic() > noted + _BETWEEN_NOTES or done in (0, steps):
            noted = time.monotonic()
            with course.database() as database:
                note_progress(database, job, task, done, steps)

    set_actor(job.asked_by)
    progress("", 0, 0)
    try:
        with reasons_from(lambda: job.why):
            perform(course, job, said.append, progress)
    except QuizgenError as refusal:
        error = str(refusal)
    except OSError as fault:
        error = f"{fault.filename or course.path}: {fault.strerror or fault}. Put that right and try again."
    with course.database() as database:
        finish(database, job, list(dict.fromkeys(said))[:_MOST_SAID], error)
    if not error and "batch" in job.options:
        clear_batch(course, job.options["batch"])


if __name__ == "__main__":
    # Each core has a scanned page of its own, so the matrix library must not spread one over them all.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if hasattr(os, "nice"):
        os.nice(10)
    start_log()
    try:
        work(Course(Path(sys.argv[1])))
    except (QuizgenError, OSError) as error:
        sys.exit(without_secrets(str(error)))
