"""A question's method, minutes, level, note and hints."""

import pytest

from quizgen import between, template
from quizgen.authoring.check import check
from quizgen.errors import TemplateError
from quizgen.question.blocks import Box, in_order
from quizgen.question.markdown.reader import markdown_template
from quizgen.question.runs.sampling import draw
from quizgen.question.template import lay_out
from quizgen.render.contents import contents
from quizgen.render.documents import preview_document
from quizgen.render.html.question import preview_html

TAUGHT = """# A tie
@method axial stress
@minutes 10 min
@level Introductory
@note A tie is PRACTICE in tension.

  (a) Its stress is uniform.

@input F [kN] = 20 to 200 step 5
@input A [mm^2] = 300 to 1200 step 25

A tie of area {{ A }} carries {{ F }}.

(a) Find the stress, and half of it.
@hint Spread {{ F }} over
  the PRACTICE area.
@answer s [MPa] = F/A (2 marks)
  step
@answer half [MPa] = s/2 (1 mark)
  hint: Halve
    it.
  ask: Half

(b) Name them.
@match kinds (2 marks)
  hint: Think of a rope.
  - Tie -> Tension
  - Strut -> Compression

(c) Give the strain.
@expression strain = s_1/E (1 mark)
  s_1: 1 to 9
  E: 1 to 9
"""


def read(source):
    return markdown_template(source, "tie.md")


def hints(question, **style):
    blocks = lay_out(question, draw(question, 1, **style).variant)
    return {box.name: box.hint and box.hint.source for _, box in in_order(blocks) if isinstance(box, Box)}


def test_markdown_declares_them_all():
    question = read(TAUGHT)
    assert (question.method, question.minutes, question.level) == ("axial stress", 10, "introductory")
    assert question.note == "A tie is PRACTICE in tension.\n\n(a) Its stress is uniform."
    assert hints(question) == {
        "s": "Spread {{ F }} over\nthe PRACTICE area.",
        "half": "Halve\nit.",
        "kinds_1": "Think of a rope.",
        "kinds_2": "Think of a rope.",
        "strain": None,
    }
    assert hints(question, open_style=True)["half"] == "Halve\nit."
    assert check(question, 40, typeset=False).findings == []


def test_no_paper_or_crib_prints_them_and_no_draw_changes():
    question = read(TAUGHT)
    variant = draw(question, 3).variant
    assert "PRACTICE" not in preview_html(question, variant)
    assert "PRACTICE" not in repr(list(contents(preview_document(question, variant))))
    bare = TAUGHT[TAUGHT.index("@input F") :].replace("@hint Spread {{ F }} over\n  the PRACTICE area.\n", "")
    assert draw(read("# A tie\n" + bare), 3).variant == variant


def test_a_box_takes_the_nearest_hint():
    @template("near", title="Near")
    def near(q):
        a = q.given("a", between(1, 99, step=1))
        q.hint("Question")
        q.part()
        q.answer("one", a, marks=1)
        q.part()
        q.subpart()
        q.answer("two", a, marks=1)
        q.hint("Subpart")
        q.part()
        q.hint("Part")
        q.subpart()
        q.answer("three", a, marks=1)
        q.answer("four", a, marks=1)
        q.hint("Own", item="four")

    assert hints(near) == {"one": "Question", "two": "Subpart", "three": "Part", "four": "Own"}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("10 min", "soon", "line 3: the minutes are a whole number"),
        ("10 min", "0", "line 3: the minutes are a whole number"),
        ("Introductory", "easy", "line 4: the level is introductory, intermediate or advanced"),
        ("@method axial stress", "@method", "line 2: the method is missing"),
        ("@method axial stress", "@level advanced", "line 4: @level is given twice"),
        ("in tension.", "under {{ F }}.", "line 5: .* the same for everyone"),
        ("  the PRACTICE area", "the area", "line 16: this line could belong to the @hint"),
        ("Halve", "Halve {{ s }}", "line 20.* an answer"),
        ("  ask: Half", "  hint: Again", "line 22: 'hint' is given twice"),
        ("  step\n", "  step\n@hint Again\n", "line 19.* already has a hint"),
    ],
)
def test_a_fault_names_its_line(old, new, message):
    with pytest.raises(TemplateError, match=message):
        hints(read(TAUGHT.replace(old, new)))


@pytest.mark.parametrize("options", [{"minutes": 2.5}, {"minutes": True}, {"level": 2}, {"note": "{{ a }}"}])
def test_python_refuses_what_practice_cannot_use(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        template("mine", title="Mine", **options)


@pytest.mark.parametrize(
    ("lines", "message", "fault"),
    [
        ("@let g [MPa] = F/A\n@answer t [MPa] = g (1 mark)\n@hint It is {{ g }}.", "gives away", True),
        ("@answer N = 5.14 (1 mark)\n  hint: Prandtl found 5.14.", "gives away the answer 'N'", True),
        ("@word w = quartz (1 mark)\n  hint: Quartz is hard.", "gives away the answer 'w'", True),
        (r"@hint Use \sigma.", "as it is typed", True),
        (r"@hint Use $\frac{1}{$.", "cannot be shown", True),
        ("@hint " + "word " * 41, "has 41 words", False),
    ],
)
def test_check_finds_a_bad_hint(lines, message, fault):
    findings = check(read(f"{TAUGHT}\n{lines}\n"), 20, typeset=False).findings
    assert [(message in found.message, found.fault) for found in findings if found.kind == "teaching"] == [
        (True, fault)
    ]


def test_check_finds_an_answer_in_the_note():
    source = TAUGHT.replace("in tension", "not 5.14") + "@answer N = 5.14 (1 mark)\n"
    findings = check(read(source), 20, typeset=False).findings
    assert "The note gives away the answer 'N'. State only the principle." in [f.message for f in findings]


def test_a_symbol_is_defined_once_in_each_part_that_uses_it():
    notation = "@notation F: the force\n@notation A = the area.\n@notation B: a slip of the pen\n"
    question = read(f"{TAUGHT}\n(d) Again.\n@answer t [MPa] = 2*s*A/A (1 mark)\n{notation}")
    blocks = lay_out(question, draw(question, 1).variant)
    opening = {
        box.name: box.working.source.split("\n")[0] for _, box in in_order(blocks) if isinstance(box, Box)
    }
    assert opening["s"] == "Let $F$ be the force, and $A$ the area."
    assert opening["half"].startswith("$$")
    assert opening["t"] == "Let $A$ be the area."
    warnings = [
        found.message for found in check(question, 20, typeset=False).findings if found.kind == "teaching"
    ]
    assert warnings == ["The notation has 'B', which no formula uses. Correct the name, or remove it."]
