"""What the explorer costs, on optdigits at full speed in JupyterLab and a headless Chromium.

Run ``python -m benchmarks widget`` on an idle machine, with the ``dev`` extra and DORA_NB_DATA.
"""

import argparse
import os
import shutil
import statistics
import tempfile
from pathlib import Path

from playwright.sync_api import expect

from tests.browser.hosts import Jupyter, Lab, chromium

SETUP = """
import json, threading, time
import pandas as pd
import dora_nb as dora

table = dora.datasets.keel("optdigits")
def search(data=table):
    return dora.Search(data, data.columns[-1], binning="mdl", threads={threads})
dora.explore(search(), time_limit=0.5).wait()

def watched(data, seconds):
    "Run an explorer that no page draws, and return the bytes and the queue of each frame."
    global ex
    ex, frames = dora.explore(search(data), start=False), []
    def note(change):
        queue = sum(cell["nodes"] for cell in change.new["rows"]["queue_cells"])
        frames.append((len(json.dumps(change.new)), queue))
    ex.observe(note, "_frame")
    ex.resume(time_limit=seconds)
    ex.wait()
    return frames

def rest():
    while any(thread.name.startswith("dora-explorer") for thread in threading.enumerate()):
        time.sleep(0.05)

def later_rate(ex, seconds):
    "Return the rate of an explorer that goes on once its finding is there."
    rest()
    before = ex.result.stats
    ex.resume(time_limit=seconds)
    return rate_since(before, ex.wait().stats)

def rate_since(before, after):
    return (after.evaluated - before.evaluated) / (after.seconds - before.seconds)

def pause_seconds():
    ex.resume()
    time.sleep(0.33)
    began = time.perf_counter()
    ex.pause()
    return time.perf_counter() - began
"""
COUNT_FRAMES = """root => {
    root.frames = 0;
    const line = root.querySelector(".dora-work");
    new MutationObserver(() => root.frames++).observe(line, { childList: true });
}"""
TIME_PAUSE = """root => new Promise((resolve) => {
    const state = root.querySelector(".dora-state");
    const watch = new MutationObserver(() => {
        if (state.textContent !== "Paused") return;
        watch.disconnect();
        resolve((performance.now() - began) / 1000);
    });
    watch.observe(state, { childList: true });
    const began = performance.now();
    root.querySelector(".dora-pause").click();
})"""
# A paused explorer goes on to compute its finding. Each such thread makes the others wait for
# Python's lock, so one that was left open would slow all that is measured after it.
CLOSE_ALL = """
for each in dora.explorers():
    each.close()
rest()
"""
RATE = "(lambda stats: stats.evaluated / stats.seconds)({}.stats)"


def measure(lab, seconds, rounds):
    """Print the figures. The three kinds of run take turns, so that drift hits all alike."""
    unseen, later, drawn, frames = [], [], [], []
    for _ in range(rounds):
        lab.python(first=CLOSE_ALL)
        headless = lab.python(RATE.format("plain"), first=f"plain = search().run({seconds})")
        headless_later = lab.python(f"rate_since(plain.stats, plain.search.run({seconds}).stats)")
        lab.python(first=f"hidden = dora.explore(search(), time_limit={seconds})")
        unseen.append(lab.python(RATE.format("hidden.wait()")) / headless)
        later.append(lab.python(f"later_rate(hidden, {seconds})") / headless_later)
        lab.python(first=CLOSE_ALL)
        root = lab.explore("ex = dora.explore(search(), start=False); ex")
        root.evaluate(COUNT_FRAMES)
        rate = lab.python(RATE.format("ex.wait()"), first=f"ex.resume(time_limit={seconds})")
        drawn.append(rate / headless)
        frames.append(root.evaluate("root => root.frames") / lab.python("ex.result.stats.seconds"))

    lab.python(first="ex.restart()")
    clicks = []
    for _ in range(3 * rounds):
        root.get_by_role("button", name="Run").click()
        expect(root.get_by_role("status")).to_have_text("Running")
        lab.page.wait_for_timeout(330)
        clicks.append(root.evaluate(TIME_PAUSE))
    calls = lab.python(f"[pause_seconds() for _ in range({3 * rounds})]")
    lab.command("notebook:clear-all-cell-outputs")

    print("| Measure | Median | Range |\n| --- | --- | --- |")
    for name, values, style in [
        ("throughput against headless, page drawn elsewhere", unseen, "{:.0%}"),
        ("the same once the first finding is there", later, "{:.0%}"),
        ("throughput against headless, page drawn on the same cores", drawn, "{:.0%}"),
        ("frames a second in the page", frames, "{:.1f}"),
        ("pause(), ms", [1000 * s for s in calls], "{:.0f}"),
        ('from a click on Pause to "Paused" in the page, ms', [1000 * s for s in clicks], "{:.0f}"),
    ]:
        middle, low, high = (style.format(f(values)) for f in (statistics.median, min, max))
        print(f"| {name} | {middle} | {low} to {high} |")

    print("\n| Rows | Part of the run | Largest queue | Largest frame, kB |\n|" + " --- |" * 4)
    for copies in 1, 20:
        sizes = lab.python(f"watched(pd.concat([table] * {copies}), {3 * seconds})")
        third = len(sizes) // 3
        for part, some in ("first third", sizes[:third]), ("last third", sizes[-third:]):
            size, queue = map(max, zip(*some, strict=True))
            rows = lab.python("len(table)") * copies
            print(f"| {rows:,} | {part} | {queue:,} | {size / 1000:.1f} |")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=5, help="length of each run")
    parser.add_argument("--rounds", type=int, default=5, help="runs of each kind")
    parser.add_argument("--threads", type=int, help="by default, all cores")
    options = parser.parse_args()
    if data := os.environ.get("DORA_NB_DATA"):
        os.environ["DORA_NB_DATA"] = str(Path(data).resolve())  # The kernel runs elsewhere.
    with (
        tempfile.TemporaryDirectory() as folder,
        Jupyter.start(Path(folder)) as server,
        chromium(shutil.which("chromium")) as browser,
    ):
        lab = Lab(browser, server)
        lab.page.set_viewport_size({"width": 1400, "height": 900})
        lab.python(first=SETUP.format(threads=options.threads))
        measure(lab, options.seconds, options.rounds)
        lab.close()


if __name__ == "__main__":
    main()
