"""How often the summary says what the rows do not support, and how often a caution is needless."""

import argparse
import re
import warnings
from collections import defaultdict
from collections.abc import Callable

import numpy as np
import pandas as pd

import dora_nb as dora
from benchmarks.explaining import explained, wait_for_kernels
from benchmarks.real_tables import TARGETS, UNSEEN_TARGETS, inputs_and_target

Random = np.random.Generator
#: By kind of caution, words that only it has.
CAUTIONS = {
    "unit": "looks like a unit",
    "order": "are alike",
    "duration": "follow-up time",
    "exposure": "in proportion to",
    "weights": "survey weight",
    "copied rows": "are copies",
    "odd values": "averaged in",
    "leak": "a leak",
    "gives it away": "known beforehand",
}


def _normals(random: Random, rows: int, columns: int) -> pd.DataFrame:
    return pd.DataFrame(random.normal(size=(rows, columns))).add_prefix("x")


def a_true_cause_is_said_to_vanish(random: Random) -> bool:
    """Ten ratings share a mood, and six of them add to the target."""
    frame = (
        (3 + 0.8 * random.normal(size=(400, 1)) + 0.7 * _normals(random, 400, 10))
        .round()
        .clip(1, 5)
    )
    frame["y"] = 0.3 * frame.iloc[:, :6].sum(axis=1) + random.normal(size=400)
    return bool(
        re.search(r"x[0-5] looks strong alone, but that vanishes", explained(frame, "y").summary)
    )


def the_true_cause_is_neither_named_nor_alike(random: Random) -> bool:
    """Five columns are noisy copies of each other, and the first is the cause."""
    frame = random.normal(size=(150, 1)) + 0.25 * _normals(random, 150, 5)
    drivers = explained(frame.assign(y=frame["x0"] + random.normal(size=150)), "y").drivers()
    return "x0" not in {*drivers["column"], *drivers["alike"].explode()}


def copied_noise_gives_a_finding_with_no_caution(random: Random) -> bool:
    frame = _normals(random, 400, 5).assign(y=random.normal(size=400))
    finding = explained(pd.concat([frame, frame[:80]]).sample(frac=1, random_state=0), "y")
    return bool(finding) and not finding.cautions


def a_heavy_tail_is_called_a_mistake(random: Random) -> bool:
    frame = _normals(random, 500, 3)
    y = np.exp(frame["x0"] + 1.5 * random.normal(size=500))
    return "averaged in" in explained(frame.assign(y=y), "y").summary


def an_interval_misses_a_level_of_two_units(random: Random) -> bool:
    unit = np.arange(600) // 15
    level = np.array(list("a" * 18 + "b" * 20 + "cc"))[unit]
    y = 4 * (level == "b") + random.normal(size=40)[unit] + 0.3 * random.normal(size=600)
    finding = explained(pd.DataFrame({"unit": unit, "level": level, "y": y}), "y", unit="unit")
    low, high = finding.effects("level").set_index("level").loc["c", ["low", "high"]]
    return bool(low > 0 or high < 0)


def a_date_of_noise_gives_a_finding(random: Random) -> bool:
    minutes = pd.to_timedelta(random.integers(1_500_000, size=1000), "min")
    frame = pd.DataFrame(
        {"at": pd.Timestamp("2021-01-01") + minutes, "y": random.random(1000) < 0.3}
    )
    return bool(explained(frame, "y"))


FAULTS: list[Callable[[Random], bool]] = [
    a_true_cause_is_said_to_vanish,
    the_true_cause_is_neither_named_nor_alike,
    copied_noise_gives_a_finding_with_no_caution,
    a_heavy_tail_is_called_a_mistake,
    an_interval_misses_a_level_of_two_units,
    a_date_of_noise_gives_a_finding,
]


def made_tables(runs: int) -> None:
    print(f"Per cent of {runs} tables in which")
    for fault in FAULTS:
        count = sum(fault(np.random.default_rng([seed, 33])) for seed in range(runs))
        print(f"  {fault.__name__.replace('_', ' '):50}{100 * count / runs:6.1f}", flush=True)


def real_tables() -> None:
    """List the real tables by the cautions that they get, and count their summaries' words."""
    names, cautioned, words = TARGETS | UNSEEN_TARGETS, defaultdict(list), []
    for name in names:
        inputs, y = inputs_and_target(name)
        finding = explained(inputs.join(y), y.name)
        for kind in (kind for kind, text in CAUTIONS.items() if text in finding.summary):
            cautioned[kind].append(name)
        lines = finding.summary.splitlines()
        words.append(
            sum(len(x.split()) for x in lines if not any(t in x for t in CAUTIONS.values()))
        )
    print(f"\nCautions on {len(names)} real tables")
    for kind in CAUTIONS:
        print(f"  {kind:15}{len(cautioned[kind]):3}  {', '.join(cautioned[kind])}")
    print(f"Words without cautions: median {np.median(words):.0f}, most {max(words)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=["made", "real"], default=["made", "real"])
    parser.add_argument("--runs", type=int, default=200, help="made tables of each kind")
    args = parser.parse_args()
    warnings.simplefilter("ignore", dora.DoraWarning)
    wait_for_kernels()
    if "made" in args.parts:
        made_tables(args.runs)
    if "real" in args.parts:
        real_tables()


if __name__ == "__main__":
    main()
