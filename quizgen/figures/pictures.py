"""Pictures from files and from matplotlib, each as one SVG that holds all that it needs."""

import io
import threading
from base64 import b64encode
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from quizgen import limits
from quizgen.figures._safe_svg import safe_svg

_LONGEST_SIDE = 2000
"""Pixels: 300 to the inch across a page."""
_PDF_RESOLUTION = 400
"""Pixels to the inch."""
PDFIUM_LOCK = threading.Lock()
"""PDFium can work on only one thread."""


@dataclass(frozen=True, slots=True)
class Picture:
    svg: str
    width: float
    """In points, as is the height."""
    height: float
    address: str
    """A ``data:`` address for a web page."""


def read_picture(path: Path) -> Picture:
    """A PNG, JPEG, SVG or PDF file. Raises ``ValueError`` with words that follow the file's name."""
    try:
        status = path.stat()
        if status.st_size > limits.PICTURE_BYTES:
            raise ValueError(f"is over {limits.PICTURE_BYTES:,} bytes. Save a smaller copy.")
        return _read(path, status.st_mtime_ns, status.st_size)
    except OSError as error:
        raise ValueError(f"cannot be read ({error.strerror}). Check the file.") from error


def matplotlib_picture(figure: Any) -> Picture:
    """Return a matplotlib figure as a picture.

    Its lettering stays text, so that it takes the paper's font and decimal mark.
    """
    import sys

    import matplotlib

    saved = io.BytesIO()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "quizgen"}):
        figure.savefig(saved, format="svg", bbox_inches="tight", dpi=200)
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close(figure)
    return _vector(saved.getvalue())


@lru_cache(maxsize=64)
def _read(path: Path, *_version: int) -> Picture:
    return picture_of(path.read_bytes())


def picture_of(content: bytes) -> Picture:
    """The content of a PNG, JPEG or SVG file. Raises ``ValueError`` as ``read_picture`` does."""
    if content.startswith(b"%PDF"):
        return _raster(_drawn_page(content))
    return _raster(content) if content.startswith((b"\x89PNG", b"\xff\xd8")) else _vector(content)


def _drawn_page(content: bytes) -> bytes:
    """A PDF's one page as a PNG, cut to its ink, and at the size that it has on that page."""
    import pypdfium2 as pdfium
    from PIL import ImageOps

    try:
        with PDFIUM_LOCK, pdfium.PdfDocument(content) as document:
            if len(document) != 1:
                raise ValueError(f"has {len(document)} pages. Save the figure as a PDF of one page.")
            scale = min(_PDF_RESOLUTION / 72, 3 * _LONGEST_SIDE / max(*document[0].get_size(), 1))
            image = document[0].render(scale=scale).to_pil().convert("RGB")
    except pdfium.PdfiumError as error:
        raise ValueError("is damaged, or needs a password. Save it again without one.") from error
    if (ink := ImageOps.invert(image).getbbox()) is None:
        raise ValueError("is blank. Check the file.")
    saved = io.BytesIO()
    ImageOps.expand(image.crop(ink), 4, "white").save(saved, "png", dpi=(72 * scale, 72 * scale))
    return saved.getvalue()


def _vector(content: bytes) -> Picture:
    svg, width, height = safe_svg(content)
    return Picture(svg, width, height, _address("svg+xml", svg.encode()))


def _raster(content: bytes) -> Picture:
    """Save a PNG or JPEG afresh: upright, no larger than print needs, with no notes of time and place."""
    from PIL import Image, ImageOps, JpegImagePlugin, PngImagePlugin

    kind = "png" if content.startswith(b"\x89PNG") else "jpeg"
    saved = io.BytesIO()
    try:
        opened = (PngImagePlugin.PngImageFile if kind == "png" else JpegImagePlugin.JpegImageFile)(
            io.BytesIO(content)
        )
        if opened.width * opened.height > limits.PICTURE_PIXELS:
            raise ValueError(f"has over {limits.PICTURE_PIXELS:,} pixels. Save a smaller copy.")
        points = 72 / max(96, float(opened.info.get("dpi", (96,))[0]))
        image: Image.Image = ImageOps.exif_transpose(opened) or opened
        width, height = image.width * points, image.height * points
        if image.mode.startswith("I"):
            image = image.point(lambda level: level / 256).convert("L")
        image = image.convert("RGBA" if image.has_transparency_data else "L" if image.mode == "L" else "RGB")
        image.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
        image.info.clear()
        image.save(saved, kind, quality=90)
    except (OSError, SyntaxError) as error:
        raise ValueError(f"is damaged ({error}). Save it again.") from error
    address, size = _address(kind, saved.getvalue()), f'width="{width:.2f}" height="{height:.2f}"'
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width:.2f} {height:.2f}">'
        f'<image {size} preserveAspectRatio="none" href="{address}"/></svg>'
    )
    return Picture(svg, width, height, address)


def _address(kind: str, content: bytes) -> str:
    return f"data:image/{kind};base64,{b64encode(content).decode()}"
