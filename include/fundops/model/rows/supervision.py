"""Feeds that only the investment limits need. Parties are matched by name, so write each name one way."""

import datetime as dt
from decimal import Decimal
from typing import Literal

from fundops.model.rows import Row
from fundops.terms.limits import PortfolioKind

ListName = Literal["pool", "counterparty", "deposit_bank"]


class Issuer(Row, kw_only=True):
    """An issuer, originator, bank or counterparty."""

    feed = "issuers"
    reaches_nav = False
    key = ("issuer",)
    standing = True

    issuer: str
    rating: str | None = None
    net_assets: Decimal | None = None  # a bank's, in yuan
    abs_outstanding: Decimal | None = None  # all of an originator's ABS, in units of 100 face
    tags: tuple[str, ...] = ()  # custodian_bank, private


class RelatedParty(Row, kw_only=True):
    feed = "related_parties"
    reaches_nav = False
    key = ("party", "related")
    standing = True

    party: str  # the manager or custodian, as the terms name it
    related: str  # an issuer or counterparty, or a security's id
    until: dt.date | None = None


class Consent(Row, kw_only=True):
    """The custodian's consent to dealing with a related party."""

    feed = "consents"
    reaches_nav = False
    key = ("fund", "related", "granted")
    standing = True

    fund: str
    related: str
    granted: dt.date
    until: dt.date | None = None


class Listed(Row, kw_only=True):
    """One entry of the manager's pool of securities, or of its lists of counterparties and deposit banks."""

    feed = "lists"
    reaches_nav = False
    key = ("fund", "list", "member")
    standing = True

    fund: str
    list: ListName
    member: str
    until: dt.date | None = None


class Bid(Row, kw_only=True):
    """The fund's bid in a public offering."""

    feed = "ipo_bids"
    reaches_nav = False
    dated_by = "date"
    key = ("fund", "date", "bid_id")

    bid_id: str
    fund: str
    date: dt.date
    security: str
    quantity: Decimal
    price: Decimal
    offered: Decimal | None = None  # all the shares of the offering


class Collateral(Row, kw_only=True):
    """What the fund took for a reverse repo."""

    feed = "collateral"
    reaches_nav = False
    key = ("fund", "deal_id", "security")
    standing = True

    fund: str
    deal_id: str
    security: str
    until: dt.date | None = None  # the last day, if it was given back early


class Holders(Row, kw_only=True):
    """How concentrated the fund's holders are."""

    feed = "holders"
    reaches_nav = False
    key = ("fund",)
    standing = True

    fund: str
    top_ten: Decimal  # the ten largest holders' part of all shares


class OutsideHolding(Row, kw_only=True):
    """A holding of one of the manager's portfolios that is not in this home. Each one's latest date counts."""

    feed = "portfolios"
    reaches_nav = False
    key = ("portfolio", "security", "bank")
    standing = True

    portfolio: str
    date: dt.date
    manager: str
    kind: PortfolioKind
    custodian: str | None = None
    security: str = ""
    bank: str = ""  # for a deposit, instead of a security
    quantity: Decimal | None = None
    value: Decimal | None = None
