"""Reading LaTeX a token or an argument at a time."""

import re

from quizgen import limits

STAND_IN = r"70713\d{4}31707"
"""A gap travels through every parser and writer as a long number, which none of them alters."""
GAP = re.compile(f"({STAND_IN})")
_TOKEN = re.compile(rf"{STAND_IN}|\\[a-zA-Z]+|\\?.", re.DOTALL)
_COMMANDS = 400
_UNPAIRED = "its braces do not pair up"


class Tokens:
    """A reader of one piece of LaTeX.

    Each method raises ``ValueError``, with the cause, if what it reads is not there.
    """

    def __init__(self, tex: str) -> None:
        self.tex, self.at = tex, 0

    def next(self) -> str:
        """Return the next token, which is empty at the end."""
        token = _TOKEN.match(self.tex, self.at)
        self.at = token.end() if token else self.at
        return token[0] if token else ""

    def take(self, pattern: str) -> str:
        """What comes next, if it matches."""
        found = re.compile(pattern).match(self.tex, self.at)
        self.at = found.end() if found else self.at
        return found[0] if found else ""

    def until(self, opening: str, closing: str) -> str:
        """All before the ``closing`` that pairs with an ``opening`` just read."""
        start, depth = self.at, 1
        while token := self.next():
            depth += (token == opening) - (token == closing)
            if depth == 0:
                return self.tex[start : self.at - len(token)]
        raise ValueError(_UNPAIRED if opening == "{" else f"a {closing} is missing")

    def argument(self, command: str) -> str:
        self.take(r"\s*")
        if (token := self.next()) in ("", "}"):
            raise ValueError(f"{command} lacks an argument")
        return self.until("{", "}") if token == "{" else token

    def option(self) -> str:
        return self.until("[", "]") if self.take(r"\s*\[") else ""


def check_size(tex: str) -> None:
    """Refuse a formula that is too long or too deep, or whose braces do not pair up."""
    if len(tex) > limits.MATHS_LENGTH:
        raise ValueError(f"it has over {limits.MATHS_LENGTH:,} characters")
    # A command can hold all that follows it in its group, and the parser's stack has an end.
    commands, others = [0], 0
    for token in _TOKEN.findall(tex):
        if token == "{":
            commands.append(0)
        elif token == "}":
            commands.pop()
            if not commands:
                break
        commands[-1] += token[1:].isalpha()
        others += (token in (r"\begin", r"\left")) - (token in (r"\end", r"\right"))
        if len(commands) + others > limits.MATHS_DEPTH:
            raise ValueError(f"it is nested over {limits.MATHS_DEPTH} deep")
        if sum(commands) > _COMMANDS:
            raise ValueError(f"it has over {_COMMANDS} commands in a row. Split it.")
    if len(commands) != 1:
        raise ValueError(_UNPAIRED)
