"""Times the valuation table of a reference fund: `python -m benchmarks.valuation_table`."""

import io
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any
from unittest.mock import patch

from benchmarks.reference import Book
from fundops.documents.xlsx import new_workbook
from fundops.engine.inputs import Published, published
from fundops.engine.run import Run
from fundops.reports.daily import valuation_sheet, valuation_table
from fundops.reports.daily.valuation_sheet import Look, Row, cell_format, new_sheet
from fundops.steps.daily import run_day
from fundops.store.database import Store

FUNDS, ROUNDS = 50, 5


def with_xlsxwriter(rows: Sequence[Row]) -> bytes:
    """The same sheet, with every cell written through the library."""
    target = io.BytesIO()
    with new_workbook(target) as book:
        sheet = new_sheet(book)

        @cache
        def style(look: Look, column: int) -> Any:
            return book.add_format(cell_format(look, column))

        for number, (look, cells) in enumerate(rows):
            for column, cell in enumerate(cells):
                write = (
                    sheet.write_blank
                    if cell is None
                    else sheet.write_string
                    if isinstance(cell, str)
                    else sheet.write_number
                )
                write(number, column, cell, style(look, column))
    return target.getvalue()


def milliseconds(to_xlsx: Callable[[Sequence[Row]], bytes], days: Sequence[Published]) -> float:
    """Processor time for one fund's whole table, in the best round."""
    rounds = []
    with patch.object(valuation_table, "to_xlsx", to_xlsx):
        for _ in range(ROUNDS):
            start = time.process_time()
            for day in days:
                valuation_table.valuation_table(day.day, day.close, day.previous, day.version)
            rounds.append(time.process_time() - start)
    return min(rounds) / len(days) * 1000


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        book = Book.open(Path(folder), FUNDS)
        with Store.open(book.home.database_url) as store:
            run = Run(book.home, store, book.date)
            run_day(run)
            days = published(run, [(fund, book.date) for fund in run.funds])
            for name, to_xlsx in (("fundops", valuation_sheet.to_xlsx), ("XlsxWriter", with_xlsxwriter)):
                print(f"{name}: {milliseconds(to_xlsx, days):.1f} ms a fund")


if __name__ == "__main__":
    main()
