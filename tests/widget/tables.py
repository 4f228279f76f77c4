"""Tables for the explorer's tests, in Python and in the browser."""

import numpy as np
import pandas as pd

MARKUP = "<img src=x onerror=alert(1)>"
ODD_NAMES = [MARKUP, "a.b[0]", "x:Q", 'it\'s "$5 or $6" 🎲', "constructor"]


def endless(rows=1500, columns=80):
    """A noisy rule on c0 and c1 among so many columns that no machine proves the optimum."""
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
