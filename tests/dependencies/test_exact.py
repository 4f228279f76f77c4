"""The list, the measures and each bound, against brute force."""

import itertools
import math
import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import dora_nb as dora
from dora_nb._search.minimal import levels, scan, tasks
from tests.dependencies.brute import MEASURES, Brute, messy_table, pairs
from tests.oracle import expected_entropy, subsets, xlogx
from tests.support import ROOT, shared_data


def check(frame, measure, min_score, max_size, **chosen):
    brute, inputs = Brute(frame), chosen.get("include", list(frame))
    found = dora.dependencies(
        frame, measure=measure, min_score=min_score, max_size=max_size, **chosen
    )
    expected = brute.dependencies(
        measure, min_score, max_size, inputs, chosen.get("targets", inputs)
    )
    listed = pairs(found)
    assert found.done and sorted(listed) == sorted(expected)
    assert list(found.key_sets) == brute.keys(max_size, inputs)
    table = found.to_frame()
    for name in MEASURES:
        assert list(table[name]) == pytest.approx([brute.scores(*p)[name] for p in listed])
    ranks = list(zip(-table[measure].round(10), table["size"], strict=True))
    assert ranks == sorted(ranks)
    return table


@pytest.mark.parametrize("measure", MEASURES)
def test_the_list_equals_brute_force(measure, monkeypatch):
    sizes = set()
    for seed in range(40):
        random, frame = np.random.default_rng(seed), messy_table(seed)
        monkeypatch.setattr(levels, "_TASK_WORK", random.choice([20_000, 10**7]))
        chosen = {"threads": 1 + seed % 2}
        if seed % 4 == 3:
            chosen |= {"include": list(frame)[1:], "targets": list(frame)[::2]}
        min_score, max_size = random.choice([0.05, 0.3, 0.5, 0.75, 0.9, 1]), [2, 3, None][seed % 3]
        sizes.update(check(frame, measure, min_score, max_size, **chosen)["size"])
    assert {1, 2, 3} <= sizes


@pytest.mark.parametrize("measure", MEASURES)
def test_the_screen_keeps_a_set_that_just_reaches_the_score(measure):
    """With groups on both sides of `SMALL` and `PIECE`."""
    random, n = np.random.default_rng(0), 4 * scan.PIECE
    for values in (2, 9, n // scan.SMALL, 300):
        x = random.integers(values, size=n)
        y = np.where(random.random(n) < 0.1, random.integers(4, size=n), x % 4)
        frame = pd.DataFrame({"x": x, "y": y})
        score = getattr(dora.score(frame, "y", "x", binning="none"), measure)
        for min_score, count in ((score, 1), (score + 1e-8, 0)):
            assert (
                len(dora.dependencies(frame, min_score=min_score, measure=measure, targets="y"))
                == count
            )


def test_every_dependency_has_the_measures_and_the_frame_agrees():
    for seed in range(8):
        frame = messy_table(seed)
        brute, found = Brute(frame), dora.dependencies(frame, min_score=0.2)
        for each, row in zip(found[:10], found.to_frame().to_dict("records"), strict=False):
            assert {name: getattr(each, name) for name in tasks.FIGURES} == pytest.approx(
                {name: row[name] for name in tasks.FIGURES}
            )
        for columns in subsets([label for label in frame if label != "y"], 2)[:8]:
            each = dora.score(frame, "y", list(columns), binning="none", categorical="y")
            own = {name: getattr(each, name) for name in MEASURES}
            assert own == pytest.approx(brute.scores(columns, "y"), abs=1e-10)


def test_the_measures_on_paper():
    frame = pd.DataFrame({"x": list("aaabbc"), "y": list("ppqqqp")})
    found = dora.score(frame, "y", "x")  # pdep = (5/3 + 2 + 1) / 6 = 7/9
    assert found.mu == pytest.approx(1 - (2 / 9) / (1 / 2) * 5 / 3)
    assert found.g3 == pytest.approx(1 - 1 / 3)


def test_a_set_is_not_minimal_if_only_a_distant_subset_reaches_the_score():
    """No measure is monotone, so to look at the sets of one column less is not enough."""
    for seed in range(200):
        frame = pd.DataFrame(
            np.random.default_rng(seed).integers(2, size=(12, 4)), columns=[*"abcy"]
        )
        brute = Brute(frame)
        score = {s: brute.scores(s, "y")["mu"] for s in subsets("abc")}
        least = min(score[("a",)], score[tuple("abc")])
        if least > max(score[s] for s in itertools.combinations("abc", 2)) + 1e-6:
            check(frame, "mu", round(least - 1e-7, 10), 3)
            return
    pytest.fail("no such table")


def test_nothing_above_a_key_or_a_redundant_set_is_minimal():
    seen = set()
    for seed in range(12):
        brute = Brute(messy_table(seed, most_rows=40))
        inputs = [label for label in brute.varying if label != "y"]
        for small, large in itertools.permutations(subsets(inputs, 3), 2):
            if not set(small) < set(large):
                continue
            scores = brute.scores(large, "y")
            if len(brute.counts(small)) == brute.n:
                seen.add("key")
                assert not any(scores.values())
            for gone in small if small[1:] else ():
                part, rest = (tuple(c for c in s if c != gone) for s in (small, large))
                if len(brute.counts(part)) == len(brute.counts(small)):
                    seen.add("redundant")
                    assert scores == pytest.approx(brute.scores(rest, "y"))
    assert seen == {"key", "redundant"}


def test_cutting_a_group_raises_no_loss():
    def losses(cells):
        size = sum(cells)
        impurity = size - sum(cell**2 for cell in cells) / size
        return np.array([xlogx(size) - sum(map(xlogx, cells)), impurity, size - max(cells)])

    parts = [np.array(cells) for cells in itertools.product(range(4), repeat=3) if any(cells)]
    for a, b in itertools.combinations_with_replacement(parts, 2):
        assert (losses(a) + losses(b) <= losses(a + b) + 1e-12).all()


@pytest.mark.parametrize("classes", [(1, 39), (20, 20), (3, 7, 30), (1,) * 40])
def test_the_ceilings_of_the_expected_entropy(classes):
    entropy = sum(size / 40 * math.log(40 / size) for size in classes)
    for size in range(1, 41):
        assert expected_entropy(size, classes) <= min(size * entropy, xlogx(size)) + 1e-12


def test_the_bounds_spare_work(monkeypatch):
    examined, scored, figures = [], [], tasks.Question.figures

    def examine(question, task, stop):
        examined.extend((*each.parent, c) for each in task for c in each.added.tolist())
        return tasks.examine(question, task, stop)

    tasks.warm_up()
    monkeypatch.setattr(levels, "examine", examine)
    monkeypatch.setattr(tasks.Question, "figures", lambda *a: scored.extend(a[1]) or figures(*a))
    a, b, c = np.random.default_rng(0).integers(3, size=(3, 200))
    frame = pd.DataFrame({"key": range(200), "a": a, "copy": a, "b": b, "c": c})
    assert len(dora.dependencies(frame, max_size=None)) == len(scored) == 2
    assert [s for s in examined if 0 in s or s[:2] == (1, 2)] == [(0,), (1, 2)]


def test_the_kernel_runs_interpreted():
    code = (
        "from tests.dependencies.test_exact import *\n"
        "for seed in range(6): check(messy_table(seed, most_rows=40), MEASURES[seed % 3], 0.5, 3)"
    )
    env = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, env=env, check=True, timeout=120)


def test_hospital_gives_21_of_its_design_on_one_screen():
    folder = shared_data() / "tables"
    found = dora.dependencies(folder / "hospital.csv.gz", min_score=0.85)
    design = {((x,), y) for x, y in pd.read_csv(folder / "hospital-design.csv").to_numpy()}
    assert len(design & set(pairs(found))) == 21
    assert len(str(found).splitlines()) <= 25
