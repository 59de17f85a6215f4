"""Everything public in the release is still there. Additions pass; removals and renames fail."""

import json
import re
from itertools import product

import pytest

from tests.course.driver import Browser
from tests.lti.conftest import lms, new_lms  # noqa: F401
from tests.release import forms, surface
from tests.release.samples import COURSE_SURFACE, ReleasedCourse, links, served, unpack
from tests.release.samples import SURFACE as FIRST

SURFACE = {part: FIRST.get(part, {}) | COURSE_SURFACE[part] for part in COURSE_SURFACE}
"""The second release kept all of the first, so it is the one to keep wherever they have the same name."""


def broken_calls(old, new):
    """The parameters over which a call that suited ``old`` would now fail, or mean something else."""
    by_name = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    broken = []
    for place, (name, kind, default) in enumerate(old):
        if kind.startswith("VAR_"):
            kept = any(
                each == kind and (kind == "VAR_KEYWORD" or at == place) for at, each, _ in by_name.values()
            )
        else:
            at, kind_now, default_now = by_name.pop(name, (None, None, None))
            kept = (
                kind_now in (kind, "POSITIONAL_OR_KEYWORD")
                and (kind == "KEYWORD_ONLY" or at == place)
                # A default of None lets the function tell that nothing was given, and do as it did.
                and (default == "required" or default_now in (default, "None"))
            )
        broken += [] if kept else [name]
    return broken + [
        name
        for name, (_, kind, default) in by_name.items()
        if default == "required" and not kind.startswith("VAR_")
    ]


@pytest.mark.parametrize(
    ("new", "broken"),
    [
        (lambda a, b=1, c=2, *, unit="m", more=None: 0, []),
        (lambda a=0, b=1, unit="m": 0, []),
        (lambda x, b=1, *, unit="m": 0, ["a", "x"]),
        (lambda a, c=2, b=1, *, unit="m": 0, ["b"]),
        (lambda a, b, *, unit="m": 0, ["b"]),
        (lambda a, b=1, *, unit="mm": 0, ["unit"]),
        (lambda a, b=1: 0, ["unit"]),
        (lambda a, b=1, *, unit="m", more: 0, ["more"]),
    ],
)
def test_the_comparison_of_signatures_allows_additions_alone(new, broken):
    old = surface.parameters(lambda a, b=1, *, unit="m": 0)
    assert broken_calls(old, surface.parameters(new)) == broken


def test_python_names_and_signatures():
    today = surface.python_names(imported=True)
    assert sorted(SURFACE["python"].keys() - today.keys()) == []
    called = {name: old for name, old in SURFACE["python"].items() if old is not None}
    assert [name for name in called if today[name] is None] == []
    assert {name: broken for name, old in called.items() if (broken := broken_calls(old, today[name]))} == {}


@pytest.mark.parametrize("paper", SURFACE["papers"])
def test_a_paper_keeps_its_total_and_the_results_their_attributes(paper, tmp_path):
    made, marks = surface.marked(paper, tmp_path / "exam")
    assert marks.scripts[0].max == SURFACE["papers"][paper]
    today = surface.returned(made, marks)
    for what, names in SURFACE["returned"].items():
        assert set(names) - set(today[what]) == set(), what


def test_templates_and_papers_are_listed():
    listed = json.loads(surface.run("list", "--json"))
    for kind in ("templates", "papers"):
        assert SURFACE[kind].keys() - {each["name"] for each in listed[kind]} == set()


@pytest.mark.parametrize("template", SURFACE["templates"])
def test_a_template_keeps_its_names(template):
    today = surface.template_names(template)
    for kind, names in SURFACE["templates"][template].items():
        assert set(names) - set(today[kind]) == set(), kind


@pytest.mark.parametrize("name", SURFACE["commands"], ids=lambda name: name or "quizgen")
def test_a_command_keeps_its_arguments_and_flags(name):
    old, new = SURFACE["commands"][name], surface.command(*name.split())

    kept, added = new["arguments"][: len(old["arguments"])], new["arguments"][len(old["arguments"]) :]
    assert len(kept) == len(old["arguments"])
    for was, now in zip(old["arguments"], kept, strict=True):
        bare = was.strip("[].")
        assert now in (was, f"[{bare}]...") or (was == bare and now in (f"[{bare}]", f"{bare}..."))
    assert [each for each in added if not each.startswith("[")] == []

    assert old["flags"].keys() - new["flags"].keys() == set()
    for flag, now in new["flags"].items():
        was = old["flags"].get(flag, now | {"required": False})
        assert now["value"] == was["value"], flag
        assert was["required"] or not now["required"], flag
        assert not now["choices"] or set(was["choices"]) <= set(now["choices"]), flag


def paths_of(rule, token):
    """The addresses that a route stands for, with a sample in each of its variable parts."""
    options = []
    for part in re.split(r"(<[^>]*>)", rule):
        if choices := re.match(r"<any\((.*)\)", part):
            options.append(choices[1].split(", "))
        else:
            options.append([token if part == "<token>" else "1" if part.startswith("<") else part])
    return ["".join(parts) for parts in product(*options)]


def test_web_routes_and_their_methods(tmp_path):
    paper = "settlement-and-piles"
    token = links(paper)["S001"].rpartition("/")[2]
    with served(unpack(paper, tmp_path / "exam"), "--practice") as browser:
        browser.sign_in()
        assert browser.methods("/lecturer/no-such-page") == set()
        lost = {
            path: gone
            for rule, methods in FIRST["routes"].items()
            for path in paths_of(rule, token)
            if (gone := set(methods) - browser.methods(path))
        }
    assert lost == {}


def test_a_courses_routes_and_the_fields_of_its_forms(tmp_path, lms):  # noqa: F811
    course = ReleasedCourse(tmp_path, lms)
    token = course.given["links"]["s1"].rpartition("/")[2]
    addresses = course.app.url_map.bind("localhost")
    lost = {
        path: gone
        for rule, methods in COURSE_SURFACE["routes"].items()
        for path in paths_of(rule, token)
        if (gone := set(methods) - set(addresses.allowed_methods(path)))
    }
    assert lost == {}

    visits = [(Browser(course.app).client, f"{link}/") for link in course.given["links"].values()]
    today = forms.fields(course.app, [(course.lecturer.client, "/"), *visits])
    recorded = COURSE_SURFACE["forms"].items()
    assert [
        (form, name) for form, names in recorded for name in names if name not in today.get(form, ())
    ] == []
