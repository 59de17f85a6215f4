"""One student is erased from a course that has used every feature, or has their data exported."""

import io
import json
import re
import shutil
import subprocess
import sys
import zipfile
from contextlib import suppress
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from PIL import Image

from quizgen.assessment.candidate import Candidate
from quizgen.course.assessments import assessments
from quizgen.course.folder import Course
from quizgen.course.personal_data.finding import course_owner, exam_folders, holding_in, traces_of
from quizgen.course.personal_data.rows import owned_rows
from quizgen.course.personal_data.spreadsheets import csv_without
from quizgen.course.personal_data.traces import Traces
from quizgen.files.connections import reusing
from quizgen.lti.registry import Registry
from quizgen.operations.sheets import sheets
from quizgen.scanning.simulation import filled
from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db
from quizgen.store.outputs import is_changed
from tests.course.driver import Browser, CourseDriver, pdf_text, words
from tests.samples.tools import graded, ok, run, write_paper, write_rows
from tests.scanning.scripts import tidy

WHO, OLD_ID, NUMBER = "zq4471", "zq4417", "7730914"
LEAVER = Candidate(OLD_ID, "Zoe Samplemaiden", "zoe.sample@example.org", exam_number=NUMBER, room="Hall")
STAYING = [
    Candidate("ab1001", "Sample Abel", "abel@example.org", exam_number="1100001", room="Hall"),
    Candidate("cd1002", "Sample Cole", "cole@example.org", exam_number="1100002", room="Annex"),
]
NAME = "Zoë O'Sample"
TRACES = (
    WHO,
    OLD_ID,
    NUMBER,
    "Samplemaiden",
    "O'Sample",
    "O&apos;Sample",
    "zoe.sample",
    "her-own-words",
    "lms-user-9",
)
SCHEME = """[[component]]
name = "All"
weight = 100
assessments = ["final", "Lab"]

[[column]]
name = "Lab"
out_of = 30
"""
SAMPLES = Path(__file__).parents[1] / "samples"
PHOTO = np.random.default_rng(1).integers(0, 255, (40, 40, 3), np.uint8)
_DOOMED = """
import os, sys
from quizgen.cli import main
left = int(sys.argv.pop())
def die(event, arguments):
    global left
    changes = event == "os.rename" or (event == "os.remove" and ".partial" not in str(arguments[0]))
    if changes and (left := left - 1) < 0:
        os._exit(9)
sys.addaudithook(die)
main()
"""


def _photo():
    Image.fromarray(PHOTO).save(content := io.BytesIO(), "png")
    return content.getvalue()


def _printed_exam(campus, scratch):
    """Scanned, marked from a file, regraded, second marked, released and appealed."""
    lecturer, path, pages = campus.lecturer, campus.folder("final"), "/assessments/final"
    campus.build("Final", "printed", "box")
    layouts = {sheet.candidate: sheet.layout for sheet in sheets(path)[1]}
    for who in (OLD_ID, "ab1001"):
        page, *_ = filled(
            path / "sheets" / f"{who}.pdf", layouts[who], {"1(a)": "41"}, np.random.default_rng(1), tidy
        )
        page.picture.save(scratch / f"{who}.png")
    ok("scan", path, scratch / f"{OLD_ID}.png", scratch / "ab1001.png")
    # Her sheet is also scanned into the wrong exam.
    ok("scan", campus.folder("online"), shutil.copy(scratch / f"{OLD_ID}.png", scratch / "stray.png"))
    lecturer.post("/class/student", {"candidate": OLD_ID, "id": WHO, "name": NAME, "email": LEAVER.email})
    campus.hand_in("final", {"cd1002": {"1(a)": "key", "1(d)": f"I revised with {NAME} all week"}})
    for who in (WHO, "ab1001"):
        typed = {
            f"answer-{label}": key for (whose, label), key in campus.key("final").items() if whose == who
        }
        lecturer.post(f"{pages}/exam/scripts", {"candidate": who} | typed)
    for who in (WHO, "ab1001", "cd1002"):
        ok(
            "override",
            path,
            who,
            "1(d)",
            "2",
            "--reason",
            f"Like {NAME} said, bearing",
            "--note",
            f"Compare {WHO}",
        )
    ok("regrade", path, "--tolerance", "90%")
    lecturer.post(f"{pages}/second-marking", {"marker": "Sample Second", "size": "3"})
    lecturer.post(f"{pages}/exam/release")
    lecturer.post(f"{pages}/exam/appeals", {"until": "2999-01-01T09:00"})
    for who, text in ((WHO, "her-own-words"), ("ab1001", f"{NAME} got more")):
        assert (
            Browser(campus.app)
            .post(f"{campus.link(who)}/exam/final/appeal", {"item": "1(d)", "text": text})
            .location
        )
    for command in ("feedback", "report", "gradebook", "data"):
        run(command, path)


def _hall(campus, scratch):
    """An anonymous exam on unnamed papers, one sat on the wrong papers, and one for her alone."""
    campus.build("Unnamed", "printed", "value", anonymous="on", unnamed="on")
    matches = write_rows(scratch / "matches.csv", [("paper", "candidate"), ("P002", WHO), ("P001", "ab1001")])
    ok("candidates", campus.folder("unnamed"), "--match", matches)
    campus.hand_in("unnamed", {NUMBER: {"1": "her-own-words"}, "1100001": {"1": "key"}})
    campus.make("Swapped", "printed", "value")
    matches = write_rows(scratch / "matches.csv", [("paper", "candidate"), ("ab1001", WHO), (WHO, "ab1001")])
    ok("candidates", campus.folder("swapped"), "--match", matches)
    campus.hand_in("swapped", {WHO: {"1": "her-own-words"}, "ab1001": {"1": "key"}})
    campus.build("Spare", "printed", "value", spares="1")
    matches = write_rows(scratch / "matches.csv", [("paper", "candidate"), ("spare-1", WHO)])
    ok("candidates", campus.folder("spare"), "--match", matches)
    campus.lecturer.post("/assessments/final/cribs/short")
    campus.build("Resit", "printed", "value")
    ok("candidates", campus.folder("resit"), "--only", WHO)
    campus.make("Old", "printed", "value")
    campus.release_worker()
    campus.lecturer.post("/assessments/old/remove")


def _exam_board(campus):
    lecturer, people = campus.lecturer, campus.students()
    (campus.course.path / "scheme.toml").write_text(SCHEME)
    lecturer.post("/board/column?name=Lab", {f"mark-{one.key}": "20" for one in people.values()})
    capped = {
        "candidate": WHO,
        "subject": "final",
        "kind": "capped",
        "amount": "40",
        "reason": "her-own-words",
    }
    assert lecturer.post("/board/circumstances", capped).status_code == 303
    assert (
        lecturer.post("/board/sign-off", {"note": f"The board spoke of {NAME}", "show": 1}).status_code == 303
    )
    ok("board", campus.course.path)


def _odds_and_ends(campus):
    """What a lecturer, an LMS and a crash leave in the folder."""
    root, final = campus.course.path, campus.folder("final")
    with campus.course.writing() as database:
        Registry(database)
        database.connection.execute(
            "INSERT INTO lti_members VALUES ('lms-user-9', ?, ?, '', ?)", (NAME, LEAVER.email, WHO)
        )
        database.connection.execute("INSERT INTO lti_marks (url, user, mark) VALUES ('a', 'lms-user-9', 5)")
        database.connection.execute("CREATE TABLE invented (student TEXT, what TEXT)")
        database.connection.execute(
            "INSERT INTO invented VALUES (?, 'her-own-words')", (campus.students()[WHO].key,)
        )
    shutil.copy(root / "course.db", root / "course.db.before-upgrade")
    campus.hand_in("final", {WHO: {"1(a)": "her-own-words"}}, id_column="missing")
    book = openpyxl.Workbook()
    for row in (("Name", "ID", "Said"), (NAME, WHO, "her-own-words"), ("Sample Abel", "ab1001", "=1+1")):
        book.active.append(row)
    book.save(root / "mine.xlsx")
    (root / "notes.txt").write_text("Spoke to O'Sample, Zoë about fees.", "cp1252")
    (final / "marks.db-wal.set-aside-1").write_bytes(b"\0her-own-words")
    (root / "backup.zip").write_bytes(campus.lecturer.get("/assessments/final/exam/backup.zip").data)


def _mail(campus):
    page = campus.lecturer.post("/mail", {"kind": "feedback", "about": "final"}).location
    campus.lecturer.post(
        f"{page}/wording", {"subject": f"For {NAME}", "text": f"Thank {NAME}", "with_pdf": 1}
    )
    campus.lecturer.post(
        f"{page}/send", {"route": "drafts", "to": [one.key for one in campus.students().values()]}
    )
    campus.app.extensions["quizgen.mail"].wait()


def _online_work(campus):
    student, link = Browser(campus.app), campus.link(OLD_ID)
    terms = {"due": "2999-01-01T09:00", "zone": "UTC", "attempts": 2, "counts": "best", "verdicts": "at once"}
    campus.make("Sheet", "homework", "value")
    campus.lecturer.post("/assessments/sheet/homework", terms)
    campus.make("Online", "online", "chart", "box", settings="answer_sheets = false")
    campus.lecturer.post(
        "/assessments/online/exam/times", {"opens": "", "closes": "", "zone": "UTC", "practice": 1}
    )
    student.save(
        f"{link}/exam/online", "2(d)", "her-own-words", **{"file-2(d)": (io.BytesIO(_photo()), "a.png")}
    )
    for who in (OLD_ID, "ab1001"):
        student.save(f"{campus.link(who)}/homework/sheet/1", "1", campus.key("sheet")[who, "1"])
    boxes = re.findall('name="(answer-[^"]*)', student.get(f"{link}/practice/q/compaction/1").text)
    student.post(f"{link}/practice/q/compaction/1", dict.fromkeys(boxes, "5"))
    student.post(f"{link}/practice/mock", {"paper": next(iter(campus.site.installed.papers))})
    campus.lecturer.post("/assessments/online/exam/close")


@pytest.fixture(scope="module")
def used(tmp_path_factory):
    scratch = tmp_path_factory.mktemp("used")
    campus = CourseDriver(scratch, [LEAVER, *STAYING])
    _online_work(campus)
    _printed_exam(campus, scratch)
    _mail(campus)
    _hall(campus, scratch)
    _odds_and_ends(campus)
    _exam_board(campus)
    campus.site.copier.copy_all()
    return campus.course.path


@pytest.fixture
def campus(used, tmp_path):
    campus = CourseDriver.__new__(CourseDriver)
    campus.start(shutil.copytree(used, tmp_path / "soils"))
    return campus


def contents(name, content):
    """Yield a file's bytes, its members' if it is a zip or a workbook, and its text if it is a PDF."""
    yield name, name.encode() + content
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            for member in archive.namelist():
                yield from contents(f"{name}/{member}", archive.read(member))
    elif content.startswith(b"%PDF"):
        yield name, pdf_text(content).encode()


def places_with(root, traces=TRACES):
    # A child reads the files, since closing a database's file here would drop this process's locks on it.
    with suppress(FileNotFoundError):
        (root.parent / "all.zip").unlink()
    subprocess.run([sys.executable, "-m", "zipfile", "-c", "all.zip", root.name], cwd=root.parent, check=True)
    with zipfile.ZipFile(root.parent / "all.zip") as archive:
        found = [pair for name in archive.namelist() for pair in contents(name, archive.read(name))]
    needles = [trace.lower().encode() for trace in traces]
    return {name for name, content in found if any(needle in content.lower() for needle in needles)}


def others_marks(campus):
    found = {}
    with campus.course.database() as database:
        made = assessments(campus.course, database).values()
    for assessment in made:
        served = campus.site.served(assessment)
        with served.reading() as marks_db:
            for who, script in served.loaded().marks(marks_db).items():
                if who not in (WHO, NUMBER):
                    found[assessment.name, who] = (
                        script.total,
                        script.final,
                        [mark.marks for mark in script.items],
                    )
    return found


def board(campus, *options):
    found = json.loads(ok("board", campus.course.path, "--json", *options).stdout)["students"]
    return [student for student in found if student["candidate"] != WHO]


def tables_with_her(root):
    traces, found = traces_of(root, WHO), set()
    with Course(root).database() as database:
        found |= owned_rows(database, course_owner(database, traces)).keys()
    for folder in exam_folders(root):
        with open_marks_db(folder) as marks_db:
            found |= owned_rows(marks_db, holding_in(marks_db, traces).owner).keys()
    return found


def test_nothing_is_left_and_nobody_elses_mark_moves(campus):
    root, link, key = campus.course.path, campus.link(WHO), campus.students()[WHO].key
    before, found = (others_marks(campus), board(campus)), places_with(root)
    assert tables_with_her(root) >= {
        "answers", "uploads", "decisions", "events", "marks", "regrade_totals", "scan_pages", "sampled",
        "appeals", "circumstances", "outside_marks", "signed_marks", "people", "sitters", "lti_marks",
        "practice_mocks", "practice_tries", "former_ids", "invented", "mail_messages",
    }  # fmt: skip
    for place in ("removed/", "incoming/", "renamed/", "rooms/", "earlier/", "board.xlsx", "all-sheets.pdf"):
        assert any(place in name for name in found), place
    asked = run("candidates", root, "--erase", WHO)
    assert (asked.exit_code, places_with(root)) == (1, found)
    assert re.search("deleted whole.* backup.zip.*kept elsewhere are not touched", asked.stdout, re.DOTALL)

    # A running server keeps its connections, and with them each database's log.
    with reusing(root):
        assert "Sample Abel" in campus.lecturer.words("/gradebook")
        assert "found nothing left" in ok("candidates", root, "--erase", WHO, "--yes").stdout
        assert places_with(root, (*TRACES, link[3:], key)) == set()
    assert not any(_photo()[100:400] in path.read_bytes() for path in root.rglob("marks.db*"))
    assert len(list(root.glob("assessments/*/scans/*.jpg"))) == 1
    assert (others_marks(campus), board(campus)) == before
    assert campus.lecturer.get(link).status_code == 404

    final = campus.folder("final")
    assert "Sample Abel" in pdf_text((final / "all-papers.pdf").read_bytes())
    assert "candidate ab1001" in pdf_text((final / "worked-crib.pdf").read_bytes())
    assert "Sample Cole" in pdf_text((final / "rooms" / "Annex-papers.pdf").read_bytes())
    assert not any(
        is_changed(Folder(final), final / name) for name in ("marks.csv", "review.xlsx", "key.csv")
    )
    rows = openpyxl.load_workbook(root / "mine.xlsx").active.values
    assert list(rows)[1:] == [(None, None, None), ("Sample Abel", "ab1001", "=1+1")]
    assert (root / "notes.txt").read_text() == "Spoke to [erased] about fees."
    assert "Like [erased] said" in Browser(campus.app).words(f"{campus.link('ab1001')}/exam/final")
    assert "A student was erased." in ok("history", root).stdout
    for name in ("final", "resit", "swapped", "unnamed", "spare"):
        for page in ("", "/exam/results", "/exam/history", "/exam/", "/exam/marking", "/second-marking"):
            campus.lecturer.words(f"/assessments/{name}{page}")
    assert "did not finish" not in campus.lecturer.words("/class")
    assert campus.lecturer.get("/board/workbook.xlsx?version=1").status_code == 200
    ok("regrade", final, "--undo", "--reason", "A test")
    assert places_with(root) == set()


@pytest.mark.parametrize("changes", [4, 45])
def test_a_kill_in_the_middle_is_finished_at_the_next_start(campus, changes):
    root, before = campus.course.path, others_marks(campus)
    command = [sys.executable, "-c", _DOOMED, "candidates", root, "--erase", WHO, "--yes", str(changes)]
    assert subprocess.run(command, capture_output=True, check=False).returncode == 9
    assert any(".erasing-" in name for name in places_with(root))
    campus.start(root)
    assert places_with(root) == set()
    assert others_marks(campus) == before


def test_the_page_asks_first_and_reports_what_it_may_not_change(campus):
    root, link, form = campus.course.path, campus.link(WHO), {"candidate": WHO, "once": "a"}
    (root / "questions" / "thanks.txt").write_text(f"With thanks to {NAME}.")
    asked = words(campus.lecturer.post("/class/student/erase", form | {"ask": 1}))
    assert "1 upload" in asked
    assert "cannot be undone" in asked
    assert Browser(campus.app).get(link).status_code == 200
    campus.hold_worker()
    for _ in range(2):
        assert campus.lecturer.post("/class/student/erase", form).status_code == 303
    assert Browser(campus.app).get(link).status_code == 404
    assert "Erasing a student Waiting to start" in campus.lecturer.words("/class")
    campus.release_worker()
    assert "questions/thanks.txt still names the student" in campus.lecturer.words("/class")
    assert places_with(root) == {"soils/questions/thanks.txt"}
    assert "or the student erased" in words(campus.lecturer.get(f"/class/student?candidate={WHO}"))
    assert "the whole address was copied" in words(campus.lecturer.get("/class/nowhere"))
    assert campus.lecturer.post("/class/student/erase", form).status_code == 303


def test_an_export_has_her_work_and_nothing_that_she_may_not_see(campus, tmp_path):
    def exported(content):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            files = {name: archive.read(name) for name in archive.namelist()}
        return files, b"".join(text for pair in files.items() for _, text in contents(*pair)).decode(
            "latin-1"
        )

    files, text = exported(
        campus.lecturer.get("/class/student/export.zip", query_string={"candidate": WHO}).data
    )
    assert _photo() in files.values()
    assert {
        "assessments/final/marks.csv",
        "assessments/final/feedback.pdf",
        f"assessments/final/papers/{WHO}.pdf",
    } < files.keys()
    assert any(name.startswith("assessments/final/scans/") for name in files)
    assert json.loads(files["course/record.json"])["tables"]["students"][0]["name"] == NAME
    unreleased = json.loads(files["assessments/online/record.json"])["tables"]
    assert [row["typed"] for row in unreleased["answers"]] == ["her-own-words"]
    assert not re.search("online/marks|unnamed|cribs|resit/", " ".join(files))
    assert "still anonymous" in files["README.txt"].decode()
    assert not re.search(f"Abel|Cole|ab1001|cd1002|Compare|{campus.link(WHO)[3:]}", text)
    ok("candidates", campus.course.path, "--export", WHO, "--out", tmp_path / "all.zip", "--with-notes")
    assert f"Compare {WHO}" in exported((tmp_path / "all.zip").read_bytes())[1]


def test_a_short_id_is_not_taken_for_an_answer_or_another_id(tmp_path):
    roster = write_rows(
        tmp_path / "class.csv", [("id", "name"), ("40", "Ann Lee"), ("7", "Mary Ann Lee"), ("200", "")]
    )
    exam = tmp_path / "exam"
    ok("generate", write_paper(tmp_path), "--roster", roster, "--no-pdf", "--out", exam)
    rows = [("candidate", "1(a)", "1(b)(i)"), *((who, "40", "200") for who in ("40", "7", "200"))]
    ok("grade", exam, write_rows(exam / "handed-in.csv", rows))
    before = graded(exam)
    assert "Did you mean" in run("candidates", exam, "--erase", "400", "--yes").stderr
    ok("candidates", exam, "--erase", "40", "--yes")
    assert graded(exam) == {who: before[who] for who in ("7", "200")}
    assert (exam / "handed-in.csv").read_text().split() == [
        "candidate,1(a),1(b)(i)",
        "7,40,200",
        "200,40,200",
    ]
    assert re.findall('"name":"([A-Z][^"]*)', (exam / "exam.json").read_text()) == ["Mary Ann Lee"]


def test_a_student_is_erased_from_a_course_that_the_last_release_made(tmp_path):
    with zipfile.ZipFile(SAMPLES / "release-2" / "course.zip") as archive:
        archive.extractall(tmp_path)
    root, traces = tmp_path / "soils", ("Sample One", "one@example.org", '"s1"', "/s1.")
    assert places_with(root, traces)
    before = graded(root / "assessments" / "final")
    ok("candidates", root, "--erase", "s1", "--yes")
    assert places_with(root, traces) == set()
    assert graded(root / "assessments" / "final") == {who: before[who] for who in before.keys() - {"s1"}}


def test_a_header_that_names_the_class_is_kept():
    traces = Traces(WHO, ids=frozenset([WHO]))
    sheet = f"item;ab1001;{WHO}\r\n1(a);4,5;6\r\n".encode("utf-16")
    assert csv_without(sheet, traces, {"ab1001"}) == b"item;ab1001;[erased]\r\n1(a);4,5;6\r\n"
