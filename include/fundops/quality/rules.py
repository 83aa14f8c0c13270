"""The rules that each row of a feed must satisfy. `suites` turns them into Great Expectations suites."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from fundops.messages import Message, Text, msg
from fundops.model.findings import Finding, Severity, finding
from fundops.model.rows import Row

_FIX_OR_RESEND = msg("remedy.row-or-sender")
_FRACTION = msg("remedy.rate-as-fraction")
_UNSIGNED = msg("remedy.without-sign")


@dataclass(frozen=True)
class Between:
    """A field must be within bounds; an empty cell passes.

    Bounds are integers: Great Expectations makes them floats.
    """

    field: str
    low: int
    high: int | None = None
    remedy: Message = _FIX_OR_RESEND
    strict: bool = False  # the low bound itself fails
    percent: bool = False  # the bounds are in percent
    severity: Severity = "hold"

    def value(self, row: Row) -> Any:
        value = getattr(row, self.field)
        return value * 100 if self.percent and value is not None else value

    def admits(self, row: Row) -> bool:
        if (value := self.value(row)) is None:
            return True
        return bool((value > self.low if self.strict else value >= self.low) and value <= (self.high or value))

    def complaint(self, row: Row) -> Message:
        low, high = (Decimal(bound or 0) / (100 if self.percent else 1) for bound in (self.low, self.high))
        entry, value = _key_values(row), getattr(row, self.field)
        if self.high:
            return msg(
                "implausible-value.above-up-to" if self.strict else "implausible-value.from-up-to",
                entry=entry,
                field=self.field,
                value=value,
                low=low,
                high=high,
            )
        return msg(
            "implausible-value.above" if self.strict else "implausible-value.from",
            entry=entry,
            field=self.field,
            value=value,
            low=low,
        )


@dataclass(frozen=True)
class NotBelow:
    """A field must not be less, or earlier, than another."""

    field: str
    other: str
    remedy: Message = _FIX_OR_RESEND
    severity: Severity = "hold"
    except_kind: str | None = None  # rows of this `kind` pass

    def value(self, row: Row) -> Any:
        return None if self.except_kind and self.except_kind == getattr(row, "kind", None) else getattr(row, self.field)

    def admits(self, row: Row) -> bool:
        value, other = self.value(row), getattr(row, self.other)
        return value is None or other is None or bool(value >= other)

    def complaint(self, row: Row) -> Message:
        return msg(
            "implausible-value.below-other",
            entry=_key_values(row),
            field=self.field,
            value=self.value(row),
            other_field=self.other,
            other_value=getattr(row, self.other),
        )


Rule = Between | NotBelow

_PER_100 = msg("remedy.price-per-100")
RULES: dict[str, tuple[Rule, ...]] = {
    "prices": (
        *(Between(field, 0, 1_000_000) for field in ("close", "pre_close", "settle", "nav")),
        *(Between(field, 0, 10_000, _PER_100) for field in ("clean_price", "full_price")),
        Between("discount", 0, 100, _FRACTION, percent=True),
        Between("accrued", 0, 100, msg("remedy.accrued-per-100")),
        Between("income_per_10k", -50, 50, msg("remedy.income-per-10k")),
    ),
    "fx": (Between("rate", 0, 30, msg("remedy.yuan-per-unit-not-100"), strict=True),),
    "securities": (
        Between("coupon_rate", 0, 25, _FRACTION, percent=True),
        Between("margin_rate", 0, 100, _FRACTION, percent=True),
        Between("frequency", 0, 12, msg("remedy.coupons-in-year")),
        Between("dividend_yield", 0, 25, _FRACTION, percent=True),
        Between("redemption_price", 0, 200, _PER_100),
        Between("multiplier", 0, strict=True),
        NotBelow("maturity", "interest_start"),
        *(Between(field, 0, severity="warning") for field in ("outstanding", "float_shares", "net_assets")),
    ),
    "corporate_actions": (
        Between("cash_per_share", 0),
        Between("bonus_per_share", -1, strict=True),
        *(Between(field, 0) for field in ("ratio", "price")),
        NotBelow("pay_date", "ex_date", except_kind="rights"),
    ),
    "schedules": (Between("coupon_rate", 0, 25, _FRACTION, percent=True), Between("repayment", 0, 100, _PER_100)),
    "elections": (
        *(Between(field, 0, None, _UNSIGNED, strict=True) for field in ("quantity", "price", "ratio")),
        NotBelow("settle_date", "date"),
    ),
    "opening": (Between("rate", 0, 25, _FRACTION, percent=True), Between("price", 0)),
    "trades": (
        Between("quantity", 0, None, _UNSIGNED, strict=True),
        *(Between(field, 0, None, _UNSIGNED) for field in ("price", "fees", "commission", "interest")),
        NotBelow("settle_date", "date"),
    ),
    "deals": (
        Between("principal", 0, None, _UNSIGNED, strict=True),
        Between("rate", 0, 25, _FRACTION, percent=True),
        Between("fees", 0, None, _UNSIGNED),
        Between("basis", 360, 366, msg("remedy.days-in-year")),
        NotBelow("maturity", "date"),
    ),
    "cash": (Between("amount", 0, None, _UNSIGNED),),
    "confirmations": (
        *(Between(field, 0, None, _UNSIGNED) for field in ("shares", "fee_to_fund", "fee_refund")),
        NotBelow("amount", "fee_to_fund"),
        NotBelow("confirm_date", "trade_date"),
    ),
    "statement": tuple(Between(field, 0) for field in ("shares", "nav")),
    "pledge_rates": (Between("conversion_rate", 0, 200, _FRACTION, percent=True, severity="warning"),),
    "register": (Between("shares", 0, severity="warning"),),
    "futures_account": (Between("margin", 0, severity="warning"),),
}


def at(row: Row, severity: Severity, message: Message, field: str, *, remedy: Text = "") -> Finding:
    """A finding about a row. It takes its fund, and its security, class or currency, from the row."""
    subject = getattr(row, "security", None) or getattr(row, "share_class", None) or getattr(row, "currency", None)
    return finding(severity, message, subject or "", row, field, remedy=remedy, fund=getattr(row, "fund", ""))


def broken(rule: Rule, row: Row) -> Finding:
    """The finding for a row that breaks the rule."""
    return at(row, rule.severity, rule.complaint(row), rule.field, remedy=rule.remedy)


def recheck(row: Row) -> list[Finding]:
    """Applies the blocking rules again, to a row that arrived before the fund needed it and so did not hold it then."""
    return [broken(rule, row) for rule in RULES[row.feed] if rule.severity == "hold" and not rule.admits(row)]


def _key_values(row: Row) -> list[object]:
    """The values of the row's key, which identify it in a message."""
    return [part for field in row.key if field != "kind" and (part := getattr(row, field))]
