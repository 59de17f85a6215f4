"""Formulas are read by several of the server's threads at once."""

import re
from pathlib import Path
from threading import Barrier, Thread

import quizgen
from quizgen.algebra.products import Product
from quizgen.algebra.tree import Binary, Name


def test_two_threads_that_read_sums_in_opposite_orders_both_finish():
    both_inside, found = Barrier(2, timeout=10), []

    class Units(dict):
        """Holds a thread at its first look-up, until the other has come as far."""

        def __missing__(self, name):
            both_inside.wait()
            self[name] = "m"
            return "m"

    def read(ask):
        found.append(ask(Product(Binary("*", Name("a"), Binary("+", Name("a"), Name("a"))), Units())))

    asks = [lambda term: len(term.quantities), lambda term: term.power("degrees")]
    threads = [Thread(target=read, args=(ask,), daemon=True) for ask in asks]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join(15)
    assert sorted(found) == [0, 2]


def test_no_module_takes_the_cached_property_that_locks():
    locking = re.compile(r"from functools import .*cached_property|@functools\.cached_property")
    sources = Path(quizgen.__file__).parent.rglob("*.py")
    assert [path.name for path in sources if locking.search(path.read_text(encoding="utf-8"))] == []
