"""Accounts for every row and column of a table that a reader has read: used, harmless, or named in a finding."""

from collections.abc import Iterator

from fundops.feeds import codes
from fundops.feeds.reading import Context, Reading
from fundops.feeds.refusal import Refused
from fundops.feeds.tables import margins, unread
from fundops.feeds.tables.table import Table, is_total
from fundops.messages import Message, msg
from fundops.model.findings import Finding, finding
from fundops.model.rows import Row

_MOST_LISTED = 40


def accounted(name: str, sheet: str, body: Table, reading: Reading, context: Context) -> Reading:
    """The reading with its account, and a hold for each part that was left out and may change a NAV."""
    if not reading.frames:  # it is refused already
        return reading
    frame = reading.frames[0]
    try:
        margins.check_multiples([codes.base_name(part) for part in name.split("!")] + [sheet], body)
        margins.check_totals(body)
    except Refused as refusal:
        return Reading(reading.format, findings=[refusal.finding(name, frame.feed)])
    stray = dict(margins.stray_rows(body))
    findings = list(_of_stray_rows(name, stray, context))
    left = [place for place in range(len(body.header)) if place not in body.used]
    doubted = []
    if set(left) - body.harmless:
        rows = {row.row: row for of_feed in reading.frames for row in of_feed.rows}
        securities = {number: getattr(row, "security", None) or "" for number, row in rows.items()}
        for place, doubt in unread.doubts(body, frame.feed, frame.columns or None, securities):
            touched = [rows[number] for number in doubt.rows if number in rows]
            findings += _of_column(body.header[place], doubt.why, touched, context)
            doubted += [place] if touched else []
    left = [place for place in left if place not in doubted and any(row[place] for row in body.rows)]
    unknown = [place for place in left if place not in body.harmless and not unread.is_harmless(body.header[place])]
    if unknown and body.is_plain:
        message = msg("unknown-column", headings=_headings(body, unknown))
        findings.append(finding("warning", message, feed=frame.feed, file=name, row=body.header_row))
    harmless = [place for place in left if not (body.is_plain and place in unknown)]
    named = sorted({*doubted, *left}.difference(harmless))
    account = [
        msg(
            "account.table",
            table=name,
            rows=len(body.rows) - len(body.left_out),
            headings=_headings(body, sorted(body.used)),
        )
    ]
    account += _aside(body, stray, harmless, named)
    return Reading(reading.format, reading.frames, [*reading.findings, *findings], [*reading.account, *account])


def _aside(body: Table, stray: dict[int, list[str]], harmless: list[int], named: list[int]) -> Iterator[Message]:
    if harmless:
        yield msg("account.harmless-columns", headings=_headings(body, harmless))
    if named:
        yield msg("account.unread-columns", headings=_headings(body, named))
    if body.left_out:
        yield msg("account.left-out", count=len(body.left_out), rows=sorted(body.left_out)[:_MOST_LISTED])
    if totals := [number for number, row in body.aside if is_total(row)]:
        yield msg("account.totals", rows=totals[:_MOST_LISTED])
    if notes := sorted({number for number, _ in body.aside} - {*totals, *stray}):
        yield msg("account.notes", rows=notes[:_MOST_LISTED])
    if stray:
        yield msg("account.stray-rows", rows=list(stray)[:_MOST_LISTED])


def _headings(body: Table, places: list[int]) -> list[str]:
    return [" ".join(body.header[place].split())[:40] or f"#{place + 1}" for place in places[:_MOST_LISTED]]


def _of_column(heading: str, why: Message, rows: list[Row], context: Context) -> Iterator[Finding]:
    """One hold for each fund that the rows are of, or else for each security or currency."""
    firsts: dict[tuple[str, str], Row] = {}
    for row in rows:
        if row.belongs_to_fund():
            if fund := context.known(getattr(row, "fund", "")):  # the rows of another house's fund are not booked
                firsts.setdefault((fund, ""), row)
        else:
            firsts.setdefault(("", getattr(row, "security", None) or getattr(row, "currency", "")), row)
    for (fund, subject), row in firsts.items():
        yield finding("hold", why, subject, row, heading, fund=fund)


def _of_stray_rows(name: str, stray: dict[int, list[str]], context: Context) -> Iterator[Finding]:
    """One hold for each fund that the rows name. A row that names none holds them all."""
    firsts: dict[str, int] = {}
    for number, row in stray.items():
        firsts.setdefault(next((cell for cell in row if cell in context.funds or cell in context.terms), ""), number)
    for fund, number in firsts.items():
        yield finding("hold", msg("stray-row"), fund=fund, file=name, row=number)
