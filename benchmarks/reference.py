"""The reference book, all synthetic: funds of 300 positions and 20 trades a day, in a market of 5,000 stocks."""

import datetime as dt
import random
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path

from fundops.home import Home
from fundops.store.schema import batches
from fundops.terms.load import examples

STOCKS, POSITIONS, TRADES = 5000, 300, 20
FUNDS_PER_MANAGER = 80  # about the industry's average; the limits across funds add these up
FUNDS_PER_FILE = 1000  # of the opening
OPENING = dt.date(2025, 1, 2)
SECURITIES = [f"{600000 + n}.SH" if n % 2 else f"{n + 1:06}.SZ" for n in range(STOCKS)]


def yuan(fen: int) -> Decimal:
    return Decimal(fen).scaleb(-2)


@dataclass
class Book:
    """Writes a home's inbox, and remembers enough to write the same book for the other programs. Money is in fen."""

    home: Home
    dice: random.Random
    date: dt.date = OPENING
    prices: dict[str, int] = field(default_factory=dict)
    opening_prices: dict[str, int] = field(default_factory=dict)
    opening: dict[str, dict[str, int]] = field(default_factory=dict)
    bank: dict[str, int] = field(default_factory=dict)  # at the opening
    held: dict[str, dict[str, int]] = field(default_factory=dict)
    trades: list[tuple[str, str, int, int, int]] = field(default_factory=list)  # fund, security, shares, price, fees

    @classmethod
    def open(cls, path: Path, funds: int) -> "Book":
        """Every fund has the terms of `quant-hybrid`, with all its limits, and the default settings."""
        book = cls(Home.create(path), random.Random(1))
        terms = examples()["quant-hybrid"].decode()
        book.prices = {security: book.dice.randint(500, 6000) for security in SECURITIES}
        book.opening_prices = dict(book.prices)
        lines = []
        for number in range(funds):
            fund = f"f{number:05}"
            fund_terms = terms.replace("990101", f"{number:06}").replace("990001", f"{number:06}")
            fund_terms = fund_terms.replace("manager: 农银汇理", f"manager: 管理人{number // FUNDS_PER_MANAGER}")
            (path / "funds" / f"{fund}.yaml").write_text(fund_terms, encoding="utf-8")
            held = {security: book.dice.randint(100, 400) * 100 for security in book.dice.sample(SECURITIES, POSITIONS)}
            stocks = sum(shares * book.prices[security] for security, shares in held.items())
            book.opening[fund], book.held[fund], book.bank[fund] = held, dict(held), stocks // 5
            lines += [
                f"{fund},position,{security},{shares},{yuan(shares * book.prices[security])}"
                for security, shares in held.items()
            ]
            total = yuan(stocks + book.bank[fund])
            lines += [f"{fund},bank,,,{yuan(book.bank[fund])}", f"{fund},class,A,{total},{total}"]
        for number, file_lines in enumerate(batches(lines, FUNDS_PER_FILE * (POSITIONS + 2))):
            book._write(f"opening{number or ''}", "fund,item,id,quantity,amount", file_lines)
        listed = (f"{security},股票{security[:6]},stock,2000000000,1500000000" for security in SECURITIES)
        book._write("securities", "security,name,type,outstanding,float_shares", listed)
        book._write_prices()
        return book

    def next_day(self) -> dt.date:
        self.date = self.home.calendar.add_trading(self.date, 1)
        for security, price in self.prices.items():
            self.prices[security] = max(200, price + price * self.dice.randint(-200, 205) // 10000)
        self.trades = []
        for fund, held in self.held.items():
            for number, security in enumerate(self.dice.sample(list(held), TRADES)):
                shares = self.dice.randint(1, 20) * 100
                shares = -shares if number % 2 and shares < held[security] else shares
                held[security] += shares
                self.trades.append((fund, security, shares, self.prices[security] + self.dice.randint(-3, 3), 500))
        lines = (
            f"{self.date:%Y%m%d}-{number},{fund},{self.date},{security},{'buy' if shares > 0 else 'sell'},"
            f"{abs(shares)},{yuan(price)},{yuan(fees)}"
            for number, (fund, security, shares, price, fees) in enumerate(self.trades)
        )
        self._write("trades", "trade_id,fund,date,security,side,quantity,price,fees", lines)
        self._write("confirmations", "serial,fund,class,trade_date,confirm_date,type,shares,amount", [])
        self._write_prices()
        return self.date

    def _write_prices(self) -> None:
        lines = (f"{security},{self.date},{yuan(price)}" for security, price in self.prices.items())
        self._write("prices", "security,date,close", lines)

    def _write(self, feed: str, header: str, lines: Iterable[str]) -> None:
        self.home.inbox.write(f"{self.date}/{feed}.csv", "\n".join([header, *lines, ""]).encode())
