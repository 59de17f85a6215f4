"""An institution's own cover: checking its PDF, and stamping each page of it where the page is clear."""

import io
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from quizgen import limits
from quizgen.cures import cure
from quizgen.errors import QuizgenError
from quizgen.figures.pictures import PDFIUM_LOCK
from quizgen.render.flow import Call, call

if TYPE_CHECKING:
    import pypdfium2 as pdfium

_SIZES = {"A4": (595, 842), "US Letter": (612, 792), "A3": (842, 1191), "A5": (420, 595)}
_LEEWAY = 6
"""Points by which a cover may differ from the paper's size. It is stretched to fit."""
_STAMP_HEIGHT, _STAMP_LETTER, _STAMP_PADDING = 34, 8, 28
"""Points: the clear space that a stamp needs."""
_TOP, _SIDE, _STRIDE = 20, 30, 6
"""Points: the borders that a printer may leave blank, and the distance between the places that are tried."""
_EDGE = 24
"""The least difference between two neighbouring greys that counts as ink."""


class _Place(NamedTuple):
    """A stamp's place, in points from the top right corner of the page to that of the stamp."""

    right: int
    top: int


def printable_cover(content: bytes, name: str, page: str) -> bytes:
    """Return the cover as a PDF that both engines can place, with any filled-in fields made part of it.

    It is refused, under ``name``, if it is encrypted, damaged, too large, or not of the size ``page``.
    """
    import pypdfium2 as pdfium

    if len(content) > limits.COVER_BYTES:
        raise QuizgenError(
            f"{name}: the cover is over {limits.COVER_BYTES // 10**6} MB. Save a smaller copy."
        )
    if b"%PDF-" not in content[:1024]:
        raise QuizgenError(
            f"{name}: the cover is not a PDF. Open it in its own program, and export it as one."
        )
    damaged = QuizgenError(f"{name}: the cover is damaged. Download or export it again.")
    encrypted = QuizgenError(
        f"{name}: the cover is encrypted. Save a copy with no password or restrictions, or print it to a PDF."
    )
    # A file that was cut short can still open, with some of its ink missing.
    if b"%%EOF" not in content.rstrip(b"\0")[-2048:]:
        raise damaged
    try:
        with PDFIUM_LOCK, pdfium.PdfDocument(content) as cover:
            if pdfium.raw.FPDF_GetSecurityHandlerRevision(cover) != -1:
                raise encrypted
            _expect_size(cover, name, "A4" if page == "a4" else "US Letter")
            return _flattened(cover)
    except pdfium.PdfiumError as error:
        is_locked = error.err_code in (pdfium.raw.FPDF_ERR_PASSWORD, pdfium.raw.FPDF_ERR_SECURITY)
        raise (encrypted if is_locked else damaged) from error


def _expect_size(cover: "pdfium.PdfDocument", name: str, wanted: str) -> None:
    if len(cover) > limits.COVER_PAGES:
        raise QuizgenError(
            f"{name}: the cover has {len(cover)} pages, and the most is {limits.COVER_PAGES}. "
            "Export the cover's pages alone."
        )
    for index in range(len(cover)):
        width, height = cover[index].get_size()
        if (found := _size_name(width, height)) != wanted:
            which = f"page {index + 1} of the cover" if len(cover) > 1 else "the cover"
            size = f"{width * 25.4 / 72:.0f} × {height * 25.4 / 72:.0f} mm"
            other = {"A4": "a4", "US Letter": "letter"}.get(found)
            raise QuizgenError(
                f"{name}: {which} is the wrong size. It is {f'{found} ({size})' if found else size}, and the "
                f"paper is {wanted}. Export it as upright {wanted}"
                + (f", or {cure('change_page', page=other)}." if other else ".")
            )


def _size_name(width: float, height: float) -> str:
    for name, (across, down) in _SIZES.items():
        if max(abs(min(width, height) - across), abs(max(width, height) - down)) <= _LEEWAY:
            return name if width < height else f"{name} landscape"
    return ""


def _flattened(cover: "pdfium.PdfDocument") -> bytes:
    """Return the cover with its form fields and comments drawn on, since neither engine places them."""
    import pypdfium2 as pdfium

    cover.init_forms()
    for page in cover:
        if pdfium.raw.FPDFPage_Flatten(page, pdfium.raw.FLAT_PRINT) == pdfium.raw.FLATTEN_FAIL:
            raise pdfium.PdfiumError("A page cannot be flattened.")
    saved = io.BytesIO()
    with pdfium.PdfDocument.new() as copy:
        copy.import_pages(cover)
        copy.save(saved, version=17)
    return saved.getvalue()


def cover_calls(cover: Path, stamp: str) -> list[Call]:
    """Return each page of a printable cover, stamped with these words."""
    places = _stamp_places(cover.read_bytes(), _STAMP_PADDING + _STAMP_LETTER * len(stamp))
    return [call("owncover", cover, number, *place, stamp) for number, place in enumerate(places, 1)]


@lru_cache(maxsize=8)
def _stamp_places(content: bytes, width: int) -> list[_Place]:
    """Return the clear place on each page that is highest, and then furthest right; or else the clearest."""
    import numpy as np
    import pypdfium2 as pdfium

    with PDFIUM_LOCK, pdfium.PdfDocument(content) as cover:
        pages = [np.array(page.render(grayscale=True).to_pil().convert("L"), dtype=int) for page in cover]
    places = []
    for greys in pages:
        # Edges are counted, not darkness, so that a plain band of colour is as good as white paper.
        steps = np.abs(np.diff(greys, axis=0))[:, 1:] + np.abs(np.diff(greys, axis=1))[1:]
        ink = (steps > _EDGE)[:, ::-1]
        tried = (
            _Place(right, top)
            for top in range(_TOP, len(ink) - _TOP - _STAMP_HEIGHT, _STRIDE)
            for right in range(_SIDE, max(_SIDE + 1, ink.shape[1] - _SIDE - width), 2 * _STRIDE)
        )
        covered = {
            place: np.count_nonzero(
                ink[place.top : place.top + _STAMP_HEIGHT, place.right : place.right + width]
            )
            for place in tried
        }
        right, top = min(covered, key=covered.__getitem__)
        places.append(_Place(right + 4, top + 4))
    return places
