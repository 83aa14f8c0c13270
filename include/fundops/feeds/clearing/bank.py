"""A bank's list of movements (银行流水). It gives each day's last balance, and books nothing."""

import datetime as dt
import re
from collections import defaultdict
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from fundops.feeds import cells
from fundops.feeds.containers.grid import Grid
from fundops.feeds.reading import Context, Reading
from fundops.feeds.records import Batch, Record
from fundops.feeds.refusal import BadCell, Refused
from fundops.feeds.tables import table
from fundops.messages import msg
from fundops.model.rows.cash import BankBalance

_NEEDED = {
    "date": "记账日期|入账日期|交易日期|交易日|交易时间|日期",
    "balance": "余额|账户余额|交易后余额|本次余额|联机余额",
}
_ACCOUNT = "账号|帐号|本方账号|本方帐号|银行账号|查询账号"
_OUT = re.compile("借方.*|支出.*|支取.*|转出金额|付款金额")
_IN = re.compile("贷方.*|收入.*|存入.*|转入金额|收款金额")
_ACCOUNT_IN_TITLE = re.compile(r"[账帐]\s*号\W*(\d[\d -]{6,}\d)")


class _Movement(NamedTuple):
    row: int
    date: dt.date
    change: Decimal
    balance: Decimal


def read(name: str, grid: Grid, context: Context) -> Reading | None:
    """Reads the grid as a list of movements. None if it lacks a balance, or a column each for money in and out."""
    at = next(
        (at for at, labels in grid.headers if all(any(map(side.fullmatch, labels)) for side in (_IN, _OUT))), None
    )
    if at is None or None in map((body := table.table(grid, at)).place, _NEEDED.values()):
        return None
    sides = {
        key: next(heading for heading in body.header if side.fullmatch(cells.label(heading)))
        for key, side in (("in", _IN), ("out", _OUT))
    }
    titled = _ACCOUNT_IN_TITLE.search(body.title)
    accounts: defaultdict[str, list[_Movement]] = defaultdict(list)

    def take(batch: Batch, record: Record) -> None:
        account = record.text("account") or (re.sub(r"\D", "", titled[1]) if titled else "")
        if not account:
            raise BadCell(msg("cell.no-bank-account"))
        batch.fund = context.known(fund := context.owners.fund(cells.identifier(account)))
        change = record.amount("in") - abs(record.amount("out"))
        accounts[fund].append(_Movement(record.row, record.date("date"), change, record.number("balance")))

    batch = Batch(name, "bank's list of movements (银行流水)", context, "bank")
    batch.each(body.records(_NEEDED | sides | {"account": _ACCOUNT}), take)
    for fund, movements in accounts.items() if not batch.findings else ():
        try:
            last = {movement.date: movement for movement in _in_order(movements)}
        except Refused as refusal:
            batch.findings.append(refusal.finding(name, "bank", fund=fund, severity="alert"))
            continue
        for movement in last.values():
            batch.add(BankBalance(fund=fund, date=movement.date, balance=movement.balance, row=movement.row))
    return batch.reading()


def _in_order(movements: list[_Movement]) -> list[_Movement]:
    """Oldest first. Banks list them either way round, and only the running balance tells which."""
    gaps = []
    for ordered in (movements, movements[::-1]):
        steps = pairwise(ordered)
        gaps.append(
            [now for before, now in steps if before.balance + now.change != now.balance or now.date < before.date]
        )
        if not gaps[-1]:
            return ordered
    raise Refused(msg("running-balance"), row=min(gaps, key=len)[0].row, field="余额")
