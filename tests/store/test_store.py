import datetime as dt
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import insert, select, text
from sqlalchemy.exc import StatementError

from fundops.store import deliveries, versions
from fundops.store.database import Store, schema_revision
from fundops.store.schema import whole_schema

DAY = dt.date(2025, 6, 9)
KEY = {"fund": "f", "date": DAY, "version": 1, "share_class": "A"}


def test_the_migrations_build_the_schema_that_the_code_declares(any_house):
    with any_house.store() as store, store.read() as db:
        context = MigrationContext.configure(db, opts={"version_table": "fundops_schema"})
        assert compare_metadata(context, whole_schema()) == []


def test_money_comes_back_exactly_and_a_float_is_refused(any_house):
    with any_house.store() as store, store.write() as db:
        db.execute(insert(versions.navs), KEY | {"net_assets": Decimal("98765432109876.54"), "nav": Decimal("1.2300")})
        row = db.execute(select(versions.navs)).one()
        assert (str(row.net_assets), str(row.nav)) == ("98765432109876.54", "1.2300")
        with pytest.raises(StatementError, match="binary float"):
            db.execute(insert(versions.navs), KEY | {"version": 2, "nav": 1.23})


def test_writers_that_start_together_lose_no_update(any_house):
    def count(_):
        with any_house.store() as store:
            for _ in range(10):
                with store.write() as db:
                    deliveries.next_revision(db, DAY, "exchange")

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(count, range(4)))
    with any_house.store() as store, store.read() as db:
        assert deliveries.revision(db) == 40


def test_a_newer_store_is_refused_untouched(any_house):
    with any_house.store() as store, store.write() as db:
        db.execute(text("UPDATE fundops_schema SET version_num = '9999'"))
    before = [file.read_bytes() for file in any_house.path.glob("fundops.db")]

    for words in (["show", "nav"], ["run", DAY], ["verify"]):
        assert "newer fundops" in any_house.fundops(*words, status=2).stderr
    assert [file.read_bytes() for file in any_house.path.glob("fundops.db")] == before
    with Store.open(any_house.home.database_url, migrate=False) as store, store.read() as db:
        assert schema_revision(db) == "9999"
