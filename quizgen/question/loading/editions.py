"""Earlier editions of the installed banks.

A bank's ``_editions`` folder holds ``1.zip``, the bank that exams in format 1 were made from, and
``digests.txt``, a line for each file of every later release. Running this module adds today's files.
"""

import zipfile
from functools import cache
from hashlib import sha256
from pathlib import Path

from quizgen.question.loading.bank import (
    Bank,
    Package,
    Source,
    bank_of,
    installed_packages,
    template_files,
    templates_in,
)
from quizgen.question.loading.importing import Importer, Tree

_FOLDER = "_editions"


def file_digest(name: str, content: bytes) -> str:
    """Return a digest of a file's path and content.

    Git and editors change the line ends of text, so those do not count.
    """
    text = content.replace(b"\r\n", b"\n") if b"\0" not in content else content
    return sha256(name.encode() + b"\0" + text).hexdigest()


@cache
def first_edition() -> tuple[Tree, ...]:
    """The bundled packages as they were when exams held no code."""
    trees = []
    for package in installed_packages():
        if package.bundled and (path := package.root / _FOLDER / "1.zip").is_file():
            with zipfile.ZipFile(path) as archive:
                files = {name: archive.read(name) for name in archive.namelist() if not name.endswith("/")}
            trees.append(Tree(package.tree.name, path, files))
    return tuple(trees)


@cache
def first_bank() -> Bank:
    trees = first_edition()
    importer = Importer(trees)
    return bank_of(
        (template, Source(tree, file, trees, bundled=True))
        for tree in trees
        for file in template_files(tree)
        for template in templates_in(tree, file, importer.load)
    )


def released_digests() -> set[str]:
    """The digests of the files of every edition that an installed bank has released."""
    first = {file_digest(f"{t.name}/{file}", t.read(file)) for t in first_edition() for file in t.files()}
    return first.union(*map(_recorded, installed_packages()))


def record_edition(package: Package) -> None:
    """Add the package's files, as they are today, to its record of releases."""
    tree = package.tree
    files = (file for file in tree.files() if _FOLDER not in file.split("/"))
    digests = _recorded(package) | {file_digest(f"{tree.name}/{file}", tree.read(file)) for file in files}
    _record(package).parent.mkdir(exist_ok=True)
    _record(package).write_text("".join(f"{digest}\n" for digest in sorted(digests)), encoding="ascii")


def _record(package: Package) -> Path:
    return package.root / _FOLDER / "digests.txt"


def _recorded(package: Package) -> set[str]:
    return set(_record(package).read_text(encoding="ascii").split()) if _record(package).is_file() else set()


if __name__ == "__main__":
    for installed in installed_packages():
        if installed.bundled:
            record_edition(installed)
