"""The directives ``@measured`` and ``@match``."""

import re

from quizgen.question.markdown.directive import NUMBER, Directive, literal
from quizgen.question.markdown.pieces import LineError, Piece
from quizgen.question.markdown.running import Run, Statement

_RANGE = re.compile(rf"(?:from )?({NUMBER}) ?(.*?) to ({NUMBER}) ?(.*)", re.ASCII)
_ARROW = re.compile(r"(?:^|\s)(?:->|→)\s")


def read_measured(piece: Piece) -> tuple[str, Statement]:
    said = Directive(piece, "@measured wet [g] = 100 to 300", ("marks", "ask", "symbol", "sample"))
    said.expect_no_list()
    span = _RANGE.fullmatch(said.value.replace("−", "-"))
    units = {said.unit, span[2].strip("[]"), span[4].strip("[]")} - {""} if span else set()
    if not span or len(units) > 1 or any(re.search(r"^[,.\d]|\bstep\b", unit) for unit in units):
        raise said.error("needs the least and the most that a reading could be")
    sample = literal(said.text("sample").removesuffix(said.unit))
    if said.each("sample") and sample is None:
        raise LineError(said.each("sample")[0].line, "'sample' takes one number, as in 'sample: 182.4'.")
    low, high, unit = float(span[1]), float(span[3]), next(iter(units), "")
    marks = said.marks() if said.each("marks") else said.stated_marks() or 0
    ask, symbol = said.text("ask"), said.text("symbol").strip("$")

    def statement(run: Run) -> None:
        run.q.measured(said.name, low, high, unit, marks=marks, ask=ask, sample=sample, symbol=symbol)

    return said.name, statement


def read_match(piece: Piece) -> tuple[str, Statement]:
    said = Directive(
        piece, "@match soils (2 marks), and under it - Clay -> Fine", ("marks", "ask", "working")
    )
    if said.unit or said.value:
        raise said.error("takes a name and its marks, and then a list")
    pairs: dict[str, str] = {}
    others = []
    for entry in said.entries:
        sides = [" ".join(side.split()) for side in _ARROW.split(entry.text)]
        if len(sides) != 2 or not sides[1]:
            raise said.error("needs one -> in each row, with a space on each side", entry.number)
        prompt, option = sides
        if prompt in pairs:
            raise LineError(entry.number, f"the prompt '{prompt[:40]}' stands twice. Reword one.")
        if prompt:
            pairs[prompt] = option
        else:
            others.append(option)
    if not pairs:
        raise said.error("needs a list of prompts, each with its option")
    marks, ask, working = said.marks(), said.text("ask"), said.text("working")
    return said.name, lambda run: run.q.match(said.name, pairs, others, marks=marks, ask=ask, working=working)
