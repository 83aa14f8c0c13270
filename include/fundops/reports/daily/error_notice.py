"""Drafts of what the agreement demands after a NAV error. They give the figures, and leave the cause to a person."""

from collections.abc import Sequence
from decimal import Decimal
from typing import cast

from fundops.documents.content import Block, Cell, Content, Heading, Narrative, Percent, Table, chinese_date, shown
from fundops.documents.csv import to_csv
from fundops.documents.document import Document, named
from fundops.documents.html import to_html
from fundops.model.corrections import Correction
from fundops.model.custodian_close import GRADES
from fundops.reports.daily.navs import class_code, class_name
from fundops.terms.model import Terms

KINDS = ("error-notice", "error-filing", "error-announcement", "error-compensation")

_DUTY = {
    "error": "未达到0.25%，基金管理人应当予以纠正并通报基金托管人",
    "report": "已达到0.25%，基金管理人应当通报基金托管人并报中国证监会备案",
    "announce": "已达到0.5%，基金管理人应当通报基金托管人、报中国证监会备案并公告",
}
_GRADE_NAMES = {"tail": "尾差", "error": "估值错误", "report": "应备案", "announce": "应备案并公告"}
_DEALS = {
    "subscribe": "申购", "redeem": "赎回", "switch_in": "转换转入", "switch_out": "转换转出", "reinvest": "红利再投资",
    "class_in": "类别转入", "class_out": "类别转出",
}  # fmt: skip
_TO = {"fund": "基金财产", "investors": "投资者"}
_BORNE = {
    "by_fault": "损失由过错方按其过错承担。",
    "equally": "基金管理人估值出错而基金托管人复核时未发现的，双方各承担损失的50%。",
}
_MOST_LISTED = 100
_STAMP = "草稿　审核用印后发出"


def notices(terms: Terms, corrections: Sequence[Correction]) -> list[Document]:
    """The drafts for one fund and day. The worst class decides who is told; a `tail` needs no notice."""
    worst = max(corrections, key=lambda correction: (GRADES.index(correction.severity), correction.error))
    if worst.severity == "tail":
        return []
    letters = [("error-notice", "估值错误通报", _letter(terms, corrections, worst, terms.custodian, "通报"))]
    if worst.severity != "error":
        filing = _letter(terms, corrections, worst, "中国证券监督管理委员会", "备案报告")
        letters.append(("error-filing", "估值错误备案报告", filing))
    if worst.severity == "announce":
        letters.append(("error-announcement", "净值更正公告", _announcement(terms, corrections, worst)))
    files = [(kind, title, "html", to_html(content)) for kind, title, content in letters]
    if (owed := _owed(corrections)).rows:
        files.append(("error-compensation", "差错赔付明细", "csv", to_csv(owed.columns, owed.rows)))
    return [named(terms.id, worst.date, *file, worst.version) for file in files]


def _letter(terms: Terms, corrections: Sequence[Correction], worst: Correction, to: str, kind: str) -> Content:
    errors = terms.reports.errors
    basis = f"本基金托管协议{errors.clause}" if errors.clause and not errors.assumed else "基金合同和托管协议"
    to_investors = sum((correction.owed_to_investors for correction in corrections), Decimal("0.00"))
    to_fund = sum((correction.owed_to_fund for correction in corrections), Decimal("0.00"))
    blocks: list[Block] = [
        f"{_what_happened(terms, worst)}依照{basis}的约定，偏差{_DUTY[worst.severity]}。",
        Heading("一、更正情况"),
        _figures(terms, corrections, graded=True),
        Heading("二、错误原因"),
        *(f"更正时记录的原因：{reason}" for reason in dict.fromkeys(correction.reason for correction in corrections)),
        Narrative("错误的起因、发现经过和责任方"),
        Heading("三、应赔付金额"),
        f"已确认交易的份额和金额不作调整。应赔付投资者{shown(to_investors)}元，应赔付基金财产{shown(to_fund)}元。"
        f"{_BORNE[errors.borne]}",
        _shortened(_owed(corrections)),
        Heading("四、整改措施"),
        Narrative("赔付安排，以及防止损失扩大和再次发生的措施"),
        f"特此{kind.removeprefix('备案')}。",
    ]
    title = f"关于{terms.name}估值错误的{kind}"
    return Content(title, blocks, addressee=to, signed=[terms.manager, "年　　月　　日"], stamp=_STAMP)


def _shortened(owed: Table) -> Table:
    """A letter lists the largest amounts. The CSV file beside it has them all."""
    if len(owed.rows) <= _MOST_LISTED:
        return owed
    largest = sorted(owed.rows, key=lambda row: cast(Decimal, row[-1]), reverse=True)[:_MOST_LISTED]
    note = f"共{len(owed.rows):,}笔，此处列出金额最大的{_MOST_LISTED}笔，其余见《差错赔付明细》。{owed.note}"
    return Table(owed.columns, largest, note=note)


def _announcement(terms: Terms, corrections: Sequence[Correction], worst: Correction) -> Content:
    """The public notice. It lists no confirmations."""
    blocks: list[Block] = [
        f"{_what_happened(terms, worst)}经与基金托管人{terms.custodian}核对，现更正如下。",
        _figures(terms, corrections, graded=False),
        Narrative("错误原因、受影响投资者的赔付办法和咨询方式"),
        "因本次错误给投资者或基金财产造成的损失，将依照基金合同的约定赔付。由此带来的不便，本公司深表歉意。",
        "特此公告。",
    ]
    return Content(f"关于{terms.name}净值更正的公告", blocks, signed=[terms.manager, "年　　月　　日"], stamp=_STAMP)


def _what_happened(terms: Terms, worst: Correction) -> str:
    figure = "基金资产净值" if terms.valuation.daily_income else "基金份额净值"
    return (
        f"本公司管理的{terms.name}（下称“本基金”）已披露的{chinese_date(worst.date)}估值结果有误，现已更正。"
        f"偏差最大为正确{figure}的{shown(Percent(worst.error, 4))}。"
    )


def _figures(terms: Terms, corrections: Sequence[Correction], *, graded: bool) -> Table:
    money = terms.valuation.daily_income
    rows: list[list[Cell]] = [
        [
            class_code(terms, correction.share_class),
            class_name(terms, correction.share_class),
            correction.published_net_assets if money else correction.published_nav,
            correction.corrected_net_assets if money else correction.corrected_nav,
            Percent(correction.error, 4),
            *[_GRADE_NAMES[correction.severity]] * graded,
        ]
        for correction in corrections
    ]
    figure = "资产净值（元）" if money else "份额净值（元）"
    return Table(["基金代码", "基金名称", f"更正前\n{figure}", f"更正后\n{figure}", "偏差", *["等级"] * graded], rows)


def _owed(corrections: Sequence[Correction]) -> Table:
    rows: list[list[Cell]] = [
        [
            owed.serial,
            correction.share_class,
            _DEALS.get(owed.type, owed.type),
            owed.shares,
            owed.dealt_at,
            correction.corrected_nav,
            _TO[owed.to],
            owed.amount,
        ]
        for correction in corrections
        for owed in correction.owed
    ]
    return Table(
        ["确认流水号", "类别", "业务", "份额", "成交净值", "正确净值", "赔付对象", "金额（元）"],
        rows,
        note="金额＝份额×成交净值与正确净值之差。此后仍按原净值确认的交易，在收到确认时补入。",
        empty="尚无按错误净值确认的交易。",
    )
