"""The Mistakes page: the class's wrong answers by cause, and marking one for everyone who made it."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen import limits
from quizgen.assessment.exam import MISTAKE_RULES
from quizgen.cures import cure
from quizgen.errors import QuizgenError, agreeing, plural
from quizgen.files.authored import authored_text
from quizgen.marking.mistakes.groups import Group, class_mistakes
from quizgen.marking.mistakes.prices import Price
from quizgen.operations import mistakes
from quizgen.store.marks_db import MarksDb
from quizgen.store.policy import load_policy
from quizgen.store.prices import earlier_price, load_prices
from quizgen.store.regrades import Total
from quizgen.web.confirming import confirm
from quizgen.web.context import served_exam
from quizgen.web.site import current_site

blueprint = Blueprint("mistakes", __name__, url_prefix="/mistakes")
_EXAMPLES = 4
_MOST_LISTED = 40
"""Of the totals that would move, before the rest are summed up."""


@blueprint.get("")
def page() -> str:
    with served_exam().reading() as marks_db:
        groups = _groups(marks_db)
    # One unexplained answer is no group, and a large class has hundreds of them.
    listed = [group for group in groups if group.is_explained or group.count > 1 or group.price]
    is_searched = served_exam().loaded().exam.rules >= MISTAKE_RULES
    return render_template(
        "lecturer/mistakes.html",
        groups=groups if "all" in request.args else listed,
        alone=0 if "all" in request.args else len(groups) - len(listed),
        not_searched="" if is_searched else cure("search"),
    )


@blueprint.get("/<name>")
def one(name: str) -> ResponseReturnValue:
    with served_exam().reading() as marks_db:
        group = next((group for group in _groups(marks_db) if group.id == name), None)
        earlier = earlier_price(marks_db, name)
    if group is None:
        return redirect(url_for(".page", gone=1), 303)
    return _group_page(group, earlier=earlier)


@blueprint.post("/<name>")
def price(name: str) -> ResponseReturnValue:
    """Set the mistake's share or, with ``remove``, go back to marking it as the paper says."""
    served = served_exam()
    loaded = served.loaded()
    with served.reading() as marks_db:
        marks = loaded.marks(marks_db)
        group = mistakes.find_group(class_mistakes(loaded.exam, marks.values(), load_prices(marks_db)), name)
    try:
        new = None if "remove" in request.form else _posted_price(group)
    except QuizgenError as error:
        return _group_page(group, error=str(error)), 422
    if new != group.price and "ask" in request.form:
        with served.reading() as marks_db:
            after = mistakes.marks_at_price(marks_db, loaded.exam, loaded.bank, marks, group, new)
            totals = mistakes.moved_totals(marks_db, marks.values(), after.values())
            policy = load_policy(marks_db)
        question = f"Give this mistake {new.share * 100:g}% of the marks for {group.label}?" if new else None
        confirm(
            question or "Take back your share for this mistake?",
            _consequences(group, new, totals, is_seen=policy.released or loaded.exam.homework),
            "Apply it" if new else "Take it back",
            url_for(".one", name=name),
        )
    with served.writing() as marks_db:
        mistakes.set_price(marks_db, loaded.exam, group, new)
    return redirect(url_for(".one", name=name, done="priced" if new else "removed"), 303)


@blueprint.post("/<name>/slip")
def write(name: str) -> ResponseReturnValue:
    with served_exam().reading() as marks_db:
        group = mistakes.find_group(_groups(marks_db), name)
    try:
        with served_exam().lock:
            mistakes.write_slip(_own_folders(), group)
    except QuizgenError as error:
        return _group_page(group, error=str(error)), 422
    return redirect(url_for(".one", name=name, done="written"), 303)


def _groups(marks_db: MarksDb) -> list[Group]:
    loaded = served_exam().loaded()
    return class_mistakes(loaded.exam, loaded.marks(marks_db).values(), load_prices(marks_db))


def _posted_price(group: Group) -> Price:
    share = mistakes.read_share(request.form.get("share", ""), per_cent=True)
    return mistakes.new_price(group, share, request.form.get("comment"))


def _group_page(group: Group, *, earlier: Price | None = None, error: str = "") -> str:
    path, is_written = None, False
    with suppress(QuizgenError, OSError):
        if mistakes.can_be_named(group):
            path = mistakes.own_question(_own_folders(), group.members[0].variant.template)
        is_written = bool(path and mistakes.is_written(authored_text(path.read_bytes(), path), group))
    return render_template(
        "lecturer/mistake.html",
        group=group,
        examples=group.members[:_EXAMPLES],
        earlier=earlier,
        own_file=path and path.name,
        is_written=is_written,
        error=error,
        longest=limits.ANSWER_LENGTH,
    )


def _own_folders() -> list[Path]:
    if site := current_site().course:
        return [site.course.questions]
    served = served_exam()
    return [*map(Path, served.loaded().exam.paper.bank), *served.banks]


def _consequences(group: Group, price: Price | None, totals: Sequence[Total], *, is_seen: bool) -> list[str]:
    moved = [total for total in totals if total.moves]
    rising = sum(total.new > total.old for total in moved)
    lines = (
        [f"It is in {plural(group.count, 'script')}. The share also holds for any that come later."]
        if price
        else []
    )
    counts = (("up", rising), ("down", len(moved) - rising))
    lines += [
        f"{plural(count, 'total')} {agreeing(count, 'goes', 'go')} {way}." for way, count in counts if count
    ]
    if not moved:
        lines.append("No total moves.")
    if settled := sum(total.new_final and not total.old_final for total in totals):
        lines.append(f"{plural(settled, 'total')} will be final, with nothing left for a person to mark.")
    if unsettled := sum(total.old_final and not total.new_final for total in totals):
        lines.append(f"{plural(unsettled, 'total')} will wait for a person.")
    if price and price.comment:
        lines.append(f"Their feedback will say: “{price.comment}”")
    if is_seen:
        lines.append("Students who can see their marks will see the change at once.")
    for total in moved[:_MOST_LISTED]:
        lines.append(f"{total.candidate}: from {total.old:g} to {total.new:g}, out of {total.new_max:g}.")
    if rest := moved[_MOST_LISTED:]:
        change = sum(total.new - total.old for total in rest)
        lines.append(f"{len(rest):,} more, by {change:+g} marks in all.")
    return lines
