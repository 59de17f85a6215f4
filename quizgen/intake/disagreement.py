"""The one rule for an item that was answered more than once."""

from collections.abc import Sequence
from dataclasses import replace

from quizgen.intake.answer import Answer
from quizgen.items.typed_text import is_blank


def settle(answers: Sequence[Answer], *, latest: int | None = None, show_all: bool = False) -> Answer:
    """Return the one answer that stands for several.

    Answers that agree are one. Where they differ the ``latest`` counts, or else a person chooses.

    Everyone's working is kept. Beside a doubt, which quotes them all, stands the last answer, or with
    ``show_all`` each on a line of its own.

    >>> settle([Answer("4 "), Answer("4")]).doubt, settle([Answer("4"), Answer("5")], latest=0).typed
    ('', '4')
    >>> settle([Answer("4"), Answer("5")]).doubt
    "Different answers were handed in, and which is the latest is not known: '4' and '5'."
    """
    working = tuple(dict.fromkeys(name for answer in answers for name in answer.working))
    handwriting = tuple(dict.fromkeys(name for answer in answers for name in answer.handwriting))
    if latest is not None:
        return replace(answers[latest], working=working, handwriting=handwriting)
    texts = list(
        {answer.typed.strip(): answer.typed for answer in answers if not is_blank(answer.typed)}.values()
    )
    doubts = list(dict.fromkeys(answer.doubt for answer in answers if answer.doubt))
    if len(texts) > 1:
        quoted = [f"'{text.strip()}'" for text in texts]
        # An earlier doubt may quote them already, as when a file is added a second time.
        if not any(all(answer in doubt for answer in quoted) for doubt in doubts):
            both = " and ".join(quoted)
            doubts.append(f"Different answers were handed in, and which is the latest is not known: {both}.")
    typed = "\n".join(texts if show_all else texts[-1:])
    unseen = any(answer.unseen for answer in answers)
    return Answer(typed, " ".join(doubts), working=working, handwriting=handwriting, unseen=unseen)
