"""Generated tables whose findings are stored. Each comes with its options, and its target is y."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

Question = tuple[pd.DataFrame, dict[str, Any]]
Random = np.random.Generator


def _inputs(random: Random, rows: int, numbers: int = 4) -> pd.DataFrame:
    frame = pd.DataFrame(random.normal(size=(rows, numbers))).add_prefix("x")
    return frame.assign(label=random.choice(list("abcd"), rows))


def _signal(frame: pd.DataFrame) -> pd.Series:
    by_label = frame["label"].map({"a": -0.8, "b": 0.0, "c": 0.2, "d": 0.6})
    return frame["x0"] + 0.7 * np.tanh(2 * frame["x1"]) + by_label


def number(random: Random) -> Question:
    frame = _inputs(random, 2000)
    return frame.assign(y=_signal(frame) + random.normal(size=2000)), {}


def two_classes(random: Random) -> Question:
    frame = _inputs(random, 3000)
    return frame.assign(y=1.5 * _signal(frame) + random.logistic(size=3000) > 1), {}


def three_classes(random: Random) -> Question:
    frame = _inputs(random, 3000)
    scores = np.outer(_signal(frame), [1, 0, -1]) + random.gumbel(size=(3000, 3))
    return frame.assign(y=np.array(["high", "middle", "low"])[scores.argmax(axis=1)]), {}


def noise(random: Random) -> Question:
    return _inputs(random, 500).assign(y=random.normal(size=500)), {}


def amount(random: Random) -> Question:
    """Claims: mostly zero, and skewed otherwise."""
    frame = _inputs(random, 10_000)
    has_claim = _signal(frame) + random.logistic(size=10_000) > 2.5
    return frame.assign(y=has_claim * random.lognormal(7, 1, 10_000)), {}


def stores(random: Random) -> Question:
    frame, store = _inputs(random, 10_000, 2), random.integers(800, size=10_000)
    y = random.normal(size=800)[store] + 0.5 * frame["x0"] + 0.5 * random.normal(size=10_000)
    return frame.assign(store=np.char.add("s", store.astype(str)), y=y), {}


def wide(random: Random) -> Question:
    frame = _inputs(random, 100, 150)
    return frame.assign(y=0.8 * frame.iloc[:, :4].sum(axis=1) + random.normal(size=100)), {}


def long(random: Random) -> Question:
    frame = _inputs(random, 200_000)
    return frame.assign(y=_signal(frame) + random.logistic(size=200_000) > 4), {}


def counts(random: Random) -> Question:
    frame = two_classes(random)[0][["x0", "x2", "label", "y"]].round()
    return frame.value_counts().sort_index().mul(20).reset_index(), {"counts": "count"}


def panel(random: Random) -> Question:
    frame, person = _inputs(random, 2000), np.arange(2000) // 10
    frame["x1"] = frame["x1"].to_numpy()[person]
    y = _signal(frame) + random.normal(size=200)[person] + random.normal(size=2000)
    return frame.assign(person=person, y=y), {"unit": "person"}


def series(random: Random) -> Question:
    walks = pd.DataFrame(random.normal(size=(600, 4)).cumsum(axis=0), columns=[*"abcy"])
    return walks.assign(day=range(600), y=walks["y"] + 0.6 * walks["a"]), {"order": "day"}


_MAKERS: dict[str, Callable[[Random], Question]] = {
    make.__name__: make
    for make in (
        *(number, two_classes, three_classes, noise, amount, stores),
        *(wide, long, counts, panel, series),
    )
}
GENERATED = list(_MAKERS)


def generated(name: str) -> Question:
    return _MAKERS[name](np.random.default_rng(0))
