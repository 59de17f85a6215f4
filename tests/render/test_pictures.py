"""Pictures, links and tables, from a template's file to every output."""

import base64
import io
import re
import runpy

import pypdfium2 as pdfium
import pytest
from PIL import Image

from quizgen.authoring.check import check
from quizgen.errors import TemplateError
from quizgen.figures.pictures import read_picture
from quizgen.question.page import Page
from quizgen.question.pictures import pictures_from
from quizgen.question.runs.sampling import draw
from quizgen.question.template import lay_out
from quizgen.question.text import Text, number
from quizgen.render.documents import preview_document
from quizgen.render.html.markup import text_html
from quizgen.render.html.question import blocks_html
from quizgen.render.terminal.plain import text_plain
from quizgen.render.terminal.question import question_text
from quizgen.render.typst.pdf import figure_png, preview_pdf
from tests.render.samples import latex_pdf, pages

RED, GREEN, BLUE, PINK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 0, 255)
SVG = (
    '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
    'viewBox="0 0 200 80">{}</svg>'
)
EVERYTHING = '''
    q.figure("art/red.png", "A block", alt="A red block {{ span }} long")
    q.figure("blue.svg", alt="A blue block", width=100)
    def plot():
        from matplotlib.figure import Figure
        axes = Figure(figsize=(3, 1.5)).subplots()
        axes.bar([0], [span], color="#f0f")
        axes.set_xlabel("Deflection")
        return axes
    q.figure(plot, alt="A pink bar")
    q.text("""
        ![A green block](green%20one.jpg)

        | Beam | Span $|L|$ |
        | :-- | --: |
        | [Steel](https://steel.example/a_b) | {{ span }} |
        """)
'''


@pytest.fixture
def written(tmp_path, monkeypatch):
    """Makes a template of some lines, in a folder with pictures that is not the working folder."""
    folder = tmp_path / "bank"
    (folder / "art").mkdir(parents=True)
    Image.new("RGB", (120, 60), RED).save(folder / "art" / "red.png")
    Image.new("RGB", (120, 60), GREEN).convert("CMYK").save(folder / "green one.jpg")
    Image.new("RGB", (9, 9)).save(tmp_path / "private.png")
    lettering = '<text x="90" y="40" font-family="Arial">Support</text>'
    (folder / "blue.svg").write_text(SVG.format(f'<rect width="80" height="80" fill="#00f"/>{lettering}'))
    monkeypatch.chdir(tmp_path)

    def write(lines):
        (folder / "one.py").write_text(
            "from quizgen import template\n@template('one', title='One')\ndef one(q):\n"
            f"    span = q.given('span', 4.5, 'm')\n{lines}\n    q.answer('x', 2 * span, 'm', marks=1)\n"
        )
        template = runpy.run_path(str(folder / "one.py"))["one"]
        return template, draw(template, 1).variant

    return write


def shows(image, colour):
    counts = image.convert("RGB").getcolors(10**7)
    return (
        sum(n for n, each in counts if all(abs(a - b) < 40 for a, b in zip(each, colour, strict=True))) > 500
    )


@pytest.mark.parametrize("engine", ["typst", "latex"])
def test_pictures_tables_and_links_are_printed(written, engine, tmp_path):
    made = written(EVERYTHING)
    pdf = preview_pdf(*made) if engine == "typst" else latex_pdf(preview_document(*made), tmp_path)
    with pdfium.PdfDocument(pdf) as document:
        image = document[0].render().to_pil()
    assert [shows(image, colour) for colour in (RED, GREEN, BLUE, PINK)] == [True] * 4
    words = pages(pdf)[0].replace("\u200b", "")
    for expected in ("Figure 1 A block", "Support", "Deflection", "Steel (https://steel.example/a_b) 4.5 m"):
        assert expected in words


def test_the_web_and_the_terminal_have_the_alternative_text(written):
    template, variant = written(EVERYTHING)
    blocks = lay_out(template, variant)
    assert blocks == lay_out(template, variant)
    alts = ["A red block 4.5\xa0m long", "A blue block", "A pink bar", "A green block"]
    for maths in ("mathml", "tex"):
        html = blocks_html(blocks, variant, maths=maths)
        assert re.findall(r'<img [^>]*src="data:image/[^"]+" alt="([^"]*)"', html) == alts
        assert re.search(
            r'<a href="https://steel.example/a_b"[^>]*>Steel</a></td><td [^>]*right">4.5\xa0m<', html
        )
    assert re.findall(r"\[Figure: (.*)\]", question_text(blocks, variant)) == alts
    assert shows(Image.open(io.BytesIO(figure_png(blocks[0]))), RED)


def test_a_table_lines_up_in_a_terminal_once_its_gaps_are_filled():
    text = Text("| a | b |\n|---|---|\n| {{ x }} | 2 |", (number(1234.5),))
    assert text_plain(text).splitlines() == ["  a       b", "  ──────  ─", "  1234.5  2"]


@pytest.mark.parametrize(
    "address", ["javascript:alert(1)", "JaVaScRiPt&#58;x", "data:text/html,x", "file:///a", "//a"]
)
def test_a_link_of_another_scheme_stays_text(address):
    assert "<a" not in text_html(f"[a]({address}) <{address}>")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("q.figure('blu.svg')", "no picture 'blu.svg' beside the question. Did you mean 'blue.svg'?"),
        ("q.figure('../private.png')", "outside the question's folder"),
        ("q.text('![a](%2E%2E/private.png)')", "outside the question's folder"),
        ("q.text('![a](https://a.example/b.png)')", "is not fetched"),
        ("q.figure('one.py')", "is not a PNG, JPEG or SVG file"),
        ("q.figure(lambda: 3)", "must return a Sketch"),
    ],
)
def test_a_picture_that_cannot_be_used_names_its_line(written, line, message):
    with pytest.raises(TemplateError, match=f"one.py, line 5.*{re.escape(message)}"):
        lay_out(*written(f"    {line}"))


def test_a_link_in_the_folder_does_not_lead_out_of_it(written, tmp_path):
    (tmp_path / "bank" / "link.png").symlink_to(tmp_path / "private.png")
    with pictures_from(tmp_path / "bank"), pytest.raises(ValueError, match="outside"):
        Page().figure("link.png")


def test_an_svg_keeps_only_what_draws(tmp_path):
    (tmp_path / "a.svg").write_text(
        SVG.format(
            "<script>BAD()</script><foreignObject>BAD</foreignObject>"
            "<style>@import 'BAD.css'; rect { fill: url(BAD.svg#a); stroke: red }</style>"
            '<a xlink:href="javascript:BAD()"><rect onclick="BAD()" width="7" fill="url(#kept)"'
            ' style="mask: u\\72l(BAD); opacity: 1"/></a><set attributeName="href" to="BAD"/>'
        )
    )
    picture = read_picture(tmp_path / "a.svg")
    assert "BAD" not in picture.svg
    assert all(kept in picture.svg for kept in ('width="7"', "url(#kept)", "stroke: red", "opacity: 1"))
    assert base64.b64decode(picture.address.partition(",")[2]).decode() == picture.svg


def png(size):
    saved = io.BytesIO()
    Image.new("1", size).save(saved, "png")
    return saved.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: SVG.format('<image href="../private.png"/>').encode(), "which is not loaded"),
        (lambda: b'<!DOCTYPE svg [<!ENTITY a SYSTEM "a.txt">]>' + SVG.format("&a;").encode(), "is not a PNG"),
        (lambda: b"<svg/>", "how large"),
        (lambda: png((90, 90))[:50], "is damaged"),
        (lambda: png((8000, 8000)), "over 50,000,000 pixels"),
        (lambda: bytes(10_000_001), "over 10,000,000 bytes"),
    ],
)
def test_a_bad_file_is_refused(content, message, tmp_path):
    (tmp_path / "a").write_bytes(content())
    with pytest.raises(ValueError, match=message):
        read_picture(tmp_path / "a")


def test_a_photograph_is_turned_upright_made_smaller_and_loses_its_notes(tmp_path):
    notes = Image.Exif()
    notes.update({0x0112: 6, 0x010F: "Camera"})
    Image.new("RGB", (3000, 1500), RED).save(tmp_path / "a.jpg", exif=notes)
    content = base64.b64decode(read_picture(tmp_path / "a.jpg").address.partition(",")[2])
    assert Image.open(io.BytesIO(content)).size == (1000, 2000)
    assert b"Camera" not in content


@pytest.mark.parametrize(("size", "points"), [("50%", 220), ('"2.54cm"', 72), ("40px", 30)])
def test_a_markdown_picture_takes_a_width(written, size, points):
    template, variant = written(f"    q.text('![A block](art/red.png){{width={size}}} here')")
    text = lay_out(template, variant)[0].text
    assert [(each.width, each.height) for each in text.pictures] == [(points, points / 2)]
    assert "width" not in text_plain(text)


def test_a_picture_with_another_size_is_refused(written):
    with pytest.raises(TemplateError, match="its width alone"):
        lay_out(*written("    q.text('![A block](art/red.png){height=2cm}')"))


def test_check_sees_which_inputs_are_printed_beside_a_picture(written):
    lines = "    from quizgen import one_of\n    q.given('n', one_of(1, 2))\n"
    lines += "    span *= q.given('k', one_of(1, 2))\n"
    template, _ = written(lines + "    q.text('{{ n }} {{ span }} ![A block](art/red.png)')")
    unseen = [each for each in check(template, 8).findings if each.kind == "unseen"]
    assert [(each.fault, "'k'" in each.message) for each in unseen] == [(True, True)]


def test_a_gap_names_a_picture_and_a_formulas_working_keeps_it(written):
    lines = "    q.given('c', 'red')\n"
    lines += "    q.answer('y', '3*span', 'm', marks=1, working='![A block](art/{{ c }}.png) {{ span }}')"
    template, variant = written(lines)
    html = blocks_html(lay_out(template, variant), variant, crib=True)
    assert re.search(r'<img [^>]*alt="A block"[^>]*> ?4\.5\sm', html)
