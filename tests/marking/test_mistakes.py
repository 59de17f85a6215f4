"""Finding the mistake behind a wrong answer that no template names, and charging it once."""

import math
import random
from dataclasses import replace

import pytest

from quizgen import Slip, between, template
from quizgen.intake.answer import Answer
from quizgen.language import Language, speaking
from quizgen.marking.judge import mark_question
from quizgen.marking.scripts import Marker, Script
from quizgen.question.loading.bank import Bank
from quizgen.question.runs.follower import Follower
from quizgen.question.runs.sampling import draw
from tests.analysis.classes import exam_of
from tests.marking.subjects import SUBJECTS
from tests.marking.tools import earned, marked, verdicts


def bar(q):
    """The area is 415.5, the stress 113.1, the girth 72.26 and the weight 0.1066."""
    q.given("F", 47, "kN")
    q.given("d", 23, "mm")
    q.given("L", 3.3, "m")
    q.answer("A", "pi*d^2/4", "mm^2", marks=2, step=True)
    q.answer("sigma", "F/A", "MPa", marks=2)
    q.answer("girth", "pi*d", "mm", marks=2)
    q.answer("W", "77.76[kN/m^3]*L*pi*d^2/4", "kN", marks=2)


def bar_in_python(q):
    force, diameter = q.given("F", 47, "kN"), q.given("d", 23, "mm")
    q.answer("sigma", 1000 * force / (math.pi * diameter**2 / 4), "MPa", marks=2)


def trench(q):
    """The pressures are 139.5, 66.5 and 195.5."""
    q.given("gamma", 17, "kN/m^3")
    q.given("H", 10.5, "m")
    q.given("c", 28, "kPa")
    q.given("p", 17, "kPa")
    q.answer("floor", "p + gamma*H - 2*c", "kPa", marks=1)
    q.answer("envelope", "gamma*H - 4*c", "kPa", marks=2)
    q.answer("base", "gamma*H + p", "kPa", marks=2)


def mark_one(source, seed, value):
    variant = draw(source, seed).variant
    given = value(variant)
    return mark_question(
        variant, Follower(source, variant), {variant.items[0].label: Answer(f"{given:#.3g}")}
    )[0]


@pytest.mark.parametrize("name", SUBJECTS)
def test_a_single_small_error_in_another_subject_is_put_into_words(name):
    source = SUBJECTS[name].template()
    for error, words in SUBJECTS[name].errors:

        def value(variant, error=error):
            return error(**{name: given.value for name, given in variant.inputs.items()})

        marks = [mark_one(source, seed, value) for seed in range(6)]
        found = [mark for mark in marks if mark.marks == 1 and words in mark.slip]
        assert len(found) >= 5, (words, [mark.slip for mark in marks])
        assert len({mark.mistake.id for mark in found}) == len({mark.slips for mark in found})


def test_few_arbitrary_wrong_numbers_earn_a_mark():
    chance = random.Random(1)

    def value(variant):
        return float(variant.items[0].value) * chance.uniform(1.1, 2) ** chance.choice((1, -1))

    sources = [subject.template() for subject in SUBJECTS.values()]
    marks = [mark_one(source, seed, value) for source in sources for seed in range(50)]
    assert sum(mark.marks > 0 for mark in marks) / len(marks) < 0.03


@pytest.mark.parametrize("name", SUBJECTS)
def test_a_number_from_the_page_earns_nothing(name):
    source = SUBJECTS[name].template()
    for seed in range(5):
        for given in draw(source, seed).variant.inputs.values():
            mark = mark_one(source, seed, lambda _, given=given: given.value)
            assert mark.verdict == "correct" or mark.marks == 0


def test_a_recognised_mistake_keeps_the_method_share_and_what_follows_is_carried():
    area, stress, *_ = marked(bar, "18.1|2600||")
    assert (area.verdict, area.marks, stress.verdict, stress.marks) == ("slip", 1, "carried", 2)
    assert area.slip == "This is what you get if $d$ is not squared."
    assert (area.mistake.inferred, area.mistake.working) == (True, r"$$A = \frac{\pi\,d}{4}$$")
    assert round(stress.own_value) == 2597
    assert area.without_working().mistake.working == "" and stress.without_working().own_value is None


@pytest.mark.parametrize(("share", "marks"), [(0.0, 0), (0.25, 0.5), (1.0, 2)])
def test_the_paper_sets_the_share(share, marks):
    area = marked(bar, "18.1|||", method_share=share)[0]
    assert (area.verdict, area.marks, "not squared" in area.slip) == ("slip", marks, True)


def test_an_older_exam_is_not_searched():
    assert verdicts(bar, "1660||145|", rules=2) == "wrong blank wrong blank"


@pytest.mark.parametrize(
    ("typed", "verdict"),
    [
        ("18.1", "slip"),
        ("18.06", "slip"),
        ("18.2", "wrong"),
        ("18.11", "wrong"),
        ("18", "wrong"),
        ("20", "wrong"),
    ],
)
def test_a_match_is_to_the_figures_written(typed, verdict):
    assert marked(bar, f"{typed}|||")[0].verdict == verdict


def test_a_short_number_matches_only_if_it_is_exact():
    def write(q):
        q.given("b", 12, "m")
        q.given("h", 5, "m")
        q.answer("area", "b*h/2", "m^2", marks=2)

    assert earned(write, "60") == [1]


def test_a_mistake_is_found_in_a_step_with_no_box_and_on_rounded_or_wrong_values():
    assert "not squared" in marked(bar, "|2600||")[1].slip
    for typed in ("415|0.113||", "500|0.0940||", "500|0.113||"):
        stress = marked(bar, typed)[1]
        assert (stress.marks, "$F$ is not converted from kN" in stress.slip) == (1, True), typed


def test_a_step_that_has_been_written_rightly_is_not_blamed():
    assert "squared" not in marked(bar, "415|2600||")[1].slip


@pytest.mark.parametrize(
    ("typed", "words"),
    [("2600", "$d$ is not squared"), ("28.3", "$d$ is doubled"), ("0.113", "not converted")],
)
def test_an_answer_computed_in_python_is_run_again(typed, words):
    (mark,) = marked(bar_in_python, typed)
    assert (mark.marks, words in mark.slip) == (1, True)


def test_a_changed_input_that_would_never_end_a_loop_is_given_up():
    def write(q):
        amount, rate, years = q.given("amount", 120), q.given("rate", 7), 0
        while amount < 1000:
            amount, years = amount + rate, years + 1
        q.answer("years", years + 0.5, marks=1)

    assert verdicts(write, "77.7") == "wrong"


def test_a_hidden_input_is_never_named():
    def write(q):
        q.given("secret", 3.7, hidden=True)
        q.answer("twice", "secret^3 + 2", marks=2)

    assert marked(write, "407")[0].mistake is None


@pytest.mark.parametrize("typed", ["-415", "4150"])
def test_a_bare_sign_or_power_of_ten_earns_nothing(typed):
    assert (verdicts(bar, f"{typed}|||").split()[0], earned(bar, f"{typed}|||")[0]) == ("slip", 0)


def test_a_change_that_only_copies_or_converts_a_number_earns_nothing():
    def write(q):
        q.given("total", 1.73, "MPa")
        q.given("water", 410, "kPa")
        q.answer("effective", "total - water", "kPa", marks=2)

    for typed in ("1730", "410", "1.73"):
        assert earned(write, typed) == [0], typed
    assert "is left out" in marked(write, "1730")[0].slip


@pytest.mark.parametrize(
    ("write", "typed", "marks", "words"),
    [
        (bar, "1660||145|0.426", [1, 0, 2, 2], "the same slip as in your 1(a)"),
        (bar, "569||99.0|0.146", [0, 0, 2, 2], "the same factor as your 1(a)"),
        (bar, "804||101|0.206", [0, 0, 2, 2], "The same value gives your 1(a)"),
        (trench, "148|75.5|204", [0, 2, 2], "The same value gives your 1(a)"),
    ],
)
def test_one_change_ratio_or_miscopied_value_costs_marks_once(write, typed, marks, words):
    found = marked(write, typed)
    assert [mark.marks for mark in found] == marks
    assert (found[-1].verdict, words in found[-1].reason) == ("carried", True)


def test_one_wrong_value_that_is_no_slip_of_the_pen_goes_to_a_person():
    assert verdicts(bar, "1070||116|") == "wrong blank review blank"


def test_the_first_box_is_told_of_a_miscopied_value_and_earns_nothing():
    area = marked(bar, "804||101|")[0]
    assert (area.marks, area.reason) == (0, "One miscopied value would give both this and your 1(c).")


def test_what_rests_on_an_unreadable_answer_no_longer_waits_for_it_once_that_is_marked():
    assert "has to read first" in marked(bar, "dunno|77.7||")[1].reason
    assert "could not be read" in marked(bar, "dunno|77.7||", decided={"A": 0})[1].reason


def test_a_carried_value_that_is_all_but_zero_is_not_taken_for_wrong():
    def write(q):
        half_life = q.given("half_life", 3.5)
        rate = q.answer("rate", math.log(2) / half_life, marks=1, slips={"Divide.": math.log(2) * half_life})
        q.answer("left", 40.9 * math.exp(-20 * rate), marks=2)

    assert verdicts(write, "2.43|3.2e-20") in ("slip carried", "slip review")


def test_two_different_errors_are_both_charged():
    assert earned(bar, "569||88.1|") == [0, 0, 0, 0]
    # The weight is out by as much as the stress, but that only follows from the area.
    assert earned(bar, "569|82.6||0.0778") == [0, 2, 0, 0]


def test_a_named_slip_and_its_unnamed_repeat_cost_marks_once():
    def write(q):
        q.given("d", 23, "mm")
        q.answer("A", "pi*d^2/4", "mm^2", marks=2, slips={"That is a diameter.": Slip("pi*d^2", 0.25)})
        q.answer("girth", "pi*d", "mm", marks=2)

    assert earned(write, "1660|145") == [0.5, 2]
    exact, loose = (marked(write, typed)[0] for typed in ("1660|", "1680|"))
    assert (exact.slip, exact.mistake.inferred) == ("That is a diameter.", False)
    assert (loose.marks, loose.mistake.id, "only a possibility" in loose.slip) == (
        0.5,
        exact.mistake.id,
        True,
    )


def test_two_slips_that_are_named_apart_are_one_error_only_if_one_change_explains_both():
    def write(q):
        q.given("d", 23, "mm")
        q.answer("A", "pi*d^2/4", "mm^2", marks=2, slips={"A radius.": "pi*d^2", "A sphere.": "pi*d^2/2"})
        q.answer("girth", "pi*d", "mm", marks=2, slips={"Too long.": "2*pi*d"})

    assert (earned(write, "1660|145"), earned(write, "831|145")) == ([0, 2], [0, 0])


def test_a_slip_that_an_earlier_box_rules_out_is_not_named():
    def write(q):
        q.given("d", 23, "mm")
        q.given("F", 47, "kN")
        q.answer("A", "pi*d^2/4", "mm^2", marks=2, slips={"Radius.": "pi*d^2"})
        q.answer("sigma", "F/A", "MPa", marks=2, slips={"Radius.": Slip("F/(pi*d^2)", 0.5)})

    assert marked(write, "|28.3")[1].slip == "Radius."
    stress = marked(write, "415|28.3")[1]
    assert (stress.marks, "Radius" in stress.slip) == (1, False)


def test_a_miscopied_value_that_is_on_another_paper_goes_to_a_person():
    def write(q):
        q.given("d", between(21, 29, step=1), "mm")
        q.answer("A", "pi*d^2/4", "mm^2", marks=2)
        q.answer("girth", "pi*d", "mm", marks=2)

    bank = Bank({"made": template("made", title="Made")(write)})
    exam = exam_of(6, {"template": "made"}, bank=bank)
    own, *others = (entry.questions[0].inputs["d"].value for entry in exam.entries.values())
    other = next(value for value in others if value != own)
    script = Script(
        {"1(a)": Answer(f"{math.pi * other**2 / 4:.3g}"), "1(b)": Answer(f"{math.pi * other:.3g}")}
    )
    alone = replace(exam, entries={"0": exam.entries["0"]})
    found = [list(Marker(each, bank.templates).mark("0", script).items)[1].verdict for each in (exam, alone)]
    assert found == ["review", "carried"]


def test_inferred_mistakes_count_as_wrong_in_the_test_for_another_paper():
    def write(q):
        for name, value in (("a", 13), ("b", 17), ("c", 19)):
            q.given(name, value, "m")
        q.answer("x", "3.7*a^2", "m^2", marks=1)
        q.answer("y", "b^2/7", "m^2", marks=1)
        q.answer("z", "pi*c^2", "m^2", marks=1)
        q.answer("all", "x + y + z", "m^2", marks=1)

    assert verdicts(write, "48.1|289|361|698") == "slip slip slip review"


def test_several_near_misses_go_to_a_person():
    assert verdicts(trench, "146|68.6|203") == "review review review"
    assert verdicts(trench, "143|63.1|195.5") == "wrong wrong correct"


def test_unexplained_losses_that_add_up_reach_a_person_where_working_is_asked_for():
    assert verdicts(bar, "569||88.1|", look_at_working=3) == "review blank review blank"
    assert verdicts(bar, "18.1||88.1|", look_at_working=3) == "slip blank wrong blank"
    assert verdicts(bar, "569||88.1|", look_at_working=3, rules=2) == "wrong blank wrong blank"


def test_on_an_open_paper_the_other_steps_keep_their_marks():
    assert earned(bar, "2600||", style="open")[0] == 3
    assert verdicts(bar, "2600||", style="open", method_share=0.0).split()[0] == "review"


@pytest.mark.parametrize(
    ("typed", "marks", "words"),
    [("wL/8", 1, "$L$ is not squared"), ("w L^2", 1, "division by $8$"), ("-wL^2/8", 0, ""), ("w+L", 0, "")],
)
def test_an_expression_is_searched_in_the_same_way(typed, marks, words):
    def write(q):
        q.expression("moment", "w*L^2/8", {"w": (1, 9), "L": (1, 9)}, marks=2)

    (mark,) = marked(write, typed)
    assert (mark.marks, words in mark.slip, bool(mark.mistake)) == (marks, True, bool(words))


def test_a_mistake_is_told_in_the_papers_language():
    with speaking(Language("de")):
        told = marked(bar, "18.1|||")[0].mistake.worded()
    assert told == "Das ergibt sich, wenn $d$ nicht quadriert wird."
