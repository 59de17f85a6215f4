"""Starting the worker. It is a process of its own, so that typesetting does not slow the students' pages."""

import subprocess
import sys
import threading
import time
from contextlib import suppress

from quizgen.course.folder import Course
from quizgen.course.job_queue import active_jobs, finish, note_progress
from quizgen.errors import QuizgenError
from quizgen.parallel import in_own_group

_BETWEEN_TRIES = 2
"""Seconds."""


class Runner:
    def __init__(self, course: Course) -> None:
        self._course = course
        self._turn = threading.Lock()
        self._worker: subprocess.Popen[bytes] | None = None
        self._stopped = False
        self.fault = ""
        """Why the list of jobs cannot be written to just now, as when the disk is full."""

    def wake(self) -> None:
        """Have whatever is on the list done."""
        with self._turn, self._course.database() as database:
            if self._worker is None and not self._stopped and active_jobs(database):
                # -P keeps the working folder's own files from being imported.
                command = [sys.executable, "-P", "-m", "quizgen.course.worker", str(self._course.path)]
                self._worker = in_own_group(command)
                threading.Thread(target=self._watch, args=(self._worker,), daemon=True).start()

    def stop(self) -> None:
        """Stop the worker. The job in hand stays on the list, and is taken up at the next start."""
        with self._turn:
            self._stopped = True
            if self._worker:
                self._worker.terminate()
                self._worker.wait()

    def _watch(self, worker: "subprocess.Popen[bytes]") -> None:
        status = worker.wait()
        while status and not self._stopped and not self._note_failure(status):
            time.sleep(_BETWEEN_TRIES)
        with self._turn:
            self._worker = None
        with suppress(QuizgenError):
            self.wake()

    def _note_failure(self, status: int) -> bool:
        """Mark the job in hand as failed, and say whether that could be stored.

        If an earlier try could not be, the fault was the disk's, and the job is left to be done again.
        """
        try:
            with self._course.writing() as database:
                for job in active_jobs(database)[:1]:
                    if self.fault:
                        note_progress(database, job, "", 0, 0)
                    else:
                        why = f"It stopped unexpectedly (status {status}). The terminal may say why."
                        finish(database, job, error=why)
        except QuizgenError as error:
            self.fault = str(error)
            return False
        self.fault = ""
        return True
