"""A trade that gives `amount` in place of quantity and price: a subscription to an unlisted fund (金额申购)."""

from decimal import Decimal
from typing import Any

from fundops.feeds import cells
from fundops.messages import Message, msg

REPLACED = ("quantity", "price")
_FEN = Decimal("0.01")


def fill_blanks(texts: dict[str, list[str]]) -> None:
    """Puts 0 for the quantity and price of each row that has an amount and neither, so that the row parses."""
    if "amount" not in texts:
        return
    quantities, prices = (texts.setdefault(name, [""] * len(texts["amount"])) for name in REPLACED)
    for index, amount in enumerate(texts["amount"]):
        if not cells.is_blank(amount) and cells.is_blank(quantities[index]) and cells.is_blank(prices[index]):
            quantities[index] = prices[index] = "0"


def read_amounts(values: dict[str, list[Any]], faults: dict[int, tuple[str, Message]]) -> None:
    """Turns each subscription by amount into the form that `Trade.amount` describes. Other rows lose their amount."""
    for index, amount in enumerate(values["amount"]):
        if index in faults or amount is None:
            continue
        quantity, price = (values[name][index] for name in REPLACED)
        fees = (values["fees"][index] if "fees" in values else None) or 0
        if quantity or price:
            values["amount"][index] = None
            # Elsewhere an amount may also have interest, an exchange rate or a multiplier in it.
            gap = min(abs(abs(amount) + sign * fees - quantity * price) for sign in (-1, 0, 1))
            if values["security"][index].endswith(".OF") and gap > _FEN * (price + 1):
                faults[index] = (
                    "amount",
                    msg("cell.amount-against-units", amount=amount, quantity=quantity, price=price),
                )
        elif values["side"][index] != "buy" or amount <= fees:
            faults[index] = "amount", msg("cell.not-a-subscription")
        else:
            values["quantity"][index], values["price"][index] = amount - fees, Decimal(1)
