"""The NAV file for the registrar: JR/T 0017 file 07, and its index."""

import datetime as dt
from collections.abc import Sequence
from decimal import Decimal

from fundops.reports.document import Document
from fundops.reports.navs import Quote

KIND = "registrar-nav"
ENCODING = "gb18030"

# A field's width, and its decimals if it is a number, from version 2.2 on. The file names the fields that it carries,
# so those that the books do not know, such as dealing minimums, are left out and not sent as zero.
_FIELDS: dict[str, tuple[int, int | None]] = {
    "FundName": (200, None), "TotalFundVol": (16, 2), "FundCode": (6, None), "FundStatus": (1, None), "NAV": (16, 8),
    "UpdateDate": (8, None), "NetValueType": (1, None), "AccumulativeNAV": (16, 8), "ConvertStatus": (1, None),
    "PeriodicStatus": (1, None), "TransferAgencyStatus": (1, None), "FundSize": (16, 2), "CurrencyType": (3, None),
    "AnnouncFlag": (1, None), "FundIncome": (8, 5), "FundIncomeFlag": (1, None), "Yield": (8, 5),
    "YieldFlag": (1, None), "FundDayIncomeFlag": (1, None), "FundDayIncome": (16, 2),
}  # fmt: skip
_OLDER_FIELDS = _FIELDS | {"FundName": (40, None), "NAV": (7, 4), "AccumulativeNAV": (7, 4)}
_YUAN = "156"


class Unfit(ValueError):
    """A figure cannot be written in its field without changing it."""


def record(quote: Quote) -> bytes:
    registrar, nav = quote.terms.reports.registrar, quote.nav
    fields = _FIELDS if registrar.version >= 22 else _OLDER_FIELDS
    seven_days = nav.yield_7d and (nav.yield_7d if registrar.yield_as == "percent" else nav.yield_7d / 100)
    values: dict[str, str | Decimal] = {
        "FundName": _cut(quote.name, fields["FundName"][0]),
        "TotalFundVol": nav.shares,
        "FundCode": quote.code,
        "FundStatus": registrar.status,
        "NAV": nav.nav,
        "UpdateDate": f"{quote.date:%Y%m%d}",
        "NetValueType": "0",
        "AccumulativeNAV": nav.cumulative_nav,
        "ConvertStatus": registrar.switching,
        "PeriodicStatus": registrar.regular_plans,
        "TransferAgencyStatus": registrar.transfers,
        "FundSize": nav.net_assets,
        "CurrencyType": _YUAN,
        "AnnouncFlag": "0",
    }
    for name, signed in (("FundIncome", nav.income_per_10k), ("Yield", seven_days), ("FundDayIncome", quote.income)):
        values |= {name: abs(signed or Decimal(0)), f"{name}Flag": "1" if signed and signed < 0 else "0"}
    return b"".join(_field(name, values[name], *shape) for name, shape in fields.items())


def files(date: dt.date, quotes: Sequence[Quote], version: int) -> list[Document]:
    """A data file and then its index for each registrar. A record that does not fit is left out, never rounded."""
    groups: dict[tuple[str, str, int], list[bytes]] = {}
    for quote in quotes:
        registrar = quote.terms.reports.registrar
        try:
            line = record(quote)
        except Unfit:
            continue
        groups.setdefault((registrar.sender, registrar.receiver, registrar.version), []).append(line)
    made = []
    for (sender, receiver, standard), records in groups.items():
        # The name has no place for the version, so funds that disagree on it need one.
        clash = sum(other[:2] == (sender, receiver) for other in groups) > 1
        stem, suffix = f"{sender}_{receiver}_{date:%Y%m%d}", f"_V{standard}.TXT" if clash else ".TXT"
        name = f"OFD_{stem}_07{suffix}"
        mark, party, count, kind, total = (8, 20, 8, 8, 16) if standard >= 22 else (4, 9, 3, 2, 8)
        head = [f"{standard:<{mark}}", sender.ljust(party), receiver.ljust(party), f"{date:%Y%m%d}"]
        persons = [f"{sender:<8.8}", f"{receiver:<8.8}"]
        layout = [f"{1:0{count}}", "07".ljust(kind), *persons, f"{len(_FIELDS):0{count}}", *_FIELDS]
        data = _lines(["OFDCFDAT", *head, *layout, f"{len(records):0{total}}"], records)
        index = _lines(["OFDCFIDX", *head, "001", name], [])
        made += [
            Document("", date, KIND, name, data, version),
            Document("", date, KIND, f"OFJ_{stem}{suffix}", index, version),
        ]
    return made


def _lines(head: Sequence[str], records: Sequence[bytes]) -> bytes:
    return b"\r\n".join([*(line.encode(ENCODING) for line in head), *records, b"OFDCFEND", b""])


def _cut(name: str, width: int) -> str:
    """At a whole character, keeping the class's letter at the end."""
    name = " ".join(name.split())
    while len(name.encode(ENCODING)) > width:
        name = name[:-2] + name[-1]
    return name


def _field(name: str, value: str | Decimal, width: int, decimals: int | None) -> bytes:
    if isinstance(value, Decimal):
        scaled = value.scaleb(decimals or 0)
        text = b"%0*d" % (width, scaled)
        fits = scaled == int(scaled) and scaled >= 0
    else:
        text, fits = value.encode(ENCODING).ljust(width), value.isprintable()
    if not fits or len(text) > width:
        raise Unfit(f"{value} does not fit the field {name}")
    return text
