"""The entry point: reads a file's name and bytes into rows and findings."""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from typing import Literal

from msgspec import structs

from fundops.feeds import formats, names
from fundops.feeds.containers import archive, sizes
from fundops.feeds.containers.sizes import MAX_FILE_BYTES
from fundops.feeds.reading import Context, Reading, combined
from fundops.feeds.refusal import Refused, cut_short
from fundops.feeds.tables import layouts
from fundops.messages import Message, msg
from fundops.model.findings import Finding, Severity

__all__ = ["MAX_FILE_BYTES", "ignored", "read", "source_of", "too_large", "unopened"]

_OF_INVESTORS = ("confirmations", "register")
_SAFE_CELL = re.compile(r"'[-+.,:/% ]*(\d[-+.,:/% ]*){0,9}'")  # too few digits for a telephone
_MAX_FINDINGS_EACH = 20  # of one rule for one fund or security
_MAX_SCOPES = 20_000  # funds and securities with a finding, above which one finding covers the whole file


def ignored(name: str, size: int | None = None, beside: Collection[str] = ()) -> bool:
    """Whether the file is no input. What a transfer has left is none once the finished file is `beside` it."""
    return names.is_no_input(name, size) or (name != (whole := names.IN_TRANSIT.sub("", name)) and whole in beside)


def source_of(name: str, head: bytes) -> Literal["exchange", "registrar"]:
    """Which ingest task reads the file. Both would read it in the same way."""
    registrar = names.feed_of(name) in ("confirmations", "register") or b"confirm_date" in head or b"OFDCF" in head[:12]
    return "registrar" if registrar else "exchange"


def too_large(name: str) -> Reading:
    """The result for a file of more than `MAX_FILE_BYTES`, without opening it."""
    return _refused(name, sizes.too_large(msg("too-large.file", limit=MAX_FILE_BYTES // sizes.MB)))


def unopened(name: str, error: OSError, context: Context) -> Reading:
    """The result for a file or subfolder that cannot be opened. It holds the fund that its path names, or else all."""
    fund = next((part for part in re.split(r"[/_.\s]", name) if part in context.funds), "")
    refusal = Refused(msg("unreadable.cannot-open", detail=error.strerror or type(error).__name__))
    severity: Severity = "alert" if names.DOCUMENT.search(name) else "hold"
    return Reading(
        "cannot be opened", findings=[refusal.finding(name, names.feed_of(name), fund=fund, severity=severity)]
    )


def read(name: str, data: bytes, context: Context) -> Reading:
    """Reads any file. Bad content never raises an exception: it is reported in the findings."""
    if len(data) > MAX_FILE_BYTES:
        return too_large(name)
    reading = _read(name, data, context, archive.Allowance(sizes.MAX_UNPACKED_BYTES, sizes.MAX_MEMBERS), 0)
    reading.findings = _shortened(list(map(_without_investors, reading.findings)))
    return reading


def _read(name: str, data: bytes, context: Context, allowance: archive.Allowance, depth: int) -> Reading:
    try:
        if names.IN_TRANSIT.search(name):
            raise cut_short(msg("cause.transfer-in-progress"))
        if archive.is_archive(data):
            return _read_archive(name, data, context, allowance, depth)
        if reading := formats.read(name, data, context):
            return reading
        if not data.strip():
            raise cut_short(msg("cause.file-empty"))
    except Refused as refusal:
        if depth and refusal.rule == "too-large":
            raise
        return _refused(name, refusal)
    except Exception as error:  # treated as an unreadable file. The error's text is left out: it may name an investor
        return _refused(name, Refused(msg("reader-failed", error=type(error).__name__)))
    if fault := next(layouts.faults(context), None):  # the broken layout may be the one for this file
        return _refused(name, Refused(msg("bad-layout"), fault))
    return names.unknown(name)


def _refused(name: str, refusal: Refused) -> Reading:
    return Reading("cannot be read", findings=[refusal.finding(name, names.feed_of(name))])


def _read_archive(name: str, data: bytes, context: Context, allowance: archive.Allowance, depth: int) -> Reading:
    if depth >= sizes.MAX_NESTING:
        raise sizes.too_large(msg("too-large.nesting", limit=sizes.MAX_NESTING))
    listed, contents = archive.members(name, data, allowance)
    if any("custodian" in member.split("/")[:-1] for member in listed):
        raise Refused(msg("unreadable.custodian-folder"))
    inner = replace(context, beside=[*(context.beside or ()), *listed])
    readings = [
        _read(f"{name}!{member}", content, inner, allowance, depth + 1)
        for member, content in zip(listed, contents, strict=True)
        if not ignored(member, len(content))
    ]
    if not readings:
        raise Refused(msg("unreadable.empty-archive"))
    result = combined(readings)
    result.account += [msg("account.no-input", files=left)] if (left := [*filter(ignored, listed)][:20]) else []
    result.format = f"archive of {result.format}"
    return result


def _without_investors(finding: Finding) -> Finding:
    """Masks the cells that a finding about investors quotes: a shifted column may have put a name or a number there."""
    if finding.feed not in _OF_INVESTORS or not isinstance(finding.says, Message):
        return finding
    return structs.replace(finding, says=_masked(finding.says))


def _masked(message: Message) -> Message:
    figures = {name: _masked(value) if isinstance(value, Message) else value for name, value in message.figures.items()}
    if isinstance(cell := figures.get("cell"), str) and not _SAFE_CELL.fullmatch(cell):
        figures["cell"] = "'***'"
    return structs.replace(message, figures=figures)


def _shortened(findings: list[Finding]) -> list[Finding]:
    """Shortens a long list of findings. The same funds are held as with one finding for each row."""
    scopes: dict[tuple[str, ...], list[Finding]] = defaultdict(list)
    for finding in findings:
        scopes[finding.file, finding.rule, finding.fund, "" if finding.fund else finding.subject].append(finding)
    if len(scopes) > _MAX_SCOPES:
        first = min(findings, key=lambda finding: finding.severity != "hold")
        message = msg("rows.at-fault", rows=len(findings), first=first.says)
        return [structs.replace(_reworded(first, message), fund="", subject="")]
    kept = []
    for similar in scopes.values():
        kept += similar[:_MAX_FINDINGS_EACH]
        if rest := similar[_MAX_FINDINGS_EACH:]:
            message = msg("rows.more-at-fault", rows=len(rest), first=rest[0].says)
            kept.append(_reworded(rest[0], message))
    return kept


def _reworded(finding: Finding, message: Message) -> Finding:
    """The finding with another message. It keeps its rule and its remedy."""
    return structs.replace(finding, says=message, advises=finding.advice)
