"""The Alembic migrations, which are the only way that a schema is made."""
