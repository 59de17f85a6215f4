"""An exam in a hall, from the command line: anonymity, unnamed papers, spares, rooms and arrangements."""

import csv
import json
import zipfile
from datetime import UTC, datetime, timedelta

import pypdfium2 as pdfium
import pytest
from click.testing import CliRunner

from quizgen.assessment.policy import Policy
from quizgen.cli import cli
from quizgen.intake.roster import open_roster
from tests.course.driver import SHAPES, pdf_text

ROSTER = """id,name,email,exam number,room,seat,large print,extra time
abk11,Sample Quill,quill@example.org,70412,Great Hall,10,,
bcm22,Sample Rook,rook@example.org,30577,Great Hall,9,yes,25%
cdn33,Sample Teal,teal@example.org,51208,Annex,1,no,
"""
PLAIN = "id,name\nabk11,Sample Quill\nbcm22,Sample Rook\ncdn33,Sample Teal\n"
SECRETS = ("abk11", "bcm22", "cdn33", "Quill", "Rook", "Teal", "example.org")


class Hall:
    def __init__(self, path):
        self.path, self.exam = path, path / "exam"

    def run(self, *words, status=0):
        result = CliRunner().invoke(cli, list(map(str, words)))
        assert (result.exit_code != 0) == bool(status), (result.output, result.exception)
        assert isinstance(result.exception, SystemExit | None)
        return " ".join(result.output.split())

    def make(self, keys="", roster=ROSTER, *options, **more):
        paper = self.write("paper.toml", f'title = "Soils"\n{keys}\n[[question]]\ntemplate = "value"\n')
        listed = ["--roster", self.write("class.csv", roster)] if roster else []
        return self.run(
            "generate", paper, *listed, "--out", self.exam, "--bank", SHAPES, "--seed", 1, *options, **more
        )

    def write(self, name, text):
        (path := self.path / name).write_text(text, encoding="utf-8")
        return path

    def rows(self, name):
        with (self.exam / name).open(encoding="utf-8-sig") as file:
            return {row["candidate"]: row for row in csv.DictReader(file)}

    def key(self):
        return {who: row["value"] for who, row in self.rows("key.csv").items()}

    def grade(self, answers):
        rows = "".join(f"{who},{typed}\n" for who, typed in answers.items())
        return self.run("grade", self.exam, self.write("answers.csv", f"candidate,1\n{rows}"))

    def match(self, *pairs, **more):
        rows = "".join(f"{paper},{who}\n" for paper, who in pairs)
        return self.run(
            "candidates", self.exam, "--match", self.write("m.csv", f"paper,candidate\n{rows}"), **more
        )

    def totals(self):
        return {who: (row["status"], row["total"]) for who, row in self.rows("marks.csv").items()}

    def events(self):
        return json.loads(self.run("history", self.exam, "--json"))["events"]

    def text(self, name):
        return text_of(self.exam / name)


def text_of(path):
    if path.suffix == ".pdf":
        return " ".join(pdf_text(path.read_bytes()).split())
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            return " ".join(name + archive.read(name).decode(errors="replace") for name in archive.namelist())
    return path.read_bytes().decode(errors="replace")


@pytest.fixture
def hall(tmp_path):
    return Hall(tmp_path)


def test_no_output_of_an_anonymous_exam_has_a_name_or_an_id_until_it_is_lifted(hall):
    said = [hall.make("anonymous = true\nanswer_sheets = true", ROSTER, "--spares", 1)]
    key = hall.key()
    assert list(key) == ["30577", "51208", "70412", "spare-1"]
    said.append(hall.grade({"70412": key["70412"], "30577": "1e9"}))
    commands = [
        ["override", "30577", "1", "0.5", "--reason", "Method"], ["feedback"], ["report"],
        ["report", "--json"],
        ["gradebook"], ["grade", "--json"], ["mistakes"], ["candidates"], ["candidates", "--json"],
        ["sheets", "--json"], ["regrade", "--tolerance", "3%"], ["history"], ["history", "--json"],
        ["history", "70412"],
    ]  # fmt: skip
    said += (hall.run(name, hall.exam, *options) for name, *options in commands)
    for shape in ("moodle", "canvas", "worksheet"):
        assert "anonymous" in hall.run("gradebook", hall.exam, "--format", shape, status=1)
    assert "no candidate" in hall.run("history", hall.exam, "abk11", status=1)
    files = [path for path in hall.exam.rglob("*") if path.is_file() and not path.name.startswith("marks.db")]
    assert len(files) > 25
    for text in (*said, *(f"{path.name} {text_of(path)}" for path in files)):
        assert not any(secret in text for secret in SECRETS), text[:300]
    assert "70412" in hall.text("papers/70412.pdf") and "Do not write your name" in hall.text(
        "papers/70412.pdf"
    )

    before = hall.totals()
    hall.run("candidates", hall.exam, "--lift")
    assert hall.totals() == {"abk11": before["70412"], "bcm22": ("marked", "0.5"), "cdn33": ("absent", "")}
    assert hall.rows("marks.csv")["abk11"]["name"] == "Sample Quill"
    assert "70412" in hall.text("papers/abk11.pdf") and not (hall.exam / "papers/70412.pdf").exists()
    assert hall.events()[-1]["kind"] == "anonymity"
    assert "nothing to lift" in hall.run("candidates", hall.exam, "--lift", status=1)
    hall.run("gradebook", hall.exam, "--format", "moodle")
    hall.make("anonymous = true\nanswer_sheets = true", ROSTER)
    assert hall.key()["abk11"] == key["70412"]


def test_an_anonymous_class_can_be_corrected_and_sent_its_links(hall):
    hall.make("anonymous = true", ROSTER, "--no-pdf")
    key = hall.key()
    hall.make(
        "anonymous = true", ROSTER.replace("Rook", "Crow") + "dep44,Sample Wren,,11111,,,,\n", "--no-pdf"
    )
    assert "--rename 70412=NEW" in hall.make(
        "anonymous = true", ROSTER.replace("70412", "70413"), "--add", status=1
    )
    hall.run(
        "candidates", hall.exam, "--rename", "70412=70413", "--rename", "cdn33=cdn34", "--withdraw", "dep44"
    )
    hall.run("links", hall.exam, "--url", "https://example.org")
    assert list(hall.rows("links.csv")) == ["abk11", "bcm22", "cdn34"] and "30577" not in hall.text(
        "links.csv"
    )
    hall.run("candidates", hall.exam, "--lift")
    assert hall.key() == {"abk11": key["70412"], "bcm22": key["30577"], "cdn34": key["51208"]}
    assert hall.rows("answer-sheet.csv")["bcm22"]["name"] == "Sample Crow"


def test_without_exam_numbers_an_anonymous_paper_bears_the_id_and_no_name(hall):
    assert "no exam number for cdn33" in hall.make("anonymous = true", ROSTER.replace("51208", ""), status=1)
    assert "email addresses" in hall.make("anonymous = true", "email\na@example.org\n", status=1)
    assert not hall.exam.exists()
    assert "bear the candidates' IDs" in hall.make("anonymous = true", PLAIN, "--cribs", "none")
    assert "abk11" in hall.text("papers/abk11.pdf") and "Quill" not in hall.text("papers/abk11.pdf")
    assert not (hall.exam / "cribs").exists()
    assert "another paper" in hall.make("", PLAIN, status=1)


def test_unnamed_papers_count_for_nobody_until_they_are_given(hall):
    hall.make("unnamed = true", PLAIN, "--spares", 1, "--no-pdf")
    key = hall.key()
    assert list(key) == ["P001", "P002", "P003", "spare-1"]
    hall.grade({"P002": key["P002"], "spare-1": "1e9"})
    assert {who: status for who, (status, _) in hall.totals().items()} == dict.fromkeys(
        ["P002", "spare-1"], "needs review"
    )
    full = hall.totals()["P002"][1]
    for pairs, why in (
        ([("P002", "abk11"), ("P003", "abk11")], "cannot have both"),
        ([("P002", "abk11"), ("P002", "bcm22")], "second candidate"),
        ([("P002", "abk11"), ("P009", "bcm22")], "row 3: there is no paper"),
        ([("P002", "abk12")], "nobody in the class"),
    ):
        assert why in hall.match(*pairs, status=1)
        assert hall.key() == key
    hall.match(("2", "CDN33"), ("Spare 1", "abk11"), ("P003", ""))
    assert hall.totals() == {"cdn33": ("marked", full), "abk11": ("marked", "0")}
    assert "0 papers changed" in hall.match(("P002", "cdn33"))
    assert "is cdn33's" in hall.match(("P002", "bcm22"), status=1)
    assert "already has paper P002" in hall.match(("P001", "cdn33"), status=1)
    hall.match(("P002", "abk11"), ("spare-1", "cdn33"))
    assert hall.totals() == {"abk11": ("marked", full), "cdn33": ("marked", "0")}
    hall.run("history", hall.exam, "--undo", hall.events()[-1]["number"])
    assert hall.totals() == {"cdn33": ("marked", full), "abk11": ("marked", "0")}
    hall.run("candidates", hall.exam, "--take-back", "P002")
    assert hall.totals()["P002"] == ("needs review", full)
    hall.make("unnamed = true", PLAIN + "dep44,Sample Wren\n", "--no-pdf")
    assert set(hall.key()) == {"P001", "P002", "P003", "abk11"}
    hall.make("unnamed = true", PLAIN + "dep44,Sample Wren\nefq55,Sample Vole\n", "--no-pdf")
    assert "P004" in hall.key()


def test_the_mean_leaves_out_papers_that_are_nobodys(hall):
    hall.make("unnamed = true", PLAIN, "--no-pdf")
    key = hall.key()
    hall.grade({"P001": key["P001"], "P002": key["P002"], "P003": "1e9"})
    assert ": mean" not in hall.run("grade", hall.exam)
    hall.match(("P001", "abk11"), ("P002", "bcm22"))
    full, said = hall.totals()["abk11"][1], hall.run("grade", hall.exam)
    assert f"2 scripts: mean {float(full):.1f}, lowest {full}," in said
    assert "no candidate, which are in no mean: 1." in said


def test_a_spare_replaces_a_spoilt_paper_or_seats_a_latecomer(hall):
    hall.make("", PLAIN, "--spares", 2, "--cribs", "none")
    key = hall.key()
    assert len(list((hall.exam / "papers").iterdir())) == 5
    assert "is bcm22's" in hall.match(("bcm22", "abk11"), status=1)
    assert "did not have late1" in hall.match(("spare-1", "abk11"), ("spare-2", "late1"))
    assert "spare-1" in hall.text("papers/abk11.pdf") and "Quill" in hall.text("papers/abk11-unused.pdf")
    number = hall.events()[-1]["number"]
    hall.grade({"abk11": key["spare-1"], "late1": key["spare-2"], "cdn33": key["cdn33"]})
    totals = hall.totals()
    assert totals.pop("bcm22")[0] == "absent" and set(totals) == {"abk11", "late1", "cdn33"}
    assert len(set(totals.values())) == 1 and totals["abk11"][1] != "0"
    assert "answers to their own paper" in hall.match(("abk11", "cdn33"), status=1)
    hall.run("history", hall.exam, "--undo", number)
    assert hall.key() == key and "Quill" in hall.text("papers/abk11.pdf")
    assert "late1" not in hall.run("candidates", hall.exam)


def test_answers_follow_a_papers_name_and_never_an_id_that_it_once_had(hall):
    hall.make("unnamed = true", PLAIN, "--no-pdf")
    key = hall.key()
    hall.match(("P001", "abk11"), ("P002", "cdn33"))
    hall.run("candidates", hall.exam, "--take-back", "P001")
    hall.match(("P001", "bcm22"))
    hall.match(("P001", "cdn33"), ("P002", "bcm22"))
    assert "abk11" in hall.grade({"abk11": "5", "P001": key["P001"]})
    assert hall.totals() == {"cdn33": ("marked", "1"), "bcm22": ("absent", "")}


def test_numbered_copies_are_given_to_anybody(hall):
    hall.make("", "", "--copies", 3, "--no-pdf")
    key = hall.key()
    hall.match(("3", "abk11"), ("001", "bcm22"))
    assert hall.key() == {"abk11": key["003"], "bcm22": key["001"], "002": key["002"]}
    assert "no paper" not in hall.run("candidates", hall.exam)


def test_each_room_has_its_list_its_papers_in_seat_order_and_spares(hall):
    hall.make("answer_sheets = true", ROSTER, "--spares", 3, "--cribs", "none")
    for kind in ("papers", "sheets"):
        great, annex = (hall.text(f"rooms/{room}-{kind}.pdf") for room in ("Great-Hall", "Annex"))
        order = [great.rindex(who) for who in ("bcm22", "abk11", "spare-1", "spare-3")]
        assert order == sorted(order) and "cdn33" not in great
        assert "cdn33" in annex and "spare-2" in annex and "abk11" not in annex
    assert "9 bcm22 Sample Rook Large print, 25% extra time" in hall.text("attendance.pdf")
    assert hall.text("rooms/Annex-papers.pdf").startswith("Soils Attendance list: Annex")
    seats = hall.write("seats.csv", "Exam number,Room,Desk\n51208,Great Hall,2\n99,Annex,1\n")
    assert "row 3: '99' does not sit" in hall.run("candidates", hall.exam, "--seats", seats)
    assert not (hall.exam / "rooms/Annex-papers.pdf").exists()
    assert "Room Great Hall Seat 2" in hall.text("papers/cdn33.pdf")


def type_size(path):
    with pdfium.PdfDocument(path) as pdf:
        text = pdf[1].get_textpage()
        sizes = [pdfium.raw.FPDFText_GetFontSize(text, index) for index in range(text.count_chars())]
    return max(sizes)


def test_arrangements_are_one_candidates_and_their_paper_is_never_unnamed(hall):
    assert "Did you mean 'cdn33'" in hall.make("unnamed = true", ROSTER, "--large-print", "cdn3", status=1)
    hall.make("unnamed = true", ROSTER, "--large-print", "cdn33", "--cribs", "none")
    assert list(hall.key()) == ["bcm22", "cdn33", "P001"]
    usual, large = (type_size(hall.exam / f"papers/{who}.pdf") for who in ("P001", "cdn33"))
    assert large > 1.2 * usual and "Extra time 25%" in hall.text("papers/bcm22.pdf")
    hall.run("candidates", hall.exam, "--usual-print", "cdn33", "--extra-time", "bcm22=50%")
    assert type_size(hall.exam / "papers/cdn33.pdf") == usual
    assert "Extra time 50%" in hall.text("papers/bcm22.pdf")
    hall.run("candidates", hall.exam, "--only", "bcm22", "--only", "abk11")
    assert list(hall.key()) == ["bcm22", "P001"]


def test_extra_time_on_a_record_is_a_share_of_the_duration_or_the_window():
    opens = datetime(2030, 5, 14, 9, tzinfo=UTC)
    times = {
        "opens": opens,
        "closes": opens + timedelta(hours=2),
        "entitled": {"a": 25, "b": 25},
        "extra": {"b": 5},
    }
    assert [Policy(**times).extra_for(who) for who in "abc"] == [30, 5, 0]
    assert Policy(**times, duration=45).allowed("a") == 57
    assert Policy(**times, kind="homework").deadline("a") == times["closes"]
    assert not Policy(**times, now=opens + timedelta(minutes=140)).is_over()


def test_a_roster_says_how_its_sitting_columns_were_read(hall):
    roster = open_roster(
        hall.write("r.csv", ROSTER.replace("25%", "30").replace(",no,", ",maybe,").replace(",9,", ",10,"))
    )
    assert roster.id_column == "'id'" and "exam number from 'exam number'" in roster.summary()
    assert [notice.split(": ")[1][:18] for notice in roster.notices] == [
        "extra time is '30'",
        "large print is 'ma",
        "seat 10 in Great H",
    ]
    assert open_roster(hall.write("r.csv", "Exam number,Name\n7,A\n8,B\n")).candidates[0].id == "7"
    for repeated in ("70412", "abk11"):
        assert "rows 2 and 3" in hall.make("", ROSTER.replace("30577", repeated), status=1)
