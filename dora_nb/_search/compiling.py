"""Compiles the dive in another process, so that this one can answer in the meantime.

A thread would not do: numba compiles one function at a time, so the small kernels that a first
answer needs would wait behind the dive. The other process leaves the dive in numba's cache. It
outlives this one, or else a script that ends within a minute would never get a compiled dive.
"""

import contextlib
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from pathlib import Path

from filelock import FileLock, Timeout

from dora_nb._base.abandoning import check_wanted
from dora_nb._base.jit import cache_folder, is_ready
from dora_nb._search.fast.dive.loop import dive

_PROGRAM = "from dora_nb._search.engine import warm_up; warm_up()"
# A compiler that was suspended must not hold up the others for ever.
_MOST_WAIT_SECONDS = 300.0
POLL_SECONDS = 0.1
# The compiled dive takes about 2 MB, and all the kernels together about twice that.
_CACHE_BYTES = 2**22

_starting = threading.Lock()
_process: subprocess.Popen[bytes] | None = None


def is_compiled() -> bool:
    """Tell whether the dive can be called without waiting for a compiler."""
    return is_ready(dive)


def compile_elsewhere() -> bool:
    """Have another process compile the dive, if that is still to do. False if it falls to this one.

    There may be no cache through which to hand it over, or no room in it. And one process is
    started at most: if that has ended without a result, so would the next.
    """
    global _process
    with _starting:
        folder = cache_folder(dive)
        if _process is None and folder and not (is_compiled() or is_under_way()):
            with contextlib.suppress(OSError):
                _check_room(folder)
                _process = _start()
    return is_under_way() or is_compiled()


def is_under_way() -> bool:
    """Tell whether some process is compiling the dive."""
    if _process is not None and _process.poll() is None:
        return True
    with contextlib.ExitStack() as held:
        return not _try_lock(held)


@contextlib.contextmanager
def sole_compiler() -> Iterator[None]:
    """Wait for any process that is compiling the dive, and have others wait for this block."""
    deadline = time.monotonic() + _MOST_WAIT_SECONDS
    with contextlib.ExitStack() as held:
        while not (is_compiled() or _try_lock(held)) and time.monotonic() < deadline:
            check_wanted()
            time.sleep(POLL_SECONDS)
        yield


def _try_lock(held: contextlib.ExitStack) -> bool:
    """Take the compilers' lock until `held` is closed. Return False if another has it."""
    folder = cache_folder(dive)
    if folder is None:
        return True
    try:
        held.enter_context(FileLock(folder / "compiling.lock").acquire(blocking=False))
    except Timeout:
        return False
    except (OSError, NotImplementedError):  # Without locks, the work is at worst done twice.
        pass
    return True


def _check_room(folder: Path) -> None:
    """Raise an `OSError` if the cache cannot take the dive. numba tries only an empty file."""
    with tempfile.TemporaryFile(dir=folder) as file:
        file.write(os.urandom(_CACHE_BYTES))  # A file system may compress zeros to nothing.


def _start() -> subprocess.Popen[bytes]:
    paths = os.pathsep.join(os.path.abspath(path) for path in sys.path)
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _PROGRAM],
        env=os.environ | {"PYTHONPATH": paths},
        # Whoever reads this process's output would otherwise wait for the other one too.
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        # Ctrl-C is not meant for it. The first argument is for Unix, and the second for Windows.
        # With DETACHED_PROCESS, a venv's launcher would open a console that the user can close.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
