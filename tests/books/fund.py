"""One fund in a home, driven through `run`, `decide` and `show`. A day that runs is a day on which both books agree."""

from collections import defaultdict
from decimal import ROUND_HALF_UP, Decimal

import yaml

D = Decimal
# 2025-06-09 is a Monday, and the fortnight from it has no holiday.
MON, TUE, WED, THU, FRI, SAT, SUN, NEXT_MON, NEXT_TUE = (f"2025-06-{day:02}" for day in range(9, 18))
NO_FEES = {"management": [{"rate": "0"}], "custody": [{"rate": "0"}]}


def r(number, places=2):
    return D(number).quantize(D(1).scaleb(-places), ROUND_HALF_UP)


class Fund:
    """Without `fees`, nothing accrues, so that a test's arithmetic is that of its subject alone."""

    def __init__(self, house, id="quant-hybrid", *, fees=False, **terms):
        self.house, self.id = house, id
        self.files = defaultdict(list)
        for other in (house.path / "funds").glob("*.yaml"):
            if other.stem != id:
                other.unlink()
        file = house.path / "funds" / f"{id}.yaml"
        tree = yaml.load(file.read_bytes(), Loader=yaml.CBaseLoader)
        del tree["limits"]  # these small portfolios would breach most of them
        if not fees:
            tree["fees"] |= NO_FEES
            tree["classes"] = {letter: {"code": share_class["code"]} for letter, share_class in tree["classes"].items()}
        for name, section in terms.items():
            tree[name] |= section
        file.write_bytes(yaml.dump(tree, Dumper=yaml.CSafeDumper, encoding="utf-8", sort_keys=False))

    def add(self, day, feed, **row):
        self.files[day, feed].append({name.rstrip("_"): str(value) for name, value in row.items()})
        rows = self.files[day, feed]
        columns = list(dict.fromkeys(name for added in rows for name in added))
        lines = [columns, *([added.get(name, "") for name in columns] for added in rows)]
        self.house.put(day, **{feed: "\n".join(",".join(line) for line in lines)})

    def _id(self, day, feed):
        return f"{feed[0].upper()}{day.replace('-', '')}{len(self.files[day, feed])}"

    def security(self, code, type="stock", on=MON, **terms):
        self.add(on, "securities", security=code, name=code, type=type, **terms)

    def opening(self, item, id="", quantity="", amount="", on=MON, **more):
        self.add(on, "opening", fund=self.id, item=item, id=id, quantity=quantity, amount=amount, **more)

    def open(self, bank, on=MON, **classes):
        """A class is its net assets, at a NAV of 1, or its shares and net assets."""
        self.opening("bank", amount=bank, on=on)
        for letter, worth in classes.items():
            self.opening("class", letter, *(worth if isinstance(worth, tuple) else (worth, worth)), on=on)

    def hold(self, code, quantity, cost, type="stock", on=MON, **terms):
        self.security(code, type, on, **terms)
        self.opening("position", code, quantity, cost, on)

    def price(self, day, code, close="", arrives=None, **others):
        self.add(arrives or day, "prices", security=code, date=day, close=close, **others)

    def prices(self, code, by_day, field="close"):
        for day, price in by_day.items():
            self.price(day, code, **{field: price})

    def action(self, day, code, **terms):
        self.add(day, "corporate_actions", security=code, ex_date=day, **terms)

    def trade(self, day, side, quantity, code, price, **more):
        row = {"security": code, "side": side, "quantity": quantity, "price": price}
        self.add(day, "trades", trade_id=self._id(day, "trades"), fund=self.id, date=day, **row, **more)

    def elect(self, day, type, quantity, code, **more):
        row = {"type": type, "security": code, "quantity": quantity}
        self.add(day, "elections", ref=self._id(day, "elections"), fund=self.id, date=day, **row, **more)

    def deal(self, day, type, principal, rate, maturity, **more):
        row = {"type": type, "counterparty": "示例银行", "principal": principal, "rate": rate, "maturity": maturity}
        self.add(day, "deals", deal_id=type, fund=self.id, date=day, **row, **more)

    def cash(self, day, type, amount, arrives=None, **more):
        arrives = arrives or day
        self.add(
            arrives, "cash", ref=self._id(arrives, "cash"), fund=self.id, date=day, type=type, amount=amount, **more
        )

    def confirm(self, day, dealt, type, letter, shares, amount, **more):
        row = {"trade_date": dealt, "confirm_date": day, "type": type, "shares": shares, "amount": amount}
        self.add(
            day, "confirmations", serial=self._id(day, "confirmations"), fund=self.id, class_=letter, **row, **more
        )

    def decide(self, kind, day, options="", status=0):
        return self.house.decide(kind, self.id, day, *options.split(), status=status)

    def run(self, first, last=None):
        self.house.run(first, last)
        assert self.house.show("breaks") == []

    def held(self, first, last=None):
        """What the command says when the run holds the fund."""
        return " ".join(self.house.run(first, last, status=1).stderr.split())

    def rows(self, view, day, **where):
        return [{name: _number(text) for name, text in row.items()} for row in self.house.show(view, date=day, **where)]

    def nav(self, day, letter="A"):
        (row,) = self.rows("nav", day, share_class=letter)
        return row

    def net_assets(self, day):
        return sum(row["net_assets"] for row in self.rows("nav", day))

    def position(self, day, code, *columns):
        (row,) = self.rows("positions", day, security=code)
        return tuple(row[name] for name in columns)

    def lines(self, day):
        return {row["line"]: row["amount"] for row in self.rows("balances", day)}

    def ledger(self, day):
        return {
            str(row["account"]): (row["debit"] or 0) - (row["credit"] or 0) for row in self.rows("trial-balance", day)
        }

    def findings(self, rule):
        return self.house.show("findings", rule=rule)


def _number(text):
    return D(text) if text.lstrip("-").replace(".", "", 1).isdigit() else text
