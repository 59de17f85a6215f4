"""The README and each guide, followed as they are written."""

import re
import shlex
import subprocess
import sys
import zipfile
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import openpyxl
import pypdfium2
import pytest

from quizgen.assessment.candidate import Candidate
from tests.homework.driver import HomeworkDriver
from tests.lms.test_assignment import worksheet
from tests.samples.tools import graded, ok, read_rows, write_rows
from tests.scanning.scripts import ScanDriver

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
BLOCK = re.compile(r"(?:^`([^`\n]+)`:\n\n)?^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_rows(Path("class.csv"), [["id", "name"], ["s1", "Sample One"], ["0417", "Sample Two"]])


def follow(page):
    """Save the page's named files, run its commands, and check any output that it shows. Gives them all."""
    commands, printed = [], ""
    for name, language, body in BLOCK.findall(page.read_text(encoding="utf-8")):
        if name:
            Path(name).write_text(body, encoding="utf-8")
        elif language == "sh":
            lines = [shlex.split(line, comments=True) for line in body.replace("\\\n", "").splitlines()]
            ours = [words[1:] for words in lines if words[:1] == ["quizgen"]]
            printed = "".join(map(run, ours))
            commands += [words[0] for words in ours]
        elif language == "text":
            assert body in printed
    return commands


def run(arguments):
    if "answers.xlsx" in arguments and not Path("answers.xlsx").exists():
        write_the_key_as_answers()
    return start_and_stop(arguments) if arguments[0] in ("course", "serve") else ok(*arguments).stdout


def write_the_key_as_answers():
    book = openpyxl.Workbook()
    book.active.append(["candidate", "item", "answer"])
    for row in read_rows(Path("exam/key.csv")):
        book.active.append([row["candidate"], row["item"], row["value"]])
    book.save("answers.xlsx")


def start_and_stop(arguments):
    """A server must say where it is on this machine, and answer there."""
    quiet = ["--no-browser"] if arguments[0] == "course" else []
    command = [sys.executable, "-m", "quizgen", *arguments, "--port", "0", *quiet]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            found = (re.search(r"http://127\.0\.0\.1:\d+", line) for line in server.stdout)
            address = next(filter(None, found))[0]
            with build_opener(ProxyHandler({})).open(f"{address}/static/site.css", timeout=60) as reply:
                assert reply.status == 200
        finally:
            server.terminate()
    return address


def text_of(path):
    return "".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(path))


def test_the_readme():
    assert follow(ROOT / "README.md") == ["course", "list", "generate", "grade", "feedback", "practice"]
    assert "Sample One" in text_of("exam/feedback/s1.pdf")


def test_the_tutorial_leads_from_an_empty_folder_to_a_marked_class(tmp_path):
    follow(DOCS / "authoring/tutorial.md")
    verdicts = [item["verdict"] for item in graded(tmp_path / "exam")["s2"]["items"].values()]
    assert verdicts[:2] == ["wrong", "carried"]
    assert "Follows from your 1(a)" in text_of("exam/feedback/s2.pdf")


def test_a_lab_report_goes_from_its_data_to_its_marks(tmp_path):
    assert follow(DOCS / "guides/lab-work.md")[:4] == ["check", "generate", "data", "grade"]
    marks = {who: (script["total"], script["final"]) for who, script in graded(tmp_path / "lab").items()}
    assert marks == {"s1": (7, True), "0417": (8, True)}
    assert "Test,Wet mass (g),Dry mass (g)" in Path("lab/data/s1.csv").read_text(encoding="utf-8-sig")
    assert "1.85" in text_of("lab/feedback/s1.pdf") and "1.864" not in text_of("lab/feedback/s1.pdf")


def test_a_printed_exam(tmp_path):
    follow(DOCS / "guides/printed-exam.md")
    assert "Sample Two" in text_of("exam/all-papers.pdf")
    assert graded(tmp_path / "exam")["s1"]["items"]["1(a)(i)"]["reason"] == "The method is right"


def test_an_exam_in_a_hall():
    follow(DOCS / "guides/exam-hall.md")
    assert {row["candidate"] for row in read_rows(Path("final/key.csv"))} == {
        "ab123",
        "cd456",
        "ef789",
        "P001",
        "spare-2",
    }
    assert len(list(Path("final/rooms").iterdir())) == 4


def test_scanning(tmp_path, monkeypatch):
    monkeypatch.setattr("quizgen.operations.demo_scan.ROSTER", tmp_path / "class.csv")
    pile = ScanDriver(tmp_path, copies=2)
    pile.page(who="001").picture.save("copier.pdf", resolution=200)
    Path("photos").mkdir()
    pile.page(who="002").picture.save("photos/1.jpg")
    assert "scan" in follow(DOCS / "guides/scanning.md")
    assert pile.accepted("001") == pile.accepted("002") != {}


def test_an_online_exam():
    assert follow(DOCS / "guides/online-exams.md") == ["course"]


def test_an_exam_without_a_course():
    follow(DOCS / "reference/serve.md")
    assert "https://exams.example.org/" in Path("exam/links.csv").read_text(encoding="utf-8-sig")


def test_a_course():
    assert follow(DOCS / "guides/course.md") == ["course"] * 3
    assert Path("soils/course.json").is_file()


def test_homework(tmp_path):
    week = HomeworkDriver(tmp_path, [Candidate("ab123", "Sample One", "one@example.org")])
    week.set()
    for attempt in (1, 2):
        week.submit("ab123", attempt, {"1(a)": "1"})
    follow(DOCS / "guides/homework.md")
    assert graded(tmp_path / "soils/assessments/week-1")["ab123"]["total"] == 2


def test_an_lms():
    worksheet(Path("worksheet.csv"), anonymous=False)
    with zipfile.ZipFile("submissions.zip", "w") as archive:
        archive.writestr("Participant_4_assignsubmission_file/answers.csv", "item,answer\n2(a)(i),0.9\n")
    assert follow(DOCS / "guides/lms.md").count("export") == 2
    assert all(map(zipfile.is_zipfile, ["quiz.zip", "exam/moodle-papers.zip", "exam/moodle-feedback.zip"]))
    assert len(read_rows(Path("exam/gradebook-worksheet.csv"))) == 4


def test_every_link_in_the_manual_leads_somewhere():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
        return {re.sub(r"[^\w\- ]", "", each).lower().replace(" ", "-") for each in headings}

    broken = []
    for page in [ROOT / "README.md", *DOCS.rglob("*.md"), *ROOT.glob("training/*.md")]:
        words = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
        for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", words):
            target = page.parent / file if file else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {file}#{anchor}")
    assert broken == []


def test_the_example_paper_file_generates(tmp_path):
    example = BLOCK.search((DOCS / "reference/paper-file.md").read_text(encoding="utf-8"))[3]
    (tmp_path / "paper.toml").write_text(example, encoding="utf-8")
    ok("generate", tmp_path / "paper.toml", "--copies", 8, "--no-pdf", "--out", tmp_path / "exam")
    assert {each["max"] for each in graded(tmp_path / "exam", None, tmp_path / "exam/key.csv").values()} == {
        50
    }
