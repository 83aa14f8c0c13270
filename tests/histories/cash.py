"""A fund's deals, cash movements and confirmations."""

from decimal import Decimal as D

from fundops.calendar import DAY
from fundops.fees.payment import pay_date
from fundops.model.decisions import books as decide
from fundops.model.rows.fund import CashMovement, Confirmation, Deal, KeptBack
from tests.histories.dice import rounded
from tests.histories.equities import LISTED
from tests.histories.history import CALENDAR
from tests.histories.opening import NEW_CLASS

TRANSFERS = [f"{way}_{place}" for way in ("to", "from") for place in ("futures", "reserve", "margin")]
CLEARS = {
    "receipt": [None, "deposits", "reverse_repo"],
    "payment": [None, "commission", "taxes", "accrued_expenses", "repo"],
}


def make_deals(trader):
    dice = trader.dice
    kind = dice.choice(["deposit", "reverse_repo", "repo", "margin_loan", "lending", None, None, None])
    stock = trader.free("stock") if kind in ("margin_loan", "lending") else None
    if stock and stock.security == LISTED and stock.quantity > 100:  # no event takes it away while it is lent
        fields = {"security": stock.security, "quantity": stock.quantity // 10}
    elif kind in ("deposit", "reverse_repo", "repo"):
        fields = {}
    else:
        return
    trader.add(
        Deal, "deal_id", date=trader.dated, type=kind, counterparty="合成银行", principal=dice.number(1e5, 2e7),
        rate=dice.number(0.01, 0.08, 4), maturity=trader.later(14) + DAY,
        basis=dice.maybe(dice.choice([360, 365]), 4), fees=dice.maybe(dice.number(0, 500)), **fields,
    )  # fmt: skip


def move_cash(trader):
    dice, amount = trader.dice, trader.dice.number(0.01, 5e4)
    kind = dice.choice(["income", "expense", "interest", *CLEARS, *CLEARS, *TRANSFERS])
    subject = dice.choice(CLEARS.get(kind, [None]))
    trader.add(CashMovement, "ref", date=trader.date, type=kind, amount=amount, subject=subject)
    running = [deal for deal in trader.close.deals if deal.maturity > trader.date and deal.type != "lending"]
    if running and dice.one_in(8):
        deal = dice.choice(running)
        amount = deal.principal + dice.number(0, 900)
        trader.add(CashMovement, "ref", date=trader.date, type="deal_end", amount=amount, subject=deal.deal_id)
    if trader.date == pay_date(trader.terms, CALENDAR, trader.date) and dice.one_in(3):  # as in a correction
        paid = {("management", ""): dice.number(1, 9e5), ("custody", ""): dice.number(1, 9e4)}
        trader.history.fees_paid[trader.terms.id, trader.date] = paid
    fee = dice.choice([None, "management", "custody"])
    owed = -trader.close.lines.get(f"{fee or 'custody'}_fee", 0)
    if trader.terms.fees.paid == "when_reported" and owed > 0 and dice.one_in(4):
        trader.add(CashMovement, "ref", date=trader.date, type="fee_payment", amount=owed, subject=fee)


def _confirm(trader, figures, kind, shares=None, amount=None, **fields):
    shares = rounded(amount / figures.nav) if shares is None else shares
    amount = rounded(shares * figures.nav) if amount is None else amount
    dealt = {"share_class": figures.share_class, "trade_date": trader.close.date, "confirm_date": trader.date}
    if trader.money:
        dealt["trade_date"] = CALENDAR.add_trading(trader.date, -1)
    trader.add(Confirmation, "serial", type=kind, shares=shares, amount=amount, **dealt, **fields)
    trader.shares[figures.share_class] += -shares if kind in ("redeem", "switch_out", "class_out") else shares
    return amount


def deal_in_shares(trader):
    dice, classes = trader.dice, trader.close.classes
    figures, other = dice.choice(classes), dice.choice(classes)
    empties = figures.share_class != "A" and figures.shares and dice.one_in(12)
    if dice.one_in(2) and not empties:
        _confirm(trader, other, dice.choice(["subscribe", "switch_in"]), amount=dice.number(1e5, 3e7))
    shares = rounded(figures.shares * dice.number(0.001, 0.05, 4))
    if empties:
        _confirm(trader, figures, "class_out", figures.shares)
        _confirm(trader, classes[0], "class_in", amount=rounded(figures.shares * figures.nav))
    elif shares and other is not figures and dice.one_in(4):
        _confirm(trader, other, "class_in", amount=_confirm(trader, figures, "class_out", shares))
    elif shares and dice.one_in(2):
        kind, fee = dice.choice(["redeem", "switch_out"]), rounded(shares * figures.nav / 90)
        refund = D("0.01") if trader.kept_back.get(figures.share_class) else D(0)
        _confirm(
            trader,
            figures,
            kind,
            shares,
            fee_to_fund=fee if trader.money else fee * dice.randint(0, 1),
            fee_refund=refund,
        )
        if kind == "redeem" and not trader.money and CALENDAR.is_trading(trader.close.date) and dice.one_in(4):
            portion = dice.choice([D(1), dice.number(0.1, 0.9)])
            late = CALENDAR.add_trading(trader.date, 8)
            trader.decide(decide.DeferPayment, trade_date=trader.close.date, pay_date=late, portion=portion)
    for row in classes:
        payable = [due for due in trader.close.dues if (due.kind, due.subject) == ("distribution", row.share_class)]
        if row.distributed and trader.shares[row.share_class] and payable and payable[-1].date >= trader.date:
            _confirm(trader, row, "reinvest", amount=rounded(-payable[-1].amount * dice.number(0.1, 0.9)))
    if trader.terms.classes[figures.share_class].keeps_back and dice.one_in(3):
        counted = rounded(figures.shares * dice.number(0.2, 1.1))
        trader.history.add(trader.date, KeptBack(fund=trader.terms.id, share_class=figures.share_class, shares=counted))
        if counted and trader.terms.classes[figures.share_class].sales_service and figures.share_class != NEW_CLASS:
            trader.kept_back[figures.share_class] = True


def collect_what_is_left(trader):
    """In a liquidation."""
    close, dice = trader.close, trader.dice
    for kind, line in [
        *(("receipt", line) for line in ("other_assets", "deposits", "reverse_repo")),
        ("payment", "repo"),
    ]:
        if line in close.lines and not close.deals:
            trader.add(CashMovement, "ref", date=trader.date, type=kind, amount=abs(close.lines[line]), subject=line)
    trader.add(CashMovement, "ref", date=trader.date, type="interest", amount=dice.number(0.01, 9))
