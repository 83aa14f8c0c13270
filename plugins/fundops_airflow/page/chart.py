"""The geometry of a line chart. The template draws it as SVG, so the page needs no charting script."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

WIDTH, HEIGHT = 640, 230
LEFT, RIGHT, TOP, BOTTOM = 52, 24, 10, 24
_GRID_LINES = 4
_DATE_LABELS = 6
_SMALLEST_STEP = Decimal("0.0001")


@dataclass(frozen=True)
class Point:
    x: float
    y: float
    date: dt.date
    value: Decimal


@dataclass(frozen=True)
class Chart:
    series: dict[str, list[Point]]
    levels: list[tuple[float, Decimal]]
    dates: list[tuple[float, dt.date]]
    width: int = WIDTH
    height: int = HEIGHT
    left: int = LEFT
    right: int = WIDTH - RIGHT


def chart(series: Mapping[str, Sequence[tuple[dt.date, Decimal]]]) -> Chart | None:
    """Days are evenly spaced, as on a trading screen. None with fewer than two days to draw."""
    dates = sorted({date for points in series.values() for date, _ in points})
    if len(dates) < 2:
        return None
    x_of = {date: round(LEFT + (WIDTH - LEFT - RIGHT) * n / (len(dates) - 1), 1) for n, date in enumerate(dates)}
    levels = _levels([value for points in series.values() for _, value in points])

    def y_of(value: Decimal) -> float:
        return round(TOP + (HEIGHT - TOP - BOTTOM) * float((levels[-1] - value) / (levels[-1] - levels[0])), 1)

    every = -(-len(dates) // _DATE_LABELS)
    return Chart(
        {
            name: [Point(x_of[date], y_of(value), date, value) for date, value in points]
            for name, points in series.items()
        },
        [(y_of(level), level) for level in levels],
        [(x_of[date], date) for date in dates[::-1][::every]],
    )


def _levels(values: Sequence[Decimal]) -> list[Decimal]:
    """Round figures that enclose the values."""
    low, high = min(values), max(values)
    rough = max((high - low) / _GRID_LINES, _SMALLEST_STEP)
    step = next(size for factor in (1, 2, 5, 10) if (size := Decimal(factor).scaleb(rough.adjusted())) >= rough)
    first, last = int((low / step).to_integral_value(ROUND_FLOOR)), int((high / step).to_integral_value(ROUND_CEILING))
    flat = first == last
    return [step * n for n in range(first - flat, last + flat + 1)]
