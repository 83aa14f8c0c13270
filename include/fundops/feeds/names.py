"""Guesses a feed from a file's name. Used when the content cannot be read, to decide which funds to hold."""

import re

from fundops.feeds import cells, codes
from fundops.feeds.reading import Reading
from fundops.messages import msg
from fundops.model.findings import finding
from fundops.model.rows import feeds

_NAME_PATTERNS = {
    "prices": r"mktdt0[04]|cashsecurityclosemd|\d*bond_valuation|zzgz|OFD_.*_07\.",
    "trades": r"(sz)?(hk_)?s?jsmx|gh[0-9a-z]{0,5}\.dbf|zqgh|sjsjg|\d*trddata|.*交割单",
    "holdings": r"(hk_)?zqye|sjsdz|\d*holddata",
    "confirmations": r"OFD_.*_0[46]\.|OFI_|(ALLOT|REDEEM|BONUS|SWITCH(IN|OUT)?)_?20\d{6}",
    "register": r"OFD_.*_05\.",
    "fx": r"ccpr|.*汇率",
    "corporate_actions": r".*(分红|dividend)",
    "futures_account": r"\d*cusfund",
    "statement": r".*估值表",
}


def plain_feed(name: str) -> str:
    """The feed that the name, or the sheet's, starts with."""
    stem = cells.label(codes.base_name(name))
    return max((feed for feed in feeds() if stem.startswith(cells.label(feed))), key=len, default="")


def feed_of(name: str) -> str:
    """The feed that the file's name suggests, or ""."""
    base = codes.base_name(name)
    return next((feed for feed, usual in _NAME_PATTERNS.items() if re.match(usual, base, re.I)), "") or plain_feed(name)


def unknown(name: str) -> Reading:
    """The result for a file that no reader recognises.

    A hold if it is named like a feed, since a fund may need it; otherwise an alert.
    """
    feed = feed_of(name)
    message = msg("unknown-file.named", feed=feed) if feed else msg("unknown-file")
    remedy = msg("remedy.unknown-file")
    return Reading(
        "not recognised",
        findings=[finding("hold" if feed else "alert", message, remedy=remedy, feed=feed, file=name)],
    )
