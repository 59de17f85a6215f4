"""The directives for items that are not numbers."""

import re
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

from quizgen.question.markdown.directive import Directive, alternatives, literal, share_in, split_marks
from quizgen.question.markdown.pieces import LineError, Piece
from quizgen.question.markdown.running import Run, Statement, placed
from quizgen.question.question import Question, Slip
from quizgen.question.runs.follower import Follower

_COMMON = ("marks", "ask", "working")
_STATED = (("yes", "no"), ("true", "false"))
_TICK = re.compile(
    r"\[(?:(?P<right>[xX✓])| ?|if (?P<condition>(?:[^\[\]]|\[[^\[\]]*\])+))\] +(?P<text>.+)", re.S
)
_SLIP = re.compile(r"^ *slip ?(\([^():]*\))? ?:", re.I | re.M)
_SPAN = re.compile(r"(?P<low>\S+) +to +(?P<high>[^\s,]+)(?P<whole>,? +whole(?: numbers?)?)?")

_Tick = tuple[str, bool | str]
"""An option, and whether it is right, or the condition on which it is."""


def read_choice(piece: Piece, answers: Collection[str]) -> tuple[str, Statement]:
    """Read a ``@choice``.

    ``answers`` are the earlier numeric items. A choice judges those that its conditions name.
    """
    said = Directive(
        piece, "@choice safe = stress < 250 MPa (1 mark)", (*_COMMON, "judges", "shuffle", "show", "slip")
    )
    feedback, shares = _take_slips(said)
    stated = next((pair for pair in _STATED if said.value.lower() in pair), None)
    if stated and not said.entries:
        ticks: list[_Tick] = [(word, word == said.value.lower()) for word in stated]
        options, conditions, said.value = list(stated), [], ""
    elif said.value:
        options = [entry.text for entry in said.entries] or ["yes", "no"]
        if len(options) != 2 or any(map(_TICK.fullmatch, options)):
            raise said.error("with a condition takes two plain options, the first for when it holds, or none")
        conditions, ticks = [said.value], []
    else:
        ticks = _ticks(said)
        options = [text for text, _ in ticks]
        conditions = [right for _, right in ticks if isinstance(right, str)]
    named = re.findall(r"[^\W\d]\w*", " ".join(conditions))
    judges = re.findall(r"\w+", said.text("judges")) or [name for name in answers if name in named]
    settings = _common(said) | {"judges": judges, "shuffle": said.flag("shuffle"), "show": said.whole("show")}
    settings["slips"] = slips = dict[str, object](_slips(options, feedback))
    for place, share in shares.items():
        if feedback.count(feedback[place]) > 1:
            raise LineError(said.entries[place].number, "a slip that keeps marks needs feedback of its own.")
        slips[feedback[place]] = Slip(options[place], share)
    # A draw that is turned down for its options is counted at this line.
    ask: Callable[[Question, str], None] = placed(
        lambda q, key: q.choice(said.name, key, options, **settings), "", said.line
    )

    def statement(run: Run) -> None:
        right = [options[not run.holds(said.value)]] if said.value else _sorted(ticks, run)[0]
        # A student's own values owe nothing, and then match no option.
        if len(right) != 1 and not isinstance(run.q, Follower):
            raise ValueError(
                f"exactly one option of '{said.name}' must be right, but {len(right)} are. "
                "Change their conditions, or put a @require above it."
            )
        ask(run.q, right[0] if len(right) == 1 else "")

    if sum(right is True for _, right in ticks) > 1:
        raise LineError(said.line, "@choice takes one right option. For several, use @select.")
    return said.name, statement


def read_select(piece: Piece) -> tuple[str, Statement]:
    said = Directive(
        piece, "@select causes (2 marks), and under it - [x] Right, - [ ] Wrong", (*_COMMON, "show", "slip")
    )
    feedback, shares = _take_slips(said)
    for place in shares:
        raise LineError(
            said.entries[place].number, "a slip in a @select has no share of the marks. Remove it."
        )
    ticks, settings = _ticks(said), _common(said) | {"show": said.whole("show")}
    settings["slips"] = _slips([text for text, _ in ticks], feedback)
    return said.name, placed(
        lambda run: run.q.select(said.name, *_sorted(ticks, run), **settings), "", said.line
    )


def read_word(piece: Piece) -> tuple[str, Statement]:
    said = Directive(piece, "@word mineral = quartz or silica (1 mark)", (*_COMMON, "match case", "slip"))
    words = [entry.text for entry in said.entries] or alternatives(said.formula(), said.line)
    slips = {}
    for option in said.each("slip"):
        word, _, feedback = (" ".join(side.split()) for side in option.value.partition(":"))
        if not (word and feedback) or feedback in slips:
            raise LineError(
                option.line, "a slip takes a word and feedback of its own, as in 'slip (50%): sand: Coarser.'"
            )
        slips[feedback] = Slip(word, share_in(option.detail, option.line) if option.detail else 0.0)
    settings = _common(said) | {"match_case": said.flag("match case"), "slips": slips}
    return said.name, lambda run: run.q.word(said.name, list(map(run.filled, words)), **settings)


def read_expression(piece: Piece) -> tuple[str, Statement]:
    said = Directive(piece, "@expression M = w*L^2/8 (2 marks), and under it w: 1 to 9", None)
    said.expect_no_list()
    ranges, whole, also = {}, [], []
    for option in said.options:
        if option.key == "also" and not option.detail and " to " not in option.value:
            also.append(option.value.partition(":")[0])
        elif option.key not in (*_COMMON, "up to a constant"):
            span = _SPAN.fullmatch(option.value)
            unit = re.fullmatch(r"(?:\[([^\[\]]+)\])?", option.detail)
            if (
                not (span and unit)
                or (low := literal(span["low"])) is None
                or (high := literal(span["high"])) is None
            ):
                raise LineError(option.line, f"give the range of a symbol as in '{option.key}: 1 to 9'.")
            ranges[option.key] = low, high, (unit[1] or "").strip()
            whole += [option.key] if span["whole"] else []
    settings: dict[str, Any] = {
        "unit": said.unit,
        "also": also,
        "whole": whole,
        "up_to_constant": _variable(said, [name for name in ranges if name not in ("C", "c")]),
    }
    formula, said.unit = said.formula(), ""
    settings |= _common(said)
    return said.name, lambda run: run.q.expression(said.name, formula, ranges, **settings)


def _variable(said: Directive, symbols: list[str]) -> str:
    """The symbol of integration, which need not be named if there is only one."""
    if not (options := said.each("up to a constant")):
        return ""
    if not (named := said.text("up to a constant")) and len(symbols) != 1:
        raise LineError(options[0].line, "name the symbol of integration, as in 'up to a constant: x'.")
    return named or symbols[0]


def read_prose(piece: Piece) -> tuple[str, Statement]:
    said = Directive(piece, "@prose remedies, and under it - A deeper section. (1 mark)", ("ask", "working"))
    rubric: dict[str, float] = {}
    for entry in said.entries:
        point, marks = split_marks(entry.text)
        if marks is None or point in rubric:
            raise said.error("needs different points, each with its marks at the end", entry.number)
        rubric[point] = marks
    if not rubric:
        raise said.error("needs a rubric")
    settings: dict[str, Any] = {"ask": said.text("ask"), "working": said.text("working")}
    if (most := said.stated_marks()) is not None:
        settings["marks"] = most
    return said.name, lambda run: run.q.prose(said.name, rubric, **settings)


def _common(said: Directive) -> dict[str, Any]:
    if said.unit:
        raise said.error("takes no unit")
    return {"marks": said.marks(), "ask": said.text("ask"), "working": said.text("working")}


def _take_slips(said: Directive) -> tuple[list[str], dict[int, float]]:
    """Each option's feedback, which is taken out of its text, and the shares that some keep, by place."""
    if loose := said.each("slip"):
        raise LineError(loose[0].line, "a slip belongs to one option. Indent it further, under that option.")
    feedback, shares = [], {}
    for place, entry in enumerate(said.entries):
        option, *rest = _SLIP.split(entry.text)
        if not option:
            raise LineError(entry.number, "a slip takes no dash. Indent it under its option, as 'slip: …'.")
        if rest and (len(rest) > 2 or not rest[1].strip()):
            raise LineError(
                entry.number, "an option takes one slip, with its feedback, as in 'slip: Too stiff.'"
            )
        if rest and rest[0]:
            shares[place] = share_in(rest[0], entry.number)
        said.entries[place] = replace(entry, text=option.rstrip())
        feedback.append(rest[1].strip() if rest else "")
    return feedback, shares


def _slips(options: list[str], feedback: list[str]) -> dict[str, list[str]]:
    slips: dict[str, list[str]] = {}
    for option, text in zip(options, feedback, strict=False):
        if text:
            slips.setdefault(text, []).append(option)
    return slips


def _ticks(said: Directive) -> list[_Tick]:
    ticks: list[_Tick] = []
    for entry in said.entries:
        if not (found := _TICK.fullmatch(entry.text)):
            raise LineError(
                entry.number, "start each option with [x] if it is right, [ ] if not, or [if CONDITION]."
            )
        ticks.append((" ".join(found["text"].split()), found["condition"] or bool(found["right"])))
    if len(ticks) < 2 or not any(right for _, right in ticks):
        raise LineError(
            said.line, f"@{said.word} needs a list of options under it, with [x] before what is right."
        )
    return ticks


def _sorted(ticks: list[_Tick], run: Run) -> tuple[list[str], list[str]]:
    """The right options, and the wrong."""
    right = [text for text, said in ticks if (run.holds(said) if isinstance(said, str) else said)]
    return right, [text for text, _ in ticks if text not in right]
