"""Tests whether a line matches a selector. The answer is True, False, or a text that names the missing data."""

import datetime as dt
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import get_args

from fundops.calendar import Calendar
from fundops.compliance.lines import Line
from fundops.compliance.parties import Answer, Parties, is_private, issuers, no_issuer
from fundops.compliance.spans import shift
from fundops.model.market import Market
from fundops.model.rows.market import Security
from fundops.terms.limits import Rating, Selector

Test = Callable[[Line, Parties], Answer]
_RANK = {rating: rank for rank, rating in enumerate(get_args(Rating))}
# These depend on the fund or on the trade. Other answers are the same for every fund with the security.
FUND_FLAGS = frozenset(
    {"long", "short", "private", "related", "consented", "in_pool", "listed_counterparty", "listed_bank"}
)


class Conditions:
    """Builds the tests for selectors, from the market data of one day."""

    def __init__(self, market: Market, calendar: Calendar) -> None:
        self._market, self._calendar, self._date = market, calendar, market.date

    def tests(self, selector: Selector) -> list[Test]:
        """One test for each condition of the selector."""
        flags = [partial(self._flag_test, flag, True) for flag in selector.flags]
        flags += [partial(self._flag_test, flag, False) for flag in selector.lacks]
        return [*(_ignoring_parties(test) for test in self._field_tests(selector)), *flags]

    def _field_tests(self, selector: Selector) -> Iterator[Callable[[Line], Answer]]:
        if selector.market:
            yield lambda line: line.market in selector.market if line.market else _missing("market", line)
        if selector.tag:
            yield lambda line: any(tag in line.tags for tag in selector.tag)
        if selector.fund_type:
            yield _column_test("fund_type", lambda kind: kind in selector.fund_type)
        if selector.listing:
            yield _column_test("listing", lambda listing: listing in selector.listing)
        if selector.smaller_than is not None:
            yield _column_test("net_assets", lambda size: size < selector.smaller_than)
        if selector.younger_than:
            yield _column_test(
                "inception", lambda inception: self._after(inception, selector.younger_than) > self._date
            )
        if selector.due_within:
            last = self._after(self._date, selector.due_within)
            yield lambda line: line.maturity <= last if line.maturity else _missing("maturity", line)
        if selector.due_after:
            first = self._after(self._date, selector.due_after)
            yield lambda line: line.maturity > first if line.maturity else _missing("maturity", line)
        if selector.term_over:
            yield partial(self._term_test, selector.term_over, True)
        if selector.term_within:
            yield partial(self._term_test, selector.term_within, False)
        if floor := selector.rated_below:
            yield lambda line: _is_rated_below(
                line.security.rating if line.security else None, floor, _missing("rating", line)
            )
        if selector.issuer_rated_below:
            yield partial(self._issuer_below, selector.issuer_rated_below)

    def _after(self, day: dt.date, span: str | None) -> dt.date:
        return shift(self._calendar, day, span) if span else day

    def _term_test(self, span: str, over: bool, line: Line) -> Answer:
        if line.maturity is None or line.start is None:
            return _missing("maturity" if line.maturity is None else "interest_start", line)
        return (line.maturity > self._after(line.start, span)) == over

    def _issuer_below(self, floor: str, line: Line) -> Answer:
        if line.issuer is None:
            return no_issuer(line)
        issuer = issuers(self._market).get(line.issuer)
        rating = issuer.rating if issuer else None
        if rating is None and line.type == "ncd" and line.security:
            rating = line.security.rating  # an NCD's rating is its bank's rating
        return _is_rated_below(rating, floor, f"rating of {line.issuer} in issuers.csv")

    def _flag_test(self, flag: str, wanted: bool, line: Line, parties: Parties) -> Answer:
        answer = self._has_flag(flag, line, parties)
        return answer if isinstance(answer, str) else answer == wanted

    def _has_flag(self, flag: str, line: Line, parties: Parties) -> Answer:
        match flag:
            case "long" | "short":
                return line.short == (flag == "short")
            case "callable":
                return bool(line.deal and line.deal.callable)
            case "interbank":
                return line.market == "IB" if line.market else _missing("market", line)
            case "private":
                return is_private(self._market, line)
            case "custodian_bank" | "bank_issued":
                bank = issuers(self._market).get(line.issuer or "")
                if "custodian_bank" in (*line.tags, *(bank.tags if bank else ())):
                    return True
                return flag == "bank_issued" and bank is not None and bank.net_assets is not None
            case "related":
                return parties.is_related(line)
            case "consented":
                return parties.is_consented(line)
            case "in_pool":
                return parties.is_listed("pool", line.security.security if line.security else line.id, line)
            case "listed_counterparty":
                return parties.is_listed("counterparty", line.counterparty, line)
            case "listed_bank":
                return parties.is_listed("deposit_bank", line.counterparty, line)
        return self._security_has_flag(flag, line.security) if line.security else False

    def _security_has_flag(self, flag: str, security: Security) -> Answer:
        if flag == "suspended":
            return self._is_suspended(security.security)
        if flag == "locked_up":
            return security.lockup_end is not None and security.lockup_end >= self._date
        if flag == "defaulted":
            return security.default_date is not None and security.default_date <= self._date
        if security.next_reset is None or security.maturity is None:
            return f"next_reset and maturity of {security.security} in securities.csv"
        return self._date < security.next_reset < security.maturity

    def _is_suspended(self, code: str) -> bool:
        market = "HK" if code.endswith(".HK") else None

        def quoted() -> set[str]:
            prices = self._market.prices(self._calendar.add_open(market, self._date + dt.timedelta(days=1), -1))
            return {code for code, row in prices.items() if row.close and not row.suspended}

        return code not in self._market.memo(("limits.quoted", market), quoted)


def meets(tests: list[Test], line: Line, parties: Parties) -> Answer:
    """Whether the line passes all the tests. One failed test gives False, even if another lacks data."""
    outcome: Answer = True
    for test in tests:
        answer = test(line, parties)
        if answer is False:
            return False
        if outcome is True:
            outcome = answer
    return outcome


def _ignoring_parties(test: Callable[[Line], Answer]) -> Test:
    return lambda line, _: test(line)


def _column_test(name: str, test: Callable[..., bool]) -> Callable[[Line], Answer]:
    def answer(line: Line) -> Answer:
        value = getattr(line.security, name, None)
        return _missing(name, line) if value is None else test(value)

    return answer


def _missing(column: str, line: Line) -> str:
    return f"{column} of {line.id} in {'securities' if line.security else 'deals'}.csv"


def _is_rated_below(rating: str | None, floor: str, missing: str) -> Answer:
    """Whether the rating is below `floor`. Ignores the suffix for structured finance, as in AAAsf."""
    plain = re.sub(r"\(?SF\)?|\s", "", (rating or "").upper()).replace("＋", "+").replace("－", "-")
    if plain not in _RANK:
        return f"long-term {missing}" if rating else missing
    return _RANK[plain] > _RANK[floor]
