"""The exam board's workbook. It holds values and no formulas, so every program shows the same figures."""

import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from quizgen.assessment.adjustments import cut_short, figure, rounded
from quizgen.assessment.policy import Policy
from quizgen.course.board.board import BANDS, Board, Row, Spread, notes
from quizgen.course.board.course_mark import CourseMark, Sitting
from quizgen.course.board.scheme import Scheme
from quizgen.course.board.signing import Change, Version, changes_since, signed_board, version_in_force
from quizgen.course.folder import setting
from quizgen.course.site import CourseSite
from quizgen.course.students import Student
from quizgen.errors import plural
from quizgen.files.atomic import write_whole
from quizgen.files.tables.spreadsheets import inert

Cell = str | int | Decimal | Fraction | None
_INK, _WASH, _AMBER = "#17364f", "#e9f1f7", "#fcf3dc"


@dataclass(frozen=True, slots=True)
class _Heading:
    course: str
    state: str
    """Whether the marks are signed, in a sentence."""


def write_current(path: Path, site: CourseSite, board: Board, *, anonymous: bool = False) -> None:
    """Write the workbook of the marks as they stand, with what has changed since any signing."""
    with site.course.database() as database:
        version = version_in_force(database)
    changes = changes_since(site, board, version) if version else None
    if version and changes:
        state = f"{plural(len(changes), 'student')} changed since {_signing(site, version)}."
    elif version:
        state = f"These are the marks of {_signing(site, version)}."
    else:
        state = (
            f"Not signed off. Marks that are provisional: {sum(not row.mark.final for row in board.rows)}."
        )
    _write(path, board, _heading(site, state), changes, anonymous)


def write_signed(path: Path, site: CourseSite, version: Version, *, anonymous: bool = False) -> None:
    """Write the workbook of the marks as they were signed."""
    with site.course.database() as database:
        board = signed_board(database, version)
    _write(path, board, _heading(site, f"These are the marks of {_signing(site, version)}."), None, anonymous)


def _signing(site: CourseSite, version: Version) -> str:
    with site.course.database() as database:
        time = Policy(zone=setting(database, "zone")).shown(version.time)
    return f"version {version.number}, signed off on {time} ({version.by})"


def _heading(site: CourseSite, state: str) -> _Heading:
    with site.course.database() as database:
        return _Heading(setting(database, "title"), state)


def _write(
    path: Path, board: Board, heading: _Heading, changes: Sequence[Change] | None, anonymous: bool
) -> None:
    from xlsxwriter import Workbook

    people = _People(board, changes or (), anonymous)
    book = Workbook(out := io.BytesIO(), {"in_memory": True})
    writer = _Writer(book, heading)
    _marks(writer, board, people)
    writer.table(
        "Borderlines",
        {**people.headings, "Final mark": 10, "Grade": 14, "Just misses": 14, "By": 8, "Notes": 70},
        (_borderline(board, row, people) for row in people.rows if row.mark.borderline),
        f"No mark is within {figure(board.scheme.borderline_width)} points below a boundary.",
    )
    writer.table(
        "Reasons",
        {**people.headings, "Where": 26, "What": 52, "Reason": 52},
        (
            [*people.labels(row.student), where, what, people.scrubbed(why)]
            for row in people.rows
            for where, what, why in notes(board, row.mark)
        ),
        "No student's mark has an adjustment of its own.",
    )
    _summary(writer, board)
    if changes is not None:
        columns = {
            "Signed mark": 9,
            "Signed grade": 12,
            "Mark now": 9,
            "Grade now": 12,
            "What": 50,
            "Reason": 44,
        }
        rows = sorted((_change(change, people) for change in changes), key=lambda row: str(row[0]))
        writer.table("Since signing", people.headings | columns, rows, "Nothing has changed.")
    writer.table("Scheme", {"Part": 26, "Rule": 110}, scheme_rules(board), "")
    book.close()
    write_whole(path, out.getvalue(), private=True)


def scheme_rules(board: Board) -> list[tuple[str, str]]:
    """Return the scheme in words, as pairs of a heading and a rule."""
    scheme, titles, rules = board.scheme, board.titles, []
    for component in scheme.components:
        names = ", ".join(titles[name] for name in component.assessments)
        how = f"the mean of the best {component.best} of " if component.best else "the mean of "
        rules.append(
            (
                component.name,
                f"{figure(component.weight, 6)}%: {how if component.assessments[1:] else ''}{names}.",
            )
        )
    for name, scaling in scheme.scalings.items():
        rules.append((titles[name], f"Scaled: {scaling.rule()}."))
    for name, resit in scheme.resits.items():
        cap = (
            ""
            if resit.cap is None
            else f", capped at {figure(resit.cap)}% unless that was deferred or excused"
        )
        which = "The better mark counts." if resit.counts == "best" else "It replaces the earlier mark."
        rules.append((titles[name], f"A resit of {titles[resit.of]}{cap}. {which}"))
    if scheme.boundaries:
        grades = ", ".join(f"{grade} from {figure(lowest, 6)}" for grade, lowest in scheme.boundaries.items())
        within = f"A borderline is up to {figure(scheme.borderline_width)} points below a boundary."
        rules.append(("Grades", f"{grades}. {within}"))
    missing = "Absent work counts as 0. Excused work is left out. Deferred work waits for a later sitting."
    return [*rules, ("Rounding", scheme.rounding_rule()), ("No mark", missing)]


class _People:
    """How the workbook names its students. Anonymous ones are numbered from the highest mark down."""

    def __init__(self, board: Board, changes: Sequence[Change], anonymous: bool) -> None:
        self._anonymous = anonymous
        self.rows = list(board.rows)
        if anonymous:
            self.rows.sort(key=lambda row: (-(row.mark.unrounded or 0), row.student.key))
        students = {row.student.key: row.student for row in self.rows}
        students |= {change.student.key: change.student for change in changes}
        self._numbers = {key: number for number, key in enumerate(students, 1)}
        self.headings = {"Student": 12} if anonymous else {"ID": 12, "Name": 24}
        words = {
            word
            for one in students.values()
            for word in (one.id, one.email, *re.findall(r"\w{2,}", one.name))
        }
        telling = sorted(filter(None, words), key=len, reverse=True) if anonymous else []
        self._telling = re.compile(rf"(?<!\w)(?:{'|'.join(map(re.escape, telling))})(?!\w)", re.IGNORECASE)

    def labels(self, student: Student) -> list[Cell]:
        return [f"Student {self._numbers[student.key]:03}"] if self._anonymous else [student.id, student.name]

    def scrubbed(self, reason: str) -> str:
        """Return a reason, less any ID, name or email address of the class if the workbook is anonymous."""
        return self._telling.sub("[…]", reason) if self._anonymous else reason


class _Writer:
    def __init__(self, book: Any, heading: _Heading) -> None:
        self.book, self._heading = book, heading
        self._styles: dict[tuple[tuple[str, object], ...], Any] = {}

    def style(self, **settings: object) -> Any:
        if (key := tuple(settings.items())) not in self._styles:
            self._styles[key] = self.book.add_format({"valign": "top", **settings})
        return self._styles[key]

    def sheet(self, name: str) -> Any:
        sheet = self.book.add_worksheet(name)
        sheet.set_landscape()
        sheet.set_paper(9)
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&RPage &P of &N")
        self.put(sheet, 0, 0, f"{self._heading.course}: {name.lower()}", bold=True, font_size=14)
        self.put(sheet, 1, 0, self._heading.state, italic=True)
        return sheet

    def put(self, sheet: Any, row: int, column: int, cell: Cell, **settings: object) -> None:
        if isinstance(cell, str) and cell:
            sheet.write_string(row, column, inert(cell), self.style(**settings))
        elif cell is None or isinstance(cell, str):
            sheet.write_blank(row, column, None, self.style(**settings))
        elif isinstance(cell, Fraction):
            sheet.write_number(
                row, column, float(rounded(cell, 2)), self.style(**{"num_format": "0.00", **settings})
            )
        else:
            sheet.write_number(row, column, float(cell), self.style(**settings))

    def headings(self, sheet: Any, row: int, headings: Iterable[str]) -> None:
        for column, words in enumerate(headings):
            self.put(sheet, row, column, words, bold=True, text_wrap=True, font_color="white", bg_color=_INK)

    def table(
        self,
        name: str,
        columns: dict[str, int] | list[tuple[str, int]],
        rows: Iterable[Sequence[Cell]],
        empty: str,
        look: Callable[[int, int], dict[str, object]] = lambda row, column: {},
    ) -> Any:
        """Write a sheet of one table, whose ``columns`` are headings with their widths."""
        sheet, count = self.sheet(name), 0
        pairs = list(columns.items() if isinstance(columns, dict) else columns)
        self.headings(sheet, 3, (words for words, _ in pairs))
        sheet.set_row(
            3,
            4
            + 15 * max(min(len(words) // width + 1 + (len(words) > 2 * width), 6) for words, width in pairs),
        )
        for column, (_, width) in enumerate(pairs):
            sheet.set_column(column, column, width)
        for count, cells in enumerate(rows, 1):
            for column, cell in enumerate(cells):
                settings = {"text_wrap": True, "align": "left"} | look(count - 1, column)
                self.put(sheet, 3 + count, column, cell, **settings)
        if count:
            sheet.autofilter(3, 0, 3 + count, len(pairs) - 1)
        else:
            self.put(sheet, 4, 0, empty)
        sheet.freeze_panes(4, 1)
        sheet.repeat_rows(3)
        return sheet


def _marks(writer: _Writer, board: Board, people: _People) -> None:
    scheme, first = board.scheme, len(people.headings)
    columns = [
        *people.headings.items(),
        ("Final mark", 9),
        ("Grade", 12),
        ("Borderline for", 12),
        ("Status", 12),
    ]
    columns += [("Raw %", 9), ("Adjusted %, cut at 4 places", 11)]
    totals = set()
    for component in scheme.components:
        for name in (name for own in component.assessments for name in (own, *scheme.resits_of(own))):
            title, most = (
                board.titles[name],
                max((one.work.out_of for one in board.sittings(name)), default=0),
            )
            out_of = f", of {figure(Decimal(most), 4)}" if most else ""
            columns += [
                (f"{title}: raw mark{out_of}", 11),
                (f"{title}: raw %", 11),
                (f"{title}: adjusted %", 11),
            ]
        totals.add(len(columns))
        columns.append((f"{component.name} (weight {figure(component.weight)}) %", 12))

    def look(row: int, column: int) -> dict[str, object]:
        settings: dict[str, object] = {}
        if column == first:
            settings = {
                "bold": True,
                "num_format": f"0.{'0' * scheme.decimals}".rstrip("."),
            }
        if column == first + 5:
            settings["num_format"] = "0.0000"
        if column in totals:
            settings["bg_color"] = _WASH
        if first <= column <= first + 2 and people.rows[row].mark.borderline:
            settings["bg_color"] = _AMBER
        return settings

    rows = ([*people.labels(row.student), *_mark_cells(scheme, row.mark)] for row in people.rows)
    sheet = writer.table("Marks", columns, rows, "The class is empty.", look)
    sheet.fit_to_pages(len(columns) // 14 + 1, 0)
    sheet.repeat_columns(0)


def _mark_cells(scheme: Scheme, mark: CourseMark) -> Iterator[Cell]:
    if mark.status == "marked" and mark.unrounded is not None:
        lacks_first = any(one.status == "deferred" and one.name not in scheme.resits for one in mark.sittings)
        figures: list[Cell] = ["deferred" if lacks_first else mark.raw, cut_short(mark.unrounded)]
    else:
        figures = [mark.status, mark.status]
    yield from (_final(mark), mark.grade, mark.borderline, "final" if mark.final else "provisional", *figures)
    for component in mark.components:
        for sitting in component.sittings:
            yield from _sitting_cells(sitting, sitting.name in scheme.resits)
        yield component.percent if component.status == "marked" else component.status


def _final(mark: CourseMark) -> Cell:
    return mark.mark if mark.status == "marked" else mark.status


def _sitting_cells(sitting: Sitting, is_resit: bool) -> list[Cell]:
    if is_resit and sitting.status in ("absent", "awaited"):
        return [None, None, None]
    raw: list[Cell] = [sitting.status] * 2 if sitting.raw is None else [sitting.work.mark, sitting.raw]
    return [*raw, sitting.status if sitting.percent is None else sitting.percent]


def _borderline(board: Board, row: Row, people: _People) -> list[Cell]:
    mark = row.mark
    short = board.scheme.boundaries[mark.borderline] - (mark.mark or 0)
    said = " ".join(f"{where}: {what}" for where, what, _ in notes(board, mark))
    return [*people.labels(row.student), mark.mark, mark.grade, mark.borderline, short, said]


def _change(change: Change, people: _People) -> list[Cell]:
    sides = [
        cell
        for mark in (change.signed, change.now)
        for cell in ((_final(mark), mark.grade) if mark else (None, None))
    ]
    return [
        *people.labels(change.student),
        *sides,
        " ".join(change.what),
        people.scrubbed("; ".join(change.reasons)),
    ]


def _summary(writer: _Writer, board: Board) -> None:
    sheet, place = writer.sheet("Summary"), 3
    sheet.set_column(0, 0, 36)
    sheet.set_column(1, 9, 11)

    def block(headings: Sequence[str], rows: Iterable[Sequence[Cell]]) -> int:
        nonlocal place
        writer.headings(sheet, start := place, headings)
        for place, cells in enumerate(rows, start + 1):
            for column, cell in enumerate(cells):
                writer.put(sheet, place, column, cell, align="left")
        place += 2
        return start

    measures = ("Marks", "Mean", "Median", "Std dev.", "Lowest", "Highest")
    block(["In per cent", *measures, "Absent", "Excused", "Deferred"], _spreads(board))
    top = block(["Grade", "Students"], board.grade_counts().items())
    start = block(["Band", "Students"], zip(BANDS, board.histogram(), strict=True))
    chart = writer.book.add_chart({"type": "column"})
    bands, counts = (["Summary", start + 1, column, start + len(BANDS), column] for column in (0, 1))
    chart.add_series({"categories": bands, "values": counts, "gap": 8, "fill": {"color": "#1d4f73"}})
    chart.set_title({"name": "Course marks", "name_font": {"size": 12}})
    chart.set_x_axis({"name": "Per cent"})
    chart.set_y_axis({"name": "Students", "major_unit": max(board.histogram()) // 8 + 1})
    chart.set_legend({"none": True})
    chart.set_size({"width": 560, "height": 340})
    sheet.insert_chart(top, 3, chart)
    sheet.fit_to_pages(1, 1)


def _spreads(board: Board) -> Iterator[list[Cell]]:
    def line(title: str, percents: Sequence[Fraction], statuses: Sequence[str]) -> list[Cell]:
        figures: list[Cell] = [0, *[None] * 5]
        if found := Spread.of(percents):
            figures = [
                found.count,
                found.mean,
                found.median,
                Fraction(found.deviation),
                found.lowest,
                found.highest,
            ]
        return [title, *figures, *(statuses.count(status) for status in ("absent", "excused", "deferred"))]

    yield line("Course mark", board.marks, [row.mark.status for row in board.rows])
    for name in board.scheme.names():
        sittings = board.sittings(name)
        is_resit = name in board.scheme.resits
        statuses = [one.status for one in sittings if not (is_resit and one.status == "absent")]
        pairs = [(one.raw or Fraction(0), one.percent) for one in sittings if one.percent is not None]
        yield line(f"{board.titles[name]}, raw", [raw for raw, _ in pairs], statuses)
        if any(raw != adjusted for raw, adjusted in pairs):
            yield line(f"{board.titles[name]}, adjusted", [adjusted for _, adjusted in pairs], statuses)
