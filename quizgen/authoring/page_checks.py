"""Checks on what a template prints: leaks, inputs that cannot be seen, and maths that will not typeset."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from quizgen.authoring.findings import Finding
from quizgen.authoring.number_checks import numbers
from quizgen.authoring.seen import printed_numbers, seen, sources_of
from quizgen.errors import QuizgenError
from quizgen.items import Choice, Select
from quizgen.question.blocks import Block
from quizgen.question.draws import Draw
from quizgen.question.pictures import pictures_from
from quizgen.question.question import to_figures
from quizgen.question.runs.follower import Follower
from quizgen.question.runs.recorder import Recorder
from quizgen.question.template import Template, lay_out
from quizgen.question.text import InputValue, Text
from quizgen.question.variant import Variant
from quizgen.render.contents import contents
from quizgen.render.documents import preview_document
from quizgen.render.html.question import preview_html
from quizgen.render.typst.pdf import missing_characters, preview_pdf
from quizgen.render.unread import unread

_LAID_OUT = 60
_PROBED = 4
_MOST_PIECES = 10


def pages(template: Template, variants: list[Variant], *, typeset: bool = True) -> Iterator[Finding]:
    laid = [(variant, lay_out(template, variant)) for variant in variants[:_LAID_OUT]]
    yield from _printed_answers(laid)
    yield from _answers_that_shape_the_page(template, laid[:_PROBED])
    yield from _unseen_inputs(template, laid)
    yield from _typesetting(template, laid, typeset)


_Laid = Sequence[tuple[Variant, tuple[Block, ...]]]


def _printed_answers(laid: _Laid) -> Iterator[Finding]:
    asked: Counter[str] = Counter()
    shown: Counter[str] = Counter()
    for variant, blocks in laid:
        printed = {to_figures(number, 3) for number in printed_numbers(blocks)}
        for item in numbers([variant]):
            asked[item.name] += 1
            shown[item.name] += not item.constant and to_figures(abs(float(item.value)), 3) in printed
    for name, count in shown.items():
        if count >= max(0.9 * asked[name], min(5, len(laid))):
            yield Finding("leak", f"The answer '{name}' is printed in the question. Move it to the working.")


def _answers_that_shape_the_page(template: Template, laid: _Laid) -> Iterator[Finding]:
    guilty = {}
    for variant, blocks in laid:
        stated = Follower(template, variant).stated
        for item in numbers([variant]):
            for factor in (1.03, 0.6, 1.6):
                with suppress(QuizgenError):
                    if seen(
                        lay_out(template, variant, stated | {item.name: float(item.value) * factor})
                    ) != seen(blocks):
                        guilty[item.name] = variant.seed
    for name, seed in guilty.items():
        yield Finding(
            "leak",
            f"The answer '{name}' feeds the question's text, figures or parts (seed {seed}). "
            "Use the inputs there, or state the result with q.printed().",
        )


def _unseen_inputs(template: Template, laid: _Laid) -> Iterator[Finding]:
    """Find the inputs that a candidate cannot see.

    An input is seen if the page changes with it, or if it is a constant that the words spell out.
    """
    on_data_sheet = {number for section in template.data for number in printed_numbers(section.blocks)}
    readings = {item.name for variant, _ in laid for item in variant.readings()}
    for name in dict.fromkeys(name for variant, _ in laid for name in variant.inputs if name not in readings):
        having = [(variant, blocks) for variant, blocks in laid if name in variant.inputs]
        if template.source and having[0][0].inputs[name].hidden:
            # It is a key that was stored with its row.
            continue
        values = list(dict.fromkeys(variant.inputs[name].value for variant, _ in having))
        printed = on_data_sheet | printed_numbers(having[0][1]) if having[0][0].inputs[name].hidden else set()
        is_tabulated = all(isinstance(value, int | float) and abs(value) in printed for value in values)
        if having[0][0].inputs[name].looked_up or (is_tabulated and _is_picked_by_row(name, having)):
            continue
        if len(values) == 1:
            if not isinstance(values[0], int | float) or abs(values[0]) in on_data_sheet | printed_numbers(
                having[0][1]
            ):
                continue
            values.append(values[0] * 1.1 + 0.01)
        matters = tried = False
        for variant, blocks in having[:_PROBED]:
            others = [value for value in values if value != variant.inputs[name].value][:3]
            changed = [each for value in others if (each := _with_input(template, variant, name, value))]
            if any(seen(page) != seen(blocks) for _, page in changed):
                break
            tried |= bool(changed)
            hidden = variant.inputs[name].hidden
            matters |= any(_differs_unseen(variant, other, hidden) for other, _ in changed)
        else:
            if matters or (tried and not having[0][0].inputs[name].hidden):
                cause = "is shown neither as a number nor in a plot"
                cure = (
                    f"Print it with {{{{ {name} }}}}, or mark it {_look_up(template)}."
                    if matters
                    else "No answer uses it: remove it."
                )
                yield Finding("unseen", f"The input '{name}' {cause}. {cure}", fault=matters)


def _look_up(template: Template) -> str:
    written = "'look up'" if template.file.lower().endswith(".md") else "look_up=True"
    return f"{written} if students find it in a table"


def _is_picked_by_row(name: str, having: _Laid) -> bool:
    """Whether an input that the paper prints decides this one, so that a student can find its row."""
    variants = [variant for variant, _ in having]
    for other, shown in variants[0].inputs.items():
        pairs = {(variant.inputs.get(other), variant.inputs[name]) for variant in variants}
        if not shown.hidden and len(pairs) == len(dict(pairs)) < len(variants) / 2:
            return True
    return False


def _differs_unseen(variant: Variant, other: Variant, hidden: bool) -> bool:
    """Say whether two variants' items differ in a way that the page does not show.

    A hidden input may pick an item's options, which the candidate then sees.
    """
    return len(variant.items) != len(other.items) or any(
        one != two and not (hidden and isinstance(one, Choice | Select) and one.box() != two.box())
        for one, two in zip(variant.items, other.items, strict=True)
    )


def _with_input(
    template: Template, variant: Variant, name: str, value: InputValue
) -> tuple[Variant, tuple[Block, ...]] | None:
    """The variant with one input changed, and with it any inputs that the template computes from that one."""

    def pick(other: str, draw: Draw) -> InputValue:
        if other == name:
            return value
        return (
            variant.inputs[other].value
            if other in variant.inputs and len(draw.values) > 1
            else draw.values[0]
        )

    recorder = Recorder(pick, lambda _: None, writing=True, seed=variant.seed, open_style=variant.open)
    try:
        with pictures_from(Path(template.file).parent):
            template.write(recorder)
        items, blocks = recorder.finish(variant.leads())
    except Exception:
        # The changed input may break a requirement, and then the template owes nothing.
        return None
    return replace(variant, items=items), blocks


def _typesetting(template: Template, laid: _Laid, typeset: bool) -> Iterator[Finding]:
    """Read all the words, and typeset each variant that brings new formulas, such as another case's."""
    met: set[str] = set()
    pieces = dict(unread(template.title))
    for count, (variant, blocks) in enumerate(laid):
        try:
            sources = sources_of(variant, blocks) - met
            if not sources:
                continue
            met |= sources
            texts = (
                content
                for content in contents(preview_document(template, variant))
                if isinstance(content, Text)
            )
            pieces |= {piece: cure for text in texts for piece, cure in unread(text)}
            if typeset and (count == 0 or any(re.search(r"[$\\]", source) for source in sources)):
                preview_html(template, variant)
                preview_pdf(template, variant)
        except QuizgenError as error:
            yield Finding("typesetting", f"Seed {variant.seed}: {error}")
            break
    for piece, cure in list(pieces.items())[:_MOST_PIECES]:
        yield Finding("typesetting", f"'{piece}' would print as it is typed. {cure}")
    words = {
        given.value
        for variant, _ in laid
        for given in variant.inputs.values()
        if isinstance(given.value, str)
    }
    if missing := missing_characters("".join(sorted({template.title, *met, *words}))):
        message = (
            f"No font has {' '.join(missing[:_MOST_PIECES])}, so a box would print. Use a picture or maths."
        )
        yield Finding("typesetting", message)
