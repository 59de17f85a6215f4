"""A question of Moodle's Formulas plug-in: its texts, its parts and their boxes."""

import re
from contextlib import suppress
from html import unescape
from xml.etree.ElementTree import Element

from quizgen.importing.answers import read_number
from quizgen.importing.criteria import ERROR, RELATIVE_ERROR, Criterion
from quizgen.importing.dialects import Value, fixed, read_formula, scalar
from quizgen.importing.draft import (
    Block,
    Box,
    ChoiceBox,
    ExpressionBox,
    NumberBox,
    Option,
    Response,
    answer_input,
)
from quizgen.importing.formulas_script import ALGEBRA, Script
from quizgen.importing.losses import LeftOut, Reason
from quizgen.importing.markup import Markup
from quizgen.importing.moodle_xml import MoodleQuestion, field
from quizgen.importing.terms import Term, apply, constant, evaluate, inputs_of, unnamed, variable

_VALUE = re.compile(r"\{([A-Za-z]\w*(?:\[\d+\])*|=[^}]+)\}")
_BOX = re.compile(r"\{_(\d+)(?::(\w+)(?::\w+)?)?(?:\|[^{}]*)?\}")
_UNIT_BOX = re.compile(r"\{_u(?:\|[^{}]*)?\}")
_PART = "\ufdd4"
"""Stands on each side of a part's number, where the question's text places it."""


def read_formulas(question: MoodleQuestion) -> None:
    draft, element = question.draft, question.element
    script = Script(draft)
    script.draw(field(element, "varsrandom"))
    script.run(field(element, "varsglobal"))
    if not (parts := element.findall("answers")):
        raise LeftOut(Reason.INCOMPLETE, "parts")
    text, form, markup = question.text(element.find("questiontext"))
    for place, part in enumerate(parts):
        marker, holder = f"{_PART}{place}{_PART}", f"{{{field(part, 'placeholder')}}}"
        text = text.replace(holder, marker, 1) if holder != "{}" and holder in text else text + marker
    pieces = _with_gaps(question, script, text).split(_PART)
    for place, piece in enumerate(pieces):
        if place % 2:
            _Part(question, Script(draft, script), parts[int(piece)]).read(is_alone=len(parts) == 1)
        else:
            # The parts are lettered, so a list that numbered them is not needed.
            piece = re.sub(r"</?(?:ol|li)\b[^<>]*>", "<br>", piece) if "".join(pieces[2::2]) else piece
            draft.add(markup.blocks(piece, form))
    draft.add(_blocks(question, script, element.find("generalfeedback")), crib=True)


def _with_gaps(question: MoodleQuestion, script: Script, text: str) -> str:
    """Return a text with gaps for its placeholders.

    As in Moodle, braces stay as they are unless they name a number or words.
    """

    def gap(found: re.Match[str]) -> str:
        if not found[1].startswith("=") and found[1].partition("[")[0] not in script.names:
            return found[0]
        value = script.value(unescape(found[1].removeprefix("=")))
        if isinstance(value, list):
            return found[0]
        if not inputs_of(value) and isinstance(words := evaluate(value, {}), str):
            return words
        return question.draft.gap(value)

    return _VALUE.sub(gap, text)


def _blocks(question: MoodleQuestion, script: Script, holder: Element | None) -> list[str]:
    text, form, markup = question.text(holder)
    return markup.blocks(_with_gaps(question, script, text), form)


class _Part:
    def __init__(self, question: MoodleQuestion, script: Script, element: Element) -> None:
        self._question, self._draft, self._script, self._element = question, question.draft, script, element

    def read(self, *, is_alone: bool) -> None:
        draft, script, element = self._draft, self._script, self._element
        script.run(field(element, "vars1"))
        if not (answer := field(element, "answer")):
            raise LeftOut(Reason.INCOMPLETE, "model answer")
        keys = list(map(scalar, value if isinstance(value := script.value(answer), list) else [value]))
        text, form, markup = self._question.text(element.find("subqtext"))
        marks = read_number(field(element, "answermark") or "1", ",") / len(keys)
        if field(element, "answertype") == "1000":
            boxes = self._expressions(keys, marks)
        else:
            boxes = self._numbers(keys, marks)
            for found in _BOX.finditer(text):
                if found[2] and (place := int(found[1])) < len(boxes):
                    boxes[place] = self._choice(boxes[place], found[2], markup)
        slots = dict(enumerate(map(draft.box, boxes)))
        text = _BOX.sub(lambda found: slots.pop(int(found[1]), ""), _UNIT_BOX.sub("", text))
        blocks = markup.blocks(_with_gaps(self._question, script, text), form) + list(slots.values())
        if not is_alone:
            self._start_part(blocks)
        draft.add(blocks)
        draft.add(_blocks(self._question, script, element.find("feedback")), crib=True)

    def _start_part(self, blocks: list[str]) -> None:
        """A part with no words of its own starts at the question that stands before it."""
        draft = self._draft
        is_wordless = not re.search(r"\w", "".join(blocks))
        if is_wordless and len(draft.blocks) > 1 and draft.blocks[-1].text.endswith(("?", ":")):
            draft.blocks[-1] = Block("part", draft.blocks[-1].text)
        else:
            draft.blocks.append(Block("part", blocks.pop(0)))

    def _criterion(self, keys: list[Term]) -> Term:
        typed: list[Value] = [variable(answer_input(len(self._draft.boxes) + n)) for n in range(len(keys))]
        grading = Script(self._draft, self._script)
        grading.names |= {f"_{place}": term for place, term in enumerate(typed)}
        distances: list[Value] = [
            apply("abs", apply("-", scalar(given), key)) for given, key in zip(typed, keys, strict=True)
        ]
        grading.names |= {
            "_r": typed,
            "_a": [*keys],
            "_d": distances,
            "_err": ERROR,
            "_relerr": RELATIVE_ERROR,
        }
        grading.run(field(self._element, "vars2"))
        if not (written := field(self._element, "correctness")):
            raise LeftOut(Reason.INCOMPLETE, "grading criterion")
        return scalar(grading.value(written))

    def _numbers(self, keys: list[Term], marks: float) -> list[Box]:
        draft, element = self._draft, self._element
        boxes = [NumberBox(marks, [Response(key, 1)]) for key in keys]
        Criterion(draft, boxes, len(draft.boxes), field(element, "correctness")).apply(self._criterion(keys))
        unit, *others = (name.strip() for name in field(element, "postunit").split("="))
        if re.search(r"[\[\]\\$]", unit):
            draft.lose(Reason.UNIT_DROPPED, unit)
        elif unit:
            penalty = read_number(field(element, "unitpenalty") or "0", ",")
            for box in boxes:
                box.unit, box.unit_required = unit, penalty > 0
            if penalty:
                draft.lose(Reason.UNIT_PENALTY, penalty)
            if others or field(element, "otherrule"):
                draft.lose(Reason.UNIT_UNKNOWN, others[0] if others else unit)
        return [*boxes]

    def _choice(self, box: Box, name: str, markup: Markup) -> Box:
        """``{_0:options}`` offers a list, and the model answer is a place in it."""
        options = self._script.names.get(name)
        if not (isinstance(box, NumberBox) and isinstance(options, list)):
            return box
        key = box.responses[0]
        if box.accept or key.value is None or fixed(key.tolerance) * max(len(options), 1) >= 1:
            raise LeftOut(Reason.CRITERION, field(self._element, "correctness"))
        known, listed = constant(key.value), []
        for place, option in enumerate(map(scalar, options)):
            text = markup.line(option.value) if option.op == "words" else self._draft.gap(option)
            test = apply("==", key.value, place) if known is None else None
            listed.append(Option(text, float(known == place), right_if=test))
        return ChoiceBox(box.marks, listed)

    def _expressions(self, keys: list[Term], marks: float) -> list[Box]:
        script, criterion = self._script, unnamed(self._criterion(keys))
        if criterion.op not in ("<", "<=", "==") or criterion.args[0] != ERROR:
            raise LeftOut(Reason.CRITERION, field(self._element, "correctness"))
        if len(keys) > 1:
            self._draft.lose(Reason.BOXES_APART)
        names = script.names | {symbol: Term("symbol", (), symbol) for symbol in script.symbols}
        boxes: list[Box] = []
        for key in keys:
            text = None
            with suppress(LookupError):
                text = evaluate(key, {})
            if not isinstance(text, str):
                raise LeftOut(Reason.UNTRANSLATABLE, "an algebraic answer that is built from random text")
            used = {
                symbol: ends for symbol, ends in script.symbols.items() if symbol in re.findall(r"\w+", text)
            }
            boxes.append(
                ExpressionBox(marks, read_formula(text, ALGEBRA, names), used or dict(script.symbols))
            )
        return boxes
