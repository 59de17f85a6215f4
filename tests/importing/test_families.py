"""Frozen copies are folded into one question, and an exported question comes back with its keys."""

import pytest

from quizgen.authoring.examples import compare_examples
from quizgen.question.markdown.reader import markdown_template
from quizgen.question.runs.sampling import draw
from tests.importing.banks import answer, import_all, question, quiz
from tests.lms.exporting import export
from tests.samples.tools import write_paper

SPANS = {4: (32, 0.5), 5: (50, 0.8), 7.5: (112.5, 2)}


def beam(number, span, key, band):
    verdict = "=yes~no" if key > 40 else "=no~yes"
    text = (
        f"A span L = {span} m carries 16 kN/m. M ="
        f" {{2:NM:={key}:{band}~%50%{key * 2}:{band}#Doubled.}} kNm. Over 40? {{1:MC:{verdict}}}"
    )
    return question("cloze", text, name=f"Beam {number:02}")


def beams(tmp_path, *options):
    return import_all(
        tmp_path, quiz(*(beam(n, span, *SPANS[span]) for n, span in enumerate(SPANS))), *options
    )


def test_a_family_becomes_one_question_whose_rows_keep_their_keys_and_bands(tmp_path):
    copies = beams(tmp_path)
    assert [(copy.name, copy.stem) for copy in copies] == [(f"Beam 0{n}", "beam") for n in range(3)]
    for span, (key, band) in SPANS.items():
        verdict = "yes" if key > 40 else "no"
        assert copies[0].share(key + band, verdict, L=span) == 1
        assert [copies[0].marked(typed, L=span)[0].marks for typed in (key + band * 1.1, key * 2)] == [0, 1]
    assert not copies[0].faults()


def test_the_rows_prove_a_formula_that_the_lecturer_adds(tmp_path):
    family = beams(tmp_path)[0]

    def faults(formula):
        template = markdown_template(family.text.replace("= {{ M_key }}", f"= {formula}"), "beam.md")
        return [finding for finding in compare_examples(template) if finding.fault]

    assert (len(faults("16[kN/m]*L^2/8")), len(faults("16[kN/m]*L^2/12"))) == (0, 3)


def test_a_stored_key_never_goes_with_other_numbers_in_silence(tmp_path):
    cells = [(1, 2), (1, 3), (5, 2), (5, 3)]
    copies = [
        question("numerical", f"a = {a}; b = {b}", answer(a * b * 7), name=f"P{a}{b}") for a, b in cells
    ]
    family = import_all(tmp_path, quiz(*copies))[0]
    assert [family.keys(a=a, b=b) for a, b in cells] == [[a * b * 7] for a, b in cells]
    assert "only for its own row" in draw(family.template, 1, {"a": 9}).warnings[0]


def test_every_row_can_be_drawn_however_many_figures_its_key_has(tmp_path):
    copies = [
        question("numerical", f"Divide {n}.", answer(n / 7, tolerance=0.1), name=f"D{n}") for n in (1, 7, 9)
    ]
    template = import_all(tmp_path, quiz(*copies))[0].template
    assert {draw(template, seed).variant.inputs["x"].value for seed in range(30)} == {1, 7, 9}


def test_what_only_looks_like_a_family_stays_apart(tmp_path):
    same_words = [question("numerical", "Read the dial.", answer(key), name=f"Dial {key}") for key in (3, 4)]
    other_names = [
        question("numerical", f"Twice {n}?", answer(2 * n), name=name) for n, name in ((3, "A"), (4, "B"))
    ]
    assert len({entry.stem for entry in import_all(tmp_path, quiz(*same_words, *other_names))}) == 4
    assert len({copy.stem for copy in beams(tmp_path, "--keep-copies")}) == 3


TIE = """# A tie
@input F [kN] = 20 to 200
@input d [mm] = 20, 25 or 32

A bar of {{ d }} carries {{ F }}.

(a) Find the area.
@answer A [mm^2] = pi*d^2/4 (1 mark)
  slip (50%): pi*d^2: That takes the diameter for the radius.

(b) Find the stress.
@answer sigma [MPa] = F/A (2 marks)

(c) Is it under 150 MPa?
@choice safe = sigma < 150[MPa] (1 mark)
"""


@pytest.mark.parametrize("form", ["moodle", "qti"])
def test_an_exported_question_comes_back_with_its_keys(tmp_path, form):
    (bank := tmp_path / "bank").mkdir()
    (bank / "tie.md").write_text(TIE)
    exported, _ = export(write_paper(tmp_path, 'template = "tie"', bank=bank), form, tmp_path, copies=6)
    entries = import_all(tmp_path, exported.read_bytes(), name=exported.name)
    checked = set()
    assert all(entry.stem for entry in entries if entry.codes != ["no_question"])
    for entry in {entry.stem: entry for entry in entries if entry.stem}.values():
        for seed in range(12):
            variant = draw(entry.template, seed).variant
            shown = {given.unit: given.value for given in variant.inputs.values()}
            area = 3.14159265358979 * shown["mm"] ** 2 / 4
            for box in variant.items:
                if box.kind == "choice":
                    assert box.choice == ("yes" if shown["kN"] * 1000 / area < 150 else "no")
                else:
                    key = area if box.marks == 1 else shown["kN"] * 1000 / area
                    assert [*map(float, box.band())] == pytest.approx([key * 0.98, key * 1.02], rel=1e-8)
                checked.add((box.kind, box.marks))
    assert len(checked) == 3
