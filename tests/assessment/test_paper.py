import pytest

from quizgen import QuizgenError, limits
from quizgen.assessment.assemble import assemble, open_paper
from quizgen.assessment.candidate import Candidate
from quizgen.assessment.paper import read_paper
from tests.samples.tools import BOX, write_paper


def entries(folder, *questions, count=1, head=""):
    paper, bank = open_paper(write_paper(folder, *questions, head=head))
    return assemble(paper, bank, "seed", [Candidate(str(n)) for n in range(count)])


def bands(folder, question, head=""):
    items = entries(folder, question, head=head)[0].items()
    return [tuple(map(float, item.band())) for item in items if item.kind == "number"]


@pytest.mark.parametrize(
    ("head", "question", "message"),
    [
        ("titel = 'x'", BOX, "unknown key 'titel'. Did you mean 'title'"),
        ("", 'templat = "box"', "question 1: unknown key 'templat'. Did you mean 'template'"),
        ("", 'template = "bxo"', "question 1: There is no template 'bxo'. Did you mean 'box'"),
        ("", BOX + "choose = 1", "belongs to the whole paper"),
        ("", "template = box", "not valid TOML.*line 5"),
        ("", BOX + "marks = -1", "'marks' is -1, but it should be greater than 0"),
        ("", BOX + 'pool = ["box"]', "exactly one of"),
        ("", 'template = "box"\nset = { widht = 1 }', "Did you mean 'width'"),
        ("", 'pool = ["box", "chart"]', "different marks.*Add marks"),
        ("", 'topic = "shape"', "Did you mean 'shapes'"),
        ("", BOX + 'tolerances = { aera = "1%" }', "no numeric item 'aera'"),
        ("", BOX + 'tolerances = { area = "1 kN" }', "does not fit an answer in m"),
        ("", BOX + 'drop = ["1(z)"]', "no item '1.z.'"),
        ("tolerance = '0.05'", BOX, "fits no answer's unit"),
        ("tolerance = 'loose'", BOX, "not a tolerance"),
        ("choose = 2", BOX, "needs as many questions"),
        ('carried_share = "0.5"', BOX, "is the text '0.5'. Write a number, with no quotes"),
        ("", 'template = "BOX"', "Did you mean 'box'"),
        ("format = 2", BOX, "newer quizgen"),
    ],
)
def test_a_bad_paper_is_refused_with_its_file_cause_and_cure(tmp_path, head, question, message):
    with pytest.raises(QuizgenError, match=f"paper.toml.*{message}"):
        open_paper(write_paper(tmp_path, question, head=head))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_a_paper_reads_however_it_was_saved(tmp_path, encoding, ending):
    lines = [
        'title = "Géotechnique"',
        "date = 2027-05-04",
        "time_allowed\xa0=\xa090",
        "[[question]]",
        'template = "box"',
    ]
    (tmp_path / "paper.toml").write_bytes(ending.join(lines).encode(encoding))
    paper = read_paper(tmp_path / "paper.toml")
    assert (paper.title, paper.date, paper.time_allowed) == ("Géotechnique", "4 May 2027", "90 minutes")


@pytest.mark.parametrize(
    ("content", "message"),
    [(b'\ntitle = "G\xe9o"', "line 2.*UTF-8"), (b"#" * (limits.PAPER_BYTES + 1), "over")],
    ids=["code page", "size"],
)  # fmt: skip
def test_a_paper_that_cannot_be_read_for_certain_is_refused(tmp_path, content, message):
    (tmp_path / "paper.toml").write_bytes(content)
    with pytest.raises(QuizgenError, match=message):
        read_paper(tmp_path / "paper.toml")


@pytest.mark.parametrize("marks", [25, 7, 3.33, 0.5])
def test_rescaled_marks_and_rubrics_add_up(tmp_path, marks):
    for name in ("box", "chart"):
        question = entries(tmp_path, f'template = "{name}"\nmarks = {marks}')[0].questions[0]
        assert question.marks == marks
        assert all(item.marks > 0 for item in question.items)
        for item in question.items:
            assert item.automatic or sum(point.marks for point in item.rubric) == pytest.approx(item.marks)


def test_the_nearest_tolerance_wins(tmp_path):
    assert bands(tmp_path, BOX, "tolerance = '5%'") == [(38, 42), (190, 210), (3800, 4200)]
    question = BOX + "tolerance = '1%'\ntolerances = { area = '1 m2', '1(b)(ii)' = '1 sf' }"
    assert bands(tmp_path, question, "tolerance = '5%'") == [(39, 41), (198, 202), (3500, 4500)]
    assert bands(tmp_path, BOX, "tolerance = '0.01 MN'") == [(39.2, 40.8), (196, 204), (3990, 4010)]


def test_a_broad_tolerance_never_narrows_a_chart_reading(tmp_path):
    chart = 'template = "chart"\n'
    assert bands(tmp_path, chart, "tolerance = '1%'")[0] == (0.36, 0.44)
    assert bands(tmp_path, chart, "tolerance = '20%'")[0] == (0.32, 0.48)
    assert bands(tmp_path, chart + "tolerances = { factor = '1%' }")[0] == (0.396, 0.404)


def test_pools_give_different_questions_of_equal_marks_and_none_twice(tmp_path):
    pools = ['topic = "shapes"\nmarks = 12\nset = { load = 500 }', 'pool = ["box", "chart"]\nmarks = 12']
    drawn = entries(tmp_path, *pools, count=20)
    assert {tuple(each.template for each in entry.questions) for entry in drawn} == {
        ("box", "chart"),
        ("chart", "box"),
    }
    assert {sum(question.marks for question in entry.questions) for entry in drawn} == {24}


def test_one_paper_for_the_whole_class(tmp_path):
    first, second = entries(tmp_path, 'template = "box"', count=2, head="same_paper = true")
    assert first.questions == second.questions
    first, second = entries(tmp_path, 'template = "box"', count=2)
    assert first.questions[0].inputs != second.questions[0].inputs
