"""Confirmations and balances as JR/T 0017 files 04 and 05, with their index."""

from collections.abc import Iterator, Mapping, Sequence

from fundops.demo.real_formats.unsent import Unsent
from fundops.feeds.records import to_fen
from fundops.feeds.registrar.fields import Value, data_file, index_file
from fundops.model.rows.cash import RegisteredShares
from fundops.model.rows.fund import Confirmation

VERSION, REGISTRAR, RECEIVER = 22, "99", "990"
_CODES = {"subscribe": "122", "redeem": "124", "switch_in": "137", "switch_out": "138"}
_CONFIRMATION_FIELDS = (
    "AppSheetSerialNo", "TransactionCfmDate", "CurrencyType", "ConfirmedVol", "ConfirmedAmount", "FundCode",
    "TransactionDate", "ReturnCode", "TransactionAccountID", "DistributorCode", "BusinessCode", "TAAccountID",
    "TASerialNO", "Charge", "AgencyFee", "NAV", "OtherFee1", "ShareClass", "DetailFlag",
)  # fmt: skip
_BALANCE_FIELDS = ("TotalVolOfDistributorInTA", "TransactionCfmDate", "FundCode", "DistributorCode", "WholeFlag")


def files(unsent: Unsent) -> Iterator[tuple[str, bytes]]:
    def code(row: Confirmation | RegisteredShares) -> str:
        return unsent.terms[row.fund].classes[row.share_class].code

    def confirmation(row: Confirmation) -> Mapping[str, Value]:
        charge = to_fen(row.fee_to_fund * 4)  # the fund keeps a quarter
        return {
            "AppSheetSerialNo": row.serial, "TransactionCfmDate": row.confirm_date, "CurrencyType": "156",
            "ConfirmedVol": row.shares, "ConfirmedAmount": row.amount - charge, "FundCode": code(row),
            "TransactionDate": row.trade_date, "ReturnCode": "0000", "DistributorCode": RECEIVER,
            "BusinessCode": _CODES[row.type], "TASerialNO": row.serial, "Charge": charge,
            "NAV": round(row.amount / row.shares, 4), "OtherFee1": row.fee_to_fund, "ShareClass": "0",
            "DetailFlag": "0",
        }  # fmt: skip

    def balance(row: RegisteredShares) -> Mapping[str, Value]:
        values = (row.shares, row.date, code(row), row.distributor or RECEIVER, "1")
        return dict(zip(_BALANCE_FIELDS, values, strict=True))

    day = unsent.day
    orders = unsent.take(Confirmation, lambda r: r.type in _CODES and r.shares and len(r.serial) <= 20, "fee_to_fund")
    kinds: dict[str, tuple[Sequence[str], list[Mapping[str, Value]]]] = {}
    kinds["04"] = (_CONFIRMATION_FIELDS, [confirmation(row) for row in orders])
    if balances := unsent.take(RegisteredShares, lambda row: True, "distributor"):
        kinds["05"] = (_BALANCE_FIELDS, [balance(row) for row in balances])
    parties = f"{REGISTRAR}_{RECEIVER}_{day:%Y%m%d}"
    for kind, (names, records) in kinds.items():
        yield f"OFD_{parties}_{kind}.TXT", data_file(VERSION, REGISTRAR, RECEIVER, day, kind, names, records)
    yield f"OFI_{parties}.TXT", index_file(VERSION, REGISTRAR, RECEIVER, day, [f"OFD_{parties}_{k}.TXT" for k in kinds])
