import shutil
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

from fundops.demo.house import build
from fundops.demo.story import DAYS
from fundops_airflow.server import stop
from tests.support import House, postgres_database
from tests.system.cluster import COMPOSE, Cluster, redis_prefix, s3_server, write_env
from tests.system.server import FUNDOPS, until

pytestmark = pytest.mark.system

WORKERS = ("worker-1", "worker-2")
UPLOAD = "import sys, fsspec; fsspec.filesystem('s3').put(sys.argv[1], 's3://house/inbox', recursive=True)"


def test_the_compose_file_is_valid_only_with_generated_secrets(house, tmp_path):
    if not shutil.which("docker-compose"):
        pytest.skip("docker-compose is not there")
    shutil.copy(COMPOSE, tmp_path)

    def validate():
        return subprocess.run(["docker-compose", "config", "-q"], cwd=tmp_path, capture_output=True, text=True)

    assert "run fundops cluster-env" in validate().stderr
    write_env(house.path, tmp_path)
    done = validate()
    assert (done.returncode, done.stderr) == (0, "")


def test_two_workers_that_share_no_folder_close_the_day_though_one_is_killed(tmp_path):
    pytest.importorskip("celery")
    days = DAYS[:3]
    on_sqlite = House(tmp_path / "sqlite", taxes=True)
    build(on_sqlite.path, days)
    on_sqlite.run(days[0], days[-1])

    with (
        postgres_database() as store_url,
        postgres_database() as airflow_url,
        redis_prefix() as prefix,
        s3_server(tmp_path / "s3.log") as storage,
    ):
        folders = {name: f"s3://house/{name}" for name in ("inbox", "archive", "out")}
        house = House(tmp_path / "home", taxes=True, shard_size=3, database=store_url, **folders)

        def python(code, *arguments):
            command = [sys.executable, "-c", code, *arguments]
            return subprocess.run(command, env=storage, check=True, stdout=subprocess.PIPE, text=True).stdout

        def fundops(*words):
            subprocess.run([FUNDOPS, "--home", house.path, *map(str, words)], env=storage, check=True)

        python(UPLOAD, on_sqlite.path / "inbox")
        fundops("run", days[0], "--to", days[-2])
        cluster = Cluster(tmp_path, house.path, store_url, airflow_url, prefix, storage)
        with cluster.running(WORKERS) as server:
            run = server.trigger("fund_eod", date=str(days[-1]))
            lost = until(lambda: kill_a_busy_worker(cluster, server, run), "a worker to be busy")
            assert server.wait("fund_eod", run) == "success"
            assert server.tasks("fund_eod", run)[lost]["try_number"] > 1

        assert house.show("nav") == on_sqlite.show("nav")
        fundops("verify")
        stored = python("import fsspec; print(*fsspec.filesystem('s3').find('house/out'), sep='\\n')").splitlines()
        local = [file.relative_to(on_sqlite.path) for file in (on_sqlite.path / "out").rglob("*") if file.is_file()]
        assert sorted(stored) == sorted(f"house/{file}" for file in local)


def kill_a_busy_worker(cluster, server, run):
    """Returns the task that was lost with it. The worker is frozen first, so that the task cannot end meanwhile."""
    assert server.get(f"dags/fund_eod/dagRuns/{run}")["state"] in ("queued", "running")
    busy = {task["pid"]: key for key, task in server.tasks("fund_eod", run).items() if is_running_a_shard(task)}
    for name in WORKERS:
        worker = psutil.Process(cluster.processes[name].pid)
        family = [worker, *worker.children(recursive=True)]
        if key := next((busy[member.pid] for member in family if member.pid in busy), None):
            signal_each(family, psutil.Process.suspend)
            time.sleep(1)
            if is_running_a_shard(server.tasks("fund_eod", run)[key]):
                stop([cluster.processes[name]], grace=0)
                return key
            signal_each(family, psutil.Process.resume)
    return None


def is_running_a_shard(task):
    return task["state"] == "running" and task["map_index"] >= 0


def signal_each(family, how):
    for member in family:
        with suppress(psutil.NoSuchProcess):
            how(member)
