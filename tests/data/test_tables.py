"""Tables as people have them: types, gaps, labels, and what is set aside."""

import datetime
import decimal
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from dora_nb import DoraError
from dora_nb._base.progress import showing
from dora_nb._data import preparation, prepare
from dora_nb._data.values import rank_values
from dora_nb._io import limits

RNG = np.random.default_rng(0)


def coded(x, **options):
    return prepare(pd.DataFrame({"x": x, "y": np.arange(len(x)) % 2}), "y", **options)


def reported(table, label):
    return table.report().set_index("column").loc[label]


DAYS = pd.to_datetime(["2024-01-01", "2024-06-01", None])
DTYPES = {
    "objects": (pd.Series(["a", "b", None], dtype=object), "category"),
    "string": (pd.Series(["a", "b", None], dtype="string"), "category"),
    "unused levels": (pd.Categorical([1, 2, None], categories=[0, 1, 5, 2]), "category"),
    "mixed": (pd.Series([1, "1", None], dtype=object), "category"),
    "tuples": (pd.Series([(1, 2), (2, "b"), None]), "category"),
    "bytes": (pd.Series([b"a", b"b", None]), "category"),
    "huge": (pd.Series([10**30, 10**30 + 1, None], dtype=object), "category"),
    "complex": (pd.Series([1j, 2j, None]), "category"),
    "intervals": (pd.Series([pd.Interval(0, 1), pd.Interval(1, 2), None]), "category"),
    "boolean": (pd.Series([False, True, None], dtype="boolean"), "boolean"),
    "bool objects": (pd.Series([False, True, None]), "boolean"),
    "float16": (pd.Series([1, 2, None], dtype="float16"), "number"),
    "Int64": (pd.Series([2**60, 2**60 + 1, None], dtype="Int64"), "number"),
    "UInt64": (pd.Series([1, 2**64 - 1, None], dtype="UInt64"), "number"),
    "Int8": (pd.Series([-128, 127, None], dtype="Int8"), "number"),
    "Float32": (pd.Series([0.1, 0.2, None], dtype="Float32"), "number"),
    "sparse": (pd.Series([0.5, 1, None], dtype="Sparse[float]"), "number"),
    "decimals": (pd.Series([decimal.Decimal(1), decimal.Decimal("1.5"), None]), "number"),
    "dates": (DAYS, "date"),
    "zoned": (DAYS.tz_localize("Europe/Berlin"), "date"),
    "offset": (DAYS.tz_localize(datetime.timezone(datetime.timedelta(hours=2))), "date"),
    "periods": (DAYS.to_period("M"), "date"),
    "date objects": (pd.Series([*DAYS[:2].date, None]), "date"),
    "durations": (DAYS - DAYS[0], "duration"),
    "times": (pd.Series([datetime.time(8), datetime.time(9), None]), "duration"),
    "arrow int": (pd.Series([1, 2, None], dtype="int32[pyarrow]"), "number"),
    "arrow bool": (pd.Series([False, True, None], dtype="bool[pyarrow]"), "boolean"),
    "arrow text": (pd.Series(["a", "b", None], dtype=pd.ArrowDtype(pa.string())), "category"),
    "arrow dates": (pd.Series(DAYS).astype("timestamp[us, tz=UTC][pyarrow]"), "date"),
    "arrow date32": (pd.Series(DAYS).astype("date32[pyarrow]"), "date"),
    "arrow durations": (pd.Series(DAYS - DAYS[0]).astype("duration[s][pyarrow]"), "duration"),
    "arrow dictionary": (
        pd.arrays.ArrowExtensionArray(pa.array(["a", "b", None]).dictionary_encode()),
        "category",
    ),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("values", "kind"), DTYPES.values(), ids=DTYPES)
def test_every_dtype_is_coded_in_order_with_missing_last(values, kind):
    order = [1, 2, 0, 0, 2, 1]
    table = coded(pd.Series(pd.Series(values).array.take(order)))
    (column,) = table.inputs
    assert column.codes.tolist() == order and column.codes.dtype == np.int32
    assert len(set(column.levels)) == 3 and column.levels[2] == "missing"
    assert reported(table, "x")[["type", "distinct", "missing"]].tolist() == [kind, 2, 2]


@pytest.mark.parametrize("dtype", ["int8", "uint8", "int16", "uint32", "int64", "uint64"])
def test_integers_do_not_wrap_around(dtype):
    low, high = np.iinfo(dtype).min, np.iinfo(dtype).max
    for values in ([high, low, high - 1], [high, high - 2, high - 1], [low + 2, low, low + 1]):
        (column,) = coded(np.array(values * 100, dtype=dtype)).inputs
        assert column.codes.tolist() == [2, 0, 1] * 100
        assert column.levels == tuple(map(str, sorted(values)))


def test_all_spellings_of_missing_are_one_level_apart_from_the_word():
    table = coded(pd.Series([None, np.nan, pd.NaT, pd.NA, "missing", ""], dtype=object))
    assert table.n_rows == 6
    assert table.inputs[0].codes.tolist() == [2, 2, 2, 2, 1, 0]
    assert table.inputs[0].levels == ("''", "'missing'", "missing")


def test_rows_with_a_missing_target_are_left_out_and_counted():
    frame = pd.DataFrame({"x": list("abcab"), "y": [0, 1, None, 0, 1], "z": [1, 1, 1, 2, None]})
    table = prepare(frame.set_axis(list("qqrst")), ["y", "z"])
    assert table.rows.tolist() == [0, 1, 3]
    assert table.inputs[0].levels == ("a", "b")
    assert table.target.levels == ("0 | 1", "0 | 2", "1 | 1")
    assert "2 rows were left out" in table.notes[0]


KEYS = {
    "counting": np.arange(200),
    "shuffled, with gaps": RNG.permutation(260)[:200] + 10_000,
    "steps": np.arange(200) * 1000,
    "as floats": np.arange(200.0),
    "one blank": [None, *range(199)],
    "text": [f"c{i}" for i in range(200)],
    "two rows": [7, 3],
    "four rows": [0.5, 0.1, 9.0, 2.2],
}


@pytest.mark.parametrize("key", KEYS.values(), ids=KEYS)
def test_a_key_is_named_as_an_identifier(key):
    table = coded(key)
    assert table.candidates == ()
    assert reported(table, "x")["note"].startswith("identifier")


def test_measurements_that_happen_not_to_repeat_are_no_key():
    salaries = RNG.choice(80_000, 200, replace=False) + 20_000
    frame = pd.DataFrame({"paid": salaries, "customer_id": salaries, "y": salaries > 50_000})
    frame["day"] = pd.date_range("2024-01-01", periods=200)
    table = prepare(frame, "y")
    assert table.labels(table.candidates) == ("paid", "day")
    assert coded(np.arange(200), binning={"x": "quantile"}).candidates == (0,)


@pytest.mark.parametrize(
    ("x", "note"),
    [
        ([7] * 6, "constant"),
        ([None] * 6, "all values missing"),
        ([np.nan] * 6, "all values missing"),
    ],
)
def test_a_column_that_does_not_vary_is_set_aside(x, note):
    table = coded(x)
    assert table.candidates == ()
    assert reported(table, "x")[["role", "note"]].tolist() == ["set aside", note]
    assert "every input column was set aside" in table.notes[-1]


def test_the_report_says_when_mdl_leaves_a_column_uncut():
    assert "uncut by MDL" in reported(coded(np.arange(50) / 3, binning="mdl"), "x")["note"]


def test_small_codes_stay_apart_and_categorical_overrides():
    ratings, postcodes = RNG.integers(1, 6, 300), RNG.integers(100, 130, 300)
    assert coded(ratings).inputs[0].levels == ("1", "2", "3", "4", "5")
    assert reported(coded(ratings), "x")["type"] == "number"
    assert coded(postcodes).inputs[0].cuts
    assert coded([*np.arange(8) + 0.5, *[None] * 40]).inputs[0].cuts  # Few, but none repeats.
    overridden = reported(coded(postcodes, categorical="x", binning="mdl"), "x")
    assert overridden[["type", "levels", "cuts"]].tolist() == ["category", 30, ()]


@pytest.mark.parametrize(
    "y",
    [RNG.normal(size=500), RNG.integers(0, 10**4, 500), pd.date_range("2020", periods=500)],
    ids=["floats", "whole", "dates"],
)
def test_a_continuous_target_is_binned_by_quantiles_and_said(y):
    table = prepare(pd.DataFrame({"x": np.arange(500) % 3, "y": y}), "y")
    assert np.bincount(table.target.codes) == pytest.approx([100] * 5, abs=1)
    assert "binned by quantiles into 5 classes" in table.notes[0]
    assert len(reported(table, "y")["cuts"]) == 4


def test_a_target_can_be_classes_or_cut_by_hand():
    frame = pd.DataFrame({"x": np.arange(300) % 3, "y": np.arange(300) // 2})
    assert prepare(frame, "y", categorical=["y"]).target.arity == 150
    assert prepare(frame, "y", binning="none").target.arity == 150
    assert prepare(frame, "y", binning={"y": [9]}).target.levels == ("≤ 9", "> 9")


def test_lookalike_labels_are_named():
    table = coded(["Yes", "yes ", "no", "no"])
    assert "'Yes' / 'yes '" in reported(table, "x")["note"]


@pytest.mark.parametrize(
    "labels",
    [[2, 0, 1], [("a", 1), ("a", 2), ("b", 1)], [1, "1", 1.5], [*DAYS[:2], "y"], [np.nan, 1, 2]],
)
def test_labels_come_back_as_given(labels):
    frame = pd.DataFrame([[0, 0, 0], [0, 1, 1], [1, 1, 0]], columns=pd.Index(labels))
    table = prepare(frame, labels[2])
    assert pd.Index(table.labels([0, 1])).equals(pd.Index(labels[:2]))
    assert table.numbers(labels[1]) == (1,) and table.numbers(labels[1::-1]) == (0, 1)
    assert table.target_labels == (labels[2],)


def test_the_callers_frame_and_ours_do_not_affect_each_other():
    frame = pd.DataFrame({"x": np.int32([0, 1, 0, 1]), "z": [0.5, 1, None, 2], "y": list("abab")})
    before = frame.copy()
    table = prepare(frame, "y")
    pd.testing.assert_frame_equal(frame, before)
    frame.loc[0, "x"] = 9
    pd.testing.assert_frame_equal(table.frame, before)
    assert table.inputs[0].codes.tolist() == [0, 1, 0, 1]


@pytest.mark.parametrize("build", [pl.DataFrame, pl.LazyFrame, pa.table])
def test_polars_and_arrow_tables_are_coded_like_pandas(build):
    data = {
        "text": ["a", None, "b", "a"] * 10,
        "big": [2**60, 2**60 + 1, None, 2**60] * 10,
        "day": [datetime.date(2024, 1, 1) + datetime.timedelta(i) for i in range(40)],
        "y": [True, False] * 20,
    }
    expected = prepare(pd.DataFrame(data, dtype=object), "y")
    assert expected.inputs[1].arity == 3
    assert prepare(build(data), "y").fingerprint() == expected.fingerprint()


def test_a_declared_order_of_labels_is_kept():
    sizes, rows, y = ["small", "medium", "large"], [2, 0, 1, 0], [0, 1, 0, 1]
    ordered = pd.Categorical.from_codes(rows, sizes, ordered=True)
    arrow = pa.DictionaryArray.from_arrays(pa.array(rows), sizes, ordered=True)
    for data in (
        pd.DataFrame({"x": ordered, "y": y}),
        pd.DataFrame({"x": pd.arrays.ArrowExtensionArray(arrow), "y": y}),
        pa.table({"x": arrow, "y": y}),
        pl.DataFrame({"x": pl.Series(list(ordered), dtype=pl.Enum(sizes)), "y": y}),
    ):
        (column,) = prepare(data, "y").inputs
        assert (column.is_ordered, column.kind, column.levels) == (True, "category", tuple(sizes))
        assert not prepare(data, "y", categorical="x").inputs[0].is_ordered
    assert not coded(ordered.as_unordered()).inputs[0].is_ordered
    assert coded(rows).inputs[0].is_ordered


GOOD = pd.DataFrame({"plan": list("aab"), "age": [1, 2, 2], "churn": [0, 1, 0]})
MISTAKES = {
    "constant": (GOOD.assign(churn=1), {}, "target 'churn' is constant"),
    "no target values": (GOOD.assign(churn=None), {}, "missing in every row"),
    "no rows": (GOOD[:0], {}, "no rows"),
    "no inputs": (GOOD[["churn"]], {}, "no input columns"),
    "all excluded": (GOOD, {"exclude": ["plan", "age"]}, "include and exclude leave none"),
    "duplicates": (GOOD[["age", "age", "churn"]], {}, "2 columns are labelled 'age'"),
    "lists": (GOOD.assign(age=[[1], [2], [3]]), {}, "'age' holds lists"),
    "arrays": (GOOD.assign(age=list(np.eye(3))), {}, "'age' holds lists"),
    "arrow lists": (pa.table({"age": [[1], [2]], "churn": [0, 1]}), {}, "'age' holds lists"),
    "arrow duplicates": (pa.table([[1, 2]] * 3, ["age", "age", "churn"]), {}, "'age'"),
    "target": (GOOD.rename(columns={"churn": "Churned"}), {}, "Did you mean 'Churned'"),
    "include": (GOOD, {"include": ["plam"]}, r"named in include\). Did you mean 'plan'"),
    "both": (GOOD, {"categorical": "age", "binning": {"age": 2}}, "both categorical and binning"),
    "array": (np.eye(3), {}, "got ndarray"),
}


@pytest.mark.parametrize(("data", "options", "message"), MISTAKES.values(), ids=MISTAKES)
def test_a_mistake_is_named(data, options, message):
    with pytest.raises(DoraError, match=message):
        prepare(data, "churn", **options)


def test_an_excluded_column_may_hold_anything():
    assert prepare(GOOD.assign(age=[[1], {}, []]), "churn", exclude="age").candidates == (0,)


@pytest.mark.parametrize(
    ("shape", "unit"),
    [((limits.MAX_ROWS + 1, 2), "rows"), ((2, 20_001), "columns"), ((10**6, 10**4), "cells")],
)
def test_a_table_past_the_limits_is_refused_before_it_is_touched(shape, unit):
    frame = pd.DataFrame(np.broadcast_to(np.int8(0), shape), copy=False)
    with pytest.raises(DoraError, match=f"{unit}; the limit is"):
        prepare(frame, 0)


def test_many_rows_are_ranked_and_coded_alike_on_threads(monkeypatch):
    random = np.random.default_rng(0)
    frame = pd.DataFrame({"near ties": 1 + random.integers(50, size=30_000) * 2.0**-50})
    frame["any"] = random.choice(
        [-np.inf, -np.nan, np.nan, -0.0, 0.0, -2.5, 1e-300, np.inf], 30_000
    )
    frame["normal"] = random.normal(size=30_000).astype(np.float32)
    for name, column in frame.items():
        ranks = column.rank(method="dense", na_option="bottom") - 1
        assert (rank_values(name, column).ranks == ranks).all(), name
    frame["y"] = frame["normal"] > random.normal(size=30_000)
    expected, calls = prepare(frame, "y", threads=1).fingerprint(), []
    monkeypatch.setattr("dora_nb._data.preparation._QUICK_CELLS", 0)
    monkeypatch.setattr(
        "dora_nb._data.preparation.is_shown", lambda: lambda *call: calls.append(call)
    )
    assert prepare(frame, "y", threads=3).fingerprint() == expected
    assert calls == [(1, 3), (2, 3), (3, 3)]


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_ends_the_preparing_without_the_columns_that_wait(threads, monkeypatch):
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(50, 9)))
    code, shut_down, begun = preparation.code_input, ThreadPoolExecutor.shutdown, []
    leaving = threading.Event()

    def held_up(label, *arguments):
        begun.append(label)
        assert label == 0 or leaving.wait(120)
        return code(label, *arguments)

    def let_go(pool, **options):
        leaving.set()
        shut_down(pool, **options)

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(preparation, "code_input", held_up)
    monkeypatch.setattr(preparation, "_QUICK_CELLS", 0)
    monkeypatch.setattr(preparation, "_THREADED_ROWS", 1)
    monkeypatch.setattr(ThreadPoolExecutor, "shutdown", let_go)
    with pytest.raises(KeyboardInterrupt), showing(interrupt):
        prepare(frame, 8, threads=threads)
    # Each thread may have begun one more column by then.
    assert {0} <= set(begun) <= set(range(threads + 1))
