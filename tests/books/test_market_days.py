"""Each market's own days, in both books."""

import pytest

from tests.books.fund import D, Fund


def hong_kong_stock(house, opening):
    fund = Fund(house)
    fund.hold("00700.HK", 5000, "1800000.00", on=opening)
    fund.open("200000.00", opening, A="2000000.00")
    fund.price(opening, "00700.HK", "400")
    fund.add(opening, "fx", date=opening, currency="HKD", rate="0.9")
    return fund


@pytest.mark.parametrize(
    ("opening", "sold", "eve", "settled"),
    [
        ("2025-04-15", "2025-04-16", "2025-04-21", "2025-04-22"),  # Hong Kong is shut on 18 and 21 April
        ("2026-12-22", "2026-12-23", "2026-12-25", "2026-12-28"),  # and on Christmas Day
        ("2025-09-26", "2025-09-29", "2025-09-30", "2025-10-09"),  # Shanghai is shut from 1 to 8 October
    ],
)
def test_a_hong_kong_trade_settles_on_the_second_day_when_both_markets_are_open(house, opening, sold, eve, settled):
    fund = hong_kong_stock(house, opening)
    fund.trade(sold, "sell", 5000, "00700.HK", "400")
    fund.price(sold, "00700.HK", "400")
    fund.run(opening, settled)

    assert (fund.lines(eve)["bank"], fund.lines(settled)["bank"]) == (200000, 2000000)


def test_hong_kongs_holiday_needs_no_file_and_its_next_day_does(house):
    fund = hong_kong_stock(house, "2025-06-30")
    fund.run("2025-06-30", "2025-07-02")

    assert [row["date"] for rule in ("stale-price", "market-missing") for row in fund.findings(rule)] == [
        "2025-07-02"
    ] * 2


@pytest.mark.parametrize(
    ("kind", "market", "days"),
    [
        ("reverse_repo", "IB", 2),
        ("reverse_repo", "银行间", 2),
        ("repo", "IB", -2),
        ("reverse_repo", "SH", 4),
        ("deposit", "IB", 4),
    ],
)
def test_only_an_interbank_repo_ends_on_a_make_up_saturday(house, kind, market, days):
    fund = Fund(house)
    fund.open("2000000.00", "2025-09-30", A="2000000.00")
    fund.deal("2025-10-09", kind, "1000000", "0.0365", "2025-10-11", market=market, basis=365)
    fund.run("2025-09-30", "2025-10-13")

    assert fund.lines("2025-10-13") == {"bank": D(2000000) + 100 * days}
    assert house.one("cash", date="2025-10-10", kind=kind)["value_date"] == f"2025-10-{9 + abs(days)}"
