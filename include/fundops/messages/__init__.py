"""Messages as data: a key and named figures. The sentence is made when it is shown, from the catalogue in `en/`.

Findings, holds, alerts and journal memos are stored in this form, so a change of wording changes no id and no version.
A key and the names of its figures are stored, so they never change: a message that says something else gets a new key.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal, InvalidOperation
from functools import cache
from importlib.resources import files
from string import Formatter
from typing import Any

import yaml
from msgspec import Struct

DETAIL = "detail"  # a figure of this name quotes text from elsewhere, such as an exception. It identifies nothing.
_REMEDY = "/remedy"
_STYLES: dict[str, Callable[[str], str]] = {
    "": str,
    ".": lambda text: text.rstrip(".") + ".",  # a sentence, which may quote one that has its own full stop
    "words": lambda keyword: keyword.replace("_", " "),
    "Words": lambda keyword: keyword.replace("_", " ").capitalize(),
}


class Message(Struct, frozen=True, omit_defaults=True):
    """A figure is text, another message, or a list of those. Numbers and dates are kept as their exact text."""

    key: str
    figures: dict[str, str | Message | tuple[str | Message, ...]] = {}

    def __hash__(self) -> int:
        return hash((self.key, *self.figures.values()))

    def __str__(self) -> str:
        """The sentence in today's wording. A key that the catalogue has dropped still shows its figures."""
        return self._filled(catalogue(), str) or self._filled(first_wording(), str) or self._spelled_out(str)

    @property
    def identity(self) -> str:
        """Text that is the same for the same key and figures in every release and language.

        Format 0001 hashed the English sentence. Its keys keep that sentence as their identity, so its ids stay valid.
        """
        return self._filled(first_wording(), identity) or self._spelled_out(identity, without=DETAIL)

    @property
    def remedy(self) -> Message | None:
        """What the catalogue says to do about it, if anything."""
        key = self.key + _REMEDY
        return Message(key, self.figures) if key in catalogue() else None

    def _filled(self, templates: Mapping[str, str], text: Callable[[Text], str]) -> str | None:
        if (template := templates.get(self.key)) is None:
            return None
        pieces = []
        for literal, name, spec, _ in Formatter().parse(template):
            if name is not None and name not in self.figures:
                return None
            pieces += [literal, "" if name is None else _formatted(self.figures[name], spec or "", text)]
        return "".join(pieces)

    def _spelled_out(self, text: Callable[[Text], str], without: str = "") -> str:
        names = sorted(self.figures.keys() - {without})
        return (
            f"{self.key} (" + "; ".join(f"{name}: {_formatted(self.figures[name], '', text)}" for name in names) + ")"
        )


Text = str | Message  # plain text is a user's own words, or a sentence that format 0001 stored


def msg(key: str, /, **figures: object) -> Message:
    return Message(key, {name: _figure(value) for name, value in figures.items()})


def identity(text: Text) -> str:
    return text if isinstance(text, str) else text.identity


@cache
def catalogue() -> Mapping[str, str]:
    """Each key's template. An entry's `remedy` is under the key with `/remedy` added."""
    templates = {}
    for file in (files(__name__) / "en").iterdir():
        for key, entry in _load(file.read_bytes()).items():
            if isinstance(entry, str):
                templates[key] = entry
            else:
                templates |= {key: entry["text"], key + _REMEDY: entry["remedy"]}
    return templates


@cache
def first_wording() -> Mapping[str, str]:
    return _load((files(__name__) / "wording-0001.yaml").read_bytes())


def _load(data: bytes) -> dict[str, Any]:
    return yaml.load(data, getattr(yaml, "CBaseLoader", yaml.BaseLoader)) or {}


def _figure(value: object) -> Text | tuple[Text, ...]:
    if isinstance(value, str | Message):
        return value
    if isinstance(value, Iterable):
        return tuple(item if isinstance(item, Message) else str(item) for item in value)
    return str(value)


def _formatted(figure: Text | tuple[Text, ...], spec: str, text: Callable[[Text], str]) -> str:
    """For a list, `spec` is the separator. For a number it is Python's format, as in `{amount:,}`."""
    if isinstance(figure, tuple):
        return (spec or ", ").join(map(text, figure))
    shown = text(figure)
    if spec in _STYLES:
        return _STYLES[spec](shown)
    try:
        return format(Decimal(shown), spec)
    except InvalidOperation:
        return shown
