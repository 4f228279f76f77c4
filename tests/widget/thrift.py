"""Spares the processor the work that an explorer does while a test only looks at it.

Every search and every finding is still the real one. The endless searches just run more slowly.
"""

import threading
import time
from unittest import mock

from dora_nb._finding.drivers.validation import Validation
from dora_nb._search.engine import Engine
from dora_nb._widget import controller
from dora_nb._widget.finding_job import FindingJob

# Only the tables that are meant never to finish are this wide.
_ENDLESS_COLUMNS = 30
_FRAME_SECONDS_FOR_A_PAGE = 0.3
_run = Engine.run
_validations = {}

NO_FINDING = mock.patch.object(FindingJob, "follow", lambda *_, **__: None)
FULL_RATE = mock.patch.object(controller, "_FRAME_SECONDS", controller._FRAME_SECONDS)


def _run_gently(engine, time_limit=None, max_expansions=None, stop=None, **options):
    """On an endless table, rest between the search's tasks, and cut those for each size short."""
    is_endless = len(engine.table.inputs) >= _ENDLESS_COLUMNS
    job = threading.current_thread().name if is_endless else ""

    def stop_after_a_rest():
        time.sleep(controller._FRAME_SECONDS)  # So each frame has a new count.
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
    if key not in _validations:
        _validations[key] = Validation(drivers, level, seed)
    return _validations[key]


def start(*, for_a_page=False):
    """Put the savings in force, and return their patches. A real page also gets fewer frames."""
    patches = [
        mock.patch.object(Engine, "run", _run_gently),
        mock.patch("dora_nb._finding.finding.Validation", _cross_validate_once),
    ]
    if for_a_page:
        patches.append(mock.patch.object(controller, "_FRAME_SECONDS", _FRAME_SECONDS_FOR_A_PAGE))
    for patch in patches:
        patch.start()
    return patches
