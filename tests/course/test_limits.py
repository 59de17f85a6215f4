"""Input past a limit, and a full disk, are refused in plain words."""

import errno
import io
import sys

import pytest
from playwright.sync_api import expect

from tests.course.driver import words
from tests.samples.tools import BOX, refused, write_paper

JSON = {"Accept": "application/json"}


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"subtitle": "x" * 301}, "has 301 characters. Shorten it to 300 or fewer."),
        ({"mark_step": "200"}, "is 200.0, but it should be at most 100."),
    ],
)
def test_the_builder_words_its_limits(campus, fields, said):
    assert said in words(campus.build("Quiz", "online", "box", **fields))


def test_a_paper_file_with_too_many_questions_says_how_many_it_may_have(tmp_path):
    said = refused("generate", write_paper(tmp_path, *[BOX] * 101), "--out", tmp_path / "exam")
    assert "there are 101 questions, and the most is 100. Take some out." in said


@pytest.mark.parametrize(
    "where", ["shutil.copyfileobj", "werkzeug.formparser.MultiPartParser.start_file_streaming"]
)
def test_a_dropped_file_that_the_disk_cannot_hold_gets_a_message_and_leaves_nothing(
    campus, monkeypatch, where
):
    campus.make("Quiz", "printed", "box")

    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(where, full)
        part = {"number": 0, "start": 0, "name": "a.csv", "part": (io.BytesIO(b"candidate"), "blob")}
        by_script = campus.lecturer.post("/uploads", part, headers=JSON)
        by_form = campus.hand_in("quiz", {"s1": {"1(a)": "key"}})
    for status, said in (
        (by_script.status_code, by_script.json["error"]),
        (by_form.status_code, words(by_form)),
    ):
        assert status == 507 and "No space left on device" in said and "disk has room" in said
    assert not list(campus.course.incoming.glob("*"))
    assert campus.hand_in("quiz", {"s1": {"1(a)": "key"}}).status_code == 303


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux lets a running server's files be limited")
def test_a_real_server_says_so_when_it_cannot_spool_a_dropped_file(campus, live_course, page):
    import resource

    campus.make("Quiz", "printed", "box")
    course = live_course(campus.course.path)
    page.goto(course.link)
    page.goto(f"{course.url}/assessments/quiz")
    resource.prlimit(course.process.pid, resource.RLIMIT_FSIZE, (1_000_000, resource.RLIM_INFINITY))
    scan = {"name": "scans.pdf", "mimeType": "application/pdf", "buffer": bytes(3_000_000)}
    page.locator(".drop input[type=file]").set_input_files(scan)
    expect(page.locator(".drop .refused")).to_contain_text("disk may be full", timeout=60_000)
    assert page.goto(f"{course.url}/assessments/quiz").ok
