"""The day's prices and exchange rates, against those that a fund was last valued at."""

import datetime as dt
import re
from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from itertools import islice, pairwise, takewhile
from typing import NamedTuple

from fundops.messages import msg
from fundops.model.close import Close, Position
from fundops.model.findings import Finding, Severity, finding
from fundops.model.inputs import FundDay
from fundops.model.reference_prices import cash_currency, face, foreign_currency, schedule_of
from fundops.model.rows.fund import Trade
from fundops.model.rows.market import Price, Security
from fundops.model.tolerances import Tolerances
from fundops.quality import a_shares
from fundops.quality.pre_close import check_pre_close
from fundops.quality.quotes import (
    RECENT,
    Quote,
    actions_between,
    ex_price,
    is_a_share,
    quote_in,
    quotes,
)
from fundops.quality.rules import at, recheck
from fundops.quality.scope import currencies_of, elected_shares
from fundops.terms.instruments import BONDS, CONVERTIBLES, FUTURES

_CASH_SHOWN = re.compile(r"每(10)?份.*?派\D*([\d.]*\d)元")
_REPEAT_WINDOW = dt.timedelta(days=7)
_MOST_NAMED = 5


class _PriceCheck(NamedTuple):
    """The result for one security. Funds that last valued it at the same price and date share it."""

    findings: Sequence[Finding] = ()
    was_quoted: bool = False  # on its market's previous day; and that market is open, and it has not matured since
    quoted: bool = False
    changed: bool | None = None  # None: not a stock that traded today


def check_prices(day: FundDay, previous: Close, agreed: Collection[str], tolerances: Tolerances) -> list[Finding]:
    """Checks the prices and rates of what the fund holds or trades.

    `agreed` lists the securities whose price a decision replaces today. They are not checked.
    """
    cached: dict[object, _PriceCheck] = day.market.memo(
        ("quality.verdicts", previous.date, day.calendar, tolerances), dict
    )
    held: dict[str, _PriceCheck] = {}
    for position in previous.positions:
        key = (position.security, position.price_date, position.price)
        if (verdict := cached.get(key)) is None:
            verdict = cached[key] = _check_security(day, previous.date, position.security, position, tolerances)
        held[position.security] = verdict
    bought = {}
    for code in sorted(({trade.security for trade in day.of(Trade)} | elected_shares(day)) - held.keys()):
        if code not in cached:
            cached[code] = _check_security(day, previous.date, code, None, tolerances)
        bought[code] = cached[code]
    for code in agreed:
        held.pop(code, None)
        bought.pop(code, None)
    findings = [problem for verdict in (*held.values(), *bought.values()) for problem in verdict.findings]
    if day.calendar.is_trading(day.date):
        findings += _check_coverage(day, held, tolerances)
    actions = day.market.actions(previous.date)
    paid_in = {cash_currency(action) for code in actions.keys() & held.keys() for action in actions[code]}
    for currency in sorted(currencies_of([*held, *bought], day.market).union(filter(None, paid_in))):
        findings += _check_fx(day, previous, currency, tolerances)
    return findings


def _check_security(
    day: FundDay, since: dt.date, code: str, held: Position | None, tolerances: Tolerances, *, for_line: bool = False
) -> _PriceCheck:
    """`for_line`: the fund holds a restricted line, which takes this share's price and corporate actions."""
    if (security := day.market.securities.get(code)) is None:
        return _PriceCheck()
    chain, owned = _quotes_since_valued(day, since, security, held), held is not None or for_line
    findings = list(_check_actions(day, since, code)) if owned else []
    for last, now in pairwise(chain):
        entitled = held is not None or (for_line and now.date > since)
        if now.row and is_a_share(security):
            findings += a_shares.check_close(day, security, last, now, now.row, tolerances, entitled=entitled)
        elif now.row and last.row and entitled and security.type in ("stock", "fund") and security.fund_type != "money":
            limit = _move_allowed(security, tolerances) or Decimal(0)
            findings += filter(None, [check_pre_close(day, security, last.row, now.row, tolerances, limit)])
    if held and security.type == "fund":
        findings += _check_payouts(day, code, held.price_date)
    if not is_a_share(security) and len(chain) > 1 and (row := chain[-1].row):
        findings += _check_move(day, security, chain[0], chain[-1], row, tolerances)
    leaves = any(action.kind in ("merger", "redemption") for action in day.market.actions(since).get(code, ()))
    if held and security.type == "stock" and security.underlying not in (None, code):  # priced from its underlying
        findings += _check_security(day, since, str(security.underlying), None, tolerances, for_line=True).findings
    elif owned and security.type == "stock" and not leaves and not (held and held.method == "cost"):
        findings += a_shares.check_code(day, code)
    market = "HK" if code.endswith(".HK") else None
    yesterday = day.market.memo(
        ("quality.yesterday", day.calendar, market), lambda: day.calendar.add_open(market, day.date, -1)
    )
    was_quoted = (
        held is not None
        and not leaves
        and day.calendar.is_open(market, day.date)
        and held.price_date >= yesterday
        and quote_in(day.market.prices(yesterday).get(code), security) is not None
        and (security.maturity is None or security.maturity > day.date)
    )
    today = chain[-1].row if chain and chain[-1].date == day.date else None
    traded = security.type == "stock" and today is not None and len(chain) > 1
    return _PriceCheck(findings, was_quoted, today is not None, chain[-1].price != chain[-2].price if traded else None)


def _quotes_since_valued(day: FundDay, since: dt.date, security: Security, held: Position | None) -> list[Quote]:
    """The price last used, then each later quote. All are included, because a late quote has not been checked yet."""
    recent = quotes(day.market, security, min(since, day.date) - RECENT)
    if held is None:
        return list(islice(recent, 2))[::-1]
    newer = list(takewhile(lambda quote: quote.date > held.price_date, recent))[::-1]
    if not newer and held.price_date < day.date - RECENT:
        return []
    last = quote_in(day.market.prices(held.price_date).get(security.security), security)
    if last and held.method != "fair-value":
        return [last, *newer]
    if held.method == "cost":
        return newer
    # The books have already adjusted their price for corporate actions up to the previous close.
    book_price = Quote(min([since, *(quote.date for quote in newer)]), held.price)
    return [book_price, *(newer[-1:] if held.method == "fair-value" else newer)]


def _check_actions(day: FundDay, since: dt.date, code: str) -> Iterator[Finding]:
    for action in day.market.actions(since).get(code, ()):
        yield from recheck(action)
        figures = (action.kind, action.cash_per_share, action.bonus_per_share)
        for other in actions_between(day.market, code, action.ex_date - _REPEAT_WINDOW, action.ex_date):
            if other.ex_date < action.ex_date and (other.kind, other.cash_per_share, other.bonus_per_share) == figures:
                message = msg("action-repeated", security=code, ex_date=action.ex_date, earlier_date=other.ex_date)
                yield at(action, "alert", message, "ex_date", remedy=msg("remedy.remove-action", source=other.cited))


def _check_move(
    day: FundDay, security: Security, last: Quote, now: Quote, row: Price, tolerances: Tolerances
) -> Iterator[Finding]:
    code, bound = security.security, _move_allowed(security, tolerances)
    if bound is None or now.field == "income_per_10k":
        return
    actions = actions_between(day.market, code, last.date, now.date)
    faces = [face(schedule_of(day.market, code), security, quote.date) for quote in (last, now)]
    repaid = faces[0] - faces[1]
    # Funds differ in which of the valuer's two prices they take, so both are checked.
    for field in [now.field, *(["full_price"] if now.field == "clean_price" else [])]:
        price, before = getattr(row, field), getattr(last.row, field, None) or last.price
        reference = ex_price(day.market, security, before, actions, 4) - repaid
        if price and before > 0 and abs(price - reference) > reference * bound:
            limit = bound.normalize()
            if actions or repaid:
                message = msg(
                    "price-move.ex",
                    security=code,
                    last_price=before,
                    ex_price=reference,
                    price=price,
                    date=now.date,
                    limit=limit,
                )
            else:
                message = msg("price-move", security=code, last_price=before, price=price, date=now.date, limit=limit)
            yield at(row, "hold", message, field, remedy=msg("remedy.price-or-missing-action"))
            break
    accrued = last.row.accrued if last.row else None
    if row.accrued and accrued and row.accrued - accrued > tolerances.accrued_jump:
        message = msg("accrued-jump", security=code, last_accrued=accrued, accrued=row.accrued, date=now.date)
        yield at(row, "hold", message, "accrued")


def _check_payouts(day: FundDay, code: str, valued: dt.date) -> Iterator[Finding]:
    """Holds if a NAV table shows a distribution or a split since the last NAV, and no corporate action agrees."""
    for row in day.market.history(code, max(valued, day.date - RECENT)):
        if not row.payout:
            continue
        actions = actions_between(day.market, code, row.date - dt.timedelta(days=1), row.date)
        cash = _CASH_SHOWN.search(row.payout)
        shown = cash and Decimal(cash[2]) / Decimal(cash[1] or 1)
        if not any(not shown or action.cash_per_share == shown for action in actions):
            yield at(row, "hold", msg("payout-not-booked", security=code, payout=row.payout, date=row.date), "payout")


def check_money_funds(day: FundDay, codes: Collection[str], tolerances: Tolerances) -> Iterator[Finding]:
    """Holds on an unlisted money fund's NAV far below 1.00: it is probably the income per 10,000 units."""

    def unlisted() -> set[str]:
        funds = (fund for fund in day.market.securities.values() if fund.fund_type == "money")
        return {fund.security for fund in funds if fund.listing not in ("etf", "closed")}

    for code in sorted(day.market.memo("quality.money-funds", unlisted).intersection(codes)):
        quote = next(quotes(day.market, day.market.securities[code], day.date - RECENT), None)
        if quote and quote.row and quote.price < tolerances.money_fund_nav:
            yield at(quote.row, "hold", msg("money-fund-nav", security=code, nav=quote.price, date=quote.date), "nav")


def _move_allowed(security: Security, tolerances: Tolerances) -> Decimal | None:
    if security.type in BONDS:
        return tolerances.convertible_move if security.type in CONVERTIBLES else tolerances.bond_move
    if security.type in FUTURES:
        return tolerances.future_move
    return {"fund": tolerances.fund_move, "stock": tolerances.hong_kong_move}.get(security.type)


def _check_coverage(day: FundDay, held: dict[str, _PriceCheck], tolerances: Tolerances) -> Iterator[Finding]:
    """Checks for a price file that is incomplete, or that repeats the previous day's."""
    expected = [code for code, verdict in held.items() if verdict.was_quoted]
    missing = [code for code in expected if not held[code].quoted]
    in_hong_kong = sum(code.endswith(".HK") for code in missing)
    if in_hong_kong and not day.market.memo("quality.hk", lambda: _has_hk_rows(day)):
        expected, missing = ([code for code in codes if not code.endswith(".HK")] for codes in (expected, missing))
        # A few stocks may all be suspended, in a file that lists only what is held.
        severity: Severity = "hold" if in_hong_kong > tolerances.unquoted_count else "alert"
        yield finding(severity, msg("market-missing", date=day.date), "HK", feed="prices")
    if len(missing) > tolerances.unquoted_count and len(missing) > tolerances.unquoted_share * len(expected):
        message = msg(
            "quotes-missing.many" if len(missing) > _MOST_NAMED else "quotes-missing",
            missing=len(missing),
            quoted=len(expected),
            date=day.date,
            securities=missing[:_MOST_NAMED],
        )
        yield finding("hold", message, remedy=msg("remedy.whole-price-file", date=day.date), feed="prices")
    stocks = [code for code, verdict in held.items() if verdict.changed is not None]
    if len(stocks) > tolerances.unchanged_count and not any(held[code].changed for code in stocks):
        file = day.market.prices(day.date)[stocks[0]].file
        yield finding("hold", msg("prices-unchanged", count=len(stocks), date=day.date), feed="prices", file=file)


def _has_hk_rows(day: FundDay) -> bool:
    rows = day.market.prices(day.date).items()
    return any(code.endswith(".HK") and (row.close or row.suspended or row.pre_close) for code, row in rows)


def _check_fx(day: FundDay, previous: Close, currency: str, tolerances: Tolerances) -> Iterator[Finding]:
    """Compares the rate with the one that the fund last used, because a late rate has not been checked yet."""
    if (now := day.market.fx(currency)) is None:
        return
    master, known = day.market.securities, day.market.fx(currency, previous.date)
    used = (
        position.fx
        for position in previous.positions
        if position.fx and foreign_currency(master[position.security]) == currency
    )
    last = next(used, known.rate if known else None)
    if now.date <= previous.date and now.rate == last:
        return
    yield from recheck(now)
    if last and abs(now.rate - last) > last * tolerances.fx_move:
        limit = tolerances.fx_move.normalize()
        message = msg("fx-move", currency=currency, last_rate=last, rate=now.rate, date=now.date, limit=limit)
        yield at(now, "hold", message, "rate", remedy=msg("remedy.yuan-per-unit"))
