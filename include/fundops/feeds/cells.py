"""Parses a cell's text into a value.

Each parser takes a cleaned cell, and raises `BadCell` if it would have to guess.
"""

import datetime as dt
import re
import unicodedata
from collections.abc import Iterable
from decimal import Context, Decimal
from functools import lru_cache
from typing import Literal

from fundops.feeds.refusal import BadCell
from fundops.messages import msg
from fundops.terms.instruments import MARKETS

DateOrder = Literal["dmy", "mdy"]

_BLANKS = frozenset({"", "-", "--", "---", "—", "——", "–", "n/a", "na", "nan", "nat", "null", "none", "\\n", "<na>"})
_INVISIBLE = dict.fromkeys([0xAD, 0x200B, 0x200C, 0x200D, 0x200E, 0x200F, 0x202A, 0x202C, 0x202D, 0x2060, 0xFEFF])
_NARROW = {code: code - 0xFEE0 for code in range(0xFF10, 0xFF5B) if chr(code).isalnum()}
_CHINESE = re.compile("[\u3400-\u9fff]")
_ID_NUMBER = re.compile(r"[0-9]{15,}[Xx]?")
_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,15}(\.[0-9]{1,8})?")
_NUMBER = re.compile(r"[-+]?(?=\.?[0-9])([0-9]*|[1-9][0-9]{0,2}([, '’][0-9]{3})+)(\.[0-9]*)?([eE][-+]?[0-9]{1,2})?")
_YUAN = re.compile(r"^([-+]?)\s*(?:¥|RMB|CNY)\s*|\s*(?:元|RMB|CNY)$")
_ROUNDED = re.compile(r"[0-9](\.[0-9]+)?[eE]\+[0-9]+")
_TIME = re.compile(r"[ T]+(?:[上下]午)?\s*(\d{1,2}):\d\d(?::\d\d(?:\.\d+)?)?\s*(?:[AP]M)?\s*(Z|[-+]\d\d:?\d\d)?$", re.I)
_WEEKDAY = re.compile(r"^[A-Z][a-z]+day,\s*|[,，\s]*[(（]?(星期|周)[一二三四五六日天][)）]?$")  # in a long date
_JOINED_TIME = re.compile(
    r"(?<=^\d{8})[ T]?([01]\d|2[0-3])[0-5]\d[0-5]\d$|(?<=[日号])\s*([上下]午)?\d\d?[时点][\d分秒]*$"
)
_PLAIN_UNIT = "(?:单位)?(?:元|股|份|张|人民币元?|元/[股份张]|cny|rmb|yuan)"
_UNIT_SUFFIX = re.compile(rf"(?<=.)(?:\({_PLAIN_UNIT}\)|/{_PLAIN_UNIT})$")
_PERCENT_SUFFIX = re.compile(r"(?<=[^(])/?%$|\((?:单位%|百分比)\)$")
_BRACKETS = str.maketrans("[]【】", "()()")
_YEAR_FIRST = re.compile(r"(\d{4})\s*[-/.年]\s*(\d{1,2})\s*[-/.月]\s*(\d{1,2})\s*[日号]?|(\d{4})(\d\d)(\d\d)(?:\.0+)?")
_YEAR_LAST = re.compile(r"(\d{1,2})[-/.](\d{1,2})[-/.](\d{4})")
_NAMED_MONTH = ("%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b %y", "%Y %b %d")
_PERIOD_ENDS = {
    "年报|年度": (12, 31),
    "中报|中期|半年[报度]": (6, 30),
    "第?一季[报度]": (3, 31),
    "第?三季[报度]": (9, 30),
}
_SPREADSHEET_EPOCH = dt.date(1899, 12, 30)
_TRUTH = dict.fromkeys(("true", "yes", "y", "t", "1", "1.0", "是"), True) | dict.fromkeys(
    ("false", "no", "n", "f", "0", "0.0", "否"), False
)
_OTHER_NAMES = {
    "SH": "SS SSE XSHG SHSE SHANGHAI 上海 沪 沪市 沪A 沪市A股 上A 沪B 上海A股 上海B股 上交所 上海证券交易所",
    "SZ": "SZSE XSHE SHENZHEN 深圳 深 深市 深A 深B 深圳B股 深市A股 深圳A股 深交所 深圳证券交易所",
    "BJ": "BSE BJSE BEIJING 北京 京A 京市 北A 北京A股 北交所 北京证券交易所",
    "HK": "HKEX XHKG 香港 港股 港股通 沪港通 深港通 沪HK 深HK 沪港 深港 港股通(沪) 港股通(深) 港交所 联交所",
    "IB": "CIB INTERBANK 银行间 银行间市场 银行间债券市场",
    "OF": "场外",
    "CFE": "CFX CFFEX CCFX 中金所",
}
MARKET_NAMES = {name: market for market in MARKETS for name in (market, *_OTHER_NAMES.get(market, "").split())}
_DIGITS = {"SH": 6, "SZ": 6, "BJ": 6, "OF": 6, "HK": 5}
_SUFFIXED = re.compile(r"([0-9A-Z][-0-9A-Z]*)\s*[. ]\s*([A-Z]+)")
_PREFIXED = re.compile(r"(SH|SZ|BJ|HK|OF|SHSE|SZSE)[.#:]?([0-9]{5,6})")


def clean(text: str) -> str:
    """Removes padding, invisible characters, full-width forms, and the `="..."` or `'` that protects leading zeros."""
    if not text.isascii():
        text = text.translate(_INVISIBLE)
        # A Chinese name keeps its own punctuation, since the terms spell it so.
        text = text.translate(_NARROW) if _CHINESE.search(text) else unicodedata.normalize("NFKC", text)
    text = text.strip()
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1].strip()
    return text[1:] if text.startswith("'") and not text.endswith("'") else text


@lru_cache(maxsize=4096)
def label(text: str) -> str:
    """Normalises a heading or keyword, so that `Trade ID` equals `trade_id`, and 收盘价 equals 收盘价（元）."""
    text = re.sub(r"[\s_\-.:*]", "", unicodedata.normalize("NFKC", text).casefold()).translate(_BRACKETS)
    return _PERCENT_SUFFIX.sub("(%)", _UNIT_SUFFIX.sub("", text.replace("(不复权)", "")))


def is_blank(text: str) -> bool:
    return len(text) < 5 and text.lower() in _BLANKS


def shown(text: str) -> str:
    """A cell quoted for a message, with anything like an investor's ID number masked."""
    text = _ID_NUMBER.sub("***", text)
    return repr(text if len(text) <= 40 else f"{text[:40]}...")


def number(text: str) -> Decimal:
    """Parses a number.

    Accepts thousands separators, a currency sign, and brackets or a trailing minus for a negative.
    """
    if _PLAIN_NUMBER.fullmatch(text):
        return Decimal(text)
    bare = unicodedata.normalize("NFKC", text)
    bare = f"-{bare[1:-1].strip()}" if bare.startswith("(") and bare.endswith(")") else bare
    bare = _YUAN.sub(lambda match: match[1] or "", bare.replace("−", "-"))
    if bare.endswith("-"):
        bare = f"-{bare[:-1]}"
    if not _NUMBER.fullmatch(bare):
        raise BadCell(msg("cell.not-a-number", cell=shown(text)))
    value = Decimal(re.sub("[, '’]", "", bare))
    decimals = -int(value.as_tuple().exponent)
    if decimals < 0:
        raise BadCell(msg("cell.scientific-notation", cell=shown(text)))
    if value.adjusted() >= 15 or decimals > 40:
        raise BadCell(msg("cell.out-of-range", cell=shown(text)))
    if len(value.as_tuple().digits) > 15 and decimals > 2:  # a binary float's noise: 0.0052510000000000005
        return Decimal(f"{Context(prec=15).normalize(value):f}")
    return value


def figure(text: str) -> Decimal | None:
    """The cell as a number or a percentage, or None if it is neither."""
    try:
        return fraction(text)
    except BadCell:
        return None


def total(texts: Iterable[str], scale: Decimal | int) -> str:
    """The sum of the cells times `scale`, as text. A cell that is not a number is returned, to be reported later."""
    figures = []
    for text in (text for text in texts if not is_blank(text)):
        try:
            figures.append(number(text))
        except BadCell:
            return text
    return f"{sum(figures, Decimal(0)) * scale:f}" if figures else ""


def fraction(text: str) -> Decimal:
    """Parses a rate, which may be written as a percentage."""
    return number(text[:-1].strip()).scaleb(-2) if text.endswith("%") else number(text)


def is_percent(number_format: str) -> bool:
    """Whether a cell's format multiplies by 100. A percent sign in quotes, or after a backslash, is only printed."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format)


def percent(fraction: float) -> str:
    """The cell that shows that fraction as a percentage."""
    return f"{Decimal(f'{fraction:.15g}').scaleb(2):f}%"


def integer(text: str) -> int:
    value = number(text)
    if value != int(value):
        raise BadCell(msg("cell.not-whole", cell=shown(text)))
    return int(value)


def boolean(text: str) -> bool:
    if text.lower() not in _TRUTH:
        raise BadCell(msg("cell.not-true-or-false", cell=shown(text)))
    return _TRUTH[text.lower()]


def identifier(text: str) -> str:
    """Returns the text of an id unchanged. Raises `BadCell` if a spreadsheet has rounded it or it is damaged."""
    if _ROUNDED.fullmatch(text):
        raise BadCell(msg("cell.rounded-id", cell=shown(text)))
    if "\ufffd" in text or not text.isprintable():
        raise BadCell(msg("cell.damaged-character", cell=shown(text)))
    return text


def date(text: str, order: DateOrder | None = None) -> dt.date:
    """Parses a date. An ambiguous one such as 03/04/2025 needs `order`, and is refused without it."""
    day = _WEEKDAY.sub("", _JOINED_TIME.sub("", _without_time(text)))
    try:
        value = _date(day, order)
    except BadCell:
        raise
    except ValueError:
        value = None
    if value is None or not 1900 < value.year < 2200:
        raise BadCell(msg("cell.not-a-date", cell=shown(text)))
    return value


def period(text: str) -> dt.date:
    """Parses the end of a reporting period (报告期), which may be written as 2024年报 or 2025中期."""
    for words, (month, day) in _PERIOD_ENDS.items():
        if match := re.fullmatch(rf"(20\d\d)\s*年?\s*(?:{words})(?:分[红配])?", text):
            return dt.date(int(match[1]), month, day)
    return date(text)


def date_order(texts: set[str]) -> DateOrder | None:
    """Whether a file's dates put the day or the month first, if any of them shows it."""
    matches = [match for text in texts if (match := _YEAR_LAST.match(text))]
    day_first, month_first = (any(int(match[place]) > 12 for match in matches) for place in (1, 2))
    return None if day_first == month_first else "dmy" if day_first else "mdy"


def _without_time(text: str) -> str:
    time = _TIME.search(text)
    if time and time[2] and not time[2].startswith("+08") and int(time[1]) >= 16:
        raise BadCell(msg("cell.other-time-zone", cell=shown(text)))
    return text[: time.start()] if time else text


def _date(text: str, order: DateOrder | None) -> dt.date | None:
    if match := _YEAR_FIRST.fullmatch(text):
        return dt.date(*(int(part) for part in match.groups() if part))
    if match := _YEAR_LAST.fullmatch(text):
        first, second, year = map(int, match.groups())
        order = order or date_order({text})
        if order is None and first != second:
            raise BadCell(msg("cell.day-or-month", cell=shown(text)))
        return dt.date(year, second, first) if order == "dmy" else dt.date(year, first, second)
    if re.fullmatch(r"[3-6][0-9]{4}(\.[0-9]+)?", text):  # a date cell that lost its format
        return _SPREADSHEET_EPOCH + dt.timedelta(days=int(text[:5]))
    words = " ".join(re.split(r"[-/,.\s]+", text))
    for pattern in _NAMED_MONTH:
        try:
            return dt.datetime.strptime(words, pattern).date()
        except ValueError:
            continue
    return None


def market(text: str) -> str:
    """The market's code, such as SH, from any of its names."""
    if (name := unicodedata.normalize("NFKC", text).upper()) not in MARKET_NAMES:
        raise BadCell(msg("cell.not-a-market", cell=shown(text), markets=sorted(MARKETS)))
    return MARKET_NAMES[name]


def security(text: str, default_market: str = "") -> str:
    """Parses any vendor's spelling of a security into `CODE.MARKET`, and restores its leading zeros."""
    upper = text.upper()
    if match := _PREFIXED.fullmatch(upper):
        code, market_code = match[2], MARKET_NAMES[match[1]]
    elif match := _SUFFIXED.fullmatch(upper):
        code, market_code = match[1], market(match[2])
    elif not re.fullmatch(r"[0-9A-Z][-0-9A-Z]*", code := upper.removesuffix(".0")):
        raise BadCell(msg("cell.not-a-security", cell=shown(text)))
    elif not (market_code := default_market):
        raise BadCell(msg("cell.no-market", cell=shown(text)))
    if market_code == "IB" and code.isdigit():
        return f"{code.zfill(6)}.IB"
    return f"{code.zfill(_DIGITS.get(market_code, 0)) if code.isdigit() else code}.{market_code}"
