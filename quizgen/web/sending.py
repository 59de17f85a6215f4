"""Files as responses."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile

from flask import Response, abort, request, send_file

from quizgen.store.upload_kinds import SPREADSHEETS
from quizgen.store.work import OnlineWork

_THUMBNAIL, _MOST_PIXELS = (192, 192), 16_000_000
# A browser's own PDF and picture viewers need this much; no script can run.
_VIEWER = (
    "default-src 'none'; img-src 'self'; object-src 'self'; style-src 'unsafe-inline'; frame-ancestors 'none'"
)


def send_bytes(content: bytes, name: str, media_type: str = "application/pdf") -> Response:
    """A file to be seen in the browser."""
    response = send_file(BytesIO(content), media_type, download_name=name)
    response.headers.update({"Cache-Control": "no-store", "Content-Security-Policy": _VIEWER})
    return response


def send_upload(work: OnlineWork, name: str) -> Response:
    upload = next((upload for upload in work.uploads() if upload.name == name), None) or abort(404)
    if "thumbnail" in request.args and upload.media_type.startswith("image/"):
        return Response(_thumbnail(work.content(upload)), mimetype=upload.media_type)
    number = work.uploads(upload.item).index(upload) + 1
    suffix = Path(name).suffix
    response = send_bytes(work.content(upload), f"{upload.item} file {number}{suffix}", upload.media_type)
    if suffix[1:] in SPREADSHEETS:
        response.headers["Content-Disposition"] = response.headers["Content-Disposition"].replace(
            "inline", "attachment", 1
        )
    return response


def _thumbnail(content: bytes) -> Iterator[bytes]:
    """Yield a small copy of a picture, or the picture itself if it is damaged or vast.

    A generator runs after the view has returned, so other candidates' saves do not wait for it.
    """
    from PIL import Image, ImageOps

    with suppress(OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        picture = Image.open(BytesIO(content), formats=("JPEG", "PNG", "WEBP"))
        picture.draft(None, _THUMBNAIL)
        if picture.width * picture.height <= _MOST_PIXELS:
            picture.thumbnail(_THUMBNAIL)
            ImageOps.exif_transpose(picture).save(small := BytesIO(), picture.format)
            content = small.getvalue()
    yield content


def send_written(name: str, write: Callable[[Path], object]) -> Response:
    """What ``write`` puts at the path it is given, as a download."""
    with TemporaryDirectory() as scratch:
        write(path := Path(scratch, name))
        # The response outlives the folder, and a backup can be too large to hold in memory.
        kept = TemporaryFile()  # noqa: SIM115
        with path.open("rb") as written:
            shutil.copyfileobj(written, kept)
    kept.seek(0)
    response = send_file(kept, as_attachment=True, download_name=name)
    response.headers["Cache-Control"] = "no-store"
    return response
