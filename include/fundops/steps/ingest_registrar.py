"""`ingest_registrar`: reads the registrar's new and changed files."""

from fundops.engine.inbox.ingest import ingest
from fundops.engine.run import Outcome, Run


def ingest_registrar(run: Run) -> Outcome:
    return ingest(run, "registrar")
