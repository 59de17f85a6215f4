"""Whether a template throws away the result of a call, as it does when ``q.answer(…)`` is a statement.

A value that the template's own code never receives can reach later answers only through their formulas.
Where the bytecode leaves any doubt, the result counts as used, which costs only time.
"""

import dis
from itertools import pairwise
from types import CodeType, FrameType

_METHODS = ("answer", "let")
_MOST_FUNCTIONS = 4096
_known: dict[int, tuple[CodeType, frozenset[int]]] = {}
"""By identity, since hashing a function's code takes as long as running it."""


def is_unused(caller: FrameType) -> bool:
    """Say whether the call that ``caller`` is making is a statement of its own."""
    code = caller.f_code
    if (known := _known.get(id(code))) is None:
        if len(_known) > _MOST_FUNCTIONS:
            _known.clear()
        known = _known[id(code)] = code, _statements(code)
    return caller.f_lasti in known[1]


def _statements(code: CodeType) -> frozenset[int]:
    """Return the offsets within each call of one of the ``_METHODS`` whose result is dropped at once."""
    offsets: set[int] = set()
    earlier: dict[tuple[int | None, int], list[dis.Instruction]] = {}
    for instruction, following in pairwise(dis.get_instructions(code)):
        span = instruction.positions
        if span is None or span.col_offset is None or instruction.opname == "KW_NAMES":
            continue
        same_start = earlier.setdefault((span.lineno, span.col_offset), [])
        if instruction.opname.startswith("CALL") and following.opname == "POP_TOP":
            # What is called is the last shorter expression that starts where the call does. A call of
            # anything else, such as list.extend with a map, can make our call and keep its result.
            callee = next((other for other in reversed(same_start) if other.positions != span), None)
            if callee and callee.opname in ("LOAD_METHOD", "LOAD_ATTR") and callee.argval in _METHODS:
                offsets.update(range(instruction.offset, following.offset))
        same_start.append(instruction)
    return frozenset(offsets)
