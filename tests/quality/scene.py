"""A fund and a market in memory, with no books: the checks need only what was held, and at what price."""

import datetime as dt
from collections import defaultdict
from decimal import Decimal

import msgspec

from fundops.calendar import load_calendar
from fundops.model.close import ClassNav, Close, Position
from fundops.model.inputs import FundDay
from fundops.model.market import Market
from fundops.model.rows.market import CorporateAction, Price, Security
from fundops.model.tolerances import Tolerances
from fundops.quality.checks import check_fund
from fundops.terms.load import examples, parse_terms

CALENDAR = load_calendar()
TERMS = parse_terms("quant-hybrid", examples()["quant-hybrid"])
MON, TUE, WED = (dt.date(2025, 6, n) for n in (9, 10, 11))
ZERO = Decimal(0)


def row(kind, /, **fields):
    return msgspec.convert({"file": f"{WED}/{kind.feed}.csv", "row": 2} | fields, kind, strict=False)


def close(date, positions=(), classes=(), **fields):
    empty = dict.fromkeys(("deals", "dues", "fees", "fee_payments", "journal"), ())
    sums = dict.fromkeys(("total_assets", "liabilities", "net_assets", "bank", "futures_account"), Decimal(10**6))
    common = {"fund": TERMS.id, "date": date, "positions": list(positions), "classes": list(classes)}
    return Close(**common, **empty, **sums, balances={}, lines={}, **fields)


def nav(value, **fields):
    return ClassNav("A", Decimal(value) * 1000, Decimal(1000), Decimal(value), Decimal(value), **fields)


class Scene:
    """By default the fund was last valued on Tuesday, and Wednesday is checked."""

    def __init__(self):
        self.master, self.held, self.fund_rows, self.decisions = {}, {}, defaultdict(list), []
        self.market_rows = defaultdict(lambda: defaultdict(list))
        self.navs = {}

    def dates(self, feed):
        return sorted(self.market_rows[feed])

    def dated(self, feed, date):
        return self.market_rows[feed].get(date, [])

    def standing(self, feed):
        return list(self.master.values()) if feed == "securities" else self.fund_rows[feed]

    def add(self, kind, /, **fields):
        if "fund" in kind.__struct_fields__:
            self.fund_rows[kind.feed].append(row(kind, **{"fund": TERMS.id} | fields))
        elif kind.standing:
            self.fund_rows[kind.feed].append(row(kind, **fields))
        else:
            self.market_rows[kind.feed][fields[kind.dated_by]].append(row(kind, **fields))
        return self

    def know(self, code, type="stock", **fields):
        self.master[code] = row(Security, security=code, name=code, type=type, **fields)
        return self

    def quote(self, code, date=WED, **fields):
        return self.add(Price, security=code, date=date, **fields)

    def hold(self, code, last, on=TUE, field="close", method="close", **security):
        self.held[code] = Position(code, Decimal(100), ZERO, Decimal(last), on, ZERO, ZERO, method)
        return self.know(code, **security).quote(code, on, **{field: last})

    def action(self, code, ex_date=WED, **fields):
        return self.add(CorporateAction, security=code, ex_date=ex_date, **fields)

    def day(self, date=WED):
        previous = CALENDAR.add_trading(date, -1)
        day = FundDay(TERMS, date, previous, CALENDAR, Market(date, self), self.fund_rows, self.decisions)
        return day, close(previous, self.held.values())

    def findings(self, date=WED, **tolerances):
        return check_fund(*self.day(date), lambda day, _: self.navs.get(day, []), Tolerances(**tolerances))

    def verdict(self, date=WED, **tolerances):
        return ", ".join(f"{finding.severity} {finding.rule}" for finding in self.findings(date, **tolerances))
