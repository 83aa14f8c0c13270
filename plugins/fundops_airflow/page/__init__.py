"""The fund accountant's page, as the plugin registers it."""

from typing import Any

PREFIX = "/fundops"


async def _lazily(scope: Any, receive: Any, send: Any) -> None:
    """Every task loads the plugin, and only the API server should pay for importing the page."""
    from fundops_airflow.page.app import app

    await app(scope, receive, send)


FASTAPI_APPS = [{"app": _lazily, "url_prefix": PREFIX, "name": "fundops"}]
EXTERNAL_VIEWS = [{"name": "基金 Funds", "href": f"{PREFIX}/", "destination": "nav", "url_route": "fundops"}]
