"""A fund's deals, cash movements and confirmations."""

from decimal import Decimal as D

from fundops.books.chart import ACCOUNT_INTEREST, ACCOUNTS
from fundops.calendar import DAY
from fundops.fees.payment import pay_date
from fundops.model.decisions import books as decide
from fundops.model.rows.fund import CashMovement, Confirmation, Deal, KeptBack
from tests.histories.dice import rounded
from tests.histories.equities import LISTED
from tests.histories.history import CALENDAR
from tests.histories.opening import NEW_CLASS

PLACES = {"futures": "futures_account", "reserve": "reserve", "margin": "margin"}
CLEARS = {
    "receipt": ["other_assets", "deposits", "reverse_repo"],
    "payment": ["other_liabilities", "commission", "taxes", "accrued_expenses", "repo"],
}
DEAL_LINES = {"deposits": "deposit", "reverse_repo": "reverse_repo", "repo": "repo"}
DUE_IN = {"other_assets": "compensation_in", "other_liabilities": "compensation_out", "taxes": "dividend_tax"}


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


def _move(trader, kind, amount, subject=None, **fields):
    if amount > 0:
        trader.add(CashMovement, "ref", **{"date": trader.date} | fields, type=kind, amount=amount, subject=subject)


def _to_clear(close, kind, line):
    """What a receipt or a payment can take from the line: not what a due, a deal or a rights issue will."""
    balance = close.balances.get(ACCOUNTS[line], 0)
    balance -= sum(due.amount for due in close.dues if due.kind == DUE_IN.get(line))
    balance -= sum(close.prepaid_rights.values()) if line == "other_assets" else 0
    in_deals = sum(deal.principal for deal in close.deals if deal.type == DEAL_LINES.get(line))
    return (balance if kind == "receipt" else -balance) - in_deals


def _clear_lines(trader):
    for kind, lines in CLEARS.items():
        for line in lines:
            open_amount = _to_clear(trader.close, kind, line)
            if line in DEAL_LINES:  # taken on as a plain figure, which holds the fund for as long as it stands
                _move(trader, kind, open_amount, line)
            elif trader.dice.one_in(12):
                part = trader.dice.number(0.1, 0.9) if line == "taxes" else trader.dice.choice([1, D("0.4")])
                _move(trader, kind, rounded(D(open_amount) * part), None if line == lines[0] else line)


def _transfer(trader):
    dice = trader.dice
    place, amount = dice.choice(list(PLACES)), dice.number(0.01, 5e4)
    if dice.one_in(2):
        _move(trader, f"to_{place}", amount)
    else:
        _move(trader, f"from_{place}", min(amount, trader.close.lines.get(PLACES[place], 0)))


def _credit_interest(trader, account):
    """The bank's figure is near what has accrued."""
    accrued = trader.close.balances.get(ACCOUNT_INTEREST[account], 0)
    subject = None if account == "bank" else account
    _move(trader, "interest", accrued + trader.dice.number(0.01, 9), subject, date=trader.dated)


def _pay_on_a_deal(trader, deal):
    """Its interest, a part of it, or all of it; or several of these in turn. The day may be a weekend's."""
    dice, date, principal = trader.dice, trader.dated, deal.principal
    days = (date - (deal.interest_from or deal.start)).days
    for _ in range(dice.choice([1, 1, 2, 3])):
        if dice.one_in(2):
            _move(trader, "interest", rounded(principal * deal.rate * days / deal.basis), deal.deal_id, date=date)
            days = 0
            continue
        part = principal if dice.one_in(3) else rounded(principal * dice.number(0.1, 0.9))
        rate = dice.choice([deal.rate, D("0.0035")])  # an early withdrawal may earn only the current account's rate
        amount = (0 if deal.type == "lending" else part) + rounded(part * rate * days / deal.basis)
        if not amount:
            return
        stated = dice.maybe(part) if part == principal else part
        _move(trader, "deal_end", amount, deal.deal_id, date=date, principal=stated)
        if not (principal := principal - part):
            return


def _allow_for_losses(trader, untouched):
    """An allowance is ended before its deal matures, since the repayment would otherwise have to be confirmed."""
    dice, soon = trader.dice, CALENDAR.add_trading(trader.date, 1)
    for deal in trader.close.deals:
        if deal.maturity <= soon:
            if deal.deal_id in trader.close.allowances:
                trader.decide(decide.CreditLoss, subject=deal.deal_id, allowance=D(0))
        elif deal in untouched and deal.type in ("deposit", "reverse_repo") and dice.one_in(10):
            allowance = rounded(deal.principal * dice.number(0, 0.01, 4))
            trader.decide(decide.CreditLoss, subject=deal.deal_id, allowance=allowance)


def move_cash(trader):
    dice, close = trader.dice, trader.close
    if dice.one_in(4):
        _move(trader, dice.choice(["income", "expense"]), dice.number(0.01, 5e4))
    if dice.one_in(2):
        _transfer(trader)
    if dice.one_in(4):
        _credit_interest(trader, dice.choice(list(ACCOUNT_INTEREST)))
    _clear_lines(trader)
    running = [deal for deal in close.deals if deal.maturity > trader.dated]
    if running and dice.one_in(3):
        _pay_on_a_deal(trader, running.pop(dice.randrange(len(running))))
    _allow_for_losses(trader, running)
    if dice.one_in(10) and (funds := [name for name in trader.universe if name.endswith(".OF")]):
        trader.decide(decide.FeeRebate, security=dice.choice(funds), rate=dice.choice([D(0), D("0.004")]))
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
    shares += fields.get("unpaid_income", 0)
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
        unpaid = dice.number(-20, 400) if trader.money and shares > 1e4 and dice.one_in(3) else D(0)
        _confirm(
            trader,
            figures,
            kind,
            shares,
            rounded(shares * figures.nav) + unpaid,
            unpaid_income=unpaid,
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
    close = trader.close
    for kind, line in [*(("receipt", line) for line in CLEARS["receipt"]), ("payment", "repo")]:
        _move(trader, kind, _to_clear(close, kind, line), line)
    for account, accrued in ACCOUNT_INTEREST.items():
        if accrued in close.balances:
            _credit_interest(trader, account)
    _allow_for_losses(trader, [])
