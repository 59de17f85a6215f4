"""The jobs name their cures by commands and flags. The course's pages name them by what is on the page."""

import re

_ON_THE_PAGE = {
    r"To count them, grade the earlier file again with --add\. If .* with --without .*": (
        "The exam’s Overview says how to settle that."
    ),
    r"`quizgen grade` says how to settle that": "the exam’s Overview says how to settle that",
    r"Choose one with --id-column": "Say on this page which it is",
    r"(?<=ame one) with --id-column": " on this page",
    r" for --id-column, which takes a heading or a column's letter": "",
    r"give --encoding, or save it": "save it",
    r"`quizgen override` confirms, changes or clears it": "it is looked at again under Marking",
    r"`quizgen override` changes (it|them)": r"Change \1 under Marking",
    r"use `quizgen override`": "open it under Marking",
    r"`quizgen regrade` applies": "“Mark again”, on the assessment’s page, applies",
    r"use --drop to take an item out": "drop an item under “Mark again”",
    r"`quizgen list` shows them all; --bank DIR adds your own\.": "Take it out of the paper.",
    r"Run `quizgen grade .*? ANSWERS` first": "Drop some in first",
    r"(See )?`quizgen candidates --reinstate`( undoes that)?": "Bring them back under Class",
}


def in_page_terms(message: str) -> str:
    """A cure that only a command offers is left as it is.

    >>> in_page_terms("'No' and 'Login' could each be the ID. Choose one with --id-column.")
    "'No' and 'Login' could each be the ID. Say on this page which it is."
    """
    for pattern, words in _ON_THE_PAGE.items():
        message = re.sub(pattern, words, message)
    return message
