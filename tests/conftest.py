import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

SLOW = (
    # These build whole exams and courses, typeset or scan them, or start servers and commands.
    "board/",
    "cli/",
    "course/",
    "homework/",
    "importing/",
    "lms/",
    "lti/",
    "operations/",
    "platforms/",
    "release/",
    "scanning/",
    "web/",
    "assessment/test_frozen.py",
    "assessment/test_mark_step.py",
    "assessment/test_sections.py",
    "intake/test_sheet_shapes.py",
    "intake/test_unplaced_answers.py",
    "items/test_back_ends.py",
    "render/test_blanks.py",
    "render/test_pagination.py",
    "render/test_pictures.py",
    "test_guides.py",
    # These try many random cases, or every bundled template.
    "analysis/",
    "question_bank/",
    "algebra/test_agreement.py",
    "algebra/test_equivalent_ways.py",
    "geotech/test_properties.py",
    "marking/test_search.py",
    "practice/test_teaching.py",
    "question/test_as_meant.py",
    "question/test_replay.py",
)
"""The folders and modules whose tests are marked slow."""


@pytest.hookimpl(tryfirst=True)  # The marks must be there before -m selects by them.
def pytest_collection_modifyitems(items):
    """Marks a test as browser if it needs Chromium, and as slow if it needs TeX or lies in ``SLOW``."""
    slow_paths = {Path(__file__).parent / name for name in SLOW}
    if missing := sorted(str(path) for path in slow_paths if not path.exists()):
        raise pytest.UsageError(f"SLOW names tests that do not exist: {', '.join(missing)}")
    for item in items:
        fixtures = getattr(item, "fixturenames", ())
        if "chromium" in fixtures:
            item.add_marker("browser")
        if "pdflatex" in fixtures or slow_paths.intersection((item.path, *item.path.parents)):
            item.add_marker("slow")


@pytest.fixture(scope="session", autouse=True)
def own_user_data(tmp_path_factory):
    """What the tests trust or practise stays out of the real user's data."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_DATA_HOME", str(tmp_path_factory.mktemp("user")))
        yield


def program(*names):
    """The path of an outside program. Without it a test skips, except in CI, where it must run."""
    for name in names:
        if path := shutil.which(name):
            return path
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not installed")
    return None


@pytest.fixture(scope="session")
def pdflatex():
    return program("pdflatex")


@pytest.fixture(scope="session")
def chromium():
    return program("chromium", "chromium-browser", "google-chrome")
