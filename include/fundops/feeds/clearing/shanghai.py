"""Shanghai's trade reports (gh, zqgh) and settlement details (jsmx)."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Literal

from fundops.feeds.clearing import booking
from fundops.feeds.containers import text
from fundops.feeds.reading import Context, Reading
from fundops.feeds.records import BadField, Batch, Record, to_fen
from fundops.feeds.refusal import Refused
from fundops.messages import msg
from fundops.model.rows.fund import Trade

_SIDES: dict[str, Literal["buy", "sell"]] = {"B": "buy", "S": "sell"}
_FEES = ("YHS", "JSF", "GHF", "ZGF", "SXF", "QTJE1", "QTJE2", "QTJE3")
_BOND_TRADES = frozenset({"003", "004", "110", "601", "605", "611", "631"})
_TRADES = _BOND_TRADES | {"001", "002", "034", "036", "037", "104", "108", "621", "652"}
_REPO = "023"
_DERIVED = {  # skipped: the books calculate these from corporate actions, a bond's terms or the deal
    "024": "repo maturities",
    "351": "dividends",
    "352": "bond redemptions",
    "353": "coupons",
    "419": "dividend tax",
}
_NO_CHANGE_OF_OWNER = frozenset({"025", "026", "405", "406", "407", "461", "462", "467", "811", "812"})
_ZQGH = ("GDDM", "BCRQ", "CJBH", "GSDM", "CJSL", "ZQDM", "SBSJ", "CJSJ", "CJJG", "CJJE", "SQBH", "BS")
_UNITS_IN_A_LOT = 10  # a lot (手) of bonds is 1,000 yuan of face value


def settlement(batch: Batch, record: Record) -> None:
    """Reads one record of jsmx."""
    business = record.code("YWLX").zfill(3)
    if record.text("ZQZH"):
        batch.owner(record, "ZQZH")
    if record.text("ZQDM1"):
        batch.security(record, "ZQDM1", "SH")
    if business in _DERIVED:
        booking.net_of_fees(record, "QSJE", _FEES, "SJSF")
        batch.passed_over[_DERIVED[business]] += 1
    elif business in _TRADES or business == _REPO:
        _add_trade(batch, record, business)
    elif record.amount("SJSF") or (record.amount("SL") and business not in _NO_CHANGE_OF_OWNER):
        batch.not_booked(msg("business.coded", code=business), "YWLX")
    else:
        batch.passed_over["notices"] += 1


def _add_trade(batch: Batch, record: Record, business: str) -> None:
    fund, security = batch.owner(record, "ZQZH"), batch.security(record, "ZQDM1", "SH")
    if record.text("JGDM").strip("0"):
        batch.not_booked(msg("business.trade-with-result", result=record.code("JGDM")), "JGDM")
        return
    fees = booking.net_of_fees(record, "QSJE", _FEES, "SJSF")
    day, principal = record.date("JYRQ"), record.number("QSJE")
    if business == _REPO:
        rate = record.price("JG2") or record.number("JG1")
        batch.add(booking.repo(batch, _number(record), day, principal, rate, fees))
        return
    side, bond = record.choice("MMBZ", _SIDES), business in _BOND_TRADES or record.text("ZQLB") == "GZ"
    quantity = record.number("CJSL") / (100 if bond else 1)  # a bond's is in yuan of face value
    if (quantity > 0) != (side == "buy"):
        raise BadField("CJSL", msg("cell.sign-against-side", quantity=record.text("CJSL"), side=side))
    paid = record.number("JG1")
    booking.check_principal("QSJE", principal, quantity, paid)
    price = record.price("JG2") or paid if bond else paid
    consideration = to_fen(abs(quantity) * price)
    batch.add(
        Trade(
            trade_id=booking.exchange_id(day, security, _number(record)),
            fund=fund,
            date=day,
            security=security,
            side=side,
            quantity=abs(quantity),
            price=price,
            fees=fees,
            interest=abs(principal) - consideration if price != paid else None,
            settle_date=record.date("JSRQ"),
            commission=booking.commission(batch.terms, day, consideration, bond=bond),
        )
    )


def _number(record: Record) -> str:
    """The trade's number. One that the clearing house does not guarantee has none, and goes by its order's."""
    if record.text("CJBH").strip("0") or not record.text("SQBH").strip("0"):
        return record.code("CJBH")
    return f"S{record.code('SQBH').lstrip('0')}"


def trade_report(batch: Batch, record: Record) -> None:
    """Reads one record of gh or zqgh. It has no fees: jsmx gives them later, under the same trade number."""
    fund, security = batch.owner(record, "GDDM"), batch.security(record, "ZQDM", "SH")
    quantity, price, amount = record.number("CJSL"), record.number("CJJG"), record.number("CJJE")
    if booking.is_repo(security) or security.startswith("7") or not amount:
        batch.passed_over["repos, subscriptions and instructions, which jsmx settles"] += 1
        return
    if abs(amount - quantity * price * _UNITS_IN_A_LOT) < Decimal("0.01"):
        quantity *= _UNITS_IN_A_LOT
    booking.check_principal("CJJE", -amount, quantity, price)
    day = record.date("BCRQ")
    trade_id, side = booking.exchange_id(day, security, record.code("CJBH")), record.choice("BS", _SIDES)
    batch.add(
        Trade(trade_id=trade_id, fund=fund, date=day, security=security, side=side, quantity=quantity, price=price)
    )


def read_bond_report(name: str, data: bytes, context: Context) -> Reading:
    """Reads zqgh, whose fields are separated by |."""

    def records() -> Iterator[Record]:
        for row, line in text.numbered(data):
            values = line.split("|")
            if len(values) <= len(_ZQGH):
                raise Refused(msg("unreadable.zqgh-line", fields=len(values)), row=row)
            yield Record(row, dict(zip(_ZQGH, values, strict=False)))

    return Batch(name, "SSE bond trades (zqgh)", context, "trades").each(records(), trade_report).reading()
