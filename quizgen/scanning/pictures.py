"""The kept picture of each scanned page, in ``scans/``, and the crops that are cut from it.

A crop is not stored. Its name says which page it is of, and which part.
"""

import re
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING

from quizgen.errors import QuizgenError
from quizgen.files.atomic import write_whole
from quizgen.scanning.sheet_layout import Box
from quizgen.store.folder import Folder

if TYPE_CHECKING:
    from PIL.Image import Image

_NAME = re.compile(r"scan-([0-9a-f]{16})(?:-([0-9]{1,4})-([0-9]{1,4})-([0-9]{1,4})-([0-9]{1,4}))?\.jpg")


def crop_name(page: str, box: Box | None = None) -> str:
    return "-".join(["scan", page, *map(str, box or ())]) + ".jpg"


def whole_page(name: str) -> str:
    return crop_name(name.removesuffix(".jpg").split("-")[1])


def page_file(folder: Folder, page: str) -> Path:
    return folder.path / "scans" / f"{page}.jpg"


def keep_page(folder: Folder, page: str, picture: "Image") -> None:
    write_whole(page_file(folder, page), _jpeg(picture), private=True)


def open_page(folder: Folder, page: str) -> "Image":
    from PIL import Image

    try:
        with Image.open(path := page_file(folder, page)) as picture:
            return picture.convert("L")
    except OSError as error:
        raise QuizgenError(f"{path}: missing or damaged. Restore it, or scan the same file again.") from error


def crops(folder: Folder, names: list[str]) -> dict[str, bytes]:
    """Each crop as a JPEG. One whose page is no longer in the folder is left out."""
    pages: dict[str, Image] = {}
    found = {}
    for name in names:
        if (parts := _NAME.fullmatch(name)) and page_file(folder, parts[1]).is_file():
            picture = pages.get(parts[1]) or pages.setdefault(parts[1], open_page(folder, parts[1]))
            if parts[2]:
                box = Box(*map(int, parts.groups()[1:]))
                if not (box.left < box.right <= picture.width and box.top < box.bottom <= picture.height):
                    continue
                picture = picture.crop(box)
            found[name] = _jpeg(picture)
    return found


def _jpeg(picture: "Image") -> bytes:
    picture.save(content := BytesIO(), "JPEG", quality=70)
    return content.getvalue()
