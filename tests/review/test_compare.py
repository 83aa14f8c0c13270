"""The comparison names what differs and grades it."""

import datetime as dt
from decimal import Decimal as D

import pytest

from fundops.calendar import load_calendar
from fundops.model.close import ClassNav, Close, Position
from fundops.model.custodian_close import CustodianClose, CustodianHolding
from fundops.model.inputs import FundDay
from fundops.model.rows.fund import Statement, StatementLine
from fundops.review.compare import compare
from fundops.terms.load import examples, parse_terms

DATE = dt.date(2025, 6, 11)
STOCK = "600000.SH"
FILE = "2025-06-11/table.xlsx"


def figures(net_assets="1000000.00", nav="1.0000", name="A", shares="1000000", **more):
    return ClassNav(name, D(net_assets), D(shares), D(nav), D(nav), **more)


def stock(quantity=10000, price="10.00", interest="0", name=STOCK):
    return CustodianHolding(name, D(quantity), D(price), quantity * D(price), D(interest))


def book(classes=None, holdings=None, **lines):
    return CustodianClose(
        fund="f",
        date=DATE,
        classes=classes or [figures()],
        holdings=[stock()] if holdings is None else holdings,
        lines={name: D(amount) for name, amount in ({"bank": "900000"} | lines).items()},
        flows={},
    )


def breaks(custodian=None, manager=None, stated=(), fund="quant-hybrid"):
    ours = manager or book()
    total = sum(row.net_assets for row in ours.classes)
    positions = [
        Position(row.security, row.quantity, row.cost, row.price, DATE, row.market_value, row.interest, "close")
        for row in ours.holdings
    ]
    close = Close(
        fund=fund, date=DATE, total_assets=total, liabilities=D(0), net_assets=total, bank=ours.lines["bank"],
        futures_account=D(0), classes=ours.classes, positions=positions, deals=[], dues=[], fees=[], fee_payments=[],
        journal=[], balances={}, lines=ours.lines,
    )  # fmt: skip
    rows = {feed: [row for row in stated if row.feed == feed] for feed in ("statement", "statement_lines")}
    day = FundDay(parse_terms(fund, examples()[fund]), DATE, None, load_calendar(), None, rows)
    return {
        (difference.share_class, difference.line): difference for difference in compare(day, close, custodian or ours)
    }


def statement(net_assets="1000000.00", nav="1.0000", name="A", shares="1000000"):
    return Statement(
        fund="f", date=DATE, share_class=name, net_assets=D(net_assets), shares=D(shares), nav=D(nav), file=FILE
    )


def line(name, amount, quantity=None, price=None):
    return StatementLine(
        fund="f", date=DATE, line=name, amount=D(amount), quantity=quantity, price=price and D(price), file=FILE
    )


def test_books_that_agree_have_no_break():
    assert breaks(book()) == {}


@pytest.mark.parametrize(
    ("net_assets", "nav", "grade"),
    [
        ("1000001.00", "1.0000", "tail"),
        ("1000001.01", "1.0000", "error"),
        ("1002400.00", "1.0024", "error"),
        ("1002500.00", "1.0025", "report"),
        ("997500.00", "0.9975", "report"),
        ("1004900.00", "1.0049", "report"),
        ("1005000.00", "1.0050", "announce"),
    ],
)
def test_a_break_is_graded_against_the_custodians_nav(net_assets, nav, grade):
    difference = breaks(book(), manager=book([figures(net_assets, nav)]))["A", "nav"]
    assert (difference.manager, difference.custodian, difference.severity) == (D(nav), 1, grade)


def test_the_cumulative_nav_has_a_row_only_for_a_difference_of_its_own():
    assert ("A", "cumulative_nav") not in breaks(book([figures("1000100.00", "1.0001")]))
    paid_out = ClassNav("A", D(10**6), D(10**6), D(1), D("1.05"))
    assert breaks(book([paid_out]))["A", "cumulative_nav"].severity == "error"


def test_one_fen_that_tips_the_nav_is_no_tail():
    differences = breaks(book([figures("1000050.00", "1.0001")]), manager=book([figures("1000049.99", "1.0000")]))
    assert differences["A", "nav"].severity == "error"


def test_the_tails_of_two_classes_can_add_up_to_a_break():
    theirs = book([figures("1000000.80"), figures("1000000.80", name="C")])
    differences = breaks(theirs, manager=book([figures(), figures(name="C")]))
    assert differences["", "net_assets"].severity == "error"


def test_a_money_fund_is_graded_on_net_assets():
    ours = book([figures("1003000.00", shares="1003000", income_per_10k=D("30.5"))])
    differences = breaks(book([figures(income_per_10k=D("0.5"))]), manager=ours, fund="yinhua-money")
    assert differences["A", "nav"].severity == differences["A", "income_per_10k"].severity == "report"


@pytest.mark.parametrize(
    ("holdings", "value", "detail"),
    [
        ([stock(price="10.50")], 105000, "price 10.00 against 10.50"),
        ([stock(10500)], 105000, "quantity 10000 against 10500"),
        ([], 0, "quantity 10000 against 0"),
    ],
)
def test_a_security_is_named_with_what_differs(holdings, value, detail):
    difference = breaks(book([figures("1005000.00", "1.0050")], holdings))["", STOCK]
    assert (difference.manager, difference.custodian, str(difference.detail), difference.severity) == (
        100000,
        value,
        detail,
        "report",
    )


def test_interest_and_balances_are_lines_of_their_own():
    differences = breaks(book([figures("1000004.00")], [stock(interest="7")], custody_fee="-3"))
    assert {name for share_class, name in differences if not share_class} == {f"{STOCK} interest", "custody_fee"}
    assert (differences["", "custody_fee"].manager, differences["", "custody_fee"].custodian) == (0, -3)


def test_lines_that_differ_and_cancel_out_are_no_tail():
    differences = breaks(book(holdings=[stock(11000)], bank="890000"))
    assert {key: row.severity for key, row in differences.items()} == {("", STOCK): "error", ("", "bank"): "error"}


@pytest.mark.parametrize(("gap", "severity"), [("1.00", "tail"), ("1.01", "error")])
def test_a_line_is_a_tail_up_to_one_yuan(gap, severity):
    differences = breaks(book(bank=str(900_000 - D(gap)), reserve=gap))
    assert {row.severity for row in differences.values()} == {severity}


def test_a_different_quantity_is_never_a_tail():
    differences = breaks(book(holdings=[stock(20000, "5.00")]))
    assert differences["", STOCK].severity == "error"


def test_a_class_that_one_book_lacks_is_a_break():
    assert breaks(book([figures(), figures(name="C")]))["C", "nav"].severity != "tail"


def test_a_statement_is_compared_and_named():
    difference = breaks(stated=[statement("1000100.00", "1.0001")])["A", "nav"]
    assert (difference.custodian, difference.severity, difference.against) == (D("1.0001"), "error", FILE)
    assert breaks(stated=[statement("1000000.37")])["A", "nav"].severity == "tail"


def test_a_valuation_table_names_its_lines():
    table = [statement("1003000.00", "1.0030"), line(STOCK, "103000", D(10000), "10.30"), line("bank", "900000")]
    differences = breaks(stated=table)
    assert set(differences) == {("A", "nav"), ("A", "net_assets"), ("", STOCK)}
    assert (str(differences["", STOCK].detail), differences["", STOCK].severity) == (
        "price 10.00 against 10.30",
        "report",
    )


def test_a_holding_is_missed_only_in_a_table_that_adds_up():
    assert ("", STOCK) in breaks(stated=[statement("900000.00", "0.9000"), line("bank", "900000")])
    assert breaks(stated=[statement(), line("bank", "900000")]) == {}


def test_lines_without_a_nav_are_graded_by_their_effect():
    assert breaks(stated=[line("bank", "910000")])["", "bank"].severity == "announce"
