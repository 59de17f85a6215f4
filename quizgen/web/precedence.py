"""Letting candidates' requests go before long work, such as marking the class.

A save gives up the interpreter at every row that it reads. Beside a thread that never does, it would wait to
get it back each time, with every other save queued behind it.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

_LONGEST_WAIT = 0.05
"""Seconds, so that long work ends however busy the server is."""
_changed = threading.Condition()
_urgent: list[int] = []


@contextmanager
def high_priority() -> Iterator[None]:
    with _changed:
        _urgent.append(threading.get_ident())
    try:
        yield
    finally:
        with _changed:
            _urgent.remove(threading.get_ident())
            _changed.notify_all()


def give_way() -> None:
    """Call this between the steps of long work."""
    with _changed:
        if threading.get_ident() not in _urgent:
            _changed.wait_for(lambda: not _urgent, _LONGEST_WAIT)
