"""Runs Airflow's components for one home, with the UI on loopback as their only listener.

`airflow standalone` is not used: its log servers listen on every interface.
"""

import datetime as dt
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import TextIO

import httpx
import psutil

from fundops.errors import FundopsError
from fundops.home import Home
from fundops.messages import Message, msg
from fundops.settings import SHANGHAI
from fundops_airflow.local import AIRFLOW, LOOPBACK, LocalAirflow, dags_folder

COMPONENTS = {
    "api-server": (*AIRFLOW, "api-server"),
    "dag-processor": (*AIRFLOW, "dag-processor"),
    "scheduler": (sys.executable, "-m", "fundops_airflow.warm", "scheduler", "--skip-serve-logs"),
    "triggerer": (*AIRFLOW, "triggerer", "--skip-serve-logs"),
}
START_SECONDS = 600
STOP_SECONDS = 20
MOST_DEATHS, DEATHS_SECONDS = 5, 600  # of one component: more than that will not pass by itself
LONGEST_LOG = 50_000_000  # bytes, at a start


@dataclass
class Server:
    airflow: LocalAirflow
    url: str
    environment: dict[str, str]
    lock: TextIO
    processes: dict[str, subprocess.Popen[bytes]] = field(default_factory=dict)
    deaths: dict[str, list[float]] = field(default_factory=dict)

    def start(self, name: str) -> None:
        """Starts a component. Its log goes on from the last start's, which says why that one ended."""
        path = self.airflow.logs / f"{name}.log"
        if path.exists() and path.stat().st_size > LONGEST_LOG:
            path.replace(path.with_suffix(".log.1"))
        with path.open("ab") as log:
            self.processes[name] = subprocess.Popen(
                COMPONENTS[name],
                env=self.environment,
                cwd=self.airflow.folder,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                pass_fds=[self.lock.fileno()],
                start_new_session=True,  # Ctrl-C reaches this process alone, which stops them in order
            )
        print(self.processes[name].pid, file=self.lock, flush=True)

    def watch(self) -> None:
        """Blocks, and starts any component again that stops. Raises `FundopsError` if one keeps stopping."""
        while True:
            for name in [name for name, process in self.processes.items() if process.poll() is not None]:
                self._restart(name)
            time.sleep(1)

    def _restart(self, name: str) -> None:
        now, log = time.monotonic(), str(self.airflow.logs / f"{name}.log")
        self.deaths[name] = [now, *(then for then in self.deaths.get(name, ()) if now - then < DEATHS_SECONDS)]
        with suppress(ProcessLookupError, PermissionError):  # its children, which may still hold the port
            os.killpg(self.processes[name].pid, signal.SIGKILL)
        if len(self.deaths[name]) > MOST_DEATHS:
            self._alert(lost := msg("alert.component-lost", component=name, log=log))
            raise FundopsError(lost)
        self.start(name)
        text = msg("alert.component-restarted", component=name, time=f"{dt.datetime.now(SHANGHAI):%H:%M:%S}", log=log)
        print(text, file=sys.stderr, flush=True)
        self._alert(text)

    def _alert(self, text: Message) -> None:
        from fundops.engine.outbox import run_failed

        with suppress(FundopsError, OSError):  # the settings cannot be read
            run_failed(Home(self.airflow.home.path), dt.datetime.now(SHANGHAI).date(), text)

    def wait_until_ready(self) -> None:
        deadline = time.monotonic() + START_SECONDS
        with httpx.Client(base_url=self.url, trust_env=False, timeout=30) as client:
            while not self._ready(client):
                self._require_alive()
                if time.monotonic() > deadline:
                    raise FundopsError(f"Airflow is not ready after {START_SECONDS} s. See {self.airflow.logs}.")
                time.sleep(1)

    def _ready(self, client: httpx.Client) -> bool:
        """Whether every component is healthy, and every DAG has been read."""
        try:
            health = client.get("/api/v2/monitor/health").raise_for_status().json()
            if any(health[part]["status"] != "healthy" for part in ("scheduler", "triggerer", "dag_processor")):
                return False
            login = {"username": "viewer", "password": self.airflow.passwords()["viewer"]}
            token = client.post("/auth/token", json=login).raise_for_status().json()["access_token"]
            dags = client.get("/api/v2/dags", headers={"Authorization": f"Bearer {token}"}).raise_for_status().json()
        except httpx.HTTPError:
            return False
        return {dag["dag_id"] for dag in dags["dags"]} >= {file.stem for file in dags_folder().glob("fund_*.py")}

    def _require_alive(self) -> None:
        for name, process in self.processes.items():
            if process.poll() is not None:
                raise FundopsError(f"Airflow's {name} has stopped. See {self.airflow.logs / name}.log.")


@contextmanager
def serving(airflow: LocalAirflow, port: int, *, scheduled: bool) -> Iterator[Server]:
    """Starts Airflow, and yields when it is ready.

    Port 0 takes any free one. However the block ends, no process is left.
    """
    with airflow.claimed() as lock:
        port = free_port(port)
        airflow.passwords()
        airflow.migrate()
        server = Server(airflow, f"http://{LOOPBACK}:{port}", airflow.environment(port, scheduled=scheduled), lock)
        try:
            for name in COMPONENTS:
                server.start(name)
            server.wait_until_ready()
            yield server
        finally:
            # Running tasks get time to end, and report to the API meanwhile. The others have nothing to lose.
            stop([process for name, process in server.processes.items() if name == "scheduler"])
            stop(list(server.processes.values()), grace=2)


def free_port(port: int = 0) -> int:
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((LOOPBACK, port))
        except OSError as error:
            raise FundopsError(
                f"Port {port} cannot be used: {error.strerror}. Name another with --port; 0 takes a free one."
            ) from None
        return int(probe.getsockname()[1])


def stop(processes: list[subprocess.Popen[bytes]], grace: float = STOP_SECONDS) -> None:
    """Asks them to end, then kills what is left of them and of their children."""
    descendants = []
    for process in processes:
        if process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                parent = psutil.Process(process.pid)
                descendants += [parent, *parent.children(recursive=True)]
    for process in processes if grace else ():
        process.terminate()
    deadline = time.monotonic() + grace
    while time.monotonic() < deadline and any(process.poll() is None for process in processes):
        time.sleep(0.1)
    for member in descendants:
        with suppress(psutil.NoSuchProcess):
            member.kill()
    for process in processes:
        process.wait()
