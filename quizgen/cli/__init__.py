"""The ``quizgen`` command. Each subcommand is a thin file here, loaded only when it is run."""

import atexit
import gc
import io
import sys
from importlib import import_module
from typing import Any

import click

from quizgen.errors import QuizgenError

# Summaries stand here so that --help need not import the commands.
_COMMANDS = {
    "Set an exam": {
        "demo": "Run the whole job on a sample class.",
        "course": "Run a course from the browser: exams, homework, marks.",
        "backup": "Back up a course while it runs, or restore a copy.",
        "list": "List the templates and the bundled papers.",
        "show": "Show one variant of a template, with its working.",
        "vet": "Write the external examiner's pack, to check and sign.",
        "generate": "Make a different paper and crib for each candidate.",
        "sheets": "Make each candidate's answer sheet, for scanning.",
        "trial": "Try your printer, pen and scanner on one sheet.",
        "data": "Write each candidate's tables and values as CSV.",
        "candidates": "List the class; correct, withdraw or erase someone.",
    },
    "Mark it": {
        "scan": "Read handwritten answer sheets from scans or photos.",
        "grade": "Mark a file of answers.",
        "override": "Give one item's marks yourself, with a reason.",
        "mistakes": "List the class's mistakes, or mark one for everyone.",
        "regrade": "Mark again with other rules or a corrected template.",
        "history": "List every change to the marks, or undo one.",
        "feedback": "Write each candidate's feedback as a PDF.",
        "report": "Write the examiner's report.",
        "gradebook": "Write the marks for a spreadsheet, Moodle or Canvas.",
    },
    "Take a course to its exam board": {
        "circumstances": "Excuse, defer, penalise or cap one student.",
        "board": "Write the exam board's workbook, or sign the marks off.",
    },
    "Practise and collect answers": {
        "practice": "Practise in the terminal with fresh numbers.",
        "serve": "Serve the practice, submission and marking pages.",
        "links": "Write each candidate's private link, for a mail merge.",
    },
    "Write your own questions": {
        "new": "Start a template of your own.",
        "import": "Bring in a Moodle or Canvas bank, or a past paper.",
        "check": "Find the faults in templates.",
        "export": "Export a paper to Moodle or Canvas.",
    },
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [name for section in _COMMANDS.values() for name in section]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = import_module(f"quizgen.cli.{cmd_name}").command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for heading, section in _COMMANDS.items():
            with formatter.section(heading):
                formatter.write_dl([(name.ljust(10), summary) for name, summary in section.items()])

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except QuizgenError as error:
            raise click.ClickException(str(error)) from error
        except BrokenPipeError:
            raise
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            raise click.ClickException(
                f"{place}{error.strerror or error}. Put that right and run it again."
            ) from error


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(package_name="quizgen")
def cli() -> None:
    """A different exam paper for every candidate, marked as a good examiner would.

    \b
    quizgen demo
    quizgen generate foundation-engineering --roster class.csv --out exam
    quizgen grade exam answers.xlsx
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Greek letters and names must survive a pipe whatever the locale.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    # A year group is millions of records that live to the end; scanning them often is wasted time.
    # Marking makes very little rubbish that needs a scan, so it can wait longer still.
    gc.set_threshold(10_000_000 if sys.argv[1:2] in (["grade"], ["override"]) else 100_000)
    # Nor need they be searched for rubbish when the process ends, which would take a second.
    atexit.register(gc.freeze)
    cli(prog_name="quizgen")
