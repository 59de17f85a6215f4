"""Finding the encoding of a text file."""

import codecs
import re

from quizgen.cures import cure
from quizgen.files.tables.cells import BadTable

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_LATIN = ("cp1252", "mac_roman", "cp850", "cp1250", "cp1254")
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "cp950"]
_SMALL = "àáâãäåæçèéêëíîïñòóôõöøùúüßšžœąćčďęěłńňőřśşťůűźżăğı"
_CAPITAL = "ÀÁÂÄÅÆÇÉÍÑÓÖØÚÜŠŽČŁŚŻŞİ"
# Characters where a name or an answer would have them.
_LIKELY = re.compile(
    rf"(?<=[^\W\d])[{_SMALL}]|(?<![a-z])[{_CAPITAL}](?=[^\W\d])|(?<=[A-Z]{{2}})[{_CAPITAL}]"
    # Turkish ı and ğ have the bytes of ý and ð.
    r"|(?<=[^\W\dyY])ý(?![nz]\b)|(?<=Gu|ur|.[áíóú])ð"
    r"|(?<=[0-9 \[(])[°µ×£€½‰]|(?<=[m0s])[²³](?![a-z])|[’·](?=\w)|–(?=[ 0-9])|\xa0(?![a-z])"
)
_SAMPLE = 200_000
_NOT_TEXT = "is not a table that can be read. Save it as CSV UTF-8 or as xlsx."


def decode(data: bytes, given: str | None = None) -> tuple[str, str]:
    """The text of a file, and a caution if its code page had to be guessed.

    A file that marks its own encoding is believed before the one ``given``.
    """
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _wide(data)
    encoding = marked or given
    guessed = ""
    try:
        try:
            text = data.decode(encoding or "utf-8")
        except UnicodeDecodeError:
            if encoding:
                raise
            guessed = _declared(data) or _code_page(data)
            text = data.decode(guessed, errors="replace")
    except UnicodeDecodeError as error:
        if not marked:
            raise BadTable(
                f"is not in {given} (see byte {error.start:,}). {cure('give_other_encoding')}"
            ) from error
        raise BadTable(f"is damaged at byte {error.start:,}. Save it again as CSV UTF-8.") from error
    text = text.rstrip("\0\x1a")
    if "\0" in text or text.startswith("%PDF-"):
        raise BadTable(_NOT_TEXT)
    # Files that were joined end to end keep a mark at each join.
    return text.replace("\ufeff", ""), _caution(guessed)


def is_encoding(name: str) -> bool:
    """Whether text can be in an encoding of this name."""
    try:
        return bool("a".encode(name)) and codecs.lookup(name).name not in ("idna", "punycode")
    except (LookupError, ValueError):
        return False


def _caution(guessed: str) -> str:
    if guessed == "utf-8":
        return "has a few bytes that are not UTF-8. Each was read as \ufffd, so look for that sign in names."
    return guessed and (
        f"does not say how its letters are encoded, and was read as {guessed}. If names look wrong, "
        + cure("give_encoding")
    )


def _declared(data: bytes) -> str:
    """The encoding that a web page says it has."""
    found = re.match(rb"""(?is)\s*<.{0,2000}?(?:charset|encoding)=["']?([\w-]+)""", data)
    return found[1].decode() if found and is_encoding(found[1].decode()) else ""


def _wide(data: bytes) -> str | None:
    """Return the encoding of UTF-16 text that has no byte-order mark, or None for other text.

    UTF-16 with no mark shows as a zero byte beside each digit and separator.
    """
    head = data[:4000].rstrip(b"\0")
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) * 8 <= len(head) or len(data) % 2:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _code_page(data: bytes) -> str:
    sample = b"\n".join(line for line in data[: 10 * _SAMPLE].splitlines() if not line.isascii())[:_SAMPLE]
    as_utf8 = sample.decode(errors="replace")
    if len(re.findall(r"[^\x00-\x7f\ufffd]", as_utf8)) >= max(1, 2 * as_utf8.count("\ufffd")):
        # A few stray bytes in UTF-8, as when two files are joined.
        return "utf-8"
    high = len(re.findall(rb"[\x80-\xff]", sample))
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample)))
    if in_runs * 2 > high:
        from charset_normalizer import from_bytes

        if best := from_bytes(sample, cp_isolation=_OTHER_SCRIPTS).best():
            return best.encoding
    # Statistical detectors need more than the few accents of a class list.
    return max(_LATIN, key=lambda page: len(_LIKELY.findall(sample.decode(page, errors="replace"))))
