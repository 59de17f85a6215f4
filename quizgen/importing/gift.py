"""Reading GIFT, by the rules of Moodle's own importer."""

import re
from collections.abc import Iterator

from quizgen.importing.answers import choice_box, read_number, word_box
from quizgen.importing.draft import Block, Box, Draft, MatchBox, NumberBox, Option, ProseBox, Response
from quizgen.importing.losses import LeftOut, Reason
from quizgen.importing.markup import Markup, escaped, plain_text
from quizgen.importing.moodle import topic_of
from quizgen.importing.pictures import Finder
from quizgen.importing.sources import reading
from quizgen.importing.terms import number

_ESCAPES = {sign: chr(0xFDE0 + place) for place, sign in enumerate("\\:#={}~n")}
"""While a question is cut up, each escaped sign is a character that no text has."""
_RESTORED = str.maketrans({stand_in: sign.replace("n", "\n") for sign, stand_in in _ESCAPES.items()})
_FORMS = {"html": "html", "markdown": "markdown", "plain": "plain", "moodle": "auto"}
_SHARE = re.compile(r"\s*%(-?[0-9]+(?:[.,][0-9]*)?)%")
_TRUTHS = {"T": True, "TRUE": True, "F": False, "FALSE": False}


def is_gift(text: str) -> bool:
    """Whether the text has an answer in braces, as a GIFT question does."""
    return bool(re.search(r"\{\s*(?:[=~#}]|(?:T|F|TRUE|FALSE)\s*[#}])|^\s*::.+::", text, re.M))


def read_gift(text: str, find: Finder, decimal_mark: str | None) -> Iterator[Draft]:
    topic = ""
    for paragraph in re.split(r"\n\s*\n", text):
        lines = [line.strip() for line in paragraph.split("\n") if not line.strip().startswith("//")]
        if lines and lines[0].startswith("$CATEGORY:"):
            topic = topic_of(lines.pop(0).removeprefix("$CATEGORY:"))
        if not (source := "\n".join(lines).strip()):
            continue
        source = re.sub(r"\\([\\:#={}~n])", lambda found: _ESCAPES[found[1]], source)
        title = re.match(r"::(.*?)::", source, re.S)
        source = source[title.end() if title else 0 :].strip()
        words = re.sub(r"^\[\w+\]", "", re.sub(r"\{[^{}]*\}(?=.*\w)", "_____", source).partition("{")[0])
        draft = Draft(plain_text((title[1] if title else words).translate(_RESTORED))[:250], topic)
        with reading(draft):
            _Question(draft, Markup(draft, find), decimal_mark).read(source)
        yield draft


class _Question:
    def __init__(self, draft: Draft, markup: Markup, decimal_mark: str | None) -> None:
        self._draft, self._markup, self._decimal_mark = draft, markup, decimal_mark
        self._form = "auto"

    def read(self, source: str) -> None:
        draft = self._draft
        before, opening, rest = source.partition("{")
        answers, closing, after = rest.partition("}")
        if not opening and "}" not in source:
            raise LeftOut(Reason.NO_QUESTION)
        if not closing:
            raise LeftOut(Reason.INCOMPLETE, "pair of braces, or has an empty line between them")
        if re.search(r"\{\s*[=~#]", after):
            raise LeftOut(Reason.INCOMPLETE, "empty line before the next question, which is left out with it")
        before, self._form = self._text(before, strip=False)
        answers, general = answers.rsplit("####", 1) if "####" in answers else (answers, "")
        box = self._box(answers.strip())
        slot, later, draft.blocks = draft.box(box), draft.blocks, []
        if after.strip():
            draft.add(self._markup.blocks(before + slot + after.translate(_RESTORED), self._form))
        else:
            draft.add(self._markup.blocks(before, self._form))
            later.append(Block("text", slot))
        draft.blocks += later
        draft.add(self._markup.blocks(*self._text(general)), crib=True)

    def _text(self, written: str, *, strip: bool = True) -> tuple[str, str]:
        """A text, and the form that it names for itself or takes from the question."""
        found = re.match(r"\s*\[(html|markdown|plain|moodle)\]", written)
        text = written[found.end() if found else 0 :].translate(_RESTORED)
        return text.strip() if strip else text, _FORMS[found[1]] if found else self._form

    def _line(self, written: str) -> str:
        return self._markup.line(*self._text(written))

    def _box(self, answers: str) -> Box:
        if not answers:
            return ProseBox(1)
        if answers.startswith("#"):
            return self._numerical(answers[1:])
        if "~" in answers:
            return self._choice(answers)
        if "=" in answers and "->" in answers:
            pairs = (entry.partition("->") for entry in answers.split("=") if entry.strip())
            return MatchBox(
                1,
                [(self._line(stem), escaped(plain_text(self._text(option)[0]))) for stem, _, option in pairs],
            )
        verdict, if_wrong, if_right, *_ = (*answers.split("#", 2), "", "")
        if (truth := _TRUTHS.get(verdict.strip())) is not None:
            options = [
                Option(word, float(is_right), self._line(if_right if is_right else if_wrong))
                for word, is_right in (("true", truth), ("false", not truth))
            ]
            return choice_box(self._draft, 1, options)
        entries = (self._entry(entry, 1) for entry in answers.split("=") if entry.strip())
        words = [Option(self._text(text)[0], share, told) for text, share, told in entries]
        return word_box(self._draft, 1, words)

    def _entry(self, written: str, share: float) -> tuple[str, float, str]:
        """An answer as written, its share of the marks, and its feedback."""
        if stated := _SHARE.match(written):
            written, share = written[stated.end() :], read_number(stated[1], ",") / 100
        text, _, told = written.partition("#")
        return text.strip(), share, self._line(told)

    def _choice(self, answers: str) -> Box:
        options = []
        for entry in filter(None, map(str.strip, answers.replace("=", "~=").split("~"))):
            text, share, told = self._entry(entry.removeprefix("="), entry.startswith("="))
            options.append(self._markup.option(*self._text(text), share, told))
        if sum(option.share >= 1 for option in options) > 1 and re.search(r"~[^~=\n]*\w ?= ?\w", answers):
            self._draft.lose(Reason.BARE_EQUALS)
        return choice_box(self._draft, 1, options, several="=" not in answers, shuffle=True)

    def _numerical(self, answers: str) -> Box:
        answers, _, otherwise = answers.partition("~")
        responses = []
        for entry in filter(str.strip, answers.split("=")):
            text, share, told = self._entry(entry, 1)
            if ".." in text:
                low, high = (read_number(end, self._decimal_mark) for end in text.split("..", 1))
                value, reach = (low + high) / 2, (high - low) / 2
            else:
                key, _, distance = text.partition(":")
                value, reach = (read_number(part, self._decimal_mark) for part in (key, distance or "0"))
            responses.append(Response(number(value), share, number(reach), feedback=told))
        responses.append(Response(None, 0, feedback=self._entry(otherwise, 0)[2]))
        return NumberBox(1, responses)
