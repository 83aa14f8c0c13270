from decimal import Decimal

import pytest

from fundops.steps import accrue_fees as step
from tests.cash.fund import Fund, S, fen

PAYMENT = "id pay_date amount adjustment"


def test_a_months_fees_are_instructed_on_the_eve_of_their_pay_day(any_house):
    house = any_house
    house.amend("csi1000-enhanced", cash={"payees": {"manager": {"number": "6222<0001>"}}})
    fund = Fund(house, "csi1000-enhanced", "2025-06-27", fees=True)
    fund.run("2025-07-03")
    house.run("2025-07-02", "2025-07-03")
    # 28 to 30 June, on 73,000,000 at 0.80% and 0.15%, and on class C's half at 0.40%
    assert fund.show("payments", "date pay_date kind class amount payee in_words") == [
        ("2025-07-02", "2025-07-03", "custody", "", "900.00", "工商银行", "人民币玖佰元整"),
        ("2025-07-02", "2025-07-03", "management", "", "4800.00", "农银汇理", "人民币肆仟捌佰元整"),
        ("2025-07-02", "2025-07-03", "sales_service", "C", "1200.00", "农银汇理基金清算账户", "人民币壹仟贰佰元整"),
    ]
    columns = "accrued paid outstanding paid_on"
    june = {"month": "2025-06", "fee": "management"}
    assert fund.show("fee-ledger", columns, **june) == [("4800.00", "4800.00", "0.00", "2025-07-03")]
    assert fund.show("fee-ledger", columns, "--date", "2025-07-02", **june) == [("4800.00", "0.00", "4800.00", "")]
    page = (house.path / "out/2025-07-02/csi1000-enhanced/payment-20250703-management-1.html").read_text()
    assert all(text in page for text in ("2025年6月基金管理费", "¥4,800.00", "人民币肆仟捌佰元整", "6222&lt;0001&gt;"))
    assert "请勿重复支付" not in page


def test_a_correction_to_a_fee_already_paid_adjusts_the_next_payment(house):
    fund = Fund(house, opened="2025-01-23", fees=True, stock=1_000_000)
    fund.run("2025-02-07")  # January's fees, through the Spring Festival, are paid on 7 February
    (paid,) = fund.show("payments", "amount", kind="management")
    fund.put("2025-01-24", "prices", "security,date,close", f"{S},#,10.73")
    fund.correct("2025-01-24")
    assert fund.show("payments", "amount", kind="management") == [paid]

    house.run("2025-02-10", "2025-03-05")
    accrued = [(row["date"][:7], Decimal(row["amount"])) for row in house.show("fees", fee="management")]
    january, february = (sum(amount for day, amount in accrued if day == month) for month in ("2025-01", "2025-02"))
    short = january - Decimal(paid[0])
    assert abs(short - 7 * 730_000 * Decimal("0.012") / 365) <= Decimal("0.07")  # 25 to 31 January
    assert fund.show("payments", "pay_date amount", kind="management") == [
        ("2025-02-07", paid[0]),
        ("2025-03-05", str(february + short)),
    ]
    assert fund.show("fee-ledger", "accrued carried outstanding", fee="management")[:2] == [
        (str(january), str(-short), "0.00"),
        (str(february), str(short), "0.00"),
    ]
    assert fund.told("over-instructed") == []


def test_a_fee_that_is_paid_when_reported_is_instructed_once_and_not_if_already_paid(house):
    house.amend("quant-hybrid", fees={"paid": "when_reported"})
    fund = Fund(house, opened="2025-06-27", fees=True)
    header = "ref,fund,date,type,amount,subject"
    fund.put("2025-07-01", "cash", header, "1,@,#,fee_payment,600,custody")
    fund.put("2025-07-04", "cash", header, "2,@,#,fee_payment,3600,management")
    fund.run("2025-07-07")
    assert fund.show("payments", PAYMENT) == [("20250703-management-1", "2025-07-03", "3600.00", "0.00")]
    assert fund.show("fee-ledger", "paid_on", month="2025-06") == [("2025-07-01",), ("2025-07-04",)]


def test_the_registrar_settles_net_by_the_funds_lags(house):
    fund = Fund(house)
    fund.deal("2025-06-10", "2025-06-09", ("subscribe", 100), ("redeem", 9000, 40), ("switch_in", 500))
    fund.deal("2025-06-11", "2025-06-10", ("subscribe", 2000))
    fund.run("2025-06-12")
    columns = "settle_date receivable payable net by status"
    # Subscriptions settle on T+2; redemptions and switches on T+3.
    assert fund.show("settlement", columns, date="2025-06-11") == [
        ("2025-06-11", "100.00", "0.00", "100.00", "16:00", "settled"),
        ("2025-06-12", "2500.00", "8960.00", "-6460.00", "12:00", "due"),
    ]
    assert fund.show("payments", "date pay_date pay_by amount") == [("2025-06-11", "2025-06-12", "12:00", "6460.00")]


def test_a_money_funds_net_is_instructed_on_the_day_that_it_is_confirmed(house):
    fund = Fund(house, "yinhua-money", "2025-06-13")
    fund.deal("2025-06-16", "2025-06-13", ("subscribe", 100), ("redeem", 900))
    fund.run("2025-06-17")
    assert fund.show("payments", "date pay_date amount") == [("2025-06-16", "2025-06-16", "800.00")]
    assert "请勿重复支付" in next(house.path.glob("out/*/*/payment-*")).read_text()


def test_a_fund_of_funds_waits_for_the_subscriptions_that_are_confirmed_on_the_day(house):
    fund = Fund(house, "yuanxin-fof")
    fund.deal("2025-06-12", "2025-06-09", ("redeem", 900))
    fund.deal("2025-06-16", "2025-06-11", ("subscribe", 100))
    fund.run("2025-06-18")
    assert fund.show("payments", PAYMENT) == [("20250616-net_redemption-1", "2025-06-16", "800.00", "0.00")]


@pytest.fixture
def redeemed(house):
    """A redemption of 9,000 has been instructed and paid on 12 June."""
    fund = Fund(house)
    fund.deal("2025-06-10", "2025-06-09", ("redeem", 9000))
    fund.run("2025-06-12")
    return fund


FIRST = ("20250612-net_redemption-1", "2025-06-12", "9000.00", "0.00")


def test_a_redemption_corrected_upwards_is_topped_up_once(redeemed, house):
    redeemed.deal("2025-06-10", "2025-06-09", ("redeem", 9000), ("redeem", 700))
    redeemed.correct("2025-06-10")
    house.run("2025-06-11", "2025-06-13")
    assert redeemed.show("payments", PAYMENT) == [
        FIRST,
        ("20250612-net_redemption-2", "2025-06-12", "700.00", "700.00"),
    ]


def test_a_redemption_corrected_downwards_is_taken_off_the_next_or_refunded(redeemed, house):
    redeemed.deal("2025-06-10", "2025-06-09", ("redeem", 8000))
    redeemed.correct("2025-06-10")
    ((_, severity, message),) = redeemed.told("over-instructed")
    assert severity == "alert" and "1,000.00 more" in message
    house.decide("refund", "quant-hybrid", "2025-06-13", "--payment", "net_redemption", "--amount", "400")
    redeemed.deal("2025-06-13", "2025-06-12", ("redeem", 5000))
    house.run("2025-06-13", "2025-06-17")
    house.run("2025-06-13")
    assert redeemed.show("payments", PAYMENT) == [
        FIRST,
        ("20250617-net_redemption-1", "2025-06-17", "4400.00", "-600.00"),
    ]


def test_a_payment_that_a_correction_moves_to_another_day_is_not_raised_again(redeemed, house):
    house.amend("quant-hybrid", settlement={"redeem": 4})
    redeemed.correct("2025-06-09")
    house.run("2025-06-13")
    assert redeemed.show("settlement", "settle_date net", status="settled") == [("2025-06-13", "-9000.00")]
    assert redeemed.show("payments", PAYMENT) == [FIRST]


def test_a_dry_run_raises_nothing(redeemed, house):
    redeemed.deal("2025-06-10", "2025-06-09", ("redeem", 9900))
    house.fundops("correct", "2025-06-10", "--reason", "try", "--dry-run")
    assert redeemed.show("payments", PAYMENT) == [FIRST]
    assert len(list(house.path.glob("out/*/*/payment-*"))) == 1


def test_a_run_that_dies_between_raising_and_filing_files_the_same_instruction(house, monkeypatch):
    def die(run, documents):
        if documents:
            raise OSError("No space left on device")

    fund = Fund(house)
    fund.deal("2025-06-10", "2025-06-09", ("redeem", 9000))
    fund.run("2025-06-10")
    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space"):
        patch.setattr(step, "file_documents", die)
        house.run("2025-06-11")
    house.run("2025-06-12")
    assert fund.show("payments", PAYMENT) == [FIRST]
    assert [file.name for file in house.path.glob("out/*/*/payment-*")] == ["payment-20250612-net_redemption-1.html"]


def test_a_distribution_is_paid_less_what_is_reinvested(house):
    fund = Fund(house)
    fund.put("2025-06-10", "cash", "ref,fund,date,type,amount", "1,@,#,income,3650000")
    fund.run("2025-06-10")
    proposal = ("--class", "A", "--per-share", "0.1", "--base-date", "2025-06-10", "--pay-date", "2025-06-13")
    house.decide("distribute", "quant-hybrid", "2025-06-11", *proposal)
    fund.deal("2025-06-12", "2025-06-11", ("reinvest", 650_000))
    house.run("2025-06-11", "2025-06-13")
    cash = fen(36_500_000 * Decimal("0.1") - 650_000)
    assert fund.show("payments", PAYMENT) == [("20250613-distribution-A-1", "2025-06-13", str(cash), "0.00")]


def test_a_liquidation_pays_its_holders_and_clears_the_fee_ledger(house):
    fund = Fund(house, fees=True)
    house.decide("liquidate", "quant-hybrid", "2025-06-11")
    house.decide("liquidation-payout", "quant-hybrid", "2025-06-11")
    fund.run("2025-06-11")
    assert fund.show("payments", "kind amount") == [("payout", str(fen(36_500_000 - 1200 - 200)))]
    assert fund.show("fee-ledger", "accrued paid") == [("200.00", "200.00"), ("1200.00", "1200.00")]
