"""Finding a source's pictures in the file that holds them. Nothing is fetched."""

import binascii
import io
import re
from base64 import b64decode
from collections.abc import Callable
from functools import lru_cache
from hashlib import blake2b
from pathlib import PurePosixPath
from urllib.parse import unquote, unquote_to_bytes

from quizgen import limits
from quizgen.figures.pictures import picture_of
from quizgen.importing.draft import Draft
from quizgen.importing.losses import Reason

FOLDER = "pictures"
Finder = Callable[[str], bytes | None]
"""Gives the content of the file at a path, if the source has one."""

_ROOTS = re.compile(r"^(?:@@PLUGINFILE@@|\$IMS[-_]CC[-_]FILEBASE\$)/*")


def leaves_folder(path: str) -> bool:
    """
    >>> [leaves_folder(path) for path in ("a/b.png", "a/../../b.png", "/etc/b.png", "C:\\\\b.png")]
    [False, True, True, True]
    """
    return bool(re.match(r"[/\\~]|[A-Za-z]:", path)) or ".." in re.split(r"[/\\]", path)


def take_picture(draft: Draft, address: str, find: Finder) -> str:
    """Keep the picture at ``address`` with the draft, and give its path; or note the loss, and give ''."""
    address = address.strip()
    path = _ROOTS.sub("", unquote(address.partition("?")[0]))
    if address.startswith("data:"):
        path, content = "picture", _embedded(address)
    elif re.match(r"(?:[a-zA-Z][\w+.-]+:)?//|/courses/", address):
        draft.lose(Reason.PICTURE_REMOTE, address)
        return ""
    elif leaves_folder(path):
        draft.lose(Reason.PICTURE_OUTSIDE, path)
        return ""
    else:
        content = find(path)
    if not content:
        draft.lose(Reason.PICTURE_MISSING, path)
        return ""
    try:
        content, suffix = _printable(content)
    except ValueError as error:
        draft.lose(Reason.PICTURE_UNUSABLE, path, str(error))
        return ""
    stem = "-".join(re.findall("[a-z0-9]+", PurePosixPath(path).stem.lower()))[:30] or "picture"
    # The digest keeps apart pictures of one name, and makes one file of a picture that is used often.
    stored = f"{FOLDER}/{stem}-{blake2b(content, digest_size=5).hexdigest()}{suffix}"
    draft.pictures[stored] = content
    return stored


def from_base64(text: str) -> bytes | None:
    try:
        return b64decode(text + "==")
    except (binascii.Error, ValueError):
        return None


def _embedded(address: str) -> bytes | None:
    kind, _, data = address.partition(",")
    return from_base64(unquote(data)) if kind.endswith("base64") else unquote_to_bytes(data)


@lru_cache(maxsize=8)
def _printable(content: bytes) -> tuple[bytes, str]:
    """The picture as a PNG, JPEG or SVG, with its suffix. Raises ``ValueError`` with words for its name."""
    if len(content) > limits.PICTURE_BYTES:
        raise ValueError(f"is over {limits.PICTURE_BYTES:,} bytes. Save a smaller copy.")
    if content.startswith(b"\xff\xd8"):
        suffix = ".jpg"
    elif content.lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"<"):
        suffix = ".svg"
    else:
        suffix, content = ".png", content if content.startswith(b"\x89PNG") else _as_png(content)
    picture_of(content)
    return content, suffix


def _as_png(content: bytes) -> bytes:
    from PIL import Image

    saved = io.BytesIO()
    try:
        if content.startswith(b"%PDF"):
            import pypdfium2

            page = pypdfium2.PdfDocument(content)[0]
            scale = min(3, 2000 / max(page.get_size()))
            page.render(scale=scale).to_pil().save(saved, "png", dpi=(72 * scale, 72 * scale))
        else:
            # Other formats, such as EPS, would be handed to another program to run.
            image = Image.open(io.BytesIO(content), formats=("GIF", "BMP", "WEBP", "TIFF"))
            if image.width * image.height > limits.PICTURE_PIXELS:
                raise Image.DecompressionBombError
            image.convert("RGBA").save(saved, "png")
    except (OSError, RuntimeError, SyntaxError, Image.DecompressionBombError) as error:
        raise ValueError("cannot be read. Save it as a PNG, and put it in place of the note.") from error
    return saved.getvalue()
