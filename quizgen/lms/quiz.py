"""The rules of an exported quiz: who sees what, and for how long."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from hashlib import sha256

from quizgen.lms.copies import Papers

_SPELLED = {"an": "1", "one": "1", "two": "2", "three": "3", "four": "4", "five": "5", "six": "6"}
_DURATION = re.compile(
    r"(?:(?P<hours>\d{1,2}(?:[.,]\d\d?)?) ?(?:h|hrs?|hours?)\.?,? ?(?:and )?)?"
    r"(?:(?P<minutes>\d{1,4}) ?(?:min|mins|minutes?)\.?)?"
)


@dataclass(frozen=True, slots=True)
class Quiz:
    title: str
    instructions: Sequence[str] = ()
    """Markdown."""
    minutes: int | None = None
    practice: bool = False
    """Any number of attempts, each followed by the answers. An exam has one, followed by nothing."""

    @property
    def name(self) -> str:
        return f"{self.title} (practice)" if self.practice else self.title

    def fingerprint(self, papers: Papers) -> str:
        """Return a digest of the export, to name it by.

        An LMS merges or overwrites what has the same name, so every different export needs its own.
        """
        drawn = [
            (c.template.name, c.variant.inputs, c.variant.marks, c.keys, c.blocks)
            for paper in papers
            for c in paper
        ]
        return sha256(repr((self.name, drawn)).encode()).hexdigest()[:20]

    def summary(self) -> str:
        limit = f"{self.minutes} minutes" if self.minutes else "no time limit"
        if self.practice:
            return f"It is for practice: any number of attempts, {limit}, and the working after each."
        return f"It is an exam: one attempt, {limit}, and no mark, answer or working until you allow it."


def minutes_in(words: str) -> int | None:
    """The time that a cover allows, if it says that and nothing else.

    >>> [minutes_in(each) for each in ("2 hours", "1½ hours", "One hour and 15 minutes", "90 min")]
    [120, 90, 75, 90]
    >>> [minutes_in(each) for each in ("2 hours, plus 10 minutes' reading", "1.30 hours", "a week", "")]
    [None, None, None, None]
    """
    plain = " ".join(_SPELLED.get(word, word) for word in words.lower().split())
    found = _DURATION.fullmatch(re.sub(r"(?<=\d) ?(?:½|and a half)", ".5", plain))
    # 1.30 may mean an hour and a half.
    if not found or re.search(r"[.,](?!(?:0|5|25|75)$)", found["hours"] or ""):
        return None
    return round(60 * float((found["hours"] or "0").replace(",", ".")) + int(found["minutes"] or 0)) or None
