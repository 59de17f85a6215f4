"""The external examiner's pack, from the command line and from a course's pages."""

import json

import pytest

from quizgen.store.folder import Folder
from tests.course.driver import CourseDriver, words
from tests.render.samples import pages
from tests.samples.tools import BANK, make_exam, ok, refused, write_paper

BOX, POOL = 'template = "box"\nset = { height = 5 }', 'pool = ["chart", "value"]\nmarks = 6'


def vetted(folder, source, *options):
    said = json.loads(ok("vet", source, "--out", folder / "pack.pdf", "--json", *options).stdout)
    return said, " ".join(pages((folder / "pack.pdf").read_bytes()))


@pytest.mark.parametrize("engine", ["typst", "latex"])
def test_the_figures_and_the_extremes_are_those_of_the_class(tmp_path, engine, request):
    if engine == "latex":
        request.getfixturevalue("pdflatex")
    exam = make_exam(tmp_path, BOX, POOL, copies=40, head="choose = 1")
    source = [exam] if engine == "latex" else [tmp_path / "paper.toml", "--copies", 40, "--seed", 1]
    said, text = vetted(tmp_path, *source, "--engine", engine)
    entries = Folder(exam).load().entries.values()
    widths, lengths = (
        [entry.questions[0].inputs[name].value for entry in entries] for name in ("width", "length")
    )
    weights = [width * length * 100 for width, length in zip(widths, lengths, strict=True)]
    box, chart, value = said["questions"]
    assert [one["template"] for one in said["questions"]] == ["box", "chart", "value"]
    assert box["inputs"]["width"].items() >= {"low": min(widths), "high": max(widths)}.items()
    assert box["inputs"]["height"].items() >= {"low": 5, "high": 5}.items()
    assert box["answers"]["weight"].items() >= {"low": min(weights), "high": max(weights)}.items()
    light = sum(weight < 5000 for weight in weights) / 40
    assert box["verdicts"]["light"] == pytest.approx({"yes": light, "no": 1 - light})
    assert chart["share"] + value["share"] == pytest.approx(1)
    assert f"no: {1 - light:.0%}" in text
    for weight in (min(weights), max(weights)):
        place = weights.index(weight)
        assert f"A box is {widths[place]:g} m wide, {lengths[place]:g} m long" in text
    assert "A neighbour's 'factor' would pass" in chart["findings"][0]
    assert "would pass 100% of the time" in text
    assert "carry from 6 to 10 marks" in text
    assert "Candidate SPECIMEN" in text
    assert "Candidate 001" not in text
    assert "External examiner Signature Date" in text


ALTERNATIVES = """
from quizgen import Question, one_of, template

@template("either", title="Either", topic="shapes", fixed=True)
def either(q: Question) -> None:
    soil = q.given("soil", one_of("clay", "sand", "peat"), hidden=True)
    q.part(f"Describe {soil}.")
    q.prose(soil, {"A point.": 1})
"""


def test_every_alternative_part_is_shown(tmp_path):
    (source := tmp_path / "either.py").write_text(ALTERNATIVES)
    said, text = vetted(tmp_path, source, "--copies", 30)
    assert all(f"Describe {soil}." in text for soil in ("clay", "sand", "peat"))
    assert sum(said["questions"][0]["inputs"]["soil"]["shares"].values()) == pytest.approx(1)


def test_the_pack_replaces_nothing_but_a_pdf(tmp_path):
    paper = write_paper(tmp_path, bank=BANK)
    assert "is not a PDF" in refused("vet", paper, "--out", paper)
    assert "[[question]]" in paper.read_text()
    assert "Leave out --copies" in refused(
        "vet", make_exam(tmp_path), "--copies", 5, "--out", tmp_path / "a.pdf"
    )


def test_a_draft_is_vetted_in_the_queue_and_can_then_be_changed_and_made(tmp_path):
    campus = CourseDriver(tmp_path)
    lecturer, home = campus.lecturer, "/assessments/final"
    form = {"title": "Final", "slot": [json.dumps({"template": "value"})], "marks": ["4"]}

    def pack():
        with lecturer.get(f"{home}/vetting/pack.pdf") as sent:
            return " ".join(pages(sent.data)) if sent.status_code == 200 else None

    assert "Add at least one question" in words(lecturer.post("/new", {"title": "Final", "vet": 1}))
    campus.hold_worker()
    for _ in range(2):
        assert lecturer.post("/new", form | {"vet": 1, "once": "a" * 32}).location == f"{home}/vetting"
    assert [path.name for path in campus.course.assessments.iterdir()] == ["final"]
    assert "Making the vetting pack" in lecturer.words(f"{home}/vetting")
    assert "Save as a draft" in lecturer.words(home)
    assert pack() is None
    campus.release_worker()
    assert "It is out of 4 marks" in pack()

    lecturer.post(f"{home}/paper", form | {"marks": ["5"], "make": "draft"})
    assert pack() is None
    assert "Make the pack again" in lecturer.words(f"{home}/vetting")
    lecturer.post(f"{home}/paper", form | {"marks": ["5"], "make": "printed"})
    assert "Vetting pack" in lecturer.words(home)
    lecturer.post(f"{home}/vetting")
    assert f"the class’s {len(campus.students())} papers" in pack()
    assert "Sample One" not in pack()
