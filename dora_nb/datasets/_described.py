"""Attach a data set's target, credit and citation to ``DataFrame.attrs``."""

import pandas as pd


def described(frame: pd.DataFrame, *, credit: str, citation: str, **more: object) -> pd.DataFrame:
    """Return the frame with its target (the last column), credit and citation attached."""
    frame.attrs.update(target=frame.columns[-1], credit=credit, citation=citation, **more)
    return frame
