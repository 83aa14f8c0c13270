"""Decisions about payments and reconciliation breaks. Neither changes the books."""

from decimal import Decimal

from fundops.model.cash import PaymentKind
from fundops.model.decisions import Decision
from fundops.terms.fees import fees_of
from fundops.terms.model import Terms
from fundops.terms.payments import INVESTOR_PAYMENTS


class CloseBreak(Decision, kw_only=True, frozen=True, tag="close-break"):
    """Close a reconciliation break that is explained. `fundops show reconciliation` gives its id."""

    restates = False

    difference: str


class Refund(Decision, kw_only=True, frozen=True, tag="refund"):
    """Record that too much was instructed and has come back, or was never sent. Date it on the next day to close.

    --payment is the `kind` in `fundops show payments`, such as management or net_redemption.
    """

    restates = False

    payment: PaymentKind
    amount: Decimal
    share_class: str = ""

    def refusal(self, terms: Terms) -> str | None:
        by_class = {name: fee.by_class for name, fee in fees_of(terms).items()}
        by_class |= {kind: kind == "distribution" for kind in INVESTOR_PAYMENTS}
        if self.payment not in by_class:
            return f"{terms.id} has no payment {self.payment}. For --payment, choose from: {', '.join(by_class)}."
        if self.share_class and self.share_class not in terms.classes:
            return f"{terms.id} has no class {self.share_class}."
        if by_class[self.payment] and not self.share_class:
            return f"Give --class: {self.payment} is paid by class."
        if self.share_class and not by_class[self.payment]:
            return f"Leave out --class: {self.payment} is paid for the whole fund."
        return None if self.amount > 0 and self.amount * 100 % 1 == 0 else "--amount is yuan and fen, above zero."
