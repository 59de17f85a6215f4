"""The original examinations' questions, in either style."""

from quizgen.question.runs.sampling import draw
from tests.question_bank.tools import bank, original_inputs


def in_style(name, open_style):
    fixed = original_inputs(name)
    return draw(bank().template(name), 0, fixed, open_style=open_style).variant
