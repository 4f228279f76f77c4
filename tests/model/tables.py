"""Tables with many kinds of column and target, and their findings, each made once."""

import datetime
import decimal
import functools

import numpy as np
import pandas as pd

import dora_nb as dora

ROWS = 600
AWKWARD = ["it's", 'say "hi"', "back\\slash\\", "100%", "North", "north", "é; --", ""]


def _gaps(values, rng):
    return pd.Series(values).mask(rng.random(len(values)) < 0.08)


def _noise(rng, size=0.3):
    return rng.normal(0, size, ROWS)


def _numbers(rng):
    """Curves, a product and a rule."""
    a, b, c = rng.normal(size=(3, ROWS)).round(2)
    kids = rng.integers(0, 7, ROWS)
    frame = pd.DataFrame({"a": _gaps(a, rng), "b": b.astype("f4"), "c": c, "kids": kids})
    y = np.sin(2 * a) + b * c + 3 * ((c > 0.5) & (kids >= 4))
    return frame.assign(y=y + _noise(rng) - 40), {}


def _labels(rng):
    """Two classes, from text that needs quoting, booleans and an ordered category."""
    text, grade = rng.integers(0, len(AWKWARD), ROWS), rng.integers(0, 4, ROWS)
    flag = rng.random(ROWS) < 0.5
    frame = pd.DataFrame(
        {
            'the "Text" 5%': _gaps(np.array(AWKWARD, object)[text], rng),
            "select": _gaps(pd.array(flag, "boolean"), rng),
            "grade": pd.Categorical.from_codes(grade, ["low", "mid", "high", "top"], ordered=True),
        }
    )
    score = 3 * (text % 2) * (2 * flag - 1) + 1.2 * (grade - 1.5) + rng.logistic(size=ROWS)
    return frame.assign(y=np.where(score > 0, "it's so", "no\\")), {}


def _times(rng):
    """A skewed amount, from dates with and without a zone, and a duration."""
    days, hours, waits = rng.integers(0, [[300], [8000], [5000]], (3, ROWS))
    frame = pd.DataFrame(
        {
            "day": _gaps(pd.Timestamp("2024-01-01") + pd.to_timedelta(days, "D"), rng),
            "at": pd.Timestamp("2024-01-01", tz="Europe/Berlin") + pd.to_timedelta(hours, "h"),
            "wait": pd.to_timedelta(waits * 250, "ms"),
        }
    )
    logs = 1.5 * ((days > 150) & (hours > 4000)) + waits / 2500 + days / 300
    return frame.assign(y=np.exp(logs + _noise(rng, 0.2))), {}


def _classes(rng):
    """Several classes, of which the rare ones share an output, and a column with rare labels."""
    x, shop = rng.normal(size=ROWS).round(1), rng.integers(0, 3, ROWS)
    y = np.array(["a", "A", "b"], object)[(shop + (x + _noise(rng) > 0)) % 3]
    y[:3] = ["rare", "rare", "rarer"]
    shops = np.array(["east", "west", "south"], object)[shop]
    shops[-6:] = [f"customer {i}" for i in range(6)]
    return pd.DataFrame({"x": x, "shop": shops, "y": y}), {}


def _given_cuts(rng):
    """Columns whose curves run through codes: the user's bins, and a few dates."""
    x, month = rng.uniform(0, 10, ROWS).round(1), rng.integers(1, 7, ROWS)
    months = [datetime.date(2024, each, 1) for each in month]
    frame = pd.DataFrame({"x": _gaps(x, rng), "month": months, "y": x + month + _noise(rng)})
    return frame, {"binning": {"x": [2, 4.5, 7]}}


def _exact_numbers(rng):
    """Numbers that a float cannot tell apart, infinite ones, and Decimals."""
    big, few, cents = rng.integers(0, [[40], [4], [900]], (3, ROWS))
    frame = pd.DataFrame(
        {
            "big": 2**60 + big,
            "few": np.array([-np.inf, 0.1, 0.3, np.inf])[few],
            "cents": [decimal.Decimal(int(each)) / 100 for each in cents],
        }
    )
    return frame.assign(y=big / 10 + few + cents / 300 + _noise(rng)), {}


def _panel(rng):
    """Units, on working days."""
    day, x = np.arange(ROWS) // 20, rng.normal(size=ROWS)
    frame = pd.DataFrame({"who": np.arange(ROWS) % 20, "x": x, "y": x + day / 5 + _noise(rng)})
    frame["day"] = pd.bdate_range("2024-01-01", periods=30)[day]
    return frame, {"unit": "who", "order": "day"}


def _named_times(rng):
    frame, options = _panel(rng)
    names = [f"week {week}" for week in range(6)]
    weeks = pd.Categorical.from_codes(np.arange(ROWS) // 100, names, ordered=True)
    return frame.assign(day=weeks, who=np.arange(ROWS) % 100), options


def _parity(rng):
    """A table of three columns."""
    a, b = rng.integers(0, 3, (2, ROWS))
    x = rng.uniform(-1, 1, ROWS).round(2)
    frame = pd.DataFrame({"a": pd.Categorical(a * 10), "b": _gaps(b, rng), "x": x})
    return frame.assign(y=(a + b + (x > 0)) % 3 == 0), {}


def _joint(rng):
    a, x = rng.integers(0, 2, ROWS), rng.normal(size=ROWS)
    frame = pd.DataFrame({0: a, ("x", 1): x, "y": np.where(a, "p", "q"), "z": x + _noise(rng)})
    return frame, {"target": ["y", "z"], "binning": {"z": [0]}}


def _dates_as_classes(rng):
    a = rng.integers(0, 2, ROWS)
    dates = pd.to_datetime(["2024-01-01", "2024-07-01"]).tz_localize("Europe/Berlin")
    return pd.DataFrame({"a": a, "y": dates[a]}), {}


def _rate(rng):
    """Claims over an exposure that is a time span."""
    x, days = rng.normal(size=ROWS).round(1), rng.integers(1, 900, ROWS)
    frame = pd.DataFrame({"x": x, "covered": pd.to_timedelta(days, "D")})
    return frame.assign(y=rng.poisson(days / 200 * np.exp(x / 2))), {"exposure": "covered"}


def _durations(rng):
    """An event that sorts before the target's other value."""
    x, end = rng.normal(size=ROWS).round(1), rng.uniform(0, 3, ROWS)
    time = rng.exponential(np.exp(-x))
    frame = pd.DataFrame({"x": x, "time": np.minimum(time, end), "w": rng.uniform(1, 3, ROWS)})
    options = {"duration": "time", "event": "dead", "weights": "w"}
    return frame.assign(y=np.where(time < end, "dead", "lost")), options


def _calendar(rng):
    """The weekday and the hour of a time with a zone, the month of a date, and a one-hot set."""
    minutes, days, region = rng.integers(0, [[600_000], [1500], [4]], (3, ROWS))
    at = pd.Timestamp("2024-01-01", tz="America/St_Johns") + pd.to_timedelta(minutes, "min")
    day = pd.Timestamp("1968-01-01") + pd.to_timedelta(days, "D")
    frame = pd.DataFrame({"at": _gaps(at, rng), "day": day})
    frame[["in it's", "in east"]] = np.equal.outer(region, [0, 1])
    frame["in west"] = (region == 2).astype(int)
    y = 3 * (at.day_of_week > 4) + np.cos(at.hour / 4) + 2 * (day.month % 11 == 1) + region
    return frame.assign(y=y.to_numpy() + _noise(rng)), {}


def _no_driver(rng):
    return pd.DataFrame({"x": np.arange(ROWS) % 2, "y": np.arange(ROWS) // 2 % 4 == 0}), {}


_MAKERS = {
    make.__name__.lstrip("_"): make
    for make in (
        *(_numbers, _labels, _times, _classes, _given_cuts, _exact_numbers, _panel),
        *(
            _named_times,
            _parity,
            _joint,
            _dates_as_classes,
            _rate,
            _durations,
            _calendar,
            _no_driver,
        ),
    )
}
NAMES = list(_MAKERS)


@functools.cache
def explained(name):
    """Return a table and its finding. Neither may be changed."""
    frame, options = _MAKERS[name](np.random.default_rng(0))
    return frame, dora.explain(frame, **{"target": "y", "progress": False, **options})
