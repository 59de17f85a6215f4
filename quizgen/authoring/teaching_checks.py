"""Checks on the note, the hints and the notation."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from quizgen.authoring.findings import Finding
from quizgen.authoring.seen import printed_numbers, sources_of
from quizgen.errors import QuizgenError
from quizgen.items import Number, Word
from quizgen.question.blocks import Box, Paragraph, in_order
from quizgen.question.question import to_figures
from quizgen.question.template import Template, lay_out
from quizgen.question.text import Text
from quizgen.question.variant import Variant
from quizgen.render.html.markup import text_html
from quizgen.render.unread import unread

_SEEDS = 20
_NOTE = "The note"
_MOST_WORDS_IN_A_HINT, _MOST_WORDS_IN_A_NOTE = 40, 250


def teaching(template: Template, variants: Sequence[Variant]) -> Iterator[Finding]:
    """Find a note or a hint that gives an answer away, cannot be shown, or is too long."""
    texts: dict[str, tuple[str, Text]] = {}
    asked: Counter[str] = Counter()
    given_away: Counter[tuple[str, str]] = Counter()
    for variant in variants[:_SEEDS]:
        asked.update(item.name for item in variant.keyed())
        for place, item, text in _texts(template, variant):
            place, _ = texts.setdefault(text.source, (place, text))
            given_away.update((place, name) for name in _answers_in(text, variant, item))
    for (place, name), count in given_away.items():
        if count >= 0.9 * asked[name]:
            yield Finding("teaching", f"{place} gives away the answer '{name}'. State only the principle.")
    for place, text in texts.values():
        yield from _faults_of_form(place, text)
    yield from _unused_notation(template, variants)


def _unused_notation(template: Template, variants: Sequence[Variant]) -> Iterator[Finding]:
    """Find a name in the notation that no working defines, as a misspelt one is."""
    # Each name is given itself as its meaning, so that the working shows which were used.
    marked = replace(template, notation={name: f"<{name}>" for name in template.notation})
    unused = list(template.notation)
    for variant in variants[:_SEEDS]:
        if not unused:
            return
        working = " ".join(sources_of(variant, lay_out(marked, variant)))
        unused = [name for name in unused if f"<{name}>" not in working]
    for name in unused:
        message = f"The notation has '{name}', which no formula uses. Correct the name, or remove it."
        yield Finding("teaching", message, fault=False)


def _texts(template: Template, variant: Variant) -> Iterator[tuple[str, str, Text]]:
    """Yield the note and each box's hint: what a message calls it, the name of its item, and its text."""
    if template.note:
        yield _NOTE, "", Text(template.note)
    for _, block in in_order(lay_out(template, variant)):
        if isinstance(block, Box) and block.hint:
            yield f"The hint for '{block.name}'", block.name, block.hint


def _answers_in(text: Text, variant: Variant, hinted: str) -> Iterator[str]:
    """Yield the name of each answer in the text. A hint is searched for its own item's answer alone."""
    numbers = {to_figures(number, 3) for number in printed_numbers([Paragraph(text)])}
    # Any formula can have a 2 or a 0.5 in it.
    numbers = {number for number in numbers if number != to_figures(number, 1)}
    for item in [variant.item(hinted)] if hinted else variant.items:
        if isinstance(item, Number) and to_figures(abs(float(item.value)), 3) in numbers:
            yield item.name
        if hinted and isinstance(item, Word) and _has_word(text, item.key()):
            yield item.name


def _has_word(text: Text, word: str) -> bool:
    return len(word) > 2 and bool(re.search(rf"\b{re.escape(word)}\b", text.markdown(), re.IGNORECASE))


def _faults_of_form(place: str, text: Text) -> Iterator[Finding]:
    try:
        text_html(text)
        for piece, cure in dict(unread(text)).items():
            yield Finding("teaching", f"{place} has '{piece}', which would show as it is typed. {cure}")
    except QuizgenError as error:
        yield Finding("teaching", f"{place} cannot be shown. {error}")
    most = _MOST_WORDS_IN_A_NOTE if place == _NOTE else _MOST_WORDS_IN_A_HINT
    if (words := len(re.sub(r"\$+[^$]*\$+", "x", text.source).split())) > most:
        yield Finding("teaching", f"{place} has {words} words. Shorten it to {most} or fewer.", fault=False)
