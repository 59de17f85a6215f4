"""The floor: seconds for Typst alone to compile an exam's sources, on every core.

``python -m benchmarks.floor DIR``. The sources are made beforehand, and no file is written.
"""

import sys
import time
from pathlib import Path

from quizgen.parallel import in_parallel
from quizgen.render.candidate import documents_for
from quizgen.render.typst.pdf import compile_source
from quizgen.render.typst.source import Source, typst_source
from quizgen.store.folder import Folder
from quizgen.store.opening import read_exam


def measure(folder: Path) -> float:
    exam, bank = read_exam(Folder(folder))
    jobs = [
        [typst_source(document) for document in documents_for(exam, bank, entry).values()]
        for entry in exam.entries.values()
    ]

    def compile_both(sources: list[Source]) -> None:
        for source in sources:
            compile_source(source)

    start = time.perf_counter()
    in_parallel(compile_both, jobs)
    return time.perf_counter() - start


if __name__ == "__main__":
    print(measure(Path(sys.argv[1])))
