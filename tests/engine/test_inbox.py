"""The inbox as an office keeps it, and a store that is not where it was."""

import os
import shutil
from decimal import Decimal as D
from unittest import mock

import pytest

from fundops.folders import Folder
from fundops.store import database
from fundops.store.database import FAILURES, Store
from tests.support import House, postgres_database
from tests.two_funds import (
    CONFIRMATIONS,
    FIRST,
    HYBRID,
    INDEX,
    MON,
    THU,
    TUE,
    WED,
    hybrid_fees,
    net_assets,
    opened,
    quote,
)
from tests.webhook import robot

INCOME = f"ref,fund,date,type,amount\nc1,{HYBRID},{TUE},income,3000"
TUESDAY = 3_000_000 - hybrid_fees(D(3_000_000))


def held(house):
    return sorted({row["fund"] for row in house.show("holds")})


def test_a_dangling_link_holds_the_fund_that_its_name_gives(house):
    opened(house, TUE)
    (house.path / "inbox" / TUE / f"cash_{HYBRID}.csv").symlink_to("nowhere")
    assert "it cannot be opened" in house.run(MON, TUE, status=1).stderr
    assert held(house) == [HYBRID]


@pytest.mark.parametrize("refused", ["scandir", "open"])
def test_what_may_not_be_read_holds_and_stops_no_command(house, refused):
    opened(house, TUE).put(TUE, {f"{HYBRID}/cash.csv": INCOME})
    module, name = (os, "scandir") if refused == "scandir" else (Folder, "read")
    real = getattr(module, name)

    def without_permission(*args, **options):  # the tests may run as root, whom no mode stops
        if any(f"{TUE}/{HYBRID}" in str(path) and "/out/" not in str(path) for path in args):
            raise PermissionError(13, "Permission denied", args[-1])
        return real(*args, **options)

    with mock.patch.object(module, name, without_permission):
        assert "it cannot be opened" in house.run(MON, TUE, status=1).stderr
    assert held(house) == [HYBRID]
    house.run(TUE)
    assert net_assets(house, TUE) == TUESDAY + 3000


def test_an_empty_remote_file_is_not_asked_for_a_range():
    folder = Folder("memory://inbox")
    folder.write("ALLOT20250610", b"")
    with mock.patch.object(type(folder._fs), "cat_file", side_effect=OSError("InvalidRange")):  # as S3 answers
        assert folder.read("ALLOT20250610", 4096) == b""


@pytest.mark.parametrize("place", ["20250610/cash.csv", "2025.6.10/cash.csv", "cash_20250610.csv"])
def test_a_days_file_outside_its_folder_holds(house, place):
    opened(house, TUE).put("", {place: INCOME})
    house.run(MON)
    assert place.partition("/")[0] in house.run(TUE, status=1).stderr


def test_any_other_loose_file_alerts(house):
    opened(house).put("", {"notes.txt": "call the broker", "OK": b""})
    house.run(MON)
    assert [(row["severity"], row["file"]) for row in house.show("findings", rule="misplaced")] == [
        ("alert", "notes.txt")
    ]


def closed_with_income(house):
    opened(house, TUE).put(TUE, cash=INCOME, confirmations=CONFIRMATIONS)
    house.run(MON, TUE)
    return house.path / "inbox" / TUE


def test_a_cleaned_folders_files_stand_until_they_are_withdrawn(house):
    shutil.rmtree(closed_with_income(house))
    quote(house, TUE, first="10.01")
    for _ in range(2):  # the second time, the folder has an unchanged file
        house.fundops("correct", TUE, "--reason", "a close was sent again")
        assert net_assets(house, TUE) == TUESDAY + 3000 + 1000
    assert {row["file"] for row in house.show("findings", rule="cleaned")} == {
        f"{TUE}/cash.csv",
        f"{TUE}/confirmations.csv",
    }
    house.fundops("verify")
    house.put(TUE, cash=INCOME.partition("\n")[0])
    house.fundops("correct", TUE, "--reason", "the income was another fund's")
    assert net_assets(house, TUE) == TUESDAY + 1000


def test_one_file_removed_from_among_others_is_withdrawn(house):
    (closed_with_income(house) / "cash.csv").unlink()
    house.fundops("correct", TUE, "--reason", "withdrawn")
    assert net_assets(house, TUE) == TUESDAY


def test_a_fund_with_no_terms_is_held_until_it_is_recorded_as_gone(house):
    opened(house, TUE, WED, THU).run(MON)
    (house.path / "funds" / f"{INDEX}.yaml").unlink()
    for day in (TUE, WED):
        assert f"{INDEX} is held on {day}" in house.run(day, status=1).stderr
    house.decide("fund-left", INDEX, MON)
    house.run(THU)
    assert held(house) == []


def test_two_periods_in_two_folders_add_up_and_a_plain_repeat_counts_once(house):
    header = "security,ex_date,cash_per_share"
    opened(house).put(MON, corporate_actions=f"{header},报告期\n{FIRST},{WED},0.30,2024年报")
    quote(house, TUE, corporate_actions=f"{header},period\n{FIRST},{WED},0.20,2025-03-31")
    quote(house, WED, first="9.50")
    quote(house, THU, first="9.50", corporate_actions=f"{header}\n{FIRST},{WED},0.50")
    house.run(MON, THU)
    assert house.one("balances", fund=HYBRID, date=WED, line="bank")["amount"] == "1050000.00"


def test_the_quality_page_accounts_for_every_file(house):
    opened(house, TUE).put(TUE, {"cash.csv.bak": INCOME, "cash.csv": INCOME.replace("\n", ",备注\n") + ",甲"})
    house.run(MON, TUE)
    page = (house.path / "out" / TUE / "quality.html").read_text("utf-8")
    assert "columns that the books do not need: 备注" in page and f"{TUE}/cash.csv.bak" in page


def test_only_its_owner_and_group_may_read_the_archive(house):
    opened(house).run(MON)
    archive = house.path / "archive"
    assert [path for path in (archive, *archive.glob("*/*")) if path.stat().st_mode & 0o007] == []


@pytest.mark.parametrize("command", [["verify"], ["backup", "copy.zip"], ["run", TUE]])
def test_a_store_that_is_gone_is_not_taken_for_a_new_one(house, command):
    opened(house, TUE).run(MON)
    for file in house.path.glob("fundops.db*"):
        file.unlink()
    assert "is empty or missing" in house.fundops(*command, status=2).stderr


def test_a_run_that_cannot_run_sends_an_alert(house, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    opened(house, TUE).run(MON)
    (house.path / "fundops.db").unlink()
    with robot() as chat:
        house.set(alerts={"wecom": chat.url})
        house.run(TUE, status=2)
    assert f"`fundops run {TUE}` could not run" in chat.posts[0][1]["text"]["content"]


def test_a_relative_store_is_in_the_home(house, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path.parent)
    house.set(database="sqlite:///data/books.db")
    opened(house).run(MON)
    assert (house.path / "data" / "books.db").exists()


def test_a_backup_without_the_archive_says_so(house):
    opened(house).run(MON)
    shutil.rmtree(house.path / "archive")
    assert "the archive lacks 3 file(s)" in house.fundops("backup", house.path / "copy.zip", status=1).stderr


def test_a_copied_home_is_told_that_it_shares_the_store(tmp_path):
    original = opened(House(tmp_path / "live", database=f"sqlite:///{tmp_path}/shared.db"), TUE)
    assert "warning" not in original.run(MON).stderr
    copy = House(shutil.copytree(original.path, tmp_path / "copy"), **original.settings)
    assert f"has been used by the home {original.path}" in copy.run(TUE).stderr
    copy.fundops("init")
    assert "warning" not in copy.fundops("show", "nav").stderr


def test_a_wait_for_postgresqls_lock_is_reported_and_ends(monkeypatch, caplog):
    monkeypatch.setattr(database, "_QUIET_SECONDS", 0.1)
    monkeypatch.setattr(database, "_WAIT_SECONDS", 1)
    with (
        postgres_database() as url,
        Store.open(url) as store,
        store.write(),
        pytest.raises(FAILURES, match="lock timeout"),
        store.write(),
    ):
        pass
    assert "Another run is writing" in caplog.text


def test_decimals_and_lags_change_on_their_date(house):
    house.amend(
        HYBRID,
        valuation={"changes": [{"from": WED, "nav_decimals": 3}]},
        settlement={"subscribe": 2, "changes": [{"from": TUE, "subscribe": 3}]},
    )
    opened(house, TUE, WED)
    for serial, (dealt, confirmed) in enumerate([(MON, TUE), (TUE, WED)]):
        house.put(confirmed, confirmations=f"{CONFIRMATIONS}{serial},{HYBRID},A,{dealt},{confirmed},subscribe,100,100")
    house.run(MON, WED)
    assert [row["nav"] for row in house.show("nav", fund=HYBRID)] == ["1.0000", "1.0000", "1.000"]
    assert sorted({row["due"] for row in house.show("dues", fund=HYBRID)}) == [WED, "2025-06-13"]
