"""A course's anonymous exams, unnamed papers, choice of candidates and arrangements, through its pages."""

import html
import io
import re
import shutil
from dataclasses import replace

import pytest

from quizgen import generate
from quizgen.assessment.candidate import Candidate
from quizgen.store.access import lecturer_secret
from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db
from quizgen.web.app import create_app
from quizgen.web.lti.linked import Linked
from quizgen.web.staff.exam.tasks import handle
from tests.course.driver import SHAPES, Browser, CourseDriver, words
from tests.course.test_routes import _value
from tests.operations.test_hall import ROSTER, Hall, text_of

PEOPLE = [
    Candidate("abk11", "Sample Quill", "quill@example.org", exam_number="X70412"),
    Candidate("bcm22", "Sample Rook", "rook@example.org", exam_number="X30577"),
    Candidate("cdn33", "Sample Teal", "teal@example.org"),
]
IDENTITY = re.compile("abk11|bcm22|cdn33|Quill|Rook|Teal|@example.org")
MARK = "2.37"
SCRIPT = re.compile(r"X70412|X30577|what-they-wrote|(?<![\d.:])2\.37(?!\d)")
REGISTER = "/assessments/final/exam/register"


@pytest.fixture
def campus(tmp_path):
    return CourseDriver(tmp_path, PEOPLE)


def fields_of(page):
    found = re.findall(r'type="hidden" name="([^"]+)" value="([^"]*)"', page.text)
    fields = {}
    for name, value in found:
        fields.setdefault(name, []).append(html.unescape(value))
    return fields


def agree(browser, url, data=()):
    """Post as a page does, and say yes to the question. Return the question's words and the last response."""
    asked = browser.post(url, {"ask": "1", **dict(data)})
    assert asked.status_code == 200 and "Nothing has been changed yet" in asked.text, words(asked)
    return words(asked), browser.post(url, fields_of(asked))


def marks(campus):
    rows = (line.split(",") for line in campus.lecturer.get("/gradebook.csv").text.splitlines()[1:])
    return {row[0]: row[3] for row in rows}


def table(text, name="table.csv"):
    return {"files": (io.BytesIO(text.encode()), name)}


def everything_shown(campus, browser, scratch):
    """Yield every page and file that a route gives or a link leads to, as its address and its text."""
    adapter, exam = (
        campus.app.url_map.bind("localhost"),
        campus.site.served(campus.assessment("final")).loaded().exam,
    )
    known = {"assessment": "final", "label": "1(d)", "script": handle(exam, "X70412"), "name": "key.csv"}
    known["token"] = campus.link("abk11")[3:]
    waiting = []
    for rule in campus.app.url_map.iter_rules():
        if "GET" in rule.methods and not re.search(
            r"sign_in|static|practice|^lti\.|editor|randomising", rule.endpoint
        ):
            choices = [{}]
            for name, converter in rule._converters.items():
                options = sorted(getattr(converter, "items", [known.get(name) or _value(converter)]))
                choices = [values | {name: option} for values in choices for option in options]
            for values in choices:
                url = adapter.build(rule.endpoint, values)
                takes_one = "candidate" in rule.endpoint or not url.count(".")
                waiting += [url, *(f"{url}?candidate={who}" for who in ("abk11", "X70412") if takes_one)]
    seen = set()
    while waiting:
        if (url := waiting.pop()) in seen or re.search("/bank/|start=|practice|/questions|sign-", url):
            continue
        seen.add(url)
        page = browser.get(url, follow_redirects=True)
        assert page.status_code < 500, url
        if page.mimetype == "text/html":
            waiting += map(html.unescape, re.findall(r'<a [^>]*href="(/[^"#]*)', page.text))
            yield url, page.text
        elif not re.search("backup", url):
            (saved := scratch / ("saved.pdf" if page.mimetype == "application/pdf" else "saved")).write_bytes(
                page.data
            )
            yield url, f"{page.headers.get('Content-Disposition')} {text_of(saved)}"


@pytest.mark.parametrize("kind", ["printed", "online"])
def test_no_staff_page_or_file_has_a_name_or_id_beside_an_anonymous_script(campus, kind, tmp_path):
    lecturer, student, link = campus.lecturer, Browser(campus.app), campus.link("abk11")
    campus.build("Final", kind, "box", anonymous="on", answer_sheets="on")
    allotted = campus.students()["cdn33"].exam_number
    assert re.fullmatch("[1-9][0-9]{5}", allotted)
    assert allotted in Browser(campus.app).words(campus.link("cdn33"))
    if kind == "online":
        lecturer.post("/assessments/final/publish")
        assert student.save(f"{link}/exam/final", "1(d)", "what-they-wrote").status_code == 200
    else:
        campus.hand_in("final", {"X70412": {"1(d)": "what-they-wrote"}})
    campus.hand_in("final", {"X30577": {"1(a)": "key"}}, add="1")
    folder, commands = campus.folder("final"), Hall(tmp_path)
    commands.run("override", folder, "X70412", "1(d)", MARK, "--reason", "Fair")
    lecturer.post(
        "/class/student", {"candidate": "abk11", "id": "abk11", "name": "Sample Quill Two", "email": ""}
    )
    lecturer.post("/class/arrangements", {"candidate": "bcm22", "extra_time": "25", "exam_number": "X30577"})
    assert lecturer.post("/assessments/final/exam/release", {"close": "1"}).status_code == 303
    lecturer.post("/assessments/final/feedback")
    assert "what-they-wrote" in student.words(f"{link}/exam/final")
    scheme = '[[component]]\nname = "Exam"\nweight = 100\nassessments = ["final"]\n'
    circumstance = {
        "candidate": "abk11",
        "subject": "final",
        "kind": "capped",
        "amount": "90",
        "reason": "Late",
    }
    for browser, url, fields in (
        (lecturer, "/board/scheme", {"text": scheme, "save": 1}),
        (lecturer, "/board/circumstances", circumstance),
        (lecturer, "/assessments/final/exam/appeals", {"until": "2999-01-01T17:00"}),
        (student, f"{link}/exam/final/appeal", {"item": "1(d)", "text": "Why?"}),
        (
            lecturer,
            "/assessments/final/second-marking",
            {"marker": "Sample Second", "every": "1", "size": "2"},
        ),
    ):
        assert browser.post(url, fields).status_code == 303, url

    shown = dict(everything_shown(campus, lecturer, tmp_path))
    shown |= {f"marker {url}": text for url, text in everything_shown(campus, campus.marker(), tmp_path)}
    shown |= {name: commands.run(name, campus.course.path, "--json") for name in ("history", "board")}
    commands.run("board", campus.course.path, "--out", campus.course.path / "board.xlsx")
    for path in campus.course.path.rglob("*"):
        if path.is_file() and ".db" not in path.name:
            shown[str(path)] = f"{path.name} {text_of(path)}"
    for url in [url for url in shown if "/exam/" in url and url.endswith("?candidate=abk11")]:
        # Such a page may say that it knows nobody by the ID that was typed, but must not find their script.
        assert not re.search(f"what-they-wrote|>{MARK}<", shown[url]) or "abk11" not in shown[url], url
        shown[url] = shown[url].replace("abk11", "")
    with_scripts = {url for url, text in shown.items() if SCRIPT.search(text)}
    with_names = {url for url, text in shown.items() if IDENTITY.search(text)}
    assert with_scripts & with_names == set()
    # A walk that saw neither would pass too.
    assert len(with_scripts) > 30 and len(with_names) > 10
    assert any("/s/view-" in url for url in with_names)
    assert "/assessments/final/exam/script?candidate=X70412" in with_scripts
    assert not [url for url in with_scripts if url.endswith("/exam/script?candidate=abk11")]
    assert marks(campus) == dict.fromkeys(["abk11", "bcm22", "cdn33"], "")
    assert Linked(campus.site).final_scores("final") == {}

    asked, done = agree(lecturer, "/assessments/final/exam/lift")
    assert "2 scripts" in asked and "cannot be undone" in asked and done.status_code == 303
    assert lecturer.post("/assessments/final/exam/lift").status_code == 303
    assert lecturer.words("/assessments/final/exam/history").count("Anonymity was lifted") == 1
    lecturer.post("/assessments/final/second-marking/cancel")
    after = marks(campus)
    assert after["abk11"] == MARK and float(after["bcm22"]) > 0 and after["cdn33"] == ""
    assert Linked(campus.site).final_scores("final")["abk11"].mark == float(MARK)
    assert "Sample Quill Two" in lecturer.words("/assessments/final/exam/script?candidate=abk11")
    assert "what-they-wrote" in student.words(f"{link}/exam/final")
    assert (folder / "feedback/abk11.pdf").exists() and not (folder / "feedback/X70412.pdf").exists()


def test_homework_is_anonymous_in_every_attempt(campus):
    campus.build("Sheet", "homework", "value", anonymous="on")
    terms = {"due": "2999-01-01T09:00", "zone": "UTC", "attempts": 2, "counts": "best", "verdicts": "at once"}
    campus.lecturer.post("/assessments/sheet/homework", terms | {"publish": "1"})
    student, work = Browser(campus.app), f"{campus.link('abk11')}/homework/sheet"
    student.save(f"{work}/1", "1", "1e9")
    student.post(f"{work}/1/submit", fields_of(student.get(f"{work}/1/submit")))
    assert student.save(f"{work}/2", "1", campus.key("sheet")["X70412#2", "1"]).status_code == 200
    page = campus.lecturer.words("/assessments/sheet/homework")
    assert "X70412" in page and not IDENTITY.search(page) and marks(campus)["abk11"] == ""
    campus.lecturer.post("/assessments/sheet/exam/lift")
    assert marks(campus)["abk11"] == "1" and ("abk11#2", "1") in campus.key("sheet")


def test_the_list_of_exam_numbers_is_asked_about_and_recorded(campus, tmp_path):
    _, sent = agree(campus.lecturer, "/class/exam-numbers")
    assert "abk11,Sample Quill,quill@example.org,X70412" in sent.text
    assert "was downloaded" in Hall(tmp_path).run("history", campus.course.path)
    refused = campus.lecturer.post("/class/arrangements", {"candidate": "cdn33", "exam_number": "X70412"})
    assert refused.status_code == 422 and not campus.students()["cdn33"].exam_number


def test_papers_are_given_on_the_page_twice_over_and_with_the_worker_held(campus):
    lecturer = campus.lecturer
    campus.build("Final", "printed", "value", unnamed="on", spares="1")
    assert [who for who, _ in campus.key("final")] == ["P001", "P002", "P003", "spare-1"]
    campus.hand_in("final", {"P002": {"1": "key"}, "spare-1": {"1": "1e9"}})
    assert "Papers with answers but no candidate: 2" in lecturer.words("/")
    assert "No paper has been given" in lecturer.words("/class/student?candidate=abk11")
    campus.hold_worker()
    asked, done = agree(
        lecturer, f"{REGISTER}/match", table("Paper;Student ID\nP002;bcm22\nspare-1;X70412\n")
    )
    assert "P002, with its answers and marks, goes to bcm22" in asked and done.status_code == 303
    right = marks(campus)
    assert right["abk11"] == "0" and float(right["bcm22"]) > 0 and right["cdn33"] == ""
    for _ in range(2):
        assert lecturer.post(f"{REGISTER}/give", {"paper": "P001", "candidate": "cdn33"}).status_code == 303
    clash = lecturer.post(f"{REGISTER}/give", {"paper": "P003", "candidate": "bcm22"})
    assert clash.status_code == 422 and "take paper P002 back" in words(clash)
    wrong = lecturer.post(f"{REGISTER}/match", table("paper,candidate\nP003,zz9\n", "mine.csv"))
    assert wrong.status_code == 422 and "mine.csv, row 2" in words(wrong)
    asked, _ = agree(lecturer, f"{REGISTER}/give", {"take_back": "P002"})
    assert "count for nobody" in asked and marks(campus)["bcm22"] == ""
    history = lecturer.get("/assessments/final/exam/history").text
    assert history.count("was given to cdn33") == 1
    latest = max(map(int, re.findall(r'name="event" value="(\d+)"', history)))
    agree(lecturer, "/assessments/final/exam/undo", {"event": latest})
    assert marks(campus) == right
    with campus.assessment("final").folder.locked():
        assert "A job is using" in words(lecturer.post(f"{REGISTER}/give", {"take_back": "P001"}))
    campus.release_worker()
    assert {who for who, _ in campus.key("final")} == {"cdn33", "bcm22", "P003", "abk11"}
    assert "P002" in text_of(campus.folder("final") / "papers/bcm22.pdf")


def test_an_exam_that_is_served_alone_has_the_register_too(tmp_path):
    hall = Hall(tmp_path)
    hall.make("anonymous = true\nunnamed = true", ROSTER, "--no-pdf")
    hall.grade({"P001": hall.key()["P001"]})
    lecturer = Browser(create_app(hall.exam, bank=[SHAPES]))
    with open_marks_db(Folder(hall.exam)) as marks_db:
        lecturer.post("/lecturer/sign-in", {"secret": lecturer_secret(marks_db), "name": "Sample Lecturer"})
    assert "but no candidate" in lecturer.words("/lecturer/register")
    agree(lecturer, "/lecturer/register/give", {"paper": "P001", "candidate": "51208"})
    assert hall.totals()["51208"] == ("marked", "1")
    assert not IDENTITY.search(lecturer.words("/lecturer/register") + lecturer.words("/lecturer/"))
    agree(lecturer, "/lecturer/lift")
    assert hall.totals()["cdn33"] == ("marked", "1") and "Sample Teal" in lecturer.words("/lecturer/")


def test_rooms_spares_and_arrangements_reach_the_printed_files(campus):
    lecturer, folder = campus.lecturer, campus.folder("final")
    campus.build("Final", "printed", "value", unnamed="on")
    seats = table("id,room,seat\nabk11,North,2\nbcm22,North,1\ncdn33,South,1\nzz9,South,2\n")
    asked, _ = agree(lecturer, f"{REGISTER}/seats", seats)
    assert "'zz9' does not sit" in html.unescape(asked)
    for _ in range(2):
        lecturer.post(f"{REGISTER}/spares", {"spares": "2"})
    assert lecturer.post(f"{REGISTER}/spares", {"spares": "-1"}).status_code == 422
    lecturer.post("/class/arrangements", {"candidate": "cdn33", "large_print": "on", "extra_time": "25%"})
    assert (
        lecturer.post("/class/arrangements", {"candidate": "cdn33", "extra_time": "lots"}).status_code == 422
    )
    assert sorted(path.stem for path in folder.glob("papers/*")) == [
        "P001",
        "P002",
        "P003",
        "cdn33",
        "spare-1",
        "spare-2",
    ]
    assert "South: papers" in lecturer.words(REGISTER)
    assert lecturer.get(f"{REGISTER}/files/South-papers.pdf").mimetype == "application/pdf"
    assert "Large print, 25% extra time" in text_of(folder / "rooms/South-papers.pdf")

    campus.build("Test", "online", "value")
    lecturer.post(
        "/assessments/test/exam/times", {"opens": "", "closes": "", "zone": "UTC", "duration": "60"}
    )
    policy = campus.assessment("test").policy()
    assert (policy.allowed("cdn33"), policy.allowed("abk11")) == (75, 60)


def test_a_resit_offers_new_numbers_once_the_first_exam_is_lifted(campus):
    lecturer, resit = campus.lecturer, "/assessments/resit"
    campus.build("Final", "printed", "value", anonymous="on", spares="1")
    campus.hand_in("final", {"X70412": {"1": "key"}, "spare-1": {"1": "key"}})
    campus.build(
        "Resit", "printed", "value", anonymous="on", who_sits="some", sits=[campus.students()["abk11"].key]
    )
    assert "already shows" not in lecturer.words(resit)
    asked, _ = agree(lecturer, "/assessments/final/exam/lift")
    assert "on 1 script," in asked and "no candidate yet: spare-1" in asked
    assert "already shows who has 1 of these" in lecturer.words(resit)
    agree(lecturer, f"{resit}/exam/register/renumber")
    number = campus.students()["abk11"].exam_number
    assert lecturer.post(f"{resit}/exam/register/renumber").status_code == 303
    assert (
        {who for who, _ in campus.key("resit")}
        == {number}
        == {campus.students()["abk11"].exam_number}
        != {"X70412"}
    )
    assert "already shows" not in lecturer.words(resit) and campus.students()["bcm22"].exam_number == "X30577"
    assert not any(number in text_of(path) for path in campus.folder("final").glob("*.*"))


def test_the_builder_warns_of_a_choice_between_unequal_questions(campus):
    assert "carry from 1 to 10 marks" in words(campus.build("Final", "", "value", "box", choose="1"))
    assert "carry from" not in words(campus.build("Final", "", "value", "box"))


def test_a_resit_is_for_those_who_are_chosen(campus):
    lecturer, keys = campus.lecturer, {who: student.key for who, student in campus.students().items()}
    assert campus.build("Final", "online", "value", who_sits="some").status_code == 422
    campus.build("Final", "online", "value", who_sits="some", sits=[keys["bcm22"]])
    lecturer.post("/assessments/final/publish")
    lecturer.post("/class/add", {"id": "dep44"})

    def sitting():
        pages = {who: Browser(campus.app).get(f"{campus.link(who)}/exam/final") for who in campus.students()}
        return [who for who, page in pages.items() if page.status_code == 200]

    assert sitting() == ["bcm22"] and "Does not sit it" in lecturer.words("/class/student?candidate=abk11")
    campus.hold_worker()
    asked, _ = agree(lecturer, "/assessments/final/who-sits", {"who_sits": "some", "sits": [keys["cdn33"]]})
    assert "away from bcm22" in asked
    campus.release_worker()
    assert sitting() == ["cdn33"]
    lecturer.post("/assessments/final/who-sits", {"who_sits": "all"})
    assert sitting() == ["abk11", "bcm22", "cdn33", "dep44"]


def test_a_folder_made_elsewhere_finds_its_students_or_says_that_it_cannot(campus, tmp_path):
    (paper := tmp_path / "paper.toml").write_text(
        'title = "T"\nanonymous = true\n[[question]]\ntemplate = "value"\n'
    )
    rosters = {
        "final": [replace(PEOPLE[0], exam_number="1", large_print=True), replace(PEOPLE[2], exam_number="3")],
        "by-number": [Candidate("X30577")],
        "other": [Candidate("zz1"), Candidate("zz2")],
    }
    for name, roster in rosters.items():
        generate(paper, roster=roster, out=tmp_path / name, bank=[SHAPES], pdf=False)
        shutil.move(tmp_path / name, campus.folder(name))
    assert campus.lecturer.words("/").count("None of its candidates is in the class") == 1
    assert campus.students()["abk11"].large_print
    commands = Hall(tmp_path)
    assert "None of its candidates" in commands.run("candidates", campus.folder("other"))
    campus.lecturer.post("/class/add", {"id": "dep44"})
    assert {who for who, _ in campus.key("other")} == {"zz1", "zz2"}
    commands.run("candidates", campus.folder("final"), "--extra-time", "cdn33=10")
    assert campus.students()["cdn33"].extra_time == 10
    campus.hand_in("by-number", {"X30577": {"1": "key"}})
    commands.run("candidates", campus.folder("by-number"), "--lift")
    assert list(campus.site.results(campus.assessment("by-number")).students) == ["bcm22"]
