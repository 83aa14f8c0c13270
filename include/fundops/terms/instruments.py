"""The types of security, declared once. Readers, both books, limits, taxes and reports take their lists from here.

CONTRIBUTING.md walks through adding one.
"""

from typing import TYPE_CHECKING, Literal, NamedTuple

# The books have their rules by family. A convertible is a bond too, but is valued at its close.
Family = Literal["stock", "warrant", "bond", "convertible", "future", "fund", "index"]
LimitGroup = Literal["bonds", "company_paper"]  # the groups `securities` and `futures` follow from the family
# `withheld`: tax is withheld from its interest. The others say when it bears VAT.
Tax = Literal["withheld", "vat_on_interest", "vat_on_new_interest", "vat_on_gains"]


class Instrument(NamedTuple):
    """All that is declared for one type of security."""

    family: Family
    chinese: str  # its name in reports; files may use it too
    account: str = ""  # in the chart of accounts, at fair value; "": it cannot be held
    table_code: str = ""  # one digit or capital letter: the end of its code in our valuation table, as in 1103.54
    table_words: tuple[int, str] | None = None  # a rank, and a pattern for its rows in another party's table
    report_group: str = ""  # its row in a periodic report's bonds by kind (债券品种)
    limit_groups: tuple[LimitGroup, ...] = ()
    taxes: tuple[Tax, ...] = ()  # the defaults; a fund's terms may restate them
    spellings: tuple[str, ...] = ()  # other names in files


_COMPANY: tuple[LimitGroup, ...] = ("company_paper",)
_COMPANY_BOND: tuple[LimitGroup, ...] = ("bonds", "company_paper")
_TAXED: tuple[Tax, ...] = ("withheld", "vat_on_interest")
_TAXED_IF_NEW: tuple[Tax, ...] = ("vat_on_new_interest",)

# Of several `table_words` that match a row, the lowest rank wins: 可转债 must be tried before 债.
# Two types of one family need different `table_code`s.
INSTRUMENTS = {
    "stock": Instrument("stock", "股票", "1102", "1", (110, "股|存托凭证"), "", _COMPANY),
    "warrant": Instrument("warrant", "权证", "1108", "1", (80, "权证"), "", _COMPANY),
    "government_bond": Instrument(
        "bond", "国债", "1103", "1", (70, "国债|政府债"), "国家债券", ("bonds",), _TAXED_IF_NEW, ("国家债券",)
    ),
    "local_government_bond": Instrument(
        "bond", "地方政府债", "1103", "A", (68, "地方政府债|地方债"), "地方政府债", ("bonds",), _TAXED_IF_NEW,
        ("地方政府债券", "地方债", "地方债券"),
    ),
    "policy_bond": Instrument(
        "bond", "政策性金融债", "1103", "3", (60, "政策性"), "政策性金融债", ("bonds",), _TAXED_IF_NEW,
        ("政策性金融债券",),
    ),
    "financial_bond": Instrument(
        "bond", "金融债", "1103", "9", (65, "金融债|次级债"), "金融债券（不含政策性金融债）", _COMPANY_BOND,
        _TAXED_IF_NEW, ("金融债券", "次级债", "次级债券"),
    ),
    "central_bank_bill": Instrument(
        "bond", "央行票据", "1103", "2", (50, "央票|央行票据"), "央行票据", ("bonds",), (), ("央票", "中央银行票据")
    ),
    "corporate_bond": Instrument(
        "bond", "企业债", "1103", "4", (90, "债|票据|融资券"), "企业债券及其他信用债", _COMPANY_BOND, _TAXED,
        ("企业债券", "公司债", "公司债券", "中期票据", "短期融资券", "超短期融资券"),
    ),
    "convertible": Instrument(
        "convertible", "可转换债券", "1103", "5", (40, "可转"), "可转债（可交换债）", _COMPANY_BOND, _TAXED,
        ("可转债", "可转换债", "可转债券"),
    ),
    "exchangeable": Instrument(
        "convertible", "可交换债券", "1103", "6", (30, "可交换|可交债"), "可转债（可交换债）", _COMPANY_BOND, _TAXED,
        ("可交换债", "可交债"),
    ),
    "abs": Instrument("bond", "资产支持证券", "1104", "8", (20, "资产支持"), taxes=("vat_on_interest",)),
    "ncd": Instrument("bond", "同业存单", "1103", "7", (10, "存单"), "同业存单", _COMPANY),
    "index_future": Instrument("future", "股指期货", "3102", "1", taxes=("vat_on_gains",)),  # short lots: 2
    "bond_future": Instrument("future", "国债期货", "3102", "5", taxes=("vat_on_gains",)),  # short lots: 6
    "fund": Instrument("fund", "基金", "1105", "", (100, "基金|ETF|LOF"), taxes=("vat_on_gains",)),  # coded by listing
    "index": Instrument("index", "指数"),
}  # fmt: skip

if TYPE_CHECKING:  # mypy cannot read a Literal that is computed
    SecurityType = str
else:
    SecurityType = Literal[tuple(INSTRUMENTS)]

FundType = Literal[
    "equity", "equity_hybrid", "hybrid", "bond", "money", "qdii", "hk_recognised", "commodity", "reit", "fof",
    "structured",
]  # fmt: skip

MARKETS = frozenset({"SH", "SZ", "BJ", "HK", "IB", "OF", "CFE"})


def of_family(*families: Family) -> frozenset[str]:
    return frozenset(name for name, instrument in INSTRUMENTS.items() if instrument.family in families)


def in_limit_group(group: LimitGroup) -> frozenset[str]:
    return frozenset(name for name, instrument in INSTRUMENTS.items() if group in instrument.limit_groups)


def bearing(tax: Tax) -> tuple[str, ...]:
    """The types that bear this tax by default."""
    return tuple(name for name, instrument in INSTRUMENTS.items() if tax in instrument.taxes)


FUTURES = of_family("future")
BONDS = of_family("bond", "convertible")
CONVERTIBLES = of_family("convertible")
