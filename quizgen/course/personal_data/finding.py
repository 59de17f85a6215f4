"""Finding a student in a course's folder, or in a lone exam's: their labels, their papers and their rows."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from quizgen.assessment.candidate import Candidate
from quizgen.course.folder import Course
from quizgen.course.personal_data.rows import Owner, has_table
from quizgen.course.personal_data.traces import Traces, occurs, plain
from quizgen.course.staff import staff
from quizgen.course.students import everyone, former_ids
from quizgen.errors import QuizgenError, suggest
from quizgen.files.database import Database
from quizgen.scanning.records import ScanRecords
from quizgen.store.events import events
from quizgen.store.folder import Folder
from quizgen.store.marks_db import MarksDb, open_marks_db
from quizgen.store.people import Person, people
from quizgen.store.register import Register


@dataclass(frozen=True, slots=True)
class Holding:
    """What one exam folder holds of a student."""

    students: frozenset[str]
    """The keys by which a folder can know them."""
    is_listed: bool
    papers: frozenset[str]
    """The keys of the paper that they sat, and of any that was printed for them and left unused."""
    lent: frozenset[str]
    """The keys of the papers that were printed for them, and that somebody else sat."""
    labels: frozenset[str]
    """Those of their attempts."""
    sheets: frozenset[str]

    @property
    def is_any(self) -> bool:
        return bool(self.is_listed or self.papers or self.lent)

    @property
    def owner(self) -> Owner:
        return {"candidate": self.labels, "student": self.students, "sheet": self.sheets}


def course_at(root: Path) -> Course | None:
    return Course(root) if (root / "course.json").is_file() else None


def exam_folders(root: Path) -> list[Folder]:
    """Return every exam folder, with those that were removed or are copies."""
    records = (*root.rglob("exam.json"), *root.rglob("marks.db"))
    return [Folder(path) for path in sorted({record.parent for record in records})]


def class_labels(root: Path, traces: Traces | None = None) -> list[Candidate]:
    """Return everybody whom the folder knows, but for the student of ``traces``."""
    keys, known = traces.keys if traces else frozenset(), []
    if course := course_at(root):
        with course.database() as database:
            known = [student.as_candidate() for student in everyone(database).values()]
    for _, marks_db in _readable(root):
        known += (replace(person.details, key=person.student) for person in people(marks_db))
    return [person for person in known if person.key not in keys]


def traces_of(root: Path, who: str) -> Traces:
    """Return all the labels of the student who has this ID in the class or, failing that, in an exam."""
    found: list[Candidate] = []
    in_class: set[str] = set()
    others: list[str] = []
    if course := course_at(root):
        with course.database() as database:
            students = everyone(database)
            in_class, others = {one.key for one in students.values()}, [one.name for one in staff(database)]
            if student := students.get(who):
                found += [student.as_candidate(), *_earlier_labels(database, who)]
                found += (Candidate(old) for old, key in former_ids(database) if key == student.key)
            taken = {old for old, key in former_ids(database) if not student or key != student.key}
        ids = {who} | {person.id for person in found if person.id not in {*students, *taken}}
    else:
        ids = {who}
    sheets: set[str] = set()
    for _, marks_db in _readable(root):
        keys = {person.key for person in found} & in_class
        for person in people(marks_db):
            if person.student in keys or (person.student not in in_class and person.details.id in ids):
                found.append(replace(person.details, key=person.student))
                for label in _labels(marks_db, {person.paper}):
                    found += _earlier_labels(marks_db, label)
                    sheets |= _sheets(marks_db, {label})
    if not found:
        known = (person.id for person in class_labels(root))
        raise QuizgenError(f"There is no student '{who[:60]}' here. {suggest(who, dict.fromkeys(known))}")
    traces = Traces(who, frozenset(person.key for person in found) - {""}, sheets=frozenset(sheets))
    return _with_own_labels(traces, found, class_labels(root, traces), others, _questions(root))


def holding_in(marks_db: MarksDb, traces: Traces) -> Holding:
    everybody = people(marks_db)
    theirs = [person for person in everybody if person.student in traces.keys]
    papers = {person.paper for person in theirs if person.paper}
    lent, answered = set[str](), marks_db.answered_items().keys() | marks_db.decisions().keys()
    for paper in (row.candidate for row in Register(marks_db).everyone()):
        if paper.key not in papers and _was_printed_for(paper, theirs, traces):
            (papers if paper.unnamed and paper.id not in answered else lent).add(paper.key)
    labels = _labels(marks_db, papers)
    return Holding(
        traces.keys, bool(theirs), frozenset(papers), frozenset(lent), labels, _sheets(marks_db, labels)
    )


def course_owner(database: Database, traces: Traces) -> Owner:
    """Return what marks a row of ``course.db`` as theirs."""
    ids = {who for who, student in everyone(database).items() if student.key in traces.keys}
    users = set()
    if has_table(database, "lti_members"):
        query = "SELECT user, candidate, email, number FROM lti_members"
        for user, who, *labels in database.connection.execute(query):
            if who in ids or (who is None and any(label and traces.is_label(label) for label in labels)):
                users.add(user)
    return {"candidate": ids, "student": traces.keys, "key": traces.keys, "user": users}


def _was_printed_for(paper: Candidate, theirs: Sequence[Person], traces: Traces) -> bool:
    own = {*traces.keys, *traces.ids, *(person.details.id for person in theirs)}
    return paper.key in own or paper.paper in own


def _labels(marks_db: MarksDb, papers: set[str]) -> frozenset[str]:
    return frozenset(
        label for label, key in marks_db.rows("candidate, key", "FROM attempts") if key in papers
    )


def _sheets(marks_db: MarksDb, labels: frozenset[str] | set[str]) -> frozenset[str]:
    return frozenset(
        code for code, sheet in ScanRecords(marks_db).sheets().items() if sheet.candidate in labels
    )


def _earlier_labels(database: Database, label: str) -> Iterator[Candidate]:
    """Yield the IDs, names and addresses that the history gives for a candidate."""
    for event in events(database, label, kind="student"):
        for side in (event.old, event.new):
            if event.candidate and isinstance(side, Mapping):
                yield Candidate(side.get("id") or "", side.get("name") or "", side.get("email") or "")


def _with_own_labels(
    traces: Traces,
    found: Sequence[Candidate],
    others: Sequence[Candidate],
    members: Sequence[str],
    questions: str,
) -> Traces:
    """Add the labels that could not be taken for anybody else's, as "Ann Lee" could for "Mary Ann Lee"."""
    labels = {*members, *(label for one in others for label in (*_identifiers(one), one.name, one.email))}
    taken, text = set(map(plain, labels)), "\n\n\n\n".join(labels)

    def own(candidates: Iterator[str]) -> frozenset[str]:
        return frozenset(label for label in candidates if label and plain(label) not in taken)

    ids, emails = own(who for one in found for who in _identifiers(one)), own(one.email for one in found)
    names = frozenset(
        name
        for name in own(one.name for one in found)
        if not Traces("", names=frozenset([name])).mentioned_in(text, surely=False)
    )
    words = (*ids, *(name for name in names if len(name.split()) == 1))
    ordinary = frozenset(word for word in words if occurs(word, questions) or occurs(word, text))
    return replace(traces, ids=ids, names=names, emails=emails, ordinary=ordinary)


def _identifiers(person: Candidate) -> tuple[str, ...]:
    return person.id, person.exam_number, person.participant


def _questions(root: Path) -> str:
    sources = (path for suffix in ("md", "py") for path in root.glob(f"**/frozen-templates/**/*.{suffix}"))
    return "\n".join({path.read_text("utf-8", "replace") for path in sources})


def _readable(root: Path) -> Iterator[tuple[Folder, MarksDb]]:
    """Yield each exam folder that opens. One that does not is reported when it is erased."""
    for folder in exam_folders(root):
        with suppress(QuizgenError), open_marks_db(folder) as marks_db:
            yield folder, marks_db
