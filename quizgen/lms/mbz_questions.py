"""The question bank of a Moodle backup, with its pictures. Its tags are the columns of Moodle's tables."""

import mimetypes
from collections.abc import Iterator, Sequence
from hashlib import sha1
from itertools import count
from xml.etree.ElementTree import Element

from quizgen.lms.gaps import Gap
from quizgen.lms.moodle_bank import ESSAY_SETTINGS, MoodleQuestion
from quizgen.lms.pages import Pages
from quizgen.lms.xml import digits, node

NULL = "$@NULL@$"
CONTEXT = 20
"""The quiz's own context. Questions kept there go with it, and never mix with another quiz's."""
HTML = 1
_MODULE_LEVEL = 70
_NO_UNITS = 3
_LAYOUTS = {"MULTICHOICE": 0, "MULTICHOICE_V": 1, "MULTIRESPONSE": 1}


def row(tag: str, ident: int | None = None, /, *children: Element, **columns: str | float) -> Element:
    """A record, as Moodle writes one."""
    cells = (node(name, each if isinstance(each, str) else digits(each)) for name, each in columns.items())
    return node(tag, *cells, *children, **({} if ident is None else {"id": str(ident)}))


class BackupBank:
    """Numbers every record, and gathers the files. ``stamp`` tells this export's records from any other's."""

    def __init__(self, stamp: str, pages: Pages) -> None:
        self.categories = node("question_categories")
        self.files = node("files")
        self.contents: dict[str, bytes] = {}
        """By their paths in the archive."""
        self._stamp = stamp
        self._pages = pages
        self._ids = count(1)

    def category(self, name: str, parent: int, questions: Sequence[MoodleQuestion] = ()) -> int:
        ident = next(self._ids)
        entries = (_entry(ident, record) for question in questions for record in self._question(question))
        self.categories.append(
            row(
                "question_category", ident, node("question_bank_entries", *entries),
                name=name, contextid=CONTEXT, contextlevel=_MODULE_LEVEL, contextinstanceid=1, info="",
                infoformat=HTML, stamp=self._stamped(ident), parent=parent, sortorder=ident, idnumber=NULL,
            )
        )  # fmt: skip
        return ident

    def _stamped(self, ident: int) -> str:
        return f"quizgen+{self._stamp}+{ident}"

    def _question(self, question: MoodleQuestion) -> Iterator[Element]:
        """Yield a question's records.

        A cloze question is stored with ``{#1}`` for a gap, and the gap as a question of its own.
        """
        ident, parts = next(self._ids), [next(self._ids) for _ in question.gaps]
        text = question.filled([f"{{#{place}}}" for place in range(1, len(parts) + 1)])
        self._attach(ident, "question", "questiontext", text)
        self._attach(ident, "question", "generalfeedback", question.solution)
        if question.kind == "cloze":
            sequence = row("multianswer", ident, question=ident, sequence=",".join(map(str, parts)))
            kind, details = "multianswer", [node("answers"), sequence]
        else:
            self._attach(ident, "qtype_essay", "graderinfo", question.for_markers)
            kind, details = "essay", [_essay(ident, question.for_markers)]
        yield self._record(ident, 0, question.name, text, question.marks, kind, details, question.solution)
        for part, gap, written in zip(parts, question.gaps, question.written_gaps(), strict=True):
            yield self._record(part, ident, question.name, written, gap.marks, *self._gap(part, gap))

    def _record(
        self, ident: int, parent: int, name: str, text: str, marks: float, kind: str,
        details: Sequence[Element], solution: str = "",
    ) -> Element:  # fmt: skip
        return row(
            "question", ident, node(f"plugin_qtype_{kind}_question", *details), node("question_hints"),
            parent=parent, name=name, questiontext=text, questiontextformat=HTML, generalfeedback=solution,
            generalfeedbackformat=HTML, defaultmark=marks, penalty=0, qtype=kind, length=1,
            stamp=self._stamped(ident), timecreated=0, timemodified=0, createdby=NULL, modifiedby=NULL,
        )  # fmt: skip

    def _gap(self, ident: int, gap: Gap) -> tuple[str, list[Element]]:
        numbered = [(next(self._ids), answer) for answer in gap.answers]
        rows = (
            row(
                "answer", number, answertext=each.text, answerformat=HTML if gap.kind in _LAYOUTS else 0,
                fraction=round(float(each.share), 7), feedback=each.feedback, feedbackformat=HTML,
            )
            for number, each in numbered
        )  # fmt: skip
        answers = node("answers", *rows)
        if gap.kind.startswith("SHORTANSWER"):
            return "shortanswer", [
                answers,
                row("shortanswer", ident, usecase=int(gap.kind == "SHORTANSWER_C")),
            ]
        if gap.kind != "NUMERICAL":
            return "multichoice", [answers, _multichoice(ident, gap)]
        units = row(
            "numerical_option", ident, showunits=_NO_UNITS, unitsleft=0, unitgradingtype=0, unitpenalty=1
        )
        reaches = (row("numerical_record", n, answer=n, tolerance=each.reach) for n, each in numbered)
        return "numerical", [
            answers,
            node("numerical_units"),
            node("numerical_options", units),
            node("numerical_records", *reaches),
        ]

    def _attach(self, question: int, component: str, area: str, html: str) -> None:
        for name, content in self._pages.pictures.used_in(html).items():
            digest = sha1(content, usedforsecurity=False).hexdigest()
            self.contents[f"files/{digest[:2]}/{digest}"] = content
            self.files.append(
                row(
                    "file", next(self._ids), contenthash=digest, contextid=CONTEXT, component=component,
                    filearea=area, itemid=question, filepath="/", filename=name, userid=NULL,
                    filesize=len(content), mimetype=mimetypes.guess_type(name)[0] or NULL, status=0,
                    timecreated=0, timemodified=0, source=NULL, author=NULL, license=NULL, sortorder=0,
                    repositorytype=NULL, repositoryid=NULL, reference=NULL,
                )
            )  # fmt: skip


def _entry(category: int, question: Element) -> Element:
    ident = int(question.attrib["id"])
    version = row("question_versions", ident, node("questions", question), version=1, status="ready")
    return row(
        "question_bank_entry", ident, node("question_version", version),
        questioncategoryid=category, idnumber=NULL, ownerid=NULL,
    )  # fmt: skip


def _essay(ident: int, for_markers: str) -> Element:
    return row(
        "essay", ident, **ESSAY_SETTINGS, responsefieldlines=10, minwordlimit=NULL, maxwordlimit=NULL,
        attachmentsrequired=0, graderinfo=for_markers, graderinfoformat=HTML, responsetemplate="",
        responsetemplateformat=HTML, filetypeslist=NULL, maxbytes=0,
    )  # fmt: skip


def _multichoice(ident: int, gap: Gap) -> Element:
    return row(
        "multichoice", ident, layout=_LAYOUTS[gap.kind], single=int(gap.kind != "MULTIRESPONSE"),
        shuffleanswers=0, correctfeedback="", correctfeedbackformat=HTML, partiallycorrectfeedback="",
        partiallycorrectfeedbackformat=HTML, incorrectfeedback="", incorrectfeedbackformat=HTML,
        answernumbering="none", shownumcorrect=0, showstandardinstruction=0,
    )  # fmt: skip
