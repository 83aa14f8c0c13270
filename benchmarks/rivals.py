"""The reference book in hledger, in beancount and in a bare loop. Each only loads and values it.

Every one gives each fund's stocks at the day's close, plus its cash after the day's trades.
"""

import csv
import io
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from benchmarks.reference import Book

Values = dict[str, Decimal]


def write_journals(book: "Book", folder: Path) -> tuple[Path, Path]:
    from benchmarks.reference import OPENING, yuan

    def stock(fund: str, shares: int, commodity: str, price: int) -> str:
        return f"  Assets:{fund.upper()}:Stocks  {shares} {commodity} @ {yuan(price)} CNY"

    def entries(name: Callable[[str], str], price: str, title: str) -> Iterator[str]:
        for fund, held in book.opening.items():
            yield f"{OPENING} * {title}"
            for security, shares in held.items():
                yield stock(fund, shares, name(security), book.opening_prices[security])
            yield f"  Assets:{fund.upper()}:Cash  {yuan(book.bank[fund])} CNY\n  Equity:Opening\n"
        for fund, security, shares, dealt, fees in book.trades:
            yield f"{book.date} * {title}\n{stock(fund, shares, name(security), dealt)}"
            yield f"  Expenses:Fees  {yuan(fees)} CNY\n  Assets:{fund.upper()}:Cash\n"
        for security, close in book.prices.items():
            yield f"{price} {name(security)} {yuan(close)} CNY"

    journal, beans = folder / "book.journal", folder / "book.beancount"
    journal.write_text("\n".join([*entries(lambda id: f'"{id}"', f"P {book.date}", "entry"), ""]))
    accounts = [f"Assets:{fund.upper()}:{part}" for fund in book.opening for part in ("Stocks", "Cash")]
    opened = [f"{OPENING} open {account}" for account in ("Equity:Opening", "Expenses:Fees", *accounts)]
    beans.write_text("\n".join([*opened, *entries(lambda id: f"S{id}", f"{book.date} price", '"entry"'), ""]))
    return journal, beans


def hledger_command(journal: Path) -> list[str]:
    return ["hledger", "-f", str(journal), "balance", "Assets", "--depth", "2", "-X", "CNY", "-N", "-O", "csv"]


def own_command(name: str, *paths: Path) -> list[str]:
    return [sys.executable, "-m", "benchmarks.rivals", name, *map(str, paths)]


def parse(output: str) -> Values:
    rows = (row for row in csv.reader(io.StringIO(output)) if row[0].startswith("Assets:"))
    return {account.removeprefix("Assets:").lower(): Decimal(value.removesuffix(" CNY")) for account, value in rows}


def beancount(file: str) -> Values:
    from beancount import loader
    from beancount.core import data, prices

    loader.initialize(use_cache=False)
    entries, errors, _ = loader.load_file(file)
    assert not errors, errors[0]
    price_map = prices.build_price_map(entries)
    values: Values = defaultdict(Decimal)
    for posting in (posting for entry in data.filter_txns(entries) for posting in entry.postings):
        if posting.account.startswith("Assets:") and posting.units and posting.units.number:
            number, currency = posting.units.number, posting.units.currency
            rate = 1 if currency == "CNY" else prices.get_latest_price(price_map, (currency, "CNY"))[1]
            values[posting.account.split(":")[1]] += number * rate
    return values


def loop(opening: str, day: str) -> Values:
    def rows(folder: str, name: str) -> list[dict[str, str]]:
        return list(csv.DictReader(io.StringIO((Path(folder) / name).read_text())))

    closes = {row["security"]: Decimal(row["close"]) for row in rows(day, "prices.csv")}
    values: Values = defaultdict(Decimal)
    for row in rows(opening, "opening.csv"):
        if row["item"] != "class":
            values[row["fund"]] += Decimal(row["quantity"]) * closes[row["id"]] if row["id"] else Decimal(row["amount"])
    for row in rows(day, "trades.csv"):
        shares = Decimal(row["quantity"]) * (1 if row["side"] == "buy" else -1)
        values[row["fund"]] += shares * (closes[row["security"]] - Decimal(row["price"])) - Decimal(row["fees"])
    return values


if __name__ == "__main__":
    program: Callable[..., Values] = beancount if sys.argv[1] == "beancount" else loop
    for fund, value in program(*sys.argv[2:]).items():
        print(f"Assets:{fund},{value}")
