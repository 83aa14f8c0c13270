"""A home's own Airflow: its folder, configuration and logins. Importing this does not load Airflow."""

import datetime as dt
import fcntl
import json
import os
import secrets
import sqlite3
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any, TextIO

import fundops
from fundops.errors import FundopsError
from fundops.home import Home

LOOPBACK = "127.0.0.1"
USERS = {"admin": "admin", "accountant": "user", "reviewer": "user", "viewer": "viewer"}  # login: Airflow's role
ROLES = ",".join(f"{name}:{role}" for name, role in USERS.items())
AIRFLOW = (sys.executable, "-m", "airflow")


def dags_folder() -> Path:
    """Returns the DAGs' folder: inside the installed package, or at the top of a checkout."""
    package = Path(fundops.__file__).parent
    return package / "dags" if (package / "dags").is_dir() else package.parents[1] / "dags"


class LocalAirflow:
    """The Airflow that `fundops up` and `fundops demo` run in a home's `airflow` folder."""

    def __init__(self, home: Home) -> None:
        self.home = home
        self.folder = home.path / "airflow"
        self.logs = self.folder / "logs"
        self.password_file = self.folder / "passwords.json"
        self.database = self.folder / "airflow.db"
        self.run_log = self.logs / "runs.log"

    def environment(self, port: int = 8080, *, scheduled: bool = True) -> dict[str, str]:
        """This process's environment, with nothing left in it that could lead to another Airflow's database."""
        inherited = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith("AIRFLOW__") and name != "AIRFLOW_CONFIG"
        }
        options = {
            "CORE__DAGS_FOLDER": dags_folder(),
            "CORE__LOAD_EXAMPLES": False,
            "CORE__DAGS_ARE_PAUSED_AT_CREATION": False,
            "CORE__DEFAULT_TIMEZONE": "Asia/Shanghai",
            "CORE__PARALLELISM": min(max(os.cpu_count() or 1, 2), 8),
            "CORE__SIMPLE_AUTH_MANAGER_USERS": ROLES,
            "CORE__SIMPLE_AUTH_MANAGER_PASSWORDS_FILE": self.password_file,
            "DATABASE__SQL_ALCHEMY_CONNECT_ARGS": "fundops_airflow.sqlite.CONNECT_ARGS",
            "API__HOST": LOOPBACK,
            "API__PORT": port,
            "API__BASE_URL": f"http://{LOOPBACK}:{port}",
            "API__INSTANCE_NAME": "fundops",
            "SCHEDULER__USE_JOB_SCHEDULE": scheduled,
            "SCHEDULER__ORPHANED_TASKS_CHECK_INTERVAL": 30,  # takes over the tasks of a scheduler that died
            "SCHEDULER__SCHEDULER_IDLE_SLEEP_TIME": 0.3,  # a close is a chain of ten short tasks
            "DAG_PROCESSOR__MIN_FILE_PROCESS_INTERVAL": 60,
            "WORKERS__EXECUTION_API_TIMEOUT": 30,  # the API shares its cores with the close
            "LOGGING__COLORED_CONSOLE_LOG": False,
        }
        no_proxy = ",".join(filter(None, [inherited.get("no_proxy") or inherited.get("NO_PROXY"), LOOPBACK]))
        return {
            **inherited,
            **{f"AIRFLOW__{name}": str(value) for name, value in options.items()},
            "AIRFLOW_HOME": str(self.folder),
            "FUNDOPS_HOME": str(self.home.path),
            "no_proxy": no_proxy,
        }

    def passwords(self) -> dict[str, str]:
        """Returns each login's password. They are generated once, in a file that only its owner can read."""
        self._make_folders()
        self.password_file.touch(mode=0o600)
        try:
            known: dict[str, str] = {**json.loads(self.password_file.read_text(encoding="utf-8") or "{}")}
        except (ValueError, TypeError):
            raise FundopsError(f"{self.password_file} is damaged. Delete it, and new passwords are made.") from None
        if missing := [name for name in USERS if not known.get(name)]:
            known |= {name: secrets.token_urlsafe(15) for name in missing}
            self.password_file.write_text(json.dumps(known, indent=2) + "\n", encoding="utf-8")
        return known

    @contextmanager
    def claimed(self) -> Iterator[TextIO]:
        """Locks the home against a second Airflow.

        Yields the lock file, which child processes hold and are listed in.
        """
        self._make_folders()
        with (self.folder / "lock").open("a+") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                lock.seek(0)
                raise FundopsError(
                    f"Airflow is already running for {self.home.path}. Stop that `fundops up` or `fundops demo` first. "
                    f"Its processes: {' '.join(lock.read().split())}."
                ) from None
            lock.truncate(0)
            print(os.getpid(), file=lock, flush=True)
            yield lock

    def migrate(self) -> None:
        """Makes Airflow's database, or brings it up to the installed version."""
        stamp, installed = self.folder / "migrated", version("apache-airflow")
        if self.database.exists() and stamp.exists() and stamp.read_text() == installed:
            return
        log = self.logs / "migrate.log"
        with log.open("wb") as output:
            done = subprocess.run([*AIRFLOW, "db", "migrate"], env=self.environment(), stdout=output, stderr=output)
        if done.returncode:
            raise FundopsError(f"Airflow could not set up its database. See {log}.")
        # With a write-ahead log, the UI's reads and the scheduler's writes do not lock each other out.
        with closing(sqlite3.connect(self.database)) as connection:
            connection.execute("PRAGMA journal_mode=WAL")
        stamp.write_text(installed)

    def run_here(self, runs: Sequence[tuple[str, dt.date]]) -> Iterator[tuple[str, dt.date, str]]:
        """Runs each DAG for its date without a scheduler, and yields the state that each run ends in."""
        command = [sys.executable, "-m", "fundops_airflow.inline", *(str(word) for run in runs for word in run)]
        with self.claimed(), self.run_log.open("wb") as log:
            self.migrate()
            options: dict[str, Any] = {"env": self.environment(), "cwd": self.folder, "stderr": log, "text": True}
            with subprocess.Popen(command, stdout=subprocess.PIPE, **options) as process:
                try:
                    for dag, date in runs:
                        if not (state := process.stdout and process.stdout.readline().strip()):
                            raise FundopsError(f"Airflow stopped while running {dag} for {date}. See {self.run_log}.")
                        yield dag, date, state
                except BaseException:
                    process.kill()  # Airflow would treat a gentler signal as one task's failure, and continue
                    raise

    def _make_folders(self) -> None:
        self.folder.mkdir(mode=0o700, exist_ok=True)
        self.logs.mkdir(exist_ok=True)
