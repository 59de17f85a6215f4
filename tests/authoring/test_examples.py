"""A case worked by hand is compared with the question, step by step."""

import pytest

from quizgen import Example, between, template
from quizgen.authoring.check import check
from quizgen.authoring.examples import blank_example, compare_examples
from quizgen.errors import TemplateError
from quizgen.question.markdown.reader import markdown_template

TIE = """# A tie
@input F [kN] = 20 to 200 step 5
@input d [mm] = 20, 25, 32 or 40
@input L [m] = 2
@input one row of
  | metal     | E [GPa] |
  | steel     | 200     |
  | cast iron | 100     |

A {{ metal }} bar, {{ d }} by {{ L }}, with $E$ = {{ E }}, carries {{ F }}.
@let A [mm^2] = pi*d^2/4
@answer s [MPa] = F/A (2 marks)
@answer x [mm] = s*L/E (1 mark)
@choice safe = s < 150[MPa] (1 mark)
"""


def findings(example):
    return list(compare_examples(markdown_template(f"{TIE}@example {example}\n", "tie.md")))


@pytest.mark.parametrize(
    "example",
    [
        "F = 50, d = 20 gives s = 159",
        "F = 50, d = 20, metal = cast iron gives A = 314.2, s = 159.2, x = 3.2, safe = no.",
        "F = 50000 N and d [cm] = 2 gives s = 0.159 GPa",
        "F = 5000, d = 100\n  gives s = 637\n  A = 7854",
        "F=50,d=20,E=50 gives x=6.37",
    ],
)
def test_an_example_that_agrees_is_passed(example):
    assert findings(example) == []


@pytest.mark.parametrize(
    ("example", "words"),
    [
        (
            "F = 50, d = 20 gives s = 39.8",
            "part at 's'. The example gives s = 39.8 MPa, and the question 159.2",
        ),
        ("F = 50, d = 20 gives s = 39.8", "F/A with F = 50 kN and A = 314.2 mm². To narrow it down, add 'A'"),
        ("F = 50, d = 20 gives s = 39.8, A = 1257", "part at 'A'"),
        ("F = 50, d = 20, metal = steel gives s = 100, x = 1", "That explains 'x'"),
        ("F = 50, d = 20, metal = steel gives s = 100, x = 7", "also differ at 'x'"),
        ("F = 50, d = 20, metal = steel gives s = 159, x = 2", "They agree on 's'"),
        ("F = 50, d = 20 gives safe = yes", "safe = 'yes', and the question 'no'"),
        ("F = 50 gives s = 159", "leaves out. Give 'd'"),
        ("F = 50, D = 20 gives s = 159", "'D' is not an input. Did you mean 'd'?"),
        ("F = 50, d = 20 gives stress = 159", "works out no 'stress'"),
        ("F = 50 m, d = 20 gives s = 159", "'F = 50 m' cannot be read"),
        ("F = 50, d = 0 gives s = 159", "no finite value"),
    ],
)
def test_an_example_that_differs_is_a_fault_at_its_line(example, words):
    (found,) = findings(example)
    assert found.fault
    assert found.message.startswith("tie.md, line 15: ")
    assert words in found.message.replace("\xa0", " ")


@pytest.mark.parametrize(
    "example", ["F = 50, d = 20", "F = 50, d = 20 gives s = ?", "F = 50, d = 20 gives s = 161.5"]
)
def test_an_unfinished_or_loose_example_is_a_warning(example):
    assert [found.fault for found in findings(example)] == [False]


@pytest.mark.parametrize("example", ["", "F 50 gives s = 1", "F = 1, F = 2 gives s = 1"])
def test_a_malformed_example_names_its_line(example):
    with pytest.raises(TemplateError, match="line 15"):
        findings(example)


def test_the_blank_example_has_the_drawn_inputs_and_none_of_the_answers():
    line = blank_example(markdown_template(TIE, "tie.md"), 0)
    assert line.endswith("gives s = ?, x = ?")
    assert [pair.split(" = ")[0] for pair in line[9:].split(" gives")[0].split(", ")] == [
        "F",
        "d",
        "metal",
        "E",
    ]


@pytest.mark.parametrize(("area", "passed"), [(12, True), (14, False)])
def test_check_compares_a_python_template(area, passed):
    @template("plot", title="A plot", examples=[Example({"a": 3, "b": 4}, {"area": area})])
    def plot(q):
        a, b = (q.given(name, between(2, 90, step=1), "m") for name in "ab")
        q.text("A plot is {{ a }} by {{ b }}.")
        q.answer("area", a * b, "m^2", marks=1)

    assert check(plot, 40).passed == passed
