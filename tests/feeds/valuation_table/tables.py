"""One synthetic fund's valuation table, in both layouts."""

import csv
import io
from decimal import Decimal as D

HKD = D("0.91234")
# segment, its name, code, market, name, quantity, cost, price
STOCKS = [
    ("01", "上交所A股", "600001", "SH", "示例银行", 120000, D("1180000.00"), D("10.25")),
    ("01", "上交所A股", "600002", "SH", "示例电力", 35000, D("700500.50"), D("19.87")),
    ("31", "深交所A股", "000001", "SZ", "示例科技", 48000, D("1402000.00"), D("31.40")),
    ("81", "港股通", "00011", "HG", "示例控股", 3700, D("1290000.00"), D("402.60")),
    ("81", "港股通", "02022", "HG", "示例汽车", 21500, D("350000.00"), D("17.14")),
    ("81", "港股通", "09033", "HG", "示例生物", 9300, D("600000.00"), D("70.95")),
]
BALANCES = [
    ("1002", "银行存款", "01", "活期存款", D("2500000.00")),
    ("1002", "银行存款", "06", "应计利息", D("312.40")),
    ("1021", "清算备付金", "01", "上海清算备付金", D("80000.00")),
    ("1021", "清算备付金", "13", "期货清算备付金", D("400000.00")),
    ("2206", "应付管理人报酬", "01", "应付管理费", D("2210.35")),
    ("2207", "应付托管费", "01", "应付托管费", D("414.44")),
    ("2214", "应付外包服务费", "01", "应付外包服务费", D("150.00")),
    ("3003", "证券清算款", "01", "上交所清算款", D("-52000.00")),
    ("3102", "衍生工具", "C1", "收益互换", D("12345.67")),
]
BOND = ("019001", "25示例国债", 10000, D("1001000.00"), D("100.52"), D("8219.18"))  # the last is its interest


def value(quantity, price, market):
    return (quantity * price * (HKD if market == "HG" else 1)).quantize(D("0.01"), "ROUND_HALF_UP")


NET_ASSETS = (
    sum(value(quantity, price, market) for *_, market, _, quantity, _, price in STOCKS)
    + sum(-amount if code[0] == "2" else amount for code, *_, amount in BALANCES)
    + BOND[2] * BOND[4]
    + BOND[5]
)
C_ASSETS = D("2400000.00")
CLASSES = {"A": (D("6000000.00"), NET_ASSETS - C_ASSETS), "C": (D("2000000.00"), C_ASSETS)}  # shares, net assets
NAVS = {
    letter: (assets / shares).quantize(D("0.0001"), "ROUND_HALF_UP") for letter, (shares, assets) in CLASSES.items()
}


def _accounts(dotted, stocks):
    """(code, name, quantity, cost, price, value, currency), with every parent as the sum of its leaves."""
    leaves = [
        (((top, name), (part, what)), None, amount, None, amount, "CNY") for top, name, part, what, amount in BALANCES
    ]
    for segment, where, code, market, name, quantity, cost, price in stocks:
        foreign = market == "HG"
        leaf_code = f"{code} {market}" if dotted else f"H{code}" if foreign else code
        printed = (price * HKD).quantize(D("0.01")) if foreign and not dotted else price
        path = (("1102", "交易性股票投资"), (segment, where), ("01", f"{where}成本"), (leaf_code, name))
        leaves.append((path, quantity, cost, printed, value(quantity, price, market), "HKD" if foreign else "CNY"))
    code, name, quantity, cost, price, interest = BOND
    top, leaf_code = (("1103", "交易性债券投资"), ("11", "上交所国债")), (f"{code} SH" if dotted else code, name)
    leaves.append(((*top, ("01", "上交所国债成本"), leaf_code), quantity, cost, price, quantity * price, "CNY"))
    leaves.append(((*top, ("10", "上交所国债应计利息"), leaf_code), None, interest, None, interest, "CNY"))
    rows = {}
    for path, quantity, cost, price, worth, currency in leaves:
        for depth in range(1, len(path) + 1):
            key = ("." if dotted else "").join(code for code, _ in path[:depth])
            leaf = depth == len(path)
            row = rows.setdefault(key, [key, path[depth - 1][1], leaf and quantity, 0, leaf and price, 0, currency])
            row[3] += cost
            row[5] += worth
    return [[cell or "" for cell in rows[key]] for key in sorted(rows)]


def layout_a(name="示例成长混合", date="20250611", stocks=STOCKS):
    accounts = _accounts(False, stocks)
    rows = [
        ["证券投资基金估值表"],
        [f"示例基金公司___{name}___专用表"],
        [f"估值日期：{date}", "", "", "", "", "单位：元"],
    ]
    rows.append(["科目代码", "科目名称", "数量", "成本", "成本占净值%", "市价", "市值", "估值增值", "停牌信息"])
    for code, title, quantity, cost, price, worth, _ in accounts:
        rows.append(
            [code, title, quantity, cost, "", price, worth, worth - cost or "", "【正常交易】" if price else ""]
        )
        if code == "11020101600002":  # the gain, which the rows above already contain
            gain = sum(row[5] - row[3] for row in accounts if row[0] == "110201")
            rows.append(["11020199", "上交所A股估值增值", "", gain, "", "", gain])
    net = sum(-row[5] if row[0][0] == "2" else row[5] for row in accounts if len(row[0]) == 4)
    classes = CLASSES | {"A": (CLASSES["A"][0], net - C_ASSETS)}
    tagged = {f"SL001{letter}{name}{letter}": figures for letter, figures in classes.items()}
    rows += [[], ["实收资本", "", sum(shares for shares, _ in classes.values())]]
    rows += [[f"实收资本:{tag}", "", shares] for tag, (shares, _) in tagged.items()]
    rows.append(["基金资产净值:", "", "", "1.00", "", "", net])
    rows += [[f"基金资产净值:{tag}", "", "", "", "", "", assets] for tag, (_, assets) in tagged.items()]
    navs = {tag: (assets / shares).quantize(D("0.0001"), "ROUND_HALF_UP") for tag, (shares, assets) in tagged.items()}
    rows += [[f"昨日单位净值:{tag}", "1.1111"] for tag in tagged]
    rows += [[f"基金单位净值：{tag}", nav] for tag, nav in navs.items()]
    rows += [[f"累计单位净值:{tag}", nav + D("0.05")] for tag, nav in navs.items()]
    return rows


def layout_b(name="示例成长混合"):
    rows = [[f"{name}资产估值表20250611"], [f"示例基金公司_{name}_专用表"], ["日期：2025-06-11"]]
    rows.append(["科目代码", "科目名称", "币种", "汇率", "数量", "成本", "", "行情", "市值", "", "市值占比"])
    rows.append(["", "", "", "", "", "原币", "本币", "", "原币", "本币"])
    for code, title, quantity, cost, price, worth, currency in _accounts(True, STOCKS):
        rate = HKD if currency == "HKD" else 1
        rows.append(
            [code, title, currency, rate, quantity, round(cost / rate, 2), cost, price, round(worth / rate, 2), worth]
        )
    tags = {letter: f"其中[SL001{letter}][{name}{letter}类]" for letter in CLASSES}
    rows.append(["实收资本", "", "", "", sum(shares for shares, _ in CLASSES.values())])
    rows += [[f"－－实收资本{tags[letter]}", "", "", "", shares] for letter, (shares, _) in CLASSES.items()]
    rows.append(["资产净值", *[""] * 8, NET_ASSETS])
    rows += [[f"－－资产净值{tags[letter]}", *[""] * 8, assets] for letter, (_, assets) in CLASSES.items()]
    return rows + [[f"－－今日单位净值{tags[letter]}", nav] for letter, nav in NAVS.items()]


def as_csv(rows):
    width = max(map(len, rows))
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([*row, *[""] * (width - len(row))] for row in rows)
    return text.getvalue().encode()


def edited(rows, code, **cells):
    """A copy of a layout A table, with cells of the row that starts so changed."""
    places = {"label": 0, "name": 1, "quantity": 2, "cost": 3, "price": 5, "value": 6, "status": 8}
    copy = [list(row) for row in rows]
    row = next(row for row in copy if row and row[0].startswith(code))
    for name, cell in cells.items():
        row[places[name]] = cell
    return copy
