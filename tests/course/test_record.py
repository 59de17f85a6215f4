"""The course's record stays true when files go missing, folders move, and jobs are held or killed."""

import csv
import io
import json
import re
import shutil
import sqlite3
import zipfile
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest

from quizgen.assessment import policy
from quizgen.course import actions
from quizgen.course.job_queue import active_jobs, jobs_of
from quizgen.errors import QuizgenError
from quizgen.store.access import lecturer_secret
from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db
from quizgen.web.app import create_app
from tests.course.driver import Browser, pdf_text, words
from tests.homework.conftest import week  # noqa: F401
from tests.homework.driver import REACTION, in_days
from tests.samples.tools import ok, refused

EXAM = "/assessments/quiz/exam"


def gradebook(campus):
    rows = csv.reader(io.StringIO(campus.lecturer.get("/gradebook.csv").data.decode("utf-8-sig")))
    return {row[0]: (row[3], row[-1]) for row in list(rows)[1:]}


def is_busy(campus):
    with campus.course.database() as database:
        return bool(active_jobs(database))


@pytest.fixture
def sitting(campus):
    """An online exam is open, and s1 has saved a right answer at the address that this gives."""
    campus.make("Quiz", "online", "box")
    paper = f"{campus.link('s1')}/exam/quiz"
    assert Browser(campus.app).save(paper, "1(a)", campus.key("quiz")["s1", "1(a)"]).status_code == 200
    return paper


@pytest.mark.parametrize("name", ["marks.db", "exam.json"])
def test_a_missing_file_is_named_and_never_made_anew(campus, sitting, tmp_path, name):
    campus.lecturer.post(f"{EXAM}/close")
    file = campus.folder("quiz") / name
    campus.start(campus.course.path)
    file.rename(tmp_path / name)
    for page in ("/", "/gradebook"):
        assert name in campus.lecturer.words(page)
    assert campus.lecturer.get("/gradebook.csv").status_code != 200
    assert Browser(campus.app).save(sitting, "1(b)(i)", "5").status_code >= 400
    assert name in refused("grade", campus.folder("quiz"))
    assert not file.exists()

    (tmp_path / name).rename(file)
    campus.start(campus.course.path)
    assert gradebook(campus)["s1"][0] == "2"
    assert "closed" in Browser(campus.app).words(sitting)


def test_a_missing_course_database_is_named_and_never_made_anew(campus, sitting):
    (campus.course.path / "course.db").unlink()
    with pytest.raises(QuizgenError, match=r"course\.db"):
        campus.start(campus.course.path)
    assert not (campus.course.path / "course.db").exists()


def test_another_databases_log_is_never_applied_to_a_restored_file(campus, sitting, tmp_path):
    file = campus.folder("quiz") / "marks.db"
    copy = shutil.copytree(campus.course.path, tmp_path / "copy") / "assessments" / "quiz"
    sqlite3.connect(copy / "marks.db").execute("PRAGMA wal_checkpoint(TRUNCATE)").connection.close()
    # An earlier release made an empty database in a missing one's place, and its log outlived it.
    empty = sqlite3.connect(tmp_path / "empty.db", isolation_level=None)
    empty.execute("PRAGMA journal_mode = WAL")
    for (table,) in sqlite3.connect(file).execute("SELECT sql FROM sqlite_master WHERE name = 'answers'"):
        empty.execute(table)
    shutil.copy(tmp_path / "empty.db-wal", copy / "marks.db-wal")
    empty.close()
    graded = json.loads(ok("grade", copy, "--json").stdout)
    assert [each["total"] for each in graded["candidates"]] == [2]
    assert [path.name for path in copy.glob("*set-aside*")] == ["marks.db-wal.set-aside-1"]


def test_a_final_mark_stands_where_its_template_is_not_trusted(week, tmp_path, monkeypatch):  # noqa: F811
    week.set(attempts=1)
    week.submit("s1", 1, {REACTION: week.key("s1", REACTION, 1.4), "1(b)": week.key("s1", "1(b)", 1.4)})
    assert week.result() == (3, 8, True)
    elsewhere = shutil.copytree(week.campus.course.path, tmp_path / "another-user" / "soils")
    (elsewhere / "questions" / "beam.py").unlink()
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "another-user" / "data"))
    week.campus.start(elsewhere)
    lecturer = week.campus.lecturer
    assert week.result() == (3, 8, True)
    assert (
        json.loads(ok("grade", week.campus.folder("week-1"), "--json").stdout)["candidates"][0]["total"] == 3
    )
    assert "/exam/trust" in lecturer.get("/assessments/week-1/homework").text
    assert "/exam/trust" in lecturer.get("/assessments/week-1/exam/script?candidate=s1").text
    assert "templates are not trusted" in lecturer.words("/")
    lecturer.post("/assessments/week-1/exam/trust")
    assert "/exam/trust" not in lecturer.get("/assessments/week-1/homework").text
    assert "simply supported" in Browser(week.campus.app).words(week.url("s2", 1))
    assert week.result() == (3, 8, True)


def test_an_id_is_corrected_while_a_job_holds_the_folder_and_nothing_else_changes(campus, sitting):
    campus.hold_worker()
    student = Browser(campus.app)
    with Folder(campus.folder("quiz")).locked():
        with ThreadPoolExecutor() as pool:
            corrected = pool.submit(campus.lecturer.post, "/class/student", {"candidate": "s1", "id": "t1"})
            assert corrected.result().status_code == 303
        assert student.save(sitting, "1(b)(i)", "4321").status_code == 200
        assert gradebook(campus)["t1"][0] == "2"
    campus.release_worker()
    assert 'value="4321"' in student.get(sitting).text
    assert set(gradebook(campus)) == {"t1", "s2"} == set(Folder(campus.folder("quiz")).load().entries)


def test_saved_rules_are_in_force_while_the_worker_is_held(week):  # noqa: F811
    week.set(attempts=3)
    week.campus.hold_worker()
    week.set(attempts=1, verdicts="after the date")
    assert "Correct" not in week.submit("s1", 1, {REACTION: week.key("s1", REACTION)})
    assert week.student.save(week.url("s1", 2), REACTION, "1").status_code >= 400
    assert week.result() == (2, 8, True)


def test_the_course_follows_a_command_that_corrects_one_folder(campus, sitting):
    campus.make("Final", "printed", "box")
    ok("candidates", campus.folder("final"), "--rename", "s1=t1", "--withdraw", "s2")
    assert gradebook(campus) == {"t1": ("2", "Quiz")}
    campus.lecturer.post("/class/add", {"id": "s3"})
    for name in ("quiz", "final"):
        assert list(Folder(campus.folder(name)).load().entries) == ["t1", "s3"]


def test_an_id_like_an_attempts_is_refused_and_one_folders_fault_stays_in_it(week):  # noqa: F811
    campus = week.campus
    week.set()
    assert week.lecturer.post("/class/add", {"id": "s1#2"}).status_code == 422
    campus.make("Broken", "online", "box")
    (campus.folder("broken") / "exam.json").write_text("{")
    assert week.lecturer.post("/class/add", {"id": "s3"}).status_code == 303
    assert week.lecturer.post("/class/student", {"candidate": "s3", "id": "t3"}).status_code == 303
    assert "simply supported" in week.student.words(week.url("t3", 1))


def test_a_newcomer_who_takes_a_corrected_id_gets_new_numbers(campus, sitting):
    campus.lecturer.post("/class/student", {"candidate": "s1", "id": "t1"})
    campus.lecturer.post("/class/add", {"id": "s1"})
    entries = Folder(campus.folder("quiz")).load().entries
    assert entries["s1"].questions[0].inputs != entries["t1"].questions[0].inputs
    assert gradebook(campus)["s1"][0] == ""


@pytest.mark.parametrize("cure", ["a paper", "withdrawing the feedback"])
def test_a_student_who_joins_after_the_release_is_offered_a_paper(campus, sitting, cure):
    campus.lecturer.post(f"{EXAM}/release", {"close": "on"})
    landed = campus.lecturer.post("/class/add", {"id": "s3"}, follow_redirects=True)
    assert "Quiz has no paper for s3" in words(landed)
    if cure == "a paper":
        page = campus.lecturer.get("/class/student?candidate=s3").text
        action = re.search(r'action="([^"]*paper[^"]*)"', page)[1]
        campus.lecturer.post(action, {"candidate": "s3", "of": "quiz"})
    else:
        campus.lecturer.post(f"{EXAM}/withdraw")
    assert "s3" in Folder(campus.folder("quiz")).load().entries


@pytest.mark.parametrize("renames", [1, 3, 5, 7])
def test_a_late_paper_is_made_after_the_worker_is_killed(campus, renames):
    campus.build("Final", "printed", "box")
    campus.hold_worker()
    campus.lecturer.post("/class/add", {"id": "late3"})
    campus.kill_worker(renames, "os.rename")
    campus.release_worker()
    papers = zipfile.ZipFile(io.BytesIO(campus.lecturer.get("/assessments/final/papers.zip").data))
    assert any("late3" in name for name in papers.namelist())
    assert "late3" in pdf_text(campus.lecturer.get("/assessments/final/files/all-papers.pdf").data)


def test_answer_sheets_and_feedback_follow_the_class(campus):
    campus.build("Final", "printed", "box")
    campus.hand_in("final", {"s1": {"1(a)": "key"}, "s2": {"1(a)": "key"}})
    for action in ("sheets", "feedback"):
        campus.lecturer.post(f"/assessments/final/{action}")
    campus.lecturer.post("/class/student", {"candidate": "s1", "id": "t1", "name": "Sample Renamed"})
    campus.lecturer.post("/class/withdraw", {"candidate": "s2"})
    folder = campus.folder("final")
    for kind in ("papers", "sheets", "feedback"):
        assert "Sample Renamed" in pdf_text(folder / kind / "t1.pdf")
        assert not (folder / kind / "s1.pdf").exists()
    bundle = zipfile.ZipFile(io.BytesIO(campus.lecturer.get("/assessments/final/feedback.zip").data))
    assert bundle.namelist() == ["t1.pdf"]
    assert "Sample Two" not in pdf_text(folder / "all-sheets.pdf")


def test_a_mark_that_can_still_be_written_is_provisional_everywhere(week):  # noqa: F811
    campus = week.campus
    week.set(attempts=2)
    week.submit("s1", 1, {REACTION: week.key("s1", REACTION)})
    campus.make("Quiz", "online", "value")
    week.student.save(f"{campus.link('s1')}/exam/quiz", "1", "5")
    assert gradebook(campus)["s1"][1] == "Week 1; Quiz"
    for name in ("week-1", "quiz"):
        graded = json.loads(ok("grade", campus.folder(name), "--json").stdout)
        assert [each["final"] for each in graded["candidates"]] == [False]
    assert "Every total is final" not in campus.lecturer.words(f"{EXAM}/results")


def test_a_folder_knows_its_kind(week):  # noqa: F811
    campus = week.campus
    campus.make("Quiz", "online", "box")
    campus.lecturer.post("/assessments/quiz/remove")
    (removed,) = (campus.course.path / "removed").iterdir()
    removed.rename(campus.folder("quiz"))
    campus.start(campus.course.path)
    campus.lecturer.get("/")
    assert campus.assessment("quiz").kind == "online"

    week.lecturer = campus.lecturer
    week.set(attempts=2)
    alone = Browser(create_app(campus.folder("week-1")))
    with open_marks_db(Folder(campus.folder("week-1"))) as marks_db:
        alone.post("/lecturer/sign-in", {"secret": lecturer_secret(marks_db)})
    links = alone.post("/lecturer/links", {"url": "https://example.org"}).text
    for listed in (alone.words("/lecturer/"), links):
        assert ("s1" in listed, "s1#2" in listed) == (True, False)
    assert "simply supported" in alone.words(re.search(r"/exam/\w+", links)[0])


def test_the_report_waits_for_no_job(campus, sitting):
    with Folder(campus.folder("quiz")).locked(), ThreadPoolExecutor() as pool:
        assert pool.submit(campus.lecturer.get, f"{EXAM}/report").result(timeout=120).status_code == 200


def test_a_full_disk_is_named_and_the_papers_are_not_called_ready(campus, monkeypatch):
    def full(*_, **__):
        raise OSError(28, "No space left on device")

    made = actions.generate
    with monkeypatch.context() as patch:
        patch.setattr(
            actions,
            "generate",
            lambda *given, **named: full(made(*given, **named | {"pdf": False, "join": False})),
        )
        campus.build("Final", "printed", "box")
    assert "ready to print" not in campus.lecturer.words("/")
    assert "No space left on device" in campus.lecturer.words("/assessments/final")
    with campus.course.database() as database:
        (job,) = jobs_of(database, "final")
    campus.lecturer.post(f"/jobs/{job.number}")
    assert "ready to print" in campus.lecturer.words("/")

    monkeypatch.setattr("quizgen.course.uploads.shutil.copyfileobj", full)
    answer = campus.hand_in("final", {"s1": {"1(a)": "key"}})
    assert "No space left on device" in words(answer)


def test_an_expired_exam_stays_closed_when_the_clock_is_put_back(campus, sitting, monkeypatch):
    campus.lecturer.post(f"{EXAM}/times", {"zone": "UTC", "opens": "", "closes": in_days(-0.01)})
    student = Browser(campus.app)
    assert "closed" in student.words(sitting)

    class Yesterday(policy.datetime):
        @classmethod
        def now(cls, zone=None):
            return super().now(zone) - timedelta(days=1)

    monkeypatch.setattr(policy, "datetime", Yesterday)
    campus.start(campus.course.path)
    assert Browser(campus.app).save(sitting, "1(b)(i)", "5").status_code >= 400
