"""A different exam paper for every candidate, marked as a good examiner would.

The names here and the modules of ``quizgen.geotech`` are the public interface. Every other module
is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from quizgen.errors import AmbiguousAnswer, QuizgenError, UnreadableAnswer
    from quizgen.figures import Axis, Plot, Sketch
    from quizgen.items.number.reading import read_answer
    from quizgen.operations.generate import generate
    from quizgen.operations.grade import grade
    from quizgen.question.datasheet import data_section
    from quizgen.question.draws import between, one_of
    from quizgen.question.page import Page
    from quizgen.question.question import Question, Slip
    from quizgen.question.template import Example, template

__all__ = [
    "AmbiguousAnswer",
    "Axis",
    "Example",
    "Page",
    "Plot",
    "Question",
    "QuizgenError",
    "Sketch",
    "Slip",
    "UnreadableAnswer",
    "between",
    "data_section",
    "generate",
    "grade",
    "one_of",
    "read_answer",
    "template",
]

# Each name is loaded when it is first used, so that the command line starts at once.
_HOMES = {
    "errors": ("AmbiguousAnswer", "QuizgenError", "UnreadableAnswer"),
    "operations.generate": ("generate",),
    "operations.grade": ("grade",),
    "items.number.reading": ("read_answer",),
    "question.datasheet": ("data_section",),
    "question.draws": ("between", "one_of"),
    "figures": ("Axis", "Plot", "Sketch"),
    "question.page": ("Page",),
    "question.question": ("Question", "Slip"),
    "question.template": ("Example", "template"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"quizgen.{home}"), name)
        raise AttributeError(f"module 'quizgen' has no attribute '{name}'")
