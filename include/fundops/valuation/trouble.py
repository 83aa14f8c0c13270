"""How the manager's book says that a row lacks something."""

from fundops.messages import Message, msg
from fundops.model.findings import Held, hold
from fundops.model.rows import Row


def lacking(row: Row, subject: str, field: str, needed_for: Message) -> Held:
    return hold(msg("missing-field.needed", subject=subject, field=field, need=needed_for), subject, row, field)
