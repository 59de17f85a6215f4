"""The manual's tables list every command, flag, paper key and directive, and nothing that does not exist."""

import re
from pathlib import Path

import click
import pytest

from quizgen.assessment.paper import Paper, SectionTable, Slot
from quizgen.cli import cli
from quizgen.question.markdown.pieces import WORDS

DOCS = Path(__file__).parents[1] / "docs"
CODE = re.compile(r"`([^`]+)`")
FLAG = re.compile(r"--[a-z][a-z-]*")


def rows(page, heading=None):
    """Return the cells of each table row on a page, or under one of its headings."""
    text = (DOCS / page).read_text(encoding="utf-8")
    if heading:
        text = text.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    return [re.split(r"(?<!\\)\|", line)[1:-1] for line in text.splitlines() if line.startswith("| `")]


def documented_flags():
    """Return the flags that the page of commands gives each command, in its synopsis or as shared options."""
    flags = {}
    for first, *others in rows("reference/commands.md"):
        for synopsis in CODE.findall(first):
            is_shared = synopsis.startswith("--")
            for command in CODE.findall(others[-1]) if is_shared else synopsis.split()[:1]:
                flags.setdefault(command, set()).update(FLAG.findall(synopsis))
    return flags


def test_every_command_and_flag_is_documented():
    context = click.Context(cli)
    real = {
        name: {
            flag
            for option in cli.get_command(context, name).params
            for flag in [*option.opts, *option.secondary_opts]
            if flag.startswith("--") and not option.hidden
        }
        for name in cli.list_commands(context)
    }
    assert documented_flags() == real, "Mend the tables in docs/reference/commands.md."


@pytest.mark.parametrize(
    ("heading", "table"), [("The paper", Paper), ("Each question", Slot), ("Sections", SectionTable)]
)
def test_every_key_of_a_paper_file_is_documented(heading, table):
    keys = {
        key.strip("[]") for row in rows("reference/paper-file.md", heading) for key in CODE.findall(row[0])
    }
    assert keys == set(table.model_fields)


def test_every_directive_is_documented():
    first_cells = " ".join(row[0] for row in rows("authoring/markdown.md", "Directives"))
    assert set(re.findall(r"`@(\w+)", first_cells)) == set(WORDS)


def test_the_index_leads_to_every_page():
    linked = set(re.findall(r"\]\(([^)#]+)", (DOCS / "README.md").read_text(encoding="utf-8")))
    pages = {page.relative_to(DOCS).as_posix() for page in [*DOCS.glob("*.md"), *DOCS.glob("*/*.md")]}
    assert pages - linked == {"README.md"}
