from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Any

import typer

from fundops.cli.options import DateArgument, Format, FormatOption, open_store
from fundops.cli.output import print_rows, say

if TYPE_CHECKING:
    from fundops.model.proof import Proof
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
    """From the previous day's NAV to this day's, by cause, with each figure's file and row; then the day's proof.

    As csv or json: a row for the previous net assets and one for every item. They add up to the day's net assets.
    """
    from fundops.engine.proofs import load_proofs
    from fundops.services.explain import explain_day
    from fundops.store import days

    home, store = open_store(context)
    with store.read() as db:
        if days.latest(db, fund) is None:
            home.terms_text(fund)
        explained = explain_day(db, fund, date)
        proofs = load_proofs(home, db, fund, date) if how is Format.table else []
        stale = days.between(db, [fund], date, date)[fund, date].stale
    if stale:
        say(f"This day is stale, and will change when it is run again: {stale}")
    if how is Format.table:
        _print(explained, None if every else LARGEST)
        for proved in (proved for proved in proofs if proved.status == "published"):
            _print_proof(proved.proof, None if every else LARGEST)
    else:
        print_rows(COLUMNS, [{"fund": fund, "date": date} | row for row in _rows(explained)], how)


def _rows(explanation: Explanation) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = []
    if explanation.previous_date:
        rows.append(
            {"cause": "previous", "memo": f"Net assets on {explanation.previous_date}", "amount": explanation.previous}
        )
    for part in explanation.parts:
        rows += [{"cause": part.cause} | vars(item) for item in part.items] or [vars(part)]
    return rows


def _print(explanation: Explanation, most: int | None) -> None:
    print(f"{explanation.fund} on {explanation.date}\n")
    start = (
        [{"cause": f"net assets on {explanation.previous_date}", "amount": explanation.previous}]
        if explanation.previous_date
        else []
    )
    rows: list[dict[str, Any]] = [*start, *(vars(part).copy() for part in explanation.parts)]
    end: dict[str, Any] = {"cause": f"net assets on {explanation.date}", "amount": explanation.net_assets}
    nav_columns = {
        f"NAV {class_change.share_class}": class_change
        for class_change in explanation.classes
        if class_change.per_share
    }
    rows += [{"cause": "rounding"}] if nav_columns else []
    for column, class_change in nav_columns.items():
        for row in rows:
            row[column] = class_change.per_share.get(row["cause"], class_change.previous_nav)
        end[column] = class_change.nav
    print_rows(("cause", "amount", *nav_columns), [*rows, end], Format.table)
    if len(explanation.classes) > 1:
        print()
        columns = ("class", "previous", "dealing", "result", "fees", "distribution", "net_assets")
        print_rows(
            columns,
            [vars(class_change) | {"class": class_change.share_class} for class_change in explanation.classes],
            Format.table,
        )
    for part in (part for part in explanation.parts if part.items):
        print(f"\n{part.cause}: {part.amount:,f}")
        shown = [_item(item) for item in part.items[:most]]
        if rest := part.items[len(shown) :]:
            shown.append({"memo": f"{len(rest)} more (--all)", "amount": sum(item.amount for item in rest)})
        print_rows(("subject", "memo", "working", "amount", "source"), shown, Format.table)


def _print_proof(proof: Proof, most: int | None) -> None:
    print(f"\nproof: {proof.total.residual:,f} is not explained by prices, time, dealing or reported income")
    columns, lines = ("line", "expected", "actual", "residual"), proof.largest_first
    rows = [{name: getattr(line, name) for name in columns} for line in (*lines[:most], proof.total)]
    if rest := lines[len(rows) - 1 :]:
        sums = {name: sum(getattr(line, name) for line in rest) for name in columns[1:]}
        rows.insert(-1, {"line": f"{len(rest)} more (--all)"} | sums)
    print_rows(columns, rows, Format.table)


def _item(item: Item) -> dict[str, Any]:
    return vars(item) | {"subject": f"{item.subject} {item.name}".strip()}
