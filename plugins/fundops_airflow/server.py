"""Runs Airflow's components for one home, with the UI on loopback as their only listener.

`airflow standalone` is not used: its log servers listen on every interface.
"""

import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

import httpx
import psutil

from fundops.errors import FundopsError
from fundops_airflow.local import AIRFLOW, LOOPBACK, LocalAirflow, dags_folder

COMPONENTS = {
    "api-server": (*AIRFLOW, "api-server"),
    "dag-processor": (*AIRFLOW, "dag-processor"),
    "scheduler": (sys.executable, "-m", "fundops_airflow.warm", "scheduler", "--skip-serve-logs"),
    "triggerer": (*AIRFLOW, "triggerer", "--skip-serve-logs"),
}
START_SECONDS = 600
STOP_SECONDS = 20


@dataclass
class Server:
    airflow: LocalAirflow
    url: str
    processes: dict[str, subprocess.Popen[bytes]] = field(default_factory=dict)

    def watch(self) -> None:
        """Blocks for as long as every component lives."""
        while True:
            self._require_alive()
            time.sleep(1)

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
        server = Server(airflow, f"http://{LOOPBACK}:{port}")
        try:
            for name, command in COMPONENTS.items():
                with (airflow.logs / f"{name}.log").open("wb") as log:
                    server.processes[name] = subprocess.Popen(
                        command,
                        env=airflow.environment(port, scheduled=scheduled),
                        cwd=airflow.folder,
                        stdin=subprocess.DEVNULL,
                        stdout=log,
                        stderr=log,
                        pass_fds=[lock.fileno()],
                        start_new_session=True,  # Ctrl-C reaches this process alone, which stops them in order
                    )
                print(server.processes[name].pid, file=lock, flush=True)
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
