"""The plain files: any table whose header names a feed's columns."""

import datetime as dt
import re
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from difflib import get_close_matches
from functools import cache, partial
from itertools import repeat
from typing import Any

from msgspec.structs import replace

from fundops.feeds import cells, names
from fundops.feeds.containers.grid import Grid
from fundops.feeds.reading import Context, Reading
from fundops.feeds.refusal import BadCell, Refused
from fundops.feeds.tables import aliases, dividends, price_history, subscriptions
from fundops.feeds.tables.columns import Column, Parser, columns
from fundops.feeds.tables.table import Table, table
from fundops.messages import Message, Text, msg
from fundops.model.findings import Finding, finding
from fundops.model.rows import Frame, Row, feeds
from fundops.model.rows.fund import Trade
from fundops.model.rows.market import CorporateAction, Price

FIX_CELL = msg("remedy.mend-cell")
_OF_A_SECURITY = ("position", "short")
_OF_A_CLASS = ("class", "sales_service_fee", "kept_back", "realised", "unrealised", "distributed", "income_per_10k")
_MOST_GUESSED = 50
_PERCENT = "(%)"
_QUALIFIER = re.compile(r"[(/].*|(合计|总计|总额|小计|total|sum|(百万|[千万亿])?[元股份])$|^(合计|总|total)")
_OTHER_MARKET = re.compile(r"\.(NQ|CSI|CNI|WI|SI|HI|SHF|DCE|CZC|ZCE|INE|GFE|SGE|US|O|N)$", re.I)


@dataclass(frozen=True)
class Match:
    """How well one row of a grid matches one feed's header."""

    kind: type[Row]
    header_at: int
    places: Mapping[str, int]  # by column name
    missing: Sequence[Text]
    headings: int

    @property
    def score(self) -> int:
        return len(self.places) - len(self.missing)

    def is_likely(self, named: str) -> bool:
        if self.kind.feed == named:
            return len(self.places) >= 2 or not self.missing
        return self.score >= 3 or (not self.missing and len(self.places) * 2 > self.headings)


def _best_match(name: str, grid: Grid) -> Match | None:
    """The best matching header, even if it lacks a column: trades without ids must not be read as holdings."""
    named = names.plain_feed(name)
    headers = [(at, labels) for at, labels in grid.headers if not _every_label().isdisjoint(labels)]
    matches = [_match(kind, at, labels) for at, labels in headers for kind in feeds().values()]
    likely = [match for match in matches if match.is_likely(named)]
    return max(likely, key=lambda match: (match.score, match.kind.feed == named, not match.missing), default=None)


@cache
def _labels(kind: type[Row]) -> dict[str, list[str]]:
    return {column.name: aliases.column_labels(kind.feed, column.name) for column in columns(kind)}


@cache
def _every_label() -> frozenset[str]:
    return frozenset(name for kind in feeds().values() for spellings in _labels(kind).values() for name in spellings)


def _match(kind: type[Row], header_at: int, labels: list[str]) -> Match:
    places: dict[str, int] = {}
    labels = [label.removesuffix(_PERCENT) for label in labels]
    for column, spellings in _labels(kind).items():
        for name in spellings:
            if name in labels and labels.index(name) not in places.values():
                places[column] = labels.index(name)
                break
    missing: list[Text] = [column.name for column in columns(kind) if column.required and column.name not in places]
    if kind is Trade and "amount" in places:
        missing = [name for name in missing if name not in subscriptions.REPLACED]
    # Keys are not enough. A dated row needs a figure; a standing row that can have figures needs some other column.
    facts = [column for column in columns(kind) if column.field not in kind.key]
    figures = [column for column in facts if column.required or column.type is Decimal]
    wanted = figures if kind.dated_by or not figures else facts
    per_ten = dividends.headings(labels) if kind is CorporateAction else {}
    given = {*places, *per_ten}
    if kind is CorporateAction:  # a merger of one for one has no figure
        wanted = [*figures, *(column for column in columns(kind) if column.name in ("kind", "into"))]
    if wanted and not any(column.required or column.name in given for column in wanted):
        missing.append(msg("columns.any-of", columns=[column.name for column in figures]))
    return Match(kind, header_at, places, missing, len(places) if per_ten else sum(map(bool, labels)))


def read(name: str, grid: Grid, context: Context) -> Reading | None:
    """Reads the grid as a plain file. None if no row looks like a feed's header."""
    if (match := _best_match(name, grid)) is None:
        return None
    description = f"plain {match.kind.feed} file"
    try:
        body = table(grid, match.header_at)
        body.is_plain = True
        if body.rows and _is_translation(body.rows[0], match):
            body = body.where([index > 0 for index in range(len(body.rows))])
        if match.kind is Price and "close" not in match.places:
            price_history.refuse_if_headed_adjusted(grid)
        _check_header(body, match)
        texts = {column: _texts(body, place) for column, place in match.places.items()}
        if match.kind is Trade:
            _check_levies(body, match, texts)
        add_markets(texts, body)
        if match.kind is Price:
            price_history.screen(name, body, texts)
        elif match.kind is CorporateAction:
            dividends.per_share(body, texts)
        elif match.kind is Trade:
            subscriptions.fill_blanks(texts)
    except Refused as refusal:
        return Reading(description, findings=[refusal.finding(name, match.kind.feed)])
    frame, findings = typed(name, match.kind, body, texts, context)
    return Reading(description, [frame], findings)


def _is_translation(row: list[str], match: Match) -> bool:
    """Whether the row is a second header, in the other language."""
    return all(cells.label(row[place]) in _labels(match.kind)[column] for column, place in match.places.items())


def _check_levies(body: Table, match: Match, texts: dict[str, list[str]]) -> None:
    """Refuses levies with no clear total. Beside them, 手续费 may be the commission or the total, by broker."""
    levies = [levy for levy in (*aliases.LEVIES, "stamp_duty", "transfer_fee") if body.place(levy) is not None]
    if "fees" not in texts or cells.label(body.header[match.places["fees"]]) == "手续费":
        for levy in levies:
            if any(re.search("[1-9]", text) for text in body.cells(levy)):
                raise Refused(msg("bad-header.levy", heading=levy), row=body.header_row, field="fees")
    elif levies and "commission" in texts:
        parts = zip(texts["commission"], *map(body.peek, levies), strict=True)
        if list(map(cells.figure, texts["fees"])) == [cells.figure(cells.total(row, 1)) for row in parts]:
            del texts["commission"]  # the total has it, so nothing more is owed


def _texts(body: Table, place: int) -> list[str]:
    """The column's cells. Under a heading such as 票面利率(%), 2.5 becomes 2.5%."""
    if not cells.label(body.header[place]).endswith(_PERCENT):
        return body.column(place)
    return [text if cells.is_blank(text) or text.endswith("%") else f"{text}%" for text in body.column(place)]


def _check_header(body: Table, match: Match) -> None:
    def refuse(message: Message, field: str) -> Refused:
        return Refused(message, msg("remedy.mend-header"), row=body.header_row, field=field)

    labels = [cells.label(cell) for cell in body.header]
    if match.missing:
        raise refuse(msg("bad-header.missing-columns", feed=match.kind.feed, columns=match.missing), "")
    for column, place in match.places.items():
        for duplicate in (other for other, name in enumerate(labels) if name == labels[place] and other != place):
            if body.column(duplicate) != body.column(place):
                raise refuse(msg("bad-header.twin-columns", heading=body.header[place]), column)
    absent = {
        spelling: column
        for column, spellings in _labels(match.kind).items()
        for spelling in spellings
        if column not in match.places
    }
    absent_labels = [cells.label(column) for column in absent.values()]
    for place, name in enumerate(labels):
        if place in match.places.values() or dividends.headings([name]):
            continue
        stem = _QUALIFIER.sub("", name)
        # A known column that is misspelt, or has a unit or a qualifier, refuses the file. `account` judges the others.
        if meant := [stem] if stem != name and stem in absent else get_close_matches(name, absent_labels, 1, 0.85):
            column = absent[meant[0]]
            raise refuse(msg("bad-header.misspelt-column", heading=repr(body.header[place]), column=column), column)


def add_markets(texts: dict[str, list[str]], body: Table) -> None:
    """Adds the market to each security code in `texts`, if the table has a column of markets."""
    place = body.place("|".join(aliases.column_labels("", "market")))
    if "security" in texts and place is not None:
        for index, (code, market) in enumerate(zip(texts["security"], body.column(place), strict=True)):
            try:
                texts["security"][index] = cells.security(code, cells.market(market))
            except BadCell:
                continue  # reported with its row when the column is parsed


def typed(
    name: str, kind: type[Row], body: Table, texts: Mapping[str, list[str]], context: Context
) -> tuple[Frame, list[Finding]]:
    """Parses columns of text into rows. Each distinct text is parsed once, and every bad row is reported."""
    stated = [column for column in columns(kind) if column.name in texts]
    dates = {text for column in stated if column.type is dt.date for text in texts[column.name]}
    parsers: dict[str, Parser] = {"fund": lambda text: context.owners.fund(cells.identifier(text))}
    parsers |= {c.name: partial(cells.date, order=cells.date_order(dates)) for c in stated if c.parse is cells.date}
    values: dict[str, list[Any]] = {}
    faults = {
        index: ("", msg("cell.misshapen", cells=shape.cells, headings=shape.headings))
        for index, number in (enumerate(body.numbers) if body.misshapen else ())
        if (shape := body.misshapen.get(number))
    }
    for column in stated:
        parse = parsers.get(column.name, column.parse)
        parsed = {text: _value(text, column, parse) for text in set(texts[column.name])}
        values[column.field] = list(map(parsed.__getitem__, texts[column.name]))
        if any(isinstance(value, BadCell) for value in parsed.values()):
            for index, value in enumerate(values[column.field]):
                if isinstance(value, BadCell):
                    faults.setdefault(index, (column.name, value.message))
    if kind is Trade and "amount" in values:
        subscriptions.read_amounts(values, faults)
    foreign = _rows_of_other_markets(texts["security"], faults) if kind is Price else set()
    if kind.feed == "opening" and "id" in values:
        values["id"] = _opening_ids(values["item"], values["id"], faults)
    # Filled a column at a time, which is several times faster than a call with keywords for each row.
    blank = kind(**dict.fromkeys(values), file=name)  # type: ignore[arg-type]
    rows = [replace(blank) for _ in body.numbers]
    for field, column_values in (*values.items(), ("row", body.numbers)):
        deque(map(setattr, rows, repeat(field), column_values), maxlen=0)
    rows = [row for index, row in enumerate(rows) if index not in faults] if faults else rows

    def known(field: str, index: int) -> str:
        value = values[field][index] if field in values else ""
        return value if isinstance(value, str) else ""

    findings = [
        finding(
            "hold", msg("bad-row.cell", fault=message), known("security", index), field=field, remedy=FIX_CELL,
            fund=context.known(known("fund", index)), feed=kind.feed, file=name, row=body.numbers[index],
        )
        for index, (field, message) in sorted(faults.items())
        if index not in foreign
    ]  # fmt: skip
    if kind.booked:
        findings += _misspelt_funds(rows, context)
    if foreign:
        message = msg("other-market", rows=len(foreign))
        findings.append(finding("warning", message, feed=kind.feed, file=name, row=body.numbers[min(foreign)]))
    return Frame(kind.feed, rows, tuple(values)), findings


def _misspelt_funds(rows: Sequence[Row], context: Context) -> Iterator[Finding]:
    """Holds a fund whose id seems misspelt in a row. Other rows of unknown funds hold no fund."""
    firsts = {getattr(row, "fund", ""): row for row in reversed(rows)}
    for name in [name for name in firsts if name not in context.terms and name not in context.funds][:_MOST_GUESSED]:
        if fund := context.owners.meant(name):
            row, message = firsts[name], msg("misspelt-fund", cell=cells.shown(name), fund=fund)
            yield finding("hold", message, source=row, field="fund", remedy=FIX_CELL, fund=fund)


def _rows_of_other_markets(securities: list[str], faults: Mapping[int, tuple[str, Message]]) -> set[int]:
    """The bad rows that are of unsupported markets, which a vendor's price list may include."""
    return {index for index in faults if _OTHER_MARKET.search(securities[index])}


def _value(text: str, column: Column, parse: Parser) -> Any:
    if cells.is_blank(text):
        return BadCell(msg("cell.empty")) if column.required else column.default
    try:
        return parse(text)
    except BadCell as fault:
        return fault


def _opening_ids(items: list[Any], ids: list[Any], faults: dict[int, tuple[str, Message]]) -> list[Any]:
    """Parses each `id` of an opening as a security or a class, depending on its item."""
    security = cache(cells.security)
    for index, (item, text) in enumerate(zip(items, ids, strict=True)):
        if index not in faults and (item in _OF_A_SECURITY or item in _OF_A_CLASS):
            try:
                ids[index] = security(text) if item in _OF_A_SECURITY else text.upper()
            except BadCell as fault:
                faults[index] = ("id", fault.message)
    return ids
