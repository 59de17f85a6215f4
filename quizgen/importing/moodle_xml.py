"""The fields of one question in a Moodle XML file."""

import re
from dataclasses import dataclass
from decimal import Decimal
from xml.etree.ElementTree import Element, tostring

from quizgen.importing.answers import marks_of, read_number
from quizgen.importing.draft import Draft, NumberBox
from quizgen.importing.losses import Reason
from quizgen.importing.markup import Markup
from quizgen.importing.pictures import from_base64, leaves_folder
from quizgen.units.conversion import convert

_FORMS = {"html": "html", "markdown": "markdown", "plain_text": "plain", "moodle_auto_format": "auto"}


def field(element: Element, path: str) -> str:
    """The text at ``path``, whether or not it is wrapped in ``<text>``. Bare HTML in it is kept."""
    if (found := element.find(path)) is None:
        return ""
    if (inner := found.find("text")) is None:
        return (found.text or "").strip()
    return ((inner.text or "") + "".join(tostring(child, encoding="unicode") for child in inner)).strip()


def flag(element: Element, path: str, default: bool) -> bool:
    return written.lower() in ("1", "true") if (written := field(element, path)) else default


def share_of(answer: Element) -> float:
    return read_number(answer.get("fraction") or "0", ",") / 100


@dataclass(slots=True)
class MoodleQuestion:
    element: Element
    draft: Draft
    decimal_mark: str | None

    @property
    def marks(self) -> float:
        return marks_of(self.draft, field(self.element, "defaultgrade"))

    def text(self, holder: Element | None) -> tuple[str, str, Markup]:
        """The text that ``holder`` has, its form, and a converter that knows the files beside it."""
        if holder is None:
            return "", "html", Markup(self.draft)
        files = {}
        # Files that are made by scripts often keep a picture beside another of the question's texts.
        for file in (*self.element.iter("file"), *holder.iter("file")):
            path = (file.get("path", "/").strip("/") + "/").lstrip("/") + file.get("name", "")
            if leaves_folder(path):
                self.draft.lose(Reason.PICTURE_OUTSIDE, path)
            else:
                files[path] = file.text or ""
        markup = Markup(self.draft, lambda path: from_base64(files.get(path, "")))
        return field(holder, "."), _FORMS.get(holder.get("format", ""), "auto"), markup

    def blocks(self, path: str) -> list[str]:
        text, form, markup = self.text(self.element.find(path))
        return markup.blocks(text, form)

    def line(self, holder: Element | None) -> str:
        text, form, markup = self.text(holder)
        return markup.line(text, form)

    def give_unit(self, box: NumberBox) -> None:
        """Give a numerical or calculated box the first of the question's units."""
        stated = [(field(unit, "unit_name"), field(unit, "multiplier")) for unit in self.element.iter("unit")]
        if not (units := [(name, read_number(size or "1", ",")) for name, size in stated if name]):
            return
        base = next((name for name, size in units if size == 1), "")
        if not base or re.search(r"[\[\]\\$]", base):
            self.draft.lose(Reason.UNIT_DROPPED, units[0][0])
            return
        box.unit = base
        for name, size in units:
            try:
                agrees = abs(float(convert(Decimal(1), base, name)) / size - 1) < 1e-4
            except (ValueError, ArithmeticError):
                agrees = False
            if not agrees:
                self.draft.lose(Reason.UNIT_UNKNOWN, name)
        penalty = read_number(field(self.element, "unitpenalty") or "0", ",")
        if penalty and field(self.element, "unitgradingtype") in ("1", "2"):
            box.unit_required = True
            self.draft.lose(Reason.UNIT_PENALTY, penalty)
