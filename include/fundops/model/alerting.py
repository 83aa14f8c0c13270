"""Where alerts go: the `alerts` section of the settings."""

from typing import Annotated

from msgspec import Meta, Struct

Addresses = str | tuple[str, ...]


class Alerting(Struct, frozen=True, forbid_unknown_fields=True):
    mail: Addresses = ()  # Apprise's mailto:// or mailtos:// URLs
    wecom: Addresses = ()  # a group robot's webhook URL; after a #, its signing secret if it has one
    dingtalk: Addresses = ()
    feishu: Addresses = ()
    other: Addresses = ()  # any Apprise URL
    late_after_minutes: Annotated[int, Meta(ge=0)] = 30  # past `run_at`, while feeds are still awaited
    timeout_seconds: Annotated[int, Meta(ge=1, le=60)] = 10

    @property
    def channels(self) -> dict[str, str]:
        """Each address by a name that contains no secret, and that stays the same when a password is fixed."""
        addresses = {}
        for kind in ("mail", "wecom", "dingtalk", "feishu", "other"):
            given = getattr(self, kind)
            for number, address in enumerate(filter(None, [given] if isinstance(given, str) else given), 1):
                addresses[kind if number == 1 else f"{kind} {number}"] = address
        return addresses
