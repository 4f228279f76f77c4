"""Run scripts, each in a fork of this process, so that the package is loaded only once.

Each line of standard input is a JSON list: a folder with the script `examples.txt`, and the name to
show in tracebacks. The script's output goes to `output.txt` there. The answer is its exit status.
"""

import ast
import asyncio
import gc
import json
import os
import runpy
import signal
import sys
from pathlib import Path

MOST_SECONDS = 300


def run(folder, name):
    signal.alarm(MOST_SECONDS)
    os.chdir(folder)
    with open("output.txt", "w") as output:
        os.dup2(output.fileno(), 1)
        os.dup2(output.fileno(), 2)
    script = Path("examples.txt").read_text("utf-8")
    code = compile(script, name, "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)
    if awaitable := eval(code, {"__name__": "__main__"}):
        asyncio.run(awaitable)


if __name__ == "__main__":
    runpy.run_path(Path(__file__).parents[1] / "offline.py")
    import dora_nb as dora

    # Load the usual kernels and Altair. One thread, since others would not survive the fork.
    finding = dora.explain(dora.datasets.penguins(), "species", threads=1, progress=False)
    dora.charts.drivers(finding).to_dict()
    gc.freeze()  # Else each fork would spend a second on collecting all that, as it ends.
    for request in sys.stdin:
        if not (child := os.fork()):
            run(*json.loads(request))
            break
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
