"""The daily supervision report (投资监督日报), and the custodian's notice to the manager (提示函)."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal

from fundops.compliance import holdings
from fundops.compliance.events import Event, bound
from fundops.compliance.portfolio import Portfolio
from fundops.documents.content import Block, Cell, Content, Facts, Heading, Percent, Table, chinese_date
from fundops.model.scan import Result, Scan, Status
from fundops.terms.describe import figure
from fundops.terms.limits import Limit
from fundops.terms.rules import in_force_on

REPORT, NOTICE = "supervision-report", "supervision-notice"
_STATUS: dict[Status, str] = {
    "overdue": "逾期未调整",
    "breach": "违规",
    "unchecked": "未能检查",
    "warning": "预警",
    "building": "建仓期",
    "ok": "正常",
}
_CAUSE = {"active": "主动", "passive": "被动", "": ""}
_UNITS = {"yuan": "元", "units": "股（张、份）", "days": "天", "": ""}
_BASES = {
    "net_assets": "基金资产净值",
    "total_assets": "基金资产",
    "previous_net_assets": "上一交易日基金资产净值",
    "non_cash_assets": "非现金基金资产",
    "outstanding": "该证券",
    "float_shares": "该公司可流通股票",
    "offered": "本次发行总量",
    "holding": "该证券持有总量",
    "target_net_assets": "被投资基金净资产",
    "originator_issues": "其各类资产支持证券合计规模",
    "bank_net_assets": "该银行净资产",
}
_MOST_HOLDINGS = 10


def report(portfolio: Portfolio, scan: Scan) -> Content:
    """The supervision report of one fund and day."""
    day, close = portfolio.day, portfolio.close
    limits = in_force_on(day.terms.limits, day.date)
    counts = Counter(result.status for result in scan.results)
    summary = "，".join(f"{word} {counts[status]} 项" for status, word in _STATUS.items() if status in counts)
    blocks: list[Block] = [
        Facts(
            [
                ("基金资产净值（元）", close.net_assets),
                ("基金资产总值（元）", close.total_assets),
                ("监督结果", summary),
            ]
        )
    ]
    if breaches := [result for result in scan.results if result.breached]:
        blocks.append(Heading("违规事项"))
        for result in breaches:
            blocks += _breach_blocks(portfolio, result, limits[result.limit])
    if cured := [
        result for result in scan.cured if result.limit in limits and not limits[result.limit].is_about_dealing
    ]:
        rows = [(_title(limits[result.limit]), result.subject, result.clause, result.since) for result in cured]
        blocks += [Heading("本日已调整到位"), Table(("监督事项", "对象", "条款", "起始日"), rows)]
    if unchecked := [result for result in scan.results if result.status == "unchecked"]:
        gaps = [
            (_title(limits[result.limit]), result.detail.removeprefix("incomplete, missing: ")) for result in unchecked
        ]
        blocks += [Heading("因数据不全未能检查"), Table(("监督事项", "缺少的数据"), gaps)]
    columns = ("监督事项", "条款", "对象", "实际值", "限制", "距限额", "状态")
    table = [_table_row(result, limits[result.limit]) for result in scan.results]
    marked = [number for number, result in enumerate(scan.results) if result.breached]
    blocks += [
        Heading("各项限制"),
        Table(columns, table, bold=marked, note="分对象的限制列示各违规对象，或比例最高的对象。"),
    ]
    return Content(f"{day.terms.name}投资监督日报", blocks, subtitle=chinese_date(day.date), landscape=True)


def notice(portfolio: Portfolio, news: Sequence[Event]) -> Content | None:
    """The draft notice, if a breach began, became active or passed its cure date today. Otherwise None."""
    if not (matters := [event for event in news if event.kind != "cured"]):
        return None
    terms, date = portfolio.day.terms, chinese_date(portfolio.day.date)
    blocks: list[Block] = [
        f"根据有关法律法规及基金合同、托管协议的约定，我行对{terms.name}（以下简称“本基金”）的投资运作进行监督，"
        f"发现本基金{date}存在下列事项，现提示如下。"
    ]
    for number, event in enumerate(matters, 1):
        blocks += [Heading(f"{number}. {_title(event.limit)}"), *_breach_blocks(portfolio, event.result, event.limit)]
    blocks.append(
        "请贵公司收到本函后及时核对，并以书面形式回函，说明原因及纠正期限。在限期内，我行有权随时对上述事项进行复查；"
        "未能在限期内纠正的，我行将向中国证监会报告。"
    )
    return Content(
        f"关于{terms.name}投资运作的提示函",
        [*blocks, "特此提示。"],
        addressee=terms.manager,
        signed=(f"基金托管人：{terms.custodian}", date),
        stamp="草稿，待托管人签发",
    )


def _breach_blocks(portfolio: Portfolio, result: Result, limit: Limit) -> Iterator[Block]:
    """One breach in words, and the holdings behind it."""
    parts = holdings.behind(portfolio, limit.id, result.subject)
    named = next((part.name for part in parts if part.line == result.subject and part.name), "")
    what = _title(limit).removesuffix("比例" if _base_words(limit) else "") + (
        f"（{f'{named} {result.subject}'.strip()}）" if result.subject else ""
    )
    source = (
        f"托管协议{result.clause}" if re.match("[一二三四五六七八九十]", result.clause) else result.clause or "本基金"
    )
    if limit.ban:
        fact = f"{what}不符合{source}的规定。"
    else:
        what += _base_words(limit) + ("约" if result.value == bound(result) and not limit.reaching_breaches else "")
        fact = f"{what}为{_figure(result.value, result)}，不符合{source}关于{_bound_words(result, limit)}的规定。"
    yield fact + _history_words(result) + (limit.action or _adjustment_words(result, limit))
    shown = parts[:_MOST_HOLDINGS]
    cells: dict[str, list[Cell]] = {
        "组合": [part.portfolio if limit.across else None for part in shown],
        "代码": [part.line for part in shown],
        "名称": [_BALANCES.get(part.type) or part.name for part in shown],
        "数量": [part.quantity for part in shown],
        "金额（元）": [part.value for part in shown],
        "占比": [None if part.ratio is None else Percent(part.ratio, 4) for part in shown],
        "剩余天数": [part.days for part in shown],
        "需卖出数量": [part.sell for part in shown],
    }
    if cells := {name: column for name, column in cells.items() if any(cell is not None for cell in column)}:
        note = f"共 {len(parts)} 项，列示最大的 {len(shown)} 项。" if len(parts) > len(shown) else ""
        yield Table(list(cells), list(zip(*cells.values(), strict=True)), note=note)


_BALANCES = {
    "bank": "银行活期存款", "futures_account": "期货账户", "reserve": "结算备付金及存出保证金",
    "uncovered_margin": "期货账户不足的保证金", "receivable": "应收清算款", "payable": "应付清算款",
}  # fmt: skip


def _base_words(limit: Limit) -> str:
    if limit.unit != "ratio" or (limit.figure and limit.figure != "total_assets") or not isinstance(limit.over, str):
        return ""
    return f"占{_BASES[limit.over]}的比例"


def _history_words(result: Result) -> str:
    text = f"该事项始于{chinese_date(result.since)}，属{_CAUSE[result.cause]}违规" if result.since else ""
    if result.overdue:
        return f"{text}，已超过调整期限{f'（{chinese_date(result.cure_by)}）' if result.cure_by else ''}。"
    return (
        f"{text}，应于{chinese_date(result.cure_by)}（含）前调整到位。" if result.cure_by else f"{text}，不适用调整期。"
    )


def _adjustment_words(result: Result, limit: Limit) -> str:
    if result.to_cure is None or limit.is_about_dealing:
        return ""
    return f"按当日估值，至少需{'减少' if result.above else '增加'}{result.to_cure:,f}{_UNITS[result.headroom_in]}。"


def _bound_words(result: Result, limit: Limit) -> str:
    verb = "不得达到" if limit.reaching_breaches else "不得超过" if result.above else "不得低于"
    return verb + _figure(bound(result), result)


def _table_row(result: Result, limit: Limit) -> Sequence[Cell]:
    not_applicable = result.status == "ok" and result.detail
    value: Cell = result.value
    if result.value is not None and result.unit == "ratio":
        value = Percent(result.value, 4)
    sides = [sign + _figure(edge, result) for sign, edge in (("≥", result.min), ("≤", result.max)) if edge is not None]
    bounds = "禁止" if limit.ban else "，".join(sides)
    if limit.reaching_breaches:
        bounds = bounds.replace("≥", ">").replace("≤", "<")
    room = None if limit.ban else result.headroom
    status = (
        "不适用" if not_applicable else _STATUS[result.status] + (f"（{_CAUSE[result.cause]}）" if result.cause else "")
    )
    headroom = "" if room is None else f"{room:,f} {_UNITS[result.headroom_in]}"
    return _title(limit), result.clause, result.subject, value, bounds, headroom, status


def _figure(value: Decimal | None, result: Result) -> str:
    return figure(value, result.unit, "天", "元")


def _title(limit: Limit) -> str:
    tier = limit.while_top_ten_over
    return (limit.title or limit.id) + (f"（前十名持有人超过{figure(tier, 'ratio')}）" if tier is not None else "")
