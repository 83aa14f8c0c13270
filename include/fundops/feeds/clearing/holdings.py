"""The depository's statements of what each account holds."""

from decimal import Decimal

from fundops.feeds.records import Batch, Record
from fundops.model.rows.cash import DepositoryHolding

_SHANGHAI_STANDARD_BONDS = "888880.SH"  # a measure of pledged collateral, not a holding
_SHENZHEN_STANDARD_BONDS = "131990.SZ"


def shanghai(batch: Batch, record: Record) -> None:
    batch.owner(record, "ZQZH")
    if batch.security(record, "ZQDM", "SH") == _SHANGHAI_STANDARD_BONDS or record.text("QYLB"):
        batch.passed_over["entitlements and collateral"] += 1
    else:  # a bond's balance is in yuan of face value
        _add(batch, record, "JZRQ", record.number("YE1") / (100 if record.text("ZQLB") == "GZ" else 1))


def shenzhen(batch: Batch, record: Record) -> None:
    batch.owner(record, "DZZQZH")
    if batch.security(record, "DZZQDM", "SZ") != _SHENZHEN_STANDARD_BONDS:
        _add(batch, record, "DZFSRQ", record.number("DZZYGS"))


def beijing(batch: Batch, record: Record) -> None:
    batch.owner(record, "DZGDDM")
    batch.security(record, "DZZQDM", "BJ")
    _add(batch, record, "DZFSRQ", record.number("DZZYGS"))


def hong_kong(batch: Batch, record: Record) -> None:
    batch.owner(record, "ZQZH")
    batch.security(record, "ZQDM", "HK")
    if record.text("QYLB"):
        batch.passed_over["entitlements"] += 1
    else:  # the books count a trade from its date, two days before it settles
        _add(batch, record, "JZRQ" if record.text("JZRQ") else "FSRQ", record.number("CYYE") + record.amount("WJSYE"))


def movement(batch: Batch, record: Record) -> None:
    """Skips a record of zqbd. It only explains zqye, and the books calculate each movement from other files."""
    batch.passed_over["movements"] += 1


def _add(batch: Batch, record: Record, date_field: str, quantity: Decimal) -> None:
    """Adds to the holding. Tradable and restricted lines, and lines at different brokers, are one holding."""
    holding = DepositoryHolding(
        fund=batch.fund, date=record.date(date_field), security=batch.subject, quantity=quantity
    )
    batch.accumulate(holding, "quantity")
