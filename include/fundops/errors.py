"""The one error that is shown to the user as a message, not as a traceback."""


class FundopsError(Exception):
    """The command cannot run. The message says why, and what to do."""
