"""`ingest_exchange`: reads the new and changed files that are not the registrar's."""

from fundops.engine.inbox.ingest import ingest
from fundops.engine.run import Outcome, Run


def ingest_exchange(run: Run) -> Outcome:
    return ingest(run, "exchange")
