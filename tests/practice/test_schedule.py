"""Spaced repetition: the ladder that a part climbs, and the sets that simulated students are given."""

import random
from statistics import fmean

import pytest

from benchmarks.practice import revise
from quizgen.practice.progress import Progress
from quizgen.practice.record import Record
from quizgen.practice.schedule import choose_set
from quizgen.practice.tries import Try
from quizgen.question.loading.bank import load_bank
from tests.samples.tools import BANK

DAY = 86400


def answer(day, is_right, template="box", item="area", **more):
    return Try(day * DAY, template, 1, item, "1", "correct" if is_right else "wrong", is_right, 1, **more)


def standing(*tries):
    part = Progress(tries).parts["box", "area"]
    return part.is_open_mistake, part.is_mastered, round(part.due / DAY)


def test_a_mistake_is_cleared_at_once_and_mastered_a_day_later_and_then_waits_longer():
    missed, cleared = answer(0, False), answer(0.01, True)
    assert standing(missed) == (True, False, 0)
    assert standing(missed, cleared) == standing(missed, cleared, answer(0.02, True)) == (False, False, 1)
    assert standing(missed, cleared, answer(1, True)) == (False, True, 4)
    assert standing(missed, cleared, answer(1, True), answer(4, True)) == (False, True, 11)
    assert standing(missed, cleared, answer(1, True), answer(4, False)) == (True, False, 4)


def test_help_earns_no_mastery_and_a_try_that_does_not_count_moves_nothing():
    assert standing(answer(0, True)) == (False, True, 7)
    assert standing(answer(0, True, hints=1), answer(1, True, hints=2)) == (False, False, 2)
    assert standing(answer(0, False), answer(0, True, counted=False)) == (True, False, 0)


@pytest.mark.parametrize("seed", range(4))
def test_three_weak_methods_come_up_three_times_as_often_and_every_topic_is_still_met(seed):
    templates = list(load_bank().templates.values())
    revision = revise(templates, 40, random.Random(seed))
    assert revision.ratio >= 3
    assert revision.topics == {template.topic for template in templates}
    assert 9 <= fmean(revision.minutes) <= 11.5 and max(revision.minutes) <= 15


def test_the_oldest_mistake_comes_first_and_what_is_not_offered_never_does():
    templates = list(load_bank([BANK]).templates.values())
    progress = Progress([answer(1, False, item="volume"), answer(2, False), answer(3, False, "gone")])

    def chosen(is_offered):
        return [
            part.key
            for part in choose_set(templates, progress, Record(), 4 * DAY, random.Random(1), is_offered)
        ]

    assert chosen(lambda part: True)[0] == ("box", "volume")
    assert chosen(lambda part: part.name != "volume")[0] == ("box", "area")
    assert chosen(lambda part: False) == []
