from tests.feeds.support import FUND, files, jsmx


def test_its_csv_is_a_plain_file_that_reads_back_the_same(house, tmp_path):
    (tmp_path / "jsmx.dbf").write_bytes(jsmx({}))
    first = house.fundops("inspect", tmp_path / "jsmx.dbf", "--format", "csv")
    assert "Shanghai settlement (jsmx)" in first.stderr
    assert first.stdout.splitlines()[1].startswith(
        f"20250612-600000.SH-77,{FUND},2025-06-12,600000.SH,buy,1000,10.01,1.20"
    )
    (tmp_path / "again.csv").write_text(first.stdout)
    assert house.fundops("inspect", tmp_path / "again.csv", "--format", "csv").stdout == first.stdout
    assert not (house.path / "fundops.db").exists()


def test_feed_picks_one_of_several(house, tmp_path):
    lent = {"YWLX": "023", "CJBH": "78", "ZQDM1": "204001", "JG2": "1.5"}
    (file := tmp_path / "jsmx.dbf").write_bytes(jsmx({}, lent))
    assert "--feed picks another: deals" in house.fundops("inspect", file, "--format", "csv").stderr
    assert "reverse_repo" in house.fundops("inspect", file, "--feed", "deals").stdout
    assert "no feed 'dealz'" in house.fundops("inspect", file, "--feed", "dealz", status=2).stderr


def test_a_file_that_is_refused_unknown_or_absent_exits_2_and_prints_no_rows(house, tmp_path):
    (tmp_path / "cut").write_bytes(files()["mktdt00.txt"][:-50])
    (tmp_path / "notes").write_text("hello")
    for name, says in (("cut", "no TRAILER"), ("notes", "no reader knows"), ("absent", "cannot be read")):
        result = house.fundops("inspect", tmp_path / name, status=2)
        assert says in result.stderr and result.stdout == ""
