"""The NAV file for the registrar: JR/T 0017 file 07, and its index."""

import datetime as dt
from collections.abc import Sequence
from decimal import Decimal

from fundops.documents.document import Document
from fundops.feeds.registrar.fields import Value, fixed, index_file, width, with_header
from fundops.messages import Message, msg
from fundops.reports.daily.navs import Quote

KIND = "registrar-nav"
_YUAN = "156"


def misfit(quote: Quote) -> Message | None:
    """Why this class's figures do not fit their fields exactly, or None if they do."""
    encoded = _encode(quote)
    return encoded if isinstance(encoded, Message) else None


def _encode(quote: Quote) -> dict[str, bytes] | Message:
    """The record's fields as bytes, by name; or why one does not fit."""
    version = quote.terms.reports.registrar.version
    if len(quote.code.encode()) > width(version, "FundCode")[0]:
        return msg("misfit.fund-code", code=quote.code)
    fields = {}
    for name, value in _record(quote).items():
        size, decimals = width(version, name)
        try:
            fields[name] = fixed(value, size, decimals)
        except UnicodeError as error:
            return msg("misfit.text", field=name, detail=str(error))
        except ValueError:
            return msg("misfit.number", field=name, value=value, digits=size, decimals=decimals)
    return fields


def files(date: dt.date, quotes: Sequence[Quote], version: int) -> list[Document]:
    """A data file and then its index for each registrar. A record that does not fit is left out, never rounded."""
    groups: dict[tuple[int, str, str], list[dict[str, bytes]]] = {}
    for quote in quotes:
        if isinstance(record := _encode(quote), dict):
            registrar = quote.terms.reports.registrar
            groups.setdefault((registrar.version, registrar.sender, registrar.receiver), []).append(record)
    documents = []
    for parties, records in groups.items():
        standard, sender, receiver = parties
        # The name has no place for the version, so funds that disagree on it need one.
        clash = sum(other[1:] == parties[1:] for other in groups) > 1
        stem, suffix = f"{sender}_{receiver}_{date:%Y%m%d}", f"_V{standard}.TXT" if clash else ".TXT"
        name = f"OFD_{stem}_07{suffix}"
        body = [b"".join(record.values()) for record in records]
        documents += [
            Document("", date, KIND, name, with_header(*parties, date, "07", list(records[0]), body), version),
            Document("", date, KIND, f"OFJ_{stem}{suffix}", index_file(*parties, date, [name]), version),
        ]
    return documents


def _record(quote: Quote) -> dict[str, Value]:
    """The fields of one record. Those that the books lack, such as dealing minimums, may be left out."""
    registrar, nav = quote.terms.reports.registrar, quote.nav
    seven_days = nav.yield_7d and (nav.yield_7d if registrar.yield_as == "percent" else nav.yield_7d / 100)
    record: dict[str, Value] = {
        "FundName": quote.name,
        "TotalFundVol": nav.shares,
        "FundCode": quote.code,
        "FundStatus": registrar.status,
        "NAV": nav.nav,
        "UpdateDate": quote.date,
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
        record |= {name: abs(signed or Decimal(0)), f"{name}Flag": "1" if signed and signed < 0 else "0"}
    return record
