"""Run by Alembic, on the connection and in the transaction that `annuitas migrate` opened."""

from alembic import context

from annuitas.store.tables import metadata

context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=metadata,
    # On SQLite, DBOS's tables stand beside ours.
    include_name=lambda name, kind, _: kind != "table" or name in metadata.tables,
    render_as_batch=True,
    transactional_ddl=True,
)
with context.begin_transaction():
    context.run_migrations()
