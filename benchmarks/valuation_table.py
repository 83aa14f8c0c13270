"""Times the valuation table of a reference fund: `python -m benchmarks.valuation_table`."""

import io
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from benchmarks.reference import Book
from fundops.documents.xlsx import new_workbook
from fundops.engine.inputs import Published, published
from fundops.engine.run import Run
from fundops.reports.daily.valuation_sheet import COLUMNS
from fundops.reports.daily.valuation_table import valuation_table
from fundops.steps.daily import run_day
from fundops.store.database import Store

FUNDS, ROUNDS = 50, 5


def ours(day: Published) -> None:
    valuation_table(day.day, day.close, day.previous, day.version)


def cell_by_cell(day: Published) -> None:
    """The least that a library would do: the holdings' cells, with no formats and no arithmetic."""
    with new_workbook(io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for row, held in enumerate(day.close.positions):
            sheet.write_row(row, 0, [held.security, held.security, *[held.market_value] * (len(COLUMNS) - 5)])


def milliseconds(write: Callable[[Published], None], days: Sequence[Published]) -> float:
    """Processor time for one fund, in the best round."""
    rounds = []
    for _ in range(ROUNDS):
        start = time.process_time()
        for day in days:
            write(day)
        rounds.append(time.process_time() - start)
    return min(rounds) / len(days) * 1000


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        book = Book.open(Path(folder), FUNDS)
        with Store.open(book.home.database_url) as store:
            run = Run(book.home, store, book.date)
            run_day(run)
            days = published(run, [(fund, book.date) for fund in run.funds])
            for write in (ours, cell_by_cell):
                print(f"{write.__name__}: {milliseconds(write, days):.1f} ms a fund")


if __name__ == "__main__":
    main()
