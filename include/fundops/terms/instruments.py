"""The kinds of instrument that a fund can hold."""

from typing import Literal

SecurityType = Literal[
    "stock", "warrant", "government_bond", "policy_bond", "central_bank_bill", "corporate_bond", "convertible",
    "exchangeable", "abs", "ncd", "index_future", "bond_future", "fund", "index",
]  # fmt: skip


FundType = Literal[
    "equity", "equity_hybrid", "hybrid", "bond", "money", "qdii", "hk_recognised", "commodity", "reit", "fof",
    "structured",
]  # fmt: skip


MARKETS = frozenset({"SH", "SZ", "BJ", "HK", "IB", "OF", "CFE"})


FUTURES = frozenset({"index_future", "bond_future"})


BONDS = frozenset(
    {"government_bond", "policy_bond", "central_bank_bill", "corporate_bond", "convertible", "exchangeable", "abs",
     "ncd"}
)  # fmt: skip


CONVERTIBLES = frozenset({"convertible", "exchangeable"})
