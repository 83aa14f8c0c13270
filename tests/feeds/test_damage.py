"""Every format, cut and corrupted: the result is the right rows, or a finding that says where and what to do."""

import io
import os
import zipfile
from random import Random

import pytest

from tests.feeds.support import bare, files, reading, zipped

TRIES = int(os.environ.get("TEST_DAMAGE_TRIES", "60"))
PACKED = (".xlsx", ".zip")  # they have checksums
COUNTED = (
    ".dbf",
    ".xml",
    ".json",
    ".htm",
    ".xls",
    ".TXT",
    "mktdt00.txt",
    "mktdt04.txt",
    *PACKED,
)  # they mark their end
MONEY = ("quantity", "price", "fees", "side")


def stopped(result, name):
    stops = [finding for finding in result.findings if finding.severity != "warning"]
    assert all(finding.file.startswith(name) and finding.remedy for finding in stops)
    assert "reader-failed" not in [finding.rule for finding in stops]
    return bool(stops)


def corrupted(data, random):
    at, noise = random.randrange(len(data)), random.choice([random.randbytes(1), b"0", b"9", b" ", b"\n", b"-", b"\0"])
    return data[:at] + random.choice([noise, b"", noise + data[at : at + 1]]) + data[at + 1 :]


@pytest.mark.parametrize("name", files())
def test_a_cut_file_is_stopped_or_gives_only_true_rows(name):
    data, random = files()[name], Random(name)
    whole = bare(reading(data, name))
    for size in {*range(len(data) - 12, len(data)), *(random.randrange(len(data)) for _ in range(TRIES))}:
        result = reading(data[:size], name)
        if stopped(result, name):
            continue
        read_rows = bare(result)
        if name.endswith(COUNTED):
            assert read_rows == whole, size
        else:  # a cut between two lines cannot be seen, nor always one in the very last figure, which gives a warning
            doubted = any(finding.rule == "no-line-end" for finding in result.findings)
            assert all(row in whole for row in (read_rows[:-1] if doubted else read_rows)), size


@pytest.mark.parametrize("name", files())
def test_a_corrupted_file_is_stopped_or_changes_no_more_than_the_record_that_was_hit(name):
    data, random = files()[name], Random(name)
    whole = bare(reading(data, name))
    for number in range(TRIES):
        result = reading(corrupted(data, random), name)
        if stopped(result, name):
            continue
        read_rows = bare(result)
        changed = [row for row in read_rows if row not in whole]
        if name.endswith(PACKED):
            assert read_rows == whole, number
        elif name.startswith(("jsmx", "SJSMX", "hk_jsmx")):  # each record must add up
            assert [[getattr(r, f) for f in MONEY] for r in read_rows] == [
                [getattr(r, f) for f in MONEY] for r in whole
            ], number
        elif not result.findings:
            assert len(changed) <= 1 or len({row.date for row in changed}) == 1, number


def test_a_workbook_that_is_damaged_inside_a_valid_archive_does_not_crash_its_parser():
    source, random = zipfile.ZipFile(io.BytesIO(files()["trades.xlsx"])), Random(1)
    parts = {name: source.read(name) for name in source.namelist()}
    read = [name for name in parts if name.startswith("xl/") and "theme" not in name]
    stops = 0
    for _ in range(TRIES * 3):
        hit = random.choice(read)
        stops += stopped(reading(zipped(parts | {hit: corrupted(parts[hit], random)}), "a.xlsx"), "a.xlsx")
    assert stops
