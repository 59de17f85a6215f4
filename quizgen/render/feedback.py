"""One candidate's feedback: their crib, with what they gave and how it was marked under each item."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from quizgen.assessment.exam import Exam
from quizgen.items import Choice, Expression, Item, Number, Prose, Select
from quizgen.items.typed_text import is_blank
from quizgen.language import decimals, say, speaking
from quizgen.language.reasons import worded
from quizgen.marking.results import ItemMark, QuestionMarks, ScriptMarks, Verdict
from quizgen.question.blocks import Block, Box, Figure, Paragraph, Part
from quizgen.question.runs.dependence import as_marked
from quizgen.question.runs.reproduces_key import faithful_blocks
from quizgen.question.template import Template
from quizgen.question.text import Text
from quizgen.question.variant import Variant
from quizgen.render.documents import Document
from quizgen.render.fitting import Sheet
from quizgen.render.flow import Call, call, crib_calls, page_calls
from quizgen.render.handwriting import handwriting_figure
from quizgen.render.markup import literal
from quizgen.render.solution import marks_text, reading_text
from quizgen.render.writing import prose, table

_VERDICTS: dict[Verdict, str] = {
    "correct": "Correct.",
    "carried": "Right method, with an earlier error.",
    "slip": "A slip.",
    "wrong": "Not correct.",
    "blank": "Not answered.",
}


def feedback_document(
    exam: Exam, templates: Mapping[str, Template], script: ScriptMarks, crops: Mapping[str, bytes]
) -> Document:
    """``crops`` are the pictures of scanned handwriting, by name."""
    entry, paper = exam.entry(script.candidate), exam.paper
    who = entry.candidate
    with speaking(paper.spoken()):
        whose = say("Feedback for candidate {id}", id=who.id)
        masthead = call("masthead", paper.title, f"{whose}, {who.name}" if who.name else whose)
        parts = [[masthead, *page_calls(list(_summary(script, paper.choose)))]]
        for number, (variant, marks) in enumerate(zip(entry.questions, script.questions, strict=True), 1):
            parts.append(list(_question(number, templates.get(variant.template), variant, marks, crops)))
    return Document(Sheet.of(paper), f"{paper.title}: feedback", parts, whose)


def _summary(script: ScriptMarks, choose: int | None) -> Iterator[Block]:
    if script.final and not script.unmarked:
        yield prose(
            "**{{ total }}**",
            say("Your total is {total} out of {most}.", total=script.total, most=script.max),
        )
    else:
        total = say("Your total so far is {total} out of {most}.", total=script.total, most=script.max)
        why = say("It is not final: a person has still to check it.")
        if script.unmarked:
            more = marks_text(script.unmarked)
            why = say("It is not final: what is still to be marked may add as much as {marks}.", marks=more)
        yield prose("**{{ total }}** {{ why }}", total, why)
    columns = [
        (say("Question"), [str(number) for number in range(1, len(script.questions) + 1)]),
        (say("Marks"), [decimals(f"{question.total:g}") for question in script.questions]),
        (say("Out of"), [decimals(f"{question.max:g}") for question in script.questions]),
    ]
    waiting = [", ".join(mark.item for mark in each.items if mark.pending) for each in script.questions]
    if any(waiting):
        columns.append((say("Still to be marked"), waiting))
    if choose:
        yield prose("{{ best }}", _best(choose, settled=not script.unmarked))
        columns.append((say("Counted"), list(map(_counted, script.questions))))
    yield table([name for name, _ in columns], zip(*(cells for _, cells in columns), strict=True))


def _best(choose: int, *, settled: bool) -> str:
    if choose == 1:
        return (
            say("Your best question counts.")
            if settled
            else say("Your best question counts, and marking may change which.")
        )
    if settled:
        return say("Your best {choose} questions count.", choose=choose)
    return say("Your best {choose} questions count, and marking may change which.", choose=choose)


def _counted(question: QuestionMarks) -> str:
    return say("yes") if question.counted else say("no") if question.attempted else say("not attempted")


def _question(
    number: int, template: Template | None, variant: Variant, marks: QuestionMarks, crops: Mapping[str, bytes]
) -> Iterator[Call]:
    score = _score(marks.total, marks.max)
    score = say("{score} so far", score=score) if marks.unmarked else score
    score = score if marks.counted else say("{score}, not counted", score=score)
    title = template.title if template else variant.template
    yield call("question", str(number), title, f"[{score}]")
    marked = {item.label: (item, mark) for item, mark in zip(variant.items, marks.items, strict=True)}
    banded = as_marked(template, variant)
    shown = replace(variant, items=tuple(map(_for_student, banded.items)))
    calls = list(crib_calls(_blocks(template, variant), shown))
    for each, following in zip(calls, [*calls[1:], calls[-1]], strict=True):
        if each.name != "solution":
            yield each
            continue
        label, ask, _ = each.arguments
        item, mark = marked[str(label)]
        waits = say("{marks}, to be marked", marks=marks_text(mark.max))
        earned = waits if mark.pending else _score(mark.marks, mark.max)
        yield call("solution", label, ask, f"[{earned}]")
        own = mark.handwriting if item.automatic else mark.working
        yield from page_calls([handwriting_figure(crops[name], item.label) for name in own if name in crops])
        yield from crib_calls([Paragraph(text, crib_only=True) for text in _marking(item, mark)], variant)
        if item.automatic or following.name == "working":
            yield call("notes", say("Model answer"))


def _score(marks: float, most: float) -> str:
    return say("{earned} of {marks}", earned=marks, marks=marks_text(most))


def _blocks(template: Template | None, variant: Variant) -> Sequence[Block]:
    if blocks := faithful_blocks(template, variant):
        return _with_figures(blocks)
    note = Paragraph(Text(say("The working is not available for this question.")))
    return [note, *(Box(item.name, "", Text(item.ask), Text("")) for item in variant.items)]


def _with_figures(blocks: Sequence[Block]) -> tuple[Block, ...]:
    """A crib leaves out the paper's figures, but a student may no longer have the paper."""
    kept: list[Block] = []
    for block in blocks:
        if isinstance(block, Part):
            kept.append(replace(block, blocks=_with_figures(block.blocks)))
        else:
            kept.append(replace(block, crib_only=True) if isinstance(block, Figure) else block)
    return tuple(kept)


def _for_student(item: Item) -> Item:
    """Less the examiner's notes: the slips that were not made, and other ways to the same number."""
    if isinstance(item, Choice | Select):
        return replace(item, slips=())
    if not isinstance(item, Number):
        return item
    methods = tuple(method for method in item.methods if not item.matches(method.value))
    return replace(item, slips=(), methods=methods)


def _marking(item: Item, mark: ItemMark) -> Iterator[Text]:
    """The verdict, what was given, and the reason."""
    verdict = "Marked by a person." if mark.by_person else _VERDICTS.get(mark.verdict, "Not yet marked.")
    if mark.verdict == "slip" and not mark.by_person and isinstance(item, Select):
        verdict = "Partly right."
    given = _given(item, mark)
    if mark.max:
        yield prose("**{{ verdict }}** {{ given }}", say(verdict), given).text
    elif given:
        yield literal(given)
    if isinstance(item, Expression) and isinstance(mark.read, str):
        yield Text(f"${item.typeset(mark.read)}$")
    if isinstance(item, Prose) and given:
        yield from (prose("> {{ line }}", line).text for line in mark.typed.splitlines() if line.strip())
    if mark.max and mark.mistake:
        yield Text(mark.mistake.worded())
    if mark.max and (reason := _reason(item, mark)):
        yield literal(reason)


def _given(item: Item, mark: ItemMark) -> str:
    typed = " ".join(mark.typed.split())
    if mark.handwriting and mark.read is not None:
        reading = typed if isinstance(item, Expression) else reading_text(item, mark.read)
        return say("Your handwriting was read as {reading}.", reading=reading)
    if isinstance(item, Expression) and mark.read is not None:
        return say("You typed “{typed}”, which was read as:", typed=typed)
    if mark.read is not None:
        reading = reading_text(item, mark.read)
        return say("You typed “{typed}”, which was read as {reading}.", typed=typed, reading=reading)
    if is_blank(typed):
        return say("Your working was handed in with it.") if mark.working else ""
    if isinstance(item, Prose):
        return say("You wrote:")
    if mark.verdict == "review":
        return say("You typed “{typed}”, which can be read in more than one way.", typed=typed)
    if mark.verdict == "unreadable":
        return say("You typed “{typed}”, which could not be read.", typed=typed)
    return say("You typed “{typed}”.", typed=typed)


def _reason(item: Item, mark: ItemMark) -> str:
    if mark.by_person:
        return mark.reason and say("The marker’s comment: {comment}", comment=mark.reason)
    if (
        mark.verdict == "correct"
        and isinstance(item, Number)
        and isinstance(mark.read, Decimal)
        and not item.accepts(mark.read)
    ):
        return say(
            "It lies outside the band below, but is right for the accepted values that you worked with."
        )
    return "" if isinstance(item, Prose) else worded(mark.reasons)
