"""Reads the YAML that users write, into typed records."""

import re
from typing import Any, TypeVar

import msgspec
import yaml

from fundops.errors import FundopsError

T = TypeVar("T")
_NULLS = ("", "~", "null")


def parse(data: bytes, name: str) -> Any:
    """Parses YAML.

    Every scalar stays text until its type is known: 0.012 is never a float, and 000001 keeps its zeros.
    """
    try:
        node = yaml.compose(_decode(data), Loader=getattr(yaml, "CBaseLoader", yaml.BaseLoader))
        return {} if node is None else _plain(node, name)
    except (yaml.YAMLError, UnicodeDecodeError, RecursionError) as error:
        detail = " ".join(str(error).replace('in "<unicode string>", ', "at ").split())
        raise FundopsError(f"{name} is not valid YAML: {detail}. Fix that line.") from None


def convert(tree: Any, kind: type[T], name: str) -> T:
    """Converts parsed YAML to `kind`. Raises `FundopsError`, naming the key that is wrong."""
    try:
        return msgspec.convert(tree, kind, strict=False)
    except msgspec.ValidationError as error:
        detail = re.sub(r" - at `\$\.?(.*)`", r", at `\1`", str(error)).replace("Object contains", "It has an")
        raise FundopsError(f"{name}: {detail}. Fix that key.") from None


def _decode(data: bytes) -> str:
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return data.decode("utf-16")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("gb18030")


def _plain(node: yaml.Node, name: str) -> Any:
    if isinstance(node, yaml.ScalarNode):
        return None if not node.style and node.value in _NULLS else node.value
    if isinstance(node, yaml.SequenceNode):
        return [_plain(item, name) for item in node.value]
    mapping = {}
    for key, value in node.value:
        if not isinstance(key, yaml.ScalarNode) or key.value in mapping:
            raise FundopsError(f"{name} line {key.start_mark.line + 1}: a key is repeated or is not a name. Fix it.")
        mapping[key.value] = _plain(value, name)
    return mapping
