"""A model that a release stored opens, and predicts what it did then.

`model-version-1.json` holds some models of version 1, as `Model.to_json` wrote them from the tables
of `tests/model/tables.py`. With each are some rows, and its answers for them.
"""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import dora_nb as dora

STORED = json.loads(Path(__file__).with_name("model-version-1.json").read_text("utf-8"))


@pytest.mark.filterwarnings("ignore::dora_nb.DoraWarning")
@pytest.mark.parametrize("name", STORED)
def test_it_predicts_what_it_did(name):
    case = STORED[name]
    model, rows = dora.Model.from_json(json.dumps(case["model"])), pd.DataFrame(case["rows"])
    if "probabilities" in case:
        np.testing.assert_allclose(model.predict_proba(rows), case["probabilities"], atol=1e-12)
        # JSON has no dates and no tuples, so classes are compared as text.
        assert list(map(str, model.predict(rows))) == list(map(str, case["predictions"]))
    else:
        np.testing.assert_allclose(model.predict(rows), case["predictions"], rtol=1e-12)
