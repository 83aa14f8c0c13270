import pytest
from msgspec.structs import replace

from fundops.feeds.merge import merge
from fundops.feeds.read import source_of
from fundops.feeds.registrar import fields
from fundops.model.rows.cash import RegisteredShares
from fundops.model.rows.fund import Confirmation
from fundops.model.rows.market import Price
from tests.feeds.support import (
    CLASS_A,
    CLASS_C,
    DAY,
    EVE,
    FUND,
    OTHER,
    OTHERS_CLASS,
    D,
    files,
    ofd,
    order,
    reading,
    refusal,
    registrar_totals,
    rows,
    zipped,
)  # fmt: skip
from tests.histories.opening import EXAMPLES

SUBSCRIBED = Confirmation(
    serial="20250612-1", fund=FUND, share_class="A", trade_date=EVE, confirm_date=DAY, type="subscribe", shares=D(8000),
    amount=D(9900),
)  # fmt: skip
NAME = "OFD_99_990_20250612_04.TXT"


@pytest.mark.parametrize("version", [20, 21, 22])
@pytest.mark.parametrize("stated", [10000, 9900])
def test_a_subscription_is_worth_its_shares_whether_or_not_the_amount_has_the_charge_in_it(version, stated):
    assert rows(ofd("04", order(ConfirmedAmount=D(stated)), version=version)) == [SUBSCRIBED]


@pytest.mark.parametrize("stated", [9800, 9900])
def test_a_redemption_is_worth_its_shares_before_the_fee(stated):
    (row,) = rows(ofd("04", order(BusinessCode="124", ConfirmedAmount=D(stated), OtherFee1=D(25), ShareClass="1")))
    assert (row.type, row.share_class, row.amount, row.fee_to_fund) == ("redeem", "A", 9900, 25)


def test_an_amount_that_fits_neither_way_is_reported():
    (finding,) = reading(ofd("04", order(ConfirmedAmount=D(12000)))).findings
    assert (finding.rule, finding.fund, finding.field) == ("amount-mismatch", FUND, "ConfirmedAmount")


def test_one_switch_record_reaches_both_funds():
    switch = {"CodeOfTargetFund": OTHERS_CLASS, "CfmVolOfTargetFund": D(4900), "TargetNAV": D(2)}
    out, into = rows(ofd("04", order(BusinessCode="136", ConfirmedAmount=D(9800), **switch)))
    assert (out.fund, out.type, out.amount) == (FUND, "switch_out", 9900)
    assert (into.fund, into.type, into.shares, into.amount) == (OTHER, "switch_in", 4900, 9800)


def test_failed_orders_details_and_transfers_book_nothing():
    others = [
        order(TASerialNO="2", **change)
        for change in ({"ReturnCode": "0001"}, {"DetailFlag": "1"}, {"BusinessCode": "126"})
    ]
    assert rows(ofd("04", order(), *others)) == [SUBSCRIBED]


def test_business_that_changes_the_shares_in_another_way_holds_the_fund():
    finding = refusal(ofd("04", order(BusinessCode="150")))
    assert (finding.rule, finding.fund) == ("not-booked", FUND)


def test_line_ends_case_and_an_editor_s_encoding_make_no_difference():
    data = ofd("04", order())
    for saved in (
        data.replace(b"\r\n", b"\n").rstrip(),
        data.replace(b"ConfirmedVol", b"CONFIRMEDVOL").replace(b"22      ", b"22**", 1),
        data.decode("gb18030").encode("utf-8-sig"),
    ):
        assert rows(saved) == [SUBSCRIBED]


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        (b"0000000000000001\r\n", b"0000000000000002\r\n", "says 2 records"),
        (CLASS_A.encode(), CLASS_A.encode().ljust(20), "bytes"),
        (b"DepositAcct", b"OurOwnField", "OurOwnField is not in the standard"),
        (b"22      ", b"23      ", "version 23"),
        (b"OFDCFEND", b"", "cut short"),
        (b"00000012\r\n", b"00000014\r\n", "not in the standard"),
        (b"Specification\r\n", b"", "not in the standard"),
        (b"0000000000800000", b"00000000008000 0", "all digits"),
    ],
)
def test_a_damaged_file_is_refused_without_quoting_the_investor(old, new, says):
    data = ofd("04", order())
    assert old in data
    finding = refusal(data.replace(old, new, 1), NAME)
    assert says in finding.message and finding.row and finding.feed == "confirmations"
    assert "王小明" not in str(finding) and "62220202" not in str(finding)


def test_an_index_holds_until_its_files_have_come():
    index = fields.index_file(22, "99", "990", DAY, [NAME])
    assert rows(index, beside=[f"2025-06-12/ta/{NAME.lower()}"]) == []
    assert NAME in refusal(index, beside=[]).message
    assert rows(zipped({"OFI.TXT": index, NAME: ofd("04", order())}), beside=[]) == [SUBSCRIBED]
    assert {source_of("renamed", data) for data in (index, ofd("04", order()))} == {"registrar"}


def test_balances_add_up_without_their_details_and_a_partial_list_is_not_a_total():
    usual = {
        "FundCode": CLASS_C,
        "TransactionCfmDate": DAY,
        "DistributorCode": "001",
        "TotalVolOfDistributorInTA": D(5),
    }
    data = ofd("05", usual, usual, usual | {"DetailFlag": "1"})
    assert rows(data) == [RegisteredShares(fund=FUND, date=DAY, share_class="C", shares=D(10), distributor="001")]
    partial = reading(ofd("05", usual | {"WholeFlag": "0"}))
    assert (partial.frames, [finding.rule for finding in partial.findings]) == ([], ["partial-register"])


def test_only_the_reinvested_part_of_a_dividend_is_a_confirmation():
    paid = order(BusinessCode="143", XRDate=EVE, DividendAmount=D(50), ConfirmedAmount=D(50))
    reinvested = paid | {"TASerialNO": "2", "ConfirmedAmount": D(0), "VolOfDividendforReinvestment": D("40.40")}
    totals = registrar_totals("BONUS", {"gross": D(100), "paid": D(50), "amount": D(50), "shares": D("40.40")})
    for data in (ofd("06", paid, reinvested), totals):
        (row,) = rows(data)
        assert (row.type, row.trade_date, row.confirm_date, row.shares, row.amount) == (
            "reinvest",
            EVE,
            DAY,
            D("40.40"),
            50,
        )


def test_another_registrar_s_navs_are_prices():
    usual = {"FundCode": "000001", "UpdateDate": EVE, "NAV": D("1.2345"), "NetValueType": "0"}
    data = ofd("07", usual, usual | {"NetValueType": "1", "NAV": D("1.25")})
    assert rows(data) == [Price(security="000001.OF", date=EVE, nav=D("1.2345"))]


def test_totals_count_each_distributor_and_not_their_sum():
    first, second = ({"distributor": code, "amount": D(4950), "shares": D(4000)} for code in ("001", "002"))
    total = {"distributor": "", "amount": D(9900), "shares": D(8000)}
    confirmations = rows(registrar_totals("ALLOT", first, second, total), "ALLOT20250612")
    assert [(row.type, row.trade_date, row.confirm_date, row.amount) for row in confirmations] == [
        ("subscribe", EVE, DAY, 4950)
    ] * 2
    assert refusal(registrar_totals("ALLOT", first, total), "ALLOT20250612").fund == FUND
    (row,) = rows(files()["REDEEM20250612"], "renamed")
    assert (row.type, row.shares, row.amount, row.fee_to_fund) == ("redeem", 400, 495, D("0.62"))
    assert [(frame.feed, frame.rows) for frame in reading(b"", "REDEEM20250612").frames] == [("confirmations", [])]


def test_orders_and_their_totals_are_booked_once_and_must_agree():
    totals = rows(files()["ALLOT20250612"], "ALLOT20250612")
    assert merge([*totals, SUBSCRIBED]) == ([SUBSCRIBED], [])
    (finding,) = merge([*totals, *rows(ofd("04", order(), order(TASerialNO="2")))])[1]
    assert (finding.severity, finding.fund) == ("hold", FUND)


def test_a_plain_file_that_repeats_the_registrar_s_under_other_serials_holds():
    (order_row,) = reading(ofd("04", order()), NAME).frames[0].rows
    for shares, rules in ((8000, ["reported-twice"]), (7000, [])):
        plain = replace(SUBSCRIBED, serial="C1", shares=D(shares), file="confirmations.csv")
        assert [finding.rule for finding in merge([order_row, plain])[1]] == rules


def test_switches_that_come_only_in_the_combined_file_are_not_silently_lost():
    data = registrar_totals("SWITCHOUT", {"amount": D(495), "shares": D(400)})
    assert refusal(data, "SWITCH20250612", beside=["2025-06-12/ALLOT20250612"]).feed == "confirmations"
    assert rows(data, "SWITCH20250612", beside=["2025-06-12/SWITCHOUT20250612"]) == []
    assert [(row.type, row.amount) for row in rows(data, "SWITCHOUT20250612")] == [("switch_out", 495)]


def redemption(**changes):
    """1,000 shares at 1.00, with a fee of 10.00."""
    return order(BusinessCode="124", ConfirmedVol=D(1000), NAV=D(1), Charge=D(10)) | changes


@pytest.mark.parametrize("stated", ["990", "1000", "993.50", "1003.50"])
def test_the_sales_service_fee_returned_is_read_whether_or_not_the_amount_has_it(stated):
    (row,) = rows(ofd("04", redemption(ConfirmedAmount=D(stated), OtherFee2=D("3.50"))))
    assert (row.amount, row.fee_refund) == (1000, D("3.50"))


@pytest.mark.parametrize(
    ("stated", "negative", "taken", "income"),
    [(994, "0", "1", 4), (990, "0", "1", 4), (986, "1", "1", -4), (994, "0", "0", 4), (990, "0", "0", 0)],
)
def test_a_money_funds_redemption_has_the_unpaid_income_that_it_takes(stated, negative, taken, income):
    unpaid = {"UndistributeMonetaryIncome": D(4), "UndistributeMonetaryIncomeFlag": negative, "TakeIncomeFlag": taken}
    code = EXAMPLES["yinhua-money"].classes["A"].code
    (row,) = rows(ofd("04", redemption(FundCode=code, ConfirmedAmount=D(stated), **unpaid)))
    assert (row.shares, row.amount, row.unpaid_income) == (1000, 1000 + income, income)
