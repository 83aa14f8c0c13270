"""What the readers of the real formats share: parsing a record's fields, and collecting rows and findings."""

import datetime as dt
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache
from typing import TypeVar

from fundops.feeds import cells
from fundops.feeds.reading import Context, Reading
from fundops.feeds.refusal import SEND_AGAIN, BadCell
from fundops.messages import Message, Text, msg
from fundops.model.findings import Finding, Severity, finding
from fundops.model.rows import Frame, Row
from fundops.terms.model import Terms

T = TypeVar("T")
R = TypeVar("R", bound="Record")
ZERO = Decimal(0)
FEN = Decimal("0.01")
Span = tuple[int, int, int | None]  # start, end, implied decimals
_ENTER_EFFECT = msg("remedy.enter-effect")

_date = lru_cache(maxsize=1024)(cells.date)
_security = lru_cache(maxsize=65536)(cells.security)


def to_fen(amount: Decimal) -> Decimal:
    """Rounds half up to 0.01 yuan."""
    if amount.adjusted() > 20:
        raise BadCell(msg("cell.product-too-large"))
    return amount.quantize(FEN, ROUND_HALF_UP)


class BadField(BadCell):
    """A `BadCell` that also names its field."""

    def __init__(self, field: str, message: Message) -> None:
        super().__init__(message)
        self.field = field


class Record:
    """One record's fields, by their names in the format. A field that the file lacks is blank."""

    def __init__(self, row: int, fields: Mapping[str, str]) -> None:
        self.row = row
        self._fields = fields

    def text(self, name: str) -> str:
        text = self._fields.get(name, "").strip()
        whole = text.removesuffix(".0")  # as pandas saves a code or a trade's number
        return "" if cells.is_blank(text) else whole if whole.isdigit() else text

    def parsed(self, name: str, parse: Callable[[str], T]) -> T:
        """The field, parsed by `parse`. Raises `BadField` if it is blank or invalid."""
        if not (text := self.text(name)):
            raise BadField(name, msg("cell.empty"))
        try:
            return parse(text)
        except BadCell as fault:
            raise BadField(name, fault.message) from None

    def code(self, name: str) -> str:
        return self.parsed(name, cells.identifier)

    def number(self, name: str) -> Decimal:
        return self.parsed(name, cells.number)

    def amount(self, *names: str) -> Decimal:
        """The sum of these fields. A blank one counts as zero."""
        return sum((self.number(name) for name in names if self.text(name)), ZERO)

    def price(self, name: str) -> Decimal | None:
        """The field as a number, or None if it is blank or zero."""
        return self.amount(name) or None

    def date(self, name: str) -> dt.date:
        return self.parsed(name, _date)

    def security(self, name: str, market: str) -> str:
        return self.parsed(name, lambda text: _security(text, market))

    def choice(self, name: str, meanings: Mapping[str, T]) -> T:
        if (text := self.text(name)) not in meanings:
            raise BadField(name, msg("cell.not-one-of", cell=cells.shown(text), choices=meanings))
        return meanings[text]


class FixedRecord(Record):
    """A fixed-width record. Fields are cut as bytes and then decoded, because a name may end in half a character.

    A field that is not asked for is never decoded.
    """

    def __init__(self, row: int, line: bytes, spans: Mapping[str, Span]) -> None:
        self.row = row
        self._line = line
        self._spans = spans

    def span(self, name: str) -> Span | None:
        return self._spans.get(name)

    def text(self, name: str) -> str:
        if (span := self.span(name)) is None:
            return ""
        return self._line[span[0] : span[1]].strip(b" \0").decode("gb18030", "replace")

    def number(self, name: str) -> Decimal:
        start, end, decimals = self.span(name) or (0, 0, None)
        if decimals is None:
            return super().number(name)
        digits = self._line[start:end].lstrip(b" ")
        if not digits.removeprefix(b"-").isdigit():
            raise BadField(name, msg("cell.not-digits"))
        return Decimal(int(digits)).scaleb(-decimals)


def spans(shapes: Iterable[tuple[str, int, int | None]], start: int = 0) -> tuple[dict[str, Span], int]:
    """From (name, bytes, implied decimals) in order: where each field lies, and the record's length."""
    layout = {}
    for name, width, decimals in shapes:
        layout[name] = (start, start + width, decimals)
        start += width
    return layout, start


class Batch:
    """Collects one file's rows and findings. The file counts as delivering `feed` even when it has no rows."""

    def __init__(self, name: str, format: str, context: Context, feed: str = "") -> None:
        self.name, self.format, self.context, self.feed = name, format, context, feed
        self.rows: dict[str, list[Row]] = {feed: []} if feed else {}
        self.findings: list[Finding] = []
        self.passed_over: Counter[str] = Counter()
        self._by_key: dict[tuple[object, ...], Row] = {}
        # The current record's row, and the fund and security that an error in it affects, once they are known.
        self.row, self.fund, self.subject = 0, "", ""

    def each(self, records: Iterable[R], take: Callable[["Batch", R], None]) -> "Batch":
        """Calls `take` for each record. A `BadCell` becomes a hold finding, and the other records are still read."""
        for record in records:
            self.row, self.fund, self.subject = record.row, "", ""
            try:
                take(self, record)
            except BadCell as fault:
                self.report("hold", msg("bad-row.record", fault=fault.message), getattr(fault, "field", ""), SEND_AGAIN)
        self.row, self.fund, self.subject = 0, "", ""
        return self

    @property
    def terms(self) -> Terms | None:
        """The terms of the current record's fund, or None if the fund is not in the home."""
        return self.context.terms.get(self.fund)

    def owner(self, record: Record, field: str) -> str:
        """Sets the current fund from an account field, and returns it."""
        self.fund = record.parsed(field, lambda text: self.context.owners.fund(cells.identifier(text)))
        return self.fund

    def security(self, record: Record, field: str, market: str) -> str:
        """Sets the current security from a code field, and returns it."""
        self.subject = record.security(field, market)
        return self.subject

    def add(self, row: Row) -> None:
        row.file, row.row = self.name, row.row or self.row
        self.rows.setdefault(row.feed, []).append(row)

    def accumulate(self, row: Row, field: str) -> None:
        """Adds the row, or its figure to an earlier one with the same key."""
        first = self._by_key.setdefault((row.feed, *(getattr(row, name) for name in row.key)), row)
        if first is row:
            self.add(row)
        else:
            setattr(first, field, getattr(first, field) + getattr(row, field))

    def report(self, severity: Severity, message: Message, field: str = "", remedy: Text = "") -> None:
        """Adds a finding about the current record."""
        self.findings.append(
            finding(
                severity,
                message,
                self.subject,
                field=field,
                remedy=remedy,
                fund=self.fund,
                feed=self.feed,
                file=self.name,
                row=self.row,
            )
        )

    def not_booked(self, what: Text, field: str, remedy: Message = _ENTER_EFFECT) -> None:
        """Holds the fund for an unsupported record that moves cash or holdings: skipping it would be an error."""
        if self.terms is None:
            self.passed_over[f"{what} {self.subject}".strip() + ", not booked"] += 1
            return
        if self.subject:
            message = msg("not-booked.security", business=what, security=self.subject)
        else:
            message = msg("not-booked", business=what)
        self.report("hold", message, field, remedy)

    def reading(self) -> Reading:
        others = "; ".join(f"{what}: {count:,}" for what, count in self.passed_over.most_common(12))
        return Reading(
            self.format + (f" (records passed over: {others})" if others else ""),
            [Frame(feed, rows) for feed, rows in self.rows.items()],
            self.findings,
        )
