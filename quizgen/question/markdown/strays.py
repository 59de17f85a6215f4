"""Text that was surely meant for a directive, and would put the answer on the paper."""

import re

_WORDS = "input|let|require|printed|answer|measured|choice|match|select|word|expression|prose|crib"
_CODE = re.compile(r"`[^`]*`")
_CURES = {
    r"(?i)^[#*_ ]*(?:(?:worked |model )?solutions?|model answers?|mark scheme)[*_: ]*$": (
        "Write @crib, and indent the solution under it."
    ),
    rf"(?<![\w\\])@(?:{_WORDS}) ": "Start a new line with the @, or write \\@ to print it.",
    rf"^(?:{_WORDS}) \w+(?: ?\[[^\[\]]*\])? ?= ": "Start the line with @.",
    r"^(?:slip(?: ?\([^():]*\))?|also|working|tolerance|bounds|ask|symbol|accept|sample):|^unit required$": (
        "Indent it, under the directive that it belongs to."
    ),
    r"^ *[-*+] +\[(?:[xX ]|if [^\]]*)\] ": "Indent the options under a @choice or a @select.",
    r"<!--": "Close the comment with -->.",
}
_STRAYS = [(re.compile(pattern), cure) for pattern, cure in _CURES.items()]


def cure_for(line: str) -> str:
    """Return the cure for a line that was meant for a directive, or nothing if it is plain text.

    >>> cure_for("tolerance: 5%"), cure_for("Tolerance: the `@let x` of a fit")
    ('Indent it, under the directive that it belongs to.', '')
    """
    line = _CODE.sub("…", line)
    return next((cure for pattern, cure in _STRAYS if pattern.search(line)), "")
