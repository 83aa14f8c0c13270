"""docker-compose.yaml's services as plain processes on loopback, with that file's own commands and environment."""

import os
import re
import shutil
import subprocess
import sys
import uuid
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
import pytest
import yaml
from dotenv import dotenv_values
from sqlalchemy import make_url

from fundops_airflow.local import AIRFLOW, LOOPBACK, dags_folder
from fundops_airflow.server import free_port, stop
from tests.system.server import FUNDOPS, Server, until

COMPOSE = Path(__file__).resolve().parents[2] / "docker-compose.yaml"
REDIS = os.environ.get("TEST_REDIS", "redis://127.0.0.1:6379/13")


def write_env(home, folder):
    """What `fundops cluster-env` writes."""
    if os.geteuid() == 0:
        os.chown(home, 50000, -1)
    subprocess.run([FUNDOPS, "--home", home, "cluster-env"], cwd=folder, check=True)
    return dotenv_values(folder / ".env")


@contextmanager
def redis_prefix():
    """Every key that the cluster makes starts with this, and is removed afterwards."""
    redis = pytest.importorskip("redis")
    with redis.Redis.from_url(REDIS, socket_connect_timeout=5) as client:
        try:
            client.ping()
        except redis.RedisError:
            pytest.skip("Redis is not there; TEST_REDIS names another server")
        prefix = f"fundops-test-{uuid.uuid4().hex}:"
        try:
            yield prefix
        finally:
            for key in client.scan_iter(f"{prefix}*"):
                client.delete(key)


@contextmanager
def s3_server(log):
    """The environment that leads to an S3 server on loopback, and nowhere else."""
    pytest.importorskip("s3fs")
    port = free_port()
    url = f"http://{LOOPBACK}:{port}"
    with log.open("wb") as output:
        command = [sys.executable, "-m", "moto.server", "-H", LOOPBACK, "-p", str(port)]
        process = subprocess.Popen(command, stdout=output, stderr=output)

    def bucket_made():
        assert process.poll() is None, log.read_text()
        with suppress(httpx.TransportError):
            return httpx.put(f"{url}/house", trust_env=False).is_success

    try:
        until(bucket_made, "the S3 server")
        yield {
            **{name: text for name, text in os.environ.items() if not name.startswith(("AIRFLOW", "AWS_", "FSSPEC_"))},
            "AWS_ENDPOINT_URL": url,
            "AWS_DEFAULT_REGION": "us-east-1",
            "AWS_ACCESS_KEY_ID": "test",
            "AWS_SECRET_ACCESS_KEY": "test",
            "AWS_EC2_METADATA_DISABLED": "true",
            "AWS_CONFIG_FILE": os.devnull,
            "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
            "no_proxy": LOOPBACK,
        }
    finally:
        stop([process], grace=0)


class Cluster:
    """Each process has a folder of its own, with its own copy of the home's terms and settings."""

    def __init__(self, folder, home, store_url, airflow_url, prefix, storage):
        self.folder, self.home, self.processes = folder, home, {}
        self.services = yaml.safe_load(COMPOSE.read_text())["services"]
        self.port = free_port()
        values = {**write_env(home, folder), "SCHEDULED": "false", "WORKER_CONCURRENCY": "1"}
        declared = {name: text for name, text in self.services["worker"]["environment"].items() if text is not None}
        database = make_url(airflow_url)
        self.environment = {
            **{
                name: re.sub(r"\$\{(\w+)(?::[-?]([^}]*))?}", lambda match: values.get(match[1], match[2]), text)
                for name, text in declared.items()
            },
            **storage,
            "FUNDOPS_DATABASE": store_url,
            "AIRFLOW__DATABASE__SQL_ALCHEMY_CONN": _with_driver(database, "psycopg"),
            "AIRFLOW__DATABASE__SQL_ALCHEMY_CONN_ASYNC": _with_driver(database, "psycopg_async"),
            "AIRFLOW__CELERY__BROKER_URL": REDIS,
            "AIRFLOW__CELERY_BROKER_TRANSPORT_OPTIONS__GLOBAL_KEYPREFIX": prefix,
            "AIRFLOW__API__HOST": LOOPBACK,
            "AIRFLOW__API__PORT": str(self.port),
            "AIRFLOW__CORE__EXECUTION_API_SERVER_URL": f"http://{LOOPBACK}:{self.port}/execution/",
            "AIRFLOW__CORE__DAGS_FOLDER": str(dags_folder()),
            "AIRFLOW__CORE__SIMPLE_AUTH_MANAGER_PASSWORDS_FILE": str(home / "airflow" / "passwords.json"),
            "AIRFLOW__SCHEDULER__TASK_INSTANCE_HEARTBEAT_TIMEOUT": "30",
            "AIRFLOW__SCHEDULER__TASK_QUEUED_TIMEOUT": "90",
        }

    def start(self, name, *words):
        folder = self.folder / name
        shutil.copytree(self.home, folder / "home", ignore=shutil.ignore_patterns("airflow"))
        environment = {**self.environment, "AIRFLOW_HOME": str(folder), "FUNDOPS_HOME": str(folder / "home")}
        with (folder / "output.log").open("wb") as log:
            process = subprocess.Popen([*AIRFLOW, *words], env=environment, cwd=folder, stdout=log, stderr=log)
        self.processes[name] = process
        return process

    @contextmanager
    def running(self, workers):
        try:
            assert self.start("migrate", "db", "migrate").wait() == 0, f"see {self.folder}/migrate/output.log"
            del self.processes["migrate"]
            for name in ("api-server", "dag-processor", "scheduler", "triggerer"):
                self.start(name, *self.services[name]["command"][1:])
            for name in workers:  # a container has a pid file and a host name to itself
                words = self.services["worker"]["command"][1:-1]
                self.start(name, *words, str(self.folder / name / "pid"), "--celery-hostname", name)
            server = Server(f"http://{LOOPBACK}:{self.port}", self.home)
            until(lambda: self._ready(server), "the cluster")
            yield server
        finally:
            stop(list(self.processes.values()), grace=0)

    def _ready(self, server):
        for name, process in self.processes.items():
            assert process.poll() is None, (self.folder / name / "output.log").read_text()[-3000:]
        with suppress(httpx.HTTPError):
            return server.get("dags/fund_eod")


def _with_driver(url, driver):
    return url.set(drivername=f"postgresql+{driver}").render_as_string(hide_password=False)
