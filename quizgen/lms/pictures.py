"""Pictures as files for an LMS: a JPEG stays one, and all else becomes a PNG."""

import re
from base64 import b64decode
from hashlib import sha256
from html import escape, unescape
from io import BytesIO

from quizgen.question.blocks import Figure
from quizgen.question.text import Text
from quizgen.render.typst.pdf import figure_png

_PIXELS_PER_POINT = 1.6
"""A figure's lettering is then about as large as the text beside it."""
_CSS_PIXELS_PER_POINT = 4 / 3
_SHARPNESS = 2
"""A photograph keeps up to this many pixels for each that it is shown at."""
_ADDRESS = re.compile(r"data:image/(?P<kind>png|jpeg|svg\+xml);base64,(?P<content>[\w+/=]+)")
_IN_TEXT = re.compile(r'<img [^>]*?src="(data:[^"]+)" alt="([^"]*)" width="(\d+)" height="(\d+)">')


class Pictures:
    """An export's picture files, each made once however many copies show it.

    ``folder`` is where the LMS finds them.
    """

    def __init__(self, folder: str) -> None:
        self.files: dict[str, bytes] = {}
        self._folder = folder

    def used_in(self, html: str) -> dict[str, bytes]:
        return {name: content for name, content in self.files.items() if f"{self._folder}/{name}" in html}

    def tag(self, figure: Figure) -> str:
        found = _ADDRESS.fullmatch(figure.address)
        kind = found["kind"] if found else "svg+xml"
        width = max(1, round(figure.width * _PIXELS_PER_POINT))
        digest = sha256(f"{width} {figure.address or figure.svg}".encode()).hexdigest()[:16]
        name = f"{digest}.{'jpg' if kind == 'jpeg' else 'png'}"
        if name not in self.files:
            if found and kind != "svg+xml":
                self.files[name] = _shrunk(b64decode(found["content"]), kind, width * _SHARPNESS)
            else:
                self.files[name] = figure_png(figure, ppi=round(72 * _PIXELS_PER_POINT))
        return (
            f'<img src="{self._folder}/{name}" alt="{escape(figure.alt)}" '
            f'width="{width}" style="max-width:100%;height:auto">'
        )

    def taken_out(self, html: str) -> str:
        """``html`` with files for the pictures that its text holds, which would overfill a Canvas item."""

        def filed(image: re.Match[str]) -> str:
            address, alt, *pixels = image.groups()
            is_svg = address.startswith("data:image/svg")
            svg = b64decode(address.partition(",")[2]).decode() if is_svg else ""
            width, height = (max(1, int(side)) / _CSS_PIXELS_PER_POINT for side in pixels)
            return self.tag(Figure(svg, unescape(alt), width, height, Text(""), address=address))

        return _IN_TEXT.sub(filed, html)


def _shrunk(content: bytes, kind: str, widest: int) -> bytes:
    from PIL import Image

    with Image.open(BytesIO(content)) as image:
        if image.width <= widest:
            return content
        image.thumbnail((widest, image.height))
        image.save(saved := BytesIO(), kind, quality=85)
    return saved.getvalue()
