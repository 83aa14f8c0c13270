"""A fund with terms drawn by chance, opened mid-life with all that it may carry."""

from decimal import Decimal as D
from typing import get_args

from msgspec.structs import replace

from fundops.calendar import DAY
from fundops.custodian.book import calculate_closes
from fundops.model.rows.fund import Opening
from fundops.terms.accounting import Distributions, OtherFee, ShareClass, Tool, Yearly
from fundops.terms.dated import Cited, Rate
from fundops.terms.instruments import BONDS, FUTURES
from fundops.terms.load import examples, parse_terms
from fundops.valuation.bonds import bond_of
from tests.histories.dice import rounded
from tests.histories.equities import LISTED
from tests.histories.history import CALENDAR

EXAMPLES = {fund: parse_terms(fund, data) for fund, data in examples().items()}
NEW_CLASS = "E"
OTHER_FEES = {
    "index_licence": OtherFee(title="指数使用费", rates=(Rate(rate=D("0.0002")),), payee="manager"),
    "advisory": OtherFee(
        title="投资顾问费", rates=(Rate(rate=D("0.001")),), payee="manager", classes=("A", NEW_CLASS), account="6408"
    ),
}


def draw_terms(fund, exchange):
    dice, terms = exchange.dice, EXAMPLES[fund]

    def rates(low, high):
        changed = Rate(start=exchange.near(), rate=dice.number(low, high, 4))
        return (Rate(rate=dice.number(low, high, 4)), changed)[: dice.randint(0, 2)]

    classes = {
        name: replace(share_class, keeps_back=dice.maybe(Cited())) for name, share_class in terms.classes.items()
    }
    classes[NEW_CLASS] = ShareClass(code="999999", sales_service=rates(0.001, 0.004))
    audit = (Yearly(amount=dice.number(1e4, 2e5)), Yearly(start=exchange.near(), amount=dice.number(0, 2e5)))
    fees = replace(
        terms.fees,
        management=(*terms.fees.management, *rates(0.001, 0.015)[1:]),
        paid=dice.choice(["automatically", "automatically", "when_reported"]),
        pay_day=dice.randint(1, 5),
        expenses=dice.maybe({"audit": audit, "disclosure": audit[:1]}) or {},
        other=OTHER_FEES,
    )
    valuation = replace(
        terms.valuation,
        bond_price=dice.choice(["full", "clean"]),
        full_price_less=dice.choice(["interest", "interest_after_tax"]),
        exchangeable_price=dice.choice(["close", "valuer"]),
        current_account=rates(0.001, 0.007),
        clearing_accounts=rates(0.005, 0.016),
    )
    tools = dict.fromkeys(get_args(Tool), Cited())
    return replace(terms, classes=classes, fees=fees, valuation=valuation, tools=tools, distributions=Distributions())


def open_fund(terms, exchange, universe):
    history, dice = exchange.history, exchange.dice
    rows = [
        ("bank", "", {"amount": dice.number(3e8, 9e8)}),
        *_positions(terms, exchange, universe),
        *_balances(terms, exchange),
    ]
    history.add(history.first, *(Opening(fund=terms.id, item=item, id=name, **more) for item, name, more in rows))
    # The classes must add up to what the fund carries. One book gives the total, and the other has to agree.
    custodian_closes, held = calculate_closes(
        [day for day in history.on(history.first, {}) if day.fund == terms.id], {}, {}
    )
    if held:
        raise held[terms.id]
    valued = custodian_closes[terms.id]
    left = sum(valued.lines.values()) + sum(row.market_value + row.interest for row in valued.holdings)
    names = [name for name in terms.classes if name != NEW_CLASS]
    for name in names:
        amount = left if name == names[-1] else rounded(left * dice.number(0.2, 0.8))
        left -= amount
        shares = amount if terms.valuation.daily_income else rounded(amount / dice.number(1.1, 2, 4))
        rows = [("class", {"quantity": shares, "amount": amount})]
        if terms.valuation.daily_income:
            days = [history.first - DAY * back for back in range(dice.choice([0, 3, 6]))]
            rows += [("income_per_10k", {"date": day, "amount": dice.number(0.2, 0.6, 4)}) for day in days]
        elif dice.one_in(2):
            rows += [
                ("distributed", {"amount": dice.number(0, 0.5, 3)}),
                ("realised", {"amount": rounded(amount / 20)}),
            ]
        history.add(history.first, *(Opening(fund=terms.id, item=item, id=name, **more) for item, more in rows))


def _positions(terms, exchange, universe):
    dice, first = exchange.dice, exchange.history.first
    listed = exchange.history.market(first).securities
    for name in universe:
        security, price = listed[name], exchange.price(name)
        if dice.one_in(3) or not exchange.is_live(name, first):
            continue
        if security.type in FUTURES:
            yield "position", name, {"quantity": D(dice.choice([-7, 3, 11]))}
            continue
        quantity = dice.number(1e5, 5e6) if name.endswith(".OF") else D(dice.randint(1000, 90000))
        row = {"quantity": quantity, "amount": rounded(quantity * price * dice.number(0.995, 1.005, 4))}
        if security.type == "stock":
            row["date"] = dice.maybe(first - DAY * dice.choice([3, 25, 200, 360, 500]))
        stated = not terms.valuation.daily_income and security.fund_type != "money" and dice.one_in(8)
        if stated or name == "600009.SH":
            row |= dice.choice(
                [
                    {"price": price},
                    {"value": row["amount"] + 1},
                    {"price": price, "value": rounded(quantity * price) + 1},
                ]
            )
            if security.type in BONDS:
                bond = bond_of(exchange.history.market(first), security)
                row["interest"] = dice.maybe(rounded(quantity * (bond.accrued(first) or D("0.3"))) + 1)
        yield "position", name, row
        if name == LISTED and dice.one_in(3):
            loan = {"security": name, "quantity": quantity // 10, "amount": rounded(row["amount"] / 10)}
            yield "lending", "old lending", loan | _term(exchange)


def _term(exchange):
    start = exchange.history.first - DAY * exchange.dice.randint(0, 40)
    return {"date": start, "maturity": exchange.near(), "rate": exchange.dice.number(0.01, 0.03, 4)}


def _balances(terms, exchange):
    dice, first = exchange.dice, exchange.history.first
    plain = (
        "reserve margin futures_account bank_interest reserve_interest other_assets commission taxes accrued_expenses"
    )
    rows = [(item, "", {}) for item in [*plain.split(), "other_liabilities", "taxable_gains"]]
    months = [None, first - DAY * 31]
    rows += [(item, "", {"date": dice.choice(months)}) for item in ("management_fee", "custody_fee")]
    rows += [(item, "A", {}) for item in ("sales_service_fee", "kept_back")]
    dues = {"settlement": "SH", "dividends": "600001.SH", "coupons": "019001.SH", "subscriptions": "A"}
    for item, subject in (dues | {"redemptions": "A", "distributions": "A"}).items():
        rows.append((item, subject, {"date": dice.maybe(CALENDAR.add_trading(first, dice.randint(1, 4)))}))
    rows = [(item, name, more | {"amount": dice.number(100, 9e5)}) for item, name, more in rows]
    rows += [
        (item, f"old {item}", _deal(exchange, item)) for item in ("deposits", "reverse_repo", "repo", "margin_loan")
    ]
    return [row for row in rows if dice.one_in(2)]


def _deal(exchange, item):
    """With its terms or as a plain figure. Interest that is stated is within a yuan of what the terms give."""
    dice, amount, term = exchange.dice, exchange.dice.number(100, 9e5), _term(exchange)
    days, basis = (exchange.history.first - term["date"]).days + 1, 365 if item.endswith("repo") else 360
    interest = rounded(amount * term["rate"] * days / basis) + dice.number(0, 1)
    return (dice.maybe(term) or {}) | {"amount": amount, "interest": dice.maybe(interest)}
