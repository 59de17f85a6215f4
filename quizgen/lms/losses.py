"""What a paper loses in any LMS."""

from collections.abc import Iterator

from quizgen.assessment.paper import Paper
from quizgen.errors import listed
from quizgen.items import Choice, Expression, Number, Word
from quizgen.lms.copies import Papers, marked_items

_LOOSE = 0.25
"""A band that reaches further than this share of the model value is worth a lecturer's look."""


def losses(paper: Paper, papers: Papers) -> Iterator[str]:
    """Yield the paper's losses, each of which completes 'The LMS cannot:' and names its items."""
    items = list(marked_items(papers))
    keyed = [(item, copy.keys[item.name]) for copy, item in items if item.automatic]
    if chained := [item.label for item, key in keyed if key.rests_on]:
        yield f"Carry an error forward. An earlier mistake costs the marks again in {listed(chained, 3)}."
    if widened := [(item, key.bands[0]) for item, key in keyed if isinstance(item, Number) and key.widened]:
        loose = listed(
            item.label
            for item, band in widened
            if max(band.high - item.value, item.value - band.low) > abs(float(item.value)) * _LOOSE
        )
        yield (
            "Follow a candidate's own chart reading. Bands are widened to take all that an accepted "
            f"reading leads to in {listed(item.label for item, _ in widened)}."
            + (f" It can reach beyond {_LOOSE:.0%} in {loose}." if loose else "")
        )
    if turning := [item.label for item, key in keyed if key.can_turn]:
        yield (
            "Accept a verdict that follows from another accepted reading or method. In some copies of "
            f"{listed(turning)} one could; check those marks by hand."
        )
    if verdicts := [item.label for item, _ in keyed if isinstance(item, Choice) and item.judges]:
        yield f"Tie a verdict to its number. A guess can earn the marks of {listed(verdicts)}."
    if any(isinstance(item, Number) and item.unit for item, _ in keyed):
        yield "Read units. Candidates are told the unit, and type the number alone."
    if designs := [item.label for item, _ in keyed if isinstance(item, Number) and item.condition]:
        yield (
            f"Test a design against its condition. In {listed(designs)} it accepts only the crib's example, "
            "so other right answers are marked wrong. Check those marks by hand."
        )
    if words := [item.label for item, _ in keyed if isinstance(item, Word)]:
        yield f"Pass a misspelt word to a person. Look over the wrong answers to {listed(words)}."
    if formulas := [item.label for item, _ in keyed if isinstance(item, Expression)]:
        yield (
            f"Do algebra. In {listed(formulas)} it compares text with the key, so an equal "
            "expression in another form is marked wrong. Check those marks by hand."
        )
    if prose := [item.label for _, item in items if not item.automatic]:
        yield f"Mark prose. You mark {listed(prose)} there, by the rubric that comes with each."
    for section in paper.sections():
        if section.has_choice:
            where = f" in {section.title}" if section.name else ""
            best = f"the best {section.required} of {len(section.places)} questions"
            yield f"Count {best}{where}. Every question counts."
