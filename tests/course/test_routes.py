"""Every route of a course, as everybody who might ask for it."""

import io
import re
import sqlite3
from contextlib import closing
from dataclasses import replace
from itertools import product

import pytest
from PIL import Image

from quizgen.course.assessments import assessments, save_assessment
from quizgen.course.folder import save_title
from quizgen.practice.catalogue import parts_of
from quizgen.store.work import OnlineWork, fingerprint
from quizgen.web.staff.exam.tasks import handle
from tests.course.driver import CLASS, Browser, CourseDriver, pdf_text, words

# Who may have what is stated here afresh, so that a change to the gate cannot also change the test.
ANYONE = {"static", "question_css", "health", "read_as.read", "sign_in.enter", "sign_in.leave"}
ANYONE |= {"lti.keys", "lti.login", "lti.launch"}
MARKING = {f"lecturer.queue.{each}" for each in ("page", "zero_blanks", "item", "decide", "upload")}
MARKING |= {"home", "lecturer.history.undo", "lecturer.scans.picture"}
MARKING |= {f"course.blind_marking.{each}" for each in ("page", "hand_in", "script", "save")}
FROM_PAPER = {f"lecturer.scans.{each}" for each in ("page", "check", "save", "place", "give_up")}
FROM_PAPER |= {f"lecturer.scans.{each}" for each in ("script", "settle", "number")}
FROM_PAPER |= {"lecturer.keying.page", "lecturer.keying.save"}
SHOWN, HIDDEN = ("online", "homework", "released"), ("printed", "hidden")
OF_S1 = ("Sample One", "one@example.org", "what-s1-wrote")
TAG = "<x-tag>"
"""It is in every name, title and answer, and must reach no page as it is."""
PEOPLE = [replace(each, name=f"{each.name} {TAG}") for each in CLASS]


@pytest.fixture(scope="module")
def campus(tmp_path_factory):
    campus = CourseDriver(tmp_path_factory.mktemp("routes"), PEOPLE)
    lecturer, student, link = campus.lecturer, Browser(campus.app), campus.link("s1")
    campus.make("Online", "online", "box")
    campus.make("Hidden", "online", "box", published=False)
    campus.make("Printed", "printed", "box", published=False)
    campus.make("Homework", "homework", "box")
    campus.build("Released", "printed", "value")
    with campus.course.writing() as database:
        save_title(database, f"soils {TAG}")
        for each in assessments(campus.course, database).values():
            save_assessment(database, replace(each, title=f"{each.title} {TAG}"))
    terms = {"due": "2999-01-01T09:00", "zone": "UTC", "attempts": 2, "counts": "best", "verdicts": "at once"}
    lecturer.post("/assessments/homework/homework", terms)
    lecturer.post("/assessments/online/exam/times", {"opens": "", "closes": "", "zone": "UTC", "practice": 1})
    campus.hand_in("printed", {"s1": {"1(a)": "key", "1(d)": f"what-s1-wrote {TAG}"}})
    campus.hand_in("released", {"s1": {"1": f"what-s1-wrote {TAG}"}, "s2": {"1": "key"}})
    lecturer.post("/assessments/released/exam/release")
    lecturer.post("/assessments/released/exam/appeals", {"until": "2999-01-01T09:00"})
    released = handle(campus.site.served(campus.assessment("released")).loaded().exam, "s1")
    lecturer.post(
        f"/assessments/released/exam/marking/1/{released}",
        {"marks": "0", "seen": fingerprint(f"what-s1-wrote {TAG}")},
    )
    assert student.post(
        f"{link}/exam/released/appeal", {"item": "1", "text": f"what-s1-wrote {TAG}"}
    ).location
    second = campus.marker(f"Sample Second {TAG}")
    lecturer.post("/assessments/released/second-marking", {"marker": f"Sample Second {TAG}", "size": "2"})
    for script in re.findall(
        "/assessments/released/blind-marking/[0-9a-f]+",
        second.get("/assessments/released/blind-marking").text,
    ):
        second.post(script, {"marks-1": "0.5", "note-1": TAG})
    assert second.post("/assessments/released/blind-marking").location
    student.post(f"{link}/practice/mock", {"paper": next(iter(campus.site.installed.papers))})
    mail = lecturer.post("/mail", {"kind": "feedback", "about": "released"}).location
    lecturer.post(f"{mail}/wording", {"subject": TAG, "text": TAG})
    lecturer.post(f"{mail}/send", {"route": "drafts", "to": [one.key for one in campus.students().values()]})
    campus.app.extensions["quizgen.mail"].wait()
    assert "drafted" in lecturer.words(mail)
    Image.new("RGB", (4, 4)).save(photo := io.BytesIO(), "png")
    campus.values = {
        None: {"name": "compaction", "part": next(iter(parts_of(campus.site.bank().template("compaction"))))}
    }
    for name in (*SHOWN, *HIDDEN):
        served = campus.site.served(campus.assessment(name))
        campus.values[name] = {"assessment": name, "label": "1(d)", "name": "key.csv"}
        campus.values[name]["script"] = handle(served.loaded().exam, "s1")
        if paper := {"online": "exam/online", "homework": "homework/homework/1"}.get(name):
            work = {"file-1(d)": (io.BytesIO(photo.getvalue()), f"../{TAG}.png")}
            student.save(f"{link}/{paper}", "1(d)", f"what-s1-wrote {TAG}", **work)
            with served.reading() as marks_db:
                campus.values[name]["name"] = OnlineWork(marks_db, "s1").uploads()[0].name
    return campus


def requests_to(campus, token):
    """Each rule of the application, by each of its methods, for each kind of assessment. GETs come first."""
    adapter = campus.app.url_map.bind("localhost")
    for method, rule in product(("GET", "POST"), campus.app.url_map.iter_rules()):
        assert rule.methods <= {"GET", "HEAD", "OPTIONS", "POST"}
        if method in rule.methods:
            for assessment in (*SHOWN, *HIDDEN) if "assessment" in rule.arguments else [None]:
                known = campus.values[assessment] | {"token": token}
                values = {name: known.get(name) or _value(each) for name, each in rule._converters.items()}
                yield rule.endpoint, assessment, method, adapter.build(rule.endpoint, values, method=method)


def _value(converter):
    return min(converter.items) if hasattr(converter, "items") else max(1, getattr(converter, "min", 0) or 0)


def ask(browser, method, url):
    # Each page that takes a student is asked about s1.
    about = {"candidate": "s1"}
    page = browser.get(url, query_string=about) if method == "GET" else browser.post(url, about)
    assert page.status_code < 500, (method, url)
    if page.mimetype == "text/html":
        assert TAG not in page.text, url
        assert "script-src 'self';" in page.headers["Content-Security-Policy"], url
    return page


def stored(campus):
    rows = []
    for path in sorted(campus.course.path.rglob("*")):
        if path.suffix == ".db":
            with closing(sqlite3.connect(path)) as connection:
                rows += [
                    line
                    for line in connection.iterdump()
                    if line.startswith("INSERT") and "versions" not in line
                ]
        elif path.is_file() and ".db-" not in path.name:
            rows.append((path, path.read_bytes()))
    return rows


def is_students(url):
    return url.startswith("/s/")


def test_a_stranger_gets_nothing_and_changes_nothing(campus):
    before, asked = stored(campus), set()
    for endpoint, _, method, url in requests_to(campus, "0" * 32):
        page = ask(Browser(campus.app), method, url)
        asked.add(endpoint)
        assert not any(secret in page.text for secret in (*OF_S1, "Printed", "soils")), url
        if endpoint not in ANYONE:
            assert page.status_code == (404 if is_students(url) else 403), (method, url)
    assert asked == set(campus.app.view_functions)
    assert stored(campus) == before


def test_a_students_link_opens_their_own_pages_and_no_others(campus):
    token, theirs, opened = campus.link("s1")[3:], set(), set()
    browser = Browser(campus.app)
    assert browser.get(f"/sign-in/{token}").status_code == 403
    for endpoint, assessment, method, url in requests_to(campus, token):
        # What a student may post is tried as the other student, so that this one's work stays as it is.
        if endpoint in ANYONE or (is_students(url) and method == "POST" and assessment not in HIDDEN):
            continue
        page = ask(browser, method, url)
        if not is_students(url):
            assert page.status_code == 403, (method, url)
        elif assessment in HIDDEN:
            assert page.status_code == 404, (method, url)
        text = page.get_data().decode(errors="replace")
        assert not any(each in text for each in ("Sample Two", campus.link("s2"), "Hidden", "Printed &")), url
        if is_students(url) and method == "GET":
            theirs.add(endpoint)
            opened |= {endpoint} if page.status_code < 400 else set()
    # A page that never opened would pass the checks above without being tried.
    assert opened == theirs
    for paper in ("exam/online", "homework/homework/1", "exam/released"):
        assert "what-s1-wrote" in browser.words(f"/s/{token}/{paper}")


def test_another_student_gets_nothing_of_the_first(campus):
    def of_s1():
        return [row for row in stored(campus) if "'s1'" in row]

    before, browser = of_s1(), Browser(campus.app)
    for _, _, method, url in requests_to(campus, campus.link("s2")[3:]):
        page = ask(browser, method, url)
        assert not any(each.encode() in page.data for each in (*OF_S1, campus.link("s1"))), url
        assert page.mimetype != "image/png"
        if page.mimetype == "application/pdf":
            assert "Sample Two" in pdf_text(page.data), url
    assert of_s1() == before
    assert any("what-s1-wrote" in row for row in before)


def test_a_marker_can_mark_and_nothing_else(campus):
    marker, opened = campus.marker(f"Sample Marker {TAG}"), set()
    before = stored(campus)
    allowed, links = [], set()
    for endpoint, assessment, method, url in requests_to(campus, "0" * 32):
        if endpoint in MARKING or (endpoint in FROM_PAPER and assessment in ("printed", "released")):
            allowed.append((endpoint, method, url))
        elif endpoint not in ANYONE:
            assert ask(marker, method, url).status_code == (404 if is_students(url) else 403), (method, url)
    assert stored(campus) == before
    for endpoint, method, url in allowed:
        page = ask(marker, method, url)
        assert page.status_code != 403, url
        text = page.get_data().decode(errors="replace")
        assert not re.search("/s/|/sign-in/|example.org", text), url
        opened |= {endpoint} if page.status_code == 200 else set()
        links |= {each.replace("&amp;", "&") for each in re.findall(r'<a [^>]*href="(/[^"#]*)', text)}
    assert [each for each in links if marker.get(each).status_code == 403] == []
    assert {"home", "lecturer.queue.item", "lecturer.queue.upload", "lecturer.keying.page"} <= opened


def test_no_page_of_the_lecturers_breaks_or_links_to_nothing(campus):
    links = set()
    for endpoint, _, method, url in requests_to(campus, "0" * 32):
        if method == "GET" and not is_students(url) and endpoint not in ANYONE and "report" not in endpoint:
            page = ask(campus.lecturer, method, url)
            assert page.status_code != 403, url
            if page.mimetype == "text/html":
                links |= set(re.findall(r'<a [^>]*href="(/[^"#]*)', page.text))
    links = {each.replace("&amp;", "&") for each in links if not re.search("report|/bank/|start=", each)}
    assert len(links) > 30
    assert [each for each in links if campus.lecturer.get(each).status_code >= 400] == []


@pytest.mark.parametrize(
    "headers",
    [
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
        {"Origin": "http://localhost:3000"},
        {"Origin": "https://elsewhere.example"},
    ],
)
def test_another_site_cannot_drive_a_browser_that_is_signed_in(campus, headers):
    before = stored(campus)
    for endpoint, _, method, url in requests_to(campus, campus.link("s1")[3:]):
        if method == "POST":
            assert campus.lecturer.post(url, headers=headers).status_code == 403, url
        elif endpoint not in {*ANYONE, "home"} and not is_students(url):
            assert campus.lecturer.get(url, headers=headers).status_code == 403, url
    assert stored(campus) == before


def test_a_post_needs_its_token(campus):
    for _, _, method, url in requests_to(campus, campus.link("s1")[3:]):
        if method == "POST":
            assert campus.lecturer.client.post(url, data={"form-token": "e" * 32}).status_code == 403, url


def test_the_course_answers_only_to_its_own_names(campus):
    """A site whose name has been pointed at this machine must get nothing, even with a link."""
    link = campus.link("s1")
    for host in ("rebound.example", "rebound.example:8000", "localhost.rebound.example", "127.0.0.1.example"):
        assert Browser(campus.app).get(link, headers={"Host": host}).status_code == 403
    for host in ("localhost:8000", "127.0.0.1:8000", "[::1]:8000"):
        assert Browser(campus.app).get(link, headers={"Host": host}).status_code == 200


def test_a_link_in_an_email_signs_in(campus):
    browser, headers = Browser(campus.app), {"Sec-Fetch-Site": "cross-site"}
    assert "New assessment" in words(
        browser.get(campus.lecturer.link, headers=headers, follow_redirects=True)
    )
    browser.post("/sign-out")
    assert browser.get("/").status_code == 403
