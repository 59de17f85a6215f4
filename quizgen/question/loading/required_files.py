"""The files that a template needs: the helpers that it imports, and the pictures and data that it names.

They are found by reading the source, so that those of every branch are found, whatever was drawn.
"""

import ast
import posixpath
import re
from collections.abc import Iterable, Iterator
from fnmatch import fnmatchcase
from functools import cache

from quizgen import limits
from quizgen.question.loading.bank import Source
from quizgen.question.loading.importing import Tree
from quizgen.question.spans import PICTURE

_FILE_NAME = re.compile(r"[^\n]{1,200}\.[A-Za-z]\w{0,7}")
_GAP = re.compile(r"\{[^{}]*\}+|%\d*[sd]")


def needed_files(sources: Iterable[Source]) -> dict[str, bytes]:
    """Return the content of each file that templates need, by a path from its package's or folder's name."""
    found: dict[str, bytes] = {}
    listing = cache(lambda tree: [file for file in tree.files() if not file.endswith((".py", ".pyc"))])

    def add(tree: Tree, file: str, library: tuple[Tree, ...]) -> set[str]:
        """Take a file with all that it imports, and return the strings in them."""
        key = f"{tree.name}/{file}"
        if key not in strings:
            found[key] = tree.read(file)
            strings[key] = set()
            if file.endswith(".py"):
                nodes = _nodes(found[key])
                strings[key] |= set(_strings(nodes))
                for other, module in _imports(tree, file, nodes, library):
                    parts = module.split("/")
                    for count in range(len(parts) + 1):
                        if helper := other.module_file("/".join(parts[:count])):
                            strings[key] |= add(other, helper, library)
            else:
                strings[key] |= _words(found[key].decode(errors="replace"))
            # A template can name a file that its helper reads, and the other way about.
            for data in _named(listing(tree), strings[key]):
                if _is_portable(tree, data):
                    found.setdefault(f"{tree.name}/{data}", tree.read(data))
        return strings[key]

    strings: dict[str, set[str]] = {}
    for source in sources:
        add(source.tree, source.file, source.library)
    return dict(sorted(found.items()))


def _is_portable(tree: Tree, file: str) -> bool:
    """Say whether a file is of a modest size, and under a name that every system allows."""
    return not re.search(r"[:\\]", file) and tree.has(file) and tree.size(file) <= limits.FROZEN_FILE_BYTES


def _nodes(source: bytes) -> list[ast.AST]:
    try:
        return list(ast.walk(ast.parse(source)))
    except (SyntaxError, ValueError):
        # A helper that has not been imported yet gives its own message when it is.
        return []


def _imports(
    tree: Tree, file: str, nodes: list[ast.AST], library: tuple[Tree, ...]
) -> Iterator[tuple[Tree, str]]:
    """Each module of a bank that the file may import, with slashes. The first is its own package."""
    folders = file.split("/")[:-1]
    yield tree, "/".join(folders)
    packages = {package.name: package for package in library}
    for node in nodes:
        if isinstance(node, ast.Import):
            level, names = 0, [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            level, names = node.level, [f"{node.module or ''}.{name.name}".strip(".") for name in node.names]
        else:
            continue
        for top, *rest in (name.split(".") for name in names):
            if level:
                yield tree, "/".join([*folders[: len(folders) - level + 1], top, *rest])
            elif top in packages:
                yield packages[top], "/".join(rest)
            elif (folder := tree.neighbour(file, top)) is not None:
                yield tree, posixpath.join(folder, top, *rest)


def _strings(nodes: list[ast.AST]) -> Iterator[str]:
    """The short strings in Python source, with ``*`` for each gap in an f-string, and the texts' pictures."""
    for node in nodes:
        if isinstance(node, ast.JoinedStr):
            yield "".join(
                str(value.value) if isinstance(value, ast.Constant) else "*" for value in node.values
            )
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            if len(node.value) <= 200:
                yield node.value
            if "![" in node.value:
                yield from _words(" ".join(image[0] for image in PICTURE.finditer(node.value)))


def _words(text: str) -> set[str]:
    """What could name a file in a question that has no code: a word, a quotation, or a link's target."""
    joined = _GAP.sub("*", text.replace("{{", "{")).replace("%20", " ")
    patterns = (r"[\w*./-]+", r'"([^"\n]+)"', r"'([^'\n]+)'", r"\]\(<?([^)>\"\n]+)", r"[:=] *([^\n]+)")
    return {word.strip() for pattern in patterns for word in re.findall(pattern, joined)}


def _named(files: list[str], strings: set[str]) -> Iterator[str]:
    """The files that the strings spell, whole or in pieces.

    A bare ``*.csv`` would take in the class list too, so the rest of that name, or its folder, must be there.

    >>> files = ["a.png", "class.csv", "clay.csv", "logs/bh1.csv", "site-2.png"]
    >>> list(_named(files, {"*.csv", "clay", "logs", "site-{}.png"}))
    ['clay.csv', 'logs/bh1.csv', 'site-2.png']
    """
    paths = {_GAP.sub("*", string).replace("\\", "/") for string in strings} if files else set()
    pieces = {
        piece for path in paths if " " not in path or "." in path for piece in path.split("/")
    } | strings
    patterns = [name for name in pieces | paths if "*" in name and _FILE_NAME.fullmatch(name)]
    endings = {"." + piece.rpartition(".")[2] for piece in pieces if piece.startswith((".", "*."))}
    for file in files:
        folder, name = posixpath.split(file)
        stem, suffix = posixpath.splitext(name)
        spelt = stem in pieces or stem.isdecimal() or (folder and set(folder.split("/")) <= pieces)
        if (
            (name in pieces and (suffix or name in strings))
            or (suffix in endings and spelt)
            or any(fnmatchcase(name, pattern) for pattern in patterns if not pattern.startswith("*."))
        ):
            yield file
