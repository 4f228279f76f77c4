"""Two threads, and two one-thread Dask workers, against one thread.

Each search is written NAME:ALPHA. For the cluster, the cost of a task is measured too.
"""

import argparse
import pickle
import statistics
import time
from unittest import mock

from distributed import Client, LocalCluster

from benchmarks.common import binned, timed, warm_up
from dora_nb._search.fast.strategy import Fast
from dora_nb._search.fast.tasks import Report, Task


def search(spec: str, **options: object) -> float:
    name, alpha = spec.split(":")
    return timed(binned(name), k=1, alpha=float(alpha), time_limit=None, **options)[1]


def on_threads(spec: str) -> None:
    one, two = search(spec, threads=1), search(spec, threads=2)
    print(f"{spec}: {one:.2f} s on one thread, {two:.2f} s on two: {one / two:.2f}×", flush=True)


def on_a_cluster(spec: str) -> None:
    one, sizes, apply = search(spec, threads=1), [], Fast._apply_report

    def measure_sizes(self: Fast, task: Task, report: Report) -> None:
        sizes.append((len(pickle.dumps(task)), len(pickle.dumps(report))))
        apply(self, task, report)

    local = LocalCluster(2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with local, Client(local) as client, mock.patch.object(Fast, "_apply_report", measure_sizes):
        client.run(warm_up)
        before = time.process_time()
        two = search(spec, client=client)
        busy = time.process_time() - before
    sent, received = map(statistics.mean, zip(*sizes, strict=True))
    print(
        f"{spec}: {one:.1f} s on one thread, {two:.1f} s on two workers: {one / two:.2f}×\n"
        f"{len(sizes)} tasks, each {2000 * two / len(sizes):.0f} ms of a worker's time and "
        f"{1000 * busy / len(sizes):.1f} ms of the client's and scheduler's, "
        f"with {sent:.0f} bytes out and {received:.0f} back"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--threads", nargs="*", default=["splice:1", "optdigits:1", "movement-libras:0.88"]
    )
    parser.add_argument("--cluster", nargs="*", default=["movement-libras:1"])
    args = parser.parse_args()
    warm_up()
    for spec in args.threads:
        on_threads(spec)
    for spec in args.cluster:
        on_a_cluster(spec)


if __name__ == "__main__":
    main()
