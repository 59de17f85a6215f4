"""A Moodle backup of one finished quiz: its random slots, marks, time limit and review settings."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from quizgen.errors import listed
from quizgen.lms.archive import zipped
from quizgen.lms.copies import Copy, Export, Papers, by_question
from quizgen.lms.mbz_questions import CONTEXT, HTML, NULL, BackupBank, row
from quizgen.lms.moodle_bank import FILES, bank_limits, categories, safe_name, sets
from quizgen.lms.pages import Pages, instructions_html
from quizgen.lms.quiz import Quiz
from quizgen.lms.xml import document, node

_VERSION, _RELEASE = 2022112800, "4.1"
"""Moodle restores what an earlier version wrote, and warns of what a later one did."""
_ACTIVITY = "quiz_1"
_FOLDER = f"activities/{_ACTIVITY}"
_DURING, _AFTERWARDS = 0x10000, 0x01110
"""When a review option applies. Afterwards is at once, while the quiz is open, and once it has closed."""
_WITHHELD = ("correctness", "marks", "specificfeedback", "generalfeedback", "rightanswer", "overallfeedback")
_LEFT_OUT = (
    "users", "anonymize", "role_assignments", "blocks", "filters", "comments", "badges", "calendarevents",
    "userscompletion", "logs", "grade_histories", "groups", "competencies", "customfield",
    "contentbankcontent", "legacyfiles",
)  # fmt: skip
_EMPTY = {
    "roles.xml": "roles_definition",
    "scales.xml": "scales_definition",
    "outcomes.xml": "outcomes_definition",
    "groups.xml": "groups",
    f"{_FOLDER}/roles.xml": "roles",
    f"{_FOLDER}/grade_history.xml": "grade_history",
}


@dataclass(frozen=True, slots=True)
class _Slot:
    page: int
    label: str
    marks: float
    category: int


def mbz_export(quiz: Quiz, papers: Papers) -> Export:
    pages, stamp = Pages(FILES), quiz.fingerprint(papers)
    bank = BackupBank(stamp, pages)
    top = bank.category(safe_name(quiz.name), bank.category("top", 0))
    columns = [found for copies in by_question(papers) if (found := sets(copies))]
    slots = []
    for page, found in enumerate(columns, 1):
        copies = max(found, key=len)
        question = str(copies[0].question)
        parent = bank.category(f"Question {question}", top)
        for category in categories(copies, pages, whole_weights=False):
            label = question if category.questions[0].kind == "cloze" else category.name
            slots.append(
                _Slot(page, label, category.marks, bank.category(category.title, parent, category.questions))
            )
    total = round(sum(slot.marks for slot in slots), 4)
    documents = {
        "moodle_backup.xml": _manifest(quiz, stamp),
        f"{_FOLDER}/module.xml": _module(quiz),
        f"{_FOLDER}/quiz.xml": _activity(quiz, slots, total),
        f"{_FOLDER}/grades.xml": _grade_item(quiz, total),
        f"{_FOLDER}/inforef.xml": _references(bank.categories),
        "questions.xml": bank.categories,
        "files.xml": bank.files,
        **{path: node(tag) for path, tag in _EMPTY.items()},
    }
    content = zipped({**{path: document(root) for path, root in documents.items()}, **bank.contents})
    return Export(content, tuple(_steps(quiz, total)), (*_unused(columns), *bank_limits(papers)))


def _steps(quiz: Quiz, total: float) -> Iterator[str]:
    yield "In the course choose More, Course reuse, Restore. Drop the file in, and accept every page."
    yield f"The quiz is out of {total:g}."
    yield quiz.summary()
    if not quiz.practice:
        yield "It arrives hidden. In its Settings give it dates, and choose 'Show on course page'."
        yield "To release the results, tick its Review options."


def _unused(columns: Sequence[Sequence[Sequence[Copy]]]) -> Iterator[str]:
    for found in columns:
        used = max(found, key=len)
        if others := [copy.template.name for alike in found if alike is not used for copy in alike]:
            yield (
                f"Choose between questions that have different essays. Question {used[0].question} is always "
                f"{listed(copy.template.name for copy in used)}; the copies of {listed(others)} are left out."
            )


def _manifest(quiz: Quiz, stamp: str) -> Element:
    detail = row("detail", type="activity", format="moodle2", interactive=1, mode=10, execution=1)
    detail.set("backup_id", stamp)
    activity = row(
        "activity", moduleid=1, sectionid=1, modulename="quiz", title=safe_name(quiz.name), directory=_FOLDER
    )
    contents = node("contents", node("activities", activity))
    wanted = {"activities": 1, "files": 1, "questionbank": 1, **dict.fromkeys(_LEFT_OUT, 0)}
    settings = node(
        "settings",
        row("setting", level="root", name="filename", value="quiz.mbz"),
        *(row("setting", level="root", name=name, value=value) for name, value in wanted.items()),
        row("setting", level="activity", activity=_ACTIVITY, name=f"{_ACTIVITY}_included", value=1),
        row("setting", level="activity", activity=_ACTIVITY, name=f"{_ACTIVITY}_userinfo", value=0),
    )
    information = row(
        "information", None, node("details", detail), contents, settings,
        name="quiz.mbz", moodle_version=_VERSION, moodle_release=_RELEASE, backup_version=_VERSION,
        backup_release=_RELEASE, backup_date=0, mnet_remoteusers=0, include_files=1,
        include_file_references_to_external_content=0, original_wwwroot="https://quizgen.invalid",
        original_site_identifier_hash=stamp, original_course_id=2, original_course_format="topics",
        original_course_fullname="quizgen", original_course_shortname="quizgen", original_course_startdate=0,
        original_course_enddate=0, original_course_contextid=CONTEXT - 1, original_system_contextid=1,
    )  # fmt: skip
    return node("moodle_backup", information)


def _module(quiz: Quiz) -> Element:
    # An exam has no dates yet, so the class could start it as soon as it could be seen.
    shown = int(quiz.practice)
    module = row(
        "module", 1, modulename="quiz", sectionid=1, sectionnumber=0, idnumber="", added=0, score=0, indent=0,
        visible=shown, visibleoncoursepage=1, visibleold=shown, groupmode=0, groupingid=0, completion=0,
        completiongradeitemnumber=NULL, completionpassgrade=0, completionview=0, completionexpected=0,
        availability=NULL, showdescription=0,
    )  # fmt: skip
    module.set("version", str(_VERSION))
    return module


def _activity(quiz: Quiz, slots: Sequence[_Slot], total: float) -> Element:
    later = _AFTERWARDS if quiz.practice else 0
    settings = row(
        "quiz", 1,
        node("question_instances", *(_instance(place, slot) for place, slot in enumerate(slots, 1))),
        node("sections", row("section", 1, firstslot=1, heading="", shufflequestions=0)),
        name=safe_name(quiz.name), intro=instructions_html(quiz.instructions), introformat=HTML,
        timeopen=0, timeclose=0, timelimit=60 * (quiz.minutes or 0), overduehandling="autosubmit",
        graceperiod=0, preferredbehaviour="deferredfeedback", canredoquestions=0,
        attempts_number=0 if quiz.practice else 1, attemptonlast=0, grademethod=1, decimalpoints=2,
        questiondecimalpoints=-1, reviewattempt=_DURING | later, reviewmaxmarks=_DURING | _AFTERWARDS,
        **{f"review{what}": later for what in _WITHHELD},
        questionsperpage=0, navmethod="free", shuffleanswers=0, sumgrades=total, grade=total, timecreated=0,
        timemodified=0, password="", subnet="", browsersecurity="-", delay1=0, delay2=0, showuserpicture=0,
        showblocks=0, completionattemptsexhausted=0, completionminattempts=0, allowofflineattempts=0,
    )  # fmt: skip
    return node("activity", settings, id="1", moduleid="1", modulename="quiz", contextid=str(CONTEXT))


def _instance(place: int, slot: _Slot) -> Element:
    drawn_from = row(
        "question_set_reference", place, usingcontextid=CONTEXT, component="mod_quiz", questionarea="slot",
        questionscontextid=CONTEXT,
        filtercondition=json.dumps({"questioncategoryid": slot.category, "includingsubcategories": 0}),
    )  # fmt: skip
    return row(
        "question_instance", place, drawn_from, quizid=1, slot=place, page=slot.page,
        displaynumber=slot.label[:16], requireprevious=0, maxmark=slot.marks,
    )  # fmt: skip


def _grade_item(quiz: Quiz, total: float) -> Element:
    item = row(
        "grade_item", 1, categoryid=NULL, itemname=safe_name(quiz.name), itemtype="mod", itemmodule="quiz",
        iteminstance=1, itemnumber=0, iteminfo=NULL, idnumber="", calculation=NULL, gradetype=1,
        grademax=total, grademin=0, scaleid=NULL, outcomeid=NULL, gradepass=0, multfactor=1, plusfactor=0,
        aggregationcoef=0, aggregationcoef2=0, weightoverride=0, sortorder=1, display=0, decimals=NULL,
        hidden=int(not quiz.practice), locked=0, locktime=0, needsupdate=0, timecreated=0, timemodified=0,
    )  # fmt: skip
    return node("activity_gradebook", node("grade_items", item), node("grade_letters"))


def _references(all_categories: Element) -> Element:
    used = (row("question_category", id=category.attrib["id"]) for category in all_categories)
    return node(
        "inforef", node("grade_itemref", row("grade_item", id=1)), node("question_categoryref", *used)
    )
