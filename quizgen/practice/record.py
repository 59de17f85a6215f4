"""How a student has done in each topic, and so what they should meet next."""

import json
import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from filelock import FileLock
from platformdirs import user_data_path

from quizgen.errors import QuizgenError
from quizgen.files.atomic import write_whole
from quizgen.question.template import Template

FORMAT = 1
_MEMORY = 20
"""A topic's score is the mean of about this many of the latest answers."""


@dataclass
class Record:
    topics: dict[str, tuple[int, float]] = field(default_factory=dict)
    """The count of answers and the recent score, from 0 to 1, by topic."""

    def add(self, topic: str, score: float) -> None:
        count, recent = self.topics.get(topic, (0, 0.0))
        self.topics[topic] = count + 1, round(recent + (score - recent) / min(count + 1, _MEMORY), 3)

    def describe(self, topic: str) -> str:
        if topic not in self.topics:
            return "not tried yet"
        count, recent = self.topics[topic]
        return f"{recent:.0%} lately, {count} answer{'' if count == 1 else 's'}"

    def pick(self, topics: Mapping[str, Sequence[Template]], chance: random.Random) -> Template:
        """Choose the next template.

        A topic with nothing right comes up five times as often as one with everything right.
        """
        weights = [1.25 - self.topics.get(topic, (0, 0.25))[1] for topic in topics]
        return chance.choice(chance.choices(list(topics.values()), weights)[0])

    def dumps(self) -> str:
        return json.dumps({"format": FORMAT, "topics": self.topics}, separators=(",", ":"))


def loads(text: str | bytes) -> Record:
    """Read a stored record, or raise ``ValueError`` with the cause."""
    try:
        content = json.loads(text)
        if content["format"] > FORMAT:
            raise ValueError("it was written by a newer quizgen")
        topics = {topic: (int(count), float(recent)) for topic, (count, recent) in content["topics"].items()}
    except (
        LookupError,
        TypeError,
        AttributeError,
        ArithmeticError,
        RecursionError,
        json.JSONDecodeError,
    ) as error:
        raise ValueError("it is damaged") from error
    if not all(count > 0 and 0 <= recent <= 1 for count, recent in topics.values()):
        raise ValueError("it is damaged")
    return Record(topics)


def data_folder() -> Path:
    return user_data_path("quizgen", appauthor=False)


def load() -> Record:
    path = data_folder() / "progress.json"
    try:
        return loads(path.read_bytes())
    except FileNotFoundError:
        return Record()
    except (OSError, ValueError) as error:
        raise QuizgenError(f"{path}: cannot be read ({error}). Move it away to start afresh.") from error


def remember(topic: str, score: float) -> None:
    """Add one answer to the stored record, which another terminal may be adding to as well."""
    data_folder().mkdir(parents=True, exist_ok=True)
    with FileLock(data_folder() / "progress.lock"):
        record = load()
        record.add(topic, score)
        write_whole(data_folder() / "progress.json", record.dumps(), durable=False)
