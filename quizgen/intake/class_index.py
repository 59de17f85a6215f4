"""Finding the candidate that a cell or a file's name refers to."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from pathlib import PurePath
from urllib.parse import unquote

from quizgen.assessment.candidate import Candidate, participant_number

_MOODLE = re.compile(r"(.+?)_(?P<number>[0-9]+)_assignsubmission_[a-z]+_?(?P<rest>.*)")
_BRIGHTSPACE = re.compile(r"[0-9]+-[0-9]+ - (.+?) - (?:.*? - (?P<rest>.*)|.*)")
_CANVAS = re.compile(r"([^\W\d_]+)_(?:LATE_|late_)?[0-9]+_[0-9]+_(?P<rest>.*)")
_BLACKBOARD = re.compile(r".+?_([^_]+)_[^\W\d_]+_[0-9]{4}(?:-[0-9]{2}){5}_?(?P<rest>.*)")
_KEYS: dict[str, Callable[[Candidate], str]] = {
    "folded": lambda one: _fold(one.id),
    "numbers": lambda one: _number(_fold(one.id)),
    "exam_numbers": lambda one: _fold(one.exam_number),
    "emails": lambda one: _fold(one.email),
    "logins": lambda one: "" if one.email else _fold(one.id),
    "names": lambda one: " ".join(sorted(_words(one.name))),
    "participants": lambda one: one.participant_number,
    "local_parts": lambda one: _fold(one.email).partition("@")[0],
    "surnames_first": lambda one: _surname_first(one.name),
}


class ClassIndex:
    """The class, indexed by every way of naming its members."""

    def __init__(self, candidates: Sequence[Candidate], former: Mapping[str, str] | None = None) -> None:
        """``former`` gives the present ID for each one that a rename has replaced."""
        self._former = former or {}
        self._candidates = candidates
        self._ids = {candidate.id for candidate in candidates}
        self._indexes: dict[str, dict[str, set[str]]] = {}

    def _with(self, key: str, text: str) -> set[str]:
        """The IDs of those whose ``key`` is ``text``. An index is built when it is first needed."""
        if not text:
            return set()
        if key not in self._indexes:
            index = self._indexes[key] = {}
            for candidate in self._candidates:
                index.setdefault(_KEYS[key](candidate), set()).add(candidate.id)
        return self._indexes[key].get(text, set())

    def find(self, text: str) -> str | None:
        """Return the ID of the candidate whom a text names.

        An exact ID is tried first; then, where only one fits, case, lost zeros, exam number, email or name.
        """
        text = text.strip()
        if text in self._ids:
            return text
        if text in self._former:
            return self._former[text]
        folded = _fold(text)
        return _only(
            self._with("folded", folded)
            or self._with("numbers", _number(folded))
            or self._with("exam_numbers", folded)
            or self._with("emails", folded)
            or (self._with("logins", folded.partition("@")[0]) if "@" in folded else None)
            or self._named(text)
            or self._with("participants", participant_number(text))
            or {
                now
                for was, now in self._former.items()
                if _number(folded) and _number(was) == _number(folded)
            }
        )

    def find_name(self, name: str) -> str | None:
        """Return the ID of the one candidate who has this name, in any order of its words."""
        return _only(self._named(name))

    def is_name(self, name: str) -> bool:
        """Whether anyone has this name, even if two do."""
        return bool(self._named(name))

    def find_file(self, path: PurePath) -> str | None:
        """By a file's own name or its folder's, as a student or an LMS writes them."""
        parts = (path.stem, *reversed(path.parts[:-1]))
        # The LMS's part of a name is trusted before the student's, and its serial numbers are not IDs.
        for part in parts:
            for pattern in (_MOODLE, _BRIGHTSPACE, _CANVAS, _BLACKBOARD):
                if lms := pattern.fullmatch(part):
                    return self._by_lms(lms[1], lms.groupdict().get("number", ""), lms["rest"] or path.stem)
        for part in parts:
            if found := self.find(part) or self.find(unquote(part)):
                return found
        return next(filter(None, map(self._within, parts)), None)

    def _by_lms(self, name: str, participant: str, own_name: str) -> str | None:
        named = self._named(name) or self._with("surnames_first", "".join(_words(name)))
        numbered = self._with("participants", participant)
        if found := _only(numbered & named if named else numbered) or self.find(name) or _only(named):
            return found
        found = _only(self._with("local_parts", _fold(name))) or self._within(name) or self._within(own_name)
        # Of two students with one name, the file's own name can say which. It cannot name a third.
        return found if not named or found in named else None

    def _within(self, name: str) -> str | None:
        name = re.sub(r" ?\([0-9]+\)$", "", name)
        words = {name, *re.split(r"[\s_]+", name), *re.split(r"[\W_]+", name)}
        # A word as short as the 2 of "answers 2" is more likely a version than an ID.
        ids = {id_ for word in words if len(word) > 2 for id_ in self._with("folded", _fold(word))}
        return _only(ids & words or ids) or self.find_name(name)

    def _named(self, name: str) -> set[str] | None:
        return self._with("names", " ".join(sorted(_words(name))))


def _only(ids: set[str] | None) -> str | None:
    return next(iter(ids)) if ids and len(ids) == 1 else None


def _fold(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold().removeprefix("#")


def _number(text: str) -> str:
    """An ID of digits as a spreadsheet leaves it: 007, '007, 7 and 7.0 are all 7."""
    digits = re.fullmatch(r"'?([0-9]+)(?:[.,]00?)?", text)
    return (digits[1].lstrip("0") or "0") if digits else ""


def _words(name: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", name.casefold())
    return re.findall(r"[^\W_]+", re.sub("[\u0300-\u036f'’]", "", letters))


def _surname_first(name: str) -> str:
    """A name as Canvas puts it in a file's name."""
    words = _words(name)
    return "".join(words if "," in name else words[-1:] + words[:-1])
