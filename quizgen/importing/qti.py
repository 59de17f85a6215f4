"""Reading QTI 1.2, as Canvas writes and marks it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from xml.etree.ElementTree import Element, tostring

from quizgen.importing.answers import choice_box, marks_of, read_number, word_box
from quizgen.importing.canvas_formula import read_formula_question
from quizgen.importing.draft import Block, Box, Draft, MatchBox, NumberBox, Option, ProseBox, Response
from quizgen.importing.losses import LeftOut, Reason
from quizgen.importing.markup import Markup, plain_text
from quizgen.importing.pictures import Finder
from quizgen.importing.sources import reading
from quizgen.importing.terms import number

_RESPONSES = ("response_lid", "response_str", "response_num")
_UNSUPPORTED = re.compile("hot_spot|ordering|response_(?:xy|grp)|render_(?:hotspot|extension)")
_PLAINLY_HTML = re.compile(r"</(?:p|div|span|math|su[bp]|table|strong|em)>|<img\s[^<>]*src=|&#x?\w+;")
_LOOSE_MATCHES = ("TextContainsAnswer", "TextCloseEnough")
_OUR_NOTES = re.compile(
    r'<span style="color:#555;white-space:nowrap">\[[^<>]*\]</span>|<strong>← Answer this part.</strong>'
)
"""quizgen's own export prints each box's marks, and points to it."""


def read_qti(root: Element, find: Finder) -> Iterator[Draft]:
    holder = next((child for child in root if child.tag in ("assessment", "objectbank")), root)
    topic = holder.get("title") or _metadata(holder.find("qtimetadata")).get("bank_title", "")
    for element in root.iter("item"):
        draft = Draft(" ".join(element.get("title", "").split()), topic)
        with reading(draft):
            _Item(element, draft, Markup(draft, find)).read()
        yield draft


@dataclass(frozen=True, slots=True)
class _Rule:
    """A condition on the responses, what it scores, and the feedback that it shows."""

    test: Element
    score: float
    feedback: list[str]

    def values(self, response: str) -> list[Element]:
        """The values that it looks for in one response."""
        negated = {id(value) for outer in self.test.iter("not") for value in outer.iter("varequal")}
        wanted = (value for value in self.test.iter("varequal") if id(value) not in negated)
        return [value for value in wanted if value.get("respident", response) == response]


class _Item:
    def __init__(self, element: Element, draft: Draft, markup: Markup) -> None:
        self._element, self._draft, self._markup = element, draft, markup
        self._fields = _metadata(element.find("itemmetadata"))
        self._kind = self._fields.get("question_type") or self._fields.get("cc_profile", "")
        self._feedback = {told.get("ident", ""): _html(told) for told in element.iter("itemfeedback")}
        self._rules = [_rule(rule) for rule in element.iter("respcondition")]

    def read(self) -> None:
        draft, kind = self._draft, self._kind
        if (presentation := self._element.find("presentation")) is None:
            raise LeftOut(Reason.INCOMPLETE, "text")
        if odd := _UNSUPPORTED.search(" ".join([kind, *(child.tag for child in presentation.iter())])):
            raise LeftOut(Reason.UNSUPPORTED, kind or odd[0])
        if any(response.get("rcardinality") == "Ordered" for response in presentation.iter()):
            raise LeftOut(Reason.UNSUPPORTED, "ordering")
        responses = [child for child in presentation.iter() if child.tag in _RESPONSES]
        if kind == "text_only_question" or not (responses or kind == "file_upload_question"):
            raise LeftOut(Reason.NO_QUESTION)
        marks = marks_of(draft, self._fields.get("points_possible") or self._fields.get("cc_weighting", ""))
        html = _OUR_NOTES.sub("", _html(presentation, skip=_RESPONSES))
        if (calculated := self._element.find(".//calculated")) is not None:
            read_formula_question(draft, calculated, html, marks, self._markup)
        elif kind == "categorization_question":
            self._ask(html, self._categories(responses, marks))
        elif kind == "matching_question":
            self._ask(html, self._matching(responses, marks))
        elif kind in ("fill_in_multiple_blanks_question", "multiple_dropdowns_question") or responses[1:]:
            self._blanks(presentation, responses, marks)
        elif re.search("essay|file_upload", kind) or not (kind or self._scoring()):
            self._ask(html, ProseBox(marks))
        else:
            self._ask(html, self._box(responses[0], marks))
        for name, lead in (("general_fb", ""), ("correct_fb", ""), ("general_incorrect_fb", "If wrong: ")):
            blocks = self._markup.blocks(self._feedback.get(name, ""))
            draft.add([lead + block for block in blocks[:1]] + blocks[1:], crib=True)

    def _scoring(self) -> list[_Rule]:
        return [rule for rule in self._rules if rule.score > 0]

    def _ask(self, html: str, box: Box | None) -> None:
        """Put a question's text before whatever the making of its boxes has added."""
        draft = self._draft
        draft.blocks[:0] = [Block("text", text) for text in self._markup.blocks(html)]
        if box:
            draft.add([draft.box(box)])

    def _blanks(self, presentation: Element, responses: list[Element], marks: float) -> None:
        slots = {
            response.get("ident", ""): self._draft.box(self._box(response, marks / len(responses)))
            for response in responses
        }
        html = _html(presentation, skip=_RESPONSES)
        places = {ident: f"[{ident.removeprefix('response_')}]" for ident in slots}
        if not any(place in html for place in places.values()):
            html = _html(presentation, skip=_RESPONSES, slots=slots)
        else:
            for ident, place in places.items():
                html = (
                    html.replace(place, slots[ident], 1) if place in html else f"{html}<p>{slots[ident]}</p>"
                )
        if any(
            len({test.get("respident") for test in rule.test.iter("varequal")}) > 1
            for rule in self._scoring()
        ):
            self._draft.lose(Reason.BOXES_APART)
        self._ask(html, None)

    def _box(self, response: Element, marks: float) -> Box:
        ident, labels = response.get("ident", ""), list(response.iter("response_label"))
        if response.tag != "response_lid":
            blank = response.find("render_fib")
            is_number = blank is not None and blank.get("fibtype") in ("Decimal", "Integer", "Scientific")
            if self._kind == "numerical_question" or response.tag == "response_num" or is_number:
                return self._numerical(marks)
            best = max((rule.score for rule in self._rules if rule.values(ident)), default=0) or 1
            found = [(value, rule) for rule in self._scoring() for value in rule.values(ident)]
            words = [Option(value.text or "", rule.score / best) for value, rule in found]
            cased = any(value.get("case") == "Yes" for value, _ in found)
            return word_box(self._draft, marks, words, cased=cased, patterns=False)
        forms = {label.get("answer_type", "openEntry") for label in labels}
        if self._kind == "fill_in_multiple_blanks_question" and forms <= {"openEntry"}:
            return self._blank(labels, marks)
        return self._choice(response, marks)

    def _blank(self, labels: list[Element], marks: float) -> Box:
        """Return the box for one blank.

        Canvas accepts every answer that a blank lists, though its QTI scores only the first.
        """
        words = [Option(plain_text(_html(label)), 1) for label in labels]
        for label, word in zip(labels, words, strict=True):
            if label.get("scoring_algorithm") == "TextRegex":
                raise LeftOut(Reason.UNTRANSLATABLE, "a regular expression")
            if label.get("scoring_algorithm") in _LOOSE_MATCHES:
                self._draft.lose(Reason.PATTERN, word.text, word.text)
        return word_box(self._draft, marks, words, patterns=False)

    def _scores(self, response: Element) -> dict[str, float]:
        scores: dict[str, float] = {}
        for rule in self._rules:
            for value in rule.values(response.get("ident", "")) if rule.score else ():
                scores.setdefault((value.text or "").strip(), rule.score)
        return scores

    def _choice(self, response: Element, marks: float) -> Box:
        scores, labels = self._scores(response), list(response.iter("response_label"))
        several = response.get("rcardinality") == "Multiple"
        right = sum(score > 0 for score in scores.values())
        options = []
        for label in labels:
            ident = label.get("ident", "")
            score = scores.get(ident, 0)
            # Of several answers, Canvas pays a share for each right tick, and takes one for each wrong.
            share = (
                (1 if score > 0 else -1) / right
                if several and right
                else score / max([*scores.values(), 1e-9])
            )
            options.append(self._markup.option(_html(label), "html", share, self._told(response, ident)))
        if {option.text for option in options} == {"True", "False"}:
            options = [Option(option.text.lower(), option.share, option.feedback) for option in options]
        shuffle = any(render.get("shuffle") == "Yes" for render in response.iter("render_choice"))
        return choice_box(self._draft, marks, options, several=several, shuffle=shuffle)

    def _told(self, response: Element, ident: str) -> str:
        """The feedback that is shown for one option alone."""
        shown = (
            name
            for rule in self._rules
            if [value.text for value in rule.values(response.get("ident", ""))] == [ident]
            for name in rule.feedback
            if name not in ("general_fb", "correct_fb", "general_incorrect_fb")
        )
        return self._markup.line(self._feedback.get(next(shown, f"{ident}_fb"), ""))

    def _matching(self, responses: list[Element], marks: float) -> Box:
        pairs, offered = [], dict[str, None]()
        for response in responses:
            labels = {
                one.get("ident"): self._markup.line(_html(one)) for one in response.iter("response_label")
            }
            offered |= dict.fromkeys(labels.values())
            right = [
                ident for ident, score in self._scores(response).items() if score > 0 and ident in labels
            ]
            if len(right) != 1:
                raise LeftOut(Reason.INCOMPLETE, "one right option for each prompt")
            pairs.append((self._markup.line(_html(response, skip=("render_choice",))), labels[right[0]]))
        used = {option for _, option in pairs}
        return MatchBox(marks, pairs + [("", option) for option in offered if option not in used])

    def _categories(self, responses: list[Element], marks: float) -> Box:
        """Each thing is matched with its category, or with none."""
        things, homes, names = dict[str, str](), dict[str, str](), []
        for response in responses:
            names.append(name := self._markup.line(_html(response, skip=("render_choice",))))
            for label in response.iter("response_label"):
                things[label.get("ident", "")] = self._markup.line(_html(label))
            for ident, score in self._scores(response).items():
                if score > 0 and homes.setdefault(ident, name) != name:
                    raise LeftOut(Reason.UNTRANSLATABLE, "a thing that belongs to two categories")
        if not homes:
            raise LeftOut(Reason.NO_RIGHT_ANSWER)
        self._draft.lose(Reason.BOXES_APART)
        # The file lists the things by category, which would give the answer away.
        pairs = sorted((thing, homes.get(ident, "None of these")) for ident, thing in things.items())
        return MatchBox(marks, pairs + [("", name) for name in names])

    def _numerical(self, marks: float) -> Box:
        best = max((rule.score for rule in self._rules), default=0)
        responses = []
        for rule in self._scoring():
            tests = {
                test.tag: read_number(test.text or "") for test in rule.test.iter() if test.tag[:3] == "var"
            }
            exact = tests.get("varequal")
            low, high = (tests.get(f"var{side}te", tests.get(f"var{side}t", exact)) for side in "gl")
            if low is None or high is None:
                raise LeftOut(Reason.UNTRANSLATABLE, "a range of answers with only one end")
            if exact is not None and not low <= exact <= high:
                responses.append(Response(number(exact), rule.score / best))
            elif exact is not None and "vargt" in tests:
                self._draft.lose(Reason.PRECISION)
            told = self._markup.line(" ".join(self._feedback.get(name, "") for name in rule.feedback[:1]))
            told = "" if rule.feedback[:1] == ["correct_fb"] else told
            centre, reach = number((low + high) / 2), number(float(f"{(high - low) / 2:.10g}"))
            responses.append(Response(centre, rule.score / best, reach, feedback=told))
        return NumberBox(marks, responses)


def _rule(element: Element) -> _Rule:
    score = 0.0
    for change in element.iter("setvar"):
        amount = (change.text or "").strip()
        score = 100 if amount.endswith("max") else read_number(amount or "0")
        score = -score if change.get("action") == "Subtract" else score
    test = element.find("conditionvar")
    shown = [told.get("linkrefid", "") for told in element.iter("displayfeedback")]
    return _Rule(Element("other") if test is None else test, score, shown)


def _metadata(element: Element | None) -> dict[str, str]:
    fields = () if element is None else element.iter("qtimetadatafield")
    return {one.findtext("fieldlabel", "").strip(): one.findtext("fieldentry", "").strip() for one in fields}


def _html(element: Element, skip: tuple[str, ...] = (), slots: dict[str, str] | None = None) -> str:
    """The material within an element. Each response that is skipped can leave its slot in its place."""
    if element.tag in skip:
        return (
            _html(element, ("render_choice", "render_fib")) + slots[element.get("ident", "")] if slots else ""
        )
    if element.tag in ("mattext", "matemtext", "mat_formattedtext"):
        text = (element.text or "") + "".join(tostring(child, encoding="unicode") for child in element)
        is_html = "html" in element.get("texttype", element.get("type", "")).lower() or len(element)
        # Packages that are made by scripts often call their HTML plain text.
        return text if is_html or _PLAINLY_HTML.search(text) else escape(text).replace("\n\n", "<br>")
    if element.tag == "matimage":
        return f'<img src="{escape(element.get("uri", ""))}" alt="{escape(element.get("label", ""))}">'
    return "".join(_html(child, skip, slots) for child in element)
