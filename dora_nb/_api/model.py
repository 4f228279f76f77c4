"""A finding's model, for new rows."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Self, overload

import pandas as pd

from dora_nb._api.facade import Facade
from dora_nb._base import wording
from dora_nb._base.checks import PathLike, one_of
from dora_nb._base.errors import DoraError
from dora_nb._base.output import write_text
from dora_nb._export.formula import Amount, Formula
from dora_nb._export.formula_inputs import read_inputs
from dora_nb._export.model_json import model_json
from dora_nb._export.model_loading import load_formula
from dora_nb._export.model_sql import model_sql
from dora_nb._export.sql_dialects import DIALECTS


class Model(Facade[Formula]):
    """The drivers' fitted effects, and no row of the table. With no driver it gives the base rate.

    `Finding.model` and `Model.from_json` make these.

    Examples
    --------
    >>> import dora_nb as dora
    >>> dora.explain(dora.datasets.monk(), "holds").model  # doctest: +ELLIPSIS
    <Model of holds, from A...>
    """

    def __init__(self, formula: Formula) -> None:
        self._wrapped = formula

    def predict(self, data: Any) -> "pd.Series[Any]":
        """Give each row's expected number, in the target's own units, or its likeliest class.

        New values are matched as the first table was read, whatever their dtype. Beyond the
        numbers and dates of that table, an effect stays as it was at the end. A `DoraWarning`
        counts the rows with an unknown value or an unexpected gap, and gives an example. With an
        `exposure`, the number is the total that the row's own exposure leads one to expect.

        Parameters
        ----------
        data : DataFrame or path
            Rows that have the model's columns, under the same labels.

        Returns
        -------
        Series
            With the index of `data`.

        Examples
        --------
        >>> import dora_nb as dora
        >>> table = dora.datasets.monk()
        >>> model = dora.explain(table, "holds").model
        >>> bool((model.predict(table) == table["holds"]).all())
        True
        """
        new = read_inputs(data, self._wrapped.inputs)
        new.warn()
        return self._wrapped.predictions(new)

    def predict_proba(self, data: Any) -> pd.DataFrame:
        """Give the probability of each class in each row; see `predict`.

        With a `duration`, that of the event is its chance by the horizon.

        Returns
        -------
        DataFrame
            With the index of `data`, and a column per class in sorted order. Each row adds up to 1.

        Examples
        --------
        >>> import dora_nb as dora
        >>> table = dora.datasets.monk()
        >>> dora.explain(table, "holds").model.predict_proba(table.head(3)).shape
        (3, 2)
        """
        if isinstance(self._wrapped.target, Amount):
            raise DoraError(
                f"The target {self._wrapped.label!r} is a number, so it has no classes to give "
                "probabilities for. Use predict, or explain the target as a category."
            )
        new = read_inputs(data, self._wrapped.inputs)
        new.warn()
        return self._wrapped.probabilities(new)

    @overload
    def to_json(self, path: None = None) -> str: ...
    @overload
    def to_json(self, path: PathLike) -> None: ...
    def to_json(self, path: PathLike | None = None) -> str | None:
        """Write the model as JSON or, with no path, return the text. Every later release opens it.

        If the write fails, an earlier file at `path` stays as it was.

        Examples
        --------
        >>> import json
        >>> import dora_nb as dora
        >>> text = dora.explain(dora.datasets.monk(), "holds").model.to_json()
        >>> sorted(column["label"] for column in json.loads(text)["inputs"])
        ['A1', 'A2', 'A5']
        """
        return write_text(model_json(self._wrapped), path)

    @classmethod
    def from_json(cls, text_or_path: PathLike) -> Self:
        """Load what `to_json` wrote. This runs no code, and refuses a damaged or a newer file.

        Parameters
        ----------
        text_or_path
            The JSON itself, or the path of a file.

        Examples
        --------
        >>> import dora_nb as dora
        >>> table = dora.datasets.monk()
        >>> model = dora.explain(table, "holds").model
        >>> dora.Model.from_json(model.to_json()).predict(table).equals(model.predict(table))
        True
        """
        if not isinstance(text_or_path, str | os.PathLike):
            kind = type(text_or_path).__name__
            raise DoraError(f"from_json takes the text of a model or its path, not a {kind}.")
        if isinstance(text_or_path, str):
            text = text_or_path.removeprefix("\ufeff").lstrip()
            if not text or (text.startswith(("{", "[")) and not os.path.isfile(text_or_path)):
                return cls(load_formula(text, "The text"))
        name = f"{os.fspath(text_or_path)!r:.200}"
        try:
            content = Path(os.path.expanduser(text_or_path)).read_bytes()
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or error
            raise DoraError(f"Cannot read the model {name}: {reason}.") from error
        return cls(load_formula(content, name))

    def to_sql(
        self, table: str | Sequence[str], *, dialect: str = "duckdb", prefix: str = ""
    ) -> str:
        """Give a ``SELECT`` of a table's rows with what `predict` and `predict_proba` would add.

        The new columns are `prediction` and, for each class, one such as `probability_yes`. Unlike
        `predict`, a query cannot warn of unknown values.

        Parameters
        ----------
        table
            The name of a table or a view, exactly as it is spelt. For one in a schema, give the
            parts: ``("sales", "orders")``.
        dialect
            "duckdb", "sqlite", or "postgresql" (also "postgres").
        prefix
            Put before the name of each new column. If the table already has a column of that
            name, the name gives the new values, or else the database refuses the query.

        Examples
        --------
        >>> import sqlite3
        >>> import dora_nb as dora
        >>> table, database = dora.datasets.monk(), sqlite3.connect(":memory:")
        >>> _ = table.to_sql("robots", database, index=False)
        >>> query = dora.explain(table, "holds").model.to_sql("robots", dialect="sqlite")
        >>> [column[0] for column in database.execute(query).description][-3:]
        ['prediction', 'probability_False', 'probability_True']
        >>> database.close()
        """
        parts = list(table) if isinstance(table, tuple | list) else [table]
        names = [part for part in parts if isinstance(part, str)]
        if not names or len(names) < len(parts):
            given = type(table).__name__
            raise DoraError(
                f"table must be a name, or the parts of one such as ('sales', 'orders'). This "
                f"{given} is neither."
            )
        if not isinstance(prefix, str):
            raise DoraError(f"prefix must be text, such as 'new_'; got {prefix!r}.")
        database = DIALECTS[one_of("dialect", dialect, list(DIALECTS))]
        return model_sql(self._wrapped, names, database, prefix)

    def __repr__(self) -> str:
        names = [
            wording.one_line(x.description.label) for x in self._wrapped.inputs if not x.sources
        ]
        source = f"from {', '.join(names)}" if names else "which gives the base rate"
        return f"<Model of {wording.one_line(self._wrapped.label)}, {source}>"
