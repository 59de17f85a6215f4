import pytest

from tests.course.conftest import axe, browser, live_course, new_page, page  # noqa: F401
from tests.homework.driver import HomeworkDriver


@pytest.fixture
def week(tmp_path):
    return HomeworkDriver(tmp_path)
