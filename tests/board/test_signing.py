"""Signing off: the lock on every way of moving a mark, the signed version, and what a student sees."""

import io
import json

import openpyxl
import pytest

from quizgen.web.staff.exam.tasks import handle
from tests.board.driver import SCHEME, give
from tests.course.driver import CourseDriver, words
from tests.samples.tools import ok, refused, write_answers

LOCKED = "signed off"


def decide(module):
    code = handle(module.site.served(module.assessment("final")).loaded().exam, "s02")
    queue = module.app.url_map.bind("localhost").build(
        "lecturer.queue.item", {"assessment": "final", "label": "1", "script": code}
    )
    page = module.lecturer.get(queue)
    return module.press(page, "Save and move on", marks="40")


def undo(module):
    events = json.loads(ok("history", module.folder("final"), "s02", "--json").stdout)["events"]
    number = max(event["number"] for event in events if event["can_undo"])
    return module.lecturer.post("/assessments/final/exam/undo", {"event": number})


def terms(module):
    return module.press(
        module.lecturer.get("/assessments/sheet-1/homework"), "Save", ask=[], **{"late-penalty": "20"}
    )


def post(url, **fields):
    return lambda module: module.lecturer.post(url, fields)


BY_PAGE = {
    "a decision": (decide, "s02"),
    "an undo": (undo, "s02"),
    "a spreadsheet": (lambda module: module.hand_in("final", {"s09": {"1": "Found late"}}), "s09"),
    "who sits": (
        lambda module: module.lecturer.post(
            "/assessments/final/who-sits", {"who_sits": "some", "sits": module.students()["s01"].key}
        ),
        "s02",
    ),
    "the late rule": (terms, "s05"),
    "an extension": (
        post("/assessments/sheet-1/homework/extension", candidate="s05", until="2020-03-09T09:00"),
        "s05",
    ),
    "the scheme": (post("/board/scheme", text=SCHEME.replace("add = 2", "add = 0"), save=1), "s02"),
    "lifting a cap": (
        post("/board/circumstances/lift", candidate="s12", subject="final", kind="capped"),
        "s12",
    ),
    "an outside mark": (
        lambda module: module.lecturer.post(
            "/board/column", {"name": "Lab", f"mark-{module.students()['s02'].key}": 1}
        ),
        "s02",
    ),
}


@pytest.mark.parametrize("way", BY_PAGE)
def test_a_page_asks_for_a_reason_and_the_change_shows_against_the_signed_version(module, way):
    change, who = BY_PAGE[way]
    module.sign()
    signed = module.board()
    asked = change(module)
    assert (asked.status_code, "These marks have been signed off" in asked.text) == (409, True)
    assert module.press(asked, "Make the change", **{"signed-reason": " "}).status_code == 409
    assert module.board() == signed
    for _ in range(2):
        assert (
            module.press(asked, "Make the change", **{"signed-reason": "Chair's action"}).status_code == 303
        )
    assert module.board()[who]["changed"] == {"signed": signed[who]["mark"], "reasons": ["Chair's action"]}
    assert "Reason: Chair&#39;s action" in module.lecturer.words("/board")
    assert module.board("--signed", 1) == signed


def test_a_command_needs_a_reason(module, tmp_path):
    ok("board", module.course.path, "--sign-off")
    signed, final, course = module.board(), module.folder("final"), module.course.path
    (tmp_path / "lab.csv").write_text("ID,Mark\ns01,1\n")
    events = json.loads(ok("history", final, "s02", "--json").stdout)["events"]
    answers = write_answers(tmp_path / "late.csv", {"s09": {"1": "Found late"}})
    commands = [
        ["grade", final, answers, "--add"],
        ["history", final, "--undo", max(event["number"] for event in events if event["can_undo"])],
        ["board", course, "--column", "Lab", tmp_path / "lab.csv"],
        ["circumstances", course, "s12", "--in", "final", "--lift", "capped"],
        ["regrade", final, "--method-share", "0.25"],
        ["candidates", final, "--withdraw", "s10"],
    ]
    exam = (final / "exam.json").read_bytes()
    for command in commands:
        assert LOCKED in refused(*command), command
    ok("grade", final, answers, "--add", "--dry-run")
    ok("grade", final)
    assert (module.board(), (final / "exam.json").read_bytes()) == (signed, exam)
    for command in commands:
        ok(*command, "--reason", f"By {command[0]}")
    now = module.board()
    for who, command in {"s09": "grade", "s02": "history", "s01": "board", "s12": "circumstances"}.items():
        assert f"By {command}" in now[who]["changed"]["reasons"]
    assert "changed" not in now["s03"]
    assert "They have been withdrawn. Reason: By candidates" in module.lecturer.words("/board")


def test_a_scheme_that_is_edited_by_hand_needs_a_reason_but_a_comment_in_it_does_not(module):
    module.sign()
    module.write_scheme(f"# Agreed in June\n{SCHEME}")
    assert "changed" not in module.board()["s11"]
    module.write_scheme(SCHEME.replace("First = 70", "First = 69"))
    assert "edited since" in refused("board", module.course.path)
    assert "edited since" in module.lecturer.words("/board")
    assert "First" not in module.student.words(f"{module.link('s11')}/marks")
    found = module.board("--reason", "The external asked")["s11"]
    assert (found["grade"], found["changed"]["reasons"]) == ("First", ["The external asked"])


def test_signing_twice_signing_again_and_unlocking(module):
    asked = module.press(module.lecturer.get("/board"), "Sign off the marks")
    ok("override", module.folder("final"), "s03", "1", "48.01", "--reason", "Meanwhile")
    asked = module.press(asked, "Sign them off")
    assert "has changed since you were last asked" in asked.text
    assert [module.press(asked, "Sign them off").status_code for _ in range(2)] == [303, 303]
    assert "already signed off, as version 1" in refused("board", module.course.path, "--sign-off")
    ok("override", module.folder("final"), "s11", "1", "54", "--reason", "Appeal upheld")
    book = openpyxl.load_workbook(io.BytesIO(module.lecturer.get("/board/workbook.xlsx").data))
    (row,) = book["Since signing"].iter_rows(min_row=5, values_only=True)
    assert (row[0], *row[2:6], row[7]) == ("s11", 69, "Second", 70.8, "First", "Appeal upheld")
    module.sign()
    assert "changed" not in module.board()["s11"]
    assert [module.board("--signed", number)["s11"]["mark"] for number in (1, 2)] == [69, 70.8]
    assert "Give a reason" in refused("board", module.course.path, "--unlock")
    ok("board", module.course.path, "--unlock", "--reason", "Signed too soon")
    assert undo(module).status_code == 303


def test_a_job_keeps_its_reason_and_nothing_is_signed_while_one_waits(module):
    module.hold_worker()
    module.hand_in("final", {"s01": {"1": "Words"}}, add="on")
    assert "has still to finish" in words(module.lecturer.post("/board/sign-off"))
    module.release_worker()
    module.sign()
    module.hold_worker()
    module.hand_in("final", {"s09": {"1": "Found"}}, add="on", **{"signed-reason": "Under a desk"})
    module.start(module.course.path)
    module.release_worker()
    assert module.board()["s09"]["changed"]["reasons"] == ["Under a desk"]


def test_a_deferred_student_does_not_stop_signing_and_a_later_resit_is_marked_as_usual(module):
    module.make("August", "printed", "again", published=False, seed=9)
    module.write_scheme(SCHEME.replace('assessment = "resit"', 'assessment = "august"'))
    module.sign()
    assert (module.board()["s08"]["grade"], module.board()["s08"]["final"]) == ("Deferred", False)
    give(module, "august", "s08", 39)
    now = module.board()
    assert (now["s08"]["mark"], now["s08"]["changed"]["reasons"]) == (66.3, ["A resit."])
    assert [who for who in now if "changed" in now[who]] == ["s08"]


def test_a_student_sees_their_own_mark_only_as_far_as_its_parts_are_out(module):
    def own(who="s12"):
        return module.student.words(f"{module.link(who)}/marks")

    secrets = ("60 of 80", "84.5", "40.0", "Scaled", "75%")
    assert "Sheet 1 8 of 20 40%" in own()
    assert not [word for word in (*secrets, "12 of 30") if word in own()]
    assert "Final Capped at 40%. Reason: Repeating the year Not out yet" in own()
    assert "Final" not in own("s09")
    module.sign(show="on")
    assert "12 of 30" in own()
    assert not [word for word in secrets if word in own()]
    module.lecturer.post("/assessments/final/exam/release")
    assert "40.0% Pass (30 × 40 + 10 × 40 + 60 × 40) ÷ 100 = 40" in own()
    assert "Scaled: 75% to 84.5%. The rule is percentage × 1.1 + 2" in own()
    assert "Capped at 40%: 84.5% to 40%. Reason: Repeating the year" in own()
    assert "Capped at 40%. Reason" in module.student.words(f"{module.link('s12')}/exam/final")
    assert "Final Deferred" in module.student.words(module.link("s08"))
    assert "Borderline" not in own("s11")
    # The resit is not released, and the total would give it away.
    assert "not out yet" in own("s07") and "Resit Not out yet" in own("s07") and "45 of 60" not in own("s07")
    module.lecturer.post("/board/show", {"hide": 1})
    assert "60 of 80 Capped at 40%: 75% to 40%" in own() and "Scaled" not in own() and "40.0" not in own()


def test_an_exam_that_is_marked_anonymously_gives_the_board_nothing(tmp_path):
    campus = CourseDriver(tmp_path)
    campus.build("Final", "printed", "value", anonymous="on")
    campus.hand_in("final", {number: {"1": "key"} for number, _ in campus.key("final")})
    scheme = '[[component]]\nname = "Exam"\nweight = 100\nassessments = ["final"]'
    (campus.course.path / "scheme.toml").write_text(scheme)
    ok("circumstances", campus.course.path, "s1", "--in", "final", "--cap", "40", "--reason", "Repeating")
    found = json.loads(ok("board", campus.course.path, "--json").stdout)["students"]
    assert [(one["mark"], one["status"], one["final"]) for one in found] == [(0, "awaited", False)] * 2
    assert "marked anonymously" in campus.lecturer.words("/board")
    assert "Repeating" not in ok("history", campus.folder("final")).stdout
    assert "capped" not in ok("grade", campus.folder("final")).stdout
    assert "capped at 40% in Final" in ok("history", campus.course.path, "s1").stdout
