import contextlib

import pytest

from tests.model import databases


@pytest.fixture(scope="module", params=["duckdb", "sqlite", "postgresql"])
def database(request):
    with contextlib.ExitStack() as stack:
        if request.param == "postgresql":
            opened = databases.PostgreSql(stack.enter_context(databases.postgresql_server()))
        else:
            opened = databases.DuckDb() if request.param == "duckdb" else databases.SqLite()
        stack.callback(opened.connection.close)
        yield opened
