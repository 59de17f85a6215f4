"""What a document says, apart from how it is set.

The release's text is cut into passages at its furniture: the cover, labels, marks and form controls. Each
passage must come, in order, in today's text. Whitespace, page breaks, running heads and the order in which a
typesetter emits a symbol's scripts are ignored. New words between passages count as a change, unless they
recur as furniture does.
"""

import re
import unicodedata
from collections import Counter
from html.parser import HTMLParser
from itertools import accumulate

import pypdfium2

_LABEL = r"\b\d+\([a-z]\)(?:\([ivx]+\))?"
_MARKS = r"\[[\d.]+(?: of [\d.]+)?(?:\s+marks?[^\]]*)?\]"
_FURNITURE = re.compile(rf"({_LABEL}|{_MARKS}|⟦[^⟧]*⟧|(?:Figure|Table) \d+\.\d+|END OF PAPER)")
# Add to these when a new layout prints words of its own only once or twice.
_LAYOUT_WORDS = {
    "this",
    "page",
    "is",
    "intentionally",
    "left",
    "blank",
    "turn",
    "over",
    "continued",
    "degrees",
}
_RECURS = 3
_REACH = 12
"""How many characters a typesetter may take to get back in step, as over the limits of a sum."""
_SAME = str.maketrans(
    # PDFium gives one of the first two for a hyphen that ends a line.
    "\ufffe\x02−–‐∗⋅·∕⁄ʹ'’∆⩽⩾∑◦∘",
    "-----*××//′′′Δ≤≥Σ°°",
    # Brackets and roots that stretch, bullets and tick boxes may be drawn in pieces, or not as text at all.
    "()[]{}|∣√⎛⎜⎝⎞⎟⎠⎡⎢⎣⎤⎥⎦•□☐",
)


def pdf_text(path):
    """The text, with a form feed between pages."""
    pages = pypdfium2.PdfDocument(path.read_bytes())
    return "\f".join(page.get_textpage().get_text_range().replace("\r\n", "\n") for page in pages)


class _Visible(HTMLParser):
    _VOID = ("br", "hr", "img", "input", "link", "meta", "wbr")
    _UNSEEN = ("head", "script", "style", "title", "desc", "annotation", "template")
    _CONTROLS = frozenset({"answer", "spread", "marks", "primary"})

    def __init__(self):
        super().__init__()
        self.text, self.open = [], []

    def handle_starttag(self, tag, attrs):
        if tag in self._VOID:
            return
        attrs = dict(attrs)
        classes = (attrs.get("class") or "").split()
        unseen = tag in self._UNSEEN or "hidden" in attrs or "unseen" in classes
        control = bool(self._CONTROLS.intersection(classes)) and not any(each for _, each in self.open)
        self.open.append((unseen, control))
        self.text.append("⟦" * control + ("\n" if tag in ("p", "div", "li", "tr") else " "))

    def handle_endtag(self, tag):
        if tag not in self._VOID:
            self.text.append("⟧" if self.open.pop()[1] else " ")

    def handle_data(self, data):
        if not any(unseen for unseen, _ in self.open):
            self.text.append(data)


def visible_text(html):
    """What a browser shows, with the controls between ⟦ and ⟧."""
    parser = _Visible()
    parser.feed(html)
    return re.sub(r" *\n\s*", "\n", re.sub(" +", " ", "".join(parser.text)))


def _without_running_heads(text):
    pages = [[line for line in page.splitlines() if line.strip()] for page in text.split("\f")]
    for edge in (0, 0, -1, -1, -1) if len(pages) > 2 else ():
        shapes = [re.sub(r"\d+", "#", page[edge]).strip() if page else None for page in pages]
        for page, shape in zip(pages, shapes, strict=True):
            if shape and shapes.count(shape) > len(pages) / 2:
                del page[edge]
    return "\n".join(line for page in pages for line in page)


def _plain(text):
    text = unicodedata.normalize("NFKC", text.translate(_SAME)).translate(_SAME)
    return "".join(c for c in text if c.isspace() or unicodedata.category(c)[0] not in "CM")


def _squashed(text):
    return "".join(_plain(text).split())


def _terms(text):
    """Words and numbers of more than one character. Letters set as maths are not among them."""
    return re.findall(r"[A-Za-z]{2,}|[0-9]+\.[0-9]+|[0-9]{2,}", text)


def _sums(text):
    """Running totals, in which the same characters in any order add up to the same."""
    return [0, *accumulate(hash(character) for character in text)]


class _Text:
    def __init__(self, text):
        self.plain = _plain(text)
        self.places = [place for place, character in enumerate(self.plain) if not character.isspace()]
        self.letters = "".join(self.plain.split())
        self.sums = _sums(self.letters)

    def between(self, start, end):
        return self.plain[self.places[start] : self.places[end - 1] + 1] if start < end else ""

    def find(self, passage, start):
        own = _sums(_squashed(passage))
        size = len(own) - 1
        for at in range(start, len(self.letters) - size + 1):
            if self.sums[at + size] - self.sums[at] != own[-1]:
                continue
            steps = "".join("=" if self.sums[at + n] - self.sums[at] == own[n] else "x" for n in range(size))
            in_order = "".join(f"(?>.*?{re.escape(term)})" for term in _terms(passage))
            if "x" * _REACH not in steps and re.match(in_order, self.letters[at : at + size]):
                return at, at + size
        return None


def _locate(passages, text):
    """The passages that are not in the text, and what lies between those that are."""
    text, place, missing, gaps = _Text(text), None, [], []
    for passage in filter(_squashed, passages):
        if span := text.find(passage, place or 0):
            gaps += [] if place is None else [text.between(place, span[0])]
            place = span[1]
        else:
            missing.append(f"changed or gone: {' '.join(passage.split())}")
    return missing, [*gaps, text.between(place or 0, len(text.letters))]


def changes(released, today):
    """How the questions, working and data sheet of a paper, crib or web page differ from the release's."""
    released = _without_running_heads(released)
    first_question = re.search(r"^(?=1 [A-Z])|(?=⟦\s*Question 1\b)", released, re.MULTILINE).start()
    pieces = _FURNITURE.split(released[first_question:])
    missing, gaps = _locate(pieces[::2], _without_running_heads(today))
    known = _LAYOUT_WORDS.union(_terms(_plain(" ".join(pieces[1::2])).lower()))
    found = [set(_terms(gap.lower())) - known for gap in gaps]
    counts = Counter(term for terms in found for term in terms)
    return missing or [
        f"added: {' '.join(gap.split())}"
        for gap, terms in zip(gaps, found, strict=True)
        if any(counts[term] < _RECURS for term in terms)
    ]


def model_answers(released):
    """Each item's working, answer and band in the release's feedback. A written part's ends at its rubric."""
    pattern = r"^Model answer\n(.*?(?:^Answer:[^\n]*|(?=^Rubric)))"
    return re.findall(pattern, _without_running_heads(released), re.MULTILINE | re.DOTALL)


def changes_in_working(released, today):
    """The model answers that today's feedback lacks. What it says about the marks is free to change."""
    passages = [piece for each in model_answers(released) for piece in _FURNITURE.split(each)[::2]]
    return _locate(passages, _without_running_heads(today))[0]
