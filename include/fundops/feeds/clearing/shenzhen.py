"""Shenzhen's clearing details (SJSMX) and settlement results (SJSJG), and Beijing's details (bjsmx)."""

import re
from typing import ClassVar

from fundops.feeds import codes
from fundops.feeds.clearing import booking
from fundops.feeds.records import Batch, Record, to_fen
from fundops.messages import msg
from fundops.model.rows.fund import Trade

_FEES = {
    prefix: tuple(prefix + name for name in ("YHS", "JYJSF", "JGGF", "GHF", "JSF", "SXF", "QSYJ", "QTFY", "ZJJE"))
    for prefix in ("MX", "JG")
}
_TRADES = ("JY00", "JY01")
_DERIVED = {  # skipped: the books calculate these from corporate actions, a bond's terms or the deal
    "HGDQ": "repo maturities",
    "QPPX": "dividends and coupons",
    "QPHG": "bonus shares",
    "QPDF": "bond redemptions",
    "TGZX": "deregistrations",
    "PGQZ": "rights",
}
# Balances and status lists, freezes, pledges, and moves between a holder's own lines.
_NO_CHANGE_OF_OWNER = re.compile(r"..9.|DJ..|ZY..|ZH..|ZT(ZC|ZR|XS)|XG(XS|JX)|..HY|..YE|YDMX|FGSD|TGSS|TGQF")


def clearing(batch: Batch, record: Record) -> None:
    """Reads one record of SJSMX."""
    _read_record(batch, record, "MX")


def result(batch: Batch, record: Record) -> None:
    """Reads one record of SJSJG."""
    _read_record(batch, record, "JG")


def beijing(batch: Batch, record: Record) -> None:
    """Reads one record of bjsmx, which is SJSMX with other names for a few fields."""
    _read_record(batch, _InShenzhensWords(record), "MX", "BJ")


class _InShenzhensWords(Record):
    _NAMES: ClassVar = {"MXZQZH": "MXGDDM", "MXZXBH": "MXCJHM", "MXJYJSF": "MXJYF"}

    def __init__(self, record: Record) -> None:
        self.row, self._record = record.row, record

    def text(self, name: str) -> str:
        text = self._record.text(self._NAMES.get(name, name))
        return "JY00" if name == "MXYWLB" and text in ("0", "00") else text


def _read_record(batch: Batch, record: Record, prefix: str, market: str = "SZ") -> None:
    business = record.code(f"{prefix}YWLB")
    if record.text(f"{prefix}ZQZH"):
        batch.owner(record, f"{prefix}ZQZH")
    if record.text(f"{prefix}ZQDM"):
        batch.security(record, f"{prefix}ZQDM", market)
    # Among the results, only a trade that the clearing house does not guarantee is reported as a trade.
    if prefix == "JG" and business in _TRADES and (business, record.text("JGJSBZ")) != ("JY01", "Y"):
        batch.not_booked(msg("business.failed-trade"), "JGJSBZ")
    elif business in _TRADES or (prefix, business) == ("MX", "HGCS"):
        _add_trade(batch, record, prefix, business, market)
    elif business in _DERIVED:
        batch.passed_over[_DERIVED[business]] += 1
    elif not _NO_CHANGE_OF_OWNER.fullmatch(business) and any(
        record.amount(prefix + field) for field in ("SFJE", "QSSL", "JSSL")
    ):
        batch.not_booked(msg("business.coded", code=business), f"{prefix}YWLB")
    else:
        batch.passed_over["notices"] += 1


def _add_trade(batch: Batch, record: Record, prefix: str, business: str, market: str) -> None:
    fund, security = batch.owner(record, f"{prefix}ZQZH"), batch.security(record, f"{prefix}ZQDM", market)
    fees = booking.net_of_fees(record, f"{prefix}QSBJ", _FEES[prefix], f"{prefix}SFJE")
    day, number = record.date(f"{prefix}CJRQ"), record.code(f"{prefix}ZXBH")
    quantity, price, principal = (record.number(prefix + field) for field in ("CJSL", "CJJG", "QSBJ"))
    if business == "HGCS":
        batch.add(booking.repo(batch, number, day, principal, price, fees))
        return
    paid = record.price(f"{prefix}QSJG") or price
    booking.check_principal(f"{prefix}QSBJ", principal, quantity, paid)
    bond = codes.kind(security) not in ("stock", "fund")
    if not bond:
        booking.check_principal(f"{prefix}QSBJ", principal, quantity, price)
    consideration = to_fen(abs(quantity) * price)
    # A clearing member's commission that the file already charges is among the fees.
    owed = None if record.amount(f"{prefix}QSYJ") else booking.commission(batch.terms, day, consideration, bond=bond)
    batch.add(
        Trade(
            trade_id=booking.exchange_id(day, security, number),
            fund=fund,
            date=day,
            security=security,
            side="buy" if quantity > 0 else "sell",
            quantity=abs(quantity),
            price=price,
            fees=fees,
            interest=abs(principal) - consideration if bond and price != paid else None,
            settle_date=record.date(f"{prefix}JSRQ"),
            commission=owed,
        )
    )
