"""Finding templates and papers: in installed packages, by entry point, and in a lecturer's folders."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from importlib.metadata import entry_points
from pathlib import Path
from types import ModuleType

from quizgen.cures import cure
from quizgen.errors import QuizgenError, TemplateError, suggest
from quizgen.files.authored import authored_text
from quizgen.question.loading.importing import OWN, Importer, Tree, imported, module_name
from quizgen.question.markdown.pieces import is_question, name_of
from quizgen.question.template import Template

ENTRY_POINT = "quizgen.banks"
_MAKES_TEMPLATE = re.compile(rb"\btemplate\(")
_NAMED = re.compile(r"""\btemplate\(\s*(?:name\s*=\s*)?["']([\w-]+)""")
_TOPIC = re.compile(r"""(?:@topic:? +|\btopic\s*=\s*["'])([^"'\r\n]+)""")


@dataclass(frozen=True, slots=True)
class BrokenFile:
    """A lecturer's file that cannot be loaded. Its names and topics are those that its text mentions."""

    file: str
    error: QuizgenError
    names: frozenset[str]
    topics: frozenset[str]

    @classmethod
    def of(cls, tree: Tree, file: str, error: QuizgenError) -> "BrokenFile":
        text = tree.read(file).replace(b"\0", b"").decode(errors="replace")
        names = [name_of(file)] if file.endswith(".md") else _NAMED.findall(text)
        topics = [topic.strip() for topic in _TOPIC.findall(text)] or ["general"]
        return cls(file, error, frozenset(names), frozenset(topics))


@dataclass(frozen=True, slots=True)
class Source:
    """Where a template was found."""

    tree: Tree
    file: str
    library: tuple[Tree, ...]
    """The packages whose helpers it can import."""
    bundled: bool = False
    """It comes with quizgen."""


@dataclass
class Bank:
    templates: dict[str, Template] = field(default_factory=dict)
    papers: dict[str, Path] = field(default_factory=dict)
    folders: tuple[Path, ...] = ()
    """The lecturer's own folders, or single files of templates."""
    sources: dict[str, Source] = field(default_factory=dict)
    missing: dict[str, str] = field(default_factory=dict)
    """Why each template that an exam needs, and does not have, cannot be used, and the cure."""
    again: "Callable[[], Bank] | None" = None
    """Loads the same templates. It can be pickled, for another process."""
    broken: list[BrokenFile] = field(default_factory=list)
    """Each stops only the papers that use it."""

    @property
    def own(self) -> set[str]:
        """The names of the templates that came from the lecturer's folders."""
        return {name for name, source in self.sources.items() if source.tree.is_own}

    def template(self, name: str) -> Template:
        if name not in self.templates:
            # A file whose text names no template may be the one that makes this.
            for broken in sorted(self.broken, key=lambda broken: not broken.names):
                if name in broken.names or not broken.names:
                    raise broken.error
            raise QuizgenError(
                self.missing.get(name)
                or f"There is no template '{name}'. {suggest(name, self.templates)} {cure('find_template')}"
            )
        return self.templates[name]

    def topics(self) -> dict[str, list[Template]]:
        """The templates of each topic, both in alphabetical order."""
        topics: dict[str, list[Template]] = {}
        for each in sorted(self.templates.values(), key=lambda each: (each.topic, each.name)):
            topics.setdefault(each.topic, []).append(each)
        return topics

    def take(self, other: "Bank", names: Iterable[str]) -> None:
        """Have these templates of another bank, in place of any namesakes."""
        for name in names:
            self.templates[name], self.sources[name] = other.templates[name], other.sources[name]
            self.missing.pop(name, None)

    def leave_out(self, broken: Sequence[BrokenFile]) -> None:
        """Note these files. No namesake of their templates may quietly stand in for one."""
        self.broken += broken
        for name in (name for file in broken for name in file.names):
            self.templates.pop(name, None)
            self.sources.pop(name, None)


def load_bank(folders: Sequence[Path] = (), *, strict: bool = True) -> Bank:
    """Every installed bank, then ``folders``. A template in a folder replaces its installed namesake.

    A broken file in a folder is an error at once if ``strict``, and otherwise when its template is asked for.
    """
    packages = installed_packages()
    library = tuple(package.tree for package in packages)
    found: list[tuple[Template, Source]] = []
    for package in packages:
        tree = package.tree
        for file in package.template_files():
            made = templates_in(tree, file, lambda t, f: imported(module_name(t, f), t.place(f)))
            found += ((template, Source(tree, file, library, package.bundled)) for template in made)
    bank = _sound(bank_of(found))
    bank.papers = {
        file.stem: file for package in packages for file in sorted(package.root.glob("papers/*.toml"))
    }
    own = load_folders(folders, library, strict=strict)
    bank.take(own, [name for name, each in own.templates.items() if bank.templates.get(name) is not each])
    bank.leave_out(own.broken)
    bank.folders, bank.again = own.folders, partial(load_bank, own.folders, strict=strict)
    return bank


def load_folders(folders: Sequence[Path], library: tuple[Tree, ...], *, strict: bool = True) -> Bank:
    """The lecturer's templates alone, read afresh. Where they import a bank, they get ``library``'s."""
    trees = folder_trees(folders)
    for tree in trees:
        if not tree.path.is_dir():
            raise QuizgenError(
                f"{tree.path}: there is no such folder of templates. Check the path given as the bank."
            )
    importer = Importer([*trees, *(package for package in library if package.held is not None)])
    found: list[tuple[Template, Source]] = []
    broken = []
    for tree in trees:
        for file in template_files(tree):
            try:
                found += (
                    (template, Source(tree, file, library))
                    for template in templates_in(tree, file, importer.load)
                )
            except QuizgenError as error:
                if strict:
                    raise
                broken.append(BrokenFile.of(tree, file, error))
    bank = bank_of(found)
    bank.leave_out(broken)
    bank.folders = tuple(tree.as_named for tree in trees)
    return _sound(bank) if strict else bank


def _sound(bank: Bank) -> Bank:
    if bank.broken:
        raise bank.broken[0].error
    return bank


def folder_trees(folders: Sequence[Path]) -> list[Tree]:
    paths = dict.fromkeys(folder.resolve() for folder in folders)
    return [
        Tree(f"{OWN}{number}", path.parent, only=path.name)
        if path.is_file()
        else Tree(f"{OWN}{number}", path)
        for number, path in enumerate(paths, 1)
    ]


@dataclass(frozen=True, slots=True)
class Package:
    """An installed bank."""

    tree: Tree
    """The top-level package that holds it."""
    root: Path
    bundled: bool

    def template_files(self) -> list[str]:
        if self.root.is_file():
            whole = self.root == self.tree.path
            return ["__init__.py" if whole else self.root.relative_to(self.tree.path).as_posix()]
        files = [*filter(Tree("", self.root).has, ["__init__.py"]), *template_files(Tree("", self.root))]
        return [(self.root / file).relative_to(self.tree.path).as_posix() for file in files]


def installed_packages() -> list[Package]:
    entries = entry_points(group=ENTRY_POINT)
    bundled = {entry.module for entry in entries if entry.dist and entry.dist.name == "quizgen"}
    packages = []
    for name in sorted({entry.module for entry in entries}):
        module = imported(name, None)
        for root in map(Path, getattr(module, "__path__", [module.__file__])):
            top = [root, *root.parents][name.count(".")]
            packages.append(Package(Tree(name.partition(".")[0], top), root, name in bundled))
    return packages


def template_files(tree: Tree) -> Iterator[str]:
    """The files that make a template. Other scripts in a lecturer's folder must not be run by accident."""
    for file in [tree.only] if tree.only else tree.files():
        if file.startswith("_") or "/_" in file:
            continue
        if file.endswith(".md"):
            # Notes in any encoding may lie beside the questions.
            if is_question(tree.read(file).replace(b"\0", b"").decode("latin-1").replace("\r", "\n")):
                yield file
        elif file.endswith(".py") and _MAKES_TEMPLATE.search(tree.read(file)):
            yield file


def templates_in(tree: Tree, file: str, load: Callable[[Tree, str], ModuleType]) -> list[Template]:
    """The templates of one file, whether it is today's or an exam's frozen copy."""
    if file.endswith(".md"):
        from quizgen.question.markdown.reader import markdown_template

        place = tree.place(file)
        return [markdown_template(authored_text(tree.read(file), place), str(place))]
    if "." in file.removesuffix(".py"):
        raise QuizgenError(
            f"{tree.place(file)}: Python cannot load a name with a dot in it. Rename or move it."
        )
    return [value for value in vars(load(tree, file)).values() if isinstance(value, Template)]


def bank_of(found: Iterable[tuple[Template, Source]]) -> Bank:
    bank, clashes = Bank(), []
    for each, source in found:
        if (first := bank.templates.setdefault(each.name, each)) is not each:
            error = TemplateError(
                f"{each.file}: '{each.name}' also names a template in {first.file}. Rename one."
            )
            clashes.append(
                BrokenFile(source.file, error, frozenset([each.name]), frozenset([each.topic, first.topic]))
            )
        # One file can import another's template, whose source is still the file that defines it.
        if each.name not in bank.sources or each.file == str(source.tree.place(source.file)):
            bank.sources[each.name] = source
    bank.leave_out(clashes)
    return bank
