"""Exports that give a question's words and its answer in places of their own: Blackboard's, Moodle's and
Brightspace's. Also a student's plain list of lines such as ``1(a): 45.8``.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from quizgen.errors import QuizgenError
from quizgen.files.tables.cells import check_size
from quizgen.files.tables.reading import Table, bare
from quizgen.intake import answer_headings as headings
from quizgen.intake.labels import match_label, split_label

_LINE = re.compile(r"([^:=]{1,30}?) ?[:=] ?(.*)|(\S{1,30}) (.*)", re.DOTALL)


def plainly_shaped(table: Table, labels: Sequence[str], *, is_own: bool) -> Table:
    """The table as a wide or a long sheet, if it has one of these shapes; else as it is."""
    return (
        _unpaired(table, labels)
        or _attempt_details(table, labels)
        or (_lines(table, labels) if is_own else None)
        or table
    )


def expect_labels(table: Table, labels: Sequence[str]) -> None:
    """Refuse columns that are only counted. "Response 3" may be 2(b), even if the paper has an item 3."""
    header = table.header or next((row for _, row in table.rows()), [])
    numbers = [int(found[1]) for cell in header if (found := headings.COUNTED.fullmatch(bare(cell)))]
    if (
        len(numbers) > 1
        and numbers == list(range(1, len(numbers) + 1))
        and not all(str(number) in labels for number in numbers)
        and not any(label and not label.isdigit() for label in (match_label(cell, labels) for cell in header))
        and len(numbers) > max(int(re.split(r"\D", label)[0] or 0) for label in labels)
        and not all(map(str.isdigit, labels))
    ):
        raise QuizgenError(
            f"{table.place}: its answers are only numbered, 1 to {len(numbers)}, so which item each is for "
            f"is not known. Head each column with its item's label, such as {labels[0]}. From a Moodle quiz, "
            "download the responses with the question text."
        )


def _unpaired(table: Table, labels: Sequence[str]) -> Table | None:
    """Return a table of paired columns in a plain shape, or None if it has no pairs.

    Blackboard and Moodle quizzes pair "Question 3" with "Answer 3", in each student's own order.
    """
    number, header = next(replace(table, header=[], first_row=1).rows())
    pairs = {
        column: asked[1]
        for column, (left, right) in enumerate(pairwise(map(bare, header)))
        if (asked := headings.NUMBERED_QUESTION.fullmatch(left))
        and (answered := headings.NUMBERED_ANSWER.fullmatch(right))
        and asked[1] == answered[1]
    }
    if not pairs:
        return None
    kept = [column for column in range(len(header)) if column not in pairs and column - 1 not in pairs]
    check_size(0, 0, len(table.grid.rows) * (len(kept) + len(labels)))
    rows: list[list[str]] = [[] for _ in table.grid.rows]
    placed: dict[str, str | None] = {}
    for at, row in replace(table, header=header, first_row=number + 1).rows():
        answers: dict[str, str] = {}
        for column, place in pairs.items():
            if (asked_text := row[column]) not in placed:
                placed[asked_text] = match_label(asked_text, labels)
            if row[column + 1] in ("", headings.UNANSWERED):
                continue
            if not (label := placed[asked_text] or match_label(place, labels)) or label in answers:
                raise QuizgenError(
                    f"{table.place}, row {at}: question {place} does not start with a label of its own, such "
                    f"as {labels[0]}. Put its item's label before it."
                )
            answers[label] = row[column + 1]
        rows[at - 1] = [*(row[column] for column in kept), *(answers.get(label, "") for label in labels)]
    rows[number - 1] = [*(header[column] for column in kept), *labels]
    return Table(table.place, rows[number - 1], replace(table.grid, rows=rows), number + 1)


def _attempt_details(table: Table, labels: Sequence[str]) -> Table | None:
    """Return Brightspace's attempt details in a plain shape, or None for any other table.

    Brightspace has a row for each option of a choice, and two columns that can hold what was typed.
    """
    number, header = next(replace(table, header=[], first_row=1).rows())
    names = list(map(bare, header))
    if not {"answer", "answer match", "q text"} <= set(names):
        return None
    answer, match = names.index("answer"), names.index("answer match")
    wordings = [names.index(name) for name in ("q title", "q text") if name in names]
    kept = [column for column in range(len(header)) if column not in (answer, match, *wordings)]
    rows: list[list[str]] = [[] for _ in table.grid.rows]
    for at, row in replace(table, header=header, first_row=number + 1).rows():
        if (state := row[match].lower()) == "unchecked":
            continue
        # If both are filled in, one may be the key. Two numbers cannot be read, and so go to a person.
        typed = dict.fromkeys(filter(None, [row[answer], "" if state == "checked" else row[match]]))
        texts = [row[column] for column in wordings]
        item = next(filter(None, (match_label(text, labels) for text in texts)), texts[-1])
        rows[at - 1] = [*(row[column] for column in kept), item, " or ".join(typed)]
    rows[number - 1] = [*(header[column] for column in kept), "item", "answer"]
    return Table(table.place, rows[number - 1], replace(table.grid, rows=rows, separator=""), number + 1)


def _lines(table: Table, labels: Sequence[str]) -> Table | None:
    """Return a text file as a table, if most of its lines are a label and its answer.

    A comma in one splits nothing.
    """
    if not table.grid.separator or len(table.grid.rows) > 20 * len(labels) + 100:
        return None
    rows: list[list[str]] = []
    count = 0
    for row in table.grid.rows:
        found = _LINE.fullmatch(table.grid.separator.join(row)) if row and _LINE.fullmatch(row[0]) else None
        written, typed = (found[1] or found[3], found[2] or found[4] or "") if found else ("", "")
        # In "1(a) Settlement,45.8" the words are part of the label.
        is_answer = len(row) == 1 or bool(re.search(r"[:= ][-+−]?[0-9]+$", row[0]))
        if is_answer and (split := split_label(written, labels)) and not split[1]:
            count += 1
            rows.append([written, typed])
        else:
            rows.append([written, typed] if found and len(row) == 1 else row)
    if 2 * count <= sum(map(any, rows)):
        return None
    return Table(table.place, [], replace(table.grid, rows=rows, separator="\t"), 1)
