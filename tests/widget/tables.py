"""Tables for the explorer's tests, in Python and in the browser."""

import numpy as np
import pandas as pd

import dora_nb as dora

MARKUP = "<img src=x onerror=alert(1)>"
ODD_NAMES = [MARKUP, "a.b[0]", "x:Q", 'it\'s "$5 or $6" 🎲', "constructor"]


def endless(rows=2100, columns=40):
    """A noisy rule on c0 and c1 among so many columns that no test waits for the proof.

    Above 2,000 rows a finding does not choose its drivers again in each fold, so it costs less.
    """
    random = np.random.default_rng(0)
    frame = pd.DataFrame(random.integers(0, 2, (rows, columns))).add_prefix("c")
    return frame.assign(y=(frame.c0 + frame.c1 + (random.random(rows) < 0.3)) % 3)


def hostile():
    """Names and values that are markup, field paths, Altair shorthand or JavaScript's own."""
    random = np.random.default_rng(0)
    values = np.array(["<script>alert(2)</script>", "<b>bold</b>"])
    codes = random.integers(0, 2, (300, len(ODD_NAMES)))
    frame = pd.DataFrame(values[codes], columns=ODD_NAMES)
    return frame.assign(**{"<i>y</i>": values[codes[:, 0] ^ codes[:, 3]]})


def noise():
    """Two columns that are exactly independent."""
    return pd.DataFrame({"a": [0, 0, 1, 1] * 25, "y": [0, 1, 0, 1] * 25})


def birds():
    """Three columns of the penguins. The finding cuts both lengths otherwise than the search."""
    return dora.datasets.penguins()[["species", "island", "bill_length_mm", "flipper_length_mm"]]


def panel():
    """Sixty people of ten rows each. `home` and `job` never change, and only `hours` matters."""
    random = np.random.default_rng(0)
    people = pd.DataFrame({"person": [f"p{n}" for n in range(60)], "luck": random.normal(size=60)})
    people = people.assign(home=random.choice([*"abcd"], 60), job=random.choice([*"xyz"], 60))
    frame = people.loc[people.index.repeat(10)].reset_index(drop=True)
    frame["hours"] = random.integers(3, size=len(frame))
    frame["wage"] = 3 * frame.pop("luck") + frame["hours"] + random.normal(size=len(frame)) / 2
    return frame


def walks():
    """Two random walks that have nothing to do with each other, and their days."""
    x, y = np.random.default_rng(0).normal(size=(2, 400)).cumsum(axis=1)
    return pd.DataFrame({"day": pd.date_range("2024-01-01", periods=400), "x": x, "y": y})


def admissions():
    """Counts in which men get in more often overall, and women in each of the departments."""
    counts = {("a", "m"): (480, 320), ("a", "f"): (80, 20), ("b", "m"): (20, 180)}
    counts["b", "f"] = 180, 720
    lines = [
        (*group, admitted, count)
        for group, pair in counts.items()
        for admitted, count in zip(("yes", "no"), pair, strict=True)
    ]
    return pd.DataFrame(lines, columns=["department", "sex", "admitted", "Freq"])


def patients(rows=600):
    """Some were watched for longer than others. A late stage brings death sooner."""
    random = np.random.default_rng(0)
    stage, end = random.choice(["early", "late"], rows), random.uniform(30, 700, rows)
    death = random.exponential(np.where(stage == "late", 400, 1500))
    frame = pd.DataFrame({"stage": stage, "followup_days": np.minimum(death, end).round()})
    return frame.assign(
        ward=random.integers(3, size=rows), status=np.where(death < end, "dead", "alive")
    )
