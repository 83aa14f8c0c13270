"""Zip and gzip archives, unpacked in memory and within limits. A member's name is never used as a path."""

import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from fundops.feeds import codes
from fundops.feeds.containers import sizes
from fundops.feeds.refusal import Refused
from fundops.messages import msg

DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError, RuntimeError, OverflowError)
_GZIP = b"\x1f\x8b"
_DOCUMENT_PARTS = frozenset({"[Content_Types].xml", "mimetype", "xl/workbook.xml"})
_UTF8_NAMES = 0x800


@dataclass
class Allowance:
    """How many more bytes and files one inbox file may unpack to, over all its nested archives."""

    size: int
    members: int

    def spend(self, size: int, members: int) -> None:
        self.size, self.members = self.size - size, self.members - members
        if self.size < 0:
            raise sizes.too_large(msg("too-large.unpacked-archive", limit=sizes.MAX_UNPACKED_BYTES // sizes.MB))
        if self.members < 0:
            raise sizes.too_large(msg("too-large.members", limit=sizes.MAX_MEMBERS))


def damaged(error: Exception) -> Refused:
    return Refused(msg("unreadable.archive", detail=str(error)[:80]))


def open_zip(data: bytes) -> zipfile.ZipFile:
    """Opens a zip. To limit memory, it counts the members first, and allows only methods that unpack in pieces."""
    if data.count(b"PK\x01\x02") > sizes.MAX_MEMBERS * 2:
        raise sizes.too_large(msg("too-large.members", limit=sizes.MAX_MEMBERS))
    try:
        opened = zipfile.ZipFile(io.BytesIO(data))
    except DAMAGE as error:
        raise damaged(error) from None
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in opened.infolist()):
        raise Refused(msg("unreadable.compression"))
    return opened


def unpacked(opened: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    try:
        with opened.open(member) as file:
            return file.read(member.file_size + 1)  # to its end, where the checksum is tested
    except DAMAGE as error:
        raise damaged(error) from None


def is_archive(data: bytes) -> bool:
    """Whether the data is a gzip or a zip. Workbooks and documents are zips too, but do not count."""
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _DOCUMENT_PARTS.isdisjoint(open_zip(data).namelist())
    return data.startswith(_GZIP)


def members(name: str, data: bytes, allowance: Allowance) -> tuple[list[str], Iterator[bytes]]:
    """The members' names, and an iterator over their contents."""
    if data.startswith(_GZIP):
        allowance.spend(_gzip_size(data), 1)
        return [codes.base_name(name).removesuffix(".gz").removesuffix(".GZ")], iter([gzip.decompress(data)])
    opened = open_zip(data)
    files = [member for member in opened.infolist() if not member.filename.endswith("/")]
    allowance.spend(sum(member.file_size for member in files), len(files))
    if any(member.file_size > sizes.MAX_FILE_BYTES for member in files):
        raise sizes.too_large(msg("too-large.member", limit=sizes.MAX_FILE_BYTES // sizes.MB))
    return [_name(member) for member in files], (unpacked(opened, member) for member in files)


def _gzip_size(data: bytes) -> int:
    size = 0
    try:
        with gzip.open(io.BytesIO(data)) as file:
            while piece := file.read(sizes.MB):
                size += len(piece)
                if size > sizes.MAX_FILE_BYTES:
                    raise sizes.too_large(msg("too-large.unpacked-file", limit=sizes.MAX_FILE_BYTES // sizes.MB))
    except DAMAGE as error:
        raise damaged(error) from None
    return size


def _name(member: zipfile.ZipInfo) -> str:
    """The member's name, decoded and cleaned. Chinese Windows writes GBK and macOS writes UTF-8, both with no flag."""
    name = member.filename
    for encoding in () if member.flag_bits & _UTF8_NAMES else ("utf-8", "gb18030"):
        with suppress(UnicodeError):
            name = member.filename.encode("cp437").decode(encoding)
            break
    parts = name.replace("\\", "/").split("/")
    return "/".join("".join(filter(str.isprintable, part)) for part in parts if part not in ("", ".", ".."))
