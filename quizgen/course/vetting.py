"""An assessment's pack for the external examiner, and whether it still shows the assessment as it is."""

import os
from pathlib import Path

from quizgen.course.assessments import Assessment
from quizgen.course.folder import Course
from quizgen.progress import Notify, Progress


def pack_file(assessment: Assessment) -> Path:
    return assessment.folder.path / "vetting.pdf"


def write_pack(course: Course, assessment: Assessment, notify: Notify, progress: Progress) -> None:
    """Vet a draft on a sample of papers, and an assessment that has been made on its own class."""
    from quizgen.operations.vet import vet

    changed = _last_change(course, assessment)
    source = assessment.folder.path if assessment.is_made else assessment.paper_file
    # It is dated as its sources were beforehand, so that a change made meanwhile leaves it out of date.
    unfinished = pack_file(assessment).with_name("vetting-unfinished.pdf")
    vet(source, unfinished, notify=notify, progress=progress)
    os.utime(unfinished, ns=(changed, changed))
    unfinished.replace(pack_file(assessment))


def is_pack_current(course: Course, assessment: Assessment) -> bool:
    pack = pack_file(assessment)
    return pack.is_file() and pack.stat().st_mtime_ns >= _last_change(course, assessment)


def _last_change(course: Course, assessment: Assessment) -> int:
    """Return when anything that the pack is made from last changed."""
    sources = [assessment.folder.exam_file]
    if not assessment.is_made:
        own = (path for path in course.questions.rglob("*") if "__pycache__" not in path.parts)
        sources = [assessment.paper_file, *own]
    return max((path.stat().st_mtime_ns for path in sources if path.is_file()), default=0)
