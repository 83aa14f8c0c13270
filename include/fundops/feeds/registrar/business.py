"""Turns the records of JR/T 0017 files into rows. No field that identifies an investor is ever decoded."""

import datetime as dt
import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Literal, NamedTuple

from fundops.feeds.records import FEN, ZERO, BadField, Batch, Record, to_fen
from fundops.messages import msg
from fundops.model.rows.cash import RegisteredShares
from fundops.model.rows.fund import Confirmation
from fundops.model.rows.market import Price

Type = Literal["subscribe", "redeem", "switch_in", "switch_out", "reinvest", "class_in", "class_out"]
_TYPES: dict[str, Type] = {
    "122": "subscribe",
    "139": "subscribe",
    "124": "redeem",
    "142": "redeem",
    "163": "redeem",
    "136": "switch_out",
    "137": "switch_in",
    "138": "switch_out",
    "144": "class_in",
    "145": "class_out",
}
_DIVIDEND = "143"
# Accounts, acknowledgements, moves between holders or distributors, freezes, plans and cancelled orders.
_TOTAL_UNCHANGED = re.compile(r"10[1-9]|12[0135-9]|13[1-5]|146|15[2-9]|16[01789]|18[08]|19[678]")
ENTER_CONFIRMATION = msg("remedy.enter-confirmation")


def share_class(batch: Batch, record: Record, field: str) -> tuple[str, str]:
    """The fund and class for the code in `field`.

    Unrelated to the field ShareClass, which says when the sales charge is taken.
    """
    batch.fund, letter = record.parsed(field, lambda code: batch.context.owners.share_class(record.code(field)))
    return batch.fund, letter


def _succeeded(batch: Batch, record: Record) -> bool:
    code = record.code("ReturnCode")
    if not re.fullmatch("[0-9A-Z]{4}", code):
        raise BadField("ReturnCode", msg("cell.not-a-return-code"))
    if code != "0000":
        batch.passed_over["failed orders"] += 1
    return code == "0000"


def _serial(record: Record, *days: dt.date) -> str:
    """The serial with a date in front, because a registrar's serial is only unique within its day."""
    serial = record.code("TASerialNO")
    dates = tuple(f"{day:%Y%m%d}" for day in days)
    return serial if serial.startswith(dates) else f"{dates[0]}-{serial}"


def _confirmations(batch: Batch, records: Sequence[Record]) -> None:
    def order(record: Record) -> tuple[str, ...]:
        return tuple(map(record.text, ("AppSheetSerialNo", "DistributorCode", "FundCode", "BusinessCode")))

    details = {order(record) for record in records if record.text("DetailFlag") == "1"}
    summed = details and {order(record) for record in records if record.text("DetailFlag") != "1"}
    batch.each(
        (r for r in records if not (summed and r.text("DetailFlag") == "1" and order(r) in summed)), _confirmation
    )


def _confirmation(batch: Batch, record: Record) -> None:
    code = record.code("BusinessCode")
    if _TOTAL_UNCHANGED.fullmatch(code):
        batch.passed_over["business that leaves the fund's shares unchanged"] += 1
        return
    share_class(batch, record, "FundCode")
    if not _succeeded(batch, record):
        return
    if code == _DIVIDEND:
        batch.passed_over["dividends, which file 06 gives"] += 1
    elif code not in _TYPES:
        batch.not_booked(msg("business.coded", code=code), "BusinessCode", ENTER_CONFIRMATION)
    else:
        kind, shares, nav = _TYPES[code], record.number("ConfirmedVol"), record.amount("NAV")
        _add_confirmation(batch, record, "FundCode", kind, shares, *_share_value(batch, record, kind, shares, nav))
        if code == "136":  # one record for both funds
            shares = record.number("CfmVolOfTargetFund")
            if not (nav := record.amount("TargetNAV")):
                share_class(batch, record, "CodeOfTargetFund")
                raise BadField("TargetNAV", msg("cell.no-target-nav"))
            _add_confirmation(batch, record, "CodeOfTargetFund", "switch_in", shares, to_fen(shares * nav))


def _share_value(batch: Batch, record: Record, kind: Type, shares: Decimal, nav: Decimal) -> tuple[Decimal, Decimal]:
    """The value of the shares with the unpaid income that leaves with them, and that income.

    Registrars differ on whether ConfirmedAmount includes the fee, the refund and the income: shares x NAV decides.
    """
    stated, charge = record.number("ConfirmedAmount"), record.amount("Charge")
    if kind in ("class_in", "class_out"):
        return stated or to_fen(shares * nav), ZERO
    if kind in ("subscribe", "switch_in"):
        candidates = [(stated - charge, ZERO), (stated, ZERO)]
    else:
        income = _unpaid_income(batch, record)
        taken = ZERO if record.text("TakeIncomeFlag") == "0" else income
        # Each is the shares' value alone, and the income. An amount that contains the income has taken it.
        candidates = [
            (stated + fee - refund - contained, contained or taken)
            for contained in (taken, ZERO, income)
            for refund in (record.amount("OtherFee2"), ZERO)
            for fee in (charge, ZERO)
        ]
    value, income = min(candidates, key=lambda candidate: abs(candidate[0] - shares * nav)) if nav else candidates[0]
    if nav and abs(value - shares * nav) > FEN * (nav + 1):
        message = msg("amount-mismatch", shares=shares, nav=nav.normalize(), amount=stated, charge=charge)
        batch.report("warning", message, "ConfirmedAmount")
        value, income = candidates[0]
    return value + income, income


def _unpaid_income(batch: Batch, record: Record) -> Decimal:
    """A money fund's income that the registrar has not yet carried to the holder's shares. Negative for a loss."""
    if batch.terms and not batch.terms.valuation.daily_income:
        return ZERO
    income = record.amount("UndistributeMonetaryIncome")
    return -income if record.text("UndistributeMonetaryIncomeFlag") == "1" else income


def _add_confirmation(
    batch: Batch, record: Record, code_field: str, kind: Type, shares: Decimal, amount: Decimal, income: Decimal = ZERO
) -> None:
    fund, letter = share_class(batch, record, code_field)
    if not shares and not amount:
        return
    confirmed = record.date("TransactionCfmDate")
    forced = kind in ("class_in", "class_out") and not record.text("TransactionDate").strip("0")
    trade_date = batch.context.calendar.add_trading(confirmed, -1) if forced else record.date("TransactionDate")
    is_outflow = kind in ("redeem", "switch_out")
    batch.add(
        Confirmation(
            # Both legs of a switch may have one serial, and be classes of one fund.
            serial=_serial(record, confirmed, trade_date) + ("-in" if kind in ("switch_in", "class_in") else ""),
            fund=fund,
            share_class=letter,
            trade_date=trade_date,
            confirm_date=confirmed,
            type=kind,
            shares=shares,
            amount=amount,
            fee_to_fund=record.amount("OtherFee1", "BreachFeeBackToFund") if is_outflow else ZERO,
            fee_refund=record.amount("OtherFee2") if is_outflow else ZERO,
            unpaid_income=income,
        )
    )


def _balances(batch: Batch, records: Sequence[Record]) -> None:
    if any(record.text("WholeFlag") == "0" for record in records):
        batch.report("warning", msg("partial-register"), "WholeFlag")
        batch.rows.clear()
        return
    summed = {record.text("FundCode") for record in records if record.text("DetailFlag") != "1"}
    batch.each((r for r in records if r.text("DetailFlag") != "1" or r.text("FundCode") not in summed), _balance)


def _balance(batch: Batch, record: Record) -> None:
    fund, letter = share_class(batch, record, "FundCode")
    row = RegisteredShares(
        fund=fund,
        date=record.date("TransactionCfmDate"),
        share_class=letter,
        shares=record.number("TotalVolOfDistributorInTA"),
        distributor=record.text("DistributorCode"),
    )
    batch.accumulate(row, "shares")


def _dividend(batch: Batch, record: Record) -> None:
    """Reads the reinvested part of a dividend. The distribution itself comes from the manager's decision."""
    fund, letter = share_class(batch, record, "FundCode")
    if not _succeeded(batch, record):
        return
    if not (shares := record.number("VolOfDividendforReinvestment")):
        batch.passed_over["dividends paid in cash"] += 1
        return
    if batch.terms and batch.terms.valuation.daily_income:
        batch.passed_over["daily income, which the books already carry as shares"] += 1
        return
    confirmed, ex_date = record.date("TransactionCfmDate"), record.date("XRDate")
    batch.add(
        Confirmation(
            serial=_serial(record, confirmed, ex_date),
            fund=fund,
            share_class=letter,
            trade_date=ex_date,
            confirm_date=confirmed,
            type="reinvest",
            shares=shares,
            amount=record.number("DividendAmount") - record.amount("ConfirmedAmount"),
        )
    )


def _nav(batch: Batch, record: Record) -> None:
    security = batch.security(record, "FundCode", "OF")
    if record.text("NetValueType") not in ("", "0"):
        batch.passed_over["subscription and redemption prices"] += 1
        return
    income = record.price("FundIncome")
    if income and record.text("FundIncomeFlag") == "1":
        income = -income
    batch.add(Price(security=security, date=record.date("UpdateDate"), nav=record.price("NAV"), income_per_10k=income))


def _for_each_record(take: Callable[[Batch, Record], None]) -> Callable[[Batch, Sequence[Record]], object]:
    return lambda batch, records: batch.each(records, take)


def _application(batch: Batch, record: Record) -> None:
    batch.passed_over["applications, which count once they are confirmed"] += 1


class Kind(NamedTuple):
    what: str
    feed: str
    needs: str
    read: Callable[[Batch, Sequence[Record]], object]


KINDS = {
    "03": Kind("applications", "", "", _for_each_record(_application)),
    "04": Kind(
        "confirmations",
        "confirmations",
        "FundCode BusinessCode ReturnCode TransactionDate TransactionCfmDate ConfirmedVol ConfirmedAmount TASerialNO",
        _confirmations,
    ),
    "05": Kind("balances", "register", "FundCode TransactionCfmDate TotalVolOfDistributorInTA", _balances),
    "06": Kind(
        "dividends", "", "FundCode XRDate DividendAmount VolOfDividendforReinvestment", _for_each_record(_dividend)
    ),
    "07": Kind("NAVs", "prices", "FundCode UpdateDate NAV", _for_each_record(_nav)),
}
