"""A valuation table as the other party's statement: each class's result, and the lines that it is made of."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from functools import cache
from itertools import chain
from pathlib import PurePosixPath

from fundops.feeds import cells
from fundops.feeds.containers.grid import Grid
from fundops.feeds.reading import Context, Reading, combined
from fundops.feeds.records import ZERO
from fundops.feeds.refusal import Refused
from fundops.feeds.valuation_table.sheet import TableError, header_at, is_forecast, read_sheet
from fundops.feeds.valuation_table.table import Holding, Table, parse
from fundops.messages import msg
from fundops.model.rows import Frame, Row
from fundops.model.rows.fund import Statement, StatementLine
from fundops.terms.model import Terms

FORMAT = "valuation table (估值表)"

_label = cache(cells.label)  # every fund's name is tried against every table


def read_workbook(name: str, sheets: Sequence[Grid], context: Context) -> Reading | None:
    """Reads each sheet that is a valuation table. None if there is none. The others are its annexes and forecasts."""
    tables = {sheet.sheet: read(name, sheet, context) for sheet in sheets if not is_forecast(sheet)}
    if not any(tables.values()) and not any(header_at(sheet) is not None for sheet in sheets):
        return None
    result = combined([table for table in tables.values() if table] or [Reading(f"forecast of a {FORMAT}")])
    if others := [sheet.sheet for sheet in sheets if not tables.get(sheet.sheet)]:
        result.account.append(msg("account.annexes", sheets=others))
    return result


def read(name: str, grid: Grid, context: Context) -> Reading | None:
    """Reads the grid as a statement. None if it is not a valuation table."""
    if (at := header_at(grid)) is None:
        return None
    fund = ""
    try:
        fund = owner(name, grid, at, context.terms)
        sheet = read_sheet(grid, at)
        table = parse(sheet, context.terms.get(fund))
    except Refused as refusal:
        return Reading(FORMAT, findings=[refusal.finding(name, "statement", fund=fund)])
    known, fund = fund, fund or called(sheet.title) or PurePosixPath(name).stem
    classes: list[Row] = [
        Statement(
            fund=fund, date=table.date, share_class=figures.share_class, net_assets=figures.net_assets,
            shares=figures.shares, nav=figures.nav, file=name, row=figures.row,
        )
        for figures in table.classes
    ]  # fmt: skip
    frames = [Frame("statement", classes)]
    if table.itemised:
        frames.append(Frame("statement_lines", _lines(table, fund, name)))
    findings = [
        doubt.finding(name, "statement", fund=known, severity="warning") for doubt in (*table.misfits, *table.doubts)
    ]
    return Reading(FORMAT, frames, findings)


def called(title: Iterable[str]) -> str:
    """What the title calls the fund: `firm___fund___专用表`, or the words before 估值表."""
    for pattern in (
        r".*?_{2,}(.+?)_{2,}专用表",
        r".*?_(.+)_专用表",
        r"(?:产品|基金)名称[:：]\s*(.+)",
        r"(.+?)_*(?:资产)?估值表.*",
    ):
        for cell in title:
            if (match := re.fullmatch(pattern, cell)) and not re.fullmatch("证券投资基金|基金资产.*", match[1]):
                return match[1].strip()
    return ""


def owner(name: str, grid: Grid, at: int, terms: Mapping[str, Terms]) -> str:
    """The fund that the title names, else the one with these class codes, else the one that the file's path names."""
    title = [cell for row in grid.rows[:at] for cell in row if cell]
    class_rows = [row for row in grid.rows[at:] if any("实收" in cell for cell in row[:3])]
    titled = cells.label(called(title))
    heading = cells.label("|".join(title))
    codes = set(re.findall(r"(?<![0-9A-Z])[0-9A-Z]{6}", " ".join(filter(_is_words, chain(title, *class_rows)))))
    tests = (
        lambda fund: titled in _names(fund),
        lambda fund: any(_has_whole_name(fund_name, heading) for fund_name in _names(fund)),
        lambda fund: any(share_class.code in codes for share_class in fund.classes.values()),
        lambda fund: any(
            re.search(rf"(?<![0-9a-z-]){re.escape(code.lower())}(?![0-9a-z]|-[a-z])", name.lower())
            for code in (fund.id, *(share_class.code for share_class in fund.classes.values()))
            if code.lower() in name.lower()
        ),
    )
    for test in tests:
        funds = [fund for fund, fund_terms in terms.items() if test(fund_terms)]
        if len(funds) > 1:
            raise TableError(msg("valuation-table.whose", funds=funds[:5]), 1)
        if funds:
            return funds[0]
    return ""


def _is_words(cell: str) -> bool:
    return not re.fullmatch(r"[-\d,.%]*", cell)


def _names(terms: Terms) -> list[str]:
    return [_label(name) for name in (terms.name, *terms.table.names) if name]


def _has_whole_name(name: str, heading: str) -> bool:
    """Whether the heading has this whole name. A feeder's name starts with its ETF's, as do those in a series."""
    return name in heading and bool(
        re.search(rf"{re.escape(name)}(型?(发起式)?(证券投资)?基金(?!联接)|资产估值表|估值表|专用表|\||$)", heading)
    )


def _lines(table: Table, fund: str, name: str) -> list[Row]:
    held: dict[str, list[Holding]] = defaultdict(list)
    amounts: dict[str, Decimal] = defaultdict(Decimal)
    rows: dict[str, int] = {}
    for holding in table.holdings:
        held[holding.security.security].append(holding)
        amounts[interest := f"{holding.security.security} interest"] += holding.interest
        rows.setdefault(interest, holding.line.row)
    for balance in table.balances:
        line = "other_assets" if balance.is_interest else balance.name  # where the books keep an account's interest
        amounts[line] += balance.amount
        rows.setdefault(line, balance.line.row)
    lines: list[Row] = [
        StatementLine(
            fund=fund,
            date=table.date,
            line=security,
            amount=sum((lot.value for lot in lots), ZERO),
            quantity=sum((lot.quantity for lot in lots), ZERO),
            price=lots[0].own_price if len(lots) == 1 else None,
            file=name,
            row=lots[0].line.row,
        )
        for security, lots in held.items()
    ]
    return lines + [
        StatementLine(fund=fund, date=table.date, line=line, amount=amount, file=name, row=rows[line])
        for line, amount in amounts.items()
        if amount
    ]
