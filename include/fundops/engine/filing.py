"""Files documents in the output folder and records them in the store.

Files are written first and recorded last, during the store's one writing turn. So the store never lists a file that
is not there, two runs cannot interleave, and whatever a kill leaves behind is put right by filing again.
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
    """Gives the record now in force for each document, in order. Call it outside any store transaction.

    A document of a scope in `replacing` that is not among `new` no longer applies, and is superseded by nothing.
    """
    scopes = {scope[:3]: scope.version for scope in replacing}
    places = {(one.fund, one.date) for one in new} | {scope[:2] for scope in scopes}
    if run.rehearsal or not places:
        return []
    out, dates = run.home.out, [date for _, date in places]
    with run.store.write() as db:
        known = documents.load(db, sorted({fund for fund, _ in places}), min(dates), max(dates))
        latest = {(one.fund, one.date, one.name): one for one in known}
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
                _keep(out, old, _read(out, old.path))
                out.remove(old.path)
                amended.append(replace(old, version=version, superseded_at=now()))
        documents.amend(db, amended)
        documents.add(db, added)
    return filed


def damaged(home: Home, store: Store) -> list[str]:
    """What is wrong with each filed document that is missing or does not match its hash."""
    with store.read() as db:
        known = documents.load(db)
    faults = []
    for one in known:
        data = _read(home.out, one.path)
        if data is None or _hash(data) != one.sha256:
            faults.append(f"{home.out.url(one.path)} {'is missing' if data is None else 'differs from what was filed'}")
    return faults


def _file(out: Folder, document: Document, old: Filed | None) -> Filed:
    if old and old.version > document.version:
        return old
    edition = old.edition + 1 if old else 1
    fund, date, kind, _, data, version = document
    record = Filed(fund, date, document.file_name, edition, kind, version, _hash(data), now())
    same = old is not None and old.sha256 == record.sha256 and not old.superseded_at
    if (there := _read(out, record.path)) != data:
        _keep(out, old or record, there)
        out.write(record.path, data)
        if old and same:
            out.remove(old.kept_as(f"v{old.edition}"))  # left by a run that was killed while replacing it
    return replace(old, version=version) if old and same else record


def _keep(out: Folder, old: Filed, there: bytes | None) -> None:
    """A file that is not the recorded one is kept too: someone may have sent it, or written in it."""
    if there is not None:
        digest = _hash(there)
        out.write(
            old.kept_as(f"v{old.edition}" if digest == old.sha256 else f"found-{digest[:8]}"), there, durable=True
        )


def _read(out: Folder, path: str) -> bytes | None:
    try:
        return out.read(path)
    except FileNotFoundError:
        return None


def _hash(data: bytes) -> str:
    return sha256(data).hexdigest()
