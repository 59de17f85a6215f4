"""mypy names a back end with no entry for a kind only if its ``match`` ends in ``assert_never``."""

import ast
from pathlib import Path

import pytest

import quizgen
from quizgen.items import KINDS

PACKAGE = Path(quizgen.__file__).parent
BACK_ENDS = ("cli", "store", "lms", "marking", "practice", "render", "web")


def matches_on_kinds(source):
    """For each ``match`` that tells two or more kinds apart, its line and whether mypy checks it."""
    kinds = {kind.__name__ for kind in KINDS.values()}
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Match):
            patterns = (each for case in node.cases for each in ast.walk(case.pattern))
            if (
                len({ast.unparse(each.cls) for each in patterns if isinstance(each, ast.MatchClass)} & kinds)
                > 1
            ):
                yield node.lineno, ast.unparse(node.cases[-1].body[0]).startswith("assert_never(")


@pytest.mark.parametrize(("last", "checked"), [("assert_never(item)", True), ("return 0", False)])
def test_a_match_that_falls_through_is_seen(last, checked):
    source = f"match item:\n  case Number() | Prose(): pass\n  case _: {last}"
    assert list(matches_on_kinds(source)) == [(1, checked)]


def test_every_match_on_the_kinds_is_one_that_mypy_checks():
    found = {
        (path.relative_to(PACKAGE), line): checked
        for path in PACKAGE.rglob("*.py")
        if "match " in (source := path.read_text(encoding="utf-8"))
        for line, checked in matches_on_kinds(source)
    }
    assert [place for place, checked in found.items() if not checked] == []
    assert {path.parts[0] for path, _ in found} >= set(BACK_ENDS)
