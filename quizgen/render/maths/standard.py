"""An author's LaTeX in the one form that math-core, pdflatex and MathJax all read alike.

This does what a preamble would: it expands the commands of packages that none of them can be trusted
to have. Any command that is left is in ``commands.txt``, so none can define, read or write anything.
"""

import re
from collections.abc import Callable
from functools import cache, lru_cache
from importlib.resources import files
from unicodedata import normalize

from quizgen.errors import suggest
from quizgen.language.decimals import with_comma
from quizgen.render.maths import quantities
from quizgen.render.maths.chemistry import chemistry
from quizgen.render.maths.mathml import symbol
from quizgen.render.maths.tokens import GAP, STAND_IN, Tokens, check_size


def _each(names: str, meaning: str) -> dict[str, str]:
    return dict.fromkeys(names.split(), meaning)


_MACROS = {
    **_each("nonumber notag allowbreak nobreak relax strut displaybreak protect centering / -", ""),
    **_each("tiny scriptsize footnotesize small normalsize large Large LARGE huge Huge", ""),
    **_each("label vspace cline", "#1"),
    **_each("smash ensuremath mathclap mathllap mathrlap mathnormal shoveleft shoveright", "{#1}"),
    **_each("dotsc dotso", r"\ldots"), **_each("dotsb dotsm dotsi", r"\cdots"),
    **_each("degree textdegree", r"{}^{\circ}"), **_each("bm pmb", r"\boldsymbol"),
    **_each("micro textmu upmu", r"\text{µ}"), **_each("AA angstrom", r"\text{Å}"),
    **_each("sl em mit", r"\it"), **_each("hfill hfil", r"\quad"),
    **{name: rf"\operatorname{{{name}}}" for name in ("sgn", "sech", "csch", "cosec", "arccot", "erf", "tr")},
    **{name: rf"\mathbb{{{name}}}" for name in "RNZQC"},
    "lt": "<", "gt": ">", "ohm": r"\Omega", "celsius": r"{}^{\circ}\mathrm{C}", "euro": r"\text{€}",
    "textdollar": r"\$", "slash": "/", ">": r"\:", "infin": r"\infty", "coloneqq": ":=",
    "substack": r"\begin{subarray}{c}#1\end{subarray}", "cancelto": r"\overset{#1}{\cancel{#2}}",
    "intertext": r"&\text{#1}\\", "textsuperscript": r"{}^{\text{#1}}", "textsubscript": r"{}_{\text{#1}}",
    "fbox": r"\boxed{\text{#1}}", "nicefrac": "{#1}/{#2}", "prescript": "{}^{#1}_{#2}{#3}",
    "sfrac": "{#1}/{#2}", "framebox": r"\boxed{\text{#1}}", "mathds": r"\mathbb", "mathdollar": r"\$",
    "abs": r"\left|#1\right|", "norm": r"\left\|#1\right\|", "centerdot": r"\cdot", "varpropto": r"\propto",
    "thicksim": r"\sim", "thickapprox": r"\approx", "smallsetminus": r"\setminus", "intop": r"\int",
}  # fmt: skip
_DISCARDS = ("label", "vspace", "cline")
_FONTS = {
    **_each("text textrm textnormal textup textmd textsc mbox hbox", "text"),
    **_each("textit textsl emph", "textit"),
    **{name: name for name in ("textbf", "texttt", "textsf")},
}
_IN_WORDS = re.compile(r"""\\(?:text[a-z]+|[^a-zA-Z\\:;!>(]|[cuvHrijloLO]|ss|aa|ae|oe|AE|OE)""")
_ENVIRONMENTS = {
    **_each("align aligned split flalign eqnarray alignat alignedat", "aligned"),
    **_each("gather gathered multline multlined", "gathered"),
    **_each("equation displaymath math", ""),
    **{f"{kind}matrix": f"{kind}matrix" for kind in ("", "p", "b", "B", "v", "V")}, "smallmatrix": "matrix",
    **_each("cases dcases", "cases"), "array": "array", "subarray": "subarray",
}  # fmt: skip
_COLOURS = "red green blue cyan magenta yellow black gray white brown olive orange pink purple teal violet"
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"
_NOT_IN_MATHS_FONTS = re.compile("(?![°±·×÷])[¡-ž–—‘’“”„•€]")
_SIZES_A_FENCE = re.compile("left|right|[bB]igg?[lr]?")
_DECIMAL = rf"(?:{STAND_IN}|\d\.\d+)"


@lru_cache(maxsize=4096)
def standard(tex: str, comma: bool = False) -> str:
    r"""``tex`` in plain amsmath, with decimal commas if asked. Raises ``ValueError`` with the cause.

    >>> print(standard(r"a \lt \num{1.5} \tag{2}", comma=True))
    a < 1{,}5  \qquad\text{(2)}
    """
    check_size(tex)
    return _Expansion(comma).rows(" ".join(tex.split()) + " ", outermost=True).strip()


@cache
def _commands() -> frozenset[str]:
    return frozenset((files("quizgen.render.maths") / "commands.txt").read_text(encoding="utf-8").split())


def _joined(pieces: list[str]) -> str:
    """Join pieces of LaTeX, so that no command runs into a letter that follows it."""
    ends = (re.fullmatch(r".*\\[a-zA-Z]+", piece) for piece in ["", *pieces])
    return "".join(" " + piece if end and piece[0].isalpha() else piece for end, piece in zip(ends, pieces))  # noqa: B905


class _Expansion:
    def __init__(self, comma: bool) -> None:
        self._comma = comma

    def rows(self, tex: str, *, outermost: bool = False, one_tab: bool = False) -> str:
        """Maths, which may have several lines. Each line's tag is moved to its end."""
        tokens = Tokens(tex)
        rows: list[list[str]] = [[]]
        tags = [""]
        while token := tokens.next():
            if token in (r"\\", r"\cr", r"\newline"):
                tokens.take(r"\*?(?: ?\[ ?-?[\d.]+ ?[a-z]{2} ?\])?")
                rows.append(["{}"] if tokens.take(r" ?(?=\[)") else [])
                tags.append("")
            elif token == r"\tag":
                form = "{}" if tokens.take(r"\*") else "({})"
                tags[-1] = r"\qquad" + _Expansion(False).words(form.format(tokens.argument(token)))
            elif not (one_tab and token == "&" and "&" in rows[-1]) and (piece := self._piece(token, tokens)):
                rows[-1].append(piece)
        lines = [_joined(row) + tag for row, tag in zip(rows, tags, strict=True)]
        if len(lines) > 1 and not lines[-1].strip():
            lines.pop()
        body = r"\\".join(lines)
        if outermost and any("&" in row for row in rows):
            return rf"\begin{{aligned}}{body}\end{{aligned}}"
        if outermost and len(lines) > 1:
            return rf"\begin{{gathered}}{body}\end{{gathered}}"
        return body + "{}" if outermost and body.endswith("\\ ") else body

    def _piece(self, token: str, tokens: Tokens) -> str:
        if token == "{":
            return "{" + self.rows(tokens.until("{", "}")) + "}"
        if token in "%#$":
            raise ValueError(f"a {'per cent sign' if token == '%' else token} is written \\{token}")
        if token in ".," and self._comma:
            return _separator(token, tokens.tex[: tokens.at - 1], tokens.tex[tokens.at :])
        if token in _RAISED:
            return f"^{{{normalize('NFKC', token + tokens.take(f'[{_RAISED}]*')).replace('−', '-')}}}"
        if _NOT_IN_MATHS_FONTS.match(token):
            return rf"\text{{{token}}}"
        return self._command(token, tokens) if token[0] == "\\" else token

    def _command(self, token: str, tokens: Tokens) -> str:
        name = token[1:]
        if name == "begin":
            return self._environment(tokens.argument(token), tokens)
        if name in _FONTS:
            return self.words(f"{token}{{{tokens.argument(token)}}}")
        if token in quantities.COMMANDS:
            return self.rows(quantities.quantity(token, tokens))
        if name == "ce":
            return self.rows(chemistry(tokens.argument(token)))
        if name in ("color", "textcolor"):
            if (colour := tokens.argument(token).lower().replace("grey", "gray")) not in _COLOURS.split():
                raise ValueError(f"'{colour}' is not a colour. {suggest(colour, _COLOURS.split())}")
            return f"{token}{{{colour}}}"
        if name in _MACROS:
            tokens.take(r"\[[tb]\]" if name == "smash" else "")
            arguments = [tokens.argument(token) for _ in set(re.findall(r"#\d", _MACROS[name]))]
            meaning = re.sub(r"#(\d)", lambda place: arguments[int(place[1]) - 1], _MACROS[name])
            if name == "intertext":
                return self.rows(meaning) + r"\\"
            return "" if name in _DISCARDS else self.rows(meaning)
        if name == "rule":
            # Questions use it for a blank to fill in.
            _, width, _ = tokens.option(), tokens.argument(token), tokens.argument(token)
            return self.rows(rf"\underline{{\hspace{{{width}}}}}")
        if _SIZES_A_FENCE.fullmatch(name) and (angle := tokens.take(" ?[<>]").strip()):
            return token + (r"\langle " if angle == "<" else r"\rangle ")
        if name == "hspace":
            tokens.take(r"\*")
        return _known(token)

    def _environment(self, written: str, tokens: Tokens) -> str:
        name = written.removesuffix("*")
        if name not in _ENVIRONMENTS:
            cure = "Write a Markdown table." if name == "tabular" else suggest(name, _ENVIRONMENTS)
            raise ValueError(f"there is no environment '{written}'. {cure}")
        tokens.take(r"\[[tbclr]\]")
        given = tokens.argument(written) if name.endswith(("array", "at")) and name != "eqnarray" else ""
        columns = f"{{{_columns(given)}}}" if name in ("array", "subarray") else ""
        body = self.rows(tokens.until(r"\begin", r"\end"), one_tab=name == "eqnarray")
        if tokens.argument(r"\end") != written:
            raise ValueError(r"\begin and \end do not pair up")
        plain = _ENVIRONMENTS[name]
        return rf"\begin{{{plain}}}{columns}{body}\end{{{plain}}}" if plain else body.strip()

    def words(self, text: str, wrap: Callable[[str], str] = r"\text{{{}}}".format) -> str:
        """Words in a formula. The gaps and the maths among them are moved out to stand beside them."""
        pieces = self._words(text, wrap)
        return pieces[0] if len(pieces) == 1 and not GAP.search(pieces[0]) else "{" + _joined(pieces) + "}"

    def _words(self, text: str, wrap: Callable[[str], str]) -> list[str]:
        tokens, pieces, run = Tokens(text), [], ""
        while True:
            token = tokens.next()
            if token[1:] in _FONTS:
                font = _FONTS[token[1:]]
                maths = self._words(tokens.argument(token), _within(wrap, font))
            elif token in ("$", r"\("):
                maths = ["{" + self.rows(tokens.until("", "$" if token == "$" else r"\)")) + "}"]
            elif not token or GAP.fullmatch(token):
                maths = [token]
            elif token[0] == "\\" and (token[1:] in _MACROS or not _IN_WORDS.fullmatch(token)):
                maths = [self._command(token, tokens)]
            else:
                run += _in_words(token)
                continue
            if run:
                run = run.replace("---", "—").replace("--", "–")
                pieces.append(wrap(with_comma(run) if self._comma else run))
            pieces += filter(None, maths)
            run = ""
            if not token:
                return pieces


def _within(wrap: Callable[[str], str], font: str) -> Callable[[str], str]:
    if font == "text":
        return wrap
    if wrap("") == r"\text{}":
        return lambda words: rf"\{font}{{{words}}}"
    return lambda words: wrap(rf"\{font}{{{words}}}")


def _in_words(token: str) -> str:
    if token == "^":
        return r"\textasciicircum{}"
    if token in "%#&_" or token[1:] in ("%", "#", "&", "_", "$"):
        # The braces keep a space that follows.
        return f"\\{token[-1]}{{}}"
    return _known(token) if token[1:].isalpha() else token


def _known(command: str) -> str:
    name = command[1:]
    if not name:
        raise ValueError("it ends with a backslash")
    if name in _commands() or not name.isalpha():
        return command
    if name == "end":
        raise ValueError(r"\begin and \end do not pair up")
    if character := symbol(command):
        return character
    near = suggest(command, (f"\\{name}" for name in (*_commands(), *_MACROS)))
    raise ValueError(f"{command} is not a known command. {near if near.startswith('Did') else ''}")


def _separator(token: str, before: str, after: str) -> str:
    """Return a point or a comma as it is written with decimal commas.

    A decimal point becomes a comma, so a comma between two numbers becomes a semicolon.
    """
    if token == ".":
        return "{,}" if before[-1:].isdigit() and after[:1].isdigit() else "."
    following = re.match(r"(?: |\\[,; ])*-?(\d.*)", after)
    if following and before[-1:].isdigit():
        return ";" if re.search(f"{_DECIMAL}$", before) or re.match(rf"\d*{_DECIMAL}", following[1]) else ","
    return ","


def _columns(written: str) -> str:
    tokens, columns = Tokens(written), ""
    while token := tokens.next():
        if token == "*":
            times = tokens.argument(token)
            columns += _columns(tokens.argument(token))[:99] * min(99, int(times) if times.isdecimal() else 1)
        elif token in "@!><pmb":
            tokens.argument(token)
            columns += "l" if token in "pmb" else ""
        elif token in "lcr|":
            columns += token
    return columns
