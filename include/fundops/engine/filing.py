"""Files documents in the output folder and records them in the store.

Files are written first and recorded last, while the store's write lock is held. So the store never lists a file that is
not there, two runs cannot interleave, and filing again repairs whatever a killed run left.
"""

from collections.abc import Iterable, Sequence
from hashlib import sha256

from msgspec.structs import replace

from fundops.documents.document import Document, Scope
from fundops.engine.run import Run
from fundops.folders import Folder
from fundops.home import Home
from fundops.store import documents
from fundops.store.database import Store
from fundops.store.documents import Filed
from fundops.store.schema import now


def file_documents(run: Run, new: Sequence[Document], replacing: Iterable[Scope] = ()) -> list[Filed]:
    """Files the documents, and returns the current record of each, in order. Call it outside any store transaction.

    A document of a scope in `replacing` that is not among `new` no longer applies. It is marked superseded.
    """
    scopes = {scope[:3]: scope.version for scope in replacing}
    places = {(document.fund, document.date) for document in new} | {scope[:2] for scope in scopes}
    if run.rehearsal or not places:
        return []
    out, dates = run.home.out, [date for _, date in places]
    with run.store.write() as db:
        known = documents.load(db, sorted({fund for fund, _ in places}), min(dates), max(dates))
        latest = {(record.fund, record.date, record.name): record for record in known}
        filed, added, amended = [], [], []
        for document in new:
            old = latest.pop((document.fund, document.date, document.file_name), None)
            record = _file(out, document, old)
            filed.append(record)
            if old is None or record.edition != old.edition:
                added.append(record)
                if old and not old.superseded_at:
                    amended.append(replace(old, superseded_at=record.filed_at))
            elif record != old:
                amended.append(record)
        for old in latest.values():
            version = scopes.get((old.fund, old.date, old.kind), -1)
            if version >= old.version and not old.superseded_at:
                _keep_superseded(out, old, _read(out, old.path))
                out.remove(old.path)
                amended.append(replace(old, version=version, superseded_at=now()))
        documents.amend(db, amended)
        documents.add(db, added)
    return filed


def damaged(home: Home, store: Store) -> list[str]:
    """Returns a line for each filed document that is missing or does not match its hash."""
    with store.read() as db:
        known = documents.load(db)
    faults = []
    for record in known:
        data = _read(home.out, record.path)
        if data is None or _hash(data) != record.sha256:
            faults.append(
                f"{home.out.url(record.path)} {'is missing' if data is None else 'differs from what was filed'}"
            )
    return faults


def _file(out: Folder, document: Document, old: Filed | None) -> Filed:
    if old and old.version > document.version:
        return old
    edition = old.edition + 1 if old else 1
    fund, date, kind, _, data, version = document
    record = Filed(fund, date, document.file_name, edition, kind, version, _hash(data), now())
    same = old is not None and old.sha256 == record.sha256 and not old.superseded_at
    if (on_disk := _read(out, record.path)) != data:
        _keep_superseded(out, old or record, on_disk)
        out.write(record.path, data)
        if old and same:
            out.remove(old.kept_as(f"v{old.edition}"))  # left by a run that was killed while replacing it
    return replace(old, version=version) if old and same else record


def _keep_superseded(out: Folder, old: Filed, on_disk: bytes | None) -> None:
    """Copies the file to `superseded/`, even if it is not the recorded one: someone may have sent or edited it."""
    if on_disk is not None:
        digest = _hash(on_disk)
        out.write(
            old.kept_as(f"v{old.edition}" if digest == old.sha256 else f"found-{digest[:8]}"), on_disk, durable=True
        )


def _read(out: Folder, path: str) -> bytes | None:
    try:
        return out.read(path)
    except FileNotFoundError:
        return None


def _hash(data: bytes) -> str:
    return sha256(data).hexdigest()
