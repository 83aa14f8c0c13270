"""A fund of 200,000,000 with one event of each kind on Wednesday 11 June 2025. All of it is synthetic."""

import datetime as dt
from decimal import Decimal as D

from msgspec.structs import replace

from fundops.model.decisions.books import Compensation
from fundops.model.rows.fund import CashMovement, Confirmation, Deal, Election, Opening, Trade
from fundops.model.rows.market import CorporateAction, Fx, Price, Security
from fundops.terms.dated import Rate
from tests.histories.history import History
from tests.histories.small import MONDAY, TERMS, TUESDAY, WEDNESDAY

FUND = replace(TERMS, valuation=replace(TERMS.valuation, bond_price="clean", current_account=(Rate(rate=D("0.0036")),)))
STOCK, PAYER, HONG_KONG, SPLITS = "600001.SH", "600002.SH", "00003.HK", "600004.SH"
COUPON, MATURES, PUT, CONVERTS, FUTURE = "250005.IB", "250006.IB", "250007.IB", "113008.SH", "IF2509.CFE"
MONEY_FUND = "990009.OF"
FRIDAY = dt.date(2025, 6, 13)


def _bond(code, start, maturity, kind="policy_bond", **more):
    terms = {"coupon_rate": D("0.0365"), "frequency": 1, "interest_start": start, "maturity": maturity}
    return Security(security=code, name=code, type=kind, **terms, **more)


SECURITIES = {
    **{code: Security(security=code, name=code, type="stock") for code in (STOCK, PAYER, HONG_KONG, SPLITS)},
    COUPON: _bond(COUPON, dt.date(2024, 6, 11), dt.date(2027, 6, 11)),
    MATURES: _bond(MATURES, dt.date(2024, 6, 11), WEDNESDAY),
    PUT: _bond(PUT, dt.date(2025, 6, 1), dt.date(2028, 6, 1)),
    CONVERTS: _bond(CONVERTS, dt.date(2025, 6, 1), dt.date(2028, 6, 1), "convertible", underlying=STOCK),
    FUTURE: Security(security=FUTURE, name=FUTURE, type="index_future", multiplier=D(300)),
    MONEY_FUND: Security(security=MONEY_FUND, name=MONEY_FUND, type="fund", fund_type="money", listing="otc"),
}
HELD = {  # quantity, price, column, and the worth with interest on Monday: 3.65 a year is 0.01 a day
    STOCK: (1_000_000, "10", "close", 10_000_000),
    PAYER: (1_000_000, "10", "close", 10_000_000),
    HONG_KONG: (1_000_000, "10", "close", 9_000_000),
    SPLITS: (1_000_000, "10", "close", 10_000_000),
    COUPON: (100_000, "100", "clean_price", 10_364_000),
    MATURES: (100_000, "100", "clean_price", 10_364_000),
    PUT: (100_000, "100", "clean_price", 10_009_000),
    CONVERTS: (10_000, "100", "close", 1_000_000),
    FUTURE: (10, "4000", "settle", 0),
    MONEY_FUND: (10_000_000, "0", "income_per_10k", 10_000_000),
}
BALANCES = {"reserve": 1_000_000, "futures_account": 5_000_000, "commission": -800_000}
DEPOSITS = {"long": (72_000_000, dt.date(2025, 12, 9)), "ended": (18_000_000, dt.date(2025, 9, 9))}  # at 10%


def events():
    """Wednesday's rows, by name."""
    day = {"fund": FUND.id, "date": WEDNESDAY}
    dealt = {"fund": FUND.id, "share_class": "A", "trade_date": TUESDAY, "confirm_date": WEDNESDAY}
    return {
        "close": Price(security=STOCK, date=WEDNESDAY, close=D("10.50")),
        "ex close": Price(security=PAYER, date=WEDNESDAY, close=D("9.50")),
        "split close": Price(security=SPLITS, date=WEDNESDAY, close=D(5)),
        "settle": Price(security=FUTURE, date=WEDNESDAY, settle=D(4020)),
        "income per 10k": Price(security=MONEY_FUND, date=WEDNESDAY, income_per_10k=D("0.5")),
        "fx": Fx(date=WEDNESDAY, currency="HKD", rate=D("0.91")),
        "dividend": CorporateAction(security=PAYER, ex_date=WEDNESDAY, cash_per_share=D("0.50")),
        "bonus": CorporateAction(security=SPLITS, ex_date=WEDNESDAY, bonus_per_share=D(1)),
        "buy": Trade(trade_id="1", security=STOCK, side="buy", quantity=D(100_000), price=D("10.20"), **day),
        "sale": Trade(
            trade_id="2", security=PAYER, side="sell", quantity=D(200_000), price=D("9.50"), fees=D(20_000), **day
        ),
        "put": Election(ref="1", type="put", security=PUT, quantity=D(50_000), price=D("100.10"), **day),
        "conversion": Election(ref="2", type="convert", security=CONVERTS, quantity=D(10_000), price=D(10), **day),
        "repo": Deal(
            deal_id="repo", type="repo", counterparty="合成银行", principal=D(73_000_000), rate=D("0.06"),
            maturity=dt.date(2025, 6, 18), **day,
        ),
        "early end": CashMovement(ref="1", type="deal_end", subject="ended", amount=D(18_010_000), **day),
        "payment": CashMovement(ref="2", type="payment", subject="commission", amount=D(800_000), **day),
        "expense": CashMovement(ref="3", type="expense", amount=D(50_000), **day),
        "transfer": CashMovement(ref="4", type="to_reserve", amount=D(300_000), **day),
        "subscription": Confirmation(serial="1", type="subscribe", shares=D(3_000_000), amount=D(3_000_000), **dealt),
        "redemption": Confirmation(
            serial="2", type="redeem", shares=D(2_000_000), amount=D(2_000_000), fee_to_fund=D(30_000), **dealt
        ),
        "compensation": Compensation(by="Li", reason="a NAV error", to_fund=D(40_000), pay_date=FRIDAY, **day),
    }  # fmt: skip


def history(wednesday, terms=FUND):
    story = History([terms], MONDAY, WEDNESDAY)
    story.add(MONDAY, *SECURITIES.values(), Fx(date=MONDAY, currency="HKD", rate=D("0.90")))
    rows = [{"item": item, "amount": D(abs(amount))} for item, amount in BALANCES.items()]
    bank = 200_000_000 - sum(BALANCES.values())
    for code, (quantity, price, column, worth) in HELD.items():
        story.add(MONDAY, *(Price(security=code, date=day, **{column: D(price)}) for day in (MONDAY, TUESDAY)))
        rows.append({"item": "position", "id": code, "quantity": D(quantity), "amount": D(worth)})
        bank -= worth
    for name, (principal, maturity) in DEPOSITS.items():
        term = {"date": MONDAY, "maturity": maturity, "rate": D("0.10")}
        rows.append({"item": "deposits", "id": name, "amount": D(principal), **term})
        bank -= principal + principal // 3600
    rows += [{"item": "bank", "amount": D(bank)}]
    rows += [{"item": "class", "id": "A", "quantity": D(200_000_000), "amount": D(200_000_000)}]
    story.add(MONDAY, *(Opening(fund=terms.id, **row) for row in rows))
    story.add(WEDNESDAY, *(row for row in wednesday.values() if not isinstance(row, Compensation)))
    story.decisions += [row for row in wednesday.values() if isinstance(row, Compensation)]
    return story
