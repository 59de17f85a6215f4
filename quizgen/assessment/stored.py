"""The format of ``exam.json``: inputs, items, marks and model answers, and a list of the frozen templates.

What an item shares with other candidates' (its label, marks, bands, rubric and feedback) stands once,
in ``items``. A candidate's row for it is ``[index into items, model value, other methods' and slips'
values…]``, with numbers as decimal strings so that nothing is rounded on the way.
"""

import json
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from hashlib import sha256
from typing import Any, NamedTuple

from pydantic import TypeAdapter

from quizgen.assessment.attempt import parse_attempt_id
from quizgen.assessment.candidate import Candidate
from quizgen.assessment.exam import RULES, CandidatePaper, Exam
from quizgen.assessment.paper import Paper
from quizgen.assessment.snapshot import Snapshot
from quizgen.errors import QuizgenError
from quizgen.items import KINDS, Item
from quizgen.question.variant import Input, Variant

FORMAT = 3

_NOT_FOR_MARKING = {
    "institution", "subtitle", "date", "time_allowed", "instructions", "logo", "page", "bank", "data_sheet",
    "answer_sheets", "large_print", "cover", "layout", "anonymous", "unnamed",
}  # fmt: skip
_ADAPTERS: dict[str, TypeAdapter[Item]] = {kind: TypeAdapter(each) for kind, each in KINDS.items()}
_SNAPSHOTS = TypeAdapter(tuple[Snapshot, ...])


def dumps(exam: Exam) -> str:
    shapes: dict[Hashable, int] = {}
    shared: list[Item] = []

    def row(item: Item) -> list[object]:
        if (index := shapes.setdefault(item.shared(), len(shared))) == len(shared):
            shared.append(item.without_values())
        return [index, *item.own_values()]

    def candidate(entry: CandidatePaper) -> dict[str, object]:
        who = entry.candidate
        questions = [_question(variant, row) for variant in entry.questions]
        return {
            "id": who.id,
            "name": who.name,
            "email": who.email,
            **({"participant": who.participant} if who.participant else {}),
            **({"key": who.key} if who.key not in ("", exam.student_of(who.id)) else {}),
            **({"details": details} if (details := who.details()) else {}),
            "file": entry.stem,
            "questions": questions,
        }

    candidates = ",\n".join(_compact(candidate(entry)) for entry in exam.entries.values())
    changes: dict[str, object] = {
        "withdrawn": list(map(candidate, exam.withdrawn.values())),
        "renames": exam.renames,
        "homework": exam.homework,
        "lifted": exam.lifted,
        "printed_drops": exam.printed_drops,
        "sheets_added": exam.sheets_added,
    }
    tail = "".join(f',\n"{name}":{_compact(each)}' for name, each in changes.items() if each)
    items = ",\n".join(_compact(_stored_item(item)) for item in shared)
    paper = exam.paper.model_dump(mode="json")
    head = _compact(
        {"format": FORMAT, "seed": exam.seed, "engine": exam.engine, "rules": exam.rules, "paper": paper}
        | {"made_in": exam.made_in, "origin": exam.origin, "frozen": _SNAPSHOTS.dump_python(exam.snapshots)}
        | {"cribs": exam.cribs}
    )
    return f'{head[:-1]},\n"items":[\n{items}\n],\n"candidates":[\n{candidates}\n]{tail}}}\n'


def loads(raw: bytes, source: str) -> Exam:
    try:
        content = json.loads(raw)
        if content["format"] > FORMAT:
            raise QuizgenError(
                f"{source}: made by a newer quizgen (format {content['format']}; this one reads up to "
                f"{FORMAT}). Upgrade quizgen. Nothing was changed."
            )
        rules = 1 if content["format"] == 1 else content["rules"]
        if rules not in range(1, RULES + 1):
            raise ValueError(f"there are no marking rules {rules!r}")
        shared = [_ADAPTERS[item["kind"]].validate_python(item) for item in content["items"]]
        homework = bool(content.get("homework"))
        entries = {
            candidate["id"]: _entry(candidate, shared, homework) for candidate in content["candidates"]
        }
        paper = Paper.model_validate(content["paper"])
        return Exam(
            paper,
            content["seed"],
            entries,
            content["engine"],
            rules,
            made_in=int(content.get("made_in", rules)),
            snapshots=_SNAPSHOTS.validate_python(content.get("frozen", ())),
            origin=str(content.get("origin", "")),
            cribs=content["cribs"] if content.get("cribs") in ("short", "none") else "full",
            withdrawn={
                candidate["id"]: _entry(candidate, shared, homework)
                for candidate in content.get("withdrawn", ())
            },
            homework=homework,
            lifted=bool(content.get("lifted")),
            sheets_added=bool(content.get("sheets_added")),
            printed_drops=tuple(content.get("printed_drops", ())),
            renames=tuple(map(dict, content.get("renames", ()))),
        )
    except (
        ValueError,
        LookupError,
        TypeError,
        ArithmeticError,
        AttributeError,
        RuntimeError,
        StopIteration,
    ) as error:
        cause = str(error).partition("\n")[0]
        raise QuizgenError(
            f"{source}: damaged, or not an exam of quizgen's ({type(error).__name__}: {cause}). "
            "Restore it from a backup."
        ) from error


class _PaperDigest(NamedTuple):
    variants: tuple[Variant, ...]
    rules: str
    digest: str


_last_digests: dict[str, _PaperDigest] = {}
"""By candidate. A first marking asks for them all twice: to list the papers, and to store the marks."""


def paper_digests(exam: Exam, candidates: Iterable[str]) -> dict[str, str]:
    """Return, for each candidate, a digest of all in the exam that their marks depend on."""
    shapes: dict[Hashable, str] = {}

    def row(item: Item) -> list[object]:
        if (shape := shapes.get(shared := item.shared())) is None:
            shape = shapes[shared] = digest(_compact(_stored_item(item.without_values())))
        return [shape, *item.own_values()]

    paper = exam.paper.model_dump(mode="json", exclude=_NOT_FOR_MARKING, exclude_defaults=True)
    for section in paper.get("section", ()):
        section.pop("instructions", None)
    rules = _compact([exam.rules, sorted(snapshot.digest for snapshot in exam.snapshots), paper])
    everyone, found = exam.everyone(), {}
    for who in candidates:
        variants = everyone[who].questions
        known = _last_digests.get(who)
        if known is None or known.variants is not variants or known.rules != rules:
            # An exam in format 1 gains its printed results when it is opened, and is still the same paper.
            questions = [_question(replace(variant, printed={}), row) for variant in variants]
            known = _PaperDigest(variants, rules, digest(rules + _compact(questions)))
        found[who] = known
    _last_digests.clear()
    _last_digests.update(found)
    return {who: known.digest for who, known in found.items()}


def digest(content: str | bytes) -> str:
    return sha256(content.encode(errors="replace") if isinstance(content, str) else content).hexdigest()[:32]


def _question(variant: Variant, row: Callable[[Item], list[object]]) -> dict[str, object]:
    inputs = {name: [each.value, each.unit, each.hidden] for name, each in variant.inputs.items()}
    items = [row(item) for item in variant.items]
    stored = {"template": variant.template, "seed": variant.seed, "inputs": inputs, "items": items}
    extras = {"printed": variant.printed, "open": variant.open, "edition": variant.edition}
    return stored | {name: value for name, value in extras.items() if value}


def _compact(content: object) -> str:
    return json.dumps(content, ensure_ascii=False, separators=(",", ":"))


def _entry(stored: dict[str, Any], shared: list[Item], homework: bool) -> CandidatePaper:
    if any(separator in stored["file"] for separator in "/\\:"):
        raise ValueError(f"the file name {stored['file']!r} leaves the folder")
    questions = []
    for question in stored["questions"]:
        inputs = {
            name: Input(tuple(value) if isinstance(value, list) else value, unit, hidden)
            for name, (value, unit, hidden) in question["inputs"].items()
        }
        items = tuple(shared[index].with_values(values) for index, *values in question["items"])
        printed = {name: float(value) for name, value in question.get("printed", {}).items()}
        is_open = bool(question.get("open"))
        name, edition = question["template"], int(question.get("edition", 1))
        questions.append(Variant(name, question["seed"], inputs, items, printed, is_open, edition=edition))
    key = stored.get("key") or (parse_attempt_id(stored["id"])[0] if homework else stored["id"])
    labels = (stored["id"], stored["name"], stored["email"], stored.get("participant", ""), key)
    who = Candidate(*labels, **stored.get("details", {}))
    return CandidatePaper(who, stored["file"], tuple(questions))


def _stored_item(item: Item) -> dict[str, object]:
    fields = _ADAPTERS[item.kind].dump_python(item, mode="json", exclude_defaults=True)
    return {"label": item.label, "name": item.name, "kind": item.kind} | dict(fields)
