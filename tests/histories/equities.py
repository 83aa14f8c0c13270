"""The stocks of the synthetic market and their events, and the rights that a fund elects to use."""

import datetime as dt
from decimal import Decimal as D

from fundops.calendar import DAY, days_after
from fundops.model.rows.fund import Election
from fundops.model.rows.market import CorporateAction, Fx
from tests.histories.dice import rounded
from tests.histories.history import CALENDAR

INDEX = "000300.SH"
STOCKS = ["600001.SH", "600002.SH", "000003.SZ", "300004.SZ", "920005.BJ", "00006.HK"]
LISTED, SUSPENDED = STOCKS[0], STOCKS[1]  # the first always trades, and outlives the history
REINVESTED = "990008.OF"


def at_close(price, day):
    return {"close": price}


def elect(trader):
    dice = trader.dice
    choices = [
        ("convert", ("convertible", "exchangeable"), {"price": dice.number(8, 40)}),
        ("put", ("corporate_bond",), {"price": dice.maybe(dice.number(100, 103))}),
        ("exercise", ("warrant",), {"price": dice.number(5, 9), "ratio": dice.maybe(dice.number(0.2, 2))}),
    ]
    kind, types, fields = dice.choice(choices)
    if dice.one_in(3) and (position := trader.free(*types)) and (quantity := trader.part(position)):
        trader.add(
            Election, "ref", date=trader.date, type=kind, security=position.security, quantity=quantity, **fields
        )
    _waive_rights(trader)
    _reinvest(trader)


def _waive_rights(trader):
    """On the ex-date, or on an earlier pay date."""
    dice, close = trader.dice, trader.close
    held = {position.security: position.quantity for position in close.positions}
    for action in trader.exchange.actions:
        if action.kind != "rights" or trader.date not in (
            action.ex_date,
            min(action.pay_date or action.ex_date, action.ex_date),
        ):
            continue
        offered = held.get(action.security, 0) * action.ratio // 1
        if action.security in close.prepaid_rights:
            offered = close.prepaid_rights[action.security] // action.price
        elif trader.date < action.ex_date and action.security in trader.gone:  # today's bonus changes the offer
            continue
        if offered > 1 and dice.one_in(2):
            waived = dice.choice([offered, offered // 2])
            trader.add(
                Election, "ref", date=trader.date, type="waive_rights", security=action.security, quantity=waived
            )


def _reinvest(trader):
    """All of a dividend that is still receivable, or a part."""
    dice, nav = trader.dice, rounded(trader.exchange.price(REINVESTED), 4)
    receivable = sum(due.amount for due in trader.close.dues if (due.kind, due.subject) == ("dividend", REINVESTED))
    if receivable > 1 and dice.one_in(2):
        units = rounded(receivable / nav * dice.choice([1, 1, D("0.4")]))
        trader.add(Election, "ref", date=trader.date, type="reinvest", security=REINVESTED, quantity=units, price=nav)


def list_stocks(exchange):
    dice, first = exchange.dice, exchange.history.first
    past = [day for day in days_after(first - DAY * 70, first - DAY) if CALENDAR.is_trading(day)]
    exchange.list_security(INDEX, "index", 4000)
    exchange.quote(INDEX, at_close, past + exchange.open_days, gaps=0)
    for day in exchange.open_days:
        exchange.history.add(day, Fx(date=day, currency="USD", rate=dice.number(7.1, 7.2, 4)))
    for name in STOCKS:
        exchange.list_security(
            name, "stock", dice.number(8, 40), index=INDEX, currency="HKD" if ".HK" in name else None
        )
        _events(exchange, name)
        if name == LISTED:
            exchange.quote(name, at_close, past + exchange.open_days, gaps=0)
        elif name == SUSPENDED:
            resumes, repeats = exchange.suspension + DAY * dice.randint(3, 50), dice.one_in(2)

            def halted(price, day, resumes=resumes, repeats=repeats):
                if exchange.suspension <= day < resumes:
                    return {"close": price, "suspended": True} if repeats else {"close": D(0)}
                return {"close": price}

            exchange.quote(name, halted, gaps=0)
        else:
            exchange.quote(name, at_close)
    _restricted_lines(exchange)
    _new_listing(exchange, past[-8:])
    _distributing_fund(exchange)
    exchange.list_security("580007.SH", "warrant", 2, underlying=LISTED, maturity=exchange.near() + DAY * 5)
    exchange.quote("580007.SH", at_close, places=3)
    listing = exchange.some_day()
    exchange.list_security("688008.SH", "stock", 30, **dice.choice([{"list_date": listing}, {"tags": ("unlisted",)}]))
    exchange.quote("688008.SH", at_close, [day for day in exchange.open_days if day >= listing], gaps=0)
    exchange.list_security("600009.SH", "stock", 12)  # taken on at a stated figure, and priced later or never
    exchange.quote("600009.SH", at_close, [day for day in exchange.open_days if day > exchange.suspension + DAY * 7])


def _events(exchange, name):
    dice = exchange.dice
    for _ in range(dice.randint(0, 3)):
        day = exchange.some_day()
        bonus = dice.maybe(dice.number(0.1, 0.5, 3))
        currency = dice.choice([None, "CNY", "HKD", "HKD", "USD"]) if name.endswith(".HK") else None
        cash = dice.number(0.01, 0.06 if currency == "USD" else 0.4, 4)
        exchange.announce(name, day, cash_per_share=cash, bonus_per_share=bonus, currency=currency)
        if dice.one_in(3):
            day = dice.choice([day, exchange.some_day()])
            exchange.announce(name, day, kind="rights", ratio=dice.number(0.1, 0.3), price=dice.number(3, 6))
    if dice.one_in(4):
        exchange.announce(name, exchange.some_day(), kind="split", ratio=dice.choice([D(2), D("0.5"), D("1.37")]))
    if name != LISTED and dice.one_in(6):
        cash = dice.maybe(dice.number(0.5, 45))
        exchange.announce(
            name, exchange.some_day(), kind="merger", into=LISTED, ratio=dice.number(0.4, 2, 4), cash_per_share=cash
        )
    elif name != LISTED and dice.one_in(8):
        exchange.announce(name, exchange.some_day(), kind="redemption", cash_per_share=dice.number(1, 20))
    elif not any((action.security, action.kind) == (name, "rights") for action in exchange.actions) and dice.one_in(2):
        paid = exchange.some_day()
        ex_date, terms = CALENDAR.add_trading(paid, dice.randint(1, 5)), {"ratio": dice.number(0.1, 0.3)}
        _announce(
            exchange, security=name, kind="rights", ex_date=ex_date, pay_date=paid, price=dice.number(3, 6), **terms
        )


def _announce(exchange, **terms):
    """An action with a pay date of the caller's choice."""
    exchange.actions.append(action := CorporateAction(**terms))
    exchange.history.add(exchange.history.first, action)


def _distributing_fund(exchange):
    dice = exchange.dice
    exchange.list_security(REINVESTED, "fund", dice.number(1, 3), fund_type="bond", listing="otc", manager="合成")
    exchange.quote(REINVESTED, lambda price, day: {"nav": price}, places=4)
    for day in dice.sample(exchange.open_days[1:], 2):
        cash, paid = dice.number(0.001, 0.05, 4), CALENDAR.add_trading(day, 3)
        _announce(exchange, security=REINVESTED, ex_date=day, pay_date=paid, cash_per_share=cash)


def _new_listing(exchange, past):
    """It has too few closes for the lock-up model, until a valuer gives a discount under the listed code."""
    dice, valued = exchange.dice, exchange.some_day()
    exchange.list_security("301010.SZ", "stock", dice.number(8, 40), index=INDEX)

    def columns(price, day):
        return {"close": price, "discount": dice.number(0.05, 0.09, 4) if day >= valued and dice.one_in(2) else None}

    exchange.quote("301010.SZ", columns, past + exchange.open_days, gaps=0)
    end = exchange.history.last + DAY * dice.randint(1, 150)
    exchange.list_security("301010L1.SZ", "stock", exchange.price("301010.SZ"), underlying="301010.SZ", lockup_end=end)


def _restricted_lines(exchange):
    dice, level = exchange.dice, exchange.levels[LISTED]
    end, dividend_yield = exchange.near() + DAY * dice.choice([0, 40, 180]), dice.maybe(dice.number(0, 0.04, 4))
    exchange.list_security(
        "600001L1.SH", "stock", level, underlying=LISTED, lockup_end=end, dividend_yield=dividend_yield
    )
    given = dice.sample(exchange.open_days, 2)
    exchange.quote("600001L1.SH", lambda *_: {"discount": dice.number(0, 0.2, 4)}, given, gaps=0)
    exchange.announce("600001L1.SH", CALENDAR.add_trading(end, 2), kind="merger", into=LISTED)
    exchange.list_security("600002N.SH", "stock", exchange.levels[SUSPENDED], underlying=SUSPENDED)
    exchange.ends["600002N.SH"] = exchange.ends.get(SUSPENDED, dt.date.max)
