"""How long the page takes to answer for a large house: `python -m benchmarks.page [FUNDS]`."""

import os
import statistics
import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

from benchmarks import reference
from benchmarks.timing import fundops

POSITIONS = 30  # no page of all funds reads a position, and the house is closed sooner
REPEATS = 5


def build(path: Path, funds: int) -> None:
    with mock.patch.object(reference, "POSITIONS", POSITIONS):
        book = reference.Book.open(path, funds)
    fundops(path, "run", reference.OPENING, "--to", book.next_day())


def measure(path: Path) -> None:
    """In this process, with no login: Airflow's own checks and the browser's drawing come on top."""
    os.environ |= {"FUNDOPS_HOME": str(path), "AIRFLOW_HOME": str(path / "airflow")}
    from fastapi.testclient import TestClient

    from fundops_airflow.page import access, app
    from fundops_airflow.run_states import RunStates

    app.app.dependency_overrides[access.visitor] = lambda: access.Visitor("benchmark", True, True)
    no_runs = mock.Mock(failures=lambda _: [], approvals=list)  # they are in Airflow's database
    app.app.dependency_overrides[RunStates] = lambda: no_runs
    client = TestClient(app.app)
    for address in ("/", "/api/day", "/funds/f00001", "/funds/f00001?tab=limits", "/breaches", "/deadlines"):
        seconds = []
        for _ in range(1 + REPEATS):
            start = time.process_time()
            size = len(client.get(address).raise_for_status().content)
            seconds.append(time.process_time() - start)
        later = statistics.median(seconds[1:])
        print(f"{address:<26} first {seconds[0]:5.2f} s, then {later:5.2f} s of CPU, {size // 1000} kB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        build(Path(folder), int(sys.argv[1]) if sys.argv[1:] else 1500)
        measure(Path(folder))
