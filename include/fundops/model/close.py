"""The manager's book at one day's close: what is published, and what the next day starts from.

Fields named `source` say which file and row, or which decision, a figure came from. They alone may differ between
two closes that count as the same version.
"""

import datetime as dt
from decimal import Decimal
from typing import Literal

from msgspec import Raw, Struct

from fundops.messages import Text
from fundops.model.findings import Finding

Cause = Literal["opening", "prices", "trades", "income", "fees", "dealing", "distribution", "settlement", "other"]


class ClassNav(Struct, omit_defaults=True):
    """A class's published figures."""

    share_class: str
    net_assets: Decimal
    shares: Decimal
    nav: Decimal
    cumulative_nav: Decimal
    income_per_10k: Decimal | None = None
    yield_7d: Decimal | None = None
    deviation: Decimal | None = None  # the fund's, to 6 decimals
    undistributed: Decimal | None = None  # 未分配利润
    realised: Decimal | None = None  # its realised part
    distributed: Decimal | None = None  # per share, gone ex on this day


class TakenOn(Struct, array_like=True, frozen=True):
    """The price agreed for a holding at the opening. It is used until the market gives a later one."""

    price: Decimal
    date: dt.date
    source: str
    as_of: dt.date  # the price allows for ex-dates through this day


class Position(Struct, array_like=True, omit_defaults=True, gc=False):
    """A security held at the close. A future has a signed quantity and no market value: it is settled daily."""

    security: str
    quantity: Decimal
    cost: Decimal
    price: Decimal  # in the security's currency
    price_date: dt.date
    market_value: Decimal  # in yuan, without `interest`
    interest: Decimal
    method: str  # why this price: close, last-close, clean-price, amortised-cost, fair-value...
    source: str = ""
    fx: Decimal | None = None
    lent: Decimal | None = None  # the part of `quantity` that is out on loan
    on_margin: Decimal | None = None  # the part bought with borrowed money
    shadow: Decimal | None = None  # at amortised cost: its worth at market prices, with interest
    set_aside: TakenOn | None = None  # kept while another method values the holding


class OpenDeal(Struct, omit_defaults=True):
    """A deposit, repo or loan that is not yet repaid."""

    deal_id: str
    type: str
    counterparty: str
    start: dt.date
    maturity: dt.date
    principal: Decimal
    rate: Decimal
    basis: int
    interest: Decimal  # accrued so far
    market: str | None = None
    callable: bool = False
    tags: tuple[str, ...] = ()
    security: str | None = None  # securities lending and margin financing
    quantity: Decimal | None = None
    fees: Decimal = Decimal(0)
    interest_from: dt.date | None = None  # the first day whose interest has not been paid, if not `start`


class Due(Struct, omit_defaults=True):
    """Cash that will reach the bank (positive) or leave it (negative) on a known day."""

    # trades, subscription, redemption, dividend, coupon, principal, distribution, dividend_tax,
    # compensation_in or compensation_out
    kind: str
    subject: str  # the market for trades, the class for dealing, else the security
    date: dt.date
    amount: Decimal
    arose: dt.date  # the trade date or ex-date
    lag: int | None = None  # while `date` is past the calendar's end: its number of trading days from `arose`


class Unsettled(Struct, omit_defaults=True):
    """A bond trade that starts or stops earning after this close. The position's quantity already has it."""

    security: str
    quantity: Decimal  # negative for a sale
    settles: dt.date
    amount: Decimal  # at amortised cost: its book value with interest on that date, signed as the quantity
    outside: Decimal = Decimal(0)  # what it adds to the line `coupons`, besides the position's worth


class FeeAccrual(Struct, array_like=True):
    """One fee for one calendar day."""

    date: dt.date
    fee: str  # its name, such as management
    share_class: str  # "" for a fee of the whole fund
    base: Decimal
    rate: Decimal
    amount: Decimal


class FeePayment(Struct):
    """An amount of one fee for one month, paid or owed."""

    fee: str
    share_class: str
    month: dt.date  # its first day
    amount: Decimal


class Posting(Struct, array_like=True, gc=False):
    """One line of a journal entry."""

    account: str  # a code of the chart, with its sub-account: 1102.cost
    amount: Decimal  # debit positive, credit negative
    subject: str = ""  # security, class or deal


class Entry(Struct, array_like=True):
    """A journal entry. Its postings add up to zero."""

    cause: Cause
    memo: Text
    postings: list[Posting]
    source: str = ""


class Payout(Struct):
    """Cash that left the bank that day in a liquidation, or a side pocket's account."""

    rank: Literal["costs", "taxes", "debts", "holders"]
    subject: str  # the line of a debt, the class for holders
    amount: Decimal


class Pocket(Struct, kw_only=True, omit_defaults=True):
    """A side pocket's own books. Nothing in them is part of the fund's published figures."""

    opened: dt.date
    shares: dict[str, Decimal]  # by class, as on that day
    stakes: dict[str, Decimal]  # the classes' net assets on that day, by which payouts are shared
    net_assets: Decimal
    bank: Decimal
    positions: list[Position]
    dues: list[Due]
    balances: dict[str, Decimal]
    journal: list[Entry]
    payouts: list[Payout] = []


class Close(Struct, kw_only=True, omit_defaults=True):
    """One fund's books at the end of one valuation day."""

    fund: str
    date: dt.date
    total_assets: Decimal
    liabilities: Decimal
    net_assets: Decimal
    bank: Decimal  # the current account; negative when overdrawn
    futures_account: Decimal
    classes: list[ClassNav]
    positions: list[Position]  # sorted by security
    deals: list[OpenDeal]
    dues: list[Due]
    fees: list[FeeAccrual]
    fee_payments: list[FeePayment]
    journal: list[Entry]
    balances: dict[str, Decimal]  # the trial balance by account, debit positive
    lines: dict[str, Decimal]  # net assets other than positions, named as in `CustodianClose.lines`
    findings: list[Finding] = []  # warnings and alerts; no part of the version
    carried: Raw = Raw(b"null")  # JSON that only the book itself reads
    pockets: list[Pocket] = []
    payouts: list[Payout] = []
    wound_up: bool = False  # liquidation has paid everything out: there is no later day
    settled: list[Due] = []  # the dues that reached or left the bank in this close, dated this day
    fees_owed: list[FeePayment] = []  # unpaid; negative where a correction has lowered a fee that was paid
    unsettled: list[Unsettled] = []
    prepaid_rights: dict[str, Decimal] = {}  # by security: paid before the ex-date. Part of `other_assets`
    # Accrued on `bank`, `reserve` and `margin`, and part of `other_assets`. None: there is none, or it is not stated,
    # as in format 0001 and while only the bank accrues and has never been credited
    account_interest: dict[str, Decimal] | None = None
    allowances: dict[str, Decimal] = {}  # for credit loss, by deal or bond. Their total is the line `credit_loss`
