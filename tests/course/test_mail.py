"""Mail, through the course's pages, against a real SMTP server on loopback."""

import email.policy
import io
import re
import socket
import subprocess
import sys
import zipfile
from dataclasses import replace
from html import unescape

import pytest
import requests
import trustme
from hypothesis import given, settings
from hypothesis import strategies as st

from quizgen.assessment.candidate import Candidate
from quizgen.course.mail import records, smtp
from quizgen.course.mail.account import Account
from quizgen.course.mail.mime import message_bytes, one_line
from quizgen.course.students import put_students
from tests.course.driver import Browser, CourseDriver, pdf_text, words
from tests.course.mail_server import PASSWORD, USER, MailServer
from tests.course.test_erasing import places_with
from tests.samples.tools import ok

URL, ME = "https://soils.example.org", "lecturer@example.org"
ONE, TWO, THREE = (f"{name}@example.org" for name in ("one", "two", "three"))
PEOPLE = [
    Candidate("s1", "Zoë Sample", ONE),
    Candidate("s2", "Sample Two", TWO),
    Candidate("s3", "Sample Three", THREE),
]
TERMS = {"due": "2999-01-01T09:00", "zone": "UTC", "attempts": 1, "counts": "best", "verdicts": "at once"}


class MailDriver(CourseDriver):
    def start(self, folder, url=URL):
        super().start(folder)
        self.app.extensions["quizgen"] = replace(self.app.extensions["quizgen"], url=url)
        self.mailer = self.app.extensions["quizgen.mail"]

    def use(self, server, **fields):
        account = {"name": "Sample Lecturer", "address": ME, "host": "127.0.0.1", "port": server.port}
        account |= {"security": "starttls", "user": USER, "per_minute": 6000}
        return self.lecturer.post("/mail/account", account | fields)

    def prepare(self, kind="links", about=""):
        return self.lecturer.post("/mail", {"kind": kind, "about": about}).location

    def do(self, page, action, **fields):
        """Post a form, wait for what it began, and return what the mailing's page then says."""
        response = self.lecturer.post(f"{page}/{action}", fields)
        assert response.status_code == 303, words(response)
        self.mailer.wait()
        return self.lecturer.words(page)

    def ticked(self, page):
        return re.findall('name="to" value="(\\w+)" checked', self.lecturer.get(page).text)

    def send(self, kind="links", about="", **fields):
        page = self.prepare(kind, about)
        if "route" not in fields:
            assert "took a test" in self.do(page, "test", password=PASSWORD)
        self.do(page, "send", to=self.ticked(page), **fields)
        return page

    def states(self, page):
        with self.course.database() as database:
            return [one.state for one in records.messages(database, mailing=int(page.split("/")[-1]))]

    def drafts(self, page):
        with zipfile.ZipFile(io.BytesIO(self.lecturer.get(f"{page}/drafts.zip").data)) as archive:
            return {name: parsed(archive.read(name)) for name in archive.namelist()}

    def released(self, settings="", ids=("s1", "s2"), **options):
        self.make("Final", "printed", "value", settings=settings)
        self.hand_in("final", {ids[0]: {"1": "key"}, ids[1]: {"1": "123456"}})
        assert self.lecturer.post("/assessments/final/exam/release", options).location


def parsed(content):
    return email.message_from_bytes(content, policy=email.policy.default)


def text(message):
    return message.get_body().get_content()


def pdfs(message):
    return [pdf_text(part.get_content()) for part in message.iter_attachments()]


@pytest.fixture
def serve(tmp_path, monkeypatch):
    authority, servers = trustme.CA(), []
    authority.cert_pem.write_to_path(tmp_path / "authority.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))

    def start(authority=authority, **options):
        servers.append(MailServer(authority, **options))
        return servers[-1]

    yield start
    for server in servers:
        server.stop()


@pytest.fixture
def server(serve):
    return serve()


@pytest.fixture
def campus(tmp_path, server):
    campus = MailDriver(tmp_path, PEOPLE)
    assert campus.use(server).status_code == 303
    return campus


@pytest.mark.parametrize("security", ["starttls", "tls"])
def test_each_student_gets_their_own_link_once_after_a_test(campus, serve, security, caplog):
    campus.use(server := serve(security=security), security=security)
    campus.hold_worker()
    page = campus.prepare()
    assert campus.prepare() == page
    form = {"to": campus.ticked(page), "once": "a"}
    assert "test of this wording first" in words(campus.lecturer.post(f"{page}/send", form))
    campus.do(page, "test", password=PASSWORD, once="t")
    campus.do(page, "test", password=PASSWORD, once="t")
    (test,) = server.to(ME)
    assert test["Subject"] == "Test: soils: your link" and campus.link("s1") not in text(test)
    campus.do(page, "wording", subject="Your link", text="New words.")
    assert campus.lecturer.post(f"{page}/send", form).status_code == 409
    campus.do(page, "test")
    # A double click, and then Back and the same button.
    for once in "aab":
        assert "3 sent" in campus.do(page, "send", **form | {"once": once})
    assert campus.lecturer.post(f"{page}/wording", {"subject": "Too late"}).status_code == 409
    for person in PEOPLE:
        (message,) = server.to(person.email)
        assert re.findall(r"https\S+", text(message)) == [URL + campus.link(person.id)]
        assert message["To"].addresses[0].display_name == person.name and "New words." in text(message)
    assert Browser(campus.app).get(campus.link("s1")).status_code == 200
    assert places_with(campus.course.path, [PASSWORD]) == set()
    assert not [line for line in caplog.records if PASSWORD in line.getMessage() and line.name != "mail.log"]

    again = campus.prepare()
    assert campus.ticked(again) == [] and "New words." in campus.lecturer.words(again)
    campus.lecturer.post("/class/new-link", {"candidate": "s2"})
    assert campus.ticked(again) == [campus.students()["s2"].key]


def test_the_password_goes_only_to_a_server_that_proves_who_it_is(campus, serve):
    page = campus.prepare()
    for server, fields, said in [
        (serve(trustme.CA()), {}, "could not be verified"),
        (serve(trustme.CA(), security="tls"), {"security": "tls"}, "could not be verified"),
        (serve(name="other.example.org"), {}, "could not be verified"),
        (serve(security="none"), {}, "does not offer the encryption"),
        (serve(), {"security": "tls"}, "does not offer the encryption"),
    ]:
        campus.use(server, **fields)
        assert "Type your mail password" in words(campus.lecturer.post(f"{page}/test"))
        assert said in campus.do(page, "test", password=PASSWORD)
        assert (server.passwords, server.taken) == ([], [])


def test_a_wrong_password_is_forgotten_and_never_shown(campus, server):
    page, server.password = campus.prepare(), "pässword"
    said = campus.do(page, "test", password="wrong-one")
    assert "refused the user name or the password" in said and "Password for" in said
    assert "wrong-one" not in said
    assert "took a test" in campus.do(page, "test", password="pässword")
    campus.use(server, forget=1)
    assert "Password for" in campus.lecturer.words(page)


@pytest.mark.parametrize(
    "fields",
    [
        {"address": "Me <a@example.org>"},
        {"host": "127.0.0.1:25"},
        {"port": "x"},
        {"security": "none"},
        {"per_minute": 0},
    ],
)
def test_a_bad_account_is_not_saved(campus, server, fields):
    refusal = campus.use(server, **fields)
    assert refusal.status_code == 422 and "not saved" in refusal.text


def test_no_request_waits_for_a_server_that_never_answers(campus, server, monkeypatch):
    page = campus.prepare()
    with socket.create_server(("127.0.0.1", 0)) as silent:
        campus.use(server, port=silent.getsockname()[1])
        assert campus.lecturer.post(f"{page}/test", {"password": PASSWORD}).status_code == 303
        with silent.accept()[0]:
            assert "Sending the test" in campus.lecturer.words(page)
            assert campus.lecturer.get(f"{page}/progress").json["active"]
            assert "on its way" in words(campus.lecturer.post(f"{page}/test"))
        campus.mailer.wait()
        monkeypatch.setattr(smtp, "PATIENCE", 0.1)
        assert "did not answer" in campus.do(page, "test")
    with socket.socket() as refusing:
        refusing.bind(("127.0.0.1", 0))
        campus.use(server, port=refusing.getsockname()[1])
        assert "No connection" in campus.do(page, "test", password=PASSWORD)


@pytest.mark.parametrize("stage", ["at_recipient", "at_data"])
def test_a_refusal_stops_one_message_and_a_delay_keeps_the_rest(campus, server, stage):
    getattr(server, stage).update({ONE: "550 No such user", THREE: "451 Slow down"})
    page = campus.send()
    assert campus.states(page) == ["refused", "sent", "waiting"]
    assert re.search("try later.*550 No such user", campus.lecturer.words(page))
    getattr(server, stage).pop(THREE)
    campus.lecturer.post(
        "/class/student", {"candidate": "s1", "id": "s1", "name": "Zoë", "email": "new@example.org"}
    )
    campus.do(page, "settle", choice="refused")
    assert "3 sent" in campus.do(page, "go-on") and "3 sent" in campus.do(page, "go-on")
    assert f"{ONE}, refused 550 No such user" in campus.lecturer.words(page)
    assert [len(server.to(address)) for address in (ONE, "new@example.org", TWO, THREE)] == [0, 1, 1, 1]


def test_a_refused_message_is_not_queued_again_once_a_later_mailing_has_sent_it(campus, server):
    server.at_recipient[ONE] = "550 Mailbox full"
    page = campus.send()
    server.at_recipient.clear()
    assert campus.states(campus.send()) == ["sent"]
    campus.do(page, "settle", choice="refused")
    assert campus.states(page) == ["cancelled", "sent", "sent"]


@pytest.mark.parametrize("fault", ["hang", "hang up"])
def test_a_message_with_no_reply_is_in_doubt_and_goes_again_only_if_asked(campus, server, monkeypatch, fault):
    monkeypatch.setattr(smtp, "PATIENCE", 2)
    server.at_data[TWO] = fault
    page = campus.send()
    assert campus.states(page) == ["sent", "doubtful", "waiting"]
    assert campus.ticked(campus.prepare()) == []
    server.at_data.clear()
    assert re.search("1 message in doubt.*no copy in your Sent folder", campus.do(page, "go-on"))
    assert [len(server.to(address)) for address in (ONE, TWO, THREE)] == [1, 1, 1]
    campus.do(
        page, "settle", choice="again" if fault == "hang" else "arrived", student=campus.students()["s2"].key
    )
    assert "3 sent" in campus.do(page, "go-on")
    assert len(server.to(TWO)) == (2 if fault == "hang" else 1)


def test_after_a_kill_it_goes_on_without_sending_twice(campus, server):
    page, server.at_data[TWO] = campus.prepare(), "hang"
    command = [sys.executable, "-m", "quizgen", "course", campus.course.path, "--port", "0", "--no-browser"]
    with subprocess.Popen([*command, "--url", URL], stdout=subprocess.PIPE, text=True) as process:
        try:
            local = next(line for line in process.stdout if line.startswith("Serving")).split()[2].rstrip("/")
            session = requests.Session()
            session.trust_env = False

            def ask(path, **form):
                method = "POST" if form else "GET"
                reply = session.request(method, local + path, data=form, allow_redirects=False)
                # The cookies are for HTTPS, which a proxy would add.
                for cookie in session.cookies:
                    cookie.secure = False
                return reply

            ask(campus.lecturer.link)
            token = {"form-token": re.search('name="form-token" value="(\\w+)"', ask(page).text)[1]}
            assert ask(f"{page}/test", password=PASSWORD, once="a", **token).status_code == 303
            while ask(f"{page}/progress").json()["active"]:
                server.hanging.wait(0.05)
            assert ask(f"{page}/send", to=campus.ticked(page), **token).status_code == 303
            assert server.hanging.wait(30)
            assert "1 sent, 2 waiting" in ask(page).text
        finally:
            process.kill()
    assert places_with(campus.course.path, [PASSWORD]) == set()
    assert "1 sent, 1 waiting, 1 in doubt" in campus.lecturer.words("/mail")
    assert "Type your mail password" in words(campus.lecturer.post(f"{page}/go-on"))
    assert re.search("1 message in doubt.*Sample Two", campus.do(page, "go-on", password=PASSWORD))
    assert [len(server.to(address)) for address in (ONE, TWO, THREE)] == [1, 1, 1]


def test_stopping_keeps_the_rest_and_withdrawn_feedback_does_not_go(campus, server):
    campus.released()
    campus.use(server, per_minute=1)
    page = campus.prepare("feedback", "final")
    campus.do(page, "test", password=PASSWORD)
    campus.lecturer.post(f"{page}/send", {"to": campus.ticked(page)})
    while campus.states(page)[0] != "sent":
        server.hanging.wait(0.02)
    assert "1 message waiting" in campus.do(page, "stop")
    campus.lecturer.post("/assessments/final/exam/withdraw")
    assert not campus.assessment("final").policy().released
    assert "1 sent, 1 skipped" in campus.do(page, "go-on")
    assert server.to(TWO) == []


def test_feedback_says_first_what_it_reveals(campus, server):
    campus.make("Hidden", "printed", "value")
    assert campus.lecturer.post("/mail", {"kind": "feedback", "about": "hidden"}).status_code == 409
    campus.released()
    page = campus.prepare("feedback", "final")
    assert "1 student: nothing handed in" in campus.do(page, "test", password=PASSWORD)
    form = {"to": [student.key for student in campus.students().values()], "ask": 1}
    asked = campus.lecturer.post(f"{page}/send", form)
    assert re.search("2 students are told their own mark.*2 messages .* with the model answers", words(asked))
    assert campus.states(page) == []
    campus.do(page, "send", **form, confirmed=re.search('name="confirmed" value="(\\w+)"', asked.text)[1])
    (first,), (second,) = server.to(ONE), server.to(TWO)
    assert re.search(r"Your mark is (\d+) out of \1\.", text(first)) and "mark is 0 out" in text(second)
    assert pdfs(second) == [
        pdf_text(Browser(campus.app).get(f"{campus.link('s2')}/exam/final/feedback.pdf").data)
    ]
    assert "Zoë Sample" in pdfs(first)[0] and server.to(THREE) == []

    ok("override", campus.folder("final"), "s2", "1", "0.5", "--reason", "Method.")
    assert campus.ticked(campus.prepare("feedback", "final")) == [campus.students()["s2"].key]


def test_a_resit_holds_back_the_pdf_and_a_provisional_mark_waits(campus):
    campus.released()
    earlier = campus.send("feedback", "final", route="drafts")
    assert all(map(pdfs, campus.drafts(earlier).values()))
    campus.make("Resit", "online", "value", seed=2)
    assert campus.lecturer.get(f"{earlier}/drafts.zip").status_code == 409
    assert "2 PDFs will be held back, because the same questions are in Resit" in campus.lecturer.words(
        campus.prepare("feedback", "final")
    )
    drafts = campus.drafts(campus.send("feedback", "final", route="drafts")).values()
    assert [(pdfs(draft), "Your mark is" in text(draft)) for draft in drafts] == [([], True)] * 2
    campus.hand_in("final", {"s1": {"1": "key"}})
    assert "1 student: the mark is not final" in campus.lecturer.words(campus.prepare("feedback", "final"))


def test_anonymous_feedback_is_the_same_for_all_who_were_to_sit(campus):
    with campus.site.changing_class() as database:
        put_students(database, [replace(one, exam_number=f"77000{one.id[1]}") for one in PEOPLE])
    campus.build("Final", "printed", "value", anonymous="on")
    campus.hand_in("final", {"770001": {"1": "key"}})
    campus.lecturer.post("/assessments/final/exam/release")
    said = campus.lecturer.words(campus.prepare("feedback", "final"))
    assert "3 students are told that feedback is ready" in said and "Left out" not in said
    assert "Those who handed in nothing are not left out" in said
    page = campus.send("feedback", "final", route="drafts")
    drafts = campus.drafts(page).values()
    assert len(drafts) == 3 and not any(map(pdfs, drafts))
    assert not re.search(r"out of|\b77000", said + campus.lecturer.words(page) + "".join(map(text, drafts)))


def test_homework_reminds_those_who_have_not_submitted_and_gives_marks_once_closed(campus, server):
    campus.make("Sheet", "homework", "value")
    campus.lecturer.post("/assessments/sheet/homework", TERMS)
    student, paper = Browser(campus.app), f"{campus.link('s1')}/homework/sheet/1"
    student.save(paper, "1", campus.key("sheet")["s1", "1"])
    student.post(
        f"{paper}/submit",
        {"digest": re.search('name="digest" value="(\\w+)"', student.get(f"{paper}/submit").text)[1]},
    )
    assert "Feedback on" not in campus.lecturer.words("/mail")
    campus.send("reminder", "sheet")
    assert server.to(ONE) == [] and "It is due on Tue 1 Jan 2999, 09:00 UTC." in text(server.to(TWO)[0])
    campus.send("reminder", "sheet", repeat="on")
    assert len(server.to(THREE)) == 2
    campus.lecturer.post("/assessments/sheet/homework", TERMS | {"due": "2001-01-01T09:00", "end": 1})
    assert campus.states(campus.send("feedback", "sheet")) == ["sent"]
    assert re.search(r"Your mark is (\d+) out of \1\.", text(server.to(ONE)[0]))


def test_with_no_public_address_only_feedback_can_go_and_it_has_no_link(campus):
    campus.released()
    campus.start(campus.course.path, url="")
    page = campus.prepare()
    assert "this computer alone" in campus.lecturer.words(page)
    form = {"to": campus.students()["s1"].key, "route": "drafts"}
    assert campus.lecturer.post(f"{page}/send", form).status_code == 409
    draft = campus.drafts(campus.send("feedback", "final", route="drafts"))["s1.eml"]
    assert draft["X-Unsent"] == "1" and pdfs(draft) and "http" not in text(draft)


def test_an_address_that_could_reach_somebody_else_is_left_out(campus):
    odd = ["", "a@example.org, b@example.org", "a@example.org\r\nBcc: b@example.org", TWO.upper()]
    with campus.site.changing_class() as database:
        put_students(database, [Candidate(f"x{n}", "<b>", address) for n, address in enumerate(odd)])
    said = unescape(campus.lecturer.words(campus.prepare()))
    assert re.search("2 students: another.*1 student: no email.*2 students: the email address is not", said)
    assert list(campus.drafts(campus.send(route="drafts"))) == ["s1.eml", "s3.eml"]


_PIECES = [
    "=?utf-8?q?=0D=0ABcc:_x@example.org?=",
    "\r\nBcc: x@example.org",
    '"',
    "\\",
    ",",
    "<",
    "é",
    "(",
    " ",
    "a" * 40,
]


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from([*_PIECES, "\u2028", "\0", "@", ":"]), max_size=5).map("".join))
def test_users_text_stays_text_in_headers(typed):
    content = message_bytes(Account(typed, ME), (typed, ONE), typed, typed, None)
    message = parsed(content)
    assert content.isascii() and "Bcc" not in message and message["Subject"] == one_line(typed)
    for header, address in (("To", ONE), ("From", ME)):
        (mailbox,) = message[header].addresses
        # Python's reader puts a space between two encoded words of a name.
        assert (mailbox.addr_spec, mailbox.display_name.replace(" ", "")) == (
            address,
            one_line(typed).replace(" ", ""),
        )


def test_an_export_has_their_mail_and_erasing_leaves_none(campus):
    campus.released()
    ok("override", campus.folder("final"), "s2", "1", "0.5", "--reason", "As Zoë Sample did.")
    campus.send()
    page = campus.prepare("feedback", "final")
    campus.do(page, "wording", subject="Marks", text="Ready.", with_pdf="on")
    campus.send("feedback", "final", route="drafts")
    links = campus.send(route="drafts", repeat="on")

    def exported():
        with zipfile.ZipFile(
            io.BytesIO(campus.lecturer.get("/class/student/export.zip?candidate=s1").data)
        ) as archive:
            assert b"mail_messages" in archive.read("course/record.json")
            assert b"Your mark" not in archive.read("course/record.json")
            return {
                name: text(parsed(archive.read(name))) for name in archive.namelist() if name.endswith(".eml")
            }

    mail = exported()
    assert list(mail) == ["mail/1-sent.eml", "mail/2-drafted.eml", "mail/3-drafted.eml"]
    assert "Your mark is" in mail["mail/2-drafted.eml"] and campus.link("s1") not in "".join(mail.values())
    campus.lecturer.post("/assessments/final/exam/withdraw")
    assert "mail/2-drafted.eml" not in exported()

    key = campus.students()["s1"].key
    assert "found nothing left" in ok("candidates", campus.course.path, "--erase", "s1", "--yes").stdout
    assert places_with(campus.course.path, [ONE, key, "Zoë Sample"]) == set()
    # The other student's PDF named her.
    assert list(campus.course.path.glob("drafts/2/*")) == []
    assert list(campus.drafts(links)) == ["s2.eml", "s3.eml"]
    campus.do(links, "settle", choice="unsent")
    assert list(campus.course.path.glob("drafts/*/*")) == [] and campus.states(links) == ["cancelled"] * 2
