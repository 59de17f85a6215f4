"""A class's marks, for a person or as JSON."""

from collections import Counter
from decimal import Decimal
from pathlib import Path
from typing import Any

import click

from quizgen.cli.console import harmless, plural, print_table
from quizgen.cures import quoted
from quizgen.errors import agreeing, some
from quizgen.marking.results import ItemMark, Marks, Mistake, ScriptMarks
from quizgen.render.terminal.plain import text_plain
from quizgen.store.folder import Folder
from quizgen.store.outputs import behind
from quizgen.store.schema import as_in_format_1

_LONGEST_TABLE = 40


def print_summary(marks: Marks, folder: Path, *, written: bool = True) -> None:
    scripts = marks.scripts
    if 0 < len(scripts) <= _LONGEST_TABLE:
        rows = (
            [script.candidate, f"{script.total:g}", f"{script.max:g}", f"{script.unmarked:g}"]
            for script in scripts
        )
        print_table(["Candidate", "Total", "Out of", "Unmarked"], rows, numeric=[1, 2, 3])
        click.echo()
    if scripts:
        _print_spread(marks)
        verdicts = Counter(mark.verdict for script in scripts for mark in script.items if mark.max)
        if verdicts:
            click.echo(f"Items: {', '.join(f'{count:,} {each}' for each, count in verdicts.most_common())}.")
    else:
        click.echo(
            f"No answers have been handed in. Give a file of them: quizgen grade {quoted(folder)} ANSWERS"
        )
    if marks.absent:
        click.echo(f"Absent, with no mark: {harmless(some(marks.absent))}.")
    if marks.adjusted:
        who = some([found.candidate for found in marks.adjusted])
        click.echo(harmless(f"Late, excused, deferred, penalised or capped, after these totals: {who}."))
    if not written:
        click.echo("Nothing was written.")
    elif "marks.csv" not in behind(Folder(folder)):
        click.echo(f"The marks are in {folder / 'marks.csv'}.")
    unfinished = [script for script in scripts if not script.final]
    if held := [script.candidate for script in unfinished if script.holds]:
        why = " ".join(dict.fromkeys(script.holds[0] for script in unfinished[:3] if script.holds))
        click.echo(harmless(f"Totals are not final for {some(held)}. {why}"))
    if waiting := sum(mark.pending for script in scripts for mark in script.items):
        look = f"a person must look at {plural(waiting, 'item')}"
        click.echo(f"Totals are not final: {look}." if unfinished else f"No total can move, but {look}.")
        if scanned := sum(mark.pending and mark.unseen for script in scripts for mark in script.items):
            on_sheets = agreeing(scanned, "is on an answer sheet", "are on answer sheets")
            click.echo(
                f"Of those, {scanned:,} {on_sheets}. Check the Scans page: quizgen serve {quoted(folder)}"
            )
        if written and waiting > scanned:
            click.echo(
                f"Enter the marks in {folder / 'review.xlsx'}, then run: quizgen grade {quoted(folder)}"
            )


def _print_spread(marks: Marks) -> None:
    """Print the count, mean and range of the candidates' totals. A paper that is nobody's is left out."""
    unmatched = set(marks.unmatched)
    if totals := [script.total for script in marks.scripts if script.candidate not in unmatched]:
        spread = f": mean {sum(totals) / len(totals):.1f}, lowest {min(totals):g}, highest {max(totals):g}"
        click.echo(f"{plural(len(totals), 'script')}{spread if len(totals) > 1 else ' has been read'}.")
    if unmatched:
        click.echo(f"Papers with answers but no candidate, which are in no mean: {len(unmatched):,}.")


def marks_json(marks: Marks) -> dict[str, Any]:
    found = {
        "candidates": list(map(_script, marks.scripts)),
        "absent": marks.absent,
        "notices": marks.notices,
    }
    return found | {"adjusted": [result._asdict() for result in marks.adjusted]} if marks.adjusted else found


def _script(script: ScriptMarks) -> dict[str, object]:
    return {
        "candidate": script.candidate,
        "total": script.total,
        "max": script.max,
        "unmarked": script.unmarked,
        "final": script.final,
        "holds": script.holds,
        "counted": [number for number, question in enumerate(script.questions, 1) if question.counted],
        "items": list(map(_item, script.items)),
    }


def _item(mark: ItemMark) -> dict[str, object]:
    return {
        "item": mark.item,
        # Programs tell an answer with uploads by its last line, which names them.
        "typed": as_in_format_1(mark.typed, mark.working),
        "working": mark.working,
        "read": float(mark.read) if isinstance(mark.read, Decimal) else mark.read,
        "verdict": mark.verdict,
        "marks": mark.marks,
        "max": mark.max,
        "reason": f"{text_plain(mark.slip)} {mark.reason}".strip(),
        "mistake": mark.mistake and _mistake(mark.mistake),
        "pending": mark.pending,
        "by_person": mark.by_person,
        "unseen": mark.unseen,
    }


def _mistake(mistake: Mistake) -> dict[str, object]:
    return {"id": mistake.id, "text": text_plain(mistake.text), "inferred": mistake.inferred}
