"""The invariants, on generated histories that between them use every method."""

from functools import cache
from typing import get_args, get_type_hints

import pytest

from fundops.custodian.book import calculate_closes
from fundops.model.decisions import books, kinds
from fundops.model.rows.fund import CashMovement, Confirmation, Deal, Election, Trade
from fundops.model.rows.market import Security
from tests.histories import invariants
from tests.histories.generate import generate

SEEDS = range(1, 13)
METHODS = {
    "close", "last-close", "index-return", "lock-up", "underlying", "cost", "clean-price", "full-price", "default",
    "amortised-cost", "settlement", "nav", "last-nav", "par", "fair-value", "carried",
}  # fmt: skip


@cache
def days_of(seed):
    return list(generate(seed))


@pytest.fixture(scope="module")
def every_day():
    yield [closed for seed in SEEDS for closed in days_of(seed)]
    days_of.cache_clear()


def choices(row_type, field):
    return set(get_args(get_type_hints(row_type)[field]))


@pytest.mark.parametrize("invariant", invariants.ALL, ids=lambda invariant: invariant.__name__)
@pytest.mark.parametrize("seed", SEEDS)
def test_on_every_day(seed, invariant):
    faults = [
        f"{closed.day.fund} {closed.day.date}: {fault}" for closed in days_of(seed) for fault in invariant(closed)
    ]
    assert faults[:5] == []


def test_a_seed_always_gives_the_same_history():
    assert [closed.custodian_close for closed in generate(SEEDS[0])] == [
        closed.custodian_close for closed in days_of(SEEDS[0])
    ]


def test_a_fund_closes_alike_in_the_second_book_alone_and_in_a_shard():
    last = {}
    for closed in days_of(SEEDS[0]):
        fund, before = closed.day.fund, last.get(closed.day.fund)
        closed.day.market._memo.clear()
        alone, _ = calculate_closes(
            [closed.day], {fund: before and before.custodian_close}, {fund: before.close.classes if before else ()}
        )
        assert alone[fund] == closed.custodian_close
        last[fund] = closed


@pytest.mark.parametrize(
    ("row_type", "field"),
    [(Trade, "side"), (Election, "type"), (Deal, "type"), (CashMovement, "type"), (Confirmation, "type")],
)
def test_every_kind_of_row_occurs(every_day, row_type, field):
    assert {getattr(row, field) for closed in every_day for row in closed.day.of(row_type)} == choices(row_type, field)


def test_every_decision_on_the_books_occurs(every_day):
    declared = {name for name, kind in kinds().items() if kind.__module__ == books.__name__}
    assert {decision.kind for closed in every_day for decision in closed.day.decisions} == declared


def test_every_method_and_type_of_security_occurs(every_day):
    held = [(closed.day.market, position) for closed in every_day for position in closed.close.positions]
    assert {position.method for _, position in held} == METHODS
    types = {market.securities[position.security].type for market, position in held}
    assert types == choices(Security, "type") - {"index"}


def test_every_corporate_action_reaches_a_holding(every_day):
    reached, last = set(), {}
    for closed in every_day:
        if closed.day.previous:
            actions = closed.day.market.actions(closed.day.previous)
            reached |= {
                action.kind for held in last[closed.day.fund].positions for action in actions.get(held.security, ())
            }
        last[closed.day.fund] = closed.close
    assert reached == {"distribution", "rights", "split", "merger", "redemption"}


def test_the_rarer_endings_occur(every_day):
    assert any(closed.close.wound_up for closed in every_day)
    assert any(pocket.payouts for closed in every_day for pocket in closed.close.pockets)
    assert any(closed.close.fee_payments for closed in every_day)
    assert any(row.income_per_10k < 0 for closed in every_day for row in closed.close.classes if row.income_per_10k)
    assert {closed.day.taxes for closed in every_day} == {True, False}
