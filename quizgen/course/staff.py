"""The lecturer and the markers, each with a private link that signs them in."""

import secrets
from dataclasses import dataclass
from typing import Literal

from quizgen.errors import QuizgenError
from quizgen.files.database import Database, Tables

LONGEST_NAME = 80
_TABLES = Tables(
    "staff",
    (
        """CREATE TABLE staff (number INTEGER PRIMARY KEY AUTOINCREMENT,
            role TEXT NOT NULL, name TEXT NOT NULL, token TEXT NOT NULL UNIQUE)""",
    ),
)


@dataclass(frozen=True, slots=True)
class Member:
    number: int
    role: Literal["lecturer", "marker"]
    name: str
    """What is stored with the marks that they give."""
    token: str


def staff(database: Database) -> list[Member]:
    return [Member(*row) for row in database.using(_TABLES).execute("SELECT * FROM staff ORDER BY number")]


def lecturer(database: Database) -> Member:
    """Return the lecturer, whose record is made when it is first asked for."""
    with database.writing():
        found = next((member for member in staff(database) if member.role == "lecturer"), None)
        return found or _add(database, "lecturer", "The lecturer")


def invite_marker(database: Database, name: str) -> Member:
    with database.writing():
        return _add(database, "marker", _free_name(database, name))


def rename_member(database: Database, member: Member, name: str) -> None:
    with database.writing():
        change = "UPDATE staff SET name = ? WHERE number = ?"
        database.using(_TABLES).execute(change, (_free_name(database, name, member), member.number))


def replace_link(database: Database, number: int) -> None:
    """Give a member of staff a new link, which also signs them out everywhere."""
    change = "UPDATE staff SET token = ? WHERE number = ?"
    database.using(_TABLES).execute(change, (secrets.token_hex(16), number))


def remove_marker(database: Database, number: int) -> None:
    """Remove a marker. The marks that they gave stand, under their name."""
    database.using(_TABLES).execute("DELETE FROM staff WHERE number = ? AND role = 'marker'", (number,))


def _add(database: Database, role: str, name: str) -> Member:
    row = (role, name, secrets.token_hex(16))
    database.using(_TABLES).execute("INSERT INTO staff VALUES (NULL, ?, ?, ?)", row)
    return staff(database)[-1]


def _free_name(database: Database, name: str, owner: Member | None = None) -> str:
    name = " ".join(name.split())
    if not (0 < len(name) <= LONGEST_NAME and name.isprintable()):
        raise QuizgenError(f"Give a name of 1 to {LONGEST_NAME} characters.")
    if any(member.name.casefold() == name.casefold() and member != owner for member in staff(database)):
        raise QuizgenError(
            f"There is already a {name}. Add an initial, so that their marks can be told apart."
        )
    return name
