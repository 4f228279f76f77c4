import pytest

import dora_nb as dora


@pytest.fixture(scope="session")
def boards():
    return dora.datasets.tic_tac_toe()


@pytest.fixture(autouse=True)
def close_explorers():
    yield
    for explorer in dora.explorers():
        explorer.close()
