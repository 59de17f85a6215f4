"""Next year's course has this year's questions and papers, and none of its people."""

import lxml.html
import pytest
from PIL import Image
from werkzeug.datastructures import MultiDict

from quizgen.course.next_year import copy_course
from quizgen.course.papers import paper_of
from quizgen.course.students import put_students
from quizgen.errors import QuizgenError
from tests.course.driver import CLASS, words

SCHEME = 'boundaries = { Pass = 40 }\n\n[[component]]\nname = "Exam"\nweight = 100\nassessments = ["final"]\n'


def test_next_year_has_the_papers_with_new_numbers_and_nobody(campus, tmp_path):
    old, new = campus.course.path, tmp_path / "soils-next"
    Image.new("RGB", (40, 20)).save(old / "questions" / "crest.png")
    settings = 'logo = "../../questions/crest.png"\ndate = "3 June"'
    campus.make("Final", "printed", "box", "value", settings=settings)
    campus.hand_in("final", {"s1": {"1(a)": "key"}})
    (old / "scheme.toml").write_text(SCHEME)
    campus.marker()
    secrets, before = [campus.link("s1")[3:], campus.lecturer.link[9:]], campus.key("final")
    for _ in range(2):
        page = campus.lecturer.post("/next-year", {"folder": "soils-next"}, follow_redirects=True)
        assert f'quizgen course "{new}"' in words(page)
    everything = b"".join(path.read_bytes() for path in new.rglob("*") if path.is_file())
    assert not any(
        text.encode() in everything for text in ("Sample One", "example.org", "Sample Marker", *secrets)
    )
    assert (new / "scheme.toml").read_text() == SCHEME
    assert [path.name for path in tmp_path.iterdir() if path.name.startswith(".")] == []

    old.rename(tmp_path / "gone")
    campus.start(new)
    paper = paper_of(campus.assessment("final"))
    assert (paper.date, paper.logo, paper.bank) == (
        "",
        str(new / "questions/crest.png"),
        [str(new / "questions")],
    )
    assert campus.students() == {}
    with campus.course.writing() as database:
        put_students(database, CLASS)
    assert "Finish the paper" in campus.lecturer.words("/")
    form = lxml.html.fromstring(campus.lecturer.get("/assessments/final/paper").text).get_element_by_id(
        "builder"
    )
    campus.lecturer.post(
        form.action, MultiDict([*form.form_values(), ("make", "printed")]).to_dict(flat=False)
    )
    assert [path.name for path in campus.course.assessments.iterdir()] == ["final"]
    after = campus.key("final")
    assert after.keys() == before.keys()
    assert sum(after[place] != before[place] for place in before) >= 6


def test_nothing_is_overwritten(campus, tmp_path):
    (tmp_path / "notes").mkdir()
    (tmp_path / "notes" / "mine.txt").write_text("mine")
    for name, said in {
        "notes": "already there",
        "soils": "lies within",
        "../up": "plain name",
        "": "plain name",
    }.items():
        assert said in words(campus.lecturer.post("/next-year", {"folder": name}))
    with pytest.raises(QuizgenError, match="is not a course"):
        copy_course(tmp_path / "missing", tmp_path / "new", print)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["notes", "soils"]


def test_the_command_makes_it_and_serves_it_again(campus, tmp_path, live_course):
    campus.make("Final", "printed", "box")
    first = live_course(tmp_path / "next", "--from", str(campus.course.path))
    again = live_course(tmp_path / "next", "--from", str(campus.course.path))
    assert first.link.rpartition("/")[2] == again.link.rpartition("/")[2] != campus.lecturer.link[9:]
    assert [path.name for path in (tmp_path / "next/assessments/final").iterdir()] == ["paper.toml"]
