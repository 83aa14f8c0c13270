"""What each synthetic fund holds on its opening day."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from fundops.demo import universe as u


@dataclass(frozen=True)
class Mandate:
    millions: int  # net assets, roughly
    weights: Mapping[str, int]  # in basis points of net assets; the rest is in the bank
    classes: Mapping[str, tuple[int, str]]  # each class's percentage of net assets, and its NAV
    futures_account: int = 0
    later: tuple[str, ...] = ()  # bought on the day after the opening


def _equal_weights(codes: Iterable[str], weight: int) -> dict[str, int]:
    return dict.fromkeys(codes, weight)


MANDATES = {
    "quant-hybrid": Mandate(320, {u.RALLYING: 945, **_equal_weights(u.STOCKS[1:16], 490)}, {"A": (100, "1.4362")}),
    "csi1000-enhanced": Mandate(
        560, _equal_weights(u.STOCKS[1:], 378), {"A": (70, "1.2185"), "C": (30, "1.2049")}, futures_account=4_000_000
    ),
    "ruiyun-6m": Mandate(
        410,
        {**_equal_weights(u.STOCKS[8:16], 230), **_equal_weights(u.POLICY_BONDS, 1600), u.TREASURIES[0]: 900},
        {"A": (60, "1.0873"), "C": (40, "1.0741")},
        later=u.CORPORATE_BONDS,
    ),
    "yuanxin-fof": Mandate(
        260,
        {
            **_equal_weights(u.BOND_FUNDS, 1350),
            **_equal_weights(u.STOCKS[20:22], 150),
            u.MONEY_FUND: 600,
            u.HYBRID_FUND: 600,
            u.ETF: 700,
            u.HONG_KONG: 100,
        },
        {"A": (55, "1.0418"), "C": (45, "1.0377")},
    ),
    "yinhua-money": Mandate(
        2400,
        {**_equal_weights(u.NCDS, 800), u.TREASURIES[1]: 900, u.SHORT_POLICY_BOND: 900},
        {"A": (35, "1"), "B": (65, "1")},
    ),
}
