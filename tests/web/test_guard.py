import re
import time

import lxml.html
import pytest
from flask import url_for

from quizgen.store.access import lecturer_secret
from quizgen.store.marks_db import open_marks_db
from quizgen.store.work import Draft
from quizgen.web.app import create_app
from tests.web.driver import AREA, MARKUP, SKETCH, Visitor, minutes_from_now, picture, text_of


def routes(driver, prefix, method):
    """Every address under ``prefix``, so that a route added later is tested too."""
    values = {"token": driver.link()[6:], "shape": "plain", "suffix": "csv", "stage": "type", "kind": "crib"}
    with driver.app.test_request_context():
        found = [
            url_for(rule.endpoint, **{name: values.get(name, "1") for name in rule.arguments})
            for rule in driver.app.url_map.iter_rules()
            if rule.rule.startswith(prefix) and method in rule.methods
        ]
    assert found
    return found


def test_one_link_opens_nothing_of_another(driver):
    one, other = driver.student(), driver.student("a/b")
    one.write({SKETCH: "private words"})
    file = lxml.html.fromstring(one.upload(picture()).text).xpath("//ul[@class='uploads']//a/@href")[0]
    assert one.get(file).data == picture()
    assert other.get(file.replace(one.link, other.link)).status_code == 404
    other.write({AREA: "1"}, candidate="007", **{f"remove-{SKETCH}": file.rpartition("/")[2]})
    assert list(driver.stored()) == [SKETCH]
    assert one.get(file).status_code == 200
    pages = [other.open(), other.get(f"{other.link}?candidate=007"), other.submit()]
    driver.set(released=True)
    for page in (*pages, other.open()):
        assert not re.search(f"private words|Sample One|{one.link}", page.text)


def test_a_link_that_is_nearly_right_opens_nothing(driver):
    visitor, link = Visitor(driver.app), driver.link()
    for wrong in (link[:-1], link + "0", "/exam/007", "/exam/%25"):
        for address in routes(driver, "/exam", "GET"):
            assert visitor.get(address.replace(link, wrong)).status_code == 404
        for address in routes(driver, "/exam", "POST"):
            assert visitor.post(address.replace(link, wrong)).status_code == 404


@pytest.mark.parametrize("cookie", [None, "", "9999999999.", "x.y", "9999999999." + "0" * 64])
def test_every_lecturers_page_needs_the_secret(driver, cookie):
    visitor = driver.student()
    for guess in ("", "wrong", "é", visitor.link[6:]):
        assert visitor.post("/lecturer/sign-in", {"secret": guess}).status_code == 403
    if cookie is not None:
        visitor.client.set_cookie("quizgen_lecturer", cookie)
    for address in routes(driver, "/lecturer", "GET"):
        page = visitor.get(address)
        assert page.request.path == "/lecturer/sign-in"
        assert "Pads" not in page.text
    for address in set(routes(driver, "/lecturer", "POST")) - {"/lecturer/sign-out"}:
        assert visitor.post(address).status_code == 403


def test_a_sign_in_ends_by_signing_out_by_age_and_by_a_new_secret(driver, monkeypatch):
    def signed_in(lecturer):
        return lecturer.get("/lecturer/").request.path == "/lecturer/"

    first, second = driver.lecturer(), driver.lecturer()
    first.post("/lecturer/sign-out")
    assert (signed_in(first), signed_in(second)) == (False, True)
    tomorrow = time.time() + 86400
    with monkeypatch.context() as patch:
        patch.setattr(time, "time", lambda: tomorrow)
        assert not signed_in(second)
    with open_marks_db(driver.folder) as marks_db:
        lecturer_secret(marks_db, renew=True)
    assert not signed_in(second)


def test_forged_posts_fail(driver):
    lecturer = driver.lecturer()
    token = lecturer.client.get_cookie("quizgen_form").value
    fields = {f"answer-{AREA}": "1", f"seen-{AREA}": Draft().seen, "candidate": "007"}
    forgeries = [({}, {}), ({"form-token": "0" * 32}, {}), ({"form-token": "é"}, {})]
    forgeries += [({"form-token": token}, {"Sec-Fetch-Site": site}) for site in ("cross-site", "same-site")]
    for address in routes(driver, "/", "POST"):
        for extra, headers in forgeries:
            assert lecturer.client.post(address, data=fields | extra, headers=headers).status_code == 403
        assert driver.app.test_client().post(address, data=fields | {"form-token": ""}).status_code == 403
    assert driver.stored() == {}
    assert lecturer.post(f"{driver.link()}/save", fields).status_code == 200


def test_markup_in_a_name_or_answer_stays_text(driver):
    student, lecturer = driver.student("x3"), driver.lecturer()
    pages = [
        student.write({AREA: MARKUP, SKETCH: MARKUP}, review="1"),
        student.upload(b"no", "<img src=x>.png"),
    ]
    assert lxml.html.fromstring(pages[0].text).get_element_by_id(f"answer-{AREA}").value == MARKUP
    pages += [lecturer.queue(AREA), lecturer.script("x3"), lecturer.script(MARKUP)]
    lecturer.send(lecturer.queue(SKETCH), {"reason": MARKUP})
    pages += [lecturer.get(f"/lecturer/{name}") for name in ("", "times", "scripts", "report")]
    pages.append(lecturer.queue(SKETCH))
    driver.set(closed=True)
    pages.append(student.open())
    driver.set(released=True)
    pages.append(student.open())
    assert text_of(pages[-1]).count(MARKUP) >= 3
    assert [page.request.path for page in pages if "<img src=x" in page.text] == []


def test_headers_and_cookies_are_strict(driver):
    response = driver.app.test_client().get(driver.link(), base_url="https://localhost")
    assert "default-src 'none'" in response.headers["Content-Security-Policy"]
    assert "unsafe" not in response.headers["Content-Security-Policy"]
    assert (response.headers["Cache-Control"], response.headers["Referrer-Policy"]) == (
        "no-store",
        "no-referrer",
    )
    assert {"Secure", "HttpOnly", "SameSite=Lax"} <= set(response.headers["Set-Cookie"].split("; "))
    cookie = driver.lecturer().client.get_cookie("quizgen_lecturer")
    assert (cookie.http_only, cookie.same_site) == (True, "Lax")


def test_a_fault_of_the_server_tells_a_visitor_nothing(driver):
    student = driver.student()
    driver.folder.database.write_bytes(b"damaged" * 1000)
    for page in (student.open(), student.get("/lecturer/")):
        assert page.status_code == 503
        assert "marks.db" not in page.text


@pytest.mark.parametrize(
    ("times", "on"),
    [
        ({}, False),
        ({"opens": 5}, False),
        ({"closes": 5}, False),
        ({"closes": -5, "extra": {"007": 30}}, False),
        ({"closes": -5, "extra": {"007": 2}}, True),
        ({"closed": True}, True),
        ({"practice": True}, True),
    ],
)
def test_practice_is_off_until_the_exam_is_over(driver, times, on):
    driver.set(
        **{
            name: minutes_from_now(value) if name in ("opens", "closes") else value
            for name, value in times.items()
        }
    )
    visitor = Visitor(driver.app)
    home = visitor.get("/")
    assert (home.status_code, home.request.path) == (200, "/practice/" if on else "/")
    assert "private" not in home.text.replace("private link", "")
    if not on:
        assert {visitor.get(address).status_code for address in routes(driver, "/practice", "GET")} == {403}
        assert {visitor.post(address).status_code for address in routes(driver, "/practice", "POST")} == {403}


def test_with_no_exam_there_is_only_practice_and_the_reader():
    visitor = Visitor(create_app())
    assert visitor.get("/").request.path == "/practice/"
    assert visitor.get("/lecturer/").status_code == 404
    said = visitor.post("/read", {"typed": "0.087 m", "unit": "mm"}).json
    assert said == {"message": "0.087 m, read as 87\xa0mm", "readable": True}
    assert not visitor.post("/read", {"typed": "3,352", "unit": "kN"}).json["readable"]
    assert visitor.post("/read", {"typed": "1", "decimal": ";"}).status_code == 400
