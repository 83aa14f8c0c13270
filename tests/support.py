"""A home that a test drives as a user would: files in the inbox, then commands."""

import csv
import io
import os
import textwrap
import uuid
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

import psycopg
import pytest
import yaml
from sqlalchemy import make_url
from typer.testing import CliRunner

from fundops.cli.main import app, explain
from fundops.errors import FundopsError
from fundops.home import Home
from fundops.store.database import Store

POSTGRES = os.environ.get("TEST_POSTGRES", "postgresql://postgres@127.0.0.1:5432/postgres")
TASKS = [
    "ingest_exchange", "ingest_registrar", "check_quality", "value", "nav_manager", "nav_custodian", "compare_nav",
    "scan_compliance", "accrue_fees", "schedule_reports", "close_day",
]  # fmt: skip


def task(name):
    """The step that Airflow's task of that name calls."""
    return getattr(import_module(f"fundops.steps.{name}"), name)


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


@dataclass
class Result:
    status: int
    stdout: str
    stderr: str


class House:
    def __init__(self, path, with_examples=True, **settings):
        self.path = Path(path)
        Home.create(path, with_examples=with_examples)
        self.settings = {}
        self.set(**{"taxes": False, "expect": []} | settings)

    @property
    def home(self):
        return Home(self.path)

    def store(self):
        """Use as `with house.store() as store`."""
        return Store.open(self.home.database_url)

    def set(self, **settings):
        self.settings |= settings
        (self.path / "fundops.yaml").write_text(yaml.safe_dump(self.settings), encoding="utf-8")

    def amend(self, fund, **sections):
        """Changes the fund's terms. A mapping is merged into the section of that name."""
        file = self.path / "funds" / f"{fund}.yaml"
        terms = yaml.load(file.read_text(encoding="utf-8"), Loader=yaml.BaseLoader)
        for name, value in sections.items():
            terms[name] = terms.get(name, {}) | value if isinstance(value, dict) else value
        file.write_text(yaml.safe_dump(terms, allow_unicode=True, sort_keys=False), encoding="utf-8")

    def put(self, day, files=None, **feeds):
        """`put(day, prices="...")` writes prices.csv. `files` maps any other path to its text or bytes."""
        for name, content in ((files or {}) | {f"{feed}.csv": text for feed, text in feeds.items()}).items():
            file = self.path / "inbox" / str(day) / name
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(
                content if isinstance(content, bytes) else (textwrap.dedent(content).strip() + "\n").encode()
            )

    def fundops(self, *words, status=0):
        """Runs a command in this process, and checks its exit status unless that is None."""
        done = CliRunner().invoke(app, ["--verbose", "--home", str(self.path), *map(str, words)])
        result = Result(done.exit_code, done.stdout, done.stderr)
        if isinstance(done.exception, FundopsError):
            result = Result(2, done.stdout, done.stderr + explain(done.exception))
        elif done.exception and not isinstance(done.exception, SystemExit):
            raise done.exception
        assert status in (None, result.status), f"fundops {words}: exit {result.status}\n{result.stderr}"
        return result

    def run(self, day, to=None, *words, status=0):
        return self.fundops("run", day, *(["--to", to] if to else []), *words, status=status)

    def decide(self, kind, fund, day, *words, by="accountant", reason="agreed with the custodian", status=0):
        return self.fundops(
            "decide", kind, "--fund", fund, "--date", day, "--by", by, "--reason", reason, *words, status=status
        )

    def show(self, what, *words, **where):
        """The rows of `show`, as text, that have these values. `share_class` stands for `class`."""
        rows = csv.DictReader(io.StringIO(self.fundops("show", what, "--format", "csv", *words).stdout))
        wanted = {"class" if name == "share_class" else name: str(value) for name, value in where.items()}
        return [row for row in rows if all(row[name] == value for name, value in wanted.items())]

    def one(self, what, *words, **where):
        (row,) = self.show(what, *words, **where)
        return row
