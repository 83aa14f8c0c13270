"""`make bench`: the close beside hledger, beancount and a bare loop. `make bench BENCH="scale year"` picks parts."""

import datetime as dt
import shutil
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path

from benchmarks import rivals
from benchmarks.reference import OPENING, Book
from benchmarks.timing import fundops, step_times, timed
from fundops.engine.run import Run
from fundops.engine.workers import over_shards
from fundops.home import Home
from fundops.steps import daily
from fundops.steps.check_quality import check_files
from fundops.store import versions
from fundops.store.database import Store

FUNDS = 500
YEAR_FUNDS = 20
TRADING_DAYS_A_YEAR = 243


def report(what: str, figure: str, met: bool | None = None) -> None:
    print(f"{what:<64}{figure}{'' if met is None else '  met' if met else '  MISSED'}", flush=True)


def opened(folder: Path, funds: int) -> Book:
    """Makes a book whose opening day is closed, and whose second day's files are in the inbox."""
    book = Book.open(folder / f"home{funds}", funds)
    fundops(book.home.path, "run", OPENING)
    book.next_day()
    return book


def copy_of(home: Home, name: str) -> Home:
    """Copies the home without the reports, which no close reads."""
    return Home(shutil.copytree(home.path, home.path.with_name(name), ignore=shutil.ignore_patterns("out")))


def our_values(book: Book, home: Home) -> rivals.Values:
    with Store.open(home.database_url) as store, store.read() as db:
        return {
            close.fund: sum(position.market_value for position in close.positions)
            + close.bank
            + close.lines.get("settlement", 0)
            for close in versions.each_close(db, None, book.date, book.date)
        }


def reference(folder: Path) -> None:
    book = opened(folder, FUNDS)
    homes = [copy_of(book.home, f"copy{number}") for number in range(3)]
    ours = sorted(fundops(home.path, "run", book.date) for home in homes)[1]
    values = our_values(book, homes[0])
    journal, beans = rivals.write_journals(book, folder)
    inbox = book.home.path / "inbox"
    commands = {
        "hledger": rivals.hledger_command(journal),
        "beancount": rivals.own_command("beancount", beans),
        "a bare Decimal loop": rivals.own_command("loop", inbox / str(OPENING), inbox / str(book.date)),
    }
    if not shutil.which("hledger"):
        sys.exit("The benchmark needs hledger: `apt-get install hledger`, or `brew install hledger`.")
    theirs = {name: timed(command) for name, command in commands.items()}
    for name, result in theirs.items():
        if len(values) != FUNDS or rivals.parse(result.output) != values:
            sys.exit(f"{name} and fundops do not agree to the fen.")
        report(f"{name} loads and values it, and agrees to the fen", f"{result.seconds:.1f} s")
    hledger = theirs["hledger"].seconds
    figure = f"{ours.seconds:.1f} s, {ours.megabytes:.0f} MB, {hledger / ours.seconds:.2f} x hledger's speed"
    report("The whole close, by `fundops run`", figure, ours.seconds < hledger)

    with step_times() as seconds:
        in_process(copy_of(book.home, "steps"), book.date)
    for step in seconds:
        report(f"  {step}, on one core", f"{seconds[step]:.2f} s")
    taken = both_books(copy_of(book.home, "books"), book.date)
    figure = f"{taken:.1f} s, {hledger / taken:.1f} x hledger's speed"
    report("Loading, checks, valuation and both NAVs, stored", figure, hledger / taken >= 3)
    report("Scanning the limits, on one core", f"{seconds['scan_compliance']:.1f} s", seconds["scan_compliance"] < 5)


def in_process(home: Home, date: dt.date) -> float:
    start = time.perf_counter()
    with Store.open(home.database_url) as store:
        outcome = daily.run_day(Run(home, store, date))
    assert not outcome.held, outcome.held[0]
    return time.perf_counter() - start


def both_books(home: Home, date: dt.date) -> float:
    """Returns the seconds from the ingested files to the published NAVs."""
    with Store.open(home.database_url) as store:
        run = Run(home, store, date, workers=home.settings.workers)
        for step in (daily.ingest_exchange, daily.ingest_registrar, check_files):
            step(run)
        start = time.perf_counter()
        outcome = over_shards(run, daily.calculate_and_publish)
        assert not outcome.held, outcome.held[0]
        return time.perf_counter() - start


def scale(folder: Path) -> None:
    taken = {}
    for funds in (FUNDS, 10 * FUNDS):
        book = opened(folder, funds)
        taken[funds] = fundops(book.home.path, "run", book.date)
    ratio, large = taken[10 * FUNDS].seconds / taken[FUNDS].seconds, taken[10 * FUNDS]
    figure = f"{large.seconds:.0f} s, {ratio:.1f} times as long, {large.megabytes:.0f} MB"
    report("Ten times the funds", figure, ratio <= 11 and large.megabytes < 4000)


def industry(folder: Path) -> None:
    book = opened(folder, 13_000)
    result = fundops(book.home.path, "run", book.date)
    report("13,000 funds", f"{result.seconds:.0f} s, {result.megabytes:.0f} MB", result.seconds < 600)


def year(folder: Path) -> None:
    book = opened(folder, YEAR_FUNDS)
    young = copy_of(book.home, "young")

    def sizes() -> list[int]:
        paths = [[book.home.path / "fundops.db"], *((book.home.path / name).rglob("*") for name in ("archive", "out"))]
        return [sum(file.stat().st_size for file in files if file.is_file()) for files in paths]

    before, first = sizes(), book.date
    dates = [book.next_day() for _ in range(248)]
    fundops(book.home.path, "run", first, "--to", dates[-2])
    grown = sizes()
    # Alternate the two days, so that both meet the same load. The first round includes the imports, and is left out.
    rounds = [
        (in_process(copy_of(young, f"young{n}"), first), in_process(copy_of(book.home, f"old{n}"), book.date))
        for n in range(6)
    ]
    second, last = (statistics.median(times) for times in zip(*rounds[1:], strict=True))
    figure = f"{last:.2f} s against {second:.2f} s, {last / second:.2f} times"
    report(f"Day 250 against day 2, {YEAR_FUNDS} funds", figure, last / second <= 1.2)
    shown = statistics.median(fundops(book.home.path, "show", "nav", "--date", dates[100]).seconds for _ in range(5))
    report("`show nav` for one day, with that year stored", f"{shown:.2f} s", shown < 1)
    for name, was, now in zip(("store", "archive", "reports"), before, grown, strict=True):
        yearly = (now - was) / len(dates) * TRADING_DAYS_A_YEAR / YEAR_FUNDS
        report(f"Growth of the {name}, per fund and year", f"{yearly / 1e6:.1f} MB")


def correction(folder: Path) -> None:
    book = opened(folder, FUNDS)
    first = book.date
    dates = [book.next_day() for _ in range(19)]
    fundops(book.home.path, "run", first, "--to", dates[-1])
    file = book.home.path / "inbox" / str(first) / "trades.csv"
    header, trade, *rest = (line.split(",") for line in file.read_text().splitlines())
    # Another quantity also changes what the manager's other funds add up, for the limits across funds.
    for column in ("fees", "quantity"):
        trade[header.index(column)] = str(Decimal(trade[header.index(column)]) + 1000)
        file.write_text("".join(",".join(row) + "\n" for row in [header, trade, *rest]))
        result = fundops(book.home.path, "correct", first, "--reason", f"wrong {column}", "--format", "csv")
        assert len(result.output.splitlines()) == 1 + 20, result.output
        what = f"Correcting one fund of {FUNDS} over 20 days: a trade's {column}"
        report(what, f"{result.seconds:.1f} s", result.seconds < 10)


def scheduler(_: Path) -> None:
    from benchmarks.scheduler import main

    main()


PARTS: dict[str, Callable[[Path], None]] = {
    part.__name__: part for part in (reference, scale, industry, year, correction, scheduler)
}

if __name__ == "__main__":
    wanted = list(PARTS) if sys.argv[1:] == ["all"] else sys.argv[1:] or ["reference"]
    if unknown := set(wanted) - set(PARTS):
        sys.exit(f"There is no {unknown.pop()}. Choose `all`, or from: {', '.join(PARTS)}.")
    for name in wanted:
        with tempfile.TemporaryDirectory() as scratch:
            PARTS[name](Path(scratch))
