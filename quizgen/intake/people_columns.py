"""Finding the columns that say who a row is about, by their headings and by the look of their cells."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from quizgen.cures import cure
from quizgen.errors import QuizgenError, suggest
from quizgen.files.tables.reading import Table, bare, heading
from quizgen.intake import people_headings as headings

Rows = Sequence[Sequence[str]]

_MOMENT = re.compile(
    r"[0-9]{1,4}([-/.]) ?[0-9]{1,2}\1 ?[0-9]{2,4}\b.{0,30}|[0-9]{4}\. ?[0-9.: ]{8,}|4[0-9]{4}[.,][0-9]{3,}"
    r"|(?=.*\b20[0-9]{2}\b).{6,40}\b[0-9]{1,2}:[0-9]{2}\b.{0,12}"
)
_SMALL_NUMBER = re.compile("0|[1-9][0-9]{0,3}")


@dataclass(frozen=True)
class PeopleColumns:
    """The columns that say who a row is about, numbered from 0, the most trusted first."""

    ids: tuple[int, ...] = ()
    emails: tuple[int, ...] = ()
    names: tuple[tuple[int, ...], ...] = ()
    """A name is one column, or a first name's and a last name's."""

    @property
    def all(self) -> tuple[int, ...]:
        return self.ids + self.emails + tuple(column for name in self.names for column in name)


def people_columns(header: Sequence[str], rows: Rows = ()) -> PeopleColumns:
    """The ID, email and name columns that ``header`` names. ``rows`` help to tell a form's row number."""
    # A form's question may go on with a hint: "Student ID (as on your card)".
    names = [bare(re.split(r"(?<=\w)\s*[(\n]", cell[:200])[0]) or bare(cell) for cell in header]
    whole = [bare(cell) for cell in header]
    if (counter := form_row_number(header, rows)) is not None:
        names[counter] = whole[counter] = ""

    def named(pattern: re.Pattern[str]) -> tuple[int, ...]:
        return tuple(
            column
            for column, (short, full) in enumerate(zip(names, whole, strict=True))
            if pattern.fullmatch(short) or (short != full and pattern.fullmatch(full))
        )

    first, last, either = named(headings.FIRST_NAME)[:1], named(headings.LAST_NAME), named(headings.NAME)
    last = tuple(sorted(last[:2], key=lambda column: not names[column].startswith("tussen")))
    if either and bool(first) != bool(last):
        first, last, either = first or either[-1:], last or either[-1:], either[:-1]
    full = sorted(named(headings.FULL_NAME) + either) + list(named(headings.STUDENT))
    return PeopleColumns(
        ids=tuple(dict.fromkeys(column for pattern in headings.IDS for column in named(pattern))),
        emails=named(headings.EMAIL),
        names=tuple((column,) for column in full) + ((first + last,) if first + last else ()),
    )


def form_row_number(header: Sequence[str], rows: Rows) -> int | None:
    """The column in which Microsoft Forms numbers its rows. In any language, two times follow it."""
    names = [bare(cell) for cell in header]
    if "id" in names and any(
        headings.FORM_START.fullmatch(n) or headings.FORM_END.fullmatch(n) for n in names
    ):
        return names.index("id")
    first = next((column for column, name in enumerate(names) if name), 0)
    if len(header) < first + 4 or not are_small_numbers(filled(rows, first)):
        return None
    is_named = any(heading.fullmatch(names[first]) for heading in headings.IDS[:4])
    return first if not is_named and all(are_moments(filled(rows, first + n)) for n in (1, 2)) else None


def filled(rows: Rows, column: int) -> list[str]:
    """The cells of a column that hold anything."""
    return [row[column] for row in rows if column < len(row) and row[column]]


def are_moments(cells: Sequence[str]) -> bool:
    """Whether these are dates or times."""
    return bool(cells) and all(_MOMENT.fullmatch(cell) for cell in cells)


def are_small_numbers(cells: Sequence[str]) -> bool:
    """Whether these could as well be row numbers, groups or scores as IDs."""
    return bool(cells) and all(map(_SMALL_NUMBER.fullmatch, cells))


def counts_rows(cells: Sequence[str]) -> bool:
    """Whether these are 1, 2, 3 and so on, or start from 0."""
    return (
        are_small_numbers(cells)
        and int(cells[0]) < 2
        and all(int(cell) == number for number, cell in enumerate(cells, int(cells[0])))
    )


def named_column(table: Table, name: str) -> int:
    """The column that ``--id-column`` names: by its heading, its letter, or its number from 1."""
    for spelling in (str, heading, bare):
        found = [
            place for place, cell in enumerate(table.header) if cell and spelling(cell) == spelling(name)
        ]
        if len(found) == 1:
            return found[0]
    if re.fullmatch("[A-Za-z]|[1-9][0-9]{0,3}", name):
        column = int(name) - 1 if name.isdigit() else ord(name.upper()) - ord("A")
        if column < len(table.header):
            return column
    raise QuizgenError(
        f"{table.place}: has no single column '{name}' for {cure('id_column')}, which takes a heading or a "
        f"column's letter. {suggest(name, filter(None, table.header))}"
    )


def column_name(header: Sequence[str], column: int) -> str:
    """A column's heading for a message, or its number if it has none."""
    text = " ".join(header[column].split())[:60] if column < len(header) else ""
    return f"'{text}'" if text else str(column + 1)


def is_canvas_filler(name: str) -> bool:
    """Whether a row's name shows it to be one that Canvas adds to a gradebook."""
    return bare(name) in (
        *("points possible", "student test", "test student", "mogliche punkte", "teststudent"),
        *("points possibles", "puntos posibles", "punti possibili", "pontos possiveis", "mogelijke punten"),
        *("etudiant test", "test etudiant", "estudiante de prueba", "prueba estudiante de"),
    )
