"""Spreads a run's shards over the machine's cores, as Airflow spreads them over its workers."""

import gc
import multiprocessing
import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor

from fundops.engine.run import Outcome, Run

_task: tuple[Run, Callable[[Run], Outcome]]


def over_shards(run: Run, work: Callable[[Run], Outcome]) -> Outcome:
    """Runs `work` on each shard, in parallel if it can.

    Workers are forked, so they start with the terms and market data that the run has read. That needs Linux.
    """
    shards = list(run.shards())
    workers = min(run.workers, len(shards))
    if workers < 2 or run.rehearsal or sys.platform != "linux":
        return sum(map(work, shards), Outcome())
    count = -(-len(shards) // workers) * workers  # so that no core idles through the last round
    size = -(-len(run.funds) // count)
    even_shards = [run.funds[start : start + size] for start in range(0, len(run.funds), size)]
    run.store.close()  # a connection must not cross a fork; the store reconnects
    gc.freeze()
    try:
        with ProcessPoolExecutor(workers, multiprocessing.get_context("fork"), _start, (run, work)) as pool:
            return sum(pool.map(_work, even_shards), Outcome())
    finally:
        gc.unfreeze()


def _start(run: Run, work: Callable[[Run], Outcome]) -> None:
    global _task
    _task = run, work
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _work(funds: tuple[str, ...]) -> Outcome:
    run, work = _task
    return work(run.shard(funds))
