"""A valuation table as holdings, balances and classes, checked against its own totals."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from fundops.feeds.records import FEN, ZERO
from fundops.feeds.valuation_table import chart, footer, securities, tree
from fundops.feeds.valuation_table.sheet import Labelled, Line, Sheet, TableError, at_amortised_cost
from fundops.messages import msg
from fundops.model.rows.market import Security
from fundops.terms.accounting import OtherFee
from fundops.terms.instruments import BONDS, FUTURES
from fundops.terms.model import Terms
from fundops.terms.table import TableTerms

_ROUNDED_RATE = Decimal("0.0001")  # a rate may be printed with four of its five decimals
_HKD = (Decimal("0.7"), Decimal("0.99"))  # a Hong Kong price may be printed in dollars with no rate beside it


@dataclass
class Holding:
    """One security's row. A future has a signed quantity and no value."""

    security: Security
    line: Line
    quantity: Decimal
    cost: Decimal
    value: Decimal
    interest: Decimal = ZERO
    unlisted: bool = False  # its price is not the market's

    @property
    def own_price(self) -> Decimal | None:
        """The printed price, unless it was turned from another currency into yuan."""
        return self.line.price if (self.security.currency or self.line.currency) == self.line.currency else None


@dataclass
class Balance:
    """An amount other than a security."""

    name: str  # as in `CustodianClose.lines`
    line: Line  # the table's row for it
    amount: Decimal  # assets positive, liabilities negative
    is_interest: bool = False


@dataclass
class Table:
    date: dt.date
    classes: list[footer.ClassFigures]
    holdings: list[Holding] = field(default_factory=list)
    balances: list[Balance] = field(default_factory=list)
    itemised: bool = True  # False: it stops above the level of single securities
    doubts: list[TableError] = field(default_factory=list)
    misfits: list[TableError] = field(default_factory=list)  # holdings whose rows contradict themselves


def parse(sheet: Sheet, terms: Terms | None) -> Table:
    """Reads the holdings, balances and classes. Raises `TableError` if the totals do not agree."""
    mapping = terms.table if terms else TableTerms()
    if _shows_shadow_price(sheet, terms):
        sheet = at_amortised_cost(sheet)
    by_tag = footer.figures([*sheet.footer, *_capital(sheet)])
    if "net_assets" not in by_tag[""]:
        message = msg("valuation-table.no-net-assets")
        raise TableError(message, sheet.last_row, remedy=footer.relabel("基金资产净值"))
    if sheet.nav:
        by_tag[""].setdefault("nav", sheet.nav)
    if terms.valuation.daily_income if terms else any("万份" in row.label for row in sheet.footer):
        for rows in by_tag.values():  # a money fund's class may show only its shares
            if shares := rows.get("shares") or rows.get("paid_in"):
                rows.setdefault("net_assets", shares)
    table = Table(sheet.date, footer.classes(by_tag, terms, sheet.date))
    tops = [top for top in tree.accounts(sheet.lines) if top.account[0] in "123"]
    _check_totals(tops, by_tag[""])
    leaves = [
        leaf
        for top in tops
        for leaf in tree.leaves(top, strict=top.account in securities.ACCOUNTS, doubts=table.doubts)
    ]
    _add_balances(table, _take_holdings(table, leaves, mapping), mapping, terms.fees.other if terms else {})
    return table


def _shows_shadow_price(sheet: Sheet, terms: Terms | None) -> bool:
    """Whether 市值 is not what the fund carries: its shares, at 1.00 each, are the net assets under 成本."""
    if not (terms.valuation.method == "amortised_cost" if terms else any("偏离" in row.label for row in sheet.footer)):
        return False
    whole = footer.figures([*sheet.footer, *_capital(sheet)])[""]
    if "net_assets" not in whole:
        return False
    cost, value = whole["net_assets"].number("cost"), footer.amount(whole["net_assets"])
    tops = [top for top in tree.accounts(sheet.lines) if top.account[0] in "123"]
    costs = sum((-top.line.cost if top.account.startswith("2") else top.line.cost for top in tops), ZERO)
    differ = any(top.line.cost != top.line.value for top in tops)
    shares = next(
        (whole[key].number("quantity", "name", "value") for key in ("shares", "paid_in") if key in whole), None
    )
    return differ and costs == (cost or value) and shares in (costs, None)


def _capital(sheet: Sheet) -> list[Labelled]:
    """Some tables give the shares as account 4001 only, and each class's as an account below it."""
    by_class = not any("实收" in row.label for row in sheet.footer)
    rows = []
    for line in (line for line in sheet.lines if line.code.startswith("4001")):
        letter = re.search("[A-Z](?=[类级]|$)", line.name) if by_class and line.code != "4001" else None
        if letter or line.code == "4001":
            label = f"实收资本:{letter[0]}类" if letter else "实收资本"
            rows.append(Labelled(line.row, label, {"quantity": str(line.quantity or line.value)}))
    return rows


def _check_totals(tops: Sequence[tree.Node], whole: footer.Figures) -> None:
    row = whole["net_assets"].row
    net_assets = footer.amount(whole["net_assets"])
    if (total := sum(map(chart.signed, tops), ZERO)) != net_assets:
        raise TableError(msg("valuation-table.accounts-total", total=total, net_assets=net_assets), row, "市值")
    if "assets" in whole and "liabilities" in whole:
        difference = footer.amount(whole["assets"]) - footer.amount(whole["liabilities"])
        if difference != net_assets:
            raise TableError(
                msg("valuation-table.assets-less-liabilities", difference=difference, net_assets=net_assets),
                row,
                "市值",
            )


def _take_holdings(table: Table, leaves: Sequence[tree.Node], mapping: TableTerms) -> list[tree.Node]:
    """Adds the securities to the table. Returns the other rows."""
    by_code: dict[str, list[tuple[str, Holding]]] = defaultdict(list)
    others = []
    for leaf in leaves:
        holding = _holding(leaf, mapping)
        if holding:
            table.holdings.append(holding)
            by_code[securities.code_of(leaf)].append((leaf.segment.code, holding))
        if not holding or holding.security.type in FUTURES:
            others.append(leaf)
    rest = []
    for leaf in others:  # a security's interest, premium or gain may have a row of its own
        held = by_code.get(securities.code_of(leaf), []) if leaf.account in {*securities.ACCOUNTS, "1204"} else []
        owners = [lot for segment, lot in held if segment == leaf.segment.code]
        owners = owners or [lot for _, lot in held if lot.security.type in BONDS and chart.is_interest(leaf)]
        if len(owners) != 1:
            rest.append(leaf)
        elif chart.is_interest(leaf):
            owners[0].interest += leaf.line.value
        else:
            owners[0].value += leaf.line.value
            owners[0].cost += ZERO if leaf.is_gain else leaf.line.cost
    table.misfits += filter(None, map(_contradiction, table.holdings))
    return rest


def _holding(leaf: tree.Node, mapping: TableTerms) -> Holding | None:
    line = leaf.line
    if not line.quantity or chart.is_interest(leaf) or re.search("冲抵|冲销|溢折价|折溢价|利息调整", leaf.names):
        return None
    if leaf.is_gain or line.code.startswith(tuple(mapping.lines)):
        return None
    if not (security := securities.identify(leaf, mapping.securities)):
        return None
    if security.type in FUTURES:
        short = line.value < 0 or line.quantity < 0 or re.search("卖方|空头|卖出", leaf.names)
        return Holding(security, line, abs(line.quantity) * (-1 if short else 1), ZERO, ZERO)
    if line.quantity < 0:
        return None
    if security.type == "stock" and re.search("非公开|(?<![非无不])(受限|限售)|锁定", leaf.names):
        security = securities.locked_up(security)
    quantity = line.quantity
    if security.type in BONDS and line.price:  # we count in 100 yuan of face; others in yuan, or in lots of 1,000
        units = (line.quantity, line.quantity / 100, line.quantity * 10)
        quantity = min(units, key=lambda count: abs(count * (line.price or 0) - line.value))
    return Holding(security, line, quantity, line.cost, line.value, unlisted=bool(re.search("未上市|新股", leaf.names)))


def _contradiction(holding: Holding) -> TableError | None:
    """No total covers a quantity or a cost, so each is tested against the rest of its row."""
    line, security = holding.line, holding.security
    if security.type in BONDS | FUTURES:  # valued at another price than the one shown, or not at all
        return None
    if line.price and not (line.suspended or security.underlying or holding.unlisted):
        rate = holding.value / holding.quantity / line.price
        last_digit = Decimal(1).scaleb(min(-2, int(line.price.normalize().as_tuple().exponent)))
        slack = last_digit / abs(line.price) + (_ROUNDED_RATE if line.fx not in (None, 1) else 0)
        in_dollars = security.currency and not line.fx and _HKD[0] < rate < _HKD[1]
        if not in_dollars and min(abs(rate - 1), abs(rate - (line.fx or 1))) > slack:
            message = msg(
                "valuation-table.holding-value",
                name=line.name,
                quantity=line.quantity,
                price=line.price,
                value=holding.value,
            )
            return TableError(message, line.row, "数量")
    if line.gain and abs(holding.cost + line.gain - holding.value) > FEN:
        return TableError(msg("valuation-table.holding-cost", name=line.name), line.row, "成本")
    return None


def _add_balances(table: Table, leaves: Sequence[tree.Node], mapping: TableTerms, fees: Mapping[str, OtherFee]) -> None:
    balances: dict[tuple[str, str, bool], Balance] = {}
    for leaf in leaves:
        name = chart.line_of(leaf, mapping.lines, fees) or ""
        line = leaf.segment
        if leaf.account in securities.ACCOUNTS and not name:
            line = leaf.line
            table.itemised &= bool(securities.code_of(leaf)) or not line.value
            if line.quantity and securities.code_of(leaf):
                unknown = msg("valuation-table.unknown-security", code=line.code, name=line.name)
                table.doubts.append(TableError(unknown, line.row, "科目代码"))
        elif name == "futures_account" and leaf.line.quantity and not securities.identify(leaf, {}):
            table.doubts.append(TableError(msg("valuation-table.other-future", name=leaf.line.name), leaf.line.row))
        interest = name in ("bank", "reserve", "margin") and chart.is_interest(leaf)
        balances.setdefault((name, line.code, interest), Balance(name, line, ZERO, interest)).amount += chart.signed(
            leaf
        )
    for balance in balances.values():
        if balance.name in ("", "other_assets", "other_liabilities"):
            balance.name = "other_assets" if balance.amount > 0 else "other_liabilities"
    table.balances = sorted(
        (balance for balance in balances.values() if balance.amount), key=lambda balance: balance.line.row
    )
