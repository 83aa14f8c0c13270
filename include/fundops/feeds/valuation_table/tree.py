"""The table's accounts as a tree. Parents and leaves share one list, and only their sums say which rows count."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from fundops.feeds.valuation_table.sheet import Line, TableError
from fundops.messages import msg

_GAIN = re.compile("估值增值|估增|估值变动|公允价值变动(?!计入)")
_KIND_99 = re.compile(r"\d{4}\.?\w\w\.?99")


@dataclass
class Node:
    line: Line
    above: tuple[Line, ...]  # from the top account down to its parent
    children: list["Node"] = field(default_factory=list)

    @property
    def account(self) -> str:
        return self.line.code[:4]

    @property
    def segment(self) -> Line:
        """Its parent at the second level, or its own row if it is not below that level."""
        return (*self.above, self.line)[:2][-1]

    @property
    def names(self) -> str:
        """The names of its parents below the top account, or else the top account's name."""
        return "|".join(line.name for line in self.above[1:] or self.above)

    @property
    def is_gain(self) -> bool:
        """Whether the row is a valuation gain (估值增值)."""
        return bool(_KIND_99.match(self.line.code) or _GAIN.search(self.line.name))


def accounts(lines: Sequence[Line]) -> list[Node]:
    """The top accounts. The order of the rows does not matter: someone may have sorted them."""
    tops: list[Node] = []
    path: list[Node] = []
    for line in sorted(lines, key=lambda line: line.code.split(".")):
        while path and not _is_below(line.code, path[-1].line.code):
            path.pop()
        node = Node(line, tuple(parent.line for parent in path))
        (path[-1].children if path else tops).append(node)
        path.append(node)
    return tops


def leaves(node: Node, *, strict: bool, doubts: list[TableError]) -> Iterator[Node]:
    """The lowest rows that add up to an account.

    Where rows do not add up to their parent, `strict` refuses the table; else the parent counts, with a doubt.
    """
    if not node.children:
        yield node
        return
    # Some systems repeat, in rows of their own, a gain that the market value beside them already contains.
    for children in ([child for child in node.children if not child.is_gain], node.children):
        if children and _total(children) == node.line.value:
            for child in children:
                yield from leaves(child, strict=strict, doubts=doubts)
            return
    total = _total([child for child in node.children if not child.is_gain] or node.children)
    doubt = TableError(
        msg(
            "valuation-table.account-total",
            code=node.line.code,
            name=node.line.name,
            value=node.line.value,
            total=total,
        ),
        node.line.row,
        "市值",
    )
    if strict:
        raise doubt
    doubts.append(doubt)
    yield node


def _is_below(code: str, parent: str) -> bool:
    return code.startswith(f"{parent}.") if "." in code else code != parent and code.startswith(parent)


def _total(nodes: Sequence[Node]) -> Decimal:
    return sum((node.line.value for node in nodes), Decimal(0))
