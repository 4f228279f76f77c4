"""Read Arrow's dictionary columns by the values in their rows.

A dictionary may hold entries that no row uses, the same entry twice, or a null, and each chunk of
a column may have a dictionary of its own. pandas expects none of that: `Series.factorize` passes
the raw indices on, and a conversion to `Categorical` fails.
"""

from typing import Any

import pandas as pd
import pyarrow as pa
from pyarrow import compute


def without_dictionary(series: "pd.Series[Any]") -> "pd.Series[Any]":
    """Return an Arrow dictionary column as plain values or, if it is ordered, as a Categorical.

    Any other column is returned as it is.
    """
    dtype = series.dtype
    if not isinstance(dtype, pd.ArrowDtype) or not pa.types.is_dictionary(dtype.pyarrow_dtype):
        return series
    column = series.array.__arrow_array__()
    if column.type.ordered:
        plain: pd.Series[Any] = with_clean_dictionary(column).to_pandas()
        return plain
    return pd.Series(pd.arrays.ArrowExtensionArray(_decoded(column)))


def with_clean_dictionary(column: Any) -> Any:
    """Return a chunked dictionary column as one array whose entries are distinct and not null.

    The entries keep their order.
    """
    value_type = _plain_type(column.type.value_type)
    dictionaries = [chunk.dictionary.cast(value_type) for chunk in column.chunks]
    entries = pa.chunked_array(dictionaries, value_type).unique()
    entries = entries.filter(compute.invert(entries.is_null(nan_is_null=True)))
    indices = [
        compute.index_in(dictionary, entries).take(chunk.indices)
        for dictionary, chunk in zip(dictionaries, column.chunks, strict=True)
    ]
    joined = pa.chunked_array(indices, pa.int32()).combine_chunks()
    return pa.DictionaryArray.from_arrays(joined, entries, ordered=column.type.ordered)


def _decoded(column: Any) -> Any:
    value_type = _plain_type(column.type.value_type)
    chunks = [chunk.dictionary.cast(value_type).take(chunk.indices) for chunk in column.chunks]
    return pa.chunked_array(chunks, value_type)


def _plain_type(value_type: Any) -> Any:
    """Return a type for the same values that Arrow's functions accept, at any length."""
    if str(value_type) in ("string", "string_view"):
        return pa.large_string()
    if str(value_type) in ("binary", "binary_view"):
        return pa.large_binary()
    return value_type
