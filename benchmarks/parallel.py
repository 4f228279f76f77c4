"""Two threads, and two one-thread Dask workers, against one thread.

Each search is written NAME:ALPHA. On the cluster, the cost of a task is measured too, and the time
that a pause and Ctrl-C take in a search of spambase.
"""

import argparse
import contextlib
import pickle
import signal
import statistics
import threading
import time
from unittest import mock

from distributed import Client, LocalCluster

import dora_nb as dora
from benchmarks.common import as_coded, binned, timed, warm_up
from dora_nb._api.facade import unwrap
from dora_nb._search.fast import cluster
from dora_nb._search.fast.strategy import Fast
from dora_nb._search.fast.tasks import Report, Task


def search(spec: str, **options: object) -> float:
    name, alpha = spec.split(":")
    return timed(binned(name), k=1, alpha=float(alpha), time_limit=None, **options)[1]


def on_threads(spec: str) -> None:
    one, two = search(spec, threads=1), search(spec, threads=2)
    print(f"{spec}: {one:.2f} s on one thread, {two:.2f} s on two: {one / two:.2f}×", flush=True)


def time_the_stops(client: Client) -> None:
    """Stop a search ten times in each way, with tasks as long as 1,024 workers would get."""
    endless = dora.Search(**as_coded(binned("spambase")), k=1, client=client)
    pauses, interrupts, not_back = [], [], 0
    with mock.patch.object(cluster, "_TASK_WORK", 1024 * cluster._WORK_PER_THREAD):
        for _ in range(10):
            began = endless.result.stats.seconds
            pauses.append(endless.run(time_limit=1).stats.seconds - began - 1)
            not_back += len(unwrap(endless)._strategy._under_way)
            began = time.perf_counter()
            threading.Timer(1, signal.raise_signal, [signal.SIGINT]).start()
            with contextlib.suppress(KeyboardInterrupt):
                endless.run()
            interrupts.append(time.perf_counter() - began - 1)
            not_back += len(unwrap(endless)._strategy._under_way)
    print(
        f"a pause took at most {max(pauses):.2f} s, and Ctrl-C {max(interrupts):.2f} s; "
        f"{not_back} reports were not back by then"
    )


def on_a_cluster(spec: str) -> None:
    one, sizes, apply = search(spec, threads=1), [], Fast._apply_report

    def measure_sizes(self: Fast, task: Task, report: Report) -> None:
        if task.kind != "step":  # Those are made locally.
            sizes.append((len(pickle.dumps(task)), len(pickle.dumps(report))))
        apply(self, task, report)

    local = LocalCluster(2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with local, Client(local) as client, mock.patch.object(Fast, "_apply_report", measure_sizes):
        client.run(warm_up)
        before = time.process_time()
        two = search(spec, client=client)
        busy, tasks = time.process_time() - before, sizes.copy()
        time_the_stops(client)
    sent, received = map(statistics.mean, zip(*tasks, strict=True))
    print(
        f"{spec}: {one:.1f} s on one thread, {two:.1f} s on two workers: {one / two:.2f}×\n"
        f"{len(tasks)} tasks, each {2000 * two / len(tasks):.0f} ms of a worker's time and "
        f"{1000 * busy / len(tasks):.1f} ms of the client's and scheduler's, "
        f"with {sent:.0f} bytes out and {received:.0f} back"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--threads", nargs="*", default=["splice:1", "optdigits:1", "movement-libras:0.88"]
    )
    parser.add_argument("--cluster", nargs="*", default=["movement-libras:1"])
    args = parser.parse_args()
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job would ignore it.
    warm_up()
    for spec in args.threads:
        on_threads(spec)
    for spec in args.cluster:
        on_a_cluster(spec)


if __name__ == "__main__":
    main()
