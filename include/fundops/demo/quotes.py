"""Seeded random prices. They stay near their opening levels, so the funds keep their weights for any number of days."""

import datetime as dt
from collections.abc import Iterator, Mapping
from decimal import ROUND_HALF_UP, Decimal
from random import Random

from fundops.calendar import days_after
from fundops.demo import story, universe
from fundops.model.rows.market import Fx, Price, Security
from fundops.terms.instruments import BONDS

PULL = Decimal("0.95")  # how much of yesterday's distance from the opening level is left today


def rounded(value: Decimal, places: int = 2) -> Decimal:
    return value.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)


class Quotes:
    """Generates prices one trading day at a time. `today` has the rows dated that day."""

    def __init__(self, securities: Mapping[str, Security], seed: int) -> None:
        self._securities = securities
        self._random = Random(f"{seed} quotes")
        self._levels = {code: Decimal(self._random.randint(800, 4500)) / 100 for code in securities}
        self._drift: dict[str, Decimal] = {}
        self._rally = Decimal(1)
        self.today: dict[str, Price] = {}
        self.hkd = Decimal(0)

    def move(self, day: dt.date, number: int, previous: dt.date) -> tuple[list[Price], Fx]:
        """Advances to `day`, and returns its prices and its HKD rate."""
        self._rally = story.RALLY.get(number, self._rally)
        self.hkd = rounded(Decimal("0.913") * self._random_walk("HKD", 8), 5)
        rows = [row for security in self._securities.values() for row in self._quote(security, day, number, previous)]
        self.today = {row.security: row for row in rows if row.date == day}
        return rows, Fx(date=day, currency="HKD", rate=self.hkd)

    def worth(self, code: str) -> Decimal:
        """The value of one unit in yuan, with accrued interest."""
        row = self.today[code]
        price = row.full_price or row.close or row.nav or row.settle or Decimal(1)
        return price * self.hkd if code == universe.HONG_KONG else price

    def _quote(self, security: Security, day: dt.date, number: int, previous: dt.date) -> Iterator[Price]:
        code, level = security.security, self._levels[security.security]
        if security.maturity and security.maturity <= day:
            return
        if security.type in BONDS:
            yield self._bond(security, day)
        elif security.type == "index_future":
            yield Price(security=code, date=day, settle=rounded(7400 * self._random_walk(code, 90), 1))
        elif security.type == "index":
            yield Price(security=code, date=day, close=rounded((4000 + 50 * level) * self._random_walk(code, 70)))
        elif security.fund_type == "money":
            for date in days_after(previous, day):
                yield Price(
                    security=code, date=date, income_per_10k=rounded(self._random_walk(code, 200) * 37 / 100, 4)
                )
        elif security.listing == "etf":
            yield Price(security=code, date=day, close=rounded(level / 10 * self._random_walk(code, 90), 3))
        elif security.type == "fund":
            swing = 6 if security.fund_type == "bond" else 90
            yield Price(security=code, date=day, nav=rounded((1 + level / 100) * self._random_walk(code, swing), 4))
        else:
            yield self._stock(code, level, day, number)

    def _stock(self, code: str, level: Decimal, day: dt.date, number: int) -> Price:
        before = self.today[code].close if code in self.today and code != universe.HONG_KONG else None
        if before and (code, number) == (universe.DIVIDEND_PAYER, story.DIVIDEND_DAY):
            before -= story.DIVIDEND
            self._levels[code] = level = level - story.DIVIDEND
        factor = (
            self._rally * self._random_walk(code, 30) if code == universe.RALLYING else self._random_walk(code, 200)
        )
        return Price(security=code, date=day, close=rounded(level * factor), pre_close=before)

    def _bond(self, bond: Security, day: dt.date) -> Price:
        """A price from a yield near 1.7%, by simple interest. That is close enough for a made-up bond."""
        if bond.maturity is None:
            raise ValueError(f"{bond.security} has no maturity")
        years = Decimal((bond.maturity - day).days - 1) / 365
        rate, coupon = Decimal("0.017") * self._random_walk(bond.security, 60), bond.coupon_rate or 0
        clean = rounded(100 * (1 + coupon * years) / (1 + rate * years), 4)
        paid = bond.maturity.replace(year=day.year)
        paid = paid if paid <= day else paid.replace(year=day.year - 1)
        accrued = rounded(Decimal(100 * coupon * ((day - paid).days + 1)) / 365, 4)
        return Price(security=bond.security, date=day, clean_price=clean, accrued=accrued, full_price=clean + accrued)

    def _random_walk(self, name: str, basis_points: int) -> Decimal:
        """The price as a multiple of its opening level: pulled back by `PULL`, then moved by up to `basis_points`."""
        step = Decimal(self._random.randint(-basis_points, basis_points)) / 10_000
        self._drift[name] = rounded(self._drift.get(name, Decimal(0)) * PULL + step, 6)
        return 1 + self._drift[name]
