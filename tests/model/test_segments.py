"""A segment's words, its SQL and `in_segments` mean the same."""

import numpy as np
import pandas as pd
import pytest

import dora_nb as dora
from tests.model.tables import NAMES, explained

pytestmark = pytest.mark.xdist_group("model")


@pytest.mark.filterwarnings("error::dora_nb.DoraWarning")
@pytest.mark.parametrize("name", NAMES)
def test_the_first_table_has_the_rows_that_were_counted(name):
    frame, finding = explained(name)
    inside, segments = finding.in_segments(frame), finding.segments()
    assert inside.index.equals(frame.index)
    assert inside.columns.equals(segments.index)
    assert (inside.dtypes == "bool").all()
    assert inside.sum().tolist() == segments["rows"].tolist()


@pytest.mark.parametrize(
    ("values", "hits", "sql", "new"),
    [
        (range(7), [4, 5, 6], '"x" >= 4', {7: True, 3.5: False, None: False}),
        (range(7), [2, 3], '"x" >= 2 AND "x" <= 3', {2.5: True, 1.9: False}),
        (range(7), [2], '"x" = 2', {2: True, 2.5: False}),
        ([1, 2, 3, None], [None], '"x" IS NULL', {None: True, 7: False}),
        ([1, 2, 3, None], [1, 2, 3], '"x" IS NOT NULL', {None: False, 7: True}),
        ([*"abc", None], ["a", None], """("x" = 'a' OR "x" IS NULL)""", {None: True, "A": False}),
        ("abcdefg", [*"abcde"], """"x" NOT IN ('f', 'g')""", {"z": True, None: False}),
        (["a\0b", "a", "b"], ["a\0b"], None, {"a\0b": True, "a\0c": False}),
    ],
)
def test_a_condition_holds_for_unseen_values_as_it_reads(values, hits, sql, new):
    x = list(values) * 60
    frame = pd.DataFrame({"x": x, "y": [value in hits for value in x]})
    finding = dora.explain(frame, "y", progress=False)
    assert finding.segments(True, k=1)["sql"].tolist() == [sql]
    with pytest.warns(dora.DoraWarning, match="unknown value"):
        inside = finding.in_segments(pd.DataFrame({"x": list(new)}), True, k=1)
    np.testing.assert_array_equal(inside[0], list(new.values()))
