"""A fund with no fees, to which a test adds the rows of one event."""

import datetime as dt
from decimal import Decimal as D
from itertools import count

import pytest
from msgspec.structs import replace

from fundops.model.findings import Held
from fundops.model.rows.fund import CashMovement, Confirmation, Deal, Opening
from fundops.model.rows.market import Price, Security
from fundops.terms.accounting import ShareClass, Valuation
from tests.histories import invariants
from tests.histories.history import History, play
from tests.histories.small import FREE

MON, TUE, WED, THU, FRI, SAT, SUN, NEXT_MON, NEXT_TUE = (dt.date(2025, 6, day) for day in range(9, 18))
LATER = dt.date(2025, 12, 10)
START = 100_000_000
MONEY = Valuation(method="amortised_cost", daily_income=True)
TARGET, BOND = "990001.OF", "019001.SH"


class Fund:
    """It opens with net assets of `START`, and the bank has what the other rows leave."""

    def __init__(self, first=MON, taxes=False, **terms):
        self.terms = replace(FREE, **{"classes": {"A": ShareClass(code="990901")}, "valuation": Valuation()} | terms)
        self.history, self.refs, self.bank = History([self.terms], first, first, taxes=taxes), count(1), D(START)

    def add(self, arrives, kind, **fields):
        exact = {name: D(value) if type(value) is int and name != "row" else value for name, value in fields.items()}
        self.history.add(arrives, kind(**exact, **({"fund": self.terms.id} if "fund" in kind.key else {})))

    def opening(self, item, amount, sign=1, **fields):
        self.bank -= sign * amount
        self.add(self.history.first, Opening, item=item, amount=amount, **fields)

    def deal(self, date, kind, principal=36_000_000, maturity=LATER, **fields):
        """It earns a ten-thousandth of its principal a day."""
        terms = {"principal": principal, "rate": D("0.0365" if kind.endswith("repo") else "0.036")}
        self.add(date, Deal, deal_id="D", date=date, type=kind, counterparty="行", maturity=maturity, **terms, **fields)

    def cash(self, date, kind, amount, subject=None, **fields):
        place = {"ref": f"C{(row := next(self.refs))}", "file": "cash.csv"}
        self.add(date, CashMovement, date=date, type=kind, amount=amount, subject=subject, row=row, **place, **fields)

    def redeem(self, date, shares, amount, **fields):
        dealt = {"serial": "S1", "share_class": "A", "trade_date": date - dt.timedelta(1), "confirm_date": date}
        self.add(date, Confirmation, type="redeem", shares=shares, amount=amount, **dealt, **fields)

    def decide(self, date, kind, **fields):
        self.history.decisions.append(kind(fund=self.terms.id, date=date, by="Li", reason="test", **fields))

    def target(self, **fields):
        self.add(MON, Security, security=TARGET, name="合成", type="fund", fund_type="bond", listing="otc", **fields)
        self.add(MON, Price, security=TARGET, date=MON, nav=1)
        self.opening("position", 36_500_000, id=TARGET, quantity=36_500_000)

    def run(self, last, held=False):
        """Each day by its date. With `held`, the last day may have findings that hold it."""
        self.add(self.history.first, Opening, item="bank", amount=self.bank)
        self.add(self.history.first, Opening, item="class", id="A", quantity=START, amount=START)
        self.history.last = last
        days = {closed.day.date: closed for closed in play(self.history)}
        for date, closed in days.items():
            if held and date == last:
                assert list(invariants.the_two_books_agree(closed)) == []
            else:
                assert (invariants.broken(closed), holds(closed)) == ([], [])
        return days

    def holds(self, last):
        return holds(self.run(last, held=True)[last])

    def refusal(self, last):
        with pytest.raises(Held) as held:
            self.run(last)
        return held.value.findings[0]


def holds(closed):
    return [finding for finding in (*closed.close.findings, *closed.proof_findings) if finding.severity == "hold"]


def earned(closed):
    return closed.close.net_assets - START
