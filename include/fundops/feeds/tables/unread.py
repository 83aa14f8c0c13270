"""Judges a column that no reader took, by its heading and its cells."""

import re
from collections.abc import Collection, Iterator
from decimal import Decimal
from typing import NamedTuple

from fundops.feeds import cells
from fundops.feeds.tables import aliases
from fundops.feeds.tables.columns import columns
from fundops.feeds.tables.margins import MULTIPLE
from fundops.feeds.tables.table import Table
from fundops.messages import Message, msg
from fundops.model.rows import feeds


class Need(NamedTuple):
    """A field that the books need, and the words of a heading that may give it."""

    field: str
    words: str
    has_parts: bool = False  # it may come in several columns, which add up
    is_date: bool = False


class Doubt(NamedTuple):
    """Why a column may change a NAV, and the numbers of the rows in which it does."""

    why: Message
    rows: list[int]


_FEES = Need("fees", "费|税|佣|fee|tax|levy|duty|charge|commission|brokerage|expense|costs?$", has_parts=True)
_RATE = "利率|票息|息票|coupon|rate"
_NEEDS = {
    "trades": (
        _FEES,
        Need("fees", "(发生|清算|结算|收付|交收)金额|净额|实[收付]|net(amount|cash)"),
        Need("interest", "利息|计息|interest|accru"),
        Need("fx_rate", "汇率|汇兑|fx|exchangerate"),
        Need("settle_date", "交收|交割|结算|清算|settle|valuedate", is_date=True),
    ),
    "corporate_actions": (
        Need("bonus_per_share", "送|转增|转股|红股|股票股利|bonus|stockdiv|stk|capitali[sz]|scrip", has_parts=True),
        Need("cash_per_share", "派|红利|股息|股利|分红|现金|div|cash|payout|distribution", has_parts=True),
        Need("ratio", "配股|拆|折算|换股|合并|比例|split|ratio|rights"),
        Need("price", "配股价|认购价|(rights|issue|offer|subscription)price"),
        Need("pay_date", "派息|发放|到账|支付|缴款|pay", is_date=True),
    ),
    "prices": (
        Need("accrued", "应计利息|accru"),
        Need("income_per_10k", "万份|百份收益|per10"),
        Need("discount", "流动性折扣|折扣率|liquiditydiscount"),
    ),
    "securities": (
        Need("coupon_rate", f"^(?!.*(费|保证金|margin|management|custody|service)).*({_RATE})"),
        Need("frequency", "付息|频率|frequency"),
        Need("multiplier", "乘数|multiplier"),
        Need("redemption_price", "赎回价|兑付价|redemptionprice"),
        Need("interest_start", "起息|计息起|intereststart|valuedate|carrydate", is_date=True),
        Need("maturity", "到期|兑付|maturity|expir", is_date=True),
        Need("default_date", "违约|default", is_date=True),
        Need("lockup_end", "解禁|限售|锁定|lockup|unlock", is_date=True),
    ),
    "schedules": (Need("coupon_rate", _RATE), Need("repayment", "还本|偿还|兑付|本金|repay|principal|amorti")),
    "deals": (_FEES, Need("basis", "基准|basis|daycount")),
    "cash": (_FEES, Need("principal", "本金|principal")),
    "elections": (_FEES, Need("price", "价|净值|price|strike|nav"), Need("ratio", "比例|ratio")),
    "confirmations": (
        Need("fee_to_fund", "(归|计入|留存).*(基金|资产|财产)|tofund"),
        Need("fee_refund", "返还|refund|rebate"),
        Need("unpaid_income", "未付收益|未结转|unpaid"),
    ),
    "clearing": (_FEES,),
    "opening": (Need("interest", "利息|interest|accru"), Need("rate", _RATE)),
}  # fmt: skip
_NO_AMOUNT = re.compile("日$|日期|时间|编号|代码|号$|名称|date$|time$|code$|id$|name$")
_NO_PART = re.compile("(?<!利)率|总额|股本|税后|aftertax|^net|yield|feerate|taxrate")
_WHOLE_FEE = re.compile("fees|费用|交易费用|.*(合计|总|total).*")
_HARMLESS = re.compile(
    "名|简称|备注|摘要|说明|用途|附言|序号|编号|号$|代码|时间|日期?$|人$|员$|账户|帐户|席位|行业|板块|来源|更新|市场|交易所|开盘|今开|最高|最低|涨|跌|振幅|换手"
    "|量|成交|委托|市值|市盈|市净|均价|累计|收益率|权重|占比|因子|期限|天数|转股价|factor|reference|from$|余额|name|memo|note|remark|comment|descr|source|time|date|id$|no$|code|index|unnamed"
    "|open|high|low|vol|amount|turn|chg|change|value|yield|weight|trader|user|broker|account|market|exchange|consideration"
)
# Figures that follow from those that are read, or that are the investor's or the company's own.
_NOT_NEEDED = re.compile(
    "价|净值|成本|盈亏|面值|份额|申请|费|利息|到期|股本|总额|率|每股|price|close|nav|pnl|gross|fee|interest"
)
_CURRENCY = re.compile("(交易|结算|成交)?(币种|货币|币别)(代码|名称)?|(trade|settle(ment)?)?(currency|ccy)(code)?")
_STATUS = re.compile(
    r"\w{0,4}(状态(说明)?|进度)|(确认|处理)(结果|标志)|\w*status|state|是否(撤单|作废|有效)|(撤单|作废|冲正|红冲)标[志识记]|cancell?ed|void"
)
_UNIT = re.compile("(金额|数量|计量|货币)?单位|units?")
_STANDS = re.compile(
    "已?(全部|部分)?(成交?|确认|完成|清算|交收|结算|入账|记账|到账|复核|审核|生效|支付|执行|处理)(成功|完成|通过)?|部成|全成|部撤|成功|正常|有效"
    "|存续中?|未到期|持有|ok|done|(fully|partially)?filled|executed|confirmed|settled|success(ful)?|completed?|active|valid|posted|booked"
)
_NOT_YET = re.compile(
    "预案|预披露|提议|大会|董事会|通过|取消|不分配|未实施|[停终]止|否决|propos|plan|cancel|withdrawn|reject|pending"
)
_YES, _NO = re.compile("是|y|yes|true|1"), re.compile("否|n|no|false|0|正常")
_OF_EVENTS = ("trades", "deals", "cash", "elections", "confirmations", "corporate_actions")
_OF_VENDORS = ("prices", "securities")  # they come with dozens of other figures
_YUAN = ("", "CNY", "156", "人民币元", "元")


def doubts(
    body: Table, feed: str, fields: Collection[str] | None, codes: dict[int, str]
) -> Iterator[tuple[int, Doubt]]:
    """Yields each unread column that may change a NAV, by its place.

    `fields` are those that the table gives (None: all), and `codes` the security of each row by its number.
    """
    for place, heading in enumerate(body.header):
        if place in body.used or place in body.harmless:
            continue
        label = cells.label(heading)
        column = {number: row[place] for number, row in zip(body.numbers, body.rows, strict=True)}
        column = {number: text for number, text in column.items() if not cells.is_blank(text)}
        if rows := _changes_meaning(label, column, feed, codes):
            why = msg("unread-column.meaning", heading=heading, cell=cells.shown(column[rows[0]]))
            yield place, Doubt(why, rows)
        elif doubt := _needed(body, place, column, feed, fields):
            yield place, doubt


def is_harmless(heading: str) -> bool:
    """Whether the heading is of a kind that the books never need, or whose cells `doubts` has checked."""
    label = cells.label(heading)
    return not label or bool(
        _HARMLESS.search(label) or any(kind.fullmatch(label) for kind in (_CURRENCY, _STATUS, _UNIT))
    )


def _changes_meaning(label: str, column: dict[int, str], feed: str, codes: dict[int, str]) -> list[int]:
    if _CURRENCY.fullmatch(label):
        return [n for n, text in column.items() if _currency(text) not in _own_currency(codes.get(n, ""), feed)]
    if _UNIT.fullmatch(label):
        lots = (n for n, text in column.items() if text == "手" and not codes.get(n, "").endswith(".CFE"))
        return [
            *lots,
            *(
                n
                for n, text in column.items()
                if (MULTIPLE.search(f"单位:{text}") and text != "手") or _is_hundreds(text)
            ),
        ]
    if _STATUS.fullmatch(label) and feed == "corporate_actions":
        return [n for n, text in column.items() if _NOT_YET.search(cells.label(text))]
    if _STATUS.fullmatch(label) and feed in _OF_EVENTS:
        stands = _YES if label == "是否有效" else _NO if re.search("撤|废|冲|cancel|void", label) else _STANDS
        return [n for n, text in column.items() if not stands.fullmatch(cells.label(text))]
    return []


def _is_hundreds(text: str) -> bool:
    return cells.figure(text) in (10, 100, 1000, 10000)


def _currency(text: str) -> str:
    return aliases.CURRENCIES.get(text.upper(), text.upper())


def _own_currency(code: str, feed: str) -> Collection[str]:
    """The currencies that the row's figures are read in."""
    if code.endswith(".HK") or re.fullmatch(r"20[01]\d{3}\.SZ", code):
        return ("HKD", "344") if feed in ("prices", "trades") else ("HKD", "344", *_YUAN)
    return ("USD", "840") if re.fullmatch(r"900\d{3}\.SH", code) else _YUAN


def _needed(body: Table, place: int, column: dict[int, str], feed: str, fields: Collection[str] | None) -> Doubt | None:
    heading = body.header[place]
    label = cells.label(heading)
    needs = [need for need in _NEEDS.get(feed, ()) if re.search(need.words, label)]
    if not label and place and feed in _OF_EVENTS:  # a first column with no heading is a row number
        rows = [number for number, text in column.items() if cells.figure(text)]
        return Doubt(msg("unread-column.no-heading", place=place + 1), rows) if rows else None
    for need in needs:
        if need.is_date:
            rows = [number for number, text in column.items() if _is_date(text)]
        elif _NO_AMOUNT.search(label) or (need.has_parts and _NO_PART.search(label)):
            continue
        else:
            rows = [number for number, text in column.items() if re.search("[1-9]", text) and not _is_date(text, 8)]
        if fields is None or need.field in fields:
            rows = _beyond_whole(body, need, rows) if need.has_parts else []
        if rows:
            return Doubt(msg("unread-column", heading=heading, field=need.field), rows)
        if need.has_parts:
            break
    is_unknown = body.is_plain and not (needs or is_harmless(heading) or _NOT_NEEDED.search(label))
    if is_unknown and feed not in _OF_VENDORS and _lacks_a_figure(feed, fields):  # decimals are money or a ratio
        rows = [number for number, text in column.items() if "." in text and cells.figure(text)]
        return Doubt(msg("unread-column.figures", heading=heading), rows) if rows else None
    return None


def _lacks_a_figure(feed: str, fields: Collection[str] | None) -> bool:
    figures = (column.field for column in columns(feeds()[feed]) if column.type is Decimal)
    return fields is not None and any(field not in fields for field in figures)


def _is_date(text: str, least: int = 0) -> bool:
    try:
        return len(text) >= least and bool(cells.date(text, "dmy"))
    except ValueError:
        return False


def _beyond_whole(body: Table, need: Need, rows: list[int]) -> list[int]:
    """The rows in which the unread columns of this kind are not just the parts, or a copy, of what was read."""
    labels = [cells.label(heading) for heading in body.header]
    alike = [
        place
        for place, label in enumerate(labels)
        if next((other for other in _of_parts(need) if re.search(other.words, label)), None) == need
        and not (_NO_AMOUNT.search(label) or _NO_PART.search(label) or place in body.harmless)
    ]
    is_whole_fee = need.field == "fees" and any(_WHOLE_FEE.fullmatch(labels[place]) for place in body.used)
    wanted, beyond = set(rows), []
    for number, row in zip(body.numbers, body.rows, strict=True):
        if number in wanted:
            figures = {place: abs(cells.figure(row[place]) or Decimal(0)) for place in alike}
            read = sum(figure for place, figure in figures.items() if place in body.used)
            others = [figure for place, figure in figures.items() if place not in body.used]
            is_copy = need.field != "fees" and set(others) <= {0, read, read * 10}
            if not (is_copy or (sum(others) <= read if is_whole_fee else need.field != "fees" and sum(others) == read)):
                beyond.append(number)
    return beyond


def _of_parts(need: Need) -> tuple[Need, ...]:
    """The needs among which a heading belongs to the first that it fits: 股票股利 is no cash."""
    return (need,) if need.field == "fees" else _NEEDS["corporate_actions"][:2]
