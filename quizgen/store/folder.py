"""An exam folder: where each thing is kept, and the lock that keeps two commands apart."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock, Timeout

from quizgen.assessment import stored
from quizgen.assessment.exam import CandidatePaper, Exam
from quizgen.errors import QuizgenError
from quizgen.files.atomic import PARTIAL, write_whole
from quizgen.question.loading.importing import FROZEN

LOCK = ".lock"
_PATIENCE = 600
"""Seconds to wait for another command."""

FOR_THE_CLASS = {"papers": "data-sheet.pdf", "cribs": "worked-crib.pdf"}
"""What goes with every candidate's document of each kind, if the exam has it."""


@dataclass(frozen=True, slots=True)
class Folder:
    path: Path

    @property
    def exam_file(self) -> Path:
        return self.path / "exam.json"

    @property
    def database(self) -> Path:
        return self.path / "marks.db"

    def document(self, kind: str, entry: CandidatePaper, suffix: str = ".pdf") -> Path:
        """A candidate's file among the ``papers``, ``cribs`` or ``feedback``."""
        return self.path / kind / f"{entry.stem}{suffix}"

    def record(self, exam: Exam) -> list[Path]:
        """The files that a backup needs, besides the database."""
        frozen = (each.place(self.path) / file for each in exam.snapshots for file in each.files)
        logo = [self.path / Path(exam.paper.logo).name] if exam.paper.logo else []
        scans = sorted(self.path.glob("scans/*.jpg"))
        return list(filter(Path.is_file, dict.fromkeys([self.exam_file, *logo, *frozen, *scans])))

    def holds_exam(self) -> bool:
        """False for a new folder or one of the lecturer's own files; an error for the remains of an exam."""
        if self.exam_file.is_file():
            return True
        for name in ("key.csv", "marks.db", "papers", "cribs"):
            if (self.path / name).exists() and not self.exam_file.is_file():
                raise QuizgenError(
                    f"{self.path}: holds '{name}' but no exam.json, so it may be what is left of "
                    "another exam. "
                    "Choose another folder with --out."
                )
        return False

    def load(self) -> Exam:
        self.expect_exam()
        try:
            raw = self.exam_file.read_bytes()
        except OSError as error:
            raise QuizgenError(f"{self.exam_file}: cannot be read ({error.strerror}).") from error
        return stored.loads(raw, str(self.exam_file))

    def save(self, exam: Exam) -> None:
        write_whole(self.exam_file, stored.dumps(exam), private=True)

    @contextmanager
    def locked(
        self, notify: Callable[[str], None] = lambda _: None, *, create: bool = False
    ) -> Iterator[None]:
        """Hold the folder for one command. The system frees the lock if the command is killed."""
        if not create:
            self.expect_exam()
        lock = FileLock(self.path / LOCK)
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            try:
                lock.acquire(timeout=0)
            except Timeout:
                notify(f"Waiting for another command to finish with {self.path}.")
                lock.acquire(timeout=_PATIENCE)
        except Timeout as error:
            raise QuizgenError(
                f"{self.path}: another command is using it. Try again when that ends."
            ) from error
        except OSError as error:
            raise QuizgenError(
                f"{self.path}: cannot be written to ({error.strerror}). Choose another folder."
            ) from error
        try:
            self._sweep()
            yield
        finally:
            lock.release()

    def expect_exam(self) -> None:
        if not self.exam_file.is_file():
            raise QuizgenError(
                f"{self.path}: not an exam folder (it has no exam.json). "
                "Give the folder that `quizgen generate` made."
            )

    def _sweep(self) -> None:
        """Remove the scratch files of a command that was killed."""
        for place in (".", "*", f"{FROZEN}/**"):
            for scratch in self.path.glob(f"{place}/.*{PARTIAL}"):
                with suppress(OSError):
                    scratch.unlink()
