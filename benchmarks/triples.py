"""All triples of 150 columns on one thread, against the `mdfs` package, which pip installs."""

import os
import timeit

import numpy as np

import dora_nb as dora
from benchmarks.jobs import noisy_sum

if __name__ == "__main__":
    os.environ["OMP_NUM_THREADS"] = "1"
    import mdfs

    frame = noisy_sum(10_000, 150)
    # The discrete entry of mdfs 1.5.2 raises, so it cuts jittered values into thirds by itself.
    jitter = np.random.default_rng(0).random((10_000, 150))
    inputs = np.asfortranarray(frame.drop(columns="y") + jitter)
    target = frame["y"].to_numpy(np.int32)
    calls = {
        "dora_nb": lambda: dora.discover(frame, "y", max_size=3, threads=1, progress=False),
        "mdfs": lambda: mdfs.compute_max_ig(inputs, target, dimensions=3, divisions=2, range_=0.0),
    }
    turns = [[timeit.timeit(call, number=1) for call in calls.values()] for _ in range(3)]
    ours, theirs = np.min(turns, axis=0)
    print(f"dora_nb {ours:.2f} s, mdfs {theirs:.2f} s: {theirs / ours:.0f}×")
