"""Trials, rates, durations and surveys: real tables against statsmodels, and made ones."""

import argparse
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd
import statsmodels.api as sm
import statsmodels.formula.api as smf
from scipy.special import expit

import dora_nb as dora
from benchmarks.explaining import explained, wait_for_kernels
from benchmarks.real_tables import load

#: A table, the options that suit it, and the true figure of the second arm against the first.
Made = tuple[pd.DataFrame, dict[str, Any], str, float]


def ours(finding: dora.Finding, column: str, figure: str, level: str) -> list[float]:
    row = finding.effects(column).set_index("level").loc[level]
    return [row[figure], row[f"{figure}_low"], row[f"{figure}_high"]]


def theirs(fit: Any, place: int, *, as_ratio: bool = False) -> list[float]:
    ends = np.array([np.asarray(fit.params)[place], *np.asarray(fit.conf_int())[place]])
    return list(np.exp(ends) if as_ratio else ends)


def comparisons() -> Iterator[tuple[str, list[float], list[float]]]:
    """Yield a question, and the estimate and interval of the finding and of statsmodels."""
    frame = load("causaldata::nsw_mixtape")
    found = ours(explained(frame, "re78", given=["treat"]), "treat", "difference", "1")
    yield "NSW: earnings, treated less not", found, theirs(smf.ols("re78 ~ treat", frame).fit(), 1)

    frame = load("medicaldata::indo_rct")
    found = ours(explained(frame, "outcome", given=["rx"]), "rx", "difference", "1_indomethacin")
    fit = smf.ols("y ~ rx", frame.assign(y=1.0 * (frame["outcome"] == "1_yes"))).fit(cov_type="HC1")
    yield "indomethacin: risk difference", found, theirs(fit, 1)

    for name, target, exposure, column, level, rest in (
        ("MASS::Insurance", "Claims", "Holders", "Age", ">35", "Group + C(District)"),
        ("MASS::ships", "incidents", "service", "period", "75", "type + C(year)"),
        ("COUNT::fasttrakg", "die", "cases", "killip", "4", "anterior + hcabg"),
    ):
        frame = load(name).query(f"{exposure} > 0").filter(regex="^(?!kk)")  # Those repeat killip.
        finding = explained(frame, target, exposure=exposure, given=[column])
        formula = f"{target} ~ C({column}) + {rest}"
        model = smf.glm(formula, frame, family=sm.families.Poisson(), exposure=frame[exposure])
        place = next(i for i, each in enumerate(model.exog_names) if f"[T.{level}]" in each)
        expected = theirs(model.fit(scale="X2"), place, as_ratio=True)
        yield (
            f"{name}: rate ratio, {column} {level}",
            ours(finding, column, "ratio", level),
            expected,
        )

    for name, target, duration, column, level, rest in (
        ("survival::gbsg", "status", "rfstime", "hormon", "1", "age meno size grade nodes pgr er"),
        ("survival::cancer", "status", "time", "sex", "2", "age"),
        ("survival::veteran", "status", "time", "trt", "2", "karno age"),
        ("carData::Rossi", "arrest", "week", "fin", "yes", "age prio"),
    ):
        frame = load(name)
        frame = frame.loc[:, ~frame.columns.str.startswith("emp")]  # These come after the start.
        finding = explained(frame, target, duration=duration, given=[column])
        inputs = frame[[column, *rest.split()]].assign(
            **{column: frame[column].astype(str) == level}
        )
        events = frame[target] == frame[target].max()
        fit = sm.PHReg(
            frame[duration], inputs.astype(float), events.astype(int), ties="efron"
        ).fit()
        found = ours(finding, column, "ratio", level)
        yield f"{name}: hazard ratio, {column} {level}", found, theirs(fit, 0, as_ratio=True)

    frame = load("stevedata::mm_nhis")
    finding = explained(frame, "hlth", weights="perweight", include=["hi"], given=["hi"])
    fit = smf.wls("hlth ~ hi", frame, weights=frame["perweight"]).fit(cov_type="HC1")
    yield "NHIS: health, insured less not", ours(finding, "hi", "difference", "1"), theirs(fit, 1)


def real_tables() -> None:
    rows = [
        {
            "question": question,
            "ours": "{:.4g} ({:.4g} to {:.4g})".format(*found),
            "statsmodels": "{:.4g} ({:.4g} to {:.4g})".format(*expected),
            "apart, in half-widths": 2 * abs(found[0] - expected[0]) / (expected[2] - expected[1]),
            "width, over theirs": (found[2] - found[1]) / (expected[2] - expected[1]),
        }
        for question, found, expected in comparisons()
    ]
    print(pd.DataFrame(rows).round(2).to_string(index=False), flush=True)


def _inputs(rows: int, random: np.random.Generator) -> pd.DataFrame:
    """An arm, a cause that goes with it, and six columns that are no causes."""
    frame = pd.DataFrame(random.normal(size=(rows, 6))).add_prefix("x")
    frame["cause"] = frame.pop("x5")
    frame["kind"] = random.choice(list("abcde"), rows)
    return frame.assign(arm=(random.random(rows) < expit(frame["cause"] / 2)).astype(int))


def _score(frame: pd.DataFrame, effect: float) -> pd.Series:
    return effect * (frame["arm"] + frame["cause"])


def overdispersed(rows: int, effect: float, random: np.random.Generator) -> Made:
    """The exposure goes with x0, and each row has a hidden risk whose variance is 1."""
    frame = _inputs(rows, random)
    years = np.exp(0.7 * frame["x0"] + 0.7 * random.normal(size=rows))
    y = random.poisson(0.5 * years * np.exp(_score(frame, effect)) * random.gamma(1, 1, rows))
    return frame.assign(years=years, y=y), {"exposure": "years"}, "ratio", np.exp(effect)


def staggered(rows: int, effect: float, random: np.random.Generator) -> Made:
    """Rows with a higher x0 entered later, and so were watched for less long."""
    frame = _inputs(rows, random)
    time = random.weibull(1.5, rows) * np.exp(-_score(frame, effect) / 1.5)
    end = 2 * expit(-2 * frame["x0"])
    frame = frame.assign(days=np.minimum(time, end), y=time < end)
    return frame, {"duration": "days"}, "ratio", np.exp(effect)


def weighted(rows: int, effect: float, random: np.random.Generator) -> Made:
    """Those with y and a high x0 are drawn ten times as often, and the weights say so."""
    frame = _inputs(4 * rows, random)
    y = random.random(len(frame)) < expit(_score(frame, effect) - 0.7)
    chances = np.where(y & (frame["x0"] > 0), 1.0, 0.1)
    cause = np.random.default_rng(0).normal(size=200_000)
    truth = np.mean(expit(effect * (1 + cause) - 0.7) - expit(effect * cause - 0.7))
    frame = frame.assign(y=y, w=1 / chances)[random.random(len(frame)) < chances]
    return frame, {"weights": "w"}, "difference", truth


def in_households(make: Callable[..., Made]) -> Callable[..., Made]:
    """Give each row of a table a twin, which is no new evidence, and name their unit."""

    def twinned(rows: int, effect: float, random: np.random.Generator) -> Made:
        frame, options, figure, truth = make(rows // 2, effect, random)
        frame = frame.loc[frame.index.repeat(2)].rename_axis("home").reset_index()
        return frame, options | {"unit": "home"}, figure, truth

    return twinned


def made_tables(runs: int) -> None:
    makers = {each.__name__: each for each in (overdispersed, staggered, weighted)}
    makers |= {f"{name}, with unit": in_households(make) for name, make in makers.items()}
    print(f"\nPer cent of {runs} tables: with a finding on noise; with the truth in the interval")
    for name, make in makers.items():
        for rows in (300, 2000):
            false = covers = 0
            for seed in range(runs):
                frame, options, _, _ = make(rows, 0.0, np.random.default_rng([seed, rows]))
                false += bool(explained(frame, "y", **options))
                frame, options, figure, truth = make(
                    rows, 0.6, np.random.default_rng([seed, rows, 1])
                )
                finding = explained(frame, "y", given=["arm"], **options)
                _, low, high = ours(finding, "arm", figure, "1")
                if figure == "difference" and np.average(frame["y"], weights=frame["w"]) > 0.5:
                    truth = -truth  # Effects follow the rarer class, which here is False.
                covers += low <= truth <= high
            print(
                f"{name:26}{rows:6} rows{100 * false / runs:7.1f}{100 * covers / runs:7.1f}",
                flush=True,
            )


def made_totals(runs: int) -> None:
    """Deal new counts to the rows of real tables. Each row's hidden risk has some variance."""
    variances = 0, 0.01, 0.03, 0.1, 0.5
    print(f"\nThe same for totals, as the variance of a hidden risk is {variances}")
    for name, target, exposure, column in (
        ("MASS::ships", "incidents", "service", "period"),
        ("COUNT::fasttrakg", "die", "cases", "anterior"),
        ("COUNT::titanicgrp", "survive", "cases", "sex"),
        ("boot::breslow", "y", "n", "smoke"),
    ):
        frame, figures = load(name).query(f"{exposure} > 0"), []
        expected = frame[exposure] * frame[target].sum() / frame[exposure].sum()
        for variance in variances:
            false = covers = 0
            for seed in range(runs):
                random = np.random.default_rng(seed)
                risks = random.gamma(1 / variance, variance, len(frame)) if variance else 1
                made = frame.assign(**{target: random.poisson(expected * risks)})
                false += bool(explained(made, target, exposure=exposure))
                finding = explained(made, target, exposure=exposure, given=[column])
                low, high = finding.effects(column).loc[1, ["ratio_low", "ratio_high"]]
                covers += low <= 1 <= high
            figures.append(f"{100 * false / runs:7.1f}{100 * covers / runs:6.1f}")
        print(f"{name:20}", *figures, flush=True)


def main() -> None:
    parts = ["real", "made", "totals"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    parser.add_argument("--runs", type=int, default=200, help="made tables of each kind and size")
    args = parser.parse_args()
    warnings.simplefilter("ignore", dora.DoraWarning)
    wait_for_kernels()
    if "real" in args.parts:
        real_tables()
    if "made" in args.parts:
        made_tables(args.runs)
    if "totals" in args.parts:
        made_totals(args.runs)


if __name__ == "__main__":
    main()
