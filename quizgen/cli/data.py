"""``quizgen data``."""

from pathlib import Path

import click

from quizgen.cli.console import plural, warn
from quizgen.cli.options import bank_option, folder_argument
from quizgen.errors import QuizgenError
from quizgen.files.atomic import write_whole
from quizgen.question.runs.reproduces_key import faithful_blocks
from quizgen.render.student_data import data_csv
from quizgen.store.folder import Folder
from quizgen.store.opening import open_templates


@click.command("data")
@folder_argument
@bank_option
def command(folder: Path, bank: tuple[Path, ...]) -> None:
    """Write DIR/data/ID.csv for each candidate: the tables and values on their paper, for a spreadsheet.

    \b
    quizgen data lab
    """
    exam_folder = Folder(folder)
    with exam_folder.locked(warn):
        exam, loaded = open_templates(exam_folder, bank, warn)
        files = {}
        for entry in exam.entries.values():
            questions = []
            for number, variant in enumerate(entry.questions, 1):
                if (blocks := faithful_blocks(loaded.templates.get(variant.template), variant)) is None:
                    raise QuizgenError(
                        f"{folder}: the template '{variant.template}' no longer gives the stored paper, "
                        "so no data was written. `quizgen grade` says why."
                    )
                questions.append((f"Question {number}", blocks, variant))
            files[exam_folder.document("data", entry, ".csv")] = data_csv(questions)
        for path, content in files.items():
            write_whole(path, content, durable=False)
    click.echo(
        f"Wrote {plural(len(files), 'file')} to {folder / 'data'}. Each is for the candidate it names."
    )
