"""The places at which a typed formula can be read in more than one way, and trying each way in turn."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

_Result = TypeVar("_Result")
_MOST_READINGS = 48


class Choices:
    """One pass through a formula. At each fork it takes the way that it was given, or else the usual one."""

    def __init__(self, ways: Sequence[int] = ()) -> None:
        self._ways = ways
        self.forks: list[int] = []
        """How many ways there were at each fork so far."""
        self.is_likely = True
        """Every way taken is one that people often mean."""

    def pick(self, *likely: bool) -> int:
        """The way to take: 0 for the usual one. ``likely`` says of each other way whether it is common."""
        way = self._ways[len(self.forks)] if len(self.forks) < len(self._ways) else 0
        self.forks.append(len(likely) + 1)
        self.is_likely &= not way or likely[way - 1]
        return way


def every_way(read: Callable[[Choices], _Result]) -> Iterator[tuple[_Result, bool]]:
    """What ``read`` gives for each set of choices, and whether that set is likely. The usual comes first."""
    waiting: list[tuple[int, ...]] = [()]
    for _ in range(_MOST_READINGS):
        if not waiting:
            return
        choices = Choices(ways := waiting.pop(0))
        yield read(choices), choices.is_likely
        for place in range(len(ways), len(choices.forks)):
            usual = (0,) * (place - len(ways))
            waiting += [(*ways, *usual, way) for way in range(1, choices.forks[place])]
