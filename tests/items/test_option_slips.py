"""An option's own feedback, from the template to the report and the exports."""

import json
from html import unescape

import pytest

from quizgen import template
from quizgen.errors import QuizgenError
from quizgen.intake.answer import Answer
from quizgen.marking.judge import mark_question
from quizgen.practice.exercise import Exercise
from quizgen.practice.visibility import Visibility
from quizgen.question.loading.bank import load_bank
from quizgen.question.question import Slip
from quizgen.question.runs.sampling import draw
from quizgen.store.folder import Folder
from quizgen.web.app import create_app
from tests.analysis.classes import pdf_words
from tests.homework.driver import HomeworkDriver
from tests.lms.exporting import exported, markers, shares
from tests.samples.tools import graded, ok, refused, write_paper
from tests.web.driver import Visitor, text_of

GROUND = """# Ground
@fixed
@choice finest (1 mark)
  shuffle
  - [x] clay
  - [ ] sand
    slip: Its grains can be seen,
      at #1 ~ {2} & more.
  - [ ] gravel

@select soils (2 marks)
  - [x] peat
    slip: Organic ground counts.
  - [x] silt
  - [ ] steel
    slip: That is made.
  - [ ] glass
    slip: That is made.
  - [ ] oak
"""
SEEN, ORGANIC, MADE = "Its grains can be seen, at #1 ~ {2} & more.", "Organic ground counts.", "That is made."


@pytest.fixture(scope="module")
def bank(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bank")
    (folder / "ground.md").write_text(GROUND)
    return folder


@pytest.fixture(scope="module")
def exam(bank, tmp_path_factory):
    folder = tmp_path_factory.mktemp("slips")
    paper, out = write_paper(folder, 'template = "ground"', bank=bank), folder / "exam"
    ok("generate", paper, "--copies", 3, "--seed", 1, "--out", out)
    scripts = {
        "001": ("sand", "silt, steel"),
        "002": ("sand", "peat, silt, steel, glass"),
        "003": ("clay", ""),
    }
    graded(out, {who: dict(zip(("1(a)", "1(b)"), own, strict=True)) for who, own in scripts.items()})
    return out


def question(write):
    return template("sample", title="Sample", fixed=True)(write)


def test_the_stored_exam_gives_each_misjudged_option_its_feedback_and_no_marks(exam):
    first, second, third = (each["items"] for each in graded(exam).values())
    finest, soils = Folder(exam).load().entry("001").items()
    assert [first["1(a)"][each] for each in ("verdict", "marks")] == ["wrong", 0]
    assert first["1(a)"]["reason"].split() == f"({finest.letter('sand')}) {SEEN}".split()
    told = " ".join(first["1(b)"]["reason"].split())
    assert f"({soils.letter('peat')}) {ORGANIC}" in told and f"({soils.letter('steel')}) {MADE}" in told
    assert (first["1(b)"]["marks"], second["1(b)"]["marks"]) == (0.3333, 0.6667)
    assert ORGANIC not in second["1(b)"]["reason"]
    assert [each["reason"] for each in third.values()] == ["", ""]


def test_the_crib_has_all_the_feedback_a_student_their_own_and_the_paper_none(exam):
    ok("feedback", exam)
    paper, crib, own = (
        pdf_words((exam / kind / "002.pdf").read_bytes()) for kind in ("papers", "cribs", "feedback")
    )
    assert f"peat, if missed: {ORGANIC}" in crib and f"steel: {MADE}" in crib
    assert [each in own for each in ("Its grains", MADE, "Partly right", ORGANIC)] == [True] * 3 + [False]
    assert not any(each in paper for each in ("Its grains", MADE, ORGANIC, "slip"))


def test_the_report_counts_scripts_by_feedback_whatever_the_letters(exam):
    items = json.loads(ok("report", exam, "--json").stdout)["statistics"]["questions"][0]["items"]
    assert [each["slips"] for each in items] == [{SEEN: 2}, {MADE: 2, ORGANIC: 1}]


def test_options_with_no_feedback_are_stored_as_before(tmp_path):
    (tmp_path / "plain.md").write_text("# Plain\n@choice c = yes (1 mark)\n")
    paper = write_paper(tmp_path, 'template = "plain"', bank=tmp_path)
    ok("generate", paper, "--copies", 1, "--no-pdf", "--out", tmp_path / "exam")
    assert "slips" not in json.loads((tmp_path / "exam/exam.json").read_bytes())["items"][0]


@pytest.mark.parametrize("seed", range(12))
def test_feedback_follows_its_option_through_shuffling_and_sampling(seed):
    def write(q):
        size = q.given("size", 7)
        slips = {f"Not {n} but {{{{ size }}}}.": n for n in range(1, 7)}
        q.choice("one", size, [*range(1, 7), size], marks=1, shuffle=True, show=3, slips=slips)
        q.select("some", [1, 2, 3], [4, 5, 6], marks=1, show=4, slips=slips)

    variant = draw(question(write), seed).variant
    one, some = variant.items
    for option in {*one.options} - {"7"}:
        typed = {one.label: Answer(one.letter(option)), some.label: Answer(some.spelling(some.options))}
        chosen, ticked = mark_question(variant, None, typed)
        assert chosen.slips == (f"Not {option} but 7.",)
        assert ticked.slips == tuple(f"Not {n} but 7." for n in some.options if int(n) > 3)
    assert (len(one.slips), len(some.slips)) == (2, 4)


def test_an_option_that_follows_from_the_students_own_number_gets_none():
    def write(q):
        load = q.answer("load", 10, marks=1)
        q.choice("safe", load < 12, marks=1, judges="load", slips={"Compare it with 12.": "no"})
        limits = {"five": 5, "twelve": 12, "thirteen": 13, "ninety": 90}
        over = [name for name, limit in limits.items() if load > limit]
        slips = {f"Look at {name}.": name for name in limits}
        q.select("over", over, [name for name in limits if name not in over], marks=1, slips=slips)

    exercise = Exercise(question(write), 1)
    marks = exercise.mark({"load": "15", "safe": "no", "over": "twelve, thirteen"})
    assert (marks["safe"].verdict, marks["safe"].slips) == ("carried", ())
    assert marks["over"].slips == ("Look at five.",)
    assert exercise.mark({"load": "10", "safe": "no"})["safe"].slips == ("Compare it with 12.",)


def test_a_hidden_option_that_prints_like_the_key_lends_it_no_feedback():
    def write(q):
        q.choice("c", 4, [4, 2 * 2, 8, 9], marks=1, show=2, slips={"Doubled.": 2 * 2, "Cubed.": 8})

    found = set()
    for seed in range(8):
        try:
            found.update(draw(question(write), seed).variant.items[0].slips)
        except QuizgenError as error:
            assert "stands twice" in str(error)
    assert found == {("8", "Cubed.")}


def test_practice_tells_it_and_a_selection_is_still_partly_right(bank):
    student = Visitor(create_app(bank=[bank]))
    assert MADE not in student.get("/practice/q/ground/1").text
    said = text_of(student.post("/practice/q/ground/1", {"answer-0": "sand", "answer-1": "silt"}))
    assert [each in said for each in ("Its grains", "Partly right", ORGANIC, MADE)] == [True] * 3 + [False]


def test_homework_holds_it_back_with_the_verdict(tmp_path):
    week = HomeworkDriver(tmp_path)
    (week.campus.course.questions / "ground.md").write_text(GROUND)
    week.campus.make("Week 2", "homework", "ground", published=False)
    week.set("week-2")
    week.url = lambda who, attempt="": f"{week.campus.link(who)}/homework/week-2/{attempt}".rstrip("/")
    said = week.submit("s1", 1, {"1(a)": "sand", "1(b)": "silt"})
    assert "Held back" in said and "Its grains" not in said and ORGANIC not in said
    week.set("week-2", days=-1)
    said = week.student.words(week.url("s1", 1))
    assert "Its grains" in said and ORGANIC in said


def test_feedback_that_names_a_held_answer_is_held_too():
    def write(q):
        q.word("sense", "sagging", marks=1)
        q.choice("safe", True, marks=1, slips={"It is sagging.": "no"})

    exercise = Exercise(question(write), 1)
    exercise.visibility = Visibility.over(exercise.variant, frozenset({"safe"}))
    assert exercise.mark({"safe": "no"})["safe"].slip == ""
    assert exercise.visibility.working(exercise.variant.item("safe"), exercise.blocks[-1])[0].slips == ()


@pytest.mark.parametrize("form", ["mbz", "moodle", "qti"])
def test_an_export_gives_a_wrong_option_native_feedback(bank, tmp_path, form):
    read, _ = exported(tmp_path, form, 'template = "ground"', options=("--bank", bank))
    finest, soils = markers(read, form)

    def told(marker, option):
        if form == "qti":
            return unescape(marker.comment(option).removeprefix("<div>").removesuffix("</div>"))
        return unescape(next(feedback for _, answer, feedback in marker.answers if answer == option))

    assert [told(finest, each) for each in ("sand", "clay")] == [SEEN, ""]
    assert [told(soils, each) for each in ("steel", "glass", "oak", "peat")] == [MADE, MADE, "", ""]
    assert shares(finest, "sand", "clay") == [0, 1]
    if form == "qti":
        assert f"peat: {ORGANIC}" in soils.solution


@pytest.mark.parametrize(
    ("slips", "message"),
    [
        ({"no": "It is safe."}, "The feedback comes first"),
        ({"Unsafe.": "maybe"}, "'maybe', which is not an option"),
        ({"Unsafe.": False}, "names the option itself"),
        ({"Unsafe.": Slip("no", 1.5)}, "a share from 0 to 1"),
        ({"One.": "no", "Two.": "no"}, "has two slips"),
        ({" ": "no"}, "has no feedback"),
        (["no"], "maps words to values"),
    ],
)
def test_an_authors_mistake_in_python_is_named(slips, message):
    with pytest.raises(QuizgenError, match=message):
        draw(question(lambda q: q.choice("safe", True, marks=1, slips=slips)), 1)


@pytest.mark.parametrize(
    ("below", "message"),
    [
        ("  slip: Why.", "Indent it further"),
        ("    - slip: Why.", "takes no dash"),
        ("    slip (half): Why.", "give the share"),
        ("    slip: One.\n    slip: Two.", "takes one slip"),
        ("    slip:", "takes one slip"),
    ],
)
def test_an_authors_mistake_in_markdown_is_named(tmp_path, below, message):
    (tmp_path / "bad.md").write_text(f"# Bad\n@choice c (1 mark)\n  - [x] this\n  - [ ] that\n{below}\n")
    assert message in " ".join(refused("show", "bad", "--bank", tmp_path).split())


def test_a_condition_with_two_plain_options_takes_slips(tmp_path):
    (tmp_path / "two.md").write_text(
        "# Two\n@choice c = 1 < 2 (1 mark)\n  - less\n  - more\n    slip: Count.\n"
    )
    (item,) = draw(load_bank([tmp_path]).template("two"), 1).variant.items
    assert (item.options, item.slips) == (("less", "more"), (("more", "Count."),))
