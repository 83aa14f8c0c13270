import shutil

import pytest

from tests.support import House
from tests.system.server import up


@pytest.fixture(scope="session")
def session_server(tmp_path_factory):
    with up(House(tmp_path_factory.mktemp("served") / "home").path) as server:
        yield server


@pytest.fixture
def served(session_server):
    """(house, server): a fresh home under the one `fundops up` that the tests share. Tasks open the home anew."""
    session_server.forget_runs()
    for item in session_server.home.iterdir():
        if item.name != "airflow":
            shutil.rmtree(item) if item.is_dir() else item.unlink()
    return House(session_server.home), session_server
