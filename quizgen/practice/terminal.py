"""The conversation of ``quizgen practice`` about one exercise."""

import re
import sys
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import click

from quizgen.files.atomic import write_whole
from quizgen.items import Item, Number, Prose, Select
from quizgen.marking.results import ItemMark
from quizgen.practice.catalogue import facts
from quizgen.practice.example import example_for
from quizgen.practice.exercise import Exercise
from quizgen.practice.record import data_folder
from quizgen.practice.visibility import Visibility
from quizgen.question.blocks import Box, Figure, Paragraph, Table, in_order
from quizgen.render.solution import reading_text, unit_text
from quizgen.render.terminal.plain import text_plain
from quizgen.render.terminal.question import block_text, item_text, question_text, solution_text, wrapped

HELP = (
    "Type an answer or a sum, with or without its unit, or Enter to skip. At any prompt you can also type: "
    "hint, step (check a step), working, again (retry the last item), note (the method), example, figure, "
    "data (the data sheet), new (new numbers), quit."
)
_VERDICTS = {
    "correct": ("✓ Correct.", "green"),
    "carried": ("↳ Right method, error carried forward.", "green"),
    "slip": ("△ A known slip.", "yellow"),
    "wrong": ("✗ Wrong.", "red"),
    "review": ("… Not marked.", None),
}


class Quit(Exception):
    """The student has had enough, or their input has ended."""


class _NewNumbers(Exception):
    pass


class _Steps(Exception):
    pass


def ask(prompt: str) -> str:
    try:
        line = input(prompt).strip()
    except (EOFError, KeyboardInterrupt, UnicodeDecodeError) as error:
        click.echo()
        raise Quit from error
    if not sys.stdin.isatty():
        click.echo("".join(filter(str.isprintable, line)))
    if line.lower() in ("quit", "exit", "q"):
        raise Quit
    return line


class Conversation:
    """Asks one exercise in the terminal.

    ``scored`` hears the share of its marks that each item earns at the first try.
    """

    def __init__(self, exercise: Exercise, scored: Callable[[float], None]) -> None:
        self._exercise = exercise
        self._scored = scored
        self._typed: dict[str, str] = {}
        self._tried: set[str] = set()
        self._last: Box | None = None
        self._hinted: Counter[str] = Counter()
        self._figures: list[Path] = []

    def run(self) -> bool:
        """Go through the question. True if the student wants the same one again with new numbers."""
        template, variant = self._exercise.template, self._exercise.variant
        click.secho(f"\n{template.title} ({template.name} --seed {variant.seed})", bold=True)
        click.echo(facts(template))
        if variant.leads():
            click.echo("Only the results are asked for. Type steps to be asked for each step.")
        try:
            for marker, block in in_order(self._exercise.blocks):
                if isinstance(block, Box):
                    self._item(block, marker)
                elif not block.crib_only:
                    self._show(block, marker)
            self._close()
        except _NewNumbers:
            return True
        except _Steps:
            self._exercise, self._last = Exercise(template, variant.seed), None
            self._hinted.clear()
            return self.run()
        return False

    def _show(self, block: Paragraph | Figure | Table, marker: str = "") -> None:
        click.echo("\n" + block_text(block, marker, self._exercise.variant))
        if isinstance(block, Figure):
            from quizgen.render.typst.pdf import figure_png

            path = data_folder() / "figures" / f"{self._exercise.template.name}-{len(self._figures) + 1}.png"
            write_whole(path, figure_png(block), durable=False)
            self._figures.append(path)
            click.echo(f"Saved as {path}; type figure to open it.")

    def _item(self, box: Box, marker: str = "") -> None:
        item = self._exercise.shown.item(box.name)
        heading = "\n" + wrapped(f"{marker} {item_text(item, box)}".strip())
        click.echo(heading)
        if not item.automatic:
            click.echo("Answer this on paper. At the end, type mark to mark it against the rubric.")
            return
        while True:
            line = ask(f"{item.label}> ")
            if line.lower() == "hint":
                self._hint(item, box)
            elif line.lower() == "step":
                self._check_steps(item)
            elif line.lower() == "working":
                click.echo(solution_text(item, box, student=True))
                self._first_try(item, 0)
                self._typed.pop(item.name, None)
                break
            elif self._obeyed(line):
                click.echo(heading)
            elif item.is_blank(line) or self._judged(item, line):
                break
        self._last = box

    def _hint(self, item: Item, box: Box) -> None:
        left = self._exercise.hints(item, box)[self._hinted[item.name] :]
        self._hinted[item.name] += 1
        words = text_plain(left[0]) if left else "There are no more hints. Type working to see it all."
        click.echo(wrapped(words, indent="    "))
        if left[1:]:
            click.echo("    Type hint for another.")

    def _check_steps(self, item: Item) -> None:
        if not (steps := self._exercise.steps(item)):
            click.echo("    This answer has no step to check.")
        for step in steps:
            unit = f" ({unit_text(step)})" if unit_text(step) else ""
            if typed := ask(f"    {text_plain(step.ask) or step.name}{unit}, or Enter to skip> "):
                mark = self._exercise.check_step(item, step, typed, self._exercise.mark(self._typed))
                click.echo("    " + _VERDICTS.get(mark.verdict, ("? That cannot be read.",))[0])
                if mark.slip:
                    click.echo(wrapped(text_plain(mark.slip), indent="    "))

    def _example(self) -> None:
        if (found := example_for(self._exercise, lambda _: Visibility())) is None:
            click.echo("An example would have the same answers as this question, so there is none.")
            return
        click.secho("\nAn example, with other numbers", bold=True)
        for marker, block in in_order(found.blocks()):
            if not isinstance(block, Box):
                click.echo("\n" + block_text(block, marker, found.exercise.variant))
                continue
            item = found.exercise.shown.item(block.name)
            click.echo("\n" + wrapped(f"{marker} {item_text(item, block)}".strip()))
            is_left = item.name in found.left_out
            click.echo("    This is left for you." if is_left else solution_text(item, block, student=True))
        click.secho("\nBack to your own question", bold=True)

    def _self_mark(self) -> None:
        for _, box in in_order(self._exercise.blocks):
            if isinstance(box, Box) and isinstance(item := self._exercise.variant.item(box.name), Prose):
                click.echo("\n" + wrapped(f"{item.label} {text_plain(box.ask)}"))
                for _, block in in_order(self._exercise.sketch(item)):
                    if not isinstance(block, Box):
                        self._show(block)
                for number, point in enumerate(item.rubric, 1):
                    click.echo(wrapped(f"{number}. {text_plain(point.text)} [{point.marks:g}]", indent="  "))
                if made := re.findall("[0-9]{1,3}", ask("The numbers of the points that you made, or 0> ")):
                    earned = item.earned([int(number) - 1 for number in made])
                    self._first_try(item, earned / item.marks)
                    click.echo(f"You give yourself {earned:g} of {item.marks:g}.")

    def _judged(self, item: Item, line: str) -> bool:
        mark = self._exercise.mark(self._typed | {item.name: line})[item.name]
        if mark.verdict == "unreadable":
            click.echo(wrapped(f"? {mark.reason}"))
            return False
        self._typed[item.name] = line
        if mark.verdict != "review":
            self._first_try(item, mark.marks / (mark.max or 1))
        _tell(item, mark)
        return True

    def _first_try(self, item: Item, score: float) -> None:
        if item.marks and item.name not in self._tried:
            self._tried.add(item.name)
            self._scored(score)

    def _obeyed(self, line: str) -> bool:
        """Carry out a command that means the same at every prompt."""
        word = line.lower()
        if word == "new":
            raise _NewNumbers
        if word == "steps" and self._exercise.variant.leads():
            raise _Steps
        if word == "again" and self._last:
            self._item(self._last)
        elif word == "figure":
            self._open_figure()
        elif word == "note":
            click.echo(wrapped(text_plain(self._exercise.template.note) or "This question has no note."))
        elif word == "example":
            self._example()
        elif word == "data":
            self._data_sheet()
        elif word in ("help", "?", "again"):
            click.echo(wrapped(HELP))
        else:
            return False
        return True

    def _open_figure(self) -> None:
        if not self._figures:
            click.echo("There is no figure so far.")
        for path in self._figures:
            if not sys.stdout.isatty() or click.launch(str(path)):
                click.echo(f"No viewer opened. The figure is {path}.")

    def _data_sheet(self) -> None:
        if not self._exercise.template.data:
            click.echo("This question has no data sheet.")
        for section in self._exercise.template.data:
            click.secho(f"\n{section.title}", bold=True)
            for _, block in in_order(section.blocks):
                if not isinstance(block, Box):
                    self._show(block)

    def _close(self) -> None:
        variant = self._exercise.variant
        while True:
            marks = self._exercise.mark(self._typed)
            if marked := [marks[item.name] for item in variant.items if item.automatic]:
                earned, possible = sum(mark.marks for mark in marked), sum(mark.max for mark in marked)
                click.secho(
                    f"\nYou have {earned:g} of the {possible:g} marks that can be checked here.", bold=True
                )
            line = ask("Enter for another question, or working, again, new, quit> ")
            if line.lower() == "working":
                blocks, shown = self._exercise.blocks, self._exercise.shown
                click.echo("\n" + question_text(blocks, shown, crib=True, student=True))
                # What is typed from here on was not found alone.
                self._tried.update(item.name for item in variant.keyed())
            elif line.lower() == "mark":
                self._self_mark()
            elif not line:
                return
            elif not self._obeyed(line):
                click.echo(wrapped(HELP))


def _tell(item: Item, mark: ItemMark) -> None:
    words, colour = _VERDICTS[mark.verdict]
    if mark.verdict == "slip" and isinstance(item, Select):
        words = "Partly right."
    hides_unit = isinstance(item, Number) and item.unit_required
    read = "" if mark.read is None or hides_unit else f" Read as {reading_text(item, mark.read, mark.typed)}."
    click.echo(f"{click.style(words, fg=colour)}{read} [{mark.marks:g}/{mark.max:g}]")
    if why := f"{text_plain(mark.slip)} {mark.reason}".strip():
        click.echo(wrapped(why, indent="  "))
    if mark.verdict in ("slip", "wrong"):
        click.echo("  Type again to retry it, or go on from your own value.")
