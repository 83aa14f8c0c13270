"""The result of a check, and the exception by which a calculation stops one fund."""

from hashlib import sha256
from typing import Literal

from msgspec import Struct, field

from fundops.messages import Message, Text, identity, msg
from fundops.model.rows import Row

Severity = Literal["hold", "alert", "warning"]


class Finding(Struct, frozen=True, omit_defaults=True):
    """`hold` stops the fund; `alert` is sent to people and stops nothing; `warning` is only recorded."""

    rule: str  # a stable kebab-case name, e.g. price-limit
    severity: Severity
    says: Text = field(name="message")
    advises: Text = field(default="", name="remedy")  # "": the catalogue's remedy for the message, if it has one
    fund: str = ""  # "": not yet tied to a fund
    subject: str = ""  # the security, class or id that it is about
    feed: str = ""
    file: str = ""
    row: int = 0
    field: str = ""
    firm: bool = False  # it cannot be accepted, only fixed

    @property
    def id(self) -> str:
        """The id that a person accepts. It depends on the figures, so other figures need a new acceptance."""
        return sha256(f"{self.rule}|{self.subject}|{identity(self.says)}".encode()).hexdigest()[:10]

    @property
    def message(self) -> str:
        return str(self.says)

    @property
    def remedy(self) -> str:
        return str(self.advice)

    @property
    def in_full(self) -> Message:
        """The place, the message and the remedy."""
        text = self.says
        place = [
            self.file,
            msg("place.row", row=self.row) if self.row else "",
            msg("place.field", field=self.field) if self.field else "",
        ]
        if any(place):
            text = msg("finding.placed", place=filter(None, place), text=text)
        if remedy := self.advice:
            return msg("finding.with-remedy", text=text, remedy=remedy)
        return msg("finding", text=text)

    def __str__(self) -> str:
        return str(self.in_full)

    @property
    def advice(self) -> Text:
        """The remedy as a message, not yet as text."""
        return self.advises or (self.says.remedy if isinstance(self.says, Message) else None) or ""


class Held(Exception):
    """This fund's day cannot be valued. Unlike a check's finding, this cannot be accepted, only fixed."""

    def __init__(self, *findings: Finding) -> None:
        super().__init__(*findings)
        self.findings = findings

    def __str__(self) -> str:
        return "; ".join(map(str, self.findings))


def finding(
    severity: Severity,
    message: Message,
    subject: str = "",
    source: Row | None = None,
    field: str = "",
    *,
    remedy: Text = "",
    fund: str = "",
    feed: str = "",
    file: str = "",
    row: int = 0,
    firm: bool = False,
) -> Finding:
    """The rule is the message's key, up to its first dot. `source` is the row at fault: it gives feed, file and row."""
    if source is not None:
        feed, file, row = source.feed, source.file, source.row
    rule = message.key.partition(".")[0]
    return Finding(rule, severity, message, remedy, fund, subject, feed, file, row, field, firm)


def hold(message: Message, subject: str = "", source: Row | None = None, field: str = "", *, remedy: Text = "") -> Held:
    """The exception that a book raises to hold the fund."""
    return Held(finding("hold", message, subject, source, field, remedy=remedy))


def lacking(row: Row, subject: str, field: str, needed_for: Message) -> Held:
    """The hold for a row that has no value in a field that is needed."""
    return hold(msg("missing-field.needed", subject=subject, field=field, need=needed_for), subject, row, field)
