"""Which security a row of the table is, from its account code and the names of its parents."""

import re
from collections.abc import Mapping
from decimal import Decimal

from msgspec.structs import replace

from fundops.feeds.valuation_table.sheet import SUFFIXES
from fundops.feeds.valuation_table.tree import Node
from fundops.model.rows.market import Security
from fundops.terms.instruments import INSTRUMENTS, FundType, SecurityType

ACCOUNTS = frozenset({"1101", "1102", "1103", "1104", "1105", "1106", "1108", "1109", "1112"})

_MARKETS = (
    ("港股|港通|联交所|香港", "HK"), ("银行间", "IB"), ("北交所|北京", "BJ"),
    ("上交所|上海|沪市", "SH"),
    ("深交所|深圳|深市", "SZ"),
)  # fmt: skip
_TYPE_WORDS = sorted(
    (*instrument.table_words, name) for name, instrument in INSTRUMENTS.items() if instrument.table_words
)
_ACCOUNT_TYPES: dict[str, SecurityType] = {"1102": "stock", "1104": "abs", "1105": "fund", "1106": "warrant"}
_MULTIPLIERS = {"IF": 300, "IH": 300, "IC": 200, "IM": 200, "T": 10_000, "TF": 10_000, "TL": 10_000, "TS": 20_000}
_CONTRACT = re.compile(rf"({'|'.join(_MULTIPLIERS)})\d{{4}}")


def code_of(node: Node) -> str:
    """The security's own code, or "" in a row that is only an account."""
    code = node.line.code.partition(" ")[0]
    parts = code.split(".")
    if len(parts) > 1:
        return parts[-1] if len(parts[-1]) > 2 else ""
    # It follows eight characters of account, segment and kind, but some systems have a level more or less.
    parent = node.above[-1].code if node.above else ""
    rest = code[len(parent) :]
    security_code = (
        rest
        if len(parent) >= 8 or (parent and re.fullmatch(r"\d{6}|H\d{5}", rest) and node.line.quantity)
        else code[8:]
    )
    return security_code if len(security_code) > 2 else ""


def identify(node: Node, mapping: Mapping[str, str]) -> Security | None:
    """The security in this row, or None. `mapping` is the terms' `table.securities`."""
    code, name = code_of(node), node.line.name
    if node.account == "3102" and (contract := _CONTRACT.fullmatch(code.upper()) or _CONTRACT.fullmatch(name)):
        kind: SecurityType = "index_future" if contract[1].startswith("I") else "bond_future"
        return Security(
            security=f"{contract[0]}.CFE", name=name, type=kind, multiplier=Decimal(_MULTIPLIERS[contract[1]])
        )
    security_type = _type(node)
    if node.account not in ACCOUNTS or not security_type:
        return None
    security = mapping.get(node.line.code)
    if not security:
        if not re.fullmatch("[0-9A-Z]+", code) or not (market := _market(node, code, security_type)):
            return None
        security = f"{code.removeprefix('H')[-5:].zfill(5) if market == 'HK' else code}.{market}"
    row = Security(security=security, name=name or security, type=security_type)
    if security.endswith(".HK"):
        row.currency = "HKD"
    if security_type == "fund":
        _describe_fund(row, f"{node.names}|{name}")
    return row


def locked_up(listed: Security) -> Security:
    """The separate security for a stock's restricted shares, such as 600000L1.SH."""
    code, _, market = listed.security.partition(".")
    if not code.isdigit():
        return listed
    return replace(listed, security=f"{code}L1.{market}", underlying=listed.security)


def _type(node: Node) -> SecurityType | None:
    if node.account in _ACCOUNT_TYPES:
        return _ACCOUNT_TYPES[node.account]
    if re.search(r"^\d\d(国开|农发|进出)", node.line.name):
        return "policy_bond"
    for names in (node.names, node.above[0].name if node.above else ""):
        if security_type := next((kind for _, pattern, kind in _TYPE_WORDS if re.search(pattern, names)), None):
            return security_type
    return None


def _market(node: Node, code: str, kind: SecurityType) -> str | None:
    if suffix := node.line.code.partition(" ")[2]:
        return SUFFIXES.get(suffix.upper())
    if re.fullmatch(r"H\d{4,5}", code):
        return "HK"
    if re.search("新三板|股转|境外|美股", node.names):
        return None
    if named := next((market for pattern, market in _MARKETS if re.search(pattern, node.names)), None):
        return named
    if kind == "fund" and ("场外" in node.names or not re.search("ETF|LOF|封闭|场内|REIT|上市", node.names)):
        return "OF"
    ranges = {
        "stock": {"6": "SH", "0": "SZ", "3": "SZ", "92": "BJ"},
        "fund": {"5": "SH", "1": "SZ"},
        "convertible": {"11": "SH", "12": "SZ"},
    }.get(kind, {})
    return next((market for start, market in ranges.items() if len(code) == 6 and code.startswith(start)), None)


def _describe_fund(row: Security, names: str) -> None:
    if row.security.endswith(".OF"):
        row.listing = "otc"
    else:
        row.listing = "closed" if re.search("封闭|REIT", names) else "lof" if "LOF" in names else "etf"
    kinds: tuple[tuple[str, FundType], ...] = (("货币", "money"), ("QDII", "qdii"), ("REIT", "reit"))
    row.fund_type = next((kind for word, kind in kinds if word in names), None)
