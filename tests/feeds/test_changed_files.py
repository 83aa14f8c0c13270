"""A good file of any plain feed, changed in one place, gives the same figures or a hold: never other figures."""

import csv
import datetime as dt
import io
import random
from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal as D
from typing import Literal, get_args, get_origin

import pytest

from fundops.feeds.tables.columns import columns
from fundops.model.rows import feeds
from tests.feeds.support import DAY, FUND, bare, holds, reading, xlsx

SEEDS = 60
TEXTS = {
    "fund": FUND, "class": "A", "currency": "CNY", "item": "bank", "market": "SH", "kind": "distribution",
    "time": "09:30", "arrive_by": "15:00",
}  # fmt: skip
CODES = ("security", "underlying", "into", "index")
OTHER_WORDS = {
    "fees": ["交易税费", "规费合计", "charges", "stamp_tax", "col_7"],
    "commission": ["券商佣金", "brokerage"],
    "interest": ["应收利息", "accrued"],
    "settle_date": ["交割日", "value_date"],
    "fx_rate": ["结算汇率"],
    "cash_per_share": ["现金股息", "dividend"],
    "bonus_per_share": ["送股比例", "stock_dividend"],
    "pay_date": ["到账日"],
    "coupon_rate": ["当期利率", "coupon"],
    "fee_to_fund": ["归入基金财产部分", "col_7"],
}


@dataclass
class Book:
    """A table, its file's name, and any further sheets."""

    rows: list
    name: str
    sheet: str = "Sheet1"
    more: dict = field(default_factory=dict)

    def saved(self, dice):
        if self.more or self.sheet != "Sheet1" or dice.random() < 0.1:
            return xlsx(**{self.sheet: self.rows}, **self.more), f"{self.name}.xlsx"
        csv.writer(text := io.StringIO()).writerows(self.rows)
        return text.getvalue().encode(), f"{self.name}.csv"


def cell(column, row, dice):
    if get_origin(column.type) is Literal:
        return str(get_args(column.type)[0])
    if column.type is D:
        return f"{dice.randint(1, 900)}.{dice.randint(1, 99):02}"
    if column.type is dt.date:
        return str(DAY - dt.timedelta(days=row))
    if column.name in CODES:
        return f"60000{row}.SH"
    return {int: "4", bool: "true"}.get(column.type) or TEXTS.get(column.name, f"{column.name[0].upper()}{row}")


def good(feed, dice):
    """Three rows, with every required column and a choice of the others."""
    every = [column for column in columns(feeds()[feed]) if (feed, column.name) != ("trades", "amount")]
    figures = [column for column in every if column.type is D][:1]
    chosen = [column for column in every if column.required or column in figures or dice.random() < 0.7]
    rows = [[column.name for column in chosen], *([cell(column, row, dice) for column in chosen] for row in (1, 2, 3))]
    return Book(rows, feed), [place for place, column in enumerate(chosen) if column.type is D]


def add_column(book, figures, dice):
    heading, value = dice.choice(
        [("备注", "无"), ("序号", "7"), ("交易员", "张三"), ("volume", "100"), ("印花税", "1.50")]
    )
    place = dice.randint(0, len(book.rows[0]))
    for number, row in enumerate(book.rows):
        row.insert(place, value if number else heading)


def rename_column(book, figures, dice):
    place = dice.choice(figures or range(len(book.rows[0])))
    name = book.rows[0][place]
    qualified = [
        f"{name}/元",
        f"{name}[元]",
        f"{name}（本币）",
        f"{name}合计",
        f"总{name}",
        f"total {name}",
        name + name[-1],
    ]
    book.rows[0][place] = dice.choice(qualified + OTHER_WORDS.get(name, []) * 3)


def move_column(book, figures, dice):
    start, end = (dice.randrange(len(book.rows[0])) for _ in range(2))
    for row in book.rows:
        row.insert(end, row.pop(start))


def rescale_column(book, figures, dice):
    """In units of 10,000, which the file says somewhere."""
    if not figures:
        return
    place, where = dice.choice(figures), dice.choice(["heading", "title", "note", "sheet", "name", "column", "row"])
    for row in book.rows[1:]:
        row[place] = f"{D(row[place]).scaleb(-4):f}"
    if where == "heading":
        book.rows[0][place] += dice.choice(["(万元)", "/万元", "[万]", "（单位：万元）", "万元"])
    elif where == "title":
        book.rows.insert(0, dice.choice([["日终数据（万元）"], ["单位：", "万元"], ["in thousands"]]))
    elif where == "note":
        book.rows.append([dice.choice(["注：以上金额均以万元为单位。", "（单位：万元）", "金额单位：人民币万元"])])
    elif where == "column":
        book.rows[:] = [[*row, "万元" if number else "单位"] for number, row in enumerate(book.rows)]
    elif where == "row":
        book.rows.insert(1, ["万元" * (at == place) for at in range(len(book.rows[0]))])
    else:
        setattr(book, where, f"{getattr(book, where)}(万元)")


def add_row(book, figures, dice):
    total = ["合计", *[""] * (len(book.rows[0]) - 1)]
    for place in set(figures) - {0}:
        total[place] = str(sum(D(row[place]) for row in book.rows[1:]))
    row = dice.choice([total, ["共 3 条"], ["制表：张三"], [], book.rows[0], book.rows[1]])
    book.rows.insert(dice.choice([len(book.rows), len(book.rows), 0]) if row[:1] != ["合计"] else len(book.rows), row)


def move_row(book, figures, dice):
    row = book.rows.pop(dice.randint(1, 3))
    typed = [dice.choice("，；\t|").join(row)]
    dice.choice(
        [
            lambda: book.rows.insert(0, row),
            lambda: book.rows.insert(0, typed),
            lambda: book.rows.append(typed),
            lambda: book.rows.extend([[], ["制表：张三"], [], row]),
            lambda: book.rows.__setitem__(slice(0, 0), [book.rows[0], row, []]),
            lambda: book.more.update(Sheet2=[book.rows[0], row]),
            lambda: book.more.update(Sheet2=[row]),
        ]
    )()


def add_sheet(book, figures, dice):
    book.more["说明"] = dice.choice([[["本表每日导出"]], book.rows])


CHANGES = (add_column, rename_column, move_column, rescale_column, add_row, move_row, add_sheet)


@pytest.mark.parametrize("feed", feeds())
def test_a_changed_file_gives_the_same_figures_or_holds(feed):
    outcomes, wrong = Counter(), []
    for seed in range(SEEDS):
        dice = random.Random(f"{feed} {seed}")
        book, figures = good(feed, dice)
        before = reading(*book.saved(dice))
        assert (len(bare(before)), before.findings) == (3, []) or len(bare(before)) == 1 or holds(before), seed
        if holds(before):  # its three rows have one key
            del book.rows[2:]
            book.rows += [book.rows[1][:], book.rows[1][:]]
            before = reading(*book.saved(dice))
        (change := CHANGES[seed % len(CHANGES)])(book, figures, dice)
        after = reading(*book.saved(dice))
        outcomes["held" if holds(after) else "read"] += 1
        if not holds(after) and sorted(map(repr, map(figures_of, bare(after)))) != sorted(
            map(repr, map(figures_of, bare(before)))
        ):
            wrong.append((seed, change.__name__, book))
    assert wrong == []
    assert outcomes["read"] >= SEEDS // 3  # a reader that held every file would pass the first test


def figures_of(row):
    return [
        value.normalize() if isinstance(value, D) else value
        for value in map(row.__getattribute__, row.__struct_fields__)
    ]
