"""Importing template code from a folder, or from bytes that are held, apart from all other code.

Each load has a namespace of its own. Within it, ``import question_bank`` gives the load's own copy of that
package, if it has one, so a frozen template never meets today's helpers.
"""

import builtins
import importlib
import os
import posixpath
import sys
import traceback
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any

from quizgen.errors import TemplateError
from quizgen.question.draws import stable_hash

OWN = "own-"
"""With a number, the name of a lecturer's folder. No package can have it."""
FROZEN = "frozen-templates"
"""The folder, within an exam's, that holds its copy of the templates."""


@dataclass(frozen=True, eq=False)
class Tree:
    """The files of an installed package or of a lecturer's folder, by their paths within it."""

    name: str
    path: Path
    held: Mapping[str, bytes] | None = None
    """If given, these are the files, and no code is read from the disk."""
    only: str = ""
    """The one file to take templates from, where the lecturer named a file and not a folder."""

    @property
    def is_own(self) -> bool:
        return self.name.startswith(OWN)

    @property
    def as_named(self) -> Path:
        return self.path / self.only

    def place(self, file: str) -> Path:
        # A bank that is one module is taken as a package with nothing but its __init__.py.
        return self.path if file == "__init__.py" and self.path.suffix == ".py" else self.path / file

    def has(self, file: str) -> bool:
        return self.place(file).is_file() if self.held is None else file in self.held

    def has_folder(self, folder: str) -> bool:
        if self.held is None:
            return (self.path / folder).is_dir()
        return not folder or any(file.startswith(f"{folder}/") for file in self.held)

    def read(self, file: str) -> bytes:
        return self.place(file).read_bytes() if self.held is None else self.held[file]

    def size(self, file: str) -> int:
        return self.place(file).stat().st_size if self.held is None else len(self.held[file])

    def files(self) -> Iterator[str]:
        """Every file, but for hidden ones and those of exams and virtual environments."""
        if self.held is not None:
            yield from sorted(self.held)
            return
        for folder, folders, files in os.walk(self.path):
            here = Path(folder)
            folders[:] = sorted(name for name in folders if not _is_foreign(here / name))
            within = here.relative_to(self.path)
            yield from ((within / name).as_posix() for name in sorted(files) if not name.startswith("."))

    def module_file(self, module: str) -> str | None:
        """The file that importing ``module``, written with slashes, would run."""
        if not module:
            return "__init__.py" if not self.is_own and self.has("__init__.py") else None
        return next(filter(self.has, (f"{module}/__init__.py", f"{module}.py")), None)

    def neighbour(self, importer: str, name: str) -> str | None:
        """The folder from which ``import name`` takes a lecturer's helper, as it does with ``sys.path``."""
        if not self.is_own or name in sys.stdlib_module_names or name == "quizgen":
            return None
        for folder in (posixpath.dirname(importer), ""):
            module = posixpath.join(folder, name)
            if self.module_file(module) or self.has_folder(module):
                return folder if self.held is not None or not _is_installed(name, self.path) else None
        return None


def _is_foreign(folder: Path) -> bool:
    return (
        folder.name.startswith(".")
        or folder.name in ("__pycache__", FROZEN)
        or any(os.path.exists(folder / sign) for sign in ("pyvenv.cfg", "exam.json"))  # noqa: PTH110
    )


def _is_installed(name: str, folder: Path) -> bool:
    """Whether Python finds ``name`` somewhere other than ``folder``."""
    with suppress(ImportError, ValueError):
        if (spec := find_spec(name)) and spec.origin:
            origin = Path(spec.origin).resolve()
            return not origin.is_relative_to(folder) and FROZEN not in origin.parts
    return False


class Importer(MetaPathFinder, Loader):
    """Loads the modules of ``trees`` afresh. It takes over from an earlier importer of the same places."""

    def __init__(self, trees: Sequence[Tree]) -> None:
        self._trees = {tree.name: tree for tree in trees}
        self._space = f"_quizgen_bank_{stable_hash(repr([(tree.name, tree.path) for tree in trees])):x}"
        self._builtins = vars(builtins) | {"__import__": self._import}
        for name in [name for name in list(sys.modules) if name.partition(".")[0] == self._space]:
            del sys.modules[name]
        sys.modules[self._space] = ModuleType(self._space)
        sys.modules[self._space].__path__ = []
        others = (finder for finder in sys.meta_path if getattr(finder, "_space", None) != self._space)
        sys.meta_path[:] = [self, *others]

    def load(self, tree: Tree, file: str) -> ModuleType:
        return imported(f"{self._space}.{module_name(tree, file)}", tree.place(file))

    def find_spec(self, fullname: str, path: object = None, target: object = None) -> ModuleSpec | None:
        space, name, *parts = [*fullname.split("."), ""]
        if space != self._space or (tree := self._trees.get(name)) is None:
            return None
        module = "/".join(parts[:-1])
        file = tree.module_file(module)
        if file is None and not tree.has_folder(module):
            return None
        spec = ModuleSpec(fullname, self, origin=file and str(tree.place(file)), loader_state=(tree, file))
        spec.has_location = file is not None
        if file is None or file.endswith("__init__.py"):
            # With nowhere to search, Python's own finders cannot add to the files that are held.
            spec.submodule_search_locations = [str(tree.path / module)] if tree.held is None else []
        return spec

    def exec_module(self, module: ModuleType) -> None:
        tree, file = vars(module)["__spec__"].loader_state
        if file is not None:
            vars(module)["__builtins__"] = self._builtins
            exec(compile(tree.read(file), str(tree.place(file)), "exec", dont_inherit=True), vars(module))

    def _import(
        self, name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> ModuleType:
        top = name.partition(".")[0]
        home = None if level else self._home(top, globals)
        if home is None:
            return builtins.__import__(name, globals, locals, fromlist, level)
        module = builtins.__import__(f"{home}.{name}", fromlist=fromlist)
        return module if fromlist else sys.modules[f"{home}.{top}"]

    def _home(self, name: str, importer: Mapping[str, Any] | None) -> str | None:
        """The package of this load that holds the top-level ``name``, if any does."""
        if name in self._trees:
            return self._space
        spec = (importer or {}).get("__spec__")
        if spec is None or spec.loader is not self:
            return None
        tree, file = spec.loader_state
        folder = tree.neighbour(file, name)
        return None if folder is None else f"{self._space}.{module_name(tree, folder)}"


def module_name(tree: Tree, file: str) -> str:
    parts = file.removesuffix(".py").split("/")
    return ".".join([tree.name, *(part for part in parts if part not in ("", "__init__"))])


def imported(name: str, file: Path | None) -> ModuleType:
    """The module, or a message that names the line at fault."""
    try:
        return importlib.import_module(name)
    except SyntaxError as error:
        raise TemplateError(f"{error.filename}, line {error.lineno}: {error.msg}.") from error
    except Exception as error:
        lines = [
            frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(file)
        ]
        place = f"{file}, line {lines[-1]}" if lines else str(file or name)
        raise TemplateError(f"{place}: cannot be loaded ({type(error).__name__}: {error}).") from error
