"""Checks on a template as an open paper asks it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from quizgen.authoring import number_checks, page_checks
from quizgen.authoring.findings import Finding
from quizgen.question.runs.sampling import draw
from quizgen.question.template import Template, lay_out
from quizgen.question.variant import Variant

_SEEDS = 60


def open_style(template: Template, stepped: list[Variant], known: list[Finding]) -> Iterator[Finding]:
    """What is wrong in the open style alone. ``known`` are the findings on the ``stepped`` variants."""
    stepped = stepped[:_SEEDS]
    opened = [draw(template, variant.seed, open_style=True).variant for variant in stepped]
    alike = all(replace(each, open=False) == other for each, other in zip(opened, stepped, strict=True))
    if alike and lay_out(template, opened[0]) == lay_out(template, stepped[0]):
        yield from _boxed_steps(opened)
        return
    for each, other in zip(opened, stepped, strict=True):
        if _substance(each) != _substance(other):
            message = f"Seed {each.seed} has other inputs, answers or marks in the open style."
            yield Finding("open", f"{message} Use q.open for the wording alone.")
            return
    yield from _boxed_steps(opened)
    # A result that rounding moves out of its band goes to a person, so it costs time but not marks.
    rounding = (replace(finding, fault=False) for finding in number_checks.rounding(template, opened))
    kinds = {finding.kind for finding in known}
    for finding in (*rounding, *page_checks.pages(template, opened)):
        if finding.kind not in kinds:
            yield replace(finding, message=f"In the open style: {finding.message}")


def _substance(variant: Variant) -> object:
    return variant.inputs, variant.marks, {item.name: item.key() for item in variant.keyed_with_steps()}


def _boxed_steps(opened: list[Variant]) -> Iterator[Finding]:
    boxed = Counter(item.name for item in number_checks.numbers(opened) if item.step)
    for name, count in boxed.items():
        yield Finding(
            "open",
            f"The step '{name}' leads to no later result for {count} of {len(opened)} seeds, so an open "
            "paper keeps its box. Compute a result from what q.answer() returned, or remove step=True.",
            fault=False,
        )
