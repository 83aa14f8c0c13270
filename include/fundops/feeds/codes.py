"""Finds a security's market and kind from its code, and a date or a code in a file's name."""

import datetime as dt
import re
from contextlib import suppress

from fundops.feeds.refusal import BadCell
from fundops.messages import msg

_LISTED = (
    ("SH", "stock", "60|68"),
    ("SZ", "stock", "00|30"),
    ("SH", "B share", "900"),
    ("SZ", "B share", "20[01]"),
    ("BJ", "bond", "81|821"),
    ("BJ", "stock", "43|8[2378]|92"),
    ("SH", "fund", "5[0168]|52[06]|53|55"),
    ("SZ", "fund", "1[5-8]"),
    ("SH", "bond", "01|02|11[0138]|132"),
    ("SZ", "bond", "10|112|12[0378]|14[89]"),
    ("SH", "repo", "204"),
    ("SZ", "repo", "1318"),
)
_PATTERNS = [(market, kind, re.compile(f"(?:{start})")) for market, kind, start in _LISTED]


def listed(code: str) -> str:
    """Adds the market to a code, as a broker or a stock screen means it: 000001 is the bank, not the index."""
    if re.fullmatch("[08][0-9]{4}", code):  # a spreadsheet that drops zeros drops them all
        return f"{code}.HK"
    code = code.removesuffix(".0").zfill(6)
    for market, _, pattern in _PATTERNS:
        if re.fullmatch("[0-9]{6}", code) and pattern.match(code):
            return f"{code}.{market}"
    raise BadCell(msg("cell.market-not-told", code=repr(code[:12])))


def kind(security: str) -> str:
    """stock, B share, fund, bond or repo for the usual codes of the mainland exchanges, else ""."""
    code, _, suffix = security.rpartition(".")
    return next((kind for market, kind, pattern in _PATTERNS if market == suffix and pattern.match(code)), "")


def base_name(name: str) -> str:
    """The file's name without its folders, or the archive that it came in."""
    return re.split("[/!]", name)[-1]


def date_in(name: str) -> dt.date | None:
    """The first valid date in the file's name, or None."""
    for match in re.finditer(r"(?<![0-9])(20\d\d)[-_.年]?(\d\d)[-_.月]?(\d\d)", base_name(name)):
        with suppress(ValueError):
            return dt.date(*map(int, match.groups()))
    return None


def code_in(text: str) -> str:
    """The security code in a name or a title, with its market if given. "" unless there is exactly one."""
    pattern = r"(?:(?<![A-Z])(SH|SZ|BJ|OF)[#._]?)?(?<![0-9])([0-9]{6})(?![0-9])(?:[._](SH|SZ|BJ|OF)(?![A-Z]))?"
    codes = {f"{code}.{before or after}".rstrip(".") for before, code, after in re.findall(pattern, text.upper())}
    return codes.pop() if len(codes) == 1 else ""
