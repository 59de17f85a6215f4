"""Which files' answers count, as more files are graded.

The files of one ``grade`` are a batch. A batch replaces each earlier one with which it shares a candidate,
and leaves the others alone. An answer that the replacement blanks or changes is corrected. One that it has
no place for, because it lacks the candidate or the item, is only left out, and holds up the total.
"""

from collections.abc import Collection, Iterable, Mapping

from quizgen.assessment.exam import Exam
from quizgen.cures import cure
from quizgen.errors import listed
from quizgen.files.database import Tables
from quizgen.intake.answer import Answer
from quizgen.intake.disagreement import settle
from quizgen.store.marks_db import MarksDb

_TABLES = Tables(
    "batches",
    (
        "CREATE TABLE batches (candidate TEXT PRIMARY KEY, batch INTEGER)",
        "CREATE TABLE left_out (candidate TEXT, item TEXT, PRIMARY KEY (candidate, item))",
    ),
)
_DISPLACED = "displaced"
_WHY = "A later file left out their answers, and a person must say whether those count."


def store_batch(
    marks_db: MarksDb,
    exam: Exam,
    handed: Mapping[str, Mapping[str, Answer]],
    labels: Collection[str],
    *,
    add: bool,
) -> list[str]:
    """Store answers by candidate and label, and say what became of earlier ones.

    ``labels`` are the items that the files have a place for. ``add`` replaces nothing.
    """
    earlier = marks_db.candidates_from("file") & exam.entries.keys()
    stored = dict(marks_db.using(_TABLES).execute("SELECT candidate, batch FROM batches"))
    batches = {who: stored.get(who, 0) for who in earlier}
    replaced = set() if add else {batches[who] for who in earlier & handed.keys()}
    gone = {who for who in earlier - handed.keys() if batches[who] in replaced}
    changed, left_out, held = [], _left_out(marks_db), marks_db.held(_DISPLACED)
    for who in sorted(handed.keys() | gone):
        before, given = marks_db.answers_from(who, "file") if who in earlier else {}, handed.get(who, {})
        if add:
            answers = {
                label: settle([before[label], each]) if label in before else each
                for label, each in given.items()
            }
        else:
            answers = dict.fromkeys(before, Answer()) | dict(given)
            if given and any(before.get(label, each) != each for label, each in answers.items()):
                changed.append(who)
        if any(before.get(label) != each for label, each in answers.items()):
            # A script with none of the same items is no correction, but likelier another part of the paper.
            known = {*before, *left_out.get(who, ())}
            is_correction = not add and not known.isdisjoint(given)
            accounted_for = {*given, *(labels if is_correction else ())}
            lost = {*left_out.get(who, ()), *(() if add else before)} - accounted_for
            if lost or who in held:
                _leave_out(marks_db, who, lost)
            marks_db.put_answers(who, answers, "file")
    number = max(stored.values(), default=0) + 1
    rows = ((who, number) for who in handed if not (add and who in earlier))
    marks_db.using(_TABLES).executemany("INSERT OR REPLACE INTO batches VALUES (?, ?)", rows)
    notices = [f"The new answers replace those graded before, for {listed(changed)}."] if changed else []
    if not add and (kept := sorted(earlier - handed.keys() - gone)):
        notices.append(f"The answers of {listed(kept)} came in another batch, and still count.")
    if overruled := _overruled(marks_db, handed):
        notices.append(
            f"Other answers were keyed in for {listed(overruled)}, and those still count. Correct them on "
            "the Key in page."
        )
    return notices


def _overruled(marks_db: MarksDb, handed: Mapping[str, Mapping[str, Answer]]) -> list[str]:
    """Return the candidates with a keyed answer that differs from their file's, and overrules it."""
    return [
        who
        for who in sorted(marks_db.candidates_from("keyed") & handed.keys())
        if any(
            label in handed[who] and handed[who][label].typed.strip() != keyed.typed.strip()
            for label, keyed in marks_db.answers_from(who, "keyed").items()
        )
    ]


def drop_file_answers(marks_db: MarksDb, exam: Exam, candidates: Iterable[str]) -> None:
    """Drop these candidates' answers from earlier files, when a person says that they are not to count."""
    for who in candidates:
        exam.entry(who)
        if who not in marks_db.held(_DISPLACED):
            marks_db.put_answers(who, dict.fromkeys(marks_db.answers_from(who, "file"), Answer()), "file")
        _leave_out(marks_db, who, ())


def displaced(marks_db: MarksDb, candidates: Collection[str]) -> list[str]:
    """The candidates whose answers a later file left out, until a person settles that."""
    return sorted(marks_db.held(_DISPLACED).intersection(candidates))


def displaced_notices(marks_db: MarksDb, exam: Exam) -> list[str]:
    if not (held := displaced(marks_db, exam.entries)):
        return []
    left_out = _left_out(marks_db)
    items = listed(label for label in exam.labels() if any(label in left_out.get(who, ()) for who in held))
    return [
        f"A later file left out answers of {listed(held)}{f', to {items}' if items else ''}. Those answers "
        "no longer count, and no total that lacks them is final. "
        + cure("settle_left_out", candidate=held[0])
    ]


def _left_out(marks_db: MarksDb) -> dict[str, set[str]]:
    """By candidate, the items whose answers a later file had no place for."""
    found: dict[str, set[str]] = {}
    for who, label in marks_db.using(_TABLES).execute("SELECT candidate, item FROM left_out"):
        found.setdefault(who, set()).add(label)
    return found


def _leave_out(marks_db: MarksDb, who: str, labels: Collection[str]) -> None:
    """Store the labels that a later file left out, and hold the candidate's total while there are any."""
    connection = marks_db.using(_TABLES)
    connection.execute("DELETE FROM left_out WHERE candidate = ?", (who,))
    connection.executemany("INSERT INTO left_out VALUES (?, ?)", ((who, label) for label in labels))
    marks_db.hold(who, _DISPLACED, _WHY if labels else "")
