import pytest

from tests.board.driver import ModuleDriver, twelve_students
from tests.course.conftest import axe, browser, live_course, new_page, page  # noqa: F401


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    return twelve_students(tmp_path_factory.mktemp("module"))


@pytest.fixture
def module(built, tmp_path):
    """A copy of the module of twelve students, which a test may change."""
    return ModuleDriver(built.course.path, tmp_path)
