"""Reading a Moodle XML file: its categories, and the types of question that need no formulas."""

import re
from collections.abc import Callable, Iterator
from xml.etree.ElementTree import Element

from quizgen.importing.answers import choice_box, read_number, word_box
from quizgen.importing.calculated import SharedWildcards, read_calculated
from quizgen.importing.cloze import read_cloze
from quizgen.importing.draft import Box, Draft, MatchBox, NumberBox, Option, ProseBox, Response
from quizgen.importing.formulas_question import read_formulas
from quizgen.importing.losses import LeftOut, Reason
from quizgen.importing.markup import escaped, plain_text
from quizgen.importing.moodle_xml import MoodleQuestion, field, flag, share_of
from quizgen.importing.sources import reading
from quizgen.importing.terms import number

_COMBINED_FEEDBACK = {"correctfeedback": "right", "incorrectfeedback": "wrong"}
_LONGEST_STOCK_PHRASE = 45
"""Characters in the likes of "Your answer is correct.", which tell a marker nothing."""


def read_moodle(root: Element, decimal_mark: str | None) -> Iterator[Draft]:
    category, shared = "", SharedWildcards()
    for element in root.iter("question"):
        kind = element.get("type", "")
        if kind == "category":
            category = field(element, "category")
            continue
        draft = Draft(plain_text(field(element, "name").replace("<", "&lt;")), topic_of(category))
        question = MoodleQuestion(element, draft, decimal_mark)
        with reading(draft):
            if kind in ("calculated", "calculatedsimple", "calculatedmulti"):
                read_calculated(question, shared.setdefault(category, {}))
            elif kind == "formulas":
                read_formulas(question)
            else:
                _read_fixed(question, kind)
            if any(field(hint, ".") for hint in element.iter("hint")):
                draft.lose(Reason.HINTS)
        yield draft


def topic_of(category: str) -> str:
    """The last name in a category's path that its author chose.

    >>> topic_of("$course$/top/Default for CE 101/Beams//struts"), topic_of("$course$/top")
    ('Beams/struts', '')
    """
    names = [name.strip().replace("//", "/") for name in re.split(r"(?<!/)/(?!/)", category)]
    names = [name for name in names if not re.fullmatch(r"\$\w+\$|top|calculations \(.*\)|", name)]
    return names[-1].removeprefix("Default for ") if names else ""


def _read_fixed(question: MoodleQuestion, kind: str) -> None:
    draft, element = question.draft, question.element
    if kind in ("cloze", "multianswer"):
        read_cloze(draft, *question.text(element.find("questiontext")), question.decimal_mark)
    elif kind in _BOXES:
        draft.add(question.blocks("questiontext"))
        draft.add([draft.box(_BOXES[kind](question))])
    elif kind in ("gapselect", "ddwtos"):
        _missing_words(question)
    elif kind == "description":
        raise LeftOut(Reason.NO_QUESTION)
    else:
        raise LeftOut(Reason.UNSUPPORTED, kind)
    draft.add(question.blocks("graderinfo") + question.blocks("generalfeedback"), crib=True)
    for path, verdict in _COMBINED_FEEDBACK.items():
        if len(told := question.line(element.find(path))) > _LONGEST_STOCK_PHRASE:
            draft.add([f"For a {verdict} answer: {told}"], crib=True)


def _missing_words(question: MoodleQuestion) -> None:
    """``[[2]]`` is a gap for the second word, and offers all the words of that one's group."""
    draft, element = question.draft, question.element
    text, form, markup = question.text(element.find("questiontext"))
    listed = (*element.findall("selectoption"), *element.findall("dragbox"))
    words = [(markup.line(field(word, ".")), field(word, "group")) for word in listed]
    gaps = re.compile(r"\[\[([1-9][0-9]*)\]\]")
    if not gaps.search(text):
        raise LeftOut(Reason.INCOMPLETE, "gaps")

    def offered(gap: re.Match[str]) -> list[Option]:
        if int(gap[1]) > len(words):
            raise LeftOut(Reason.NO_SUCH_OPTION, gap[0])
        right, group = words[int(gap[1]) - 1]
        return [Option(word, word == right) for word, own in dict.fromkeys(words) if own == group]

    if not (count := sum(len(offered(gap)) > 1 for gap in gaps.finditer(text))):
        raise LeftOut(Reason.NOTHING_TO_CHOOSE)

    def slot(gap: re.Match[str]) -> str:
        if len(options := offered(gap)) == 1:
            word = field(listed[int(gap[1]) - 1], ".")
            draft.lose(Reason.ONE_WORD, gap[0], plain_text(word))
            return word
        shuffle = flag(element, "shuffleanswers", False)
        return draft.box(choice_box(draft, question.marks / count, options, shuffle=shuffle))

    draft.add(markup.blocks(gaps.sub(slot, text), form))


def _answers(question: MoodleQuestion, text: Callable[[Element], str]) -> list[Option]:
    return [
        Option(text(answer), share_of(answer), question.line(answer.find("feedback")))
        for answer in question.element.findall("answer")
    ]


def _multichoice(question: MoodleQuestion) -> Box:
    several = not flag(question.element, "single", True)
    shuffle = flag(question.element, "shuffleanswers", False)
    options = []
    for answer in question.element.findall("answer"):
        text, form, markup = question.text(answer)
        options.append(markup.option(text, form, share_of(answer), question.line(answer.find("feedback"))))
    return choice_box(question.draft, question.marks, options, several=several, shuffle=shuffle)


def _truefalse(question: MoodleQuestion) -> Box:
    options = _answers(question, lambda answer: field(answer, ".").lower())
    if {option.text for option in options} == {"true", "false"}:
        options.sort(key=lambda option: option.text != "true")
    return choice_box(question.draft, question.marks, options)


def _shortanswer(question: MoodleQuestion) -> Box:
    answers = _answers(question, lambda answer: field(answer, "."))
    return word_box(question.draft, question.marks, answers, cased=flag(question.element, "usecase", False))


def _numerical(question: MoodleQuestion) -> Box:
    box = NumberBox(question.marks, [])
    for answer in question.element.findall("answer"):
        text, told = field(answer, "."), question.line(answer.find("feedback"))
        value = None if text in ("*", "") else number(read_number(text, question.decimal_mark))
        reach = read_number(field(answer, "tolerance") or "0", question.decimal_mark)
        box.responses.append(Response(value, share_of(answer), number(reach), feedback=told))
    question.give_unit(box)
    return box


def _matching(question: MoodleQuestion) -> Box:
    pairs = [
        (question.line(stem), escaped(plain_text(field(stem, "answer"))))
        for stem in question.element.findall("subquestion")
    ]
    return MatchBox(question.marks, pairs)


_BOXES: dict[str, Callable[[MoodleQuestion], Box]] = {
    "multichoice": _multichoice,
    "truefalse": _truefalse,
    "shortanswer": _shortanswer,
    "numerical": _numerical,
    "matching": _matching,
    "match": _matching,
    "essay": lambda question: ProseBox(question.marks),
}
