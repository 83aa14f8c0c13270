"""The page in this process, with Airflow's login and task logs replaced. tests/system has the real ones."""

import datetime as dt
from types import SimpleNamespace

import pytest
from fastapi import FastAPI
from fastapi.testclient import TestClient


class Page(TestClient):
    def __init__(self):
        from fundops_airflow.page import URL_PREFIX, access, app

        self.overrides = app.app.dependency_overrides
        self.overrides[app.task_logs] = lambda: lambda date: lambda step, fund: f"/dags/fund_eod/{date}/{step}"
        self.failures, self.approvals = [], []
        states = SimpleNamespace(failures=lambda date: self.failures, approvals=lambda: self.approvals)
        self.overrides[app.RunStates] = lambda: states
        self.access = access
        self.login("accountant")
        airflow = FastAPI()
        airflow.mount(URL_PREFIX, app.app)
        super().__init__(airflow, base_url=f"http://testserver{URL_PREFIX}")

    def login(self, name, may_edit=True):
        self.overrides[self.access.visitor] = lambda: self.access.Visitor(name, may_edit, may_edit)

    def html(self, path, **params):
        return self.get(path, params=params).raise_for_status().text

    def data(self, path, **params):
        return self.get(f"/api/{path}", params=params).raise_for_status().json()


@pytest.fixture
def page(house, monkeypatch):
    monkeypatch.setenv("FUNDOPS_HOME", str(house.path))
    monkeypatch.setattr("fundops_airflow.page.day.clock", lambda: dt.datetime.fromisoformat("2025-06-13 09:00+08:00"))
    with Page() as client:
        yield client
    client.overrides.clear()
