"""Correcting the class of an exam that has been made, and perhaps sat and marked."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from quizgen import limits
from quizgen.assessment.class_changes import expect_possible
from quizgen.assessment.exam import Exam, Kind
from quizgen.errors import QuizgenError
from quizgen.intake.sitting_columns import read_seats, shared_seats
from quizgen.operations.matching import person_finder
from quizgen.progress import Notify, Progress, ignore
from quizgen.store.events import record
from quizgen.store.file_names import put_away, rename_files
from quizgen.store.folder import FOR_THE_CLASS, Folder
from quizgen.store.key_sheets import write_answer_sheets, write_key
from quizgen.store.marks_db import MarksDb, save_exam
from quizgen.store.open_exam import OpenExam, edited_reviews, open_exam
from quizgen.store.people import Person, keep_people, labels_for, people
from quizgen.store.register import Register, Registration


def correct_class(
    path: Path,
    *,
    rename: Mapping[str, str],
    withdraw: Sequence[str] = (),
    reinstate: Sequence[str] = (),
    banks: Sequence[Path] = (),
    notify: Notify = ignore,
    progress: Progress = ignore,
) -> Exam:
    """Correct IDs, and withdraw or reinstate candidates. Each keeps their paper, link, answers and marks.

    The renames happen together, so two candidates can swap. A second run finishes one that was killed.
    """
    with changing_labels(path, banks, notify, progress) as opened, opened.marks_db.writing():
        done = _correct_unlabelled(opened, rename, withdraw, reinstate)
        rename = {old: new for old, new in rename.items() if old not in done}
        withdraw, reinstate = ([who for who in ids if who not in done] for ids in (withdraw, reinstate))
        rename = expect_possible(opened.exam, rename, withdraw, reinstate)
        everyone = Register(opened.marks_db).everyone()
        relabel(opened.folder, opened.marks_db, corrected(everyone, rename, withdraw, reinstate))
    return opened.folder.load()


def corrected(
    everyone: Sequence[Registration],
    rename: Mapping[str, str],
    withdraw: Sequence[str],
    reinstate: Sequence[str],
) -> list[Registration]:
    """Return the candidates as they would be. One who is renamed can be withdrawn under either ID."""
    changed = []
    for row in everyone:
        old = row.candidate.id
        who = rename.get(old, old)
        # An ID that is another's after the renames names that other.
        names = {who} if old in rename.values() else {who, old}
        withdrawn = (row.withdrawn or not names.isdisjoint(withdraw)) and names.isdisjoint(reinstate)
        changed.append(replace(row, candidate=replace(row.candidate, id=who), withdrawn=withdrawn))
    return changed


def relabel(folder: Folder, marks_db: MarksDb, wanted: Sequence[Registration]) -> None:
    """Change candidates' labels, and leave their documents to be made again. Hold the folder's lock."""
    register = Register(marks_db)
    known = {row.candidate.key: row.candidate for row in register.everyone()}
    with marks_db.writing():
        stale: list[str] = []
        for new in (row.candidate for row in wanted):
            if known[new.key].as_printed() != new.as_printed():
                stale += register.stems(new.key)
        register.relabel(wanted)
        for stem in stale:
            put_away(folder, stem)


def refresh_documents(opened: OpenExam, progress: Progress = ignore) -> None:
    """Make again whatever lists the class, and print the documents that a corrected label took away."""
    folder, register = opened.folder, Register(opened.marks_db)
    if rename_files(folder):
        opened = replace(opened, exam=register.labelled(opened.exam))
    exam = opened.exam
    # A paper that has been given to somebody, or whose candidate is now named, stays as it was printed.
    only_lists = register.documents_are_stale() and not register.printing_is_stale()
    write_key(folder, exam, opened.bank, opened.notify)
    write_answer_sheets(folder, exam, opened.notify)
    if (folder.path / "marks.csv").exists():
        opened.take_reviews()
        opened.publish(opened.mark(progress))
    if exam.engine and not only_lists:
        from quizgen.operations.printing import join_papers, print_documents

        kinds: list[Kind] = [kind for kind in exam.printed_kinds() if (folder.path / kind).is_dir()]
        documents = ((kind, entry) for entry in exam.entries.values() for kind in kinds)
        missing = [document for document in documents if not folder.document(*document).exists()]
        if exam.cribs == "short" and "cribs" in kinds and not (folder.path / FOR_THE_CLASS["cribs"]).exists():
            # The class's worked crib is printed along with any candidate's key.
            missing += [("cribs", entry) for entry in list(exam.entries.values())[:1]]
        if missing:
            print_documents(
                folder, exam, opened.bank, missing, exam.engine, notify=opened.notify, progress=progress
            )
        is_seated = any(person.details.room or person.details.seat for person in people(opened.marks_db))
        if is_seated or (folder.path / "all-papers.pdf").exists():
            join_papers(folder, exam)
    if (folder.path / "all-sheets.pdf").exists() and not only_lists:
        from quizgen.operations.sheets import print_sheets

        print_sheets(folder, exam, opened.bank, progress)
    register.set_documents_stale(False)


def relabel_people(folder: Folder, marks_db: MarksDb, everyone: Sequence[Person]) -> None:
    """Store the class as it now is, and give each paper its holder's label. Hold the folder's lock."""
    register = Register(marks_db)
    with marks_db.writing():
        waiting = [person for person in people(marks_db) if not person.paper]
        relabel(folder, marks_db, labels_for(register, everyone))
        keep_people(marks_db, everyone)
        if waiting != [person for person in everyone if not person.paper]:
            register.set_documents_stale(True)


def seated(everyone: Sequence[Person], path: Path, notify: Notify = ignore) -> list[Person]:
    """Return the class with the rooms and seats that a file lists. The rest keep theirs."""
    seats, find, moved = read_seats(path), person_finder(everyone), {}
    for place, listed in seats:
        if (person := find(listed.id)) is None:
            notify(f"{place}: '{listed.id[:60]}' does not sit this exam, and is left out.")
            continue
        if person in moved:
            raise QuizgenError(f"{place}: seats a candidate for a second time. Give each one row.")
        if max(len(listed.room), len(listed.seat)) > limits.ID_LENGTH:
            raise QuizgenError(f"{place}: a room or a seat is over {limits.ID_LENGTH} characters long.")
        moved[person] = replace(person, details=replace(person.details, room=listed.room, seat=listed.seat))
    if not moved:
        raise QuizgenError(f"{path}: lists nobody who sits this exam. Check that it is the right file.")
    for notice in shared_seats(seats):
        notify(notice)
    return [moved.get(person, person) for person in everyone]


def lift_anonymity(marks_db: MarksDb, reason: str = "") -> None:
    """Put each candidate's own ID and name on their script, for good. Hold the folder's lock."""
    register = Register(marks_db)
    with marks_db.writing():
        if not register.is_anonymous():
            raise QuizgenError("Marking is not anonymous here, so there is nothing to lift.")
        everyone = people(marks_db)
        register.note_lifted()
        register.relabel(labels_for(register, everyone), as_printed=True)
        keep_people(marks_db, everyone)
        register.set_documents_stale(True, printing=False)
        record(marks_db, "anonymity", old="kept", new="lifted", reason=reason)


def settle_reviews(opened: OpenExam, progress: Progress = ignore) -> None:
    """Take in the review sheets and write them afresh, since their rows go by labels that are to change."""
    opened.take_reviews()
    if edited_reviews(opened.folder):
        opened.publish(opened.mark(progress))


@contextmanager
def changing_labels(
    path: Path, banks: Sequence[Path] = (), notify: Notify = ignore, progress: Progress = ignore
) -> Iterator[OpenExam]:
    """Hold a folder while its candidates' labels are changed, and then bring its files into line."""
    with open_exam(path, banks, notify) as opened:
        settle_reviews(opened, progress)
        yield opened
        folder, new = opened.folder, Register(opened.marks_db).labelled(opened.exam)
        try:
            refresh_documents(replace(opened, exam=new), progress)
        except QuizgenError as error:
            notify(f"The class is corrected, but its papers could not be printed again. {error}")
        if (new := folder.labelled(new)) != folder.read()[0]:
            save_exam(folder, opened.marks_db, new)
        written = ("links.*", "gradebook*", "feedback")
        if new != opened.exam and any(any(folder.path.glob(name)) for name in written):
            notify("Lists of links, gradebooks and feedback show the class as it was. Write them again.")


def _correct_unlabelled(
    opened: OpenExam, rename: Mapping[str, str], withdraw: Sequence[str], reinstate: Sequence[str]
) -> set[str]:
    """Correct those who are named by an ID that no paper bears, as when anonymous, and return the IDs."""
    everyone, labels = people(opened.marks_db), opened.exam.everyone()
    ids = {person.details.id for person in everyone if person.details.id not in labels}
    ids &= {*rename, *withdraw, *reinstate}
    taken = {name for person in everyone for name in (person.details.id, person.details.number)} - ids
    changed = []
    for person in everyone:
        if (who := person.details.id) in ids:
            new = rename.get(who, who)
            if new in taken or new in labels or not 0 < len(new) <= limits.ID_LENGTH:
                raise QuizgenError(f"{who} cannot take the ID '{new[:60]}'. Give one that nobody else has.")
            taken.add(new)
            withdrawn = (person.withdrawn or who in withdraw) and who not in reinstate
            person = replace(person, details=replace(person.details, id=new), withdrawn=withdrawn)
        changed.append(person)
    if ids:
        relabel_people(opened.folder, opened.marks_db, changed)
    return ids
