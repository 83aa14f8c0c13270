"""An amount in words (大写), as the People's Bank's rules for settlement vouchers have it."""

import re
from decimal import Decimal

_DIGITS = "零壹贰叁肆伍陆柒捌玖"
_PLACES = ((10**8, "亿"), (10**4, "万"), (1000, "仟"), (100, "佰"), (10, "拾"))
_VARIANTS = str.maketrans("圆圓貳參叄陸萬億幣", "元元贰叁叁陆万亿币")


def in_words(amount: Decimal) -> str:
    """1409.50 is 人民币壹仟肆佰零玖元伍角."""
    if amount < 0 or amount * 100 % 1:
        raise ValueError(f"{amount} is not an amount in yuan and fen")
    yuan, fen = divmod(int(amount * 100), 100)
    jiao, fen = divmod(fen, 10)
    text = f"{_whole(yuan)}元" if yuan or not (jiao or fen) else ""
    if jiao:
        text += f"{'零' if yuan and not yuan % 10 else ''}{_DIGITS[jiao]}角"
    if fen:
        text += f"{'零' if yuan and not jiao else ''}{_DIGITS[fen]}分"
    return f"人民币{text}{'' if jiao or fen else '整'}"


def says(words: str, amount: Decimal) -> bool:
    """Whether the words state the amount. 零 and 整 are ignored: they are optional, and every digit has its unit."""

    def bare(text: str) -> str:
        return re.sub(r"人民币|[零整正\s]", "", text.translate(_VARIANTS))

    return bare(words) == bare(in_words(amount))


def _whole(number: int) -> str:
    for size, unit in _PLACES:
        if number >= size:
            head, rest = divmod(number, size)
            gap = "零" if rest < size // 10 else ""
            return _whole(head) + unit + (gap + _whole(rest) if rest else "")
    return _DIGITS[number]
