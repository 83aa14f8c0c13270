"""What a file's name says: that it is no input, or which feed it may be when its content cannot be read."""

import re
from collections.abc import Iterable, Sequence

from fundops.feeds import cells, codes
from fundops.feeds.reading import Reading
from fundops.messages import msg
from fundops.model.findings import finding
from fundops.model.rows import feeds

_NAME_PATTERNS = {
    "prices": r"mktdt0[04]|cashsecurityclosemd|\d*bond_valuation|zzgz|OFD_.*_07\.",
    "trades": r"(sz)?(hk_)?s?jsmx|gh[0-9a-z]{0,5}\.dbf|zqgh|sjsjg|\d*trddata|bjsmx"
    r"|.*(交割单|成交|交易(明细|记录|流水)|交易结算单)",
    "holdings": r"(hk_)?zqye|(szhk_)?sjsdz|bjsdz|\d*holddata",
    "confirmations": r"OFD_.*_0[46]\.|OFI_|(ALLOT|REDEEM|BONUS|SWITCH(IN|OUT)?)_?20\d{6}"
    r"|.*(申赎|申购赎回|确认(数据|明细))",
    "register": r"OFD_.*_05\.",
    "fx": r"ccpr|.*汇率",
    "corporate_actions": r".*(分红|派息|送转|除权|公司行为|dividend)",
    "futures_account": r"\d*cusfund",
    "statement": r".*估值表",
}
# Headings that, together, show that a table which no reader knows is one of these feeds.
_HEADINGS = {
    "corporate_actions": ("除权|除息|登记日|exdate", "派|红利|股息|分红|送|转增|div|bonus"),
    "trades": ("代码|证券|code|symbol", "买卖|方向|side|direction", "数量|股数|qty|quantity", "价|price"),
    "confirmations": ("申购|赎回|业务", "确认份额", "确认金额"),
    "deals": ("本金|principal", "利率|rate", "到期|maturity"),
}
_NO_INPUT = re.compile(r"~.*|.*~|thumbs\.db|desktop\.ini|.*\.(swp|orig|old|backup|wbk|xlk)|.*\.bak\d*(\..*)?", re.I)
_FLAG_OF_ANY_SIZE = re.compile(r".*\.(ok|flg|flag|done|md5|sha256)", re.I)
_NO_INPUT_FOLDER = re.compile(r"\..*|__MACOSX|\$RECYCLE\.BIN|@eaDir|#recycle|bak|backups?|备份", re.I)
_FLAG = re.compile(
    r"[^.]*|_?(ok|success|done|ready|finish(ed)?|end|complete(d)?)\.\w+|.*\.(chk|rdy|ready|fin|end|sem|trg|success|complete)",
    re.I,
)
IN_TRANSIT = re.compile(
    r"\.(part|partial|filepart|crdownload|download|downloading|uploading|writing|tmp|temp|!ut)$", re.I
)
DOCUMENT = re.compile(r"\.(docx?|pptx?|wps|odt|ofd|msg|eml|pdf|png|jpe?g|gif|tiff?|rtf)$", re.I)


def is_no_input(path: str, size: int | None = None) -> bool:
    """Whether the file is hidden, a backup, left by an editor, or the flag of a finished transfer."""
    *folders, base = re.split("[/!]", path)
    if base.startswith(".") or _NO_INPUT.fullmatch(base) or any(map(_NO_INPUT_FOLDER.fullmatch, folders)):
        return True
    return is_flag(base, size)


def is_flag(base: str, size: int | None) -> bool:
    """Whether a file of that name only says that a transfer has finished."""
    if _FLAG_OF_ANY_SIZE.fullmatch(base):
        return True
    if size != 0 or not _FLAG.fullmatch(base):
        return False
    return "." in base or not feed_of(base)  # a registrar's totals have no extension, and are empty on a quiet day


def plain_feed(name: str) -> str:
    """The feed that the name, or the sheet's, starts with."""
    stem = cells.label(codes.base_name(name))
    return max((feed for feed in feeds() if stem.startswith(cells.label(feed))), key=len, default="")


def feed_of(name: str) -> str:
    """The feed that the file's name suggests, or ""."""
    base = codes.base_name(name)
    return next((feed for feed, usual in _NAME_PATTERNS.items() if re.match(usual, base, re.I)), "") or plain_feed(name)


def feed_by_headings(headers: Iterable[Sequence[str]]) -> str:
    """The feed that one of these rows of labels suggests, or ""."""
    for labels in headers:
        for feed, signs in _HEADINGS.items():
            found = [{label for label in labels if len(label) < 20 and re.search(sign, label)} for sign in signs]
            if all(found) and len(set().union(*found)) >= len(signs):
                return feed
    return ""


def unknown(name: str, by_headings: str = "") -> Reading:
    """The result for a file that no reader recognises.

    A hold if it is named or headed like a feed, since a fund may need it; otherwise an alert. A document is no feed.
    """
    named = "" if DOCUMENT.search(name) else feed_of(name)
    if named:
        message = msg("unknown-file.named", feed=named)
    else:
        message = msg("unknown-file.headed", feed=by_headings) if by_headings else msg("unknown-file")
    feed, remedy = named or by_headings, msg("remedy.unknown-file")
    return Reading(
        "not recognised",
        findings=[finding("hold" if feed else "alert", message, remedy=remedy, feed=feed, file=name)],
    )
