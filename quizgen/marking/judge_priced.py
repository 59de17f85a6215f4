"""The verdict on an answer whose mistake the lecturer has priced for the whole class."""

from dataclasses import replace
from decimal import Decimal

from quizgen.items import Item, Number
from quizgen.language.reasons import because
from quizgen.marking.carry import Trust
from quizgen.marking.context import Finding, MarkingContext
from quizgen.marking.mistakes.prices import Prices, by_reading, priced_ratio
from quizgen.marking.results import Mistake


def with_price(
    so_far: MarkingContext, item: Item, reading: Decimal | str, found: Finding, prices: Prices
) -> Finding:
    """The finding, with the share that the lecturer has set for its mistake, if they have set one."""
    mistake = _group_of(so_far, item, reading, found, prices) or found.mistake
    if found.verdict == "review" or mistake is None or (price := prices.get(mistake.id)) is None:
        return found
    # The lecturer has seen the class's answers, and has settled whether the match is an accident.
    caveats = tuple(caveat for caveat in mistake.caveats if caveat.code != "may_be_chance")
    mistake = replace(mistake, caveats=caveats, comment=price.comment, priced=True)
    share = price.share * (so_far.carried_share if found.own_value is not None else 1)
    if found.verdict == "carried":
        return found._replace(share=max(found.share, share), mistake=mistake)
    reasons = tuple(reason for reason in found.reasons if reason.code == "worked_from") + because("priced")
    standing = found.standing
    if price.share:
        standing = Trust.ACCEPTED if share == 1 else min(standing, Trust.SLIP)
    verdict = "correct" if share == 1 else "slip" if price.share else found.verdict
    return found._replace(verdict=verdict, share=share, reasons=reasons, mistake=mistake, standing=standing)


def _group_of(
    so_far: MarkingContext, item: Item, reading: Decimal | str, found: Finding, prices: Prices
) -> Mistake | None:
    """The priced group of unexplained answers that this one belongs to, unless it has a surer cause."""
    template, known = so_far.variant.template, found.mistake
    if known and (known.id in prices or not known.is_doubtful):
        return None
    if not isinstance(item, Number):
        group = by_reading(template, item, str(reading))
        return group if found.verdict == "wrong" and group.id in prices else None
    if found.verdict not in ("wrong", "slip"):
        return None
    same_ratio = priced_ratio(prices, template, item, Decimal(reading), found.own_value or item.value)
    return same_ratio if same_ratio and prices[same_ratio.id].share >= found.share else None
