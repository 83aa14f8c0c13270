"""A broker's statement (交割单). There is no standard, so columns and kinds of business are known by their synonyms."""

import re
from collections import Counter
from decimal import Decimal
from functools import partial

from fundops.feeds import cells, codes
from fundops.feeds.clearing import booking
from fundops.feeds.containers.grid import Grid
from fundops.feeds.reading import Context, Reading
from fundops.feeds.records import FEN, ZERO, BadField, Batch, Record, to_fen
from fundops.feeds.tables import aliases, table
from fundops.messages import msg
from fundops.model.rows.fund import Trade

_NEEDED = {
    "date": "成交日期|发生日期|交易日期|交收日期|日期",
    "business": "业务名称|操作|买卖标志|摘要|业务类型|交易类别|委托类别|买卖方向",
    "code": "证券代码",
    "quantity": "成交数量|成交股数|发生数量",
    "price": "成交价格|成交均价",
    "amount": "成交金额",
}
_OPTIONAL = {
    "net": "清算金额|发生金额|资金发生数|收付金额",
    "interest": "应计利息|利息",
    "remark": "备注|摘要",
    "number": "成交编号|成交序号",
    "market": "交易市场|市场名称|交易所名称|市场",
    "account": "股东代码|股东账号|股东帐号|股东账户|股东帐户|证券账号|证券账户",
    "cash_account": "资金账号|资金帐号|资金账户|资金帐户",
    "currency": "币种",
    "total": "总费用|费用合计",
    "charge": "手续费",  # the commission at some brokers, and the total at others
    "commission": "净佣金|佣金",
}
_BUY = re.compile("(证券|普通|股票|基金|债券)?(买入?|买入清算)|B")
_SELL = re.compile("(证券|普通|股票|基金|债券)?(卖出?|卖出清算)|S")
# Skipped: the books calculate these, or they move money between the fund's own accounts, or they move nothing.
_NOT_TRADES = re.compile("银行转|转银行|银证|证券转[入出]资金|指定|红利|股息|红股|兑息|兑付|购回|配号|回购到期")
_REPO_ENDS = re.compile("购回|回购到期")
# An application for new shares or convertibles, and its result. Only the payment for an allotment moves cash.
_APPLICATION = re.compile("申购|配售|配债|发债|中签|认购|新[股债]入[账帐]|上市")
_APPLICATION_CODE = re.compile(r"(7\d{5}|07\d{4}|08\d{4}|3[78]\d{4})")


def read(name: str, grid: Grid, context: Context) -> Reading | None:
    """Reads the grid as a broker's statement. None if it lacks the headings."""
    body = table.find(grid, *_NEEDED.values())
    if body is None or not _is_a_brokers(body):
        return None
    batch = Batch(name, "broker's statement (交割单)", context, "trades")
    fund = max((fund for fund in context.terms if fund in re.split(r"[/!_.\s]", name)), key=len, default="")
    if not fund and body.place(f"{_OPTIONAL['account']}|{_OPTIONAL['cash_account']}") is None:
        fund = "unknown"
        batch.report("hold" if context.day else "warning", msg("no-fund"))
    records = body.records(_NEEDED | _OPTIONAL | {levy: levy for levy in aliases.LEVIES})
    has_net = body.place(_OPTIONAL["net"]) is not None
    if has_net:  # each row's fees are checked against it
        body.harmless.update(place for place, heading in enumerate(body.header) if re.search("[费税佣]", heading))
    take = partial(_read_record, fund_in_name=fund, unnumbered=Counter(), has_net=has_net)
    return batch.each(records, take).reading()


def _is_a_brokers(body: table.Table) -> bool:
    """Without net cash (as in 历史成交), it has fees and names no fund. A plain file of trades names one."""
    if body.place(_OPTIONAL["net"]) is not None:
        return True
    names_fund = body.place("|".join(aliases.column_labels("trades", "fund"))) is not None
    return not names_fund and any(body.place(names) is not None for names in (*aliases.LEVIES, "佣金", "手续费"))


def _read_record(batch: Batch, record: Record, fund_in_name: str, unnumbered: Counter[str], has_net: bool) -> None:
    accounts = [batch.context.owners.fund(record.text(f)) for f in ("account", "cash_account") if record.text(f)]
    batch.fund = next(
        (fund for fund in accounts if fund in batch.context.terms), fund_in_name or next(iter(accounts), "")
    )
    business = record.code("business")
    is_buy, is_trade = bool(_BUY.fullmatch(business)), bool(_BUY.fullmatch(business) or _SELL.fullmatch(business))
    if _NOT_TRADES.search(business) or not (is_trade or record.amount("net") or record.amount("quantity")):
        batch.passed_over[business] += 1
        return
    under_its_code = is_trade and _APPLICATION_CODE.fullmatch(record.text("code"))
    is_application = under_its_code or _APPLICATION.search(f"{business} {record.text('remark')}")
    if _REPO_ENDS.search(record.text("remark")) or (
        is_application and not record.amount("net" if has_net else "amount")
    ):
        batch.passed_over[record.text("remark") or business] += 1
        return
    if under_its_code:
        batch.not_booked(f"{business} {record.text('code')}", "code")
        return
    if record.text("code") and (is_trade or "回购" in business):
        batch.subject = security = _security(record)
    else:
        security = ""
    if not (is_trade or booking.is_repo(security)) or security.endswith(".HK"):
        batch.not_booked(business, "business")
        return
    if not security or record.text("currency") not in ("", "人民币", "CNY", "RMB"):
        raise BadField("code", msg("cell.not-priced-in-yuan"))
    if not batch.fund:
        raise BadField("account", msg("cell.empty"))
    day, price = record.date("date"), record.number("price")
    quantity, amount = abs(record.number("quantity")), abs(record.number("amount"))
    net = record.number("net") if has_net else _net(record, amount, is_buy, security)
    if not (number := record.text("number").lstrip("0") and record.code("number")):
        signature = f"{'B' if is_buy else 'S'}{quantity.normalize():f}@{price.normalize():f}"
        unnumbered[key := f"{batch.fund}{day}{security}{signature}"] += 1
        number = f"{signature}#{unnumbered[key]}"
    if booking.is_repo(security):
        fees = _fees(record, -net - amount if net < 0 else amount - net)
        batch.add(booking.repo(batch, number, day, amount.copy_sign(net), price, fees))
        return
    if (net > 0) == is_buy:
        raise BadField("net", msg("cell.sign-against-business", net=net, business=business))
    bond = codes.kind(security) == "bond"
    if bond and amount > quantity * price * 5:  # counted in lots of ten
        quantity *= 10
    price = _price(quantity, price, amount, bond=bond)
    implied_fees = (-net - amount if is_buy else amount - net) if not bond else None
    fees = _fees(record, implied_fees)
    interest = abs(net) + (-fees if is_buy else fees) - to_fen(quantity * price)
    if interest < 0 or interest > amount / 5:
        raise BadField("net", msg("cell.wrong-net", net=net, amount=amount, fees=fees))
    batch.add(
        Trade(
            trade_id=booking.exchange_id(day, security, number),
            fund=batch.fund,
            date=day,
            security=security,
            side="buy" if is_buy else "sell",
            quantity=quantity,
            price=price,
            fees=fees,
            interest=interest or None,
            commission=ZERO,  # it is among the fees, and nothing more is owed
        )
    )


def _net(record: Record, amount: Decimal, is_buy: bool, security: str) -> Decimal:
    """The cash of a row that does not state it. In a repo the seller lends."""
    pays = not is_buy if booking.is_repo(security) else is_buy
    if (
        booking.is_repo(security)
        and not _BUY.fullmatch(record.text("business"))
        and not _SELL.fullmatch(record.text("business"))
    ):
        pays = record.choice("business", {"融券回购": True, "融资回购": False})
    return (amount + record.amount("interest")) * (-1 if pays else 1) - _fees(record, None)


def _security(record: Record) -> str:
    if not record.text("market"):
        return record.parsed("code", lambda code: cells.security(code) if "." in code[:-2] else codes.listed(code))
    return record.security("code", record.parsed("market", cells.market))


def _price(quantity: Decimal, price: Decimal, amount: Decimal, *, bond: bool) -> Decimal:
    """The exact price. An order filled at several prices shows a rounded average, so the amount decides."""
    if quantity <= 0 or price <= 0:
        raise BadField("quantity", msg("cell.no-quantity-or-price"))
    if bond or to_fen(quantity * price) == amount:
        return price
    if abs(amount / quantity - price) > FEN / 2:
        raise BadField("amount", msg("cell.wrong-amount", amount=amount, quantity=quantity, price=price))
    return round(amount / quantity, 12)


def _fees(record: Record, implied: Decimal | None) -> Decimal:
    """The total fees. `implied` is what the net cash shows, and one way of adding up the fee columns must match it."""
    parts, charge = record.amount("commission", *aliases.LEVIES), record.amount("charge")
    total = record.amount("total") or (charge if record.text("commission") and charge >= parts else charge + parts)
    unstated = not any(map(record.text, ("total", "charge", "commission", *aliases.LEVIES)))
    if implied is None:
        return total
    if implied not in (total, parts, charge + parts, charge + record.amount("印花税", "过户费")) and not (
        unstated and implied >= 0
    ):
        raise BadField("net", msg("cell.wrong-fees", implied=implied, fees=total))
    return implied
