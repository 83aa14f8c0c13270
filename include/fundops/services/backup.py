"""A home in one zip file: its settings and terms, its store at one instant, its archive and its reports."""

import datetime as dt
import json
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from fundops.engine.home_store import claim
from fundops.errors import FundopsError
from fundops.home import Home
from fundops.settings import FILE as SETTINGS
from fundops.store import deliveries, dump
from fundops.store.database import REVISIONS, Store
from fundops.store.deliveries import archive_path

_MANIFEST = "fundops-backup.json"
_CONFIGURATION = ("*.yaml", "funds/*.yaml", "layouts/*.yaml")


def backup(home: Home, store: Store, target: Path) -> list[str]:
    """Writes the backup. Returns the inbox files that the store lists and the archive lacks, so the backup does too.

    Runs may continue meanwhile: the store is read first, so the archive has every file it lists.
    """
    if target.exists():
        raise FundopsError(f"{target} exists. Name a new file: a backup replaces nothing.")
    partial = target.with_name(f".{target.name}.partial")
    try:
        with zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as bundle:
            with store.read() as db:
                for number, (table, rows) in enumerate(dump.dump(db)):
                    bundle.writestr(f"store/{table}/{number}", rows)
                lacking = {
                    f"archive/{archive_path(file.sha256)}": file.path for file in deliveries.ever(db) if file.sha256
                }
            for file in sorted(file for pattern in _CONFIGURATION for file in home.path.glob(pattern)):
                bundle.writestr(f"home/{file.relative_to(home.path).as_posix()}", file.read_bytes())
            for name, folder in (("archive", home.archive), ("out", home.out)):
                for path in folder.sizes():
                    bundle.writestr(f"{name}/{path}", folder.read(path))
                    lacking.pop(f"{name}/{path}", None)
            bundle.writestr(_MANIFEST, json.dumps({"schema": REVISIONS[-1]}))
        partial.chmod(0o600)  # the registrar's files name investors
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
    return sorted(lacking.values())


def nightly_backup(home: Home, store: Store, moment: dt.datetime) -> Path:
    """Writes a backup to the `backups` folder, then deletes all but the latest `backups_kept`.

    Raises `FundopsError`, and deletes nothing, if the new one is not complete.
    """
    folder = home.path / home.settings.backups
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    target = folder / f"fundops-{moment:%Y%m%d-%H%M%S}.zip"
    if lacking := backup(home, store, target):
        raise FundopsError(f"{target} is not complete: the archive lacks {lacking[0]}. Check the `archive` setting.")
    for old in sorted(folder.glob(f"fundops-{'[0-9]' * 8}-{'[0-9]' * 6}.zip"))[: -home.settings.backups_kept]:
        old.unlink()
    return target


def restore(source: Path, path: Path | str) -> Home:
    """Restores a backup. An existing `fundops.yaml` is kept: that is how a home moves to another database or bucket."""
    try:
        bundle = zipfile.ZipFile(source)
        revision = json.loads(bundle.read(_MANIFEST))["schema"]
        damaged = bundle.testzip()
    except (zipfile.BadZipFile, zlib.error, KeyError, FileNotFoundError, ValueError) as error:
        raise FundopsError(f"{source} is not a whole fundops backup ({error}). Use another copy.") from None
    with bundle:
        if damaged or any(".." in PurePosixPath(name).parts for name in bundle.namelist()):
            raise FundopsError(f"{source} is damaged. Use another copy.")
        configuration = dict(_members(bundle, "home"))
        if (Path(path) / SETTINGS).exists():
            configuration.pop(SETTINGS, None)
        for name, data in configuration.items():
            if (file := Path(path) / name).exists() and file.read_bytes() != data:
                raise FundopsError(f"{file} exists, and differs from the backup's. Restore into a new home.")
        home = Home.create(path)
        for name, data in configuration.items():
            (home.path / name).parent.mkdir(exist_ok=True)
            (home.path / name).write_bytes(data)
        dump.require_empty(home.database_url, revision)
        for name, folder in (("archive", home.archive), ("out", home.out)):
            for member, data in _members(bundle, name):
                folder.write(member, data)
        dump.load(home.database_url, revision, ((name.split("/")[0], rows) for name, rows in _members(bundle, "store")))
    _refill_inbox(home)
    return home


def _members(bundle: zipfile.ZipFile, folder: str) -> Iterator[tuple[str, bytes]]:
    names = (name for name in bundle.namelist() if name.startswith(f"{folder}/"))
    return ((name.removeprefix(f"{folder}/").lstrip("/"), bundle.read(name)) for name in names)


def _refill_inbox(home: Home) -> None:
    """Copies current files from the archive to the inbox: a correction would treat a missing file as withdrawn."""
    with Store.open(home.database_url) as store:
        claim(home, store, anew=True)
        with store.read() as db:
            current = deliveries.current(db)
    for delivery in current:
        if (
            delivery.sha256
            and not home.inbox.exists(delivery.path)
            and home.archive.exists(archive_path(delivery.sha256))
        ):
            home.inbox.write(delivery.path, home.archive.read(archive_path(delivery.sha256)))
