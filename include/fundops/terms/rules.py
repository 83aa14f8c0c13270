"""Resolves a fund's `limits` section against the shared rules: the shipped rulebook, and the home's limits.yaml."""

import datetime as dt
import re
from collections.abc import Iterator, Mapping
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from fundops import yamlfile
from fundops.terms.limits import TAGS, Limit, Selector
from fundops.terms.mistakes import choose, convert, mistake

HOUSE_RULES = "limits.yaml"
Tree = dict[str, Any]
_SELECTORS = ("count", "except", "over", "while_holding", "worsened_by")
_LISTS = ("type", "market", "fund_type", "listing", "tag", "is", "is_not", "kinds")


def resolve(section: Any, house_rules: bytes, tags: tuple[str, ...], file: str) -> tuple[Limit, ...]:
    """Each limit's entries, oldest first. An entry keeps whatever it does not restate from the one before."""
    shared = _shared(house_rules)
    known: dict[str, Tree] = {}
    limits: list[Limit] = []
    for name, entries in _mapping(section, file, "limits").items():
        key = f"limits.{name}"
        if not re.fullmatch(r"\w[\w.-]*", name):
            raise mistake(file, key, "a limit's id is made of letters, digits and hyphens. Rename it")
        tree, last = shared.get(name, {}), None
        for entry in entries if isinstance(entries, list) and entries else [entries]:
            tree = _inherit(tree, entry, shared | known, file, key)
            if not tree.keys() & {"count", "figure"} and (hint := choose(name, shared)).endswith("?"):
                raise mistake(file, key, f"no shared rule has this id, and it has no `count`. {hint}")
            limit = convert(tree | {"id": name}, Limit, file, key)
            if last and limit.start <= last:
                raise mistake(file, key, "each entry after the first needs a later `from`. Put them in order of date")
            if not (limit.clause or limit.assumed):
                raise mistake(file, key, "it cites no clause. Add `clause`, or `assumed: true`")
            limits.append(limit)
            last = limit.start
            tree = {key: value for key, value in tree.items() if key not in ("from", "lifted")}
            known.setdefault(name, {key: value for key, value in tree.items() if key not in ("clause", "assumed")})
    _check_names(limits, TAGS.union(tags), file)
    return tuple(limits)


def in_force_on(limits: tuple[Limit, ...], day: dt.date) -> dict[str, Limit]:
    """Each limit's entry for that day, by id. Lifted limits are left out."""
    latest = {limit.id: limit for limit in limits if limit.start <= day}
    return {name: limit for name, limit in latest.items() if not limit.lifted}


@cache
def _rulebook() -> Mapping[str, Tree]:
    return _read((files("fundops.terms") / "rulebook.yaml").read_bytes(), "rulebook.yaml", {})


@lru_cache(maxsize=8)
def _shared(house_rules: bytes) -> dict[str, Tree]:
    return _read(house_rules, HOUSE_RULES, _rulebook())


def _read(data: bytes, file: str, earlier: Mapping[str, Tree]) -> dict[str, Tree]:
    rules = dict(earlier)
    for name, entry in _mapping(yamlfile.parse(data, file), file, "").items():
        rules[name] = _inherit(rules.get(name, {}), entry, rules, file, name)
        convert({"awaits": "the fund's terms"} | rules[name] | {"id": name}, Limit, file, name)
    return rules


def _inherit(base: Tree, entry: Any, others: Mapping[str, Tree], file: str, key: str) -> Tree:
    """`base` with the entry's keys applied. A key that is set to null is removed."""
    stated = {name: _listed(name, value) for name, value in _mapping(entry, file, key).items()}
    if like := stated.pop("like", None):
        if not isinstance(like, str) or like not in others:
            raise mistake(file, f"{key}.like", f"there is no limit `{like}` above. {choose(str(like), others)}")
        base = others[like]
    if isinstance(stated.get("across"), dict):
        stated["across"] = base.get("across", {}) | stated["across"]
    return {name: value for name, value in (base | stated).items() if value is not None}


def _listed(key: str, value: Any) -> Any:
    """One selector or one word may stand for a list of one."""
    if isinstance(value, dict):
        inner = {name: _listed(name, item) for name, item in value.items()}
        return [inner] if key in _SELECTORS else inner
    if isinstance(value, list):
        return [_listed("", item) for item in value]
    return [value] if key in _LISTS else value


def _mapping(tree: Any, file: str, key: str) -> Tree:
    if tree is not None and not isinstance(tree, dict):
        raise mistake(file, key, "a mapping is expected. Write a limit as `issuer: {clause: 三(一)2}`")
    return tree or {}


def _check_names(limits: list[Limit], tags: frozenset[str], file: str) -> None:
    ids = {limit.id for limit in limits}
    for limit in limits:
        if limit.except_like and limit.except_like not in ids:
            raise mistake(file, f"limits.{limit.id}", f"it needs the limit `{limit.except_like}`. Add that too")
        for tag in (tag for selector in _selectors(limit) for tag in selector.tag if tag not in tags):
            what = f"the tag `{tag}` is not known. A new tag is declared under `tags`. {choose(tag, tags)}"
            raise mistake(file, f"limits.{limit.id}", what)


def _selectors(limit: Limit) -> Iterator[Selector]:
    over = () if isinstance(limit.over, str) else limit.over
    yield from (*limit.count, *limit.excepted, *over, *limit.while_holding, *limit.worsened_by)
