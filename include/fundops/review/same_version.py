"""Whether two closes of one day are the same version."""

from typing import TypeVar

from msgspec.structs import replace

from fundops.model.close import Close, Pocket, Position

Books = TypeVar("Books", Close, Pocket)


def differing(close: Close, stored: Close, same_program: bool = True) -> list[str]:
    """The names of the fields whose figures differ. Wording and the places of rows in files are ignored.

    Another program may reach the same balances by other entries, so its journal is not compared.
    """
    new, old = (
        replace(_figures(version, same_program), pockets=[_figures(pocket, same_program) for pocket in version.pockets])
        for version in (close, stored)
    )
    return [name for name in Close.__struct_fields__ if name != "findings" and getattr(new, name) != getattr(old, name)]


def _figures(books: Books, with_journal: bool) -> Books:
    journal = [replace(entry, memo="", source="") for entry in books.journal] if with_journal else []
    return replace(books, positions=list(map(_without_source, books.positions)), journal=journal)


def _without_source(position: Position) -> Position:
    return replace(position, source="", set_aside=position.set_aside and replace(position.set_aside, source=""))
