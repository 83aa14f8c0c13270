"""Reads terms files. A house's files are much alike, so each distinct section is parsed once."""

import re
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from importlib.resources import files
from typing import Any, get_args

import msgspec
from msgspec import Struct, structs

from fundops import yamlfile
from fundops.errors import FundopsError
from fundops.terms.dated import Dated, Rate
from fundops.terms.fees import STANDARD_FEES, fee_line, fee_of_line, fees_of
from fundops.terms.limits import Limit
from fundops.terms.mistakes import choose, convert, mistake
from fundops.terms.model import Terms
from fundops.terms.payments import INVESTOR_PAYMENTS
from fundops.terms.rules import resolve
from fundops.terms.table import Line

_SEPARATOR = b"\n\0\0limits.yaml\0\0\n"
_SECTION = re.compile(rb"\n(?=[a-z_]+:)")
# By section: what its rates are called, and the most that one can be. Beyond that it was written in percent.
_RATES = {
    **dict.fromkeys(("fees", "classes"), ("yearly fee", Decimal("0.05"))),
    "valuation": ("rate of interest on an account", Decimal("0.05")),
    "accounts": ("commission", Decimal("0.01")),
    "taxes": ("tax rate", Decimal(1)),
}


def with_house_rules(terms: bytes, house_rules: bytes) -> bytes:
    """A terms file and the home's limits.yaml as one text, which is all that `parse_terms` needs."""
    return terms + _SEPARATOR + house_rules if house_rules else terms


def parse_terms(fund: str, data: bytes) -> Terms:
    """Reads a terms file. Raises `FundopsError` with the key at fault and the remedy."""
    file = f"funds/{fund}.yaml"
    text, _, house_rules = data.partition(_SEPARATOR)
    tree = _by_section(text) or yamlfile.parse(text, file)
    if not isinstance(tree, dict):
        raise FundopsError(f"{file} must be a mapping that starts with name, manager, custodian and classes.")
    given = {key: value for key, value in tree.items() if value is not None and key != "limits"}
    terms = convert(given | {"id": fund}, Terms, file)
    _check(terms, file)
    section = msgspec.json.encode(tree.get("limits"))
    try:
        limits = _limits(section, house_rules, terms.tags)
    except FundopsError:
        limits = resolve(tree.get("limits"), house_rules, terms.tags, file)  # fails again, now naming this file
    for limit in limits:
        if limit.across and not limit.lifted and terms.kind not in limit.across.kinds:
            what = f"it adds up {', '.join(limit.across.kinds)} portfolios, and this fund's `kind` is {terms.kind}"
            raise mistake(file, f"limits.{limit.id}", f"{what}. Set `kind`, or leave the limit out")
    return structs.replace(terms, limits=limits)


def examples() -> dict[str, bytes]:
    """The five example funds' terms files, by fund id."""
    folder = files("fundops.terms") / "examples"
    by_fund = {item.name.removesuffix(".yaml"): item for item in folder.iterdir() if item.name.endswith(".yaml")}
    return {fund: by_fund[fund].read_bytes() for fund in sorted(by_fund)}


def _by_section(text: bytes) -> dict[str, Any] | None:
    """Parses each top-level section through the cache. None for another encoding, shared anchors or a mistake."""
    tree: dict[str, Any] = {}
    try:
        text.decode("utf-8")
        for piece in _SECTION.split(text):
            section = _section(piece)
            if not isinstance(section, dict) or section.keys() & tree.keys():
                return None
            tree |= section
    except (FundopsError, UnicodeDecodeError):
        return None
    return tree


@lru_cache(maxsize=4096)
def _section(text: bytes) -> Any:
    return yamlfile.parse(text + b"\n", "")


@lru_cache(maxsize=2048)
def _limits(section: bytes, house_rules: bytes, tags: tuple[str, ...]) -> tuple[Limit, ...]:
    return resolve(msgspec.json.decode(section), house_rules, tags, "")


def _check(terms: Terms, file: str) -> None:
    codes = [settings.code for settings in terms.classes.values()]
    if not codes or len(set(codes)) < len(codes):
        raise mistake(file, "classes", 'each class needs a `code` of its own, as in `A: {code: "000001"}`')
    for key, values in _dated(terms, ""):
        if len({value.start for value in values}) < len(values):
            raise mistake(file, key, "two entries start on the same day. Give the later one its `from`")
        for rate in (value.rate for value in values if isinstance(value, Rate)):
            name, most = _RATES[key.partition(".")[0]]
            if not (rate.is_finite() and 0 <= rate <= most):
                raise mistake(file, key, f"{rate} is no {name}. Write a fraction: 1.2% is 0.012")
    _check_other_fees(terms, file)
    lines = {*get_args(Line), *map(fee_line, terms.fees.other)}
    for code, line in terms.table.lines.items():
        if line not in lines:
            raise mistake(file, f"table.lines.{code}", f"`{line}` is not known. {choose(line, lines)}")


def _check_other_fees(terms: Terms, file: str) -> None:
    for name, fee in terms.fees.other.items():
        key = f"fees.other.{name}"
        if not re.fullmatch(r"[a-z][a-z0-9_]*", name) or fee_of_line(name):
            what = "a fee's name has small letters, digits and `_`, and does not end in `_fee`"
            raise mistake(file, key, f"{what}. Write it as `index_licence`")
        if name in (*STANDARD_FEES, *INVESTOR_PAYMENTS):
            raise mistake(file, key, f"fundops already uses the name `{name}`. Choose another")
        # A valuation table tells fees apart by their titles.
        titles = [other.title.removeprefix("基金") for other in fees_of(terms).values() if other.name != name]
        if fee.title.removeprefix("基金") in (*titles, "管理人报酬"):
            raise mistake(file, f"{key}.title", f"another fee is called {fee.title}. Choose another title")
        for letter in fee.classes:
            if letter not in terms.classes:
                raise mistake(file, f"{key}.classes", f"there is no class `{letter}`. {choose(letter, terms.classes)}")


def _dated(part: Any, key: str) -> Iterator[tuple[str, tuple[Dated, ...]]]:
    """Every list of values that follow one another in time, with its key."""
    names = part.keys() if isinstance(part, dict) else part.__struct_fields__
    for name, value in zip(names, part.values() if isinstance(part, dict) else structs.astuple(part), strict=True):
        if isinstance(value, Struct | dict):
            yield from _dated(value, f"{key}{name}.")
        elif isinstance(value, tuple) and value and isinstance(value[0], Dated):
            yield f"{key}{name}", value
