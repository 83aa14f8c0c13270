"""The inbox, the archive and the output, on a local disk or behind an fsspec URL."""

import datetime as dt
import os
import stat
import uuid
from contextlib import suppress
from pathlib import Path

from fsspec import AbstractFileSystem
from fsspec.core import url_to_fs
from fsspec.implementations.local import LocalFileSystem

# A fault of one file, and not of the disk or the network.
CANNOT_OPEN = (PermissionError, FileNotFoundError, IsADirectoryError, NotADirectoryError)
_LOCAL = LocalFileSystem()
_UNFINISHED = ".fundops-partial"


class Folder:
    """A local or remote folder. Paths are relative to it, with forward slashes."""

    def __init__(self, url: str, *, private: bool = False) -> None:
        """`private`: on a local disk, only its owner and group may read what is written."""
        self._url, self._private = url.rstrip("/"), private
        self._on_disk: dict[str, str] = {}  # by listed path: a name whose bytes are not UTF-8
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
        """Every file below a subfolder, with its size, sorted by path.

        A dangling link, or a subfolder that cannot be listed, counts as a file of one byte that cannot be read.
        """
        top = self._full_path(under)
        if self._local:
            by_path = _local_sizes(top)
        else:
            by_path = {path: info["size"] for path, info in self._fs.find(top, detail=True).items()}
        start, sizes = len(self._root) + 1, {}
        for path in sorted(path for path in by_path if not path.endswith((_UNFINISHED, "/"))):
            if (name := readable_name(path[start:])) != path[start:]:
                name += " (2)" * (f"{self._root}/{name}" in by_path)
                self._on_disk[name] = path[start:]
            sizes[name] = by_path[path]
        return dict(sorted(sizes.items()))

    def subfolders(self) -> list[str]:
        return [name for name, size in self.entries().items() if size is None]

    def entries(self) -> dict[str, int | None]:
        """What is directly in the folder: each file with its size, and each subfolder with None."""
        try:
            if self._local:
                with os.scandir(self._root) as found:
                    entries = {entry.name: _size(entry.path) if entry.is_file() else None for entry in found}
            else:
                entries = {
                    entry["name"].rstrip("/").rpartition("/")[2]: entry["size"] if entry["type"] == "file" else None
                    for entry in self._fs.ls(self._root, detail=True)
                }
        except FileNotFoundError:
            return {}
        return dict(sorted((readable_name(name), size) for name, size in entries.items()))

    def exists(self, path: str) -> bool:
        return bool(self._fs.exists(self._full_path(path)))

    def modified(self, path: str) -> dt.datetime | None:
        """Returns when the file was last written, or None if the storage does not say."""
        try:
            moment: dt.datetime = self._fs.modified(self._full_path(path))
        except (NotImplementedError, OSError):
            return None
        return moment

    def read(self, path: str, first: int | None = None) -> bytes:
        """Returns the whole file, or only its `first` bytes."""
        full_path = self._full_path(path)
        if first and not self._local and not self._fs.size(full_path):  # S3 refuses any range of an empty file
            return b""
        return bytes(self._fs.cat_file(full_path, end=first))

    def write(self, path: str, data: bytes, *, durable: bool = False) -> None:
        """Writes a file atomically: a reader sees the old file or the whole new one.

        `durable` also survives a power cut.
        """
        if not self._local:
            self._fs.pipe_file(self._full_path(path), data)
            return
        target = Path(self._full_path(path))
        target.parent.mkdir(parents=True, exist_ok=True)
        if self._private:
            with suppress(PermissionError):  # it is another user's
                os.chmod(self._root, os.stat(self._root).st_mode & ~stat.S_IRWXO)
        partial = target.with_name(f".{uuid.uuid4().hex}{_UNFINISHED}")
        try:
            with partial.open("wb") as file:
                file.write(data)
                if durable:
                    file.flush()
                    os.fsync(file.fileno())
            if self._private:
                partial.chmod(partial.stat().st_mode & ~stat.S_IRWXO)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)

    def remove(self, path: str) -> None:
        with suppress(FileNotFoundError):
            self._fs.rm_file(self._full_path(path))

    def _full_path(self, path: str) -> str:
        if ".." in path.split("/"):
            raise ValueError(f"{path!r} leaves the folder")
        return f"{self._root}/{self._on_disk.get(path, path)}".rstrip("/")


def readable_name(path: str) -> str:
    """The path as text. A name that came from Chinese Windows by FTP is in GBK."""

    def decoded(part: bytes) -> str:
        try:
            return part.decode()
        except UnicodeDecodeError:
            return part.decode("gb18030", "backslashreplace")

    return path if path.isascii() else "/".join(map(decoded, os.fsencode(path).split(b"/")))


def _local_sizes(top: str) -> dict[str, int]:
    sizes: dict[str, int] = {}

    def unlisted(error: OSError) -> None:
        if os.path.lexists(error.filename):
            sizes[error.filename] = 1

    for folder, _, names in os.walk(top, onerror=unlisted, followlinks=True):
        paths = (f"{folder}/{name}" for name in names)
        sizes |= {path: size for path in paths if (size := _size(path)) is not None}
    return sizes


def _size(path: str) -> int | None:
    """None if the file has been renamed since it was listed."""
    try:
        return os.stat(path).st_size
    except FileNotFoundError:
        return 1 if os.path.lexists(path) else None
    except OSError:
        return 1
