import gzip
import tracemalloc

import pytest

from fundops.feeds.containers import sizes
from fundops.feeds.read import ignored
from tests.feeds.support import TRADES, files, jsmx, reading, refusal, rows, xlsx, zipped

PRICES = "security,date,close\n600000.SH,2025-06-12,10.05\n"


def test_members_are_read_and_named_with_their_archive():
    inner = zipped({"jsmx.dbf": jsmx({})})
    data = zipped({"行情/prices.csv": PRICES, "inner.zip": inner, "__MACOSX/._prices.csv": b"\0\5", "a.pdf": b"%PDF"})
    result = reading(data, "night.zip")
    assert [row.source for frame in result.frames for row in frame.rows] == [
        "night.zip!行情/prices.csv row 2",
        "night.zip!inner.zip!jsmx.dbf row 1",
    ]
    assert [(finding.rule, finding.file) for finding in result.findings] == [("unknown-file", "night.zip!a.pdf")]
    assert rows(gzip.compress(PRICES.encode()), "prices.csv.gz") == rows(PRICES)


def test_a_name_in_gbk_is_made_readable():
    data = zipped({"XXXX.csv": PRICES}).replace(b"XXXX", "行情".encode("gbk"))
    assert reading(data, "a.zip").frames[0].rows[0].file == "a.zip!行情.csv"


def test_a_member_s_path_is_not_used_as_a_path(tmp_path, monkeypatch):
    (tmp_path / "inbox").mkdir()
    monkeypatch.chdir(tmp_path / "inbox")
    assert reading(zipped({"../prices.csv": PRICES}), "a.zip").frames[0].rows[0].file == "a.zip!prices.csv"
    assert list(tmp_path.rglob("*.csv")) == []


def test_the_custodian_s_files_cannot_come_in_the_manager_s_archive():
    assert "custodian" in refusal(zipped({"custodian/prices.csv": PRICES})).message


def test_an_archive_that_cannot_be_opened_holds():
    assert "zip" in refusal(b"Rar!\x1a\x07\0", "night.rar").message
    assert "still being written" in refusal(files()["night.zip"][:-30]).message


def test_xml_entities_are_refused(tmp_path):
    (secret := tmp_path / "secret.txt").write_text("000001")
    for entity in ('"000001"', f'SYSTEM "{secret.as_uri()}"'):
        text = f"<!DOCTYPE Securities [<!ENTITY e {entity}>]><Securities><Security>&e;</Security></Securities>"
        assert "entities" in refusal(text).message


def test_nesting_of_archives_is_limited():
    data = PRICES.encode()
    for _ in range(sizes.MAX_NESTING + 1):
        data = zipped({"inner": data})
    assert refusal(data).rule == "too-large"


@pytest.mark.parametrize("pack", [lambda data: zipped({"a": data, "b": data}), gzip.compress])
def test_too_much_to_unpack_is_refused_without_unpacking_it(pack, monkeypatch):
    monkeypatch.setattr(sizes, "MAX_UNPACKED_BYTES", 30 * sizes.MB)
    monkeypatch.setattr(sizes, "MAX_FILE_BYTES", 10 * sizes.MB)
    data = pack(b"0" * 20 * sizes.MB)
    tracemalloc.start()
    finding = refusal(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert finding.rule == "too-large" and peak < 8 * sizes.MB


def test_too_many_rows_or_cells_are_refused(monkeypatch):
    far = xlsx(Sheet=TRADES)
    monkeypatch.setattr(sizes, "MAX_ROWS", 2)
    for data in (PRICES * 2, far, jsmx({}, {}, {}), files()["mktdt00.txt"], files()["OFD_99_990_20250612_04.TXT"]):
        assert refusal(data).rule == "too-large"


def test_only_system_and_flag_files_are_ignored():
    assert all(map(ignored, ["2025-06-12/.DS_Store", "2025-06-12/~$trades.xlsx", "2025-06-12/jsmx.dbf.OK"]))
    assert not any(map(ignored, ["2025-06-12/notes.txt", "2025-06-12/prices.csv.tmp"]))


def test_a_small_file_cannot_fill_the_memory_by_its_width():
    assert refusal("security,date,close" + "," * 20_000 + "\n" + "a\n" * 2_000).rule == "too-large"
    assert refusal(PRICES + "a" * 5_000_000).rule == "too-large"
