"""What differs between systems: shells, disks, synchronised folders and the names of zones."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path, PurePosixPath, PureWindowsPath
from types import SimpleNamespace

import pytest

import quizgen
from quizgen import cures, parallel
from quizgen.assessment.times import read_time
from quizgen.errors import QuizgenError
from quizgen.files import atomic, connections, location
from quizgen.files.database import connect
from tests.course.driver import CourseDriver
from tests.samples.tools import make_exam, ok, write_paper

WINDOWS, MAC = SimpleNamespace(platform="win32"), SimpleNamespace(platform="darwin")
WORDS = {
    r"C:\Users\ab\exam": r"C:\Users\ab\exam",
    r"C:\Soil mechanics\exam": r'"C:\Soil mechanics\exam"',
    "R&D's (1)": '"R&D\'s (1)"',
    "my exam\\": '"my exam\\\\"',
    "a,b": '"a,b"',
    "": '""',
}


def test_words_are_quoted_for_windows(monkeypatch):
    monkeypatch.setattr(cures, "sys", WINDOWS)
    assert {word: cures.quoted(word) for word in WORDS} == WORDS
    assert cures.cure("hand_in_first", folder="my exam") == 'Run `quizgen grade "my exam" ANSWERS` first.'


def test_this_systems_shell_gives_back_the_words():
    words = [*WORDS, 'say "so"']
    command = cures.quoted(sys.executable, "-c", "import sys; print(sys.argv[1:])", *words)
    assert subprocess.run(command, shell=True, capture_output=True, text=True).stdout.strip() == str(words)


def test_a_printed_command_has_its_path_in_one_word(tmp_path):
    out = tmp_path / "my exam"
    said = ok("generate", write_paper(tmp_path), "--copies", 1, "--no-pdf", "--out", out).stdout
    command = said.partition("Then mark it: ")[2]
    assert shlex.split(command) == ["quizgen", "grade", str(out), "ANSWERS"]


def test_no_printed_command_has_a_bare_path():
    bare = re.compile(r'f".*(quizgen [a-z]+|--bank|--out) \{(folder|out|path|bank|file)[\w.]*\}')
    sources = (path for path in Path(quizgen.__file__).parent.rglob("*.py") if path.name != "cures.py")
    assert [path.name for path in sources if bare.search(path.read_text(encoding="utf-8"))] == []


def test_the_worker_has_a_group_of_its_own_on_windows(monkeypatch):
    monkeypatch.setattr(parallel, "sys", WINDOWS)
    monkeypatch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0x200, raising=False)
    monkeypatch.setattr(subprocess, "Popen", lambda _, **options: options)
    assert parallel.in_own_group(["worker"])["creationflags"] == 0x200


def test_macos_is_asked_to_flush_the_drive(tmp_path, monkeypatch):
    asked = []
    fcntl = SimpleNamespace(F_FULLFSYNC=51, fcntl=lambda _, request: asked.append(request))
    monkeypatch.setitem(sys.modules, "fcntl", fcntl)
    monkeypatch.setattr(atomic, "sys", MAC)
    monkeypatch.setattr(connections, "sys", MAC)
    atomic.write_whole(tmp_path / "exam.json", "{}")
    assert asked == [51]
    with connect(tmp_path / "marks.db") as connection:
        assert connection.execute("PRAGMA fullfsync").fetchone() == (1,)


@pytest.mark.parametrize(
    ("path", "warning"),
    [
        (PureWindowsPath(r"C:\Users\ab\OneDrive - Sample University\soils"), "in OneDrive"),
        (PurePosixPath("/Users/ab/Library/CloudStorage/OneDrive-Personal/soils"), "in OneDrive"),
        (PurePosixPath("/home/ab/Dropbox (Sample Lab)/soils"), "in Dropbox"),
        (PureWindowsPath(r"G:\My Drive\soils"), "in Google Drive"),
        (PurePosixPath("/Users/ab/Library/Mobile Documents/com~apple~CloudDocs/soils"), "in iCloud"),
        (PureWindowsPath(r"\\server\staff\soils"), "network share"),
        (PureWindowsPath("C:/" + "x" * 108), "111 characters"),
        (PureWindowsPath("C:/" + "x" * 107), ""),
        (PureWindowsPath(r"\\?\C:\soils"), ""),
        (PurePosixPath("/home/ab/Box culverts/dropbox"), ""),
    ],
)
def test_a_bad_place_for_a_folder_is_named(path, warning, monkeypatch):
    monkeypatch.setattr(location, "_limits_paths", lambda: True)
    assert [warning in notice for notice in location.location_notices(path)] == ([True] if warning else [])


def test_commands_warn_of_a_synchronised_folder_and_of_each_conflict(tmp_path):
    out = tmp_path / "Dropbox" / "exam"
    assert (
        "in Dropbox" in ok("generate", write_paper(tmp_path), "--copies", 1, "--no-pdf", "--out", out).stderr
    )
    exam = make_exam(tmp_path)
    assert ok("grade", exam).stderr == ""
    names = ["marks-LAPTOP.db", "marks (ab's conflicted copy).db", "marks 2.db", "marks.sync-conflict-1.db"]
    for name in names:
        shutil.copy(exam / "marks.db", exam / name)
    notes = ok("grade", exam).stderr
    assert all(f"{name} may be a copy" in notes for name in names)


def test_a_course_warns_of_both_on_its_first_page(tmp_path):
    course = CourseDriver(tmp_path / "OneDrive")
    path = course.make("Quiz", "printed", "box").folder.path
    assert "conflict" not in course.lecturer.words("/")
    for copy in (path / "marks-LAPTOP.db", course.course.path / "course-LAPTOP.db"):
        copy.touch()
    said = course.lecturer.words("/")
    assert "in OneDrive" in said and "course-LAPTOP.db may be" in said
    assert f"quiz{os.sep}marks-LAPTOP.db may be" in said


@pytest.mark.parametrize(
    ("zone", "region", "hour"), [("EST", "New_York", 14), ("MST", "Denver", 16), ("GMT", "London", 9)]
)
def test_a_winter_zone_is_refused_in_summer_alone(zone, region, hour):
    assert read_time("2030-01-14 09:00", zone).hour == hour
    assert read_time("2030-07-14 09:00-04:00", zone).hour == 13
    with pytest.raises(QuizgenError, match=f"summer time.*{region}"):
        read_time("2030-07-14 09:00", zone)
