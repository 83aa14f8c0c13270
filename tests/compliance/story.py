"""Small homes whose funds hold stocks and cash, for the tests that go through the commands."""

DAY_1, DAY_2, DAY_3, DAY_4 = "2025-06-09", "2025-06-10", "2025-06-11", "2025-06-12"
STOCK = "600001.SH"
OTHERS = [f"60010{number}.SH" for number in range(9)]
TRADES = "trade_id,fund,date,security,side,quantity,price\n"


def open_funds(house, *funds, name="示例甲", float_shares=10**9):
    """Each has 100m yuan: 950,000 shares of STOCK and 900,000 of nine others, all at 10 yuan, and 9.5m in the bank."""
    opening = ["fund,item,id,quantity,amount"]
    for fund in funds:
        opening += [
            f"{fund},bank,,,9500000",
            f"{fund},class,A,100000000,100000000",
            f"{fund},position,{STOCK},950000,1",
        ]
        opening += [f"{fund},position,{code},900000,1" for code in OTHERS]
    securities = ["security,name,type,outstanding,float_shares", f'{STOCK},"{name}",stock,1000000000,{float_shares}']
    securities += [f"{code},示例,stock,1000000000,1000000000" for code in OTHERS]
    house.put(DAY_1, opening="\n".join(opening), securities="\n".join(securities))
    quote(house, DAY_1, "10")


def quote(house, day, price):
    """One of the others moves by a fen, so that the day's closes do not look stale."""
    closes = {STOCK: price} | dict.fromkeys(OTHERS, "10")
    if day in (DAY_2, DAY_4):
        closes |= {OTHERS[0]: "10.01", OTHERS[1]: "9.99"}
    house.put(
        day, prices="security,date,close\n" + "\n".join(f"{code},{day},{close}" for code, close in closes.items())
    )


def add_sister(house, name="sister"):
    text = (house.path / "funds/quant-hybrid.yaml").read_text(encoding="utf-8")
    (house.path / f"funds/{name}.yaml").write_text(
        text.replace("99010", "99110").replace("99000", "99100"), encoding="utf-8"
    )


def rally(house, **options):
    """The stock passes 10% of net assets on the second day, and stays there."""
    open_funds(house, "quant-hybrid", **options)
    for day in (DAY_2, DAY_3, DAY_4):
        quote(house, day, "11")
