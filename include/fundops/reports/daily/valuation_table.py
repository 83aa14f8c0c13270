"""A fund's valuation table (估值表): the accounts as a tree down to each security, then the totals and each class."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import ROUND_HALF_UP, Decimal, localcontext
from typing import NamedTuple

from fundops.books import chart
from fundops.books.holdings import accounts_by_type
from fundops.documents import words
from fundops.model.close import ClassNav, Close, Position
from fundops.model.decisions.books import Swing
from fundops.model.inputs import FundDay
from fundops.model.reference_prices import foreign_currency
from fundops.model.rows.market import Security
from fundops.nav.distributions import distributable
from fundops.nav.returns import growth
from fundops.reports.daily.navs import class_code
from fundops.reports.daily.valuation_sheet import COLUMNS, Look, Row, to_xlsx
from fundops.terms.instruments import FUTURES, INSTRUMENTS
from fundops.terms.model import Terms
from fundops.valuation.numbers import fen, rounded

ZERO = Decimal("0.00")
_FINE = Decimal("0.0001")
# Codes below the top level differ from system to system. These are ours, and stay as they are.
_MARKETS = {"SH": "0", "SZ": "3", "IB": "5", "BJ": "6", "HK": "8", "OF": "7", "CFE": "0"}
_LISTINGS = {"otc": "1", "etf": "2", "lof": "3", "closed": "4"}
_SUBS = {
    "": "01", "current": "01", "term": "02", "futures": "02", "lending": "02", "kept_back": "02", "term_interest": "03",
    "interest": "06",
}  # fmt: skip
_FIRST_FEE = 11  # the sub-accounts of fees under `fees.other` are numbered from here
_DEALS = {"1002.term": "deposit", "1202": "reverse_repo", "2202": "repo", "2001": "margin_loan"}


class _Place(NamedTuple):
    """Where a security stands in the table."""

    segment: str  # its code, such as 1102.01
    title: str
    code: str  # the end of its own row's code, such as 600309 SH
    name: str
    currency: str | None


def valuation_table(day: FundDay, close: Close, previous: Close | None, version: int) -> bytes:
    """The day's table as an XLSX file."""
    terms = day.terms
    nav = f"单位净值：{close.classes[0].nav}" if len(close.classes) == 1 else None
    edition = f"第{version}版（更正）" if version > 1 else None
    facts = [f"估值日期：{close.date}", nav, *[None] * 7, edition, None, None, "单位：元"]
    with localcontext(rounding=ROUND_HALF_UP):
        table = _Table(day, close)
        rows: list[Row] = [
            ("title", ["证券投资基金估值表"]),
            ("subtitle", [f"{terms.manager}___{terms.name}___专用表"]),
            ("meta", facts),
            ("header", COLUMNS),
            *table.accounts(),
            *table.totals(),
            *_figures(terms, close, previous),
            *_swing(day),
            ("meta", ()),
            ("meta", [f"基金托管人：{terms.custodian}", *[None] * 3, "制表：", None, None, "复核："]),
        ]
    return to_xlsx(rows)


class _Table:
    def __init__(self, day: FundDay, close: Close) -> None:
        self.day, self.close = day, close
        self.hundredth = close.net_assets / 100 or Decimal("Infinity")  # a fund that is wound up has no weights
        self.gain = ZERO  # of the securities written so far

    def accounts(self) -> Iterator[Row]:
        segments, balances = self._segments(), defaultdict(list)
        for account, balance in self.close.balances.items():
            if balance and chart.is_net_asset(account) and account[:4] not in chart.SECURITY_ACCOUNTS:
                balances[account[:4]].append(account)
        for code in sorted(segments.keys() | balances.keys()):
            if code in balances:
                yield from self._balances(code, balances[code])
            else:
                groups = [self._segment(segments[code][segment]) for segment in sorted(segments[code])]
                top = self._parent("account", code, chart.CODES[code].chinese, [group[0] for group in groups])
                self.gain += _amount(top, 9) - _amount(top, 6)
                yield top
                for group in groups:
                    yield from group

    def totals(self) -> Iterator[Row]:
        close, terms = self.close, self.day.terms
        yield "leaf", _BLANK
        yield self._line("account", "资产类合计：", None, close.total_assets - self.gain, close.total_assets)
        yield self._line("account", "负债类合计：", None, close.liabilities, close.liabilities)
        yield self._line("account", "基金资产净值：", None, close.net_assets - self.gain, close.net_assets)
        for nav in close.classes:
            yield self._line("leaf", f"基金资产净值：{_tag(terms, nav)}", None, None, nav.net_assets)
        shares = sum((nav.shares for nav in close.classes), ZERO)
        yield self._line("account", "实收资本：", None, shares, shares, shares)
        for nav in close.classes:
            yield self._line("leaf", f"实收资本：{_tag(terms, nav)}", None, nav.shares, nav.shares, nav.shares)

    def _segments(self) -> dict[str, dict[str, list[tuple[_Place, Position]]]]:
        market, terms = self.day.market, self.day.terms
        places: dict[str, _Place] = market.memo(("valuation-table", terms.valuation.method), dict)
        by_segment: dict[str, list[tuple[_Place, Position]]] = defaultdict(list)
        for position in self.close.positions:
            if (place := places.get(position.security)) is None:
                place = places[position.security] = _place(market.securities[position.security], terms)
            if position.quantity < 0:
                place = place._replace(segment=f"{place.segment[:-1]}{int(place.segment[-1]) + 1}")
            by_segment[place.segment].append((place, position))
        by_account: dict[str, dict[str, list[tuple[_Place, Position]]]] = defaultdict(dict)
        for segment, held in by_segment.items():
            by_account[segment[:4]][segment] = held
        return by_account

    def _segment(self, held: Sequence[tuple[_Place, Position]]) -> list[Row]:
        """The rows of one market and type of security, its total first."""
        (segment, title, *_), first = held[0]
        if segment.startswith("3102"):
            title += "卖方" if first.quantity < 0 else "买方"
            kinds = self._futures(segment, held)
        else:
            accrued = [
                self._line("leaf", f"{segment}.03.{place.code}", place.name, position.interest, position.interest)
                for place, position in held
                if position.interest
            ]
            cost = "摊余成本" if segment.startswith("1112") else "成本"
            kinds = [("01", cost, self._holdings(segment, held)), ("03", "应计利息", accrued)]
        rows, heads = [], []
        for kind, name, leaves in kinds:
            if leaves:
                heads.append(self._parent("group", f"{segment}.{kind}", f"{title}{name}", leaves))
                rows += [heads[-1], *leaves]
        return [self._parent("group", segment, title, heads), *rows]

    def _holdings(self, segment: str, held: Sequence[tuple[_Place, Position]]) -> list[Row]:
        hundredth, today = self.hundredth, self.close.date
        return [
            (
                "leaf",
                (
                    f"{segment}.01.{place.code}",
                    place.name,
                    place.currency,
                    position.fx,
                    position.quantity,
                    (position.cost / position.quantity).quantize(_FINE) if position.quantity else None,
                    position.cost,
                    (position.cost / hundredth).quantize(_FINE),
                    position.price,
                    position.market_value,
                    (position.market_value / hundredth).quantize(_FINE),
                    position.market_value - position.cost,
                    None
                    if position.method == "close" and position.price_date == today
                    else words.pricing(position, today),
                ),
            )
            for place, position in held
        ]

    def _futures(self, segment: str, held: Sequence[tuple[_Place, Position]]) -> list[tuple[str, str, list[Row]]]:
        """The rows of futures. They are settled daily, so each has an offset and adds nothing to the assets."""
        contracts: list[Row] = []
        offsets: list[Row] = []
        for place, position in held:
            multiplier = self.day.market.securities[position.security].multiplier or ZERO
            value, cost = (
                fen(position.quantity * position.price * multiplier),
                position.cost.copy_sign(position.quantity),
            )
            look, cells = self._line(
                "leaf", f"{segment}.01.{place.code}", place.name, cost, value, abs(position.quantity)
            )
            contracts.append((look, [*cells[:8], position.price, *cells[9:]]))
            offsets.append(self._line("leaf", f"{segment}.02.{place.code}", place.name, -cost, -value))
        return [("01", "合约价值", contracts), ("02", "冲抵合约价值", offsets)]

    def _balances(self, code: str, accounts: Sequence[str]) -> Iterator[Row]:
        """The rows of an account other than securities. Liabilities are printed positive."""
        sign, balances = -1 if code.startswith("2") else 1, self.close.balances
        total = sign * sum((balances[account] for account in accounts), ZERO)
        yield self._line("account", code, chart.CODES[code].chinese, total, total)
        fees = sorted(account for account in accounts if account[5:] and chart.fee_of(account))
        subs = _SUBS | {account[5:]: str(number) for number, account in enumerate(fees, _FIRST_FEE)}
        numbered = {f"{code}.{subs.get(account[5:], '09')}": account for account in accounts}
        for sub, account in sorted(numbered.items()):
            amount, deals = sign * balances[account], self._deals(account)
            if deals or list(accounts) != [code]:
                name = chart.name(account, self.day.terms).chinese.replace("-利息", "-应计利息")
                yield self._line("group" if deals else "leaf", sub, name, amount, amount)
            if deals and (rest := amount - sum(deals.values())):
                deals["其他"] = rest
            for number, (name, principal) in enumerate(deals.items(), 1):
                yield self._line("leaf", f"{sub}.{number:02}", name, principal, principal)

    def _deals(self, account: str) -> dict[str, Decimal]:
        deals = [deal for deal in self.close.deals if deal.type == _DEALS.get(account)]
        return {
            f"{deal.counterparty} {(deal.rate * 100).normalize():f}% {deal.maturity}到期 {deal.deal_id}": deal.principal
            for deal in deals
        }

    def _parent(self, look: Look, code: str, name: str, rows: Sequence[Row]) -> Row:
        return self._line(look, code, name, *(sum([_amount(row, at) for row in rows], ZERO) for at in (6, 9)))

    def _line(
        self,
        look: Look,
        code: str,
        name: str | None,
        cost: Decimal | None,
        value: Decimal,
        quantity: Decimal | None = None,
    ) -> Row:
        cost_weight, weight = (
            None if amount is None else rounded(amount / self.hundredth, 4) for amount in (cost, value)
        )
        gain = None if cost is None else (value - cost or None)
        return look, (code, name, None, None, quantity, None, cost, cost_weight, None, value, weight, gain, None)


_BLANK = (None,) * len(COLUMNS)


def _amount(row: Row, column: int) -> Decimal:
    amount = row[1][column]
    return amount if isinstance(amount, Decimal) else ZERO


def _place(security: Security, terms: Terms) -> _Place:
    code, _, market = security.security.rpartition(".")
    instrument = INSTRUMENTS[security.type]
    title, number = instrument.chinese, instrument.table_code
    if security.type == "fund":
        listing = security.listing or "otc"
        title, number = words.LISTINGS[listing], _LISTINGS[listing]
    if security.type not in FUTURES and market != "OF":
        title = words.MARKETS[market] + title
    if security.fund_type == "money":
        title, number = f"{title}（货币）", str(int(number) + 4)
    account = instrument.account if security.type in FUTURES else accounts_by_type(terms)[security.type].cost[:4]
    segment = f"{account}.{_MARKETS[market]}{number}"
    return _Place(segment, title, f"{code} {market}", security.name, foreign_currency(security))


def _tag(terms: Terms, nav: ClassNav) -> str:
    return f"{nav.share_class}类 {class_code(terms, nav.share_class)}".strip()


def _figures(terms: Terms, close: Close, previous: Close | None) -> Iterator[Row]:
    """Each class's NAV and other figures. By custom they are printed in the column of names."""
    before = {nav.share_class: nav for nav in previous.classes} if previous else {}
    by_class = {_tag(terms, nav): _class_figures(terms, nav, before.get(nav.share_class)) for nav in close.classes}
    yield "leaf", _BLANK
    for label in next(iter(by_class.values()), ()):
        for tag, figures in by_class.items():
            if (figure := figures[label]) is not None:
                look: Look = "amount" if "利润" in label else "yield" if "年化" in label else "nav"
                yield look, (f"{label}：{tag}", figure, *_BLANK[2:])
    if close.classes and (deviation := close.classes[0].deviation) is not None:
        yield "nav", ("影子定价偏离度(%)：", deviation * 100, *_BLANK[2:])


def _swing(day: FundDay) -> Iterator[Row]:
    """The row for a swing factor. With one, the NAV is not net assets ÷ shares."""
    for swing in [decision for decision in day.decided(Swing) if decision.date == day.date][-1:]:
        yield "nav", ("摆动因子(%)：", swing.factor * 100, *_BLANK[2:])


def _class_figures(terms: Terms, nav: ClassNav, before: ClassNav | None) -> Mapping[str, Decimal | None]:
    if terms.valuation.daily_income:
        return {"基金单位净值": nav.nav, "每万份收益": nav.income_per_10k, "七日年化收益率(%)": nav.yield_7d}
    change = rounded(growth(before, nav) * 100, 4) if before and before.nav else None
    return {
        "基金单位净值": nav.nav,
        "累计单位净值": nav.cumulative_nav,
        "昨日单位净值": before.nav if before else None,
        "净值日增长率(%)": change,
        "未分配利润": nav.undistributed,
        "已实现未分配利润": nav.realised,
        "可分配利润": distributable(nav),
    }
