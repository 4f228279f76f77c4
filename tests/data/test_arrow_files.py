"""Parquet files, Arrow streams and Arrow tables reach pandas with every value as it was."""

from datetime import datetime

import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet

from dora_nb import DoraError, read_table
from dora_nb._io.parquet import from_arrow

pytestmark = pytest.mark.filterwarnings("error")


def values(column):
    return [None if pd.isna(value) else value for value in column.astype(object)]


@pytest.mark.parametrize("store_schema", [False, True])
def test_int96_keeps_far_dates_and_nanoseconds(tmp_path, store_schema):
    far = [datetime(9999, 12, 31), None, datetime(1, 1, 1), datetime(2020, 1, 1)]
    table = pa.table({"far": far, "fine": pa.array([1, 2, None, 3], pa.timestamp("ns"))})
    parquet.write_table(
        table, tmp_path / "t", use_deprecated_int96_timestamps=True, store_schema=store_schema
    )
    frame = read_table(tmp_path / "t")
    assert values(frame["far"]) == far
    assert frame["fine"].dropna().dt.nanosecond.tolist() == [1, 2, 3]


def test_a_footer_without_a_row_count(tmp_path):
    parquet.write_table(pa.table({"a": range(7)}), path := tmp_path / "t")
    # In Thrift, the count of 7 is 16 0E, and the list of one row group follows it.
    path.write_bytes(path.read_bytes().replace(b"\x16\x0e\x19\x1c", b"\x16\x00\x19\x1c"))
    assert parquet.read_metadata(path).num_rows == 0
    assert read_table(path)["a"].tolist() == list(range(7))


@pytest.mark.parametrize("options", [{}, {"compression": "zstd"}, {"use_legacy_format": True}])
def test_a_stream_is_read_or_refused_if_cut_short(tmp_path, options):
    batches = [
        pa.record_batch({"n": [1, 2], "w": pa.array(list(words)).dictionary_encode()})
        for words in ("ab", "ca")
    ]
    path, options = tmp_path / "t", pa.ipc.IpcWriteOptions(**options)
    with pa.ipc.new_stream(str(path), batches[0].schema, options=options) as stream:
        stream.write_table(pa.Table.from_batches(batches))
    assert read_table(path).to_dict("list") == {"n": [1, 2, 1, 2], "w": list("abca")}
    path.write_bytes(path.read_bytes()[:-30])
    with pytest.raises(DoraError, match="cannot be read as Arrow stream"):
        read_table(path)


def dictionary(indices, entries, index_type="int8", ordered=False):
    return pa.DictionaryArray.from_arrays(pa.array(indices, index_type), entries, ordered=ordered)


ARRAYS = {
    "int64": pa.array([1, 2**53 + 1, None, -(2**63), 2**53]),
    "uint64": pa.array([1, 2**64 - 1, None, 2**64 - 2, 0], pa.uint64()),
    "float32": pa.array([1, 1.2, None, 3e38, 0], pa.float32()),
    "timestamps": pa.array([0, 2**60, None, 2**60 + 1, 5], pa.timestamp("ns", "UTC")),
    "durations": pa.array([0, 2**60, None, 2**60 + 1, 5], pa.duration("ns")),
    "unused entries": dictionary([3, 1, None, 3, 1], pa.array(list("abcde"))),
    "large entries": dictionary([0, 1, None, 2, 1], pa.array([2**53, 2**53 + 1, 7]), "uint64"),
    "zeros": dictionary([0, 1, None, 2, 1], pa.array([0.0, -0.0, 1.5])),
    "zoned entries": dictionary([0, 1, None, 0, 1], pa.array([1, 2], pa.timestamp("ns", "UTC"))),
    "null and repeated entries": dictionary([0, 1, None, 2, 3], pa.array(["a", None, "a", "b"])),
}


@pytest.mark.parametrize("array", ARRAYS.values(), ids=ARRAYS)
def test_no_value_changes_whole_sliced_or_in_chunks(array):
    for column in (array, array[1:4], array[:0], pa.chunked_array([array[3:], array[:3]])):
        assert values(from_arrow(pa.table({"x": column}))["x"]) == column.to_pylist()


def test_times_of_day_keep_their_nanoseconds():
    column = from_arrow(pa.table({"x": pa.array([1000, None, 1001], pa.time64("ns"))}))["x"]
    assert values(column) == [pd.Timedelta(1000, "ns"), None, pd.Timedelta(1001, "ns")]


def test_categories_that_pandas_wrote_come_back(tmp_path):
    words = pd.arrays.ArrowExtensionArray(pa.array(list("aba")).dictionary_encode())
    frame = pd.DataFrame(
        {"bin": pd.Categorical([3, 1, None], [3, 2, 1], ordered=True), "word": words}
    )
    frame.to_feather(tmp_path / "t")
    for table in (read_table(tmp_path / "t"), from_arrow(pa.Table.from_pandas(frame))):
        assert table["bin"].equals(frame["bin"]) and values(table["word"]) == list("aba")


def test_an_ordered_dictionary_keeps_its_order(tmp_path):
    sizes = pa.array(["small", "medium", "large"])
    table = pa.table({"x": dictionary([2, 0, None, 2], sizes, ordered=True)})
    parquet.write_table(table, tmp_path / "t")
    for column in (from_arrow(table[1:])["x"], read_table(tmp_path / "t")["x"][1:]):
        assert column.cat.ordered and column.cat.categories.tolist() == sizes.to_pylist()
        assert values(column) == ["small", None, "large"]
