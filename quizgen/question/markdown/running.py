"""One run of a Markdown question, and making its faults point at the file's own lines."""

import re
from collections.abc import Callable, Mapping
from types import FunctionType
from typing import Any, TypeVar, cast

from quizgen.errors import suggest
from quizgen.question.formulas import Scope
from quizgen.question.question import Question, scope_of
from quizgen.question.text import GAP

_F = TypeVar("_F", bound=Callable[..., Any])
_WORD_TEST = re.compile(r"(\w+) is (not )?(.+)")


class Run:
    """One run of a Markdown question. ``words`` gives the values that each input in words can take."""

    def __init__(self, q: Question, words: Mapping[str, tuple[str, ...]]) -> None:
        self.q = q
        self.inputs: dict[str, Any] = {}
        self._words = words

    @property
    def scope(self) -> Scope:
        return scope_of(self.q)

    def holds(self, condition: str) -> bool:
        """A comparison of formulas, or a test such as ``soil is clay``."""
        test = _WORD_TEST.fullmatch(condition)
        if not (test and test[1] in self._words):
            return self.scope.holds(condition)
        name, negated, word = test.groups()
        if word not in self._words[name]:
            raise ValueError(f"'{name}' is never '{word}'. {suggest(word, self._words[name])}")
        return bool(self.inputs[name] == word) != bool(negated)

    def stated(self, value: float | str) -> float | str:
        """Return the bare number of a gap's name, with no working. Any other value stays as it is."""
        if not (isinstance(value, str) and (gap := GAP.fullmatch(value))):
            return value
        if gap[1] not in self.scope.values:
            raise ValueError(f"{value} is not a number. Name an input or a @let that is one.")
        return self.scope.values[gap[1]]

    def filled(self, text: str) -> str:
        """``text`` with the inputs that are words put in its gaps."""
        return GAP.sub(lambda gap: self.inputs[gap[1]] if gap[1] in self._words else gap[0], text)


Statement = Callable[[Run], None]


def placed(function: _F, file: str, line: int) -> _F:
    """A one-line function that Python reports as standing at ``line`` of ``file``.

    Whatever names a template's line does so from the stack, and so names the Markdown's.
    """
    code = function.__code__.replace(co_filename=file, co_firstlineno=line)
    return cast(_F, FunctionType(code, function.__globals__, closure=function.__closure__))
