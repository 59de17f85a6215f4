"""A LaTeX or Word document as HTML, by pandoc, which is allowed to read no file and no address.

pandoc knows nothing of exam classes. So their commands are first replaced by signposts, which are words
that pass through it unchanged.
"""

import io
import json
import re
import subprocess
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZipFile

from quizgen import limits
from quizgen.errors import QuizgenError
from quizgen.importing.pictures import Finder
from quizgen.importing.sources import Package, text_of

SIGNPOST = re.compile(r"QZ(question|part|subpart|solution|end|choice|right|between)QZ")
KEY = re.compile(r"QZkeyQZ(.*?)QZyekQZ", re.S)
"""The answer to a blank."""
BONUS = "QZbonusQZ"
SKIPPED = re.compile(r"QZskipped([0-9]+)QZ")
"""Stands where pandoc met a command that it does not know."""
MOVED = re.compile(r"QZmoved([a-zA-Z]+?)QZ")
"""Stands where one of the paper's own commands held an answer, and names that command."""
DOUBTED = re.compile(r"QZdoubted([a-zA-Z]+?)QZ ?")
"""Stands before a command that may hide an answer, in a way that cannot be followed."""
SHAPE = "QZshapeQZ"

_SECONDS = 60
_QUESTIONS = r"(?i:(?![a-z]*(?:solution|answer))[a-z]*(?:question|problem|exercise)(?!s)[a-z]*|prob)"
_SOLUTIONS = r"(?i:[a-z]*solution(?:s|or[a-z]+|box|text)?|(?:model)?answer|soln?|crib)"
_HIDING_NAME = r"(?i:[a-z]*(?:blank|answer|hidden|hide|secret|cloze|reveal)[a-z]*|ans|gap|correct)"
_HIDING_BODY = re.compile(
    r"(?i)(?:phantom|widthof|\{white\})[\s{]*(?:\\[a-z]+[\s{]*)?#"
    r"|\\if(?:[a-z]*[\s{\\]+){0,3}[a-z]*(?:sol|ans|key|teacher|instructor|student)"
)
_DEFINITION = re.compile(
    r"\\(?:(?:re)?newcommand|providecommand)\*?\s*\{?\\([a-zA-Z]+)\}?\s*\[([1-9])\](\[[^\[\]]*\])?\s*\{"
    r"|\\def\s*\\([a-zA-Z]+)(?:#([1-9]))+\s*\{"
)
_LENGTH = r"\s*[\d.]+\s*(?:[cme]m|in|pt|ex|\\[a-z]+(?:width|skip|height))\s*\}"
_DRAWING = re.compile(rb"<(mc:AlternateContent|w:drawing|w:pict)\b.*?</\1>", re.S)
_SHAPES = re.compile(
    rb"<(?:wps:wsp|c:chart|dgm:relIds|v:(?:line|rect|roundrect|oval|polyline|arc|curve|group))\b"
)
_MARKS = r"(?:\s*\[([\d.]*)(\\half)?\])?"
_OPTION = r"\[((?:[^\[\]]|\[[^\[\]]*\])*)\]"
_COMMANDS = {"question": "question", "part": "part", "subpart": "subpart", "choice": "choice"}
_COMMANDS |= {"CorrectChoice": "right", "correctchoice": "right"}
_LAYOUT = re.compile(
    r"\\(?:[vh]space|[vh]skip|\w*page\w*|set\w+|add\w+|[lcr](?:head|foot)|fancy\w+|biblio\w+|label|rule|"
    r"(?:re)?new\w+|Declare\w+|def|use\w+|geometry|begin|end|fill\w+|make\w+|\w*space|font\w+|index|\w*style)\b"
)


def word_html(name: str, content: bytes, parts: Package) -> str:
    """The HTML, with a ``SHAPE`` after each paragraph that has a drawing, which pandoc drops in silence."""
    main = "word/document.xml"
    text = parts.files[main]() if main in parts.files else b""
    drawn = (found for found in _DRAWING.finditer(text) if _is_drawn(found[0]))
    if ends := {text.find(b"</w:p>", found.end()) for found in drawn} - {-1}:
        for end in sorted(ends, reverse=True):
            text = text[:end] + f"</w:p><w:p><w:r><w:t>{SHAPE}</w:t></w:r>".encode() + text[end:]
        with ZipFile(marked := io.BytesIO(), "w") as archive:
            for path, read in parts.files.items():
                archive.writestr(path, text if path == main else read())
        content = marked.getvalue()
    return _pandoc(name, content, "docx")[0]


def _is_drawn(xml: bytes) -> bool:
    return bool(_SHAPES.search(xml)) or (b"<v:shape " in xml and b"<v:imagedata" not in xml)


def latex_html(name: str, source: str, find: Finder) -> tuple[str, list[str]]:
    """The HTML, and the LaTeX that each ``SKIPPED`` in it stands for."""
    whole = _with_inputs(name, source, find, [limits.FILE_BYTES // 10, 200])
    if r"\begin{quiz}" in whole:
        raise QuizgenError(f"{name}: is a quiz for LaTeX's moodle package. Compile it, and import the XML.")
    whole = re.sub(r"\\ExplSyntaxOn.*?\\ExplSyntaxOff", "", whole, flags=re.S)
    preamble, opening, body = whole.partition(r"\begin{document}")
    if not opening:
        preamble, body = "", preamble
    body = _without_answers(_signposted(body.partition(r"\end{document}")[0]), whole)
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


def _without_answers(body: str, whole: str) -> str:
    """The body with a blank for each of the paper's own commands that hides its argument.

    Such a command is known by its definition, or by its name, since a class file is not read.
    """
    hiding = dict.fromkeys(re.findall(rf"\\({_HIDING_NAME})\s*\{{", body), True)
    for found in _DEFINITION.finditer(whole):
        name, meaning = found[1] or found[4], whole[found.end() : _group_end(whole, found.end())]
        if name in hiding or _HIDING_BODY.search(meaning):
            hiding[name] = (found[2] or found[5]) == "1" and not found[3]
    for name, has_one_argument in hiding.items():
        if has_one_argument:
            body = _unwrapped(body, rf"{name}(?!\s*\{{{_LENGTH})", partial(_hidden, name))
        else:
            body = re.sub(
                rf"(?<!command\{{)(?<!command)(?<!def)\\{name}\b", rf"QZdoubted{name}QZ \g<0>", body
            )
    return body


def _hidden(command: str, answer: str) -> str:
    is_long = re.search(r"\n\s*\n|\\begin\b|\\\\|\\\[|\$\$", answer)
    return f"QZmoved{command}QZ" + (_solution(answer) if is_long else f" QZkeyQZ {answer} QZyekQZ")


def _unwrapped(body: str, commands: str, instead: Callable[[str], str]) -> str:
    """The body with each of these commands replaced by what ``instead`` makes of its argument."""
    while opening := re.search(rf"(?<!command)\\(?:{commands})\s*\{{", body):
        end = _group_end(body, opening.end())
        body = body[: opening.start()] + instead(body[opening.end() : end]) + body[end + 1 :]
    return body


def _group_end(text: str, start: int) -> int:
    """The place of the brace that closes the group which is open at ``start``."""
    depth = 1
    for brace in re.compile(r"\\.|[{}]").finditer(text, start):
        if not (depth := depth + (brace[0] == "{") - (brace[0] == "}")):
            return brace.start()
    return len(text)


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
