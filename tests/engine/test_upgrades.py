"""A home in use meets a program with another rule, another reader or other words."""

import datetime as dt
import sqlite3
from decimal import Decimal

import pytest
from msgspec.structs import astuple, replace

from fundops import messages, program
from fundops.custodian import charges
from fundops.feeds import formats
from fundops.fees import accrual
from fundops.model.rows import feeds
from fundops.store import versions
from tests.two_funds import (
    FIRST,
    HYBRID,
    INDEX,
    MON,
    THU,
    TRADES,
    TUE,
    WED,
    fen,
    hybrid_fees,
    net_assets,
    opened,
    published,
    quote,
)

OPENED_WITH = Decimal("3000000.00")
TUESDAY_BEFORE = OPENED_WITH - hybrid_fees(OPENED_WITH)


def fees_on_360_days(base):
    return fen(base * Decimal("0.012") / 360) + fen(base * Decimal("0.002") / 360)


@pytest.fixture
def upgrade(monkeypatch):
    def to_a_new_program():
        monkeypatch.setattr(program, "current", lambda: "9.0.0+new")
        monkeypatch.setattr(program, "readers", lambda: "new")

    return to_a_new_program


@pytest.fixture
def change_the_rule(monkeypatch):
    def to_360_days_in_both_books():
        times = charges.times
        monkeypatch.setattr(accrual, "days_in_year", lambda date: 360)
        monkeypatch.setattr(charges, "times", lambda *factors, over: times(*factors, over=360))

    return to_360_days_in_both_books


@pytest.fixture
def reader(monkeypatch):
    """Puts a function between the readers and the close. It takes a file's name and its reading."""
    read = formats.read
    return lambda change: monkeypatch.setattr(formats, "read", lambda name, *rest: change(name, read(name, *rest)))


def test_the_program_is_known_by_its_source(tmp_path):
    (rule := tmp_path / "rule.py").write_text("DAYS = 365\n")
    before = program.source_hash(tmp_path)
    rule.write_text("DAYS = 360\n")

    assert program.source_hash(tmp_path) != before


def test_a_new_rule_restates_nothing_until_a_person_corrects(any_house, upgrade, change_the_rule):
    house = opened(any_house, TUE, WED)
    house.run(MON, TUE)
    made_by, by_new_rule = program.current(), OPENED_WITH - fees_on_360_days(OPENED_WITH)
    upgrade()
    assert house.fundops("verify").stdout == ""

    change_the_rule()
    (listed,) = [line for line in house.fundops("verify").stdout.splitlines() if HYBRID in line]
    assert f"{TUE}: intact, as fundops {made_by}" in listed
    assert f"net_assets {by_new_rule}, stored {TUESDAY_BEFORE}" in listed

    assert "keep what an earlier fundops published" in house.run(TUE).stderr
    house.run(WED)
    assert published(house) == {MON: 1, TUE: 1, WED: 1}
    assert net_assets(house, WED) == TUESDAY_BEFORE - fees_on_360_days(TUESDAY_BEFORE)
    assert [row["program"] for row in house.show("versions", fund=HYBRID)] == [made_by, made_by, "9.0.0+new"]

    preview = house.fundops("correct", MON, "--reason", "360 days", "--dry-run", "--format", "csv").stdout
    assert f"{HYBRID},{TUE},A" in preview
    assert published(house) == {MON: 1, TUE: 1, WED: 1}

    house.fundops("correct", MON, "--reason", "360 days")
    assert (published(house), net_assets(house, TUE)) == ({MON: 1, TUE: 2, WED: 2}, by_new_rule)
    assert house.fundops("verify").stdout == ""


def test_one_funds_changed_file_leaves_the_others_as_they_were_published(house, upgrade, change_the_rule):
    opened(house, TUE).run(MON, TUE)
    upgrade()
    change_the_rule()
    quote(house, TUE, first="10.10")

    house.run(TUE)

    assert (published(house, HYBRID)[TUE], published(house, INDEX)[TUE]) == (2, 1)


def test_other_figures_from_the_same_program_are_damage(house, change_the_rule):
    opened(house, TUE).run(MON, TUE)
    change_the_rule()

    assert "comes out differently" in house.fundops("verify", status=1).stdout


@pytest.mark.parametrize(
    "edit",
    [
        "UPDATE navs SET nav = '1.1'",
        "UPDATE versions SET program = ''",
        "UPDATE tallies SET body = (SELECT body FROM tallies ORDER BY date LIMIT 1)",
    ],
)
def test_damage_is_still_damage_after_an_upgrade(house, upgrade, edit):
    opened(house, TUE).run(MON, TUE)
    upgrade()
    with sqlite3.connect(house.path / "fundops.db") as db:
        db.execute(edit)

    assert "by hand" in house.fundops("verify", status=1).stdout


def test_a_field_added_to_a_version_leaves_old_seals_whole(house):
    class Later(versions.Version, frozen=True):
        asked_by: str = ""

    opened(house).run(MON)
    with house.store() as store, store.read() as db:
        (version, body), *_ = list(versions.each_sealed(db, [HYBRID], dt.date.min, dt.date.max))
    later = Later(*astuple(version))

    assert later.seal_with(body) == version.seal != replace(later, asked_by="someone").seal_with(body)


def test_every_feed_declares_whether_it_reaches_the_nav():
    assert all(isinstance(vars(kind).get("reaches_nav"), bool) for kind in feeds().values())


@pytest.mark.parametrize(("name", "status"), [("trades.csv", 1), ("from the broker.csv", 0)])
def test_a_file_that_was_not_known_is_read_by_the_next_run_of_its_day(house, upgrade, reader, name, status):
    opened(house, TUE).put(TUE, {name: f"{TRADES}T1,{HYBRID},{TUE},{FIRST},buy,100,9.00"})
    reader(lambda path, reading: None if path.endswith(name) else reading)
    house.run(MON, TUE, status=status)
    reader(lambda path, reading: reading)
    upgrade()

    house.run(TUE)

    assert net_assets(house, TUE) == TUESDAY_BEFORE + 100
    assert house.show("findings", rule="unknown-file") == []


def test_rows_that_a_fixed_reader_gives_otherwise_are_reported_and_then_corrected(house, upgrade, reader):
    def without_fees(path, reading):
        for frame in reading.frames:
            frame.rows = [replace(row, fees=None) if frame.feed == "trades" else row for row in frame.rows]
        return reading

    opened(house, TUE, WED).put(TUE, trades=f"{TRADES.strip()},fees\nT1,{HYBRID},{TUE},{FIRST},buy,100,10.00,5.00")
    reader(without_fees)
    house.run(MON, TUE)
    reader(lambda path, reading: reading)
    upgrade()

    assert f"{TUE}/trades.csv: intact. Today's readers give other rows of trades" in house.fundops("verify").stdout
    assert "reads the file of 2025-06-10 differently" in house.run(TUE).stderr
    house.run(WED)
    assert (published(house), net_assets(house, TUE)) == ({MON: 1, TUE: 1, WED: 1}, TUESDAY_BEFORE)

    house.fundops("correct", TUE, "--reason", "the fees were not read")
    assert (published(house), net_assets(house, TUE)) == ({MON: 1, TUE: 2, WED: 2}, TUESDAY_BEFORE - 5)
    assert (house.fundops("verify").stdout, house.show("findings", rule="reads-differently")) == ("", [])
    assert [row["status"] for row in house.show("files", path=f"{TUE}/prices.csv")] == ["current"]


def test_a_fund_is_not_valued_from_rows_that_are_known_to_be_misread(house, upgrade, reader):
    def tenfold(path, reading):
        for frame in reading.frames:
            frame.rows = [replace(row, quantity=row.quantity * 10) if row.booked else row for row in frame.rows]
        return reading

    opened(house, TUE).put(TUE, trades=f"{TRADES}T1,{HYBRID},{TUE},{FIRST},buy,100,9.00")
    reader(tenfold)
    house.run(MON)
    house.run(TUE, None, "--fund", INDEX)
    reader(lambda path, reading: reading)
    upgrade()

    assert "differently" in house.run(TUE, status=1).stderr
    house.fundops("correct", TUE, "--reason", "the quantity was misread")
    assert net_assets(house, TUE) == TUESDAY_BEFORE + 100


def test_other_words_void_no_acceptance_make_no_version_and_repeat_no_alert(house, webhook, monkeypatch):
    house.set(alerts={"wecom": webhook.url})
    opened(house).run(MON)
    for day, first in ((TUE, "12.00"), (WED, "12.00"), (THU, "15.00")):
        quote(house, day, first)
    house.put(WED, {"notes.txt": "an alert"}, trades=f"{TRADES}T1,{HYBRID},{WED},{FIRST},buy,100,12.00")
    house.run(TUE, status=1)
    house.decide("accept", HYBRID, TUE, "--finding", house.one("findings", severity="hold")["id"])
    house.run(TUE, THU, status=1)
    ids, navs, sent = [row["id"] for row in house.show("findings")], house.show("nav"), len(webhook.posts)
    reworded = {key: f"«{template}»" for key, template in messages.catalogue().items()}
    monkeypatch.setattr(messages, "catalogue", lambda: reworded)

    for view, column in (("findings", "message"), ("journal", "memo"), ("holds", "reason"), ("alerts", "text")):
        assert {row[column][0] for row in house.show(view)} == {"«"}
    house.fundops("verify")
    house.run(TUE, THU, status=1)

    assert [hold["date"] for hold in house.show("holds")] == [THU]
    assert ([row["id"] for row in house.show("findings")], house.show("nav"), len(webhook.posts)) == (ids, navs, sent)
