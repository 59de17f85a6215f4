"""Folding frozen copies of one question, which differ only in their numbers, into one that draws a row."""

import math
import re
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import takewhile

from quizgen.importing.answers import FULL
from quizgen.importing.draft import (
    BOX_SLOT,
    Box,
    ChoiceBox,
    Draft,
    NumberBox,
    Option,
    ProseBox,
    Response,
    Table,
    WordBox,
)
from quizgen.importing.surroundings import symbol_before, unit_after
from quizgen.importing.terms import Cell, Term, apply, constant, number, variable
from quizgen.question.spans import spans

_VALUE = re.compile(
    r"(?<=\]\()pictures/[\w-]+(?=\.\w+\))|(?<=\)\{width=)\d+(?=pt\})|(?<=&#)\d+(?=;)"
    r"|(?:(?<![\w)}\]])[-−])?[0-9]+(?:[.,][0-9]+)*(?:[eE][-+]?[0-9]{1,3}(?![0-9]))?"
)
_CRIB_VALUE = re.compile(
    rf"{_VALUE.pattern}|(?<=\*\*)[^\W\d_]+(?: [^\W\d_]+){{0,5}}(?=\*\*)|\b(?:True|False)\b"
)
"""A solution also states each verdict."""
_CLEAN = re.compile(r"[-−]?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][-+]?[0-9]{1,2})?")
_FEWEST_UNRELATED = 5
"""Copies whose names differ by more than a number are taken for a family only if there are this many."""
_MOST_COPIES = 200
_MOST_CELLS = 5000


def families(drafts: Sequence[Draft]) -> Iterator[list[Draft]]:
    """The drafts in groups, in order. Most groups are of one."""
    alike: dict[Hashable, list[Draft]] = {}
    for draft in drafts:
        is_frozen = not (draft.left_out or draft.tables or draft.gaps)
        has_key = not all(isinstance(box, ProseBox) for box in draft.boxes)
        alike.setdefault(_shape(draft) if is_frozen and has_key else id(draft), []).append(draft)
    for copies in alike.values():
        named: dict[str, list[Draft]] = {}
        for draft in copies:
            named.setdefault("" if len(copies) >= _FEWEST_UNRELATED else _masked(draft.name), []).append(
                draft
            )
        for group in named.values():
            yield from (group[start : start + _MOST_COPIES] for start in range(0, len(group), _MOST_COPIES))


def folded(copies: Sequence[Draft]) -> Draft | None:
    """One draft whose rows are the copies; or ``None``, if a student could not tell which copy they had."""
    try:
        return _Folder(copies).draft()
    except _Unalike:
        return None


class _Unalike(Exception):
    pass


def _masked(text: str, *, crib: bool = False) -> str:
    return (_CRIB_VALUE if crib else _VALUE).sub("0", text)


def _shape(draft: Draft) -> Hashable:
    blocks = tuple((block.kind, _masked(block.text, crib=block.kind == "crib")) for block in draft.blocks)
    return draft.file, draft.topic, blocks, tuple((box.marks, _box_shape(box)) for box in draft.boxes)


def _box_shape(box: Box) -> Hashable:
    if isinstance(box, NumberBox) and not box.accept:
        right = (response for response in box.responses if response.share >= FULL)
        return box.unit, box.unit_required, tuple((one.kind, _masked(one.feedback)) for one in right)
    if isinstance(box, ChoiceBox):
        return box.several, tuple(sorted(map(_option_shape, box.options)))
    return (len(box.accepted), box.cased, tuple(box.slips)) if isinstance(box, WordBox) else repr(box)


def _option_shape(option: Option) -> tuple[str, str]:
    return _masked(option.text), _masked(option.feedback)


class _Folder:
    def __init__(self, copies: Sequence[Draft]) -> None:
        self._copies = copies
        letters = zip(*(copy.name for copy in copies), strict=False)
        stem = "".join(alike[0] for alike in takewhile(lambda alike: len(set(alike)) == 1, letters))
        name = (
            stem
            if stem == copies[0].name
            else re.sub(r"(?i)[\W_]*(?:\b(?:copy|variant|version|v|r|q))?[\W_]*\d*$", "", stem)
        )
        self._draft = Draft(name or copies[0].name, copies[0].topic, copies[0].file)
        self._table = Table({})
        self._known: dict[Hashable, str] = {}

    def draft(self) -> Draft:
        draft, copies, table = self._draft, self._copies, self._table
        names: dict[str, str] = {}
        for blocks in zip(*(copy.blocks for copy in copies), strict=True):
            texts = [block.text for block in blocks]
            is_crib = blocks[0].kind == "crib"
            draft.blocks.append(replace(blocks[0], text=self._text(texts, shown=not is_crib, crib=is_crib)))
            for found in BOX_SLOT.finditer(texts[0]):
                names[found[0]] = draft.claim(symbol_before(texts[0][: found.start()]) or "answer")
        if len(names) != len(copies[0].boxes):
            raise _Unalike
        for slot, name in sorted(names.items()):
            draft.boxes.append(self._box([copy.box_at(slot) for copy in copies], name))
        for copy in copies:
            draft.pictures |= copy.pictures
            draft.losses += (loss for loss in copy.losses if loss not in draft.losses)
        if not table.columns:
            return draft
        shown = [name for name in table.columns if name not in table.hidden | table.keys]
        seen: dict[Hashable, Hashable] = {}
        for row in table.rows():
            keys = tuple(row[name] for name in sorted(table.keys))
            if seen.setdefault(tuple(row[name] for name in shown), keys) != keys:
                raise _Unalike
        if len(table) * len(table.columns) > _MOST_CELLS:
            raise _Unalike
        draft.tables.append(table)
        examples = [_stored_answers(copy) for copy in copies]
        draft.examples = examples if examples[0] else []
        return draft

    def _column(self, wanted: str, cells: Sequence[Cell], unit: str = "") -> str:
        """The name of the column with these values, which is made if no other has them."""
        if (key := (tuple(cells), unit)) not in self._known:
            self._known[key] = name = self._draft.claim(wanted)
            self._table.columns[name] = list(cells)
            self._table.hidden.add(name)
            if unit:
                self._draft.units[name] = unit
        return self._known[key]

    def _key(self, wanted: str, cells: Sequence[Cell]) -> Term:
        """A number, if it is the same in every copy, and otherwise a column of keys."""
        if len(set(cells)) == 1 and not isinstance(cells[0], str):
            return number(cells[0])
        name = self._draft.claim(wanted)
        self._table.columns[name] = list(cells)
        self._table.keys.add(name)
        return variable(name)

    def _text(self, texts: Sequence[str], *, shown: bool, crib: bool = False) -> str:
        """The first text, with a gap for each value that the others do not share."""
        first, result, done = texts[0], "", 0
        for places in zip(*map((_CRIB_VALUE if crib else _VALUE).finditer, texts), strict=True):
            start, end = places[0].span()
            values = [place[0] for place in places]
            if len(set(values)) == 1 or first[:start].endswith("{width="):
                continue
            if start < done or first[:start].endswith("&#"):
                raise _Unalike
            cells: Sequence[Cell] = values
            unit, length = "", 0
            if all(_CLEAN.fullmatch(value) and len(value) <= 13 for value in values):
                cells = [float(value.replace("−", "-")) for value in values]
                unit, length = _unit_at(texts, places)
            wanted = (
                "picture"
                if "/" in values[0]
                else symbol_before(first[:start]) or ("x" if shown else "working")
            )
            name = self._column(wanted, cells, unit)
            if shown:
                self._table.hidden.discard(name)
            result += first[done:start] + self._draft.gap(variable(name))
            done = end + length
        return result + first[done:]

    def _box(self, boxes: Sequence[Box], name: str) -> Box:
        first = replace(boxes[0], name=name)
        if isinstance(first, NumberBox) and not first.accept:
            first.responses = self._responses([box for box in boxes if isinstance(box, NumberBox)], name)
        elif isinstance(first, ChoiceBox):
            self._options(first, [box.options for box in boxes if isinstance(box, ChoiceBox)])
        elif isinstance(first, WordBox):
            columns = zip(*(box.accepted for box in boxes if isinstance(box, WordBox)), strict=True)
            first.accepted = [
                words[0] if len(set(words)) == 1 else self._draft.gap(self._key(f"{name}_key", words))
                for words in columns
            ]
        return first

    def _responses(self, boxes: Sequence[NumberBox], name: str) -> list[Response]:
        """Return the responses of the box that the copies fold into.

        A copy that lacks one of the slips has its own key there, which can never be taken for a slip.
        """
        by_kind = [dict(_by_kind(box.responses)) for box in boxes]
        responses = []
        for kind in dict.fromkeys(kind for own in by_kind for kind in own):
            present = [own[kind] for own in by_kind if kind in own]
            sample = present[0]
            values = [
                _value(own.get(kind, box.responses[0])) for own, box in zip(by_kind, boxes, strict=True)
            ]
            reaches = [constant(own[kind].tolerance) or 0.0 if kind in own else 0.0 for own in by_kind]
            role = "key" if sample.share >= FULL else "slip"
            response = replace(sample, value=self._key(f"{name}_{role}", values))
            if len({one.tolerance for one in present}) > 1:
                ratios = [(constant(one.tolerance) or 0) / (abs(_value(one)) or math.nan) for one in present]
                if sample.kind == "absolute" and all(
                    math.isclose(r, ratios[0], rel_tol=1e-7) for r in ratios
                ):
                    response = replace(response, kind="relative", tolerance=number(float(f"{ratios[0]:.7g}")))
                else:
                    response = replace(response, tolerance=self._key(f"{name}_band", reaches))
            told = [own.get(kind, sample).feedback for own in by_kind]
            responses.append(replace(response, feedback=self._text(told, shown=False)))
        return responses

    def _options(self, box: ChoiceBox, every: list[list[Option]]) -> None:
        if len({tuple(map(_option_shape, options)) for options in every}) > 1:
            every = [
                sorted(options, key=lambda option: (_option_shape(option), option.text)) for options in every
            ]
            box.shuffle = True
        varies = len({tuple(option.share for option in options) for options in every}) > 1
        right = None
        if varies and not box.several:
            if any(sorted(max(one.share, 0) for one in options)[-2:] != [0, 1] for options in every):
                raise _Unalike
            places = [[option.share for option in options].index(1) + 1 for options in every]
            right = self._key(f"{box.name}_key", places)
        box.options = []
        for place, options in enumerate(zip(*every, strict=True), 1):
            text = self._text([option.text for option in options], shown=True)
            feedback = self._text([option.feedback for option in options], shown=True)
            option = Option(text, max(options[0].share, 0), feedback)
            if len(ticks := {one.share > 0 for one in options}) > 1:
                column = right or self._key(f"{box.name}_key", [place * (one.share > 0) for one in options])
                option = Option(text, 0, feedback, apply("==", column, place))
            box.options.append(option if len(ticks) > 1 else replace(option, share=options[0].share))


def _by_kind(responses: list[Response]) -> Iterator[tuple[Hashable, Response]]:
    counts: Counter[Hashable] = Counter()
    for response in responses:
        counts[kind := (response.share, _masked(response.feedback))] += 1
        yield (kind, counts[kind]), response


def _value(response: Response) -> float:
    return constant(response.value or number(0)) or 0.0


def _stored_answers(copy: Draft) -> dict[int, float]:
    return {
        place: _value(box.responses[0]) for place, box in enumerate(copy.boxes) if isinstance(box, NumberBox)
    }


def _unit_at(texts: Sequence[str], places: Sequence[re.Match[str]]) -> tuple[str, int]:
    """The unit that follows the number in every copy, and how much of the text a gap prints for itself."""
    text, end = texts[0], places[0].end()
    at, in_words = 0, True
    for span in spans(text):
        in_words, at = span.kind == "words", at + len("".join(span[1:]))
        if at >= end:
            break
    if not in_words:
        return (unit_after(text[at:])[0], 0) if text[end:at] in ("$", r"\)") else ("", 0)
    found = {unit_after(own[place.end() :]) for own, place in zip(texts, places, strict=True)}
    return found.pop() if len(found) == 1 and "`" not in text else ("", 0)
