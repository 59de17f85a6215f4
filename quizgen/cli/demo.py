"""``quizgen demo``."""

from pathlib import Path

import click

from quizgen.cli.console import progress_bars, warn
from quizgen.cli.options import PATH
from quizgen.cli.summary import print_summary
from quizgen.cures import quoted
from quizgen.operations.demo import demo
from quizgen.store.folder import Folder


@click.command("demo")
@click.option("--out", type=PATH, metavar="DIR", help="The exam folder: output/demo, or output/demo-scan.")
@click.option("--scan", is_flag=True, help="Have the class write by hand on answer sheets, and scan those.")
def command(out: Path | None, scan: bool) -> None:
    """Make papers and cribs for a sample class of twelve, simulate their answers, and mark them.

    \b
    quizgen demo
    quizgen demo --scan --out trial
    """
    if scan:
        _by_hand(out or Path("output/demo-scan"))
    else:
        _typed(out or Path("output/demo"))


def _by_hand(out: Path) -> None:
    from quizgen.cli.scan import one_thread_a_page, stock_lines

    one_thread_a_page()
    from quizgen.operations.demo_scan import PILE, demo_scan

    with progress_bars() as progress:
        scanned, marks = demo_scan(out, warn, progress)
    click.echo(
        f"Papers are in {out / 'papers'} and answer sheets in {out / 'sheets'}. The class and its "
        f"handwriting are made up, and their scans are in {out / PILE}.\n"
    )
    click.echo("\n".join(stock_lines(Folder(out), scanned)) + "\n")
    print_summary(marks, out)
    click.echo(
        f"Try next: quizgen serve {quoted(out)}, quizgen feedback {quoted(out)}, quizgen report {quoted(out)}"
    )


def _typed(out: Path) -> None:
    with progress_bars() as progress:
        marks = demo(out, warn, progress)
    click.echo(
        f"Papers are in {out / 'papers'} and cribs in {out / 'cribs'}. The class and its answers are "
        "made up.\n"
    )
    print_summary(marks, out)
    click.echo(f"Try next: quizgen report {quoted(out)}, quizgen feedback {quoted(out)}, quizgen serve")
