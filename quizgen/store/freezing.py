"""Copying an exam's templates into its folder, and loading them from there."""

import shutil
import threading
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

from quizgen.assessment.exam import Exam
from quizgen.assessment.snapshot import Files, Snapshot, digest_of
from quizgen.cures import cure
from quizgen.errors import QuizgenError, listed
from quizgen.progress import Notify
from quizgen.question.datasheet import DataSection
from quizgen.question.loading.bank import Bank, Source, folder_trees, installed_packages, templates_in
from quizgen.question.loading.editions import file_digest, first_edition, released_digests
from quizgen.question.loading.importing import Importer, Tree
from quizgen.question.loading.required_files import needed_files
from quizgen.question.runs.reproduces_key import faithful_follower, has_same_items
from quizgen.question.template import Template, lay_out
from quizgen.question.variant import Variant
from quizgen.store.trust import is_trusted, trust

_TRIED = 8
"""Variants of each of the lecturer's templates on which a new copy is tried."""

_Copy = tuple[Snapshot, Files]
_loading = threading.Lock()
"""A server's threads can ask for one copy at once, and its modules have the same names for them all."""


def freeze(
    exam: Exam, bank: Bank, names: Iterable[str], folder: Path, notify: Notify
) -> tuple[Snapshot, ...]:
    """Copy these templates of ``bank`` into the exam's folder. One that does not work there is left out."""
    groups: dict[object, dict[str, Source]] = {}
    for name in sorted(names):
        source = bank.sources[name]
        # A question with no code is kept apart, so that it never waits to be trusted.
        groups.setdefault((source.library, source.bundled, source.file.endswith(".py")), {})[name] = source
    snapshots = []
    for sources in groups.values():
        files = needed_files(sources.values())
        templates = {name: f"{each.tree.name}/{each.file}" for name, each in sources.items()}
        bundled = all(source.bundled for source in sources.values())
        snapshot = Snapshot(digest_of(files), bundled, templates, tuple(files))
        is_new = not snapshot.place(folder).exists()
        snapshot.write(folder, files)
        if not bundled:
            working = _working(exam, bank, _load(folder, [(snapshot, files)]), templates, notify)
            snapshot = replace(snapshot, templates={name: templates[name] for name in working})
        if snapshot.templates:
            trust(snapshot.digest, notify)
            snapshots.append(snapshot)
        elif is_new:
            shutil.rmtree(snapshot.place(folder), ignore_errors=True)
    return tuple(snapshots)


def _working(exam: Exam, original: Bank, copy: Bank, names: Iterable[str], notify: Notify) -> list[str]:
    working = []
    for name in names:
        try:
            template = copy.template(name)
            for variant in islice(exam.variants(name), _TRIED):
                _try(variant, template, original.template(name))
        except QuizgenError as error:
            notify(f"The template '{name}' is not frozen, so the exam needs its folder as it is. {error}")
        else:
            working.append(name)
    return working


def _try(variant: Variant, copy: Template, original: Template) -> None:
    """Raise the reason why the copy cannot stand for the original, if there is one."""
    advice = "Keep the files that it reads within its folder, and give their names in its source."
    try:
        faithful = has_same_items(original, variant)
    except QuizgenError:
        # A fault that the original has too is not the copy's, and is reported when the page is made.
        faithful = True
    if not faithful:
        raise QuizgenError("It no longer has the items that were printed. Put those back.")
    if (fault := _fault(copy, variant)) and not _fault(original, variant):
        raise QuizgenError(f"Its copy fails: {fault} {advice}")
    if faithful_follower(copy, variant) is None and faithful_follower(original, variant):
        raise QuizgenError(f"Its copy gives other answers. {advice}")


def _fault(template: Template, variant: Variant) -> str:
    try:
        lay_out(template, variant)
    except QuizgenError as error:
        return str(error)
    return ""


def thaw(exam: Exam, folder: Path, given: Sequence[Path] = ()) -> Bank:
    """The exam's frozen templates. ``given`` are folders whose code the user has asked to run."""
    copies = []
    missing: dict[str, str] = {}
    for snapshot in exam.snapshots:
        names = f"The exam's copy of {listed(repr(name) for name in snapshot.templates)}"
        files = snapshot.read(folder) or _restore(snapshot, exam, folder, given)
        if files is None:
            advice = cure("replace_bundled_copy" if snapshot.bundled else "replace_own_copy", folder=folder)
            why = (
                f"{names}, in {snapshot.place(folder)}, is lost or has been altered, so it is not run. "
                + advice
            )
        elif snapshot.has_code and not is_trusted(snapshot.digest) and not _is_familiar(files, given):
            why = (
                f"{names} is Python code that you have not trusted, so it is not run. If you trust whoever "
                f"made the exam, or have read {snapshot.place(folder)}, {cure('trust')}"
            )
        else:
            copies.append((snapshot, files))
            continue
        missing |= dict.fromkeys(snapshot.templates, why)
    bank = _load(folder, copies)
    bank.missing |= missing
    return bank


def trust_exam(exam: Exam, notify: Notify) -> None:
    for snapshot in exam.snapshots:
        trust(snapshot.digest, notify)


def own_folders(exam: Exam, folder: Path) -> list[Path]:
    """Where the lecturer's templates were, of those places that this user may load code from unasked."""

    def allowed(path: Path) -> bool:
        if is_trusted(path):
            return True
        # Nothing recorded who made an exam in format 1. What came within the exam's own folder is not theirs.
        outside = path == path.resolve() and not path.is_relative_to(folder.resolve())
        return exam.made_in == 1 and outside and not any(not snapshot.bundled for snapshot in exam.snapshots)

    return [path for path in map(Path, exam.paper.bank) if path.exists() and allowed(path)]


def edited_files(exam: Exam, bank: Bank) -> list[Path]:
    """The lecturer's files that differ today from the exam's copy of them."""
    today = {tree.name: tree for tree in folder_trees([Path(folder) for folder in exam.paper.bank])}
    edited = []
    for tree in dict.fromkeys(source.tree for source in bank.sources.values()):
        if tree.held is not None and (now := today.get(tree.name)) and is_trusted(now.as_named):
            for file in filter(now.has, tree.held):
                if file_digest(file, now.read(file)) != file_digest(file, tree.read(file)):
                    edited.append(now.place(file))
    return edited


def _is_familiar(files: Files, given: Sequence[Path]) -> bool:
    """Whether each file is one of a released edition, of an installed bank, or of a folder that was given."""
    trees = {
        tree.name: tree
        for tree in (*(package.tree for package in installed_packages()), *folder_trees(given))
    }
    released = released_digests()
    for key, content in files.items():
        name, _, file = key.partition("/")
        if (digest := file_digest(key, content)) not in released:
            tree = trees.get(name)
            if tree is None or not tree.has(file) or file_digest(key, tree.read(file)) != digest:
                return False
    return True


def _restore(snapshot: Snapshot, exam: Exam, folder: Path, given: Sequence[Path]) -> Files | None:
    """Put a copy back, if the very same files are still to be had."""
    own = folder_trees(given or own_folders(exam, folder))
    for library in ([package.tree for package in installed_packages()], first_edition()):
        trees = {tree.name: tree for tree in (*library, *own)}
        with suppress(OSError, KeyError):
            files = {key: trees[key.partition("/")[0]].read(key.partition("/")[2]) for key in snapshot.files}
            if digest_of(files) == snapshot.digest:
                snapshot.write(folder, files)
                return snapshot.read(folder)
    return None


def _load(folder: Path, copies: Sequence[_Copy]) -> Bank:
    bank = Bank(again=partial(_load, folder.resolve(), copies))
    with _loading:
        for snapshot, files in copies:
            _add(bank, snapshot, files, snapshot.place(folder.resolve()))
    share_data_sections(bank)
    return bank


def _add(bank: Bank, snapshot: Snapshot, files: Files, place: Path) -> None:
    held: dict[str, dict[str, bytes]] = {}
    for key, content in files.items():
        name, _, file = key.partition("/")
        held.setdefault(name, {})[file] = content
    trees = {name: Tree(name, place / name, held[name]) for name in held}
    importer = Importer(list(trees.values()))
    library = tuple(tree for tree in trees.values() if not tree.is_own)
    for name, key in snapshot.templates.items():
        top, _, file = key.partition("/")
        try:
            found = {template.name: template for template in templates_in(trees[top], file, importer.load)}
            bank.templates[name] = Bank(found).template(name)
        except QuizgenError as error:
            bank.missing[name] = str(error)
        else:
            bank.sources[name] = Source(trees[top], file, library, snapshot.bundled)


def share_data_sections(bank: Bank) -> None:
    """Make equal data sections one object, so that they are printed once.

    Templates from two copies each bring their own data sheet.
    """
    seen: list[DataSection] = []

    def shared(section: DataSection) -> DataSection:
        for other in seen:
            if other is section or (other.title == section.title and other.blocks == section.blocks):
                return other
        seen.append(section)
        return section

    for name, each in bank.templates.items():
        if (data := tuple(map(shared, each.data))) != each.data:
            bank.templates[name] = replace(each, data=data)
