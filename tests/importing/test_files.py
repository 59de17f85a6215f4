"""Bad files get a clear message, and nothing is overwritten, fetched or read from outside."""

import re
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

from quizgen import limits
from tests.course.driver import CourseDriver, words
from tests.importing.banks import answer, attached, import_all, import_one, picture, question, quiz
from tests.samples.tools import ok, refused, run

GOOD = question("numerical", "How many?", answer(3), name="Count")
LAUGHS = '<!DOCTYPE quiz [<!ENTITY a "ha"><!ENTITY b "&a;&a;">]><quiz>&b;</quiz>'


def zipped(files):
    with ZipFile(packed := BytesIO(), "w", ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.xml", quiz(GOOD).replace("</name>", "").encode(), "a.xml, line 3, column"),
        ("a.xml", quiz(GOOD)[:-30].encode(), "the XML is damaged"),
        ("a.xml", LAUGHS.encode(), "declares XML entities"),
        ("a.xml", LAUGHS.encode("utf-16"), "declares XML entities"),
        ("a.zip", zipped({"a.xml": LAUGHS}), "a.zip, a.xml: declares XML entities"),
        ("a.zip", zipped({"../a.xml": quiz(GOOD)}), "leaves the folder"),
        ("a.zip", zipped({"a.xml": quiz(GOOD), "padding": "0" * 20_000}), "which is the limit"),
        ("a.zip", zipped({"a.xml": quiz(GOOD)})[:60], "damaged zip"),
        ("a.xml", b"<assessmentItem/>", "QTI 2"),
        ("a.pdf", b"%PDF-1.7", "no questions that can be read"),
        ("a.txt", b"", "no questions that can be read"),
    ],
    ids=range(11),
)
def test_a_bad_file_is_refused_and_nothing_is_written(tmp_path, monkeypatch, name, content, message):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 10_000)
    (tmp_path / name).write_bytes(content)
    assert message in refused("import", tmp_path / name, "--out", tmp_path / "out")
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_a_bad_file_does_not_stop_a_good_one(tmp_path):
    (tmp_path / "good.xml").write_text(quiz(GOOD))
    result = run("import", tmp_path / "absent.xml", tmp_path / "good.xml", "--out", tmp_path / "out")
    assert result.exit_code == 1 and "absent.xml: cannot be opened" in result.stderr
    assert "Imported 1 of 1 question." in result.stdout


def test_a_name_that_is_taken_is_never_overwritten(tmp_path):
    first = import_one(tmp_path, GOOD)
    assert import_one(tmp_path, GOOD).notes == ["The same question was there already, and is unchanged."]
    first.file.write_text(edited := first.text + "\nMy own words.\n")
    again = import_one(tmp_path, GOOD)
    assert (again.stem, first.file.read_text()) == ("count-2", edited) and "'count' is taken" in again.notes[
        0
    ]
    assert import_one(tmp_path, GOOD.replace("Count", "Compaction")).stem == "compaction-2"
    assert "count-2" in ok("list", "--bank", tmp_path / "out").stdout


def test_no_name_or_picture_leads_out_of_the_folder(tmp_path):
    (tmp_path / "secret.png").write_bytes(picture())
    (inner := tmp_path / "inner").mkdir()
    (inner / "link.png").symlink_to(tmp_path / "secret.png")
    text = f'<img src="@@PLUGINFILE@@/../../x.png"><img src="{tmp_path}/secret.png">'
    source = question("numerical", text, answer(3), name="../../up", files=attached("../../x.png", picture()))
    assert set(import_one(inner, source).codes) == {"picture_outside"}
    (linked,) = import_all(
        inner, '[html]<img src\\="link.png"><img src\\="../secret.png"> {T}', name="a.gift"
    )
    assert linked.codes == ["picture_missing", "picture_outside"]
    assert sorted(path.name for path in (inner / "out").iterdir()) == ["question.md", "up.md"]


def test_the_drop_zone_imports_asks_about_commas_and_can_be_undone(tmp_path):
    lecturer = (driver := CourseDriver(tmp_path)).lecturer
    bank = quiz(GOOD.replace("Count", "Count &lt;b&gt;"), question("cloze", "{:NM:=2,5}", name="Comma"))
    assert "Drop a question bank" in lecturer.words("/questions")
    dropped = lecturer.post("/questions/import", {"files": (BytesIO(bank.encode()), "bank.xml")})
    page = lecturer.client.get(dropped.location)
    assert "Imported 1 of 2 questions." in words(page) and "Count <b>" not in page.text
    again = lecturer.post("/questions/import", {"files": (BytesIO(bank.encode()), "bank.xml")})
    assert "nothing has changed" in lecturer.words(again.location)
    batch = re.search("batch=(\\w+)", dropped.location)[1]
    lecturer.post("/questions/import", {"batch": batch, "decimal_mark": ","})
    assert "Imported 2 of 2 questions." in lecturer.words(dropped.location)
    assert driver.site.bank().own >= {"count-b", "comma"}
    lecturer.post("/questions/import/undo", {"batch": batch})
    assert not driver.site.bank().own & {"count-b", "comma"}


def test_undo_takes_the_pictures_that_nothing_else_uses(tmp_path):
    lecturer = (driver := CourseDriver(tmp_path)).lecturer

    def drop(name, *stems):
        text = "".join(f'<img src="@@PLUGINFILE@@/{stem}.png">' for stem in stems)
        files = "".join(attached(f"{stem}.png", picture()) for stem in stems)
        bank = quiz(question("essay", text, name=name, files=files))
        dropped = lecturer.post("/questions/import", {"files": (BytesIO(bank.encode()), "bank.xml")})
        return re.search("batch=(\\w+)", dropped.location)[1]

    batch = drop("First", "wall", "pile")
    drop("Second", "wall")
    lecturer.post("/questions/import/undo", {"batch": batch})
    course = driver.site.course
    assert [file.name[:4] for file in course.questions.rglob("*.png")] == ["wall"]
    assert [file.name[:4] for file in (course.path / "removed").rglob("*.png")] == ["pile"]
