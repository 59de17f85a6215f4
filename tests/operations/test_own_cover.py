"""The institution's own cover, from a paper file and from the builder."""

import io

import pypdfium2 as pdfium
import pytest
import typst

from tests.course.driver import CourseDriver, words
from tests.render.samples import pages
from tests.samples.tools import ok, refused, write_paper

HEAD = 'cover = "ours.pdf"'


def cover(page='"a4"', more=""):
    """A sample cover, with a crest where a stamp would first be put."""
    crest = "#place(top + right, dx: 50pt, dy: -50pt, circle(radius: 30pt, fill: red))"
    return typst.compile(f"#set page({page})\n{crest}\n= Sample University\n{more}".encode())


def by_hand(*objects, trailer=""):
    body = "".join(f"{n} 0 obj\n{text}\nendobj\n" for n, text in enumerate(objects, 1))
    return f"%PDF-1.4\n{body}trailer\n<< /Root 1 0 R {trailer} >>\n%%EOF\n".encode()


TREE = "<< /Type /Pages /Kids [3 0 R] /Count 1 >>"
LOCKED = by_hand(
    "<< /Type /Catalog /Pages 2 0 R >>",
    TREE,
    "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 595 842] >>",
    f"<< /Filter /Standard /V 1 /R 2 /P -4 /O <{'ab' * 32}> /U <{'cd' * 32}> >>",
    trailer="/Encrypt 4 0 R /ID [<00> <00>]",
)
FILLED_IN = by_hand(
    "<< /Type /Catalog /Pages 2 0 R /AcroForm << /Fields [4 0 R] /NeedAppearances true >> >>",
    TREE,
    "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 595 842] /Annots [4 0 R] >>",
    "<< /Type /Annot /Subtype /Widget /FT /Tx /T (module) /V (CIV301) /F 4 /Rect [100 500 300 530] "
    "/DA (/Helv 12 Tf 0 g) /P 3 0 R >>",
)


def generated(folder, content, *options, head=HEAD):
    (folder / "ours.pdf").write_bytes(content)
    ok("generate", write_paper(folder, head=head), "--copies", 2, "--out", folder / "exam", *options)
    return (folder / "exam" / "papers" / "002.pdf").read_bytes()


@pytest.mark.parametrize("engine", ["typst", "latex"])
def test_each_page_of_the_cover_is_stamped_clear_of_its_ink(tmp_path, engine, request):
    if engine == "latex":
        request.getfixturevalue("pdflatex")
    paper = generated(tmp_path, cover(more="#pagebreak() The rules"), "--engine", engine)
    front, back, first, *_ = pages(paper)
    assert "Sample University" in front
    assert "The rules" in back
    assert all("Candidate 002" in page and "Page" not in page for page in (front, back))
    assert "Instructions to candidates" in first

    def red(pdf):
        with pdfium.PdfDocument(pdf) as document:
            pixels = document[0].render(rev_byteorder=True).to_numpy().astype(int)
        return (pixels[..., 0] - pixels[..., 1] > 100).sum()

    assert red(paper) == pytest.approx(red(cover()), rel=0.02)


def test_the_cover_is_frozen_and_can_be_changed(tmp_path):
    generated(tmp_path, cover())
    assert "Resit" in pages(generated(tmp_path, cover(more="Resit")))[0]
    (tmp_path / "ours.pdf").unlink()
    late = ok("generate", tmp_path / "paper.toml", "--copies", 3, "--out", tmp_path / "exam")
    assert "keeps its own copy" in " ".join(late.stderr.split())
    assert "Resit" in pages((tmp_path / "exam" / "papers" / "003.pdf").read_bytes())[0]
    ok("candidates", tmp_path / "exam", "--rename", "002=777")
    assert any(
        "Candidate 777" in (front := pages(path.read_bytes())[0]) and "Resit" in front
        for path in (tmp_path / "exam").glob("papers/*.pdf")
    )


def test_a_field_that_was_filled_in_is_printed(tmp_path):
    assert "CIV301" in pages(generated(tmp_path, FILLED_IN))[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (LOCKED, "the cover is encrypted"),
        (cover()[:-900], "the cover is damaged"),
        (b"%PDF-1.7\nnonsense\n%%EOF", "the cover is damaged"),
        (b"PK\x03\x04 a Word file", "the cover is not a PDF"),
        (b"", "the cover is not a PDF"),
        (cover('"us-letter"'), "It is US Letter (216 × 279 mm), and the paper is A4"),
        (cover('"a4", flipped: true'), "It is A4 landscape"),
        (cover(more='#set page("a5")\nBack'), "page 2 of the cover is the wrong size"),
        (cover(more="#pagebreak()" * 4), "has 5 pages"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_cover_that_cannot_be_printed_is_refused(tmp_path, content, message):
    (tmp_path / "ours.pdf").write_bytes(content)
    said = " ".join(refused("generate", write_paper(tmp_path, head=HEAD), "--out", tmp_path / "exam").split())
    assert "ours.pdf: " in said
    assert message in said
    assert not (tmp_path / "exam").exists()


def test_the_builder_takes_a_cover_and_the_overview_changes_it(tmp_path):
    campus = CourseDriver(tmp_path)

    def upload(content):
        return {"cover_file": (io.BytesIO(content), "../Our cover.pdf")}

    def front():
        return pages((campus.folder("final") / "all-papers.pdf").read_bytes())[0]

    refusal = campus.build("Final", "printed", "box", **upload(cover('"us-letter"')))
    assert "Our-cover.pdf: the cover is the wrong size" in words(refusal)
    assert "or change the paper size" in words(refusal)
    campus.build("Final", "printed", "box", layout="compact", **upload(cover()))
    assert "Sample University" in front()
    assert "Candidate s1" in front()
    saved = campus.assessment("final").paper_file.read_text()
    assert 'cover = "../../questions/covers/Our-cover.pdf"' in saved

    for change in (upload(LOCKED), {"cover": "Our-cover.pdf", "page": "letter"}):
        assert campus.lecturer.post("/assessments/final/cover", change).status_code >= 400
    assert campus.assessment("final").paper_file.read_text() == saved
    for content in [cover(more="Resit")] * 2:
        campus.lecturer.post("/assessments/final/cover", upload(content))
    assert "Resit" in front()
    assert len(list(campus.course.questions.glob("covers/*"))) == 2
    campus.lecturer.post("/assessments/final/cover", {"cover": "../../../outside.pdf"})
    assert "Sample University" not in front()


def test_a_restricted_cover_is_refused_although_it_opens_without_a_password(tmp_path):
    # The entry U is the one that revision 2 of the standard handler gives for an empty password.
    content = LOCKED.replace(b"cd" * 32, b"3c5b7a0ecb76f9219657f960a00e24abf2354eea765dca4e64e58b4a88c9c0b8")
    with pdfium.PdfDocument(content) as document:
        assert len(document) == 1
    (tmp_path / "ours.pdf").write_bytes(content)
    assert "encrypted" in refused("generate", write_paper(tmp_path, head=HEAD), "--out", tmp_path / "exam")
