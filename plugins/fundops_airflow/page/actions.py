"""What a person does on the page. The name recorded is always the login's, never one that the request gives."""

import datetime as dt
from typing import Annotated, Any

import msgspec
from fastapi import APIRouter, Body, HTTPException, Query, Request
from fastapi.concurrency import run_in_threadpool

from fundops.model.decisions import kinds
from fundops.services import decide
from fundops.services.upload import upload
from fundops_airflow.page.access import Editor, Uploader
from fundops_airflow.page.house import current

router = APIRouter()

UPLOAD_MB = 64  # it is read in the API server, which the whole UI shares

Fields = Annotated[dict[str, Any], Body()]
Ids = Annotated[list[int], Body(embed=True, min_length=1)]


@router.post("/decisions", status_code=201)
def record(who: Editor, fields: Fields) -> dict[str, list[int]]:
    """Takes `kind`, `funds`, `date`, `reason` and the kind's own options, as `fundops decide` does."""
    kind, funds = kinds().get(str(fields.get("kind"))), fields.pop("funds", None)
    if kind is None or not isinstance(funds, list) or not funds:
        raise HTTPException(422, f"Give `funds`, a list of ids, and `kind`, one of: {', '.join(kinds())}.")
    if unknown := fields.keys() - {"kind", *kind.__struct_encode_fields__} | fields.keys() & {"by", "id", "fund"}:
        raise HTTPException(422, f"This decision does not take `{min(unknown)}`.")
    try:
        decisions = [msgspec.convert(fields | {"fund": fund, "by": who.name}, kind) for fund in funds]
    except msgspec.ValidationError as error:
        raise HTTPException(422, str(error)) from None
    house = current()
    with house.store() as store:
        return {"ids": [decide.record(house.home, store, decision) for decision in decisions]}


@router.post("/confirmations", status_code=204)
def confirm(who: Editor, ids: Ids) -> None:
    house = current()
    with house.store() as store:
        for number in ids:
            decide.confirm(house.home, store, number, who.name)


@router.post("/withdrawals", status_code=204)
def withdraw(who: Editor, number: Annotated[int, Body(alias="id")], reason: Annotated[str, Body()]) -> None:
    with current().store() as store:
        decide.withdraw(store, number, who.name, reason)


@router.post("/uploads", status_code=201)
async def put_file(
    who: Uploader,
    request: Request,
    date: Annotated[dt.date, Query(ge=dt.date(1990, 1, 1), le=dt.date(2199, 12, 31))],
    name: str,
    reason: Annotated[str, Query(max_length=500)],
) -> dict[str, str]:
    """Takes the file as the body. `name` is a new file's name, or the path in the day's folder of one to replace."""
    data = bytearray()
    async for chunk in request.stream():
        data += chunk
        if len(data) > UPLOAD_MB * 2**20:
            raise HTTPException(413, f"The page takes {UPLOAD_MB} MB at most. Zip the file, or put it in the inbox.")

    def write() -> str:
        house = current()
        with house.store() as store:
            return upload(house.home, store, date, name, bytes(data), who.name, reason)

    return {"path": await run_in_threadpool(write)}
