import datetime as dt
from decimal import Decimal

import pytest

from fundops.demo import story, universe
from fundops.demo.house import Supplier, build
from fundops.home import Home
from tests.support import House

FIRST, LAST = story.DAYS[0], story.DAYS[-1]


@pytest.fixture(scope="module")
def closed(tmp_path_factory):
    house = House(tmp_path_factory.mktemp("demo"), taxes=True, expect=["prices", "trades", "confirmations"])
    build(house.path)
    house.run(FIRST, LAST)
    return house


def files(home):
    return {path: home.inbox.read(path) for path in home.inbox.sizes()}


def test_every_fund_is_published_over_the_holiday(closed):
    assert {row["fund"] for row in closed.show("nav", date="2025-10-10")} == set(closed.home.funds)
    assert {row["fund"] for row in closed.show("nav", date="2025-10-03")} == {"yinhua-money"}


def test_its_only_problems_are_one_passive_breach_and_one_reconciliation_break(closed):
    troubled = [row for row in closed.show("limits") if row["status"] not in ("ok", "warning")]
    # The tenth trading day after Thursday 9 October is the 23rd.
    assert {(row["subject"], row["status"], row["cause"], row["since"], row["cure_by"]) for row in troubled} == {
        (universe.RALLYING, "breach", "passive", "2025-10-09", "2025-10-23")
    }
    # September's reports fall due within these days, and the close rightly reminds people of them.
    alerts = [row for row in closed.show("findings", severity="alert") if row["rule"] != "deadline-near"]
    assert {(row["fund"], row["rule"]) for row in alerts} == {
        (story.RALLY_FUND, "limit-breach"),
        (story.BREAK_FUND, "reconciliation-break"),
    }


def test_septembers_fee_and_a_distribution_are_paid(closed):
    fee = closed.one("payments", fund="quant-hybrid", kind="management")
    assert (fee["pay_date"], fee["amount"]) == ("2025-10-13", "10520.55")  # 30 September: 320,000,000 x 1.2% / 365
    ex = closed.one("nav", fund="quant-hybrid", date="2025-10-10")
    assert Decimal(ex["cumulative_nav"]) - Decimal(ex["nav"]) == story.DISTRIBUTION
    assert closed.show("payments", fund="quant-hybrid", kind="distribution")


def test_a_seed_gives_the_same_files_at_once_or_day_by_day(tmp_path):
    days = [dt.date(2024, 6, 27), dt.date(2024, 6, 28), dt.date(2024, 6, 30), dt.date(2024, 7, 1)]
    home = Home.create(tmp_path / "daily", with_examples=True)
    supplier = Supplier(home, 7, days[0])
    for day in days:
        supplier.deliver(day)
    assert home.inbox.subfolders() == ["2024-06-27", "2024-06-28", "2024-07-01"]
    assert files(home) == files(build(tmp_path / "once", days, seed=7))
    assert files(home) != files(build(tmp_path / "other", days, seed=8))


def test_the_demo_refuses_a_home_that_is_in_use(house):
    assert "is not a demo" in house.fundops("demo", status=2).stderr
    assert house.home.inbox.sizes() == {}
