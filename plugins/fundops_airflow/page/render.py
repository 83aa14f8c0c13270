"""A page's data as HTML, or as JSON."""

import datetime as dt
from collections.abc import Mapping, Sequence
from functools import cache
from hashlib import sha256
from importlib.resources import files
from typing import Any
from urllib.parse import quote, urlencode

import msgspec
from fastapi import Request, Response
from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader, StrictUndefined, pass_context
from msgspec import structs

from fundops.model.decisions import Decision
from fundops_airflow.ids import CORRECTION
from fundops_airflow.links import DAG_ID
from fundops_airflow.page import URL_PREFIX
from fundops_airflow.page.actions import UPLOAD_MB
from fundops_airflow.page.chart import chart
from fundops_airflow.page.fund import TABS
from fundops_airflow.page.waterfall import waterfall
from fundops_airflow.page.words import Words, choose_language, direction, figure, percent

LANGUAGE_COOKIE = "fundops_language"
MOST_SHOWN = 30  # holds on a page, and findings in a hold
MOST_ROWS = 3000
FIRST_ROWS = 100
ASSETS = {"page.css": "text/css", "page.js": "text/javascript"}
HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
    "img-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'self'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}

_TONES = {
    "good": ("published", "ok", "in force", "current", "read"),
    "warn": ("warning", "alert", "alerted", "stale", "unchecked", "unconfirmed", "due", "open"),
    "bad": ("held", "hold", "breach", "overdue", "error", "report", "announce", "missing", "refused"),
    "busy": ("waiting", "prepared", "reviewed", "building", "arrived"),
}
_TONE = {status: tone for tone, statuses in _TONES.items() for status in statuses}
_NUMBERS = ("number", "money", "count", "signed", "percent", "rate")


@cache
def asset(name: str) -> bytes:
    return (files("fundops_airflow.page") / "static" / name).read_bytes()


def as_json(data: object, status: int = 200) -> Response:
    """Decimals are written as text, so that they stay exact."""
    return Response(msgspec.json.encode(data), status, HEADERS, "application/json")


def as_html(request: Request, template: str, data: Mapping[str, Any], status: int = 200) -> Response:
    asked = request.query_params.get("lang")
    language = choose_language(
        asked or request.cookies.get(LANGUAGE_COOKIE), request.headers.get("accept-language", "")
    )
    base = request.scope.get("root_path", "")
    query = {name: value for name, value in request.query_params.items() if name != "lang"}

    def fund_url(fund: str, date: dt.date | None = None, tab: str | None = None) -> str:
        where = "&".join(f"{name}={value}" for name, value in (("date", date), ("tab", tab)) if value)
        return f"{base}/funds/{quote(fund, safe='')}?{where}".rstrip("?")

    page = request.url.path.removeprefix(base).strip("/") or "day"
    frame = {
        "t": Words(language),
        "base": base,
        "airflow": base.removesuffix(URL_PREFIX),
        "section": page.partition("/")[0] if status == 200 else "",
        "json": f"{base}/api/{quote(page)}?{urlencode(query)}".rstrip("?"),
        "link": lambda **changes: f"?{urlencode(query | changes)}",
        "fund_url": fund_url,
    }
    response = HTMLResponse(_templates().get_template(template).render(frame | dict(data)), status, HEADERS)
    if asked == language:
        response.set_cookie(LANGUAGE_COOKIE, language, max_age=400 * 86400, path=base or "/", httponly=True)
    return response


def _filled_columns(rows: Sequence[Mapping[str, Any]], columns: str) -> list[tuple[str, str]]:
    """The columns in which any row has something."""
    named = (column.partition(":") for column in columns.split())
    return [(name, how) for name, _, how in named if any(row[name] not in (None, "", ()) for row in rows)]


def _as_row(record: msgspec.Struct) -> dict[str, Any]:
    row = structs.asdict(record)
    row |= {name: str(getattr(record, name)) for name in ("message", "remedy", "detail") if hasattr(record, name)}
    return row | {"class": row.get("share_class"), "row": row.get("row") or None}


def _decision_details(decision: Decision) -> list[tuple[str, Any]]:
    fields = structs.asdict(decision).items()
    return [(name, value) for name, value in fields if value and name not in (*Decision.__struct_fields__, "figure")]


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader("fundops_airflow.page"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {"figure": figure, "percent": percent, "direction": direction, "as_row": _as_row}
    templates.filters["name_of"] = pass_context(lambda context, fund: context["name_of"](fund))
    templates.globals |= {
        "dag": DAG_ID,
        "correction_dag": CORRECTION,
        "upload_mb": UPLOAD_MB,
        "most": MOST_SHOWN,
        "first_rows": FIRST_ROWS,
        "most_rows": MOST_ROWS,
        "assets": sha256(b"".join(map(asset, ASSETS))).hexdigest()[:12],
        "tone": lambda status: _TONE.get(status, ""),
        "align": lambda how: "number" if how in _NUMBERS else "prose" if how == "prose" else "",
        "filled": _filled_columns,
        "particulars": _decision_details,
        "chart": chart,
        "waterfall": waterfall,
        "fund_tabs": list(TABS),
    }
    return templates
