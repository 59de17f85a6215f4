"""Answers under a label that the paper does not have, or under one that is used twice: a mistyped heading.

Such an answer is never placed by guesswork. But an item that it may belong to must not count as blank: one
that the file has no place for, and that is in the same question or has that answer as its key.
"""

from collections.abc import Iterator, Mapping

from quizgen.assessment.exam import CandidatePaper
from quizgen.intake.gathering import Gathered, quote
from quizgen.intake.key_fit import count_right, key_of
from quizgen.intake.labels import question_number


def unplaced_doubts(
    gathered: Gathered, scripts: Mapping[str, Mapping[str, str]], papers: Mapping[str, CandidatePaper]
) -> Iterator[tuple[str, str, str]]:
    """Each candidate, each item that a stray answer of theirs may be for, and why it waits."""
    for who in (stray for stray in gathered.strays if stray in papers):
        script, key = scripts.get(who, {}), key_of(papers[who])
        strays = [(question_number(written), written, typed) for written, typed in gathered.strays[who]]
        for label in (item.label for item in papers[who].items() if item.automatic):
            if label in script or label in gathered.columns or (who, label) in gathered.blanks:
                continue
            question = question_number(label)
            near = [
                f"{quote(typed)} under {quote(written)}"
                for number, written, typed in strays
                if number == question or count_right({label: typed}, key)
            ]
            if near:
                yield who, label, f"No answer has this label, but the sheet has {', and '.join(near[:3])}."
