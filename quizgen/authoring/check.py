"""Trying a template on many seeds."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from quizgen.authoring import number_checks, open_checks, page_checks, teaching_checks
from quizgen.authoring.examples import compare_examples
from quizgen.authoring.findings import Finding, Survey
from quizgen.authoring.randomising.leftovers import leftovers
from quizgen.errors import QuizgenError
from quizgen.question.runs.sampling import draw
from quizgen.question.template import Template, rework
from quizgen.question.variant import Variant

_FEWEST_VARIANTS = 20


def check(template: Template, seeds: int, *, typeset: bool = True) -> Survey:
    """Try the template. Without ``typeset`` no page or PDF is made, which saves most of the time."""
    variants: list[Variant] = []
    rejections: Counter[str] = Counter()
    doubts: dict[str, None] = {}
    try:
        for seed in range(seeds):
            drawn = draw(template, seed)
            variants.append(drawn.variant)
            rejections.update(drawn.rejections)
            doubts |= dict.fromkeys(drawn.doubts)
        rejected = rejections.total() / (rejections.total() + seeds)
        different = len({tuple(variant.inputs.items()) for variant in variants})
        # The spread of answers that are worked from sample readings says nothing of a class.
        spreads = [] if variants[0].readings() else number_checks.spreads(variants)
        findings = [
            *(Finding("doubt", doubt) for doubt in doubts),
            *compare_examples(template),
            *_drawing(template, variants, rejections, rejected, different),
            *(() if template.fixed else number_checks.constants(spreads, variants)),
            *number_checks.rounding(template, variants),
            *number_checks.hidden_slips(variants),
            *number_checks.wide_interpolations(template, variants),
            *number_checks.unseen_terms(variants),
            *leftovers(template, variants),
            *page_checks.pages(template, variants, typeset=typeset),
            *teaching_checks.teaching(template, variants),
        ]
        findings += list(open_checks.open_style(template, variants, findings))
    except QuizgenError as error:
        return Survey(
            template.name,
            seeds,
            findings=[Finding("error", str(error)), *(Finding("doubt", doubt) for doubt in doubts)],
        )
    findings = [replace(finding, message=template.in_its_terms(finding.message)) for finding in findings]
    return Survey(template.name, seeds, rejected, different, spreads, findings)


def _drawing(
    template: Template, variants: list[Variant], rejections: Counter[str], rejected: float, different: int
) -> Iterator[Finding]:
    if rejected > 0.9:
        worst = rejections.most_common(1)[0][0]
        message = (
            f"Requirements turn down {rejected:.1%} of draws, most at {worst}. Narrow the inputs' ranges."
        )
        yield Finding("rejections", message, fault=rejected > 0.98)
    # Where students take their own readings, those make their numbers differ.
    numeric = bool(variants[0].numbers()) and not variants[0].readings()
    if numeric and not template.fixed and different < min(_FEWEST_VARIANTS, len(variants) / 2):
        fixed = "@fixed" if template.file.lower().endswith(".md") else "fixed=True"
        message = (
            f"{len(variants)} seeds give only {different} different variants. Widen a range, or draw "
            f"more inputs. If the numbers are meant to be fixed, say {fixed}."
        )
        yield Finding("variants", message, fault=not template.source)
    if other := next((variant for variant in variants if variant.marks != variants[0].marks), None):
        message = (
            f"Seed 0 carries {variants[0].marks:g} marks and seed {other.seed} {other.marks:g}. Make "
            "them equal."
        )
        yield Finding("marks", message)
    if other := next((variant for variant in variants[:10] if rework(template, variant) != variant), None):
        message = (
            f"Seed {other.seed} gives other answers when run again. Draw every random value with q.given()."
        )
        yield Finding("unrepeatable", message)
