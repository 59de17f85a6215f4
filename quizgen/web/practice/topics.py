"""Choosing what to practise, and the summary of progress that the first pages show."""

import time
from dataclasses import dataclass

from flask import abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.practice.exercise import SEEDS
from quizgen.practice.progress import Progress, QuestionProgress
from quizgen.practice.record import Record
from quizgen.practice.storage import PracticeLog
from quizgen.web.practice.closing import Action
from quizgen.web.practice.mistakes import shown_mistakes
from quizgen.web.practice.parts import entries
from quizgen.web.practice.store import PracticeStore, chance, practice_store

_LOOKED_BACK, _MOST_UNFINISHED = 10, 2


@dataclass(frozen=True, slots=True)
class Overview:
    """Where a student stands in practice."""

    questions: dict[str, QuestionProgress]
    """By name, for every question on offer."""
    record: Record
    mistakes: int
    due: int
    """How many other parts are due to be met again."""
    unfinished: list[Action]
    is_in_a_set: bool

    @property
    def tried(self) -> int:
        return sum(bool(question.tried) for question in self.questions.values())

    @property
    def mastered(self) -> int:
        return sum(question.is_mastered for question in self.questions.values())


def overview(store: PracticeStore) -> Overview:
    templates, now = store.bank().templates, time.time()
    with store.reading() as log:
        progress, record = Progress(log.tries()), log.record()
        unfinished = _unfinished(store, log)
        is_in_a_set = not all(entry.is_done for entry in entries(store, log))
    parts = [part for (name, _), part in progress.parts.items() if name in templates]
    waiting = (part.mistake for part in parts if part.mistake and part.is_open_mistake)
    return Overview(
        {name: progress.of(template) for name, template in templates.items()},
        record,
        mistakes=len(list(shown_mistakes(store, waiting))),
        due=sum(part.due <= now and not part.is_open_mistake for part in parts),
        unfinished=unfinished,
        is_in_a_set=is_in_a_set,
    )


def _unfinished(store: PracticeStore, log: PracticeLog) -> list[Action]:
    """Return the mock paper that is being sat, and the latest questions that have boxes left."""
    found, met = [], set[str]()
    mock = next(iter(log.mocks()), None)
    if mock and not mock.finished and mock.is_in(store.bank()):
        left = (
            "The clock is still running."
            if mock.seconds_left > 0
            else "Its time is up. Open it to see your marks."
        )
        found.append(Action("Your mock paper", store.url("mock_page"), left))
    for work in log.latest_questions(_LOOKED_BACK):
        template = store.bank().templates.get(work.template)
        if template and work.left and work.template not in met:
            page = "open_question" if work.open else "question"
            anchor = f"try-{work.next}" if work.next else None
            address = store.url(page, name=work.template, seed=work.seed, _anchor=anchor)
            found.append(
                Action(template.title, address, f"{work.left} {'box' if work.left == 1 else 'boxes'} left.")
            )
        met.add(work.template)
    return found[:_MOST_UNFINISHED]


def topics() -> str:
    store = practice_store()
    return render_template("practice/topics.html", topics=store.bank().topics(), overview=overview(store))


def next_question() -> ResponseReturnValue:
    """Go to a question from the topic asked for, or from a mix that favours weak topics."""
    among = practice_store().bank().topics()
    if topic := request.args.get("topic"):
        among = {topic: among.get(topic) or abort(404)}
    with practice_store().reading() as log:
        record = log.record()
    return new_numbers(record.pick(among, chance).name)


def new_numbers(name: str) -> ResponseReturnValue:
    page = ".open_question" if request.args.get("style") == "open" else ".question"
    return redirect(url_for(page, name=practice_store().template(name).name, seed=chance.randrange(SEEDS)))
