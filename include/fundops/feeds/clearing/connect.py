"""Hong Kong Connect's clearing details, through Shanghai (hk_jsmx) or Shenzhen (szhk_sjsmx)."""

from fundops.feeds.clearing import booking
from fundops.feeds.records import FEN, BadField, Batch, Record, to_fen
from fundops.messages import msg
from fundops.model.rows.fund import Trade

_FEES = ("YHS", "JYZF", "JYF", "SYF", "JSF", "QTJE")


def through_shanghai(batch: Batch, record: Record) -> None:
    _read_record(batch, record, ("YWLX", "H01"), "JG1", "WBHL")


def through_shenzhen(batch: Batch, record: Record) -> None:
    _read_record(batch, record, ("YWLB", "JY00"), "CJJG", "HL")


def _read_record(batch: Batch, record: Record, trade: tuple[str, str], price_field: str, rate_field: str) -> None:
    fund, business = batch.owner(record, "ZQZH"), record.code(trade[0])
    if business != trade[1]:
        if record.amount("YSFJE") or record.amount("SL", "QSSL"):
            batch.subject = record.text("ZQDM1") and record.security("ZQDM1", "HK")
            batch.not_booked(msg("business.coded", code=business), trade[0])
        return
    security, day = batch.security(record, "ZQDM1", "HK"), record.date("JYRQ")
    quantity, price, rate = record.number("CJSL"), record.number(price_field), record.number(rate_field)
    booking.check_principal("WBJE", record.number("WBJE"), quantity, price)
    booking.net_of_fees(record, "WBJE", _FEES, "WBYSF")
    net = record.number("YSFJE")
    if net != to_fen(net) or abs(record.number("WBYSF") * rate - net) > FEN:
        raise BadField("YSFJE", msg("cell.wrong-conversion", net=net, hkd=record.text("WBYSF"), rate=rate))
    consideration = to_fen(abs(quantity) * price * rate)
    batch.add(
        Trade(
            trade_id=booking.exchange_id(day, security, record.code("CJBH")),
            fund=fund,
            date=day,
            security=security,
            side="buy" if quantity > 0 else "sell",
            quantity=abs(quantity),
            price=price,
            fees=-net - consideration if quantity > 0 else consideration - net,  # so that the cash is the file's
            settle_date=record.date("JSRQ"),
            commission=booking.commission(batch.terms, day, consideration, bond=False),
            fx_rate=rate,
        )
    )
