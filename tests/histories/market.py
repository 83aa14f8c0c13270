"""A synthetic market with every kind of security, gaps and late prices, and every kind of event."""

import datetime as dt
from decimal import Decimal as D

from msgspec.structs import replace

from fundops.calendar import DAY
from fundops.model.reference_prices import adjust
from fundops.model.rows.market import CorporateAction, Fx, Price, Schedule, Security
from tests.histories.dice import rounded
from tests.histories.equities import LISTED, at_close, list_stocks
from tests.histories.history import CALENDAR


class Exchange:
    """Writes the market's rows into a history, and remembers the prices for those who trade on them."""

    def __init__(self, history, dice):
        self.history, self.dice = history, dice
        self.open_days = [day for day in history.dates() if CALENDAR.is_trading(day)]
        self.securities, self.levels, self.ends, self.actions = {}, {}, {}, []
        self.suspension = self.some_day()
        list_stocks(self)
        self._bonds()
        self._funds()
        self._futures()
        for day in self.open_days:
            history.add(day, Fx(date=day, currency="HKD", rate=dice.number(0.9, 0.93, 5)))

    def some_day(self):
        """A trading day after the opening."""
        return self.dice.choice(self.open_days[1:])

    def near(self):
        """Any calendar day after the opening."""
        return self.dice.choice(self.history.dates()[1:])

    def price(self, name):
        return self.levels[name]

    def is_live(self, name, day):
        return day < self.ends.get(name, dt.date.max)

    def is_quoted(self, name, day):
        return name in self.history.market(day).prices(day)

    def list_security(self, name, kind, level, **terms):
        self.securities[name] = Security(security=name, name=f"合成{name}", type=kind, **terms)
        self.levels[name] = D(level)
        self.history.add(self.history.first, self.securities[name])
        if terms.get("maturity"):
            self.ends[name] = terms["maturity"]

    def quote(self, name, columns, days=None, gaps=8, places=2):
        """A price on each day, in the columns that `columns(price, day)` gives. One in `gaps` is absent or late."""
        dice, first, price = self.dice, self.history.first, self.levels[name]
        for day in self.open_days if days is None else days:
            if self.securities[name].type == "stock":
                acted = [action for action in self.actions if (action.security, action.ex_date) == (name, day)]
                price = adjust(price, acted)
            price = rounded(price * (1 + dice.number(-0.004, 0.004, 5)), places)
            arrives = max(day, first)
            if gaps and day > first and dice.one_in(gaps):
                arrives = dice.choice([dt.date.max, day + DAY * dice.randint(1, 5)])
            self.history.add(arrives, Price(security=name, date=day, **columns(price, day)))

    def announce(self, name, ex_date, **terms):
        pay_date = self.dice.maybe(ex_date + DAY * self.dice.randint(0, 6))
        action = CorporateAction(security=name, ex_date=ex_date, pay_date=pay_date, **terms)
        if not any(
            (other.security, other.ex_date, other.kind) == (name, ex_date, action.kind) for other in self.actions
        ):
            self.actions.append(action)
            self.history.add(self.history.first, action)
        if action.kind in ("merger", "redemption"):
            self.ends[name] = min(ex_date, self.ends.get(name, ex_date))

    def _bond(self, name, kind, frequency, years_left, **terms):
        """Something falls due within the history: a coupon, or with no years left, the principal too."""
        due = self.near()
        due = due.replace(day=28) + DAY * 4 if (due.month, due.day) == (2, 29) else due
        maturity = due.replace(year=due.year + years_left) - DAY * self.dice.choice([0, 0, 0, 1, 9])
        terms = {"coupon_rate": self.dice.number(0.01, 0.06, 4), "frequency": frequency} | terms
        start, maturity = due.replace(year=due.year - 2), max(maturity, self.history.first + DAY)
        self.list_security(name, kind, self.dice.number(99, 102), interest_start=start, maturity=maturity, **terms)
        return due

    def _valued(self, price, day):
        both = {"clean_price": price, "full_price": price + self.dice.number(0, 0.3, 4)}
        return self.dice.choice([both, both, {"clean_price": price}, {"full_price": both["full_price"]}])

    def _bonds(self):
        dice, first = self.dice, self.history.first
        self._bond("019001.SH", dice.choice(["government_bond", "local_government_bond"]), 2, dice.randint(0, 3))
        due = self._bond(
            "240002.IB", dice.choice(["policy_bond", "financial_bond"]), dice.choice([1, 4, 12]), dice.randint(0, 1)
        )
        if dice.one_in(2):  # a vendor gives the new period's rate in the bond's own row
            self.securities["240002.IB"] = replace(self.securities["240002.IB"], coupon_rate=dice.number(0.01, 0.06, 4))
            self.history.add(due, self.securities["240002.IB"])
        self._bond("012003.IB", "corporate_bond", 0, 0, tags=dice.choice([(), ("tax_exempt",)]))
        due = self._bond("188004.SH", "corporate_bond", 1, 2)  # steps up, and repays in instalments
        step = Schedule(security="188004.SH", date=due, coupon_rate=D("0.07"), repayment=dice.number(0.5, 3))
        self.history.add(first, step)
        due = self._bond("189005.IB", "abs", 4, 1)  # floats: its fixing is known only on the day
        self.history.add(due, Schedule(security="189005.IB", date=due, coupon_rate=dice.number(0.01, 0.06, 4)))
        self.history.add(first, Schedule(security="189005.IB", date=due + DAY * 3, repayment=D("1.25")))
        for name in ("019001.SH", "240002.IB", "012003.IB", "188004.SH", "189005.IB"):
            self.quote(name, self._valued, places=4)
        for name, kind, maturity in (
            ("112006.IB", "ncd", self.near()),
            ("010007.IB", "central_bank_bill", first + DAY * 300),
        ):
            self.list_security(name, kind, "99.5", interest_start=first - DAY * 50, maturity=maturity)

            def discounted(price, day):
                accrued = D("0.3") + (day - first).days * D("0.00512345")
                return self._valued(price, day) | {"accrued": accrued if day == first or dice.one_in(2) else None}

            self.quote(name, discounted, places=4)
        self._bond("149008.SZ", "corporate_bond", 1, dice.randint(0, 1))
        self.quote("149008.SZ", self._valued, gaps=0, places=4)
        if dice.one_in(2):
            default = min(self.some_day(), CALENDAR.add_trading(self.ends["149008.SZ"] + DAY, -1))
            self.history.add(default, replace(self.securities["149008.SZ"], default_date=default))
            self.ends["149008.SZ"] = default
        self._bond("113009.SH", "convertible", 1, dice.randint(0, 2), underlying=LISTED, redemption_price=D(108))
        self._bond("132010.SH", "exchangeable", 1, 2, underlying=LISTED, tags=dice.choice([(), ("clean_quoted",)]))
        self._bond("122011.SH", "corporate_bond", 2, 1)  # no valuer covers it
        for name in ("113009.SH", "122011.SH"):
            self.quote(name, at_close, places=3)
        self.quote("132010.SH", lambda price, day: {"close": price + 1} | self._valued(price, day), places=3)
        if dice.one_in(3):
            self.announce("132010.SH", self.some_day(), kind="redemption", cash_per_share=dice.number(100, 103, 3))

    def _funds(self):
        dice, every_day = self.dice, self.history.dates()
        for name, listing in ("990001.OF", "otc"), ("160002.SZ", "lof"), ("510003.SH", "etf"), ("500004.SH", "closed"):
            house = {"manager": dice.choice(["永赢", "合成"]), "custodian": dice.choice(["农业银行", "合成"])}
            self.list_security(name, "fund", dice.number(1, 3), fund_type="bond", listing=listing, **house)
            self.quote(
                name, lambda price, day: {"nav": price, "close": rounded(price * D("0.99"), 3)}, gaps=4, places=4
            )
            if dice.one_in(2):
                self.announce(name, self.some_day(), cash_per_share=dice.number(0.001, 0.05, 4))
            if dice.one_in(4):
                self.announce(name, self.some_day(), kind="split", ratio=dice.number(1, 2, 6))
        for name, listing, par in ("990005.OF", "otc", 1), ("511006.SH", "etf", 100):
            self.list_security(name, "fund", par, fund_type="money", listing=listing, manager="永赢")
            self.quote(name, lambda *_: {"income_per_10k": dice.number(-0.05, 0.9, 4)}, every_day)
        self.list_security("511007.SH", "fund", 101, fund_type="money", listing="etf")
        self.quote("511007.SH", lambda price, day: {"nav": price, "close": price + D("0.01")}, places=4)

    def _futures(self):
        dice = self.dice
        for name, kind, level, multiplier in (
            ("IM01.CFE", "index_future", 6000, 200),
            ("T02.CFE", "bond_future", 105, 10000),
        ):
            maturity = dice.choice([self.some_day(), self.history.last + DAY * 30])
            self.list_security(name, kind, level, multiplier=D(multiplier), margin_rate=D("0.1"), maturity=maturity)
            self.quote(name, lambda price, day: {"settle": price}, gaps=8 * (maturity > self.history.last), places=3)
