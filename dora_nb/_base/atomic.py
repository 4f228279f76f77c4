"""Write a file so that a failure leaves the earlier file whole."""

import contextlib
import errno
import glob
import os
import re
import secrets
import stat
import sys
import time
from pathlib import Path

# A temporary file of this age was left behind by a process that was killed.
_ABANDONED_SECONDS = 3600
# Only this much of a name goes into that of its temporary file, as names have a length limit.
_NAME_CHARACTERS = 50
_MOST_LINKS = 40


def write_file(path: Path, content: bytes) -> None:
    """Write to whatever a path names: a new or existing file, a link, a pipe or a device.

    Raises
    ------
    OSError
        If it cannot be written. An ordinary file then holds what it held before.
    """
    descriptor = _own_descriptor(path)
    if descriptor is not None:
        _write_to_descriptor(descriptor, content)
    elif not path.exists():
        replace_file(path, content)
    elif not path.is_file():
        path.write_bytes(content)  # A pipe or a device has no earlier content to keep.
    elif not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    elif path.stat().st_nlink > 1:
        _overwrite(path, content)  # A new file would part it from its other names.
    else:
        try:
            replace_file(path, content)
        except OSError as error:
            # A writable file may lie in a read-only folder, or be mounted into a container.
            if error.errno not in (errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY):
                raise
            _overwrite(path, content)


def replace_file(path: Path, *parts: bytes | memoryview) -> None:
    """Write a temporary file and rename it, so that even a kill leaves the old file or the new.

    A symbolic link is followed, and an earlier file passes on its permissions and its owner.
    """
    path = Path(os.path.realpath(path))
    try:
        earlier = path.stat()
    except FileNotFoundError:
        earlier = None
    prefix = f".{path.name[:_NAME_CHARACTERS]}."
    temporary = path.parent / f"{prefix}{secrets.token_hex(4)}.partial"
    try:
        with open(temporary, "xb") as file:
            if earlier is not None:
                _copy_permissions(earlier, temporary)
            file.writelines(parts)
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, path)
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink(missing_ok=True)
            for other in path.parent.glob(f"{glob.escape(prefix)}{'[0-9a-f]' * 8}.partial"):
                if other.stat().st_mtime < time.time() - _ABANDONED_SECONDS:
                    other.unlink()


def _copy_permissions(earlier: os.stat_result, path: Path) -> None:
    """Do as much as the user and the file system may: only root can give a file away."""
    if hasattr(os, "chown"):
        with contextlib.suppress(OSError):
            os.chown(path, -1, earlier.st_gid)
            os.chown(path, earlier.st_uid, -1)
    with contextlib.suppress(OSError):
        os.chmod(path, stat.S_IMODE(earlier.st_mode))


def _overwrite(path: Path, content: bytes) -> None:
    """Write into the file itself, and put its earlier content back if that fails."""
    earlier = path.read_bytes()
    try:
        _write_from_start(path, content)
    except BaseException:
        with contextlib.suppress(OSError):
            _write_from_start(path, earlier)
        raise


def _write_from_start(path: Path, content: bytes) -> None:
    """Shorten the file only at the end, so that its space on a full disk stays its own."""
    with open(path, "r+b") as file:
        file.write(content)
        file.truncate()


def _own_descriptor(path: Path) -> int | None:
    """Return the number of the open file that a path such as /dev/stdout stands for, if any.

    The shell may have pointed it at an ordinary file, which must be neither replaced nor emptied.
    """
    for _ in range(_MOST_LINKS):
        folder = os.path.realpath(path.parent)
        if folder in ("/dev/fd", f"/proc/{os.getpid()}/fd") and re.fullmatch("[0-9]+", path.name):
            return int(path.name)
        if not path.is_symlink():
            break
        path = Path(folder, path.readlink())
    return None


def _write_to_descriptor(descriptor: int, content: bytes) -> None:
    if sys.stdout is not None:
        sys.stdout.flush()  # What was printed earlier comes first.
    with open(descriptor, "wb", closefd=False) as stream:
        stream.write(content)
