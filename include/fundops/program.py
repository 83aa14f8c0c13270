"""Identifies this program. The store records it, so that `verify` can tell an upgrade from damage.

It is a hash of the source, so every change to a rule or a reader is recorded.
"""

from functools import cache
from hashlib import sha256
from importlib import metadata
from pathlib import Path

FIRST_RELEASE = "1.0.0"  # it recorded no program
_PACKAGE = Path(__file__).parent


@cache
def current() -> str:
    """The release and the hash of its source, such as 1.1.0+3f9a1c27b0de."""
    return f"{metadata.version('fundops')}+{source_hash(_PACKAGE)}"


@cache
def readers() -> str:
    """The hash of the source that turns a file into rows."""
    return source_hash(*(_PACKAGE / name for name in ("feeds", "model", "calendar")))


def source_hash(*folders: Path) -> str:
    digest = sha256()
    for folder in folders:
        for file in sorted(file for pattern in ("*.py", "*.yaml") for file in folder.rglob(pattern)):
            if file.relative_to(folder).parts[0] != "dags":  # only the wheel has them here
                digest.update(file.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]
