"""The history of an exam or a course: each event in words, and undoing one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any, assert_never

from quizgen.assessment.adjustments import Circumstance, circumstance_words
from quizgen.assessment.amendments import Change
from quizgen.assessment.policy import Policy
from quizgen.assessment.times import span
from quizgen.errors import QuizgenError, listed, plural
from quizgen.files.database import Database
from quizgen.intake.answer import Answer
from quizgen.marking.scripts import Decision, Script
from quizgen.operations.regrade_changes import worded
from quizgen.store.comments import subject
from quizgen.store.events import QUIZGEN, Event, actor, events
from quizgen.store.keyers import key_in
from quizgen.store.marks_db import MarksDb
from quizgen.store.policy import decoded, load_policy, save_policy, with_values

_SOURCES = {"file": "from a file", "scan": "from a scan", "keyed": "keyed in"}
_SWITCHES = {
    "published": ("It was hidden from students.", "It was published."),
    "closed": ("It goes by its times again.", "It was closed by hand."),
    "released": ("Feedback was withdrawn.", "Feedback was released."),
    "model_answers": ("Feedback leaves out the model answers.", "Feedback shows the model answers."),
    "late_daily": ("The late penalty is charged once.", "The late penalty is charged for each day begun."),
    "practice": ("Practice is no longer kept on.", "Practice is kept on."),
    "no_practice": ("Practice is no longer kept off.", "Practice is kept off."),
}
_SETTINGS = {
    "kind": "The kind",
    "opens": "The opening time",
    "closes": "The closing time",
    "zone": "The time zone",
    "appeals_until": "The end of the period for appeals",
    "duration": "The duration",
    "attempts": "The number of attempts",
    "counts": "The attempt that counts",
    "verdicts": "The time for verdicts",
    "late_window": "The late window",
    "late_penalty": "The late penalty",
    "extra": "Their extra time",
    "extensions": "Their own due date",
    "extra_attempts": "Their number of extra attempts",
}
_APPEALS = {
    "made": "The mark for {} was queried.",
    "withdrawn": "The query on {} was withdrawn.",
    "answered": "The query on {} was answered.",
}
_PAGE_MOVES = {"withdrawn": "withdrawn", "left": "moved out of this script", "came": "put into this script"}
_LABELS = {"id": "ID", "name": "name", "email": "email address", "room": "room", "seat": "seat"}
_SIGNING = {
    "signed": "The marks were signed off, as version {version}.",
    "unlocked": "The signing of version {version} was withdrawn.",
    "shown": "Students were shown their course marks.",
    "hidden": "Course marks were hidden from students.",
}


@dataclass(frozen=True, slots=True)
class HistoryLine:
    event: Event
    text: str
    """What happened, in whole sentences."""
    note: str
    """A marker's private note, which the student never sees."""
    can_undo: bool


def history(database: Database, *candidates: str, zone: str = "") -> list[HistoryLine]:
    """Return every event, oldest first. With ``candidates``, return theirs and the whole class's."""
    found = events(database, *candidates)
    undoable, shown = _undoable(found), Policy(zone=zone).shown
    lines = []
    for event in found:
        text = _words(event, shown)
        text = f"Change {event.undoes} was undone. {text}" if event.undoes else text
        note = event.new.get("note", "") if event.kind == "decision" else ""
        lines.append(HistoryLine(event, text, note, event.number in undoable))
    return lines


def find_undoable(marks_db: MarksDb, number: int) -> Event:
    """Return the event with this number, provided that it can still be undone."""
    later = events(marks_db, after=number - 1)
    if not later or later[0].number != number:
        raise QuizgenError(f"There is no change {number} in the history.")
    if number not in _undoable(later):
        why = "a later one has replaced it" if _undoable(later[:1]) else "no change of its kind can be"
        raise QuizgenError(
            f"Change {number} cannot be undone, because {why}. Make the change that you want instead."
        )
    return later[0]


def undo(marks_db: MarksDb, number: int) -> Event:
    """Put back what an event changed, by a further event, and return the one that was undone."""
    with marks_db.writing():
        event = find_undoable(marks_db, number)
        who = event.candidate
        if event.kind == "decision":
            answer = marks_db.scripts(who).get(who, Script()).answers.get(event.item, Answer())
            earlier = Decision(**_tupled(event.old)) if event.old else Decision(by=actor()).about(answer)
            marks_db.decide(who, event.item, earlier, undoes=number)
        elif event.kind == "answers":
            answers = {label: Answer(**_tupled(event.old.get(label, {}))) for label in event.new["typed"]}
            if event.new["source"] == "keyed":
                key_in(marks_db, who, answers, actor(), undoes=number)
            else:
                marks_db.put_answers(who, answers, "file", undoes=number)
        elif event.kind == "match":
            from quizgen.operations.matching import undo_match

            undo_match(marks_db, event)
        elif event.kind == "pages":
            from quizgen.scanning.moving import undo_moves

            undo_moves(marks_db, event)
        elif event.kind == "odd script":
            from quizgen.scanning.odd import accept_script
            from quizgen.scanning.records import ScanRecords

            accept_script(ScanRecords(marks_db), who, undoes=number)
        elif event.kind == "page":
            from quizgen.scanning.missing_pages import await_again

            await_again(marks_db, who, int(event.item), undoes=number)
        else:
            save_policy(marks_db, with_values(load_policy(marks_db), who, event.old), undoes=number)
    return event


def _undoable(found: list[Event]) -> set[int]:
    """Return the numbers of the events that can be undone here, and that nothing later has overwritten."""
    numbers, overwritten = set(), set[tuple[str, ...]]()
    changed: set[tuple[str, ...]]
    latest_move = None
    for event in reversed(found):
        if event.kind in ("decision", "page"):
            changed = {(event.kind, event.candidate, event.item)}
        elif event.kind == "answers" and event.new["source"] != "scan":
            changed = {(event.new["source"], event.candidate, label) for label in event.new["typed"]}
        elif event.kind == "match":
            changed = {(event.kind, event.new["paper"])}
        elif event.kind == "pages":
            changed = {(event.kind, page["id"]) for page in event.old}
            # One change has an event for each of its candidates, and those do not replace each other.
            if event.old == latest_move:
                overwritten -= changed
            latest_move = event.old if overwritten.isdisjoint(changed) else None
        elif event.kind == "odd script":
            changed = {(event.kind, event.candidate)}
        elif event.kind == "policy":
            changed = {(event.kind, event.candidate, name) for name in event.new}
        else:
            continue
        # Releasing feedback has checks of its own, which only the Results page makes.
        releases = event.kind == "policy" and event.old.get("released")
        awaits_page = (event.kind, event.new) in (("page", "missing"), ("odd script", False))
        if overwritten.isdisjoint(changed) and not (releases or awaits_page or event.by == QUIZGEN):
            numbers.add(event.number)
        overwritten |= changed
    return numbers


def _tupled(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: tuple(value) if isinstance(value, list) else value for name, value in values.items()}


def _words(event: Event, shown: Callable[[Any], str]) -> str:
    old, new, item = event.old, event.new, event.item
    match event.kind:
        case "answers":
            return _answers(old, new["typed"], _SOURCES[new["source"]])
        case "decision":
            return _decision(item, old, new)
        case "appeal":
            return _APPEALS[new].format(item)
        case "second marking":
            return _second_marking(item, new)
        case "erased":
            return "A student was erased."
        case "restored":
            return f"The copy of {shown(datetime.fromisoformat(new))} was restored."
        case "total":
            return f"The total moved from {old:g} to {new:g}."
        case "correction" | "proposal":
            now = "sends it to a person" if new is None else f"gives it {new:g}"
            outcome = "That was applied." if event.kind == "correction" else "The released mark stands."
            return f"An earlier quizgen gave {item} {old:g}, and this one {now}. {outcome}"
        case "refusal":
            return f"A change to the lecturer's decision on {item} was refused."
        case "policy":
            return " ".join(_setting(name, old[name], new[name], shown) for name in new)
        case "submitted":
            return f"It was submitted, with the receipt {new}."
        case "reopened":
            return "The submission was reopened."
        case "clock":
            return f"Their clock, which started on {shown(decoded('started', old))}, was reset."
        case "student":
            return _student(old, new)
        case "match":
            return _match(old, new)
        case "anonymity":
            if new == "listed":
                return "The list of who has which exam number was downloaded."
            return "Anonymity was lifted, so scripts and marks now bear the candidates' names."
        case "link":
            return "Their link was replaced."
        case "regrade":
            changes = " ".join(worded(Change(*change)) for change in new["changes"])
            moved = f"{plural(new['marks'], 'mark')} and {plural(new['totals'], 'total')}"
            return f"The class was marked again, which moved {moved}. {changes}".strip()
        case "comment":
            return f"The examiner's comment on {subject(int(item))} was changed."
        case "price":
            return _price(item, old, new)
        case "pages":
            return _pages(new)
        case "odd script":
            return "Their odd script was passed as it stands." if new else "Their odd script waits again."
        case "page":
            return f"Page {item} of the answer sheet was recorded as {new}."
        case "assessment":
            return f"The assessment {item} was {new}."
        case "circumstance":
            given = new or old
            words = circumstance_words(Circumstance(given["kind"], "", Decimal(given["amount"]))).lower()
            return f"They {'were' if new else 'are no longer'} {words}{f' in {item}' if item else ''}."
        case "outside mark":
            return f"Their mark in {item} changed from {old or 'none'} to {new or 'none'}."
        case "scheme":
            return "The course's scheme was changed." if old else "The course was given a scheme."
        case "sign-off":
            return _SIGNING[item].format(version=new)
        case "amendment":
            return "The marks had been signed off when the next change was made."
        case _:
            assert_never(event.kind)


def _pages(new: Mapping[str, Any]) -> str:
    """Say what became of a candidate's scanned pages in one change."""
    sentences = [
        f"Scanned {'page' if len(new[name]) == 1 else 'pages'} {listed(map(str, new[name]))} "
        f"{'was' if len(new[name]) == 1 else 'were'} {words}."
        for name, words in _PAGE_MOVES.items()
        if new[name]
    ]
    return (
        " ".join(sentences)
        or f"A page that is nobody's was {'listed again' if new['listed'] else 'dismissed'}."
    )


def _answers(old: Mapping[str, Any], new: Mapping[str, str], source: str) -> str:
    if not old and len(new) > 3:
        return f"{plural(len(new), 'answer').capitalize()} came in, {source}."

    def change(label: str) -> str:
        was, now = (_quoted(typed) for typed in (old.get(label, {}).get("typed", ""), new[label]))
        return f"{label} is {now}" if was in (now, "blank") else f"{label} changed from {was} to {now}"

    return f"Answers {source}: {listed(map(change, new))}."


def _quoted(typed: str) -> str:
    text = " ".join(typed.split())
    return f"“{text[:39]}…”" if len(text) > 40 else f"“{text}”" if text else "blank"


def _decision(label: str, old: Mapping[str, Any] | None, new: Mapping[str, Any]) -> str:
    was = f", in place of {old['marks']:g}" if old and old["marks"] not in (None, new["marks"]) else ""
    if new["marks"] is not None:
        return f"{label} was given {new['marks']:g}{was}."
    if new["read_as"]:
        return f"{label} was read as {_quoted(new['read_as'])}{was}."
    return f"{label} was handed back to quizgen to mark{was}."


def _second_marking(label: str, new: Mapping[str, Any]) -> str:
    match new["step"]:
        case "drawn":
            return f"The script was drawn for second marking by {new['marker']}."
        case "cancelled":
            return f"Second marking by {new['marker']} was cancelled."
        case "handed in":
            return f"The second marks were handed in, and differ in {plural(new['differences'], 'item')}."
        case _:
            both = f"the first mark was {new['first']:g} and the second {new['second']:g}"
            return f"For {label}, {both}. The agreed mark is {new['agreed']:g}."


def _price(label: str, old: Mapping[str, Any] | None, new: Mapping[str, Any]) -> str:
    was = f", in place of {old['share'] * 100:g}%" if old else ""
    if (price := new["price"]) is None:
        return f"A mistake in {label} is marked by the paper's rules again{was}. {new['words']}"
    return (
        f"A mistake in {label} was given {price['share'] * 100:g}% for the whole class{was}. {new['words']}"
    )


def _setting(name: str, old: Any, new: Any, shown: Callable[[Any], str]) -> str:
    if name in _SWITCHES:
        return _SWITCHES[name][bool(new)]

    def value(stored: Any) -> str:
        if not stored:
            return "none"
        if name in ("opens", "closes", "extensions", "appeals_until"):
            return shown(decoded(name, stored))
        if name == "late_penalty":
            return f"{stored} points"
        return span(stored) if name in ("duration", "extra", "late_window") else str(stored)

    if not old:
        return f"{_SETTINGS.get(name, name)} was set to {value(new)}."
    return f"{_SETTINGS.get(name, name)} changed from {value(old)} to {value(new)}."


def _match(old: Mapping[str, Any], new: Mapping[str, Any]) -> str:
    together = (
        f" It was one of {new['count']:,} changes, which are undone together." if new["count"] > 1 else ""
    )
    if not new["holder"]:
        return f"Paper {new['paper']} is no longer {old['holder']}'s, and is nobody's.{together}"
    was = f", in place of {old['holder']}" if old["holder"] not in ("", new["paper"]) else ""
    return f"Paper {new['paper']} was given to {new['holder']}{was}.{together}"


def _student(old: Mapping[str, Any] | None, new: Mapping[str, Any]) -> str:
    if old is None:
        return "They joined the class."
    sentences = [
        f"Their {words} changed from {old.get(name) or 'none'} to {new.get(name) or 'none'}."
        for name, words in _LABELS.items()
        if old.get(name) != new.get(name)
    ]
    if new.get("new_exam_number"):
        sentences.append("They were given a new exam number.")
    if old.get("large_print") != new.get("large_print"):
        sentences.append("They have large print." if new.get("large_print") else "They have the usual print.")
    if old.get("extra_time") != new.get("extra_time"):
        sentences.append(f"Their extra time is {new.get('extra_time', 0)}%.")
    if old.get("withdrawn") != new.get("withdrawn"):
        sentences.append("They were withdrawn." if new["withdrawn"] else "They were brought back.")
    return " ".join(sentences) or "Their details were brought up to date."
