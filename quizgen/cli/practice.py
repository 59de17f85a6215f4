"""``quizgen practice``."""

import random
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

import click

from quizgen.cli.console import print_table, warn
from quizgen.cli.options import bank_option
from quizgen.errors import QuizgenError, suggest
from quizgen.practice import record
from quizgen.practice.exercise import SEEDS, Exercise
from quizgen.practice.terminal import HELP, Conversation, Quit, ask
from quizgen.question.loading.bank import Bank, load_bank
from quizgen.question.template import Template
from quizgen.render.terminal.question import wrapped

_Topics = Mapping[str, Sequence[Template]]


@click.command("practice")
@click.argument("name", metavar="[TEMPLATE]", required=False)
@click.option("--topic", help="Practise one topic. With neither, you are asked.")
@click.option("--seed", type=int, help="The variant to start with.")
@click.option("--open", "open_style", is_flag=True, help="Ask only for the results, until you type steps.")
@bank_option
def command(
    name: str | None, topic: str | None, seed: int | None, open_style: bool, bank: tuple[Path, ...]
) -> None:
    """Answer questions item by item, and learn at once where the working went wrong.

    Progress is kept in your user data folder, and weak topics come up more often.

    \b
    quizgen practice
    quizgen practice --topic piles
    quizgen practice cantilever-wall --seed 3
    """
    loaded = load_bank(bank)
    chance = random.Random(seed)
    record.load()
    with suppress(Quit, KeyboardInterrupt):
        wanted = name or topic
        topics = _named(wanted, loaded) if wanted else _menu(loaded)
        click.echo(wrapped(HELP))
        template = None
        while True:
            template = template or record.load().pick(topics, chance)
            exercise = Exercise(
                template, chance.randrange(SEEDS) if seed is None else seed, open_style=open_style
            )
            seed = None
            if not Conversation(exercise, partial(_remember, template.topic)).run():
                template = None
    click.echo("Goodbye.")


def _named(name: str, bank: Bank) -> _Topics:
    topics = bank.topics()
    if name in bank.templates:
        return {bank.templates[name].topic: [bank.templates[name]]}
    if name in topics:
        return {name: topics[name]}
    raise QuizgenError(f"There is no template or topic '{name}'. {suggest(name, [*topics, *bank.templates])}")


def _menu(bank: Bank) -> _Topics:
    topics = bank.topics()
    progress = record.load()
    numbered = {str(number): topic for number, topic in enumerate(topics, 1)}
    rows = (
        [number, topic, str(len(topics[topic])), progress.describe(topic)]
        for number, topic in numbered.items()
    )
    print_table(["", "Topic", "Questions", "Your score"], rows, numeric=[2])
    while line := ask("\nA topic's number, a template's name, or Enter for a mix that favours weak topics> "):
        try:
            return _named(numbered.get(line, line), bank)
        except QuizgenError as error:
            click.echo(str(error))
    return topics


def _remember(topic: str, score: float) -> None:
    try:
        record.remember(topic, score)
    except (OSError, QuizgenError) as error:
        warn(f"Your progress was not saved. {error}")
