from decimal import Decimal

import pytest
from msgspec.structs import replace
from sqlalchemy import text, update

from fundops.store import versions
from fundops.store.schema import pack
from tests.two_funds import HYBRID, MON, SECOND, TUE, opened, quote


@pytest.fixture
def closed(house):
    quote(opened(house), TUE, first="10.50")
    house.decide("fair-value", HYBRID, TUE, "--security", SECOND, "--price", "9.90")
    house.run(MON, TUE)
    return house


@pytest.mark.parametrize(
    ("edit", "said"),
    [
        ("UPDATE navs SET nav = '1.0200' WHERE date > '2025-06-09' AND fund LIKE 'q%'", "`navs` was edited"),
        ("DELETE FROM navs WHERE share_class = 'C'", "`navs` was edited"),
        ("UPDATE versions SET reason = 'routine'", "does not match its seal"),
        ("DELETE FROM days WHERE date > '2025-06-09'", "edited or deleted"),
        ("UPDATE decisions SET body = replace(body, 'accountant', 'somebody')", "decision 1 was edited"),
        ("DELETE FROM decisions", "manager's book comes out differently"),
        ("DELETE FROM parts WHERE feed = 'securities'", "stored rows of 2025-06-09/securities.csv"),
        ("UPDATE tallies SET body = (SELECT min(body) FROM tallies)", "custodian's book"),
        ("UPDATE closes SET body = x'00'", "does not match its seal"),
    ],
)
def test_a_row_edited_by_hand_is_found(closed, edit, said):
    closed.fundops("verify")
    with closed.store() as store, store.write() as db:
        db.execute(text(edit))

    assert said in closed.fundops("verify", status=1).stdout


def test_an_unbalanced_close_with_a_fresh_seal_is_found(closed):
    with closed.store() as store, store.write() as db:
        version = versions.load_versions(db, [HYBRID])[-1]
        close = versions.load_closes(db, [HYBRID], version.date)[HYBRID]
        body = pack(replace(close, balances=close.balances | {"1002": Decimal(1)}))
        for table, values in (
            (versions.closes, {"body": body}),
            (versions.versions, {"seal": version.seal_with(body)}),
        ):
            db.execute(update(table).where(table.c.fund == HYBRID, table.c.date == version.date).values(values))

    said = closed.fundops("verify", status=1).stdout
    assert "does not balance" in said
    assert "manager's book comes out differently" in said


def test_a_damaged_archive_or_report_is_found_and_running_again_repairs_it(closed):
    digest = closed.one("files", path=f"{TUE}/prices.csv")["sha256"]
    (closed.path / "archive" / digest[:2] / digest).write_bytes(b"x")
    next((closed.path / "out" / TUE / HYBRID).glob("*.xlsx")).unlink()

    said = closed.fundops("verify", status=1).stdout
    assert f"{TUE}/prices.csv, does not match its hash" in said
    assert ".xlsx is missing" in said
    closed.run(TUE)
    closed.fundops("verify")


def test_a_file_replaced_but_never_run_is_pointed_out(closed):
    quote(closed, TUE, first="10.40")

    assert f"fundops correct {TUE}" in closed.fundops("verify").stderr


def test_a_range_that_is_back_to_front_is_refused_not_passed(house):
    assert "before" in house.fundops("verify", "--from", TUE, "--to", MON, status=2).stderr
