import re
from pathlib import Path
from typing import Literal, get_args, get_origin

import pytest

from fundops.feeds.containers import sizes
from fundops.feeds.tables.columns import columns
from fundops.model.rows import feeds

DOCS = Path(__file__).parents[2] / "docs"


def sections():
    parts = re.split(r"^### `(\w+)\.csv`$", (DOCS / "files.md").read_text(encoding="utf-8"), flags=re.M)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def test_the_manual_has_the_feeds_that_there_are():
    assert sorted(sections()) == sorted(feeds())


@pytest.mark.parametrize("feed", feeds())
def test_the_manual_has_each_column_and_keyword_and_marks_the_required_ones(feed):
    text, feed_columns = sections()[feed], columns(feeds()[feed])
    named = " ".join(re.findall(r"^\| (.*?) \|", text, re.M))
    assert sorted(re.findall(r"`(\w+)`", named)) == sorted(column.name for column in feed_columns)
    assert sorted(re.findall(r"\*\*`(\w+)`\*\*", named)) == sorted(
        column.name for column in feed_columns if column.required
    )
    keywords = [word for column in feed_columns if get_origin(column.type) is Literal for word in get_args(column.type)]
    assert [word for word in keywords if f"`{word}`" not in text] == []


def test_the_manual_states_the_limits():
    text = (DOCS / "formats.md").read_text(encoding="utf-8")
    megabytes = (sizes.MAX_FILE_BYTES, sizes.MAX_UNPACKED_BYTES, sizes.MAX_MARKUP_BYTES)
    stated = [f"{size // sizes.MB} MB" for size in megabytes]
    assert all(
        limit in text for limit in (*stated, f"{sizes.MAX_ROWS:,}", f"{sizes.MAX_CELLS:,}", f"{sizes.MAX_MEMBERS:,}")
    )
