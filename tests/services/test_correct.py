import datetime as dt
from decimal import Decimal

import pytest

from tests.two_funds import (
    CONFIRMATIONS,
    FIRST,
    HYBRID,
    INDEX,
    MON,
    SECOND,
    THU,
    TUE,
    WED,
    fen,
    hybrid_fees,
    net_assets,
    opened,
    published,
    quote,
)

RIGHT = 3_000_000 - hybrid_fees(Decimal(3_000_000))  # a NAV of 1.0000
WRONG = RIGHT + 30_000  # with the first stock at 10.30: 1.0100
DEALT = f"""{CONFIRMATIONS}S1,{HYBRID},A,{TUE},{WED},subscribe,10000.00,10100.00
R1,{HYBRID},A,{TUE},{WED},redeem,4000.00,4040.00"""


def mispriced(house):
    """Tuesday's close was 10.30 in error, and investors dealt at that NAV. The right file is now in the inbox."""
    quote(opened(house, THU), TUE, first="10.30")
    quote(house, WED, confirmations=DEALT)
    house.run(MON, WED)
    quote(house, TUE)
    return house


def test_a_correction_restates_the_affected_fund_and_says_who_is_owed(any_house):
    mispriced(any_house).fundops("correct", TUE, "--reason", "vendor's error")

    assert net_assets(any_house, TUE) == RIGHT
    assert (published(any_house), published(any_house, INDEX)) == ({MON: 1, TUE: 2, WED: 2}, {MON: 1, TUE: 1, WED: 1})
    row = any_house.one("corrections", date=TUE)
    assert [row[name] for name in ("published_nav", "corrected_nav", "error", "severity", "reason")] == [
        "1.0100", "1.0000", "0.010000", "announce", "vendor's error",
    ]  # fmt: skip
    assert (row["owed_to_investors"], row["owed_to_fund"]) == ("100.00", "40.00")
    assert [(row["serial"], row["to"]) for row in any_house.show("owed")] == [("S1", "investors"), ("R1", "fund")]
    any_house.fundops("verify")


def test_a_dry_run_shows_the_same_and_changes_nothing(any_house):
    def state():
        files = sorted(path for name in ("archive", "out") for path in (any_house.path / name).rglob("*"))
        return files, [any_house.show(view) for view in ("nav", "files", "holds", "findings", "limits", "payments")]

    mispriced(any_house)
    before = state()
    preview = any_house.fundops("correct", TUE, "--reason", "x", "--dry-run").stdout

    assert state() == before
    assert "announce" in preview
    assert any_house.fundops("correct", TUE, "--reason", "x").stdout == preview


def test_what_was_published_then_stays_readable(any_house):
    mispriced(any_house)
    then = dt.datetime.now(dt.UTC).isoformat()
    any_house.run(TUE, WED)

    assert (net_assets(any_house, TUE, "--as-of", then), net_assets(any_house, TUE)) == (WRONG, RIGHT)
    assert any_house.show("corrections", "--as-of", then) == []
    first, second = any_house.show("versions", fund=HYBRID, date=TUE)
    assert (first["status"], second["status"]) == ("superseded", "current")
    assert second["reason"] == f"changed files: {TUE}/prices.csv"
    hashes = [row["sha256"][:12] for row in any_house.show("files", path=f"{TUE}/prices.csv")]
    assert [first["files"], second["files"]] == [f"{TUE}/prices.csv@{digest}" for digest in hashes]
    assert any_house.one("terms", terms=first["terms"])["text"] == any_house.home.terms_text(HYBRID).decode()


def test_tonights_run_never_publishes_from_a_stale_day(house):
    mispriced(house).run(TUE)

    assert f"{WED} is stale" in house.run(THU, status=1).stderr
    assert THU not in published(house)
    assert THU in published(house, INDEX)
    house.fundops("correct", WED, "--reason", "the rest of the backfill")
    assert THU in published(house)


def test_a_replacement_that_is_bad_leaves_the_old_version_and_holds(house):
    quote(mispriced(house), TUE, first="ten")
    house.fundops("correct", TUE, "--reason", "x", status=1)

    assert net_assets(house, TUE) == WRONG
    house.run(THU, status=1)
    assert THU not in published(house)


def test_rows_that_only_move_make_no_version(house):
    opened(house, TUE).run(MON, TUE)
    house.put(TUE, prices=f"close,date,security\n10.00,{TUE},{SECOND}\n10.0,{TUE},{FIRST}")
    house.run(TUE)

    assert published(house) == {MON: 1, TUE: 1}


def test_a_change_of_terms_with_a_past_date_is_a_correction(house):
    opened(house, TUE, WED, THU).run(MON, WED)
    house.amend(HYBRID, fees={"management": [{"rate": "0.012"}, {"rate": "0.006", "from": WED}]})

    assert f"fundops correct {WED}" in house.run(THU, status=1).stderr
    house.fundops("correct", WED, "--reason", "the fee cut")
    assert published(house) == {MON: 1, TUE: 1, WED: 2, THU: 1}
    assert house.one("fees", fund=HYBRID, date=WED, fee="management")["amount"] == str(fen(RIGHT * 6 / 1000 / 365))
    house.fundops("verify")


def test_a_change_of_terms_from_today_restates_nothing(house):
    opened(house, TUE, WED).run(MON, TUE)
    house.amend(HYBRID, fees={"management": [{"rate": "0.012"}, {"rate": "0.006", "from": WED}]})
    house.run(WED)

    assert house.show("corrections") == []


@pytest.mark.parametrize(("close", "severity"), [("10.07", "error"), ("10.08", "report"), ("10.15", "announce")])
def test_an_error_is_graded_at_a_quarter_and_a_half_percent(house, close, severity):
    """100,000 shares of a 3,000,000 fund: 1.0023, 1.0026 and 1.0050 against 1.0000."""
    quote(opened(house), TUE, first=close)
    house.run(MON, TUE)
    quote(house, TUE)
    house.run(TUE)

    assert house.one("corrections")["severity"] == severity


def test_a_correction_needs_a_reason_and_a_closed_day(house):
    opened(house).run(MON)

    assert "reason" in house.fundops("correct", MON, "--reason", " ", status=2).stderr
    assert f"fundops run {TUE}" in house.fundops("correct", TUE, "--reason", "x", status=2).stderr
    assert "No fund is affected" in house.fundops("correct", MON, "--reason", "x").stderr


def test_a_corrected_index_restates_the_later_days_of_a_stock_that_follows_it(house):
    def index(day, level):
        house.put(day, {"prices_index.csv": f"security,date,close\n000300.SH,{day},{level}"})

    quote(opened(house), TUE, first="")
    index(MON, "4000")
    index(TUE, "4040")
    house.decide("index-return", HYBRID, TUE, "--security", FIRST, "--index", "000300.SH")
    house.run(MON, TUE)
    index(MON, "4040")
    house.fundops("correct", MON, "--reason", "the index was wrong")

    assert (published(house), net_assets(house, TUE)) == ({MON: 1, TUE: 2}, RIGHT)
