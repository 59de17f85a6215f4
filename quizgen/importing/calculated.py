"""Moodle's calculated questions, in their three forms. Students get a stored row, so the rows are kept."""

import re
from html import unescape
from typing import Literal
from xml.etree.ElementTree import Element

from quizgen.importing.answers import choice_box, read_number
from quizgen.importing.dialects import MOODLE, read_formula
from quizgen.importing.draft import NumberBox, Option, Response, Table
from quizgen.importing.losses import LeftOut, Reason
from quizgen.importing.moodle_xml import MoodleQuestion, field, flag, share_of
from quizgen.importing.terms import Cell, Term, number, rounded, variable

_Wildcards = dict[tuple[str, ...], list[Cell]]
SharedWildcards = dict[str, _Wildcards]
"""For each category, the values of each shared wildcard, by its name and settings."""

_WILDCARD = re.compile(r"\{([^\W\d_][^>} <`{\"']*(?: [^>} <`{\"']+)*)\}")
_CALCULATION = re.compile(r"\{=((?:[^{}]|\{[^{}]*\})+)\}")
_KINDS: dict[str, Literal["relative", "absolute", "geometric"]] = {
    "1": "relative",
    "2": "absolute",
    "3": "geometric",
}


def read_calculated(question: MoodleQuestion, shared: _Wildcards) -> None:
    draft, element = question.draft, question.element
    reader = _Reader(question, _stored_rows(question, shared))
    draft.add(reader.blocks(element.find("questiontext")))
    answers = element.findall("answer")
    if element.get("type") == "calculatedmulti":
        options = list(map(reader.option, answers))
        several, shuffle = not flag(element, "single", True), flag(element, "shuffleanswers", False)
        draft.add([draft.box(choice_box(draft, question.marks, options, several=several, shuffle=shuffle))])
    else:
        box = NumberBox(question.marks, list(map(reader.response, answers)))
        question.give_unit(box)
        draft.add([draft.box(box)])
    draft.add(reader.blocks(element.find("generalfeedback")), crib=True)
    if field(element, "synchronize") not in ("", "0"):
        draft.lose(Reason.NOT_SYNCHRONISED)


def _stored_rows(question: MoodleQuestion, shared: _Wildcards) -> dict[str, str]:
    """Give the draft its table, and return the input's name for each wildcard."""
    draft, columns = question.draft, {}
    for definition in question.element.iter("dataset_definition"):
        name = field(definition, "name")
        items = sorted(definition.iter("dataset_item"), key=lambda item: int(field(item, "number") or 0))
        values: list[Cell] = [read_number(field(item, "value"), question.decimal_mark) for item in items]
        values = values[: int(field(definition, "itemcount") or len(values))]
        if field(definition, "status") == "shared":
            settings = (field(definition, key) for key in ("distribution", "minimum", "maximum", "decimals"))
            first = shared.setdefault((name, *settings), values)
            if first != values:
                draft.lose(Reason.SHARED_VALUES, f"{{{name}}}")
            values = first
        columns[name] = values
    texts = " ".join(text.text or "" for text in question.element.iter("text"))
    columns = {name: values for name, values in columns.items() if f"{{{name}}}" in texts}
    if not columns:
        return {}
    if not (count := min(map(len, columns.values()))):
        raise LeftOut(Reason.INCOMPLETE, "stored values for the wildcards")
    names = {name: draft.claim(name) for name in columns}
    draft.tables.append(Table({names[name]: values[:count] for name, values in columns.items()}))
    return names


class _Reader:
    def __init__(self, question: MoodleQuestion, inputs: dict[str, str]) -> None:
        self._question, self._inputs = question, inputs

    def formula(self, text: str) -> Term:
        def known(wildcard: re.Match[str]) -> str:
            if wildcard[1] not in self._inputs:
                raise LeftOut(Reason.UNKNOWN_NAME, wildcard[0])
            return f"({self._inputs[wildcard[1]]})"

        names = {name: variable(name) for name in self._inputs.values()}
        return read_formula(_WILDCARD.sub(known, unescape(text)), MOODLE, names)

    def response(self, answer: Element) -> Response:
        text = field(answer, ".")
        value = None if text in ("*", "") else self.formula(text)
        tolerance = number(read_number(field(answer, "tolerance") or "0", self._question.decimal_mark))
        kind = _KINDS.get(field(answer, "tolerancetype"), "relative")
        return Response(value, share_of(answer), tolerance, kind, self.feedback(answer))

    def option(self, answer: Element) -> Option:
        text, form, markup = self._question.text(answer)
        return markup.option(self._with_gaps(text, answer), form, share_of(answer), self.feedback(answer))

    def feedback(self, answer: Element) -> str:
        return self.line(answer.find("feedback"), answer)

    def blocks(self, holder: Element | None) -> list[str]:
        text, form, markup = self._question.text(holder)
        return markup.blocks(self._with_gaps(text, None), form)

    def line(self, holder: Element | None, answer: Element) -> str:
        text, form, markup = self._question.text(holder)
        return markup.line(self._with_gaps(text, answer), form)

    def _with_gaps(self, text: str, answer: Element | None) -> str:
        """Return a text with gaps for its wildcards and calculations.

        In an answer's texts, a calculation is shown in that answer's format.
        """
        draft = self._question.draft

        def calculation(found: re.Match[str]) -> str:
            term = self.formula(re.sub(r"</?[a-z]+(?: [^<>]*)?>", "", found[1]))
            if answer is None or not (length := field(answer, "correctanswerlength")):
                return draft.gap(term)
            if field(answer, "correctanswerformat") == "1":
                return draft.gap(rounded(term, number(int(length))))
            return draft.gap(term, min(max(int(length), 1), 9))

        def wildcard(found: re.Match[str]) -> str:
            return draft.gap(variable(self._inputs[found[1]])) if found[1] in self._inputs else found[0]

        return _WILDCARD.sub(wildcard, _CALCULATION.sub(calculation, text))
