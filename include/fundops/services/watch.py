"""The watch: alerts on what no close reports, because no close has run."""

import datetime as dt

from fundops.calendar import DAY
from fundops.engine import outbox
from fundops.engine.inbox.changed_files import changed_since_read
from fundops.engine.run import Run
from fundops.engine.unpublished import unpublished
from fundops.home import Home
from fundops.messages import msg
from fundops.model.alert import Alert, alert
from fundops.store.database import Store


def watch(home: Home, store: Store, now: dt.datetime) -> tuple[list[Alert], list[str]]:
    """Looks at the last day whose publishing deadline has passed. Returns the alerts, and notes for the log.

    It alerts on each NAV that is not out, and on each file that came after its day was closed.
    """
    date = home.calendar.add_valuation(now.date() + DAY, -1)
    while home.settings.publishing_deadline(date) > now:
        date = home.calendar.add_valuation(date, -1)
    run, deadline = Run(home, store, date), home.settings.publishing_deadline(date)
    with store.read() as db:
        late = unpublished(run, db)
    text = msg("alert.unpublished", deadline=f"{deadline:%Y-%m-%d %H:%M}")
    raised = [alert("unpublished", fund, date, text, "unpublished", date) for fund in late]
    raised += [outbox.changed_file_alert(date, finding) for finding in changed_since_read(run, before=date + DAY)]
    return raised, outbox.tell(home, store, raised, date)
