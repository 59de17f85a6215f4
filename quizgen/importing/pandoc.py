"""A LaTeX or Word document as HTML, by pandoc, which is allowed to read no file and no address.

pandoc knows nothing of exam classes. So their commands are first replaced by signposts, which are words
that pass through it unchanged.
"""

import json
import re
import subprocess
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from quizgen import limits
from quizgen.errors import QuizgenError
from quizgen.importing.pictures import Finder
from quizgen.importing.sources import text_of

SIGNPOST = re.compile(r"QZ(question|part|subpart|solution|end|choice|right|between)QZ")
KEY = re.compile(r"QZkeyQZ(.*?)QZyekQZ", re.S)
"""The answer to a blank."""
BONUS = "QZbonusQZ"
SKIPPED = re.compile(r"QZskipped([0-9]+)QZ")
"""Stands where pandoc met a command that it does not know."""

_SECONDS = 60
_QUESTIONS = r"(?i:(?![a-z]*(?:solution|answer))[a-z]*(?:question|problem|exercise)(?!s)[a-z]*|prob)"
_SOLUTIONS = r"(?i:[a-z]*solution(?:s|or[a-z]+|box|text)?|(?:model)?answer|soln?|crib)"
_MARKS = r"(?:\s*\[([\d.]*)(\\half)?\])?"
_OPTION = r"\[((?:[^\[\]]|\[[^\[\]]*\])*)\]"
_COMMANDS = {"question": "question", "part": "part", "subpart": "subpart", "choice": "choice"}
_COMMANDS |= {"CorrectChoice": "right", "correctchoice": "right"}
_LAYOUT = re.compile(
    r"\\(?:[vh]space|[vh]skip|\w*page\w*|set\w+|add\w+|[lcr](?:head|foot)|fancy\w+|biblio\w+|label|rule|"
    r"(?:re)?new\w+|Declare\w+|def|use\w+|geometry|begin|end|fill\w+|make\w+|\w*space|font\w+|index|\w*style)\b"
)


def word_html(name: str, content: bytes) -> str:
    return _pandoc(name, content, "docx")[0]


def latex_html(name: str, source: str, find: Finder) -> tuple[str, list[str]]:
    """The HTML, and the LaTeX that each ``SKIPPED`` in it stands for."""
    whole = _with_inputs(name, source, find, [limits.FILE_BYTES // 10, 200])
    if r"\begin{quiz}" in whole:
        raise QuizgenError(f"{name}: is a quiz for LaTeX's moodle package. Compile it, and import the XML.")
    whole = re.sub(r"\\ExplSyntaxOn.*?\\ExplSyntaxOff", "", whole, flags=re.S)
    preamble, opening, body = whole.partition(r"\begin{document}")
    if not opening:
        preamble, body = "", preamble
    body = _signposted(body.partition(r"\end{document}")[0])
    drawings = re.compile(r"\\begin\{(tikzpicture|circuitikz|pspicture|picture)\}.*?\\end\{\1\}", re.S)
    skipped = list(dict.fromkeys(rf"\begin{{{found[1]}}}" for found in drawings.finditer(body)))
    body = drawings.sub(lambda found: _skip(skipped.index(rf"\begin{{{found[1]}}}")), body)

    def converted(text: str) -> tuple[str, list[str]]:
        return _pandoc(name, (preamble + r"\begin{document}" + text + r"\end{document}").encode(), "latex")

    html, unknown = converted(body)
    # Only a command with words in its braces can have taken some of the question with it.
    wordy = [
        tex for tex in unknown if re.search(r"\{[^{}]*\w", tex) and not _LAYOUT.match(tex) and tex in body
    ]
    for tex in dict.fromkeys(wordy):
        body = body.replace(tex, _skip(len(skipped)))
        skipped.append(tex)
    return converted(body)[0] if wordy else html, skipped


def _skip(place: int) -> str:
    return f" QZskipped{place}QZ "


def _with_inputs(name: str, source: str, find: Finder, allowance: list[int]) -> str:
    r"""The source without comments, and with each ``\input`` from its own folder put in.

    ``allowance`` is the characters and the files that are left.
    """
    allowance[0] -= len(source)
    allowance[1] -= 1
    if min(allowance) < 0:
        raise QuizgenError(f"{name}: is too long for a paper, or its files include each other without end.")

    def included(found: re.Match[str]) -> str:
        content = find(found[1].strip().removesuffix(".tex") + ".tex")
        if content is None:
            return rf"\unreadfile{{{found[1]}}}"
        return _with_inputs(name, text_of(found[1], content)[0], find, allowance)

    source = re.sub(r"(\\.)|%[^\n]*", lambda found: found[1] or "%", source)
    return re.sub(r"\\(?:input|include|subfile)\s*\{([^{}]+)\}", included, source)


def _post(role: str, marks: str = "") -> str:
    return f"\n\nQZ{role}QZ " + (f"({marks} marks) " if marks else "")


def _signposted(body: str) -> str:
    def command(found: re.Match[str]) -> str:
        marks = f"{float(found[2] or 0) + 0.5:g}" if found[3] else found[2]
        return _post(_COMMANDS[found[1]], marks or "") + f"{BONUS} " * found[0].startswith(r"\bonus")

    def environment(found: re.Match[str]) -> str:
        return _post("question", found[1] or "") + (f"{found[2]}\n\n" if found[2] else "")

    def blank(found: re.Match[str]) -> str:
        line = r"\_" * 8 if "fillin" in found[0] else ""
        return line + (f" QZkeyQZ {found[1]} QZyekQZ" if found[1] else "")

    body = re.sub(r"\\titledquestion\{([^{}]*)\}((?:\[[^\[\]]*\])?)", r"\\question\2 \\textbf{\1.} ", body)
    body = re.sub(r"\\(?:marks|points|pts|mrks?)\{([\d.]+)\}", r" (\1 marks)", body)
    if re.search(r"\\begin\{questions\}|\\question\b", body):
        body = re.sub(rf"\\(?:bonus)?({'|'.join(_COMMANDS)})\b{_MARKS}", command, body)
        body = re.sub(
            r"\\(?:begin|end)\{(?:questions|(?:sub)*parts|\w*choices|\w*checkboxes)\}", "\n\n", body
        )
    body = re.sub(rf"\\begin\{{(?:{_QUESTIONS})\}}(?:\[([\d.]+)\]|{_OPTION})?", environment, body)
    body = re.sub(rf"\\(?:fillin|answerline)\b(?:{_OPTION})?(?:\[[^\[\]]*\])?", blank, body)
    body = re.sub(rf"\\end\{{(?:{_QUESTIONS})\}}", "\n\n", body)
    body = re.sub(rf"\\begin\{{(?:{_SOLUTIONS})\}}(?:\[[^\[\]]*\])?", _post("solution"), body)
    body = re.sub(rf"\\end\{{(?:{_SOLUTIONS})\}}", _post("end") + "\n\n", body)
    switch = r"\\if(?:show|print)?(?:solutions?|answers?|crib)\b(.*?)(?:\\else\b(.*?))?\\fi\b"
    body = re.sub(switch, lambda found: _solution(found[1]) + (found[2] or ""), body, flags=re.S)
    body = _unwrapped(body, _SOLUTIONS, _solution)
    return _unwrapped(body, "uplevel|fullwidth", lambda text: f"{_post('between')}{text}\n\n")


def _unwrapped(body: str, commands: str, instead: Callable[[str], str]) -> str:
    """The body with each of these commands replaced by what ``instead`` makes of its argument."""
    while opening := re.search(rf"\\(?:{commands})\s*\{{", body):
        depth, end = 1, len(body)
        for brace in re.compile(r"\\.|[{}]").finditer(body, opening.end()):
            if not (depth := depth + (brace[0] == "{") - (brace[0] == "}")):
                end = brace.start()
                break
        body = body[: opening.start()] + instead(body[opening.end() : end]) + body[end + 1 :]
    return body


def _solution(text: str) -> str:
    return f"{_post('solution')}{text}{_post('end')}\n\n"


def _pandoc(name: str, content: bytes, form: str) -> tuple[str, list[str]]:
    """The HTML, and the pieces that pandoc skipped."""
    try:
        from pypandoc import get_pandoc_path

        program = get_pandoc_path()
    except (ImportError, OSError) as error:
        raise QuizgenError(
            f"{name}: reading LaTeX and Word needs pandoc. Run: pip install 'quizgen[papers]'"
        ) from error
    with TemporaryDirectory() as scratch:
        log = Path(scratch, "log.json")
        options = ["--sandbox", "--from", form, "--to", "html", "--mathjax", "--wrap=none", f"--log={log}"]
        command = [program, "+RTS", "-M400M", "-RTS", *options]
        try:
            done = subprocess.run(command, input=content, capture_output=True, timeout=_SECONDS, cwd=scratch)
        except subprocess.TimeoutExpired as error:
            raise QuizgenError(
                f"{name}: took over {_SECONDS} s to read. Check its macros for a loop."
            ) from error
        if done.returncode:
            raise QuizgenError(_refusal(name, done.stderr.decode(errors="replace"), content, form))
        messages = json.loads(log.read_bytes()) if log.exists() else []
    return _tidied(done.stdout.decode()), [
        one["contents"] for one in messages if one["type"] == "SkippedContent"
    ]


def _tidied(html: str) -> str:
    """With each footnote in brackets where it is called, and a figure that is a PDF as a picture."""
    html, *rest = re.split(r'<(?:section|aside) id="footnotes"', html)
    notes = dict(re.findall(r'<li id="fn(\d+)"[^<>]*>(.*?)<a href="#fnref', "".join(rest), re.S))

    def note(call: re.Match[str]) -> str:
        return f" ({re.sub('</?p>', ' ', notes.get(call[1], '')).strip()})"

    return (
        re.sub(r'<a href="#fn(\d+)".*?</a>', note, html, flags=re.S)
        .replace("<embed ", "<img ")
        .replace(' alt="image"', "")
    )


def _refusal(name: str, complaint: str, content: bytes, form: str) -> str:
    if form == "docx":
        return f"{name}: cannot be read as a Word document. Open it, and save it again as .docx."
    if not (found := re.search(r"line (\d+), column \d+\):\s*(.*)", complaint)):
        return f"{name}: cannot be read as LaTeX. Check that it compiles, and that no macro calls itself."
    lines = SIGNPOST.sub("", content.decode()).split("\n")[: int(found[1])]
    near = next((line.strip() for line in reversed(lines) if line.strip()), "")
    return (
        f"{name}: cannot be read as LaTeX, at '{near[:60]}' ({found[2]}). Check its braces and environments."
    )
