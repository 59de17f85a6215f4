"""Writing small banks in each source's format, and marking answers to what is imported from them."""

import json
from base64 import b64encode
from html import escape
from io import BytesIO

from PIL import Image

from quizgen.authoring.check import check
from quizgen.intake.answer import Answer
from quizgen.marking.judge import mark_question
from quizgen.question.markdown.reader import markdown_template
from quizgen.question.runs.follower import Follower
from quizgen.question.runs.sampling import draw
from tests.samples.tools import ok


def picture(form="png", size=(30, 20)):
    Image.new("RGB", size, "navy").save(saved := BytesIO(), form)
    return saved.getvalue()


def attached(name, content, path="/"):
    return f'<file name="{name}" path="{path}" encoding="base64">{b64encode(content).decode()}</file>'


def tags(**fields):
    return "".join(f"<{tag}><text>{escape(str(text))}</text></{tag}>" for tag, text in fields.items())


def question(kind, text, *more, name="Sample", form="html", files=""):
    stem = f'<questiontext format="{form}"><text>{escape(text)}</text>{files}</questiontext>'
    return f'<question type="{kind}">{tags(name=name)}{stem}{"".join(more)}</question>'


def answer(text, fraction=100, **fields):
    return (
        f'<answer fraction="{fraction}" format="html"><text>{escape(str(text))}</text>'
        f"{tags(**fields)}</answer>"
    )


def rows(status="private", **columns):
    def definition(name, values):
        items = (f"<dataset_item>{tags(number=n, value=v)}</dataset_item>" for n, v in enumerate(values, 1))
        head = tags(status=status, name=name, itemcount=len(values))
        return (
            f"<dataset_definition>{head}<dataset_items>{''.join(items)}</dataset_items></dataset_definition>"
        )

    return f"<dataset_definitions>{''.join(map(definition, columns, columns.values()))}</dataset_definitions>"


def calculated(formula, tolerance=0.01, kind=1, name="Sample", **columns):
    text = "Take " + " and ".join(f"{{{wildcard}}}" for wildcard in columns)
    key = answer(formula, tolerance=tolerance, tolerancetype=kind)
    return question("calculated", text, key, rows(**columns), name=name)


def part(key, correctness="_relerr < 0.01", **fields):
    return f"<answers>{tags(answer=key, correctness=correctness, **{'answermark': 1} | fields)}</answers>"


def formulas(text, random, *parts, variables=""):
    return question("formulas", text, tags(varsrandom=random, varsglobal=variables), *parts)


def quiz(*questions):
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<quiz>\n{chr(10).join(questions)}\n</quiz>'


def material(html):
    return f'<material><mattext texttype="text/html">{escape(html)}</mattext></material>'


def item(kind, text, response="", scoring="", more="", title="Sample"):
    fields = {"question_type": f"{kind}_question", "points_possible": 2}
    metadata = "".join(
        f"<qtimetadatafield><fieldlabel>{label}</fieldlabel><fieldentry>{entry}</fieldentry></qtimetadatafield>"
        for label, entry in fields.items()
    )
    response = response or '<response_str ident="r"><render_fib/></response_str>'
    return (
        f'<item title="{title}"><itemmetadata><qtimetadata>{metadata}</qtimetadata></itemmetadata>'
        "<presentation>"
        f"{material(text)}{response}</presentation><resprocessing>{scoring}</resprocessing>{more}</item>"
    )


def qti(*items):
    space = "http://www.imsglobal.org/xsd/ims_qtiasiv1p2"
    return (
        f'<questestinterop xmlns="{space}"><assessment title="Quiz">{"".join(items)}</assessment>'
        "</questestinterop>"
    )


class Imported:
    """One question of the command's report, with the template that it made."""

    def __init__(self, entry, out):
        self.name, self.stem, self.lost = entry["name"], entry["template"], entry["lost"]
        self.codes, self.notes = entry["codes"], entry["notes"]
        if self.stem:
            self.file = out / f"{self.stem}.md"
            self.text = self.file.read_text(encoding="utf-8")
            self.template = markdown_template(self.text, str(self.file))

    def variant(self, **inputs):
        assert self.stem, self.lost
        return draw(self.template, 1, inputs).variant

    def keys(self, **inputs):
        return [float(number.value) for number in self.variant(**inputs).numbers()]

    def marked(self, *typed, **inputs):
        variant = self.variant(**inputs)
        answers = {box.label: Answer(str(text)) for box, text in zip(variant.items, typed, strict=False)}
        return mark_question(variant, Follower(self.template, variant), answers)

    def share(self, *typed, **inputs):
        marks = self.marked(*typed, **inputs)
        return round(sum(mark.marks for mark in marks) / sum(mark.max for mark in marks), 3)

    def faults(self):
        return [finding.message for finding in check(self.template, 12).findings if finding.fault]


def import_all(folder, source, *options, name="bank.xml"):
    (path := folder / name).write_bytes(source if isinstance(source, bytes) else source.encode())
    report = json.loads(ok("import", path, "--out", folder / "out", "--json", *options).stdout)
    return [Imported(entry, folder / "out") for entry in report["questions"]]


def import_one(folder, source, *options):
    (only,) = import_all(folder, quiz(source) if source.startswith("<question ") else qti(source), *options)
    return only
