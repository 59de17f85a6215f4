"""The whole job: from a lecturer's files to Markdown questions in a folder. Nothing is overwritten."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from quizgen import limits
from quizgen.errors import QuizgenError, agreeing, plural
from quizgen.files.atomic import write_whole
from quizgen.files.names import Stems
from quizgen.importing.conversion import converted, faults_of, prepare
from quizgen.importing.draft import BOX_SLOT, GAP_SLOT, Draft
from quizgen.importing.families import families, folded
from quizgen.importing.gift import is_gift, read_gift
from quizgen.importing.losses import Loss, Reason
from quizgen.importing.moodle import read_moodle
from quizgen.importing.past_paper import read_past_paper
from quizgen.importing.qti import read_qti
from quizgen.importing.sources import Package, open_package, reading, text_of, xml_of
from quizgen.progress import Progress, ignore
from quizgen.question.spans import spans

_FORMATS = "Moodle XML, a Canvas quiz export (QTI 1.2), GIFT, LaTeX or Word (.docx)"
_CURES = {
    ".mbz": "Export them from Moodle's question bank as Moodle XML.",
    ".pdf": "A PDF is not read: give the LaTeX or Word file that it was made from.",
    ".doc": "Save it in Word as .docx.",
}
_NO_NAME = re.compile(r"(?i)(?:(?:unnamed )?question|q|item|frage|pregunta)?[\W\d_]*")
_FIGURES = (".png", ".jpg", ".jpeg", ".svg", ".pdf")
_SMALLEST_SPLIT = 5
_MOST_CHECKED = 200
"""The questions of a larger bank are only screened, for speed."""
_IN_PACKAGES = (".xml", ".qti", ".gift", ".tex", ".docx")


@dataclass(slots=True)
class Imported:
    """What became of one of the source's questions."""

    name: str
    title: str
    template: str | None = None
    """``None`` if it was left out. The reason is then the first of ``lost``."""
    lost: list[Loss] = field(default_factory=list)
    copies: int = 1
    """How many of the source's questions were folded into its template."""
    is_new: bool = True
    """Otherwise just the same question was in the folder already."""
    wanted: str = ""
    """The name that it would have had, if another question had not taken that."""
    faults: list[str] = field(default_factory=list)
    """What ``check`` fails it for."""

    def notes(self) -> list[str]:
        """What was done with it, beyond writing it under its own name."""
        notes = [f"It fails the check, so mend it before you set it. {fault}" for fault in self.faults]
        if self.copies > 1:
            notes.append(f"{self.copies} copies were folded into one question, which draws a row.")
        if not self.is_new:
            notes.append("The same question was there already, and is unchanged.")
        if self.wanted:
            notes.append(
                f"The name '{self.wanted}' is taken, so this is '{self.template}'. Nothing was overwritten."
            )
        return notes


@dataclass(slots=True)
class Outcome:
    questions: list[Imported] = field(default_factory=list)
    refusals: list[str] = field(default_factory=list)
    """A message for each file that could not be read."""

    def by_template(self) -> list[Imported]:
        """One entry for each template, and for each question that was left out."""
        firsts: dict[object, Imported] = {}
        for entry in self.questions:
            firsts.setdefault(entry.template or id(entry), entry)
        return list(firsts.values())

    def needs_decimal_mark(self) -> bool:
        return any(loss.reason is Reason.COMMA for entry in self.questions for loss in entry.lost)

    def summary(self) -> str:
        imported = [entry for entry in self.questions if entry.template]
        templates = {entry.template: entry for entry in imported}
        text = f"Imported {len(imported):,} of {plural(len(self.questions), 'question')}"
        text += f", as {plural(len(templates), 'template')}." if len(templates) < len(imported) else "."
        if changed := sum(bool(entry.lost) for entry in templates.values()):
            text += f" {changed:,} {agreeing(changed, 'differs', 'differ')} from the source, as listed."
        if failing := sum(bool(entry.faults) for entry in templates.values()):
            text += f" {failing:,} {agreeing(failing, 'fails', 'fail')} the check, as listed."
        if imported and not any(entry.is_new for entry in imported):
            text += " All were there already, so nothing has changed."
        return text


def import_files(
    paths: Sequence[Path],
    out: Path,
    *,
    taken: Collection[str] = (),
    decimal_mark: str | None = None,
    fold: bool = True,
    progress: Progress = ignore,
) -> Outcome:
    """Write a Markdown question in ``out`` for each question in the files. None gets a ``taken`` name."""
    if out.exists() and not out.is_dir():
        raise QuizgenError(f"{out}: is a file. Give a folder for the questions.")
    outcome, drafts = Outcome(), []
    has_latex = any(path.suffix.lower() == ".tex" for path in paths)
    figures = tuple(
        path for path in paths if has_latex and path.suffix.lower() in _FIGURES and path.is_file()
    )
    for path in (path for path in paths if path not in figures):
        try:
            drafts += _drafts(replace(open_package(path), loose=figures), decimal_mark)
        except QuizgenError as error:
            outcome.refusals.append(str(error))
    for draft in drafts:
        if not draft.left_out:
            with reading(draft):
                prepare(draft)
    entries: dict[int, Imported] = {}
    with TemporaryDirectory() as scratch:
        folder = _Folder(out, taken, Path(scratch), thorough=len(drafts) <= _MOST_CHECKED)
        for family in families(drafts) if fold else ([draft] for draft in drafts):
            progress("Importing", len(entries), len(drafts))
            entries.update(zip(map(id, family), folder.add_family(family), strict=True))
    outcome.questions = [entries[id(draft)] for draft in drafts]
    return outcome


def _drafts(package: Package, decimal_mark: str | None) -> list[Draft]:
    drafts: list[Draft] = []
    for name in [name for name in package.files if package.folder or _is_wanted(name, package)]:
        place = name if package.folder else f"{package.name}, {name}"
        drafts += _read(package, name, place, decimal_mark)
        if len(drafts) > limits.IMPORTED_QUESTIONS:
            raise QuizgenError(
                f"{package.name}: has more than {limits.IMPORTED_QUESTIONS:,} questions, which is the limit. "
                "Export one category at a time."
            )
    if not drafts:
        cure = _CURES.get(PurePosixPath(package.name).suffix.lower(), f"Give {_FORMATS}.")
        raise QuizgenError(f"{package.name}: has no questions that can be read. {cure}")
    for draft in drafts:
        draft.file = package.name
    return drafts


def _is_wanted(name: str, package: Package) -> bool:
    """Say whether a file in a package is to be imported.

    A Canvas course holds each quiz twice, and the copy that is not for other systems is the whole one.
    """
    path = PurePosixPath(name)
    twin = path.parent.parent / "non_cc_assessments" / f"{path.parent.name}.xml.qti"
    is_litter = any(part.startswith((".", "~$", "__MACOSX")) for part in path.parts)
    is_resource = "web_resources" in path.parts
    return name.lower().endswith(_IN_PACKAGES) and not (
        is_litter or is_resource or str(twin) in package.files
    )


def _read(package: Package, name: str, place: str, decimal_mark: str | None) -> Iterator[Draft]:
    content, find = package.files[name](), partial(package.find, beside=name)
    if content.startswith(b"PK"):
        yield from read_past_paper(package, name)
        return
    if not content.strip() or content.startswith((b"%PDF", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"{\\rtf")):
        return
    text, is_guessed = text_of(place, content)
    drafts: Iterator[Draft] = iter(())
    if name.lower().endswith(".tex") or re.search(
        r"(?m)^\s*\\(?:documentclass|begin\{document\})", text[:5000]
    ):
        if package.folder or r"\begin{document}" in text:
            drafts = iter(read_past_paper(package, name))
    elif name.lower().endswith((".xml", ".qti")) or re.match(r"\s*<(?:\?xml|!|quiz|questestinterop)", text):
        if package.folder or re.search(r"<(?:\w+:)?(?:quiz>|questestinterop|assessmentItem\b)", text):
            root = xml_of(place, text)
            if root.tag.startswith("assessment"):
                raise QuizgenError(f"{place}: is QTI 2 or later. Export the quiz as QTI 1.2.")
            drafts = (
                read_qti(root, find) if root.tag == "questestinterop" else read_moodle(root, decimal_mark)
            )
    elif is_gift(text) or name.lower().endswith(".gift"):
        drafts = read_gift(text, find, decimal_mark)
    for _, draft in zip(range(limits.IMPORTED_QUESTIONS + 1), drafts, strict=False):
        if is_guessed and not all(block.text.isascii() for block in draft.blocks):
            draft.lose(Reason.CODE_PAGE)
        yield draft


class _Folder:
    """Where the questions go."""

    def __init__(self, out: Path, taken: Collection[str], scratch: Path, *, thorough: bool) -> None:
        self._out, self._scratch, self._thorough = out, scratch, thorough
        others = (file for pattern in ("*.md", "*.py") for file in out.rglob(pattern))
        self._taken = {*taken, *(re.sub(r"[\s_]+", "-", file.stem.strip().lower()) for file in others)}
        self._written: dict[str, str] = {}
        """The name of each question of this run, by its text."""
        self._tried: dict[str, int] = {}

    def add_family(self, copies: list[Draft]) -> list[Imported]:
        """The copies as one question if that can be done faithfully, and otherwise each by itself."""
        if len(copies) > 1 and (family := folded(copies)) and (entry := self._add(family)).template:
            return [replace(entry, name=copy.name, copies=len(copies)) for copy in copies]
        if len(copies) > _SMALLEST_SPLIT:
            # Its table may only be too large, or one copy may be at fault.
            half = len(copies) // 2
            return self.add_family(copies[:half]) + self.add_family(copies[half:])
        return list(map(self._add, copies))

    def _add(self, draft: Draft) -> Imported:
        title, markdown = _title(draft), ""
        entry = Imported(draft.name, title)
        if not draft.left_out:
            with reading(draft):
                draft, markdown = converted(draft, title, self._scratch)
                entry.faults = faults_of(markdown, self._scratch, thorough=self._thorough)
        if draft.left_out:
            entry.lost = [draft.left_out]
            return entry
        entry.lost = draft.losses
        # Canvas keeps a question in its bank and again in each quiz that uses it.
        substance = re.sub(r"(?m)^@(?:topic|source) .*\n", "", markdown)
        if substance in self._written:
            entry.template, entry.is_new = self._written[substance], False
            return entry
        stem = _stem(title)
        for number in count(self._tried.get(stem, 0) + 1):
            name = stem if number == 1 else f"{stem}-{number}"
            file = self._out / f"{name}.md"
            if name not in self._taken and not file.is_symlink() and not file.exists():
                self._store(file, markdown, draft)
                break
            if file.is_file() and file.read_bytes() == markdown.encode():
                entry.is_new, entry.wanted = False, ""
                break
            entry.wanted = entry.wanted or name
        self._tried[stem], self._written[substance], entry.template = number, name, name
        self._taken.add(name)
        return entry

    def _store(self, file: Path, markdown: str, draft: Draft) -> None:
        for path, content in draft.pictures.items():
            if not (self._out / path).exists():
                write_whole(self._out / path, content, durable=False)
        write_whole(file, markdown, durable=False)


def _title(draft: Draft) -> str:
    """The source's name; or the question's first words, where that name says nothing."""
    text = draft.name
    if _NO_NAME.fullmatch(text):
        words = " ".join(block.text for block in draft.blocks[:3] if block.kind != "crib")[:5000]
        words = "".join(
            span.body if span.kind == "words" else " … " * (span.kind != "picture") for span in spans(words)
        )
        words = re.sub(rf" {BOX_SLOT.pattern}\s*$", "", words)
        words = re.sub(rf"{GAP_SLOT.pattern}|{BOX_SLOT.pattern}", "…", words)
        text = re.sub(r"\*\(A picture.*?\)\*|\\[a-z]+|&#?\w+;|\]\(\S+\)|[*|\[\]]|---", " ", words)
        text = sentence[1] if (sentence := re.match(r"(.{20,}?\w(?:\?|(?=\. [A-Z(])))", text)) else text
        text = text if re.search(r"[^\W\d]", text) else draft.name or "Question"
    text = " ".join(re.sub(r"\\[()\[\]]|[\\$`{}]|<!--|!\[", "", text).split())
    return (text if len(text) <= 70 else text[:68].rsplit(" ", 1)[0].rstrip(",.;:") + "…") or "Question"


def _stem(title: str) -> str:
    plain = unicodedata.normalize("NFKD", re.sub("['’]", "", title)).encode("ascii", "ignore").decode()
    stem = "-".join(re.findall("[a-z0-9]+", plain.lower()))
    stem = stem if len(stem) <= 50 else stem[:51].rpartition("-")[0]
    return stem if stem and stem != "new" and Stems().claim(stem) == stem else "question"
