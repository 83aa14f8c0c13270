"""Opens a home's store, and notices when it is not the store that the home has been using."""

from pathlib import Path

from fundops.errors import FundopsError
from fundops.home import Home
from fundops.messages import Message, msg
from fundops.store import home_path
from fundops.store.database import Store, shown


def open_store(home: Home) -> Store:
    """Raises `FundopsError` if the store is gone: a home whose archive has files is not new."""

    def require_new_home() -> None:
        if any(not name.startswith(".") for name in home.archive.entries()):
            raise FundopsError(msg("store-gone", store=shown(home.database_url), archive=home.archive.url()))

    return Store.open(home.database_url, before_creating=require_new_home)


def other_home(home: Home, store: Store) -> Message | None:
    """Says so if the store was last claimed by a home in another folder."""
    if _is_inside(home):
        return None
    with store.read() as db:
        path = home_path.load(db)
    if path in (None, str(home.path)):
        return None
    return msg("store-of-other-home", store=shown(home.database_url), other=path, home=str(home.path))


def claim(home: Home, store: Store, *, anew: bool = False) -> None:
    """Records that this home uses the store, if none has yet or `anew`."""
    if _is_inside(home):
        return
    with store.write() as db:
        if anew or home_path.load(db) is None:
            home_path.save(db, str(home.path))


def _is_inside(home: Home) -> bool:
    """Whether the store is a file in the home, and so is copied and moved with it."""
    return Path(home.database_url.removeprefix("sqlite:///")).is_relative_to(home.path)
