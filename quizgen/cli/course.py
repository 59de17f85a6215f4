"""``quizgen course``"""

import threading
import webbrowser
from pathlib import Path

import click

from quizgen.cli.console import warn
from quizgen.cli.options import PATH


@click.command()
@click.argument("folder", metavar="DIR", type=PATH)
@click.option(
    "--port",
    default=8000,
    type=click.IntRange(0, 65535),
    metavar="N",
    help="Default 8000; 0 picks a free one.",
)
@click.option("--no-browser", is_flag=True, help="Only print the link that signs you in.")
@click.option("--host", default="127.0.0.1", metavar="ADDRESS", help="Default 127.0.0.1: this machine alone.")
@click.option("--url", default="", metavar="BASE", help="The public address, if a proxy stands in front.")
@click.option("--new-secret", is_flag=True, help="Replace the lecturer's link.")
@click.option(
    "--from", "old", type=PATH, metavar="OLD", help="Make DIR from last year's course, with no people."
)
@click.option("--shortcut", is_flag=True, help="Also make a shortcut that starts this course with a click.")
def command(
    folder: Path,
    port: int,
    no_browser: bool,
    host: str,
    url: str,
    new_secret: bool,
    old: Path | None,
    shortcut: bool,
) -> None:
    """Run the course in the folder DIR from your browser. DIR is made if need be.

    \b
    quizgen course soils
    quizgen course soils --shortcut
    quizgen course soils --no-browser --url https://soils.example.org
    quizgen course soils-next --from soils
    """
    from quizgen.cli.shortcut import running_at, write_shortcut
    from quizgen.course.folder import folder_notices
    from quizgen.course.next_year import copy_course
    from quizgen.course.staff import lecturer, replace_link
    from quizgen.files.connections import reusing
    from quizgen.log import start_log
    from quizgen.store.access import public_url
    from quizgen.web.app import create_course_app
    from quizgen.web.lti.link import lms_link
    from quizgen.web.server import listen, local_address, run, stop_on_signals
    from quizgen.web.site import course_site
    from quizgen.web.warming import Warmer

    url = url and public_url(url)
    with listen(host, port) as listener:
        if old and copy_course(old, folder, warn):
            warn(f"{folder} has the questions, papers and scheme of {old}, and none of its people or marks.")
        app = create_course_app(folder, url=url, host=host)
        site = course_site(app)
        local = local_address(host, listener)
        with reusing(site.course.path), running_at(site.course.path, url or local):
            with site.writing() as database:
                if new_secret:
                    replace_link(database, lecturer(database).number)
                secret = lecturer(database).token
            link = f"{url or local}/sign-in/{secret}"
            lines = [f"Your course is at {link}", "That link signs you in, so keep it to yourself."]
            lines += [f"Serving at {local}/ for {url}/"] * bool(url)
            if not url.startswith("https") and not listener.getsockname()[0].startswith(("127.", "::1")):
                lines.append(
                    "Other machines can connect, and nothing is encrypted. Use HTTPS for a real class."
                )
            for notice in folder_notices(site.course):
                warn(notice)
            if shortcut:
                path = write_shortcut(site.course.path, host, port, url)
                lines.append(f"Next time, start the course with its shortcut: {path}")
            start_log()
            stop_on_signals()
            click.echo("\n".join([*lines, "Press Ctrl-C to stop."]))
            if not no_browser:
                threading.Thread(target=webbrowser.open, args=(link,), daemon=True).start()
            site.runner.wake()
            Warmer(app).start()
            site.copier.start()
            lms_link(app).resume(warn)
            try:
                run(app, listener, url)
            finally:
                site.runner.stop()
