"""Detects from a price table's other columns that its prices are adjusted (复权), or that a stock did not trade."""

import re
from decimal import Decimal
from functools import cache

from fundops.feeds import cells, codes
from fundops.feeds.containers.grid import Grid
from fundops.feeds.refusal import BadCell, Refused
from fundops.feeds.tables.table import Table
from fundops.messages import Message, msg

_SAYS_ADJUSTED = re.compile(r"[前后]复权|定点复权|(?<![a-z])(qfq|hfq)(?![a-z])", re.I)
_UNADJUSTED_FLAGS = ("3", "不复权", "未复权", "除权", "bfq")
_VOLUME = "volume|vol|成交量|成交量(手)"
_TURNOVER = "amount|成交额|成交金额|money|total_turnover"
_DECIMALS = {"stock": 2, "fund": 3}
# Turnover ÷ volume is the average price times one of these: vendors count lots of 100, and thousands of yuan.
_UNITS = (Decimal(1), Decimal(100), Decimal("0.1"), Decimal("0.01"), Decimal("0.0001"))
_SLACK = Decimal("0.003")  # rounding, and trades outside the order book


def screen(name: str, body: Table, texts: dict[str, list[str]]) -> None:
    """Refuses adjusted prices, and adds a `suspended` column where the table shows it in another way."""
    if "close" not in texts:
        return
    if keyword := _SAYS_ADJUSTED.search(f"{codes.base_name(name)} {body.title}"):
        raise _adjusted(msg("cause.named-adjusted", word=keyword[0]))
    for row, flag in zip(body.numbers, body.peek("adjustflag|adjust|复权|复权类型|复权方式"), strict=True):
        if not cells.is_blank(flag) and flag.removesuffix(".0") not in _UNADJUSTED_FLAGS:
            raise _adjusted(msg("cause.adjustment-flag", cell=cells.shown(flag)), row)
    for row, factor in zip(body.numbers, body.peek("factor"), strict=True):  # JoinQuant adjusts the volume too
        if cells.figure(factor) not in (None, 1):
            raise _adjusted(msg("cause.adjustment-factor", factor=factor), row)
    if body.place("high|最高|最高价") is not None:
        _check_against_trading(body, texts)
    texts["close"] = ["" if text == "停牌" else text for text in texts["close"]]
    if "suspended" not in texts and body.place(f"{_VOLUME}|tradestatus|交易状态") is not None:
        shown = zip(body.peek(_VOLUME), body.peek("tradestatus|交易状态"), strict=True)
        idle = (cells.figure(volume) == 0 or cells.figure(status) == 0 or "停牌" in status for volume, status in shown)
        texts["suspended"] = ["true" if flag else "" for flag in idle]


def refuse_if_headed_adjusted(grid: Grid) -> None:
    """Refuses an unrecognised table whose closing price has an adjusted heading, such as 收盘价(前复权)."""
    for at, labels in grid.headers:
        if heading := next(
            (h for h in labels if re.search("收盘|close", h) and re.search("(?<![不未])复权(?!方式)|[qh]fq|^adj", h)),
            "",
        ):
            raise _adjusted(msg("cause.headed-adjusted", heading=cells.shown(heading)), at + 1)


def _adjusted(evidence: Message, row: int = 0) -> Refused:
    return Refused(msg("adjusted-prices", cause=evidence), row=row)


def _check_against_trading(body: Table, texts: dict[str, list[str]]) -> None:
    """Detects adjusted prices with no label. Vendors do not adjust the turnover, and a real price is in whole fen."""

    @cache
    def kind_of(text: str) -> str:
        try:
            return codes.kind(cells.security(text))
        except BadCell:
            return ""

    others = (body.peek(names) for names in ("low|最低|最低价", "high|最高|最高价", _VOLUME, _TURNOVER))
    tested, outside = 0, []
    for row, security, *figures in zip(body.numbers, texts["security"], texts["close"], *others, strict=True):
        if (decimals := _DECIMALS.get(kind_of(security))) is None:
            continue
        close, low, high, volume, turnover = map(cells.figure, figures)
        if close and abs(close - round(close, decimals)) > Decimal("0.00005"):  # above the noise of a 32-bit float
            raise _adjusted(msg("cause.not-whole-fen" if decimals == 2 else "cause.not-whole-tick", close=close), row)
        if low and high and volume and turnover:
            tested += 1
            if not any(low * (1 - _SLACK) <= turnover / volume / unit <= high * (1 + _SLACK) for unit in _UNITS):
                outside.append(row)
    if len(outside) * 10 > tested:
        evidence = msg("cause.turnover-outside-range", outside=len(outside), days=tested)
        raise _adjusted(evidence, outside[0])
