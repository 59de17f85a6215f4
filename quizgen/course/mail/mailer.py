"""The thread that sends a course's mail or writes its drafts, so that no request waits on a mail server.

It is no job on the course's queue, because a job is stored and runs in another process, and the password
must stay in this one's memory.
"""

import threading
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field
from typing import Literal

from quizgen.course.mail.account import Account
from quizgen.course.mail.letters import NO_SECRET, Letter, audience
from quizgen.course.mail.mime import message_bytes
from quizgen.course.mail.records import (
    Mailing,
    Message,
    State,
    change_state,
    draft_file,
    messages,
    note_contents,
)
from quizgen.course.mail.smtp import Cause, Connection, Failure
from quizgen.course.site import CourseSite
from quizgen.course.students import link_holder
from quizgen.cures import speaking_for
from quizgen.errors import QuizgenError
from quizgen.files.atomic import write_whole

_MOST_REFUSALS = 5
"""After so many in a row, it is the account that the server objects to, and not the addresses."""
_STATES: dict[Cause, State] = {"refused": "refused", "doubtful": "doubtful"}
"""Where a failure leaves a message. After any other, it waits to be tried again."""


@dataclass(slots=True)
class Run:
    """One test of a mailing, or one go at its waiting messages."""

    task: Literal["test", "smtp", "drafts"]
    mailing: Mailing
    account: Account
    link_base: str
    is_active: bool = True
    in_hand: str = ""
    """The key of the student whose message is on its way, and so is not in doubt yet."""
    failure: Failure | None = None
    stopping: threading.Event = field(default_factory=threading.Event)


class Mailer:
    def __init__(self, site: CourseSite) -> None:
        self._site = site
        self._passwords: dict[object, str] = {}
        self._tested: set[tuple[Mailing, Account]] = set()
        self._thread: threading.Thread | None = None
        self.runs: dict[int, Run] = {}
        """The latest of each mailing since the server started."""

    def keep_password(self, account: Account, password: str) -> None:
        """Hold a password in place of any other, until the server stops. An empty one forgets it."""
        self._passwords = {account.login: password} if password else {}

    def lacks_password(self, account: Account) -> bool:
        return bool(account.user) and account.login not in self._passwords

    def is_tested(self, mailing: Mailing, account: Account) -> bool:
        """Say whether the server has taken a test of this very wording, from this very account."""
        return (mailing, account) in self._tested and not self.lacks_password(account)

    @property
    def active(self) -> Run | None:
        return next((run for run in list(self.runs.values()) if run.is_active), None)

    def expect_idle(self) -> None:
        if self.active:
            raise QuizgenError("Other mail is on its way. Wait for it to finish, or stop it, and try again.")

    def start(self, run: Run) -> None:
        """Begin a run in the background. Hold the site's lock, so that two cannot begin together."""
        self.expect_idle()
        if run.task != "drafts" and self.lacks_password(run.account):
            raise QuizgenError("Type your mail password. It is forgotten whenever the course stops.")
        self.runs[run.mailing.number] = run
        work = {"test": self._test, "smtp": self._send, "drafts": self._write_drafts}[run.task]
        self._thread = threading.Thread(target=self._guarded, args=(work, run), name="mail", daemon=True)
        self._thread.start()

    def wait(self) -> None:
        """Return when the latest run has ended."""
        if self._thread:
            self._thread.join()

    @speaking_for("course")
    def _guarded(self, work: Callable[[Run], None], run: Run) -> None:
        try:
            work(run)
        except Failure as failure:
            run.failure = failure
            if failure.cause == "password":
                # To offer it again might lock the account.
                self._passwords.pop(run.account.login, None)
        except (QuizgenError, OSError) as error:
            run.failure = Failure("fault", str(error))
        except Exception:
            run.failure = Failure("fault", "The server’s log says why.")
            raise
        finally:
            run.in_hand, run.is_active = "", False

    def _connection(self, account: Account) -> closing[Connection]:
        return closing(Connection(account, self._passwords.get(account.login, "")))

    def _test(self, run: Run) -> None:
        """Send the lecturer the first student's message, with a link that opens nothing."""
        mailing, account = run.mailing, run.account
        self._tested.discard((mailing, account))
        letters = audience(self._site, mailing, run.link_base).letters.values()
        if (letter := next(iter(letters), None)) is None:
            raise QuizgenError("There is nobody to write to just now.")
        content = message_bytes(
            account,
            (account.name, account.address),
            f"Test: {mailing.subject}",
            letter.body(mailing, run.link_base, account.name),
            letter.pdf() if letter.pdf else None,
        )
        with self._connection(account) as connection:
            connection.address(account.address)
            connection.transmit(content)
        self._tested.add((mailing, account))

    def _send(self, run: Run) -> None:
        refusals, pause = 0, 0.0
        with self._connection(run.account) as connection:
            for message in self._waiting(run):
                if run.stopping.wait(pause):
                    return
                # Feedback can be withdrawn, or a student leave, while the others' messages go.
                letters = audience(self._site, run.mailing, run.link_base, [message.student]).letters
                if not (letter := self._as_agreed(message, letters.get(message.student))):
                    pause = 0
                    continue
                try:
                    self._send_one(run, connection, letter)
                    refusals = 0
                except Failure as failure:
                    if failure.cause != "refused":
                        raise
                    if (refusals := refusals + 1) == _MOST_REFUSALS:
                        raise Failure("refusals", failure.reply) from None
                pause = 60 / run.account.per_minute

    def _send_one(self, run: Run, connection: Connection, letter: Letter) -> None:
        content, student = self._content(run, letter), letter.student
        state: State = "waiting"
        try:
            connection.address(student.email)
            run.in_hand = student.key
            if not self._claim(run, letter, "doubtful"):
                connection.close()
                return
            state = "doubtful"
            self._settle(run, letter, state, "sent", connection.transmit(content))
        except Failure as failure:
            self._settle(run, letter, state, _STATES.get(failure.cause, "waiting"), failure.reply)
            raise
        finally:
            run.in_hand = ""

    def _write_drafts(self, run: Run) -> None:
        letters = audience(self._site, run.mailing, run.link_base).letters
        for message in self._waiting(run):
            if run.stopping.is_set():
                return
            if letter := self._as_agreed(message, letters.get(message.student)):
                self._claim(run, letter, "drafted", self._content(run, letter))

    def _waiting(self, run: Run) -> list[Message]:
        """Return the waiting messages. Any that the server put off come last, so as to hold up no other."""
        with self._site.course.database() as database:
            found = messages(database, mailing=run.mailing.number)
        waiting = (message for message in found if message.state == "waiting")
        return sorted(waiting, key=lambda message: message.time if message.reply else "")

    def _as_agreed(self, message: Message, letter: Letter | None) -> Letter | None:
        """Return the letter if it still says what the lecturer agreed to, and otherwise skip the message."""
        if letter and letter.digest == message.digest:
            return letter
        with self._site.writing() as database:
            change_state(database, message.mailing, message.student, ["waiting"], "skipped")
        return None

    def _content(self, run: Run, letter: Letter) -> bytes:
        return message_bytes(
            run.account,
            (letter.student.name, letter.student.email),
            run.mailing.subject,
            letter.body(run.mailing, run.link_base, run.account.name, secret=True),
            letter.pdf() if letter.pdf else None,
            draft=run.task == "drafts",
        )

    def _claim(self, run: Run, letter: Letter, state: State, draft: bytes = b"") -> bool:
        """Take a message from those that wait, with a record of its words. Say whether it is to go."""
        number, student = run.mailing.number, letter.student
        with self._site.writing() as database:
            # Erasing a student begins by withdrawing them, so nothing of theirs is written after that.
            holder = link_holder(database, student.token)
            is_current = holder is not None and holder.email == student.email
            is_waiting = change_state(
                database, number, student.key, ["waiting"], state if is_current else "skipped"
            )
            if not (is_current and is_waiting):
                return False
            body = letter.body(run.mailing, run.link_base, run.account.name)
            note_contents(database, number, student.key, student.email, body, bool(letter.pdf))
            if draft:
                path = draft_file(self._site.course, number, student.key)
                path.parent.mkdir(parents=True, exist_ok=True)
                write_whole(path, draft, private=True)
        return True

    def _settle(self, run: Run, letter: Letter, old: State, new: State, reply: str) -> None:
        # A filter that refuses a message for its link may quote that link.
        reply = reply.replace(letter.student.token, NO_SECRET)
        with self._site.writing() as database:
            change_state(database, run.mailing.number, letter.student.key, [old], new, reply)
