"""A fault planted in one book alone holds the fund, and the break names the line. Each runs through `fundops run`."""

from decimal import Decimal as D

import pytest

from fundops.books import deals as managers_deals
from fundops.books import trades as managers_trades
from fundops.custodian import charges, deals, trades
from fundops.custodian.pricing import coupons
from fundops.fees import accrual
from fundops.valuation.bonds import Bond

FUND, OPENING, DAY = "quant-hybrid", "2025-06-09", "2025-06-10"


@pytest.fixture
def house(house):
    house.put(
        OPENING,
        securities="""
            security,name,type,coupon_rate,frequency,interest_start,maturity
            600000.SH,合成股票,stock,,,,
            019001.SH,合成国债,government_bond,0.0365,1,2025-06-01,2030-06-01
        """,
        prices=f"security,date,close,clean_price\n600000.SH,{OPENING},10.00,\n019001.SH,{OPENING},,100",
        # The bond has accrued 3.65 x 9 / 365 = 0.09 on each of 100,000 units.
        opening=f"""
            fund,item,id,quantity,amount
            {FUND},bank,,,20000000
            {FUND},position,600000.SH,7000000,70000000
            {FUND},position,019001.SH,100000,10000000
            {FUND},class,A,100000000,100009000
        """,
    )
    house.put(
        DAY,
        prices=f"security,date,close,clean_price\n600000.SH,{DAY},10.10,\n019001.SH,{DAY},,100",
        trades=f"trade_id,fund,date,security,side,quantity,price\n1,{FUND},{DAY},600000.SH,buy,100000,10.05",
        deals=f"""
            deal_id,fund,date,type,counterparty,principal,rate,maturity
            1,{FUND},{DAY},deposit,合成银行,9000000,0.02,2025-07-10
        """,
    )
    house.run(OPENING)
    return house


def after(owner, name, spoil):
    """The function as it was, with its result spoilt."""
    real = getattr(owner, name)
    return lambda patch: patch.setattr(owner, name, lambda *given: spoil(real(*given)))


def a_fee_too_high(patch, real=charges.owe):
    patch.setattr(charges, "owe", lambda account, date, fee, name, amount: real(account, date, fee, name, amount + 500))


def trades_forgotten(patch):
    patch.setattr(trades, "_buy_or_sell", lambda *given: None)


FAULTS = {
    "manager: a year of 360 days": (after(accrual, "days_in_year", lambda days: 360), "management_fee"),
    "manager: a bond accrues a day too few": (after(Bond, "accrued", lambda x: x - D("0.01")), "019001.SH interest"),
    "manager: a deposit earns double": (after(managers_deals, "interest_through", lambda x: 2 * x), "deposits"),
    "manager: a trade costs 5 yuan more": (
        after(managers_trades, "_consideration", lambda both: (both[0] + 5, both[1])),
        "settlement",
    ),
    "custodian: each fee is 5 yuan too high": (a_fee_too_high, "custody_fee"),
    "custodian: a bond accrues a day too few": (
        after(coupons, "accrued", lambda x: x - D("0.01")),
        "019001.SH interest",
    ),
    "custodian: a deposit earns double": (after(deals, "interest", lambda x: 2 * x), "deposits"),
    "custodian: trades are forgotten": (trades_forgotten, "600000.SH"),
}


@pytest.mark.parametrize(("plant", "line"), FAULTS.values(), ids=FAULTS)
def test_a_fault_in_one_book_is_caught(house, monkeypatch, plant, line):
    with monkeypatch.context() as patch:
        plant(patch)
        house.run(DAY, status=1)
    assert house.show("nav", date=DAY) == []
    difference = house.one("breaks", line=line)
    assert D(difference["manager"]) != D(difference["custodian"])
    assert difference["severity"] == "error"


def test_without_a_fault_the_same_day_is_published(house):
    house.run(DAY)
    assert house.show("breaks") == []
    gains = 7_000_000 * D("0.10") + 100_000 * D("0.05") + 100_000 * D("0.01") + 9_000_000 * D("0.02") / 360
    fees = D("3287.97") + D("547.99")  # 100,009,000 x 1.2% / 365, and x 0.2% / 365
    assert D(house.one("nav", date=DAY)["net_assets"]) == 100_009_000 + gains - fees
