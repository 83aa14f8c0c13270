"""Which fund an id, an account or a registrar's code belongs to."""

import re
from collections import defaultdict
from collections.abc import Mapping
from difflib import get_close_matches

from fundops.feeds.refusal import BadCell
from fundops.messages import msg
from fundops.terms.model import Terms


class Owners:
    """Looks up funds and classes in the terms. A name that belongs to no fund is returned unchanged."""

    def __init__(self, terms: Mapping[str, Terms]) -> None:
        self._terms = terms
        self._claims: dict[str, set[tuple[str, str]]] = defaultdict(set)  # (fund, class or "")
        for fund, fund_terms in terms.items():
            accounts = (*fund_terms.accounts.securities, *fund_terms.accounts.futures, fund_terms.cash.account.number)
            for name in filter(None, (fund, fund_terms.name, *accounts)):
                self._claims[_key(name)].add((fund, ""))
            for letter, share_class in fund_terms.classes.items():
                self._claims[_key(share_class.code)].add((fund, letter))

    def fund(self, name: str) -> str:
        """The fund's id, from its id, its name, one of its accounts, or a class's code."""
        if name in self._terms:
            return name
        funds = sorted({fund for fund, _ in self._claims.get(_key(name), ())})
        if len(funds) > 1:
            raise BadCell(msg("cell.claimed-by-several", name=name, funds=funds))
        return funds[0] if funds else name

    def meant(self, name: str) -> str:
        """The fund whose id this unknown name seems to misspell, or "". Different digits mean a different fund."""
        digits = re.sub(r"\D", "", name)
        alike = [fund for fund in self._terms if re.sub(r"\D", "", fund) == digits and _key(fund) not in _key(name)]
        return next(iter(get_close_matches(name.casefold(), alike, 1, 0.88)), "")

    def share_class(self, code: str) -> tuple[str, str]:
        """The fund and the class with this registrar's code."""
        claims = sorted(claim for claim in self._claims.get(_key(code), ()) if claim[1])
        if len(claims) > 1:
            named = [" ".join(claim) for claim in claims]
            raise BadCell(msg("cell.code-of-several", code=code, classes=named))
        return claims[0] if claims else (code, "")


def _key(name: str) -> str:
    """The name without leading zeros, which a spreadsheet drops, or punctuation, which people vary."""
    return re.sub(r"[\W_]+", " ", name.casefold().removesuffix(".0")).strip().lstrip("0")
