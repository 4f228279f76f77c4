"""The scores of the sets that have one column less, or one more."""

from collections.abc import Hashable, Sequence

import numpy as np
import pandas as pd

from dora_nb._data import Column
from dora_nb._scoring.groups import label_groups
from dora_nb._scoring.score import Scorer


def contributions(columns: Sequence[Column], scorer: Scorer, score: float) -> pd.DataFrame:
    """Return the score without each column, the most missed first."""
    codes = [column.codes for column in columns]
    without = np.array([scorer.scores(codes[:i] + codes[i + 1 :]).score for i in range(len(codes))])
    return _ranked([c.label for c in columns], "score_without", without, "loss", score - without)


def additions(
    columns: Sequence[Column], others: Sequence[Column], scorer: Scorer, score: float
) -> pd.DataFrame:
    """Return the score with each of the other columns added, the best first."""
    base = [column.codes for column in columns]
    if len(base) > 1:
        base = [label_groups(base, len(base[0]))[0]]
    added = np.array([scorer.scores([*base, other.codes]).score for other in others])
    return _ranked([c.label for c in others], "score_with", added, "gain", added - score)


def _ranked(
    labels: list[Hashable], score_name: str, scores: np.ndarray, name: str, changes: np.ndarray
) -> pd.DataFrame:
    changes = np.where(np.abs(changes) < 1e-12, 0.0, changes)
    frame = pd.DataFrame(
        {"column": pd.Series(labels, dtype=object), score_name: scores, name: changes}
    )
    return frame.take(np.argsort(-changes.round(12), kind="stable")).reset_index(drop=True)
