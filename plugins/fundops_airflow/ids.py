"""Names that several of Airflow's processes must agree on."""

EOD, CORRECTION = "fund_eod", "fund_correction"
WAIT = "wait_for_feeds"
PREVIEW, APPROVE, RESTATE = "preview", "approve", "restate"
# XCom keys: a task has processed all of its funds; why it crashed; the table and the code of a preview.
FINISHED, ERROR, CHANGES, CODE = "finished", "error", "changes", "code"
OWN_CONF = "fundops"  # the key of a run's conf that the listener writes
