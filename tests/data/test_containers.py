"""The same values give the same answer in every dtype and container, sliced or filtered."""

import datetime
import decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import dora_nb as dora
from dora_nb._data import prepare
from dora_nb._data.unbinned import UnbinnedTable
from tests.data.coding import code_new

ROWS = 160
DAY = datetime.datetime(2024, 1, 1)

# For each sort of value: the i-th value, and the pandas dtypes and Arrow types that can hold it.
SORTS = {
    "text": (
        lambda i: f"k{i:02}",
        ["string[python]", "string[pyarrow]", "category"],
        [pa.string(), pa.large_string()],
    ),
    "integers": (
        lambda i: i - 5,
        ["Int8", "Int64", "float64", "float32", ">f8", "Float64", "Sparse[float]"],
        [pa.int8(), pa.int64(), pa.float64(), pa.decimal128(9, 0)],
    ),
    "large integers": (
        lambda i: 2**62 + i,
        ["Int64", "UInt64"],
        [pa.int64(), pa.uint64(), pa.decimal128(38, 0)],
    ),
    "eighths": (
        lambda i: i / 8,
        ["float64", "float32", "float16", "Float32"],
        [pa.float32(), pa.float64()],
    ),
    "decimals": (lambda i: decimal.Decimal(i) / 10, ["float64"], [pa.decimal128(5, 2)]),
    "booleans": (lambda i: i % 2 == 1, ["boolean"], [pa.bool_()]),
    "dates": (
        lambda i: DAY + datetime.timedelta(i),
        ["M8[s]", "M8[ns]"],
        [pa.timestamp("ms"), pa.timestamp("ns"), pa.timestamp("us", "UTC")],
    ),
    "far dates": (lambda i: datetime.date(9000 + i, 1, 1), [], [pa.date32(), pa.date64()]),
    "durations": (
        lambda i: datetime.timedelta(hours=i),
        ["m8[s]", "m8[ns]"],
        [pa.duration("ms"), pa.duration("ns")],
    ),
}


def untidy_dictionary(array, ordered=False):
    """Return the values under a dictionary that has an entry for each row: repeats and nulls."""
    return pa.DictionaryArray.from_arrays(pa.array(range(len(array))), array, ordered=ordered)


def arrow_layouts(array, is_text):
    yield array
    yield pa.chunked_array([array[:50], array[50:50], array[50:]])
    dictionaries = [
        pa.chunked_array([array[:70].dictionary_encode(), array[70:].dictionary_encode()]),
        untidy_dictionary(array),
    ]
    # As pandas' Arrow dtype, a dictionary is only a way to store values.
    yield from map(pd.arrays.ArrowExtensionArray, dictionaries)
    if is_text:  # In an Arrow table it marks a category, which numbers would not otherwise be.
        yield from dictionaries
        yield untidy_dictionary(array, ordered=True)


def containers(sort, values, y, keep):
    """Yield the rows that `keep` selects, in every container, each by that container's means."""
    _, dtypes, arrow_types = SORTS[sort]
    objects = pd.Series(values, dtype=object)
    for dtype in dtypes:
        x = objects.astype(float).astype(dtype) if "Sparse" in dtype else objects.astype(dtype)
        if dtype == ">f8":  # pandas cannot select rows in the other byte order.
            yield pd.DataFrame({"x": x.to_numpy()[keep], "y": y[keep]})
        else:
            yield pd.DataFrame({"x": x, "y": y})[keep]
    for arrow_type in arrow_types:
        array = pa.array(values, arrow_type)
        for x in arrow_layouts(array, sort == "text"):
            if isinstance(x, pd.arrays.ArrowExtensionArray):
                yield pd.DataFrame({"x": x, "y": y})[keep]
                continue
            yield pd.DataFrame({"x": pd.arrays.ArrowExtensionArray(x), "y": y})[keep]
            table = pa.table({"x": x, "y": y})
            yield table[keep] if isinstance(keep, slice) else table.filter(keep)
        frame = pl.from_arrow(pa.table({"x": array, "y": y}))
        frames = [frame]
        if sort == "text":
            names = sorted({*values, "unused"} - {None})
            frames += [frame.cast({"x": pl.Categorical}), frame.cast({"x": pl.Enum(names)})]
        yield from (each[keep] if isinstance(keep, slice) else each.filter(keep) for each in frames)


def groups(column):
    """Return the codes in the order of their first rows, since containers order labels freely."""
    return pd.factorize(column.codes)[0].tolist(), column.arity, column.missing


@pytest.mark.parametrize("sort", SORTS)
def test_every_container_gives_the_same_codes(sort):
    random = np.random.default_rng(list(SORTS).index(sort))
    for distinct, share_missing in [(6, 0.0), (30, 0.1)]:
        drawn = np.sort(random.integers(distinct, size=ROWS))
        values = [SORTS[sort][0](int(i)) for i in drawn]
        values = [None if random.random() < share_missing else value for value in values]
        y = (drawn > distinct // 2) ^ (random.random(ROWS) < 0.1)
        # Either way, some values are left in no row.
        keep = (drawn % 3 > 0) if share_missing else slice(41, 150)
        plain = pd.DataFrame({"x": pd.Series(values, dtype=object), "y": y})[keep]
        binned = groups(prepare(plain, "y").inputs[0])
        unbinned = pd.factorize(plain["x"], use_na_sentinel=False)[0].tolist()
        for data in containers(sort, values, y, keep):
            table = prepare(data, "y")
            (column,) = table.inputs
            assert groups(column) == binned, data
            assert (code_new(table, column, table.frame["x"]) == column.codes).all(), data
            assert groups(UnbinnedTable(data, None, None, None).columns[0])[0] == unbinned, data


def test_every_way_in_reads_a_dictionary_with_unused_entries_by_its_values(tmp_path):
    rows = np.arange(120)
    names = [f"k{i}" for i in range(5000)]
    x = pa.DictionaryArray.from_arrays(pa.array(4990 + rows % 4), names)
    frame = pd.DataFrame({"x": pd.arrays.ArrowExtensionArray(x), "b": rows // 4 % 2})
    frame["y"] = (rows + rows // 4) % 2
    quiet = {"threads": 1, "progress": False}

    def answers(data):
        result = dora.discover(data, "y", **quiet)
        result.search.save(tmp_path / "saved")
        loaded = dora.Search.load(tmp_path / "saved").result
        found = [result, loaded, dora.profile(data, **quiet), dora.dependencies(data, **quiet)]
        assert result[0].columns == ("x", "b")
        return [each.to_csv() for each in found]

    assert answers(frame) == answers(frame.assign(x=x.to_pylist()))


@pytest.mark.parametrize("run", [lambda data: prepare(data, "y"), dora.dependencies, dora.profile])
def test_codes_that_do_not_match_the_values_reach_no_kernel(run, monkeypatch):
    def with_an_unused_value(self, *_, **__):
        return np.arange(len(self)) % 2 * 2, pd.Index(["a", "b", "c"])

    monkeypatch.setattr(pd.Series, "factorize", with_an_unused_value)
    frame = pd.DataFrame({"x": pd.array([*"acac"], "string[pyarrow]"), "y": [0, 1, 0, 1]})
    with pytest.raises(dora.DoraError, match="'x' cannot be coded"):
        run(frame)


@pytest.mark.parametrize("dtype", [object, "string[python]"])
def test_any_two_texts_stay_apart_and_get_names_that_can_be_written(dtype):
    texts = ["caf\udce9", "caf\udce8", "caf\\udce9", "a\0b", "a\0c", "a", "\ud83d"]
    x = pd.Series(texts * 30, dtype=dtype)
    table = prepare(pd.DataFrame({"x": x, "y": x}), "y")
    (column,) = table.inputs
    assert column.codes.tolist() == [sorted(texts).index(text) for text in x]
    assert len({name.encode() for name in column.levels}) == len(texts)
    assert "caf\\udce8" in column.levels
    assert (code_new(table, column, x) == column.codes).all()
    with pytest.raises(dora.DoraError, match="'x' cannot be binned"):
        prepare(table.frame, "y", binning={"x": "quantile"})


def test_times_of_day_a_nanosecond_apart_stay_apart():
    x = pd.arrays.ArrowExtensionArray(pa.array([2, 1, None, 2], pa.time64("ns")))
    (column,) = prepare(pd.DataFrame({"x": x, "y": [0, 1, 0, 1]}), "y").inputs
    assert column.codes.tolist() == [1, 0, 2, 1]
