"""Reading the answers that a class hands in: one sheet of any shape, or a folder or zip of them."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from quizgen.assessment.candidate import Candidate
from quizgen.assessment.exam import CandidatePaper
from quizgen.cures import cure
from quizgen.errors import QuizgenError, listed, plural
from quizgen.files.bundles import TABLE_SUFFIXES, is_zip, members
from quizgen.files.tables.cells import BadTable
from quizgen.files.tables.reading import check_encoding, read_tables
from quizgen.intake.answer_columns import find_layout
from quizgen.intake.answer_rows import SheetReader
from quizgen.intake.class_index import ClassIndex
from quizgen.intake.expected import Expected
from quizgen.intake.gathering import Gathered, HandedIn, quote
from quizgen.intake.key_fit import are_marks, misfits
from quizgen.intake.sheet_shapes import arrange
from quizgen.intake.strays import unplaced_doubts

__all__ = ["HandedIn", "read_answers"]
_MARK = re.compile(r"[0-9]{0,3}(?:[0-9]|[.,][0-9]+|½)(?: ?/ ?[0-9.,]+)?").fullmatch


def read_answers(
    path: Path,
    candidates: Sequence[Candidate],
    labels: Sequence[str],
    *,
    decimal_mark: str | None = None,
    units: Mapping[str, str] | None = None,
    papers: Mapping[str, CandidatePaper] | None = None,
    id_column: str | None = None,
    encoding: str | None = None,
    former: Mapping[str, str] | None = None,
    withdrawn: Collection[str] = (),
) -> HandedIn:
    """The answers in the file, folder or zip at ``path``, by candidate and by the paper's ``labels``.

    ``units`` gives the unit asked for by label. Where the file gives another, it is put after each bare
    number. ``decimal_mark`` is the paper's: a workbook's numbers are spelt so that it cannot misread them.
    A script that is shifted against the candidate's own of ``papers``, or fits another's, is in doubt.
    ``former`` gives the present ID for each replaced one. Rows of the ``withdrawn`` candidates are left out.
    """
    check_encoding(encoding)
    expected = Expected(
        ClassIndex(candidates, former), tuple(labels), units or {}, decimal_mark, papers or {}, id_column,
        encoding, withdrawn,
    )  # fmt: skip
    gathered = Gathered()
    if path.is_dir() or is_zip(path):
        summaries = _read_bundle(path, expected, gathered)
    else:
        readers = _read_file(path, expected, gathered, expected.class_index.find(path.stem))
        summaries = [reader.summary() for reader in readers]
    if not gathered.matched:
        ids = listed(candidate.id for candidate in candidates[:2])
        raise QuizgenError(
            f"{path}: nothing in it matches this exam, whose candidates have IDs such as {ids} and whose "
            f"items have labels such as {listed(labels[:2])}. Check that it is the right file, or fill "
            "in the exam's blank answer sheet." + "".join(f"\n{notice}" for notice in gathered.notices[:3])
        )
    handed = gathered.settle()
    for who, doubted, why in misfits(handed.scripts, expected.papers):
        handed.notices.append(f"{path}: the script of {who} waits for a person. {why}")
        for label in doubted:
            handed.doubts[who, label] = f"{handed.doubts.get((who, label), '')} {why}".strip()
    for who, label, why in unplaced_doubts(gathered, handed.scripts, expected.papers):
        handed.scripts.setdefault(who, {})[label] = ""
        handed.doubts[who, label] = why
    handed.notices.extend(f"{path}: {query}" for query in _bare_numbers(handed, expected.papers))
    if are_marks(handed.scripts, expected.papers):
        handed.notices.append(
            f"{path}: every number in it could be a mark for its item, and hardly any is the right answer. "
            "If it holds marks, grade the file of what the candidates wrote in its place."
        )
    return replace(handed, summaries=tuple(summaries))


def _bare_numbers(handed: HandedIn, papers: Mapping[str, CandidatePaper]) -> Iterator[str]:
    """Query each written part that is answered by a number alone, which may be a marker's mark."""
    found: dict[str, list[str]] = {}
    for who in handed.scripts.keys() & papers.keys():
        for item in papers[who].items():
            if not item.automatic and _MARK(typed := handed.scripts[who].get(item.label, "").strip()):
                doubt = f"The sheet has only the number {typed} here, which may be a mark and not an answer."
                handed.doubts.setdefault((who, item.label), doubt)
                found.setdefault(item.label, []).append(who)
    for label, people in sorted(found.items()):
        yield (
            f"{label} is a written part, but for {listed(sorted(people))} it holds only a number, which "
            f"earns nothing until a person has looked. A marker's marks belong in the blank sheet's column "
            f"'{label} marks (out of …)'."
        )


def _read_bundle(bundle: Path, expected: Expected, gathered: Gathered) -> list[str]:
    answered: set[str] = set()
    count, left_out = 0, []
    first: list[SheetReader] = []
    try:
        for member in members(bundle):
            path, readers = bundle / member.name, []
            # A class's sheet could be named 1.csv by chance, so there a name settles nothing.
            is_own = len(member.name.parts) > 1 or len(member.name.stem) > 2
            if member.name.suffix.lower() not in TABLE_SUFFIXES:
                gathered.notices.append(f"{path}: is not a CSV file or a workbook, and was not read.")
            else:
                owner = expected.class_index.find_file(member.name)
                try:
                    readers = _read_file(path, expected, gathered, owner, member.read, is_own=is_own)
                except QuizgenError as error:
                    # One student's broken file must not hold up the class.
                    gathered.notices.append(f"{error} The file was not marked.")
            if theirs := set().union(*(reader.answered for reader in readers)):
                answered |= theirs
                count, first = count + 1, first or readers
            else:
                left_out.append(str(member.name))
    except BadTable as error:
        raise QuizgenError(f"{bundle}: {error}") from error
    ending = f" Nothing was taken from {listed(left_out)}." if left_out else ""
    if count == 1:
        return [f"{' '.join(reader.summary() for reader in first)}{ending}"]
    return [f"Read {bundle}: {plural(len(answered), 'script')} from {plural(count, 'file')}.{ending}"]


@lru_cache(maxsize=256)
def _rating(row: tuple[str, ...], labels: tuple[str, ...]) -> int:
    return find_layout(row, labels).rating


def _read_file(
    path: Path,
    expected: Expected,
    gathered: Gathered,
    owner: str | None,
    read: Callable[[], bytes] | None = None,
    *,
    is_own: bool = False,
) -> list[SheetReader]:
    """Read one file's answers into ``gathered``.

    ``owner`` is whom the file's name points to. If it ``is_own``, rows that name others are not marked.
    """
    labels = tuple(expected.labels)
    tables = read_tables(path, lambda row: _rating(tuple(row), labels), encoding=expected.encoding, read=read)
    readers: list[SheetReader] = []
    notices = [f"{path}: {caution}" for caution in {table.grid.caution for table in tables} if caution]
    nameless: list[str] = []
    for table in tables:
        if table.grid.hidden and (readers or nameless):
            notices.append(f"{table.place}: is hidden, and was not read.")
        elif (found := arrange(table, expected, is_own=bool(owner or read))) is None:
            notices.append(f"{table.place}: has no header of an answer sheet, and was not read.")
        elif found[1].people.all:
            readers.append(SheetReader(*found, expected, owner if is_own else None))
        elif whose := owner or _tab_owner(table.grid.sheet, expected):
            readers.append(SheetReader(*found, expected, whose))
        else:
            nameless.append(
                f"{table.place}: does not say whose answers these are: no column holds this class's IDs, "
                f"email addresses or names. Add a 'candidate' column, name one {cure('id_column_place')}, or "
                "name the file by the candidate's ID."
            )
    if not readers:
        raise QuizgenError(
            nameless[0]
            if nameless
            else f"{path}: has no header of an answer sheet (its first row is "
            f"{quote(', '.join(next(filter(any, tables[0].grid.rows))))}). Head the columns "
            "'candidate,item,answer', or 'candidate' and then the items' labels, such as "
            f"{listed(labels[:2])}."
        )
    # Every sheet is read before any is added, so that a file that is refused adds nothing.
    sheets = [reader.read() for reader in readers]
    gathered.notices += notices + [f"{message} The sheet was not marked." for message in nameless]
    for sheet in sheets:
        gathered.merge(sheet)
    return readers


def _tab_owner(name: str, expected: Expected) -> str | None:
    """Return the candidate after whom a workbook's tab is named. One called 1 or 2 is only numbered."""
    return expected.class_index.find(name) if len(name) > 2 else None
