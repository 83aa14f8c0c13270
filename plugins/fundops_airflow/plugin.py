"""What Airflow loads in every one of its processes, so it imports as little as it can."""

from importlib import import_module
from typing import Any

from airflow.plugins_manager import AirflowPlugin

from fundops_airflow import listener
from fundops_airflow.page import EXTERNAL_VIEWS, URL_PREFIX
from fundops_airflow.timetable import ValuationDayTimetable


class LazyPage:
    """Imports the page at its first request.

    Only the API server gets requests, so no task spends time on the import.
    """

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        await import_module("fundops_airflow.page.app").app(scope, receive, send)


class FundopsPlugin(AirflowPlugin):
    name = "fundops"
    timetables = [ValuationDayTimetable]  # noqa: RUF012
    fastapi_apps = [{"app": LazyPage(), "url_prefix": URL_PREFIX, "name": "fundops"}]  # noqa: RUF012
    listeners = [listener]  # noqa: RUF012
    external_views = EXTERNAL_VIEWS
