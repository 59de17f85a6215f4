"""What the running application serves, for its views to reach."""

from dataclasses import dataclass

from flask import Flask, abort, current_app, g

from quizgen.question.loading.bank import Bank
from quizgen.store.policy import load_timetable
from quizgen.web.served_exam import ServedExam


@dataclass(frozen=True, slots=True)
class Site:
    bank: Bank
    served: ServedExam | None
    url: str
    """The public address, if the lecturer gave one."""


def site_of(app: Flask) -> Site:
    site: Site = app.extensions["quizgen"]
    return site


def current_site() -> Site:
    return site_of(current_app)


def practice_bank() -> Bank:
    """The templates to practise on: those installed or given by ``--bank``, never a paper's own folders."""
    return current_site().bank


def served_exam() -> ServedExam:
    """In a course, the one that the address names."""
    served: ServedExam | None = g.get("served") or current_site().served
    return served or abort(404)


def practice_is_on() -> bool:
    served = current_site().served
    if served is None:
        return True
    with served.reading() as marks_db:
        timetable = load_timetable(marks_db)
    return timetable.allows_practice()
