"""The language of investment limits: what is counted, grouped by what, over which base, within which bounds."""

from decimal import Decimal
from typing import TYPE_CHECKING, Annotated, Literal, get_args

from msgspec import Meta, field

from fundops.terms.dated import Cited, Dated, Section
from fundops.terms.instruments import BONDS, FUTURES, INSTRUMENTS, FundType, SecurityType, in_limit_group, of_family

_SPAN = r"[1-9]\d{0,3} (trading day|day|month|year)s?"
Span = Annotated[str, Meta(pattern=f"^{_SPAN}$")]
Cure = Annotated[str, Meta(pattern=f"^(none|{_SPAN})$")]

Rating = Literal[
    "AAA", "AA+", "AA", "AA-", "A+", "A", "A-", "BBB+", "BBB", "BBB-", "BB+", "BB", "BB-", "B+", "B", "B-", "CCC", "CC",
    "C", "D",
]  # fmt: skip
# What a portfolio is, for the limits across funds. `feeder`, `fof`, `money` and `replicator` are open-ended too.
PortfolioKind = Literal["open", "closed", "fof", "feeder", "money", "replicator", "account", "special"]
DealType = Literal["deposit", "reverse_repo", "repo", "lending", "margin_loan"]
Balance = Literal["bank", "futures_account", "reserve", "uncovered_margin", "receivable", "payable"]
Group = Literal["securities", "bonds", "futures", "company_paper"]
Source = Literal["held", "bought", "traded", "bid", "collateral"]
Flag = Literal[
    "long", "short", "suspended", "locked_up", "defaulted", "callable", "interbank", "private", "custodian_bank",
    "bank_issued", "awaiting_reset", "related", "consented", "in_pool", "listed_counterparty", "listed_bank",
]  # fmt: skip
Base = Literal[
    "net_assets", "total_assets", "previous_net_assets", "non_cash_assets", "outstanding", "float_shares", "offered",
    "holding", "target_net_assets", "originator_issues", "bank_net_assets",
]  # fmt: skip
Figure = Literal["total_assets", "deviation", "deviation_two_days", "average_net_assets"]
if TYPE_CHECKING:
    _Counted = str
else:
    _Counted = Literal[SecurityType, DealType, Balance, Group]

GROUPS: dict[str, frozenset[str]] = {
    "securities": frozenset(INSTRUMENTS) - of_family("future", "index"),
    "bonds": in_limit_group("bonds"),
    "futures": FUTURES,
    "company_paper": in_limit_group("company_paper"),
}
TAGS = frozenset({"csi1000", "illiquid", "outright", "rollover", "deposit_rate"})

_DATED = BONDS | FUTURES | {"warrant", *get_args(DealType)}
_ONLY_FOR: dict[str, frozenset[str]] = {
    **dict.fromkeys(("due_within", "due_after"), _DATED | {"receivable", "payable"}),
    **dict.fromkeys(("term_over", "term_within"), _DATED),
    **dict.fromkeys(("rated_below", "defaulted", "awaiting_reset"), BONDS),
    **dict.fromkeys(("suspended", "locked_up"), GROUPS["securities"]),
    "callable": frozenset(get_args(DealType)),
}

# A base that is each subject's own: the measure that fits it, and the groupings that it can serve.
_OWN_BASES = {
    "outstanding": ("quantity", ("security", "security_with_h_shares")),
    "float_shares": ("quantity", ("security", "security_with_h_shares")),
    "offered": ("quantity", ("security",)),
    "holding": ("quantity", ("security",)),
    "target_net_assets": ("value", ("security",)),
    "originator_issues": ("quantity", ("issuer",)),
    "bank_net_assets": ("value", ("issuer",)),
}


class Selector(Section, kw_only=True, frozen=True, cache_hash=True):
    """Selects the lines that meet all of its conditions."""

    type: Annotated[tuple[_Counted, ...], Meta(min_length=1)]
    of: Source = "held"
    market: tuple[Literal["SH", "SZ", "BJ", "HK", "IB", "OF", "CFE"], ...] = ()
    fund_type: tuple[FundType, ...] = ()
    listing: tuple[Literal["otc", "etf", "lof", "closed"], ...] = ()
    tag: tuple[str, ...] = ()  # any of them
    flags: tuple[Flag, ...] = field(name="is", default=())
    lacks: tuple[Flag, ...] = field(name="is_not", default=())
    due_within: Span | None = None
    due_after: Span | None = None
    term_over: Span | None = None  # from its start to its maturity
    term_within: Span | None = None
    rated_below: Rating | None = None
    issuer_rated_below: Rating | None = None
    younger_than: Span | None = None
    smaller_than: Decimal | None = None  # a target fund's net assets
    subtract: bool = False

    def __post_init__(self) -> None:
        of_funds = self.fund_type or self.listing or self.younger_than or self.smaller_than
        if of_funds and self.type != ("fund",):
            raise ValueError("`fund_type`, `listing`, `younger_than` and `smaller_than` need `type: fund` alone")
        if both := set(self.flags) & set(self.lacks):
            raise ValueError(f"`{both.pop()}` is under both `is` and `is_not`, which nothing can match")
        if {"long", "short"} & set(self.flags) and not self.types <= FUTURES:
            raise ValueError("Only futures are `long` or `short`")
        for key in (*self.flags, *(key for key in _ONLY_FOR if getattr(self, key, None))):
            if key in _ONLY_FOR and not self.types & _ONLY_FOR[key]:
                raise ValueError(f"`{key}` is not said of {', '.join(self.type)}, so nothing can match. Change `type`")
        if self.types & set(get_args(Balance)) and self.of != "held":
            raise ValueError(f"A balance cannot be `of: {self.of}`")

    @property
    def types(self) -> frozenset[str]:
        """Its types, with each group replaced by its members."""
        return frozenset(kind for name in self.type for kind in GROUPS.get(name, (name,)))


Selectors = tuple[Selector, ...]


class Across(Section, kw_only=True, frozen=True):
    """The portfolios whose holdings are added up."""

    kinds: Annotated[tuple[PortfolioKind, ...], Meta(min_length=1)]
    same: Literal["manager", "manager_and_custodian"] = "manager"


class Limit(Dated, kw_only=True, frozen=True, cache_hash=True):
    """One dated entry of an investment limit."""

    id: str
    title: str = ""  # in Chinese, for reports and notices
    about: str = ""
    lifted: bool = False  # it no longer applies, from this entry's date

    count: Selectors = ()
    excepted: Selectors = field(name="except", default=())
    except_like: str = ""  # another limit, whose `except` this one shares
    figure: Figure | None = None  # instead of `count`
    measure: Literal["value", "quantity", "days_to_reset", "days_to_maturity"] = "value"
    per: Literal["security", "security_with_h_shares", "issuer", "deal"] | None = None
    over: Base | Selectors = "net_assets"
    across: Across | None = None

    min: Decimal | None = None
    max: Decimal | None = None
    ban: bool = False  # nothing that it counts is allowed
    awaits: str = ""  # where the bounds are to be found, while the terms lack them
    reaching_breaches: bool = False  # the text says 达到
    warn: Decimal = Decimal("0.05")  # this close to a bound, as a fraction of it

    while_holding: Selectors = ()
    while_top_ten_over: Decimal | None = None
    lifted_by_redemptions: bool = False
    build_up: bool = True  # it need not be met in the contract's first six months

    cure: Cure = "10 trading days"
    cure_from: Literal["breach", "rating_date"] = "breach"
    worsened_by: Selectors = ()  # the purchases that make a breach active, if not what it counts
    remedy: str = ""
    action: str = ""  # the remedy in Chinese, for the notice

    def __post_init__(self) -> None:
        if not self.lifted and (mistake := self._shape_mistake() or self._bounds_mistake()):
            raise ValueError(mistake)

    @property
    def unit(self) -> Literal["ratio", "days", "yuan"]:
        if self.measure.startswith("days"):
            return "days"
        return "yuan" if self.figure == "average_net_assets" else "ratio"

    @property
    def is_about_dealing(self) -> bool:
        """Whether it tests what was done on the day, and not what is held."""
        return any(selector.of in ("bought", "traded", "bid") for selector in self.count)

    @property
    def has_own_base(self) -> bool:
        """Whether each subject has its own base, such as a security's outstanding quantity."""
        return isinstance(self.over, str) and self.over in _OWN_BASES

    def _shape_mistake(self) -> str:
        if bool(self.count) == bool(self.figure):
            return "A limit has either `count` or `figure`, or is `like` a limit that has"
        if (self.figure or self.unit == "days") and (self.per or self.across or self.ban):
            return "A `figure` or an average of days takes no `per`, `across` or `ban`"
        if not self.over:
            return "`over` is empty"
        if self.has_own_base:
            measure, groupings = _OWN_BASES[str(self.over)]
            if self.measure != measure or self.per not in groupings:
                return f"`over: {self.over}` needs `measure: {measure}` and `per: {groupings[0]}`"
        elif self.measure == "quantity" or self.across:
            return f"`measure: quantity` and `across` need one of these as `over`: {', '.join(_OWN_BASES)}"
        if self.across and any(selector.of != "held" for selector in self.count):
            return "`across` adds up only what is held"
        return ""

    def _bounds_mistake(self) -> str:
        bounds = [bound for bound in (self.min, self.max) if bound is not None]
        if not all(number.is_finite() for number in (*bounds, self.warn, self.while_top_ten_over or Decimal(0))):
            return "A bound must be a number"
        if self.ban:
            return "A `ban` has no `min` or `max`" if bounds else ""
        if not bounds and not self.awaits:
            return "A limit needs `min`, `max` or `ban: true`"
        if self.per and self.min is not None:
            return "A limit with `per` takes `max` only"
        if len(bounds) == 2 and bounds[0] > bounds[1]:
            return "`min` is above `max`"
        most = 2 if self.figure == "total_assets" else 1
        fractions = [self.warn, self.while_top_ten_over or Decimal(0), *(bounds if self.unit == "ratio" else ())]
        if any(abs(number) > most for number in fractions):
            return "A ratio is a fraction: write 10% as 0.10"
        return ""


class Unchecked(Cited, kw_only=True, frozen=True):
    """An item of the agreement that has no limit of its own, with the reason."""

    about: str
    why: str
