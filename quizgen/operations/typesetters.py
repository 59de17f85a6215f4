"""Typesetting in other processes, where Python's share of the work does not wait for one lock.

Each runs this module as a program. They hand their PDFs back, so none is written after the command that
holds the folder's lock has been killed.
"""

import gc
import pickle
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress
from dataclasses import replace
from pathlib import Path
from queue import Empty, SimpleQueue
from subprocess import PIPE
from typing import IO, cast

from quizgen.assessment import stored
from quizgen.assessment.exam import CandidatePaper, Exam, Kind
from quizgen.parallel import as_program
from quizgen.render.candidate import documents_for
from quizgen.render.typst.pdf import document_pdf
from quizgen.store.freezing import thaw

Pdfs = dict[Kind, bytes]
_Pipes = tuple[IO[bytes], IO[bytes]]


@contextmanager
def typesetters(
    count: int, exam: Exam, folder: Path, cover_file: Path | None
) -> Iterator[Callable[[CandidatePaper, Sequence[Kind]], Pdfs | None]]:
    """Start ``count`` processes, and yield a function that any thread may call for a candidate's PDFs.

    It returns ``None`` if no process is free or the one asked fails. The caller then does the work, and so
    meets any error where it can be told properly.
    """
    free: SimpleQueue[_Pipes] = SimpleQueue()

    def typeset(entry: CandidatePaper, kinds: Sequence[Kind]) -> Pdfs | None:
        with suppress(Empty, OSError, EOFError, pickle.UnpicklingError):
            asks, answers = pipes = free.get_nowait()
            alone = replace(exam, entries={entry.candidate.id: entry}, withdrawn={}, renames=())
            pickle.dump((stored.dumps(alone).encode(), kinds, folder, cover_file), asks)
            asks.flush()
            pdfs: Pdfs = pickle.load(answers)
            free.put(pipes)
            return pdfs
        return None

    with ExitStack() as stack:
        with suppress(OSError):
            for _ in range(count):
                process = stack.enter_context(as_program(__name__, PIPE, PIPE))
                free.put(cast(_Pipes, (process.stdin, process.stdout)))
        yield typeset


def _serve() -> None:
    bank, answers = None, sys.stdout.buffer
    # A template may print, and standard output carries the PDFs.
    with redirect_stdout(sys.stderr), suppress(EOFError):
        while True:
            text, kinds, folder, cover_file = pickle.load(sys.stdin.buffer)
            exam = stored.loads(text, "the exam")
            bank = bank or thaw(exam, folder)
            (entry,) = exam.entries.values()
            documents = documents_for(exam, bank, entry, cover_file, kinds)
            pickle.dump({kind: document_pdf(each) for kind, each in documents.items()}, answers)
            answers.flush()


if __name__ == "__main__":
    gc.set_threshold(100_000)
    _serve()
