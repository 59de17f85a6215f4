"""A past paper as skeletons: each question with its parts, marks and figures, and its solution as the crib.

Every part is marked by a person, until the lecturer gives it inputs and a formula.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import PurePosixPath
from typing import NamedTuple

from quizgen.errors import listed
from quizgen.importing.answers import choice_box
from quizgen.importing.draft import Block, Box, Draft, Option, ProseBox
from quizgen.importing.html_tree import Element
from quizgen.importing.losses import LeftOut, Loss, Reason
from quizgen.importing.markup import Markup, escaped, one_line
from quizgen.importing.pandoc import (
    BONUS,
    DOUBTED,
    KEY,
    MOVED,
    SHAPE,
    SIGNPOST,
    SKIPPED,
    latex_html,
    word_html,
)
from quizgen.importing.sources import Package, open_zip, reading, text_of
from quizgen.question.markers import marker
from quizgen.question.spans import spans

_NAMED_QUESTION = re.compile(
    r"(?i)\**(?:question|problem|exercise|q)[ \xa0.#]*([A-C]?\d{1,2})\b(?!\.\d)"
    r"[\\.:)*\s–—-]*"
)
_TYPED_NUMBER = re.compile(r"\**(\d{1,2})(?:\\?[.)]\**\s+|\*\*\s+|\s+(?=\(a\)))")
_TYPED_LETTER = re.compile(r"(\*\*)?\(?([a-z]|[ivx]{2,4})(?:\)|\.(?= ))(?(1)\s*\*\*)\s*")
_SOLUTION = re.compile(
    r"(?i)[*\s]*(?:\\underline\{)?(?:worked |model |outline )?"
    r"(?:solution|answer|(?:soln?|ans)(?=[.:])|mark(?:ing)? scheme|crib)(s?)"
    r"(?: (?:to|for) (?:question|problem) \d+)?(?:[:.][*}\s]*|\}[*:.\s]*|\*\*[:.\s]*|$)"
)
_SOLUTION_IN_LINE = re.compile(r"(?<=\s)(?=\*{1,2}(?:Solution|Soln?|Answer|Ans)(?:[.:]\*|\*{1,2}:))")
_NEXT_IN_LINE = re.compile(r"(?<=[.;:]\s)(?=\**(?:Question|Q) ?\d{1,2}\b)")
_AMOUNT = r"(\d{1,3}(?:\.\d+)?)"
_MARKS = re.compile(
    rf"(?i)\**[(\[] ?(?:total:? ?)?{_AMOUNT}[ \xa0]?(?:marks?|mks|points?|pts?)\.?(?: total)? ?[)\]]\**"
    rf"|\**\[{_AMOUNT} ?%?\]\**\s*$|(?:^|(?<=[.?:] ))\**(?:total:? )?{_AMOUNT} marks?\**\s*$"
)
_FRONT_MATTER = re.compile(r"(?i)instruction|resources|rules|guidance|materials|requirements|objectives")
_CLOSING = re.compile(
    r"(?i)[*\s(\[]*(?:end of (?:the )?(?:paper|exam\w*)|(?:please )?turn over|P\.?T\.?O)[*.\s)\]]*"
)


class _Line(NamedTuple):
    """A paragraph. One that starts an entry of a numbered list has that entry's ``number``."""

    text: str
    losses: list[Loss]
    is_heading: bool = False
    number: int = 0
    depth: int = 0
    style: str = ""


@dataclass(slots=True)
class _Node:
    """A question, a part or a subpart."""

    texts: list[str] = field(default_factory=list)
    crib: list[str] = field(default_factory=list)
    after: list[str] = field(default_factory=list)
    """What stands between it and the next part."""
    options: list[Option] = field(default_factory=list)
    parts: list["_Node"] = field(default_factory=list)
    marks: float = 0
    losses: list[Loss] = field(default_factory=list)


def read_past_paper(package: Package, name: str) -> list[Draft]:
    content, skipped = package.files[name](), list[str]()
    if content.startswith(b"PK"):
        find = (parts := open_zip(name, content)).find
        html = word_html(name, content, parts)
    else:
        source, near = text_of(name, content)[0], partial(package.find, beside=name)
        folders = re.findall(r"\{([^{}]+)\}", "".join(re.findall(r"\\graphicspath\s*\{(.*)\}", source)))

        def find(path: str, beside: str = "") -> bytes | None:
            return next(filter(None, (near(folder + path) for folder in ("", *folders))), None)

        html, skipped = latex_html(name, source, near)
    whole = Draft("")
    markup = Markup(whole, find)
    lines = list(_Flattener(whole, markup, skipped).lines(markup.tree(html), 0))
    drafts = []
    for number, question in _Outline(lines).questions.items():
        draft = Draft(f"Question {number}", PurePosixPath(name).stem)
        with reading(draft):
            _Skeleton(draft).write(question)
        text = " ".join(block.text for block in draft.blocks)
        draft.pictures = {path: picture for path, picture in whole.pictures.items() if path in text}
        drafts.append(draft)
    return drafts


class _Flattener:
    def __init__(self, whole: Draft, markup: Markup, skipped: list[str]) -> None:
        self._whole, self._markup, self._skipped = whole, markup, skipped

    def lines(self, element: Element, depth: int) -> Iterator[_Line]:
        for child in element.children:
            if isinstance(child, Element) and child.tag == "ol":
                for number, entry in enumerate(child.elements(), int(child.get("start") or 1)):
                    inner = list(self.lines(_in_paragraphs(entry), depth + 1))
                    if not inner or inner[0].number:
                        inner.insert(0, _Line("", []))
                    yield inner[0]._replace(number=number, depth=depth, style=child.get("type").lower())
                    yield from inner[1:]
            elif isinstance(child, Element) and child.tag in ("div", "blockquote", "section"):
                yield from self.lines(_in_paragraphs(child), depth)
            else:
                is_heading = isinstance(child, Element) and bool(re.fullmatch("h[1-6]", child.tag))
                for text in self._markup.converted(Element("div", {}, [child])):
                    text = self._with_notes(text)
                    yield _Line(text, self._whole.losses, is_heading)
                    self._whole.losses = []

    def _with_notes(self, text: str) -> str:
        """The text with a note or a blank for each thing that is missing, and its losses recorded."""
        is_code = text.startswith("```")
        for command in DOUBTED.findall(text) + re.findall(r"\\([a-zA-Z]{2,})\{", text if is_code else ""):
            self._whole.lose(Reason.MACRO_PRINTED, command)
        if SHAPE in text:
            self._whole.lose(Reason.SHAPES)
        text = SKIPPED.sub(self._note, DOUBTED.sub("", text)).replace(SHAPE, "*(A drawing is missing here)*")

        def blank(found: re.Match[str]) -> str:
            self._whole.lose(Reason.MACRO_MOVED, found[1])
            return "_" * 8 if is_code else r"\underline{\qquad}" if _in_maths(found) else r"\_" * 8

        def key(found: re.Match[str]) -> str:
            words = found[1].strip()
            return found[0].replace(
                found[1], escaped(words) if is_code else f"${words}$" if _in_maths(found) else words
            )

        return KEY.sub(key, MOVED.sub(blank, text))

    def _note(self, found: re.Match[str]) -> str:
        tex = self._skipped[int(found[1])]
        self._whole.lose(Reason.UNREAD_LATEX, tex)
        return (
            "*(A drawing is missing here)*" if tex.startswith(r"\begin") else "*(Something is missing here)*"
        )


def _in_maths(found: re.Match[str]) -> bool:
    end = 0
    for span in spans(found.string):
        if (end := end + len(span.opening + span.body + span.closing)) > found.start():
            return span.kind in ("formula", "display")
    return False


def _in_paragraphs(element: Element) -> Element:
    """The element, with each run of bare words in it made a paragraph."""
    children: list[Element | str] = []
    words = None
    for child in element.children:
        if isinstance(child, Element) and re.fullmatch(
            "p|ol|ul|div|table|figure|blockquote|pre|h[1-6r]", child.tag
        ):
            children.append(child)
            words = None
        else:
            if words is None:
                children.append(words := Element("p"))
            words.children.append(child)
    return Element("div", {}, children)


class _Outline:
    """Sorts a paper's paragraphs into questions, parts and solutions, by whichever marks of them it uses."""

    def __init__(self, lines: list[_Line]) -> None:
        self.questions: dict[str, _Node] = {}
        self._path: list[_Node] = []
        """The question, part and subpart that are being read."""
        self._in_solution = self._is_fenced = self._revisiting = self._in_appendix = False
        self._appendix_in: _Node | None = None
        """The question that the first heading of solutions followed."""
        self._lead = ""
        """What stood before the first question, since the last heading."""
        self._style = self._style_of(lines)
        if not self._style:
            self._path = [self.questions.setdefault("1", _Node(losses=[Loss(Reason.ONE_QUESTION)]))]
        for line in lines:
            first, *others = _SOLUTION_IN_LINE.split(line.text)
            if self._in_appendix or _SOLUTION.match(first):
                first, *others = _NEXT_IN_LINE.split(line.text)
            for piece in (line._replace(text=first), *(_Line(text, []) for text in others)):
                self._take(piece)
        *earlier, last = self.questions.values() or [_Node()]
        if earlier and self._appendix_in is last and _has_crib(last) and not self._revisiting:
            last.losses.append(Loss(Reason.SCHEME_UNSHARED))

    @staticmethod
    def _style_of(lines: list[_Line]) -> str:
        if any(line.text.startswith("QZquestionQZ") for line in lines):
            return "signposts"
        if any(_NAMED_QUESTION.match(line.text) and not line.number for line in lines):
            return "named"
        if any(_number_of(line) for line in lines):
            return "numbered"
        return "headings" if sum(line.is_heading for line in lines) > 1 else ""

    def _take(self, line: _Line) -> None:
        post = SIGNPOST.match(line.text)
        role, text = (post[1], line.text[post.end() :].strip()) if post else ("", line.text)
        if role in ("solution", "end"):
            self._in_solution = self._is_fenced = role == "solution"
        elif role == "between" and len(self._path) > 1:
            self._path[-1].after.append(KEY.sub("", text))
            self._path[-1].crib += KEY.findall(text)
            self._path[0].losses += line.losses
            return
        elif role in ("choice", "right") and self._path:
            self._path[-1].options.append(Option(one_line(KEY.sub("", text)), role == "right"))
            self._path[-1].crib += KEY.findall(text)
            self._path[0].losses += line.losses
            return
        elif role in ("part", "subpart") and self._path:
            self._start(min(1 + (role == "subpart"), len(self._path)))
        elif role == "question":
            self._question(str(len(self.questions) + 1))
        elif self._is_fenced:
            text = f"{line.number}\\. {text}" if line.number else text
        else:
            text = self._after_markers(line)
        if not self._path:
            self._lead = text if line.is_heading or text.endswith((":", "**")) else self._lead
        elif not _CLOSING.fullmatch(text):
            self._keep(SIGNPOST.sub("", text), line.losses)

    def _after_markers(self, line: _Line) -> str:
        """The line's text, once any question, part or solution that it starts has been started."""
        text, numbered = line.text, line
        if self._path and not line.number and (found := _SOLUTION.match(text)):
            self._in_solution, self._in_appendix = (
                True,
                self._in_appendix or bool(found[1]) or line.is_heading or "scheme" in found[0].lower(),
            )
            if self._in_appendix:
                self._appendix_in = self._appendix_in or self._path[0]
            return _balanced(text[found.end() :])
        number, rest = self._question_at(line)
        if number and (self._path or not _FRONT_MATTER.search(self._lead)):
            self._question(number)
            text, numbered = _balanced(rest), _Line("", [])
        if not self._path:
            return text
        if numbered.number:
            by_depth = numbered.depth + (self._style != "numbered")
            depth = {"a": 1, "i": 2}.get(numbered.style, by_depth)
            if not (depth and self._part(depth, numbered.number)):
                return f"{numbered.number}\\. {text}"
        while found := _TYPED_LETTER.match(text):
            places = ((depth, place) for depth in (2, 1) for place in range(1, 21))
            meanings = [
                (depth, place) for depth, place in places if marker(depth - 1, place) == f"({found[2]})"
            ]
            if not any(self._part(*meaning) for meaning in meanings):
                break
            text = text[found.end() :]
        return text

    def _question_at(self, line: _Line) -> tuple[str, str]:
        if self._style == "named" and (found := _NAMED_QUESTION.match(line.text)):
            return found[1], line.text[found.end() :]
        if self._style == "headings" and line.is_heading:
            return str(len(self.questions) + 1), line.text
        if self._style != "numbered" or not (number := _number_of(line)):
            return "", ""
        rest = line.text if line.number else _TYPED_NUMBER.sub("", line.text, count=1)
        if self._in_appendix and str(number) in self.questions:
            return str(number), rest
        # A list that starts again, in another section, goes on with further questions.
        starts_again = line.number and not self._in_solution
        return (
            (str(len(self.questions) + 1), rest)
            if number == len(self.questions) + 1 or starts_again
            else ("", "")
        )

    def _question(self, number: str) -> None:
        """A number that has been seen before starts that question's solution, or goes on with it."""
        self._revisiting = self._in_solution = number in self.questions and (
            self._in_solution or self._in_appendix
        )
        self._in_appendix &= self._revisiting
        self._is_fenced = False
        self._path = [self.questions.setdefault(number, _Node())]

    def _part(self, depth: int, place: int) -> bool:
        """Start the part at this place if it is the next, or go back to it for its solution."""
        if depth > min(len(self._path), 2):
            return False
        siblings = self._path[depth - 1].parts
        if self._in_solution and place <= len(siblings):
            self._path[depth:], self._revisiting = [siblings[place - 1]], True
            return True
        in_own_solution = self._in_solution and (self._revisiting or place == 1)
        if place != len(siblings) + 1 or in_own_solution:
            return False
        self._start(depth)
        return True

    def _start(self, depth: int) -> None:
        self._path[depth - 1].parts.append(node := _Node())
        self._path[depth:], self._in_solution, self._is_fenced = [node], False, False

    def _keep(self, text: str, losses: list[Loss]) -> None:
        node = self._path[-1]
        self._path[0].losses += losses
        if BONUS in text:
            self._path[0].losses.append(Loss(Reason.BONUS))
        node.crib += (key.strip() for key in KEY.findall(text))
        text = re.sub(rf" ?{KEY.pattern}|{BONUS} ?", "", text)
        if self._in_solution:
            node.crib.append(text)
            return
        for found in reversed(list(_MARKS.finditer(text))):
            owner = self._path[0] if "total" in found[0].lower() else node
            marks = float(next(filter(None, found.groups())))
            owner.marks = marks if "total" in found[0].lower() else owner.marks + marks
            text = _balanced(f"{text[: found.start()].rstrip()} {text[found.end() :].lstrip()}".strip())
        if text.strip(" .:*"):
            node.texts.append(text)


def _number_of(line: _Line) -> int:
    """The number of a line that could start a question."""
    if line.number:
        return line.number if not line.depth and line.style in ("", "1") else 0
    return int(found[1]) if (found := _TYPED_NUMBER.match(line.text)) else 0


def _balanced(text: str) -> str:
    """Without the half of a bold passage that is left when its start has been taken away."""
    return text.replace("**", "", 1).strip() if text.count("**") % 2 else text


class _Skeleton:
    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._unmarked: list[str] = []

    def write(self, question: _Node) -> None:
        if not (question.texts or question.parts):
            raise LeftOut(Reason.INCOMPLETE, "text")
        self._draft.losses = list(dict.fromkeys(question.losses))
        self._node(question, [])
        if self._unmarked:
            self._draft.lose(Reason.MARKS_GUESSED, listed(self._unmarked))

    def _node(self, node: _Node, labels: list[str]) -> None:
        draft, texts = self._draft, node.texts
        if labels:
            draft.blocks.append(Block("part" if len(labels) == 1 else "subpart", "".join(texts[:1])))
        draft.add(texts[bool(labels) :])
        if not node.parts:
            draft.add([draft.box(self._box(node, labels))])
        draft.add(node.crib, crib=True)
        unpriced = [part for part in node.parts if not _total(part)]
        if unpriced and (spare := node.marks - sum(map(_total, node.parts))) > 0:
            for part in unpriced:
                part.marks = spare / len(unpriced)
            if len(unpriced) > 1:
                draft.lose(Reason.MARKS_SHARED, spare)
        for place, part in enumerate(node.parts, 1):
            self._node(part, [*labels, marker(len(labels), place)])
        draft.add(node.after)

    def _box(self, node: _Node, labels: list[str]) -> Box:
        if not node.marks:
            self._unmarked.append("".join(labels) or "the question")
        box: Box = ProseBox(node.marks or 1)
        if right := sum(option.share for option in node.options):
            docked = -1 / max(len(node.options) - right, 1) if right > 1 else 0
            options = [Option(option.text, option.share / right or docked) for option in node.options]
            box = choice_box(self._draft, box.marks, options, several=right > 1)
        elif node.options:
            self._draft.add(["\n".join(f"- {option.text}" for option in node.options)])
        box.name = self._draft.claim("part " + " ".join(labels) if labels else "answer")
        return box


def _has_crib(node: _Node) -> bool:
    return any(node.crib) or any(map(_has_crib, node.parts))


def _total(node: _Node) -> float:
    return node.marks or sum(map(_total, node.parts))
