import json

import pypdfium2
import pytest

import quizgen
from quizgen.question.text import number
from quizgen.store.folder import Folder
from tests.samples.tools import contents, graded, make_exam, ok, read_rows, refused, write_paper, write_rows

PAPER = "foundation-engineering"


def roster(folder, ids):
    return write_rows(folder / "class.csv", [["id", "name"], *([each, f"Sample {each}"] for each in ids)])


def key_by_candidate(exam):
    key = {}
    for row in read_rows(exam / "key.csv"):
        key.setdefault(row["candidate"], []).append(row)
    return key


def text_of(pdf):
    return "".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(pdf))


def test_a_seed_repeats_and_a_new_candidate_changes_nobody_elses_paper(tmp_path):
    ids = [f"{n:03}" for n in range(30)]
    keys = []
    for count, (listed, seed) in enumerate([(ids, 1), (["late", *reversed(ids)], 1), (ids, 2)]):
        out = quizgen.generate(
            PAPER, roster=roster(tmp_path, listed), seed=seed, out=tmp_path / str(count), pdf=False
        )
        keys.append(key_by_candidate(out))
    assert len({tuple(row["value"] for row in rows) for rows in keys[0].values()}) == 30
    assert keys[0] == {who: keys[1][who] for who in ids}
    assert all(keys[0][who] != keys[2][who] for who in ids)


@pytest.mark.parametrize("column", ["value", "low", "high"])
@pytest.mark.parametrize(
    "paper", [PAPER, "settlement-and-piles", "footings-and-monopiles", "eurocode-design", "soils-and-walls"]
)
def test_the_key_handed_back_earns_every_numeric_mark(tmp_path, paper, column):
    exam = quizgen.generate(paper, copies=5, seed=1, out=tmp_path / "exam", pdf=False)
    key = key_by_candidate(exam)
    scripts = {who: {row["item"]: row[column] or row["value"] for row in rows} for who, rows in key.items()}
    results = graded(exam, scripts)
    for who, rows in key.items():
        assert results[who]["total"] == pytest.approx(sum(float(row["marks"]) for row in rows))
        assert results[who]["total"] + results[who]["unmarked"] == pytest.approx(results[who]["max"])


def test_a_paper_holds_neither_the_seed_nor_an_answer(tmp_path):
    exam = quizgen.generate(PAPER, copies=1, seed="918273645", out=tmp_path / "exam")
    entry = Folder(exam).load().entries["001"]
    paper, crib = text_of(exam / "papers/001.pdf"), text_of(exam / "cribs/001.pdf")
    answers = [
        number(item.value).text for item in entry.items() if item.kind == "number" and 1 < item.value < 9999
    ]
    # A short number can be an input or a chart's label by chance.
    answers = [answer for answer in answers if len(answer) == 5]
    assert len(answers) > 5
    assert [answer for answer in answers if answer in paper or answer not in crib] == []
    for seed in ("918273645", *(str(question.seed) for question in entry.questions)):
        assert seed not in paper
        assert seed.encode() not in (exam / "papers/001.pdf").read_bytes()


def test_with_no_seed_it_is_128_secret_bits_and_a_second_run_keeps_it(tmp_path):
    paper = write_paper(tmp_path)
    folders = (quizgen.generate(paper, out=tmp_path / name, pdf=False) for name in "aba")
    seeds = [json.loads((folder / "exam.json").read_bytes())["seed"] for folder in folders]
    assert (len(seeds[0]), seeds[0] != seeds[1], seeds[0] == seeds[2]) == (32, True, True)


def test_a_late_candidate_is_added_without_touching_the_rest(tmp_path):
    paper, exam = write_paper(tmp_path, 'template = "box"'), tmp_path / "exam"
    ok("generate", paper, "--roster", roster(tmp_path, "ab"), "--out", exam, "--join")
    before, written = key_by_candidate(exam), (exam / "papers/a.pdf").stat().st_mtime_ns
    filled = write_rows(
        exam / "answer-sheet.csv", [["candidate", "name", "1(a)"], ["a", "", "12"]]
    ).read_bytes()
    assert "Use --add" in refused("generate", paper, "--roster", roster(tmp_path, "c"), "--out", exam)
    result = ok("generate", paper, "--roster", roster(tmp_path, "c"), "--out", exam, "--add")
    assert key_by_candidate(exam) == before | {"c": key_by_candidate(exam)["c"]}
    assert (exam / "papers/a.pdf").stat().st_mtime_ns == written
    assert "Sample c" in text_of(exam / "all-papers.pdf")
    assert ((exam / "answer-sheet.csv").read_bytes(), "has been filled in" in result.stderr) == (filled, True)


def test_a_new_cover_is_printed_on_the_same_papers(tmp_path):
    exam = quizgen.generate(write_paper(tmp_path, 'template = "box"'), out=tmp_path / "exam")
    key = (exam / "key.csv").read_bytes()
    quizgen.generate(write_paper(tmp_path, 'template = "box"', head='time_allowed = "Nine hours"'), out=exam)
    assert "Nine hours" in text_of(exam / "papers/001.pdf")
    assert (exam / "key.csv").read_bytes() == key


def test_bad_input_changes_nothing_on_disk(tmp_path):
    exam = make_exam(tmp_path)
    twice = roster(tmp_path, "aba")
    before = contents(tmp_path)
    assert "another seed" in refused(
        "generate", tmp_path / "paper.toml", "--copies", 3, "--seed", 2, "--out", exam
    )
    assert "another paper" in refused("generate", PAPER, "--copies", 3, "--out", exam)
    new = tmp_path / "new"
    assert f"Did you mean '{PAPER}'" in refused("generate", "foundation-enginering", "--out", new)
    assert "class.csv" in refused("generate", PAPER, "--roster", twice, "--out", new)
    assert "20,000" in refused("generate", PAPER, "--copies", 10**9, "--out", new)
    assert "not both" in refused("generate", PAPER, "--copies", 1, "--roster", twice, "--out", new)
    assert "cannot be written" in refused("generate", PAPER, "--no-pdf", "--out", twice / "inside")
    assert (contents(tmp_path), new.exists()) == (before, False)


def test_awkward_ids_stay_in_the_folder_and_apart(tmp_path):
    ids = [
        "../x",
        "CON",
        "nul.txt",
        "a/b",
        "a_b",
        "a\\b",
        "O'Neil & Søn_#1",
        '#read("x")',
        "\\input{x}",
        "=1+1",
    ]
    ids += ["王小明", "محمد", "ab", "AB", "007", "7", "x.", ".", "é", "e\u0301x"]
    exam = tmp_path / "deep" / "exam"
    quizgen.generate(write_paper(tmp_path), roster=roster(tmp_path, ids), out=exam)
    papers = list((exam / "papers").iterdir())
    assert len({path.name.casefold() for path in papers}) == len(ids)
    assert not [path for path in papers if path.name.split(".")[0].upper() in ("CON", "NUL", "")]
    assert not [path for path in tmp_path.rglob("*.pdf") if path.parent.parent != exam]
    assert {"007.pdf", "7.pdf", "ab.pdf", "王小明.pdf"} <= {path.name for path in papers}
    assert not [who for who in key_by_candidate(exam) if who.startswith("=")]
    marks = quizgen.grade(exam, exam / "key.csv")
    assert {script.candidate: script.total for script in marks.scripts} == dict.fromkeys(ids, 7)
