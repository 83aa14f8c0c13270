"""What a fund does from day to day: trades, deals, cash, dealing and decisions, each valid for its last close."""

from decimal import Decimal as D
from itertools import count

from fundops.calendar import DAY
from fundops.fees.payment import pay_date
from fundops.model.decisions import books as decide
from fundops.model.rows.fund import CashMovement, Confirmation, Deal, Election, KeptBack, Trade
from fundops.terms.instruments import BONDS, FUTURES
from tests.histories.dice import rounded
from tests.histories.history import CALENDAR
from tests.histories.market import INDEX, LISTED, SUSPENDED
from tests.histories.opening import NEW_CLASS

TRANSFERS = [f"{way}_{place}" for way in ("to", "from") for place in ("futures", "reserve", "margin")]
CLEARS = {
    "receipt": [None, "deposits", "reverse_repo"],
    "payment": [None, "commission", "taxes", "accrued_expenses", "repo"],
}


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
        if self.winds_up and date >= self.winds_up:
            self._wind_up()
            return
        for activity in (self._trade, self._trade, self._futures, self._elect, self._deal, self._cash, self._dealing):
            activity()
        self._valuation_decisions()
        self._special_days()

    def _add(self, kind, key, **fields):
        self.history.add(self.date, kind(fund=self.terms.id, **{key: f"{next(self.serial)}"}, **fields))

    def _decide(self, kind, **fields):
        decisions = self.history.decisions
        common = {"fund": self.terms.id, "date": self.date, "by": "Li", "reason": "generated", "id": len(decisions) + 1}
        decisions.append(kind(**common | fields))

    def _later(self, most=6):
        return self.date + DAY * self.dice.randint(0, most)

    def _free(self, *types):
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

    def _part(self, position):
        """All of a holding, or some. A money fund's units may shrink overnight."""
        if self.dice.one_in(3) and self.exchange.securities[position.security].fund_type != "money":
            return position.quantity
        return rounded(position.quantity * self.dice.number(0.1, 0.9), 0)

    def _ticket(self, name, side, quantity):
        dice, security = self.dice, self.exchange.securities[name]
        price = self.exchange.price(name) * (1 if security.fund_type == "money" else dice.number(0.99, 1.01, 3))
        interest = rounded(quantity * dice.number(0, 0.4, 4)) if security.type in BONDS else None
        if quantity > 0:
            self._add(
                Trade, "trade_id", date=self.dated if name.endswith(".IB") else self.date,
                security=name, side=side, quantity=quantity, price=rounded(price, 3),
                fees=dice.maybe(dice.number(0, 900)), commission=dice.maybe(dice.number(0, 300), 3),
                interest=dice.maybe(interest) if security.underlying else interest,
                settle_date=dice.maybe(CALENDAR.add_trading(self.date, dice.randint(0, 2)), 5),
                fx_rate=dice.maybe(dice.number(0.9, 0.93, 5)) if security.currency else None,
            )  # fmt: skip

    def _trade(self):
        dice, name = self.dice, self.dice.choice(self.universe)
        if dice.one_in(2) and (position := self._free()):
            self._ticket(position.security, "sell", self._part(position))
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

    def _elect(self):
        dice = self.dice
        choices = [
            ("convert", ("convertible", "exchangeable"), {"price": dice.number(8, 40)}),
            ("put", ("corporate_bond",), {"price": dice.maybe(dice.number(100, 103))}),
            ("exercise", ("warrant",), {"price": dice.number(5, 9), "ratio": dice.maybe(dice.number(0.2, 2))}),
        ]
        kind, types, fields = dice.choice(choices)
        if dice.one_in(3) and (position := self._free(*types)) and (quantity := self._part(position)):
            self._add(
                Election, "ref", date=self.date, type=kind, security=position.security, quantity=quantity, **fields
            )
        held = {position.security: position.quantity for position in self.close.positions}
        for action in self.exchange.actions:
            offered = held.get(action.security, 0) * (action.ratio or 0) // 1
            if (action.kind, action.ex_date) == ("rights", self.date) and offered > 1 and dice.one_in(2):
                waived = dice.choice([offered, offered // 2])
                self._add(
                    Election, "ref", date=self.date, type="waive_rights", security=action.security, quantity=waived
                )

    def _deal(self):
        dice = self.dice
        kind = dice.choice(["deposit", "reverse_repo", "repo", "margin_loan", "lending", None, None, None])
        stock = self._free("stock") if kind in ("margin_loan", "lending") else None
        if stock and stock.security == LISTED and stock.quantity > 100:  # no event takes it away while it is lent
            fields = {"security": stock.security, "quantity": stock.quantity // 10}
        elif kind in ("deposit", "reverse_repo", "repo"):
            fields = {}
        else:
            return
        self._add(
            Deal, "deal_id", date=self.dated, type=kind, counterparty="合成银行", principal=dice.number(1e5, 2e7),
            rate=dice.number(0.01, 0.08, 4), maturity=self._later(14) + DAY,
            basis=dice.maybe(dice.choice([360, 365]), 4), fees=dice.maybe(dice.number(0, 500)), **fields,
        )  # fmt: skip

    def _cash(self):
        dice, amount = self.dice, self.dice.number(0.01, 5e4)
        kind = dice.choice(["income", "expense", "interest", *CLEARS, *CLEARS, *TRANSFERS])
        subject = dice.choice(CLEARS.get(kind, [None]))
        self._add(CashMovement, "ref", date=self.date, type=kind, amount=amount, subject=subject)
        running = [deal for deal in self.close.deals if deal.maturity > self.date and deal.type != "lending"]
        if running and dice.one_in(8):
            deal = dice.choice(running)
            amount = deal.principal + dice.number(0, 900)
            self._add(CashMovement, "ref", date=self.date, type="deal_end", amount=amount, subject=deal.deal_id)
        if self.date == pay_date(self.terms, CALENDAR, self.date) and dice.one_in(3):  # as in a correction
            paid = {("management", ""): dice.number(1, 9e5), ("custody", ""): dice.number(1, 9e4)}
            self.history.fees_paid[self.terms.id, self.date] = paid
        fee = dice.choice([None, "management", "custody"])
        owed = -self.close.lines.get(f"{fee or 'custody'}_fee", 0)
        if self.terms.fees.paid == "when_reported" and owed > 0 and dice.one_in(4):
            self._add(CashMovement, "ref", date=self.date, type="fee_payment", amount=owed, subject=fee)

    def _confirm(self, figures, kind, shares=None, amount=None, **fields):
        shares = rounded(amount / figures.nav) if shares is None else shares
        amount = rounded(shares * figures.nav) if amount is None else amount
        dealt = {"share_class": figures.share_class, "trade_date": self.close.date, "confirm_date": self.date}
        if self.money:
            dealt["trade_date"] = CALENDAR.add_trading(self.date, -1)
        self._add(Confirmation, "serial", type=kind, shares=shares, amount=amount, **dealt, **fields)
        self.shares[figures.share_class] += -shares if kind in ("redeem", "switch_out", "class_out") else shares
        return amount

    def _dealing(self):
        dice, classes = self.dice, self.close.classes
        figures, other = dice.choice(classes), dice.choice(classes)
        empties = figures.share_class != "A" and figures.shares and dice.one_in(12)
        if dice.one_in(2) and not empties:
            self._confirm(other, dice.choice(["subscribe", "switch_in"]), amount=dice.number(1e5, 3e7))
        shares = rounded(figures.shares * dice.number(0.001, 0.05, 4))
        if empties:
            self._confirm(figures, "class_out", figures.shares)
            self._confirm(classes[0], "class_in", amount=rounded(figures.shares * figures.nav))
        elif shares and other is not figures and dice.one_in(4):
            self._confirm(other, "class_in", amount=self._confirm(figures, "class_out", shares))
        elif shares and dice.one_in(2):
            kind, fee = dice.choice(["redeem", "switch_out"]), rounded(shares * figures.nav / 90)
            refund = D("0.01") if self.kept_back.get(figures.share_class) else D(0)
            self._confirm(
                figures, kind, shares, fee_to_fund=fee if self.money else fee * dice.randint(0, 1), fee_refund=refund
            )
            if kind == "redeem" and not self.money and CALENDAR.is_trading(self.close.date) and dice.one_in(4):
                portion = dice.choice([D(1), dice.number(0.1, 0.9)])
                late = CALENDAR.add_trading(self.date, 8)
                self._decide(decide.DeferPayment, trade_date=self.close.date, pay_date=late, portion=portion)
        for row in classes:
            payable = [due for due in self.close.dues if (due.kind, due.subject) == ("distribution", row.share_class)]
            if row.distributed and self.shares[row.share_class] and payable and payable[-1].date >= self.date:
                self._confirm(row, "reinvest", amount=rounded(-payable[-1].amount * dice.number(0.1, 0.9)))
        if self.terms.classes[figures.share_class].keeps_back and dice.one_in(3):
            counted = rounded(figures.shares * dice.number(0.2, 1.1))
            self.history.add(self.date, KeptBack(fund=self.terms.id, share_class=figures.share_class, shares=counted))
            if counted and self.terms.classes[figures.share_class].sales_service and figures.share_class != NEW_CLASS:
                self.kept_back[figures.share_class] = True

    def _valuation_decisions(self):
        dice = self.dice
        if dice.one_in(6) and self.close.positions:
            position = dice.choice(self.close.positions)
            price = rounded(position.price * dice.number(0.9, 1.1), 3)
            security = self.exchange.securities[position.security]
            until = None if security.type in FUTURES else dice.maybe(self._later(9))  # expiry needs its own day's price
            if security.fund_type != "money":
                self._decide(decide.FairValue, security=position.security, price=price, until=until)
        if self.date > self.exchange.suspension and SUSPENDED in self.universe and dice.one_in(6):
            self._decide(decide.IndexReturn, security=SUSPENDED, index=INDEX)
        if self.money and dice.one_in(15):
            self._decide(decide.MarkToMarket, until=dice.maybe(self._later()) or dice.maybe(self._later()))

    def _special_days(self):
        dice, figures = self.dice, self.dice.choice(self.close.classes)
        if dice.one_in(12):
            amounts = {"to_fund": dice.number(0.01, 9000), "to_investors": dice.number(0, 9000)}
            self._decide(decide.Compensation, **amounts, pay_date=dice.maybe(self._later()))
        if not self.launched and dice.one_in(8):
            self.launched = True
            nav = D(1) if self.money else dice.number(1, 2, 4)
            self._decide(decide.LaunchClass, share_class=NEW_CLASS, nav=nav, follows=dice.maybe("A"))
        if dice.one_in(12) and (position := self._free()) and position.security not in {*self.pocketed, LISTED}:
            self._split_off(position.security)
        if any(pocket.bank > 100 for pocket in self.close.pockets) and dice.one_in(3):
            opened = dice.choice([pocket.opened for pocket in self.close.pockets if pocket.bank > 100])
            self._decide(decide.SidePayout, costs=dice.number(0, 50), opened=opened)
        if dice.one_in(20):  # by the time the day is valued, the suspension is over
            self._decide(decide.SuspendValuation)
            self._decide(decide.ResumeValuation)
        if self.money:
            if figures.deviation < 0 and CALENDAR.is_trading(self.close.date):
                self._decide(decide.MandatoryFee, date=self.close.date, excess_only=dice.one_in(2))
            return
        per_share = dice.number(0.001, 0.02, 3)
        if (
            dice.one_in(8)
            and figures.shares
            and self.shares[figures.share_class]
            and min(figures.undistributed, figures.realised) > per_share * figures.shares
        ):
            total = dice.maybe(rounded(self.shares[figures.share_class] * per_share) - D("0.07"))
            self._decide(
                decide.Distribute, share_class=figures.share_class, per_share=per_share, base_date=self.close.date,
                pay_date=self._later(), amount=total,
            )  # fmt: skip
        if dice.one_in(15):
            self._decide(decide.ExtraDecimals, decimals=dice.randint(5, 10))
        if dice.one_in(15):
            self._decide(decide.Swing, factor=dice.choice([-1, 1]) * dice.number(0.001, 0.02, 3))

    def _split_off(self, name):
        """Only what stays itself: a merger would put one share in both pockets, and rights would need cash."""
        security = self.exchange.securities[name]
        changes = any(
            action.security == name and action.kind in ("merger", "rights") for action in self.exchange.actions
        )
        if not (security.underlying or changes or security.fund_type == "money"):
            self.pocketed.add(name)
            self._decide(decide.SidePocket, securities=(name,))

    def _wind_up(self):
        close, dice = self.close, self.dice
        if self.date == self.winds_up:
            self._decide(decide.Liquidate)
        while (position := self._free()) and not dice.one_in(30):
            self._ticket(position.security, "sell", position.quantity)
        self._futures(closing=True)
        for kind, line in [
            *(("receipt", line) for line in ("other_assets", "deposits", "reverse_repo")),
            ("payment", "repo"),
        ]:
            if line in close.lines and not close.deals:
                self._add(CashMovement, "ref", date=self.date, type=kind, amount=abs(close.lines[line]), subject=line)
        self._add(CashMovement, "ref", date=self.date, type="interest", amount=dice.number(0.01, 9))
        # A payout whose costs the bank cannot meet is refused.
        spare = close.bank + sum(due.amount for due in close.dues if due.amount < 0) + close.lines.get("repo", 0)
        if dice.one_in(2) and spare >= 0 and not any(deal.type == "margin_loan" for deal in close.deals):
            self._decide(decide.LiquidationPayout, costs=dice.number(0, 5e4) if spare > 1e6 else D(0))
