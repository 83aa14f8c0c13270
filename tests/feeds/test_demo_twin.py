from fundops.demo import plain, real_formats, story
from fundops.demo.house import build
from tests.support import House


def test_the_demo_in_the_real_formats_gives_the_same_navs_as_in_plain_files(tmp_path):
    days, navs = story.DAYS[:4], []
    for writer in (plain, real_formats):
        house = House(tmp_path / writer.__name__, taxes=True, expect=["prices", "trades", "confirmations"])
        build(house.path, days, write=writer.write)
        house.run(days[0], days[-1])
        navs.append(house.show("nav"))
    assert navs[0] == navs[1]
    assert len({row["fund"] for row in navs[1]}) == 5 and max(row["date"] for row in navs[1]) == str(days[-1])
    names = " ".join(file.name for file in (house.path / "inbox" / str(days[-1])).iterdir())
    assert all(name in names for name in ("mktdt00", "jsmx", "SJSMX", "_04.TXT", "bond_valuation"))
    assert "confirmations.csv" not in names
