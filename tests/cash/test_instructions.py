import pytest

from tests.cash.fund import TRADES, Fund, S

SOUND = {
    "fund": "@",
    "date": "#",
    "time": "09:30",
    "sender": "王芳",
    "kind": "",
    "purpose": "审计费",
    "amount": "100",
    "amount_in_words": "",
    "payee": "示例事务所",
    "payee_account": "6222000011112222333",
    "pay_date": "#",
    "arrive_by": "",
}
CASES = [
    ({"amount_in_words": "壹佰元整"}, ""),
    ({"payee_account": "", "purpose": "#N/A"}, "it lacks purpose, payee_account"),
    ({"amount_in_words": "壹仟元整"}, "its amount in words is not 人民币壹佰元整"),
    ({"amount": "-100"}, "its amount is not yuan and fen above zero"),
    ({"time": "soon"}, "its time is not a time such as 14:30"),
    ({"sender": "无名"}, "无名 is not authorised on 2025-06-10"),
    ({"sender": "李强"}, "李强 is not authorised on 2025-06-10"),
    ({"sender": "赵敏"}, "赵敏 is not authorised for payments of kind other"),
    ({"sender": "赵敏", "kind": "ipo", "amount": "500"}, ""),
    ({"sender": "赵敏", "kind": "ipo", "amount": "500.01"}, "it is over 赵敏's limit of 500"),
    ({"time": "15:00"}, ""),
    ({"time": "15:00:01"}, "it came at 15:00:01, after the day's cut-off of 15:00"),
    ({"time": "16:00", "pay_date": "2025-06-11"}, ""),
    ({"time": "10:01", "kind": "ipo"}, "it came at 10:01, after the day's cut-off of 10:00"),
    ({"time": "14:01", "kind": "t0"}, "it came at 14:01, after the day's cut-off of 14:00"),
    ({"time": "10:30", "arrive_by": "14:00"}, ""),  # an hour on each side of lunch
    ({"time": "10:31", "arrive_by": "14:00"}, "it leaves 119 working minutes before 14:00, not 2 hours"),
    ({"time": "16:00", "pay_date": "2025-06-11", "arrive_by": "10:00"}, ""),
    ({"pay_date": "2025-06-09"}, "its pay date, 2025-06-09, has passed"),
    ({"pay_date": "2025-06-14"}, "its pay date, 2025-06-14, is not a working day"),
    ({"kind": "fee"}, "fundops raises each fee payment itself, so this would pay it twice"),
]


@pytest.fixture
def fund(house):
    """1,000,000 in the bank."""
    fund = Fund(house, stock=3_550_000)
    notices = ("@,王芳,#,,,", "@,李强,2025-01-01,,2025-06-09,", "@,赵敏,2025-01-01,,,", "@,赵敏,#,500,,ipo")
    fund.put("2025-06-09", "authorisations", "fund,sender,effective,limit,until,kinds", *notices)
    return fund


def send(fund, day, changes):
    rows = (",".join([name, *(SOUND | change).values()]) for name, change in changes.items())
    fund.put(day, "instructions", ",".join(["instruction_id", *SOUND]), *rows)


def test_each_instruction_is_accepted_or_refused_with_its_reason(fund):
    send(fund, "2025-06-10", {f"{number:02}": change for number, (change, _) in enumerate(CASES)})
    fund.run("2025-06-10")
    assert fund.show("instructions", "status reason") == [("refused" if why else "accepted", why) for _, why in CASES]
    assert len(fund.told("instruction-refused")) == sum(bool(why) for _, why in CASES)


def test_cash_goes_to_settlement_first_and_then_to_instructions_in_order(fund):
    fund.put("2025-06-10", "trades", TRADES, f"1,@,#,{S},buy,30000,10,0")
    tomorrow = {"pay_date": "2025-06-11"}
    send(
        fund,
        "2025-06-10",
        {"B": {"amount": "300000.01", "time": "11:00"} | tomorrow, "A": {"amount": "400000"} | tomorrow},
    )
    # The books learn of A on its day, and it is not counted twice.
    fund.put("2025-06-11", "cash", "ref,fund,date,type,amount", "A,@,#,to_futures,400000")
    send(fund, "2025-06-11", {"C": {"amount": "300000"}, "D": {"amount": "0.01", "time": "10:00"}})
    fund.run("2025-06-11")
    assert fund.show("instructions", "instruction_id reason") == [
        ("A", ""),
        ("B", "the bank has only 300,000.00 free on 2025-06-11"),
        ("C", ""),
        ("D", "the bank has only 0.00 free on 2025-06-11"),
    ]
    assert fund.show("cash", "amount", date="2025-06-10", kind="instruction") == [("-400000.00",)]


def test_an_instruction_for_today_that_spends_tomorrows_settlement_alerts(fund):
    fund.put("2025-06-10", "trades", TRADES, f"1,@,#,{S},buy,30000,10,0")
    send(fund, "2025-06-10", {"A": {"amount": "900000"}})
    fund.run("2025-06-10")
    assert fund.show("instructions", "status") == [("accepted",)]
    assert len(fund.told("settlement-shortfall")) == 1


def test_an_acceptance_stands_and_a_refusal_can_be_fixed(fund, house):
    send(fund, "2025-06-10", {"A": {}, "B": {"payee": ""}})
    fund.run("2025-06-10")
    send(fund, "2025-06-10", {"A": {}, "B": {}})
    house.run("2025-06-10")
    send(fund, "2025-06-11", {"A": {"amount": "900"}})
    house.run("2025-06-11")
    assert fund.show("instructions", "instruction_id amount status") == [
        ("A", "100", "accepted"),
        ("B", "100", "accepted"),
    ]
    assert [finding[0] for finding in fund.told("instruction-changed")] == ["2025-06-11"]
    assert fund.told("instruction-refused") == []


def test_instructions_can_be_checked_before_the_evening(fund, house):
    fund.run("2025-06-09")
    send(fund, "2025-06-10", {"A": {"amount": "600000"}, "B": {"amount": "600000"}})
    file = house.path / "inbox/2025-06-10/instructions.csv"
    lines = house.fundops("check-instructions", file, "--format", "csv", status=1).stdout.splitlines()
    assert lines[1:] == [
        "quant-hybrid,A,2025-06-10,600000,accepted,",
        'quant-hybrid,B,2025-06-10,600000,refused,"the bank has only 400,000.00 free on 2025-06-10"',
    ]
    assert house.show("instructions") == []
    prices = house.path / "inbox/2025-06-09/prices.csv"
    assert "no instruction" in house.fundops("check-instructions", prices, status=2).stderr
