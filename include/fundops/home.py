"""A home: the folder that holds a fund house's settings, terms, files and store."""

from __future__ import annotations

import os
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from fundops import settings
from fundops.calendar import Calendar, load_calendar
from fundops.errors import FundopsError
from fundops.terms.load import examples, parse_terms, with_house_rules
from fundops.terms.model import Terms

if TYPE_CHECKING:
    from fundops.folders import Folder


class Home:
    """A home's settings, terms, calendar and folders. It reads each file once: make a new `Home` to see a change."""

    def __init__(self, path: Path | str) -> None:
        self.path = Path(path).expanduser().resolve()
        self._terms: dict[str, Terms] = {}
        self._texts: dict[str, bytes] = {}

    @classmethod
    def open(cls, path: Path | str | None = None) -> Home:
        """Opens the home at `path`, else at `FUNDOPS_HOME`, else the current folder."""
        home = cls(path or os.environ.get("FUNDOPS_HOME") or ".")
        if not (home.path / "funds").is_dir():
            raise FundopsError(
                f"{home.path} is not a fundops home. "
                "Name one with --home or FUNDOPS_HOME, or make it with `fundops init`."
            )
        return home

    @classmethod
    def create(cls, path: Path | str, *, with_examples: bool = False) -> Home:
        """Creates the missing folders and, if asked, the example terms. Existing files are kept."""
        home = cls(path)
        for folder in ("funds", "inbox", "archive", "out"):
            (home.path / folder).mkdir(parents=True, exist_ok=True)
        for fund, text in (examples() if with_examples else {}).items():
            target = home.path / "funds" / f"{fund}.yaml"
            if not target.exists():
                target.write_bytes(text)
        return home

    @cached_property
    def settings(self) -> settings.Settings:
        return settings.load_settings(self.optional(settings.FILE), os.environ)

    @cached_property
    def calendar(self) -> Calendar:
        return load_calendar(self.calendar_text)

    @cached_property
    def calendar_text(self) -> bytes:
        return self.optional("calendar.yaml")

    @cached_property
    def funds(self) -> tuple[str, ...]:
        return tuple(sorted(file.stem for file in (self.path / "funds").glob("*.yaml") if file.name[0] != "."))

    def terms_text(self, fund: str) -> bytes:
        """Returns the fund's terms file with the house's limits added.

        Raises `FundopsError` if there is no such fund.
        """
        if fund not in self._texts:
            file = self.path / "funds" / f"{fund}.yaml"
            if file.stem != fund or not file.is_file():
                known = ", ".join(self.funds[:10]) or "none yet"
                raise FundopsError(f"There is no funds/{fund}.yaml in {self.path}. Its funds: {known}.")
            self._texts[fund] = with_house_rules(file.read_bytes(), self._house_rules)
        return self._texts[fund]

    def terms(self, fund: str) -> Terms:
        """Returns the fund's parsed terms. Raises `FundopsError` if they are missing or invalid."""
        if fund not in self._terms:
            terms = parse_terms(fund, self.terms_text(fund))
            settings.require_known_feeds(terms.expect, f"funds/{fund}.yaml")
            self._terms[fund] = terms
        return self._terms[fund]

    @cached_property
    def readable_terms(self) -> dict[str, Terms]:
        """The terms of every fund whose file can be read. The close holds the others."""
        readable = {}
        for fund in self.funds:
            try:
                readable[fund] = self.terms(fund)
            except FundopsError:
                continue
        return readable

    @cached_property
    def expected_by_fund(self) -> dict[str, tuple[str, ...]]:
        """The `expect` of each fund that has its own. Other funds' terms are not parsed, which takes seconds."""
        expected = {}
        for fund in self.funds:
            with suppress(FundopsError):  # the close holds that fund
                if b"expect" in self.terms_text(fund) and self.terms(fund).expect:
                    expected[fund] = self.terms(fund).expect
        return expected

    @cached_property
    def layouts(self) -> dict[str, bytes]:
        """The home's own column mappings, by file name."""
        return {file.name: file.read_bytes() for file in sorted((self.path / "layouts").glob("*.yaml"))}

    @property
    def database_url(self) -> str:
        """The store's URL. A relative path of SQLite is taken from the home."""
        url = self.settings.database or "sqlite:///fundops.db"
        file = url.removeprefix("sqlite:///")
        return f"sqlite:///{self.path / file}" if file and file != url else url

    @cached_property
    def inbox(self) -> Folder:
        return self._folder(self.settings.inbox)

    @cached_property
    def archive(self) -> Folder:
        return self._folder(self.settings.archive, private=True)  # the registrar's files name investors

    @cached_property
    def out(self) -> Folder:
        return self._folder(self.settings.out)

    def optional(self, name: str) -> bytes:
        """Returns the content of a file in the home, or b"" if it is not there."""
        file = self.path / name
        return file.read_bytes() if file.is_file() else b""

    @cached_property
    def _house_rules(self) -> bytes:
        return self.optional("limits.yaml")

    def _folder(self, where: str, *, private: bool = False) -> Folder:
        from fundops.folders import Folder  # fsspec is slow to load, and `show` does not need it

        return Folder(where if "://" in where else str(self.path / where), private=private)
