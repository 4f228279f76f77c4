"""A coded table that is permuted, saved or sent to a worker is the table that `prepare` gives."""

import copy
import datetime
import decimal
import json
import pickle

import numpy as np
import pandas as pd
import pytest

from dora_nb import DoraError
from dora_nb._data import CodedTable, prepare
from dora_nb._data.labels import from_json, to_json


@pytest.fixture
def frame():
    rng = np.random.default_rng(0)
    x = rng.normal(size=300)
    return pd.DataFrame(
        {
            "x": np.where(rng.random(300) < 0.1, np.nan, x),
            ("a", 1): rng.normal(size=300),
            3: pd.Categorical(rng.choice(["p", "q"], 300), ordered=True),
            "day": pd.date_range("2024-01-01", periods=300, tz="Europe/Paris"),
            "id": np.arange(300),
            "y": x > 0.4,
            "z": np.where(x > 2, np.nan, x),
        }
    )


def saved(table):
    meta, arrays = table.to_arrays()
    return json.loads(json.dumps(meta, allow_nan=False)), arrays


def assert_same(table, other):
    assert table.fingerprint() == other.fingerprint()
    pd.testing.assert_frame_equal(table.report(), other.report())
    assert [c.levels for c in table.inputs] == [c.levels for c in other.inputs]
    assert [c.cut_texts for c in table.inputs] == [c.cut_texts for c in other.inputs]
    assert [c.is_ordered for c in table.inputs] == [c.is_ordered for c in other.inputs]
    for name in ("notes", "arguments", "candidates", "target_labels"):
        assert getattr(table, name) == getattr(other, name)
    assert table.target.levels == other.target.levels and (table.rows == other.rows).all()


@pytest.mark.parametrize("binning", ["auto", "mdl", ("uniform", 3), {"day": ["2024-03-01"]}])
def test_saving_loses_only_the_frame(frame, binning):
    table = prepare(frame, ["y", "z"], binning=binning)
    again = CodedTable.from_arrays(*saved(table))
    assert_same(again, table)
    assert again.frame is None
    assert_same(pickle.loads(pickle.dumps(table)), table)
    assert_same(prepare(frame, **table.arguments), table)


@pytest.mark.parametrize("binning", ["auto", "mdl"])
def test_permuting_bins_again(frame, binning):
    order = np.random.default_rng(1).permutation(300)
    table = prepare(frame, "y", binning=binning)
    expected = prepare(frame.assign(y=frame["y"].to_numpy()[order]), "y", binning=binning)
    assert expected.inputs[0].cuts != table.inputs[0].cuts
    assert_same(table.permuted(order), expected)
    assert_same(CodedTable.from_arrays(*saved(table)).permuted(order), expected)


def test_the_fingerprint_follows_labels_and_codes(frame):
    changed = [frame, frame.rename(columns={3: "3"}), frame[::-1], frame.drop(columns="id")]
    assert len({prepare(other, "y").fingerprint() for other in changed}) == 4


def test_labels_keep_their_types():
    day = pd.Timestamp("2024-01-01")
    labels = ["1", 1, 1.0, True, None, ("a", (1, b"x")), decimal.Decimal("1.50"), day, day - day]
    labels += [datetime.date(2024, 1, 1), day.to_period("Q"), pd.Interval(0, 1), float("inf")]
    assert repr(from_json(json.loads(json.dumps(to_json(labels), allow_nan=False)))) == repr(labels)


def test_damaged_counts_are_refused(frame):
    meta, arrays = saved(prepare(frame.assign(n=10**9), "y", counts="n"))
    counts = arrays["counts"]
    assert (CodedTable.from_arrays(meta, arrays).counts == 10**9).all()
    for damaged in counts[1:], counts * 0, counts * 2, counts * 2**33, counts.astype(float):
        with pytest.raises(DoraError, match="damaged"):
            CodedTable.from_arrays(meta, arrays | {"counts": damaged})


def test_damaged_arrays_are_refused(frame):
    meta, arrays = saved(prepare(frame, "y"))
    for name, array in arrays.items():
        wrong = [array[:-1], array[..., :1], array.astype(np.complex64), array[None], array[::-1]]
        if array.dtype.kind == "u":
            wrong.append(np.full_like(array, 255))
        for damaged in wrong:
            with pytest.raises(DoraError, match="damaged"):
                CodedTable.from_arrays(meta, arrays | {name: damaged})
        with pytest.raises(DoraError, match="damaged"):
            CodedTable.from_arrays(meta, {key: arrays[key] for key in arrays if key != name})


def test_altered_facts_are_refused_or_leave_a_sound_table(frame):
    meta, arrays = saved(prepare(frame, "y"))
    places = [(None, key) for key in meta] + [
        (i, key) for i in (0, 3) for key in meta["columns"][0]
    ]
    refused = 0
    for column, key in places:
        for value in (None, -1, 10**30, "", "/x", [], [1e300], {"a": 1}):
            altered = copy.deepcopy(meta)
            (altered if column is None else altered["columns"][column])[key] = value
            try:
                table = CodedTable.from_arrays(altered, arrays)
            except DoraError:
                refused += 1
                continue
            assert len(table.report()) == 7
            for found in table.permuted(np.arange(300)).inputs:
                assert set(found.codes) == set(range(len(found.levels)))
    assert refused > 5 * len(places)
