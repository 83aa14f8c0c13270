"""The error record. It is calculated from the versions, so it includes confirmations that arrive later."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import attrgetter
from typing import cast

from sqlalchemy import Connection

from fundops.engine.inbox.row_selection import dated_rows
from fundops.model.close import ClassNav
from fundops.model.corrections import Correction
from fundops.model.rows.fund import Confirmation
from fundops.review.error_record import owed, worst
from fundops.store import parts, versions
from fundops.store.database import Store
from fundops.store.deliveries import MANAGER
from fundops.store.versions import Version

_CONFIRMED_WITHIN = dt.timedelta(days=40)


def corrections(
    store: Store, funds: Sequence[str] | None = None, first: dt.date = dt.date.min, last: dt.date = dt.date.max
) -> list[Correction]:
    """`load_corrections`, in a read transaction of its own."""
    with store.read() as db:
        return load_corrections(db, funds, first, last)


def load_corrections(
    db: Connection,
    funds: Sequence[str] | None = None,
    first: dt.date = dt.date.min,
    last: dt.date = dt.date.max,
    as_of: dt.datetime | None = None,
) -> list[Correction]:
    """Returns a `Correction` for each class of each day that has had a new version, by fund and date."""
    restated = versions.load_versions(db, funds, first, last, restated_only=True)
    known = (version for version in restated if as_of is None or version.published_at <= as_of)
    return [
        correction
        for _, of_fund in groupby(known, attrgetter("fund"))
        for correction in _fund_corrections(db, list(of_fund))
    ]


def _fund_corrections(db: Connection, restated: list[Version]) -> Iterator[Correction]:
    fund, first, last = restated[0].fund, restated[0].date, restated[-1].date
    current = {version.date: version for version in restated}
    figures: dict[tuple[dt.date, str], list[ClassNav]] = defaultdict(list)
    for nav in versions.load_navs(db, [fund], first, last, every_version=True):
        if nav.date in current and nav.version <= current[nav.date].version:
            figures[nav.date, nav.figures.share_class].append(nav.figures)
    dealt: dict[tuple[dt.date, str], list[Confirmation]] = defaultdict(list)
    stored = parts.dated(db, [fund], [Confirmation.feed], first, last + _CONFIRMED_WITHIN, dt.date.max)
    for row in cast(list[Confirmation], dated_rows([part for part in stored if part.side == MANAGER])):
        dealt[row.trade_date, row.share_class].append(row)

    for (date, share_class), (*earlier, corrected) in sorted(figures.items()):
        if earlier:
            wrong, error, severity = worst(earlier, corrected)
            version = current[date]
            yield Correction(
                fund=fund,
                date=date,
                share_class=share_class,
                version=version.version,
                published_nav=wrong.nav,
                corrected_nav=corrected.nav,
                published_net_assets=wrong.net_assets,
                corrected_net_assets=corrected.net_assets,
                error=error,
                severity=severity,
                reason=version.reason,
                corrected_at=version.published_at,
                owed=tuple(owed(dealt[date, share_class], earlier, corrected)),
            )
