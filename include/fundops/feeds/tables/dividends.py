"""Dividends as companies announce them: per ten shares (每10股派), and with new shares in two columns."""

import re
from decimal import Decimal

from fundops.feeds import cells
from fundops.feeds.refusal import Refused
from fundops.feeds.tables.table import Table
from fundops.messages import msg

_PER_TEN = re.compile(r"(?<![0-9])10\s*[股份]|十[股份]|per\s*(10|ten)(?![0-9])", re.I)
_KINDS = {"bonus_per_share": re.compile("送|转|bonus"), "cash_per_share": re.compile("派|息|红|现金|股利|cash|div")}
_NEW_SHARES = re.compile("每股(送红?股?|转增股?本?|资本公积转增股?本?)(比例|数)?")


def headings(labels: list[str]) -> dict[str, list[int]]:
    """For each column of corporate_actions, the places of the headings that give it per ten shares or in parts."""
    places: dict[str, list[int]] = {}
    for place, label in enumerate(labels):
        if (_PER_TEN.search(label) and not re.search("税后|net|after", label)) or _NEW_SHARES.fullmatch(label):
            for column in [column for column, words in _KINDS.items() if words.search(label)][:1]:
                places.setdefault(column, []).append(place)
    return places


def per_share(body: Table, texts: dict[str, list[str]]) -> None:
    """Adds the per-share columns to `texts`. Bonus shares (送股) and capitalised reserves (转增) are added together."""
    labels = [cells.label(cell) for cell in body.header]
    if not any(map(_PER_TEN.search, labels)):
        notes = " ".join(cell for _, row in body.aside for cell in row)
        if unit := _PER_TEN.search(notes):
            raise Refused(msg("other-unit.per-ten", unit=repr(unit[0])))
    for column, places in headings(labels).items():
        if column not in texts:
            per_ten = [place for place in places if _PER_TEN.search(labels[place])]
            totals = [place for place in per_ten if "送转" in labels[place]]
            parts = totals[:1] or ((per_ten or places) if column == "bonus_per_share" else places[:1])
            scale = Decimal("0.1") if per_ten else 1
            texts[column] = [cells.total(row, scale) for row in zip(*map(body.column, parts), strict=True)]
