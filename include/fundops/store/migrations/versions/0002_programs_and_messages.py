"""Records the program behind each version, day and file; keeps holds and alerts as messages; seals the second book.

It also adds the proofs, each file's account, the home that uses the store, who asked for each version, the uploads, and
the versions that Airflow has yet to announce.
"""

from hashlib import sha256

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    for table, name in (
        ("versions", "program"),
        ("versions", "asked_by"),
        ("days", "program"),
        ("days", "input_key"),
        ("deliveries", "reader"),
        ("tallies", "seal"),
        ("holds", "findings"),
    ):
        op.add_column(table, sa.Column(name, sa.Text(), nullable=False, server_default=""))
    for table in ("holds", "alerts"):
        op.add_column(table, sa.Column("message", sa.LargeBinary(), nullable=True))
    op.add_column("deliveries", sa.Column("account", sa.LargeBinary(), nullable=True))
    op.create_table("home", sa.Column("path", sa.Text(), nullable=False))
    _seal_second_book()

    op.create_table("former_calendar", sa.Column("closed_through", sa.Date(), nullable=False))
    op.execute("INSERT INTO former_calendar SELECT run_date FROM days ORDER BY run_date DESC LIMIT 1")

    op.create_table(
        "proofs",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("fund", sa.Text(), nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("step", sa.Text(), nullable=False),
        sa.Column("body", sa.LargeBinary(), nullable=False),
        sa.Column("found_at", sa.DateTime(), nullable=False),
        sa.Column("replaced_at", sa.DateTime(), nullable=True),
        sa.PrimaryKeyConstraint("id", name="pk_proofs"),
    )
    op.create_index("ix_proofs_date_fund", "proofs", ["date", "fund"])
    op.create_table(
        "unannounced",
        sa.Column("fund", sa.Text(), nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("fund", "date", "version", name="pk_unannounced"),
    )
    op.create_table(
        "uploads",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("folder", sa.Date(), nullable=False),
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("path", "sha256", "replaces", "by", "reason")),
        sa.Column("uploaded_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_uploads"),
    )


def _seal_second_book() -> None:
    db = op.get_bind()
    tallies = sa.table("tallies", *map(sa.column, ("fund", "date", "version", "body", "seal")))
    key = (tallies.c.fund == sa.bindparam("f"), tallies.c.date == sa.bindparam("d"))
    this = sa.update(tallies).where(*key, tallies.c.version == sa.bindparam("v"))
    for fund in db.scalars(sa.select(tallies.c.fund).distinct()).all():
        rows = db.execute(sa.select(tallies).where(tallies.c.fund == fund))
        db.execute(this, [{"f": fund, "d": r.date, "v": r.version, "seal": sha256(r.body).hexdigest()} for r in rows])
