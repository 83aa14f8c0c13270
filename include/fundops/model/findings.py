"""What a check has to say, and the exception by which a calculation stops one fund."""

from hashlib import sha256
from typing import Literal

from msgspec import Struct

Severity = Literal["hold", "alert", "warning"]


class Finding(Struct, frozen=True, omit_defaults=True):
    """`hold` stops the fund; `alert` is sent to people and stops nothing; `warning` is only recorded."""

    rule: str  # a stable kebab-case name, e.g. price-limit
    severity: Severity
    message: str
    remedy: str = ""
    fund: str = ""  # "": not yet tied to a fund
    subject: str = ""  # the security, class or id that it is about
    feed: str = ""
    file: str = ""
    row: int = 0
    field: str = ""
    firm: bool = False  # it cannot be accepted, only mended

    @property
    def id(self) -> str:
        """What a person accepts. It covers the message, so that other figures need a new acceptance."""
        return sha256(f"{self.rule}|{self.subject}|{self.message}".encode()).hexdigest()[:10]

    def __str__(self) -> str:
        place = ", ".join(
            filter(None, [self.file, f"row {self.row}" if self.row else "", self.field and f"field {self.field}"])
        )
        text = f"{place}: {self.message}" if place else self.message
        return f"{text.rstrip('.')}. {self.remedy}".strip()


class Held(Exception):
    """This fund's day cannot be struck. Unlike a check's finding, this cannot be accepted, only mended."""

    def __init__(self, *findings: Finding) -> None:
        super().__init__("; ".join(map(str, findings)))
        self.findings = findings
