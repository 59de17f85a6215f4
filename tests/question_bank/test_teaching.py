"""Every bundled question teaches its method, defines its symbols, and is worded as an examiner would."""

import re
from collections import Counter

import pytest

from quizgen.items import Choice, Prose
from quizgen.question.blocks import Box, Figure, Paragraph, Table, in_order
from quizgen.question.template import lay_out
from quizgen.question.working import Lines
from tests.question_bank.tools import bank, by_template, variants

ALL = sorted(bank().templates)
PLAIN_TALK = re.compile(
    r"\bweighs?\b|one round|in a pause|most drag|in all enough|Will they do|(One|Another) sample|[Tt]he dig\b"
    r"|friction that is|dug out|at the greatest stress"
)


def blocks_of(name, seed=0):
    return [block for _, block in in_order(lay_out(bank().template(name), variants(name, seed + 1)[seed]))]


def on_the_paper(blocks):
    for block in blocks:
        if isinstance(block, Box):
            yield block.ask.source
        elif isinstance(block, Paragraph) and not block.crib_only:
            yield block.text.source
        elif isinstance(block, Table) and not block.crib_only:
            yield from (cell.source for row in (block.header, *block.rows) for cell in row)


def flat(latex):
    return re.sub(r"\\(?:mathrm|text|mathit)|[{}\s]", "", latex)


def is_among(symbol, formulas):
    if symbol.startswith(r"\text{"):
        return True  # It is in words already.
    symbol = re.sub(r"^\((.*)\)$", r"\1", flat(symbol))
    before = "" if symbol.startswith("\\") else r"(?<![_\\a-z])"
    after = "" if "_" in symbol else r"(?![_'])"
    return any(re.search(before + re.escape(symbol) + after, formula) for formula in formulas)


@pytest.mark.parametrize("name", by_template(ALL))
def test_it_has_a_method_and_a_note_and_each_box_a_hint_of_one_sentence(name):
    template = bank().template(name)
    assert template.method and template.level and 10 <= template.minutes <= 40
    assert 50 < len(template.note.split()) < 150
    for box in (block for block in blocks_of(name) if isinstance(block, Box)):
        assert re.fullmatch(r"[A-Z][^.$\d{]+\.", box.hint.source), box.name


def test_most_questions_share_their_method():
    sizes = Counter(template.method for template in bank().templates.values())
    assert sum(size for size in sizes.values() if size > 1) > 30


@pytest.mark.parametrize("name", by_template(ALL))
def test_each_symbol_that_a_formula_uses_is_on_the_paper_or_in_the_notation(name, monkeypatch):
    template, used, take = bank().template(name), {}, Lines.take

    def noting(lines, symbols):
        texts = take(lines, symbols)
        subject = lines.symbols[0][0] if lines.symbols else None
        used.update({key: symbol for key, symbol in symbols.items() if key != subject})
        return texts

    monkeypatch.setattr(Lines, "take", noting)
    for seed in range(4):
        used.clear()
        blocks = [*blocks_of(name, seed), *(block for section in template.data for block in section.blocks)]
        formulas = [
            flat(found) for text in on_the_paper(blocks) for found in re.findall(r"\$+([^$]+)\$+", text)
        ]
        unknown = [key for key, symbol in used.items() if not is_among(symbol, formulas)]
        assert set(unknown) <= set(template.notation)


@pytest.mark.parametrize("name", by_template(ALL))
def test_each_verdict_has_working_and_each_written_part_is_asked_in_a_sentence(name):
    variant = variants(name, 1)[0]
    blocks = blocks_of(name)
    for box in (block for block in blocks if isinstance(block, Box)):
        if isinstance(variant.item(box.name), Choice):
            assert box.working.source, box.name
        if isinstance(variant.item(box.name), Prose) and box.ask.source:
            assert box.ask.source.rstrip()[-1] in ".?$", box.name
    assert not PLAIN_TALK.search(" ".join(" ".join(on_the_paper(blocks)).split()))


@pytest.mark.parametrize(
    ("name", "caption"),
    by_template(
        [
            ("tank-consolidation", "yield point"),
            ("flow-net", "Counting the drops"),
            ("flow-net", "head along the floor"),
            ("shear-box", "tangent"),
            ("permeability", "radius of influence"),
            ("braced-excavation", "Tributary areas"),
            ("raft-elastic-settlement", "Superposition"),
        ]
    ),
)
def test_the_crib_draws_the_construction(name, caption):
    figures = [block for block in blocks_of(name) if isinstance(block, Figure)]
    assert [figure.crib_only for figure in figures if caption in figure.caption.source] == [True]
