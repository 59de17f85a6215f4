"""Moodle's Cloze questions, whose gaps stand in the text as ``{2:NUMERICAL:=18:0.2~%50%12#Swapped}``."""

import re
from collections.abc import Iterator
from html import unescape

from quizgen.importing.answers import choice_box, read_number, word_box
from quizgen.importing.draft import Box, Draft, NumberBox, Option, Response
from quizgen.importing.losses import LeftOut, Reason
from quizgen.importing.markup import Markup
from quizgen.importing.terms import number

_GAP = re.compile(
    r"\{(?P<weight>[0-9]*):(?P<kind>NUMERICAL|NM|SHORTANSWER(?:_C)?|SAC?|MWC?"
    r"|MULTICHOICE(?:_[VH]?S?)?|MC[VH]?S?|MULTIRESPONSE(?:_H?S?)?|MRH?S?):(?P<answers>.+?)(?<!\\)\}",
    re.S,
)
_NEARLY_A_GAP = re.compile(r"\{[0-9.,]*:(?:NUM|NM|SHORT|SA|MW|MULTI|MC|MR)\w*:[^{}]*\}", re.I)
_ANSWER = re.compile(
    r"(?:(?P<right>=)|%(?P<share>-?[0-9]+(?:[.,][0-9]*)?)%)?(?P<text>.+?)(?:(?<![\\&])(?<!&amp;)#(?P<told>.*))?",
    re.S,
)
_OUR_NOTES = re.compile(
    r'<span style="color:#555;white-space:nowrap">\[[^<>]*\]</span>'
    r"|<p><em>Type each number without[^<>]*</em></p>"
)
"""quizgen's own export prints each box's marks, and how to type in Moodle."""


def read_cloze(draft: Draft, text: str, form: str, markup: Markup, decimal_mark: str | None) -> None:
    def slot(gap: re.Match[str]) -> str:
        return draft.box(_box(draft, gap, markup, decimal_mark))

    text = _GAP.sub(slot, _OUR_NOTES.sub("", text))
    if not draft.boxes:
        raise LeftOut(Reason.INCOMPLETE, "gaps")
    for stray in _NEARLY_A_GAP.findall(text):
        draft.lose(Reason.NOT_A_GAP, stray)
    # Feedback and options' pictures have been added already, and belong after the text.
    later, draft.blocks = draft.blocks, []
    draft.add(markup.blocks(text, form))
    draft.blocks += later


def _box(draft: Draft, gap: re.Match[str], markup: Markup, decimal_mark: str | None) -> Box:
    kind, marks = gap["kind"], int(gap["weight"] or 1)
    if not marks:
        draft.lose(Reason.NO_MARKS)
        marks = 1
    answers = [Option(text, share, markup.line(told)) for text, share, told in _answers(gap["answers"])]
    if kind in ("NUMERICAL", "NM"):
        return NumberBox(marks, [_response(answer, decimal_mark) for answer in answers])
    if kind.startswith(("S", "MW")):
        return word_box(draft, marks, answers, cased=kind.endswith("C"))
    several = kind.startswith(("MULTIRESPONSE", "MR"))
    shares = [answer.share for answer in answers]
    if several and (offered := sum(share for share in shares if share > 0)):
        # Moodle scales the right options to a total of 1, and docks wrong ones only if no share is stated.
        docked = 0 if re.search(r"(?:^|~)%-?[\d.,]+%", gap["answers"]) else -1
        shares = [(share or docked) / offered for share in shares]
    options = [
        Option(markup.line(answer.text), share, answer.feedback)
        for answer, share in zip(answers, shares, strict=True)
    ]
    return choice_box(draft, marks, options, several=several, shuffle=kind.endswith("S"))


def _answers(written: str) -> Iterator[tuple[str, float, str]]:
    """Each answer's text, share and feedback."""
    for alternative in re.split(r"(?<![\\&])(?<!&amp;)~", written):
        if found := _ANSWER.fullmatch(alternative):
            share = 1 if found["right"] else read_number(found["share"] or "0", ",") / 100
            text, told = (
                re.sub(r"\\([}#])", r"\1", unescape(found[part] or "")) for part in ("text", "told")
            )
            if text.strip():
                yield text.strip(), share, told


def _response(answer: Option, decimal_mark: str | None) -> Response:
    if answer.text == "*":
        return Response(None, answer.share, feedback=answer.feedback)
    value, _, reach = answer.text.partition(":")
    key, tolerance = (number(read_number(part, decimal_mark)) for part in (value, reach or "0"))
    return Response(key, answer.share, tolerance, feedback=answer.feedback)
