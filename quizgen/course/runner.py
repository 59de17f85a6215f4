"""Starting the worker. It is a process of its own, so that typesetting does not slow the students' pages."""

import subprocess
import sys
import threading

from quizgen.course.folder import Course
from quizgen.course.job_queue import active_jobs, finish


class Runner:
    def __init__(self, course: Course) -> None:
        self._course = course
        self._turn = threading.Lock()
        self._worker: subprocess.Popen[bytes] | None = None
        self._stopped = False

    def wake(self) -> None:
        """Have whatever is on the list done."""
        with self._turn, self._course.database() as database:
            if self._worker is None and not self._stopped and active_jobs(database):
                # -P keeps the working folder's own files from being imported.
                command = [sys.executable, "-P", "-m", "quizgen.course.worker", str(self._course.path)]
                # A group of its own is spared Ctrl-C. With a session of its own, Linux would ignore its nice.
                self._worker = subprocess.Popen(command, stdin=subprocess.DEVNULL, process_group=0)
                threading.Thread(target=self._watch, args=(self._worker,), daemon=True).start()

    def stop(self) -> None:
        """The job in hand stays on the list, and is taken up at the next start."""
        with self._turn:
            self._stopped = True
            if self._worker:
                self._worker.terminate()
                self._worker.wait()

    def _watch(self, worker: "subprocess.Popen[bytes]") -> None:
        status = worker.wait()
        with self._turn:
            self._worker = None
            if status and not self._stopped:
                with self._course.writing() as database:
                    for job in active_jobs(database)[:1]:
                        why = f"It stopped unexpectedly (status {status}). The terminal may say why."
                        finish(database, job, error=why)
        self.wake()
