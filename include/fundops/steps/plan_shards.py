"""`plan_shards`: divides the funds into the shards over which Airflow maps its tasks."""

from fundops.engine.run import Run

_MOST_SHARDS = 1000  # Airflow maps a task 1,024 times at most


def plan_shards(run: Run) -> list[tuple[str, ...]]:
    size = max(run.home.settings.shard_size, -(-len(run.funds) // _MOST_SHARDS))
    return [run.funds[start : start + size] for start in range(0, len(run.funds), size)]
