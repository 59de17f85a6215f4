"""The kinds of file that a candidate can hand in, told apart by their content."""

import re
from io import BytesIO
from zipfile import BadZipFile, ZipFile

MEDIA_TYPES = {
    "png": "image/png",
    "jpg": "image/jpeg",
    "webp": "image/webp",
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "ods": "application/vnd.oasis.opendocument.spreadsheet",
    "csv": "text/csv",
}
SPREADSHEETS = ("xlsx", "ods", "csv")
"""These are only ever downloaded. The server never opens one."""
_OPENINGS = {
    "png": re.compile(rb"\x89PNG\r\n\x1a\n"),
    "jpg": re.compile(rb"\xff\xd8\xff"),
    "webp": re.compile(rb"RIFF....WEBP", re.DOTALL),
    "pdf": re.compile(rb"%PDF-"),
}
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_UTF_16 = (b"\xff\xfe", b"\xfe\xff")


class RefusedUpload(Exception):
    """An upload is refused, with a message that is written for the candidate."""


def suffix_of(content: bytes, given_name: str) -> str:
    """The ending that the file is stored with. Only CSV, which has no signature, goes by its name too."""
    for suffix, opening in _OPENINGS.items():
        if opening.match(content):
            return suffix
    if content.startswith(b"PK") and (suffix := _workbook_suffix(content)):
        return suffix
    if content.startswith(_OLD_OFFICE):
        raise RefusedUpload(
            "It is in an old Office format, or has a password. Save it as plain xlsx or as a PDF."
        )
    is_text = bool(content) and (content.startswith(_UTF_16) or b"\0" not in content)
    if given_name.lower().endswith(".csv") and is_text:
        return "csv"
    raise RefusedUpload(
        "It is not a JPEG, PNG or WebP picture, or a PDF, or a spreadsheet in xlsx, ods or CSV."
    )


def _workbook_suffix(content: bytes) -> str:
    """Return a workbook's suffix. Only the names in the archive are read, so nothing is unpacked."""
    try:
        with ZipFile(BytesIO(content)) as archive:
            names = archive.namelist()
    except (BadZipFile, ValueError, OSError, NotImplementedError):
        raise RefusedUpload("It is damaged. Save it again, and send the new file.") from None
    is_ods = MEDIA_TYPES["ods"].encode() in content[:200]
    if not (is_ods or "xl/workbook.xml" in names):
        return ""
    if any(re.match(r"Basic/|Scripts/|xl/(?:vbaProject|macrosheets/)", name) for name in names):
        raise RefusedUpload("It has macros, which a marker will not run. Save it as xlsx, with no macros.")
    return "ods" if is_ods else "xlsx"
