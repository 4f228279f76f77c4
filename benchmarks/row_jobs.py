"""The jobs of the `rows` and `speed` benchmarks. They use only the public API.

Run as a script with a job, a kind of table and a size, this prints the job's figures as JSON.
"""

import contextlib
import json
import os
import resource
import signal
import subprocess
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

import dora_nb as dora

#: A job does its set-up, and returns the work that is timed.
Work = Callable[[], object]
REAL_TARGETS = {"telco": "Churn", "adult": "income"}
#: By table of counts: the number of values of each input.
COUNTED_VALUES = {"counts": dict.fromkeys("abcd", 5), "48 counts": {"a": 4, "b": 3, "c": 2}}
# Sends SIGINT to a process, after a wait and then at an interval, for as long as that lives.
_SENDER = """
import os, signal, sys, time
process, wait, interval = int(sys.argv[1]), float(sys.argv[2]), float(sys.argv[3])
time.sleep(max(0, wait - time.time()))
while os.getppid() == process:
    os.kill(process, signal.SIGINT)
    time.sleep(interval)
"""


def table(kind: str, rows: int) -> pd.DataFrame:
    """Return a table whose target is y. Most kinds have six normal columns and four of codes."""
    if kind in REAL_TARGETS:
        path = Path(os.environ.get("DORA_NB_DATA", "."), "tables", f"{kind}.csv.gz")
        return pd.read_csv(path, na_values=" ").rename(columns={REAL_TARGETS[kind]: "y"})
    random = np.random.default_rng(0)
    if kind == "copies":  # Each column determines every other, but for a few errors.
        common = random.integers(8, size=(500, 1))
        wrong = random.random((500, round(rows**0.5) + 1)) < 0.004
        return pd.DataFrame((common + wrong) % 8).add_prefix("c")
    if kind in COUNTED_VALUES:
        values = COUNTED_VALUES[kind] | {"y": 2}
        cells = pd.MultiIndex.from_product(map(range, values.values()), names=list(values))
        frame = cells.to_frame(index=False)
        shares = np.where(frame["y"] == (frame["a"] + frame["b"] >= values["a"]), 3, 1)
        return frame.assign(n=random.multinomial(rows, shares / shares.sum()))
    if kind == "labels":  # Each label of each column has an effect of its own.
        codes = random.integers(500, size=(4, rows))
        y = sum(random.normal(size=500)[each] for each in codes) + random.normal(size=rows)
        return pd.DataFrame(np.char.add("v", codes.T.astype(str))).add_prefix("c").assign(y=y)
    x = {f"x{i}": random.normal(size=rows) for i in range(6)}
    x |= {f"c{i}": random.integers(5, size=rows) for i in range(4)}
    signal = x["x0"] + 0.7 * x["x1"] * (x["c0"] > 1) + 0.5 * (x["c1"] == 2)
    if kind == "text":
        x |= {f"c{i}": pd.array(list("abcde"), "str").take(x[f"c{i}"]) for i in range(4)}
    targets = {
        "number": lambda: signal + random.normal(size=rows),
        "noise": lambda: random.integers(2, size=rows),
        "fine": lambda: pd.Categorical(x["x0"].argsort().argsort() // 5),
        "fine noise": lambda: pd.Categorical(random.integers(rows // 5, size=rows)),
    }
    y = targets.get(kind, lambda: (signal + random.logistic(size=rows) > 0).astype(int))()
    return pd.DataFrame(x | {"y": y}, copy=False)


def explain(frame: pd.DataFrame) -> Work:
    """From the frame to the printed finding."""
    options = {"counts": "n"} if "n" in frame else {}
    return lambda: str(dora.explain(frame, "y", progress=False, **options))


def run(frame: pd.DataFrame, seconds: float = 2) -> Work:
    search = dora.Search(frame, "y")
    return lambda: search.run(time_limit=seconds)


def by_size(frame: pd.DataFrame) -> Work:
    result = dora.Search(frame, "y").run(time_limit=2)
    return lambda: result.by_size(time_limit=2)


def violations(frame: pd.DataFrame) -> Work:
    return dora.dependencies(frame, max_size=1, progress=False).violations


JOBS = {
    "explain": explain,
    "install": explain,  # With nothing compiled.
    "run": run,
    "long run": lambda frame: run(frame, 20),
    "by_size": by_size,
    "violations": violations,
}


def peak_bytes() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )


@contextlib.contextmanager
def interrupts(start: float, interval: float) -> Iterator[None]:
    """Have another process send real SIGINTs to this one, from a time on."""
    arguments = map(str, (os.getpid(), start, interval))
    with subprocess.Popen([sys.executable, "-S", "-c", _SENDER, *arguments]) as sender:
        try:
            yield
        finally:
            sender.kill()


def longest_wait(work: Work) -> float:
    """Return the longest that a Ctrl-C would wait: to be heard, or in a few trials to end the work.

    First a SIGINT comes every 50 ms, and is only noted.
    """
    heard = [time.time()]
    signal.signal(signal.SIGINT, lambda *_: heard.append(time.time()))
    with interrupts(0, 0.05):
        work()
    waits, length = list(np.diff([*heard, time.time()])), time.time() - heard[0]
    signal.signal(signal.SIGINT, signal.default_int_handler)
    for share in (0.1, 0.3, 0.6):
        due = time.time() + share * length
        try:
            with interrupts(due, 1000):
                work()
        except KeyboardInterrupt:
            waits.append(time.time() - due)
    return max(waits)


def measure(job: str, kind: str, size: int, *, interrupted: bool) -> dict[str, float]:
    if job != "install":
        small = table("two classes", 12_000)
        dora.Search(small, "y").run(max_expansions=3)
        explain(small)()
    before, frame = peak_bytes(), table(kind, size)
    frame_bytes, work = int(frame.memory_usage(deep=True).sum()), JOBS[job](frame)
    if interrupted:
        return {"wait": longest_wait(work)}
    start, cpu = time.perf_counter(), time.process_time()
    work()
    return {
        "seconds": time.perf_counter() - start,
        "cpu": time.process_time() - cpu,
        "frame": frame_bytes,
        "added": peak_bytes() - before - frame_bytes,
        "peak": peak_bytes(),
    }


def end_children() -> None:
    """End the compiler that a first `explain` leaves running, or it would slow the next job."""
    for child in psutil.Process().children():
        with contextlib.suppress(psutil.NoSuchProcess):
            child.kill()
            child.wait()


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    job, kind, size = sys.argv[1:4]
    print(json.dumps(measure(job, kind, int(size), interrupted="--interrupted" in sys.argv)))
    end_children()
