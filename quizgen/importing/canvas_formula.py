"""Canvas's formula questions. Canvas marks against each row's stored answer, and never runs the formula."""

import math
import re
from xml.etree.ElementTree import Element

from quizgen.importing.answers import read_number
from quizgen.importing.dialects import CANVAS, Value, read_formula
from quizgen.importing.draft import Draft, NumberBox, Response, Table, described
from quizgen.importing.losses import LeftOut, Reason
from quizgen.importing.markup import Markup
from quizgen.importing.terms import Cell, Term, named, number, number_in, rounded, variable, written

_ASSIGNMENT = re.compile(r"\s*([A-Za-z]\w*)\s*=(?!=)(.*)", re.S)


def read_formula_question(draft: Draft, element: Element, html: str, marks: float, markup: Markup) -> None:
    rows = list(element.iter("var_set"))
    if not rows:
        raise LeftOut(Reason.INCOMPLETE, "generated answers")
    names = {value.get("name", ""): "" for value in rows[0].iter("var")}
    columns: dict[str, list[Cell]] = {}
    for name in names:
        names[name] = draft.claim(name)
        cells = ({value.get("name"): value.text for value in row.iter("var")}.get(name) for row in rows)
        columns[names[name]] = [read_number(cell or "") for cell in cells]
    stored = [read_number(row.findtext("answer", "")) for row in rows]
    draft.tables.append(table := Table(columns or {draft.claim("row"): list(range(len(rows)))}))

    def gap(found: re.Match[str]) -> str:
        name = found[1] or found[2]
        return draft.gap(variable(names[name])) if name in names else found[0]

    draft.add(markup.blocks(re.sub(r"\[([^\[\]]+)\]|`(\w+)`", gap, html)))
    key = _key(draft, element, names, stored)
    if key is None:
        column = draft.claim("stored_answer")
        table.columns[column], key = [*stored], variable(column)
        table.keys.add(column)
    draft.examples = [{0: answer} for answer in stored]
    stated = element.find("answer_tolerance")
    text = "" if stated is None else (stated.text or "").strip()
    reach = read_number(text.rstrip("% ") or "0")
    if text.endswith("%") or (stated is not None and stated.get("margin_type") == "percent"):
        response = Response(key, 1, number(reach / 100), "relative")
    else:
        response = Response(key, 1, number(reach))
    draft.add([draft.box(NumberBox(marks, [response]))])


def _key(draft: Draft, element: Element, names: dict[str, str], stored: list[float]) -> Term | None:
    """The formula, rounded as Canvas rounds it, provided that it gives every stored answer."""
    lines = [formula.text or "" for formula in element.iter("formula")]
    known: dict[str, Value] = {name: variable(column) for name, column in names.items()}
    term = None
    try:
        for line in filter(str.strip, lines):
            assignment = _ASSIGNMENT.fullmatch(line)
            term = read_formula(assignment[2] if assignment else line, CANVAS, known)
            if assignment:
                known[assignment[1]] = term = named(assignment[1], term)
    except LeftOut:
        draft.lose(Reason.STORED_KEYS, "; ".join(lines), "it cannot be translated")
        return None
    if term is None:
        return None
    settings = element.find("formulas")
    places = read_number(("" if settings is None else settings.get("decimal_places")) or "0")
    rows, cause = draft.tables[0].rows(), ""
    for form in (term, rounded(term, number(places))):
        for row, answer in zip(rows, stored, strict=True):
            if (ours := number_in(form, row)) is None or not math.isclose(ours, answer, rel_tol=1e-11):
                given = "no value" if ours is None else written(ours)
                cause = f"it gives {given} and not the stored {written(answer)} when {described(row)}"
                break
        else:
            return form
    draft.lose(Reason.STORED_KEYS, "; ".join(lines), cause)
    return None
