"""Where alerts go: the `alerts` section of the settings."""

from msgspec import Struct


class Alerting(Struct, frozen=True, forbid_unknown_fields=True):
    pass
