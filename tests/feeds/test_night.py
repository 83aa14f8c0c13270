"""Real formats through the whole close."""

import pytest

from fundops.feeds.registrar import fields
from tests.feeds.support import DAY, EVE, FUND, NEXT, OTHER, D, gh, jsmx, ofd, order, zipped


@pytest.fixture
def house(house):
    """Two funds of 9,900,000 yuan in the bank, at a NAV of 1.2375."""
    opening = [f"{fund},bank,,,9900000\n{fund},class,A,8000000,9900000" for fund in (FUND, OTHER)]
    house.put(
        EVE,
        opening="\n".join(["fund,item,id,quantity,amount", *opening]),
        securities="security,name,type\n600000.SH,示例银行,stock",
        prices=f"security,date,close\n600000.SH,{EVE},10",
    )
    house.run(EVE)
    house.put(DAY, prices=f"security,date,close\n600000.SH,{DAY},10.05")
    return house


def test_a_fund_waits_for_its_clearing_file_and_then_has_the_trade_once(house):
    house.put(DAY, {"gh99001.dbf": gh({})})
    house.run(DAY, status=1)
    assert [hold["fund"] for hold in house.show("holds")] == [FUND]
    house.put(DAY, {"night.zip": zipped({"jsmx03.dbf": jsmx({}, {"ZQZH": "A123456789", "SJSF": "0"})})})
    house.run(DAY)
    assert D(house.one("positions", fund=FUND, date=DAY)["quantity"]) == 1000


def test_a_repo_is_booked_on_the_day_its_cash_moves(house):
    lent = {
        "YWLX": "023",
        "ZQDM1": "204001",
        "JG2": "1.825",
        "QSJE": "-1000000",
        "JSF": "",
        "GHF": "",
        "SJSF": "-1000000",
    }
    house.put(DAY, {"jsmx.dbf": jsmx(lent)})
    house.run(DAY, "2025-06-16")
    bank = {row["date"]: D(row["amount"]) for row in house.show("balances", fund=FUND, line="bank")}
    interest = D(1_000_000) * D("0.01825") * 3 / 365
    assert [bank[str(day)] for day in (DAY, NEXT, "2025-06-16")] == [9_900_000, 8_900_000, 9_900_000 + interest]


def test_an_index_holds_until_its_file_comes_and_no_investor_shows_anywhere(house):
    name = "OFD_99_990_20250612_04.TXT"
    house.put(DAY, {"OFI_99_990_20250612.TXT": fields.index_file(22, "99", "990", DAY, [name])})
    outputs = [house.run(DAY, status=1).stderr]
    house.put(DAY, {name: ofd("04", order()).replace(b"Specification\r\n", b"")})
    outputs.append(house.run(DAY, status=1).stderr)
    house.put(DAY, {name: ofd("04", order())})
    outputs.append(house.run(DAY).stderr)
    assert name in outputs[0]
    assert D(house.one("nav", fund=FUND, date=DAY, share_class="A")["shares"]) == 8_008_000
    outputs += [
        str(house.show("findings")),
        *(f.read_text(encoding="utf-8") for f in (house.path / "out").rglob("*.html")),
    ]
    assert not any(private in text for text in outputs for private in ("王小明", "62220202"))
