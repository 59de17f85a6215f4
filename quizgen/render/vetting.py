"""The vetting pack: what an external examiner needs to pass a paper that is different for each candidate."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from quizgen.analysis.ranges import QuestionRanges, Range
from quizgen.assessment.candidate import Candidate
from quizgen.assessment.exam import CandidatePaper, Exam
from quizgen.errors import plural
from quizgen.items import Choice, Item
from quizgen.language import ENGLISH, speaking
from quizgen.question.blocks import Block, Paragraph
from quizgen.question.loading.bank import Bank
from quizgen.question.runs.dependence import as_marked
from quizgen.question.text import Text, number
from quizgen.question.variant import Input, Variant
from quizgen.question.working import joined
from quizgen.render.documents import Document, LaidOut, heading, lay_out_entry, paper_document
from quizgen.render.fitting import Sheet
from quizgen.render.flow import Call, call, crib_calls, page_calls
from quizgen.render.markup import literal
from quizgen.render.options import option_markdown
from quizgen.render.report.naming import Names, in_words
from quizgen.render.short_cribs import version_of
from quizgen.render.solution import answer_text, marks_text
from quizgen.render.writing import prose, table
from quizgen.units.conversion import pretty

_BANNER = "CONFIDENTIAL: for examiners only"
_SIZE, _MARGIN = 10, 56
"""Points."""
_MOST_LISTED = 8
"""The values of one input or choice. More than this are counted."""
_MOST_VERSIONS = 6
"""The further variants of one template that are shown for their other parts or verdicts."""
_HALF_A_PAGE = 20
"""Rows of figures. A question with more starts a page."""
_COMMENT_LINES = 14
_DECISIONS = ("Approved as it stands", "Approved, with the changes above", "To be revised and seen again")


@dataclass(frozen=True, slots=True)
class Vetting:
    """A paper's class, real or drawn for the purpose, and what was found in it."""

    exam: Exam
    bank: Bank
    is_sample: bool
    questions: Sequence[QuestionRanges]
    findings: Mapping[str, Sequence[str]]
    """What ``check`` says of each template."""
    notes: Sequence[str]
    """What is said of the paper as a whole."""
    method_share: float
    """What a recognised mistake keeps."""

    def specimen(self) -> CandidatePaper:
        nobody = Candidate("SPECIMEN", unnamed=self.exam.paper.unnamed)
        return replace(next(iter(self.exam.entries.values())), candidate=nobody)


def vetting_documents(vetting: Vetting, cover_file: Path | None) -> list[Document]:
    """Return the pack's parts in order. The specimen is a document of its own, just as it will be printed."""
    paper, specimen = vetting.exam.paper, vetting.specimen()
    names = Names.of(vetting.exam, vetting.bank.templates)
    sheet = Sheet(paper.page, _SIZE, ENGLISH, _MARGIN, compact=True)
    title = f"{paper.title}: vetting pack"
    subtitle = " · ".join(filter(None, ("For the external examiner", paper.institution, paper.date)))
    figures = [
        [call("masthead", paper.title, subtitle), *page_calls(list(_summary(vetting, names)))],
        [call("turn")],
    ]
    figures[1] += [call("masthead", "How the questions vary", "")]
    figures += [list(_question(vetting, question, names)) for question in vetting.questions]
    laid_out = lay_out_entry(specimen, vetting.bank)
    with speaking(paper.spoken()):
        worked = [[call("masthead", "The specimen, worked", paper.title)]]
        for place, question in enumerate(laid_out, 1):
            solution = crib_calls(question.blocks, as_marked(question.template, question.variant))
            worked.append([heading(str(place), question), *solution])
        extremes = [list(_in_full(vetting, question, specimen)) for question in vetting.questions]
    if any(extremes):
        worked += [
            [call("turn"), call("masthead", "The extreme variants", paper.title)],
            *filter(None, extremes),
        ]
    in_its_language = replace(sheet, language=paper.spoken())
    return [
        Document(sheet, title, figures, "Vetting pack, part 1: the paper in figures", _BANNER),
        paper_document(paper, specimen, laid_out, cover_file, rules=vetting.exam.rules),
        Document(in_its_language, title, worked, "Vetting pack, part 3: worked variants", _BANNER),
        Document(sheet, title, [_to_sign(vetting)], "Vetting pack, part 4: the decision", _BANNER),
    ]


def _summary(vetting: Vetting, names: Names) -> Iterator[Block]:
    paper, specimen, size = vetting.exam.paper, vetting.specimen(), len(vetting.exam.entries)
    time = f", and the time allowed is {paper.time_allowed}" if paper.time_allowed else ""
    numbers = (
        "Every candidate has the same numbers"
        if paper.same_paper
        else "Each candidate has their own numbers, so no one paper shows what the class will meet"
    )
    basis = f"The figures here are those of the class’s {plural(size, 'paper')}."
    if vetting.is_sample:
        basis = (
            f"The figures here come from {plural(size, 'paper')} drawn as the class’s will be. "
            "A candidate’s own value can, rarely, lie a little outside a range."
        )
    yield prose("# The paper")
    yield prose("{{ words }}", f"It is out of {marks_text(specimen.out_of(paper))}{time}. {numbers}. {basis}")
    for section in paper.sections():
        opening = [Text("**"), literal(section.title), Text(".** ")] if section.name else []
        yield Paragraph(joined([*opening, Text(section.rubric)], ""))
    rows = (_summary_row(vetting, question, names) for question in vetting.questions)
    yield table(["Question", "Title", "Given to", "Marks", "By a person", "Findings"], rows)
    yield prose("# How it is marked")
    yield prose("{{ rules }}", " ".join(_marking_rules(vetting)))
    if vetting.notes:
        yield prose("# Points to look at")
        yield from (prose("- {{ note }}", note) for note in vetting.notes)
    yield prose("# In this pack")
    yield prose(
        "1. The range of every input and answer, the share of the class that gets each verdict, and what "
        "quizgen's checks found.\n"
        "2. A specimen paper, as a candidate will see it.\n"
        "3. That specimen worked. Then, in full, the variants in which each question's main result is lowest "
        "and highest, and any that ask another part or reach another verdict.\n"
        "4. A page for your comments and your signature."
    )


def _summary_row(vetting: Vetting, question: QuestionRanges, names: Names) -> list[str]:
    variant = question.variants[0]
    section = next(one for one in vetting.exam.paper.sections() if question.number - 1 in one.places)
    by_person = round(sum(item.marks for item in variant.items if not item.automatic), 4)
    return [
        f"{question.number} ({section.name})" if section.name else str(question.number),
        names.titles[question.template],
        _percent(question.share),
        f"{variant.marks:g}",
        f"{by_person:g}",
        str(len(vetting.findings[question.template]) or "None"),
    ]


def _marking_rules(vetting: Vetting) -> Iterator[str]:
    paper = vetting.exam.paper
    yield "A number earns its marks if it lies in the band that the worked variants show."
    yield f"One that follows correctly from an earlier error earns {paper.carried_share:.0%} of them."
    if share := vetting.method_share:
        yield f"A recognised mistake keeps {share:.0%}, unless the question gives it another share."
    if paper.mark_step:
        yield f"Every mark is a multiple of {paper.mark_step:g}."
    yield "A person marks written parts by their rubrics, and settles any answer that is in doubt."


def _question(vetting: Vetting, question: QuestionRanges, names: Names) -> Iterator[Call]:
    title, marks = names.titles[question.template], question.variants[0].marks
    if len(question.inputs) + len(question.answers) > _HALF_A_PAGE and question is not vetting.questions[0]:
        yield call("turn")
    yield call("question", str(question.number), title, f"[{marks_text(marks)}]")
    items = {item.name: item for variant in reversed(question.variants) for item in variant.items}

    def asked(name: str) -> list[str | Text]:
        words = names.words[question.template].get(name)
        return [items[name].label, words if words and words.source else in_words(name)]

    ends = ["Lowest", "Median", "Highest", "Unit"]
    seen = vetting.specimen().questions[question.number - 1]
    given = seen.inputs if seen.template == question.template else {}
    inputs = [
        [in_words(name), _value(given.get(name)), *_ends(found)] for name, found in question.inputs.items()
    ]
    cases: list[list[str | Text]] = [
        [in_words(name), _listed(shares, as_options=False)] for name, shares in question.cases.items()
    ]
    answers = [[*asked(name), *_ends(found)] for name, found in question.answers.items()]
    verdicts = [
        [*asked(name), _listed(shares, as_options=True)] for name, shares in question.verdicts.items()
    ]
    tables: list[tuple[list[str], Sequence[Sequence[str | Text]]]] = [
        (["Input", "In the specimen", *ends], inputs),
        (["Input", "Share of the class"], cases),
        (["Part", "Answer", *ends], answers),
        (["Part", "Verdict or choice", "Right answer, by share of the class"], verdicts),
    ]
    blocks: list[Block] = [table(header, rows) for header, rows in tables if rows]
    if question.variants[0].readings():
        blocks.append(prose("Candidates take their own readings. These answers are worked on sample ones."))
    findings = vetting.findings[question.template]
    blocks.append(
        prose("**The checks found:**" if findings else "**The checks** found no fault and gave no warning.")
    )
    blocks += [prose("- {{ finding }}", finding) for finding in findings]
    yield from page_calls(blocks)


def _value(given: Input | None) -> str:
    """Return the specimen's value of an input, by which a reader can find it in the question's words."""
    if given is None or isinstance(given.value, str):
        return "–"
    if given.hidden:
        return "not printed"
    return "a column" if isinstance(given.value, tuple) else number(given.value).plain()


def _ends(found: Range) -> list[str]:
    figures = (number(value).plain() for value in (found.low, found.median, found.high))
    return [*figures, pretty(found.unit) if found.unit else ""]


def _listed(shares: Mapping[str, float], *, as_options: bool) -> Text:
    if len(shares) > _MOST_LISTED:
        return literal(f"{len(shares):,} different ones; the commonest has {_percent(max(shares.values()))}")
    values = (Text(option_markdown(value)) if as_options else literal(value) for value in shares)
    pairs = zip(values, shares.values(), strict=True)
    return joined([joined([value, literal(_percent(share))], ":\xa0") for value, share in pairs], "; ")


def _percent(share: float) -> str:
    """Return a share in per cent, never rounded to 0% or 100%."""
    if 0 < share < 0.01:
        return "under 1%"
    return "over 99%" if 0.99 < share < 1 else f"{share:.0%}"


def _in_full(vetting: Vetting, question: QuestionRanges, specimen: CandidatePaper) -> Iterator[Call]:
    template = vetting.bank.template(question.template)
    seen = specimen.questions[question.number - 1]
    has_listed_slips = seen.template == question.template
    for why, variant in _chosen(question, seen):
        laid_out = LaidOut.of(template, variant)
        yield heading(str(question.number), laid_out)
        yield call("topic", why)
        # A template's lists of slips are printed once, with the specimen if that has the template.
        marked = as_marked(template, variant)
        yield from crib_calls(laid_out.blocks, marked, every_figure=True, routes=not has_listed_slips)
        has_listed_slips = True


def _chosen(question: QuestionRanges, specimen: Variant) -> Iterator[tuple[str, Variant]]:
    """Yield the extreme variants, then enough others to show every part and verdict, each with its reason."""
    shown = _features(specimen)
    if name := question.main_result():
        for end, variant in zip(("lowest", "highest"), question.extremes(name), strict=True):
            item = variant.item(name)
            shown |= _features(variant)
            yield f"The {end} answer to {item.label}: {answer_text(item)}", variant
    features = [(_features(variant), variant) for variant in question.variants]
    for _ in range(_MOST_VERSIONS):
        unseen, variant = max(
            ((own.keys() - shown.keys(), one) for own, one in features), key=lambda pair: len(pair[0])
        )
        if not unseen:
            return
        shown |= (own := _features(variant))
        labels = dict.fromkeys(item.label for feature, item in own.items() if feature in unseen)
        yield f"A variant that differs in {', '.join(labels)}", variant


def _features(variant: Variant) -> dict[Hashable, Item]:
    """Return the parts that a variant asks and the verdicts that it reaches, with the item of each."""
    return {
        (version_of(variant, item), item.choice if isinstance(item, Choice) and item.judges else None): item
        for item in variant.items
    }


def _to_sign(vetting: Vetting) -> list[Call]:
    return [
        call("masthead", "The external examiner’s decision", vetting.exam.paper.title),
        call("topic", "Comments"),
        *[call("ruledline")] * _COMMENT_LINES,
        call("topic", "Decision"),
        *(call("decision", decision) for decision in _DECISIONS),
        call("signature", "External examiner", "Signature", "Date"),
    ]
