"""Printing some blocks, and reading a printed paper's layout back from its PDF."""

import re
from typing import NamedTuple

import pypdfium2 as pdfium

from quizgen.render.documents import Document
from quizgen.render.fitting import Sheet
from quizgen.render.flow import call, page_calls
from quizgen.render.typst.pdf import document_pdf

BLANK = "This page is intentionally left blank."
_TOP, _BOTTOM = 64, 72


def plain_document(title, subtitle, blocks, paper=None):
    return Document(
        Sheet.of(paper), title, [[call("masthead", title, subtitle), *page_calls(blocks)]], subtitle
    )


def blocks_pdf(title, subtitle, blocks, paper=None):
    return document_pdf(plain_document(title, subtitle, blocks, paper))


class Leaf(NamedTuple):
    number: int
    lines: list[str]
    """Without the footer."""
    filled: float
    """How far down its text area the ink reaches, from 0 to 1."""


def leaves(pdf, top=_TOP, bottom=_BOTTOM):
    found = []
    with pdfium.PdfDocument(pdf) as document:
        for number, page in enumerate(document, 1):
            text = page.get_textpage().get_text_bounded(bottom=bottom - 10)
            rows = page.render(scale=0.25, crop=(0, bottom - 4, 0, top), grayscale=True).to_numpy()
            (inked,) = (rows.reshape(len(rows), -1).min(axis=1) < 250).nonzero()
            lines = [" ".join(line.split()) for line in text.splitlines() if line.strip()]
            found.append(Leaf(number, lines, (inked[-1] + 1) / len(rows) if len(inked) else 0))
    return found


def faults(pdf, titles):
    """What an examiner would object to, in a paper whose questions have these titles."""
    pages, found = leaves(pdf), []
    for number, title in enumerate(titles, 1):
        opening = f"{number}{title}".replace(" ", "")[:15]
        start = next(p.number for p in pages if any(x.replace(" ", "").startswith(opening) for x in p.lines))
        label = re.compile(rf"(?<![\w.]){number}\([a-z]\)")
        boxes = [page.number for page in pages if label.search("\n".join(page.lines))]
        if any(page // 2 != start // 2 for page in boxes):
            found.append(f"question {number} has a box overleaf")
        if re.search(r"\[[\d.]+ marks?\]$", pages[start - 1].lines[-1]):
            found.append(f"question {number} leaves its heading behind")
    end = next(page for page in pages if "END OF PAPER" in page.lines)
    if len(end.lines) == 1:
        found.append("END OF PAPER stands alone")
    found += [f"page {page.number} is empty" for page in pages if not page.filled]
    sheet = pages[end.number :] if len(pages) > end.number + 1 else []
    return found + [f"data page {p.number} is half empty" for p in sheet if p.filled < 0.55]
