"""Choosing what to practise."""

import random

from flask import abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.practice.exercise import SEEDS
from quizgen.web.practice.store import practice_store

chance = random.SystemRandom()


def topics() -> str:
    return render_template(
        "practice/topics.html", topics=practice_store().bank().topics(), record=practice_store().record()
    )


def next_question() -> ResponseReturnValue:
    """A question from the topic asked for, or from a mix that favours weak topics."""
    among = practice_store().bank().topics()
    if topic := request.args.get("topic"):
        among = {topic: among.get(topic) or abort(404)}
    return new_numbers(practice_store().record().pick(among, chance).name)


def new_numbers(name: str) -> ResponseReturnValue:
    page = ".open_question" if request.args.get("style") == "open" else ".question"
    return redirect(url_for(page, name=practice_store().template(name).name, seed=chance.randrange(SEEDS)))
