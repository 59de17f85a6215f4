"""Keeping the LMS's gradebook in step with the course's final marks."""

import logging
import threading
import time

from quizgen.cures import speaking_for
from quizgen.errors import QuizgenError
from quizgen.lti.calls import Caller
from quizgen.lti.members import Members
from quizgen.lti.outbox import Outbox
from quizgen.lti.platform import PlatformError
from quizgen.lti.tool import Tool

_ROUND_SECONDS = 20
_MOST_BUSY = 0.05
"""The share of the processor's time that looking at a large course may take from its students."""
_COLUMNS_LAST = 300
"""Seconds between looks at which columns the gradebook has."""
_log = logging.getLogger(__name__)


class Sender:
    def __init__(self, tool: Tool) -> None:
        self._columns_fault = self._marks_fault = ""
        self._tool, self._course = tool, tool.course
        self._columns_seen = -float("inf")
        self._sending = threading.Lock()
        self._wake, self._hurry, self._stopped = threading.Event(), False, False

    @property
    def fault(self) -> str:
        """What keeps the gradebook from being looked at, or marks from being worked out."""
        return f"{self._columns_fault} {self._marks_fault}".strip()

    def send_marks(self, *, at_once: bool = False) -> None:
        """Make the gradebook agree with the final marks. ``at_once`` does not wait after a failure."""
        with self._sending:
            if not (context := self._tool.context()):
                return
            caller, due_by = self._tool.caller(), float("inf") if at_once else time.time()
            self._queue()
            with self._course.database() as database:
                # A column may have been given to another assessment, so none is written to without a look.
                must_look = at_once or bool(Outbox(database).due(due_by))
            if context.columns_url and (must_look or time.monotonic() - self._columns_seen > _COLUMNS_LAST):
                self._columns_seen, self._columns_fault = time.monotonic(), ""
                try:
                    if self._find_columns(caller, context.columns_url):
                        self._queue()
                except PlatformError as error:
                    self._columns_fault = f"The gradebook's columns could not be listed. {error}"
            self._deliver(caller, due_by)

    def start(self) -> None:
        """Send marks in the background, so that a regrade by any command is followed."""
        threading.Thread(target=self._keep_sending, name="lti", daemon=True).start()

    def hurry(self) -> None:
        self._hurry = True
        self._wake.set()

    def stop(self) -> None:
        self._stopped = True
        self._wake.set()

    def _find_columns(self, caller: Caller, url: str) -> bool:
        """Follow the gradebook's own list of columns, and say whether it changed any.

        A printed exam is never launched, so its column is known only from that list.
        """
        offered, listed = {offer.name for offer in self._course.offers()}, caller.columns(url)
        with self._course.database() as database:
            outbox = Outbox(database)
            known = outbox.columns()
            failing = {parcel.column for parcel in outbox.parcels() if parcel.fault}
            outbox.remove_columns(failing - set(map(outbox.known_as, listed)))
            outbox.follow(listed, offered)
            return outbox.columns() != known

    def _queue(self) -> None:
        with self._course.database() as database:
            columns, candidates = Outbox(database).columns(), Members(database).candidates()
        faults = []
        for offer in self._course.offers():
            if not (own := [url for url, assessment in columns.items() if assessment == offer.name]):
                continue
            try:
                scores = self._course.final_scores(offer.name)
            except QuizgenError as error:
                faults.append(f"The marks of '{offer.title}' could not be worked out. {error}")
                continue
            with self._course.database() as database:
                for url in own:
                    Outbox(database).want(
                        url, {u: scores[who] for u, who in candidates.items() if who in scores}
                    )
        self._marks_fault = " ".join(faults)

    def _deliver(self, caller: Caller, due_by: float) -> None:
        with self._course.database() as database:
            outbox = Outbox(database)
            parcels = outbox.due(due_by)
            for place, parcel in enumerate(parcels, 1):
                try:
                    caller.send(parcel)
                except PlatformError as error:
                    outbox.failed([parcel], str(error), time.time())
                    if error.general:
                        outbox.failed(parcels[place:], str(error), time.time(), tried=False)
                        return
                else:
                    outbox.arrived(parcel, time.time())

    @speaking_for("course")
    def _keep_sending(self) -> None:
        while not self._stopped:
            at_once, self._hurry = self._hurry, False
            began = time.thread_time()
            try:
                self.send_marks(at_once=at_once)
            except Exception:
                _log.exception("Marks could not be sent to the LMS. They will be tried again.")
            self._wake.wait(max(_ROUND_SECONDS, (time.thread_time() - began) / _MOST_BUSY))
            self._wake.clear()
