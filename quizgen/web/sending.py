"""Files as responses."""

import shutil
from collections.abc import Callable
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile

from flask import Response, abort, send_file

from quizgen.store.upload_kinds import SPREADSHEETS
from quizgen.store.work import OnlineWork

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
    upload = next((each for each in work.uploads() if each.name == name), None) or abort(404)
    number = work.uploads(upload.item).index(upload) + 1
    suffix = Path(name).suffix
    response = send_bytes(work.content(upload), f"{upload.item} file {number}{suffix}", upload.media_type)
    if suffix[1:] in SPREADSHEETS:
        response.headers["Content-Disposition"] = response.headers["Content-Disposition"].replace(
            "inline", "attachment", 1
        )
    return response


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
