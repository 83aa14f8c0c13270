"""Rows that come early, late, or twice."""

import datetime as dt
from decimal import Decimal
from unittest import mock

from fundops.engine import market
from fundops.store import snapshots
from tests.two_funds import (
    FIRST,
    HYBRID,
    INDEX,
    MON,
    OPENING,
    SECOND,
    TRADES,
    TUE,
    WED,
    hybrid_fees,
    net_assets,
    opened,
    published,
    quote,
)

BUY = f"{TRADES}T1,{HYBRID},{TUE},{FIRST},buy,100,10.00"
DIVIDEND = f"security,ex_date,cash_per_share\n{FIRST},{TUE},0.10"


def quantity(house, day):
    return house.one("positions", fund=HYBRID, date=day, security=FIRST)["quantity"]


def test_a_trade_sent_again_the_next_day_is_booked_once(house):
    opened(house, TUE, WED)
    house.put(TUE, trades=BUY)
    house.put(WED, trades=BUY)
    house.run(MON, WED)

    assert quantity(house, WED) == "100100"


def test_an_id_used_on_an_earlier_day_holds(house):
    opened(house, TUE, WED)
    house.put(TUE, trades=BUY)
    house.put(WED, trades=BUY.replace(TUE, WED))

    said = house.run(MON, WED, status=1).stderr
    assert f"{TUE}/trades.csv row 2" in said
    assert f"{WED}/trades.csv, row 2" in said


def test_a_new_trade_for_a_closed_day_holds_until_it_is_moved(house):
    opened(house, TUE, WED).put(WED, trades=BUY)
    assert f"inbox/{TUE}" in house.run(MON, WED, status=1).stderr

    (house.path / "inbox" / WED / "trades.csv").rename(house.path / "inbox" / TUE / "trades.csv")
    house.fundops("correct", TUE, "--reason", "a late trade")
    assert (quantity(house, TUE), quantity(house, WED)) == ("100100", "100100")


def test_a_trade_that_comes_early_waits_for_its_date(house):
    opened(house, TUE).put(MON, trades=BUY)
    house.run(MON, TUE)

    assert (quantity(house, MON), quantity(house, TUE)) == ("100000", "100100")


def test_a_row_for_a_shut_30_june_comes_with_the_next_trading_day(house):
    opened(house, "2024-07-01", opening="2024-06-28")
    house.put("2024-07-01", cash=f"ref,fund,date,type,amount\nC1,{HYBRID},2024-06-30,income,500.00")
    house.run("2024-06-28", "2024-07-01")

    assert house.one("trial-balance", fund=HYBRID, date="2024-07-01", account="1002.current")["debit"] == "1000500.00"


def test_a_dividend_that_comes_after_its_ex_date_holds_the_funds_that_earned_it(house):
    opened(house, TUE, WED).put(WED, corporate_actions=DIVIDEND)
    house.run(MON, WED, status=1)

    assert f"went ex on {TUE}" in house.one("holds", fund=HYBRID)["reason"]
    assert WED in published(house, INDEX)


def test_a_dividend_sent_every_day_is_earned_once(house):
    for day in (MON, TUE, WED):
        house.put(day, corporate_actions=DIVIDEND)
    opened(house, TUE, WED).run(MON, WED)

    tuesday = 3_010_000 - hybrid_fees(Decimal(3_000_000))
    assert net_assets(house, WED) == tuesday - hybrid_fees(tuesday)


def test_a_late_price_serves_later_days_only_and_says_so(house):
    quote(opened(house), TUE, first="")
    quote(house, WED, first="")
    house.put(WED, {"prices_late.csv": f"security,date,close\n{FIRST},{TUE},10.40"})
    house.run(MON, WED)
    house.run(TUE)

    assert [row["price"] for row in house.show("positions", fund=HYBRID, security=FIRST)] == ["10.00", "10.00", "10.40"]
    # 40,000 is over 0.25% of 3,000,000
    assert {row["severity"] for row in house.show("findings", rule="late-price")} == {"warning", "alert"}


def test_a_second_opening_holds_unless_it_is_the_first_again(house):
    opened(house, TUE, WED).put(TUE, opening=OPENING)
    house.put(WED, opening=OPENING.replace("3000000.00,", "2000000.00,"))
    house.run(MON, WED, status=1)

    assert list(published(house)) == [MON, TUE]
    assert f"already opened on {MON}" in house.one("holds")["reason"]


def test_a_late_statement_that_differs_alerts(house):
    statement = f"fund,date,class,net_assets,shares,nav\n{HYBRID},{MON},A,3003000.00,3000000.00,1.0010"
    opened(house, TUE).put(TUE, statement=statement)

    assert "1.0010" in house.run(MON, TUE).stderr


def test_a_security_restated_in_part_keeps_its_other_columns(house):
    opened(house, TUE)
    house.put(MON, securities=f"security,name,type,issuer\n{FIRST},甲,stock,甲集团\n{SECOND},乙,stock,乙集团")
    house.put(TUE, securities=f"security,name,type\n{FIRST},ST甲,stock")
    house.run(MON, TUE)

    assert {row["subject"] for row in house.show("limits", fund=HYBRID, date=TUE, limit="issuer")} == {
        "甲集团",
        "乙集团",
    }


def test_a_snapshot_of_the_securities_follows_a_correction_of_an_earlier_file(house):
    def listed(day, issuer):
        house.put(day, securities=f"security,name,type,issuer\n{FIRST},甲,stock,{issuer}\n{SECOND},乙,stock,乙")

    def issuers(day):
        return {row["subject"] for row in house.show("limits", fund=HYBRID, date=day, limit="issuer")}

    days = house.home.calendar.valuation_days(dt.date.fromisoformat(TUE), dt.date(2025, 6, 13))
    opened(house, *days)
    listed(MON, "甲")
    for day in days:
        house.put(day, securities=f"security,name,type\n{SECOND},乙{day},stock")
    with mock.patch.multiple(market, _SNAPSHOT_AFTER=2, _SNAPSHOT_BEHIND=dt.timedelta(days=1)):
        house.run(MON, days[-1])
        with house.store() as store, store.read() as db:
            assert snapshots.load(db, "securities", "manager", days[-1])[0] > days[0]
        assert issuers(days[-1]) == {"甲", "乙"}

        listed(MON, "丙")
        house.fundops("correct", MON, "--reason", "another issuer")
    assert issuers(days[-1]) == {"丙", "乙"}
