"""One candidate's online work: the text in each box, their uploads and their receipt.

Each change is also written to the script's answers, in the same transaction, and marking reads only those.
"""

import hashlib
import json
import secrets
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from quizgen import limits
from quizgen.assessment.attempt import Receipt
from quizgen.files.database import Tables
from quizgen.intake.answer import Answer
from quizgen.items.typed_text import is_blank
from quizgen.marking.scripts import Decision
from quizgen.store.events import QUIZGEN, now, record
from quizgen.store.marks_db import MarksDb
from quizgen.store.online_tables import TABLES
from quizgen.store.upload_kinds import MEDIA_TYPES, RefusedUpload, suffix_of

FILES_PER_ITEM = 6
ZERO_FOR_BLANK = Decision(0, reason="No answer was given.")
"""What "Give them all 0" decides. It is taken back if the candidate answers after all."""
_REMOVED = Tables(
    "removed uploads",
    (
        """CREATE TABLE removed_uploads (
            name TEXT PRIMARY KEY, candidate TEXT, item TEXT, size INTEGER, digest TEXT, content BLOB)""",
        "CREATE INDEX removed_uploads_by_candidate ON removed_uploads (candidate)",
    ),
)


def fingerprint(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def working_place(label: str) -> str:
    """Where the working for an item's whole question is kept. It stands where an upload has a label.

    >>> working_place("12(a)(ii)"), working_place("3")
    ('Q12', 'Q3')
    """
    return f"Q{label.partition('(')[0]}"


@dataclass(frozen=True, slots=True)
class Draft:
    typed: str = ""
    revision: int = 0

    @property
    def seen(self) -> str:
        """What a page sends back with a change, to show which text it means to replace."""
        return f"{self.revision}-{fingerprint(self.typed)}"


@dataclass(frozen=True, slots=True)
class Upload:
    name: str
    """Made here; the candidate's own name for the file is not kept."""
    item: str
    """An item's label, or a ``working_place``."""
    size: int
    digest: str

    @property
    def media_type(self) -> str:
        return MEDIA_TYPES[self.name.rpartition(".")[2]]


@dataclass(frozen=True, slots=True)
class OnlineWork:
    """One candidate's online work. Methods that write belong inside ``MarksDb.writing``."""

    marks_db: MarksDb
    candidate: str

    def drafts(self) -> dict[str, Draft]:
        query = "SELECT item, typed, revision FROM boxes WHERE candidate = ?"
        rows = self.marks_db.using(TABLES).execute(query, (self.candidate,))
        return {label: Draft(typed, revision) for label, typed, revision in rows}

    def save(self, changes: Mapping[str, tuple[str, str]]) -> dict[str, Draft]:
        """Store each ``(typed, seen)`` whose ``seen`` is its box's present state; give what the boxes hold.

        So neither a save that was held up on the way nor a forgotten window can undo a later one.
        """
        before = self.drafts()
        held = {label: before.get(label, Draft()) for label in changes}
        taken = {
            label: Draft(typed, held[label].revision + 1)
            for label, (typed, seen) in changes.items()
            if seen == held[label].seen
        }
        rows = ((self.candidate, label, draft.typed, draft.revision) for label, draft in taken.items())
        query = "INSERT OR REPLACE INTO boxes (candidate, item, typed, revision) VALUES (?, ?, ?, ?)"
        self.marks_db.using(TABLES).executemany(query, rows)
        self._hand_in(taken)
        return held | taken

    def uploads(self, label: str | None = None) -> list[Upload]:
        query = "SELECT name, item, size, digest FROM uploads WHERE candidate = ? ORDER BY rowid"
        found = (Upload(*row) for row in self.marks_db.using(TABLES).execute(query, (self.candidate,)))
        return [upload for upload in found if label in (None, upload.item)]

    def content(self, upload: Upload) -> bytes:
        query = "SELECT content FROM uploads WHERE name = ?"
        return bytes(self.marks_db.using(TABLES).execute(query, (upload.name,)).fetchone()[0])

    def attach(self, label: str, content: bytes, serves: Sequence[str] = (), given_name: str = "") -> None:
        """Attach a file to an item, or to a ``working_place`` that ``serves`` the items with those labels."""
        if len(content) > limits.UPLOAD_BYTES:
            raise RefusedUpload(f"It is over {limits.UPLOAD_BYTES // 10**6} MB. Send a smaller one.")
        suffix = suffix_of(content, given_name)
        digest = hashlib.sha256(content).hexdigest()
        digests = [upload.digest for upload in self.uploads(label)]
        if digest in digests:
            return
        if len(digests) >= FILES_PER_ITEM:
            raise RefusedUpload(f"An answer can have {FILES_PER_ITEM} files. Remove one first.")
        row = (f"{secrets.token_hex(8)}.{suffix}", self.candidate, label, len(content), digest, content)
        self.marks_db.using(TABLES).execute("INSERT INTO uploads VALUES (?, ?, ?, ?, ?, ?)", row)
        self._hand_in_again(serves or [label])

    def detach(self, name: str) -> None:
        """Take a file out of the work. The last few that were removed from each place can be restored."""
        if (upload := next((upload for upload in self.uploads() if upload.name == name), None)) is None:
            return
        run = self.marks_db.using(_REMOVED).execute
        run("INSERT INTO removed_uploads SELECT * FROM uploads WHERE name = ?", (name,))
        run("DELETE FROM uploads WHERE name = ?", (name,))
        for old in self._removed(upload.item)[:-FILES_PER_ITEM]:
            run("DELETE FROM removed_uploads WHERE name = ?", (old.name,))
        self._hand_in_again([label for label, answer in self.answers().items() if name in answer.working])

    def last_removed(self, label: str) -> Upload | None:
        """Return the file that Undo would put back at an item or a ``working_place``."""
        if not (removed := self._removed(label)):
            return None
        present = {upload.digest for upload in self.uploads(label)}
        return next((upload for upload in reversed(removed) if upload.digest not in present), None)

    def restore(self, label: str, name: str, serves: Sequence[str] = ()) -> None:
        """Attach a removed file again."""
        run = self.marks_db.using(_REMOVED).execute
        where, key = "WHERE candidate = ? AND item = ? AND name = ?", (self.candidate, label, name)
        if row := run(f"SELECT content FROM removed_uploads {where}", key).fetchone():
            self.attach(label, row[0], serves, name)
            run(f"DELETE FROM removed_uploads {where}", key)

    def _removed(self, label: str) -> list[Upload]:
        where = "WHERE candidate = ? AND item = ? ORDER BY rowid"
        query = f"SELECT name, item, size, digest FROM removed_uploads {where}"
        return [Upload(*row) for row in self.marks_db.using(_REMOVED).execute(query, (self.candidate, label))]

    def answers(self) -> dict[str, Answer]:
        return self.marks_db.answers_from(self.candidate, "online")

    def answered(self) -> set[str]:
        """The items that have words or a file of their own, and not just their question's working."""
        own = {upload.item for upload in self.uploads()}
        return {label for label, each in self.answers().items() if each.typed or label in own}

    def digest(self) -> str:
        """Return a digest that changes whenever an answer or an upload does."""
        answers = sorted((label, each.typed, *each.working) for label, each in self.answers().items())
        return fingerprint(json.dumps(answers))

    def receipt(self) -> Receipt | None:
        query = "SELECT code, time FROM receipts WHERE candidate = ? AND reopened IS NULL"
        row = self.marks_db.using(TABLES).execute(query, (self.candidate,)).fetchone()
        return Receipt(row[0], datetime.fromisoformat(row[1])) if row else None

    def submit(self) -> None:
        time = now()
        code = fingerprint(f"{self.candidate}\n{time}\n{self.digest()}").upper()
        row = (self.candidate, f"{code[:4]}-{code[4:8]}-{code[8:12]}", time)
        self.marks_db.using(TABLES).execute("INSERT INTO receipts VALUES (?, ?, ?, NULL)", row)
        record(self.marks_db, "submitted", candidate=self.candidate, new=row[1])

    def reopen(self) -> None:
        query = "UPDATE receipts SET reopened = ? WHERE candidate = ? AND reopened IS NULL"
        if self.marks_db.using(TABLES).execute(query, (now(), self.candidate)).rowcount:
            record(self.marks_db, "reopened", candidate=self.candidate)

    def _hand_in_again(self, labels: Sequence[str]) -> None:
        drafts = self.drafts()
        self._hand_in({label: drafts.get(label, Draft()) for label in labels})

    def _hand_in(self, drafts: Mapping[str, Draft]) -> None:
        uploads, answers = self.uploads(), {}
        for label, draft in drafts.items():
            names = tuple(upload.name for upload in uploads if upload.item in (label, working_place(label)))
            answers[label] = Answer("" if is_blank(draft.typed) else draft.typed, working=names)
        self.marks_db.put_answers(self.candidate, answers, "online")
        for label, decision in self.marks_db.decisions(self.candidate).get(self.candidate, {}).items():
            if replace(decision, by="") == ZERO_FOR_BLANK and answers.get(label, Answer()).given:
                self.marks_db.decide(self.candidate, label, Decision(by=QUIZGEN))
