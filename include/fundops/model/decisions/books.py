"""Decisions that the books act on."""

import datetime as dt
from decimal import Decimal

from fundops.model.decisions import Decision
from fundops.terms.accounting import Tool
from fundops.terms.model import Terms


def _needs_tool(terms: Terms, tool: Tool) -> str | None:
    if tool in terms.tools:
        return None
    return f"The terms of {terms.id} do not allow this: `tools` in funds/{terms.id}.yaml has no `{tool}`."


def _unknown_class(terms: Terms, share_class: str | None) -> str | None:
    if share_class is None or share_class in terms.classes:
        return None
    return f"{terms.id} has no class {share_class}: funds/{terms.id}.yaml lists {', '.join(terms.classes)}."


def _require(holds: bool, complaint: str) -> str | None:
    return None if holds else complaint


def _not_before(later: dt.date | None, date: dt.date, option: str) -> str | None:
    return _require(later is None or later >= date, f"{option} is before --date.")


def _whole_fen(amount: Decimal | None, option: str) -> str | None:
    return _require(
        amount is None or (amount >= 0 and amount * 100 % 1 == 0), f"{option} is yuan and fen, not negative."
    )


class FairValue(Decision, kw_only=True, frozen=True, tag="fair-value"):
    """Value a security at an agreed price, on the date alone or through `until`."""

    security: str
    price: Decimal
    until: dt.date | None = None

    def refusal(self, terms: Terms) -> str | None:
        return _require(self.price >= 0, "--price cannot be negative.") or _not_before(self.until, self.date, "--until")


class IndexReturn(Decision, kw_only=True, frozen=True, tag="index-return"):
    """Move a suspended stock's last close with an index (指数收益法), until it trades again."""

    security: str
    index: str


class Compensation(Decision, kw_only=True, frozen=True, tag="compensation"):
    """Book compensation for a NAV error: what the fund receives, and what it pays to investors."""

    to_fund: Decimal = Decimal(0)
    to_investors: Decimal = Decimal(0)
    pay_date: dt.date | None = None

    def refusal(self, terms: Terms) -> str | None:
        return (
            _require(bool(self.to_fund or self.to_investors), "Give --to-fund, --to-investors or both.")
            or _whole_fen(self.to_fund, "--to-fund")
            or _whole_fen(self.to_investors, "--to-investors")
            or _not_before(self.pay_date, self.date, "--pay-date")
        )


class CreditLoss(Decision, kw_only=True, frozen=True, tag="credit-loss"):
    """Set the whole allowance for credit loss (减值准备) on a deal, or on a bond at amortised cost. 0 ends it."""

    subject: str  # a deal's id, or a security
    allowance: Decimal

    def refusal(self, terms: Terms) -> str | None:
        return _whole_fen(self.allowance, "--allowance")


class FeeRebate(Decision, kw_only=True, frozen=True, tag="fee-rebate"):
    """Accrue a fee that a target fund returns (销售服务费返还), at a yearly rate from the date on. 0 ends it."""

    security: str
    rate: Decimal

    def refusal(self, terms: Terms) -> str | None:
        return _require(0 <= self.rate <= Decimal("0.02"), "--rate is a fraction, 0.02 at most: 0.4% is 0.004.")


class Distribute(Decision, kw_only=True, frozen=True, tag="distribute"):
    """Distribute profit to a class (收益分配). The date is the record date and ex-date."""

    share_class: str
    per_share: Decimal
    base_date: dt.date
    pay_date: dt.date
    amount: Decimal | None = None  # the registrar's total, where its rounding by holder gives another

    def refusal(self, terms: Terms) -> str | None:
        return (
            _require(not terms.valuation.daily_income, f"{terms.id} carries its income to shares every day.")
            or _unknown_class(terms, self.share_class)
            or _require(self.per_share > 0, "--per-share must be more than zero.")
            or _require(self.base_date < self.date, "--base-date must be before the ex-date.")
            or _not_before(self.pay_date, self.date, "--pay-date")
            or _whole_fen(self.amount, "--amount")
        )


class ExtraDecimals(Decision, kw_only=True, frozen=True, tag="extra-decimals"):
    """Publish the day's NAV with more decimals, because of a large redemption."""

    decimals: int = 8

    def refusal(self, terms: Terms) -> str | None:
        usual = terms.valuation.decimals_on(self.date)
        return _needs_tool(terms, "extra_decimals") or _require(
            usual < self.decimals <= 10, f"--decimals must be more than the usual {usual}, and 10 at most."
        )


class DeferPayment(Decision, kw_only=True, frozen=True, tag="defer-payment"):
    """Pay a large redemption late: all, or a `portion` such as 0.6, of what was dealt on `trade_date`."""

    trade_date: dt.date
    pay_date: dt.date
    portion: Decimal = Decimal(1)

    def refusal(self, terms: Terms) -> str | None:
        return (
            _needs_tool(terms, "deferred_payment")
            or _require(0 < self.portion <= 1, "--portion is a fraction above 0, and 1 at most.")
            or _require(self.trade_date < self.date, "--date is the day of the confirmations or later.")
            or _not_before(self.pay_date, self.date, "--pay-date")
        )


class Swing(Decision, kw_only=True, frozen=True, tag="swing"):
    """Swing the day's NAV (摆动定价) by a factor: 0.005 for a net inflow, -0.005 for a net outflow."""

    factor: Decimal

    def refusal(self, terms: Terms) -> str | None:
        return _needs_tool(terms, "swing_pricing") or _require(
            0 < abs(self.factor) < Decimal("0.1"), "--factor is a fraction between -0.1 and 0.1, such as -0.005."
        )


class MandatoryFee(Decision, kw_only=True, frozen=True, tag="mandatory-fee"):
    """Charge a money fund's 1% fee (强制赎回费) on the date's redemptions of over 1% of its shares."""

    excess_only: bool = False  # the contract charges only the part above 1%

    def refusal(self, terms: Terms) -> str | None:
        return _needs_tool(terms, "mandatory_fee")


class MarkToMarket(Decision, kw_only=True, frozen=True, tag="mark-to-market"):
    """Move a fund from amortised cost to fair value, from the date on or through `until`."""

    until: dt.date | None = None

    def refusal(self, terms: Terms) -> str | None:
        return _needs_tool(terms, "fair_value") or _not_before(self.until, self.date, "--until")


class SuspendValuation(Decision, kw_only=True, frozen=True, tag="suspend-valuation"):
    """Publish nothing from the date on (暂停估值), until valuation is resumed."""


class ResumeValuation(Decision, kw_only=True, frozen=True, tag="resume-valuation"):
    """End a suspension, so that its days can be caught up. The date is its first day."""


class SidePocket(Decision, kw_only=True, frozen=True, tag="side-pocket"):
    """Move holdings of very uncertain value to a side pocket (侧袋), after the day's valuation."""

    securities: tuple[str, ...]

    def refusal(self, terms: Terms) -> str | None:
        return _needs_tool(terms, "side_pocket") or _require(bool(self.securities), "Name at least one security.")


class SidePayout(Decision, kw_only=True, frozen=True, tag="side-payout"):
    """Pay a side pocket's cash to its holders, less `costs`. `opened` picks one pocket of several."""

    costs: Decimal = Decimal(0)
    opened: dt.date | None = None

    def refusal(self, terms: Terms) -> str | None:
        return _needs_tool(terms, "side_pocket") or _whole_fen(self.costs, "--costs")


class LaunchClass(Decision, kw_only=True, frozen=True, tag="launch-class"):
    """Start publishing a class that was added to the terms: at `nav`, or at that of the class it `follows`."""

    share_class: str
    nav: Decimal = Decimal(1)
    follows: str | None = None

    def refusal(self, terms: Terms) -> str | None:
        return (
            _unknown_class(terms, self.share_class)
            or _unknown_class(terms, self.follows)
            or _require(self.follows != self.share_class, "A class cannot follow itself.")
            or _require(self.nav > 0, "--nav must be more than zero.")
        )


class Liquidate(Decision, kw_only=True, frozen=True, tag="liquidate"):
    """Start the liquidation (清算): from the date there is no dealing, and no fee accrues."""


class LiquidationPayout(Decision, kw_only=True, frozen=True, tag="liquidation-payout"):
    """Pay out a liquidation's cash: its `costs`, then taxes, then debts, then the holders."""

    costs: Decimal = Decimal(0)

    def refusal(self, terms: Terms) -> str | None:
        return _whole_fen(self.costs, "--costs")
