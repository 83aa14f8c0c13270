"""The edition of a report that is now in the output folder."""

import datetime as dt

from msgspec import Struct

from fundops.terms.reporting import Report


class Prepared(Struct, frozen=True):
    fund: str
    period_end: dt.date
    report: Report
    edition: int
    prepared_on: dt.date
    books: int = 0  # grows with every restatement of a day that it is based on
    terms: str = ""  # a hash of the terms that it was made by
    note: str = ""  # what its reviewer should know: differences between the books, and missing data

    @property
    def key(self) -> tuple[str, dt.date, str]:
        return self.fund, self.period_end, self.report
