"""One seed gives one history. `python -m tests.histories.generate FIRST LAST` checks every seed in that range."""

import datetime as dt
import sys
from collections import Counter

from fundops.calendar import DAY
from tests.histories import invariants
from tests.histories.dice import Dice
from tests.histories.history import CALENDAR, History, play
from tests.histories.market import Exchange
from tests.histories.opening import EXAMPLES, draw_terms, open_fund
from tests.histories.trader import Trader

# Each leads into something: a 29 February, a long holiday, a 30 June on a Sunday, a year's end, the VAT on new issues.
STARTS = [
    "2023-12-15",
    "2024-01-25",
    "2024-02-19",
    "2024-06-17",
    "2024-12-16",
    "2025-01-15",
    "2025-09-18",
    "2026-04-20",
]


def generate(seed, funds=tuple(EXAMPLES)):
    """Each day of each fund, as both books closed it."""
    dice = Dice(seed)
    first = CALENDAR.trading_from(dt.date.fromisoformat(dice.choice(STARTS)) + DAY * dice.randint(0, 9))
    history = History([], first, first + DAY * dice.choice([20, 25, 30, 50]), taxes=not dice.one_in(3))
    exchange = Exchange(history, dice)
    history.funds = [draw_terms(fund, exchange) for fund in funds]
    traders = [Trader(terms, exchange) for terms in history.funds]
    for trader in traders:
        open_fund(trader.terms, exchange, trader.universe)

    def act(date, closes):
        for trader in traders if closes and CALENDAR.is_trading(date) else ():
            if not closes[trader.terms.id].wound_up:
                trader.act(date, closes[trader.terms.id])

    return play(history, act)


def sweep(seeds):
    totals, largest = Counter(), {}
    for seed in seeds:
        closed = None
        try:
            for closed in generate(seed):
                totals["fund days"] += 1
                kind = "a money fund" if closed.day.terms.valuation.daily_income else "another fund"
                for line in closed.proof.lines if closed.proof else ():
                    if abs(line.residual) > largest.get(kind, (0,))[0]:
                        largest[kind] = (abs(line.residual), closed.close.net_assets, seed, closed.day.fund, line.line)
                if faults := invariants.broken(closed):
                    print(f"seed {seed}, {closed.day.fund}, {closed.day.date}:", *faults, sep="\n  ")
                    totals["failed"] += 1
                    break
        except Exception as error:
            print(f"seed {seed}, stopped after {closed and (closed.day.fund, str(closed.day.date))}: {error!r}")
            totals["failed"] += 1
    print(f"{len(seeds)} histories, {totals['fund days']} fund days, {totals['failed']} failed")
    for kind, (residual, net_assets, *where) in largest.items():
        print(f"the proof's largest residual in {kind}: {residual} yuan of {net_assets} (seed", *where, end=")\n")
    return bool(totals["failed"])


if __name__ == "__main__":
    sys.exit(sweep(range(int(sys.argv[1]), int(sys.argv[2]) + 1)))
