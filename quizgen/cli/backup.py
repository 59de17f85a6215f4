"""``quizgen backup``"""

from collections.abc import Sequence
from pathlib import Path
from zipfile import ZipFile, is_zipfile

import click

from quizgen.cli.console import harmless, warn
from quizgen.cli.options import PATH
from quizgen.course.backups import OCCASIONS, TIME, databases, write_backup
from quizgen.course.folder import Course
from quizgen.errors import QuizgenError
from quizgen.files.copies import COPIES, copies_of
from quizgen.store.events import reasons_from


@click.command()
@click.argument("folder", metavar="COURSE", type=PATH)
@click.option("--out", type=PATH, metavar="FILE", help="Write the whole folder to this zip.")
@click.option("--list", "listing", is_flag=True, help="List the automatic copies.")
@click.option("--restore", "name", metavar="COPY", help="Say what restoring one of them would lose.")
@click.option("--yes", is_flag=True, help="With --restore: go ahead.")
@click.option(
    "--reason", default="", metavar="TEXT", help="With --restore: why, if the marks are signed off."
)
def command(folder: Path, out: Path | None, listing: bool, name: str | None, yes: bool, reason: str) -> None:
    """Back up a course or an exam folder, even while it is served, or restore an automatic copy.

    \b
    quizgen backup soils --out soils.zip
    quizgen backup soils --list
    quizgen backup soils --restore 20300514-090000-000000-routine --yes
    """
    if not any((folder / sign).exists() for sign in ("course.json", "exam.json", "marks.db")):
        raise QuizgenError(f"{folder}: is neither a course's folder nor an exam's. Give the folder of one.")
    if [out is not None, listing, name is not None].count(True) != 1:
        raise QuizgenError("Give one of --out FILE, --list and --restore COPY.")
    if out:
        _back_up(folder, out)
    elif name is not None:
        if _is_backup(Path(name)) and Path(name).resolve().parent.name != COPIES:
            raise QuizgenError(
                f"{name}: is a whole backup, not an automatic copy. Unzip it into an empty folder, and start "
                "quizgen on that folder."
            )
        with reasons_from(lambda: reason):
            _restore(folder.resolve(), Path(name).name, yes=yes)
    else:
        _list(folder)


def _back_up(folder: Path, out: Path) -> None:
    if out.is_dir():
        raise QuizgenError(f"{out}: is a folder. Name the zip to write, as in --out {out / 'backup.zip'}.")
    if not out.parent.is_dir():
        raise QuizgenError(
            f"{out.parent}: there is no such folder. Make it, or check that its disk is plugged in."
        )
    if out.exists() and out.stat().st_size and not (out.suffix.lower() == ".zip" or _is_backup(out)):
        raise QuizgenError(f"{out}: is there already, and is not a backup. Choose another name.")
    faults = write_backup(folder, out)
    size = f"{max(out.stat().st_size / 1e6, 0.1):,.1f} MB"
    click.echo(harmless(f"Wrote {out} ({size}). It holds answers and links, so keep it private."))
    if out.resolve().is_relative_to(folder.resolve()):
        warn("It lies inside the folder that it backs up. Move it to another disk.")
    if faults:
        raise QuizgenError(f"The backup is not whole. {' '.join(faults)} --list gives the copies to restore.")


def _is_backup(path: Path) -> bool:
    if not is_zipfile(path):
        return False
    with ZipFile(path) as archive:
        return not {"course.json", "exam.json"}.isdisjoint(archive.namelist())


def _list(folder: Path) -> None:
    for database in databases(folder):
        click.echo(harmless("The class" if database.name == "course.db" else database.parent.resolve().name))
        lines = [
            f"  {copy.path.stem:32}{copy.time.astimezone():{TIME}}  {OCCASIONS[copy.occasion]}"
            for copy in copies_of(database)
        ]
        click.echo("\n".join(lines) or "  No copy has been taken yet.")


def _restore(root: Path, name: str, *, yes: bool) -> None:
    from quizgen.course.restoring import find_copy, restore
    from quizgen.course.worker import work
    from quizgen.operations.candidates import refresh_documents
    from quizgen.store.open_exam import open_exam

    def ask(consequences: Sequence[str]) -> None:
        what = "the class" if database.name == "course.db" else database.parent.name
        heading = f"To restore {what} as it was on {copy.time.astimezone():{TIME}}:"
        click.echo(harmless("\n".join([heading, *(f"  {line}" for line in consequences)])))
        if not yes:
            click.echo("Nothing has been changed. To go ahead, run this again with --yes.")
            raise click.exceptions.Exit

    stores, file = databases(root), f"{name.removesuffix('.zip')}.zip"
    database = next((store for store in stores if (store.parent / COPIES / file).exists()), stores[0])
    homes = [root, *([root.parent.parent] if root.parent.name == "assessments" else [])]
    course = next((Course(home) for home in homes if (home / "course.json").exists()), None)
    copy = find_copy(database, name)
    restore(course, database, copy, ask)
    if course:
        work(course)
    else:
        with open_exam(root, (), warn) as opened:
            refresh_documents(opened)
    click.echo("The copy is restored.")
