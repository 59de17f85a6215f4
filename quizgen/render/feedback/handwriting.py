"""A crop of scanned handwriting, as a figure."""

from base64 import b64encode
from io import BytesIO

from quizgen.question.blocks import Figure
from quizgen.question.text import Text

_POINTS_A_PIXEL = 0.4
"""About seven tenths of life size, at which a row of an answer sheet fits the text."""


def handwriting_figure(jpeg: bytes, label: str) -> Figure:
    from PIL import Image

    with Image.open(BytesIO(jpeg)) as picture:
        width, height = (side * _POINTS_A_PIXEL for side in picture.size)
    size = f'width="{width}" height="{height}"'
    image = f'<image {size} href="data:image/jpeg;base64,{b64encode(jpeg).decode()}"/>'
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{image}</svg>'
    return Figure(svg, f"Your handwriting for {label}", width, height, Text(""), crib_only=True)
