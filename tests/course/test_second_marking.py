"""A sample is drawn, marked blind, and agreed."""

import csv
import io
import re
from decimal import Decimal
from random import Random

import pytest

from quizgen.analysis.sample import Boundaries, draw_sample
from quizgen.assessment.candidate import Candidate
from quizgen.marking.scripts import Decision
from quizgen.store.second_marks import sample, unsettled
from quizgen.web.staff.exam.tasks import handle
from tests.course.driver import CourseDriver, words

PAGE, BLIND = "/assessments/final/second-marking", "/assessments/final/blind-marking"
KEYED = ("1(a)", "1(b)(i)", "1(b)(ii)", "1(c)")
FULL = dict(zip((*KEYED, "1(d)"), (2, 2, 2, 1, 3), strict=True))
BOUNDARIES = Boundaries([Decimal(mark) for mark in (40, 50, 60, 70)])


@pytest.fixture
def campus(tmp_path):
    """Three scripts with every number right, and 1, 2 and 3 for the written part."""
    campus = CourseDriver(tmp_path, [Candidate(f"s{n}", f"Sample {n}") for n in (1, 2, 3)])
    campus.served = campus.site.served(campus.make("Final", "printed", "box"))
    campus.hand_in("final", {f"s{n}": dict.fromkeys(KEYED, "key") | {"1(d)": "Sinks."} for n in (1, 2, 3)})
    for n in (1, 2, 3):
        decide(campus, f"s{n}", "1(d)", n)
    campus.second = campus.marker("Sample Second")
    return campus


def decide(campus, who, label, marks, by="The lecturer"):
    with campus.served.writing() as marks_db:
        decision = Decision(marks, reason="first-comment", note="first-note", by=by)
        marks_db.decide(who, label, decision.about(marks_db.scripts(who)[who].answers[label]))


def draw(campus, **fields):
    return campus.lecturer.post(PAGE, {"marker": "sample second", "size": "3"} | fields)


def code(campus, who):
    return handle(campus.served.loaded().exam, who)


def second_mark(campus, who, marks, **fields):
    form = {f"marks-{label}": mark for label, mark in marks.items()}
    return campus.second.post(f"{BLIND}/{code(campus, who)}", form | fields)


def totals(campus):
    return {who: one.mark for who, one in campus.site.results(campus.assessment("final")).students.items()}


def drawn(campus):
    with campus.served.reading() as marks_db:
        return sample(marks_db)


@pytest.mark.parametrize("seed", range(20))
def test_a_sample_has_both_ends_fails_borderlines_and_the_whole_range(seed):
    random = Random(seed)
    marks = {f"s{n}": Decimal(round(min(max(random.gauss(58, 14), 0), 100))) for n in range(200)}
    found = draw_sample(marks, 20, BOUNDARIES, random)
    chosen = sorted(marks[who] for who in found)
    assert (len(chosen), chosen[0], chosen[-1]) == (20, min(marks.values()), max(marks.values()))
    assert sum(mark < 40 for mark in chosen) >= 5
    assert sum(BOUNDARIES.distance(mark) <= 2 for mark in chosen) >= 5
    ranked = sorted(marks.values())
    for quarter in range(4):
        assert any(ranked[quarter * 50] <= mark <= ranked[quarter * 50 + 49] for mark in chosen)
    wanted = {who for who, mark in marks.items() if mark < 40 or BOUNDARIES.distance(mark) <= 2}
    assert wanted < draw_sample(marks, 5, BOUNDARIES, random, every=True).keys()
    assert [len(draw_sample(marks, size, BOUNDARIES, random)) for size in (1, 2, 3, 999)] == [1, 2, 3, 200]


def test_nothing_that_a_blind_marker_can_open_depends_on_the_first_marks(campus):
    draw(campus)
    adapter, script = campus.app.url_map.bind("localhost"), code(campus, "s1")
    known = {"assessment": "final", "script": script, "label": "1(d)", "name": "x", "token": "0"}

    def everything():
        pages = {}
        for rule in campus.app.url_map.iter_rules():
            values = {
                name: known.get(name) or min(getattr(converter, "items", [1]))
                for name, converter in rule._converters.items()
            }
            for method in rule.methods & {"GET", "POST"}:
                if method == "POST" and not rule.endpoint.startswith("lecturer."):
                    continue
                url = adapter.build(rule.endpoint, values, method=method) + "?candidate=s1&saved=s1"
                page = campus.second.get(url) if method == "GET" else campus.second.post(url, {"marks": "0"})
                assert method == "GET" or page.status_code in (403, 404), url
                pages[method, url] = page.status_code, re.sub('name="once" value="[^"]*"', "", page.text)
        return pages

    before = everything()
    decide(campus, "s1", "1(d)", 0)
    decide(campus, "s1", "1(b)(ii)", 0.5)
    assert everything() == before
    assert not any("first-comment" in text or "first-note" in text for _, text in before.values())
    assert "Sinks." in before["GET", f"{BLIND}/{script}?candidate=s1&saved=s1"][1]
    assert "Second mark them" in campus.second.words("/")
    assert campus.marker("Sample Other").get(f"{BLIND}/{script}").status_code == 404


def test_differences_are_listed_and_only_an_agreed_mark_counts(campus):
    campus.hold_worker()
    draw(campus, once="a"), draw(campus, once="a")
    assert "still need a mark" in campus.second.words(second_mark(campus, "s1", {"1(a)": 2}).location)
    assert "3 scripts still to mark" in words(campus.second.post(BLIND))
    assert "from 0 to 3" in words(second_mark(campus, "s1", FULL | {"1(d)": 4}))
    assert "another window" in words(second_mark(campus, "s1", FULL, seen="old"))
    for who in ("s1", "s2", "s3"):
        second_mark(campus, who, FULL, **{"note-1(d)": "Both points made."})
    assert "Nothing has been changed yet" in words(campus.second.post(BLIND, {"ask": 1}))
    assert campus.second.get("/assessments/final/exam/marking").status_code == 302
    campus.second.post(BLIND), campus.second.post(BLIND)
    assert campus.second.get("/assessments/final/exam/marking").status_code == 200
    assert "cannot be changed" in words(second_mark(campus, "s1", FULL | {"1(d)": 1}))
    assert totals(campus) == {"s1": 8, "s2": 9, "s3": 10}
    listed = campus.lecturer.words(PAGE)
    assert "1(d) : first 1, second 3" in listed
    assert "1 higher than the first on average, and the widest gap is 2" in listed
    assert "second mark to agree: 2" in campus.lecturer.words("/")

    agree = f"{PAGE}/{code(campus, 's1')}"
    assert "Both points made." in campus.lecturer.words(agree)
    assert "goes from 8 to 9" in words(campus.lecturer.post(agree, {"agreed-1(d)": "2", "ask": 1}))
    assert "Look again" in words(campus.lecturer.post(agree, {"agreed-1(d)": "2", "seen": "old"}))
    assert totals(campus)["s1"] == 8
    for _ in range(2):
        campus.lecturer.post(agree, {"agreed-1(d)": "2", "reason": "=Met halfway"})
    campus.lecturer.post(f"{PAGE}/{code(campus, 's2')}", {"agreed-1(d)": "2"})
    assert totals(campus) == {"s1": 9, "s2": 9, "s3": 10}
    with campus.served.reading() as marks_db:
        assert unsettled(marks_db) == []
    history = campus.lecturer.words("/assessments/final/exam/script?candidate=s1")
    assert "first-comment (Agreed by two markers.)" in history
    assert history.count("the first mark was 1 and the second 3. The agreed mark is 2.") == 1
    rows = csv.DictReader(io.StringIO(campus.lecturer.get(f"{PAGE}/marks.csv").data.decode("utf-8-sig")))
    marks = {
        (row["candidate"], row["item"]): [row[name] for name in ("first", "second", "agreed")] for row in rows
    }
    assert [list(map(float, marks["s1", label])) for label in ("1(d)", "total")] == [[1, 3, 2], [8, 10, 9]]


def test_nobody_is_given_a_script_that_they_marked(campus):
    decide(campus, "s2", "1(d)", 2, by="Sample Second")
    draw(campus, written_only="on")
    assert drawn(campus).keys() == {"s1", "s3"}
    assert re.findall('name="marks-([^"]*)', campus.second.get(f"{BLIND}/{code(campus, 's1')}").text) == [
        "1(d)"
    ]
    assert "could not mark one blind" in words(draw(campus))
    assert "cannot mark blind" in words(draw(campus, marker="The lecturer"))
    assert "whole number" in words(draw(campus, size="ten", marker="Sample New"))
    assert "Sample New" not in campus.lecturer.words("/settings")
    draw(campus, marker="Sample New")
    assert drawn(campus)["s2"].marker == "Sample New"
    assert campus.second.link in campus.lecturer.get(PAGE).text
    campus.lecturer.post(f"{PAGE}/cancel", {"marker": "Sample Second"})
    assert drawn(campus).keys() == {"s2"}
    assert campus.second.get("/assessments/final/exam/marking").status_code == 200
