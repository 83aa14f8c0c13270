"""Small synthetic funds whose figures the tests work out, and readers for what fundops files."""

import re
from html import unescape

import openpyxl

FUND = "quant-hybrid"
NO_FEES = {"management": [{"rate": "0"}], "custody": [{"rate": "0"}]}
CONFIRMATIONS = "serial,fund,class,trade_date,confirm_date,type,shares,amount\n"


def prices(day, close, index=""):
    return f"security,date,close\n600000.SH,{day},{close}\n000300.SH,{day},{index}"


def equity_fund(house, name="合成银行"):
    """1,000,000 shares at 10.00 and 2,000,000 in the bank, on 10,000,000 units and with no fees.

    The NAV is 1.2000 on 26 June and 1.2500 on the 27th. On the 30th the fund sells 200,000 at 11.00, and confirms
    1,000,000 units dealt on the 27th: 14,250,000 on 11,000,000 units is 1.2955.
    """
    house.amend(FUND, fees=NO_FEES)
    quoted = name.replace('"', '""')
    house.put(
        "2025-06-26",
        securities=f'security,name,type,industry\n600000.SH,"{quoted}",stock,J66\n000300.SH,沪深300,index,',
        prices=prices("2025-06-26", "10.00", 1000),
        opening=f"""
            fund,item,id,quantity,amount
            {FUND},bank,,,2000000
            {FUND},position,600000.SH,1000000,10000000
            {FUND},class,A,10000000,12000000""",
    )
    house.put("2025-06-27", prices=prices("2025-06-27", "10.50", 1010))
    house.put(
        "2025-06-30",
        prices=prices("2025-06-30", "11.00", "1030.2"),
        trades=f"trade_id,fund,date,security,side,quantity,price\nT1,{FUND},2025-06-30,600000.SH,sell,200000,11",
        confirmations=f"{CONFIRMATIONS}S1,{FUND},A,2025-06-27,2025-06-30,subscribe,1000000,1250000",
    )
    house.run("2025-06-26", "2025-06-30")
    return house


def cash_fund(house, fund, day, letters="A"):
    classes = "".join(f"\n{fund},class,{letter},1000000,1000000" for letter in letters)
    opening = f"fund,item,id,quantity,amount\n{fund},bank,,,{len(letters)}000000{classes}"
    house.put(day, {f"opening-{fund}.csv": opening})


def filed(house, kind, suffix="", **where):
    """The one current document of that kind."""
    (path,) = (
        row["path"]
        for row in house.show("documents", kind=kind, status="current", **where)
        if row["path"].endswith(suffix)
    )
    return house.path / "out" / path


def page_rows(path):
    """Each table row's cells as shown, by its first cell. The first row of a name counts."""
    rows = re.findall(r"<tr.*?</tr>", path.read_text(encoding="utf-8"), re.S)
    cells = [[unescape(cell).strip() for cell in re.findall(r"<t[dh][^>]*>(.*?)</t[dh]>", row, re.S)] for row in rows]
    return {row[0]: row[1:] for row in reversed(cells)}


def sheet_rows(path, sheet):
    rows = openpyxl.load_workbook(path)[sheet].iter_rows()
    return {row[0].value.strip(): row[1:] for row in reversed(list(rows)) if isinstance(row[0].value, str)}
