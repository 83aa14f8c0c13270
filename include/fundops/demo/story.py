"""When things happen in the synthetic house. Days are counted in trading days from the opening, which is day 0."""

import datetime as dt
from decimal import Decimal

from fundops.calendar import load_calendar

# A quarter's end, the National Day holiday, and October's third trading day, on which September's fees are paid.
FIRST_DAY = dt.date(2025, 9, 29)
DAYS = tuple(load_calendar().valuation_days(FIRST_DAY, dt.date(2025, 10, 14)))

# A holding just under the 10% limit rallies through it, and is sold down within the cure period.
RALLY_FUND = "quant-hybrid"
RALLY = {2: Decimal("1.09"), 3: Decimal("1.12")}  # its price, as a multiple of the opening's, from that day on
CURE_DAY = 9
CURED_WEIGHT = 800  # basis points of net assets

DIVIDEND_DAY = 2
DIVIDEND = Decimal("0.35")

DISTRIBUTING_FUND = "quant-hybrid"
DISTRIBUTION_DAY = 3
DISTRIBUTION = Decimal("0.05")
REALISED_PROFIT = Decimal("40000000.00")  # at the opening

# The depository's statement is short of one stock for two days.
BREAK_FUND = "ruiyun-6m"
BREAK_DAYS = (4, 5)
BREAK_QUANTITY = 1000

FUTURES_FUND = "csi1000-enhanced"
FUTURES_SIDES = {1: "open_long", 20: "close_long"}
FUTURES_LOTS = Decimal(8)
