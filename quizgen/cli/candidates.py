"""``quizgen candidates``."""

import json
from pathlib import Path
from typing import Any

import click

from quizgen.assessment.candidate import Candidate
from quizgen.assessment.class_changes import expect_possible
from quizgen.assessment.exam import Exam
from quizgen.assessment.later_attempts import without_attempts
from quizgen.cli.console import harmless, plural, print_table, progress_bars, warn
from quizgen.cli.options import PATH, bank_option, folder_argument, json_option, reason_option
from quizgen.course.folder import course_around
from quizgen.course.following import assessment_at, correct_from_folder
from quizgen.course.sitting_changes import SittingChanges, change_sitting, warn_of_strangers
from quizgen.cures import quoted
from quizgen.errors import QuizgenError
from quizgen.intake.sitting_columns import expect_per_cent
from quizgen.operations.candidates import correct_class
from quizgen.operations.matching import is_placeholder, numbered_copies
from quizgen.store.folder import Folder
from quizgen.store.people import people_of

_MOST_SHOWN = 10


@click.command("candidates")
@folder_argument
@click.option("--rename", multiple=True, metavar="OLD=NEW", help="Correct an ID. Can be repeated.")
@click.option("--withdraw", multiple=True, metavar="ID", help="Leave a candidate out from now on.")
@click.option("--reinstate", multiple=True, metavar="ID", help="Undo a withdrawal.")
@click.option(
    "--match", type=PATH, metavar="FILE", help="Give papers to people: columns paper and candidate."
)
@click.option("--take-back", multiple=True, metavar="PAPER", help="Make a paper nobody's. Can be repeated.")
@click.option("--seats", type=PATH, metavar="FILE", help="Seat the class: columns candidate, room and seat.")
@click.option("--only", multiple=True, metavar="ID", help="These sit it, and nobody else. Can be repeated.")
@click.option("--large-print", multiple=True, metavar="ID", help="Give a candidate large print.")
@click.option("--usual-print", multiple=True, metavar="ID", help="Take large print away again.")
@click.option("--extra-time", multiple=True, metavar="ID=PERCENT", help="Give extra time; 0 takes it away.")
@click.option("--lift", is_flag=True, help="End anonymous marking. It is recorded, and cannot be undone.")
@click.option("--erase", metavar="ID", help="Remove all trace of a student. It lists what would go.")
@click.option("--yes", is_flag=True, help="With --erase: go ahead. It cannot be undone.")
@click.option("--export", metavar="ID", help="Write one student's data as a zip, for them.")
@click.option("--out", type=PATH, metavar="FILE", help="With --export: the zip to write.")
@click.option("--with-notes", is_flag=True, help="With --export: add what only staff can see.")
@bank_option
@reason_option
@json_option
def command(
    folder: Path,
    rename: tuple[str, ...],
    withdraw: tuple[str, ...],
    reinstate: tuple[str, ...],
    bank: tuple[Path, ...],
    as_json: bool,
    erase: str | None,
    yes: bool,
    export: str | None,
    out: Path | None,
    with_notes: bool,
    **sitting: Any,
) -> None:
    """List the class, or correct it. Everyone keeps their paper, link, answers and marks.

    \b
    quizgen candidates exam
    quizgen candidates exam --rename 00103=00130
    quizgen candidates exam --withdraw 00102
    quizgen candidates exam --match who-sat-what.csv
    quizgen candidates exam --lift
    quizgen candidates soils --export 00102 --out 00102.zip
    quizgen candidates soils --erase 00102 --yes
    """
    if erase is not None or export is not None:
        from quizgen.cli import personal_data

        if rename or withdraw or reinstate or as_json or any(sitting.values()):
            raise QuizgenError(
                "--erase and --export work alone. Give the other options in a command of their own."
            )
        if export is not None:
            personal_data.export(folder, export, out, with_notes=with_notes)
        if erase is not None:
            personal_data.erase(folder, erase, yes=yes)
        return
    if yes or out or with_notes:
        raise QuizgenError(
            "--yes goes with --erase, and --out and --with-notes with --export. Name the student."
        )
    if (folder / "course.json").exists():
        raise QuizgenError(
            f"{folder}: is a course. Give one of its assessments/, or use --erase or --export."
        )
    before = exam = Folder(folder).load()
    renames = _renames(rename, exam)
    if changing := rename or withdraw or reinstate:
        left = renames
        if (course := course_around(folder)) and (assessment := assessment_at(course, folder)):
            if exam.is_anonymous:
                raise QuizgenError(
                    f"{folder}: is anonymous and in a course. Correct its students under Class."
                )
            left = correct_from_folder(
                course, assessment, expect_possible(exam, renames, withdraw, reinstate), withdraw, reinstate
            )
            # The folder now knows them by their new IDs alone.
            withdraw, reinstate = (
                tuple(
                    renames.get(who, who) if who not in left and who not in renames.values() else who
                    for who in ids
                )
                for ids in (withdraw, reinstate)
            )
            warn("This folder is in a course, so the correction applies to all of the course's assessments.")
        with progress_bars() as progress:
            exam = correct_class(
                folder, rename=left, withdraw=withdraw, reinstate=reinstate, banks=bank, notify=warn,
                progress=progress,
            )  # fmt: skip
    said: list[str] = []
    if any(sitting.values()):
        said, exam = _change_sitting(folder, bank, **sitting), Folder(folder).load()
    warn_of_strangers(folder, warn)
    exam = without_attempts(exam)
    everyone = [entry.candidate for entry in (*exam.entries.values(), *exam.withdrawn.values())]
    known, numbered = people_of(Folder(folder), exam), numbered_copies(one.key for one in everyone)
    waiting = [
        person.label(exam.is_anonymous)
        for person in known
        if not (person.paper or person.withdrawn or is_placeholder(person, numbered))
    ]
    waiting.sort(key=lambda label: label.id)
    if as_json:
        listed = [
            {
                "candidate": candidate.id,
                "name": candidate.name,
                "email": candidate.email,
                "withdrawn": candidate.id in exam.withdrawn,
            }
            | candidate.details()
            for candidate in everyone
        ]
        more: dict[str, object] = {"anonymous": exam.is_anonymous} if exam.paper.anonymous else {}
        more |= {"without_paper": [label.id for label in waiting]} if waiting else {}
        click.echo(json.dumps({"candidates": listed} | more))
        return
    if changing:
        named = {who: entry.candidate.described() for who, entry in before.everyone().items()}
        done = [
            f"{named.get(old, old)} is now {new}, with the same paper, link and answers."
            for old, new in renames.items()
        ]
        if renames.keys() >= set(renames.values()) and any(named.get(old, old) != old for old in renames):
            done.append(
                "Names and email addresses moved with the papers. If these candidates sat each other's "
                "papers, run `quizgen generate` with the roster again, which gives each ID its own name."
            )
        done += (
            f"{who} is withdrawn. Their work is kept, and --reinstate brings it back." for who in withdraw
        )
        done += (f"{who} is back in the class." for who in reinstate)
        click.echo(harmless("\n".join(done)))
    elif not said:
        rows = ([one.id, one.name, one.email, _remarks(one, exam)] for one in (*everyone, *waiting))
        print_table(["Candidate", "Name", "Email", ""], rows)
    withdrawn = f", and {len(exam.withdrawn):,} withdrawn" if exam.withdrawn else ""
    unnamed = sum(entry.candidate.unnamed for entry in exam.entries.values())
    said.append(f"The exam has {plural(len(exam.entries) - unnamed + len(waiting), 'candidate')}{withdrawn}.")
    if unnamed or waiting:
        said.append(f"Unnamed papers: {unnamed:,}. Candidates with no paper: {len(waiting):,}.")
    if exam.is_anonymous:
        said.append(f"Marking is anonymous. `quizgen candidates {quoted(folder)} --lift` ends that.")
    click.echo(harmless("\n".join(said)))


def _change_sitting(
    folder: Path,
    banks: tuple[Path, ...],
    large_print: tuple[str, ...],
    usual_print: tuple[str, ...],
    extra_time: tuple[str, ...],
    **others: Any,
) -> list[str]:
    """Make the changes to who sits, how and with which paper, and say what was done."""
    shares = {}
    for text in extra_time:
        who, sign, share = text.rpartition("=")
        if not (who and sign and share):
            raise QuizgenError(f"--extra-time {text}: give an ID and a share, as in --extra-time ab123=25.")
        shares[who.strip()] = expect_per_cent(share)
    print_sizes = dict.fromkeys(large_print, True) | dict.fromkeys(usual_print, False)
    asked = SittingChanges(print_sizes, shares, **others)
    with progress_bars() as progress:
        given = change_sitting(folder, asked, banks, warn, progress)
    said = [f"Paper {one.paper} is now {one.holder or 'nobody'}'s." for one in given[:_MOST_SHOWN]]
    if asked.match or asked.take_back:
        undo = f" `quizgen history {quoted(folder)}` lists each, and --undo takes them back." if given else ""
        said.append(f"{plural(len(given), 'paper')} changed hands.{undo}")
    if print_sizes or shares or asked.seats:
        said.append("The papers and sheets that this changes have been typeset again. Print them again.")
    if asked.only:
        said.append("Only those candidates sit it. The work of the others is kept.")
    if asked.lift:
        said.append(
            "Anonymity is lifted, and the history records that. Marks now bear the candidates' names."
        )
    return said


def _remarks(label: Candidate, exam: Exam) -> str:
    remarks = {
        "withdrawn": label.id in exam.withdrawn,
        "unnamed paper": label.unnamed,
        "no paper yet": label.id not in exam.entries and label.id not in exam.withdrawn,
        f"sat {label.paper}": label.paper and not label.unnamed,
        label.room: label.room,
        f"seat {label.seat}": label.seat,
        "large print": label.large_print,
        f"{label.extra_time}% extra time": label.extra_time,
    }
    return ", ".join(words for words, applies in remarks.items() if applies)


def _renames(options: tuple[str, ...], exam: Exam) -> dict[str, str]:
    renames: dict[str, str] = {}
    for text in options:
        # An ID can itself hold "=".
        splits = [(text[:n].strip(), text[n + 1 :].strip()) for n, sign in enumerate(text) if sign == "="]
        if not splits:
            raise QuizgenError(f"--rename {text}: give the old ID and the new, as in --rename 00103=00130.")
        old, new = next((split for split in splits if split[0] in exam.entries), splits[0])
        if renames.setdefault(old, new) != new:
            raise QuizgenError(f"--rename gives {old} two new IDs. Choose one.")
    return renames
