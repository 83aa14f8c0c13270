"""What a synthetic fund's manager does: the opening portfolio, then a few trades a day that keep to the mandate."""

import datetime as dt
from collections.abc import Iterator, Mapping
from decimal import Decimal
from itertools import count
from random import Random
from typing import Any

from fundops.calendar import Calendar
from fundops.demo import story, universe
from fundops.demo.mandates import Mandate
from fundops.demo.quotes import Quotes, rounded
from fundops.model.close import Close
from fundops.model.rows.fund import Deal, Opening, Trade
from fundops.model.rows.market import Security
from fundops.model.rows.supervision import Holders
from fundops.terms.dated import in_force
from fundops.terms.model import Terms

LOT = 100
TRADES_A_DAY = 3
LATER_WEIGHT = 450
HANDLING_FEE, STAMP_DUTY = Decimal("0.0000341"), Decimal("0.0005")
IDLE_CASH = Decimal("0.04")  # of a money fund's net assets; what is over goes out on reverse repo


class Manager:
    def __init__(
        self, terms: Terms, mandate: Mandate, securities: Mapping[str, Security], quotes: Quotes, seed: int
    ) -> None:
        self._terms, self._mandate, self._securities, self._quotes = terms, mandate, securities, quotes
        self._random = Random(f"{seed} {terms.id} trades")
        self._ids = count(int(next(iter(terms.classes.values())).code) // 100 % 100 * 10**6 + 1)  # 8 digits at most

    def opening(self) -> Iterator[Opening | Holders]:
        fund, mandate = self._terms.id, self._mandate
        size = Decimal(mandate.millions * 10**6)
        bank = size - mandate.futures_account
        for code, weight in mandate.weights.items():
            quantity = self._quantity_for(code, size * weight / 10_000)
            worth = rounded(quantity * self._quotes.worth(code))
            bank -= worth
            yield Opening(fund=fund, item="position", id=code, quantity=quantity, amount=self._cost(code, worth))
        yield Opening(fund=fund, item="bank", amount=bank)
        if mandate.futures_account:
            yield Opening(fund=fund, item="futures_account", amount=Decimal(mandate.futures_account))
        for letter, (percent, nav) in mandate.classes.items():
            amount = rounded(size * percent / 100)
            yield Opening(fund=fund, item="class", id=letter, quantity=rounded(amount / Decimal(nav)), amount=amount)
        if fund == story.DISTRIBUTING_FUND:
            yield Opening(fund=fund, item="realised", id="A", amount=story.REALISED_PROFIT)
        if self._terms.valuation.daily_income:
            yield Holders(fund=fund, top_ten=Decimal("0.12"))

    def trades(self, day: dt.date, number: int, before: Close) -> Iterator[Trade]:
        fund = self._terms.id
        held = {position.security: position.quantity for position in before.positions}
        stocks = [code for code in self._mandate.weights if code in universe.STOCKS and code != universe.RALLYING]
        chosen = self._random.sample(stocks, min(TRADES_A_DAY, len(stocks)))
        targets = {code: self._mandate.weights[code] * self._random.randint(92, 108) // 100 for code in chosen}
        if (fund, number) == (story.RALLY_FUND, story.CURE_DAY):
            targets[universe.RALLYING] = story.CURED_WEIGHT
        for code, weight in targets.items():
            if change := self._quantity_for(code, before.net_assets * weight / 10_000) - held[code]:
                yield self._stock_trade(day, code, change)
        for code in self._mandate.later if number == 1 else ():
            yield self._bond_trade(day, code, self._quantity_for(code, before.net_assets * LATER_WEIGHT / 10_000))
        if fund == story.FUTURES_FUND and (side := story.FUTURES_SIDES.get(number)):
            code = next(code for code, security in self._securities.items() if security.type == "index_future")
            price = self._quotes.worth(code) // 1 - 3
            yield self._trade(day, code, side, story.FUTURES_LOTS, price, fees=story.FUTURES_LOTS * 34)

    def deals(self, day: dt.date, before: Close, calendar: Calendar) -> Iterator[Deal]:
        """A money fund's reverse repo for its idle cash, if it has any."""
        principal = (before.bank - before.net_assets * IDLE_CASH) // 10**7 * 10**7
        if self._terms.valuation.daily_income and principal > 0:
            yield Deal(
                deal_id=str(next(self._ids)),
                fund=self._terms.id,
                date=day,
                type="reverse_repo",
                counterparty=self._random.choice(universe.BANKS),
                principal=principal,
                rate=Decimal(self._random.randint(140, 175)) / 10_000,
                maturity=calendar.add_trading(day, 4),
                market="IB",
            )

    def _quantity_for(self, code: str, amount: Decimal) -> Decimal:
        return amount / self._quotes.worth(code) // LOT * LOT

    def _cost(self, code: str, worth: Decimal) -> Decimal:
        if self._terms.valuation.method == "amortised_cost" or code == universe.MONEY_FUND:
            return worth
        spread = 12 if self._securities[code].type == "stock" else 1
        return rounded(worth * (100 - self._random.randint(0, spread)) / 100)

    def _stock_trade(self, day: dt.date, code: str, change: Decimal) -> Trade:
        price = self._quotes.worth(code) + Decimal(self._random.randint(-5, 5)) / 100
        amount = abs(change) * price
        fees = rounded(amount * HANDLING_FEE) + (rounded(amount * STAMP_DUTY) if change < 0 else 0)
        agreed = in_force(self._terms.accounts.commission, day)
        commission = rounded(amount * agreed.rate) if agreed else None
        side = "buy" if change > 0 else "sell"
        return self._trade(day, code, side, abs(change), price, fees=fees, commission=commission)

    def _bond_trade(self, day: dt.date, code: str, quantity: Decimal) -> Trade:
        quote = self._quotes.today[code]
        accrued = quote.accrued or Decimal(0)
        price, interest = self._quotes.worth(code) - accrued, rounded(quantity * accrued)
        return self._trade(day, code, "buy", quantity, price, interest=interest, counterparty=universe.BROKER)

    def _trade(self, day: dt.date, code: str, side: Any, quantity: Decimal, price: Decimal, **more: Any) -> Trade:
        common: dict[str, Any] = {"trade_id": str(next(self._ids)), "fund": self._terms.id, "date": day}
        return Trade(**common, security=code, side=side, quantity=quantity, price=price, **more)
