"""The page's words in English and Chinese, and how it writes figures."""

import datetime as dt
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from functools import cache
from importlib.resources import files

import yaml

from fundops.books import chart
from fundops.settings import SHANGHAI

LANGUAGES = ("en", "zh")


@cache
def vocabulary(name: str = "words") -> dict[str, list[str]]:
    text = (files("fundops_airflow.page") / f"{name}.yaml").read_text(encoding="utf-8")
    entries: dict[str, list[str]] = yaml.load(text, Loader=yaml.BaseLoader)
    return entries


@dataclass(frozen=True)
class Words:
    language: str

    def __call__(self, key: str, group: str = "", **values: object) -> str:
        """Translates a key.

        `group.key` is tried before `key`. A key with no entry, such as a security's id, is kept.
        """
        entry = vocabulary().get(f"{group}.{key}") or vocabulary().get(key)
        if entry is None:
            return key
        return entry[LANGUAGES.index(self.language)].format(**values)

    def rule(self, rule: str) -> str:
        known = vocabulary("rules").get(rule) if self.language == "zh" else None
        return known[0] if known else rule.replace("-", " ").capitalize().replace("Nav", "NAV").replace("Fx", "FX")

    def remedy(self, rule: str) -> str:
        """Returns the rule's remedy in Chinese, shown before the finding's English text."""
        return "".join(vocabulary("rules").get(rule, [])[1:]) if self.language == "zh" else ""

    def account(self, code: str) -> str:
        name = chart.name(code)
        return name.chinese if self.language == "zh" else name.english


def choose_language(chosen: str | None, accepted: str) -> str:
    """The user's own choice, else the browser's first."""
    return chosen if chosen in LANGUAGES and chosen else "zh" if accepted.lower().startswith("zh") else "en"


def figure(value: object, places: int | None = None) -> str:
    """Formats a value. A number keeps every digit that it has; `places` only pads."""
    match value:
        case None:
            return ""
        case Decimal():
            needed = -int(value.normalize().as_tuple().exponent)
            return f"{value or abs(value):,f}" if places is None else f"{value or abs(value):,.{max(places, needed)}f}"
        case dt.datetime():
            return f"{value.astimezone(SHANGHAI):%Y-%m-%d %H:%M}"
        case tuple() | list():
            return ", ".join(map(figure, value))
    return str(value)


def percent(ratio: Decimal | None, places: int = 2) -> str:
    if ratio is None:
        return ""
    return figure((ratio * 100).quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)) + "%"


def direction(value: Decimal | None) -> str:
    """Returns the CSS class of a change. Up is red in Chinese and green in English."""
    return "" if not value else "up" if value > 0 else "down"
