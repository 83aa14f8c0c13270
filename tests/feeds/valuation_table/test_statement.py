import csv
import datetime as dt
import io
import random
import re
from decimal import Decimal as D

import pytest
import xlsxwriter

from fundops.feeds.read import read
from fundops.feeds.reading import Context
from tests.feeds.valuation_table.tables import CLASSES, NAVS, NET_ASSETS, as_csv, edited, layout_a, layout_b


def reading(rows, name="table.csv", context=None):
    return read(name, rows if isinstance(rows, bytes) else as_csv(rows), context or Context())


def frames(result):
    return {frame.feed: frame.rows for frame in result.frames}


def figures(result):
    classes = {row.share_class: (row.date, row.shares, row.net_assets, row.nav) for row in frames(result)["statement"]}
    return classes, {row.line: (row.amount, row.quantity) for row in frames(result)["statement_lines"]}


def refusal(rows):
    result = reading(rows)
    assert not result.frames
    (finding,) = result.findings
    assert finding.severity == "hold"
    return finding


@pytest.mark.parametrize("layout", [layout_a, layout_b])
def test_both_layouts_give_the_classes_and_every_line(layout):
    result = reading(layout())
    classes, lines = figures(result)
    assert not result.findings
    assert classes == {letter: (dt.date(2025, 6, 11), *CLASSES[letter], NAVS[letter]) for letter in "AC"}
    assert lines == {
        "600001.SH": (120000 * D("10.25"), 120000),
        "600002.SH": (35000 * D("19.87"), 35000),
        "000001.SZ": (48000 * D("31.40"), 48000),
        "00011.HK": (round(3700 * D("402.60") * D("0.91234"), 2), 3700),
        "02022.HK": (round(21500 * D("17.14") * D("0.91234"), 2), 21500),
        "09033.HK": (round(9300 * D("70.95") * D("0.91234"), 2), 9300),
        "019001.SH": (10000 * D("100.52"), 10000),
        "019001.SH interest": (D("8219.18"), None),
        "bank": (2500000, None),
        "reserve": (80000, None),
        "futures_account": (400000, None),
        "management_fee": (D("-2210.35"), None),
        "custody_fee": (D("-414.44"), None),
        "settlement": (-52000, None),
        "other_assets": (D("312.40") + D("12345.67"), None),
        "other_liabilities": (-150, None),
    }


def workbook(rows):
    """As a spreadsheet keeps it: whatever looks like a number is one, and the table is not the first sheet."""
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"strings_to_numbers": True}) as book:
        book.add_worksheet("说明").write(0, 0, "本表仅供核对")
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, [str(cell) for cell in row])
    return data.getvalue()


def reworded(rows, *pairs):
    data = as_csv(rows).decode()
    for old, new in pairs:
        assert old in data
        data = data.replace(old, new)
    return data.encode()


def interest_apart():
    """The chart in use before 2022: accrued interest in 1204."""
    rows = [row for row in layout_a() if not (row and row[0].startswith("11031110"))]
    for code in ("1103", "110311"):
        rows = edited(rows, code, cost="1001000.00", value="1005200.00")
    names = {"1204": "应收利息", "120410": "应收债券利息", "12041001": "上交所国债", "12041001019001": "25示例国债"}
    return rows + [[code, name, "", "8219.18", "", "", "8219.18"] for code, name in names.items()]


def rewritten(rows, pattern, replacement):
    data, count = re.subn(pattern, replacement, as_csv(rows).decode(), flags=re.M)
    assert count
    return data.encode()


def classes_below_their_totals():
    """Each figure's row is followed by rows that name only the class."""
    rows, labels = [], set()
    for row in filter(None, layout_a()):
        label, letter = re.fullmatch(r"(.*?)[:：]?(?:SL001(.).*)?", row[0]).groups()
        if letter and label not in labels:
            rows.append([label, "1.2101"])
        labels.add(label)
        rows.append([f"其中：{letter}类", *row[1:]] if letter else row)
    return rows


def numbered_footer():
    rows = layout_a()
    at = rows.index([]) + 1
    return rows[:at] + [
        [700 + number, row[0], *(row[2:] or ["", "", "", "", row[1]])] for number, row in enumerate(rows[at:])
    ]


def shares_in_account_4001():
    rows = [row for row in layout_a() if not (row and row[0].startswith("实收"))]
    rows.append(["4001", "实收基金", sum(shares for shares, _ in CLASSES.values())])
    return rows + [[f"40010{n}", f"实收基金{letter}类", CLASSES[letter][0]] for n, letter in enumerate("AC", 1)]


SAME_TABLE = {
    "classes below their totals": classes_below_their_totals,
    "a numbered footer": numbered_footer,
    "shares in account 4001": shares_in_account_4001,
    "A类基金 before the label": lambda: rewritten(layout_a(), r"^(?:基金)?(\w+)[:：]SL001(.)\w+", r"\2类基金\1："),
    "the class's name straight after the label": lambda: rewritten(layout_a(), "[:：]SL001.", ""),
    "the class's name, then its code": lambda: rewritten(layout_a(), r"SL001.(\w+)", r"\1(012345)"),
    "a broker's plan": lambda: rewritten(layout_a(), "^基金", "集合计划"),
    "单位资产净值": lambda: reworded(layout_a(), ("基金单位净值", "基金单位资产净值"), ("实收资本", "基金份额总数")),
    "longer headings": lambda: reworded(
        layout_a(), ("科目", "会计科目"), (",数量,成本,", ",持有数量,账面成本,"), (",市值,", ",市值金额,")
    ),
    "the market joined to the code": lambda: rewritten(layout_b(), " (SH|SZ|HG),", r"\1,"),
    "the market after a dot": lambda: rewritten(layout_b(), " (SH|SZ|HG),", r".\1,"),
    "the market before the code": lambda: rewritten(layout_a(), "^11020101(?=6)", "11020101SH"),
    "a bare date after the day of printing": lambda: [
        ["制表日期：", "2025-06-12"],
        ["2025年6月11日"],
        *layout_a()[3:],
    ],
    "workbook": lambda: workbook(layout_a()),
    "workbook, layout B": lambda: workbook(layout_b()),
    "GB18030": lambda: as_csv(layout_a()).decode().encode("gb18030"),
    "empty first column": lambda: [["", *row] for row in layout_a()],
    "sorted": lambda: layout_a()[:4] + sorted(filter(None, layout_a()[4:]), key=lambda row: row[0], reverse=True),
    "header on each page": lambda: layout_a()[:15] + layout_a()[3:4] + layout_a()[15:],
    "other labels": lambda: reworded(
        layout_a(), ("基金资产净值", "产品资产净值"), ("基金单位净值", "今日单位净值"), ("实收资本", "实收基金")
    ),
    "a misprinted label": lambda: reworded(layout_a(), ("基金资产净值", "资产资产净值")),
    "other headings": lambda: reworded(
        layout_a(), ("科目代码", "科目编码"), (",市值,", ",市值（元）,"), ("市价", "行情收市价")
    ),
    "yuan in the heading": lambda: reworded(
        layout_b(), (",成本,,行情,市值,,", ",成本-原币,成本-本币,行情,市值-原币,市值-本币,"), (",原币,本币", ",,")
    ),
    "a header of four rows": lambda: [
        *layout_b()[:4],
        *layout_b()[3:5],
        ["", "", "", "", "", "十亿千百十万千百十元角分"],
        *layout_b()[5:],
    ],
    "class before the label": lambda: re.sub(
        r"(\w+)[:：]SL001(.)\w+", r"其中：\2类\1", as_csv(layout_a()).decode()
    ).encode(),
    "a first class with no letter": lambda: reworded(layout_a(), ("SL001A示例成长混合A", "SSL001示例成长混合")),
    "a level less": lambda: re.sub(
        r"(?m)^1102\d\d(01|99),.*\n|^(1102\d\d)01", r"\2", as_csv(layout_a()).decode()
    ).encode(),
    "bond interest in its own account": interest_apart,
    "date in words": lambda: layout_a(date="2025年6月11日"),
    "date in the next cell": lambda: reworded(layout_a(), ("估值日期：20250611,", "估值日期：,2025/6/11")),
    "printed a day later": lambda: [["打印日期：2025-06-12"], *layout_b()],
    "NAV in its label's cell": lambda: reworded(layout_a(), (f"C,{NAVS['C']}", f"C：{NAVS['C']},")),
    "bonds counted in yuan of face": lambda: edited(layout_a(), "11031101019001", quantity=1000000),
}


@pytest.mark.parametrize("how", SAME_TABLE)
def test_the_same_table_written_another_way_reads_the_same(how):
    result = reading(SAME_TABLE[how]())
    assert not [finding for finding in result.findings if finding.severity != "warning"]
    assert figures(result) == figures(reading(layout_a()))


def test_a_table_with_no_classes_is_class_a():
    rows = [row for row in layout_a() if not (row and "SL001" in row[0])]
    nav = round(NET_ASSETS / 8000000, 4)
    classes, _ = figures(reading([*rows, ["基金单位净值：", nav]]))
    assert classes == {"A": (dt.date(2025, 6, 11), 8000000, NET_ASSETS, nav)}


def test_classes_with_only_a_nav_do_not_pass_for_one_class():
    rows = [row for row in layout_a() if not (row and re.match("实收资本:|基金资产净值:S", row[0]))]
    assert "classes A and C" in refusal([*rows, ["基金单位净值", round(NET_ASSETS / 8_000_000, 4)]]).message


def test_a_table_without_single_securities_gives_only_the_classes():
    rows = [row for row in layout_a() if not (row and row[0][0].isdigit() and len(row[0]) > 4)]
    assert list(frames(reading(rows))) == ["statement"]


@pytest.mark.parametrize(
    ("rows", "says", "row"),
    [
        (edited(layout_a(), "11020101600001", value="1230001.00"), "the rows below it add up to", "11020101"),
        (edited(layout_a(), "2207", value="441.44"), "its accounts add up to", "基金资产净值:"),
        (edited(layout_a(), "11020101600001", quantity="12O000"), "is not a number", "11020101600001"),
        (
            edited(layout_a(), "基金单位净值：SL001C", name="1.2010"),
            "net assets ÷ shares are 1.200000",
            "基金单位净值：SL001C",
        ),
        (edited(layout_a(), "11020101600001", label="1.10201E+13"), "has rounded the account code", "1.10201E"),
    ],
)
def test_a_table_that_contradicts_itself_is_refused_at_the_row(rows, says, row):
    finding = refusal(rows)
    assert says in finding.message
    assert rows[finding.row - 1][0].startswith(row)


def test_rounded_units_and_a_missing_date_are_refused():
    assert "万元" in refusal(reworded(layout_a(), ("单位：元", "单位：万元"))).message
    assert "no date" in refusal(layout_a(date="")).message


def test_a_damaged_header_or_code_is_pointed_out():
    assert "has no column 科目代码" in refusal(reworded(layout_a(), ("科目代码", "科目代"))).message
    (finding,) = reading(reworded(layout_b(), ("600001 SH", "600001 XX"))).findings
    assert "not clear which security" in finding.message


def test_a_quantity_that_does_not_fit_its_value_is_pointed_out():
    (finding,) = reading(edited(layout_a(), "11020101600001", quantity=12000)).findings
    assert (finding.field, finding.message) == ("数量", "示例银行: 12,000 at 10.25 is not its value of 1,230,000.00")


@pytest.mark.parametrize(
    ("title", "file", "fund"),
    [
        ("农银汇理中证1000指数增强", "t.csv", "csi1000-enhanced"),
        ("农银汇理中证1000指数增强型证券投资基金", "t.csv", "csi1000-enhanced"),
        ("农银汇理中证1000指数增强联接", "t.csv", "农银汇理中证1000指数增强联接"),
        ("托管产品七号", "t.csv", "ruiyun-6m"),
        ("别名", "2025-06-11/990201_估值表.csv", "csi1000-enhanced"),
        ("别名", "2025-06-11/csi1000-enhanced/估值表.csv", "csi1000-enhanced"),
        ("别名", "t.csv", "别名"),
    ],
)
def test_the_fund_is_found_by_its_title_or_its_path(house, title, file, fund):
    house.amend("ruiyun-6m", table={"names": ["托管产品七号"]})
    result = reading(layout_a(title), file, Context(house.home.readable_terms))
    assert {row.fund for rows in frames(result).values() for row in rows} == {fund}


def test_the_terms_can_rename_a_class_and_move_an_account(house):
    house.amend(
        "ruiyun-6m", table={"names": ["示例成长混合"], "classes": {"C": "E"}, "lines": {"2214": "accrued_expenses"}}
    )
    classes, lines = figures(reading(layout_a(), context=Context(house.home.readable_terms)))
    assert (list(classes), lines["accrued_expenses"]) == (["A", "E"], (-150, None))


@pytest.mark.parametrize("layout", [layout_a, layout_b])
def test_cut_or_corrupted_it_gives_the_right_figures_or_says_so(layout):
    data, rng = as_csv(layout()), random.Random(5)
    classes, lines = figures(reading(data))
    rows = data.splitlines(keepends=True)
    digits = [at for at in range(len(b"".join(rows[:5])), len(data)) if data[at : at + 1].isdigit()]
    damaged = [data[:at] for at in rng.sample(range(len(data)), 80)] + [data[:-n] for n in range(1, 30)]
    damaged += [b"".join(rows[:at] + rows[at + 1 :]) for at in range(len(rows))]
    damaged += [b"".join(rows[: at + 1] + rows[at:]) for at in range(len(rows))]
    damaged += [data[:at] + bytes([rng.choice(b"0123456789,x")]) + data[at + 1 :] for at in rng.sample(digits, 200)]
    for table in damaged:
        result = reading(table)
        if result.findings:
            assert all(finding.file and (finding.row or not result.frames) for finding in result.findings)
            continue
        got_classes, got_lines = figures(result) if len(result.frames) == 2 else (classes, lines)
        assert got_classes == classes, table.decode(errors="replace")
        # Nothing in a table can vouch for the digits of a code; a wrong one shows as a break against the books.
        assert sum(amount for amount, _ in got_lines.values()) == NET_ASSETS


def test_real_tables_give_their_printed_figures(shared):
    tables = sorted((shared / "samples" / "valuation-table").iterdir())
    assert tables
    for table in tables:
        result = reading(table.read_bytes(), table.name)
        classes, lines = figures(result)
        with (shared / "cases" / "tables" / f"{frames(result)['statement'][0].fund}.csv").open() as file:
            printed = {
                row["class"]: (D(row["shares"]), D(row["net_assets"]), D(row["nav"])) for row in csv.DictReader(file)
            }
        assert {letter: rest[1:] for letter, rest in classes.items()} == printed
        assert sum(amount for amount, _ in lines.values()) == sum(assets for _, assets, _ in printed.values())


def test_a_swung_nav_is_read_where_the_table_gives_the_factor():
    swung = edited(layout_a(), "基金单位净值：SL001C", name="1.1940")
    assert "net assets ÷ shares" in refusal(swung).message
    assert figures(reading([*swung, ["摆动因子(%)：", "-0.5"]]))[0]["C"][-1] == D("1.1940")


def test_the_order_of_the_columns_does_not_matter():
    table = layout_a()
    at = next(at for at, row in enumerate(table) if "科目代码" in row)
    width = len(table[at])
    turned = [[*row, *[""] * (width - len(row))] for row in table[at:]]
    for moved in (
        [row[::-1] for row in turned],
        [[row[1], row[0], *row[2:]] for row in turned],
        [[*row[2:], *row[:2]] for row in turned],
    ):
        assert figures(reading([*table[:at], *moved])) == figures(reading(table))


MONEY_FUND = """基金资产估值表
估值日期：2025年06月11日
科目代码,科目名称,数量,成本,市价,市值
1002,银行存款,,100,,100
1103,债券投资,,9900,,9950
110351,银行间国债,,9900,,9950
11035101,成本,,9900,,9950
,25国债01(总价),100,9900,99.5,9950
11035101250001,面额,100,10000,,
11035102250001,溢折价,,-100,,
1221,其他应收款,,30,,30
122101,应收申购款,,30,,30
2331,应付税费,,10,,10
实收基金,,10020,10020,,10020
基金资产净值：,,,10020,,10070
基金单位净值：,1,,,,
偏离金额：,50,,,,"""


def test_a_money_funds_table_is_read_at_amortised_cost_and_by_its_accounts_names():
    (figures_of_class,), lines = (
        frame.rows for frame in reading([line.split(",") for line in MONEY_FUND.split()]).frames
    )
    assert (figures_of_class.net_assets, figures_of_class.nav) == (10_020, 1)
    assert {row.line: row.amount for row in lines} == {
        "250001.IB": 9900,
        "bank": 100,
        "subscriptions": 30,
        "taxes": -10,
    }
