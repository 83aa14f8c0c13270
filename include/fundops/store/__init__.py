"""The store: SQLAlchemy Core on SQLite or PostgreSQL. The only place with SQL.

Each module declares its tables and the functions over them. These take a connection, so that a step decides what
belongs in one transaction.
"""
