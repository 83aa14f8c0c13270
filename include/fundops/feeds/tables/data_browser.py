"""Prices from Wind's and Choice's data browsers (数据浏览器), whose headings carry the date and the adjustment."""

import re
from collections import defaultdict

from fundops.feeds import cells, codes
from fundops.feeds.containers.grid import Grid
from fundops.feeds.reading import Context, Reading, combined
from fundops.feeds.refusal import Refused
from fundops.feeds.tables import aliases, plain, price_history, table
from fundops.feeds.tables.columns import columns
from fundops.messages import msg
from fundops.model.rows.market import Price

_FORMAT = "Wind or Choice data browser"
_PARAMETER = re.compile(r"[\[【]([^\]】]+)[\]】]\s*([^\[【]*)")
_DATES = ("交易日期", "日期", "截止日期")


def read(name: str, grid: Grid, context: Context) -> Reading | None:
    """Reads the grid as such an export. None if no heading of a price has a date in it."""
    at = next((at for at, _ in grid.headers if any(_dated_price(cell) for cell in grid.rows[at])), None)
    if at is None or (body := table.table(grid, at)).place("证券代码|代码") is None:
        return None
    price_history.refuse_if_headed_adjusted(grid)
    by_date: defaultdict[str, dict[str, list[str]]] = defaultdict(dict)
    for place, heading in enumerate(body.header):
        if not (dated := _dated_price(heading)):
            continue
        column, parameters = dated
        if (unit := parameters.get("单位", "元")) not in ("元", "港元", "原始币种"):
            raise Refused(msg("other-unit", unit=repr(unit)), row=body.header_row)
        date = next(parameters[key] for key in _DATES if key in parameters)
        if "最新" in date:
            if (day := codes.date_in(name) or context.day) is None:
                raise Refused(msg("no-date"))
            date = day.isoformat()
        if by_date[date].setdefault(column, body.column(place)) != body.column(place):
            raise Refused(msg("bad-header.twin-columns", heading=column), msg("remedy.mend-header"), row=at + 1)
    readings = []
    for date, texts in by_date.items():
        texts |= {"security": body.cells("证券代码|代码"), "date": [date] * len(body.rows)}
        price_history.screen(name, body, texts)
        frame, findings = plain.typed(name, Price, body, texts, context)
        readings.append(Reading(_FORMAT, [frame], findings))
    return combined(readings)


def _dated_price(heading: str) -> tuple[str, dict[str, str]] | None:
    """The column of `prices` that the heading names, and its parameters, if one of them is the date."""
    parameters = {key.strip(): value.strip() for key, value in _PARAMETER.findall(heading)}
    if parameters.keys().isdisjoint(_DATES):
        return None
    label = cells.label(_PARAMETER.sub("", heading))
    names = (column.name for column in columns(Price) if column.name not in Price.key)
    return next(((name, parameters) for name in names if label in aliases.column_labels("prices", name)), None)
