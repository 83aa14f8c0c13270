"""The registrar's confirmations: shares, paid-in capital, equalisation (损益平准金) and the cash due."""

from decimal import Decimal

from fundops.books.book import Book, ShareBook
from fundops.books.charges import KEPT_BACK
from fundops.books.chart import ACCOUNTS
from fundops.messages import msg
from fundops.model.close import Posting
from fundops.model.findings import finding, hold
from fundops.model.rows.fund import Confirmation
from fundops.valuation.numbers import ZERO, fen

CAPITAL = "4001"
REFUND_SLACK = Decimal(1)  # the registrar rounds by holder, and the books by class


def post_confirmations(book: Book) -> None:
    """Posts the day's confirmations. Raises `Held` if the moves between classes do not cancel out."""
    # Shares are issued first, so that the order of the file cannot overdraw a class.
    rows = sorted(book.day.of(Confirmation), key=lambda row: not row.issues_shares)
    moves = [row for row in rows if row.type in ("class_in", "class_out")]
    if apart := sum(row.amount if row.issues_shares else -row.amount for row in moves):
        raise hold(msg("class-move.unequal", difference=apart), "", moves[0], "amount")
    for row in rows:
        _post(book, row)


def check_refunds(book: Book) -> None:
    """Holds the fund if more sales service fee is returned than was kept back. Call it after the day's fees."""
    rows = [row for row in book.day.of(Confirmation) if row.fee_refund]
    refunded = sum((fen(row.fee_refund) for row in rows), ZERO)
    if (excess := min(book.balances[KEPT_BACK], refunded)) > REFUND_SLACK:
        largest = max(rows, key=lambda row: row.fee_refund)
        message = msg("refund-beyond-fee", refunded=refunded, excess=excess, serial=largest.serial)
        book.findings.append(finding("hold", message, largest.share_class, largest, "fee_refund"))


def _post(book: Book, row: Confirmation) -> None:
    letter, sign = row.share_class, 1 if row.issues_shares else -1
    share_class = _class_of(book, row)
    if row.unpaid_income and (row.issues_shares or not book.day.terms.valuation.daily_income):
        raise hold(msg("unpaid-income", serial=row.serial, amount=row.unpaid_income), row.serial, row, "unpaid_income")
    # The books have already carried to shares the income that the registrar calls unpaid.
    shares = sign * (fen(row.shares) + fen(row.unpaid_income))
    amount, fee = sign * fen(row.amount), fen(row.fee_to_fund)
    if share_class.shares + shares < 0:
        message = msg(
            "over-redeemed.class",
            serial=row.serial,
            shares=row.shares + row.unpaid_income,
            share_class=letter,
            outstanding=share_class.shares,
        )
        raise hold(message, letter, row, "shares")
    unrealised = _unrealised_part(book, row, amount)
    share_class.shares += shares
    share_class.net_assets += shares if book.day.terms.valuation.daily_income else amount
    share_class.unrealised += unrealised
    postings = [
        *_cash(book, row, amount + fee),
        Posting(CAPITAL, -shares, letter),
        Posting("4011.unrealised", -unrealised, letter),
        Posting("4011.realised", shares + unrealised - amount, letter),
        Posting("6302.redemption_fees", -fee, letter),
    ]
    memo = msg("memo.dealing", type=row.type, shares=row.shares, date=row.trade_date)
    book.post("dealing", memo, postings, row.source)


def _class_of(book: Book, row: Confirmation) -> ShareBook:
    if share_class := book.classes.get(row.share_class):
        return share_class
    message = msg("unknown-class.not-launched", serial=row.serial, share_class=row.share_class)
    raise hold(message, row.share_class, row, "class", remedy=msg("remedy.launch-class", file=book.terms_file))


def _unrealised_part(book: Book, row: Confirmation, amount: Decimal) -> Decimal:
    """The unrealised part of the equalisation, by the class's figures on the trade date. Zero before the opening."""
    for figures in book.marks.published.get(row.trade_date, ()):
        if figures.share_class == row.share_class and figures.net_assets:
            return fen(amount * ((figures.undistributed or ZERO) - (figures.realised or ZERO)) / figures.net_assets)
    return ZERO


def _cash(book: Book, row: Confirmation, amount: Decimal) -> list[Posting]:
    letter, lags = row.share_class, book.day.terms.settlement.on(row.trade_date)
    if row.type in ("class_in", "class_out"):
        return [Posting(ACCOUNTS["other_liabilities"], amount, letter)]
    if row.type == "reinvest":
        return [_reinvest(book, row, amount)]
    kind, refund = "subscription" if row.issues_shares else "redemption", fen(row.fee_refund)
    due = book.expect(kind, letter, amount - refund, row.trade_date, lags.lag(row.type))
    return [due, Posting(KEPT_BACK, refund, letter)]


def _reinvest(book: Book, row: Confirmation, amount: Decimal) -> Posting:
    for due in sorted(book.open_dues(), key=lambda due: due.arose != row.trade_date):
        if (due.kind, due.subject) == ("distribution", row.share_class) and amount <= -due.amount:
            return book.expect(due.kind, due.subject, amount, due.arose, due.date)
    message = msg("reinvestment.not-owed", serial=row.serial, amount=amount, share_class=row.share_class)
    raise hold(message, row.share_class, row, "amount")
