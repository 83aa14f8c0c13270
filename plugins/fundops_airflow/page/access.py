"""Who may read the page, who may act on it, and that an action came from the page itself."""

from dataclasses import dataclass
from typing import Annotated
from urllib.parse import urlsplit

from airflow.api_fastapi.app import get_auth_manager
from airflow.api_fastapi.auth.managers.base_auth_manager import ResourceMethod
from airflow.api_fastapi.auth.managers.models.resource_details import DagAccessEntity, DagDetails
from airflow.api_fastapi.core_api.security import GetUserDep
from airflow.configuration import conf
from airflow.models import DagModel
from fastapi import Depends, HTTPException, Request

from fundops_airflow.ids import CORRECTION
from fundops_airflow.links import DAG_ID


@dataclass(frozen=True)
class Visitor:
    name: str  # the login, under which decisions are recorded
    may_decide: bool
    may_run: bool
    sees_corrections: bool = True


def visitor(user: GetUserDep) -> Visitor:
    """Returns the logged-in user, with the rights that Airflow gives them over the daily DAG."""

    def may(method: ResourceMethod, entity: DagAccessEntity | None = None, dag: str = DAG_ID) -> bool:
        details = DagDetails(id=dag, team_name=DagModel.get_team_name(dag))
        return get_auth_manager().is_authorized_dag(method=method, access_entity=entity, details=details, user=user)

    if not may("GET"):
        raise HTTPException(403, f"This page is for those who may read the DAG {DAG_ID}.")
    return Visitor(user.get_name(), may("PUT"), may("POST", DagAccessEntity.RUN), may("GET", dag=CORRECTION))


Reader = Annotated[Visitor, Depends(visitor)]


def editor(request: Request, who: Reader) -> Visitor:
    """Returns the user if they may decide, and the request is JSON from this site. Otherwise raises `HTTPException`."""
    return _sending(request, who, "application/json")


def uploader(request: Request, who: Reader) -> Visitor:
    """As `editor`, for a request whose body is a file."""
    return _sending(request, who, "application/octet-stream")


def _sending(request: Request, who: Visitor, content_type: str) -> Visitor:
    if not who.may_decide:
        raise HTTPException(403, f"{who.name} may only read. This needs the right to edit the DAG {DAG_ID}.")
    if _cross_site(request):
        raise HTTPException(403, "This request came from another site, and was not acted on.")
    # No form can send these types, and another site's script would first have to ask the server's permission.
    if request.headers.get("content-type", "").partition(";")[0].strip().lower() != content_type:
        raise HTTPException(415, f"Send the body as {content_type}.")
    return who


Editor = Annotated[Visitor, Depends(editor)]
Uploader = Annotated[Visitor, Depends(uploader)]


def _cross_site(request: Request) -> bool:
    """Browsers set these headers themselves. The login cookie's SameSite would allow another port or subdomain."""
    if site := request.headers.get("sec-fetch-site"):
        return site != "same-origin"
    if origin := request.headers.get("origin"):
        ours = {request.headers.get("host"), urlsplit(conf.get("api", "base_url", fallback="")).netloc} - {None, ""}
        return urlsplit(origin).netloc not in ours
    return False
