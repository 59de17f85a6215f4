"""The run of a template that records its inputs, its items and, if asked, its words and figures."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from numbers import Integral
from typing import Any

from quizgen.algebra.formula import EDITION
from quizgen.errors import suggest
from quizgen.items import Choice, Item, Measured, Number, Prose, Select, Word
from quizgen.items.number.item import Route
from quizgen.items.number.precision import USUAL, needed
from quizgen.items.number.tolerance import WIDEST_CHART_BAND, Tolerance, exact, parse_tolerance
from quizgen.items.options import bare, takes_letters
from quizgen.items.prose import Point
from quizgen.question import keys
from quizgen.question.arguments import expect_angle, expect_marks, expect_table, expect_text, expect_tolerance
from quizgen.question.blanks import with_boxes_placed
from quizgen.question.blocks import Block, Box
from quizgen.question.draws import Draw, as_draw
from quizgen.question.expression_keys import SymbolRanges, expression_item
from quizgen.question.formulas import Scope, printable
from quizgen.question.keys import Option, Options
from quizgen.question.lab import Condition, example_meets, expect_condition, measured_item, sample_draw
from quizgen.question.option_slips import option_shares, option_slips, word_slips
from quizgen.question.question import (
    Bounds,
    Methods,
    OptionSlips,
    Question,
    Slip,
    Slips,
    evaluate,
    to_figures,
    within,
)
from quizgen.question.runs.outline import Node, folded, give_hints, numbered
from quizgen.question.text import GAP, InputValue, Named, Text
from quizgen.question.variant import Input, unused_name
from quizgen.question.working import Lines, Working, joined
from quizgen.units.grammar import without_kind

_NO_TEXT = Text("")
_CHART_TOLERANCE = "5%"
_DIRECTION_TOLERANCE = "1 deg"
_FINEST = Decimal("2e-16")
"""Of a value: binary arithmetic cannot tell apart numbers that are closer."""


class Recorder(Question):
    """Records one run of a template.

    ``pick`` supplies each input, and ``unmet`` hears of each requirement that fails.

    ``doubted`` hears of each formula that could be meant in two ways.
    """

    def __init__(
        self,
        pick: Callable[[str, Draw], InputValue],
        unmet: Callable[[str], None],
        *,
        writing: bool,
        crib: bool = True,
        answers: Mapping[str, float] | None = None,
        printed: Mapping[str, float] | None = None,
        open_style: bool = False,
        seed: int = 0,
        stored: Sequence[Item] = (),
        edition: int = EDITION,
        doubted: Callable[[str], None] | None = None,
        notation: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(writing=writing)
        self._writing_crib = writing and crib
        self.open = open_style
        self.inputs: dict[str, Input] = {}
        self.stated: dict[str, float] = {}
        """The results that the paper prints, by name."""
        self.out_of_bounds = ""
        """What is wrong, if a key breaks the bounds or the condition that its template states."""
        self.sampled = False
        """A reading has been made up, so another draw may succeed where this one fails."""
        self._printed = printed or {}
        self._pick = pick
        self._drawn = False
        self._unmet = unmet
        self._answers = answers or {}
        self._items: dict[str, Item] = {}
        self._nodes = [Node()]
        self._hints: dict[str, Text] = {}
        self._seed = seed
        self._stored = stored
        self._scope = Scope(edition, doubted)
        self._working = Working(notation or {})

    def given(
        self,
        name: str,
        draw: Draw | float | str | Sequence[float],
        unit: str = "",
        *,
        hidden: bool = False,
        look_up: bool = False,
        symbol: str = "",
    ) -> Any:
        expect_text(name=name, unit=unit, symbol=symbol)
        if name in self.inputs:
            raise ValueError(f"two inputs are named '{name}'. Rename one.")
        value = self._pick(name, draw := as_draw(draw))
        self._drawn |= len(draw.values) > 1
        hidden |= look_up
        self.inputs[name] = Input(value, without_kind(unit), hidden, look_up)
        self._declare(name, Named(value, unit, is_input=True, secret=hidden), value, symbol)
        return value

    def let(
        self, name: str = "", value: float | str = math.nan, unit: str = "", /, **values: float | str
    ) -> Any:
        if not name:
            for each, own in values.items():
                self._declare(each, Named(printable(own)), own)
            return None
        symbol = str(values.pop("symbol", ""))
        expect_text(name=name, unit=unit)
        if values:
            raise ValueError(f"q.let('{name}', …) names one value, and takes no option but symbol=.")
        number = self._scope.number(name, value, unit)
        lines = self._lines(name, symbol, value, Named(number, unit))
        self._declare(name, Named(number, unit), number, symbol)
        self._working.define(name, lines)
        return number

    def require(self, condition: bool | str, reason: str = "") -> None:
        if not self._scope.holds(condition):
            self._unmet(reason)

    def part(self, markdown: str = "") -> None:
        self._working.start_part()
        self._start(1, markdown)

    def subpart(self, markdown: str = "") -> None:
        if len(self._nodes) < 2:
            raise ValueError("a subpart needs a part. Call q.part() first.")
        self._start(2, markdown)

    def hint(self, markdown: str, *, item: str = "") -> None:
        if not self._writing_crib:
            return
        expect_text(hint=markdown, item=item)
        if not markdown.strip():
            raise ValueError("the hint is empty. Write one sentence of principle, or remove it.")
        text = self._bind(markdown, crib=False)
        if not item:
            if self._nodes[-1].hint:
                raise ValueError("this part already has a hint. Keep one, or give each to its own item.")
            self._nodes[-1].hint = text
            return
        rows_of_a_match = [name for name in self._items if re.fullmatch(rf"{re.escape(item)}_\d+", name)]
        if not (names := [item] if item in self._items else rows_of_a_match):
            raise ValueError(f"the hint is for '{item}', not an earlier item. {suggest(item, self._items)}")
        if names[0] in self._hints:
            raise ValueError(f"'{item}' already has a hint. Keep one.")
        self._hints |= dict.fromkeys(names, text)

    def answer(
        self,
        name: str,
        value: float | str,
        unit: str = "",
        *,
        marks: float,
        ask: str = "",
        working: str = "",
        slips: Slips | None = None,
        also: Methods | None = None,
        tolerance: str | None = None,
        chart: bool = False,
        constant: bool = False,
        step: bool = False,
        either_sign: bool = False,
        bounds: Bounds | None = None,
        symbol: str = "",
        accept: Condition | None = None,
        unit_required: bool = False,
        direction: bool = False,
    ) -> float:
        expect_text(name=name, unit=unit, symbol=symbol)
        expect_tolerance(tolerance, unit)
        expect_table("slips", slips, "{'The sign is wrong.': -x}")
        expect_table("also", also, "{'By moments': x}")
        stated, value = value, self._scope.number(name, value, unit)
        if not math.isfinite(value):
            raise ValueError(f"the answer '{name}' is {value!r}, not a finite number.")
        if direction:
            expect_angle(name, unit)
            tolerance = tolerance or _DIRECTION_TOLERANCE
        tolerance = tolerance or (_CHART_TOLERANCE if chart else None)
        bands = (parse_tolerance(tolerance, unit),) if tolerance else ()
        if chart and bands and bands[0].kind == "relative" and bands[0].amount > WIDEST_CHART_BAND:
            raise ValueError(f"the chart reading '{name}' has a tolerance of {tolerance}; the most is 10%.")
        if value == 0:
            expect_band_for_zero(name, unit, bands)
        if bands and bands[0].finer_than(exact(value), _FINEST) and not _is_exact(value):
            raise ValueError(
                f"the answer '{name}' is {value:.3g}, and is not computed finely enough for a tolerance of "
                f"{tolerance}. Widen the tolerance, or compute it in whole numbers."
            )
        if bounds is not None:
            self._expect_within(name, value, bounds, either_sign)
        if unit_required and not unit:
            raise ValueError(f"'{name}' has no unit, so its unit cannot be required.")
        condition = expect_condition(name, accept, step)
        if accept is not None and not example_meets(self._scope, name, value, unit, accept):
            self.out_of_bounds = (
                f"the example for '{name}' is {value:.4g}, which does not meet its own condition. Correct one"
            )
        asked = self._ask(ask)
        slips = self._scope.routes(name, slips, unit)
        also = self._scope.routes(name, also, unit, are_keys=True)
        named = Named(float(value), unit, secret=True, precision=self._precision(name, value, bands))
        used = self._answers.get(name, value)
        lines = self._working.shown(self._lines(name, symbol, stated, named))
        self._declare(name, named, used, symbol)
        item = Number(
            "", name, marks, asked.markdown(), without_kind(unit), exact(value, bands), bands,
            chart, constant,
            methods=self._with_values(_routes(also, bands, unit, 1.0)),
            slips=self._with_values(_routes(slips, bands, unit, 0.0)), step=step,
            states_precision=True, condition=condition, unit_required=unit_required, direction=direction,
        )  # fmt: skip
        self._record(item, asked, working, lines)
        if condition and name in self._answers:
            self._names[name] = Named(used, unit, is_input=True, secret=True)
        return used

    def measured(
        self,
        name: str,
        low: float,
        high: float,
        unit: str = "",
        *,
        marks: float = 0,
        ask: str = "",
        sample: float | None = None,
        symbol: str = "",
    ) -> float:
        self.sampled |= sample is None
        drawn = self.given(name, sample_draw(name, low, high, sample), unit, hidden=True, symbol=symbol)
        value, asked = float(self._answers.get(name, drawn)), self._ask(ask)
        self._scope.put(name, value, unit)
        self._record(
            measured_item(name, marks, asked.markdown(), without_kind(unit), drawn, low, high), asked, ""
        )
        return value

    def choice(
        self,
        name: str,
        value: Option | bool,
        options: Options = ("yes", "no"),
        *,
        marks: float,
        ask: str = "",
        working: str = "",
        judges: str | Sequence[str] = (),
        shuffle: bool = False,
        show: int | None = None,
        slips: OptionSlips | None = None,
    ) -> None:
        given = keys.listed_options(name, options)
        is_truth = keys.was_taken_as_truth(name, value, given, self._stored)
        place = keys.place_of(name, bool(value) if is_truth else value, given)
        written = keys.written_options(name, given, self._option)
        order = keys.choice_order(name, len(given), place, self._seed, shuffle, show)
        if shuffle:
            order = keys.closing_last(order, given, keys.printed_options(name, self._stored))
        shown = tuple(written[n] for n in order)
        if self._coincide(given, shown):
            self._unmet(f"two options of '{name}' are the same")
        keys.expect_different(name, shown)
        judged = (judges,) if isinstance(judges, str) else tuple(judges)
        numbers = [item.name for item in self._items.values() if isinstance(item, Number)]
        for other in judged:
            if other not in numbers:
                raise ValueError(
                    f"'{name}' judges '{other}', not an earlier answer. {suggest(other, numbers)}"
                )
        slips, shares = option_shares(name, slips, given, self._option)
        told = option_slips(name, slips, given, shown, self._option)
        asked, chosen = self._ask(ask), written[place]
        self._declare(name, Named(bare(chosen) if {*chosen} & {*"$\\"} else chosen, secret=True))
        item = Choice(
            "", name, marks, asked.markdown(), shown, takes_letters(shown), chosen, judged, slips=told,
            shares=tuple((option, shares[option]) for option in shown if shares.get(option)),
        )  # fmt: skip
        self._record(item, asked, working)

    def select(
        self,
        name: str,
        right: Option | Options,
        wrong: Option | Options,
        *,
        marks: float,
        ask: str = "",
        working: str = "",
        show: int | None = None,
        slips: OptionSlips | None = None,
    ) -> None:
        right, wrong = keys.one_or_more(name, right), keys.one_or_more(name, wrong)
        given = keys.selected(name, right, wrong, self._seed, show)
        every = [*right, *wrong]
        order = [every.index(option) for option in given]
        given = [every[n] for n in keys.closing_last(order, every, keys.printed_options(name, self._stored))]
        shown = keys.written_options(name, given, self._option)
        if self._coincide(given, shown):
            self._unmet(f"two options of '{name}' are the same")
        keys.expect_different(name, shown)
        ticks = tuple(text for option, text in zip(given, shown, strict=True) if option in right)
        asked = self._ask(ask)
        told = option_slips(name, slips, [*right, *wrong], shown, self._option)
        item = Select("", name, marks, asked.markdown(), shown, takes_letters(shown), ticks, slips=told)
        self._record(item, asked, working)

    def word(
        self,
        name: str,
        accepted: str | Sequence[str],
        *,
        marks: float,
        ask: str = "",
        working: str = "",
        match_case: bool = False,
        slips: Mapping[str, str | Slip] | None = None,
    ) -> None:
        words, asked = keys.accepted_words(name, accepted), self._ask(ask)
        self._declare(name, Named(words[0], secret=True))
        item = Word("", name, marks, asked.markdown(), words, cased=match_case, slips=word_slips(name, slips))
        self._record(item, asked, working)

    def expression(
        self,
        name: str,
        formula: str,
        ranges: SymbolRanges,
        *,
        marks: float,
        ask: str = "",
        working: str = "",
        unit: str = "",
        also: str | Sequence[str] = (),
        whole: str | Sequence[str] = (),
        up_to_constant: str = "",
    ) -> None:
        formulas = [formula, *([also] if isinstance(also, str) else also)]
        item = expression_item(
            name, formulas, ranges, self._scope, unit=unit, whole=whole, up_to_constant=up_to_constant
        )
        asked = self._ask(ask)
        self._record(replace(item, marks=marks, ask=asked.markdown()), asked, working)

    def prose(
        self,
        name: str,
        rubric: Mapping[str, float],
        *,
        marks: float | None = None,
        ask: str = "",
        working: str = "",
    ) -> None:
        expect_table("rubric", rubric, "{'Names the assumption': 1}")
        for each in (rubric or {}).values():
            expect_marks(name, each)
        if not rubric or min(rubric.values()) <= 0:
            raise ValueError(f"'{name}' needs a rubric whose points each carry marks.")
        points = tuple(Point(self._bind(text, crib=True).markdown(), marks) for text, marks in rubric.items())
        asked = self._ask(ask)
        offered = round(sum(rubric.values()), 4)
        expect_marks(name, marks := offered if marks is None else marks)
        if marks > offered:
            raise ValueError(
                f"'{name}' is worth {marks:g}, but its points add up to {offered:g}. Add a point."
            )
        self._record(Prose("", name, marks, asked.markdown(), rubric=points), asked, working)

    def printed(
        self, name: str, value: float | str, unit: str = "", *, figures: int = 3, symbol: str = ""
    ) -> float:
        expect_text(name=name, unit=unit, symbol=symbol)
        key, value = unused_name(name, self.stated), self._scope.number(name, value, unit)
        self.stated[key] = self._printed[key] if key in self._printed else to_figures(value, figures)
        shown = self._answers.get(name, self.stated[key])
        in_format_1 = any(isinstance(each, Number) and not each.states_precision for each in self._stored)
        stated_so = not in_format_1 and to_figures(shown, figures) == shown
        precision = Tolerance("sf", Decimal(figures)) if stated_so else None
        self._declare(name, Named(shown, unit, is_input=True, precision=precision), shown, symbol)
        return shown

    def finish(self, leads: Mapping[str, str] | None = None) -> tuple[tuple[Item, ...], tuple[Block, ...]]:
        """The items with their labels, and the blocks with their markers.

        ``leads`` names the steps that get no box, each with the result that takes its marks.
        """
        if not self._items:
            raise ValueError("the template asks nothing. Add q.answer(), q.choice() or q.prose().")
        if not any(item.marks for item in self._items.values()):
            raise ValueError(
                "the question carries no marks. Add a q.answer() that is worked from its readings."
            )
        root, items = self._nodes[0], dict(self._items)
        if self._writing_crib:
            give_hints(root, self._hints)
        if leads:
            root, items = folded(root, items, leads)
        blocks = numbered(root, items)
        if self._writing:
            blocks = with_boxes_placed(blocks, items, leads or ())
        return tuple(items.values()), blocks

    def _precision(self, name: str, value: float, bands: Sequence[Tolerance]) -> Tolerance | None:
        """What the working prints an answer to, if its box asks for other than three figures."""
        if not self._writing:
            return None
        # The paper may have set another band than the template's.
        stored = next((each for each in self._stored if each.name == name), None)
        need = stored.precision() if isinstance(stored, Number) else needed(bands, exact(value, bands))
        return None if need == USUAL else need

    def _expect_within(self, name: str, value: float, bounds: Bounds, either_sign: bool) -> None:
        if either_sign:
            raise ValueError(f"'{name}' has bounds, which take the place of either_sign. Remove one.")
        if not (isinstance(bounds, tuple | list) and len(bounds) == 2):
            raise ValueError(f"the bounds of '{name}' are its least and its most, as in bounds=(0, 1).")
        # A requirement further down may yet turn this draw away.
        if not within(float(exact(value)), bounds):
            self.out_of_bounds = (
                f"the answer '{name}' is {value:.4g}, outside its bounds {tuple(bounds)}. Widen them"
            )

    def _add(self, block: Block) -> None:
        self._nodes[-1].children.append(block)

    def _start(self, depth: int, markdown: str) -> None:
        node = Node(headed=bool(markdown) and self._writing)
        self._nodes[depth - 1].children.append(node)
        self._nodes[depth:] = [node]
        if markdown:
            self.text(markdown)

    def _declare(self, name: str, named: Named, in_formulas: object = None, symbol: str = "") -> None:
        if name in self._scope.constants:
            raise ValueError(
                f"an earlier formula took '{name}' for the constant. Declare '{name}' before it."
            )
        self._names[name] = named
        self._scope.put(name, in_formulas, named.unit)
        if self._writing_crib:
            self._working.declare(name, symbol)

    def _lines(self, name: str, symbol: str, stated: float | str, result: Named) -> Lines:
        if not (self._writing_crib and isinstance(stated, str)):
            return Lines()
        formula = self._scope.definitions[name]
        return self._working.lines(name, symbol, result, formula, self._scope, self._names)

    def _ask(self, ask: str) -> Text:
        expect_text(ask=ask)
        return self._bind(ask, crib=False)

    def _coincide(self, given: Options, shown: Sequence[str]) -> bool:
        """Whether options that are computed print alike, so that another draw may part them."""
        return self._drawn and not all(map(keys.is_literal, given)) and bool(keys.repeated(shown))

    def _with_values(self, routes: tuple[Route, ...]) -> tuple[Route, ...]:
        """The routes with their gaps filled. Braces that name no value are left to ``check``."""
        filled = []
        for route in routes:
            gaps = GAP.findall(route.text) if "{{" in route.text else []
            has_values = gaps and all(name in self._names for name, _ in gaps)
            filled.append(
                replace(route, filled=self._bind(route.text, crib=True).markdown()) if has_values else route
            )
        return tuple(filled)

    def _option(self, option: str) -> str:
        return self._bind(option, crib=False).markdown() if "{{" in option else option

    def _record(self, item: Item, ask: Text, working: str, lines: Sequence[Text] = ()) -> None:
        expect_text(name=item.name, working=working)
        expect_marks(item.name, item.marks)
        if item.name in self._items:
            raise ValueError(f"two items are named '{item.name}'. Rename one.")
        is_unmarked_reading = isinstance(item, Measured) and item.marks == 0
        if not (0 < item.marks < math.inf or is_unmarked_reading):
            raise ValueError(f"'{item.name}' needs marks above zero.")
        self._items[item.name] = item
        worked = joined([self._bind(working, crib=True), *lines]) if self._writing_crib else _NO_TEXT
        self._add(Box(item.name, "", ask, worked))


def expect_band_for_zero(name: str, unit: str, bands: Sequence[Tolerance]) -> None:
    if not any(band.kind in ("absolute", "dp") for band in bands):
        example = f"0.01 {'points' if unit == '%' else unit}".strip()
        raise ValueError(f"the answer '{name}' is zero, so it needs a tolerance such as '{example}'.")


def _is_exact(value: float) -> bool:
    return isinstance(value, Integral) or (value == int(value) and abs(value) <= 2**53)


def _routes(routes: Slips | None, bands: Sequence[Tolerance], unit: str, share: float) -> tuple[Route, ...]:
    found = []
    for text, route in (routes or {}).items():
        if isinstance(route, Slip) and not 0 <= route.share <= 1:
            raise ValueError(f"a slip's share is from 0 to 1, not {route.share}.")
        if (value := evaluate(route)) is not None:
            slip = route if isinstance(route, Slip) else Slip(value, share)
            band = parse_tolerance(slip.within, unit) if slip.within else None
            found.append(Route(text, exact(value, bands), slip.share, band))
    return tuple(found)
