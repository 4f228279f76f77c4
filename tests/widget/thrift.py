"""Spares the processor the work that an explorer does while a test only looks at it.

Every search and every finding is still the real one. The endless searches just run more slowly.
"""

import threading
import time
from unittest import mock

from dora_nb._finding.performance import performance
from dora_nb._search.engine import Engine

# Only the tables that are meant never to finish are this wide.
_ENDLESS_COLUMNS = 30
_REST_SECONDS = 0.1
_run = Engine.run
_performances = {}


def _run_gently(engine, time_limit=None, max_expansions=None, stop=None, **options):
    """On an endless table, rest between the search's tasks, and cut those for each size short."""
    is_endless = len(engine.table.inputs) >= _ENDLESS_COLUMNS
    job = threading.current_thread().name if is_endless else ""

    def stop_after_a_rest():
        time.sleep(_REST_SECONDS)
        return stop()

    if job == "dora-explorer-search" and max_expansions is None:
        return _run(engine, time_limit, None, stop_after_a_rest, **options)
    if job == "dora-explorer-ranking":
        time_limit = 0.01
    return _run(engine, time_limit, max_expansions, stop, **options)


def _cross_validate_once(drivers, level, seed):
    """Many tests explore the same table, and this is most of the work of its finding."""
    data = drivers.data
    arrays = [data.y, *(column.codes for column in data.columns)]
    settings = repr(data.table.arguments), data.given, drivers.numbers, level, seed
    key = (*(array.tobytes() for array in arrays), *settings)
    if key not in _performances:
        _performances[key] = performance(drivers, level, seed)
    return dict(_performances[key])


def start():
    """Put both savings in force, and return the patches that do so."""
    patches = [
        mock.patch.object(Engine, "run", _run_gently),
        mock.patch("dora_nb._finding.finding.performance", _cross_validate_once),
    ]
    for patch in patches:
        patch.start()
    return patches
