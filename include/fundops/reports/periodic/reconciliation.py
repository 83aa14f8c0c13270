"""Ties the statements to the trial balance and the published NAV, and compares them with the custodian's book."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal

from fundops.books import chart
from fundops.books.dealing import CAPITAL
from fundops.documents import words
from fundops.documents.content import Cell, Table
from fundops.errors import FundopsError
from fundops.model.close import Position
from fundops.model.custodian_close import CustodianHolding
from fundops.reports.periodic.period import ZERO, PeriodBooks, balance, worth
from fundops.reports.periodic.statements import profit, sides
from fundops.review.compare import TAIL
from fundops.terms.fees import STANDARD_FEES, fee_line, fee_order, fees_of
from fundops.valuation.numbers import fen

Pair = tuple[str, Decimal, Decimal]


def ties(books: PeriodBooks) -> Table:
    """The checks of the statements against the books. Raises `FundopsError` if one fails, so nothing is filed."""
    start, end = books.opening, books.closing
    assets, liabilities = (sum(side.values(), ZERO) for side in sides(end))
    result = profit(start, end)
    posted: dict[str, Decimal] = defaultdict(lambda: ZERO, start.balances)
    for _, posting in books.postings():
        posted[posting.account] += posting.amount
    accounts = {*posted, *end.balances}
    apart = sum((abs(posted[account] - end.balances.get(account, ZERO)) for account in accounts), ZERO)
    debits = sum((amount for amount in end.balances.values() if amount > 0), ZERO)
    securities = balance(end, *chart.SECURITY_ACCOUNTS)  # a future's two sub-accounts cancel out
    pairs: list[Pair] = [
        ("科目余额表：借方余额＝贷方余额", debits, debits - sum(end.balances.values(), ZERO)),
        ("期初余额加本期分录，与期末余额之差＝0", apart, ZERO),
        ("资产总计＝负债和净资产总计", assets, liabilities - balance(end, "4", "6")),
        ("资产总计＝估值表的资产类合计", assets, end.total_assets),
        ("证券投资科目＝各持仓之和", securities, sum(map(worth, end.positions), ZERO)),
        ("净资产＝已披露的各类资产净值之和", assets - liabilities, sum((nav.net_assets for nav in end.classes), ZERO)),
        ("实收基金＝已披露的各类份额之和", -balance(end, CAPITAL), sum((nav.shares for nav in end.classes), ZERO)),
        ("期初净资产＋利润＋其他变动＝期末净资产", start.net_assets + result + books.moved(), end.net_assets),
    ]
    for label, left, right in pairs:
        if left != right:
            raise FundopsError(f"The statements do not tie ({label}: {left} against {right}). Run `fundops verify`.")
    return Table(["勾稽关系", "左方", "右方", "结果"], [[*pair, "相符"] for pair in pairs], "与科目余额表勾稽")


def two_books(books: PeriodBooks) -> list[Table]:
    """The tables that compare the two books' closing balances and the period's flows."""
    tables = [
        _compared("与托管人账册核对：期末余额", _balances(books), "资产为正，负债为负。"),
        _compared("与托管人账册核对：本期发生额", _flows(books), "使净资产增加的为正。差额不超过1.00元的为尾差。"),
    ]
    if count := sum(row[-1] == "不符" for table in tables for row in table.rows):
        books.gaps.append(f"the two books differ in {count} line{'s' * (count > 1)}")
    return tables


def _compared(caption: str, pairs: Iterable[Pair], note: str) -> Table:
    rows: list[list[Cell]] = []
    for label, ours, theirs in (pair for pair in pairs if pair[1] or pair[2]):
        verdict = "相符" if ours == theirs else "尾差" if abs(ours - theirs) <= TAIL else "不符"
        rows.append([label, fen(ours), fen(theirs), fen(ours - theirs), verdict])
    bold = [number for number, row in enumerate(rows) if row[-1] == "不符"]
    return Table(["项目", "管理人", "托管人", "差额", "结果"], rows, caption, note, bold)


def _balances(books: PeriodBooks) -> Iterator[Pair]:
    close, custodian_close = books.closing, books.custodian_closes[-1]
    ours, theirs = _by_type(books, close.positions), _by_type(books, custodian_close.holdings)
    for kind in sorted(ours.keys() | theirs.keys()):
        yield kind, ours.get(kind, ZERO), theirs.get(kind, ZERO)
    labels = {line: chart.name(account).chinese for line, account in chart.ACCOUNTS.items()}
    labels |= {
        fee_line(fee): f"应付{chart.fee_title(fee, books.terms)}" for fee in _fees(books) if fee not in STANDARD_FEES
    }
    for line, label in labels.items():
        yield label, close.lines.get(line, ZERO), custodian_close.lines.get(line, ZERO)
    mine, other = ({nav.share_class: nav for nav in book.classes} for book in (close, custodian_close))
    for letter in mine | other:
        for label, figure in (("资产净值", "net_assets"), ("份额", "shares")):
            yield (
                f"{letter}类{label}",
                getattr(mine.get(letter), figure, ZERO),
                getattr(other.get(letter), figure, ZERO),
            )


def _fees(books: PeriodBooks) -> list[str]:
    """The names of the fees in the terms, and of those that only the books still have."""
    booked = filter(None, map(chart.fee_of, books.opening.balances | books.closing.balances))
    return sorted({*fees_of(books.terms), *booked}, key=fee_order)


def _by_type(books: PeriodBooks, holdings: Iterable[Position | CustodianHolding]) -> dict[str, Decimal]:
    totals: dict[str, Decimal] = defaultdict(lambda: ZERO)
    for holding in holdings:
        security = books.securities.get(holding.security)
        totals[words.TYPES[security.type] if security else holding.security] += holding.market_value + holding.interest
    return totals


def _flows(books: PeriodBooks) -> Iterator[Pair]:
    def theirs(*names: str) -> Decimal:
        return sum(
            (custodian_close.flows.get(name, ZERO) for custodian_close in books.custodian_closes[1:] for name in names),
            ZERO,
        )

    start, end = books.opening, books.closing
    charged, stated = dict.fromkeys(_fees(books), ZERO), fees_of(books.terms)
    for account in start.balances | end.balances:
        if (fee := chart.fee_of(account)) and not chart.is_net_asset(account):
            charged[fee] += start.balances.get(account, ZERO) - end.balances.get(account, ZERO)
    before_fees = profit(start, end) - sum(charged.values()) + books.moved("other")
    yield f"扣除下列{'三' if len(charged) == 3 else '各'}项费用前的损益", before_fees, theirs("gross_income")
    for fee, amount in charged.items():
        label = chart.CODES[stated[fee].account].chinese if fee in STANDARD_FEES else chart.fee_title(fee, books.terms)
        yield label, amount, theirs(fee_line(fee))
    yield "基金申购款", books.moved("subscribed"), theirs("subscriptions")
    yield (
        "基金赎回款及现金分配",
        books.moved("redeemed", "distributed", "carried"),
        theirs("redemptions", "distributions"),
    )
