"""Moodle XML: questions for a bank. It cannot hold a quiz, so the lecturer is told what to set."""

from base64 import b64encode
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element

from quizgen.lms.copies import Copy, Export, Papers, by_question, named
from quizgen.lms.moodle_bank import (
    ESSAY_SETTINGS,
    FILES,
    Category,
    MoodleQuestion,
    bank_limits,
    categories,
    gapped,
    safe_name,
    sets,
)
from quizgen.lms.pages import Pages
from quizgen.lms.quiz import Quiz
from quizgen.lms.xml import digits, document, node

_MOST_REPEATED = 4_000_000
"""Each question holds its own pictures. Beyond this many bytes, one question's copies share a data sheet."""


def moodle_export(quiz: Quiz, papers: Papers) -> Export:
    pages = Pages(FILES)
    root = node("quiz")
    top = f"{safe_name(quiz.name)} [{quiz.fingerprint(papers)[:6]}]"
    steps = [
        "Import it into a question bank as Moodle XML, with 'Get category from file' ticked.",
        f"Under '{top}', add one random question from each category to a quiz, in this order.",
        "Keep each line's questions on one page, and type in their marks:",
    ]
    split = []
    for copies in by_question(papers):
        found = sets(copies)
        for count, alike in enumerate(found, 1):
            parent = f"Question {copies[0].question}" + (f", set {count}" if len(found) > 1 else "")
            own = _categories(alike, pages)
            for category in own:
                path = node("text", f"$course$/top/{top}/{parent}/{category.title}")
                root.append(node("question", node("category", path), type="category"))
                root.extend(_question(question, pages) for question in category.questions)
            steps.append(f"  {parent}: {'; '.join(map(_step, own))}")
        split += [copies[0].question] * (len(found) > 1)
    return Export(document(root), (*steps, *_settings(quiz, papers)), tuple(_limits(papers, split)))


def _categories(copies: Sequence[Copy], pages: Pages) -> list[Category]:
    pictures = (each for copy in copies for each in pages.pictures.used_in(pages.data_sheet(copy)).values())
    if sum(map(len, pictures)) <= _MOST_REPEATED:
        return list(categories(copies, pages, whole_weights=True))
    sections = dict.fromkeys(section for copy in copies for section in copy.template.data)
    name, html = f"{copies[0].question}. Data sheet", "".join(map(pages.data, sections))
    pointer = "<p><em>The data sheet stands before this question.</em></p>"
    return [
        Category("data sheet", [MoodleQuestion("description", name, html)]),
        *categories(copies, pages, whole_weights=True, data=pointer),
    ]


def _step(category: Category) -> str:
    if category.marks:
        return f"{category.name} [{category.marks:g}]"
    return f"{category.name} (add this one from the bank, not at random; candidates need it)"


def _settings(quiz: Quiz, papers: Papers) -> Iterator[str]:
    yield "This file cannot hold a quiz's settings; --format mbz can. In the quiz, set:"
    yield f"  Maximum grade: {round(sum(copy.variant.marks for copy in papers[0]), 4):g}"
    if quiz.minutes:
        yield f"  Time limit: {quiz.minutes} minutes"
    if quiz.instructions:
        yield "  Description: the paper's instructions"
    if quiz.practice:
        yield "  Attempts allowed: Unlimited. Leave the Review options ticked."
    else:
        yield "  Attempts allowed: 1"
        yield "  Review options: untick them all, or the class sees every worked answer on finishing."


def _question(question: MoodleQuestion, pages: Pages) -> Element:
    element = node(
        "question",
        node("name", node("text", question.name)),
        _html("questiontext", question.filled(question.written_gaps()), pages),
        _html("generalfeedback", question.solution, pages),
        node("defaultgrade", digits(question.marks)),
        type=question.kind,
    )
    if question.kind == "essay":
        element.extend(node(tag, value) for tag, value in ESSAY_SETTINGS.items())
        element.append(_html("graderinfo", question.for_markers, pages))
    return element


def _html(tag: str, html: str, pages: Pages) -> Element:
    files = (
        node("file", b64encode(content).decode(), name=name, path="/", encoding="base64")
        for name, content in pages.pictures.used_in(html).items()
    )
    return node(tag, node("text", html), *files, format="html")


def _limits(papers: Papers, split: Sequence[int]) -> Iterator[str]:
    copies = [copy for column in by_question(papers) for copy in column]
    if scaled := [c.question for c in copies if any(item.marks % 1 for item in gapped(c))]:
        yield (
            f"Give a gap part of a mark. The gaps of {named(scaled)} have whole weights in the same "
            "proportions, and show both. The totals are right once you type in the marks below."
        )
    if split:
        yield (
            f"Choose between questions that have different essays. For {named(split)} there are sets: "
            "take all of a question's categories from one set."
        )
    yield from bank_limits(papers)
