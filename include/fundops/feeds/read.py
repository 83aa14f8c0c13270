"""The way in: a file's name and bytes give its rows and what is wrong with it."""

import re
from collections import defaultdict
from dataclasses import replace
from typing import Literal

from msgspec import structs

from fundops.feeds import codes, formats, names
from fundops.feeds.containers import archive, sizes
from fundops.feeds.containers.sizes import MAX_FILE_BYTES
from fundops.feeds.reading import Context, Reading, combined
from fundops.feeds.refusal import Refused, cut_short
from fundops.feeds.tables import layouts
from fundops.messages import Message, msg
from fundops.model.findings import Finding

__all__ = ["MAX_FILE_BYTES", "ignored", "read", "source_of", "too_large"]

_LITTER = re.compile(r"\..*|~\$.*|thumbs\.db|desktop\.ini|.*\.(ok|flg|flag|done|md5|sha256)", re.I)
_IN_TRANSIT = re.compile(r"\.(part|partial|filepart|crdownload|download|tmp)$", re.I)
_FINDINGS_EACH = 20  # of one rule for one fund or security
_SCOPES = 20_000  # funds and securities with a finding, past which the file is at fault as a whole


def ignored(name: str) -> bool:
    """What operating systems and editors leave behind, and the flags that mark a transfer as done."""
    return bool(_LITTER.fullmatch(codes.base_name(name))) or "__MACOSX/" in name


def source_of(name: str, head: bytes) -> Literal["exchange", "registrar"]:
    """Which ingest task takes the file. Either would read it alike."""
    registrar = names.feed_of(name) in ("confirmations", "register") or b"confirm_date" in head or b"OFDCF" in head[:12]
    return "registrar" if registrar else "exchange"


def too_large(name: str) -> Reading:
    """For a file of more than `MAX_FILE_BYTES`, which need not be opened."""
    return _refused(name, sizes.too_large(msg("too-large.file", limit=MAX_FILE_BYTES // sizes.MB)))


def read(name: str, data: bytes, context: Context) -> Reading:
    """Never raises for anything in the file: what is wrong with it is in the findings."""
    if len(data) > MAX_FILE_BYTES:
        return too_large(name)
    reading = _read(name, data, context, archive.Allowance(sizes.MAX_UNPACKED_BYTES, sizes.MAX_MEMBERS), 0)
    reading.findings = _abridged(reading.findings)
    return reading


def _read(name: str, data: bytes, context: Context, allowance: archive.Allowance, depth: int) -> Reading:
    try:
        if _IN_TRANSIT.search(name):
            raise cut_short(msg("cause.transfer-in-progress"))
        if archive.is_archive(data):
            return _archive(name, data, context, allowance, depth)
        if reading := formats.read(name, data, context):
            return reading
        if not data.strip():
            raise cut_short(msg("cause.file-empty"))
    except Refused as refusal:
        if depth and refusal.rule == "too-large":
            raise
        return _refused(name, refusal)
    except Exception as error:  # it holds like any unreadable file. Its text is left out, as it may quote an investor
        return _refused(name, Refused(msg("reader-failed", error=type(error).__name__)))
    if fault := next(layouts.faults(context), None):  # it may be the very layout that would have read this file
        return _refused(name, Refused(msg("bad-layout"), fault))
    return names.unknown(name)


def _refused(name: str, refusal: Refused) -> Reading:
    return Reading("cannot be read", findings=[refusal.finding(name, names.feed_of(name))])


def _archive(name: str, data: bytes, context: Context, allowance: archive.Allowance, depth: int) -> Reading:
    if depth >= sizes.MAX_NESTING:
        raise sizes.too_large(msg("too-large.nesting", limit=sizes.MAX_NESTING))
    listed, contents = archive.members(name, data, allowance)
    if any("custodian" in member.split("/")[:-1] for member in listed):
        raise Refused(msg("unreadable.custodian-folder"))
    inner = replace(context, beside=[*(context.beside or ()), *listed])
    readings = [
        _read(f"{name}!{member}", content, inner, allowance, depth + 1)
        for member, content in zip(listed, contents, strict=True)
        if not ignored(member)
    ]
    if not readings:
        raise Refused(msg("unreadable.empty-archive"))
    whole = combined(readings)
    whole.format = f"archive of {whole.format}"
    return whole


def _abridged(findings: list[Finding]) -> list[Finding]:
    """A file that is wrong throughout holds the same funds with a few findings as with one for each row."""
    scopes: dict[tuple[str, ...], list[Finding]] = defaultdict(list)
    for finding in findings:
        scopes[finding.file, finding.rule, finding.fund, "" if finding.fund else finding.subject].append(finding)
    if len(scopes) > _SCOPES:
        first = min(findings, key=lambda finding: finding.severity != "hold")
        message = msg("rows.at-fault", rows=len(findings), first=first.says)
        return [structs.replace(_reworded(first, message), fund="", subject="")]
    kept = []
    for alike in scopes.values():
        kept += alike[:_FINDINGS_EACH]
        if rest := alike[_FINDINGS_EACH:]:
            message = msg("rows.more-at-fault", rows=len(rest), first=rest[0].says)
            kept.append(_reworded(rest[0], message))
    return kept


def _reworded(finding: Finding, message: Message) -> Finding:
    """It keeps its rule, and the remedy that the catalogue has for its own message."""
    return structs.replace(finding, says=message, advises=finding.advice)
