"""An exam folder while it is being served: the exam as it now stands, its ledger and its marks."""

import logging
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from quizgen.assessment.exam import CandidatePaper, Exam
from quizgen.errors import QuizgenError
from quizgen.marking.results import ScriptMarks
from quizgen.marking.scripts import Marker, Script
from quizgen.question.loading.bank import Bank
from quizgen.store.folder import Folder
from quizgen.store.marks_db import MarksDb, open_marks_db
from quizgen.store.opening import open_templates, read_exam
from quizgen.store.unfrozen import unfrozen_names
from quizgen.web.precedence import give_way, high_priority
from quizgen.web.questions import Layout

_KEPT_PAPERS = 1000


@dataclass(frozen=True, slots=True)
class LoadedExam:
    """One state of ``exam.json``, with the templates that go with it."""

    exam: Exam
    bank: Bank
    _marked: dict[str, tuple[Script, ScriptMarks]] = field(default_factory=dict)
    _laid_out: dict[str, tuple[Layout, ...]] = field(default_factory=dict)

    def layouts(self, entry: CandidatePaper) -> tuple[Layout, ...]:
        who = entry.candidate.id
        layouts = self._laid_out.get(who) or tuple(Layout(self.bank, each) for each in entry.questions)
        if len(self._laid_out) < _KEPT_PAPERS:
            self._laid_out[who] = layouts
        return layouts

    def prepare(self, seconds: float) -> None:
        """Lay out papers ahead of the opening, when a whole class asks for them at once."""
        ends = time.monotonic() + seconds
        for entry in islice(self.exam.entries.values(), _KEPT_PAPERS):
            if time.monotonic() > ends:
                break
            give_way()
            self.layouts(entry)

    def marks(self, marks_db: MarksDb, candidate: str | None = None) -> dict[str, ScriptMarks]:
        """The scripts' marks, in the roster's order. Only a script that has changed is marked again."""
        scripts = marks_db.scripts(candidate)
        marker = Marker(self.exam, self.bank.templates)
        marks: dict[str, ScriptMarks] = {}
        for who in filter(scripts.__contains__, self.exam.entries):
            known = self._marked.get(who)
            if known is None or known[0] != scripts[who]:
                if marks:
                    give_way()
                known = self._marked[who] = scripts[who], marker.mark(who, scripts[who])
            marks[who] = known[1]
        return marks


class ServedExam:
    def __init__(self, folder: Folder, banks: Sequence[Path]) -> None:
        self.folder = folder
        self.banks = tuple(banks)
        self.fault = ""
        """Why the exam could not be loaded after its last change, if it could not."""
        self._loading = threading.Lock()
        self.lock = threading.RLock()
        """Writers queue here, because SQLite's own wait sleeps for longer and longer. So do candidates'
        pages, which Python makes much faster one after another than all at once."""
        self._stamp = self._file_stamp()
        self._loaded = self._load()
        warn = logging.getLogger(__name__).warning
        if unfrozen_names(self._loaded.exam):
            with folder.locked(warn):
                self._loaded = LoadedExam(*open_templates(folder, self.banks, warn))
                self._stamp = self._file_stamp()
        for why in dict.fromkeys(self._loaded.bank.missing.values()):
            warn(why)

    def loaded(self) -> LoadedExam:
        """The exam, read again if a late candidate or a regrade has changed it."""
        with self._loading:
            if (stamp := self._file_stamp()) != self._stamp:
                self._stamp = stamp
                try:
                    self._loaded, self.fault = self._load(), ""
                except QuizgenError as error:
                    # Candidates must be able to go on saving.
                    self.fault = f"{error} The exam is served as it was before."
                    logging.getLogger(__name__).warning(self.fault)
            return self._loaded

    def reading(self) -> AbstractContextManager[MarksDb]:
        return open_marks_db(self.folder)

    @contextmanager
    def writing(self) -> Iterator[MarksDb]:
        """One transaction, which is on the disk when the block ends."""
        with (
            self.reading() as marks_db,
            marks_db.flushed_at_the_end(),
            high_priority(),
            self.lock,
            marks_db.writing(),
        ):
            yield marks_db

    @contextmanager
    def locked_read(self) -> Iterator[MarksDb]:
        """Reading for a candidate, in turn."""
        with high_priority(), self.lock, self.reading() as marks_db:
            yield marks_db

    def _load(self) -> LoadedExam:
        return LoadedExam(*read_exam(self.folder, self.banks))

    def _file_stamp(self) -> tuple[int, ...]:
        try:
            status = self.folder.exam_file.stat()
        except OSError:
            return ()
        return status.st_mtime_ns, status.st_size, status.st_ino
