"""The made-up securities. Only the indices and the future have real names, and their prices are made up too."""

import datetime as dt
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any

from fundops.model.rows import Row
from fundops.model.rows.market import Security
from fundops.model.rows.supervision import Issuer, RelatedParty

_INDUSTRIES = (  # each with its CSRC section
    "医药C", "电子C", "汽车C", "食品C", "化工C", "机械C", "软件I", "传媒R", "电力D", "物流G", "建设E", "矿业B",
    "农业A", "商贸F", "证券J", "地产K", "环保N", "光电C", "材料C", "通信I", "生物C", "家电C", "航运G", "检测M",
)  # fmt: skip
_NUMERALS = "甲乙丙丁戊己庚辛"

STOCKS = tuple(f"0049{n:02}.SZ" if n % 2 else f"6099{n:02}.SH" for n in range(len(_INDUSTRIES)))
RALLYING, DIVIDEND_PAYER = STOCKS[:2]
MISCOUNTED = STOCKS[8]
HONG_KONG = "09909.HK"
BENCHMARKS = {"000300.SH": "沪深300", "000852.SH": "中证1000"}
TREASURIES = ("019990.SH", "259901.IB")
SHORT_POLICY_BOND, *POLICY_BONDS = (f"25991{n}.IB" for n in range(4))
CORPORATE_BONDS = tuple(f"25992{n}.IB" for n in range(4))
NCDS = tuple(f"25993{n}.IB" for n in range(8))
BOND_FUNDS = tuple(f"99100{n}.OF" for n in range(5))
MONEY_FUND, HYBRID_FUND, ETF = "991010.OF", "991020.OF", "519990.SH"
BANKS = tuple(f"示例{numeral}银行" for numeral in _NUMERALS)
BROKER = "示例证券公司"


def future(first: dt.date) -> str:
    """The code of the index future, for a demo that opens on `first`."""
    return f"IM{first + dt.timedelta(days=75):%y%m}.CFE"


def securities(first: dt.date) -> dict[str, Security]:
    """All the securities by code. Dates of issue and maturity are relative to the opening day, `first`."""
    return {row.security: row for row in (*_shares(first), *_bonds(first), *_funds(first))}


def parties(managers_and_custodians: Iterable[str]) -> Iterator[Row]:
    """The rows about banks and related parties that the limits need."""
    for bank in BANKS:
        yield Issuer(issuer=bank, rating="AAA", net_assets=Decimal(500_000_000_000), tags=("custodian_bank",))
    for party in sorted(set(managers_and_custodians)):
        yield RelatedParty(party=party, related="示例关联公司")


def _shares(first: dt.date) -> Iterator[Security]:
    sizes: dict[str, Any] = {"outstanding": Decimal(1_200_000_000), "float_shares": Decimal(900_000_000)}
    for code, industry in zip(STOCKS, _INDUSTRIES, strict=True):
        name = f"示例{industry[:2]}"
        yield Security(security=code, name=name, type="stock", industry=industry[2], tags=("csi1000",), **sizes)
    yield Security(
        security=HONG_KONG,
        name="示例控股",
        type="stock",
        issuer="示例控股",
        currency="HKD",
        industry="信息技术",
        **sizes,
    )
    yield from (Security(security=code, name=name, type="index") for code, name in BENCHMARKS.items())
    month = (first + dt.timedelta(days=75)).replace(day=15)
    yield Security(
        security=future(first),
        name=f"中证1000股指期货{month:%y%m}",
        type="index_future",
        multiplier=Decimal(200),
        margin_rate=Decimal("0.12"),
        maturity=month + dt.timedelta(days=(4 - month.weekday()) % 7),  # the third Friday
    )


def _bonds(first: dt.date) -> Iterator[Security]:
    def bond(code: str, name: str, kind: Any, issuer: str, days: int, years: int, coupon: str = "") -> Security:
        maturity = first + dt.timedelta(days=days)
        maturity = maturity.replace(day=min(maturity.day, 28))
        return Security(
            security=code,
            name=name,
            type=kind,
            issuer=issuer,
            rating="AAA",
            outstanding=Decimal(200_000_000),
            coupon_rate=Decimal(coupon) if coupon else None,
            frequency=1 if coupon else None,
            interest_start=maturity.replace(year=maturity.year - years),
            maturity=maturity,
            tags=("custodian_bank",) if kind == "ncd" else (),
        )

    for n, code in enumerate(TREASURIES):
        yield bond(code, f"示例国债0{n + 1}", "government_bond", "财政部", 250 - 130 * n, 2, "0.0165")
    for n, code in enumerate((SHORT_POLICY_BOND, *POLICY_BONDS)):
        yield bond(code, f"示例政金债0{n + 1}", "policy_bond", "示例政策性银行", 100 + 420 * n, 5, "0.0205")
    for n, code in enumerate(CORPORATE_BONDS):
        issuer = f"示例{_NUMERALS[n]}集团"
        yield bond(code, f"{issuer}MTN001", "corporate_bond", issuer, 365 * (2 + n % 2) - 3 - n, 3, "0.0245")
    for n, (code, bank) in enumerate(zip(NCDS, BANKS, strict=True)):
        yield bond(code, f"{bank}CD001", "ncd", bank, 25 + 20 * n, 1)


def _funds(first: dt.date) -> Iterator[Security]:
    def fund(code: str, name: str, kind: Any, listing: Any = "otc", **parties: Any) -> Security:
        return Security(
            security=code,
            name=name,
            type="fund",
            fund_type=kind,
            listing=listing,
            inception=dt.date(first.year - 5, 3, 1),
            net_assets=Decimal(3_000_000_000),
            management_rate=Decimal("0.012" if kind == "equity_hybrid" else "0.003"),
            custody_rate=Decimal("0.001"),
            **{"manager": "示例基金", "custodian": BANKS[0], **parties},
        )

    # One shares the fund of funds' manager and one its custodian, so its fee bases leave them out.
    same_parties: tuple[dict[str, str], ...] = ({"manager": "永赢"}, {"custodian": "农业银行"}, {}, {}, {})
    for n, code in enumerate(BOND_FUNDS):
        yield fund(code, f"示例纯债{_NUMERALS[n]}", "bond", **same_parties[n])
    yield fund(MONEY_FUND, "示例现金货币", "money")
    yield fund(HYBRID_FUND, "示例成长混合", "equity_hybrid")
    yield fund(ETF, "示例宽基ETF", "equity", "etf")
