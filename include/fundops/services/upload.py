"""Puts a person's file in a day's folder, on record under their name."""

import datetime as dt
from hashlib import sha256

from fundops.engine.inbox.expected import is_expected_flag
from fundops.engine.inbox.ingest import archive, context, listing
from fundops.errors import FundopsError
from fundops.feeds.read import MAX_FILE_BYTES, ignored, read
from fundops.home import Home
from fundops.store import uploads
from fundops.store.database import Store
from fundops.store.schema import now
from fundops.store.uploads import Upload

_LONGEST_NAME = 200  # bytes; most disks allow 255


def upload(home: Home, store: Store, folder: dt.date, name: str, data: bytes, by: str, reason: str) -> str:
    """Writes the file as `name`, and returns its path in the inbox. The archive keeps a file that it replaces.

    Raises `FundopsError`, and changes nothing, if the close would not read the file.
    """
    if not reason.strip():
        raise FundopsError("An upload needs a reason.")
    path, files = f"{folder}/{name}", listing(home, folder)
    if path not in files and not _is_plain_name(name):
        raise FundopsError(f"{name!r} cannot name a new file. Use a short name, with no folder in it.")
    if not is_expected_flag(home, path, len(data)):
        _require_readable(home, folder, path, data, [*files, path])
    if files.get(path, 0) > MAX_FILE_BYTES:
        raise FundopsError(f"{path} is too large for the archive to keep. Move it out of the inbox first.")
    old = home.inbox.read(path) if path in files else None
    if old != data:
        for content in (data,) if old is None else (old, data):
            archive(home, sha256(content).hexdigest(), content)
        replaces = "" if old is None else sha256(old).hexdigest()
        with store.write() as db:  # the record is undone if the file cannot be written
            uploads.add(db, Upload(folder, path, sha256(data).hexdigest(), replaces, by, reason.strip(), now()))
            home.inbox.write(path, data, durable=True)
    return path


def _is_plain_name(name: str) -> bool:
    plain = name.isprintable() and not set(name) & set("/\\!") and name.strip(". ") == name
    return plain and 0 < len(name.encode()) <= _LONGEST_NAME


def _require_readable(home: Home, folder: dt.date, path: str, data: bytes, files: list[str]) -> None:
    if ignored(path, len(data), files):
        raise FundopsError(f"The close takes {path} for a backup or a flag, and would not read it. Rename it.")
    reading = read(path, data, context(home, folder, files))
    if not reading.frames and (faults := [fault for fault in reading.findings if fault.severity != "warning"]):
        raise FundopsError(f"Nothing was uploaded. {faults[0]}")
