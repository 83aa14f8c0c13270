"""A home's settings: `fundops.yaml`, overridden by environment variables."""

import datetime as dt
import os
from collections.abc import Collection, Mapping
from fnmatch import fnmatchcase
from typing import Annotated, Any

from msgspec import Meta, Struct, field

from fundops import yamlfile
from fundops.errors import FundopsError
from fundops.model.alerting import Alerting
from fundops.model.rows import feeds
from fundops.model.tolerances import Tolerances

FILE = "fundops.yaml"
ClockTime = Annotated[str, Meta(pattern=r"^([01]\d|2[0-3]):[0-5]\d$")]
Count = Annotated[int, Meta(ge=1)]
SHANGHAI = dt.timezone(dt.timedelta(hours=8), "Asia/Shanghai")


def due_at(day: dt.date, run_at: str) -> dt.datetime:
    """Returns that time of the day, in Shanghai."""
    return dt.datetime.combine(day, dt.time.fromisoformat(run_at), SHANGHAI)


class Settings(Struct, frozen=True, forbid_unknown_fields=True):
    """The keys of `fundops.yaml`, with their defaults."""

    taxes: bool = True
    expect: tuple[str, ...] = ("prices", "trades", "confirmations")  # feeds, or file names such as jsmx*
    database: str = ""  # a SQLAlchemy URL; by default fundops.db in the home
    inbox: str = "inbox"  # a folder, relative to the home, or an fsspec URL
    archive: str = "archive"
    out: str = "out"
    run_at: ClockTime = "17:30"  # Shanghai time
    feed_wait_minutes: Count = 180
    shard_size: Count = 100
    workers: Count = min(os.cpu_count() or 1, 8)  # processes for `fundops run`; Airflow has its own
    second_person: bool = False  # a decision counts only once someone else has confirmed it
    checks: Tolerances = field(default_factory=Tolerances)
    alerts: Alerting = field(default_factory=Alerting)
    publish_by: ClockTime | None = None  # by default, an hour after the wait for feeds ends
    task_timeout_minutes: Count = 60
    recheck_days: Annotated[int, Meta(ge=0)] = 10  # published days whose folders each close compares with what was read
    approve_restatements: bool = False  # a new version of a published day needs a second person's approval
    backups: str = ""  # the folder for the nightly backup, relative to the home; "": none is taken
    backups_kept: Count = 7

    def lacking(self, there: Collection[str]) -> list[str]:
        """Returns the entries of `expect` that match none of these feeds and file names."""
        return [
            pattern for pattern in self.expect if not any(fnmatchcase(name.lower(), pattern.lower()) for name in there)
        ]

    def due(self, day: dt.date) -> dt.datetime:
        """Returns the time at which the day's run starts."""
        return due_at(day, self.run_at)

    def wait_ends(self, day: dt.date) -> dt.datetime:
        """Returns the time at which the day's run stops waiting for feeds."""
        return self.due(day) + dt.timedelta(minutes=self.feed_wait_minutes)

    def publishing_deadline(self, day: dt.date) -> dt.datetime:
        """Returns the time by which the day's NAVs must be out. A `publish_by` before `run_at` is on the next day."""
        if self.publish_by is None:
            return self.wait_ends(day) + dt.timedelta(hours=1)
        deadline = due_at(day, self.publish_by)
        return deadline + dt.timedelta(days=deadline <= self.due(day))


def load_settings(data: bytes, environment: Mapping[str, str]) -> Settings:
    """Parses the settings.

    `FUNDOPS_TAXES` overrides `taxes`, and `FUNDOPS_CHECKS__NAV_MOVE` overrides `nav_move` under `checks`.
    """
    tree = yamlfile.parse(data, FILE)
    if not isinstance(tree, dict):
        raise FundopsError(f"{FILE} must be a mapping of settings, such as `taxes: false`.")
    tree = {key: value for key, value in tree.items() if value is not None}
    overridden = [variable for variable in sorted(environment) if _override(tree, variable, environment[variable])]
    settings = yamlfile.convert(tree, Settings, " with ".join([FILE, *overridden]))
    require_known_feeds(settings.expect, FILE)
    return settings


def require_known_feeds(expect: Collection[str], file: str) -> None:
    """Raises `FundopsError` if an entry is neither a feed nor a file name, which has a `*` or a dot."""
    if unknown := [feed for feed in expect if feed not in feeds() and not set(feed) & set("*.")]:
        raise FundopsError(
            f"{file}: `expect` names {unknown[0]!r}. For a file, write {unknown[0] + '*'!r}. "
            f"The feeds are: {', '.join(sorted(feeds()))}."
        )


def _override(tree: dict[str, Any], variable: str, text: str) -> bool:
    if not variable.startswith("FUNDOPS_"):
        return False
    *sections, key = path = variable.removeprefix("FUNDOPS_").lower().split("__")
    if path[0] not in Settings.__struct_fields__:
        return False
    default: Any = Settings()
    for name in path:
        default = getattr(default, name, None)
    for section in sections:
        tree = tree.setdefault(section, {})
    listed = [item.strip(" '\"") for item in text.strip("[] ").split(",") if item.strip()]
    tree[key] = listed if isinstance(default, tuple) else text
    return True
