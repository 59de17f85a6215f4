"""The share that the lecturer has set for each mistake, which holds for the whole class."""

from dataclasses import asdict
from typing import Any

from quizgen.files.database import Database, Tables
from quizgen.marking.mistakes.prices import Price
from quizgen.store.events import Event, events, record

_TABLES = Tables(
    "prices",
    (
        """CREATE TABLE prices (
            mistake TEXT PRIMARY KEY, share REAL NOT NULL, comment TEXT NOT NULL, ratio REAL)""",
    ),
)


def load_prices(database: Database) -> dict[str, Price]:
    """Return the prices in force, by the mistake's ID."""
    rows = database.using(_TABLES).execute(
        "SELECT mistake, share, comment, ratio FROM prices ORDER BY mistake"
    )
    return {mistake: Price(*price) for mistake, *price in rows}


def save_price(database: Database, mistake: str, price: Price | None, *, item: str, words: str) -> bool:
    """Set a mistake's price or, with ``None``, remove it. Return whether that changes anything.

    ``item`` and ``words`` say in the history which mistake it is.
    """
    with database.writing():
        if price == (old := load_prices(database).get(mistake)):
            return False
        run = database.using(_TABLES).execute
        run("DELETE FROM prices WHERE mistake = ?", (mistake,))
        if price:
            run("INSERT INTO prices VALUES (?, ?, ?, ?)", (mistake, price.share, price.comment, price.ratio))
        last = _last_change(database, mistake)
        undoes = last.number if last and not last.undoes and _price_in(last.old) == price else None
        new = {"mistake": mistake, "words": words, "price": price and asdict(price)}
        reason = price.comment if price and not undoes else ""
        record(database, "price", item=item, old=old and asdict(old), new=new, reason=reason, undoes=undoes)
    return True


def earlier_price(database: Database, mistake: str) -> Price | None:
    """Return the price that a mistake had before its last change, unless that change was an undo."""
    last = _last_change(database, mistake)
    return _price_in(last.old) if last and not last.undoes else None


def _last_change(database: Database, mistake: str) -> Event | None:
    changes = reversed(events(database, kind="price"))
    return next((event for event in changes if event.new["mistake"] == mistake), None)


def _price_in(stored: dict[str, Any] | None) -> Price | None:
    return Price(**stored) if stored else None
