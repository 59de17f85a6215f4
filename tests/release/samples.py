"""The recorded releases, as ``record.py`` and ``record_course.py`` wrote them."""

import csv
import gzip
import json
import shutil
import sqlite3
import sys
import zipfile
from contextlib import closing
from pathlib import Path
from urllib.parse import urlsplit

import jwt

from quizgen.web.lti.link import lms_link
from tests.course.driver import CourseDriver
from tests.release.browser import serving

ROOT = Path(__file__).parents[2]
SAMPLES = ROOT / "tests" / "samples" / "release-1"
SURFACE = json.loads((SAMPLES / "surface.json").read_text(encoding="utf-8"))
COURSE = SAMPLES.with_name("release-2")
COURSE_SURFACE = json.loads((COURSE / "surface.json").read_text(encoding="utf-8"))


def given(paper):
    """What the release gave for its exam of this paper."""
    return json.loads(gzip.decompress((SAMPLES / paper / "given.json.gz").read_bytes()))


def links(paper):
    """The path of each candidate's link."""
    with (SAMPLES / paper / "links.csv").open(encoding="utf-8-sig") as file:
        return {row["candidate"]: urlsplit(row["link"]).path for row in csv.DictReader(file)}


def unpack(paper, folder):
    folder.mkdir()
    shutil.copy(SAMPLES / paper / "exam.json", folder)
    (folder / "marks.db").write_bytes(gzip.decompress((SAMPLES / paper / "marks.db.gz").read_bytes()))
    return folder


def served(folder, *options):
    return serving([sys.executable, "-m", "quizgen"], folder, *options, cwd=ROOT)


class ReleasedCourse(CourseDriver):
    """The recorded course, served by today's quizgen, with ``lms`` in the place of the LMS that it knew."""

    def __init__(self, root, lms):
        with zipfile.ZipFile(COURSE / "course.zip") as archive:
            archive.extractall(root)
        self.root, self.given = root, json.loads((root / "given.json").read_text(encoding="utf-8"))
        with closing(sqlite3.connect(root / "soils" / "course.db")) as database, database:
            columns = "SELECT t.name, c.name FROM sqlite_master t, pragma_table_info(t.name) c"
            for table, column in database.execute(columns).fetchall():
                change = f'SET "{column}" = replace("{column}", ?1, ?2) WHERE instr("{column}", ?1)'
                database.execute(f"UPDATE {table} {change}", (self.given["lms"], lms.url))
        self.start(root / "soils")
        assert self.lecturer.link == self.given["lecturer"]
        lms_link(self.app).sender.start = lambda: None
        lms.tool_key = jwt.PyJWK(self.lecturer.get("/lti/keys").json["keys"][0]).key
        lms.add_column("week-1")
