"""``quizgen board``."""

import json
from pathlib import Path

import click

from quizgen.assessment.adjustments import figure
from quizgen.cli.console import harmless, plural, print_table, warn
from quizgen.cli.options import PATH, course_at, json_option
from quizgen.course.board import signing
from quizgen.course.board.board import Board, Row, exam_board
from quizgen.course.board.outside_marks import put_outside_marks, read_marks_file
from quizgen.course.board.scheme import Scheme
from quizgen.course.board.scheme_file import scheme_path, scheme_text
from quizgen.course.board.workbook import write_current, write_signed
from quizgen.course.site import CourseSite
from quizgen.errors import QuizgenError, some, suggest
from quizgen.store.events import reasons_from

_LONGEST_TABLE = 40


@click.command("board")
@click.argument("course", type=PATH)
@click.option(
    "--out", type=PATH, metavar="FILE", help="The workbook, an .xlsx file.  [default: COURSE/board.xlsx]"
)
@click.option("--anonymous", is_flag=True, help="Leave IDs and names out of the workbook.")
@click.option("--column", type=(str, PATH), metavar="NAME FILE", help="First take in marks made elsewhere.")
@click.option("--heading", default="", metavar="TEXT", help="The heading of the marks in that file.")
@click.option("--sign-off", "signs", is_flag=True, help="Sign the marks off, and lock them.")
@click.option("--unlock", is_flag=True, help="Withdraw the sign-off. It needs --reason.")
@click.option(
    "--show/--hide", "shown", default=None, help="Let students see their course marks, or stop that."
)
@click.option(
    "--signed", type=click.IntRange(1), metavar="N", help="Give signed version N, as it was signed."
)
@click.option("--reason", default="", metavar="TEXT", help="Why signed marks change, or a note on signing.")
@json_option
def command(
    course: Path,
    out: Path | None,
    anonymous: bool,
    column: tuple[str, Path] | None,
    heading: str,
    signs: bool,
    unlock: bool,
    shown: bool | None,
    signed: int | None,
    reason: str,
    as_json: bool,
) -> None:
    """Write the exam board's workbook: each student's course mark and grade, by COURSE/scheme.toml.

    With --json, or an option that changes something, a workbook is written only if --out names one.

    \b
    quizgen board soils --out board.xlsx --anonymous
    quizgen board soils --column "Lab report" lab.csv
    quizgen board soils --sign-off --reason "Board of 12 June"
    """
    acts = column or signs or unlock or reason or shown is not None
    path = out or (None if as_json or acts else course / "board.xlsx")
    if path and path.suffix.lower() != ".xlsx":
        raise QuizgenError(f"{path}: the board's marks are written as a workbook. End the name with .xlsx.")
    if (signed and (column or signs or unlock)) or (signs and unlock):
        raise QuizgenError(
            "Give --signed, --sign-off and --unlock one at a time, and --column without --signed."
        )
    site = course_at(course)
    if unlock:
        signing.withdraw_signing(site, reason)
    if signed:
        with site.course.database() as database:
            version = signing.find_version(database, signed)
            board = signing.signed_board(database, version)
    else:
        with reasons_from(lambda: reason):
            scheme = _scheme(site, accept=bool(reason.strip()))
            if column:
                _take_column(site, scheme, *column, heading)
        if signs:
            for notice in signing.loose_ends(site, exam_board(site, scheme)):
                warn(notice)
            version = signing.sign_off(site, reason, show=shown is not False)
            seen = "" if shown is False else " Students are shown theirs; --hide stops that."
            warn(f"The marks are signed off, as version {version.number}.{seen}")
        board = exam_board(site, scheme)
    if shown is not None:
        with site.writing() as database:
            signing.show_course_marks(database, shown)
    if path and signed:
        write_signed(path, site, version, anonymous=anonymous)
    elif path:
        write_current(path, site, board, anonymous=anonymous)
    _report(site, board, as_json=as_json, named=not anonymous, is_current=not signed)
    if path and not as_json:
        click.echo(f"Wrote {path}.")


def _scheme(site: CourseSite, *, accept: bool) -> Scheme:
    try:
        scheme = signing.scheme_in_force(site)
    except signing.SchemeEdited:
        if not accept:
            raise
        signing.save_scheme(site, scheme_text(site.course))
        scheme = signing.scheme_in_force(site)
    if scheme is None:
        raise QuizgenError(
            f"{scheme_path(site.course)}: is missing, so nothing says how the assessments are weighted. "
            "Make it on the course's Board page, or write it as docs/guides/exam-board.md shows."
        )
    return scheme


def _take_column(site: CourseSite, scheme: Scheme, name: str, file: Path, heading: str) -> None:
    if name not in scheme.columns:
        raise QuizgenError(f"The scheme has no [[column]] named '{name}'. {suggest(name, scheme.columns)}")
    with site.writing() as database:
        read = read_marks_file(database, file, name, scheme.columns[name], heading)
        changed = put_outside_marks(database, name, read.marks)
    for notice in (*read.notices, f"{plural(changed, 'mark')} changed in {name}."):
        warn(notice)


def _report(site: CourseSite, board: Board, *, as_json: bool, named: bool, is_current: bool) -> None:
    for notice in board.notices:
        warn(notice)
    if not board.rows:
        warn("The class is empty. Drop a class list in on the course's first page.")
    for name, ids in board.waiting().items():
        warn(f"{board.titles[name]} is not final for {some(ids) if named else plural(len(ids), 'student')}.")
    with site.course.database() as database:
        version = signing.version_in_force(database) if is_current else None
    changes = signing.changes_since(site, board, version) if version else []
    if as_json:
        changed = {change.student.key: change for change in changes}
        students = [_json(row, changed.get(row.student.key)) for row in board.rows]
        click.echo(json.dumps({"students": students, "signed": version and version.number}))
        return
    if named and 0 < len(board.rows) <= _LONGEST_TABLE:
        print_table(["Student", "Mark", "Grade", "Note"], map(_line, board.rows), numeric=[1])
        click.echo()
    if spread := board.spread():
        click.echo(
            f"{plural(spread.count, 'mark')}: mean {figure(spread.mean)}, median {figure(spread.median)}."
        )
    if counts := board.grade_counts():
        click.echo(harmless(f"Grades: {', '.join(f'{grade} {count}' for grade, count in counts.items())}."))
    if version:
        click.echo(f"Signed off as version {version.number}. Students changed since: {len(changes)}.")


def _line(row: Row) -> list[str]:
    mark = row.mark
    said = ["" if mark.final else "provisional", mark.borderline and f"borderline for {mark.borderline}"]
    return [
        row.student.id,
        f"{mark.mark}" if mark.status == "marked" else "-",
        mark.grade,
        ", ".join(filter(None, said)),
    ]


def _json(row: Row, change: signing.Change | None) -> dict[str, object]:
    mark = row.mark
    found: dict[str, object] = {
        "candidate": row.student.id,
        "mark": None if mark.mark is None else float(mark.mark),
        "grade": mark.grade,
        "final": mark.final,
        "status": mark.status,
        "borderline": mark.borderline or None,
    }
    if change:
        was = change.signed.mark if change.signed else None
        found["changed"] = {"signed": None if was is None else float(was), "reasons": change.reasons}
    return found
