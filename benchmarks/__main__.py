"""Run one benchmark: python -m benchmarks [--on REVISION] [NAME] [its options].

With --on, a benchmark that runs in one process measures the dora_nb of a git revision, or of
another folder. Use an idle machine.
"""

import runpy
import sys

from benchmarks.checkouts import checked_out

NAMES = {
    "keel": "the paper's 42 data sets, against Algorithm 1 and Smoothie (the default)",
    "hard": "the five sets that take minutes, with memory and the time to pause",
    "forecast": "forecasts of the time that a proof needs, against that time",
    "release": "the working tree against the last release, on large, wide and hard tables",
    "first_run": "from an empty cache to the finding, by explain and in the explorer",
    "speed": "the time and memory of explain against the last release, by turns",
    "cpus": "the kernels compiled for this CPU, for AVX2 and for Binder",
    "forms": "what the sieve and the planes gain",
    "prices": "what the bound by prices gains on tables of flags",
    "triples": "a search by size, against the mdfs package",
    "parallel": "two threads, and two cluster workers, against one thread",
    "simulated_cluster": "how busy 16, 128 and 1,024 imagined workers would be",
    "scale": "a million rows, 2,000 columns, and the start of a new process",
    "rows": "findings on up to ten million rows: time, memory, time limits and Ctrl-C",
    "reading": "read_table against pandas.read_csv, on files of 100 MB",
    "widget": "what the explorer costs",
    "finding": "whether finding() gives the true columns, and nothing on noise",
    "drivers": "the drivers and their model, against Boruta, LightGBM and an EBM",
    "passemiers": "the drivers on four published tasks of feature selection",
    "intervals": "how often the 95 % intervals of effects hold the truth",
    "textbook": "trials, rates, durations and surveys, against statsmodels and on noise",
    "claims": "how often a sentence of the summary is false, or a caution needless",
    "changes": "how today's findings on 24 tables differ from the stored ones",
    "cases": "findings on panels and series, with unit and order and without",
    "dependencies": "every dependency of a table, against Desbordante's Tane",
    "null": "the speed of the permutation null",
    "significance": "the size and power of the search-adjusted test",
    "binning": "the experiment behind binning='auto'",
}

if __name__ == "__main__":
    if sys.argv[1:2] in (["-h"], ["--help"]):
        print(__doc__, *(f"  {name:19}{about}" for name, about in NAMES.items()), sep="\n")
    else:
        if sys.argv[1:2] == ["--on"] and sys.argv[2:]:
            sys.path.insert(0, str(checked_out(sys.argv[2])))
            del sys.argv[1:3]
        chosen = sys.argv.pop(1) if sys.argv[1:] and sys.argv[1] in NAMES else "keel"
        runpy.run_module(f"benchmarks.{chosen}", run_name="__main__")
