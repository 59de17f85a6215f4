"""A LaTeX or Word paper becomes skeletons, with parts, marks, figures and solutions."""

import subprocess
from io import BytesIO
from zipfile import ZipFile

import pypandoc
import pytest

from tests.importing.banks import import_all, picture
from tests.samples.tools import refused


def latex(body, preamble=""):
    return f"\\documentclass{{article}}\n{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}"


def outline(entry):
    return [(box.label, box.marks) for box in entry.variant().items]


def on_the_paper(entry):
    return "\n".join(line for line in entry.text.split("\n") if not line.startswith("  "))


EXAM_CLASS = r"""
\begin{questions}
\question A wall is \SI{4}{\metre} high, with $\K = 0.3$.\footnote{Ignore water.} % 5 m last year
\includegraphics[width=5cm]{wall}
\begin{parts}
\part[3] Find the thrust.
\begin{solution} It is 43 kN/m. \end{solution}
\part Check it.
\begin{subparts} \subpart[2] Sliding. \subpart[1\half] Overturning. \end{subparts}
\end{parts}
\question[2] Which is finest?
\begin{choices} \choice sand \CorrectChoice clay \end{choices}
\input{third}
\end{questions}
"""


def test_the_exam_class(tmp_path):
    (tmp_path / "figures").mkdir()
    (tmp_path / "figures" / "wall.png").write_bytes(picture())
    (tmp_path / "third.tex").write_text(r"\question[4] \ourmacro{Draw}. \begin{tikzpicture}\end{tikzpicture}")
    source = latex(EXAM_CLASS, r"\newcommand{\K}{K_a}\graphicspath{{figures/}}")
    wall, choice, third = import_all(tmp_path, source, name="paper.tex")
    assert outline(wall) == [("(a)", 3), ("(b)(i)", 2), ("(b)(ii)", 1.5)]
    assert "$K_a= 0.3$. (Ignore water.)" in wall.text and "](pictures/wall-" in wall.text
    assert "@crib\n  It is 43 kN/m." in wall.text and "last year" not in wall.text
    assert not wall.lost and not wall.faults()
    assert (choice.share("clay"), outline(third), third.codes) == (1, [("", 4)], ["unread_latex"] * 2)


def test_answers_in_the_text_go_to_the_crib(tmp_path):
    body = r"""\begin{questions} \question \begin{parts} \part[1] It is \fillin[27 kN].
    \answerline[30 kNm]
    \uplevel{Now take $I = 2$.} \bonuspart[1] Go on. \end{parts}
    \question[2] Find the power. \textit{Sol.} Nine watts. \end{questions}"""
    blanks, power = import_all(tmp_path, latex(body), name="paper.tex")
    assert "@crib\n  27 kN\n\n  30 kNm\n\nNow take $I = 2$.\n\n(b) Go on." in blanks.text
    assert "kN" not in on_the_paper(blanks) and blanks.codes == ["bonus"]
    assert "Nine" in power.text and "Nine" not in on_the_paper(power)


def test_a_closing_scheme_in_one_paragraph_is_shared_out(tmp_path):
    body = "Question 1. Why?\n\nQuestion 2. How?\n\nMarking scheme\n\nQuestion 1: Rust. Question 2: Slowly."
    why, how = import_all(tmp_path, latex(body), name="paper.tex")
    assert "@crib\n  Rust.\n" in why.text and "@crib\n  Slowly.\n" in how.text


def test_a_paper_whose_questions_are_not_found_says_so(tmp_path):
    (whole,) = import_all(tmp_path, latex("Find this.\n\nFind that."), name="paper.tex")
    assert "one_question" in whole.codes


def test_lists_after_the_instructions_with_solutions_at_the_end(tmp_path):
    body = r"""\section*{Instructions} \begin{enumerate} \item Write in ink. \end{enumerate}
    \section*{Questions}
    \begin{enumerate} \item A tank leaks. \begin{enumerate} \item Why? \hfill [2 marks] \item How fast? [6]
    \end{enumerate} \item (10 pts) A pipe bursts. \begin{enumerate} \item Where? \item When? \end{enumerate}
    \end{enumerate} \section*{Solutions} \begin{enumerate} \item \begin{enumerate} \item Rust. \item Slowly.
    \end{enumerate} \item At the bend. \end{enumerate}"""
    tank, pipe = import_all(tmp_path, latex(body), name="paper.tex")
    assert (outline(tank), outline(pipe)) == ([("(a)", 2), ("(b)", 6)], [("(a)", 5), ("(b)", 5)])
    assert tank.text.index("Rust.") < tank.text.index("(b)") < tank.text.index("Slowly.")
    assert "At the bend." in pipe.text
    assert not any(
        word in on_the_paper(tank) + on_the_paper(pipe) for word in ("Rust", "Slowly", "bend", "ink")
    )


@pytest.mark.parametrize("escape", ["", "\\"], ids=["Word's lists", "typed letters"])
def test_word(tmp_path, escape):
    (tmp_path / "pile.png").write_bytes(picture())
    text = (
        "Answer all questions.\n\n**Question 1**\n\nA pile has $Q = \\alpha c_u A$.\n\n![](pile.png)\n\n"
        f"{escape}(a{escape}) Find its capacity. (4 marks)\n\n{escape}(b{escape}) Comment. **[2 marks]**\n\n"
        f"**Solution**\n\n{escape}(a{escape}) 900 kN\n\n{escape}(b{escape}) It is ample.\n\n"
        "**Question 2 (5 marks)**\n\n| z | q |\n|---|---|\n| 1 | 20 |\n\nPlot this.\n\nEND OF PAPER"
    )
    command = [pypandoc.get_pandoc_path(), "--to", "docx", "--output", "-"]
    word = subprocess.run(command, input=text.encode(), cwd=tmp_path, capture_output=True, check=True).stdout
    pile, plot = import_all(tmp_path, word, name="paper.docx")
    assert (outline(pile), outline(plot)) == ([("(a)", 4), ("(b)", 2)], [("", 5)])
    assert r"\alpha c_{u}A$" in pile.text and "](pictures/" in pile.text and "| 1 | 20 |" in plot.text
    assert "@crib\n  900 kN" in pile.text and "ample" not in on_the_paper(pile) and "END" not in plot.text


def test_latex_reads_nothing_from_outside_its_folder(tmp_path):
    (tmp_path / "secret.tex").write_text("classified")
    (inner := tmp_path / "inner").mkdir()
    body = (
        rf"Question 1. See \input{{../secret}} \lstinputlisting{{{tmp_path}/secret.tex}}"
        rf" \import{{{tmp_path}/}}{{secret}}"
    )
    (entry,) = import_all(inner, latex(body), name="paper.tex")
    assert "classified" not in entry.text and "unread_latex" in entry.codes


@pytest.mark.parametrize(
    ("body", "message"),
    [(r"\begin{enumerate} \item One", "cannot be read as LaTeX"), (r"\input{paper}", "without end")],
)
def test_latex_that_cannot_be_read_gets_a_message(tmp_path, body, message):
    (tmp_path / "paper.tex").write_text(latex(body))
    assert message in refused("import", tmp_path / "paper.tex", "--out", tmp_path / "out")


def test_answers_in_a_papers_own_commands_stay_off_the_paper(tmp_path):
    preamble = r"""\newif\ifkey \keytrue \newcommand{\shy}[1]{\ifkey #1\fi}
    \newcommand{\ruled}[1]{\underline{\phantom{#1}}} \newcommand{\pick}[2]{\ifkey #1\else #2\fi}
    \newcommand{\term}[1]{\emph{#1}}"""
    body = r"""Question 1. A \term{soft} soil is \shy{peat}, or \ruled{silt}, with $e = \shy{\frac{7}{2}}$.
    \answerspace{3cm} \begin{verbatim}
depth = \FillBlank{nine}
\end{verbatim}

    Question 2. It is \pick{dense}{what}? \begin{verbatim}
x = \ours{2}
\end{verbatim}"""
    moved, doubted = import_all(tmp_path, latex(body, preamble), name="paper.tex")
    for word in ("peat", "silt", r"$\frac{7}{2}$", "nine"):
        assert word in moved.text and word not in on_the_paper(moved)
    assert "*soft*" in on_the_paper(moved) and "depth = ________\n" in moved.text and not moved.faults()
    assert (moved.codes.count("macro_moved"), doubted.codes.count("macro_printed")) == (3, 2)
    assert "QZ" not in moved.text + doubted.text


def test_a_closing_scheme_that_cannot_be_shared_out_says_so(tmp_path):
    body = "Question 1. Why?\n\nQuestion 2. How?\n\nMarking scheme\n\nFirst rust; then slowly."
    why, how = import_all(tmp_path, latex(body), name="paper.tex")
    assert "scheme_unshared" in how.codes and "scheme_unshared" not in why.codes


def test_a_shape_drawn_in_word_leaves_a_note(tmp_path):
    command = [pypandoc.get_pandoc_path(), "--to", "docx", "--output", "-"]
    text = b"Question 1. See the strut. [3]\n\nQuestion 2. Why? [2]"
    plain = ZipFile(BytesIO(subprocess.run(command, input=text, capture_output=True, check=True).stdout))
    line = b'<w:r><w:pict><v:line from="0,0" to="90pt,0"/></w:pict></w:r></w:p>'
    with ZipFile(drawn := BytesIO(), "w") as archive:
        for name in plain.namelist():
            archive.writestr(name, plain.read(name).replace(b"</w:p>", line, name == "word/document.xml"))
    strut, why = import_all(tmp_path, drawn.getvalue(), name="paper.docx")
    assert (strut.codes, why.codes, outline(strut)) == (["shapes"], [], [("", 3)])
    assert "(A drawing is missing here)" in strut.text
