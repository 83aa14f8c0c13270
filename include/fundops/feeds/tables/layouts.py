"""Reads tables with other headings, which a YAML layout maps to a feed. The home's layouts come before the built-in."""

import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from functools import cache, lru_cache
from importlib.resources import files

from msgspec import Struct

from fundops import yamlfile
from fundops.errors import FundopsError
from fundops.feeds import cells, codes
from fundops.feeds.containers.grid import Grid
from fundops.feeds.reading import Context, Reading
from fundops.feeds.refusal import BadCell, Refused
from fundops.feeds.tables import plain, price_history, table
from fundops.feeds.tables.columns import columns
from fundops.feeds.tables.table import Table
from fundops.messages import Message, msg
from fundops.model.rows import feeds
from fundops.terms.instruments import MARKETS

BY_CODE = "by_code"
_WHEN_SAVED = re.compile(
    r"(导出|打印|制表|生成|下载|export|print|generat|creat|download)\D{0,20}[-/.年月\d]{8,10}", re.I
)


class Layout(Struct, kw_only=True, forbid_unknown_fields=True):
    """Keys are the feed's columns and values the file's headings. `a|b` is either heading, and a list adds up."""

    name: str = ""
    feed: str
    columns: dict[str, str | list[str]]
    optional: dict[str, str | list[str]] = {}
    marks: list[str] = []  # further headings that such a file always has
    fixed: dict[str, str] = {}
    values: dict[str, dict[str, str]] = {}
    scale: dict[str, Decimal] = {}
    only: dict[str, list[str]] = {}  # by heading: the values of the rows that count
    ignore: list[str] = []  # headings that look as if the books need them, and that they do not
    market: str = ""  # of bare codes: a market, or by_code

    def headings(self) -> Iterator[str]:
        for source in (*self.columns.values(), *self.marks, *self.only):
            yield from [source] if isinstance(source, str) else source


class BadLayout(FundopsError):
    """A layout is invalid. The message is shown as the remedy for a file that no reader recognises."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


@lru_cache(maxsize=256)
def parse(data: bytes, file: str) -> tuple[Layout, ...]:
    """Parses a layout file, which has one layout or a list of them."""
    tree = yamlfile.parse(data, file)
    layouts = yamlfile.convert(tree if isinstance(tree, list) else [tree], tuple[Layout, ...], file)
    for layout in layouts:
        layout.name = layout.name or f"table laid out by {file}"
        _check(layout, file)
    return layouts


def _check(layout: Layout, file: str) -> None:
    if layout.feed not in feeds():
        raise BadLayout(msg("layout.no-such-feed", file=file, feed=repr(layout.feed), feeds=sorted(feeds())))
    feed_columns = columns(feeds()[layout.feed])
    names = [column.name for column in feed_columns]
    given = {*layout.columns, *layout.optional, *layout.fixed}
    if unknown := sorted({*given, *layout.values, *layout.scale} - set(names)):
        raise BadLayout(
            msg("layout.no-such-column", file=file, feed=layout.feed, column=repr(unknown[0]), columns=names)
        )
    missing = [c.name for c in feed_columns if c.required and c.name not in {*given, "security", "date"}]
    if missing:
        raise BadLayout(msg("layout.columns-missing", file=file, columns=missing))
    if not layout.columns:
        raise BadLayout(msg("layout.no-headings", file=file))
    if layout.market not in ("", BY_CODE, *MARKETS):
        raise BadLayout(msg("layout.bad-market", file=file, by_code=BY_CODE, markets=sorted(MARKETS)))


@cache
def _shipped() -> tuple[Layout, ...]:
    return parse((files("fundops.feeds.tables") / "layouts.yaml").read_bytes(), "layouts.yaml")


def read_own(name: str, grid: Grid, context: Context) -> Reading | None:
    """Reads the grid by the home's valid layouts. If several fit, it uses the one with the most headings."""
    layouts: list[Layout] = []
    for file, data in context.layouts.items():
        try:
            layouts += parse(data, f"layouts/{file}")
        except FundopsError:
            continue
    return _read_first(name, grid, sorted(layouts, key=lambda layout: -len(list(layout.headings()))), context)


def faults(context: Context) -> Iterator[Message]:
    """Yields the error of each of the home's layout files that is invalid."""
    for file, data in context.layouts.items():
        try:
            parse(data, f"layouts/{file}")
        except BadLayout as fault:
            yield fault.message
        except FundopsError as error:
            yield msg("layout.unreadable", detail=error)


def read_shipped(name: str, grid: Grid, context: Context) -> Reading | None:
    """Reads the grid by the first built-in layout that fits."""
    return _read_first(name, grid, list(_shipped()), context)


def _read_first(name: str, grid: Grid, layouts: list[Layout], context: Context) -> Reading | None:
    for layout in layouts:
        if body := table.find(grid, *layout.headings()):
            try:
                return _read(name, body, layout, context)
            except Refused as refusal:
                return Reading(layout.name, findings=[refusal.finding(name, layout.feed)])
    return None


def _read(name: str, body: Table, layout: Layout, context: Context) -> Reading:
    for heading, wanted in layout.only.items():
        body = body.where([cell in wanted for cell in body.cells(heading)])
    present = {c: s for c, s in layout.optional.items() if any(body.place(h) is not None for h in _as_list(s))}
    texts = {column: [value] * len(body.rows) for column, value in layout.fixed.items()}
    for column, source in (layout.columns | present).items():
        texts[column] = _column(body, _as_list(source), layout.values.get(column, {}), layout.scale.get(column))
        if column in layout.scale:
            body.scaled.update(place for name in _as_list(source) if (place := body.place(name)) is not None)
    for heading in layout.ignore:
        body.peek(heading)
    kind = feeds()[layout.feed]
    for column in (column.name for column in columns(kind) if column.required and column.name not in texts):
        texts[column] = [_from_title_or_name(column, name, body, context)] * len(body.rows)
    plain.add_markets(texts, body)
    if layout.market and "security" in texts:
        placed = {code: _with_market(code, layout.market) for code in set(texts["security"])}
        texts["security"] = [placed[code] for code in texts["security"]]
    if layout.feed == "prices":
        price_history.screen(name, body, texts)
    frame, findings = plain.typed(name, kind, body, texts, context)
    return Reading(layout.name, [frame], findings)


def _as_list(source: str | list[str]) -> list[str]:
    return [source] if isinstance(source, str) else source


def _column(body: Table, headings: list[str], values: Mapping[str, str], scale: Decimal | None) -> list[str]:
    parts = [[values.get(cell, cell) for cell in body.cells(heading)] for heading in headings]
    return (
        parts[0]
        if len(parts) == 1 and scale is None
        else [cells.total(row, 1 if scale is None else scale) for row in zip(*parts, strict=True)]
    )


def _from_title_or_name(column: str, name: str, body: Table, context: Context) -> str:
    """The date or security of a file that has no such column, from its title or its name."""
    if column == "date":
        if (
            day := codes.date_in(_WHEN_SAVED.sub("", body.title).replace("/", "-"))
            or codes.date_in(name)
            or context.day
        ):
            return day.isoformat()
        raise Refused(msg("no-date"))
    titled, named = codes.code_in(body.title), codes.code_in(codes.base_name(name))
    if titled and named and titled[:6] != named[:6]:
        raise Refused(msg("unreadable.title-and-name", titled=titled, named=named))
    if not (titled or named):
        raise Refused(msg("no-security"))
    return max(titled, named, key=len)


def _with_market(code: str, market: str) -> str:
    try:
        if market != BY_CODE:
            return cells.security(code, market)
        return codes.listed(code) if code.removesuffix(".0").isdecimal() else code
    except BadCell:
        return code  # reported with its row when the column is parsed
