"""Tables whose truth is known."""

import numpy as np
import pandas as pd

import dora_nb as dora


def explain(frame, target="y", **options):
    return dora.explain(frame, target, progress=False, **options)


def drivers(finding):
    return set(finding.drivers()["column"])


def normals(rows, columns, seed=0):
    return pd.DataFrame(np.random.default_rng(seed).normal(size=(rows, columns))).add_prefix("x")


def noise(rows, seed=99):
    return np.random.default_rng(seed).normal(size=rows)


def admissions():
    """Women apply more to the harder departments, and fare a little better in each."""
    rows = []
    for department, rate, men, women in [
        ("A", 0.7, 800, 100),
        ("B", 0.4, 400, 400),
        ("C", 0.1, 100, 800),
    ]:
        for gender, count, share in ("man", men, rate), ("woman", women, rate + 0.08):
            taken = round(count * share)
            rows += [(department, gender, True, taken), (department, gender, False, count - taken)]
    return pd.DataFrame(rows, columns=["department", "gender", "y", "n"])


def panel(seed=0, units=100, times=8):
    """Three columns that are fixed for each person, three that vary, and an unrelated target."""
    random, person = np.random.default_rng(seed), np.arange(units * times) // times
    fixed = pd.DataFrame(random.normal(size=(units, 3))[person]).add_prefix("fixed")
    frame = fixed.join(normals(len(person), 3, seed + 1000))
    y = random.normal(size=units)[person] + 0.5 * random.normal(size=len(person))
    return frame.assign(person=person, y=y)


def walks(seed=0, rows=400):
    frame = normals(rows, 4, seed).cumsum().rename(columns={"x3": "y"})
    return frame.assign(day=np.arange(rows))
