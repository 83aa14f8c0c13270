"""A small fund whose figures can be worked by hand: 36,500,000.00 a class, at a NAV of 1."""

import re
from decimal import ROUND_HALF_UP, Decimal

S = "600000.SH"
CONFIRMATIONS = "serial,fund,class,trade_date,confirm_date,type,shares,amount,fee_to_fund"
TRADES = "trade_id,fund,date,security,side,quantity,price,fees"
FREE = {"management": [{"rate": 0}], "custody": [{"rate": 0}]}


def fen(amount):
    return Decimal(amount).quantize(Decimal("0.01"), ROUND_HALF_UP)


class Fund:
    def __init__(self, house, id="quant-hybrid", opened="2025-06-09", *, fees=False, stock=0, bank=None, more=()):
        """`stock`: shares held at 10.00. `more`: opening rows; with them, give the `bank` that balances."""
        self.house, self.id, self.opened = house, id, opened
        for file in (house.path / "funds").iterdir():
            if file.stem != id:
                file.unlink()
        classes = house.home.terms(id).classes
        if not fees:
            plain = {name: {"code": share_class.code} for name, share_class in classes.items()}
            house.amend(id, fees=FREE, classes=plain)
        bank = 36_500_000 * len(classes) - 10 * stock if bank is None else bank
        rows = [f"bank,,,{bank}", *(f"class,{name},36500000,36500000" for name in classes), *more]
        rows += [f"position,{S},{stock},{10 * stock}"] if stock else []
        self.put(opened, "opening", "fund,item,id,quantity,amount", *(f"{id},{row}" for row in rows))
        self.put(opened, "securities", "security,name,type", f"{S},示例股份,stock", "000001.SZ,示例银行,stock")
        self.put(opened, "prices", "security,date,close", f"{S},{opened},10", f"000001.SZ,{opened},10")

    def put(self, day, feed, *lines):
        """`@` stands for the fund's id, and `#` for the day."""
        self.house.put(day, **{feed: re.sub("#(?!N/A)", day, "\n".join(lines).replace("@", self.id))})

    def deal(self, day, traded, *rows):
        """Each row is (type, amount) or (type, amount, fee_to_fund), at a NAV of 1."""
        lines = [
            f"{day}-{n},@,A,{traded},#,{kind},{amount},{amount},{sum(fee)}"
            for n, (kind, amount, *fee) in enumerate(rows)
        ]
        self.put(day, "confirmations", CONFIRMATIONS, *lines)

    def run(self, to):
        self.house.run(self.opened, to)

    def correct(self, day):
        self.house.fundops("correct", day, "--reason", "the file was wrong")

    def show(self, what, columns, *words, **where):
        return [tuple(row[name] for name in columns.split()) for row in self.house.show(what, *words, **where)]

    def told(self, rule):
        return self.show("findings", "date severity message", rule=rule)
