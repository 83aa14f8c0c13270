"""Whether two names are one manager or custodian."""

import re
import unicodedata
from functools import lru_cache

_LEGAL_FORM = re.compile(r"^中国|(?:基金|管理|股份|有限|责任|公司)+$")


@lru_cache(maxsize=4096)
def short_name(name: str) -> str:
    """The name without spaces and its legal form: 中国农业银行股份有限公司 is 农业银行."""
    return _LEGAL_FORM.sub("", "".join(unicodedata.normalize("NFKC", name).split())) or name


def same_party(name: str | None, other: str) -> bool:
    """Never by prefix: 中信银行 is not 中信."""
    return name is not None and short_name(name) == short_name(other)


def resembles(name: str | None, other: str) -> bool:
    """Whether two different names may be one party, since one abbreviates the other: 农行 and 农业银行."""
    if name is None or same_party(name, other):
        return False
    shorter, longer = sorted((_distinctive(name), _distinctive(other)), key=len)
    letters = iter(longer)
    return all(letter in letters for letter in shorter)


def _distinctive(name: str) -> str:
    """The short name, except that 中国银行 would be 银行, which is in the name of every bank."""
    short = short_name(name)
    return f"中国{short}" if short.startswith("银行") else short
