import pytest

from tests.scanning.scripts import ScanDriver


@pytest.fixture(scope="session")
def printed(tmp_path_factory):
    return ScanDriver(tmp_path_factory.mktemp("printed"), copies=2)


@pytest.fixture
def pile(printed, tmp_path):
    return printed.copy_to(tmp_path)
