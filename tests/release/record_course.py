"""Record a course with release 58c4559: in a checkout of it, run ``PYTHONPATH=. python THIS_FILE``.

It drives that release with that release's own test drivers. It writes the course's folder, what the release
gave for it, and the release's public surface. Everybody in it is made up. Never record again to make a test
pass: the sample stands for courses that people already hold.
"""

import csv
import io
import json
import re
import sys
import tempfile
import zipfile
from pathlib import Path

import forms
import numpy as np
import surface
from quizgen.marking.ledger import open_ledger
from tests.course.campus import Browser
from tests.homework.week import MOMENT, REACTION, SENSE

from quizgen.practice.exercise import Exercise
from quizgen.scanning.records import ScanRecords
from quizgen.scanning.simulation import filled
from tests.lti.platform import Lms
from tests.lti.test_course import Inside
from tests.scanning.scripts import tidy

OUT = Path(__file__).parents[1] / "samples" / "release-2"
LEFT_OUT = re.compile(r"\.(pdf|zip|lock|pyc)$|\.db-shm$")
"""Documents are large, and can be made again."""
SQUARE = "# A square\n@input b [m] = 2 to 90\n\nIts side is {{ b }}.\n\n@answer A [m^2] = b^2 (2 marks)\n"


class Recording:
    def __init__(self, path, lms):
        self.inside = Inside(path, lms)
        self.week, self.campus = self.inside.week, self.inside.campus
        self.lecturer, self.student = self.campus.lecturer, self.week.student
        self.given = {"lms": lms.url}
        self.do("/class/add", id="s3", name="Sample Three", email="three@example.org")
        self.marker = self.campus.marker()

    def do(self, url, by=None, **fields):
        page = (by or self.lecturer).post(url, fields)
        assert page.status_code < 400, (url, page.text)
        return page

    def practice(self):
        link = f"{self.campus.link('s1')}/practice"
        self.do("/practice-settings", own="on")
        area = Exercise(self.campus.site.bank().template("box"), 3).variant.item("area").value
        self.student.post(f"{link}/q/box/3", {"answer-0": f"{area}/2"})
        paper = self.student.post(f"{link}/mock", {"minutes": "30"}, follow_redirects=True).text
        seed = re.search(r'name="seed" value="(\d+)"', paper)[1]
        box = re.search(r'type="text" id="([^"]+)"', paper)[1]
        self.student.post(f"{link}/mock/save", {"seed": seed, box: "98765"})

    def past_homework(self):
        """Week 1 is over, and its marks are in the LMS."""
        week = self.week
        self.given["column"] = self.inside.place("Week 1")[1]
        week.set(attempts=2)
        for user in ("1", "2"):
            self.inside.launch(user, column=self.given["column"])
        week.submit("s1", 1, {REACTION: week.key("s1", REACTION, 1.4), MOMENT: week.key("s1", MOMENT, 1.4)})
        week.submit("s2", 1, {REACTION: "1"})
        week.submit("s2", 2, {REACTION: week.key("s2#2", REACTION), SENSE: "sagging"})
        week.set(days=-1, attempts=2)
        self.given["sent"] = self.inside.send()

    def open_homework(self):
        """In Week 2, s1 has submitted once and begun again, and s2 has an extension."""
        self.do("/questions/new", source=SQUARE, save="1")
        self.campus.make("Week 2", "homework", "a-square", "cantilever-wall", published=False)
        self.week.set("week-2", due="2090-01-10T12:00", attempts=3)
        self.do("/assessments/week-2/homework/extension", candidate="s2", until="2090-01-12T12:00")
        url, key = f"{self.campus.link('s1')}/homework/week-2", self.campus.key("week-2")
        first, second, *_ = (label for who, label in key if who == "s1")
        self.student.get(f"{url}/1")
        self.student.save(f"{url}/1", first, key["s1", first])
        self.submit(f"{url}/1")
        self.student.get(f"{url}/2")
        self.student.save(f"{url}/2", second, "4321")
        self.given["homework"] = {"first": first, "second": second, "right": key["s1#2", first]}

    def submit(self, url):
        digest = re.search(r'name="digest" value="([^"]*)"', self.student.get(f"{url}/submit").text)[1]
        self.do(f"{url}/submit", self.student, digest=digest)

    def scanned_exam(self):
        """s1's sheet is scanned, s2's answers are from a spreadsheet, and s3's sheet is still to come."""
        exam, key = self.campus.make("Final", "printed", "box", published=False), self.campus.key("final")
        self.do("/assessments/final/sheets")
        with open_ledger(exam.folder) as ledger:
            layout = next(iter(ScanRecords(ledger).sheets().values())).layout
        scans = {}
        for who in ("s1", "s3"):
            sheet, written = exam.folder.path / "sheets" / f"{who}.pdf", f"{float(key[who, '1(a)']):.3g}"
            (side,) = filled(sheet, layout, {"1(a)": written}, np.random.default_rng(1), tidy)
            side.picture.convert("L").point(lambda grey: 255 * (grey > 160), "1").save(
                scans.setdefault(who, io.BytesIO()), "png", optimize=True
            )
        self.do("/assessments/final/answers", files=(io.BytesIO(scans["s1"].getvalue()), "copier.png"))
        self.campus.hand_in("final", {"s2": {"1(a)": "key", "1(b)(i)": "1", "1(d)": "It could sink."}})
        queue = self.marker.get("/assessments/final/exam/marking").text
        link = re.search(r'href="(/assessments/final/exam/marking/1\(d\)[^"]*)"', queue)[1]
        page = self.marker.get(link, follow_redirects=True)
        hidden = dict(re.findall(r'type="hidden" name="([^"]+)" value="([^"]*)"', page.text))
        self.do(page.request.path, self.marker, **hidden | {"marks": "1", "reason": "Sample comment."})
        return scans["s3"].getvalue()

    def online_exam(self):
        """The midterm is open. s1 has submitted, s2 is writing, and s3 has become t3."""
        self.campus.make("Midterm", "online", "box")
        key = self.campus.key("midterm")
        for who in ("s1", "s2"):
            url = f"{self.campus.link(who)}/exam/midterm"
            self.student.get(url)
            self.student.save(url, "1(a)", key[who, "1(a)"])
        self.submit(f"{self.campus.link('s1')}/exam/midterm")
        self.do("/assessments/midterm/exam/announcements", text="Sample announcement.", early="on")
        self.do("/class/student", candidate="s3", id="t3", name="Sample Three", email="three@example.org")

    def placeless(self, content):
        """Swap this machine's folder and address for made-up ones, of the same length as SQLite needs."""
        for ours, made_up in (
            (self.campus.course.path.parent, "/sample"),
            (self.given["lms"], "http://lms.example.org"),
        ):
            assert len(made_up) <= len(str(ours))
            content = content.replace(str(ours).encode(), made_up.ljust(len(str(ours)), "-").encode())
        return content

    def write(self, out):
        self.practice()
        self.past_homework()
        self.open_homework()
        late_scan = self.scanned_exam()
        self.online_exam()
        links = {who: self.campus.link(who) for who in ("s1", "s2", "t3")}
        self.given |= {"links": links, "lecturer": self.lecturer.link, "marker": self.marker.link}
        self.given["gradebook"] = list(csv.reader(io.StringIO(self.lecturer.get("/gradebook.csv").text)))
        self.given["keys"] = {
            name: {" ".join(cell): value for cell, value in self.campus.key(name).items()}
            for name in ("week-1", "week-2", "final", "midterm")
        }
        self.given["marks"] = {
            name: json.loads(surface.run("grade", self.campus.course.assessments / name, "--json"))
            for name in self.given["keys"]
        }
        out.mkdir(exist_ok=True)
        root = self.campus.course.path
        with zipfile.ZipFile(out / "course.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=9) as archive:
            archive.writestr("given.json", self.placeless(json.dumps(self.given, indent=1).encode()))
            archive.writestr("late-scan.png", late_scan)
            for path in sorted(root.rglob("*")):
                if path.is_file() and not LEFT_OUT.search(path.name):
                    assert not path.name.endswith("-wal") or not path.stat().st_size, path
                    archive.writestr(str(path.relative_to(root.parent)), self.placeless(path.read_bytes()))
        visits = [
            (self.lecturer.client, "/"),
            *((Browser(self.campus.app).client, f"{link}/") for link in links.values()),
        ]
        whole = surface.whole() | {"routes": forms.routes(self.campus.app)}
        whole["forms"] = forms.fields(self.campus.app, visits)
        (out / "surface.json").write_text(surface.as_lines(whole), encoding="utf-8")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        platform = Lms()
        Recording(Path(scratch), platform).write(Path(sys.argv[1]) if sys.argv[1:] else OUT)
        platform.served.close()
