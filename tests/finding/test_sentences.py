"""Every sentence of a summary is true of the rows, and agrees with the figures beside it."""

import re

import numpy as np
import pandas as pd
import pytest

import dora_nb as dora
from tests.finding.tables import explain, noise, normals
from tests.support import shared_data

FIGURE = r"(?:under |over )?-?[\d,.]*\d%?"


def mixed_table(seed):
    """Correlated numbers, labels and gaps, with a target of a random kind and strength."""
    random = np.random.default_rng(seed)
    n = random.choice([40, 150, 700])
    frame = (normals(n, 4, seed) @ np.triu(random.normal(size=(4, 4)))).round(2).add_prefix("x")
    frame["kind"] = pd.cut(frame.x0 + noise(n, seed + 50), 4, labels=[*"pqrs"]).astype(str)
    frame["steps"] = random.poisson(1.5, n)
    frame["copy"] = frame.x1 * 2
    signal = frame.x0 + frame.x1 * frame.steps / 2 - (frame.kind == "q")
    signal = signal / signal.std() + random.choice([0, 0.3, 1]) * noise(n)
    frame["x2"] = frame.x2.mask(random.random(n) < 0.2)
    kinds = [
        signal,
        np.exp(signal),
        signal > 0,
        signal > 1.4,
        pd.qcut(signal, 3, [*"abc"]).astype(str),
    ]
    return frame.assign(y=kinds[seed % len(kinds)])


def meets(frame, name, words):
    """Read a condition as a stranger would, and return the rows that it means."""
    column = frame[name]
    if words in ("missing", "not missing"):
        return column.isna() == (words == "missing")
    gaps = column.isna() & words.endswith("or missing")
    words = re.sub(",? or missing$", "", words)
    if column.dtype.kind not in "if":
        listed = column.astype(str).isin(words.removeprefix("other than ").split(" or "))
        return (listed != words.startswith("other than ")) & column.notna() | gaps
    words = re.sub(
        r"^(\S+) (and up|(?=to ))", r"from \1 ", words.replace(",", "").replace("up to", "upto")
    )
    compare = {
        "over": column.gt,
        "upto": column.le,
        "to": column.le,
        "from": column.ge,
        "": column.eq,
    }
    ends = re.findall(r"(over|upto|from|to|) ?(-?[\d.]+)", words)
    return np.all([compare[word](float(number)) for word, number in ends], axis=0) | gaps


def meets_brief(frame, condition):
    """A label may stand without its column's name, if only one column has it."""
    for name in sorted(frame, key=len, reverse=True):
        if condition.startswith(f"{name} "):
            return meets(frame, name, condition.removeprefix(f"{name} ").removeprefix("= "))
    (name,) = (name for name in frame if frame[name].isin([condition]).any())
    return frame[name] == condition


def reads_as(text, value):
    """Tell whether a figure is a value, rounded to the digits that are shown."""
    digits = text.replace(",", "").rstrip("%")
    places = len(digits.partition(".")[2]) or len(digits.rstrip("0")) - len(digits)
    return abs(float(digits) - value * (100 if "%" in text else 1)) <= 0.501 * 10.0**-places


def check_rows(frame, target, summary):
    """Check each figure that pandas can count. Returns how many sentences had such figures."""
    y, checked = frame[target], 0
    overall = (
        rf"{target} (?:is (?:most often )?(\S+?),? in|averages) ({FIGURE}) (?:of|in) ([\d,]+) rows"
    )
    value, figure, count = re.match(overall, summary).groups()
    assert reads_as(figure, (y.astype(str) == value if value else y).mean())
    assert int(count.replace(",", "")) == len(y)
    segment = rf"is (?:often (\S+)|high) for (.+) \((?:average )?({FIGURE}) (?:of|in) ([\d,]+) rows"
    for value, conditions, inside, count in re.findall(segment, summary):
        rows = np.all(
            [meets_brief(frame, each) for each in re.split(", (?!or missing)", conditions)], 0
        )
        followed = y.astype(str) == value if value else y
        assert rows.sum() == int(count.replace(",", "")) >= 20
        assert reads_as(inside, followed[rows].mean())
        assert followed[rows].mean() > followed.mean()
        checked += 1
    alone = rf"Taken alone, .+?(?: = (\S+))? is ({FIGURE}) where (.+?) is (.+?) "
    alone += rf"and ({FIGURE}) where it is (.+?), but"
    for value, high, name, one, low, other in re.findall(alone, summary):
        followed = y.astype(str) == value if value else y
        assert reads_as(high, followed[meets(frame, name, one)].mean())
        assert reads_as(low, followed[meets(frame, name, other)].mean())
        checked += 1
    assert checked == summary.count(" rows).") + summary.count("Taken alone")
    return checked


def check_agreement(finding):
    summary, table, drivers = finding.summary, finding.to_frame(), finding.drivers()
    assert bool(finding) == bool(len(drivers)) == ("Nothing was found" not in summary)
    assert not re.search(r"\bnan\b|\binf\b|\d\.\d{7}", summary)
    lines = [
        line for line in summary.splitlines() if not re.search("^Caution|leak|beforehand", line)
    ]
    assert len(" ".join(lines).split()) <= 120
    for effect in drivers.effect:
        for direction, *pair in re.findall(rf"(rises|falls) from ({FIGURE}) to ({FIGURE})", effect):
            first, last = (float(re.sub(r"[^-\d.]", "", text)) for text in pair)
            assert (last > first) == (direction == "rises") and last != first
    adds = table[table.verdict == "adds more"]
    assert (adds.gain > 0).all() and (adds.gain <= 1).all() and (adds.p_value <= 0.05).all()
    unproved = table[table.verdict == "no evidence"]
    assert (unproved.q_value > 0.05).all()
    assert (unproved.p_value > 0.05).all() and not set(unproved.column) & {
        *drivers.column,
        *finding.related,
    }
    assert (drivers.p_value <= 0.05).all()
    if len(finding.columns) > 1:
        assert (finding.dependency.contributions()["loss"] > 0).all()


def test_generated_tables():
    checked = 0
    for seed in range(10):
        frame = mixed_table(seed)
        finding = explain(frame)
        check_agreement(finding)
        checked += check_rows(frame, "y", finding.summary)
    assert checked > 7


@pytest.mark.filterwarnings("ignore::dora_nb.DoraWarning")
@pytest.mark.parametrize(
    ("name", "target"), [("titanic", "survived"), ("penguins", "species"), ("telco", "Churn")]
)
def test_real_tables(name, target):
    frame = dora.read_table(shared_data() / f"tables/{name}.csv.gz")
    finding = explain(frame, target)
    check_agreement(finding)
    assert check_rows(frame, target, finding.summary)
    assert "ticket can stand in" not in repr(finding.result)


def test_a_false_figure_is_caught():
    frame = mixed_table(2)
    frame = pd.concat([frame.assign(y=frame.x0 > 0)] * 3, ignore_index=True)
    summary = explain(frame).summary
    assert check_rows(frame, "y", summary)
    with pytest.raises(AssertionError):
        check_rows(frame.assign(y=frame.x0 > 0.3), "y", summary)


def test_nothing_adds_more_beside_a_perfect_predictor():
    frame = normals(500, 4).assign(y=lambda each: each.x0 + each.x1 > 0)
    finding = explain(frame.assign(same=frame.y))
    assert (
        finding.to_frame().verdict[1:].tolist()
        == ["covered by the drivers"] * 2 + ["no evidence"] * 2
    )
    assert "same alone all but equals y" in finding.summary


def test_a_code_that_is_filled_in_for_one_class_is_a_leak_and_a_trend_is_none():
    y = noise(600) > 0.8
    tickets = pd.DataFrame({"ticket": [f"T{i}" if v else None for i, v in enumerate(y)], "y": y})
    assert "Whether ticket is filled in all but equals y" in explain(tickets).summary
    for name in "year", "position":
        trend = pd.DataFrame(
            {name: 1960 + np.arange(200) / 4, "y": np.arange(200) / 2 + noise(200)}
        )
        assert explain(trend) and "leak" not in explain(trend).summary


def test_a_given_column_that_lowers_the_score_is_said_to():
    frame = pd.DataFrame({"x": np.arange(300) % 2, "shop": (np.arange(300) // 4).astype(str)})
    finding = explain(frame.assign(y=frame.x == 1), given=["shop"])
    assert finding.dependency.score < 0.6 and "99.8% without shop, which was given" in " ".join(
        repr(finding.result).split()
    )


def test_huge_numbers_are_written():
    steps = np.arange(120)
    finding = explain(pd.DataFrame({"x": steps // 15, "y": (steps - 60) * 2.9e306}))
    assert "x 100% -1.54e+308 0 1.51e+308 7" in " ".join(finding.summary.split())


def test_a_question_stands_in_quotes_in_a_sentence_and_bare_in_the_table():
    frame = normals(300, 2).set_axis(["Price and value?", "age"], axis=1)
    frame["How was it, all in all"] = frame.sum(axis=1) + noise(300, 1)
    first, table, *_ = explain(frame, "How was it, all in all").summary.split("\n\n")
    assert first.startswith('"How was it, all in all" averages ')
    assert '"Price and value?"' in first and '"age"' not in first
    assert "\nPrice and value?  " in table


def test_a_value_in_single_precision_is_written_as_it_was_meant():
    random = np.random.default_rng(0)
    frame = pd.DataFrame({"x": np.float32(random.choice([0.2, 0.4, 0.8], 600)).astype(float)})
    summary = dora.explain(frame.assign(y=5 * frame.x + random.normal(size=600)), "y").summary
    assert re.search(r"x +100% +\S+ +0\.2 +\S+ +0\.8\n", summary)


def test_a_segment_of_the_rows_that_are_filled_in_has_no_equals_sign():
    random = np.random.default_rng(0)
    frame = pd.DataFrame({"note": random.choice([*"abcdef", *[None] * 18], 2000)})
    frame["y"] = random.random(2000) < np.where(frame.note.isna(), 0.1, 0.5)
    assert "is often True for note not missing (" in dora.explain(frame, "y").summary


@pytest.mark.parametrize(("gaps", "is_said"), [(150, True), (20, False)])
def test_many_rows_without_a_target_are_counted(gaps, is_said):
    frame = pd.DataFrame(
        {"arm": np.arange(400) % 2, "y": np.random.default_rng(0).normal(size=400)}
    )
    frame.loc[: gaps - 1, "y"] = np.nan
    summary = dora.explain(frame, "y", given=["arm"]).summary
    assert (f"{gaps} of 400 rows were left out, since y is missing." in summary) == is_said
