"""The pages of PDFs, TIFFs and photos, as grey pictures."""

import hashlib
import struct
import warnings
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from math import isclose
from pathlib import Path

import numpy as np
import pypdfium2 as pdfium
from PIL import Image, ImageOps

from quizgen import limits
from quizgen.errors import QuizgenError
from quizgen.figures.pictures import PDFIUM_LOCK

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

    def page_id(self, index: int) -> str:
        return hashlib.sha256(f"{self.digest} {index}".encode()).hexdigest()[:16]

    def place(self, index: int) -> str:
        return self.path.name + (f", page {index + 1}" if self.pages > 1 or self.is_pdf else "")


def survey(paths: Sequence[Path], ours: Collection[Path] = ()) -> list[ScanFile]:
    """Open each file, or each picture and PDF in a folder, so that a wrong one is refused before any work.

    ``ours`` are the files and folders that quizgen wrote, which a search passes over.
    """
    files = [_survey(file) for path in paths for file in _within(path, ours)]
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


def _survey(path: Path) -> ScanFile:
    try:
        with path.open("rb") as file:
            start = file.read(1024)
            file.seek(0)
            digest = hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise QuizgenError(f"{path}: cannot be read ({error.strerror}). Check the path.") from error
    if start[4:10] in (b"ftyphe", b"ftypmi"):
        raise QuizgenError(f"{path}: a HEIC photo, which quizgen cannot open. Export it as JPEG.")
    if start.startswith(b"PK\x03\x04"):
        raise QuizgenError(f"{path}: a ZIP archive or an office file. Unpack it, and give the scans in it.")
    try:
        if b"%PDF-" in start:
            with PDFIUM_LOCK, pdfium.PdfDocument(path) as document:
                return ScanFile(path, len(document), digest, True)
        with _quietly(), Image.open(path, formats=_FORMATS) as image:
            _check_size(*image.size)
            # The further frames of a phone's JPEG are previews and depth maps.
            return ScanFile(
                path, getattr(image, "n_frames", 1) if image.format == "TIFF" else 1, digest, False
            )
    except (BadPage, Image.DecompressionBombError) as error:
        raise QuizgenError(f"{path}: {_too_large()}") from error
    except _FAULTS as error:
        raise QuizgenError(
            f"{path}: not a PDF, TIFF, JPEG or PNG file, or it is damaged or has a password. Save it again."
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
        self.jbig2: set[Path] = set()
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
                    self.jbig2.add(file.path)
            jpeg = _only_jpeg(page)
            bitmap = (
                jpeg.get_bitmap() if jpeg else page.render(_LONG_SIDE / max(page.get_size()), grayscale=True)
            )
            image: Image.Image = bitmap.to_pil().copy()
            del bitmap  # while it is still this thread's turn
            return image
        finally:
            page.close()


def _only_jpeg(page: pdfium.PdfPage) -> pdfium.PdfImage | None:
    """If the page is just that, upright and unstretched. Decoding it is far quicker than drawing it."""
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
    """A fax, and some copiers' TIFFs, have half as many lines to the inch as dots."""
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
