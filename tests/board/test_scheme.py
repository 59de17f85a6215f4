"""Reading a scheme, its page, and the rules that the module of twelve does not reach."""

import io
from decimal import Decimal

import pytest

from quizgen.assessment.adjustments import Circumstance
from quizgen.course.board.course_mark import Work, course_mark
from quizgen.course.board.scheme_file import SchemeError, load_scheme, read_scheme
from tests.board.driver import SCHEME
from tests.course.driver import CourseDriver, words
from tests.samples.tools import ok, refused

KNOWN = ["sheet-1", "sheet-2", "sheet-3", "final", "resit"]


@pytest.mark.parametrize(
    ("old", "new", "line", "said"),
    [
        ("weight = 60", "weight = 50", 17, "add up to 90"),
        ("weight = 30", "weight = 30.000001", 17, "add up to 100.000001"),
        ('["final"]', '["finals"]', 18, "no assessment 'finals'. Did you mean 'final'?"),
        (
            '"sheet-2", "sheet-3"]',
            '\n  "sheet-2", # not "sheet-4"\n  "sheet-4",\n]',
            9,
            "no assessment 'sheet-4'",
        ),
        ('["final"]', '["final", "sheet-1"]', 18, "counted twice"),
        ('["final"]', '"final"', 18, "needs a list"),
        ("best = 2", "best = 4", 8, "from 1 to 3"),
        ("best = 2", "bset = 2", 8, "Did you mean 'best'?"),
        ("weight = 10", "weight = 10%", 12, "not TOML"),
        ("weight = 10", 'weight = "10"', 12, "must be a number"),
        ("weight = 10", "weight = nan", 12, "must be a number"),
        ("weight = 10", "weight = -10", 12, "from 0 to 100"),
        ("weight = 10", "weight = 1e-999999", 12, "6 decimals"),
        ("weight = 10\n", "", 10, "'weight' of 'Laboratory'"),
        ("Second = 50", "Second = 70", 1, "both begin at 70"),
        ("Second = 50", "2.1 = 50", 1, "in quotes"),
        ("Second = 50", "Absent = 50", 1, "cannot name a grade"),
        ("cap = 40", "cap = 40\nborderline = 1", 33, "Move it to the top"),
        ('\nof = "final"', '\nof = "resit"', 31, "no component counts"),
        ('assessment = "resit"', 'assessment = "sheet-1"', 30, "already counted"),
        ('assessment = "final"', 'assessment = "exam"', 25, "no assessment 'exam'"),
        ('name = "Lab"', 'name = "final"', 21, "already names"),
        ("[[scaling]]", "[scaling]", 24, "double brackets"),
        ("decimals = 1", "format = 2", 2, "Upgrade"),
    ],
)
def test_an_unsound_scheme_is_refused_with_its_line(old, new, line, said):
    with pytest.raises(SchemeError) as caught:
        read_scheme(SCHEME.replace(old, new), KNOWN)
    assert str(caught.value).startswith(f"scheme.toml, line {line}: ")
    assert said in str(caught.value)


def test_the_command_and_the_pages_refuse_it_and_write_nothing(module, tmp_path):
    module.write_scheme(SCHEME.replace("weight = 60", "weight = 50"))
    assert "scheme.toml, line 17" in refused("board", module.course.path, "--out", tmp_path / "board.xlsx")
    assert not (tmp_path / "board.xlsx").exists()
    assert "line 17" in module.lecturer.words("/board")
    assert "line 17" in module.lecturer.words("/board/scheme")
    assert "cannot be shown just now" in module.student.words(f"{module.link('s01')}/marks")
    assert "is not a course" in refused("board", tmp_path / "nowhere")
    assert not (tmp_path / "nowhere").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_scheme_from_notepad_reads_like_a_clean_one(module, encoding):
    clean = load_scheme(module.course)
    (module.course.path / "scheme.toml").write_bytes(SCHEME.replace("\n", "\r\n").encode(encoding))
    assert load_scheme(module.course) == clean


def test_the_form_holds_the_whole_scheme_and_shows_a_change_before_it_is_made(module):
    before, page = load_scheme(module.course), module.lecturer.get("/board/scheme")
    assert module.press(page, "Save the scheme").status_code == 303
    assert load_scheme(module.course) == before
    unscaled = {"scaling-multiply": ["1", ""], "scaling-add": ["0,0", ""]}
    page = module.lecturer.get("/board/scheme")
    preview = module.press(page, "See what it gives", **unscaled)
    assert "First 4 1 Second 4 7" in words(preview)
    asked = module.press(preview, "Save this scheme")
    assert "It moves 8 course marks and 3 grades." in words(asked)
    assert asked.text.count('class="before"') > 1
    assert load_scheme(module.course) == before
    assert [module.press(asked, "Save it").status_code for _ in range(2)] == [303, 303]
    assert module.board()["s02"]["mark"] == 66.5
    stale = module.press(page, "Save the scheme")
    assert (stale.status_code, "changed elsewhere" in stale.text) == (422, True)


def test_work_that_has_not_been_held_leaves_marks_provisional_and_nobody_absent(tmp_path):
    campus = CourseDriver(tmp_path)
    assert "is missing" in refused("board", campus.course.path)
    campus.make("Final", "printed", "value", published=False)
    scheme = '[[component]]\nname = "Exam"\nweight = 100\nassessments = ["final"]'
    (campus.course.path / "scheme.toml").write_text(scheme)
    assert ok("board", campus.course.path, "--json").stdout.count('"final": false, "status": "awaited"') == 2
    assert "not final, because of Final" in refused("board", campus.course.path, "--sign-off")
    assert "scheme counts it" in words(campus.lecturer.post("/assessments/final/remove"))
    campus.hand_in("final", {"s1": {"1": "key"}})
    assert '"mark": 100.0, "grade": "", "final": true' in ok("board", campus.course.path, "--json").stdout


def test_a_resit_that_is_counted_as_an_exam_is_asked_about(module):
    (module.course.path / "scheme.toml").unlink()
    page = module.lecturer.get("/board/scheme")
    weights = {"component-weight": ["30", "70"]}
    assert "counts no assessment" in words(module.press(page, "Save the scheme", **weights))
    asked = module.press(page, "Save the scheme", **weights, **{"counts-1": ["final", "resit"]})
    assert "10 of 12 students are absent from Resit" in words(asked)
    assert load_scheme(module.course) is None


def test_the_page_asks_which_column_has_the_marks_and_keeps_the_file(module):
    sent = {"name": "Lab", "ask": 1, "files": (io.BytesIO(b"ID,Part A,Both /30\ns01,1,15\n"), "lab.csv")}
    asked = module.press(module.lecturer.post("/board/column/file", sent), "Both /30")
    assert "Read as s01 15 15" in words(asked)
    module.press(asked, "Take them in")
    assert module.board()["s01"]["mark"] == 93.5


def marked(percent, **more):
    return Work("marked", Decimal(percent), Decimal(100), **more)


DEFERRED = Work("absent", circumstances=(Circumstance("deferred", "Ill"),))


@pytest.mark.parametrize(
    ("counts", "first", "resit", "mark", "grade", "final"),
    [
        ("best", marked(35), marked(20), "35.00", "Fail", True),
        ("last", marked(35), marked(20), "20.00", "Fail", True),
        ("best", marked(55), marked(90), "55.00", "Pass", True),
        ("last", marked(35), Work("absent"), "35.00", "Fail", True),
        ("best", Work("absent"), marked(90), "40.00", "Pass", True),
        ("best", marked(35), Work("awaited"), "35.00", "Fail", True),
        ("best", marked(35), Work("awaited", can_write=True), "35.00", "Fail", False),
        ("best", marked(55), Work("awaited", can_write=True), "55.00", "Pass", True),
        ("best", marked(35), marked(20, final=False), "35.00", "Fail", False),
        ("best", DEFERRED, Work("absent"), "0.00", "Deferred", False),
        ("best", DEFERRED, marked(90), "90.00", "Pass", True),
        ("best", marked(35), DEFERRED, "0.00", "Deferred", False),
        (
            "best",
            marked(70, circumstances=(Circumstance("excused", "Ill"),)),
            Work("absent"),
            "None",
            "Excused",
            True,
        ),
    ],
)
def test_which_sitting_stands(counts, first, resit, mark, grade, final):
    scheme = read_scheme(
        'boundaries = { Pass = 40 }\n[[component]]\nname = "Exam"\nweight = 100\nassessments = ["a"]\n'
        f'[[resit]]\nassessment = "b"\nof = "a"\ncap = 40\ncounts = "{counts}"'
    )
    found = course_mark(scheme, {"a": first, "b": resit})
    assert (str(found.mark), found.grade, found.final) == (mark, grade, final)


def test_the_whole_course_can_be_capped_and_the_cap_lifted(module):
    ok("circumstances", module.course.path, "s01", "--whole-course", "--cap", "50", "--reason", "Misconduct")
    assert (module.board()["s01"]["mark"], module.board()["s01"]["grade"]) == (50, "Second")
    assert "Give a reason" in refused("circumstances", module.course.path, "s01", "--in", "final", "--excuse")
    asked = module.press(
        module.lecturer.get("/board/circumstances"), "Take away: s01 capped in The whole course"
    )
    assert "goes from 50.0 (Second) to 97.5 (First)" in words(asked)
    assert [module.press(asked, "Take it away").status_code for _ in range(2)] == [303, 303]
    assert module.board()["s01"]["mark"] == 97.5
    assert ok("history", module.course.path, "s01").stdout.count("no longer capped at 50%") == 1


def test_circumstances_and_outside_marks_follow_a_corrected_id(module):
    module.lecturer.post("/class/student", {"candidate": "s11", "id": "x11", "name": "Sample", "email": ""})
    module.lecturer.post("/class/student", {"candidate": "s12", "id": "s11", "name": "Other", "email": ""})
    assert [module.board()[who]["mark"] for who in ("x11", "s11")] == [69, 40]


@pytest.mark.parametrize(
    "content",
    [
        "ID,Mark\ns01,15\nS02,absent\n",
        "Laboratory 2030\n\nName;Group;Lab\nSample Surname01;4;15,0\nSample Surname02;2;ABS\nMean;;15\n",
        "ID,Mark (%)\ns01,50\ns02,absent\n",
        "ID,Method,Total /30\ns01,4,15\ns02,,absent\n",
        "ID,Lab (10%)\ns01,15\ns02,absent\n",
        "s01,50%\ns02,absent\n",
        "Email address\tGrade\tMaximum Grade\ns01@example.org\t15/30\t30\n"
        "s02@example.org\tabsent\t30\ns03\t-\t30",
    ],
)
def test_marks_made_elsewhere_are_read_as_they_were_saved(module, content):
    sent = {"name": "Lab", "ask": 1, "files": (io.BytesIO(content.encode()), "lab.csv")}
    asked = module.lecturer.post("/board/column/file", sent)
    assert "s01 (27 to 15) and s02 (24 to absent)" in words(asked)
    assert module.press(asked, "Take them in").status_code == 303
    assert [module.board()[who]["mark"] for who in ("s01", "s02", "s03")] == [93.5, 63.3, 71.2]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("ID,Mark\ns02,1\ns01,31\n", "row 3: '31' is not a mark"),
        ("ID,Mark\ns01,1\ns01,2\n", "row 3: gives s01 a second"),
        ("ID,Part A,Part B\ns01,1,2\n", "could be under Part A and Part B"),
        ("ID,Mark\ns01,12,5\n", "more cells than the header"),
        ("ID,Group,Mark\ns01,4,B+\n", "'B+' is not a mark"),
        ("ID,Mark (out of 40)\ns01,4\n", "is out of 40"),
        ("ID,Mark\nzz,1\n", "names nobody"),
    ],
)
def test_a_doubtful_file_of_marks_is_refused_whole(module, tmp_path, content, said):
    before = module.board()
    (tmp_path / "lab.csv").write_text(content)
    assert said in refused("board", module.course.path, "--column", "Lab", tmp_path / "lab.csv")
    assert module.board() == before
