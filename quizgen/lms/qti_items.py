"""The items of a QTI 1.2 quiz, in the forms that Canvas's importer reads."""

from collections.abc import Iterator
from decimal import Decimal
from html import unescape
from typing import assert_never
from xml.etree.ElementTree import Element

from quizgen.items import Choice, Expression, Item, Number, Prose, Select, Word
from quizgen.lms.bands import Key
from quizgen.lms.gaps import option_html, ticked_feedback
from quizgen.lms.typed_forms import typed_forms
from quizgen.lms.xml import digits, node

_RESPONSE = "response1"
_FEEDBACK = "general_fb"
_NARROWEST = Decimal("0.0002")
"""Canvas rounds what is typed to four decimal places, which could carry an answer out of a narrower band."""


def power_of_unit(item: Number) -> int:
    """The power of ten that the answer is asked in: 0, unless four decimal places are too few for it.

    >>> [power_of_unit(Number("", "k", 1, value=Decimal(v))) for v in ("0.02", "0.004", "3e-9")]
    [0, -3, -9]
    """
    low, high = item.band()
    width = high - low or Decimal(f"2e{item.value.normalize().as_tuple().exponent}")
    power = 0
    while width.scaleb(-power) < _NARROWEST:
        power -= 3
    return power


def text_item(ident: str, title: str, html: str) -> Element:
    presentation = node("presentation", _material(html))
    return node("item", _metadata("text_only_question", 0), presentation, ident=ident, title=title)


def marked_item(ident: str, title: str, item: Item, key: Key | None, html: str, solution: str) -> Element:
    """Return one item as QTI.

    ``key`` is ``None`` for prose. A number's slips are left out: Canvas would give each full marks.
    """
    kind, response, right = _form(item, key)
    feedback = [(_FEEDBACK, node("other"), solution), *_option_feedback(item)]
    shown = (
        node(
            "respcondition",
            node("conditionvar", test),
            node("displayfeedback", feedbacktype="Response", linkrefid=name),
            **{"continue": "Yes"},
        )
        for name, test, _ in feedback
    )
    score = node("decvar", maxvalue="100", minvalue="0", varname="SCORE", vartype="Decimal")
    return node(
        "item",
        _metadata(kind, item.marks),
        node("presentation", _material(html), response),
        node("resprocessing", node("outcomes", score), *shown, *right),
        *(
            node("itemfeedback", node("flow_mat", _material(words)), ident=name)
            for name, _, words in feedback
        ),
        ident=ident,
        title=title,
    )


def _option_feedback(item: Item) -> Iterator[tuple[str, Element, str]]:
    """Each comment's name, when it is shown, and its HTML."""
    if isinstance(item, Choice | Select):
        for option, html in ticked_feedback(item).items():
            yield f"{_option(item, option)}_fb", _test("varequal", _option(item, option)), html


def _metadata(kind: str, marks: float) -> Element:
    fields = (
        node("qtimetadatafield", node("fieldlabel", label), node("fieldentry", entry))
        for label, entry in (("question_type", kind), ("points_possible", digits(marks)))
    )
    return node("itemmetadata", node("qtimetadata", *fields))


def _material(html: str) -> Element:
    return node("material", node("mattext", f"<div>{html}</div>", texttype="text/html"))


def _option(item: Choice | Select, option: str) -> str:
    return str(1001 + item.options.index(option))


def _form(item: Item, key: Key | None) -> tuple[str, Element, list[Element]]:
    """Canvas's type of question, where the answer goes, and what earns full marks."""
    match item:
        case Number():
            return "numerical_question", _blank("Decimal"), _in_range(item, key) if key else []
        case Choice():
            return (
                "multiple_choice_question",
                _options(item),
                [_full_marks(varequal=_option(item, one)) for one in item.options if item.share_of(one) == 1],
            )
        case Select():
            return "multiple_answers_question", _options(item), [_earns_all(node("and", *_ticks(item)))]
        case Word() | Expression():
            return (
                "short_answer_question",
                _blank("String"),
                [_earns_all(*(_test("varequal", form) for form in typed_forms(item)))],
            )
        case Prose():
            return "essay_question", _blank("String"), []
        case _:
            assert_never(item)


def _options(item: Choice | Select) -> Element:
    labels = (
        node(
            "response_label",
            node("material", _option_text(option)),
            ident=_option(item, option),
        )
        for option in item.options
    )
    count = "Multiple" if isinstance(item, Select) else "Single"
    return node("response_lid", node("render_choice", *labels), ident=_RESPONSE, rcardinality=count)


def _option_text(option: str) -> Element:
    if unescape(html := option_html(option)) == option:
        return node("mattext", option, texttype="text/plain")
    return node("mattext", html, texttype="text/html")


def _ticks(item: Select) -> Iterator[Element]:
    for option in item.options:
        ticked = _test("varequal", _option(item, option))
        yield ticked if option in item.right else node("not", ticked)


def _blank(kind: str) -> Element:
    blank = node("render_fib", node("response_label", ident="answer1"), fibtype=kind)
    return node("response_str", blank, ident=_RESPONSE, rcardinality="Single")


def _in_range(item: Number, key: Key) -> list[Element]:
    # A bare pair of limits imports as a range, which need not be symmetric about the model value.
    shift = -power_of_unit(item)
    return [
        _full_marks(vargte=digits(band.low.scaleb(shift)), varlte=digits(band.high.scaleb(shift)))
        for band in key.bands
    ]


def _test(tag: str, value: str) -> Element:
    return node(tag, value, respident=_RESPONSE)


def _full_marks(**tests: str) -> Element:
    return _earns_all(*(_test(tag, value) for tag, value in tests.items()))


def _earns_all(*tests: Element) -> Element:
    return node(
        "respcondition",
        node("conditionvar", *tests),
        node("setvar", "100", action="Set", varname="SCORE"),
        **{"continue": "No"},
    )
