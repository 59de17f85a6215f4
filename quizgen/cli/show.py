"""``quizgen show``."""

import json
import secrets
from pathlib import Path
from typing import assert_never

import click

from quizgen.cli.console import warn
from quizgen.cli.options import PATH, bank_option, json_option
from quizgen.errors import QuizgenError
from quizgen.files.atomic import write_whole
from quizgen.items import Choice, Expression, Item, Measured, Number, Prose, Select, Word
from quizgen.question.loading.bank import load_bank
from quizgen.question.runs.dependence import as_marked
from quizgen.question.runs.sampling import draw
from quizgen.question.template import Template, lay_out
from quizgen.question.variant import Variant


@click.command("show")
@click.argument("name", metavar="TEMPLATE")
@click.option("--seed", type=int, help="Which variant. By default, a new one.")
@click.option("--count", type=click.IntRange(1, 100_000), default=1, help="How many, from seeds N, N+1, …")
@click.option("--set", "settings", multiple=True, metavar="NAME=VALUE", help="Fix an input, in its own unit.")
@click.option(
    "--style", type=click.Choice(["steps", "open"]), default="steps", help="Open has no boxes for steps."
)
@click.option("--out", type=PATH, metavar="FILE", help="Write the question and its crib as .pdf or .html.")
@bank_option
@json_option
def command(
    name: str,
    seed: int | None,
    count: int,
    settings: tuple[str, ...],
    style: str,
    out: Path | None,
    bank: tuple[Path, ...],
    as_json: bool,
) -> None:
    """Show one variant of a template, with its working.

    \b
    quizgen show cantilever-wall --seed 3
    quizgen show cantilever-wall --set friction_angle=33 --out wall.pdf
    quizgen show cantilever-wall --count 100 --json
    """
    if out and (count > 1 or out.suffix.lower() not in (".pdf", ".html")):
        raise QuizgenError(f"{out}: --out writes one variant, to a file whose name ends in .pdf or .html.")
    template = load_bank(bank).template(name)
    fixed = dict(map(_setting, settings))
    first = secrets.randbelow(1_000_000) if seed is None else seed
    warned: set[str] = set()
    for number in range(first, first + count):
        drawn = draw(template, number, fixed, open_style=style == "open")
        for warning in (*drawn.warnings, *drawn.doubts):
            if warning not in warned:
                warned.add(warning)
                warn(warning)
        if out:
            _write(template, drawn.variant, out)
        if as_json:
            click.echo(json.dumps(_as_json(as_marked(template, drawn.variant))))
        elif out:
            click.echo(f"Wrote {out} (seed {number}).")
        else:
            from quizgen.render.terminal.question import question_text

            click.secho(
                f"{template.title} ({name}, seed {number}, {drawn.variant.marks:g} marks)\n", bold=True
            )
            marked = as_marked(template, drawn.variant)
            click.echo(question_text(lay_out(template, drawn.variant), marked, crib=True))


def _setting(text: str) -> tuple[str, object]:
    name, equals, value = (piece.strip() for piece in text.partition("="))
    if not equals:
        raise QuizgenError(f"--set {text}: write NAME=VALUE, as in --set width=2.5.")
    for read in (json.loads, float):
        try:
            return name, read(value)
        except (ValueError, RecursionError):
            continue
    return name, value


def _write(template: Template, variant: Variant, out: Path) -> None:
    if out.suffix.lower() == ".pdf":
        from quizgen.render.typst.pdf import preview_pdf

        write_whole(out, preview_pdf(template, variant))
    else:
        from quizgen.render.html.question import preview_html

        write_whole(out, preview_html(template, variant))


def _as_json(variant: Variant) -> dict[str, object]:
    groups: dict[str, dict[str, object]] = {"answers": {}, "choices": {}, "prose": {}}
    for item in variant.items:
        group, fields = _described(item)
        groups.setdefault(group, {})[item.name] = fields
    return {
        "template": variant.template,
        "seed": variant.seed,
        "marks": variant.marks,
        "inputs": {name: {"value": each.value, "unit": each.unit} for name, each in variant.inputs.items()},
        **groups,
    }


def _described(item: Item) -> tuple[str, dict[str, object]]:
    """The item's group in the JSON, and its fields."""
    place = {"marks": item.marks, "label": item.label}
    match item:
        case Number():
            return "answers", _answer(item)
        case Choice():
            return "choices", {"value": item.choice, **_options(item), **place}
        case Select():
            return "selects", {"value": item.key(), **_options(item), "right": item.right, **place}
        case Word():
            return "words", {"value": item.key(), "accepted": item.accepted, **place}
        case Expression():
            ranges = {symbol: ends for symbol, *ends in item.ranges}
            return "expressions", {"value": item.key(), "ranges": ranges, **place}
        case Prose():
            return "prose", place
        case _:
            assert_never(item)


def _options(item: Choice | Select) -> dict[str, object]:
    slips = [{"value": option, "feedback": feedback} for option, feedback in item.slips]
    return {"options": item.options, **({"slips": slips} if slips else {})}


def _answer(item: Number) -> dict[str, object]:
    low, high = item.band()
    special = {
        "measured": isinstance(item, Measured),
        "accept": item.condition,
        "unit_required": item.unit_required,
    }
    return {
        "value": float(item.value),
        "unit": item.unit,
        "marks": item.marks,
        "low": float(low),
        "high": float(high),
        "label": item.label,
        "chart": item.chart,
        "slips": [{"value": float(slip.value), "feedback": slip.words} for slip in item.live_slips()],
        **{name: value for name, value in special.items() if value},
    }
