"""The trial sheet: printing it, and hearing what its scan says of a printer, a pen and a scanner."""

from pathlib import Path
from tempfile import TemporaryDirectory

from flask import Blueprint, Response, render_template, request
from flask.typing import ResponseReturnValue

from quizgen.course.uploads import SCANS, safe_name
from quizgen.errors import QuizgenError
from quizgen.web.context import served_exam
from quizgen.web.sending import send_bytes

blueprint = Blueprint("trial", __name__, url_prefix="/scans/trial")


@blueprint.get("")
def page() -> str:
    return render_template("lecturer/trial.html")


@blueprint.get("/sheet.pdf")
def sheet() -> Response:
    from quizgen.scanning.trial import trial_pdf

    return send_bytes(trial_pdf(served_exam().loaded().exam.paper.page), "trial-sheet.pdf")


@blueprint.post("")
def judge() -> ResponseReturnValue:
    """Answer with the findings themselves, since nothing is stored."""
    from quizgen.scanning.trial import MOST_PAGES, read_trials

    uploads = [upload for upload in request.files.getlist("files") if upload.filename]
    with TemporaryDirectory() as scratch:
        try:
            if not 0 < len(uploads) <= MOST_PAGES:
                raise QuizgenError(f"Choose the scan of the trial sheet, or up to {MOST_PAGES} of them.")
            paths = [Path(scratch, safe_name(one.filename or "", (*SCANS, ".zip"))) for one in uploads]
            # Phones give every photo the same name.
            paths = [
                path.with_stem(f"{path.stem}-{n}") if path in paths[:n] else path
                for n, path in enumerate(paths)
            ]
            for upload, path in zip(uploads, paths, strict=True):
                upload.save(path)
            return render_template("lecturer/trial.html", trials=read_trials(paths))
        except QuizgenError as error:
            said = str(error).replace(str(Path(scratch, "_"))[:-1], "")
            return render_template("lecturer/trial.html", error=said), 422
