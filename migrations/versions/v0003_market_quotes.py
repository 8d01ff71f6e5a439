"""Insurers' quotes over time."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.create_table(
        "market_quotes",
        sa.Column(
            "organisation_id", sa.Integer, sa.ForeignKey("organisations.id"), primary_key=True
        ),
        sa.Column("fingerprint", sa.String(32), primary_key=True),
        sa.Column("upload_id", sa.String(36), nullable=False),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("date", sa.Date, nullable=False),
        sa.Column("premium", sa.Double, nullable=False),
        sa.Column("annual_income", sa.Double, nullable=False),
        sa.Column("insurer", sa.String(200)),
        sa.Column("rating", sa.String(200)),
        sa.Column("currency", sa.String(3)),
        sa.Column("age", sa.Double, nullable=False),
        sa.Column("sex", sa.String(8), nullable=False),
        sa.Column("age_2", sa.Double),
        sa.Column("sex_2", sa.String(8)),
        sa.Column("frequency", sa.String(16), nullable=False),
        sa.Column("timing", sa.String(16), nullable=False),
        sa.Column("deferral_years", sa.Double, nullable=False),
        sa.Column("certain_years", sa.Double, nullable=False),
        sa.Column("term_years", sa.Double),
        sa.Column("survivor_fraction", sa.Double, nullable=False),
        sa.Column("reduces_on", sa.String(16), nullable=False),
        sa.Column("increase_rate", sa.Double, nullable=False),
        sa.Column("refund", sa.String(16), nullable=False),
        sa.Column("death_before_start", sa.String(32), nullable=False),
    )
    op.create_index(
        "ix_market_quotes_by_date",
        "market_quotes",
        ["organisation_id", "date", "upload_id", "position"],
    )
    op.create_index("ix_market_quotes_by_upload", "market_quotes", ["organisation_id", "upload_id"])
