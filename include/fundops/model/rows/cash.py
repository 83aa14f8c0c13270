"""What the books are reconciled with, the manager's payment instructions, and repo collateral."""

import datetime as dt
from decimal import Decimal
from typing import Literal

from msgspec import field

from fundops.model.rows import Row
from fundops.terms.payments import InstructionKind


class DepositoryHolding(Row, kw_only=True):
    feed = "holdings"
    reaches_nav = False
    dated_by = "date"
    key = ("fund", "date", "security")

    fund: str
    date: dt.date
    security: str
    quantity: Decimal


class BankBalance(Row, kw_only=True):
    feed = "bank"
    reaches_nav = False
    dated_by = "date"
    key = ("fund", "date")

    fund: str
    date: dt.date
    balance: Decimal


class RegisteredShares(Row, kw_only=True):
    """The registrar's total for a class. Balances sent by distributor add up."""

    feed = "register"
    reaches_nav = False
    dated_by = "date"
    key = ("fund", "date", "share_class", "distributor")

    fund: str
    date: dt.date
    share_class: str = field(name="class")
    shares: Decimal
    distributor: str = ""


class FuturesStatement(Row, kw_only=True):
    feed = "futures_account"
    reaches_nav = False
    dated_by = "date"
    key = ("fund", "date")

    fund: str
    date: dt.date
    equity: Decimal
    margin: Decimal | None = None


class ClearedTrade(Row, kw_only=True):
    """The clearing house's record: one row for each trade, or a total for a security and side."""

    feed = "clearing"
    reaches_nav = False
    dated_by = "date"
    key = ("fund", "date", "security", "side", "serial")

    fund: str
    date: dt.date
    security: str
    side: Literal["buy", "sell", "open_long", "close_long", "open_short", "close_short"]
    quantity: Decimal
    consideration: Decimal  # in the security's currency, without fees or interest
    fees: Decimal | None = None
    serial: str = ""


class Instruction(Row, kw_only=True):
    """A payment instruction (划款指令) from the manager. One that lacks an element is read, and then refused."""

    feed = "instructions"
    reaches_nav = False
    dated_by = "date"
    key = ("fund", "instruction_id")

    instruction_id: str
    fund: str
    date: dt.date  # when the custodian received it
    time: str = ""
    sender: str = ""
    kind: InstructionKind = "other"
    purpose: str = ""
    amount: Decimal | None = None
    amount_in_words: str = ""
    payee: str = ""
    payee_account: str = ""
    payee_bank: str = ""
    pay_date: dt.date | None = None
    arrive_by: str = ""


class Authorisation(Row, kw_only=True):
    """A person whom the manager's notice (授权通知) allows to send instructions."""

    feed = "authorisations"
    reaches_nav = False
    key = ("fund", "sender", "effective")
    standing = True

    fund: str
    sender: str
    effective: dt.date
    limit: Decimal | None = None  # for one instruction
    until: dt.date | None = None
    kinds: tuple[str, ...] = ()  # (): all


class Pledge(Row, kw_only=True):
    """Bonds in the exchange's pledge pool (质押库), in units of 100 face."""

    feed = "pledges"
    reaches_nav = False
    key = ("fund", "security")
    standing = True

    fund: str
    security: str
    pledged: Decimal


class PledgeRate(Row, kw_only=True):
    """The latest standard-bond conversion rate (标准券折算率) that ChinaClear has published."""

    feed = "pledge_rates"
    reaches_nav = False
    key = ("security",)
    standing = True

    security: str
    conversion_rate: Decimal
