from dataclasses import fields
from decimal import Decimal

from quizgen.language.reasons import because
from quizgen.marking.results import ItemMark, Mistake, QuestionMarks, ScriptMarks
from quizgen.store.marks_json import decoded, encoded

FOLLOWS = because("follows", labels=("1(a)", "1(b)"))
FULL = ItemMark(
    "1(c)", "2,50 m", Decimal("2.50"), "slip", 0.5, 2.0, FOLLOWS,
    Mistake("1-c-abc", because("quoted", text="Halved “ψ”."), True, FOLLOWS, "$a/2$", "See me.", True, "a/2"),
    ("2.5", "250"), True, ("photo.jpg",), True, ("crop.png",), True, ("Not B.",), Decimal("5.0"), True,
)  # fmt: skip


def test_every_field_of_a_mark_comes_back_as_it_was():
    assert all(getattr(FULL, field.name) != field.default for field in fields(FULL))
    word = ItemMark("2(a)", "2.50", "2.50", "wrong", 0.0, 1.0)
    blank = ItemMark("2(b)", "", None, "blank", 0.0, 1.0)
    questions = QuestionMarks((FULL,), True), QuestionMarks((word, blank), False, False, False)
    script = ScriptMarks("ab123", questions, 0.5, 4.0, 1.0, ("A page is missing.",))
    assert repr(decoded(encoded(script))) == repr(script)
