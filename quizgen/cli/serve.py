"""``quizgen serve``"""

from contextlib import ExitStack
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from quizgen.cli.console import warn
from quizgen.cli.options import PATH, bank_option, reason_option, trust_option
from quizgen.cures import quoted
from quizgen.errors import QuizgenError

if TYPE_CHECKING:
    from quizgen.assessment.exam import Exam
    from quizgen.assessment.policy import Policy
    from quizgen.store.marks_db import MarksDb


@click.command()
@click.argument("folder", metavar="[DIR]", type=PATH, required=False)
@click.option(
    "--port",
    default=8000,
    type=click.IntRange(0, 65535),
    metavar="N",
    help="Default 8000; 0 picks a free one.",
)
@click.option("--host", default="127.0.0.1", metavar="ADDRESS", help="Default 127.0.0.1: this machine alone.")
@click.option("--url", default="", metavar="BASE", help="The public address, if a proxy stands in front.")
@click.option("--opens", metavar="TIME", help="As in '2030-05-14 09:00', or 'none'.")
@click.option("--closes", metavar="TIME", help="As --opens.")
@click.option("--zone", metavar="ZONE", help="The zone of those times, such as Europe/London or UTC.")
@click.option("--duration", metavar="MINUTES", help="The time that each candidate has from when they start.")
@click.option("--extra", multiple=True, metavar="ID=MINUTES", help="Extra time. Can be repeated.")
@click.option("--practice/--no-practice", default=None, help="Keep practice on, or off, throughout.")
@click.option("--new-secret", is_flag=True, help="Replace the lecturer's secret.")
@bank_option
@reason_option
@trust_option
def command(
    folder: Path | None,
    port: int,
    host: str,
    url: str,
    new_secret: bool,
    bank: tuple[Path, ...],
    **times: Any,
) -> None:
    """Serve practice pages and, with an exam folder DIR, collect and mark its answers.

    Times are kept in DIR, and can also be set from the lecturer's pages. With none, the exam is open.

    \b
    quizgen serve
    quizgen serve exam
    quizgen serve exam --url https://exams.example.org --zone Europe/London \\
        --opens '2030-05-14 09:00' --closes '2030-05-14 12:00' --extra 0417=45
    """
    from quizgen.course.backups import Copier
    from quizgen.files.connections import reusing
    from quizgen.log import start_log
    from quizgen.practice.record import data_folder
    from quizgen.store.access import lecturer_secret, public_url
    from quizgen.web.app import create_app
    from quizgen.web.questions import prepare
    from quizgen.web.server import listen, local_address, run, stop_on_signals
    from quizgen.web.site import current_site

    given = {name: value for name, value in times.items() if value not in (None, ())}
    if folder is None and (given or new_secret):
        raise QuizgenError(f"--{next(iter(given), 'new-secret')} needs an exam. Run `quizgen serve DIR`.")
    url = url and public_url(url)
    app = create_app(folder, bank=bank, url=url)
    with ExitStack() as stack:
        listener = stack.enter_context(listen(host, port))
        stack.enter_context(reusing(data_folder()))
        local = local_address(host, listener)
        lines = [f"Serving at {local}/" + (f" for {url}/" if url else "")]
        if served := current_site(app).served:
            stack.enter_context(reusing(served.folder.path))
            for notice in served.folder.notices():
                warn(notice)
            with served.writing() as marks_db:
                policy = _apply(marks_db, served.loaded().exam, given)
                secret = lecturer_secret(marks_db, renew=new_secret)
            Copier(served.folder.path).start()
            if not policy.is_over():
                prepare(served.loaded(), seconds=15)
            lines += [
                f"Lecturer's pages: {url or local}/lecturer/",
                f"Lecturer's secret: {secret}",
                f"Candidates' links: quizgen links {quoted(folder)} --url {url or local}",
                policy.summary(),
            ]
        if not url.startswith("https") and not listener.getsockname()[0].startswith(("127.", "::1")):
            lines.append("Other machines can connect, and nothing is encrypted. Use HTTPS for a real class.")
        start_log()
        stop_on_signals()
        click.echo("\n".join([*lines, "Press Ctrl-C to stop."]))
        run(app, listener, url)


def _apply(marks_db: "MarksDb", exam: "Exam", given: dict[str, Any]) -> "Policy":
    """Store the options, but for any that merely repeat the last start's and have been changed since."""
    from quizgen.store.policy import load_policy, new_options, save_policy

    policy = load_policy(marks_db)
    options = _options(given, given.get("zone", policy.zone), exam)
    new = new_options(marks_db, options)
    standing = asdict(policy) | {f"extra {who}": minutes for who, minutes in policy.extra.items()}
    standing["practice"] = (policy.practice, policy.no_practice)
    for name in sorted(options.keys() - new):
        if standing.get(name) != options[name]:
            warn(f"--{name} was changed in Set-up after it was first given, and that change stands.")
    changes = {name: options[name] for name in new & {"zone", "opens", "closes", "duration"}}
    if "practice" in new:
        changes["practice"], changes["no_practice"] = options["practice"]
    extra = {name.removeprefix("extra "): options[name] for name in new if name.startswith("extra ")}
    policy = replace(policy, extra={**policy.extra, **extra}, **changes)
    save_policy(marks_db, policy)
    return policy


def _options(given: dict[str, Any], zone: str, exam: "Exam") -> dict[str, Any]:
    from quizgen.assessment.times import find_zone, read_minutes, read_time

    find_zone(zone)
    options: dict[str, Any] = {
        name: read_time(given[name], zone) for name in ("opens", "closes") if name in given
    }
    if "duration" in given:
        options["duration"] = read_minutes(given["duration"], "a duration")
    if "zone" in given:
        options["zone"] = zone
    if "practice" in given:
        options["practice"] = (given["practice"], not given["practice"])
    for extra in given.get("extra", ()):
        who, equals, minutes = extra.rpartition("=")
        if not equals:
            raise QuizgenError(f"--extra {extra}: give a candidate's ID and minutes, as in --extra 0417=45.")
        if (who := exam.current_id(who)) not in exam.withdrawn:
            options[f"extra {exam.entry(who).candidate.id}"] = read_minutes(minutes)
    return options
