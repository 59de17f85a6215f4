"""Reading and writing ``scheme.toml``. A scheme that is wrong in any way is refused, with the line."""

import json
import re
import tomllib
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any, NoReturn

from quizgen.course.assessments import assessments
from quizgen.course.board.scheme import Component, Resit, Scaling, Scheme
from quizgen.course.folder import Course
from quizgen.errors import QuizgenError, suggest
from quizgen.files.authored import authored_text

FILE = "scheme.toml"
_MOST_CHARACTERS = 100_000
_LONGEST_NAME = 60
_KEYS = {
    "": ("format", "boundaries", "decimals", "borderline", "component", "column", "scaling", "resit"),
    "component": ("name", "weight", "assessments", "best"),
    "column": ("name", "out_of"),
    "scaling": ("assessment", "multiply", "add"),
    "resit": ("assessment", "of", "cap", "counts"),
}
_HEADER = re.compile(r"\s*\[+\s*[\"']?([\w-]+)[\"']?\s*\]+\s*(?:#.*)?").fullmatch
_NO_GRADE = ("absent", "excused", "deferred")


class SchemeError(QuizgenError):
    def __init__(self, line: int, cause: str) -> None:
        super().__init__(f"{FILE}, line {line}: {cause}")
        self.line, self.cause = line, cause


def scheme_path(course: Course) -> Path:
    return course.path / FILE


def scheme_text(course: Course) -> str:
    """Return the file's text, which is empty if the course has no scheme."""
    path = scheme_path(course)
    return authored_text(path.read_bytes(), path) if path.is_file() else ""


def load_scheme(course: Course) -> Scheme | None:
    """Return the course's scheme, or None if it has none."""
    if not (text := scheme_text(course)).strip():
        return None
    with course.database() as database:
        return read_scheme(text, assessments(course, database))


def read_scheme(text: str, known: Collection[str] | None = None) -> Scheme:
    """Return the scheme in a text. ``known`` names the course's assessments, if those are to be checked."""
    top = _Table(_parsed(text), text.split("\n"))
    top.expect_known_keys()
    if top.values.get("format", 1) != 1:
        top.refuse("format", "this quizgen reads only format 1. Upgrade quizgen.")
    columns = _columns(top, known or ())
    choices = None if known is None else [*known, *columns]
    components = _components(top, choices)
    counted = [name for component in components for name in component.assessments]
    resits = _resits(top, choices, counted)
    for table in top.tables("column"):
        if (name := table.text("name")) not in (*counted, *resits):
            table.refuse("name", f"no component counts the column '{name}'. Add it to one, or take it out.")
    return Scheme(
        components,
        _boundaries(top),
        top.whole("decimals", 0, 4) if "decimals" in top.values else Scheme().decimals,
        top.number("borderline", 0, 20, Scheme().borderline_width),
        columns,
        _scalings(top, choices, [*counted, *resits]),
        resits,
    )


def written(values: Mapping[str, Any]) -> str:
    """Return the text of a scheme's plain values, which need not be sound. Tables come last."""
    tables = [name for name in _KEYS if name]
    lines = [f"{key} = {_toml(value)}" for key, value in values.items() if key not in tables]
    for name in tables:
        for table in values.get(name, ()):
            lines += ["", f"[[{name}]]", *(f"{key} = {_toml(value)}" for key, value in table.items())]
    return "\n".join(lines).strip() + "\n"


def _toml(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{_key(key)} = {_toml(inner)}" for key, inner in value.items()) + " }"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    if isinstance(value, Decimal):
        return f"{value:f}"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]*", key) else _toml(key)


def _parsed(text: str) -> dict[str, Any]:
    if len(text) > _MOST_CHARACTERS:
        raise SchemeError(1, f"it has over {_MOST_CHARACTERS:,} characters. Check that it is the right file.")
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except (ValueError, RecursionError) as error:
        cause, _, place = str(error).partition(" (at ")
        found = re.search(r"line (\d+)", place)
        raise SchemeError(
            int(found[1]) if found else len(text.rstrip().split("\n")),
            f"this is not TOML ({cause[:1].lower()}{cause[1:80]}). Give each key once, put names in straight "
            'quotes, as in "final", and write numbers with a point and no % sign.',
        ) from error


@dataclass(frozen=True, slots=True)
class _Table:
    """One table of the file, which knows where its keys are."""

    values: Mapping[str, Any]
    lines: list[str]
    kind: str = ""
    start: int = 0
    """The place of its heading among the lines."""

    def refuse(self, key: str, cause: str, near: str = "") -> NoReturn:
        raise SchemeError(self._line_of(key, near) + 1, cause)

    def _line_of(self, key: str, near: str = "") -> int:
        """Return the place of a key, or of the text ``near`` in its value, or else of the heading."""
        assignment = re.compile(rf"[^#]*?(?<![\w-])[\"']?{re.escape(key)}[\"']?\s*[=.]")
        found = None
        for place in range(self.start, len(self.lines)):
            line, header = self.lines[place], _HEADER(self.lines[place])
            if header and self.kind and place > self.start:
                break
            if found is None and (assignment.match(line) or (header and header[1] == key)):
                found = place
            if found is not None and re.match(rf"[^#]*?(?<![\w-]){re.escape(near)}(?![\w-])", line):
                return place if near else found
        return self.start if found is None else found

    def expect_known_keys(self) -> None:
        for key in self.values:
            if key in _KEYS[self.kind]:
                continue
            if self.kind and key in _KEYS[""]:
                self.refuse(key, f"'{key}' has come under [[{self.kind}]]. Move it to the top of the file.")
            self.refuse(key, f"there is no setting '{key[:60]}'. {suggest(key, _KEYS[self.kind])}")

    def tables(self, kind: str) -> Iterator["_Table"]:
        found = self.values.get(kind, [])
        if not (isinstance(found, list) and all(isinstance(values, dict) for values in found)):
            self.refuse(kind, f"begin each {kind} with [[{kind}]], in double brackets.")
        starts = [
            place for place, line in enumerate(self.lines) if (head := _HEADER(line)) and head[1] == kind
        ]
        for number, values in enumerate(found):
            table = _Table(
                values, self.lines, kind, starts[number] if starts[number:] else self._line_of(kind)
            )
            table.expect_known_keys()
            yield table

    def text(self, key: str) -> str:
        value = self.values.get(key)
        if not (isinstance(value, str) and value.strip() and value.isprintable()):
            self.refuse(key, f'this {self.kind} needs {key} = "…", in quotes.')
        if key == "name" and len(value) > _LONGEST_NAME:
            self.refuse(key, f"give a name of at most {_LONGEST_NAME} characters.")
        return value

    def number(self, key: str, low: int, high: int, default: Decimal | None = None) -> Decimal:
        value = self.values.get(key, default)
        if not _is_number(value, low, high):
            whose = f" of '{self.values['name']}'" if "name" in self.values else ""
            self.refuse(
                key, f"'{key}'{whose} must be a number from {low} to {high}, with at most 6 decimals."
            )
        return Decimal(value)

    def whole(self, key: str, low: int, high: int) -> int:
        value = self.values[key]
        if not _is_number(value, low, high) or value != int(value):
            self.refuse(key, f"'{key}' must be a whole number from {low} to {high}.")
        return int(value)

    def expect_assessment(self, key: str, name: str, choices: Collection[str] | None) -> None:
        if choices is not None and name not in choices:
            self.refuse(key, f"the course has no assessment '{name[:60]}'. {suggest(name, choices)}", name)


def _is_number(value: Any, low: int, high: int) -> bool:
    if isinstance(value, bool) or not isinstance(value, int | Decimal) or not Decimal(value).is_finite():
        return False
    return low <= value <= high and value == round(Decimal(value), 6)


def _columns(top: _Table, known: Collection[str]) -> dict[str, Decimal]:
    columns: dict[str, Decimal] = {}
    for table in top.tables("column"):
        if (name := table.text("name")) in (*known, *columns):
            table.refuse("name", f"'{name}' already names an assessment or a column. Choose another name.")
        columns[name] = table.number("out_of", 1, 10_000)
    return columns


def _components(top: _Table, choices: Collection[str] | None) -> list[Component]:
    components: list[Component] = []
    counted: set[str] = set()
    tables = list(top.tables("component"))
    for table in tables:
        name, weight, names = (
            table.text("name"),
            table.number("weight", 0, 100),
            table.values.get("assessments"),
        )
        if any(name == earlier.name for earlier in components):
            table.refuse("name", f"two components are called '{name}'. Rename one.")
        if names == []:
            table.refuse("assessments", f"'{name}' counts no assessment. Give it one, or take it out.")
        if not (isinstance(names, list) and all(isinstance(one, str) for one in names)):
            table.refuse("assessments", f"'{name}' needs a list of assessments, such as [\"final\"].")
        for assessment in names:
            table.expect_assessment("assessments", assessment, choices)
            if assessment in counted:
                table.refuse("assessments", f"'{assessment}' is counted twice. Take one out.", assessment)
            counted.add(assessment)
        best = table.whole("best", 1, len(names)) if "best" in table.values else None
        components.append(Component(name, weight, names, best))
    if not tables:
        top.refuse("component", "the scheme has no [[component]]. Give it one, with a weight of 100.")
    if (total := sum(component.weight for component in components)) != 100:
        terms = " + ".join(f"{component.weight:f}" for component in components)
        tables[-1].refuse("weight", f"the weights add up to {total:f}, and not to 100 ({terms}). Change one.")
    return components


def _resits(top: _Table, choices: Collection[str] | None, counted: Collection[str]) -> dict[str, Resit]:
    resits: dict[str, Resit] = {}
    for table in top.tables("resit"):
        name, first, counts = table.text("assessment"), table.text("of"), table.values.get("counts", "best")
        table.expect_assessment("assessment", name, choices)
        table.expect_assessment("of", first, choices)
        if name in (*counted, *resits):
            table.refuse(
                "assessment", f"'{name}' is already counted. A resit counts through its first sitting."
            )
        if first not in counted:
            table.refuse("of", f"no component counts '{first}'. Name the first sitting, which one does.")
        if counts not in ("best", "last"):
            table.refuse("counts", '\'counts\' must be "best" or "last".')
        resits[name] = Resit(first, table.number("cap", 0, 100) if "cap" in table.values else None, counts)
    return resits


def _scalings(top: _Table, choices: Collection[str] | None, counted: Collection[str]) -> dict[str, Scaling]:
    scalings: dict[str, Scaling] = {}
    for table in top.tables("scaling"):
        table.expect_assessment("assessment", name := table.text("assessment"), choices)
        if name in scalings or name not in counted:
            why = "is scaled twice" if name in scalings else "is scaled, but the scheme does not count it"
            table.refuse("assessment", f"'{name}' {why}. Take this scaling out.")
        multiply = table.number("multiply", 0, 10, Decimal(1))
        if not multiply:
            table.refuse("multiply", "multiplying by 0 would give everybody the same mark. Give more than 0.")
        scalings[name] = Scaling(multiply, table.number("add", -100, 100, Decimal(0)))
    return scalings


def _boundaries(top: _Table) -> dict[str, Decimal]:
    given = top.values.get("boundaries", {})
    if not isinstance(given, dict):
        top.refuse("boundaries", "write the boundaries as { First = 70, Pass = 40 }.")
    grades: dict[Decimal, str] = {}
    for grade, lowest in given.items():
        if (
            not (grade.strip() and grade.isprintable())
            or len(grade) > _LONGEST_NAME
            or grade.lower() in _NO_GRADE
        ):
            top.refuse("boundaries", f"'{grade[:60]}' cannot name a grade. Choose another name.", grade)
        if not _is_number(lowest, 0, 100):
            cause = f"the boundary of '{grade}' must be a number from 0 to 100."
            top.refuse("boundaries", f'{cause} Put a grade such as "2.1" in quotes.', grade)
        if lowest in grades:
            top.refuse(
                "boundaries", f"'{grades[lowest]}' and '{grade}' both begin at {lowest}. Change one.", grade
            )
        grades[Decimal(lowest)] = grade
    return {grades[lowest]: lowest for lowest in sorted(grades, reverse=True)}
