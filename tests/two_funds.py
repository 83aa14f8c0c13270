"""Two small funds whose figures can be worked by hand.

quant-hybrid holds 100,000 of each of two stocks; csi1000-enhanced holds only the second. Both open on Monday
2025-06-09 at 1.0000, with every price at 10.00.
"""

from decimal import ROUND_HALF_UP, Decimal

HYBRID, INDEX = "quant-hybrid", "csi1000-enhanced"
FIRST, SECOND = "600001.SH", "000002.SZ"
MON, TUE, WED, THU, FRI = (f"2025-06-{day:02}" for day in range(9, 14))
TRADES = "trade_id,fund,date,security,side,quantity,price\n"
CONFIRMATIONS = "serial,fund,class,trade_date,confirm_date,type,shares,amount\n"
OPENING = f"""fund,item,id,quantity,amount
{HYBRID},bank,,,1000000.00
{HYBRID},position,{FIRST},100000,1000000.00
{HYBRID},position,{SECOND},100000,1000000.00
{HYBRID},class,A,3000000.00,3000000.00
{INDEX},bank,,,1000000.00
{INDEX},position,{SECOND},100000,1000000.00
{INDEX},class,A,1000000.00,1000000.00
{INDEX},class,C,1000000.00,1000000.00
"""


def quote(house, day, first="10.00", second="10.00", **feeds):
    house.put(day, prices=f"security,date,close\n{FIRST},{day},{first}\n{SECOND},{day},{second}", **feeds)


def opened(house, *days, opening=MON):
    """Files for the opening and for each of these days. Nothing is run."""
    quote(house, opening, opening=OPENING, securities=f"security,name,type\n{FIRST},甲,stock\n{SECOND},乙,stock")
    for day in days:
        quote(house, day)
    return house


def fen(amount):
    return amount.quantize(Decimal("0.01"), ROUND_HALF_UP)


def hybrid_fees(net_assets):
    """A day's management and custody fee: 1.2% and 0.2% a year."""
    return fen(net_assets * Decimal("0.012") / 365) + fen(net_assets * Decimal("0.002") / 365)


def net_assets(house, day, *words):
    return Decimal(house.one("nav", *words, fund=HYBRID, date=day)["net_assets"])


def published(house, fund=HYBRID):
    """Each published day's version."""
    return {row["date"]: int(row["version"]) for row in house.show("nav", fund=fund)}
