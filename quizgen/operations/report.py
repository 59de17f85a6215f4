"""The examiner's report: a part to sign, and an appendix of what to check first."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from quizgen.analysis.copying import Likeness, find_copying
from quizgen.analysis.fairness import Fairness, find_differences
from quizgen.analysis.statistics import Statistics, class_statistics
from quizgen.assessment.exam import Exam
from quizgen.errors import plural
from quizgen.marking.results import Marks
from quizgen.question.blocks import Block
from quizgen.question.template import Template
from quizgen.render.documents import Document
from quizgen.render.fitting import Sheet
from quizgen.render.flow import call, page_calls
from quizgen.render.report.checks import copying_section, doubts, items_section, keys_section, slips_section
from quizgen.render.report.naming import Names
from quizgen.render.report.results import comment_paragraphs, fairness_section, overview, question_section
from quizgen.render.typst.pdf import document_pdf
from quizgen.render.writing import prose
from quizgen.scanning.sample import ScanSample, scan_sample
from quizgen.store.comments import WHOLE_PAPER, load_comments
from quizgen.store.marks_db import MarksDb

_TITLE = "Examiner’s report"
_SIZE, _MARGIN = 10, 56
"""Points."""


@dataclass(frozen=True, slots=True)
class Report:
    statistics: Statistics
    copying: tuple[Likeness, ...] | None
    """None if everyone had the same paper, as is ``fairness``."""
    scanning: ScanSample | None = None
    fairness: Fairness | None = None
    comments: dict[int, str] = field(default_factory=dict)
    """The examiner's own, by the question's number."""

    @classmethod
    def of(cls, exam: Exam, marks: Marks, marks_db: MarksDb | None = None) -> "Report":
        fairness = None if exam.paper.same_paper else find_differences(exam, marks)
        report = cls(class_statistics(exam, marks), find_copying(exam, marks), fairness=fairness)
        return report.with_records(marks, marks_db) if marks_db else report

    def with_records(self, marks: Marks, marks_db: MarksDb) -> "Report":
        """Add the checks of scans and the examiner's comments, which change while the marks do not."""
        return replace(self, scanning=scan_sample(marks_db, marks), comments=load_comments(marks_db))

    def sections(self, names: Names) -> dict[int, list[Block]]:
        """How the class did, in the parts that a comment can follow: the whole paper, then each question."""
        opening = list(overview(self.statistics, names))
        if doubted := doubts(self.statistics, names):
            warning = f"The answers throw doubt on {plural(len(doubted), 'key')}. See the appendix."
            opening.append(prose("**{{ warning }}**", warning))
        opening += fairness_section(self.fairness, names)
        numbers = dict.fromkeys(question.number for question in self.statistics.questions)
        return {WHOLE_PAPER: opening} | {
            number: list(question_section(self.statistics, names, number)) for number in numbers
        }

    def to_sign(self, names: Names) -> list[Block]:
        """The sections with their comments. They name no candidate."""
        if not self.statistics.scripts.attempts:
            return [prose("No script has been handed in.")]
        blocks: list[Block] = []
        for number, section in self.sections(names).items():
            blocks += [*section, *comment_paragraphs(self.comments.get(number, ""))]
        return blocks

    def appendix(self, names: Names) -> list[Block]:
        """What the examiner should look at. It can name candidates."""
        if not self.statistics.scripts.attempts:
            return []
        scans = []
        if self.scanning:
            scans = [prose("# Scanned answers"), prose("{{ figures }}", self.scanning.sentences())]
        return [
            *keys_section(self.statistics, names),
            *scans,
            *copying_section(self.copying),
            *slips_section(self.statistics, names),
            *items_section(self.statistics, names),
        ]

    def pdf(self, exam: Exam, names: Names) -> bytes:
        paper = exam.paper
        subtitle = " · ".join(filter(None, (_TITLE, paper.institution, paper.date)))
        signature = call("signature", "Examiner", "Signature", "Date")
        # The last paragraph goes with the signature, which must not stand on a page by itself.
        *body, last = page_calls(self.to_sign(names))
        parts = [[call("masthead", paper.title, subtitle), *body, call("with-next", [last]), signature]]
        if appendix := self.appendix(names):
            heading = call("masthead", "Appendix", "For the examiners alone")
            parts.append([call("turn"), heading, *page_calls(appendix)])
        sheet = Sheet.of(paper) if paper.large_print else replace(Sheet.of(paper), size=_SIZE, margin=_MARGIN)
        return document_pdf(Document(sheet, paper.title, parts, _TITLE))


def report_pdf(
    exam: Exam, marks: Marks, templates: Mapping[str, Template], marks_db: MarksDb | None = None
) -> bytes:
    return Report.of(exam, marks, marks_db).pdf(exam, Names.of(exam, templates))
