"""The page's routes. Each page is also there as JSON, under /api."""

import datetime as dt
from collections.abc import Callable
from mimetypes import guess_type
from typing import Annotated, Any
from urllib.parse import quote

from fastapi import Depends, FastAPI, HTTPException, Query, Request, Response

from fundops.errors import FundopsError
from fundops.services.correct import objection
from fundops.store import documents
from fundops.store.database import FAILURES
from fundops_airflow.ids import EOD
from fundops_airflow.links import TaskLogs
from fundops_airflow.page import across, actions, day, fund
from fundops_airflow.page.access import Reader, Visitor, visitor
from fundops_airflow.page.attention import LogFinder
from fundops_airflow.page.house import House, current
from fundops_airflow.page.render import ASSETS, HEADERS, as_html, as_json, asset
from fundops_airflow.run_states import RunStates

# Airflow leaves a plugin's routes open. FastAPI's own documentation, and any mount, would skip this dependency.
app = FastAPI(dependencies=[Depends(visitor)], openapi_url=None)
app.include_router(actions.router, prefix="/api")


def task_logs() -> LogFinder:
    return lambda date: TaskLogs(date).url


Logs = Annotated[LogFinder, Depends(task_logs)]
Runs = Annotated[RunStates, Depends(RunStates)]
Date = Annotated[dt.date | None, Query(ge=dt.date(1990, 1, 1), le=dt.date(2199, 12, 31))]


def _wants_json(request: Request) -> bool:
    return request.url.path.removeprefix(request.scope.get("root_path", "")).startswith("/api/")


def _answer(request: Request, who: Visitor, template: str, load: Callable[[House, Any], dict[str, Any]]) -> Response:
    drawn = dt.datetime.now(dt.UTC).isoformat(timespec="milliseconds")
    frame: dict[str, Any] = {"who": who, "drawn": drawn}
    try:
        house = current()
        with house.store() as store, store.read() as db:
            data = load(house, db)
    except (FundopsError, *FAILURES) as error:
        status = 404 if isinstance(error, fund.Unknown) else 503
        if _wants_json(request):
            return as_json({"detail": str(error)}, status)
        return as_html(request, "error.html", frame | {"message": str(error)}, status)
    return as_json(data) if _wants_json(request) else as_html(request, template, frame | data | {"name_of": house.name})


@app.get("/")
@app.get("/api/day")
def the_day(request: Request, who: Reader, logs: Logs, runs: Runs, date: Date = None) -> Response:
    def load(house: House, db: Any) -> dict[str, Any]:
        shown = day.overview(house, db, date, logs)
        waiting = runs.approvals() if who.sees_corrections else []
        return shown | {
            "failures": [
                failure for failure in runs.failures(shown["date"]) if failure.dag == EOD or who.sees_corrections
            ],
            "approvals": waiting,
            "needs_another": [bool(objection(house.home, approval.by, who.name)) for approval in waiting],
        }

    return _answer(request, who, "day.html", load)


@app.get("/funds/{name}")
@app.get("/api/funds/{name}")
def a_fund(request: Request, who: Reader, logs: Logs, name: str, date: Date = None, tab: str = "") -> Response:
    tabs = [tab] if tab else list(fund.TABS) if _wants_json(request) else ["overview"]
    return _answer(request, who, "fund.html", lambda house, db: fund.describe(house, db, name, date, tabs, logs))


@app.get("/breaches")
@app.get("/api/breaches")
def breaches(request: Request, who: Reader) -> Response:
    return _answer(request, who, "breaches.html", across.breaches)


@app.get("/deadlines")
@app.get("/api/deadlines")
def deadlines(request: Request, who: Reader, date: Date = None) -> Response:
    return _answer(request, who, "deadlines.html", lambda house, db: across.deadlines(house, db, date))


@app.get("/decisions")
@app.get("/api/decisions")
def decisions(request: Request, who: Reader) -> Response:
    return _answer(request, who, "decisions.html", lambda _, db: across.decided(db))


@app.get("/files/{date}/{rest:path}")
def download(date: dt.date, rest: str) -> Response:
    """Serves a filed document, only as an attachment: a document must never run as part of this site."""
    house, path = current(), f"{date}/{rest}"
    with house.store() as store, store.read() as db:
        filed = any(document.path == path for document in documents.load(db, [rest.partition("/")[0], ""], date, date))
    if not filed or not house.home.out.exists(path):
        raise HTTPException(404, "No such document is in the output folder.")
    name = path.rpartition("/")[2]
    headers = HEADERS | {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name)}"}
    return Response(house.home.out.read(path), 200, headers, guess_type(name)[0] or "application/octet-stream")


@app.get("/static/{name}")
def static(name: str) -> Response:
    if name not in ASSETS:
        raise HTTPException(404)
    return Response(asset(name), 200, HEADERS | {"Cache-Control": "private, max-age=31536000"}, ASSETS[name])


@app.exception_handler(FundopsError)
def refused(_: Request, error: FundopsError) -> Response:
    return as_json({"detail": str(error)}, 400)
