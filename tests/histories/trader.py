"""What a fund does from day to day: trades, deals, cash, dealing and decisions, each valid for its last close."""

from decimal import Decimal as D
from itertools import count

from fundops.calendar import DAY
from fundops.model.decisions import books as decide
from fundops.model.rows.fund import Trade
from fundops.terms.instruments import BONDS, FUTURES
from fundops.valuation.bonds import bond_of
from tests.histories import cash, equities
from tests.histories.dice import rounded
from tests.histories.equities import INDEX, LISTED, SUSPENDED
from tests.histories.history import CALENDAR
from tests.histories.opening import NEW_CLASS

AT_NAV = ("990001.OF", "160002.SZ", "990005.OF")


class Trader:
    def __init__(self, terms, exchange):
        self.terms, self.exchange, self.dice, self.history = terms, exchange, exchange.dice, exchange.history
        self.serial = count(1)
        self.money = terms.valuation.daily_income
        self.winds_up = self.dice.maybe(exchange.some_day(), 5)
        self.universe = [name for name, security in exchange.securities.items() if self._may_hold(security)]
        self.pocketed, self.kept_back, self.launched = set(), {}, False

    def _may_hold(self, security):
        if self.money:
            return security.type in BONDS and not security.underlying
        # A target money fund goes on earning after its sale, so it would never let a liquidation end.
        return security.type != "index" and not (self.winds_up and security.fund_type == "money")

    def act(self, date, close):
        self.date, self.close = date, close
        self.dated = date - DAY * self.dice.randrange((date - close.date).days)  # banks open on make-up weekends
        self.shares = {row.share_class: row.shares for row in close.classes}  # after the day's confirmations
        self.gone = {action.security for action in self.exchange.actions if close.date < action.ex_date <= date}
        self.gone |= {name for name, security in self.exchange.securities.items() if security.underlying in self.gone}
        self.traded = set()
        if self.winds_up and date >= self.winds_up:
            self._wind_up()
            return
        for activity in (self._trade, self._trade, self._futures):
            activity()
        for activity in (equities.elect, cash.make_deals, cash.move_cash, cash.deal_in_shares):
            activity(self)
        self._valuation_decisions()
        self._special_days()

    def add(self, kind, key, **fields):
        self.history.add(self.date, kind(fund=self.terms.id, **{key: f"{next(self.serial)}"}, **fields))

    def decide(self, kind, **fields):
        decisions = self.history.decisions
        common = {"fund": self.terms.id, "date": self.date, "by": "Li", "reason": "generated", "id": len(decisions) + 1}
        decisions.append(kind(**common | fields))

    def later(self, most=6):
        return self.date + DAY * self.dice.randint(0, most)

    def free(self, *types):
        """One holding that nothing else touches today, so that its quantity is known."""
        pocketed = [position for pocket in self.close.pockets for position in pocket.positions]
        free = [
            position
            for position in self.close.positions + pocketed
            if position.security not in self.gone
            and not position.lent
            and self.exchange.is_live(position.security, self.date)
            and (kind := self.exchange.securities[position.security].type) not in FUTURES
            and (not types or kind in types)
        ]
        if not free:
            return None
        position = self.dice.choice(free)
        self.gone.add(position.security)
        return position

    def part(self, position):
        """All of a holding, or some. A money fund's units may shrink overnight."""
        if self.dice.one_in(3) and self.exchange.securities[position.security].fund_type != "money":
            return position.quantity
        return rounded(position.quantity * self.dice.number(0.1, 0.9), 0)

    def _ticket(self, name, side, quantity):
        dice, security = self.dice, self.exchange.securities[name]
        if quantity <= 0:
            return
        self.traded.add(name)
        price = self.exchange.price(name) * (1 if security.fund_type == "money" else dice.number(0.99, 1.01, 3))
        date = self.dated if name.endswith(".IB") else self.date
        settles = dice.maybe(CALENDAR.add_trading(self.date, dice.randint(0, 2)), 2 if name.endswith(".IB") else 5)
        row = {"quantity": quantity, "price": rounded(price, 3), "fees": dice.maybe(dice.number(0, 900))}
        if security.type in BONDS:
            settles = settles if self.exchange.is_live(name, settles or date) else None
            row["interest"] = self._interest(security, date, settles, quantity)
        elif side == "buy" and name in AT_NAV and self.exchange.is_quoted(name, date) and dice.one_in(2):
            row |= {"amount": quantity + (row["fees"] or 0), "price": D(1)}
        self.add(
            Trade, "trade_id", date=date, security=name, side=side, settle_date=settles, **row,
            commission=dice.maybe(dice.number(0, 300), 3),
            fx_rate=dice.maybe(dice.number(0.9, 0.93, 5)) if security.currency else None,
        )  # fmt: skip

    def _interest(self, security, date, settles, quantity):
        """What the buyer of a bond pays besides its price. A convertible may trade at a full price instead."""
        bond = bond_of(market := self.history.market(self.date), market.securities[security.security])
        if security.underlying and "clean_quoted" not in security.tags and self.dice.one_in(2):
            return None
        if not bond.has_coupon:
            return rounded(quantity * self.dice.number(0, 0.4, 4))
        interbank = security.security.endswith(".IB")
        return rounded(quantity * (bond.changing_hands(settles or date) if interbank else bond.accrued(date)))

    def _trade(self):
        dice, name = self.dice, self.dice.choice(self.universe)
        if dice.one_in(2) and (position := self.free()):
            self._ticket(position.security, "sell", self.part(position))
            name = dice.choice([name, position.security])
        kind, unpriced = self.exchange.securities[name].type, name == "600009.SH"
        live = self.exchange.is_live(name, self.date + DAY * 14 * self.money)
        if live and kind not in FUTURES and name not in self.pocketed and not unpriced:
            for _ in range(dice.randint(1, 2)):
                self._ticket(name, "buy", dice.number(1e4, 1e6) if ".OF" in name else D(dice.randint(100, 30000)))

    def _futures(self, closing=False):
        for name in self.universe:
            future = self.exchange.securities[name]
            if future.type in FUTURES and self.date <= future.maturity and (closing or self.dice.one_in(3)):
                for position in [position for position in self.close.positions if position.security == name]:
                    lots = abs(position.quantity) if closing else D(self.dice.randint(0, int(abs(position.quantity))))
                    self._ticket(name, "close_long" if position.quantity > 0 else "close_short", lots)
                if not closing:
                    self._ticket(name, self.dice.choice(["open_long", "open_short"]), D(self.dice.randint(0, 9)))

    def _valuation_decisions(self):
        dice = self.dice
        if dice.one_in(6) and self.close.positions:
            position = dice.choice(self.close.positions)
            price = rounded(position.price * dice.number(0.9, 1.1), 3)
            security = self.exchange.securities[position.security]
            until = None if security.type in FUTURES else dice.maybe(self.later(9))  # expiry needs its own day's price
            if security.fund_type != "money":
                self.decide(decide.FairValue, security=position.security, price=price, until=until)
        if self.date > self.exchange.suspension and SUSPENDED in self.universe and dice.one_in(6):
            self.decide(decide.IndexReturn, security=SUSPENDED, index=INDEX)
        if self.money and dice.one_in(15):
            self.decide(decide.MarkToMarket, until=dice.maybe(self.later()) or dice.maybe(self.later()))

    def _special_days(self):
        dice, figures = self.dice, self.dice.choice(self.close.classes)
        if dice.one_in(12):
            amounts = {"to_fund": dice.number(0.01, 9000), "to_investors": dice.number(0, 9000)}
            self.decide(decide.Compensation, **amounts, pay_date=dice.maybe(self.later()))
        if not self.launched and dice.one_in(8):
            self.launched = True
            nav = D(1) if self.money else dice.number(1, 2, 4)
            self.decide(decide.LaunchClass, share_class=NEW_CLASS, nav=nav, follows=dice.maybe("A"))
        if dice.one_in(12) and (position := self.free()) and position.security not in {*self.pocketed, LISTED}:
            self._split_off(position.security)
        if any(pocket.bank > 100 for pocket in self.close.pockets) and dice.one_in(3):
            opened = dice.choice([pocket.opened for pocket in self.close.pockets if pocket.bank > 100])
            self.decide(decide.SidePayout, costs=dice.number(0, 50), opened=opened)
        if dice.one_in(20):  # by the time the day is valued, the suspension is over
            self.decide(decide.SuspendValuation)
            self.decide(decide.ResumeValuation)
        if self.money:
            if figures.deviation < 0 and CALENDAR.is_trading(self.close.date):
                self.decide(decide.MandatoryFee, date=self.close.date, excess_only=dice.one_in(2))
            return
        per_share = dice.number(0.001, 0.02, 3)
        if (
            dice.one_in(8)
            and figures.shares
            and self.shares[figures.share_class]
            and min(figures.undistributed, figures.realised) > per_share * figures.shares
        ):
            total = dice.maybe(rounded(self.shares[figures.share_class] * per_share) - D("0.07"))
            self.decide(
                decide.Distribute, share_class=figures.share_class, per_share=per_share, base_date=self.close.date,
                pay_date=self.later(), amount=total,
            )  # fmt: skip
        if dice.one_in(15):
            self.decide(decide.ExtraDecimals, decimals=dice.randint(5, 10))
        if dice.one_in(15):
            self.decide(decide.Swing, factor=dice.choice([-1, 1]) * dice.number(0.001, 0.02, 3))

    def _split_off(self, name):
        """Only what stays itself: a merger would put one share in both pockets, and rights would need cash."""
        if any(trade.security == name for trade in self.close.unsettled) or name in self.traded:
            return
        security = self.exchange.securities[name]
        changes = any(
            action.security == name and action.kind in ("merger", "rights") for action in self.exchange.actions
        )
        if not (security.underlying or changes or security.fund_type == "money"):
            self.pocketed.add(name)
            self.decide(decide.SidePocket, securities=(name,))

    def _wind_up(self):
        close, dice = self.close, self.dice
        if self.date == self.winds_up:
            self.decide(decide.Liquidate)
        while (position := self.free()) and not dice.one_in(30):
            self._ticket(position.security, "sell", position.quantity)
        self._futures(closing=True)
        cash.collect_what_is_left(self)
        # A payout whose costs the bank cannot meet is refused.
        spare = close.bank + sum(due.amount for due in close.dues if due.amount < 0) + close.lines.get("repo", 0)
        spare -= 10**7 * any(
            action.kind == "rights" and action.ex_date >= self.date for action in self.exchange.actions
        )
        if dice.one_in(2) and spare >= 0 and not any(deal.type == "margin_loan" for deal in close.deals):
            self.decide(decide.LiquidationPayout, costs=dice.number(0, 5e4) if spare > 1e6 else D(0))
