"""The demo's five funds under a real scheduler: seconds from the trigger, files present, to the reports being out.

Run it from the checkout: python -m benchmarks.scheduler
"""

import datetime as dt
import statistics
import tempfile
import time
from pathlib import Path

from fundops.demo import real_formats
from fundops.demo.house import build
from fundops.demo.story import DAYS
from fundops.engine.run import Run
from fundops.steps.daily import run_day
from fundops.store.database import Store
from tests.system.server import up

TARGET_SECONDS = 60
TIMED_DAYS = 3  # by then the fund of funds, which waits two days, is valued too


def main() -> None:
    seconds = []
    with tempfile.TemporaryDirectory() as folder:
        home = build(Path(folder) / "home", write=real_formats.write)
        with Store.open(home.database_url) as store:
            for day in DAYS[:-TIMED_DAYS]:
                run_day(Run(home, store, day))
        with up(home.path) as server:
            for day in DAYS[-TIMED_DAYS:]:
                start = time.perf_counter()
                run = server.trigger("fund_eod", date=str(day))
                if server.wait("fund_eod", run) != "success" or not home.out.sizes(str(day)):
                    raise SystemExit(f"{day} did not close: {server.states('fund_eod', run)}")
                seconds.append(time.perf_counter() - start)
                print(f"{day}  {seconds[-1]:5.1f} s")
            tasks = server.tasks("fund_eod", run)
    print("The last day's tasks:")
    for (name, _), task in sorted(tasks.items(), key=lambda item: dt.datetime.fromisoformat(item[1]["start_date"])):
        print(f"  {name:<17} {task['duration']:5.1f} s")
    median = statistics.median(seconds)
    print(
        f"Median {median:.1f} s. The target of {TARGET_SECONDS} s is {'met' if median < TARGET_SECONDS else 'missed'}."
    )


if __name__ == "__main__":
    main()
