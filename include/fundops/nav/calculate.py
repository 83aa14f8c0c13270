"""Calculates one fund's NAV for one day: posts the day's events in order, then reads the trial balance."""

from collections import defaultdict
from decimal import Decimal

from msgspec import structs

from fundops.books import (
    actions,
    amortisation,
    bank,
    carried,
    charges,
    chart,
    coupons,
    credit_loss,
    dealing,
    deals,
    elections,
    futures,
    money_funds,
    opening,
    revaluation,
    trades,
    vat,
)
from fundops.books.book import Book
from fundops.messages import msg
from fundops.model.close import Close, FeePayment, Position
from fundops.model.findings import Finding, Held, hold
from fundops.model.inputs import FundDay
from fundops.model.rows.fund import Election, Trade
from fundops.nav import classes, distributions, liquidity, money, prompts
from fundops.nav.liquidation import Liquidation
from fundops.nav.side_pocket import SidePockets
from fundops.valuation.marks import Marks
from fundops.valuation.numbers import ZERO


def calculate_nav(day: FundDay, marks: Marks, previous: Close | None) -> Close:
    """The day's close; the opening if there is no `previous`. Raises `Held` if the day cannot be valued."""
    try:
        _require_allowed(day)
        book = Book(day, marks, previous)
        return _close_day(book, previous) if previous else _open(book)
    except Held as held:
        raise Held(*_of_fund(day, held.findings)) from None


def _open(book: Book) -> Close:
    credit_loss.require_none_at_opening(book)
    positions = opening.take_on(book)
    classes.start_classes(book)
    money.state_yields(book)
    close = _make_close(book, positions)
    close.account_interest = bank.accrued_interest(book, None)
    return close


def _close_day(book: Book, previous: Close) -> Close:
    pockets, liquidation = SidePockets(book, previous), Liquidation(book)
    classes.start_classes(book)
    if previous.date.year != book.day.date.year:
        book.carried.distributions = {}

    amortisation.start_day(book)
    money_funds.earn(book)
    coupons.fall_due(book)
    actions.go_ex(book)

    trades.post_trades(book, pockets.of_main(Trade))
    elections.post_elections(book, pockets.of_main(Election))
    deals.post_deals(book)
    dealing.post_confirmations(book)
    liquidity.watch_redemptions(book, previous)
    liquidity.defer_payments(book)
    bank.compensate(book)
    book.settle()

    positions = revaluation.revalue(book)
    prompts.prompt_for_suspended(book, positions, previous.net_assets)
    prompts.notice_idle_decisions(book)
    futures.settle_futures(book)
    bank.accrue_interest(book, previous)
    vat.accrue_vat(book)
    fees = charges.accrue(book, previous)
    dealing.check_refunds(book)

    paid = bank.post_movements(book, previous) + charges.pay_monthly(book)
    deals.require_rates(book)
    deals.check_collateral(book)
    positions = pockets.split(positions)
    allowances = credit_loss.post_allowances(book, previous, positions)
    liquidation.pay_creditors()

    classes.share_result(book)
    if book.day.terms.valuation.daily_income:
        money.carry_income(book)
    distributions.distribute(book)
    book.settle()  # a distribution may be paid on its ex-date
    liquidation.pay_holders()

    close = _make_close(book, positions)
    close.fees, close.fee_payments, close.pockets = fees, paid, pockets.close()
    close.account_interest, close.allowances = bank.accrued_interest(book, previous), allowances
    close.payouts, close.wound_up = liquidation.payouts, liquidation.wound_up and not close.pockets
    return close


def _make_close(book: Book, positions: list[Position]) -> Close:
    day, net_assets, balances = book.day, book.net_assets, book.trial_balance()
    deals.note_encumbered(book, positions)
    deviation = money.deviation(positions, net_assets) if day.terms.valuation.method == "amortised_cost" else None
    liquidity.require_negative_deviation(book, deviation)
    figures = classes.figures(book, liquidity.nav_decimals(book), liquidity.swing_factor(book), deviation)
    lines: defaultdict[str, Decimal] = defaultdict(Decimal)
    for account, balance in balances.items():
        if line := chart.line_of(account):
            lines[line] += balance
    held = sum((position.market_value + position.interest for position in positions), ZERO)
    if not net_assets == held + sum(lines.values()) == sum(nav.net_assets for nav in figures):
        raise ArithmeticError(f"The positions or classes of {day.fund} on {day.date} do not add up to its ledger.")
    if book.balances[chart.BANK] < 0:
        book.tell("alert", msg("overdrawn.bank", amount=-book.balances[chart.BANK]), "bank")
    others = sum(amount for amount in chart.gross(balances, book.dues.values()).values() if amount > 0)
    total_assets = held + balances.get(chart.BOND_ALLOWANCE, ZERO) + others
    return Close(
        fund=day.fund,
        date=day.date,
        total_assets=total_assets,
        liabilities=total_assets - net_assets,
        net_assets=net_assets,
        bank=book.balances[chart.BANK],
        futures_account=book.balances[futures.ACCOUNT],
        classes=figures,
        positions=sorted([*positions, *book.futures], key=lambda position: position.security)
        if book.futures
        else positions,
        deals=list(book.deals.values()),
        dues=book.open_dues(),
        fees=[],
        fee_payments=[],
        journal=book.journal,
        balances=balances,
        lines={line: amount for line, amount in lines.items() if amount},
        findings=_of_fund(day, book.findings),
        carried=carried.encode(book.carried),
        settled=book.settled,
        unsettled=book.unsettled,
        prepaid_rights=dict(sorted(book.prepaid_rights.items())),
        fees_owed=[FeePayment(*key[1:], key[0], amount) for key, amount in sorted(book.fees_owed.items()) if amount],
    )


def _require_allowed(day: FundDay) -> None:
    """Checks the day's decisions again, since the terms may have changed after they were recorded."""
    for decision in day.decisions:
        if decision.restates and decision.date > (day.previous or day.date) and (why := decision.refusal(day.terms)):
            raise hold(msg("decision.cannot-stand", decision=decision.cited, detail=why), str(decision.id))


def _of_fund(day: FundDay, findings: tuple[Finding, ...] | list[Finding]) -> list[Finding]:
    return [structs.replace(finding, fund=day.fund) for finding in findings]
