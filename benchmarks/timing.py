"""Times a command, and the steps inside a close."""

import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple
from unittest import mock

import psutil

from fundops.engine import after_nav
from fundops.steps import compare_nav, daily


class Timed(NamedTuple):
    seconds: float
    megabytes: float  # the peak of the process and its workers together, with shared pages counted once
    output: str


def timed(command: list[str]) -> Timed:
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start, peak = time.perf_counter(), 0
        process = psutil.Popen(command, stdout=output, stderr=errors)
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(member.memory_full_info().pss for member in [process, *process.children()]))
            with suppress(subprocess.TimeoutExpired):
                subprocess.Popen.wait(process, timeout=1)
        seconds = time.perf_counter() - start
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            sys.exit(f"{' '.join(command)} failed:\n{errors.read()[-2000:]}")
        return Timed(seconds, peak / 1e6, output.read())


def fundops(home: Path, *words: object) -> Timed:
    return timed([sys.executable, "-m", "fundops", "--home", str(home), *map(str, words)])


@contextmanager
def step_times() -> Iterator[dict[str, float]]:
    """The seconds that each step takes in this process."""
    seconds: dict[str, float] = defaultdict(float)

    def clocked(name: str, step: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            start = time.perf_counter()
            result = step(*arguments)
            seconds[name] += time.perf_counter() - start
            return result

        return call

    called_from = {
        daily: ("ingest_exchange", "ingest_registrar", "check_files", "compare_nav", "close_day"),
        compare_nav: ("check_shard", "value", "nav_manager", "nav_custodian"),
    }
    with ExitStack() as stack:
        for module, names in called_from.items():
            for name in names:
                stack.enter_context(mock.patch.object(module, name, clocked(name, getattr(module, name))))
        stack.enter_context(mock.patch.object(after_nav, "published", clocked("reload", after_nav.published)))
        stack.enter_context(
            mock.patch.dict(daily.AFTER_NAV_STEPS, {n: clocked(n, w) for n, w in daily.AFTER_NAV_STEPS.items()})
        )
        yield seconds
