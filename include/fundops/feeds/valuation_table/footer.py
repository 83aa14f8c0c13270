"""The rows below the accounts: totals, and each class's shares, net assets and NAV."""

import datetime as dt
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal

from fundops.feeds.valuation_table.sheet import Labelled, TableError
from fundops.messages import Message, msg
from fundops.terms.model import Terms

_PREFIX = "(?:今日|当日|本日|期末|基金|产品|计划|资产|管理|集合|理财|信托|组合|委托|份额)*"
_LABELS = {
    "cumulative_nav": "(?:单位)?累计(?:单位|份额)?净值",
    "nav": "单位(?:资产)?净值|份额净值|每份(?:基金)?(?:份额)?净值",
    "net_assets": "(?:[资财]产净值|净资产)(?:合计)?",
    "assets": "资产类?(?:合计|总计|总值)",
    "liabilities": "负债类?(?:合计|总计)",
    "paid_in": "实收(?:资本|基金|信托)金额",
    "shares": r"实收(?:资本|基金|信托)(?:份额|数量|合计)?|总份额|份额总[额数]|基金份额(?![\u3400-\u9fff])",
    "realised": "已实现未分配利润",
    "undistributed": "未分配利润",
    "swing": r"摆动(?:定价)?因子(?:\(%\))?",
    "distributable": "可供?分配(?:利润|收益)",
}
_CLASS_FIRST = r"(?:其中:?)?(?P<first>.*[A-Z][类级]?(?:份额)?(?:\(\w{6}\))?[:_-]?)??"
# What follows the label names a class. Anything else, such as 增长率 or 占比, makes it another figure.
_CLASS_NAME = r"(?!.*(?:[长益动]率|占比|比例|涨跌|变动))[^:]+[A-Z][类级]?:?"
_CLASS_AFTER = rf"(?P<after>(?:其中|[:(\[_-]|[A-Z0-9]).*|{_CLASS_NAME})?"
_PATTERNS = {key: re.compile(f"{_CLASS_FIRST}{_PREFIX}(?:{label}){_CLASS_AFTER}") for key, label in _LABELS.items()}
_CLASS_ALONE = re.compile(r"(?:其中:?([A-Z])[类级](?:基金)?(?:份额)?|([A-Z])[类级](?:基金)?):?")
_DECORATION = re.compile(r"\((?:元|份|份额|数量|市值|人民币元?|元/份)\)|[【】]|^[-—_*]+|^[一二三四五六七八九十\d]+、")
_LETTER = (
    r"([A-Z])[类级]",
    r"(?<![A-Z])([A-Z])(?:份额)?[\W_]*$",
    r"^\W*[A-Z0-9]{5}([A-Z])",
    r"[\u3400-\u9fff)]([A-Z])(?:人民币|[(\[_-])",
)
_MOST_SWING = Decimal("0.03")  # swing pricing (摆动定价) moves a NAV off net assets ÷ shares

Figures = dict[str, Labelled]


@dataclass(frozen=True)
class ClassFigures:
    share_class: str
    shares: Decimal
    net_assets: Decimal
    nav: Decimal
    row: int
    cumulative_nav: Decimal | None
    undistributed: Decimal | None
    realised: Decimal | None


def figures(rows: Sequence[Labelled]) -> dict[str, Figures]:
    """The known rows, by the text that names their class ("" for the whole fund) and then by figure."""
    by_tag: dict[str, Figures] = {"": {}}
    heading = ""
    for row in rows:
        label = _DECORATION.sub("", row.label)
        if alone := _CLASS_ALONE.fullmatch(label):  # 其中:A类 is a part of the figure above it
            label = f"{heading}:{alone[1] or alone[2]}类"
        else:
            heading = label
        for key, pattern in _PATTERNS.items():
            if ("%" not in label or key == "swing") and (match := pattern.fullmatch(label)):
                tag = match["first"] or (match["after"] or "").removeprefix("其中").strip(":_-")
                by_tag.setdefault(tag, {}).setdefault(key, row)
                break
    return by_tag


def relabel(label: str) -> Message:
    """The remedy for a figure whose label is not found."""
    return msg("remedy.relabel", label=label)


def amount(row: Labelled) -> Decimal:
    """The row's figure, or zero."""
    return row.number("value", "name") or Decimal(0)


def classes(by_tag: Mapping[str, Figures], terms: Terms | None, date: dt.date = dt.date.max) -> list[ClassFigures]:
    """The figures of each class with shares. A table without classes is the fund's only class, or else class A."""
    in_terms = terms.classes if terms else {}
    letters = {share_class.code: letter for letter, share_class in in_terms.items()} | (
        terms.table.classes if terms else {}
    )
    only = next(iter(in_terms)) if len(in_terms) == 1 else letters.get("A", "A")
    decimals = terms.valuation.decimals_on(date) if terms else 3
    may_swing = "swing" in by_tag[""] or bool(terms and "swing_pricing" in terms.tools)
    by_letter: dict[str, Figures] = {}
    for tag, rows in by_tag.items():
        signs = ("shares", "paid_in", "net_assets") if _letter(tag, letters) else ("shares", "paid_in")
        if tag and any(_figure(rows, key) for key in signs):
            # A fund's first class often has no letter. Were it another, two classes would now read as the same.
            merged = by_letter.setdefault(_letter(tag, letters) or letters.get("A", "A"), {})
            if repeated := merged.keys() & rows.keys():
                raise TableError(msg("valuation-table.unknown-class", label=tag), rows[min(repeated)].row)
            merged.update(rows)
    for tag, rows in by_tag.items():  # some tables spell a class one way for its shares and another for its NAV
        if tag and (letter := _letter(tag, letters)) in by_letter:
            by_letter[letter] = rows | by_letter[letter]
    if not by_letter:
        _require_one_class(by_tag, letters)
    whole = by_tag[""]
    result = [_class(letter, rows, decimals, may_swing) for letter, rows in (by_letter or {only: whole}).items()]
    for key, total in (
        ("net_assets", sum(stated_class.net_assets for stated_class in result)),
        ("shares", sum(stated_class.shares for stated_class in result)),
    ):
        if (stated := _figure(whole, key)) and stated != total:
            message = msg(
                "valuation-table.classes-shares" if key == "shares" else "valuation-table.classes-net-assets",
                total=total,
                stated=stated,
            )
            raise TableError(message, whole[key].row)
    return result


def _require_one_class(by_tag: Mapping[str, Figures], letters: Mapping[str, str]) -> None:
    lettered = ((_letter(tag, letters), rows) for tag, rows in by_tag.items())
    priced = {letter: rows["nav"].row for letter, rows in lettered if letter and _figure(rows, "nav")}
    if len(priced) > 1:
        message = msg("valuation-table.navs-alone", classes=priced)
        raise TableError(message, min(priced.values()))


def _letter(tag: str, letters: Mapping[str, str]) -> str:
    if known := [code for code in letters if len(code) > 1 and code in tag]:
        return letters[max(known, key=len)]
    letter = next((match[1] for pattern in _LETTER if (match := re.search(pattern, tag))), "")
    return letters.get(letter, letter) if letter else ""


def _figure(rows: Figures, key: str) -> Decimal | None:
    if key not in rows:
        return None
    columns = {
        "shares": ("quantity", "name", "value"),
        "paid_in": ("quantity", "value"),
        "net_assets": ("value", "name"),
    }
    return rows[key].number(*columns.get(key, ("name", "value")))


def _class(letter: str, rows: Figures, decimals: int, may_swing: bool) -> ClassFigures:
    shares = _figure(rows, "shares") or _figure(rows, "paid_in")
    net_assets, nav = _figure(rows, "net_assets"), _figure(rows, "nav")
    if not nav and shares == net_assets:  # a money fund prints its income instead
        nav = Decimal(1)
    row = (rows.get("nav") or next(iter(rows.values()))).row
    if not (shares and net_assets and nav):
        missing = "实收资本" if not shares else "资产净值" if not net_assets else "单位净值"
        raise TableError(
            msg("valuation-table.class-lacks", share_class=letter, label=missing), row, remedy=relabel(missing)
        )
    # A cell drops trailing zeros, contracts give three or four decimals, and a few cut where most round.
    printed = -int(nav.as_tuple().exponent)
    exact = net_assets / shares
    units = [Decimal(1).scaleb(-places) for places in (max(printed, 4), max(printed, decimals))]
    swung = may_swing and abs(nav / exact - 1) <= _MOST_SWING
    if not swung and not any(exact.quantize(unit, way) == nav for unit in units for way in (ROUND_HALF_UP, ROUND_DOWN)):
        raise TableError(msg("valuation-table.class-nav", share_class=letter, nav=nav, computed=exact), row)
    realised, distributable = _figure(rows, "realised"), _figure(rows, "distributable")
    return ClassFigures(
        letter,
        shares,
        net_assets,
        nav.quantize(units[0]),
        row,
        _figure(rows, "cumulative_nav"),
        _figure(rows, "undistributed"),
        # Distributable profit is the lower of the whole and its realised part, so this never overstates it.
        distributable if realised is None else realised,
    )
