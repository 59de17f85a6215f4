"""Using every core."""

import os
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import copy_context
from typing import IO, TypeVar

from quizgen.progress import Progress, ignore

_Job = TypeVar("_Job")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def as_program(
    module: str, stdin: IO[bytes] | int, stdout: IO[bytes] | int
) -> Iterator[subprocess.Popen[bytes]]:
    """Run one of our modules in another process, which is killed when the block ends.

    ``multiprocessing`` would need either ``fork`` or a ``__main__`` guard in the caller's script, and neither
    can be relied on.
    """
    command = [sys.executable, "-P", "-m", module]
    process = subprocess.Popen(command, stdin=stdin, stdout=stdout, stderr=subprocess.DEVNULL)
    try:
        yield process
    finally:
        process.kill()
        process.communicate()


def in_own_group(command: list[str]) -> subprocess.Popen[bytes]:
    """Start a program that Ctrl-C at the terminal does not reach."""
    if sys.platform == "win32":
        flags = subprocess.CREATE_NEW_PROCESS_GROUP
        return subprocess.Popen(command, stdin=subprocess.DEVNULL, creationflags=flags)
    # With a session of its own, Linux would ignore its nice.
    return subprocess.Popen(command, stdin=subprocess.DEVNULL, process_group=0)


def in_parallel(
    work: Callable[[_Job], object], jobs: Collection[_Job], task: str = "", progress: Progress = ignore
) -> None:
    """Do ``work`` on each job, a thread to a core; ``progress`` is told on the caller's thread.

    Only a few jobs wait at a time. After an error or Ctrl-C those in hand finish and no more begin.
    """
    threads = cores()
    pool = ThreadPoolExecutor(threads)
    waiting: deque[Future[object]] = deque()
    upcoming = iter(jobs)
    try:
        for done in range(len(jobs)):
            progress(task, done, len(jobs))
            while len(waiting) < min(3 * threads, len(jobs) - done):
                waiting.append(pool.submit(copy_context().run, work, next(upcoming)))
            waiting.popleft().result()
        progress(task, len(jobs), len(jobs))
    finally:
        pool.shutdown(cancel_futures=True)
