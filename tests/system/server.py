"""`fundops up` as a user starts it, and Airflow's REST API."""

import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import httpx

FUNDOPS = str(Path(sys.executable).with_name("fundops"))
PATIENCE = int(os.environ.get("TEST_PATIENCE", 900))  # seconds; only a test that is going to fail waits this long


def until(probe, what):
    """Polls until `probe` gives something, and returns it."""
    deadline = time.monotonic() + PATIENCE
    while not (value := probe()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Gave up waiting for {what}")
        time.sleep(0.5)
    return value


class Server:
    def __init__(self, url, home):
        self.url = url
        self.home = Path(home)
        self.passwords = json.loads((self.home / "airflow" / "passwords.json").read_text())
        self.process = None
        self._tokens = {}
        self._client = httpx.Client(base_url=url, trust_env=False, timeout=120, headers={"Connection": "close"})

    def api(self, method, path, user="admin", **options):
        if user not in self._tokens:
            login = self._client.post("/auth/token", json={"username": user, "password": self.passwords[user]})
            self._tokens[user] = login.raise_for_status().json()["access_token"]
        return self._client.request(method, path, headers={"Authorization": f"Bearer {self._tokens[user]}"}, **options)

    def get(self, path, **params):
        return self.api("GET", f"/api/v2/{path}", params=params).raise_for_status().json()

    def trigger(self, dag, user="admin", of=None, **conf):
        """With `of`, it is that day's own run, with the logical date that the schedule gives it."""
        run = {"logical_date": of and f"{of}T17:30:00+08:00", "conf": conf}
        created = self.api("POST", f"/api/v2/dags/{dag}/dagRuns", user, json=run)
        return created.raise_for_status().json()["dag_run_id"]

    def wait(self, dag, run_id):
        """The state that the run ends in."""

        def ended():
            state = self.get(f"dags/{dag}/dagRuns/{run_id}")["state"]
            return state if state in ("success", "failed") else None

        return until(ended, f"{dag} {run_id} to end")

    def runs(self, dag, kind):
        return self.get(f"dags/{dag}/dagRuns", run_type=kind)["dag_runs"]

    def tasks(self, dag, run_id):
        """The run's task instances, by task id and map index."""
        instances = self.get(f"dags/{dag}/dagRuns/{run_id}/taskInstances", limit=100)["task_instances"]
        return {(task["task_id"], task["map_index"]): task for task in instances}

    def wait_for_task(self, dag, run_id, task, *states, index=-1):
        def reached():
            instance = self.tasks(dag, run_id).get((task, index))
            return instance if instance and instance["state"] in states else None

        return until(reached, f"{task} to be {' or '.join(states)}")

    def states(self, dag, run_id):
        """The tasks that did not succeed."""
        return {key: task["state"] for key, task in self.tasks(dag, run_id).items() if task["state"] != "success"}

    def log(self, dag, run_id, task, index=-1):
        attempt = self.tasks(dag, run_id)[task, index]["try_number"]
        response = self.get(f"dags/{dag}/dagRuns/{run_id}/taskInstances/{task}/logs/{attempt}", map_index=index)
        return "\n".join(line["event"] for line in response["content"])

    def clear(self, dag, run_id, user="admin", **options):
        path = f"/api/v2/dags/{dag}/dagRuns/{run_id}/clear"
        self.api("POST", path, user, json={"dry_run": False, **options}).raise_for_status()

    def announced(self, dag, run_id):
        """What the asset's events from that run say."""
        events = self.get("assets/events", source_dag_id=dag, source_run_id=run_id)["asset_events"]
        return sorted((event["extra"] for event in events), key=lambda extra: extra["date"])

    def backfilled(self):
        """The runs of the backfill, once they have all ended."""

        def ended():
            runs = self.runs("fund_eod", "backfill")
            return runs if {run["state"] for run in runs} <= {"success", "failed"} else None

        return until(ended, "the backfill")

    def forget_runs(self):
        for run in self.get("dags/~/dagRuns", limit=100)["dag_runs"]:
            self.api("DELETE", f"/api/v2/dags/{run['dag_id']}/dagRuns/{run['dag_run_id']}")

    def airflow(self, *words):
        """Airflow's own command line, for this home."""
        done = subprocess.run(
            [FUNDOPS, "--home", self.home, "airflow", *words], capture_output=True, text=True, timeout=PATIENCE
        )
        assert done.returncode == 0, done.stdout + done.stderr


def _clock_at(moment):
    ahead = moment.timestamp() - time.time()
    return os.environ | {"PYTHONPATH": str(Path(__file__).with_name("clock")), "TEST_SECONDS_AHEAD": str(ahead)}


@contextmanager
def up(home, scheduled=False, now=None):
    """With `now`, the clock of Airflow and its tasks starts at that time."""
    command = [FUNDOPS, "--home", str(home), "up", "--port", "0", *([] if scheduled else ["--manual"])]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=now and _clock_at(now)) as process:
        try:
            url = process.stdout.readline().strip()
            assert url.startswith("http://127.0.0.1:"), f"fundops up did not start: see {home}/airflow/logs"
            server = Server(url, home)
            server.process = process
            yield server
        finally:
            process.terminate()
