"""What all readers of trades share: a trade's id, its commission, and how a repo becomes a deal."""

import datetime as dt
import re
from decimal import Decimal

from fundops.feeds import codes
from fundops.feeds.records import FEN, BadField, Batch, Record, to_fen
from fundops.messages import msg
from fundops.model.rows.fund import Deal
from fundops.terms.dated import in_force
from fundops.terms.model import Terms

EXCHANGE_ID = re.compile(r"[0-9]{8}-[0-9A-Z]+\.[A-Z]+-.+")
_PRICE_ROUNDING = Decimal("1e-8")
_SHENZHEN_REPO_DAYS = {
    "131810": 1, "131811": 2, "131800": 3, "131809": 4, "131801": 7, "131802": 14, "131803": 28, "131805": 91,
    "131806": 182,
}  # fmt: skip


def exchange_id(day: dt.date, security: str, number: str) -> str:
    """The trade's id, DATE-SECURITY-NUMBER. Exchanges restart their numbers daily, and files pad them differently."""
    return f"{day.year}{day.month:02}{day.day:02}-{security}-{number.lstrip('0') or '0'}"


def commission(terms: Terms | None, day: dt.date, consideration: Decimal, *, bond: bool) -> Decimal | None:
    """The broker's commission at the rate in the terms. None if there is no rate, or it rounds to zero."""
    if terms is None:
        return None
    rate = in_force(terms.accounts.bond_commission if bond else terms.accounts.commission, day)
    return to_fen(consideration * rate.rate) or None if rate else None


def net_of_fees(record: Record, principal_field: str, fee_fields: tuple[str, ...], net_field: str) -> Decimal:
    """Checks that principal plus fees is the net amount, and returns the fees as a cost.

    The files show them negative.
    """
    principal, fees, net = record.number(principal_field), record.amount(*fee_fields), record.number(net_field)
    if principal + fees != net:
        raise BadField(
            net_field, msg("cell.net-does-not-add-up", net=net, principal=principal, fees=fees, total=principal + fees)
        )
    return -fees


def check_principal(field: str, principal: Decimal, quantity: Decimal, price: Decimal) -> None:
    """Raises `BadField` unless the principal is quantity times price.

    `quantity` is negative for a sale, and `principal` is negative for a purchase.
    """
    if not quantity or price <= 0:
        raise BadField(field, msg("cell.no-quantity-or-price"))
    if principal * quantity > 0:
        raise BadField(field, msg("cell.purchase-brings-cash" if quantity > 0 else "cell.sale-pays-cash"))
    if abs(principal + quantity * price) > FEN + abs(quantity) * _PRICE_ROUNDING:
        raise BadField(
            field, msg("cell.wrong-principal", principal=abs(principal), quantity=abs(quantity), price=price)
        )


def is_repo(security: str) -> bool:
    return codes.kind(security) == "repo"


def repo(batch: Batch, number: str, day: dt.date, cash: Decimal, percent: Decimal, fees: Decimal) -> Deal:
    """The deal for a repo in `batch.subject`, traded on `day`.

    Interest runs from the day its cash moves to the day the cash comes back.
    """
    code, _, market = batch.subject.partition(".")
    term = int(code[3:]) if re.fullmatch("204[0-9]{3}", code) else _SHENZHEN_REPO_DAYS.get(code)
    if not term or not cash:
        raise BadField("", msg("cell.unknown-repo", security=batch.subject))
    calendar = batch.context.calendar
    return Deal(
        deal_id=exchange_id(day, batch.subject, number),
        fund=batch.fund,
        date=calendar.add_trading(day, 1),
        type="repo" if cash > 0 else "reverse_repo",
        counterparty="中国结算",
        principal=abs(cash),
        rate=percent.scaleb(-2),
        maturity=calendar.add_trading(calendar.trading_from(day + dt.timedelta(days=term)), 1),
        market=market,
        fees=fees or None,
    )
