"""The paper file: which questions, what the cover says, and how strictly it is marked."""

import tomllib
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)
from pydantic_core import ErrorDetails

from quizgen import limits
from quizgen.assessment.sections import Section
from quizgen.errors import QuizgenError, suggest
from quizgen.files.authored import authored_text
from quizgen.language import Language
from quizgen.language.catalogue import checked_words

FORMAT = 1

_WANTED = {
    "greater_than": "greater than {gt:g}",
    "greater_than_equal": "at least {ge:g}",
    "less_than": "less than {lt:g}",
    "less_than_equal": "at most {le:g}",
    "string_type": "text, in quotes",
    "int_type": "a whole number",
    "float_type": "a number",
    "bool_type": "true or false",
    "list_type": "a list, in square brackets",
    "dict_type": "a table, as in {{ name = value }}",
    "model_type": "a table of keys",
}
"""What a key should be, by the kind of fault that pydantic finds in it."""

_Words = Annotated[list[str], BeforeValidator(lambda value: [value] if isinstance(value, str) else value)]
_Line = Annotated[str, Field(max_length=300)]
_SectionName = Annotated[
    str, BeforeValidator(lambda name: str(name).strip() if type(name) in (int, str) else name)
]


def _in_thousandths(step: float) -> float:
    if round(step, 3) != step:
        raise ValueError("it should have no more than three decimal places, as in 0.5 or 0.25")
    return step


class _Checked(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)


class SectionTable(_Checked):
    """One ``[[section]]``."""

    name: Annotated[_SectionName, Field(min_length=1, max_length=80)]
    choose: Annotated[int, Field(ge=1)] | None = None
    instructions: _Words = []


class Slot(_Checked):
    """One ``[[question]]``."""

    template: str | None = None
    pool: Annotated[list[str], Field(min_length=1)] | None = None
    topic: str | None = None
    marks: Annotated[float, Field(gt=0, le=1000)] | None = None
    set: dict[str, Any] = {}
    tolerance: str | None = None
    tolerances: dict[str, str] = {}
    """By an item's name or label."""
    drop: _Words = []
    section: _SectionName | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if [self.template, self.pool, self.topic].count(None) != 2:
            raise ValueError("give exactly one of 'template', 'pool' and 'topic'")
        return self


class Paper(_Checked):
    format: Literal[1] = 1
    title: Annotated[str, Field(min_length=1, max_length=300)]
    institution: _Line = ""
    subtitle: _Line = ""
    date: Annotated[
        _Line, BeforeValidator(lambda day: f"{day.day} {day:%B %Y}" if hasattr(day, "day") else day)
    ] = ""
    time_allowed: Annotated[_Line, BeforeValidator(lambda n: f"{n} minutes" if type(n) is int else n)] = ""
    instructions: _Words = []
    logo: str | None = None
    cover: str | None = None
    """The institution's own cover, a PDF."""
    layout: Literal["standard", "compact"] = "standard"
    page: Annotated[Literal["a4", "letter"], BeforeValidator(lambda size: str(size).lower())] = "a4"
    language: Literal["en", "de", "fr", "es"] = "en"
    words: Annotated[dict[str, Annotated[str, Field(max_length=1000)]], AfterValidator(checked_words)] = {}
    """The paper's own wording for fixed phrases, by their English."""
    large_print: bool = False
    answer_sheets: bool = False
    """Answers go on sheets for scanning, and the paper has no boxes."""
    data_sheet: Literal["attached", "booklet"] = "attached"
    same_paper: bool = False
    anonymous: bool = False
    """Until that is lifted, staff know each candidate by an exam number alone."""
    unnamed: bool = False
    """Papers are printed for nobody in particular, and are given to the candidates afterwards."""
    style: Literal["steps", "open"] = "steps"
    choose: Annotated[int, Field(ge=1)] | None = None
    bank: _Words = []
    decimal_mark: Literal[".", ","] | None = None
    tolerance: str | None = None
    carried_share: Annotated[float, Field(ge=0, le=1)] = 1.0
    mark_step: Annotated[float, Field(ge=0.01, le=100), AfterValidator(_in_thousandths)] | None = None
    """Every item's worth, and every award, is a multiple of this."""
    method_share: Annotated[float, Field(ge=0, le=1)] | None = None
    """What a recognised mistake keeps. Stating it brings an older exam under the rules that look for them."""
    look_at_working: Annotated[float, Field(gt=0, allow_inf_nan=False)] | None = None
    section: Annotated[list[SectionTable], Field(max_length=limits.QUESTIONS)] = []
    question: Annotated[list[Slot], Field(min_length=1, max_length=limits.QUESTIONS)]

    @model_validator(mode="after")
    def _enough_questions(self) -> Self:
        if self.choose and self.choose > len(self.question):
            raise ValueError(
                f"choose = {self.choose} needs as many questions; there are {len(self.question)}"
            )
        return self

    @model_validator(mode="after")
    def _questions_have_sections(self) -> Self:
        names = [table.name for table in self.section]
        if twice := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"two sections are named '{twice[0]}'. Give each its own name")
        if names and self.choose:
            raise ValueError(
                f"it has sections, so choose = {self.choose} for the whole paper does not say which "
                "questions count. Give each section its own choice"
            )
        for number, slot in enumerate(self.question, 1):
            if slot.section is None and names:
                raise ValueError(f'question {number} is in no section. Give it one: section = "{names[0]}"')
            if slot.section is not None and slot.section not in names:
                advice = suggest(slot.section, names) if names else "Add a [[section]] with that name"
                raise ValueError(
                    f"question {number} is in section '{slot.section}', but there is no such section. "
                    + advice.rstrip(".")
                )
        return self

    @model_validator(mode="after")
    def _sections_can_be_answered(self) -> Self:
        for table in self.section:
            places = self._places_in(table)
            if not places:
                raise ValueError(f"section '{table.name}' has no questions. Put some in it, or take it out")
            if table.choose and table.choose > len(places):
                raise ValueError(
                    f"section '{table.name}' asks candidates to choose {table.choose} questions, but has "
                    f"only {len(places)}. Add questions to it, or ask for fewer"
                )
            for before, place in pairwise(places):
                if place != before + 1:
                    raise ValueError(
                        f"section '{table.name}' has questions {before + 1} and {place + 1}, with another "
                        "section's between them. Put each section's questions together"
                    )
        return self

    def _places_in(self, table: SectionTable) -> list[int]:
        return [place for place, slot in enumerate(self.question) if slot.section == table.name]

    def sections(self) -> list[Section]:
        """Return its sections in their questions' order. If it declares none, it is one with no name."""
        if not self.section:
            return [Section("", range(len(self.question)), self.choose)]
        found = []
        for table in self.section:
            places = self._places_in(table)
            span = range(places[0], places[-1] + 1)
            found.append(Section(table.name, span, table.choose, tuple(table.instructions)))
        return sorted(found, key=lambda section: section.places.start)

    def questions_required(self) -> int:
        """Return how many questions count."""
        return sum(section.required for section in self.sections())

    @property
    def cover_file(self) -> str | None:
        """The one file that its cover is printed from: the institution's own cover, or else a logo."""
        return self.cover or self.logo

    def with_files_in(self, folder: Path) -> "Paper":
        """Return the paper with the paths of its logo and its cover made absolute."""
        files = {"logo": self.logo, "cover": self.cover}
        return self.model_copy(
            update={key: name and str((folder / name).resolve()) for key, name in files.items()}
        )

    def spoken(self) -> Language:
        return Language.of(self.language, self.decimal_mark, self.words)

    def identity(self) -> object:
        """What makes it this exam and no other. The cover and the marking rules can change."""
        slots = [(slot.template, slot.pool, slot.topic, slot.marks, slot.set) for slot in self.question]
        choices = [(section.name, section.places, section.choose) for section in self.sections()]
        return self.title, self.anonymous, self.unnamed, self.same_paper, self.style, choices, slots

    def marked_as(self, other: "Paper") -> "Paper":
        """This paper, with the marking rules of ``other``."""
        slots = [
            mine.model_copy(update=theirs.model_dump(include={"tolerance", "tolerances", "drop"}))
            for mine, theirs in zip(self.question, other.question, strict=True)
        ]
        rules = other.model_dump(
            include={
                "decimal_mark",
                "tolerance",
                "carried_share",
                "method_share",
                "look_at_working",
                "mark_step",
            }
        )
        return self.model_copy(update={**rules, "question": slots})


def read_paper(path: Path) -> Paper:
    """Read and check a paper file. Its ``logo``, ``cover`` and ``bank`` paths come back absolute."""
    try:
        content = _parsed(_text(path))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise QuizgenError(
            f'{path}: not valid TOML: {error}. Text needs straight quotes, as in title = "Soils"; decimals '
            "need a point; and each question starts with [[question]]."
        ) from error
    if isinstance(version := content.get("format"), int) and version > FORMAT:
        raise QuizgenError(f"{path}: written for a newer quizgen (format {version}). Upgrade quizgen.")
    paper = check_paper(content, str(path))
    bank = [str((path.parent / folder).resolve()) for folder in paper.bank]
    return paper.with_files_in(path.parent).model_copy(update={"bank": bank})


def check_paper(content: object, source: str) -> Paper:
    try:
        return Paper.model_validate(content)
    except ValidationError as error:
        # A misspelt key also shows as a missing one; the misspelling is the cause.
        first = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
        raise QuizgenError(f"{source}{_explain(first)}") from error


def _parsed(text: str) -> dict[str, Any]:
    """Parse a paper file's TOML.

    Text that is copied from a web page brings no-break spaces, which TOML allows only within quotes.
    """
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        return tomllib.loads(text.replace("\xa0", " "))


def _text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            raw = file.read(limits.PAPER_BYTES + 1)
    except OSError as error:
        raise QuizgenError(f"{path}: cannot be read ({error.strerror}). Check the path.") from error
    if len(raw) > limits.PAPER_BYTES:
        raise QuizgenError(
            f"{path}: over {limits.PAPER_BYTES:,} bytes, so it is not a paper file. Check the path."
        )
    return authored_text(raw, path)


def _explain(error: ErrorDetails) -> str:
    steps = list(error["loc"])
    place, keys = "", list(Paper.model_fields)
    table = ""
    if steps[:1] in (["question"], ["section"]) and len(steps) > 1 and isinstance(steps[1], int):
        table = str(steps[0])
        keys = list(Slot.model_fields if table == "question" else SectionTable.model_fields)
        place, steps = f", {table} {steps[1] + 1}", steps[2:]
    key = ".".join(map(str, steps))
    if error["type"] == "extra_forbidden":
        if place and key in Paper.model_fields:
            return f"{place}: '{key}' belongs to the whole paper. Move it above the first [[{table}]]."
        return f"{place}: unknown key '{key}'. {suggest(key, keys)}"
    if key == "question" and error["type"] != "too_long":
        return ': no questions. Start each with [[question]], in double brackets, then template = "NAME".'
    if key == "section" and not table and error["type"] == "list_type":
        return ': start each section with [[section]], in double brackets, then name = "A".'
    if error["type"] == "missing" and table:
        return f"{place}: '{key}' is missing. Add a line such as {key} = \"A\" under [[{table}]]."
    if error["type"] == "missing":
        return f"{place}: '{key}' is missing. Add a line such as {key} = \"…\" at the top."
    if error["type"] == "string_too_short":
        return f"{place}: '{key}' is empty. Give it some text."
    if error["type"] in ("float_type", "int_type", "bool_type") and isinstance(error["input"], str):
        wanted = "true or false" if error["type"] == "bool_type" else "a number"
        return f"{place}: '{key}' is the text {error['input'][:60]!r}. Write {wanted}, with no quotes."
    limit = error.get("ctx", {}).get("max_length")
    if error["type"] == "string_too_long":
        return f"{place}: '{key}' has {len(error['input']):,} characters. Shorten it to {limit:,} or fewer."
    if error["type"] == "too_long":
        what = "questions" if key == "question" else f"entries in '{key}'"
        return f"{place}: there are {len(error['input']):,} {what}, and the most is {limit:,}. Take some out."
    if error["type"] == "too_short":
        return f"{place}: '{key}' is an empty list. Put something in it."
    if expected := _WANTED.get(error["type"]):
        cause = f"it should be {expected.format(**error.get('ctx', {}))}"
    else:
        cause = error["msg"].removeprefix("Value error, ").replace("Input should", "it should")
    if not key:
        return f"{place}: {cause}{'' if cause.endswith('?') else '.'}"
    return f"{place}: '{key}' is {repr(error['input'])[:60]}, but {cause[0].lower()}{cause[1:]}."
