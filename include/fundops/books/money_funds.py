"""The income of money funds that this fund holds: new units for every calendar day."""

from fundops.books import holdings
from fundops.books.book import Book
from fundops.calendar import days_after
from fundops.messages import msg
from fundops.model.close import Posting
from fundops.model.rows.fund import Trade
from fundops.valuation.numbers import fen
from fundops.valuation.quotes import LATE


def earn(book: Book) -> None:
    """Posts each day's income as new units. Call it before the trades, which count from the next trading day."""
    market, carried = book.day.market, book.carried
    held = {code for code, holding in book.holdings.items() if holding.security.fund_type == "money"}
    late, carried.unearned = carried.unearned, []
    for code in sorted(held | {code for code, _, _ in (*carried.not_earning, *late)}):
        security = market.securities[code]
        mark = book.mark_of(code)
        if mark.method != "par":
            continue
        holding = holdings.holding_of(book, security)
        days = [(date, units) for fund, date, units in late if fund == code and date >= book.day.date - LATE]
        for date, units in (*days, *((date, None) for date in days_after(book.after, book.day.date))):
            if units is None:
                waiting = (change for fund, start, change in carried.not_earning if fund == code and date < start)
                units = holding.quantity - sum(waiting)
            row = market.prices(date).get(code)
            if row and row.income_per_10k is not None:
                new = max(fen(units * row.income_per_10k / 10000), -holding.quantity)
                worth = fen(new * mark.price)
                postings = [holdings.add(book, security, new, worth), Posting("6111.dividends", -worth, code)]
                book.post("income", msg("memo.money-fund-income", date=date), postings, row.source)
            elif units:
                carried.unearned.append((code, date, units))
        if missing := [date for fund, date, _ in carried.unearned if fund == code]:
            book.tell("warning", msg("no-income.money-fund", security=code, dates=missing), code)
    carried.not_earning = [waiting for waiting in carried.not_earning if waiting[1] > book.day.date]


def traded(book: Book, trade: Trade) -> None:
    """Records that the traded units start, or stop, earning on the next trading day."""
    mark = book.marks.prices.get(trade.security)
    if mark and mark.method == "par":
        change = trade.quantity if trade.side == "buy" else -trade.quantity
        book.carried.not_earning.append((trade.security, book.day.calendar.add_trading(trade.date, 1), change))
