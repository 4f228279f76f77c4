"""Three databases, each of which takes a frame as a table and answers a query with a frame."""

import contextlib
import os
import shutil
import sqlite3
import subprocess
import tempfile
from pathlib import Path

import duckdb
import pandas as pd
import pg8000.native

from tests.support import lacking

_TYPES = {
    "boolean": "BOOLEAN",
    "integer": "BIGINT",
    "floating": "DOUBLE PRECISION",
    "mixed-integer-float": "DOUBLE PRECISION",
    "decimal": "DECIMAL(18, 4)",
    "date": "DATE",
    "datetime": "TIMESTAMP",
    "timedelta": "INTERVAL",
}


def quoted(name):
    return '"' + str(name).replace('"', '""') + '"'


class Database:
    """Values go in as parameters, so that the quoting under test plays no part in that."""

    def store(self, frame, table):
        """Make a table of the frame, with each row's place in a first column."""
        columns = {"place": list(range(len(frame)))}
        for label, series in frame.items():
            columns[label] = [None if pd.isna(value) else value for value in series.tolist()]
        types = [self.type_of(values) for values in columns.values()]
        listed = ", ".join(f"{quoted(c)} {type_}" for c, type_ in zip(columns, types, strict=True))
        self.run(f"DROP TABLE IF EXISTS {quoted(table)}")
        self.run(f"CREATE TABLE {quoted(table)} ({listed})")
        self.insert(quoted(table), [list(map(self.plain, c)) for c in columns.values()], types)

    def type_of(self, values):
        if any(getattr(value, "tzinfo", None) for value in values):
            return "TIMESTAMPTZ"
        return _TYPES.get(pd.api.types.infer_dtype(values), "TEXT")

    def plain(self, value):
        if isinstance(value, pd.Timedelta):
            return f"{value.total_seconds()} seconds"
        return value if isinstance(value, None | int | float) else str(value)

    def run(self, query):
        cursor = self.connection.execute(query)
        names = [column[0] for column in cursor.description or ()]
        return pd.DataFrame(cursor.fetchall(), columns=names)


class DuckDb(Database):
    dialect = "duckdb"

    def __init__(self):
        settings = {"threads": 1, "autoinstall_known_extensions": False}
        self.connection = duckdb.connect(config=settings)

    def insert(self, table, columns, types):
        unnested = ", ".join(f"unnest(CAST(? AS {type_}[]))" for type_ in types)
        self.connection.execute(f"INSERT INTO {table} SELECT {unnested}", columns)

    def run(self, query):
        return self.connection.execute(query).df()


class SqLite(Database):
    dialect = "sqlite"

    def __init__(self):
        self.connection = sqlite3.connect(":memory:")

    def plain(self, value):
        return value.total_seconds() if isinstance(value, pd.Timedelta) else super().plain(value)

    def insert(self, table, columns, types):
        marks = ", ".join("?" * len(columns))
        rows = zip(*columns, strict=True)
        self.connection.executemany(f"INSERT INTO {table} VALUES ({marks})", rows)


class PostgreSql(Database):
    dialect = "postgresql"

    def __init__(self, socket):
        self.connection = pg8000.native.Connection("tester", database="postgres", unix_sock=socket)

    def insert(self, table, columns, types):
        unnested = ", ".join(f"unnest(CAST(:c{n} AS {type_}[]))" for n, type_ in enumerate(types))
        parameters = {f"c{n}": column for n, column in enumerate(columns)}
        self.connection.run(f"INSERT INTO {table} SELECT {unnested}", **parameters)

    def run(self, query):
        rows = self.connection.run(query)
        return pd.DataFrame(rows, columns=[each["name"] for each in self.connection.columns or ()])


@contextlib.contextmanager
def postgresql_server():
    """Start a server in a new folder, and yield its Unix socket. It listens on no port."""
    found = shutil.which("initdb") or max(
        Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None
    )
    if found is None or os.name != "posix":
        lacking("PostgreSQL's initdb was not found")
    user = "nobody" if os.geteuid() == 0 else None  # The server refuses to run as root.
    with tempfile.TemporaryDirectory() as folder:

        def run(program, *arguments):
            command = [Path(found).resolve().with_name(program), "-D", "data", *arguments]
            done = subprocess.run(command, cwd=folder, user=user, capture_output=True, text=True)
            assert done.returncode == 0, done.stdout + done.stderr

        if user:
            shutil.chown(folder, user)
        run("initdb", "--no-sync", "--auth=trust", "--username=tester", "--no-locale", "-EUTF8")
        settings = f"-F -k {folder} -p 5432 -c listen_addresses="
        run("pg_ctl", "start", "--wait", "--log=log", "-o", settings)
        try:
            yield f"{folder}/.s.PGSQL.5432"
        finally:
            run("pg_ctl", "stop", "--mode=immediate")
