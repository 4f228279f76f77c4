"""Figures of rows that were watched until an event, or until the watching ended without one."""

import numpy as np

from dora_nb._base.arrays import Floats, Ints


def chances_by(
    horizon: float, durations: Floats, events: Floats, masses: Floats, groups: Ints, n_groups: int
) -> Floats:
    """Return Kaplan and Meier's chance of the event by the horizon, in each group of rows.

    It is NaN for a group of which no row was watched that long, unless its last ones had the event.
    """
    times, ranks = np.unique(np.where(durations > horizon, np.inf, durations), return_inverse=True)
    keys, cell = np.unique(groups.astype(np.int64) * len(times) + ranks, return_inverse=True)
    group, ending = keys // len(times), np.bincount(cell, masses * events * (durations <= horizon))
    sizes = np.bincount(cell, masses)
    # The rows at risk in a cell are its own, and those of its group's later cells.
    up_to, lasts = sizes.cumsum(), group.searchsorted(group, "right") - 1
    at_risk = sizes + (up_to[lasts] - up_to)
    with np.errstate(divide="ignore"):
        logs = np.log1p(-(ending / at_risk.clip(1e-300)).clip(max=1))
    chances = -np.expm1(np.bincount(group, logs, n_groups)[:n_groups])
    is_reached = np.bincount(groups, masses * (durations >= horizon), n_groups)[:n_groups] > 0
    return np.where(is_reached | (chances == 1), chances + 0.0, np.nan)


def concordance(durations: Floats, events: Floats, risks: Floats, masses: Floats) -> float:
    """Return Harrell's C: how often the row that had the event first has the higher risk.

    It counts the pairs in which that is known, each by the product of its masses. Equal risks count
    as half, and without any such pair it is a half too.
    """
    # A row whose watching ended at the time of an event outlived that event.
    turns = 2 * np.unique(durations, return_inverse=True)[1] + (events == 0)
    ranks = np.unique(risks, return_inverse=True)[1]
    firsts, nothing = masses * events, np.zeros_like(ranks)
    pairs = firsts @ _later_masses(turns, masses, nothing)
    right = firsts @ _later_masses(turns, masses, ranks) / 2
    # Of two ranks that differ, the higher has a 1 in the highest bit in which they differ.
    for bit in range(int(ranks.max()).bit_length()):
        is_set = (ranks >> bit) & 1
        right += (firsts * is_set) @ _later_masses(turns, masses * (1 - is_set), ranks >> bit + 1)
    return float(right / pairs) if pairs else 0.5


def _later_masses(turns: Ints, masses: Floats, groups: Ints) -> Floats:
    """Return, for each row, the mass of the rows of its group that have a later turn."""
    width = int(turns.max()) + 1
    keys, cell = np.unique(groups * width + turns, return_inverse=True)
    up_to, group = np.bincount(cell, masses).cumsum(), keys // width
    return np.asarray((up_to[group.searchsorted(group, "right") - 1] - up_to)[cell])
