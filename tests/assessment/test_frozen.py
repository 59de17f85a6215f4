"""An exam keeps its own copy of its templates, and runs it only for those who trust it."""

import json
import shutil

import pytest

from quizgen.question.loading.bank import Source, load_bank
from quizgen.question.loading.importing import Tree
from quizgen.question.loading.required_files import needed_files
from quizgen.question.runs.reproduces_key import faithful_blocks
from quizgen.store.folder import Folder
from quizgen.store.opening import read_exam
from tests.samples.tools import BANK, RIGHT, contents, graded, make_exam, ok, read_rows, refused, write_rows

CARRIED = {"1(a)": "52", "1(b)(i)": "260"}
HEAD = (
    "from pathlib import Path\nfrom quizgen import between, one_of, template\nHERE = Path(__file__).parent\n"
)


@pytest.fixture(autouse=True)
def become(tmp_path, monkeypatch):
    """Become a user who has trusted nothing."""

    def user(name):
        monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / name))

    user("lecturer")
    return user


@pytest.fixture
def bank(tmp_path):
    """The sample templates, which leave a sign whenever they are run."""
    folder = shutil.copytree(BANK, tmp_path / "bank")
    with (folder / "shapes.py").open("a", encoding="utf-8") as file:
        file.write(f"open({str(tmp_path / 'ran')!r}, 'w').close()\n")
    return folder


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def frozen_files(exam):
    return {"/".join(path.parts[2:]) for path in contents(exam / "frozen-templates")}


def carried(exam, *options):
    return graded(exam, {"001": CARRIED}, *options)["001"]["items"]["1(b)(i)"]["verdict"]


def test_a_colleague_runs_nothing_until_they_trust_it(tmp_path, bank, become):
    exam = shutil.copytree(make_exam(tmp_path, bank=bank), tmp_path / "sent" / "exam")
    assert carried(exam) == "carried"
    become("colleague")
    (tmp_path / "ran").unlink()
    # A mark that was given stands. A new script can be marked only against the key.
    assert carried(exam) == "carried"
    later = graded(exam, {"002": RIGHT, "003": CARRIED}, "--add")
    assert (later["002"]["total"], later["003"]["items"]["1(b)(i)"]["verdict"]) == (7, "review")
    assert "--trust" in ok("grade", exam).stderr
    assert "--trust" in refused("regrade", exam, "--drop", "1(a)")
    ok("feedback", exam, "--candidate", "001")
    assert not (tmp_path / "ran").exists()
    shutil.rmtree(bank)
    assert (carried(exam, "--trust"), carried(exam)) == ("carried", "carried")
    assert "own copy of 'box'" in ok("regrade", exam, "--drop", "1(a)").stderr
    become("third")
    assert "--trust" in ok("grade", exam).stderr


def test_naming_a_folder_with_the_same_files_is_trust_enough(tmp_path, bank, become):
    exam = make_exam(tmp_path, bank=bank)
    become("colleague")
    assert (carried(exam, "--bank", BANK), carried(exam, "--bank", bank)) == ("review", "carried")


def test_a_bundled_edition_needs_no_trust_but_a_claim_to_be_one_is_not_believed(tmp_path, bank, become):
    ok("generate", "compaction", "--no-pdf", "--out", tmp_path / "bundled")
    exam = make_exam(tmp_path, bank=bank)
    become("colleague")
    assert list(read_exam(Folder(tmp_path / "bundled"))[1].templates) == ["compaction"]
    stored = (exam / "exam.json").read_text(encoding="utf-8")
    assert '"bundled":false' in stored
    (exam / "exam.json").write_text(stored.replace('"bundled":false', '"bundled":true'), encoding="utf-8")
    assert carried(exam) == "review"
    (exam / "exam.json").write_text(stored.replace("own-1/shapes.py", "own-1/../../x.py"), encoding="utf-8")
    assert "damaged" in refused("grade", exam)


def test_an_altered_copy_is_never_run_and_is_put_back_from_the_same_files(tmp_path, bank):
    exam = make_exam(tmp_path, bank=bank)
    (copy,) = exam.rglob("shapes.py")
    source = copy.read_bytes()
    moved = bank.rename(tmp_path / "moved")
    copy.write_bytes(source.replace(b"\n", b"\r\n"))
    assert carried(exam) == "carried"
    copy.write_bytes(source + b"# edited\n")
    (tmp_path / "ran").unlink()
    assert (carried(exam, "--trust"), (tmp_path / "ran").exists()) == ("carried", False)
    assert "has been altered" in ok("grade", exam).stderr
    shutil.rmtree(exam / "frozen-templates")
    assert (carried(exam, "--bank", moved), copy.read_bytes()) == ("carried", source)


def test_late_candidates_and_reprints_come_from_the_copy(tmp_path, bank):
    (tmp_path / "whole").mkdir()
    whole = make_exam(tmp_path / "whole", 'topic = "shapes"\nmarks = 10', copies=9, bank=bank)
    exam = make_exam(tmp_path, 'topic = "shapes"\nmarks = 10', copies=1, bank=bank)
    shutil.rmtree(bank)
    ok("generate", tmp_path / "paper.toml", "--copies", 9, "--no-pdf", "--out", exam)
    assert read_rows(exam / "key.csv") == read_rows(whole / "key.csv")
    assert {row["template"] for row in read_rows(exam / "key.csv")} == {"box", "chart"}


def test_helpers_and_named_files_are_copied_and_nothing_else(tmp_path):
    source = """import sys
sys.path.insert(0, str(HERE))
import loose_helper
from ._units import factor

@template("log", title="A log")
def log(q):
    soil = q.given("soil", one_of("clay", "sand"))
    depth = float((HERE / f"{soil}.csv").read_text()) + float((HERE / "logs" / "bh1.txt").read_text())
    q.answer("depth", depth * factor() * loose_helper.ONE, "m", marks=1)
    PICTURE = f"site-{soil}.png"
"""
    needed = {"log.py": HEAD + source, "loose_helper.py": "ONE = 1", "clay.csv": "1", "sand.csv": "2"}
    needed |= {"_units.py": "def factor():\n    from ._deep.two import TWO\n    return TWO"}
    needed |= {"_deep/two.py": "TWO = 2", "logs/bh1.txt": "10", "site-clay.png": "", "site-sand.png": ""}
    others = dict.fromkeys(["class.csv", "answers.csv", "scan.png", "_unused.py", "logs/notes.docx"], "")
    others |= {"old/exam.json": "", "old/clay.csv": "", "old/log.py": needed["log.py"]}
    bank = write(tmp_path / "bank", needed | others)
    with (bank / "site-huge.png").open("wb") as file:
        file.truncate(21_000_000)
    exam = make_exam(tmp_path, 'template = "log"', copies=1, bank=bank)
    assert frozen_files(exam) == needed.keys()
    shutil.rmtree(bank)
    ok("generate", tmp_path / "paper.toml", "--copies", 9, "--no-pdf", "--out", exam)
    assert {float(row["value"]) for row in read_rows(exam / "key.csv")} == {22, 24}


def test_a_template_that_cannot_be_frozen_says_so_and_runs_from_its_folder(tmp_path):
    source = """@template("far", title="Far")
def far(q):
    a = q.answer("a", float((HERE.parent / "far.txt").read_text()), marks=1)
    q.answer("b", 7 * a, marks=1)
"""
    write(tmp_path, {"bank/far.py": HEAD + source, "far.txt": "10"})
    made = ok("generate", tmp_path / "bank/far.py", "--no-pdf", "--out", tmp_path / "exam")
    assert ("'far' is not frozen" in made.stderr, "far.txt" in made.stderr) == (True, True)
    assert graded(tmp_path / "exam", {"001": {"1(a)": "12", "1(b)": "84"}})["001"]["total"] == 1
    write(tmp_path, {"far.txt": "12"})
    assert "no longer gives the stored answers" in ok("grade", tmp_path / "exam").stderr


def test_an_exam_made_in_the_folder_of_its_templates_is_not_taken_for_more_of_them(bank):
    for out in (bank, bank / "resit"):
        ok("generate", "box", "--bank", bank, "--no-pdf", "--out", out)
    assert load_bank([bank]).own == {"box", "chart", "value"}


def test_a_data_section_that_two_copies_share_is_one_section(tmp_path):
    live = load_bank()
    name, source = next((name, each) for name, each in live.sources.items() if live.templates[name].data)
    own = source.tree.read(source.file).decode().replace(f'"{name}"', '"my-copy"')
    bank = write(tmp_path / "bank", {"mine.py": own})
    exam = make_exam(tmp_path, f'template = "{name}"', 'template = "my-copy"', copies=1, bank=bank)
    frozen = read_exam(Folder(exam))[1].templates
    assert frozen[name].data == frozen["my-copy"].data != live.templates[name].data


def test_every_bundled_template_works_from_a_copy_of_its_own(tmp_path):
    live = load_bank()
    paper = "".join(f'[[question]]\ntemplate = "{name}"\n' for name in live.templates)
    write(tmp_path, {"all.toml": f'title = "All"\n{paper}'})
    ok("generate", tmp_path / "all.toml", "--no-pdf", "--out", tmp_path / "exam")
    exam, frozen = read_exam(Folder(tmp_path / "exam"))
    assert (
        [
            v.template
            for v in exam.entries["001"].questions
            if not faithful_blocks(frozen.template(v.template), v)
        ]
    ) == []
    assert "question_bank/_editions/1.zip" not in needed_files(live.sources.values())


def test_a_question_with_no_code_takes_the_pictures_that_it_shows(tmp_path):
    text = "![A site](<pictures/site plan.png>) and ![A log](log-{{ soil }}.svg), for the class."
    shown = ["pictures/site plan.png", "log-clay.svg"]
    write(tmp_path, {"site.md": text} | dict.fromkeys([*shown, "pictures/other.png", "class.csv"], ""))
    needed = needed_files([Source(Tree("own-1", tmp_path), "site.md", ())])
    assert needed.keys() == {f"own-1/{file}" for file in ("site.md", *shown)}


def test_naming_one_file_runs_none_of_its_neighbours(tmp_path, bank):
    write(
        bank, {"one.py": HEAD + "@template('one', title='One')\ndef one(q):\n    q.answer('a', 3, marks=1)\n"}
    )
    ok("generate", bank / "one.py", "--no-pdf", "--out", tmp_path / "exam")
    write(bank, {"one.py": (bank / "one.py").read_text().replace("'a', 3", "'a', 4")})
    assert "one.py has changed" in ok("grade", tmp_path / "exam").stderr
    ok("regrade", tmp_path / "exam")
    assert (read_rows(tmp_path / "exam/key.csv")[0]["value"], (tmp_path / "ran").exists()) == ("4", False)


def test_one_template_is_a_paper(tmp_path, bank):
    exam = tmp_path / "exam"
    ok("generate", "box", "--bank", bank, "--copies", 2, "--no-pdf", "--out", exam)
    assert json.loads((exam / "exam.json").read_bytes())["paper"]["title"] == "A box"
    assert "holds the templates box, chart and value" in refused(
        "generate", bank / "shapes.py", "--out", tmp_path / "x"
    )
    assert "Did you mean 'compaction'" in refused("generate", "compacton", "--out", tmp_path / "x")
    assert "another paper" in refused("generate", "chart", "--bank", bank, "--copies", 2, "--out", exam)
    shutil.rmtree(bank)
    late = write_rows(tmp_path / "late.csv", [["id"], ["late"]])
    ok("generate", "box", "--roster", late, "--add", "--no-pdf", "--out", exam)
    assert {row["candidate"] for row in read_rows(exam / "key.csv")} == {"001", "002", "late"}
