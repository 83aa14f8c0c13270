"""Fixtures that all tests share."""

import os
import uuid
from contextlib import contextmanager
from pathlib import Path

import psycopg
import pytest
from hypothesis import HealthCheck, settings
from sqlalchemy import make_url

from tests.support import House

SHARED = Path(__file__).resolve().parents[2] / "shared"
POSTGRES = os.environ.get("TEST_POSTGRES", "postgresql://postgres@127.0.0.1:5432/postgres")

for variable in [name for name in os.environ if name.startswith("FUNDOPS_")]:
    del os.environ[variable]
os.environ["GX_ANALYTICS_ENABLED"] = "false"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """Real files and data that are not ours to redistribute."""
    if not (SHARED / "samples").is_dir():
        pytest.skip("../shared is not there")
    return SHARED


@contextmanager
def postgres_database():
    """The URL of a new, empty database."""
    try:
        server = psycopg.connect(POSTGRES, autocommit=True, connect_timeout=5)
    except psycopg.OperationalError:
        pytest.skip("PostgreSQL is not there; TEST_POSTGRES names another server")
    name = f"fundops_test_{uuid.uuid4().hex}"
    with server:
        server.execute(f"CREATE DATABASE {name}")
        try:
            yield make_url(POSTGRES).set(database=name).render_as_string(hide_password=False)
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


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
