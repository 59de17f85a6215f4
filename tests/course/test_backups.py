"""The backup of a whole course, its automatic copies, and restoring one."""

import gc
import html
import io
import json
import re
import shutil
import sqlite3
import threading
import time
import zipfile
from contextlib import closing
from datetime import UTC, datetime, timedelta
from fnmatch import fnmatchcase
from pathlib import Path

import pytest

from quizgen.assessment.candidate import Candidate
from quizgen.course.backups import write_backup
from quizgen.course.restoring import KEPT_OF_A_COURSE
from quizgen.course.students import put_students
from quizgen.files import copies
from quizgen.files.connections import reusing
from quizgen.files.copies import COPIES, copies_of, take_copy
from quizgen.files.database import Database, Tables, connect
from quizgen.store.events import events, is_locked
from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db
from quizgen.store.work import Draft
from tests.course.driver import Browser, CourseDriver, pdf_text, words
from tests.samples.tools import ok, run

SAMPLES = Path(__file__).parents[1] / "samples"
ASKING = {"ask": "1"}


def served(folder):
    campus = CourseDriver.__new__(CourseDriver)
    campus.start(folder)
    return campus


def answers(folder):
    with open_marks_db(Folder(folder)) as marks_db:
        scripts = marks_db.scripts()
    return {(who, label): one.typed for who in scripts for label, one in scripts[who].answers.items()}


def database_of(campus, name):
    return campus.folder(name) / "marks.db" if name else campus.course.path / "course.db"


def choice(campus, name, occasion="asked"):
    copy = next(copy for copy in copies_of(database_of(campus, name)) if copy.occasion == occasion)
    return {"of": name, "copy": copy.path.stem}


def restored(campus, name, occasion="asked"):
    page = campus.lecturer.post("/backups/restore", choice(campus, name, occasion))
    assert page.status_code == 303, words(page)


def fields(page):
    form = page.text[page.text.index('action="/backups/restore"') :]
    found = re.findall('type="hidden" name="([^"]*)" value="([^"]*)"', form)
    return {name: html.unescape(value) for name, value in found}


@pytest.fixture
def quiz(campus):
    """An open exam in which s1 has answered, with a copy of it and of the class."""
    campus.make("Quiz", "online", "box")
    campus.save = lambda who, *typed: Browser(campus.app).save(f"{campus.link(who)}/exam/quiz", *typed)
    assert campus.save("s1", "1(a)", "11").status_code == 200
    campus.lecturer.post("/backups/copy")
    with reusing(campus.course.path):
        yield campus


def test_a_backup_during_saves_has_every_answer_that_was_acknowledged_before_it(tmp_path):
    campus = CourseDriver(tmp_path, [Candidate(f"s{number}") for number in range(6)])
    campus.make("Quiz", "online", "box")
    acknowledged, stop = {}, threading.Event()

    def write(who):
        browser, url, seen = Browser(campus.app), f"{campus.link(who)}/exam/quiz/save", Draft().seen
        while not stop.is_set():
            number = acknowledged.get(who, 0) + 1
            form = {"answer-1(a)": number, "seen-1(a)": seen}
            seen = browser.post(url, form, headers={"Accept": "application/json"}).json["seen"]["1(a)"]
            acknowledged[who] = number

    writers = [threading.Thread(target=write, args=(who,)) for who in campus.students()]
    with reusing(campus.course.path):
        for writer in writers:
            writer.start()
        try:
            while len(acknowledged) < len(writers) and all(writer.is_alive() for writer in writers):
                time.sleep(0.01)
            before = dict(acknowledged)
            # The answers are still in the log, where a plain copy of the file would miss them.
            assert (campus.folder("quiz") / "marks.db-wal").stat().st_size
            content = campus.lecturer.get("/backups/course.zip").data
            assert all(writer.is_alive() for writer in writers)
        finally:
            stop.set()
            for writer in writers:
                writer.join()
    zipfile.ZipFile(io.BytesIO(content)).extractall(tmp_path / "again")
    again = served(tmp_path / "again")
    kept = answers(again.folder("quiz"))
    assert len(before) == 6
    assert all(int(kept[who, "1(a)"]) >= number for who, number in before.items())
    assert f'value="{kept["s0", "1(a)"]}"' in Browser(again.app).get(f"{campus.link('s0')}/exam/quiz").text


def test_the_command_writes_the_whole_folder_and_no_copy_lock_or_log(quiz, tmp_path):
    root, out = quiz.course.path, quiz.course.path / "backup.zip"
    (tmp_path / "elsewhere").mkdir()
    (tmp_path / "elsewhere" / "pile.md").write_text("# A pile")
    (root / "questions" / "linked").symlink_to(tmp_path / "elsewhere")
    (root / "questions" / "circle").symlink_to(root)
    for _ in range(2):
        assert "Move it to another disk" in ok("backup", root, "--out", out).output
    names = zipfile.ZipFile(out).namelist()
    wanted = {"course.json", "course.db", "questions/linked/pile.md", "assessments/quiz/exam.json"}
    assert wanted | {"assessments/quiz/marks.db", "assessments/quiz/.has-marks"} <= set(names)
    assert len(names) == len(set(names))
    assert not re.search(rf"{COPIES}|-wal|-shm|\.lock|\.partial|backup\.zip|circle", " ".join(names))
    assert not out.stat().st_mode & 0o077


def test_the_command_refuses_what_it_cannot_do(quiz, tmp_path):
    write_backup(root := quiz.course.path, tmp_path / "whole.zip")
    for arguments, message in (
        ((tmp_path / "nothing", "--out", tmp_path / "a.zip"), "is neither a course's folder"),
        ((root,), "Give one of"),
        ((root, "--out", tmp_path), "is a folder"),
        ((root, "--out", root / "class.csv"), "is not a backup"),
        ((root, "--out", tmp_path / "nothing" / "a.zip"), "no such folder"),
        ((root, "--restore", tmp_path / "whole.zip"), "Unzip it into an empty folder"),
        ((root, "--restore", "../course.db"), "There is no copy"),
    ):
        result = run("backup", *arguments)
        assert result.exit_code == 1
        assert message in result.output
    assert not (tmp_path / "nothing").exists()


def test_restoring_says_what_is_lost_keeps_the_present_and_can_be_undone(quiz):
    lecturer, folder = quiz.lecturer, quiz.folder("quiz")
    quiz.save("s2", "1(a)", "22")
    ok("regrade", folder, "--drop", "1(a)")
    lecturer.post("/class/student", {"candidate": "s1", "id": "t1", "name": "Sample One", "email": ""})
    lecturer.post("/assessments/quiz/exam/release", {"close": "1"})
    later = (folder / "exam.json").read_bytes()

    asked = lecturer.post("/backups/restore", choice(quiz, "quiz") | ASKING)
    for line in ("1 answer will be lost or changed back, of 1 student: s2.", "withdrawn", "open again"):
        assert line in words(asked)
    assert "t1" not in words(asked)
    assert [copy.occasion for copy in copies_of(folder / "marks.db")] == ["asked"]
    # A double click, a reload and Back all send the same form again.
    for _ in range(2):
        done = lecturer.post("/backups/restore", fields(asked), follow_redirects=True)
        assert "The copy is restored" in words(done)
    assert [copy.occasion for copy in copies_of(folder / "marks.db")] == ["restore", "asked"]
    assert answers(folder) == {("t1", "1(a)"): "11"}
    assert (folder / "exam.json").read_bytes() != later
    assert "was restored" in lecturer.words("/assessments/quiz/exam/history")
    assert quiz.save("s2", "1(a)", "33").status_code == 200

    asked = lecturer.post("/backups/restore", choice(quiz, "quiz", "restore") | ASKING)
    assert "1 answer that only the copy has will come back, of 1 student: s2." in words(asked)
    assert "students will see their marks and the answers at once" in words(asked)
    lecturer.post("/backups/restore", fields(asked))
    assert answers(folder) == {("t1", "1(a)"): "11", ("s2", "1(a)"): "22"}
    assert (folder / "exam.json").read_bytes() == later


def test_an_answer_that_arrives_after_the_question_has_it_put_again(quiz):
    asked = quiz.lecturer.post("/backups/restore", choice(quiz, "quiz") | ASKING)
    assert "No answer, mark or recorded change will be lost" in words(asked)
    quiz.save("s2", "1(a)", "22")
    assert "has changed since you were last asked" in words(
        quiz.lecturer.post("/backups/restore", fields(asked))
    )
    assert len(answers(quiz.folder("quiz"))) == 2


def test_restoring_waits_for_a_job_and_makes_the_papers_agree(campus):
    campus.build("Final", "printed", "value", date="1 May")
    campus.lecturer.post("/backups/copy")
    campus.hold_worker()
    campus.lecturer.post("/assessments/final/cover", {"date": "2 May"})
    assert "A job is under way" in words(campus.lecturer.post("/backups/restore", choice(campus, "final")))
    campus.release_worker()
    campus.hold_worker()
    restored(campus, "final")
    assert campus.lecturer.get("/assessments/final/files/all-papers.pdf").status_code == 409
    campus.release_worker()
    assert "1 May" in pdf_text(campus.lecturer.get("/assessments/final/files/all-papers.pdf").data)


def test_restoring_the_class_keeps_links_markers_and_later_assessments(quiz):
    lecturer, leaked, marker = quiz.lecturer, quiz.link("s1"), quiz.marker()
    lecturer.post("/backups/copy")
    lecturer.post("/markers/2", {"remove": "1"})
    with quiz.course.writing() as database:
        database.connection.execute("UPDATE students SET token = 'new' WHERE candidate = 's1'")
    lecturer.post("/class/student", {"candidate": "s1", "id": "t1", "name": "Sample Wrong", "email": ""})
    quiz.make("Later", "online", "value")
    assert "details of 1 student will be changed back: t1" in words(
        lecturer.post("/backups/restore", choice(quiz, "") | ASKING)
    )
    restored(quiz, "")
    assert quiz.students()["s1"].name == "Sample One"
    assert answers(quiz.folder("quiz")) == {("s1", "1(a)"): "11"}
    assert (quiz.link("s1"), Browser(quiz.app).get(leaked).status_code) == ("/s/new", 404)
    assert marker.get("/").status_code == 403
    assert "Later" in lecturer.words("/")


@pytest.mark.parametrize("is_deleted", [False, True])
def test_signed_marks_are_restored_only_with_a_reason_and_stay_signed(campus, is_deleted):
    campus.make("Quiz", "printed", "value")
    campus.lecturer.post("/backups/copy")
    (campus.course.path / "scheme.toml").write_text(
        '[[component]]\nname = "A"\nweight = 100\nassessments = ["quiz"]'
    )
    campus.hand_in("quiz", {"s1": {"1": "key"}, "s2": {"1": "key"}})
    campus.lecturer.post("/assessments/quiz/exam/release", {"close": "1"})
    assert (signed := campus.lecturer.post("/board/sign-off")).location, words(signed)
    with open_marks_db(Folder(campus.folder("quiz"))) as marks_db:
        last = events(marks_db)[-1].number
    if is_deleted:
        database_of(campus, "quiz").unlink()
    assert campus.lecturer.post("/backups/restore", choice(campus, "quiz")).status_code == 409
    assert campus.lecturer.post(
        "/backups/restore", choice(campus, "quiz") | {"signed-reason": "Why"}
    ).location
    with open_marks_db(Folder(campus.folder("quiz"))) as marks_db:
        assert is_locked(marks_db)
        assert [event.reason for event in events(marks_db, kind="amendment", after=last)] == ["Why"]


@pytest.mark.parametrize(
    ("file", "content"), [("marks.db", b"ruined" * 999), ("marks.db", None), ("exam.json", b"{")]
)
def test_a_damaged_assessment_displaces_no_copy_and_is_restored(campus, file, content, tmp_path):
    campus.make("Quiz", "printed", "value")
    campus.hand_in("quiz", {"s1": {"1": "11"}})
    campus.site.copier.copy_all()
    path = campus.folder("quiz") / file
    path.write_bytes(content) if content else path.unlink()
    campus.site.copier.copy_all()
    assert len(copies_of(database_of(campus, "quiz"))) == 1
    assert "Quiz is not being copied" in campus.lecturer.words("/backups")
    assert file in " ".join(write_backup(campus.course.path, tmp_path / "backup.zip"))
    restored(campus, "quiz", "routine")
    assert answers(campus.folder("quiz")) == {("s1", "1"): "11"}
    assert "not being copied" not in campus.lecturer.words("/backups")
    if content:
        assert zipfile.ZipFile(copies_of(database_of(campus, "quiz"))[0].path).read(file) == content


def test_restoring_a_deleted_database_says_what_students_will_find_and_promises_no_undo(campus):
    def restore_deleted(copy):
        database_of(campus, "quiz").unlink()
        asked = campus.lecturer.post("/backups/restore", copy | ASKING)
        done = words(campus.lecturer.post("/backups/restore", fields(asked), follow_redirects=True))
        assert "The copy is restored" in done
        assert "To undo" not in done
        return words(asked)

    campus.make("Quiz", "online", "value")
    campus.lecturer.post("/backups/copy")
    while_open = choice(campus, "quiz")
    Browser(campus.app).save(f"{campus.link('s1')}/exam/quiz", "1", "11")
    assert campus.lecturer.post("/assessments/quiz/exam/release", {"close": "1"}).location
    campus.lecturer.post("/backups/copy")
    released = choice(campus, "quiz")
    assert "To undo" in words(campus.lecturer.post("/backups/restore", while_open, follow_redirects=True))
    assert "will see their marks and the answers at once" in restore_deleted(released)
    assert "students can change their answers" in restore_deleted(while_open)


def test_the_command_restores_a_course_that_cannot_start(campus):
    root, link = campus.course.path, campus.link("s1")
    campus.site.copier.copy_all()
    (root / "course.db").unlink()
    assert "--list` gives its automatic copies" in run("course", root, "--port", "0", "--no-browser").output
    name = re.search(r"\S+-routine", ok("backup", root, "--list").output)[0]
    assert "Nothing has been changed" in ok("backup", root, "--restore", name).output
    assert not (root / "course.db").exists()
    ok("backup", root, "--restore", name, "--yes")
    assert served(root).link("s1") == link


def test_only_what_has_changed_is_copied_and_a_few_copies_are_kept(quiz, monkeypatch):
    path, start = database_of(quiz, "quiz"), datetime.now(UTC).replace(hour=0, minute=0) + timedelta(days=1)
    quiz.site.copier.copy_all()
    assert len(copies_of(path)) == 1
    quiz.save("s2", "1(a)", "22")
    quiz.site.copier.copy_all()
    assert len(copies_of(path)) == 2
    minutes = [*range(0, 5 * 1440, 720), *range(5 * 1440, 5 * 1440 + 240, 15)]
    for minute in minutes:
        clock = type("Clock", (datetime,), {"now": lambda *_, at=minute: start + timedelta(minutes=at)})
        monkeypatch.setattr(copies, "datetime", clock)
        take_copy(path, "routine")
    ages = [minutes[-1] - (copy.time - start) // timedelta(minutes=1) for copy in copies_of(path)[:-1]]
    assert ages == [0, 15, 30, 60, 120, 945, 2385, 3825]
    assert copies_of(path)[-1].occasion == "asked"


def test_no_routine_copy_fills_the_disk(quiz, monkeypatch):
    usage = shutil.disk_usage(".")._replace(free=10**7)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    quiz.save("s2", "1(a)", "22")
    quiz.site.copier.copy_all()
    assert "too little room" in quiz.lecturer.words("/backups")
    assert len(copies_of(database_of(quiz, "quiz"))) == 1


def test_erasing_reaches_the_copies_and_no_restore_brings_the_student_back(quiz, tmp_path):
    root = quiz.course.path
    before = shutil.copytree(quiz.folder("quiz") / COPIES, tmp_path / "kept")
    old = choice(quiz, "quiz")
    quiz.lecturer.post("/class/student/erase", {"candidate": "s1"})
    assert "Erasing a student: done" in quiz.lecturer.words("/class")
    assert "Erasing a student" not in quiz.lecturer.words("/class/student?candidate=s2")
    files = [zipfile.ZipFile(path) for path in root.rglob(f"{COPIES}/*.zip")]
    assert len(files) == 2
    assert not any(b"Sample One" in file.read(name) for file in files for name in file.namelist())
    for path in before.glob("*.zip"):
        shutil.copy(path, quiz.folder("quiz") / COPIES)
    assert "before a student was erased" in words(quiz.lecturer.post("/backups/restore", old))
    for name in ("", "quiz"):
        restored(quiz, name, "routine")
    assert list(quiz.students()) == ["s2"] == list(Folder(quiz.folder("quiz")).load().everyone())
    assert answers(quiz.folder("quiz")) == {}


def test_an_erasing_that_damage_stopped_is_finished_after_a_restore(campus):
    campus.make("Quiz", "printed", "value")
    campus.hand_in("quiz", {"s1": {"1": "11"}, "s2": {"1": "22"}})
    campus.lecturer.post("/backups/copy")
    (campus.folder("quiz") / "marks.db").write_bytes(b"ruined" * 999)
    campus.lecturer.post("/class/student/erase", {"candidate": "s1"})
    assert list(campus.course.path.glob(".erasing-*"))
    restored(campus, "quiz")
    assert answers(campus.folder("quiz")) == {("s2", "1"): "22"}
    assert [copy.occasion for copy in copies_of(database_of(campus, "quiz"))] == ["routine"]


def dump(path):
    with closing(sqlite3.connect(path)) as connection:
        return list(connection.iterdump())


def test_a_released_course_is_copied_before_its_upgrade_and_that_copy_restores(tmp_path):
    zipfile.ZipFile(SAMPLES / "release-2" / "course.zip").extractall(tmp_path / "old")
    root = next((tmp_path / "old").rglob("course.json")).parent
    before = {path: dump(path) for path in root.rglob("*.db")}
    exams = {path: path.read_bytes() for path in root.rglob("exam.json")}
    write_backup(root, tmp_path / "backup.zip")
    assert {path: dump(path) for path in before} == before
    campus = served(root)
    gradebook, keys = campus.lecturer.get("/gradebook.csv").text, campus.students()
    for number, (path, rows) in enumerate(before.items()):
        (copy,) = copies_of(path)
        copy.unpack(place := tmp_path / str(number))
        assert (copy.occasion, dump(place / path.name)) == ("upgrade", rows)
        if path.name == "marks.db":
            assert (place / "exam.json").read_bytes() == exams[path.with_name("exam.json")]
        restored(campus, path.parent.name if path.name == "marks.db" else "", "upgrade")
    assert (campus.lecturer.get("/gradebook.csv").text, campus.students()) == (gradebook, keys)
    assert campus.assessment("week-1").is_shown()


def test_a_lone_exam_in_format_1_is_copied_before_it_is_frozen(tmp_path):
    folder = shutil.copytree(SAMPLES / "release-1" / "soils-and-walls", tmp_path / "exam")
    ok("grade", folder)
    given, copy = answers(folder), copies_of(folder / "marks.db")[-1]
    assert json.loads(zipfile.ZipFile(copy.path).read("exam.json"))["format"] == 1
    ok("backup", folder, "--restore", copy.path.name, "--yes")
    assert answers(folder) == given


def test_a_further_step_of_a_table_is_a_migration_and_a_new_table_is_not(campus):
    path, steps = database_of(campus, ""), ["CREATE TABLE sample (a)", "DROP TABLE sample"]
    for count in (1, 2):
        with connect(path) as connection:
            Database(connection).using(Tables("sample", steps[:count]))
        assert len(copies_of(path)) == count - 1
    assert b"CREATE TABLE sample" in zipfile.ZipFile(copies_of(path)[0].path).read("course.db")


def test_an_owners_tables_are_all_kept_or_all_restored(campus):
    owners = [
        found for found in gc.get_objects() if type(found) is Tables and found.owner in KEPT_OF_A_COURSE
    ]
    assert len(owners) >= 8
    for tables in owners:
        with closing(sqlite3.connect(":memory:", isolation_level=None)) as connection:
            names = Database(connection).using(tables).execute("SELECT DISTINCT tbl_name FROM sqlite_master")
            for name in {name for (name,) in names} - {"versions", "sqlite_sequence"}:
                assert any(fnmatchcase(name, pattern) for pattern in KEPT_OF_A_COURSE[tables.owner]), name


def test_a_student_who_joined_since_is_warned_of_and_has_their_answers_when_added_again(quiz):
    def add():
        with quiz.site.changing_class() as database:
            put_students(database, [Candidate("s3", "Sample Three")])

    add()
    quiz.save("s3", "1(a)", "33")
    asked = quiz.lecturer.post("/backups/restore", choice(quiz, "") | ASKING)
    assert "will leave the class: s3. Their links will stop working" in words(asked)
    restored(quiz, "")
    assert "s3" not in quiz.students()
    add()
    assert 'value="33"' in Browser(quiz.app).get(f"{quiz.link('s3')}/exam/quiz").text


def test_an_open_paper_notices_a_restore_and_can_keep_its_text(campus, live_course, page):
    campus.make("Quiz", "online", "box")
    campus.lecturer.post("/backups/copy")
    page.goto(f"{live_course(campus.course.path).url}{campus.link('s1')}/exam/quiz")
    page.fill('[name="answer-1(a)"]', "12.3")
    page.get_by_text("All answers saved.").wait_for()
    restored(campus, "quiz")
    page.fill('[name="answer-1(b)(i)"]', "4.44")
    page.get_by_text("Not saved: 1(a) changed").wait_for()
    page.click('[data-item="1(a)"] [data-choice="mine"]')
    page.get_by_text("All answers saved.").wait_for()
    assert answers(campus.folder("quiz")) == {("s1", "1(a)"): "12.3", ("s1", "1(b)(i)"): "4.44"}
