"""The columns of a class list that say how and where somebody sits, and files of seats and of papers."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from quizgen import limits
from quizgen.assessment.candidate import Candidate
from quizgen.errors import QuizgenError
from quizgen.files.tables.reading import Table, bare, overflow, read_tables
from quizgen.intake.people_columns import column_name, people_columns
from quizgen.progress import ignore

_NUMBER = r"(?: ?(?:number|no|num|nr|id|code))"
_HEADINGS = {
    "exam_number": re.compile(
        rf"(?:exam|examination|anonymous|anonymous marking|anonymity|blind|blind marking){_NUMBER}"
        r"|prufungs ?(?:nummer|nr)|(?:numero|n|code) d anonymat|numero de examen"
    ),
    "room": re.compile(rf"(?:exam |examination )?(?:room|hall|venue){_NUMBER}?|raum|horsaal|salle|aula"),
    "seat": re.compile(rf"(?:exam )?(?:seat|desk){_NUMBER}?|(?:sitz)?platz(?:nummer)?|asiento"),
    "large_print": re.compile(r"(?:large|enlarged) (?:print|paper|type)|grossdruck|gros caracteres"),
    "extra_time": re.compile(r"(?:extra|additional) time(?: in)?(?: per ?cent| percentage| minutes| mins?)?"),
}
_CANDIDATE_NUMBER = re.compile(rf"(?:candidate|cand){_NUMBER}")
_PAPER = re.compile(rf"(?:exam |question |spare )?(?:paper|booklet|script|copy){_NUMBER}?|spare")
_YES = {"yes", "y", "true", "1", "x", "✓", "✔", "ja", "oui", "si", "sí", "wahr", "vrai", "large print"}
_NO = {"", "no", "n", "false", "0", "0%", "-", "–", "none", "n/a", "nein", "non", "falsch", "faux"}
_MOST_EXTRA = 200
_WORDS = {name: name.replace("_", " ") for name in _HEADINGS}


def sitting_columns(header: Sequence[str], id_column: int | None = None) -> dict[str, int]:
    """Return the column of each field of a candidate's that ``header`` names, but for the ID's own.

    A candidate number that is not taken as the ID serves as the exam number.
    """
    names = {column: bare(cell) for column, cell in enumerate(header) if column != id_column}
    found = {}
    for field, pattern in (*_HEADINGS.items(), ("exam_number", _CANDIDATE_NUMBER)):
        if field not in found and (columns := [n for n, name in names.items() if pattern.fullmatch(name)]):
            found[field] = columns[0]
    return found


def is_exam_number(name: str) -> bool:
    return bool(_HEADINGS["exam_number"].fullmatch(bare(name)))


def described(header: Sequence[str], columns: dict[str, int]) -> list[str]:
    """Return, for a summary, where each field was read from."""
    return [f"{_WORDS[field]} from {column_name(header, column)}" for field, column in columns.items()]


def with_sitting(
    who: Candidate,
    row: Sequence[str],
    header: Sequence[str],
    columns: dict[str, int],
    doubt: Callable[[str], None],
) -> Candidate:
    """Return a candidate with what their row says. ``doubt`` hears of each cell that was not taken."""
    cells = {field: " ".join(row[column].split()) for field, column in columns.items()}
    large, extra = cells.get("large_print", "").casefold(), cells.get("extra_time", "")
    if large not in _YES | _NO:
        doubt(f"large print is '{large[:40]}', and was not given. Write yes or no.")
    per_cent = 0
    if extra.casefold() not in _NO:
        is_share = "%" in extra or re.search("%|per ?cent", header[columns["extra_time"]].casefold())
        if (per_cent := (read_per_cent(extra) or 0) if is_share else 0) == 0:
            doubt(f"extra time is '{extra[:40]}', and was not given. Write a share of the time, such as 25%.")
    room = cells.get("room", "")
    number, seat = (_whole(cells.get(field, "")) for field in ("exam_number", "seat"))
    return replace(
        who, exam_number=number, room=room, seat=seat, large_print=large in _YES, extra_time=per_cent
    )


def _whole(cell: str) -> str:
    """Return a number without the point that an export gives it, and in ordinary digits.

    >>> _whole("070412.0"), _whole("１２"), _whole("B2.0")
    ('070412', '12', 'B2.0')
    """
    return re.sub(r"^([0-9]+)[.,]00?$", r"\1", unicodedata.normalize("NFKC", cell))


def shared_seats(seated: Iterable[tuple[str, Candidate]]) -> Iterator[str]:
    """Yield a notice for each seat that is taken twice. Each candidate comes with the place of their row."""
    taken: dict[tuple[str, str], str] = {}
    for place, who in seated:
        if (
            who.seat
            and (first := taken.setdefault((who.room.casefold(), who.seat.casefold()), place)) != place
        ):
            seat = f"seat {who.seat} in {who.room}" if who.room else f"seat {who.seat}"
            yield f"{place}: {seat} is already taken, in {first.rpartition(', ')[2]}. Check the seating."


def read_per_cent(text: str) -> int | None:
    """Return extra time as it is typed, or None if it is no whole share from 0 to 200%.

    >>> read_per_cent("+25 %"), read_per_cent("25.0"), read_per_cent(""), read_per_cent("0.25")
    (25, 25, 0, None)
    """
    found = re.fullmatch(r"\+?([0-9]{1,3})(?:[.,]0+)? ?%?|", text.strip())
    return int(found[1] or 0) if found and int(found[1] or 0) <= _MOST_EXTRA else None


def expect_per_cent(text: str) -> int:
    if (per_cent := read_per_cent(text)) is None:
        raise QuizgenError(
            f"Give extra time as a whole number of per cent, from 0 to {_MOST_EXTRA}, such as 25."
        )
    return per_cent


@dataclass(frozen=True, slots=True)
class Match:
    """One row of a file that says who sat which paper."""

    place: str
    paper: str
    candidate: str
    name: str = ""


def read_matches(path: Path) -> list[Match]:
    """Read the columns ``paper`` and ``candidate``. A row that lacks either is a paper or a desk not used."""
    table = _best_table(
        path, lambda row: 2 * (_paper_column(row) is not None) + (_who_column(row) is not None)
    )
    paper, who = _paper_column(table.header), _who_column(table.header)
    if paper is None or who is None:
        raise QuizgenError(
            f"{table.place}: needs two columns headed 'paper' and 'candidate'. Put those in its first row."
        )
    name = next(iter(people_columns(table.header).names), ())
    found = [
        Match(place, row[paper], row[who], " ".join(" ".join(row[n] for n in name if n != who).split()))
        for place, row in _rows(table)
        if row[paper] and row[who]
    ]
    if not found:
        raise QuizgenError(f"{table.place}: has no row with both a paper and a candidate. Fill it in first.")
    return found


def read_seats(path: Path) -> list[tuple[str, Candidate]]:
    """Read a seating list, and return each row's place with the candidate as it names and seats them."""
    table = _best_table(path, lambda row: 2 * (_who_column(row) is not None) + len(sitting_columns(row)))
    who, columns = _who_column(table.header), sitting_columns(table.header)
    columns = {field: column for field, column in columns.items() if field in ("room", "seat")}
    if who is None or not columns:
        raise QuizgenError(
            f"{table.place}: needs a column headed 'candidate', and one headed 'room' or 'seat'. Put "
            "those in its first row."
        )
    return [
        (place, with_sitting(Candidate(row[who]), row, table.header, columns, ignore))
        for place, row in _rows(table)
        if row[who]
    ]


def _best_table(path: Path, rate: Callable[[list[str]], int]) -> Table:
    return max(read_tables(path, rate), key=lambda table: (not table.grid.hidden, rate(table.header)))


def _rows(table: Table) -> Iterator[tuple[str, list[str]]]:
    for count, (number, row) in enumerate(table.rows()):
        if table.grid.separator and any(row[len(table.header) :]):
            raise overflow(table, number)
        if count > limits.CANDIDATES:
            raise QuizgenError(
                f"{table.place}: has more than {limits.CANDIDATES:,} rows, which is the limit."
            )
        yield f"{table.place}, row {number}", row


def _paper_column(header: Sequence[str]) -> int | None:
    return next((column for column, name in enumerate(header) if _PAPER.fullmatch(bare(name))), None)


def _who_column(header: Sequence[str]) -> int | None:
    columns = people_columns(header)
    numbers = [column for column, name in enumerate(header) if is_exam_number(name)]
    students = [column for column, name in enumerate(header) if bare(name) == "student"]
    return next(iter([*columns.ids, *numbers, *columns.emails, *students]), None)
