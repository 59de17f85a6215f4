"""What each kind of document holds, whichever engine sets it."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from quizgen.assessment.candidate import Candidate
from quizgen.assessment.exam import MISTAKE_RULES, RULES, CandidatePaper
from quizgen.assessment.paper import Paper
from quizgen.assessment.sections import Section
from quizgen.items import Choice, Number, Prose, Select
from quizgen.items.number.precision import USUAL
from quizgen.language import date_text, decimals, say, speaking
from quizgen.question.blocks import Block
from quizgen.question.datasheet import DataSection
from quizgen.question.loading.bank import Bank
from quizgen.question.runs.dependence import as_marked
from quizgen.question.template import Template, lay_out
from quizgen.question.text import Text
from quizgen.question.variant import Variant
from quizgen.question.working import joined
from quizgen.render.compact import two_to_a_line
from quizgen.render.fitting import Sheet
from quizgen.render.flow import (
    Call,
    asks_above_boxes,
    call,
    crib_calls,
    paper_calls,
    pointing_to_sheet,
    with_tables_sliced,
)
from quizgen.render.markup import literal
from quizgen.render.own_cover import cover_calls
from quizgen.render.pagination import evenly_filled, running_on, with_breaks
from quizgen.render.solution import marks_text

FOLIO = "Page {page} of {pages}"
"""The phrase at the foot of each page, which the engine fills in."""


@dataclass(frozen=True, slots=True)
class Document:
    sheet: Sheet
    title: str
    parts: Sequence[Sequence[Call]]
    footer: str = ""
    """Whose it is, on every page."""
    banner: str = ""
    data: tuple[DataSection, ...] = ()
    cover_file: Path | None = None
    """The logo or the institution's cover that its calls name."""


@dataclass(frozen=True, slots=True)
class LaidOut:
    """One question, ready for both its paper and its crib."""

    template: Template
    variant: Variant
    blocks: tuple[Block, ...]

    @classmethod
    def of(cls, template: Template, variant: Variant, *, crib: bool = True) -> "LaidOut":
        return cls(template, variant, lay_out(template, variant, crib=crib))


def lay_out_entry(entry: CandidatePaper, bank: Bank, *, crib: bool = True) -> list[LaidOut]:
    return [LaidOut.of(bank.template(variant.template), variant, crib=crib) for variant in entry.questions]


def paper_document(
    paper: Paper,
    entry: CandidatePaper,
    questions: Sequence[LaidOut],
    cover_file: Path | None,
    *,
    online: bool = False,
    rules: int = RULES,
) -> Document:
    """Return a candidate's paper. One that is written ``online`` speaks of no answer booklet."""
    data = tuple(dict.fromkeys(section for question in questions for section in question.template.data))
    sheet, parts = Sheet.for_candidates(paper), []
    with speaking(paper.spoken()):
        for number, question in enumerate(questions, 1):
            body = paper_calls(
                question.blocks, question.variant, f"{number}.", Counter(), on_sheet=paper.answer_sheets
            )
            if paper.answer_sheets:
                body = pointing_to_sheet(body)
            body = with_tables_sliced(body, sheet)
            if paper.large_print:
                body = asks_above_boxes(body)
            elif sheet.compact:
                body = two_to_a_line(body, sheet)
            parts.append([*_section_opening(paper, entry, number - 1), heading(str(number), question), *body])
        parts[-1].append(call("finish", say("END OF PAPER")))
        whose = candidate_line(entry.candidate)
        rubric = _rubric(paper, entry, has_data=bool(data), online=online, rules=rules)
        if paper.cover and cover_file:
            # The institution's cover cannot say how this paper is answered, so that opens the next page.
            seat = entry.candidate.seat and f" · {say('Seat')} {entry.candidate.seat}"
            cover = cover_calls(cover_file, whose + seat)
            first_page, above = len(cover) + 1, [call("masthead", paper.title, paper.subtitle), *rubric]
        else:
            cover = [*_title(paper, cover_file), *rubric, call("turn")]
            first_page, above = 2, []
        placed: Iterable[list[Call]] = map(running_on, parts)
        if not sheet.compact:
            placed = with_breaks(parts, sheet, first_page, above, is_open=paper.style == "open")
        parts = [[*cover, *above], *placed]
    attached = data if paper.data_sheet == "attached" else ()
    return Document(sheet, paper.title, parts, whose, data=attached, cover_file=cover_file)


def candidate_line(who: Candidate) -> str:
    """Return the words that say whose a page is, or which unnamed paper it belongs to."""
    return say("Paper {id}", id=who.id) if who.unnamed else say("Candidate {id}", id=who.id)


def booklet_document(paper: Paper, sections: tuple[DataSection, ...]) -> Document:
    """The data sheet by itself, for the whole class."""
    sheet = Sheet.for_candidates(paper)
    with speaking(sheet.language):
        name = say("Data sheet")
    return Document(sheet, f"{paper.title}: {name}", [_data_pages(sections, sheet, paper.title)], name)


def crib_document(paper: Paper, entry: CandidatePaper, questions: Sequence[LaidOut]) -> Document:
    who = entry.candidate
    with speaking(paper.spoken()):
        whose = say("Crib for candidate {id}", id=who.id)
        parts = [crib_opening(paper, entry, f"{whose}, {who.name}" if who.name else whose)]
        for number, question in enumerate(questions, 1):
            worked = crib_calls(question.blocks, as_marked(question.template, question.variant))
            parts.append(
                [*_section_opening(paper, entry, number - 1), heading(str(number), question), *worked]
            )
        banner = say("CONFIDENTIAL: for examiners only")
    return Document(Sheet.of(paper), f"{paper.title}: crib", parts, whose, banner)


def crib_opening(paper: Paper, entry: CandidatePaper, subtitle: str) -> list[Call]:
    rules = Text(f"{_total(paper, entry)} {_carrying(paper)}")
    return [call("masthead", paper.title, subtitle), call("prose", rules)]


def preview_document(template: Template, variant: Variant) -> Document:
    blocks = lay_out(template, variant)
    worth = f"[{marks_text(variant.marks)}]"
    question = [
        call("question", "", template.title, worth),
        *with_tables_sliced(paper_calls(blocks, variant, "", Counter()), Sheet()),
    ]
    crib = [
        call("turn"),
        call("question", "", f"Crib: {template.title}", worth),
        *crib_calls(blocks, as_marked(template, variant)),
    ]
    footer = f"{template.name}, seed {variant.seed}"
    return Document(
        Sheet(), template.title, [question, crib], footer, data=tuple(dict.fromkeys(template.data))
    )


@lru_cache(maxsize=64)
def data_calls(sections: tuple[DataSection, ...], sheet: Sheet) -> tuple[Call, ...]:
    if not sections:
        return ()
    pages = _data_pages(sections, sheet, "")
    return tuple(pages) if sheet.compact else (call("turn"), *pages)


def _data_pages(sections: tuple[DataSection, ...], sheet: Sheet, subtitle: str) -> list[Call]:
    counts: Counter[str] = Counter()
    with speaking(sheet.language):
        calls = [call("masthead", say("Data sheet"), subtitle)]
        for section in sections:
            calls += [call("topic", section.title), *paper_calls(section.blocks, None, "D.", counts)]
    return calls if sheet.compact else evenly_filled(calls, sheet)


def heading(number: str, question: LaidOut) -> Call:
    return call("question", number, question.template.title, f"[{marks_text(question.variant.marks)}]")


def _section_opening(paper: Paper, entry: CandidatePaper, place: int) -> list[Call]:
    """Return the heading and the instructions of a named section, if one starts at this question."""
    for section in paper.sections():
        if section.name and section.places.start == place:
            words = joined([Text(section.rubric), *map(literal, section.instructions)], " ")
            return [call("sectionhead", section.title, f"[{_worth(section, entry)}]", words)]
    return []


def _worth(section: Section, entry: CandidatePaper) -> str:
    return marks_text(section.total([question.marks for question in entry.questions]))


def _total(paper: Paper, entry: CandidatePaper) -> str:
    marks, choose, count = marks_text(entry.out_of(paper)), paper.questions_required(), len(entry.questions)
    if choose == count:
        return say("Total: {marks}.", marks=marks)
    if paper.section:
        return say("Total: {marks}, from the best questions of each section.", marks=marks)
    phrase = "Total: {marks} (the best {choose} of {count} questions)."
    return say(phrase, marks=marks, choose=choose, count=count)


def _carrying(paper: Paper) -> str:
    share = {0.0: say("no marks"), 1.0: say("full marks")}.get(
        paper.carried_share, say("{percent}% of its marks", percent=paper.carried_share * 100)
    )
    error = "An answer that follows correctly from the candidate's own earlier error earns {share}."
    accepted = "One that follows from an accepted reading or rounding is right, even outside its own range."
    return f"{say(error, share=share)} {say(accepted)}"


def _title(paper: Paper, logo: Path | None) -> list[Call]:
    return [
        call("crest", logo) if logo else call("nocrest"),
        call("cover", paper.institution, paper.title, paper.subtitle, date_text(paper.date)),
    ]


def _rubric(paper: Paper, entry: CandidatePaper, has_data: bool, online: bool, rules: int) -> list[Call]:
    """Return whose paper it is, and the instructions to candidates."""
    minutes = paper.time_allowed.removesuffix(" minutes")
    in_minutes = minutes.isdecimal() and minutes != paper.time_allowed
    facts = {
        **_whose(entry.candidate),
        say("Time allowed"): say("{count} minutes", count=minutes) if in_minutes else paper.time_allowed,
        say("Extra time"): f"{entry.candidate.extra_time}%" if entry.candidate.extra_time else "",
        say("Total marks"): decimals(f"{entry.out_of(paper):g}"),
    }
    instructions: list[Text | str] = [
        *_which_questions(paper, entry),
        *map(Text, _instructions(paper, entry, has_data, online, rules)),
        *paper.instructions,
    ]
    return [
        *(call("fact", name, value) for name, value in facts.items() if value),
        call("instructions", say("Instructions to candidates")),
        *(call("instruction", instruction) for instruction in instructions),
    ]


def _whose(who: Candidate) -> dict[str, str]:
    if who.unnamed:
        return {say("Paper"): who.id, say("Candidate"): "_" * 24}
    return {say("Candidate"): who.id, say("Name"): who.name, say("Room"): who.room, say("Seat"): who.seat}


def _instructions(paper: Paper, entry: CandidatePaper, has_data: bool, online: bool, rules: int) -> list[str]:
    kinds = {type(item) for item in entry.items()}
    carried = say(
        "An error is carried forward: later answers that follow correctly from it still earn marks."
    )
    steps = say("Write down every intermediate value that is asked for.")
    if (paper.style == "open" or paper.look_at_working) and not online:
        working = _working(paper, rules)
        steps = working if paper.style == "open" else f"{steps} {working}"
    figures = say(
        "Write each numerical answer in its box, in the unit shown, to **three significant figures**."
    )
    if any(type(item) is Number and item.precision() != USUAL for item in entry.items()):
        figures = say(
            "Write each numerical answer in its box, in the unit shown, to **the precision stated beside "
            "it**, or else to three significant figures."
        )
    applies = {
        say(
            "Write every answer on your **answer sheet**, beside its part's number. "
            "Nothing on this paper is marked."
        ): paper.answer_sheets,
        say(
            "Marking is anonymous. **Do not write your name** on anything that you hand in."
        ): paper.anonymous,
        say("Your candidate number is your **exam number**, and not your ID."): paper.anonymous
        and entry.candidate.unnamed,
        say("Write your **candidate number** above."): entry.candidate.unnamed and not paper.answer_sheets,
        say(
            "Check that your answer sheet has the **same paper number** as this paper, and write your "
            "**candidate number** on it."
        ): entry.candidate.unnamed and paper.answer_sheets,
        figures: Number in kinds,
        f"{steps} {carried}" if paper.carried_share else steps: Number in kinds,
        say("Where options are given, tick one."): Choice in kinds and Select not in kinds,
        say("Where options are given, tick one, unless you are asked for all that apply."): (
            Choice in kinds and Select in kinds
        ),
        say(
            "Write explanations, derivations and sketches in the answer booklet, each with its part's number."
        ): Prose in kinds and not (paper.answer_sheets or online),
        say("The numbers on this paper are yours alone: other candidates' papers differ."): (
            Number in kinds and not paper.same_paper
        ),
        say("A data sheet follows the last question."): has_data and paper.data_sheet == "attached",
        say("You also need the **data sheet**, which is a separate booklet."): (
            has_data and paper.data_sheet == "booklet"
        ),
    }
    return [instruction for instruction, wanted in applies.items() if wanted and instruction.strip()]


def _working(paper: Paper, rules: int) -> str:
    """Return the request for working, which promises a person's look only where there will be one."""
    if paper.style == "open" or rules < MISTAKE_RULES:
        if paper.answer_sheets:
            return say(
                "**Show your working** on the answer sheet. It can earn marks even if an answer is wrong."
            )
        return say(
            "**Show your working** in the answer booklet, each part with its number. It can earn marks "
            "even if the answer in the box is wrong or missing."
        )
    if paper.answer_sheets:
        where = say("**Show your working** on the answer sheet.")
    else:
        where = say("**Show your working** in the answer booklet, each part with its number.")
    promise = (
        "A person will read it if wrong answers with no clear cause cost you {marks} or more in a question."
    )
    return f"{where} {say(promise, marks=marks_text(paper.look_at_working or 0))}"


def _which_questions(paper: Paper, entry: CandidatePaper) -> list[Text]:
    """Return the cover's instructions on what to answer: one for each section."""
    margin = say("The marks for each part are shown in the right margin.")
    if not paper.section:
        return [Text(f"{paper.sections()[0].rubric} {margin}")]
    lines = [
        joined(
            [Text("**"), literal(section.title), Text(f"** ({_worth(section, entry)}). {section.rubric}")], ""
        )
        for section in paper.sections()
    ]
    return [*lines, Text(margin)] if margin.strip() else lines
