"""Deciding whose answers a row holds, from its ID, email address and name together."""

from quizgen.files.tables.reading import bare
from quizgen.intake.class_index import ClassIndex
from quizgen.intake.gathering import quote
from quizgen.intake.people_columns import PeopleColumns, is_canvas_filler
from quizgen.intake.people_headings import TOTAL


def whose_row(
    row: list[str], people: PeopleColumns, class_index: ClassIndex, owner: str | None
) -> tuple[str | None, str]:
    """The candidate's ID if there is just one, and anything to report. ``owner`` is whose file it is."""
    ids = [row[column] for column in people.ids if row[column]]
    emails = [row[column] for column in people.emails if row[column]]
    names = [text for name in people.names if (text := " ".join(row[column] for column in name).strip())]
    # A second ID column is another system's, and its numbers could be anyone's here; an address could not.
    clues = [
        (text, class_index.find(text))
        for text in ids[:1] + emails + [text for text in ids[1:] if "@" in text]
    ]
    clues += [(text, class_index.find_name(text) if ids else class_index.find(text)) for text in names]
    known = {candidate: text for text, candidate in clues if candidate}
    known = known or {found: text for text in ids[1:] if (found := class_index.find(text))}
    if len(known) > 1:
        both = " and also ".join(_whose(text, candidate) for candidate, text in known.items())
        return None, f"the row names {both}, so these answers were not marked. Correct whichever is wrong."
    if known:
        candidate, text = known.popitem()
        if owner not in (None, candidate):
            return None, (
                f"the file was handed in as {owner}'s but names {_whose(text, candidate)}, so these answers "
                "were not marked. Correct whichever is wrong."
            )
        unlisted = ids and clues[0][1] is None
        return candidate, f"{quote(ids[0])} was taken as {candidate}, by {quote(text)}." if unlisted else ""
    if not clues:
        return owner, "" if owner else "no candidate is named, so these answers were not marked."
    if owner:
        return owner, f"{quote(clues[0][0])} was taken as {owner}, by the file's name."
    if any(map(is_canvas_filler, names)):
        return None, "this is Canvas's own row, and was left out."
    if TOTAL.fullmatch(bare(clues[0][0])):
        return None, f"{quote(clues[0][0])} is a total, and was left out."
    return None, f"{quote(clues[0][0])} matches no single candidate, so these answers were not marked."


def _whose(text: str, candidate: str) -> str:
    return candidate if text == candidate else f"{quote(text)} ({candidate})"
