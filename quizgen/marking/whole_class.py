"""Marking a whole class. A large one is shared among the cores, which run this module as a program."""

import gc
import pickle
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress
from dataclasses import replace
from tempfile import TemporaryFile

from quizgen.assessment import stored
from quizgen.assessment.exam import Exam
from quizgen.marking.mistakes.classmates import Classmates
from quizgen.marking.results import Marks, ScriptMarks
from quizgen.marking.scripts import Marker, Script
from quizgen.parallel import as_program, cores
from quizgen.progress import Progress, ignore
from quizgen.question.loading.bank import Bank

_ITEMS_A_PROCESS = 8000
"""Fewer do not repay the start of another interpreter."""
_HEAD_START = 0.18
"""Of a share: what this process marks while the others start and load."""

_Share = list[ScriptMarks]


def mark_exam(exam: Exam, bank: Bank, scripts: Mapping[str, Script], progress: Progress = ignore) -> Marks:
    present = [who for who in exam.entries if who in scripts]
    items = sum(len(variant.items) for who in present for variant in exam.entries[who].questions)
    count = max(1, min(cores(), items // _ITEMS_A_PROCESS)) if bank.again else 1
    size = int(len(present) / (count + _HEAD_START))
    others = [present[n * size : (n + 1) * size] for n in range(count - 1)]
    own = present[(count - 1) * size :]

    def advance(task: str, done: int, total: int) -> None:
        progress(task, done * len(present) // total, len(present))

    with ExitStack() as stack:
        waits = [
            stack.enter_context(_in_another_process(_job(exam, bank, scripts, share))) for share in others
        ]
        shares = [_mark(exam, bank, scripts, own, advance)]
        # A share whose process fails is marked here, where any error can be told properly.
        shares += (
            wait() or _mark(exam, bank, scripts, share) for wait, share in zip(waits, others, strict=True)
        )
    marked = {script.candidate: script for share in shares for script in share}
    return Marks(
        tuple(marked[who] for who in present), tuple(who for who in exam.entries if who not in scripts)
    )


def _mark(
    exam: Exam,
    bank: Bank,
    scripts: Mapping[str, Script],
    share: Sequence[str],
    progress: Progress = ignore,
    classmates: Classmates | None = None,
) -> _Share:
    marker = Marker(exam, bank.templates, classmates)
    results = []
    for who in share:
        results.append(marker.mark(who, scripts[who]))
        progress("Marking", len(results), len(share))
    return results


def _job(exam: Exam, bank: Bank, scripts: Mapping[str, Script], share: Sequence[str]) -> bytes:
    part = replace(exam, entries={who: exam.entries[who] for who in share})
    return pickle.dumps(
        (stored.dumps(part).encode(), bank.again, {who: scripts[who] for who in share}, Classmates(exam))
    )


@contextmanager
def _in_another_process(job: bytes) -> Iterator[Callable[[], _Share | None]]:
    """Start the job, and yield a function that waits for its marks, or for its failure.

    Files carry both, since a thread that fed a pipe would wait on this process's own marking.
    """
    process = None
    with ExitStack() as stack:
        with suppress(OSError):
            given, taken = (stack.enter_context(TemporaryFile(buffering=0)) for _ in range(2))
            given.write(job)
            given.seek(0)
            process = stack.enter_context(as_program(__name__, given, taken))

        def wait() -> _Share | None:
            if process is None or process.wait():
                return None
            taken.seek(0)
            share: _Share = pickle.loads(taken.read())
            return share

        yield wait


def _serve() -> None:
    exam_text, load_bank, scripts, classmates = pickle.load(sys.stdin.buffer)
    # A template may print, and standard output carries the marks.
    with redirect_stdout(sys.stderr):
        share = _mark(
            stored.loads(exam_text, "the exam"), load_bank(), scripts, list(scripts), classmates=classmates
        )
    sys.stdout.buffer.write(pickle.dumps(share))


if __name__ == "__main__":
    gc.set_threshold(10_000_000)
    _serve()
    gc.freeze()
