"""The inbox, the archive and the output, on a local disk or behind an fsspec URL."""

import os
import uuid
from contextlib import suppress
from pathlib import Path

from fsspec import AbstractFileSystem
from fsspec.core import url_to_fs
from fsspec.implementations.local import LocalFileSystem

_LOCAL = LocalFileSystem()
_UNFINISHED = ".fundops-partial"


class Folder:
    """A local or remote folder. Paths are relative to it, with forward slashes."""

    def __init__(self, url: str) -> None:
        self._url = url.rstrip("/")
        self._root = self._connect()[1].rstrip("/")
        self._local = isinstance(self._fs, LocalFileSystem)

    @property
    def _fs(self) -> AbstractFileSystem:
        """Looked up on every use: fsspec keeps one for each process, and a forked worker needs its own."""
        return self._connect()[0]

    def _connect(self) -> tuple[AbstractFileSystem, str]:
        if "://" not in self._url:
            return _LOCAL, self._url
        # Other machines write here too, so a cached listing would hide their files.
        filesystem, root = url_to_fs(self._url, use_listings_cache=False)
        return filesystem, root

    def url(self, path: str = "") -> str:
        return f"{self._url}/{path}".rstrip("/")

    def sizes(self, under: str = "") -> dict[str, int]:
        """Every file below a subfolder, with its size, sorted by path."""
        top = self._full_path(under)
        if self._local:
            paths = [f"{folder}/{name}" for folder, _, names in os.walk(top, followlinks=True) for name in names]
            by_path = {}
            for path in paths:
                with suppress(FileNotFoundError):  # renamed since it was listed
                    by_path[path] = os.stat(path).st_size
        else:
            by_path = {path: info["size"] for path, info in self._fs.find(top, detail=True).items()}
        start = len(self._root) + 1
        return {path[start:]: by_path[path] for path in sorted(by_path) if not path.endswith((_UNFINISHED, "/"))}

    def subfolders(self) -> list[str]:
        try:
            entries = self._fs.ls(self._root, detail=True)
        except FileNotFoundError:
            return []
        return sorted(entry["name"].rstrip("/").rpartition("/")[2] for entry in entries if entry["type"] != "file")

    def exists(self, path: str) -> bool:
        return bool(self._fs.exists(self._full_path(path)))

    def read(self, path: str, first: int | None = None) -> bytes:
        """Returns the whole file, or only its `first` bytes."""
        return bytes(self._fs.cat_file(self._full_path(path), end=first))

    def write(self, path: str, data: bytes, *, durable: bool = False) -> None:
        """Writes a file atomically: a reader sees the old file or the whole new one.

        `durable` also survives a power cut.
        """
        if not self._local:
            self._fs.pipe_file(self._full_path(path), data)
            return
        target = Path(self._full_path(path))
        target.parent.mkdir(parents=True, exist_ok=True)
        partial = target.with_name(f".{uuid.uuid4().hex}{_UNFINISHED}")
        try:
            with partial.open("wb") as file:
                file.write(data)
                if durable:
                    file.flush()
                    os.fsync(file.fileno())
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)

    def remove(self, path: str) -> None:
        with suppress(FileNotFoundError):
            self._fs.rm_file(self._full_path(path))

    def _full_path(self, path: str) -> str:
        if ".." in path.split("/"):
            raise ValueError(f"{path!r} leaves the folder")
        return f"{self._root}/{path}".rstrip("/")
