"""The two ways in which a reader says no: to a cell, and to a whole file."""

from fundops.model.findings import Finding

SEND_AGAIN = "Have the file sent again, and replace this one."


class BadCell(ValueError):
    """Says what is wrong with a value. Whoever catches it knows the row and the field."""


class Refused(Exception):
    """Nothing in the file can be trusted."""

    def __init__(
        self, message: str, remedy: str = SEND_AGAIN, *, row: int = 0, field: str = "", rule: str = "unreadable"
    ) -> None:
        super().__init__(message)
        self.remedy, self.row, self.field, self.rule = remedy, row, field, rule

    def finding(self, file: str, feed: str = "") -> Finding:
        return Finding(self.rule, "hold", str(self), self.remedy, feed=feed, file=file, row=self.row, field=self.field)


def cut_short(evidence: str, row: int = 0) -> Refused:
    return Refused(
        f"the file is cut short or still being written: {evidence}",
        "Wait for the transfer to end, or have the file sent again.",
        row=row,
        rule="cut-short",
    )
