"""The feed that a file's name suggests. It only matters when the content cannot be read: then it says whom to hold."""

import re

from fundops.feeds import cells, codes
from fundops.feeds.reading import Reading
from fundops.messages import msg
from fundops.model.findings import finding
from fundops.model.rows import feeds

_USUAL = {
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
    base = codes.base_name(name)
    return next((feed for feed, usual in _USUAL.items() if re.match(usual, base, re.I)), "") or plain_feed(name)


def unknown(name: str) -> Reading:
    """Named as a feed, it may carry what a fund needs, and holds. Otherwise people are told."""
    feed = feed_of(name)
    message = msg("unknown-file.named", feed=feed) if feed else msg("unknown-file")
    remedy = msg("remedy.unknown-file")
    return Reading(
        "not recognised",
        findings=[finding("hold" if feed else "alert", message, remedy=remedy, feed=feed, file=name)],
    )
