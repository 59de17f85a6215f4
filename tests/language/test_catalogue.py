import ast
from pathlib import Path

import pytest

import quizgen
from quizgen.language import Language, retell, say, speaking
from quizgen.language.catalogue import phrases, places
from quizgen.language.decimals import with_comma
from quizgen.language.reasons import CHANGES, PHRASES


@pytest.mark.parametrize("code", ["de", "fr", "es"])
def test_a_language_lacks_no_phrase_and_fills_the_same_places(code):
    assert [phrase for phrase, given in phrases().items() if code not in given] == []
    assert [phrase for phrase, given in phrases().items() if places(given[code]) != places(phrase)] == []


def test_every_phrase_that_is_said_is_in_the_catalogue():
    sources = (path.read_text(encoding="utf-8") for path in Path(quizgen.__file__).parent.rglob("*.py"))
    said = {
        node.args[0].value
        for source in sources
        if "say(" in source
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "say"
        if isinstance(node.args[0], ast.Constant)
    }
    assert "END OF PAPER" in said
    assert sorted(said - set(phrases())) == []


def test_every_reason_for_a_mark_is_in_the_catalogue():
    assert [code for code, phrase in (PHRASES | CHANGES).items() if phrase not in phrases()] == []


def test_a_stored_reason_is_retold_sentence_by_sentence():
    with speaking(Language("fr")):
        told = retell("Worked from your 1(a), 1(b) and 2(c). Not in the catalogue. Correct.")
    assert told == "Calculé à partir de votre résultat en 1(a), 1(b) et 2(c). Not in the catalogue. Correct."


def test_what_fills_a_place_is_never_read_as_a_place():
    assert say("{first} and {last}", first="{last}", last="b") == "{last} and b"


@pytest.mark.parametrize(
    ("english", "printed"),
    [
        ("0.5 m, −1.25 kPa.", "0,5 m, −1,25 kPa."),
        ("1.5, 2, 2.25 and 3, 4", "1,5; 2; 2,25 and 3, 4"),
        ("Figure 2.1, Eq. (3.2), §4.1, 6.5.2, D.1, v1.2 and https://a.example/10.5", None),
    ],
)
def test_only_decimal_points_become_commas(english, printed):
    assert with_comma(english) == (printed or english)
