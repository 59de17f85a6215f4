"""A student's rows in a database. Tables are found by their columns, so a new one is never missed."""

import json
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from typing import Any

from quizgen.course.personal_data.files import texts_of
from quizgen.course.personal_data.traces import Traces
from quizgen.errors import QuizgenError
from quizgen.files.database import Database

Owner = Mapping[str, Collection[str]]
"""By a column's name, the values that make a row the student's in any table that has that column."""

_PROSE = {
    "reason",
    "note",
    "text",
    "reply",
    "why",
    "comment",
    "error",
    "place",
    "listing",
    "subject_line",
    "body",
}
"""The columns and JSON keys that hold people's words, on which no mark depends."""
_NAMING = {"id", "holder", "paper", "candidate", "candidates", "name", "email"}
"""The JSON keys under which a whole value can be a label."""
_SENTENCE = 4
"""Words. Anywhere else, a shorter text may be an answer that is marked by its letters, and is left alone."""


def has_table(database: Database, name: str) -> bool:
    return name in _tables(database)


def owned_rows(database: Database, owner: Owner) -> dict[str, list[dict[str, Any]]]:
    """Return the student's rows, by table."""
    found = {}
    for table, columns, where, values in _conditions(database, owner):
        rows = database.connection.execute(f"SELECT * FROM {_quoted(table)} WHERE {where}", values)
        if theirs := [dict(zip(columns, row, strict=True)) for row in rows]:
            found[table] = theirs
    return found


def count_rows(database: Database, owner: Owner) -> dict[str, int]:
    run = database.connection.execute
    return {
        table: run(f"SELECT count(*) FROM {_quoted(table)} WHERE {where}", values).fetchone()[0]
        for table, _, where, values in _conditions(database, owner)
    }


def delete_rows(database: Database, owner: Owner, sparing: Collection[str] = ()) -> None:
    with database.writing():
        for table, _, where, values in _conditions(database, owner):
            if table not in sparing:
                database.connection.execute(f"DELETE FROM {_quoted(table)} WHERE {where}", values)


def redact_rows(database: Database, traces: Traces, sparing: Collection[str] = ()) -> None:
    """Take the student's name out of the rows that are not theirs, such as a note on another script."""
    with database.writing():
        for table, column, text in list(_texts(database)):
            if table in sparing or column in _NAMING:
                continue
            if (new := redacted(text, column, traces)) != text:
                change = f"UPDATE {_quoted(table)} SET {_quoted(column)} = ?1 WHERE {_quoted(column)} = ?2"
                database.connection.execute(change, (new, text))


def tables_naming(database: Database, traces: Traces) -> set[str]:
    """Return the tables in which some text or upload still names the student."""
    found = set()
    for table, columns in _tables(database).items():
        cells = ", ".join(map(_quoted, columns))
        for row in database.connection.execute(f"SELECT {cells} FROM {_quoted(table)}"):
            contents = (
                cell.encode() if isinstance(cell, str) else cell
                for cell in row
                if isinstance(cell, str | bytes)
            )
            if any(
                traces.mentioned_in(text, surely=True) for content in contents for text in texts_of(content)
            ):
                found.add(table)
    return found


def compact(database: Database) -> None:
    """Write the file afresh and empty its log, since both keep the bytes of rows that were deleted."""
    run = database.connection.execute
    run("VACUUM")
    if run("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]:
        path = run("PRAGMA database_list").fetchone()[2]
        raise QuizgenError(f"{path}: another program is reading it. Close that program, and try again.")


def redacted(value: Any, name: str, traces: Traces) -> Any:
    """Return plain data without the student. ``name`` is the column or the key under which it stands."""
    if isinstance(value, dict):
        return {key: redacted(inner, key, traces) for key, inner in value.items()}
    if isinstance(value, list):
        return [redacted(inner, name, traces) for inner in value]
    if not isinstance(value, str):
        return value
    if packed := parsed(value):
        new = redacted(packed, name, traces)
        return value if new == packed else json.dumps(new, ensure_ascii=False)
    if name in _NAMING:
        return traces.stand_in if traces.is_label(value) else value
    if name in _PROSE:
        return traces.redacted(value, surely=False)
    return traces.redacted(value, surely=True) if len(value.split()) >= _SENTENCE else value


def parsed(text: str) -> dict[str, Any] | list[Any] | None:
    """Return what a cell holds, if that is JSON."""
    with suppress(ValueError, RecursionError):
        if text[:1] in ("{", "[") and isinstance(value := json.loads(text), dict | list):
            return value
    return None


def _texts(database: Database) -> Iterator[tuple[str, str, str]]:
    """Yield each different text with its table and column."""
    for table, columns in _tables(database).items():
        for column in columns:
            cell = _quoted(column)
            query = f"SELECT DISTINCT {cell} FROM {_quoted(table)} WHERE typeof({cell}) = 'text'"
            yield from ((table, column, text) for (text,) in database.connection.execute(query).fetchall())


def _conditions(database: Database, owner: Owner) -> Iterator[tuple[str, list[str], str, list[str]]]:
    for table, columns in _tables(database).items():
        if named := [column for column in owner if column in columns]:
            where = " OR ".join(f"{_quoted(column)} IN (SELECT value FROM json_each(?))" for column in named)
            yield table, columns, where, [json.dumps(list(owner[column])) for column in named]


def _tables(database: Database) -> dict[str, list[str]]:
    query = "SELECT t.name, c.name FROM sqlite_master t, pragma_table_info(t.name) c WHERE t.type = 'table'"
    tables: dict[str, list[str]] = {}
    for table, column in database.connection.execute(f"{query} ORDER BY t.name, c.cid"):
        tables.setdefault(table, []).append(column)
    return tables


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
