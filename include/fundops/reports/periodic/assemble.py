"""The monthly statements, and the quarterly, interim and annual reports, put together from their tables."""

from collections.abc import Iterator

from fundops.calendar import days_after
from fundops.documents.content import Block, Cell, Content, Facts, Heading, Narrative, chinese_date
from fundops.reports.daily.navs import class_code
from fundops.reports.deadlines import Period
from fundops.reports.periodic import indicators, money_fund, reconciliation, statements, target_funds
from fundops.reports.periodic.period import PeriodBooks
from fundops.reports.periodic.portfolio import portfolio
from fundops.terms.instruments import FUTURES

Section = tuple[str, list[Block]]


def title(period: Period) -> str:
    year, month = period.end.year, period.end.month
    return {
        "monthly": f"{year}年{month}月会计报表",
        "quarterly": f"{year}年第{month // 3}季度报告",
        "interim": f"{year}年中期报告",
        "annual": f"{year}年年度报告",
    }[period.report]


def report(books: PeriodBooks) -> Content:
    """The whole report. Adds to `books.gaps` what its reviewer should know."""
    monthly = books.period.report == "monthly"
    blocks: list[Block] = list(_cover(books))
    for number, (heading, content) in enumerate(_monthly(books) if monthly else _public(books), 1):
        blocks += [Heading(f"§{number} {heading}"), *content]
    return Content(
        f"{books.terms.name}{title(books.period)}",
        blocks,
        subtitle=f"{chinese_date(books.first_day)}至{chinese_date(books.period.end)}",
        signed=["制表：　　　　　　复核：　　　　　　托管人复核：　　　　　　"] if monthly else (),
        stamp="" if monthly else "账簿数据稿　文字部分待撰写",
    )


def _cover(books: PeriodBooks) -> Iterator[Block]:
    terms, close = books.terms, books.closing
    facts: list[tuple[str, Cell]] = [
        ("基金名称", terms.name),
        ("基金代码", "；".join(f"{nav.share_class}类 {class_code(terms, nav.share_class)}" for nav in close.classes)),
        ("基金管理人", terms.manager),
        ("基金托管人", terms.custodian),
        *([("基金合同生效日", terms.start)] if terms.start else []),
        ("数据截至", close.date),
        ("期末基金资产净值（元）", close.net_assets),
    ]
    yield Facts(facts)
    if books.opening.date >= books.period.start:
        yield f"本账簿自{chinese_date(books.opening.date)}建账，“期初”指建账日，此前的发生额不在本报告之内。"
    if close.date < books.period.end and not close.wound_up:
        count = len(list(days_after(close.date, books.period.end)))
        yield f"本期最后一个估值日为{chinese_date(close.date)}。其后{count}天的费用和利息于下一估值日入账，计入下期。"


def _statements(books: PeriodBooks) -> list[Section]:
    return [
        ("资产负债表", [statements.balance_sheet(books)]),
        ("利润表", [statements.income_statement(books)]),
        ("净资产变动表", [statements.changes_in_net_assets(books)]),
    ]


def _checks(books: PeriodBooks) -> list[Block]:
    return [reconciliation.ties(books), *reconciliation.two_books(books)]


def _monthly(books: PeriodBooks) -> list[Section]:
    return [*_statements(books), ("科目余额表", [statements.trial_balance(books)]), ("核对", _checks(books))]


def _public(books: PeriodBooks) -> Iterator[Section]:
    whole = books.whole_books
    yield "重要提示和产品概况", [Narrative("董事会和托管人的声明；投资目标、投资策略和风险收益特征")]
    yield "主要财务指标", [indicators.indicators(books)]
    yield "基金净值表现", list(indicators.returns(books))
    yield "管理人报告", [Narrative("基金经理简介；合规运作和公平交易；投资策略、运作分析和业绩表现的说明")]
    if whole:
        yield "托管人报告", [Narrative("遵规守信情况，对净值计算、利润分配和本报告财务信息的意见", "基金托管人")]
        if books.period.report == "annual":
            yield "审计报告", [Narrative("审计意见", "会计师事务所")]
        yield from _statements(books)
        yield "报表附注", [Narrative("会计政策、报表项目说明、上年度可比期间、关联方交易和金融工具风险")]
    notes = Narrative("期货的投资政策；" * bool(books.held(*FUTURES)) + "前十名证券的发行主体是否被立案调查或受到处罚")
    yield "投资组合报告", [*portfolio(books), notes]
    if books.maturity:
        yield "剩余期限与偏离度", list(money_fund.tables(books, books.maturity))
    if targets := list(target_funds.tables(books)):
        yield "持有的基金", [*targets, Narrative("所持基金发生的重大影响事件")]
    yield "基金份额变动", [indicators.share_movements(books)]
    others = "管理人运用固有资金投资本基金的情况；单一投资者持有份额达到20%的情况；备查文件"
    yield "其他重要信息", [Narrative(f"持有人户数和结构；重大事件；{others}" if whole else others)]
    yield "核对（供复核，不对外披露）", _checks(books)
