"""The tasks of `fund_eod` in their order, for `fundops run` and for corrections."""

from collections.abc import Sequence
from dataclasses import replace

from fundops.engine.after_nav import Work, after_nav
from fundops.engine.run import Outcome, Run
from fundops.engine.workers import over_shards
from fundops.steps.accrue_fees import accrue_fees, settle
from fundops.steps.check_quality import check_files, check_quality
from fundops.steps.close_day import close_day
from fundops.steps.compare_nav import calculate_both_books, compare_nav
from fundops.steps.ingest_exchange import ingest_exchange
from fundops.steps.ingest_registrar import ingest_registrar
from fundops.steps.nav_custodian import nav_custodian
from fundops.steps.nav_manager import nav_manager
from fundops.steps.plan_shards import plan_shards
from fundops.steps.scan_compliance import scan, scan_compliance
from fundops.steps.schedule_reports import issue, schedule_reports
from fundops.steps.value import value
from fundops.steps.wait_for_feeds import feeds_missing

__all__ = [
    "accrue_fees", "check_quality", "close_day", "compare_nav", "feeds_missing", "ingest_exchange", "ingest_registrar",
    "nav_custodian", "nav_manager", "plan_shards", "run_day", "scan_compliance", "schedule_reports", "value",
]  # fmt: skip

AFTER_NAV_STEPS: dict[str, Work] = {"scan_compliance": scan, "accrue_fees": settle, "schedule_reports": issue}


def run_day(run: Run) -> Outcome:
    """Runs the whole close. Only one shard is in memory at a time."""
    ingest_exchange(run)
    ingest_registrar(run)
    return close_ingested(run)


def close_ingested(run: Run) -> Outcome:
    """Runs the close from `check_quality` on."""
    run = replace(run, desk={})
    check_files(run)
    over_shards(run, calculate_and_publish)
    over_shards(run, finish_days)
    return close_day(run)


def calculate_and_publish(run: Run) -> Outcome:
    """Runs one shard from `check_quality` to `compare_nav`."""
    return calculate_both_books(run) + compare_nav(run)


def finish_days(run: Run, steps: Sequence[str] = tuple(AFTER_NAV_STEPS)) -> Outcome:
    """Runs the steps after the NAV. Each published day is loaded once for all of them."""
    return after_nav(run, {step: AFTER_NAV_STEPS[step] for step in steps})
