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
