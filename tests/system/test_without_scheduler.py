"""The real DAG in one process, as `fundops demo` runs it."""

import csv
import datetime as dt
import os
import shutil
import subprocess
import sys
import sysconfig
from decimal import Decimal
from pathlib import Path

import pytest

from fundops_airflow.local import LocalAirflow

pytestmark = pytest.mark.system

CHECKOUT = Path(__file__).resolve().parents[2]
UV = (sys.executable, "-m", "uv")


def test_the_equity_case_gives_its_navs_through_the_dag(house, shared):
    case = shared / "cases" / "equity"
    shutil.copytree(case / "inbox", house.path / "inbox", dirs_exist_ok=True, copy_function=shutil.copyfile)
    days = house.home.calendar.valuation_days(dt.date(2025, 5, 23), dt.date(2025, 7, 4))

    runs = LocalAirflow(house.home).run_here([("fund_eod", day) for day in days])

    assert [state for _, _, state in runs] == ["success"] * len(days)
    with (case / "nav.csv").open(encoding="utf-8-sig") as file:
        assert figures(house.show("nav")) == figures(csv.DictReader(file))


def figures(rows):
    return {
        (row["fund"], row["date"], row["class"]): [Decimal(row[name]) for name in ("net_assets", "shares", "nav")]
        for row in rows
        if row["date"] > "2025-05-23"
    }


def test_the_demo_runs_twice_from_a_wheel_outside_the_checkout(tmp_path):
    pytest.importorskip("uv")
    venv = tmp_path / "venv"
    subprocess.run([*UV, "build", "-q", "--wheel", "-o", tmp_path, CHECKOUT], check=True)
    subprocess.run([*UV, "venv", "-q", "-p", sys.executable, venv], check=True)
    subprocess.run([*UV, "pip", "install", "-q", "-p", venv, "--no-deps", *tmp_path.glob("*.whl")], check=True)
    # It borrows this environment's libraries. The checkout stays out of reach, as a borrowed .pth file is not read.
    (next(venv.glob("lib/*/site-packages")) / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    real = tmp_path / "real.db"
    environment = {**os.environ, "FUNDOPS_DATABASE": f"sqlite:///{real}"}

    first, second = (
        subprocess.run(
            [venv / "bin" / "fundops", "demo"], cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        for _ in range(2)
    )

    assert (first.returncode, second.returncode) == (0, 0), first.stderr + second.stderr
    assert len(first.stdout.splitlines()) == 2 + 9  # a heading, and the five funds' nine classes
    assert second.stdout == first.stdout
    assert str(CHECKOUT / "dags") not in (tmp_path / "fundops-demo/airflow/logs/runs.log").read_text()
    assert len(list(tmp_path.glob("fundops-demo/out/2025-10-10/*/*估值表*.xlsx"))) == 5
    assert not real.exists()
