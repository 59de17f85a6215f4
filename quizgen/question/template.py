"""A template, and running it again on inputs that are already drawn."""

import inspect
import re
import traceback
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from quizgen.algebra.formula import EDITION
from quizgen.cures import cure
from quizgen.errors import TemplateError
from quizgen.items import Item
from quizgen.items.number.tolerance import OtherDimension
from quizgen.question.arguments import expect_table, expect_text
from quizgen.question.blocks import Block
from quizgen.question.datasheet import DataSection
from quizgen.question.draws import Draw
from quizgen.question.loading.importing import FROZEN
from quizgen.question.question import Question
from quizgen.question.runs.recorder import Recorder
from quizgen.question.text import GAP, InputValue
from quizgen.question.variant import Input, Variant

NAME = re.compile(r"[a-z0-9]+(?:[-_][a-z0-9]+)*")
LEVELS = ("introductory", "intermediate", "advanced")
MOST_MINUTES = 600


@dataclass(frozen=True, slots=True)
class Example:
    """A case worked by hand: the inputs that are ``given``, and the values that it ``gives``, by name.

    Numbers are in their declared units. ``quizgen check`` fails if the template disagrees.
    """

    given: Mapping[str, float | str | Sequence[float]]
    gives: Mapping[str, float | str]
    line: int = field(default=0, kw_only=True)
    """Where it stands in a Markdown question."""


@dataclass(frozen=True, eq=False)
class Template:
    name: str
    title: str
    topic: str
    data: tuple[DataSection, ...]
    write: Callable[[Question], None]
    fixed: bool = False
    """Everyone is meant to get the same numbers."""
    examples: tuple[Example, ...] = field(default=(), kw_only=True)
    as_released: Callable[[Question], None] | None = field(default=None, kw_only=True)
    """``write`` as an earlier release cut the question into parts, for papers that were printed so."""
    source: str = field(default="", kw_only=True)
    """Where an imported question came from. Its values and keys are the ones that were stored there."""
    method: str = field(default="", kw_only=True)
    """What it teaches, such as "infinite slopes". Practice revises together the questions that share one."""
    minutes: int | None = field(default=None, kw_only=True)
    """How long a prepared student takes over the whole question."""
    level: str = field(default="", kw_only=True)
    """One of ``LEVELS``, if the author gave one."""
    note: str = field(default="", kw_only=True)
    """Markdown with no gaps, which explains the method in practice. No paper prints it."""
    notation: Mapping[str, str] = field(default_factory=dict, kw_only=True)
    """What each name stands for, where the working uses a symbol that the question does not define."""

    @property
    def file(self) -> str:
        return self.write.__code__.co_filename

    def fault(self, error: Exception, seed: int) -> TemplateError:
        """``error`` as a message that names the template's file, the line and the seed."""
        lines = [
            frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == self.file
        ]
        line = lines[-1] if lines else self.write.__code__.co_firstlineno
        cause = (
            str(error) if type(error) in (ValueError, OtherDimension) else f"{type(error).__name__}: {error}"
        )
        if FROZEN in Path(self.file).parts:
            cause += f" (This is the exam's copy. Correct your own, and {cure('apply_change')})"
        return TemplateError(f"{self.file}, line {line}, seed {seed}: {self.in_its_terms(cause)}")

    def at_running_line(self, message: str) -> str:
        """``message`` after the template's file, and the line of it that is running now."""
        lines = (line for frame, line in traceback.walk_stack(None) if frame.f_code.co_filename == self.file)
        line = next(lines, self.write.__code__.co_firstlineno)
        return f"{self.file}, line {line}: {self.in_its_terms(message)}"

    def in_its_terms(self, message: str) -> str:
        """A cure that is written for Python, as the author of a Markdown question would follow it."""
        if not self.file.lower().endswith(".md"):
            return message
        message = message.replace("what q.answer() returned", "the earlier answers' names")
        return re.sub(r"\b(\w+)=True", r"'\1'", re.sub(r"\bq\.(\w+)\(\)", r"@\1", message))


def template(
    name: str,
    *,
    title: str,
    topic: str = "general",
    data: Sequence[DataSection] = (),
    fixed: bool = False,
    examples: Sequence[Example] = (),
    method: str = "",
    minutes: int | None = None,
    level: str = "",
    note: str = "",
    notation: Mapping[str, str] | None = None,
) -> Callable[[Callable[[Question], None]], Template]:
    """Make a template of a function. ``data`` lists the data-sheet sections that it needs.

    ``fixed`` tells ``quizgen check`` that everyone is meant to get the same numbers, and ``examples`` are
    the cases that it compares the template with. ``notation`` says what names stand for, as in
    ``{"W_1": "the weight of the stem"}``, and the working then defines their symbols.

    The rest are for practice: the ``method`` that it teaches, the ``minutes`` that it takes, its ``level``
    (introductory, intermediate or advanced), and a short ``note`` on the method, in Markdown.
    """
    if not (isinstance(examples, Sequence) and all(isinstance(case, Example) for case in examples)):
        raise ValueError("examples is a list, as in examples=[Example({'F': 50, 'A': 400}, {'s': 125})].")
    if not NAME.fullmatch(name):
        raise ValueError(f"'{name}' cannot name a template. Use small letters, digits and hyphens.")
    expect_table("notation", notation, "{'W_1': 'the weight of the stem'}")
    expect_text(**{**(notation or {}), "method": method, "level": level, "note": note})
    expect_teaching(minutes=minutes, level=level, note=" ".join([note, *(notation or {}).values()]))
    return lambda write: Template(
        name, title, topic, tuple(data), write, fixed, examples=tuple(examples),
        method=" ".join(method.split()), minutes=minutes, level=level, note=inspect.cleandoc(note),
        notation=dict(notation or {}),
    )  # fmt: skip


def expect_teaching(*, minutes: object = None, level: str = "", note: str = "") -> None:
    """Raise ``ValueError`` unless practice can use these as a template's minutes, level and note."""
    if minutes is not None and not (type(minutes) is int and 1 <= minutes <= MOST_MINUTES):
        raise ValueError(f"the minutes are a whole number from 1 to {MOST_MINUTES}, not {minutes!r:.40}.")
    if level and level not in LEVELS:
        raise ValueError(f"the level is {', '.join(LEVELS[:-1])} or {LEVELS[-1]}, not {level!r:.40}.")
    if gap := GAP.search(note):
        raise ValueError(
            f"{gap[0]} cannot be filled: a note or a meaning is the same for everyone. Use a symbol."
        )


def stored_input(inputs: Mapping[str, Input], name: str, draw: Draw) -> InputValue:
    """The stored value of an input. A template may gain a constant, but it cannot draw anew."""
    if name in inputs:
        return inputs[name].value
    if len(draw.values) > 1:
        raise ValueError(
            f"the input '{name}' was not on the paper, so it cannot be drawn now. Give it a fixed value."
        )
    return draw.values[0]


def rework(template: Template, variant: Variant, edition: int = EDITION) -> Variant:
    """What today's template makes of the variant's inputs, with its formulas read as in ``edition``."""
    return _replay(template, replace(variant, edition=edition), writing=False)[0]


def lay_out(
    template: Template, variant: Variant, answers: Mapping[str, float] | None = None, *, crib: bool = True
) -> tuple[Block, ...]:
    """The variant's words and figures, and the ``crib``'s; ``answers`` stand in for the model values."""
    return _replay(template, variant, writing=True, crib=crib, answers=answers)[1]


def _replay(
    template: Template,
    variant: Variant,
    *,
    writing: bool,
    crib: bool = True,
    answers: Mapping[str, float] | None = None,
) -> tuple[Variant, tuple[Block, ...]]:
    def pick(name: str, draw: Draw) -> InputValue:
        return stored_input(variant.inputs, name, draw)

    recorder = Recorder(
        pick,
        lambda _: None,
        writing=writing,
        crib=crib,
        answers={**variant.designs, **(answers or {})},
        printed=variant.printed,
        open_style=variant.open,
        seed=variant.seed,
        stored=variant.items,
        edition=variant.edition,
        notation=template.notation,
    )
    try:
        template.write(recorder)
        items, blocks = recorder.finish(variant.leads())
    except Exception as error:
        raise template.fault(error, variant.seed) from error
    if template.as_released and _labels(items) != _labels(variant.items):
        released = replace(template, write=template.as_released, as_released=None)
        then = _replay(released, variant, writing=writing, crib=crib, answers=answers)
        if _labels(then[0].items) == _labels(variant.items):
            return then
    inputs, printed = recorder.inputs, recorder.stated
    again = Variant(
        template.name, variant.seed, inputs, items, printed, variant.open, edition=variant.edition
    )
    return again, blocks


def _labels(items: Sequence[Item]) -> list[str]:
    return [item.label.lstrip("0123456789") for item in items]
