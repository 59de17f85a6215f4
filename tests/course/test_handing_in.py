"""Scans and spreadsheets that are dropped in, and who had a hand in each mark."""

import csv
import io
import re

import numpy as np
import pytest

from quizgen.scanning.records import Page, ScanRecords
from quizgen.scanning.simulation import filled
from quizgen.store.marks_db import open_marks_db
from tests.course.driver import words
from tests.scanning.scripts import tidy

PAGE = "/assessments/final"


def gradebook(campus):
    rows = list(csv.reader(io.StringIO(campus.lecturer.get("/gradebook.csv").text)))
    return [(row[3], row[-1]) for row in rows[1:]]


def who_marked(campus):
    rows = csv.DictReader(io.StringIO(campus.lecturer.get(f"{PAGE}/who-marked.csv").data.decode("utf-8-sig")))
    return {
        (row["candidate"], row["item"]): (row["marks"], row["marked by"], row["entered by"]) for row in rows
    }


def test_a_scan_is_read_and_the_marker_who_checks_it_is_named(campus):
    exam = campus.make("Final", "printed", "box", published=False)
    campus.lecturer.post(f"{PAGE}/sheets")
    assert campus.lecturer.get(f"{PAGE}/files/all-sheets.pdf").data.startswith(b"%PDF")
    with open_marks_db(exam.folder) as marks_db:
        layout = next(iter(ScanRecords(marks_db).sheets().values())).layout
    sheet, random = exam.folder.path / "sheets" / "s2.pdf", np.random.default_rng(1)
    (side,) = filled(sheet, layout, {"1(a)": "111111"}, random, tidy)
    side.picture.save(scan := io.BytesIO(), "bmp")
    campus.lecturer.post(f"{PAGE}/answers", {"files": (io.BytesIO(scan.getvalue()), "copier.bmp")})
    assert "New pages: 1." in campus.lecturer.words(PAGE)
    with open_marks_db(exam.folder) as marks_db:
        assert marks_db.answers_from("s2", "scan")["1(a)"].typed == "111111"
    assert list(campus.course.incoming.iterdir()) == []

    marker = campus.marker()
    assert "Check the scans" in marker.words("/")
    screen = marker.get(f"{PAGE}/exam/scans/type", follow_redirects=True)
    token = re.search(r'<input [^>]*type="text"[^>]* name="([^"]+)"', screen.text)[1]
    marker.post(screen.request.path, {token: "0"})
    assert [(who, *given) for (who, _), given in who_marked(campus).items()] == [
        ("s2", "0", "", "Sample Marker")
    ]
    # After s1, Key in does not offer s2, whose script is in.
    assert (
        'value=""'
        in re.search('<input [^>]*id="candidate"[^>]*>', marker.get(f"{PAGE}/exam/scripts?saved=s1").text)[0]
    )


def test_a_page_with_no_code_is_named_until_it_is_placed(campus):
    campus.make("Final", "printed", "box", published=False)
    campus.hand_in("final", {"s1": {"1(a)": "key"}})
    with open_marks_db(campus.assessment("final").folder) as marks_db, marks_db.writing():
        ScanRecords(marks_db).put_page(Page("torn", "copier.pdf, page 2", "unreadable"))
    for page in ("/", f"{PAGE}/exam/results"):
        assert "Scanned pages to place: 1." in campus.lecturer.words(page)
    campus.lecturer.post(f"{PAGE}/exam/scans/pages/torn", {"dismiss": "1"})
    for page in ("/", f"{PAGE}/exam/results"):
        assert "to place" not in campus.lecturer.words(page)


def test_a_marker_keys_in_a_script_under_their_own_name(campus):
    campus.make("Final", "printed", "box", published=False)
    marker, right = campus.marker(), campus.key("final")["s1", "1(a)"]
    assert "Key in scripts" in marker.words("/")
    marker.post(f"{PAGE}/exam/scripts", {"candidate": "s1", "answer-1(a)": "0", "answer-1(d)": "1.5"})
    campus.lecturer.post(f"{PAGE}/exam/scripts", {"candidate": "s1", "answer-1(a)": right, "was-1(a)": "0"})
    marker.post(f"{PAGE}/exam/scripts", {"candidate": "s2", "answer-1(a)": "0"})
    campus.lecturer.post("/class/student", {"candidate": "s2", "id": "s9", "name": "Sample Two"})
    assert who_marked(campus) == {
        ("s1", "1(a)"): ("2", "", "The lecturer"),
        ("s1", "1(d)"): ("1.5", "Sample Marker", ""),
        ("s9", "1(a)"): ("0", "", "Sample Marker"),
    }
    assert "Sample Marker 1 1 The lecturer 0 1" in campus.lecturer.words(PAGE)


@pytest.mark.parametrize(("mistake", "mark"), [(True, ""), (False, "2")])
def test_a_student_whom_a_later_spreadsheet_leaves_out_is_not_taken_as_absent(campus, mistake, mark):
    campus.make("Final", "printed", "box", published=False)
    campus.hand_in("final", {"s1": {"1(a)": "0"}, "s2": {"1(a)": "key"}})
    campus.hand_in("final", {"s1": {"1(a)": "key"}})
    assert "a later spreadsheet left out: 1" in campus.lecturer.words("/")
    assert "left out the answers of s2" in (shown := campus.lecturer.words(PAGE))
    assert "--" not in shown
    assert gradebook(campus)[1] == ("", "Final")
    if not mistake:
        campus.hand_in("final", {"s2": {"1(a)": "key"}}, add="1")
    # From a page that has gone stale, this must take nothing from anybody whose answers count.
    campus.lecturer.post(f"{PAGE}/without", {"who": ["s1", "s2"]})
    assert [each for each, _ in gradebook(campus)] == ["2", mark]
    assert "left out" not in campus.lecturer.words("/")


def test_a_cure_is_one_that_the_page_offers(campus):
    def drop(url, text, **more):
        form = {"files": (io.BytesIO(text.encode()), "list.csv")} | more
        return words(campus.lecturer.post(url, form, follow_redirects=True))

    campus.make("Final", "printed", "box", published=False)
    said = [
        drop("/class/list", "colour,shape\nred,round\nred,round\n"),
        drop(f"{PAGE}/answers", "1(a),1(c)\n1,yes\n2,no\n"),
        drop(f"{PAGE}/answers", "who,1(a)\ns1,1\n", id_column="number"),
        words(campus.lecturer.post(f"{PAGE}/feedback", follow_redirects=True)),
    ]
    assert [re.findall(r"--[a-z]+|`quizgen", each.replace("--url", "")) for each in said] == [[]] * 4
    cures = ("ame one on this page", "ame one on this page", "no single column", "Drop some in first")
    assert [cure in each for cure, each in zip(cures, said, strict=True)] == [True] * 4
