"""All the data that the limits read about one fund on one day."""

import datetime as dt
from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from fundops.compliance import lines
from fundops.compliance.house import House
from fundops.compliance.lines import ZERO, Line, Lines
from fundops.compliance.parties import Parties, is_private
from fundops.compliance.spans import shift
from fundops.model.close import Close
from fundops.model.inputs import FundDay
from fundops.model.rows.market import Security
from fundops.model.rows.supervision import Bid, Collateral, Holders
from fundops.model.tolerances import Tolerances
from fundops.nav.money import exact_deviation

# (trading days, fall in shares over them). After such a fall, a money fund's cap on repo borrowing does not apply.
_HEAVY_REDEMPTIONS = ((3, Decimal("0.2")), (5, Decimal("0.3")))
_LARGE_REDEMPTION = Decimal("0.1")
_MOST_NAMED = 5


class Figures(NamedTuple):
    net_assets: Decimal
    shares: Decimal
    deviation: Decimal | None


Past = Callable[[dt.date], Mapping[dt.date, Figures]]  # what the fund published from a date on


class Portfolio:
    def __init__(
        self,
        day: FundDay,
        close: Close,
        previous: Close | None,
        house: House,
        past: Past,
        bids_sent: bool,
        tolerances: Tolerances | None = None,
    ) -> None:
        self.tolerances = tolerances or Tolerances()
        self.day, self.close, self.previous, self.house, self.past = day, close, previous, house, past
        self.parties = Parties(day)
        held, traded, bought = lines.held(day, close), lines.traded(day, close), Lines()
        for line in traded:
            if not line.reduces:
                bought.add(line)
        self.sources = {"held": held, "traded": traded, "bought": bought}
        self.sources |= {"bid": self._bids(bids_sent), "collateral": self._collateral(held)}

    @cached_property
    def building(self) -> bool:
        """Whether the fund is in its build-up period (建仓期), the six months from its start."""
        start = self.day.terms.start
        return start is not None and self.day.date <= shift(self.day.calendar, start, "6 months")

    @property
    def top_ten(self) -> Decimal | None:
        """The ten largest holders' part of all shares, if it was sent."""
        return next((row.top_ten for row in self.day.of(Holders)), None)

    def base(self, name: str) -> Decimal:
        """The denominator of this name, in yuan."""
        close = self.close
        if name == "non_cash_assets":
            return close.total_assets - max(ZERO, close.bank) - max(ZERO, close.futures_account)
        if name == "previous_net_assets":
            return (self.previous or close).net_assets
        return close.total_assets if name == "total_assets" else close.net_assets

    def figure(self, name: str) -> tuple[Decimal | None, str]:
        """The figure of this name in yuan, and a text that names any missing data."""
        if name == "total_assets":
            return self.close.total_assets, ""
        if name == "average_net_assets":
            return self._average_net_assets()
        # The previous close of a trading day was valued at the prices of the trading day before.
        for close in (self.close, self.previous) if name == "deviation_two_days" else (self.close,):
            if close and (unpriced := self._missing_shadow_prices(close)):
                return None, unpriced
        deviation, missing = self._deviation_two_days() if name == "deviation_two_days" else (self._today.deviation, "")
        if deviation is None:
            return None, missing or "market prices for the shadow price, in prices.csv"
        return deviation * self.close.net_assets, ""

    def under_heavy_redemptions(self) -> bool:
        """Whether redemptions are heavy. It uses the net fall in shares, which is never more than was redeemed."""
        back = {count: self.day.calendar.add_trading(self._last_trading_day, -count) for count in (1, 3, 5)}
        history = self._history(back[5])

        def fall(count: int) -> Decimal:
            then = next(figures.shares for date, figures in history.items() if date >= back[count])
            return 1 - self._today.shares / then if then else ZERO

        return fall(1) > _LARGE_REDEMPTION or any(fall(count) >= least for count, least in _HEAVY_REDEMPTIONS)

    @property
    def _today(self) -> Figures:
        close = self.close
        deviation = None if close.classes[0].deviation is None else exact_deviation(close.positions, close.net_assets)
        return Figures(close.net_assets, sum((nav.shares for nav in close.classes), ZERO), deviation)

    @property
    def _last_trading_day(self) -> dt.date:
        """The last trading day, this one included."""
        return self.day.calendar.add_trading(self.day.date + dt.timedelta(days=1), -1)

    def _history(self, first: dt.date) -> dict[dt.date, Figures]:
        earlier = {date: figures for date, figures in sorted(self.past(first).items()) if date < self.day.date}
        return earlier | {self.day.date: self._today}

    def _missing_shadow_prices(self, close: Close) -> str:
        """Names the bonds that lack the last trading day's price, if they are too many for the deviation to count."""
        date = self.day.calendar.add_trading(close.date + dt.timedelta(days=1), -1)
        rows, unpriced = self.day.market.prices(date), {}
        for position in close.positions:
            row = rows.get(position.security)
            is_quoted = row and (row.clean_price or row.full_price or (row.close and not row.suspended))
            is_stated = position.set_aside and position.set_aside.date >= date  # by the opening
            if position.shadow is not None and not (is_quoted or is_stated):
                unpriced[position.security] = position.market_value + position.interest
        if sum(unpriced.values()) <= close.net_assets * self.tolerances.shadow_unpriced:
            return ""
        more = f" and {len(unpriced) - _MOST_NAMED} more" if len(unpriced) > _MOST_NAMED else ""
        return f"the shadow price of {', '.join(list(unpriced)[:_MOST_NAMED])}{more} on {date}, in prices.csv"

    def _deviation_two_days(self) -> tuple[Decimal | None, str]:
        """The higher deviation of the last two trading days. A day before the opening counts as within the limit."""
        days = (self.day.calendar.add_trading(self._last_trading_day, -1), self._last_trading_day)
        history = self._history(days[0])
        deviations = [history[day].deviation if day in history else ZERO for day in days]
        known = [deviation for deviation in deviations if deviation is not None]
        return (max(known), "") if len(known) == 2 else (None, f"the deviation of {days[deviations.index(None)]}")

    def _average_net_assets(self) -> tuple[Decimal, str]:
        """The average over six months of calendar days. A day with no valuation uses the last one before it."""
        date = self.day.date
        first = shift(self.day.calendar, date, "6 months", -1) + dt.timedelta(days=1)
        first = max(first, self.day.terms.start or first)
        history = self._history(first - dt.timedelta(days=15))
        daily, last = [], None
        for ordinal in range(min(history).toordinal(), date.toordinal() + 1):
            last = history.get(dt.date.fromordinal(ordinal), last)
            if last and ordinal >= min(first, date).toordinal():
                daily.append(last.net_assets)
        missing = f"net assets from {first} to the opening on {min(history)}" if min(history) > first else ""
        return sum(daily, ZERO) / len(daily), missing

    def _bids(self, sent: bool) -> Lines:
        bids, day = Lines(), self.day
        for bid in day.of(Bid):
            security = Security(security=bid.security, name="", type="stock")
            security = day.market.securities.get(bid.security, security)
            value = bid.quantity * bid.price
            bids.add(Line(security.type, bid.security, value, bid.quantity, security, offered=bid.offered))
        if not sent and not bids.by_type and day.calendar.is_trading(day.date):
            bids.missing[""].append("the day's ipo_bids.csv (a header alone says that there were none)")
        return bids

    def _collateral(self, held: Lines) -> Lines:
        """The collateral taken for reverse repos with private products."""
        taken, day = Lines(), self.day
        for repo in held.by_type.get("reverse_repo", ()):
            private = is_private(day.market, repo)
            if private is not True:
                taken.missing[""] += [private] if private else []
                continue
            rows = [row for row in day.of(Collateral) if row.deal_id == repo.id and (row.until or day.date) >= day.date]
            if not rows:
                taken.missing[""].append(f"collateral of {repo.id} in collateral.csv")
            for row in rows:
                if security := day.market.securities.get(row.security):
                    taken.add(Line(security.type, row.security, repo.value, ZERO, security, repo.deal))
                else:
                    taken.missing[""].append(f"{row.security} in securities.csv")
        return taken
