"""A search's forecast, in words."""

import math

from dora_nb._base import wording
from dora_nb._search.forecast.curve import Forecast

# An α is within reach if it needs no longer than the search has taken so far, or than this.
_PATIENCE_SECONDS = 60.0


def work_left(forecast: Forecast) -> str:
    """Return "35% done, about 2 minutes left", or "" while that is not known."""
    if not forecast.seconds_left > 0:
        return ""
    percent = math.floor(100 * forecast.share_done)
    return f"{percent}% done, {wording.duration(forecast.seconds_left)} left"


def has_prospects(forecast: Forecast) -> bool:
    """Tell whether enough is known for all that `prospects` should say."""
    left, patience = forecast.seconds_left, max(_PATIENCE_SECONDS, forecast.elapsed)
    return left <= patience or (left > 0 and forecast.highest_within(patience) is not None)


def prospects(forecast: Forecast) -> list[str]:
    """Return sentences on what finishing would take, and on a lower α that is within reach."""
    left, patience = forecast.seconds_left, max(_PATIENCE_SECONDS, forecast.elapsed)
    if not left > 0:
        return []
    goal = "The exact proof" if forecast.alpha == 1 else f"Proving α = {forecast.alpha:g}"
    sentences = [f"{goal} would take {wording.duration(left)} from here."]
    if left > patience and (alpha := forecast.highest_within(patience)):
        time = wording.duration(forecast.seconds(alpha))
        sentences.append(f"α = {alpha:g} is within reach: if you ask for it, it takes {time}.")
    return sentences
