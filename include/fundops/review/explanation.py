"""Explains the change from one close to the next by cause. It reads the journal, so it adds up to the fen."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from typing import get_args

from fundops.books import chart
from fundops.model.close import Cause, ClassNav, Close, Entry, Position, Posting
from fundops.model.rows.market import Security
from fundops.valuation.numbers import days_in_year

ZERO = Decimal("0.00")
_PER_SHARE = Decimal("0.000001")


@dataclass(frozen=True)
class Item:
    """What one journal entry added to net assets, for one subject."""

    subject: str  # a security, class or deal; "" for the fund as a whole
    name: str
    account: str
    memo: str
    working: str  # the figures behind it
    amount: Decimal
    source: str


@dataclass(frozen=True)
class Part:
    """All the items of one cause."""

    cause: str
    amount: Decimal
    items: list[Item]  # the largest first


@dataclass(frozen=True)
class ClassChange:
    """`previous` + `dealing` + `result` + `fees` + `distribution` = `net_assets`."""

    share_class: str
    previous: Decimal
    dealing: Decimal
    result: Decimal  # its part of the result that all classes share
    fees: Decimal  # its own
    distribution: Decimal
    net_assets: Decimal
    previous_nav: Decimal | None
    nav: Decimal
    per_share: dict[str, Decimal]  # by cause, with `rounding`; they add up to the change in the NAV


@dataclass(frozen=True)
class Explanation:
    fund: str
    date: dt.date
    previous_date: dt.date | None
    previous: Decimal
    net_assets: Decimal
    parts: list[Part]
    classes: list[ClassChange]


def explain(close: Close, previous: Close | None, securities: Mapping[str, Security]) -> Explanation:
    now = {position.security: position for position in close.positions}
    before = {position.security: position for position in previous.positions} if previous else {}
    items: dict[str, list[Item]] = defaultdict(list)
    for entry in close.journal:
        for subject, account, amount in _effects(entry):
            security, position = securities.get(subject), now.get(subject) or before.get(subject)
            # An entry that covers all the holdings names no source: each has its price's, and a bond its terms'.
            sources = [position and position.source, entry.cause == "income" and security and security.source]
            source = entry.source or "; ".join(str(place) for place in sources if place)
            working = _fee(close, account, subject, -amount) or _holding(entry, now.get(subject), before.get(subject))
            name = security.name if security else ""
            items[entry.cause].append(Item(subject, name, account, str(entry.memo), working, amount, source))
    parts = [
        Part(cause, sum((item.amount for item in of_cause), ZERO), sorted(of_cause, key=lambda item: -abs(item.amount)))
        for cause in get_args(Cause)
        if (of_cause := items[cause])
    ]
    start = previous.net_assets if previous else ZERO
    if left := close.net_assets - start - sum(part.amount for part in parts):
        # The day before has been restated since this one was valued.
        parts.append(Part("restated", left, []))
    classes = _classes(close, previous, parts) if previous else []
    return Explanation(
        close.fund, close.date, previous.date if previous else None, start, close.net_assets, parts, classes
    )


def _effects(entry: Entry) -> Iterator[tuple[str, str, Decimal]]:
    """What an entry adds to net assets: for which subject, in which account, and how much."""
    assets = [posting for posting in entry.postings if chart.is_net_asset(posting.account)]
    results = [posting for posting in entry.postings if not chart.is_net_asset(posting.account)]
    if not assets or not (results or entry.cause == "prices"):
        return  # it only moves cash between assets, or equity between classes
    # One entry for many holdings names them on the side of the assets alone.
    by_asset = entry.cause == "opening" or not (entry.source or any(posting.subject for posting in results))
    postings: dict[str, list[Posting]] = defaultdict(list)
    for posting in assets if by_asset else results:
        postings[posting.subject].append(posting)
    for subject, of_subject in postings.items():
        if total := sum((posting.amount for posting in of_subject), ZERO):
            yield (
                subject,
                max(of_subject, key=lambda posting: abs(posting.amount)).account,
                total if by_asset else -total,
            )


def _holding(entry: Entry, now: Position | None, before: Position | None) -> str:
    if now is None or entry.cause not in ("prices", "opening"):
        return ""

    def moved(name: str) -> str:
        was, figure = getattr(before, name, None), getattr(now, name)
        return f"{figure:,f}" if was in (None, figure) else f"({was:,f} → {figure:,f})"

    return " × ".join(moved(name) for name in ("quantity", "price", "fx") if getattr(now, name) is not None)


def _fee(close: Close, account: str, share_class: str, amount: Decimal) -> str:
    for fee in close.fees:
        if (chart.fee_of(account), share_class, amount) == (fee.fee, fee.share_class, fee.amount):
            return f"{fee.base:,f} × {(fee.rate * 100).normalize():f}% ÷ {days_in_year(fee.date)}"
    return ""


def _classes(close: Close, previous: Close, parts: list[Part]) -> list[ClassChange]:
    letters = {nav.share_class for nav in close.classes}
    by_class: dict[tuple[str, str], Decimal] = defaultdict(lambda: ZERO)
    for entry in close.journal:
        for posting in entry.postings if entry.cause in ("dealing", "distribution") else ():
            if posting.subject in letters and posting.account.startswith("4"):
                by_class[posting.subject, entry.cause] -= posting.amount
    for fee in close.fees:
        if fee.share_class:
            by_class[fee.share_class, "fees"] -= fee.amount
    common = {part.cause: part.amount - sum(by_class[letter, part.cause] for letter in letters) for part in parts}
    before = {nav.share_class: nav for nav in previous.classes}
    starts = {letter: before[letter].net_assets if letter in before else ZERO for letter in letters}
    bases = {
        nav.share_class: starts[nav.share_class] + by_class[nav.share_class, "dealing"]
        for nav in close.classes
        if nav.shares
    }
    changes = []
    for nav in close.classes:
        letter, was = nav.share_class, before.get(nav.share_class)
        dealing, fees, distribution = (by_class[letter, cause] for cause in ("dealing", "fees", "distribution"))
        result = nav.net_assets - starts[letter] - dealing - fees - distribution
        per_share = {}
        if was and was.shares and bases.get(letter) and nav.income_per_10k is None:
            weight = bases[letter] / sum(bases.values())
            amounts = {cause: amount * weight + by_class[letter, cause] for cause, amount in common.items()}
            per_share = _per_share(amounts, nav, was)
        changes.append(
            ClassChange(
                letter, starts[letter], dealing, result, fees, distribution, nav.net_assets,
                was.nav if was else None, nav.nav, per_share,
            )
        )  # fmt: skip
    return changes


def _per_share(amounts: dict[str, Decimal], now: ClassNav, was: ClassNav) -> dict[str, Decimal]:
    if "dealing" in amounts:  # it moves the NAV only as far as shares were dealt at another price than yesterday's
        amounts["dealing"] -= (now.shares - was.shares) * was.net_assets / was.shares
    effects = {cause: (amount / now.shares).quantize(_PER_SHARE, ROUND_HALF_UP) for cause, amount in amounts.items()}
    return effects | {"rounding": (now.nav - was.nav - sum(effects.values())).quantize(_PER_SHARE)}
