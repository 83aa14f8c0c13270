from alembic import context

# Not Alembic's default table name, which Airflow's own migrations use.
context.configure(connection=context.config.attributes["connection"], version_table="fundops_schema")
context.run_migrations()
