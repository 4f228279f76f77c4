"""Feature selection for scikit-learn. Needs the ``sklearn`` extra."""

import inspect
import warnings
from collections.abc import Hashable
from typing import Any, Self

import narwhals.stable.v2 as nw
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dora_nb._api.discover import discover
from dora_nb._api.explain import explain
from dora_nb._api.facade import unwrap
from dora_nb._api.result import Result
from dora_nb._base.checks import one_of
from dora_nb._base.errors import DoraError, require
from dora_nb._base.positions import Positions
from dora_nb._data.exact import LARGEST_EXACT_INTEGER
from dora_nb._data.frames import as_frame
from dora_nb._finding.short_search import short_searches
from dora_nb._search.options import Options
from dora_nb._sets.scored_set import ScoredSet

require("sklearn", "sklearn", "dora_nb.sklearn")

from sklearn.base import BaseEstimator  # noqa: E402
from sklearn.feature_selection import SelectorMixin  # noqa: E402
from sklearn.utils import validation  # noqa: E402
from sklearn.utils._set_output import _get_output_config  # noqa: E402

__all__ = ["ReliableSelector"]

_KEEPS = ("best", "core", "related", "drivers")


class ReliableSelector(SelectorMixin, BaseEstimator):  # type: ignore[misc]
    """Keep the set of features with the highest reliable score (F̂₀) for the target.

    Features are judged together, so those that matter only jointly are found and copies are left
    out, and the score itself decides how many to keep. They may be numbers, text or dates, with
    gaps. If no set does better than chance, none is kept.

    Parameters
    ----------
    keep : {"best", "core", "related", "drivers"}, default="best"
        The best-scoring set; only those of its features that cannot be there by chance; every
        feature that tells something which the others do not, as far as tables show; or the drivers,
        which include weak effects that no table has the rows for. See `Finding`.
    max_size : int, optional
        The most features in the best set, and so in the core.
    alpha : float, default=1.0
        In (0, 1]. The set kept scores at least ``alpha`` times the best; lower is faster.
    strategy : {"fast", "paper", "beam"}, default="fast"
        The search. ``"beam"`` is a heuristic.
    beam_width : int, default=5
        The width of ``"beam"``; 1 is greedy.
    binning : str, int, tuple or dict, default="auto"
        How numeric features are binned for scoring. `transform` returns them as they were.
    categorical : list, optional
        Features whose numbers are labels: by name in a frame, by position in an array.
    time_limit : float or None, default=60.0
        Seconds after which `fit` warns and keeps the best set so far.
    threads : int, optional
        Default: all usable cores.

    Attributes
    ----------
    support_ : ndarray of bool, shape (n_features,)
        The features kept.
    score_ : float
        Their reliable score; 0 if there are none.
    certified_alpha_ : float
        The α proved; 1.0 if no set is better.
    column_report_ : DataFrame
        The type and bins of each feature and of the target.
    n_features_in_ : int
        The number of features seen in `fit`.
    feature_names_in_ : ndarray of str, shape (n_features,)
        Their names, if ``X`` had names that are all text.

    Examples
    --------
    >>> from dora_nb.datasets import tic_tac_toe
    >>> X = tic_tac_toe()
    >>> y = X.pop("x_wins")
    >>> selector = ReliableSelector().fit(X, y)
    >>> selector.get_feature_names_out().tolist()
    ['top_left', 'top_right', 'centre', 'bottom_left', 'bottom_right']
    >>> selector.transform(X).shape
    (958, 5)
    """

    def __init__(
        self,
        *,
        keep: str = "best",
        max_size: int | None = None,
        alpha: float = Options.alpha,
        strategy: str = Options.strategy,
        beam_width: int = Options.beam_width,
        binning: Any = "auto",
        categorical: Any = None,
        time_limit: float | None = 60.0,
        threads: int | None = None,
    ) -> None:
        self.keep = keep
        self.max_size = max_size
        self.alpha = alpha
        self.strategy = strategy
        self.beam_width = beam_width
        self.binning = binning
        self.categorical = categorical
        self.time_limit = time_limit
        self.threads = threads

    def fit(self, X: Any, y: Any, groups: Any = None) -> Self:
        """Search for the best set of features.

        Parameters
        ----------
        X : array-like or frame, shape (n_samples, n_features)
            The features.
        y : array-like, shape (n_samples,) or (n_samples, n_targets)
            Classes, or a continuous target, which is binned by quantiles. Whole numbers with many
            values count as continuous unless their dtype is categorical.
        groups : array-like, shape (n_samples,), optional
            Each row's unit, such as a person, if units have several rows. The tests behind every
            `keep` but ``"best"`` then count units, not rows.

        Returns
        -------
        self
        """
        validation.validate_data(self, X, y, skip_check_array=True)
        features = _frame(X, ensure_2d=True)
        self.n_features_in_ = features.shape[1]
        targets = _frame(y, ensure_2d=False)
        if len(targets) != len(features):
            raise DoraError(f"X has {len(features)} rows, but y has {len(targets)}.")

        positions = Positions(features.columns)
        names = ["y"] if targets.shape[1] == 1 else [f"y{i}" for i in range(targets.shape[1])]
        unit = "group"
        while any(name in positions for name in [*names, unit]):
            names, unit = [name + "_" for name in names], unit + "_"
        options = {
            name: getattr(self, name) for name in inspect.signature(ReliableSelector).parameters
        }
        keep = one_of("value of keep", options.pop("keep"), _KEEPS)
        parts = [
            features.set_axis(pd.Index(positions.labels, tupleize_cols=False), axis="columns"),
            targets.set_axis(names, axis="columns"),
        ]
        if groups is not None:
            units = _frame(groups, ensure_2d=False)
            if units.shape != (len(features), 1):
                raise DoraError(f"groups needs one value for each of X's {len(features)} rows.")
            parts.append(units.set_axis([unit], axis="columns"))
            options["unit"] = unit
        result, kept = _select(pd.concat(parts, axis="columns"), names, keep, options)

        self.support_ = np.zeros(self.n_features_in_, dtype=np.bool_)
        self.support_[positions.find_all(kept, "X")] = True
        coded = unwrap(result).table
        self.score_ = ScoredSet(coded, coded.numbers(kept)).scores.score
        self.certified_alpha_ = result.certified_alpha
        self.column_report_ = result.column_report()
        return self

    def transform(self, X: Any) -> Any:
        """Reduce `X` to the features kept, with their values unchanged.

        Parameters
        ----------
        X : array-like or frame, shape (n_samples, n_features)
            The features, as in `fit`.

        Returns
        -------
        ndarray or frame, shape (n_samples, n_features_kept)
            An array, of objects if the features have no type in common. After
            ``set_output(transform="pandas")`` or ``"polars"``, a frame in which each column keeps
            its type.
        """
        table = nw.from_native(X, eager_only=True, pass_through=True)
        if not isinstance(table, nw.DataFrame):
            return super().transform(X)
        # scikit-learn would first turn the whole frame into one array, which needs a common type.
        positions = self.get_support(indices=True).tolist()
        validation.validate_data(self, X, reset=False, skip_check_array=True)
        output = _get_output_config("transform", self)["dense"]
        if not positions:
            warnings.warn("No features were selected.", UserWarning, stacklevel=2)
            if output != "pandas" or not isinstance(X, pd.DataFrame):
                return np.empty((len(table), 0))
        if isinstance(X, pd.DataFrame):
            kept = X.iloc[:, positions]
        else:
            kept = table[:, positions].to_native()
        if output == "polars":
            return _as_polars(kept)
        frame = kept if isinstance(kept, pd.DataFrame) else _as_pandas(kept)
        return frame.copy() if output == "pandas" else _as_array(frame)

    def _get_support_mask(self) -> NDArray[np.bool_]:
        validation.check_is_fitted(self, "support_")
        return self.support_

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = tags.input_tags.string = tags.input_tags.categorical = True
        tags.target_tags.required = tags.target_tags.multi_output = True
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags


# Nobody reads a selector's finding, so nobody would learn that a plain search had stood in.
@short_searches(may_be_plain=False)
def _select(
    table: pd.DataFrame, target: list[str], keep: str, options: dict[str, Any]
) -> tuple[Result, list[Hashable]]:
    """Search a table, and return the result with the columns to keep."""
    if keep == "drivers":
        finding = explain(table, target, progress=False, **options)
        drivers = unwrap(finding).drivers
        return finding.result, list(drivers.data.table.labels(drivers.own_numbers))
    result = discover(table, target, k=1, progress=False, **options)
    if keep == "best":
        return result, list(result[0].columns if result else ())
    return result, list(result.finding().columns if keep == "core" else result.finding().related)


def _as_pandas(table: Any) -> pd.DataFrame:
    """Convert a polars or Arrow table. Integers with gaps get pandas' nullable type."""
    frame = as_frame(table)
    for name, dtype in nw.from_native(table, eager_only=True).schema.items():
        if dtype.is_integer() and frame[name].dtype == object:
            frame[name] = frame[name].convert_dtypes()
    return frame


def _as_polars(frame: Any) -> Any:
    if isinstance(frame, pd.DataFrame):  # polars names are text; scikit-learn sets them afterwards.
        frame = frame.set_axis([str(number) for number in range(frame.shape[1])], axis="columns")
    return nw.from_native(frame, eager_only=True).to_polars()


def _as_array(frame: pd.DataFrame) -> Any:
    """Return a frame as one array: of numbers if those hold every value, and else of objects."""
    if not all(dtype.kind in "biuf" for dtype in frame.dtypes):
        return frame.to_numpy(copy=True)
    array = validation.check_array(frame, dtype=None, ensure_all_finite=False, copy=True)
    integers = [dtype.kind in "iu" for dtype in frame.dtypes]
    if array.dtype.kind == "f" and (np.abs(array[:, integers]) >= LARGEST_EXACT_INTEGER).any():
        return frame.astype(object).to_numpy()
    return array


def _frame(data: Any, ensure_2d: bool) -> pd.DataFrame:
    """Return a frame whose rows are numbered from 0: scikit-learn pairs X and y by position."""
    if isinstance(data, pd.Series | pd.Categorical) and not ensure_2d:
        data = pd.DataFrame({0: data})
    elif isinstance(
        series := nw.from_native(data, allow_series=True, pass_through=True), nw.Series
    ):
        data = data if ensure_2d else series.to_frame().to_native()
    if hasattr(data, "columns"):
        return as_frame(data).reset_index(drop=True)
    checks = {"dtype": None, "ensure_all_finite": False, "ensure_min_samples": 2}
    if isinstance(data, list) and np.asarray(data).dtype.kind == "U":
        data = np.array(data, dtype=object)  # Else numbers beside text would become text.
    return pd.DataFrame(validation.check_array(data, ensure_2d=ensure_2d, **checks))
