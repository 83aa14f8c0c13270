"""Fixtures that all tests share."""

import atexit
import os
import shutil
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.support import House, postgres_database
from tests.webhook import robot

SHARED = Path(__file__).resolve().parents[2] / "shared"

# Neither fundops nor Airflow, which reads its configuration when first imported, may take the developer's own.
for variable in [name for name in os.environ if name.startswith(("FUNDOPS_", "AIRFLOW"))]:
    del os.environ[variable]
os.environ["AIRFLOW_HOME"] = tempfile.mkdtemp(prefix="fundops-airflow-")
os.environ["AIRFLOW__CORE__LOAD_EXAMPLES"] = "false"
atexit.register(shutil.rmtree, os.environ["AIRFLOW_HOME"], ignore_errors=True)
os.environ["GX_ANALYTICS_ENABLED"] = "false"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """Real files and data that are not ours to redistribute."""
    if not (SHARED / "samples").is_dir():
        pytest.skip("../shared is not there")
    return SHARED


@pytest.fixture
def postgres_url():
    with postgres_database() as url:
        yield url


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request):
    """The `database` setting, once for each kind of store."""
    return request.getfixturevalue("postgres_url") if request.param == "postgresql" else ""


@pytest.fixture
def house(tmp_path):
    """A home with the five example funds, on SQLite, with no taxes and no feed expected."""
    return House(tmp_path / "home")


@pytest.fixture
def any_house(tmp_path, database):
    """The same, once on SQLite and once on PostgreSQL."""
    return House(tmp_path / "home", database=database)


@pytest.fixture
def webhook(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    with robot() as server:
        yield server
