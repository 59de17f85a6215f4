"""The original examinations' questions, in either style."""

from quizgen.question.runs.sampling import draw
from tests.question_bank.tools import REFERENCE, bank


def in_style(name, open_style):
    fixed = {key: value for key, (value, _) in REFERENCE[name]["inputs"].items()}
    return draw(bank().template(name), 0, fixed, open_style=open_style).variant
