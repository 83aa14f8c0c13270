"""The yuan's central parity (人民币汇率中间价). Only currencies that are quoted in yuan are read."""

import datetime as dt
import json
import re
from decimal import Decimal

from fundops.feeds import cells
from fundops.feeds.containers import sizes, text
from fundops.feeds.containers.grid import Grid
from fundops.feeds.reading import Context, Reading
from fundops.feeds.records import BadField, Batch, Record
from fundops.feeds.refusal import BadCell, Refused
from fundops.feeds.tables import aliases, table
from fundops.messages import msg
from fundops.model.rows.market import Fx

_FORMAT = "central parity rates"
_PAIR = re.compile(r"(100)?([A-Z]{3})/CNY")
# Real rates stay within these ranges. A table in the wrong unit is off by a factor of 100, and falls outside.
_PLAUSIBLE = {"JPY": (Decimal("0.005"), Decimal("0.4")), "HKD": (Decimal("0.3"), Decimal(3))}
_PLAUSIBLE_OTHERS = (Decimal(2), Decimal(25))


def read_table(name: str, grid: Grid, context: Context) -> Reading | None:
    body = table.find(grid, "日期|date", "美元|港元|港币|USD/CNY|HKD/CNY")
    if body is None:
        return None
    quoted = {heading: unit for heading in body.header if (unit := _quotation(heading))}

    def rates(batch: Batch, record: Record) -> None:
        for heading, (currency, units) in quoted.items():
            if record.text(heading):
                _add_rate(batch, record, heading, record.date("date"), currency, units)

    columns = {"date": "日期|date"} | {heading: heading for heading in quoted}
    return Batch(name, _FORMAT, context, "fx").each(body.records(columns), rates).reading()


def read_json(name: str, data: bytes, context: Context) -> Reading:
    """Reads the foreign exchange trade system's ccpr.json."""
    sizes.check_markup(len(data))
    try:
        tree = json.loads(text.decode(data), parse_float=str, parse_int=str)
        day = cells.date(tree["data"]["lastDate"])
        pairs = [(str(item["vrtEName"]), str(item["price"])) for item in tree["records"]]
    except json.JSONDecodeError as error:
        raise Refused(msg("unreadable.json", detail=error.msg), row=error.lineno) from None
    except (LookupError, TypeError, BadCell, RecursionError):
        raise Refused(msg("unreadable.parity-fields")) from None

    def rate(batch: Batch, record: Record) -> None:
        if unit := _quotation(record.text("vrtEName")):
            _add_rate(batch, record, "price", day, *unit)

    records = (Record(row, {"vrtEName": pair, "price": price}) for row, (pair, price) in enumerate(pairs, 1))
    return Batch(name, _FORMAT, context, "fx").each(records, rate).reading()


def _quotation(heading: str) -> tuple[str, int] | None:
    """The currency, and how many units the figure is for."""
    if pair := _PAIR.fullmatch(heading.upper().replace(" ", "")):
        return pair[2], 100 if pair[1] else 1
    return (aliases.CURRENCIES[heading], 100) if aliases.CURRENCIES.get(heading, "CNY") != "CNY" else None


def _add_rate(batch: Batch, record: Record, field: str, day: dt.date, currency: str, units: int) -> None:
    batch.subject = currency
    rate = record.number(field) / units
    lowest, highest = _PLAUSIBLE.get(currency, _PLAUSIBLE_OTHERS)
    if not lowest < rate < highest:
        raise BadField(field, msg("cell.implausible-rate", rate=record.text(field), units=units, currency=currency))
    batch.add(Fx(date=day, currency=currency, rate=rate))
