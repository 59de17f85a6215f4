"""What the lecturer tells the class."""

import lxml.html

from quizgen.store.announcements import LONGEST, MOST
from tests.web.driver import AREA, MARKUP, SKETCH, minutes_from_now, text_of

PAGE = "/lecturer/announcements"


def heard(student):
    """On the page and by its script, which must agree."""
    said = [
        [each.text for each in lxml.html.fromstring(f"<div>{html}</div>").xpath("//p[@data-number]/span")]
        for html in (student.open().text, student.news()["announcements"])
    ]
    assert said[0] == said[1]
    return said[0]


def test_one_about_the_paper_is_only_for_those_who_have_seen_it(driver):
    lecturer, student, absentee = driver.lecturer(), driver.student(), driver.student("x3")
    driver.set(duration=30, opens=minutes_from_now(5))
    lecturer.post(PAGE, {"text": "Bring a ruler.", "early": "on"})
    lecturer.post(PAGE, {"text": "The pad is square."})
    assert heard(student) == ["Bring a ruler."]
    driver.set(opens=None)
    assert heard(student) == ["Bring a ruler."]
    student.start()
    assert heard(student) == ["The pad is square.", "Bring a ruler."]
    student.write({AREA: "7"})
    student.submit()
    driver.set(closed=True, duration=0)
    assert (len(heard(student)), heard(absentee)) == (2, ["Bring a ruler."])


def test_words_stay_words_and_can_be_withdrawn(driver):
    lecturer, student = driver.lecturer(), driver.student()
    for _ in range(2):
        page = lecturer.post(PAGE, {"text": MARKUP})
    assert heard(student) == [MARKUP]
    student.write({AREA: "7"})
    assert MARKUP in text_of(page) and MARKUP in text_of(lecturer.queue(SKETCH))
    lecturer.send(page, form=1)
    assert heard(student) == []
    lecturer.post(PAGE, {"text": "Again."})
    assert 'data-number="2"' in student.news()["announcements"]


def test_limits(driver):
    lecturer = driver.lecturer()
    for text in (" ", "x" * (LONGEST + 1)):
        assert lecturer.post(PAGE, {"text": text}).status_code == 422
    driver.student().post(PAGE, {"text": "Go home."})
    assert heard(driver.student()) == []
    codes = [lecturer.post(PAGE, {"text": str(number)}).status_code for number in range(MOST + 1)]
    assert codes == [200] * MOST + [422]
