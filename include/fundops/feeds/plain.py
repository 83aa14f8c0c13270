"""The plain files: any table whose header names a feed's columns."""

import datetime as dt
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from difflib import get_close_matches
from functools import cache, partial
from typing import Any

from fundops.feeds import bars, cells, dividends, names, words
from fundops.feeds.columns import Column, Parser, columns
from fundops.feeds.grid import Grid
from fundops.feeds.reading import Context, Reading
from fundops.feeds.refusal import BadCell, Refused
from fundops.feeds.table import Table, table
from fundops.model.findings import Finding
from fundops.model.market_rows import CorporateAction, Price
from fundops.model.rows import Frame, Row, feeds

MEND = "Mend that cell, or have the file sent again."
_OF_A_SECURITY = ("position", "short")
_OF_A_CLASS = ("class", "sales_service_fee", "kept_back", "realised", "unrealised", "distributed", "income_per_10k")
_OF_INVESTORS = ("confirmations", "register")
_NAME = re.compile(r"(?<=')[^']*([\u3400-\u9fff]|[A-Za-z] [A-Za-z])[^']*(?=' (is|has|does|may))")  # in a quoted cell
_OTHER_MARKET = re.compile(r"\.(NQ|CSI|CNI|WI|SI|HI|SHF|DCE|CZC|ZCE|INE|GFE|SGE|US|O|N)$", re.I)


@dataclass(frozen=True)
class Match:
    """How well one row of a grid does as one feed's header."""

    kind: type[Row]
    header_at: int
    places: Mapping[str, int]  # by column name
    missing: Sequence[str]

    @property
    def score(self) -> int:
        return len(self.places) - len(self.missing)


def _best(name: str, grid: Grid) -> Match | None:
    """The best match even if it lacks a column: trades without their ids must not pass for holdings."""
    named = names.plain_feed(name)
    matches = [_match(kind, at, labels) for at, labels in grid.headers for kind in feeds().values()]
    likely = [
        found
        for found in matches
        if not found.missing or found.score >= 3 or (found.kind.feed == named and len(found.places) >= 2)
    ]
    return max(likely, key=lambda found: (found.score, found.kind.feed == named, not found.missing), default=None)


@cache
def _labels(kind: type[Row]) -> dict[str, list[str]]:
    return {column.name: words.column_labels(kind.feed, column.name) for column in columns(kind)}


def _match(kind: type[Row], header_at: int, labels: list[str]) -> Match:
    places: dict[str, int] = {}
    for column, spellings in _labels(kind).items():
        for name in spellings:
            if name in labels and labels.index(name) not in places.values():
                places[column] = labels.index(name)
                break
    missing = [column.name for column in columns(kind) if column.required and column.name not in places]
    figures = [c for c in columns(kind) if c.field not in kind.key and (c.required or c.type is Decimal)]
    given = {*places, *(dividends.headings(labels) if kind is CorporateAction else ())}
    if kind.dated_by and figures and not any(column.required or column.name in given for column in figures):
        missing.append(" or ".join(column.name for column in figures))
    return Match(kind, header_at, places, missing)


def read(name: str, grid: Grid, context: Context) -> Reading | None:
    if (found := _best(name, grid)) is None:
        return None
    what = f"plain {found.kind.feed} file"
    try:
        body = table(grid, found.header_at)
        _check_header(body, found)
        texts = {column: body.column(place) for column, place in found.places.items()}
        add_markets(texts, body)
        if found.kind is Price:
            bars.screen(name, body, texts)
        elif found.kind is CorporateAction:
            dividends.per_share(body, texts)
    except Refused as refusal:
        return Reading(what, findings=[refusal.finding(name, found.kind.feed)])
    frame, findings = typed(name, found.kind, body, texts, context)
    return Reading(what, [frame], findings)


def _check_header(body: Table, found: Match) -> None:
    def refuse(message: str, field: str) -> Refused:
        return Refused(message, "Mend the header.", row=body.header_row, field=field, rule="bad-header")

    labels = [cells.label(cell) for cell in body.header]
    if found.missing:
        raise refuse(f"this looks like {found.kind.feed}, but has no column {', '.join(found.missing)}", "")
    for column, place in found.places.items():
        for twin in (other for other, name in enumerate(labels) if name == labels[place] and other != place):
            if body.column(twin) != body.column(place):
                raise refuse(f"two columns are headed {body.header[place]}, and they differ", column)
    absent = {spellings[0]: column for column, spellings in _labels(found.kind).items() if column not in found.places}
    for place, name in enumerate(labels):
        unread = place not in found.places.values() and not dividends.headings([name])
        if unread and (meant := get_close_matches(name, absent, 1, 0.88)):
            raise refuse(f"column {body.header[place]!r} would be ignored; is it {absent[meant[0]]}?", absent[meant[0]])


def add_markets(texts: dict[str, list[str]], body: Table) -> None:
    """Codes may stand bare beside a column of markets."""
    place = body.place("|".join(words.column_labels("", "market")))
    if "security" in texts and place is not None:
        for index, (code, market) in enumerate(zip(texts["security"], body.column(place), strict=True)):
            try:
                texts["security"][index] = cells.security(code, cells.market(market))
            except BadCell:
                continue  # reported with its row when the column is parsed


def typed(
    name: str, kind: type[Row], body: Table, texts: Mapping[str, list[str]], context: Context
) -> tuple[Frame, list[Finding]]:
    """Rows from columns of text. Each distinct text is parsed once, and every bad row is reported."""
    stated = [column for column in columns(kind) if column.name in texts]
    dates = {text for column in stated if column.type is dt.date for text in texts[column.name]}
    parsers: dict[str, Parser] = {"fund": lambda text: context.owners.fund(cells.identifier(text))}
    parsers |= {c.name: partial(cells.date, order=cells.date_order(dates)) for c in stated if c.type is dt.date}
    values: dict[str, list[Any]] = {}
    faults = {
        index: ("", f"{body.misshapen[number]}; a separator is missing, or stands in a cell without quotes")
        for index, number in (enumerate(body.numbers) if body.misshapen else ())
        if number in body.misshapen
    }
    for column in stated:
        parse = parsers.get(column.name, column.parse)
        parsed = {text: _value(text, column, parse) for text in set(texts[column.name])}
        values[column.field] = [parsed[text] for text in texts[column.name]]
        if any(isinstance(value, BadCell) for value in parsed.values()):
            for index, value in enumerate(values[column.field]):
                if isinstance(value, BadCell):
                    faults.setdefault(index, (column.name, str(value)))
    if kind.feed in _OF_INVESTORS:
        faults = {index: (field, _NAME.sub("***", message)) for index, (field, message) in faults.items()}
    foreign = _foreign(texts["security"], faults) if kind is Price else set()
    if kind.feed == "opening" and "id" in values:
        values["id"] = _opening_ids(values["item"], values["id"], faults)
    fields = (*values, "row")
    rows = [
        kind(**dict(zip(fields, row, strict=True)), file=name)
        for index, row in enumerate(zip(*values.values(), body.numbers, strict=True))
        if index not in faults
    ]

    def known(field: str, index: int) -> str:
        value = values[field][index] if field in values else ""
        return value if isinstance(value, str) else ""

    findings = [
        Finding(
            "bad-row", "hold", message, MEND, context.known(known("fund", index)), known("security", index),
            kind.feed, name, body.numbers[index], field,
        )
        for index, (field, message) in sorted(faults.items())
        if index not in foreign
    ]  # fmt: skip
    if foreign:
        message = f"{len(foreign):,} rows are of markets that no fund here can hold, and are passed over"
        findings.append(
            Finding("other-market", "warning", message, feed=kind.feed, file=name, row=body.numbers[min(foreign)])
        )
    return Frame(kind.feed, rows, tuple(values)), findings


def _foreign(securities: list[str], faults: Mapping[int, tuple[str, str]]) -> set[int]:
    """A vendor's list of prices may run on to other markets."""
    return {index for index in faults if _OTHER_MARKET.search(securities[index])}


def _value(text: str, column: Column, parse: Parser) -> Any:
    if cells.is_blank(text):
        return BadCell("it is empty, and must be given") if column.required else column.default
    try:
        return parse(text)
    except BadCell as fault:
        return fault


def _opening_ids(items: list[Any], ids: list[Any], faults: dict[int, tuple[str, str]]) -> list[Any]:
    """An opening's `id` is a security or a class, as its item says."""
    security = cache(cells.security)
    for index, (item, text) in enumerate(zip(items, ids, strict=True)):
        if index not in faults and (item in _OF_A_SECURITY or item in _OF_A_CLASS):
            try:
                ids[index] = security(text) if item in _OF_A_SECURITY else text.upper()
            except BadCell as fault:
                faults[index] = ("id", str(fault))
    return ids
