from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Any

import typer

from fundops.cli.options import DateArgument, Format, FormatOption, open_store
from fundops.cli.output import print_rows, say

if TYPE_CHECKING:
    from fundops.review.explanation import Explanation, Item

app = typer.Typer()

LARGEST = 5
COLUMNS = ("fund", "date", "cause", "subject", "name", "account", "memo", "working", "amount", "source")


@app.command()
def explain(
    context: typer.Context,
    fund: Annotated[str, typer.Argument(metavar="FUND", help="The fund's id.")],
    date: DateArgument,
    every: Annotated[bool, typer.Option("--all", help=f"List every item, not each cause's {LARGEST} largest.")] = False,
    how: FormatOption = Format.table,
) -> None:
    """From the previous day's NAV to this day's, by cause, with each figure's file and row.

    As csv or json: a row for the previous net assets and one for every item. They add up to the day's net assets.
    """
    from fundops.services.explain import explain_day
    from fundops.store import days

    home, store = open_store(context)
    with store.read() as db:
        if days.latest(db, fund) is None:
            home.terms_text(fund)
        explained = explain_day(db, fund, date)
        stale = days.between(db, [fund], date, date)[fund, date].stale
    if stale:
        say(f"This day is stale, and will change when it is run again: {stale}")
    if how is Format.table:
        _print(explained, None if every else LARGEST)
    else:
        print_rows(COLUMNS, [{"fund": fund, "date": date} | row for row in _rows(explained)], how)


def _rows(it: Explanation) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = []
    if it.previous_date:
        rows.append({"cause": "previous", "memo": f"Net assets on {it.previous_date}", "amount": it.previous})
    for part in it.parts:
        rows += [{"cause": part.cause} | vars(item) for item in part.items] or [vars(part)]
    return rows


def _print(it: Explanation, most: int | None) -> None:
    print(f"{it.fund} on {it.date}\n")
    start = [{"cause": f"net assets on {it.previous_date}", "amount": it.previous}] if it.previous_date else []
    rows: list[dict[str, Any]] = [*start, *(vars(part).copy() for part in it.parts)]
    end: dict[str, Any] = {"cause": f"net assets on {it.date}", "amount": it.net_assets}
    priced = {f"NAV {each.share_class}": each for each in it.classes if each.per_share}
    rows += [{"cause": "rounding"}] if priced else []
    for column, each in priced.items():
        for row in rows:
            row[column] = each.per_share.get(row["cause"], each.previous_nav)
        end[column] = each.nav
    print_rows(("cause", "amount", *priced), [*rows, end], Format.table)
    if len(it.classes) > 1:
        print()
        columns = ("class", "previous", "dealing", "result", "fees", "distribution", "net_assets")
        print_rows(columns, [vars(each) | {"class": each.share_class} for each in it.classes], Format.table)
    for part in (part for part in it.parts if part.items):
        print(f"\n{part.cause}: {part.amount:,f}")
        shown = [_item(item) for item in part.items[:most]]
        if rest := part.items[len(shown) :]:
            shown.append({"memo": f"{len(rest)} more (--all)", "amount": sum(item.amount for item in rest)})
        print_rows(("subject", "memo", "working", "amount", "source"), shown, Format.table)


def _item(item: Item) -> dict[str, Any]:
    return vars(item) | {"subject": f"{item.subject} {item.name}".strip()}
