"""Arguments that several commands share."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

PATH = click.Path(path_type=Path)

_Command = Callable[..., None]


def trust_option(command: _Command) -> _Command:
    """``--trust``, for a command whose exam is its ``folder`` or its ``out``."""

    @click.option("--trust", is_flag=True, help="Run the templates in an exam that someone else made.")
    @wraps(command)
    def trusting(*arguments: Any, trust: bool, **options: Any) -> None:
        if trust and (path := options.get("folder") or options.get("out")):
            from quizgen.cli.console import warn
            from quizgen.store.folder import Folder
            from quizgen.store.freezing import trust_exam

            if Folder(path).exam_file.is_file():
                trust_exam(Folder(path).load(), warn)
        command(*arguments, **options)

    return trusting


def folder_argument(command: _Command) -> _Command:
    return click.argument("folder", metavar="DIR", type=PATH)(trust_option(command))


bank_option = click.option(
    "--bank", multiple=True, metavar="DIR", type=PATH, help="A folder of your own templates. Can be repeated."
)

id_column_option = click.option(
    "--id-column", metavar="HEADING", help="The column that holds the candidates' IDs: its heading or letter."
)

encoding_option = click.option("--encoding", metavar="NAME", help="A text file's encoding, such as cp1250.")

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, and nothing else.")
