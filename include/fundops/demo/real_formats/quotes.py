"""Prices, rates and dividends, as the exchanges, a bond valuer, the central bank and Tushare give them."""

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from xml.sax.saxutils import escape

from fundops.demo.real_formats.unsent import Unsent, code, within
from fundops.model.rows.market import CorporateAction, Fx, Price

_ZERO = Decimal(0)
_VOLUME = 1_000_000
_CSI_LEGEND = (
    "Date", "SHH Code", "SHZ Code", "Inter-Bank Code", "Calculation Price", "Yield To Maturity(%)", "Modified Duration",
    "Convexity", "Clean Price", "Accrued Interest", "Reserve",
)  # fmt: skip
_CFFEX_HEADER = "合约代码,今开盘,最高价,最低价,成交量,成交金额,持仓量,持仓变化,今收盘,今结算,前结算,涨跌1,涨跌2,Delta"
_PARITY = {"USD": "美元", "HKD": "港元"}


def files(unsent: Unsent) -> Iterator[tuple[str, bytes]]:
    day = unsent.day

    def closes(market: str, decimals: int) -> list[Price]:
        def fits(row: Price) -> object:
            listed = row.security.endswith(market) and code(row.security).isdigit()
            return listed and row.date == day and row.close and within(decimals, row.close, row.pre_close)

        return unsent.take(Price, fits, "close pre_close suspended")

    yield "mktdt00.txt", _shanghai(unsent, closes(".SH", 3))
    yield "mktdt04.txt", _hong_kong(unsent, closes(".HK", 3))
    yield f"cashsecurityclosemd_{day:%Y%m%d}.xml", _shenzhen(unsent, closes(".SZ", 4))
    if rows := unsent.take(Price, lambda r: r.security.endswith(".CFE") and r.settle and r.date == day, "close settle"):
        lines = (f"{code(r.security)},,,,,,,,{_text(r.close)},{_text(r.settle)},,,,--" for r in rows)
        yield f"{day:%Y%m%d}_1.csv", _lines([_CFFEX_HEADER, *lines, "合计,,,,,,,,,,,,,"], "gb18030")
    valued = "clean_price full_price accrued"
    if rows := unsent.take(Price, lambda row: row.clean_price and row.security[-2:] in ("SH", "SZ", "IB"), valued):
        yield f"{day:%Y%m%d}bond_valuation.txt", _csi(rows)
    if rows := unsent.take(Price, lambda row: row.nav, "nav"):
        lines = (f"{row.security},{day:%Y%m%d},{row.date:%Y%m%d},{_text(row.nav)}" for row in rows)
        yield "fund_nav.csv", _lines(["ts_code,ann_date,nav_date,unit_nav", *lines], "utf-8")
    if rates := unsent.take(Fx, lambda row: row.currency in _PARITY and row.date == day, ""):
        header, figures = ([_PARITY[row.currency] for row in rates], [_text(row.rate.scaleb(2)) for row in rates])
        yield "人民币汇率中间价.csv", _lines([",".join(["日期", *header]), ",".join([str(day), *figures])], "gb18030")
    if actions := unsent.take(CorporateAction, lambda row: True, "pay_date cash_per_share bonus_per_share"):
        yield "dividend.csv", _dividends(actions)


def _text(value: Decimal | dt.date | None) -> str:
    return "" if value is None else f"{value:%Y%m%d}" if isinstance(value, dt.date) else f"{value:f}"


def _lines(lines: Iterable[str], encoding: str) -> bytes:
    return "".join(f"{line}\r\n" for line in lines).encode(encoding)


def _prices(*figures: Decimal | None) -> bytes:
    return "|".join(f"{figure or _ZERO:11.3f}" for figure in figures).encode()


def _volume(row: Price) -> int:
    return 0 if row.suspended else _VOLUME


def _quote_file(protocol: str, market: str, time: str, records: Sequence[bytes]) -> bytes:
    after_length = f"{len(records):5}|{'':8}|{market}|{time}|0|{'E111':8}\n".encode() + b"".join(records) + b"TRAILER|"
    data = f"HEADER|{protocol:8}|{len(after_length) + 4:10}|".encode() + after_length
    return data + b"%03d\n" % (sum(data) % 256)


def _shanghai(unsent: Unsent, rows: Sequence[Price]) -> bytes:
    def record(row: Price) -> bytes:
        fund, traded = row.security.startswith("5"), None if row.suspended else row.close
        fields = [
            b"MD004" if fund else b"MD002",
            code(row.security).encode(),
            unsent.name(row.security).encode("gb18030")[:8].ljust(8),
            f"{_volume(row):16}|{_volume(row) * (row.close or _ZERO):16.2f}".encode(),
            _prices(row.pre_close, traded, traded, traded, traded, row.close),
            *[_prices(None) + b"|%12d" % 0] * 10,
            *([_prices(None, None)] if fund else []),
            b"P010    " if row.suspended else b"E111    ",
            b"15:00:00.000\n",
        ]
        return b"|".join(fields)

    return _quote_file("MTP1.00", "XSHG01", f"{unsent.day:%Y%m%d}-15:00:30.000", [record(row) for row in rows])


def _hong_kong(unsent: Unsent, rows: Sequence[Price]) -> bytes:
    def record(row: Price) -> bytes:
        fields = [
            b"MD401",
            code(row.security).encode(),
            unsent.name(row.security)[:16].ljust(16, "\u3000").encode("utf-16-le"),
            b"SYNTHETIC".ljust(15),
            f"{_volume(row):16}|{_volume(row) * (row.close or _ZERO):16.0f}".encode(),
            _prices(row.pre_close, *[row.close] * 4),
            *[_prices(None) + b"|%12d" % 0] * 2,
            b"%-8d" % row.suspended,
            b"16:08:30.000\n",
        ]
        return b"|".join(fields)

    return _quote_file("ITP1.00", "XHKG01", f"{unsent.day:%Y%m%d}-16:10:00.000", [record(row) for row in rows])


def _shenzhen(unsent: Unsent, rows: Sequence[Price]) -> bytes:
    def record(row: Price) -> str:
        fields = {
            "SecurityID": code(row.security).ljust(8),
            "SecurityIDSource": "102",
            "Symbol": escape(unsent.name(row.security)),
            "PrevClosePx": f"{row.pre_close or _ZERO:.4f}",
            "ClosePx": f"{row.close:.4f}",
            "TotalVolumeTrade": f"{_volume(row)}.00",
        }
        return "".join(["<Security>", *(f"<{tag}>{value}</{tag}>" for tag, value in fields.items()), "</Security>"])

    return _lines(
        ['<?xml version="1.0" encoding="UTF-8"?>', "<Securities>", *map(record, rows), "</Securities>"], "utf-8"
    )


def _csi(rows: Sequence[Price]) -> bytes:
    def record(row: Price) -> str:
        codes = [code(row.security) if row.security.endswith(market) else "" for market in ("SH", "SZ", "IB")]
        figures = [_text(row.full_price), "", "", "", _text(row.clean_price), _text(row.accrued), ""]
        return f"{row.date:%Y%m%d}|" + "".join(f"{cell:10}|" for cell in (*codes, *figures))

    legend = (f"S{number}={name}" for number, name in enumerate(_CSI_LEGEND, 1))
    return _lines([*legend, "=" * 10, *map(record, rows)], "ascii")


def _dividends(actions: Sequence[CorporateAction]) -> bytes:
    """Tushare gives a row for each stage of a plan."""
    lines = ["ts_code,div_proc,stk_div,cash_div_tax,ex_date,pay_date"]
    for row in actions:
        figures = f"{_text(row.bonus_per_share)},{_text(row.cash_per_share)}"
        lines += [f"{row.security},{stage},{figures},," for stage in ("预案", "股东大会通过")]
        lines.append(f"{row.security},实施,{figures},{_text(row.ex_date)},{_text(row.pay_date)}")
    return _lines(lines, "utf-8")
