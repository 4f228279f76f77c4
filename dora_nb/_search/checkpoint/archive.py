"""The checkpoint's container: a versioned, checksummed file of JSON and plain arrays.

docs/long-searches.md gives the format.
"""

import contextlib
import hashlib
import io
import json
import struct
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dora_nb._base.atomic import replace_file
from dora_nb._base.errors import DoraError

#: The newest format that this release knows.
FORMAT = 4
_MAGIC = b"DORA-NB\x00"
# The magic bytes, the format's number, and the SHA-256 of the rest of the file.
_HEADER = struct.Struct("<8sI32s")

Arrays = dict[str, NDArray[Any]]


def write(path: Path, facts: Mapping[str, Any], arrays: Arrays, version: int = 1) -> bytes:
    """Write a checkpoint and return its header. `path` always holds the old one or the new."""
    buffer = io.BytesIO()
    text = np.frombuffer(json.dumps(facts).encode(), np.uint8)
    members: dict[str, Any] = {"facts": text, **arrays}
    np.savez(buffer, **members)
    body = buffer.getbuffer()
    header = _HEADER.pack(_MAGIC, version, hashlib.sha256(body).digest())
    try:
        _refuse_other_files(path)
        replace_file(path, header, body)
    except OSError as error:
        raise DoraError(
            f"Cannot save the search to {str(path)!r}: {error.strerror or error}. "
            "Any earlier checkpoint there is unchanged; make room, or choose another path."
        ) from error
    return header


def read(path: Path) -> tuple[Any, Arrays]:
    """Return the facts and arrays of a checkpoint that is whole. No code in it can run."""
    try:
        with open(path, "rb") as file:
            header = file.read(_HEADER.size)
            if not header or not _MAGIC.startswith(header[: len(_MAGIC)]):
                raise DoraError(f"{str(path)!r} is not a checkpoint written by Search.save().")
            body = file.read()
    except OSError as error:
        raise DoraError(f"Cannot read {str(path)!r}: {error.strerror or error}.") from error
    if len(header) < _HEADER.size:
        raise damaged(path, "it is cut short")
    refuse_newer_format(path, header)
    _, version, digest = _HEADER.unpack(header)
    if version < 1 or hashlib.sha256(body).digest() != digest:
        raise damaged(path, "it was cut short or altered, so its checksum does not match")
    try:
        with np.load(io.BytesIO(body), allow_pickle=False) as stored:
            if any(item.compress_type != zipfile.ZIP_STORED for item in stored.zip.infolist()):
                raise ValueError("a compressed member")
            arrays = {name: np.asarray(stored[name]) for name in stored.files}
        return json.loads(arrays.pop("facts").tobytes()), arrays
    except Exception as error:  # zipfile, numpy and json each raise several kinds.
        raise damaged(path, f"its contents cannot be read ({error})") from error


def read_header(path: Path) -> bytes:
    """Return a checkpoint's header, which holds its checksum, or b"" if there is no checkpoint."""
    with contextlib.suppress(OSError):
        if path.is_file():
            with open(path, "rb") as file:
                header = file.read(_HEADER.size)
            if len(header) == _HEADER.size and header.startswith(_MAGIC):
                return header
    return b""


def refuse_newer_format(path: Path, header: bytes) -> None:
    """Raise if a header is that of a format which this release does not know."""
    _, version, _ = _HEADER.unpack(header)
    if version > FORMAT:
        raise DoraError(
            f"{str(path)!r} has checkpoint format {version}, and this dora_nb reads formats up to "
            f"{FORMAT}. Upgrade dora_nb to open it."
        )


def damaged(path: Path, reason: str) -> DoraError:
    """Return the error for a checkpoint that cannot be trusted."""
    return DoraError(
        f"The checkpoint {str(path)!r} is damaged: {reason}. "
        "Use another copy, or move it away and start again from the data."
    )


def _refuse_other_files(path: Path) -> None:
    if not path.exists():
        return
    if path.is_file():
        with open(path, "rb") as file:
            if file.read(len(_MAGIC)) in (b"", _MAGIC):
                return
    raise DoraError(f"{str(path)!r} exists and is not a checkpoint. Choose another path.")
