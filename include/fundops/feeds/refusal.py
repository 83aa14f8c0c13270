"""The two errors that a reader raises: for one cell, and for a whole file."""

from fundops.messages import Message, Text, msg
from fundops.model.findings import Finding, Severity, finding

SEND_AGAIN = msg("remedy.send-again")


class BadCell(ValueError):
    """A value is invalid. The code that catches it adds the row and the field."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


class Refused(Exception):
    """The whole file is unusable. If neither this nor the catalogue has a remedy, it is to send the file again."""

    def __init__(self, message: Message, remedy: Text = "", *, row: int = 0, field: str = "") -> None:
        super().__init__(message)
        self.message, self.remedy, self.row, self.field = message, remedy, row, field

    @property
    def rule(self) -> str:
        return self.message.key.partition(".")[0]

    def finding(self, file: str, feed: str = "", *, fund: str = "", severity: Severity = "hold") -> Finding:
        remedy = self.remedy or ("" if self.message.remedy else SEND_AGAIN)
        return finding(
            severity, self.message, field=self.field, remedy=remedy, fund=fund, feed=feed, file=file, row=self.row
        )


def cut_short(evidence: Message, row: int = 0) -> Refused:
    """The error for a file that is incomplete or still being written."""
    return Refused(msg("cut-short", cause=evidence), row=row)
