import json
import subprocess
import sys
from decimal import Decimal

import pytest

from fundops.errors import FundopsError
from fundops.settings import load_settings
from tests.two_funds import FIRST, HYBRID, MON, TUE, opened


@pytest.mark.parametrize("words", [["--help"], ["show", "nav"]])
def test_help_and_show_load_nothing_heavy(house, words):
    command = [sys.executable, "-X", "importtime", "-m", "fundops", "--home", house.path, *words]
    loaded = {
        line.split("|")[-1].strip()
        for line in subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    }

    assert "typer" in loaded
    assert not loaded & {"airflow", "great_expectations", "pandas"}


def test_a_store_that_cannot_be_opened_gives_a_remedy_and_no_traceback(house):
    (house.path / "fundops.db").write_bytes(b"not a database" * 100)
    command = [sys.executable, "-m", "fundops", "--home", house.path, "show", "nav"]
    done = subprocess.run(command, capture_output=True, text=True)

    assert done.returncode == 2
    assert "`database` setting" in done.stderr
    assert "Traceback" not in done.stderr


def test_json_keeps_money_as_text_and_the_table_shows_the_latest_day(house):
    opened(house, TUE).run(MON, TUE)

    rows = json.loads(house.fundops("show", "nav", "--fund", HYBRID, "--format", "json").stdout)
    assert [(row["date"], row["nav"]) for row in rows] == [(MON, "1.0000"), (TUE, "1.0000")]
    table = house.fundops("show", "nav").stdout
    assert "2,999,884.93" in table
    assert MON not in table


def test_a_reason_that_looks_like_a_formula_stays_text_in_csv(house):
    house.decide("fair-value", HYBRID, TUE, "--security", FIRST, "--price", "9", reason="=1+1")

    assert house.one("decisions")["reason"] == "'=1+1"


def test_an_unknown_fund_or_view_names_those_there_are(house):
    assert HYBRID in house.fundops("run", MON, "--fund", "nope", status=2).stderr
    assert "positions" in house.fundops("show", "nope", status=2).stderr


def test_init_leaves_alone_what_is_there(house):
    house.amend(HYBRID, name="改名")
    house.fundops("init", "--examples")

    assert house.home.terms(HYBRID).name == "改名"
    assert not house.home.settings.taxes


def test_the_environment_overrides_the_settings_file():
    environment = {"FUNDOPS_TAXES": "false", "FUNDOPS_EXPECT": "prices,fx", "FUNDOPS_CHECKS__NAV_MOVE": "0.1"}
    settings = load_settings(b"taxes: true\nshard_size: 7", environment)

    assert (settings.taxes, settings.expect, settings.shard_size) == (False, ("prices", "fx"), 7)
    assert settings.checks.nav_move == Decimal("0.1")


@pytest.mark.parametrize(
    ("text", "said"), [(b"taxs: false", "taxs"), (b"expect: [price]", "price"), (b"run_at: 5pm", "run_at")]
)
def test_a_wrong_setting_is_refused_by_name(text, said):
    with pytest.raises(FundopsError, match=said):
        load_settings(text, {})
