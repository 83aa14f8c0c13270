"""The balance sheet, the income statement and the changes in net assets, each read off the trial balance."""

from collections import defaultdict
from decimal import Decimal

from fundops.books import chart
from fundops.books.dealing import CAPITAL
from fundops.documents.content import Cell, Table
from fundops.model.close import Close
from fundops.reports.periodic.period import ZERO, Cause, PeriodBooks, balance

_INDENT = "　　"
_TRADING = {"1102": "股票投资", "1105": "基金投资", "1103": "债券投资", "1104": "资产支持证券投资", "1108": "其他投资"}
_ASSETS = {
    "1002": "货币资金", "1021": "结算备付金", "1031": "存出保证金", "trading": "交易性金融资产",
    "1202": "买入返售金融资产", "1112": "债权投资（摊余成本）", "3003": "应收清算款", "1203": "应收股利",
    "1207": "应收申购款", "": "其他资产",
}  # fmt: skip
_LIABILITIES = {
    "2001": "短期借款", "1002": "银行透支", "2202": "卖出回购金融资产款", "3003": "应付清算款", "2203": "应付赎回款",
    "2206": "应付管理人报酬", "2207": "应付托管费", "2208": "应付销售服务费", "2215": "应付投资顾问费",
    "2221": "应交税费", "2232": "应付利润", "": "其他负债",
}  # fmt: skip
_HIDDEN_IF_ZERO = ("银行透支", "应付投资顾问费", "投资顾问费")
_INCOME = ("6011", "6111", "6101", "6302")


def sides(close: Close) -> tuple[dict[str, Decimal], dict[str, Decimal]]:
    """Assets and liabilities by account code, both positive. A balance on the wrong side changes sides."""
    assets: dict[str, Decimal] = defaultdict(lambda: ZERO, {code: balance(close, code) for code in (*_TRADING, "1112")})
    liabilities: dict[str, Decimal] = defaultdict(lambda: ZERO)
    for (account, _), amount in chart.gross(close.balances, close.dues).items():
        side, names = (assets, _ASSETS) if amount > 0 else (liabilities, _LIABILITIES)
        side[account[:4] if account[:4] in names else ""] += abs(amount)
    return assets, liabilities


def balance_sheet(books: PeriodBooks) -> Table:
    end, start = _balance_sheet(books.closing), _balance_sheet(books.opening)
    labels = [label for label in end if end[label] or start[label] or label not in _HIDDEN_IF_ZERO]
    rows: list[list[Cell]] = [[label, end[label], start[label]] for label in labels]
    columns = ["项目", f"期末\n{books.closing.date}", f"期初\n{books.opening.date}"]
    bold = [number for number, label in enumerate(labels) if label.endswith("计")]
    return Table(columns, rows, note="单位：人民币元。应计利息计入所属资产或负债。", bold=bold)


def _balance_sheet(close: Close) -> dict[str, Decimal]:
    assets, liabilities = sides(close)
    lines = {}
    for code, label in _ASSETS.items():
        if code == "trading":
            lines[label] = sum((assets[part] for part in _TRADING), ZERO)
            lines |= {f"{_INDENT}{name}": assets[part] for part, name in _TRADING.items()}
        else:
            lines[label] = assets[code]
    lines["资产总计"] = sum(assets.values(), ZERO)
    lines |= {label: liabilities[code] for code, label in _LIABILITIES.items()}
    owed, equity, capital = sum(liabilities.values(), ZERO), -balance(close, "4", "6"), -balance(close, CAPITAL)
    return lines | {
        "负债合计": owed,
        "实收基金": capital,
        "未分配利润": equity - capital,
        "净资产合计": equity,
        "负债和净资产总计": owed + equity,
    }


def profit(start: Close, end: Close, *accounts: str) -> Decimal:
    """The result in these accounts between two closes, income positive. With no account, the whole result."""
    return balance(start, *accounts or "6") - balance(end, *accounts or "6")


def income_statement(books: PeriodBooks) -> Table:
    end = books.closing
    starts = {"本期": books.opening} | ({"本年累计": books.year_start} if books.period.report == "monthly" else {})
    expenses = [code for code in chart.CODES if code.startswith("6") and code not in _INCOME]

    def row(label: str, sign: int, *accounts: str) -> list[Cell]:
        return [label, *(sign * profit(start, end, *accounts) + 0 for start in starts.values())]

    rows = [row("一、营业总收入", 1, *_INCOME)]
    known = {account for close in (end, *starts.values()) for account in close.balances}
    for number, code in enumerate(_INCOME, 1):
        rows.append(row(f"{number}. {chart.CODES[code].chinese}", 1, code))
        for sub, name in chart.SUB_ACCOUNTS.items():  # in the chart's order: securities, dividends, then costs
            if (account := f"{code}.{sub}") in known:
                line = row(f"{_INDENT}其中：{name.chinese}", 1, account)
                rows += [line] if any(line[1:]) else []
    bold = [0, len(rows), -1]
    rows.append(row("二、营业总支出", -1, *expenses))
    shown = [code for code in expenses if chart.CODES[code].chinese not in _HIDDEN_IF_ZERO or any(row("", 1, code)[1:])]
    for number, code in enumerate(shown, 1):
        rows.append(row(f"{number}. {chart.CODES[code].chinese}", -1, code))
        for account in sorted(account for account in known if account.startswith(f"{code}.")):
            if fee := chart.fee_of(account):
                line = row(f"{_INDENT}其中：{chart.fee_title(fee, books.terms)}", -1, account)
                rows += [line] if any(line[1:]) else []
    rows.append(row("三、利润总额（即净利润、综合收益总额）", 1, *_INCOME, *expenses))
    return Table(["项目", *starts], rows, note="单位：人民币元。损失以“-”号填列。", bold=bold)


def changes_in_net_assets(books: PeriodBooks) -> Table:
    def row(label: str, capital: Decimal, total: Decimal) -> list[Cell]:
        return [label, capital, total - capital, total]

    def moved(label: str, *causes: Cause) -> list[Cell]:
        return row(label, books.moved(*causes, account=CAPITAL), books.moved(*causes))

    result, capital = profit(books.opening, books.closing), books.moved(account=CAPITAL)
    optional = [
        moved("（四）收益结转为份额", "carried"),
        moved("（五）转入侧袋及其他" if books.moved("carried") else "（四）转入侧袋及其他", "other"),
    ]
    rows = [
        row("一、期初净资产", -balance(books.opening, CAPITAL), books.opening.net_assets),
        row("二、本期增减变动额", capital, result + books.moved()),
        row("（一）综合收益总额", ZERO, result),
        moved("（二）份额交易产生的净资产变动", "subscribed", "redeemed"),
        moved(f"{_INDENT}其中：基金申购款", "subscribed"),
        moved(f"{_INDENT}其中：基金赎回款", "redeemed"),
        moved("（三）向持有人分配利润", "distributed"),
        *(line for line in optional if any(line[1:])),
        row("三、期末净资产", -balance(books.closing, CAPITAL), books.closing.net_assets),
    ]
    note = "单位：人民币元。申购款含转换转入、类别转入和红利再投资，赎回款含转换转出、类别转出和清算时注销的份额。"
    return Table(["项目", "实收基金", "未分配利润", "净资产合计"], rows, note=note, bold=[0, 1, -1])


def trial_balance(books: PeriodBooks) -> Table:
    debits: dict[str, Decimal] = defaultdict(lambda: ZERO)
    credits: dict[str, Decimal] = defaultdict(lambda: ZERO)
    for _, posting in books.postings():
        (debits if posting.amount > 0 else credits)[posting.account] += abs(posting.amount)
    start, end = books.opening.balances, books.closing.balances
    figures = {
        account: (start.get(account, ZERO), debits[account], credits[account], end.get(account, ZERO))
        for account in sorted({*start, *end, *debits, *credits})
    }
    rows: list[list[Cell]] = [
        [account[:4], chart.name(account, books.terms).chinese, *amounts] for account, amounts in figures.items()
    ]
    rows.append(["", "合计", *(sum((amounts[column] for amounts in figures.values()), ZERO) for column in range(4))])
    columns = ["科目代码", "科目名称", "期初余额", "本期借方", "本期贷方", "期末余额"]
    return Table(columns, rows, note="余额借方为正，贷方为负。损益类科目不结转，余额自建账日起累计。", bold=[-1])
