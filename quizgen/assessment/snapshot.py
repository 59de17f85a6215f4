"""An exam's copy of some templates, with their helpers, pictures and data."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

from quizgen import limits
from quizgen.files.atomic import write_whole
from quizgen.question.loading.editions import file_digest
from quizgen.question.loading.importing import FROZEN, Tree

Files = Mapping[str, bytes]
"""By a path that starts with the name of a package or of a lecturer's folder."""

_IMPORTABLE = (".py", ".pyc", ".so", ".pyd")


@dataclass(frozen=True, slots=True)
class Snapshot:
    """What ``exam.json`` says of a copy. Anyone can have written it, so it is never a reason to run code."""

    digest: str
    """Of all the files."""
    bundled: bool
    """The templates came with quizgen, so a regrade leaves them at this edition."""
    templates: dict[str, str]
    """The file of each template, by name."""
    files: tuple[str, ...]

    def __post_init__(self) -> None:
        if not re.fullmatch("[0-9a-f]{64}", self.digest) or {*self.templates.values()} - {*self.files}:
            raise ValueError("its list of frozen templates is not whole")
        for file in self.files:
            if not re.fullmatch(r"[\w-]+(/[^./\\:\0][^/\\:\0]*)+", file):
                raise ValueError(f"the file name {file!r} leaves the folder")

    @property
    def has_code(self) -> bool:
        return any(file.endswith(".py") for file in self.files)

    def place(self, exam_folder: Path) -> Path:
        return exam_folder / FROZEN / self.digest[:12]

    def read(self, exam_folder: Path) -> Files | None:
        """The files, unless any is lost or altered, or code has been put among them."""
        place = self.place(exam_folder)
        on_disk = Tree("", place)
        if any(file.endswith(_IMPORTABLE) and file not in self.files for file in on_disk.files()):
            return None
        if not all(on_disk.has(f) and on_disk.size(f) <= limits.FROZEN_FILE_BYTES for f in self.files):
            return None
        files = {file: on_disk.read(file) for file in self.files}
        return files if digest_of(files) == self.digest else None

    def write(self, exam_folder: Path, files: Files) -> None:
        for file, content in files.items():
            path = self.place(exam_folder) / file
            if not path.is_file() or path.read_bytes() != content:
                write_whole(path, content, private=True)


def digest_of(files: Files) -> str:
    return sha256("".join(file_digest(*pair) for pair in sorted(files.items())).encode()).hexdigest()
