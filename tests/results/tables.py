"""Small tables that several test files use."""

import numpy as np
import pandas as pd

CORNERS_AND_CENTRE = ("top_left", "top_right", "centre", "bottom_left", "bottom_right")
MARKUP = "<img src=x onerror=alert(1)>"


def noise(seed, rows=120, columns=4, values=3, classes=3):
    """Independent text columns c0, c1, ... and y."""
    random = np.random.default_rng(seed)
    frame = pd.DataFrame({f"c{i}": random.integers(values, size=rows) for i in range(columns)})
    return "v" + frame.assign(y=random.integers(classes, size=rows)).astype(str)


def awkward():
    """Markup, Vega-Lite shorthand and formulas, in names and in values."""
    random = np.random.default_rng(0)
    a, b, c = random.integers(2, size=(3, 200))
    return pd.DataFrame(
        {
            MARKUP: np.array(["<b>bold</b>", "constructor"])[a],
            "a.b[0]": np.array(["x:Q", '"it\'s" 🎲'])[b],
            "=1+1": np.array(["+p", "@q"])[c],
            "</title><script>y</script>": np.array(["<i>no</i>", "a & b"])[a ^ b],
        }
    )
