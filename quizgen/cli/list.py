"""``quizgen list``."""

import json
import tomllib
from pathlib import Path

import click

from quizgen.cli.console import print_table
from quizgen.cli.options import bank_option, json_option
from quizgen.question.loading.bank import load_bank
from quizgen.question.loading.totals import totals


@click.command("list")
@bank_option
@json_option
def command(bank: tuple[Path, ...], as_json: bool) -> None:
    """List the templates and the bundled papers.

    \b
    quizgen list
    quizgen list --bank my-questions --json
    """
    loaded = load_bank(bank)
    marks = totals(loaded)
    templates = [
        {"name": each.name, "title": each.title, "topic": topic, "marks": marks[each.name]}
        for topic, group in loaded.topics().items()
        for each in group
    ]
    papers = []
    for name, path in loaded.papers.items():
        # Checking a paper in full would double the time that this command takes.
        content = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        sources = [
            slot.get("template") or slot.get("pool") or slot.get("topic") for slot in content["question"]
        ]
        papers.append({"name": name, "title": content["title"], "templates": sources})
    if as_json:
        click.echo(json.dumps({"templates": templates, "papers": papers}, indent=2))
        return
    rows = (
        [str(template[key]) for key in ("name", "topic")] + [f"{template['marks']:g}", str(template["title"])]
        for template in templates
    )
    print_table(["Template", "Topic", "Marks", "Title"], rows, numeric=[2])
    click.echo()
    rows = ([paper["name"], str(len(paper["templates"])), paper["title"]] for paper in papers)
    print_table(["Paper", "Questions", "Title"], rows, numeric=[1])
