"""A fund's close, built directly so that a ratio is exactly what a test says."""

import datetime as dt
from collections import defaultdict
from decimal import Decimal as D
from itertools import count

from fundops.calendar import load_calendar
from fundops.compliance.house import House, Member
from fundops.compliance.portfolio import Figures, Portfolio
from fundops.compliance.scanner import scan
from fundops.model.close import ClassNav, Close, OpenDeal, Position
from fundops.model.inputs import FundDay
from fundops.model.market import Market
from fundops.model.rows.fund import Trade
from fundops.model.rows.market import Price, Security
from fundops.model.rows.supervision import Holders, RelatedParty
from fundops.terms.instruments import FUTURES
from fundops.terms.load import examples, parse_terms

TODAY = dt.date(2025, 6, 12)  # a Thursday
CALENDAR = load_calendar()
# All different, so that a limit on the wrong base fails.
NAV, ASSETS, PREVIOUS_NAV = D(100_000_000), D(125_000_000), D(80_000_000)
EXAMPLES = examples()


def days(number):
    return TODAY + dt.timedelta(days=number)


class Fund:
    def __init__(self, fund="quant-hybrid", date=TODAY, terms=b""):
        self.terms = parse_terms(fund, terms or EXAMPLES[fund])
        self.date, self.net_assets, self.total_assets, self.shares = date, NAV, ASSETS, NAV
        self.bank, self.futures_account, self.deviation = D(0), D(0), D(0)
        self.positions, self.deals, self.dues, self.peers, self.pockets, self.lines = [], [], [], [], [], {}
        self.rows, self.securities, self.past, self.bids_sent = defaultdict(list), {}, {}, True
        self._numbers = count(1)
        self.add(Holders(fund=fund, top_ten=D("0.1")))
        self.add(
            *(RelatedParty(party=party, related="示例股东") for party in (self.terms.manager, self.terms.custodian))
        )

    def add(self, *rows):
        for row in rows:
            self.rows[row.feed].append(row)

    def security(self, kind, code=None, quoted=True, **fields):
        code = code or f"{next(self._numbers):06}.{'CFE' if kind in FUTURES else 'SH'}"
        usual = {"issuer": code, "originator": code, "outstanding": D(10**12), "float_shares": D(10**12)}
        usual |= {"rating": "AAA", "interest_start": days(-100), "maturity": days(1000)}
        usual |= {"multiplier": D(200), "margin_rate": D("0.1")}
        usual |= {"fund_type": "bond", "listing": "otc", "inception": days(-2000), "net_assets": D(10**12)}
        self.securities.setdefault(code, Security(security=code, name=f"示例{code}", type=kind, **usual | fields))
        if quoted:
            self.add(Price(security=code, date=self.date, close=D(1)))
        return code

    def hold(self, kind, value, code=None, quantity=1_000_000, **fields):
        """A future's value is its contract value, negative when short."""
        code, value = self.security(kind, code, **fields), D(value)
        if kind in FUTURES:
            position = Position(code, D(1).copy_sign(value), D(0), abs(value) / 200, self.date, D(0), D(0), "")
        else:
            interest = D(0) if kind in ("stock", "fund", "warrant") else min(value, D(7))
            position = Position(code, D(quantity), D(0), D(1), self.date, value - interest, interest, "")
        self.positions.append(position)
        return code

    def deal(self, kind, principal=1000, party="示例银行", start=None, maturity=None, market="IB", **fields):
        name = f"D{next(self._numbers)}"
        span = (start or days(-1), maturity or days(5))
        self.deals.append(OpenDeal(name, kind, party, *span, D(principal), D("0.02"), 365, D(9), market, **fields))
        return name

    def trade(self, code, side="buy", value=1000, **fields):
        price = D(value) / (200 if self.securities[code].type in FUTURES else 1)
        name = f"T{next(self._numbers)}"
        common = {"fund": self.terms.id, "date": self.date, "security": code, "side": side}
        self.add(Trade(trade_id=name, quantity=D(1), price=price, **common, **fields))
        return name

    def peer(self, code, quantity=0, value=0, kind="open", custodian=None):
        position = Position(code, D(quantity), D(0), D(1), self.date, D(value), D(0), "")
        self.peers.append(Member(f"peer-{len(self.peers)}", kind, custodian or self.terms.custodian, [position]))

    def deviate(self, ratio):
        """The shadow price is this far from amortised cost. The published deviation has six decimals."""
        self.hold("government_bond", NAV / 10)
        self.positions[-1].shadow = NAV / 10 + NAV * D(ratio)
        self.deviation = round(D(ratio), 6)

    def published(self, date, net_assets=NAV, shares=NAV, deviation=0):
        self.past[date] = Figures(D(net_assets), D(shares), D(deviation))

    def dates(self, feed):
        return [self.date]

    def dated(self, feed, date):
        return [row for row in self.rows[feed] if getattr(row, row.dated_by) == date]

    def standing(self, feed):
        return list(self.securities.values()) if feed == "securities" else self.rows[feed]

    def portfolio(self):
        terms, previous = self.terms, self.date - dt.timedelta(days=1)
        day = FundDay(terms, self.date, previous, CALENDAR, Market(self.date, self), self.rows)
        house = House(
            terms.manager, [Member(terms.id, terms.kind, terms.custodian, self.positions, self.deals), *self.peers]
        )

        def past(first):
            return {date: figures for date, figures in self.past.items() if date >= first}

        return Portfolio(day, self._close(self.net_assets), self._close(PREVIOUS_NAV), house, past, self.bids_sent)

    def scan(self, before=None):
        return scan(self.portfolio(), before)

    def results(self, limit, before=None):
        return [result for result in self.scan(before).results if result.limit == limit]

    def result(self, limit, before=None):
        (result,) = self.results(limit, before)
        return result

    def _close(self, net_assets):
        return Close(
            fund=self.terms.id,
            date=self.date,
            total_assets=self.total_assets,
            liabilities=self.total_assets - net_assets,
            net_assets=net_assets,
            bank=D(self.bank),
            futures_account=D(self.futures_account),
            classes=[ClassNav("A", net_assets, self.shares, D(1), D(1), deviation=self.deviation)],
            positions=self.positions,
            deals=self.deals,
            dues=self.dues,
            pockets=self.pockets,
            lines=self.lines,
            fees=[],
            fee_payments=[],
            journal=[],
            balances={},
        )
