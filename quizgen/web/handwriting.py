"""Scanned handwriting within a page. Each crop travels in the page, so it needs no address of its own."""

from base64 import b64encode
from collections.abc import Iterable

from quizgen.scanning.pictures import crops
from quizgen.web.context import served_exam


def scanned(names: Iterable[str]) -> dict[str, str]:
    """For each name that is a crop's, the source of its picture."""
    found = crops(served_exam().folder, list(names))
    return {name: f"data:image/jpeg;base64,{b64encode(jpeg).decode()}" for name, jpeg in found.items()}
