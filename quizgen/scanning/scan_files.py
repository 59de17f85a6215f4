"""The pages of PDFs, TIFFs and photos, as grey pictures."""

import hashlib
import lzma
import shutil
import struct
import warnings
import zlib
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from math import isclose
from pathlib import Path, PurePosixPath
from tempfile import mkdtemp
from zipfile import BadZipFile, ZipFile, ZipInfo

import numpy as np
import pypdfium2 as pdfium
from PIL import Image, ImageOps

from quizgen import limits
from quizgen.errors import QuizgenError
from quizgen.figures.pictures import PDFIUM_LOCK
from quizgen.files.bundles import TABLE_SUFFIXES, is_zip

_FORMATS = ("JPEG", "PNG", "TIFF", "WEBP", "BMP", "PPM", "GIF")
_SUFFIXES = {".pdf", ".jpg", ".jpeg", ".jfif", ".png", ".tif", ".tiff", ".webp", ".bmp", ".gif"}
_SUFFIXES |= {".pnm", ".pbm", ".pgm", ".ppm", ".heic", ".heif"}
_LONG_SIDE = 2340
"""Pixels: A4 at 200 dpi."""
_PAGES_AN_OPENING = 20
"""PDFium keeps every picture that it has loaded until the file is closed."""
_FAULTS = (OSError, ValueError, EOFError, SyntaxError, TypeError, KeyError, struct.error, pdfium.PdfiumError)


class BadPage(QuizgenError):
    """One page of a file cannot be had; the others may."""


@dataclass(frozen=True, slots=True)
class ScanFile:
    path: Path
    pages: int
    digest: str
    is_pdf: bool
    name: str
    """The file's own, after that of any zip that it came in."""

    def page_id(self, index: int) -> str:
        return hashlib.sha256(f"{self.digest} {index}".encode()).hexdigest()[:16]

    def place(self, index: int) -> str:
        return self.name + (f", page {index + 1}" if self.pages > 1 or self.is_pdf else "")


def survey(paths: Sequence[Path], scratch: Path, ours: Collection[Path] = ()) -> list[ScanFile]:
    """Open each file, or each scan in a folder or a zip, so that a wrong one is refused before any work.

    A zip is unpacked into ``scratch``.
    ``ours`` are the files and folders that quizgen wrote, which a search passes over.
    """
    files: list[ScanFile] = []
    for file in (file for path in paths for file in _within(path, ours)):
        if is_zip(file):
            files += [
                _survey(unpacked, f"{file.name}: {name}", f"{file}: {name}")
                for name, unpacked in _unpacked(file, Path(mkdtemp(dir=scratch)))
            ]
        else:
            files.append(_survey(file, file.name, str(file)))
    if (pages := sum(file.pages for file in files)) > limits.SCAN_PAGES:
        raise QuizgenError(
            f"These files hold {pages:,} pages, and one run takes {limits.SCAN_PAGES:,}. Give fewer."
        )
    return files


def _within(path: Path, ours: Collection[Path]) -> list[Path]:
    if not path.is_dir():
        return [path]
    others = {layout.resolve() for layout in ours} - {path.resolve()}
    found = [
        file
        for file in sorted(path.rglob("*"))
        if file.suffix.lower() in _SUFFIXES and not file.name.startswith(".") and file.is_file()
        if others.isdisjoint([file.resolve(), file.resolve().parent])
    ]
    if not found:
        raise QuizgenError(f"{path}: holds no PDFs or pictures. Give the folder that the scans are in.")
    return found


def _scans_in(archive: ZipFile) -> list[ZipInfo]:
    named = ((entry, PurePosixPath(entry.filename.replace("\\", "/"))) for entry in archive.infolist())
    return [
        entry
        for entry, name in named
        if name.suffix.lower() in _SUFFIXES and not name.name.startswith(".") and not entry.is_dir()
    ]


def holds_only_scans(path: Path) -> bool:
    """Say whether this is a zip that has scans in it, and no table of answers."""
    if not is_zip(path):
        return False
    with ZipFile(path) as archive:
        # A copier may add a log, or a page of links.
        tables = tuple(suffix for suffix in TABLE_SUFFIXES if suffix not in (".txt", ".html", ".htm"))
        return bool(_scans_in(archive)) and not any(
            name.lower().endswith(tables) for name in archive.namelist()
        )


def _unpacked(path: Path, scratch: Path) -> Iterator[tuple[str, Path]]:
    """Yield the name of each scan in a zip, and a copy of it. No name in the zip is used on the disk."""
    try:
        with ZipFile(path) as archive:
            if not (entries := sorted(_scans_in(archive), key=lambda entry: entry.filename)):
                raise QuizgenError(f"{path}: holds no PDFs or pictures. Give the zip that the scans are in.")
            if (
                len(entries) > limits.SCAN_PAGES
                or sum(one.file_size for one in entries) > limits.DROPPED_BYTES
            ):
                raise QuizgenError(
                    f"{path}: unpacks to over {limits.SCAN_PAGES:,} files or "
                    f"{limits.DROPPED_BYTES // 10**6:,} MB, which is the limit. Unpack it, and give "
                    "the folder."
                )
            for number, entry in enumerate(entries):
                with archive.open(entry) as packed, (scratch / str(number)).open("wb") as copy:
                    shutil.copyfileobj(packed, copy)
                yield entry.filename[-120:], scratch / str(number)
    except (BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError) as error:
        raise QuizgenError(
            f"{path}: cannot be unpacked. It is damaged or has a password, or the disk is full. Unpack it "
            "yourself, and give the scans in it."
        ) from error


def _survey(path: Path, name: str, shown: str) -> ScanFile:
    try:
        with path.open("rb") as file:
            start = file.read(1024)
            file.seek(0)
            digest = hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise QuizgenError(f"{shown}: cannot be read ({error.strerror}). Check the path.") from error
    if start[4:10] in (b"ftyphe", b"ftypmi"):
        raise QuizgenError(f"{shown}: a HEIC photo, which quizgen cannot open. Export it as JPEG.")
    if start.startswith(b"PK\x03\x04"):
        raise QuizgenError(f"{shown}: an office file or a damaged zip. Give the scans as PDFs or pictures.")
    try:
        if b"%PDF-" in start:
            with PDFIUM_LOCK, pdfium.PdfDocument(path) as document:
                return ScanFile(path, len(document), digest, True, name)
        with _quietly(), Image.open(path, formats=_FORMATS) as image:
            _check_size(*image.size)
            # The further frames of a phone's JPEG are previews and depth maps.
            return ScanFile(
                path, getattr(image, "n_frames", 1) if image.format == "TIFF" else 1, digest, False, name
            )
    except (BadPage, Image.DecompressionBombError) as error:
        raise QuizgenError(f"{shown}: {_too_large()}") from error
    except _FAULTS as error:
        raise QuizgenError(
            f"{shown}: not a PDF, TIFF, JPEG or PNG file, or it is damaged or has a password. Save it again."
        ) from error


@contextmanager
def _quietly() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


def _too_large() -> str:
    return f"the picture has over {limits.SCAN_PIXELS:,} pixels. Scan at 200 or 300 dpi."


def _check_size(width: int, height: int) -> None:
    if width * height > limits.SCAN_PIXELS:
        raise BadPage(_too_large())


class Loader:
    """Gives pages to any number of threads, and keeps the latest file open between them."""

    def __init__(self) -> None:
        self.jbig2: set[str] = set()
        """The files in which that compression was met."""
        self._path: Path | None = None
        self._open: pdfium.PdfDocument | Image.Image | None = None
        self._served = 0

    def close(self) -> None:
        if self._open is not None:
            self._open.close()
        self._path = self._open = None

    def page(self, file: ScanFile, index: int) -> Image.Image:
        try:
            if file.is_pdf or file.pages > 1:
                with PDFIUM_LOCK:
                    image = self._of_many(file, index)
            else:
                with Image.open(file.path, formats=_FORMATS) as opened:
                    opened.draft(
                        "L", (opened.width // 2, opened.height // 2) if max(opened.size) > 5000 else None
                    )
                    image = _square_pixels(ImageOps.exif_transpose(opened))
            grey = _grey(image)
        except (*_FAULTS, Image.DecompressionBombError) as error:
            raise BadPage("the file is damaged there. Scan the page again.") from error
        return grey.reduce(max(1, max(grey.size) // _LONG_SIDE))

    def _of_many(self, file: ScanFile, index: int) -> Image.Image:
        self._served += 1
        if (
            self._open is None
            or self._path != file.path
            or (file.is_pdf and not self._served % _PAGES_AN_OPENING)
        ):
            self.close()
            self._open = (
                pdfium.PdfDocument(file.path) if file.is_pdf else Image.open(file.path, formats=_FORMATS)
            )
            self._path = file.path
        if isinstance(self._open, Image.Image):
            self._open.seek(index)
            _check_size(*self._open.size)
            return _square_pixels(self._open.copy())
        page = self._open[index]
        try:
            for picture in page.get_objects([pdfium.raw.FPDF_PAGEOBJ_IMAGE]):
                _check_size(*picture.get_px_size())
                if "JBIG2Decode" in picture.get_filters():
                    self.jbig2.add(file.name)
            jpeg = _only_jpeg(page)
            bitmap = jpeg.get_bitmap() if jpeg else page.render(_scale(*page.get_size()), grayscale=True)
            image: Image.Image = bitmap.to_pil().copy()
            del bitmap  # while it is still this thread's turn
            return image
        finally:
            page.close()


def _scale(width: float, height: float) -> float:
    """Return the pixels to a point. A page of about A3 size may be a spread, which needs more."""
    longest = max(width, height)
    return _LONG_SIDE * (2**0.5 if 1100 < longest < 1300 else 1) / longest


def _only_jpeg(page: pdfium.PdfPage) -> pdfium.PdfImage | None:
    """Return the JPEG that is all of a page, if it is upright and unstretched.

    Decoding it is far quicker than drawing it.
    """
    only, *others = [*islice(page.get_objects(), 2)] or [None]
    if others or not isinstance(only, pdfium.PdfImage) or only.get_filters()[-1:] != ["DCTDecode"]:
        return None
    wide, turn, shear, high, *_ = only.get_matrix().get()
    width, height = only.get_px_size()
    plain = not (turn or shear or page.get_rotation() or pdfium.raw.FPDFPage_GetAnnotCount(page))
    return (
        only if plain and min(wide, high) > 0 and isclose(wide * height, high * width, rel_tol=0.01) else None
    )


def _square_pixels(image: Image.Image) -> Image.Image:
    """Stretch a picture so that its pixels are square.

    A fax, and some copiers' TIFFs, have half as many lines to the inch as dots.
    """
    across, down = map(float, image.info.get("dpi", (0, 0)))
    if not (down and 1.2 < across / down < 4.2):
        return image
    return _grey(image).resize((image.width, round(image.height * across / down)), Image.Resampling.BILINEAR)


def _grey(image: Image.Image) -> Image.Image:
    if image.mode.startswith(("I", "F")):
        deep = np.asarray(image, np.float32)
        return Image.fromarray((deep.clip(0) * (255 / max(float(deep.max()), 1))).astype(np.uint8))
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    return image.convert("L")
