"""Trades and holdings, as the Shanghai exchange, the clearing house and the futures monitoring centre give them."""

import datetime as dt
from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import cache

from fundops.calendar import load_calendar
from fundops.demo.real_formats import dbf
from fundops.demo.real_formats.unsent import Unsent, code, within
from fundops.feeds import codes
from fundops.feeds.clearing import booking
from fundops.feeds.quotes.cffex import CONTRACT
from fundops.feeds.records import ZERO, to_fen
from fundops.model.rows.cash import DepositoryHolding, FuturesStatement
from fundops.model.rows.fund import Trade
from fundops.terms.instruments import BONDS

_calendar = cache(load_calendar)

SEAT = "99001"
GH = """GDDM:10 GDXM:8 BCRQ:8 CJBH:10.0 GSDM:5 CJSL:10.0 BCYE:10.0 ZQDM:6 SBSJ:6 CJSJ:6 CJJG:8.3 CJJE:12.2
    SQBH:10 BS:1 MJBH:5"""
JSMX = """SCDM:2 JLLX:3 JYFS:3 JSFS:3 YWLX:3 QSBZ:3 GHLX:3 JSBH:16 CJBH:16 SQBH:16 WTBH:16 JYRQ:8 QSRQ:8 JSRQ:8 QTRQ:8
    WTSJ:6 CJSJ:6 XWH1:5 XWH2:5 XWHY:8 JSHY:8 TGHY:8 ZQZH:10 ZQDM1:6 ZQDM2:6 ZQLB:2 LTLX:1 QYLB:2 GPNF:4 MMBZ:1 SL:16
    CJSL:16 ZJZH:25 BZ:3 JG1:17 JG2:17 QSJE:19 YHS:17 JSF:17 GHF:17 ZGF:17 SXF:17 QTJE1:19 QTJE2:19 QTJE3:19 SJSF:19
    JGDM:4 FJSM:40"""
SJSMX = """MXJSZH:6 MXBFZH:25 MXSJLX:2 MXYWLB:4 MXZQDM:8 MXJYDY:6 MXTGDY:6 MXZQZH:20 MXDDBH:24 MXYYB:4 MXZXBH:16
    MXYWLSH:16 MXCJSL:15.2 MXQSSL:15.2 MXCJJG:13.4 MXQSJG:18.9 MXXYJY:1 MXPCBS:1 MXZQLB:2 MXZQZL:2 MXGFXZ:2 MXJSFS:1
    MXHBDH:3 MXQSBJ:17.2 MXYHS:12.2 MXJYJSF:12.2 MXJGGF:12.2 MXGHF:12.2 MXJSF:12.2 MXSXF:12.2 MXQSYJ:12.2 MXQTFY:12.2
    MXZJJE:17.2 MXSFJE:18.2 MXCJRQ:8 MXQSRQ:8 MXJSRQ:8 MXFSRQ:8 MXQTRQ:8 MXSCDM:2 MXJYFS:2 MXZQDM2:8 MXTGDY2:6
    MXDDBH2:16 MXCWDH:4 MXPPHM:10 MXFJSM:30 MXBYBZ:1"""
ZQYE = "SCDM:2 QSBH:8 ZQZH:10 XWH:5 ZQDM:6 ZQLB:2 LTLX:1 QYLB:2 GPNF:4 YE1:16 YE2:16 BY:12 JZRQ:8"
SJSDZ = "DZTGDY:6 DZZQDM:8 DZZQZH:20 DZGFXZ:2 DZLTLX:1 DZZYGS:17.2 DZFSRQ:8 DZBYBZ:1"
HK_ZQYE = "SCDM:2 QSBH:8 JZRQ:8 ZQZH:20 TGDY:6 ZQDM:8 ZQLB:2 LTLX:1 QYLB:2 GPNF:4 QYCS:1 CYYE:20 WJSYE:20 DJYE:20"
_FUTURES_SIDES = {"open_long": "B@O", "close_long": "S@L", "open_short": "S@O", "close_short": "B@L"}


def files(unsent: Unsent) -> Iterator[tuple[str, bytes]]:
    day = unsent.day
    shanghai, shenzhen = _trades(unsent, "SH"), _trades(unsent, "SZ")
    yield f"gh{SEAT}.dbf", dbf.table(day, GH, (_gh(*pair) for pair in shanghai))
    yield f"jsmx03_{SEAT}_{day:%m%d}.dbf", dbf.table(day, JSMX, (_jsmx(*pair) for pair in shanghai))
    yield f"SJSMX1{day:%m%d}.dbf", dbf.table(day, SJSMX, (_sjsmx(*pair) for pair in shenzhen))
    yield from _holdings(unsent)
    yield from _futures(unsent)


def _account(unsent: Unsent, fund: str, market: str) -> str:
    """A Shanghai account starts with a letter, and serves Hong Kong Connect too."""
    accounts = unsent.terms[fund].accounts.securities
    return next((account for account in accounts if account[0].isdigit() == (market == "SZ")), "")


def _trades(unsent: Unsent, market: str) -> list[tuple[Trade, str]]:
    def fits(trade: Trade) -> object:
        owed = booking.commission(unsent.terms[trade.fund], trade.date, abs(_principal(trade)), bond=False)
        listed = trade.security.endswith(market) and codes.kind(trade.security) in ("stock", "fund")
        exact = within(3, trade.price) and within(0, trade.quantity) and (trade.commission or None) == owed
        return listed and exact and trade.trade_id.isdigit() and _account(unsent, trade.fund, market)

    return [
        (trade, _account(unsent, trade.fund, market))
        for trade in unsent.take(Trade, fits, "fees commission settle_date")
    ]


def _signed(trade: Trade) -> Decimal:
    """The quantity, negative for a sale."""
    return trade.quantity if trade.side == "buy" else -trade.quantity


def _principal(trade: Trade) -> Decimal:
    return to_fen(-_signed(trade) * trade.price)


def _settle_date(trade: Trade) -> dt.date:
    return trade.settle_date or _calendar().add_trading(trade.date, 1)


def _gh(trade: Trade, account: str) -> dict[str, object]:
    return {
        "GDDM": account, "BCRQ": trade.date, "CJBH": trade.trade_id, "GSDM": SEAT, "CJSL": trade.quantity,
        "ZQDM": code(trade.security), "CJJG": trade.price, "CJJE": abs(_principal(trade)), "BS": trade.side[0].upper(),
    }  # fmt: skip


def _jsmx(trade: Trade, account: str) -> dict[str, object]:
    fees, fund = trade.fees or ZERO, codes.kind(trade.security) == "fund"
    return {
        "SCDM": "01", "JLLX": "001", "YWLX": "104" if fund else "001", "CJBH": trade.trade_id, "JYRQ": trade.date,
        "QSRQ": trade.date, "JSRQ": _settle_date(trade), "XWH1": SEAT, "ZQZH": account, "ZQDM1": code(trade.security),
        "ZQLB": "JJ" if fund else "PT", "MMBZ": trade.side[0].upper(), "SL": _signed(trade), "CJSL": _signed(trade),
        "BZ": "RMB", "JG1": trade.price, "JG2": trade.price, "QSJE": _principal(trade), "JSF": -fees,
        "SJSF": _principal(trade) - fees, "JGDM": "0000", "FJSM": "模拟数据",
    }  # fmt: skip


def _sjsmx(trade: Trade, account: str) -> dict[str, object]:
    fees = trade.fees or ZERO
    return {
        "MXSJLX": "01", "MXYWLB": "JY00", "MXZQDM": code(trade.security), "MXZQZH": account,
        "MXZXBH": trade.trade_id.zfill(16), "MXCJSL": _signed(trade), "MXQSSL": _signed(trade), "MXCJJG": trade.price,
        "MXQSJG": trade.price, "MXHBDH": "RMB", "MXQSBJ": _principal(trade), "MXJYJSF": -fees,
        "MXSFJE": _principal(trade) - fees, "MXCJRQ": trade.date, "MXQSRQ": trade.date, "MXJSRQ": _settle_date(trade),
        "MXFSRQ": trade.date,
    }  # fmt: skip


def _holdings(unsent: Unsent) -> Iterator[tuple[str, bytes]]:
    def held(market: str) -> list[tuple[DepositoryHolding, str]]:
        def fits(row: DepositoryHolding) -> object:
            return row.security.endswith(market) and code(row.security).isdigit() and _account(unsent, row.fund, market)

        return [(row, _account(unsent, row.fund, market)) for row in unsent.take(DepositoryHolding, fits, "")]

    def zqye(row: DepositoryHolding, account: str) -> dict[str, object]:
        bond = unsent.securities[row.security].type in BONDS
        balance = {"ZQLB": "GZ", "YE1": row.quantity * 100} if bond else {"ZQLB": "PT", "YE1": row.quantity}
        return {"SCDM": "01", "ZQZH": account, "ZQDM": code(row.security), "JZRQ": row.date, **balance}

    def sjsdz(row: DepositoryHolding, account: str) -> dict[str, object]:
        return {"DZZQDM": code(row.security), "DZZQZH": account, "DZZYGS": row.quantity, "DZFSRQ": row.date}

    def hk_zqye(row: DepositoryHolding, account: str) -> dict[str, object]:
        return {"SCDM": "05", "JZRQ": row.date, "ZQZH": account, "ZQDM": code(row.security), "CYYE": row.quantity}

    kinds = (("SH", "zqye", ZQYE, zqye), ("SZ", "SJSDZ", SJSDZ, sjsdz), ("HK", "hk_zqye", HK_ZQYE, hk_zqye))
    for market, name, layout, record in kinds:
        if rows := held(market):
            yield f"{name}{unsent.day:%m%d}.dbf", dbf.table(unsent.day, layout, (record(*pair) for pair in rows))


def _futures(unsent: Unsent) -> Iterator[tuple[str, bytes]]:
    def account(row: Trade | FuturesStatement) -> str:
        return next(iter(unsent.terms[row.fund].accounts.futures), "")

    def trade(row: Trade) -> str:
        side, offset = _FUTURES_SIDES[row.side].split("@")
        value = row.quantity * row.price * (unsent.securities[row.security].multiplier or 0)
        fields = (row.date, account(row), row.trade_id, code(row.security), side, row.quantity, row.price, value)
        return "@".join(map(str, (*fields, "14:30:00", offset, "S", 0, 0, row.fees or 0, "", "F", "N", "", "", "CNY")))

    def lines(records: Iterable[str]) -> bytes:
        return "".join(f"{record}\n" for record in records).encode()

    if trades := unsent.take(Trade, lambda row: CONTRACT.fullmatch(code(row.security)) and account(row), "fees"):
        yield f"9900trddata{unsent.day:%Y%m%d}.txt", lines(map(trade, trades))
    if funds := unsent.take(FuturesStatement, account, ""):
        records = (f"{row.date}@{account(row)}@{row.equity:f}{'@' * 12}N@CNY" for row in funds)
        yield f"9900cusfund{unsent.day:%Y%m%d}.txt", lines(records)
