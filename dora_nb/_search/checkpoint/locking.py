"""A lock on a checkpoint, so that no other save falls between reading it and replacing it.

Locking libraries leave a second file beside the one that they guard. This locks the file itself.
"""

import contextlib
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path

# A process that was suspended in the middle of a save must not hold up the others for ever.
_MOST_SECONDS = 30.0
_POLL_SECONDS = 0.005


@contextlib.contextmanager
def locked(path: Path) -> Iterator[None]:
    """Keep other threads and processes out of this block, for the same path.

    Nothing is locked if the file does not exist yet, on Windows, or on a file system without locks.
    """
    deadline = time.monotonic() + _MOST_SECONDS
    with contextlib.ExitStack() as held:
        with contextlib.suppress(OSError):
            while not _try_lock(path, held) and time.monotonic() < deadline:
                held.close()
                time.sleep(_POLL_SECONDS)
        yield


def _try_lock(path: Path, held: contextlib.ExitStack) -> bool:
    """Lock the file until `held` is closed. Return False if it is to be tried again."""
    if sys.platform == "win32" or not path.is_file():
        return True
    import fcntl

    descriptor = os.open(path, os.O_RDWR)
    held.callback(os.close, descriptor)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    held.callback(fcntl.flock, descriptor, fcntl.LOCK_UN)  # A forked child may keep it open.
    # The previous holder may have replaced the file since it was opened here.
    return os.path.samestat(os.fstat(descriptor), path.stat())
