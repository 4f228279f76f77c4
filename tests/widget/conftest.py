import pytest

import dora_nb as dora
from dora_nb._widget import lifetime


@pytest.fixture(scope="session")
def boards():
    return dora.datasets.tic_tac_toe()


@pytest.fixture(autouse=True)
def close_explorers():
    yield
    for explorer in list(lifetime._watched.values()):
        explorer.close()
