"""The tasks of the daily close, by the names that the DAG gives them, and all of them in one process."""

from dataclasses import replace

from fundops.engine.after_nav import accrue_fees, after_nav, scan_compliance, schedule_reports
from fundops.engine.inbox.ingest import feeds_missing, ingest_exchange, ingest_registrar
from fundops.engine.run import Outcome, Run
from fundops.engine.workers import over_shards
from fundops.steps.check_quality import check_files, check_quality, check_shard
from fundops.steps.close_day import close_day
from fundops.steps.compare_nav import publish
from fundops.steps.nav_custodian import nav_custodian, nav_manager, value

__all__ = [
    "accrue_fees", "check_quality", "close_day", "compare_nav", "feeds_missing", "ingest_exchange", "ingest_registrar",
    "nav_custodian", "nav_manager", "plan_shards", "run_day", "scan_compliance", "schedule_reports", "value",
]  # fmt: skip

_ATTEMPTS = 3
_MOST_SHARDS = 1000  # Airflow maps a task 1,024 times at most


def plan_shards(run: Run) -> list[tuple[str, ...]]:
    size = max(run.home.settings.shard_size, -(-len(run.funds) // _MOST_SHARDS))
    return [run.funds[start : start + size] for start in range(0, len(run.funds), size)]


def compare_nav(run: Run) -> Outcome:
    """A fund whose inputs changed during the run, as a backfill beside it may cause, is struck afresh."""
    outcome, overtaken = publish(run)
    for _ in range(_ATTEMPTS):
        if overtaken:
            afresh = replace(run, only=overtaken, in_one_process=True, desk={})
            held = _strike(afresh).held
            more, overtaken = publish(afresh)
            outcome += more + Outcome(held=held)
    return outcome


def run_day(run: Run) -> Outcome:
    """The whole close. Each shard is read once, and only one is in memory at a time."""
    ingest_exchange(run)
    ingest_registrar(run)
    return close_ingested(run)


def close_ingested(run: Run) -> Outcome:
    run = replace(run, in_one_process=True, desk={})
    check_files(run)
    over_shards(run, strike_and_publish)
    over_shards(run, after_nav)
    return close_day(run)


def strike_and_publish(run: Run) -> Outcome:
    return _strike(run) + compare_nav(run)


def _strike(run: Run) -> Outcome:
    return check_shard(run) + value(run) + nav_manager(run) + nav_custodian(run)
