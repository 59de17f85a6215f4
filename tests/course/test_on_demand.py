"""A course makes papers first, and typesets each crib and feedback PDF when it is asked for."""

import io
import zipfile

from tests.course.driver import pdf_text, words

PAGE = "/assessments/final"


def members(response):
    archive = zipfile.ZipFile(io.BytesIO(response.data))
    return {name: pdf_text(archive.read(name)) for name in archive.namelist()}


def test_cribs_are_typeset_only_when_they_are_asked_for(campus):
    lecturer, cribs = campus.lecturer, campus.folder("final") / "cribs"
    campus.build("Final", "printed", "box")
    one = pdf_text(lecturer.get(f"{PAGE}/exam/script/crib.pdf?candidate=s2").data)
    assert members(lecturer.get(f"{PAGE}/cribs.zip"))["s2.pdf"] == one
    assert "Sample Two" in one
    campus.hand_in("final", {"s1": {"1(a)": "key"}})
    lecturer.post(f"{PAGE}/regrade", {"change": "drop", "item": "1(a)"})
    assert not cribs.exists()
    assert lecturer.get(f"{PAGE}/exam/script/crib.pdf?candidate=nobody").status_code == 404

    campus.hold_worker()
    for _ in range(2):
        lecturer.post(f"{PAGE}/cribs/full")
    assert lecturer.words(PAGE).count("Making the cribs") == 1
    assert "cribs.zip" not in lecturer.get(PAGE).text
    campus.release_worker()
    assert "cribs.zip" in lecturer.get(PAGE).text
    made = members(lecturer.get(f"{PAGE}/cribs.zip"))
    assert made["s2.pdf"] == pdf_text(lecturer.get(f"{PAGE}/exam/script/crib.pdf?candidate=s2").data) != one
    (cribs / "s1.pdf").unlink()
    assert "Make the cribs" in lecturer.words(PAGE)
    assert members(lecturer.get(f"{PAGE}/cribs.zip")) == made


def test_stale_or_missing_feedback_is_written_again(campus):
    lecturer, own = campus.lecturer, f"{PAGE}/exam/script/feedback.pdf?candidate=s1"
    campus.make("Final", "printed", "box")
    assert lecturer.get(own).status_code == 404
    campus.hand_in("final", {"s1": {"1(a)": "12345"}})
    assert "12345" in pdf_text(lecturer.get(own).data)
    assert not (campus.folder("final") / "feedback").exists()
    lecturer.post(f"{PAGE}/feedback", {"working": "none"})
    for spoil in (
        lambda: campus.hand_in("final", {"s1": {"1(a)": "54321"}}),
        (campus.folder("final") / "feedback" / "s1.pdf").unlink,
    ):
        spoil()
        assert "54321" in pdf_text(lecturer.get(own).data)
        assert "being brought up to date" in words(lecturer.get(f"{PAGE}/feedback.zip"))
        again = members(lecturer.get(f"{PAGE}/feedback.zip"))["s1.pdf"]
        assert "54321" in again
        assert "no model answers" in again
