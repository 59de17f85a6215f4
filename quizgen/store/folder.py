"""An exam folder: where each thing is kept, and the lock that keeps two commands apart."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from filelock import FileLock, Timeout

from quizgen.assessment import stored
from quizgen.assessment.exam import CandidatePaper, Exam
from quizgen.cures import cure
from quizgen.errors import QuizgenError
from quizgen.files.atomic import PARTIAL, write_whole
from quizgen.files.database import Database, connect, copies_cure
from quizgen.files.location import conflict_notices, location_notices
from quizgen.question.loading.importing import FROZEN
from quizgen.store.register import Register

LOCK = ".lock"
HAS_MARKS = ".has-marks"
"""An empty file that is made with ``marks.db``, so that a lost database is not taken for a new one."""
_PATIENCE = 600
"""Seconds to wait for another command."""

FOR_THE_CLASS = {"papers": "data-sheet.pdf", "cribs": "worked-crib.pdf"}
"""What goes with every candidate's document of each kind, if the exam has it."""
ATTENDANCE = "attendance.pdf"
ROOMS = "rooms"
"""The folder that has each room's papers in one file, and its answer sheets in another."""


class FolderBusy(QuizgenError):
    """Another command holds the folder."""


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
        cover = [self.path / Path(exam.paper.cover_file).name] if exam.paper.cover_file else []
        scans = sorted(self.path.glob("scans/*.jpg"))
        earlier = sorted(self.path.glob("earlier/*.json"))
        return list(filter(Path.is_file, dict.fromkeys([self.exam_file, *cover, *frozen, *scans, *earlier])))

    def notices(self) -> list[str]:
        """Return any warnings about where the folder is kept, and about rivals of its database."""
        return location_notices(self.path.resolve()) + conflict_notices([self.database])

    def holds_exam(self) -> bool:
        """Say whether the folder holds an exam, and raise an error if it holds only the remains of one."""
        if self.exam_file.is_file():
            return True
        for name in ("key.csv", "marks.db", "papers", "cribs"):
            if (self.path / name).exists() and not self.exam_file.is_file():
                raise QuizgenError(
                    f"{self.path}: holds '{name}' but no exam.json, so it may be what is left of "
                    f"another exam. {cure('choose_folder')}"
                )
        return False

    def load(self) -> Exam:
        """Return the exam, with its candidates' IDs, names and withdrawals as they are now."""
        return self.labelled(self.read()[0])

    def labelled(self, exam: Exam) -> Exam:
        with self.register() as register:
            return register.labelled(exam) if register else exam

    def read(self) -> tuple[Exam, str]:
        """Return the exam as ``exam.json`` has it, and that file's digest."""
        self.expect_exam()
        try:
            raw = self.exam_file.read_bytes()
        except OSError as error:
            raise QuizgenError(f"{self.exam_file}: cannot be read ({error.strerror}).") from error
        return _parsed(raw, str(self.exam_file)), stored.digest(raw)

    def digest(self) -> str:
        """Return the digest of ``exam.json``, or nothing if it cannot be read."""
        try:
            status = self.exam_file.stat()
            return _digest(self.exam_file, status.st_ino, status.st_size, status.st_ctime_ns)
        except OSError:
            return ""

    def save(self, exam: Exam) -> str:
        """Write ``exam.json``, and return its digest."""
        if self._is_in_earlier_format():
            from quizgen.files.copies import copy_before_migrating

            copy_before_migrating(self.database)
        write_whole(self.exam_file, content := stored.dumps(exam), private=True)
        return stored.digest(content)

    @contextmanager
    def register(self) -> Iterator[Register | None]:
        """Yield the register for reading, if there is one yet. Nothing is made or upgraded."""
        if not self.has_database():
            yield None
            return
        with connect(self.database, create=False) as connection:
            has_one = connection.execute("SELECT 1 FROM sqlite_master WHERE name = 'register'").fetchone()
            yield Register(Database(connection)) if has_one else None

    def has_database(self) -> bool:
        """Say whether ``marks.db`` has been made. One that was made and is gone is an error."""
        if self.database.is_file() and self.database.stat().st_size:
            return True
        signs = [name for name in (HAS_MARKS, "marks.csv") if (self.path / name).exists()]
        if signs:
            raise QuizgenError(
                f"{self.database}: is {'empty' if self.database.exists() else 'missing'}, and it held the "
                "answers and the marks. Put it back, or restore it from a backup."
                f"{copies_cure(self.database)} To start again with no answers, "
                f"move {' and '.join(signs)} out of the folder."
            )
        return False

    @contextmanager
    def locked(
        self, notify: Callable[[str], None] = lambda _: None, *, create: bool = False, wait: bool = True
    ) -> Iterator[None]:
        """Hold the folder for one command. The system frees the lock if the command is killed.

        Without ``wait``, a folder that another command holds raises ``FolderBusy`` at once.
        """
        if not create:
            self.expect_exam()
        lock = FileLock(self.path / LOCK)
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            try:
                lock.acquire(timeout=0)
            except Timeout:
                if not wait:
                    raise
                notify(f"Waiting for another command to finish with {self.path}.")
                lock.acquire(timeout=_PATIENCE)
        except Timeout as error:
            raise FolderBusy(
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
            if self.database.exists():
                raise QuizgenError(
                    f"{self.exam_file}: is missing, and it held the papers and their keys. Put it back, or "
                    f"restore it from a backup.{copies_cure(self.database)}"
                )
            raise QuizgenError(
                f"{self.path}: not an exam folder (it has no exam.json). " + cure("give_exam_folder")
            )

    def _is_in_earlier_format(self) -> bool:
        with suppress(FileNotFoundError), self.exam_file.open("rb") as file:
            stated = re.match(rb'\W*format":\s*(\d+)', file.read(40))
            return stated is not None and int(stated[1]) < stored.FORMAT
        return False

    def _sweep(self) -> None:
        """Remove the scratch files of a command that was killed."""
        for place in (".", "*", f"{FROZEN}/**"):
            for scratch in self.path.glob(f"{place}/.*{PARTIAL}"):
                with suppress(OSError):
                    scratch.unlink()


@lru_cache(maxsize=1)
def _parsed(raw: bytes, source: str) -> Exam:
    """Parse ``exam.json``. The last one is kept, since opening ``marks.db`` may need it again at once."""
    return stored.loads(raw, source)


@lru_cache(maxsize=256)
def _digest(path: Path, *_state: int) -> str:
    return stored.digest(path.read_bytes())
