"""Runs the migrations on the connection that the store has opened and locked.

Views hold no data and get in the way of rebuilding a table, so each upgrade drops them and then
makes them from `views/`. To change a view, edit its file and add a migration, if only an empty one.
"""

from pathlib import Path

from alembic import context

connection = context.config.attributes["connection"]
views = sorted(Path(__file__).with_name("views").glob("*.sql"))

context.configure(connection=connection, render_as_batch=True, transactional_ddl=True)
for view in views:
    connection.exec_driver_sql(f"DROP VIEW IF EXISTS {view.stem}")
context.run_migrations()
# The views fit only the newest schema.
is_newest = context.get_context().get_current_revision() == context.get_head_revision()
for view in views if is_newest else ():
    connection.exec_driver_sql(f"CREATE VIEW {view.stem} AS\n{view.read_text(encoding='utf-8')}")
