"""Drawing each candidate's paper from the exam's seed."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from quizgen.assessment.candidate import Candidate
from quizgen.assessment.exam import CandidatePaper
from quizgen.assessment.moved_labels import with_labels_settled
from quizgen.assessment.paper import Paper, Slot, check_paper, read_paper
from quizgen.assessment.placing import check_broad_tolerance, check_references, place, question_marks
from quizgen.cures import quoted
from quizgen.errors import QuizgenError, TemplateError, listed, suggest
from quizgen.files.names import Stems
from quizgen.question.draws import stable_hash
from quizgen.question.loading.bank import Bank, load_bank
from quizgen.question.runs.sampling import draw, expect_no_doubts, input_names
from quizgen.question.template import Template
from quizgen.question.variant import Variant

_SAMPLES = 12
"""Variants tried for each template, to meet the items that not every variant has."""


def open_paper(name: str | Path, folders: Sequence[Path] = ()) -> tuple[Paper, Bank]:
    """A paper file, a bundled paper or a paper of one template, checked, with the bank of its templates."""
    path = Path(name)
    bank = None
    if is_paper_file(path):
        paper = read_paper(path)
    else:
        bank = load_bank([*folders, *([path] if path.is_file() else [])], strict=path.is_file())
        if str(name) in bank.papers:
            paper = read_paper(path := bank.papers[str(name)])
        else:
            lone = _lone_template(path, bank)
            paper = check_paper({"title": lone.title, "question": [{"template": lone.name}]}, lone.file)
    try:
        if bank is None or paper.bank:
            bank = load_bank([*map(Path, paper.bank), *folders], strict=False)
        if path not in bank.papers.values():
            paper = with_labels_settled(paper, bank)
        check_questions(paper, bank)
    except TemplateError:
        raise
    except QuizgenError as error:
        raise QuizgenError(f"{path}, {error}") from error
    return paper.model_copy(update={"bank": [str(folder) for folder in bank.folders]}), bank


def is_paper_file(path: Path) -> bool:
    return path.is_file() and path.suffix not in (".py", ".md")


def _lone_template(path: Path, bank: Bank) -> Template:
    """The template of this name, or the one in this file."""
    if not path.is_file():
        if str(path) not in bank.templates and not any(str(path) in file.names for file in bank.broken):
            raise QuizgenError(
                f"'{path}' is neither a paper file, a bundled paper nor a template. "
                + suggest(str(path), [*bank.papers, *bank.templates])
            )
        return bank.template(str(path))
    place = path.resolve()
    names = [name for name, source in bank.sources.items() if source.tree.place(source.file) == place]
    if not names:
        raise QuizgenError(f"{path}: holds no template. `quizgen new NAME` starts one.")
    if len(names) > 1:
        raise QuizgenError(
            f"{path}: holds the templates {listed(names)}. Give the name of one, with --bank {quoted(path)}."
        )
    return bank.templates[names[0]]


def pool_of(slot: Slot, bank: Bank) -> list[Template]:
    """The templates that a question can be drawn from."""
    if slot.topic is None:
        return [bank.template(name) for name in slot.pool or [slot.template or ""]]
    for broken in bank.broken:
        if slot.topic in broken.topics:
            raise broken.error
    topics = bank.topics()
    if slot.topic not in topics:
        raise QuizgenError(f"There is no topic '{slot.topic}'. {suggest(slot.topic, topics)}")
    return topics[slot.topic]


def fixed_for(template: Template, slot: Slot) -> Mapping[str, object]:
    """Return the inputs that a question fixes for this template.

    In a pool, each template takes those of the fixed inputs that it has.
    """
    if slot.template or not slot.set:
        return slot.set
    return {name: value for name, value in slot.set.items() if name in input_names(template)}


def check_questions(paper: Paper, bank: Bank) -> None:
    """Find what is wrong with a paper before any candidate's is drawn."""
    everything: list[Variant] = []
    for number, slot in enumerate(paper.question, 1):
        try:
            pool = pool_of(slot, bank)
            seeds = range(_SAMPLES if slot.drop or slot.tolerances else 1)
            drawn = [
                draw(template, seed, fixed_for(template, slot), open_style=paper.style == "open").variant
                for template in pool
                for seed in seeds
            ]
            _check_pool(slot, drawn, paper.mark_step or 0)
        except TemplateError:
            raise
        except QuizgenError as error:
            raise QuizgenError(f"question {number}: {error}") from error
        placed = [place(variant, paper, number) for variant in drawn]
        check_references(paper, number, placed)
        check_broad_tolerance(slot.tolerance, f"question {number}", placed)
        everything += placed
    check_broad_tolerance(paper.tolerance, "the whole paper", everything)


def refuse_doubts(paper: Paper, bank: Bank) -> None:
    """Raise the cure for any of a paper's formulas that could be meant in two ways."""
    for slot in paper.question:
        for template in pool_of(slot, bank):
            expect_no_doubts(template, fixed_for(template, slot))


def _check_pool(slot: Slot, drawn: Sequence[Variant], step: float) -> None:
    inputs = {name: None for variant in drawn for name in variant.inputs}
    for name in slot.set:
        if name not in inputs:
            raise QuizgenError(f"no template here has an input '{name}'. {suggest(name, inputs)}")
    if slot.marks is not None:
        return
    totals = dict.fromkeys((variant.template, question_marks(variant, slot, step)) for variant in drawn)
    if len({marks for _, marks in totals}) > 1:
        worth = ", ".join(f"{name} {marks:g}" for name, marks in totals)
        raise QuizgenError(
            f"its templates carry different marks ({worth}). Add marks = N to make them equal."
        )


def assemble(
    paper: Paper,
    bank: Bank,
    seed: str,
    candidates: Iterable[Candidate],
    *,
    taken: Iterable[str] = (),
    notify: Callable[[str], None] = lambda _: None,
) -> list[CandidatePaper]:
    """A paper for each candidate, from the seed and their ID alone. ``taken`` are the stems in use."""
    pools = [pool_of(slot, bank) for slot in paper.question]
    stems = Stems(tuple(taken))
    warnings: dict[str, None] = {}
    entries = []
    for candidate in candidates:
        who = "" if paper.same_paper else candidate.id
        used = {pool[0].name for pool in pools if len(pool) == 1}
        questions = []
        for number, (slot, pool) in enumerate(zip(paper.question, pools, strict=True), 1):
            own = stable_hash(repr((seed, who, number)))
            fresh = [template for template in pool if template.name not in used] or pool
            template = fresh[own % len(fresh)]
            used.add(template.name)
            drawn = draw(template, own >> 65, fixed_for(template, slot), open_style=paper.style == "open")
            warnings.update(
                dict.fromkeys((*drawn.warnings, *(f"A key may be wrong. {doubt}" for doubt in drawn.doubts)))
            )
            questions.append(place(drawn.variant, paper, number))
            if paper.mark_step and slot.marks is None:
                warnings.update(dict.fromkeys(_moved_total(drawn.variant, slot, paper.mark_step, number)))
        entries.append(CandidatePaper(candidate, stems.claim(candidate.id), tuple(questions)))
    for warning in warnings:
        notify(warning)
    return entries


def _moved_total(variant: Variant, slot: Slot, step: float, number: int) -> Iterator[str]:
    if (marks := question_marks(variant, slot, step)) != variant.marks:
        yield (
            f"Question {number} is worth {marks:g}, not its template's {variant.marks:g}, so that each item "
            f"is worth a multiple of {step:g}. Give the question `marks` to choose another total."
        )
