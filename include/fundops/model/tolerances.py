"""The thresholds of the checks: the `checks` section of the settings."""

from msgspec import Struct


class Tolerances(Struct, frozen=True, forbid_unknown_fields=True):
    pass
