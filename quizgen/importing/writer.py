"""A draft as the Markdown of a question."""

import re
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from textwrap import indent

from quizgen.importing.answers import FULL
from quizgen.importing.bands import AnswerLines, distinct, three_figures
from quizgen.importing.draft import (
    BOX_SLOT,
    GAP_SLOT,
    Block,
    Box,
    ChoiceBox,
    Draft,
    ExpressionBox,
    MatchBox,
    NumberBox,
    ProseBox,
    Table,
    WordBox,
    described,
)
from quizgen.importing.formula_text import Formulas
from quizgen.importing.losses import LeftOut, Reason
from quizgen.importing.markup import plain_text
from quizgen.importing.surroundings import symbol_before
from quizgen.importing.terms import Cell, constant, inputs_of, number_in, written
from quizgen.question.markdown.directive import literal
from quizgen.question.markdown.strays import cure_for
from quizgen.question.markers import marker

_MARKER = re.compile(r"(\*\*)?\(?([a-z]|[ivx]{2,5})\)(?(1)\*\*)(?: +|$)")
_PRINTED_NUMBER = re.compile(r"\d+(?:\.\d+)?")
_MOST_EXAMPLES = 30
_LONGEST_LIST = 600
"""Characters in an input's list of values. A longer one is set as a table."""


def markdown_of(draft: Draft, title: str) -> str:
    """The question's text. The draft's boxes get their names, and it may gain columns and losses."""
    return _Writer(draft).question(title)


def marks_text(marks: float) -> str:
    return f"({written(round(marks, 4))} mark{'' if round(marks, 4) == 1 else 's'})"


class _Writer:
    def __init__(self, draft: Draft) -> None:
        self._draft, self._formulas, self._cases = draft, Formulas(draft), draft.cases()
        self._answers = AnswerLines(draft, self._formulas, self._cases, set())
        self._gaps: dict[str, str] = {}
        self._printed = self._printed_numbers()
        self._unshown = self._unshown_inputs()

    def question(self, title: str) -> str:
        draft = self._draft
        self._name_boxes()
        # Marks have four places, so the last box takes what rounding a third leaves.
        draft.boxes[-1].marks += sum(box.marks - round(box.marks, 4) for box in draft.boxes[:-1])
        placed = {slot for block in draft.blocks for slot in BOX_SLOT.findall(block.text)}
        if len(placed) < len(draft.boxes):
            raise LeftOut(Reason.UNTRANSLATABLE, "a box in a place that is not shown")
        known = len(draft.blocks)
        body = [text for block in _with_parts(draft.blocks, len(draft.boxes)) for text in self._block(block)]
        # Writing a box can move its feedback to the crib.
        body += [text for block in draft.blocks[known:] for text in self._block(block)]
        text = _joined(body)
        inputs = [lines for table in draft.tables if (lines := self._input(table, text))]
        head = [f"# {title}"]
        if draft.topic:
            head.append(f"@topic {_plain(draft.topic)}")
        head.append(f"@source {_plain(draft.name)[:200] or 'A question'}, in {_plain(draft.file)}")
        if not (inputs and any(len(table) > 1 for table in draft.tables)):
            head.append("@fixed")
        notes = "".join(f"\n- {_plain(loss.sentence)}" for loss in draft.losses)
        sections = [
            "\n".join(head),
            notes and f"<!-- Not as in the source:{notes}\n-->",
            "\n".join(inputs),
            text,
        ]
        return "\n\n".join(filter(None, [*sections, "\n".join(self._examples(inputs))])) + "\n"

    def _name_boxes(self) -> None:
        """A box takes the name of its variable in the source, or of the symbol that stands before it."""
        draft = self._draft
        for block in draft.blocks:
            for slot in BOX_SLOT.finditer(block.text):
                box = draft.box_at(slot[0])
                key = box.responses[0].value if isinstance(box, NumberBox) else None
                own = key.value if key and key.op == "named" else symbol_before(block.text[: slot.start()])
                box.name = box.name or draft.claim(own or "answer")

    def _printed_numbers(self) -> list[set[float]]:
        draft = self._draft
        text = " ".join(block.text for block in draft.blocks if block.kind != "crib")
        fixed = {three_figures(float(digits)) for digits in _PRINTED_NUMBER.findall(text)}
        terms = [draft.gap_at(slot).term for slot in set(GAP_SLOT.findall(text))]
        return [fixed | {three_figures(number_in(term, case) or 0) for term in terms} for case in self._cases]

    def _unshown_inputs(self) -> set[str]:
        """The inputs that have no part in anything that a student reads, such as a helper for the key."""
        draft = self._draft
        texts = [block.text for block in draft.blocks if block.kind != "crib"]
        for box in draft.boxes:
            if isinstance(box, ChoiceBox):
                texts += (option.text for option in box.options)
            elif isinstance(box, MatchBox):
                texts += (side for pair in box.pairs for side in pair)
        shown = {
            name for slot in GAP_SLOT.findall("".join(texts)) for name in inputs_of(draft.gap_at(slot).term)
        }
        return {
            name for table in draft.tables for name in table.columns.keys() - table.hidden - table.keys
        } - shown

    def _block(self, block: Block) -> Iterator[str]:
        """The block's text, and then the directives of the boxes in it."""
        boxes = [self._draft.box_at(slot) for slot in BOX_SLOT.findall(block.text)]
        stands_alone = len(boxes) == 1 and not BOX_SLOT.sub("", block.text).strip(" .")

        def placed(slot: re.Match[str]) -> str:
            box = self._draft.box_at(slot[0])
            is_list = isinstance(box, MatchBox | ProseBox) or (isinstance(box, ChoiceBox) and box.several)
            if is_list or stands_alone:
                return "" if slot.end() == len(block.text) or stands_alone else "…"
            return f"[[{box.name}]]"

        text = self._filled(BOX_SLOT.sub(placed, block.text)).strip()
        text = "" if stands_alone else "\n".join(map(_inert, text.split("\n"))) if text[:3] != "```" else text
        yield "\n".join(self._formulas.take_lets())
        if block.kind == "crib":
            yield "@crib\n" + indent(text, "  ")
        elif block.kind == "text":
            yield text
        else:
            yield block.label + ("\n\n" if re.match(r"[|`-]|\d+\. ", text) else " " * bool(text)) + text
        lines = []
        for box in boxes:
            own = self._directive(box)
            lines += self._formulas.take_lets() + own
        yield "\n".join(lines)

    def _filled(self, text: str) -> str:
        return GAP_SLOT.sub(lambda slot: self._gap(slot[0]), text)

    def _gap(self, slot: str) -> str:
        if slot not in self._gaps:
            self._gaps[slot] = self._new_gap(slot)
        return self._gaps[slot]

    def _new_gap(self, slot: str) -> str:
        gap, formulas = self._draft.gap_at(slot), self._formulas
        term, figures = gap.term, gap.figures
        if formulas.gives_words(term) and term.op != "input":
            term = formulas.tabulated(term, "words")
        elif not figures and term.op != "input":
            values = [number_in(term, case) for case in self._cases]
            if None in values:
                raise LeftOut(Reason.NO_VALUE, described(self._cases[values.index(None)]))
            digits = max(len(Decimal(f"{value:.12g}").normalize().as_tuple().digits) for value in values)
            if (known := constant(term)) is not None and digits <= 9:
                return written(known)
            # Left to itself, a long value is printed to four figures, which may be too few to work from.
            figures = 0 if digits <= 5 else digits if digits <= 9 else 6
        return f"{{{{ {formulas.name_of(term)}{f':{figures}' if figures else ''} }}}}"

    def _directive(self, box: Box) -> list[str]:
        marks = marks_text(box.marks)
        match box:
            case NumberBox():
                working = self._filled(box.responses[0].feedback)
                lines = self._answers.lines(box, marks, self._printed)
                return [*lines, f"  working: {working}"] if working else lines
            case ChoiceBox():
                return list(self._choice(box, marks))
            case WordBox():
                return list(self._word(box, marks))
            case ExpressionBox():
                formula = self._formulas.in_unit(box.formula, "")
                ranges = (
                    f"  {name}: {written(low)} to {written(high)}" for name, (low, high) in box.ranges.items()
                )
                return [f"@expression {box.name} = {formula} {marks}", *ranges]
            case MatchBox():
                return [f"@match {box.name} {marks}", *self._pairs(box)]
            case _:
                return [f"@prose {box.name} {marks}", f"  - A complete and correct answer. {marks}"]

    def _word(self, box: WordBox, marks: str) -> Iterator[str]:
        words = [self._filled(word).replace("<!--", "<! --") for word in box.accepted]
        if any(re.search(r",| or |[\[\]]|marks?\)?$", word) for word in words):
            yield f"@word {box.name} {marks}"
            yield from (f"  - {word}" for word in words)
        else:
            yield f"@word {box.name} = {' or '.join(words)} {marks}"
        if box.cased:
            yield "  match case"
        told: set[str] = set()
        for slip in box.slips:
            feedback = distinct(re.sub(r"!(?=\[)", "", slip.feedback) or "This is partly right.", told)
            yield f"  slip ({written(round(slip.share * 100, 4))}%): {slip.text}: {feedback}"

    def _choice(self, box: ChoiceBox, marks: str) -> Iterator[str]:
        options = box.options
        right = next((option for option in options if option.share >= FULL), None)
        is_plain = not any(
            option.feedback or option.right_if or 0 < option.share < FULL for option in options
        )
        is_truth = [option.text for option in options] == ["true", "false"] and not box.several
        if right and is_truth and is_plain and sum(option.share >= FULL for option in options) == 1:
            yield f"@choice {box.name} = {right.text} {marks}"
            return
        yield f"@{'select' if box.several else 'choice'} {box.name} {marks}"
        if box.shuffle and not box.several:
            yield "  shuffle"
        told: set[str] = set()
        praise = [
            option.feedback for option in options if option.share > 0 and (box.several or option is right)
        ]
        if working := self._filled(" ".join(filter(None, praise))):
            yield f"  working: {working}"
        for option in options:
            is_right = option.share > 0 if box.several else option is right
            tick = f"if {self._formulas.condition(option.right_if)}" if option.right_if else " x"[is_right]
            yield f"  - [{tick}] {self._filled(option.text)}"
            feedback = self._filled(option.feedback)
            if "![" in feedback and not is_right:
                self._draft.add([option.feedback], crib=True)
                feedback = ""
            if option.share > 0 and not is_right and not option.right_if:
                share = 100 if option.share >= FULL else round(option.share * 100, 4)
                stock = "This is also right." if share == 100 else "This is partly right."
                yield f"    slip ({written(share)}%): {distinct(feedback or stock, told)}"
            elif feedback and not is_right:
                yield f"    slip: {feedback}"

    def _pairs(self, box: MatchBox) -> Iterator[str]:
        prompts: set[str] = set()
        matched = {option for prompt, option in box.pairs if prompt}
        for prompt, option in dict.fromkeys(box.pairs):
            if prompt and not option:
                raise LeftOut(Reason.INCOMPLETE, f"option for '{prompt}'")
            if option and (prompt or option not in matched):
                sides = (prompt and distinct(prompt, prompts), option)
                left, right = (re.sub("->|→", "&rarr;", self._filled(side)) for side in sides)
                yield f"  - {left} -> {right}".replace("-  ->", "- ->")

    def _input(self, table: Table, body: str) -> str:
        """The directive that draws the table's columns, less those that nothing uses."""
        needed = set(re.findall(r"\w+", body))
        columns = {name: _cells(cells) for name, cells in table.columns.items() if name in needed}
        if not columns:
            return ""
        heads = {
            name: name + (f" [{unit}]" if (unit := self._draft.units.get(name)) else "") for name in columns
        }
        unshown = [name for name in columns if name in self._unshown]
        for name in unshown:
            self._draft.lose(Reason.UNSHOWN, name)
        name, cells = next(iter(columns.items()))
        if len(columns) == 1 and name not in table.hidden | table.keys and (values := _values(cells)):
            return f"@input {heads[name]} = {values}" + "\n  hidden" * bool(unshown)
        table.hidden.update(unshown)
        rows = list(dict.fromkeys(zip(*columns.values(), strict=True)))
        columns = dict(zip(columns, map(list, zip(*rows, strict=True)), strict=True))
        shown = (name for name in columns if name not in table.hidden | table.keys)
        first = next((name for name in shown if len(set(columns[name])) == len(rows)), "")
        if not first:
            first = self._draft.claim("row")
            table.hidden.add(first)
            columns[first], heads[first] = [str(count) for count in range(1, len(rows) + 1)], first
            numbers = dict(zip(rows, range(1, len(rows) + 1), strict=True))
            every = zip(*(_cells(table.columns[name]) for name in columns if name != first), strict=True)
            table.columns[first] = [numbers[row] for row in every]
        order = [first, *(name for name in columns if name != first)]
        table.columns = {name: table.columns[name] for name in (*order, *table.columns)}
        grid = [[heads[name], *columns[name]] for name in order]
        padded = [[cell.ljust(max(map(len, column))) for cell in column] for column in grid]
        lines = ["| " + " | ".join(row) + " |" for row in zip(*padded, strict=True)]
        for option, names in (("hidden", table.hidden), ("keys", table.keys)):
            if listed := [name for name in order if name in names]:
                lines.append(f"{option}: {', '.join(listed)}")
        return "@input one row of\n" + indent("\n".join(lines), "  ")

    def _examples(self, inputs: list[str]) -> Iterator[str]:
        """The source's stored answers, so that ``check`` holds any formula to them."""
        draft = self._draft
        if not (draft.examples and inputs):
            return
        table, declared = draft.tables[0], set(re.findall(r"\w+", " ".join(inputs)))
        first = next(iter(table.columns))
        shown = [name for name in table.columns if name in declared and name not in table.hidden | table.keys]
        names = [name for name in shown if not isinstance(table.columns[name][0], str)]
        if first in declared and first not in names:
            names.insert(0, first)
        lines = []
        for row, answers in zip(table.rows(), draft.examples, strict=True):
            given = ", ".join(f"{name} = {written(row[name])}" for name in names)
            gives = ", ".join(f"{draft.boxes[place].name} = {written(key)}" for place, key in answers.items())
            lines.append(f"@example {given} gives {gives}")
        yield from list(dict.fromkeys(lines))[:_MOST_EXAMPLES]


def _joined(pieces: list[str]) -> str:
    """The pieces as paragraphs. One @crib holds those that follow it, and a lone label takes its text."""
    text = last = ""
    for piece in filter(None, pieces):
        if piece.startswith("@crib\n") and last.startswith("@crib\n"):
            text += "\n" + piece.removeprefix("@crib")
        elif _MARKER.fullmatch(last) and piece[0].isupper():
            text += " " + piece
        else:
            text += "\n\n" + piece
        last = piece
    return text.strip()


def _cells(cells: list[Cell]) -> list[str]:
    """Return cells as text, with words quoted where they could be taken for numbers."""
    if not any(isinstance(cell, str) for cell in cells):
        return list(map(written, cells))
    words = [plain_text(written(cell)) for cell in cells]
    if any(not word or re.search(r"[|\\$]", word) for word in words):
        raise LeftOut(Reason.UNTRANSLATABLE, "random words that are empty, or that hold maths")
    return [word if literal(word) is None and word.strip("-: ") else f'"{word}"' for word in words]


def _values(cells: list[str]) -> str:
    """One input's values as a range or a list; nothing if they need a table."""
    if any(literal(cell) is None for cell in cells):
        if not all(re.fullmatch(r"[^\W\d_]+", cell) and cell not in ("or", "to") for cell in cells):
            return ""
    elif len(steps := {Decimal(high) - Decimal(low) for low, high in pairwise(cells)}) == 1:
        step = steps.pop()
        if step > 0 and len(cells) > 3:
            is_whole = step == 1 and isinstance(literal(cells[0]), int)
            return f"{cells[0]} to {cells[-1]}" + ("" if is_whole else f" step {written(float(step))}")
    listed = " or ".join(filter(None, [", ".join(cells[:-1]), cells[-1]]))
    return listed if len(listed) <= _LONGEST_LIST else ""


def _with_parts(blocks: list[Block], boxes: int) -> list[Block]:
    """The blocks with a label on each part. Paragraphs that are lettered in order become parts."""
    is_planned = any(block.kind in ("part", "subpart") for block in blocks)
    lettered = [found[2] for block in blocks if block.kind == "text" and (found := _MARKER.match(block.text))]
    promotes = not is_planned and boxes > 1 and "a" in lettered and "b" in lettered
    parts = subparts = 0
    labelled = []
    for block in blocks:
        if block.kind != "crib" and (found := _MARKER.match(block.text)):
            own, rest = f"({found[2]})", block.text[found.end() :]
            if promotes and parts and own == marker(1, subparts + 1):
                block = Block("subpart", rest)
            elif (promotes or block.kind == "part") and own == marker(0, parts + 1):
                block = Block("part", rest)
        if block.kind == "part":
            parts, subparts = parts + 1, 0
            block = replace(block, label=marker(0, parts) if parts < 9 else "##")
        elif block.kind == "subpart":
            subparts += 1
            block = replace(block, label=marker(1, subparts) if parts < 8 else "###")
        labelled.append(block)
    return labelled


def _inert(line: str) -> str:
    """The line, changed so that it is only ever printed, and never taken for a directive or a part."""
    line = re.sub(r"^( *\(?(?:[a-z]|[ivx]{2,5}))\)(?= |$)", r"\1\\)", line).replace("<!--", "&lt;!--")
    line = re.sub(r"^( *[-*+] +)\[(?=[xX ]\]|if )", r"\1&#91;", line)
    if cure_for(line):
        line = re.sub("[A-Za-z]", lambda letter: f"&#{ord(letter[0])};", line, count=1)
    return line


def _plain(text: str) -> str:
    """Text from the source, where it can neither end nor start a comment."""
    return " ".join(re.sub("-{2,}", "–", text).split())
