"""What the registrar, the depository, the bank and the futures broker send about a synthetic fund."""

import datetime as dt
from collections.abc import Iterator
from decimal import Decimal
from random import Random
from typing import Any

from fundops.demo import story, universe
from fundops.demo.quotes import rounded
from fundops.model.close import Close
from fundops.model.rows import Row
from fundops.model.rows.cash import BankBalance, DepositoryHolding, FuturesStatement, RegisteredShares
from fundops.model.rows.fund import Confirmation
from fundops.terms.model import Terms

FEE_TO_FUND = Decimal("0.00125")  # a quarter of a redemption fee of 0.5%


def confirmations(terms: Terms, day: dt.date, dealt: Close, seed: int) -> Iterator[Confirmation]:
    """One subscription and one redemption for each class, at the NAVs of `dealt`."""
    random = Random(f"{seed} {terms.id} {day}")
    for nav in dealt.classes:
        kind: Any
        for number, kind in enumerate(("subscribe", "redeem")):
            shares = rounded(nav.shares * random.randint(200, 2500) / 10**6)
            amount = rounded(shares * nav.nav)
            charged = kind == "redeem" and not terms.valuation.daily_income
            yield Confirmation(
                serial=f"{day:%Y%m%d}{terms.classes[nav.share_class].code}{number + 1:06}",
                fund=terms.id,
                share_class=nav.share_class,
                trade_date=dealt.date,
                confirm_date=day,
                type=kind,
                shares=shares,
                amount=amount,
                fee_to_fund=rounded(amount * FEE_TO_FUND) if charged else Decimal(0),
            )


def statements(close: Close, number: int) -> Iterator[Row]:
    """The other parties' statements for the close. `number` counts trading days from the opening."""
    common: dict[str, Any] = {"fund": close.fund, "date": close.date}
    yield BankBalance(**common, balance=close.bank)
    if close.futures_account:
        yield FuturesStatement(**common, equity=close.futures_account)
    for nav in close.classes:
        yield RegisteredShares(**common, share_class=nav.share_class, shares=nav.shares)
    has_break = close.fund == story.BREAK_FUND and number in story.BREAK_DAYS
    for position in close.positions:
        short = story.BREAK_QUANTITY if has_break and position.security == universe.MISCOUNTED else 0
        yield DepositoryHolding(**common, security=position.security, quantity=position.quantity - short)
