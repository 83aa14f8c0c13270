"""The one error that is shown to the user as a message, not as a traceback."""

from fundops.messages import Message, msg


class FundopsError(Exception):
    """The command cannot run. Its text or `Message` says why, and what to do."""


def said(error: FundopsError) -> Message:
    """Returns the error as a `Message`, which can be stored."""
    return error.args[0] if error.args and isinstance(error.args[0], Message) else msg("error", detail=str(error))
