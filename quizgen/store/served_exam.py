"""An exam folder as a server holds it: read when it is first needed, and again when it changes."""

import logging
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from quizgen.assessment.exam import Exam
from quizgen.errors import QuizgenError
from quizgen.marking.results import ScriptMarks
from quizgen.question.loading.bank import Bank
from quizgen.store.folder import Folder, FolderBusy
from quizgen.store.marks_db import MarksDb, open_marks_db
from quizgen.store.opening import open_templates, read_exam
from quizgen.store.people import disclosed, holders
from quizgen.store.register import Register
from quizgen.store.regrades import settle, unrecorded
from quizgen.store.results import Results, results
from quizgen.store.stored_marks import (
    Decoded,
    current_marks,
    mark_again,
    stale_scripts,
    stored_marks,
    unfollowed_templates,
)
from quizgen.store.trust import is_trusted
from quizgen.store.unfrozen import unfrozen_names

_log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class LoadedExam:
    """One state of ``exam.json``, with its templates, and with the candidates as they are now."""

    exam: Exam
    bank: Bank
    _holders: Mapping[str, str] = field(default_factory=dict)
    derived: dict[object, Any] = field(default_factory=dict)
    """What is slow to work out from the papers, such as their layouts. It outlasts a corrected ID."""
    _decoded: Decoded = field(default_factory=dict)

    @property
    def candidates(self) -> Mapping[str, str]:
        """Each ID in the exam, by the key of the course's student who has it. The withdrawn are left out.

        While marking is anonymous, it has nobody but the student whose own request this is.
        """
        return disclosed(self._holders, anonymous=self.exam.is_anonymous)

    @property
    def awaits_trust(self) -> bool:
        """Whether some templates are not run, and are Python that this user has not trusted."""
        unrun = (
            snapshot for snapshot in self.exam.snapshots if self.bank.missing.keys() & snapshot.templates
        )
        return any(snapshot.has_code and not is_trusted(snapshot.digest) for snapshot in unrun)

    def marks(self, marks_db: MarksDb, candidate: str | None = None) -> dict[str, ScriptMarks]:
        """Return the marks of every script, or of one, in the class's order."""
        return current_marks(marks_db, self.exam, self.bank, candidate, decoded=self._decoded)

    def read_marks(self, marks_db: MarksDb) -> None:
        """Read the stored marks ahead of the first page that wants them all."""
        stored_marks(marks_db, self.exam.entries, self._decoded)


class ServedExam:
    def __init__(self, folder: Folder, banks: Sequence[Path] = ()) -> None:
        self.folder = folder
        self.banks = tuple(banks)
        self.fault = ""
        """Why the exam could not be loaded after its last change, if it could not."""
        self.lock = threading.RLock()
        """Writers queue here, because SQLite's own wait sleeps for longer and longer. So do candidates'
        pages, which Python makes much faster one after another than all at once."""
        self._loading = threading.RLock()
        self._loaded: LoadedExam | None = None
        self._digest, self._revision = "", -1

    def loaded(self) -> LoadedExam:
        """Return the exam as it now stands."""
        with self._loading:
            digest = self.folder.digest()
            if self._loaded is None:
                self._loaded, self._revision = self._first_load(), -1
                self._digest = digest
            elif digest != self._digest:
                self._digest = digest
                try:
                    self._loaded, self._revision = LoadedExam(*read_exam(self.folder, self.banks)), -1
                    self.fault = ""
                except QuizgenError as error:
                    # Candidates must be able to go on saving.
                    self.fault = f"{error} The exam is served as it was before."
                    _log.warning(self.fault)
            with self.folder.register() as register:
                if register and (revision := register.revision()) != self._revision:
                    exam = register.labelled(self._loaded.exam)
                    known = {key: who for key, who in holders(register).items() if who in exam.entries}
                    self._loaded, self._revision = (
                        replace(self._loaded, exam=exam, _holders=known),
                        revision,
                    )
            return self._loaded

    @property
    def is_known_to_await_trust(self) -> bool:
        """Whether the exam is loaded and has untrusted templates. This never waits for a load."""
        return self._loaded is not None and self._loaded.awaits_trust

    def reload(self) -> None:
        """Load the templates again, as after they have been trusted, and mark what was waiting for them."""
        with self._loading:
            self._loaded = None
        with self.reading() as marks_db:
            loaded = self.loaded()
            mark_again(marks_db, loaded.exam, loaded.bank, unfollowed_templates(marks_db))

    def results(self, marks_db: MarksDb, *, despite_faults: bool = False) -> Results:
        """Return the results. The papers are loaded only if some script has to be marked.

        ``despite_faults`` gives them even if ``exam.json`` cannot be read, for a page that shows ``fault``.
        """
        if not despite_faults and Register(marks_db).exam_digest() != self.folder.digest():
            # The file is missing, damaged or another exam's, and this says which.
            self.folder.load()
        if stale := stale_scripts(marks_db):
            was_interrupted, loaded = unrecorded(self.folder, marks_db), self.loaded()
            if was_interrupted:
                settle(self.folder, marks_db, loaded.exam)
                stale = stale_scripts(marks_db)
            mark_again(marks_db, loaded.exam, loaded.bank, stale)
        return results(marks_db)

    def reading(self) -> AbstractContextManager[MarksDb]:
        return open_marks_db(self.folder)

    @contextmanager
    def writing(self) -> Iterator[MarksDb]:
        """Open one transaction, which is on the disk when the block ends."""
        with self.reading() as marks_db, marks_db.flushed_at_the_end(), self.lock, marks_db.writing():
            yield marks_db

    @contextmanager
    def locked_read(self) -> Iterator[MarksDb]:
        """Open the database for a candidate's page, in turn with the others."""
        with self.lock, self.reading() as marks_db:
            yield marks_db

    def _first_load(self) -> LoadedExam:
        exam, bank = read_exam(self.folder, self.banks)
        if unfrozen_names(exam):
            with suppress(FolderBusy), self.folder.locked(wait=False):
                exam, bank = open_templates(self.folder, self.banks, _log.warning)
        for why in dict.fromkeys(bank.missing.values()):
            _log.warning(why)
        return LoadedExam(exam, bank)
