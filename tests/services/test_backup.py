import pytest

from tests.support import House, postgres_database
from tests.two_funds import HYBRID, MON, SECOND, TUE, WED, opened, published, quote

VIEWS = ("nav", "journal", "versions", "corrections", "decisions", "files", "limits", "documents", "findings")


def backed_up(house, file):
    quote(opened(house), TUE, first="10.50")
    house.decide("fair-value", HYBRID, TUE, "--security", SECOND, "--price", "9.90")
    house.run(MON, TUE)
    quote(house, TUE)
    house.run(TUE)
    house.fundops("backup", file)
    return file


def check_restored(original, file, restored):
    restored.fundops("restore", file)
    for view in VIEWS:
        assert restored.show(view) == original.show(view) != [], view
    restored.fundops("verify")
    quote(restored, TUE, first="10.20")
    quote(restored, WED)
    restored.run(TUE, WED)
    assert published(restored) == {MON: 1, TUE: 3, WED: 1}


def test_a_backup_of_either_database_is_restored_whole_and_goes_on(any_house, tmp_path):
    check_restored(any_house, backed_up(any_house, tmp_path / "backup.zip"), House(tmp_path / "new"))


def test_a_home_moves_to_postgresql_by_backup(house, tmp_path):
    with postgres_database() as url:
        check_restored(house, backed_up(house, tmp_path / "backup.zip"), House(tmp_path / "new", database=url))


def test_nothing_is_overwritten(house, tmp_path):
    file = backed_up(house, tmp_path / "backup.zip")

    assert "exists" in house.fundops("backup", file, status=2).stderr
    assert "not empty" in house.fundops("restore", file, status=2).stderr
    assert published(house) == {MON: 1, TUE: 2}


@pytest.mark.parametrize(
    "damage", [lambda data: data[: len(data) // 2], lambda data: data[:90] + bytes(40) + data[130:]]
)
def test_a_damaged_backup_restores_nothing(house, tmp_path, damage):
    file = backed_up(house, tmp_path / "backup.zip")
    file.write_bytes(damage(file.read_bytes()))
    restored = House(tmp_path / "new")

    assert "another copy" in restored.fundops("restore", file, status=2).stderr
    assert restored.show("nav") == []
