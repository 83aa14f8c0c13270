"""Which funds a finding affects."""

from collections.abc import Iterable, Sequence

from fundops.model.close import Close
from fundops.model.findings import Finding
from fundops.model.inputs import FundDay
from fundops.model.market import Market
from fundops.model.reference_prices import cash_currency, foreign_currency
from fundops.model.rows.fund import Election, Opening, Trade

_BY_SECURITY = ("", "prices", "securities", "corporate_actions", "schedules")


def touching(findings: Sequence[Finding], day: FundDay, previous: Close | None) -> list[Finding]:
    """The findings that affect this fund, by fund, security or currency. One that names none affects every fund."""
    candidates = [finding for finding in findings if finding.fund in ("", day.fund)]
    if all(finding.fund for finding in candidates):
        return candidates
    held = securities_of(day, previous)
    master = day.market.securities
    held |= {master[code].underlying or code for code in held if code in master}
    actions = day.market.actions(day.previous) if day.previous else {}
    paid_in = {cash_currency(action) for code in actions.keys() & held for action in actions[code]}
    currencies = currencies_of(held, day.market).union(filter(None, paid_in))

    def touches(finding: Finding) -> bool:
        if finding.fund:
            return True
        if finding.feed == "fx":
            return finding.subject in currencies if finding.subject else bool(currencies)
        # A trade of an unknown fund may be any fund's first purchase, so it affects all funds.
        return finding.subject in held if finding.subject and finding.feed in _BY_SECURITY else True

    return [finding for finding in candidates if touches(finding)]


def securities_of(day: FundDay, previous: Close | None) -> set[str]:
    """The securities held at the previous close or at the opening, or traded or received since."""
    traded = {trade.security for trade in day.of(Trade)}
    if previous is None:
        return traded | {row.id for row in day.of(Opening) if row.item == "position"}
    return traded | elected_shares(day) | {position.security for position in previous.positions}


def elected_shares(day: FundDay) -> set[str]:
    """The shares that the day's conversions and exercises bring."""
    master = day.market.securities
    exchanged = (row for row in day.of(Election) if row.type in ("convert", "exercise") and row.security in master)
    return {code for row in exchanged if (code := row.into or master[row.security].underlying)}


def currencies_of(securities: Iterable[str], market: Market) -> set[str]:
    """The foreign currencies of these securities."""

    def foreign() -> dict[str, str]:
        return {code: currency for code, row in market.securities.items() if (currency := foreign_currency(row))}

    currency = market.memo("quality.foreign", foreign)
    return {currency[code] for code in currency.keys() & securities}
